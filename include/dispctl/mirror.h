/* SPDX-License-Identifier: MIT */
/* Mirroring: keeping a panel equal to a screen or a stream of frames, through any fault. */
#ifndef DISPCTL_MIRROR_H
#define DISPCTL_MIRROR_H

#include <dispctl/panel.h>

#define NEVER UINT64_MAX

#define SOURCE_DEFAULT_PATH "/dev/fb0"
#define SOURCE_ANY_CARD "drm" /* in place of a path: the card that has a display */
#define DRM_CARDS "/dev/dri/card[0-9]*"
#define NO_SCREEN_REMEDY                                                                           \
	"connect a monitor, or force a mode on the kernel's command line, such as "                \
	"video=HDMI-A-1:640x480@60D"

/* Whether a stream's stale frames are dropped. */
enum pace { PACE_AUTO, PACE_LIVE, PACE_ALL, PACE_COUNT };

struct source_options {
	const char *path;  /* a framebuffer, a DRM card, an Xvfb file or raw frames; "-" is stdin */
	int width, height; /* of raw frames; 0 for a screen */
	const char *format; /* of raw frames, as ffmpeg names it */
	enum pace pace;
};

struct mirror_options {
	struct source_options source;
	struct rect crop; /* of no width for the whole source */
	struct picture_options picture;
	uint64_t period_us;  /* the least time between frames */
	uint64_t frames;     /* to take from the source; 0 for no limit */
	uint64_t refresh_us; /* 0 for never, as is the next */
	uint64_t blank_us;
};

/* Reads the options "source", "crop", "fps" and their like: all but `picture`. It borrows text. */
int mirror_options_read(const struct options *options, struct mirror_options *mirror,
			struct error *err);

struct mirror_stats {
	uint64_t frames;  /* taken from the source; each look at a screen is one */
	uint64_t shown;	  /* those that changed the panel */
	uint64_t dropped; /* those that a newer one overtook */
	uint64_t errors;  /* failed sends, faults of the chip and losses of the source */
};

/* Hears of each change of state once, as a line of text, in the caller's thread. */
struct listener {
	void (*hear)(void *context, const char *text);
	void *context;
};

/*
 * A mirror reads and converts frames in a thread of its own, and uses the panel only within
 * mirror_step(). It handles SIGBUS, which a source that shrinks under its mapping raises.
 */
struct mirror;

struct mirror *mirror_new(struct listener listener, struct error *err);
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
/* For how long the thread has been at one frame, or overdue for one; 0 while it waits. */
uint64_t mirror_busy_us(struct mirror *mirror);
struct mirror_stats mirror_stats(struct mirror *mirror);

/* The service manager's notification protocol: sd_notify(3) and sd_watchdog_enabled(3) */

/* Does nothing without $NOTIFY_SOCKET, and never blocks. */
void service_notify(const char *format, ...) PRINTF_LIKE(1, 2);
/* The watchdog's timeout, or 0 if none watches this process. */
uint64_t service_watchdog_us(void);

#endif
