/* SPDX-License-Identifier: MIT */
/* The thread that turns a source into frames of a panel's shape. */
#ifndef MIRROR_CAPTURE_H
#define MIRROR_CAPTURE_H

#include "queue.h"
#include "watch.h"

/* Starts zeroed but for `queue`. */
struct capture {
	struct queue *queue;
	pthread_t thread;
	bool running;

	/* One of these, which only the thread uses while it runs, like all that follows. */
	struct source *source;
	struct stream *stream;

	struct mirror_options options; /* less `source`, whose text is not kept */
	struct panel_shape shape;
	struct view seen; /* the size and format that the converter was made for */
	struct converter *converter;
	struct frame frame, last;
	bool has_last;
	struct watch watch;
	uint64_t taken;

	/* What has been said */
	bool lost, live;
	const char *caution;
};

/* Stops the thread if it runs. A failure leaves it stopped, with the source that it had. */
int capture_start(struct capture *capture, const struct panel_shape *shape,
		  const struct frame *on_show, const struct mirror_options *options,
		  struct error *err);
void capture_destroy(struct capture *capture);

/* The time of the next beat. One that came late is made up for, but never by a burst. */
uint64_t next_beat_us(uint64_t beat_us, uint64_t interval_us, uint64_t now_us);

#endif
