/* SPDX-License-Identifier: MIT */
/* The service: keeping a panel equal to a source through any fault, and notifying systemd. */
#ifndef DISPCTL_SERVICE_H
#define DISPCTL_SERVICE_H

#include <dispctl/panel.h>
#include <dispctl/sources.h>

#define NEVER UINT64_MAX

struct mirror_options {
	struct capture_options capture;
	uint64_t refresh_us; /* 0 for never, as is the next */
	uint64_t blank_us;
};

struct mirror_stats {
	uint64_t frames;  /* taken from the source; each poll of a screen is one */
	uint64_t shown;	  /* those that changed the panel */
	uint64_t dropped; /* those that a newer one replaced */
	uint64_t errors;  /* failed sends, faults of the chip and losses of the source */
};

/*
 * A mirror reads and converts frames in a thread of its own, and uses the panel only within
 * mirror_step().
 */
struct mirror;

struct mirror *mirror_new(struct logger logger, struct error *err);
/*
 * Starts, or starts again on a panel or options that have changed; a stream goes on from where it
 * was. It sends nothing. After a failure the mirror must be started again, or freed.
 */
int mirror_start(struct mirror *mirror, struct panel *panel, const struct mirror_options *options,
		 struct error *err);
void mirror_free(struct mirror *mirror);

/*
 * Does the work that is due. Returns 1 once the source has ended and its last frame is on show.
 * After 0, call again by `due_us`, or when mirror_fd() can be read.
 */
int mirror_step(struct mirror *mirror, uint64_t *due_us, struct error *err);
int mirror_fd(const struct mirror *mirror);

/* Whether the panel has been lit since mirror_new(). */
bool mirror_is_ready(const struct mirror *mirror);
/* How long the capture thread has worked without a break; 0 while it waits. */
uint64_t mirror_busy_us(struct mirror *mirror);
struct mirror_stats mirror_stats(struct mirror *mirror);

/* The service manager's notification protocol: sd_notify(3) and sd_watchdog_enabled(3) */

/* Does nothing without $NOTIFY_SOCKET, and never blocks. */
void service_notify(const char *format, ...) PRINTF_LIKE(1, 2);
/* The watchdog's timeout, or 0 if none watches this process. */
uint64_t service_watchdog_us(void);

#endif
