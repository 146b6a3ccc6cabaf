// SPDX-License-Identifier: MIT
/* The monotonic clock. */
#include <errno.h>
#include <time.h>

#include <dispctl/base.h>

uint64_t clock_now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

bool clock_sleep_until(uint64_t deadline_us)
{
	struct timespec deadline = { deadline_us / 1000000, deadline_us % 1000000 * 1000 };

	return clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL) != EINTR;
}

void clock_sleep_us(uint64_t us)
{
	/* One more, as the present is rounded down and a datasheet's wait is a minimum. */
	uint64_t deadline_us = clock_now_us() + us + 1;

	while (!clock_sleep_until(deadline_us))
		;
}
