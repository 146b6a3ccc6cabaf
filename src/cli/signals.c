// SPDX-License-Identifier: MIT
/* Turning signals into a request to stop, so that a command can end in order. */
#include <errno.h>
#include <poll.h>
#include <signal.h>

#include "cli.h"

static const int stops[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
static volatile sig_atomic_t stopping;

static void on_signal(int number UNUSED)
{
	stopping = 1;
}

void signals_catch(void)
{
	struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART }, old;

	/* Under nohup, a hang-up stays ignored. */
	for (size_t i = 0; i < ARRAY_SIZE(stops); i++)
		if (stops[i] != SIGHUP ||
		    (sigaction(SIGHUP, NULL, &old) == 0 && old.sa_handler != SIG_IGN))
			sigaction(stops[i], &action, NULL);
}

bool signals_stopping(void)
{
	return stopping;
}

/* The signals are blocked between the test and the wait, so that none is missed. */
static bool await(int fd, uint64_t deadline_us)
{
	sigset_t blocked, before, open;

	sigemptyset(&blocked);
	for (size_t i = 0; i < ARRAY_SIZE(stops); i++)
		sigaddset(&blocked, stops[i]);
	sigprocmask(SIG_BLOCK, &blocked, &before);
	open = before;
	for (size_t i = 0; i < ARRAY_SIZE(stops); i++)
		sigdelset(&open, stops[i]);
	while (!stopping) {
		uint64_t now_us = clock_now_us(), left_us = deadline_us - MIN(now_us, deadline_us);
		struct timespec left = { left_us / 1000000, left_us % 1000000 * 1000 };

		if (ppoll(&(struct pollfd){ fd, POLLIN }, 1,
			  deadline_us == UINT64_MAX ? NULL : &left, &open) >= 0 ||
		    errno != EINTR)
			break;
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	return !stopping;
}

bool signals_take_stop(void)
{
	bool stopped = !await(-1, 0);

	stopping = 0;
	return stopped;
}

void signals_stop(void)
{
	stopping = 1;
}

bool signals_sleep_until(uint64_t deadline_us)
{
	return await(-1, deadline_us);
}

bool signals_await_input(int fd)
{
	return await(fd, UINT64_MAX);
}
