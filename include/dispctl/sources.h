/* SPDX-License-Identifier: MIT */
/* Sources of frames: captures of screens and streams, animations and logs. */
#ifndef DISPCTL_SOURCES_H
#define DISPCTL_SOURCES_H

#include <dispctl/panel.h>
#include <dispctl/text.h>

#define SOURCE_DEFAULT_PATH "/dev/fb0"
#define SOURCE_ANY_CARD "drm" /* in place of a path: the card that has a display */
#define SOURCE_MAX_SIDE 32767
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

/* Whether the options name raw frames, and not a screen. */
bool source_is_stream(const struct source_options *options);
/* A packed format, by ffmpeg's name for it. */
int source_format_find(const char *name, struct source_format *format, struct error *err);
/* NULL past the last. */
const char *source_format_name(unsigned index);

/* The tick after `tick_us`. One late tick is made up for; a longer delay causes no burst. */
uint64_t next_tick_us(uint64_t tick_us, uint64_t interval_us, uint64_t now_us);

/* Receives each change of state once, as a line of text, in the caller's thread. */
struct logger {
	void (*log)(void *context, const char *text);
	void *context;
};

/* A queue carries frames and log lines from a producer's thread to the event loop. */

struct queue;

struct queue_stats {
	uint64_t frames;  /* taken from the source; each poll of a screen is one */
	uint64_t dropped; /* replaced by a newer one before they were taken */
	uint64_t errors;  /* losses of the source */
};

enum queue_state { QUEUE_EMPTY, QUEUE_READY, QUEUE_ENDED };

struct queue *queue_new(struct error *err);
void queue_free(struct queue *queue);
/* Becomes readable when there is a frame, a log line or an end. queue_read_log() clears it. */
int queue_fd(const struct queue *queue);
void queue_read_log(struct queue *queue, const struct logger *logger);
/* Copies out the bytes of the oldest frame. Returns false if there is none. */
bool queue_take(struct queue *queue, uint8_t *frame);
/* Returns a queue_state. If the producer failed, it returns -1 once every frame is taken. */
int queue_state(struct queue *queue, struct error *err);
struct queue_stats queue_stats(struct queue *queue);
/* For the watchdog: how long the producer has worked without a break, or 0 while it waits. */
uint64_t queue_busy_us(struct queue *queue);

/*
 * A capture is a thread that reads a source, converts it to a panel's shape and fills a queue.
 * It polls a screen at its own pace; the consumer paces a stream. It handles SIGBUS, which is
 * raised when a source shrinks under its mapping.
 */

struct capture_options {
	struct source_options source;
	struct rect crop; /* of no width for the whole source */
	struct picture_options picture;
	uint64_t period_us; /* the least time between frames */
	uint64_t frames;    /* to take from the source; 0 for no limit */
};

struct capture;

/* The queue must outlive the capture. */
struct capture *capture_new(struct queue *queue, struct error *err);
void capture_free(struct capture *capture);
/*
 * Starts the thread, or restarts it with a new shape or options; a stream keeps its place. A placed
 * picture is drawn over `background`. After a failure the thread is stopped, and keeps its source.
 */
int capture_start(struct capture *capture, const struct panel_shape *shape,
		  const struct frame *background, const struct capture_options *options,
		  struct error *err);

/* A feed gives the event loop one frame after another, for all of the screen or a part of it. */

struct feed;

enum feed_result { FEED_IDLE, FEED_FRAME, FEED_END };

struct feed_ops {
	/* Runs again whenever the shape changes. It may make the mask. */
	int (*start)(struct feed *feed, const struct panel_shape *shape, struct error *err);
	/* Never waits. Returns a feed_result or -1, and may lower `due_us` to its next work. */
	int (*step)(struct feed *feed, uint64_t now_us, uint64_t *due_us, struct error *err);
	void (*destroy)(struct feed *feed);

	/* These are optional. The first is for a feed with a thread of its own. */
	uint64_t (*busy_us)(struct feed *feed);
	struct queue_stats (*stats)(struct feed *feed);
};

struct feed {
	const struct feed_ops *ops;
	int fd; /* step() is also due when this can be read; or -1 */
	struct logger logger;
	struct panel_shape shape;
	struct frame frame; /* the newest; it starts as the panel's picture */
	struct frame mask;  /* the dots that it feeds; with no data, all */
};

int feed_start(struct feed *feed, const struct panel_shape *shape, const struct frame *picture,
	       struct error *err);
void feed_free(struct feed *feed);

/* It borrows the options, and reads them again at each start. */
struct feed *capture_feed_new(const struct capture_options *options, struct error *err);
/* It borrows the picture, which has several frames. With 0 loops it has no end. */
struct feed *animation_feed_new(struct picture *picture, const struct picture_options *options,
				unsigned loops, struct error *err);

/* Fills in how a log is drawn on a panel of this shape. It is asked at each start. */
struct log_style {
	int (*suit)(void *context, const struct panel_shape *shape, struct picture_options *picture,
		    struct text_options *text, struct error *err);
	void *context;
};

/* Shows the last lines of the text that is read from `fd`, until that ends. */
struct feed *log_feed_new(int fd, const struct log_style *style, struct error *err);

#endif
