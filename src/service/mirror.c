// SPDX-License-Identifier: MIT
/* Joins the capture to the sender: pacing, and when a mirror starts and ends. */
#include <stdlib.h>

#include "sender.h"

/* The panel is lit without a frame only if a stream keeps it waiting. */
#define FIRST_FRAME_US 1000000
/* How long a panel may fail before it has ever worked, or after the source has ended. */
#define GIVE_UP_US 3000000

struct mirror {
	struct queue *queue;
	struct capture *capture;
	struct sender sender;
	struct frame incoming;
	uint64_t period_us; /* 0 where the capture sets the pace */
	uint64_t take_us;   /* when the next frame may be taken */
	uint64_t begin_us;  /* until when the sender waits for a first frame */
};

struct mirror *mirror_new(struct logger logger, struct error *err)
{
	struct mirror *mirror = allocate(1, sizeof(*mirror), err);

	if (!mirror)
		return NULL;
	mirror->sender.logger = logger;
	mirror->queue = queue_new(err);
	mirror->capture = mirror->queue ? capture_new(mirror->queue, err) : NULL;
	if (mirror->capture)
		return mirror;
	mirror_free(mirror);
	return NULL;
}

int mirror_start(struct mirror *mirror, struct panel *panel, const struct mirror_options *options,
		 struct error *err)
{
	frame_free(&mirror->incoming);
	if (panel_copy_picture(panel, &mirror->incoming, err) < 0 ||
	    capture_start(mirror->capture, panel_get_shape(panel), &mirror->incoming,
			  &options->capture, err) < 0 ||
	    sender_start(&mirror->sender, panel, options, clock_now_us(), err) < 0)
		return -1;
	mirror->period_us =
		source_is_stream(&options->capture.source) ? options->capture.period_us : 0;
	mirror->take_us = 0;
	mirror->begin_us = clock_now_us() + FIRST_FRAME_US;
	/* A wire that has never opened is a mistake to report, not a fault to wait out. */
	return mirror->sender.lit || panel_connect(panel, err) ? 0 : -1;
}

void mirror_free(struct mirror *mirror)
{
	if (!mirror)
		return;
	capture_free(mirror->capture);
	sender_destroy(&mirror->sender);
	queue_free(mirror->queue);
	frame_free(&mirror->incoming);
	free(mirror);
}

int mirror_step(struct mirror *mirror, uint64_t *due_us, struct error *err)
{
	struct sender *sender = &mirror->sender;
	uint64_t now_us = clock_now_us();
	bool over;
	int state;

	queue_read_log(mirror->queue, &sender->logger);
	if (now_us >= mirror->take_us && queue_take(mirror->queue, mirror->incoming.data)) {
		sender_set_frame(sender, mirror->incoming.data, now_us);
		mirror->take_us = next_tick_us(mirror->take_us, mirror->period_us, now_us);
		mirror->begin_us = 0;
	}
	*due_us = mirror->begin_us;
	if (now_us >= mirror->begin_us && sender_step(sender, now_us, due_us, err) < 0)
		return -1;

	state = queue_state(mirror->queue, err);
	over = state < 0 || state == QUEUE_ENDED;
	if (state == QUEUE_READY)
		*due_us = MIN(*due_us, mirror->take_us);
	if (sender->failing_since_us == NEVER) {
		if (over)
			queue_read_log(mirror->queue, &sender->logger);
		return state < 0 ? -1 : over;
	}
	if ((over || !sender->lit) && now_us >= sender->failing_since_us + GIVE_UP_US) {
		*err = sender->failure;
		return -1;
	}
	return 0;
}

int mirror_fd(const struct mirror *mirror)
{
	return queue_fd(mirror->queue);
}

bool mirror_is_ready(const struct mirror *mirror)
{
	return mirror->sender.lit;
}

uint64_t mirror_busy_us(struct mirror *mirror)
{
	return queue_busy_us(mirror->queue);
}

struct mirror_stats mirror_stats(struct mirror *mirror)
{
	struct queue_stats captured = queue_stats(mirror->queue);
	const struct mirror_stats *sent = &mirror->sender.stats;

	return (struct mirror_stats){ .frames = captured.frames,
				      .shown = sent->shown,
				      .dropped = captured.dropped + sent->dropped,
				      .errors = captured.errors + sent->errors };
}
