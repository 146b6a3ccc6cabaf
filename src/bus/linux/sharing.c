// SPDX-License-Identifier: MIT
/*
 * The kernel gives a GPIO line to one process at a time, so a process has D/C only during its turn.
 * Reset must stay driven, so the first process to get it keeps it, and the others do without.
 *
 * Processes agree through locks on bytes of the GPIO chip's node. Those work between users and
 * state folders, and end with their process.
 */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "sharing.h"

#define LOCKS_START ((off_t)1 << 40) /* above the locks of panels on a parallel bus */
#define POLL_US 1000
/* A process that is killed may lose its locks a moment before its lines. */
#define RELEASE_WAIT_US 100000

/* Each line has these. */
enum lock {
	LOCK_NEXT,  /* held while waiting, so that a busy process cannot take turn after turn */
	LOCK_TURN,  /* held while sending */
	LOCK_USERS, /* shared by the processes that rely on a reset line staying high */
	LOCK_COUNT
};

static struct flock range_of(const struct shared_line *line, enum lock lock, short type)
{
	off_t start = LOCKS_START + (off_t)line->pins->offsets[0] * LOCK_COUNT + lock;

	return (struct flock){ .l_type = type, .l_start = start, .l_len = 1 };
}

static int set_lock(const struct shared_line *line, enum lock lock, short type)
{
	struct flock range = range_of(line, lock, type);

	return fcntl(line->fd, F_OFD_SETLK, &range);
}

static bool has_other_users(const struct shared_line *line)
{
	struct flock range = range_of(line, LOCK_USERS, F_WRLCK);

	return fcntl(line->fd, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

static int await_lock(const struct shared_line *line, enum lock lock, uint64_t deadline_us,
		      struct error *err)
{
	while (set_lock(line, lock, F_WRLCK) < 0) {
		if (errno != EAGAIN && errno != EACCES)
			return pins_check(line->pins, -1, err);
		if (clock_now_us() >= deadline_us)
			return fail_errno(
				err, ERROR_BUSY, EBUSY,
				"--%s %s is busy: a command for another panel on that line "
				"is still sending; stop that, or raise --wait",
				line->pins->role, line->pins->specs->name);
		clock_sleep_us(POLL_US);
	}
	return 0;
}

static int await_turn(const struct shared_line *line, uint64_t deadline_us, struct error *err)
{
	int result;

	if (await_lock(line, LOCK_NEXT, deadline_us, err) < 0)
		return -1;
	result = await_lock(line, LOCK_TURN, deadline_us, err);
	set_lock(line, LOCK_NEXT, F_UNLCK);
	return result;
}

/* A line that stays taken is not shared: someone has it for another purpose. */
static int request(struct pins *pins, struct error *err)
{
	uint64_t deadline_us = clock_now_us() + RELEASE_WAIT_US;
	struct gpio_line_info line;
	struct error holder;

	while (pins_request(pins, err) < 0) {
		if (err->cause != EBUSY)
			return -1;
		if (clock_now_us() < deadline_us) {
			clock_sleep_us(POLL_US);
			continue;
		}
		if (gpio_find(pins->specs->name, &line, &holder) < 0 ||
		    gpio_check_free(&line, &holder) == 0)
			return -1;
		*err = holder;
		return fail_within(err, "--%s %s", pins->role, pins->specs->name);
	}
	return 0;
}

int sharing_raise_reset(struct sharing *sharing, struct error *err)
{
	struct pins *pins = sharing->reset;

	if (!pins || pins->gpio)
		return 0;
	pins->levels = 1;
	if (!sharing->reset_in_use)
		return request(pins, err);
	/* The line is free if the user that had it has gone. */
	return pins_request(pins, err) < 0 && err->cause != EBUSY ? -1 : 0;
}

static int take_line(struct sharing *sharing, const struct shared_line *line, bool powered,
		     struct error *err)
{
	if (line->pins != sharing->reset)
		return request(line->pins, err);
	sharing->reset_in_use = has_other_users(line);
	set_lock(line, LOCK_USERS, F_RDLCK);
	return powered ? sharing_raise_reset(sharing, err) : 0;
}

static bool comes_before(const struct pins *a, const struct pins *b)
{
	int order = strcmp(a->chip.path, b->chip.path);

	return order ? order < 0 : a->offsets[0] < b->offsets[0];
}

/* Every process locks lines in one order, so that no two wait for each other. */
int sharing_add(struct sharing *sharing, struct pins *pins, bool is_reset, struct error *err)
{
	struct shared_line line = { pins, device_node_open(pins->chip.path, err) };
	unsigned at = sharing->count;

	if (line.fd < 0)
		return -1;
	for (; at && comes_before(pins, sharing->lines[at - 1].pins); at--)
		sharing->lines[at] = sharing->lines[at - 1];
	sharing->lines[at] = line;
	sharing->count++;
	if (is_reset)
		sharing->reset = pins;
	return 0;
}

int sharing_begin_turn(struct sharing *sharing, uint64_t wait_us, bool powered, struct error *err)
{
	const struct shared_line *end = sharing->lines + sharing->count, *line;
	uint64_t deadline_us;
	int result = 0;

	if (sharing->has_turn)
		return 0;
	sharing->has_turn = true;
	deadline_us = clock_now_us() + wait_us;
	for (line = sharing->lines; result == 0 && line < end; line++)
		result = await_turn(line, deadline_us, err);
	for (line = sharing->lines; result == 0 && line < end; line++)
		result = take_line(sharing, line, powered, err);
	if (result < 0)
		sharing_end_turn(sharing);
	return result;
}

void sharing_end_turn(struct sharing *sharing)
{
	const struct shared_line *end = sharing->lines + sharing->count;

	for (const struct shared_line *line = sharing->lines; sharing->has_turn && line < end;
	     line++) {
		/* A reset that is low is given up too, or no other panel on it could start. */
		if (line->pins != sharing->reset) {
			pins_release(line->pins);
		} else if (!line->pins->levels) {
			pins_release(line->pins);
			set_lock(line, LOCK_USERS, F_UNLCK);
		}
		set_lock(line, LOCK_TURN, F_UNLCK);
	}
	sharing->has_turn = false;
}

void sharing_close(struct sharing *sharing)
{
	while (sharing->count)
		close(sharing->lines[--sharing->count].fd);
}
