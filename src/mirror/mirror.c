// SPDX-License-Identifier: MIT
/* Joins the capture to the keeper: pacing, and when a mirror starts and ends. */
#include <stdlib.h>

#include "capture.h"
#include "keeper.h"

/* The panel is lit without a frame only if a stream keeps it waiting. */
#define FIRST_FRAME_US 1000000
/* For a panel that has never worked, or that stands between a last frame and the exit. */
#define PATIENCE_US 3000000

struct mirror {
	struct queue queue;
	struct capture capture;
	struct keeper keeper;
	struct frame incoming;
	uint64_t period_us; /* 0 where the capture sets the pace */
	uint64_t take_us;   /* when the next frame may be taken */
	uint64_t begin_us;  /* until when the keeper waits for a first frame */
};

struct mirror *mirror_new(struct listener listener, struct error *err)
{
	struct mirror *mirror = allocate(1, sizeof(*mirror), err);

	if (!mirror)
		return NULL;
	mirror->capture.queue = &mirror->queue;
	mirror->keeper.listener = listener;
	if (queue_init(&mirror->queue, err) == 0)
		return mirror;
	mirror_free(mirror);
	return NULL;
}

int mirror_start(struct mirror *mirror, struct panel *panel, const struct mirror_options *options,
		 struct error *err)
{
	frame_free(&mirror->incoming);
	if (panel_copy_picture(panel, &mirror->incoming, err) < 0 ||
	    capture_start(&mirror->capture, panel_get_shape(panel), &mirror->incoming, options,
			  err) < 0 ||
	    keeper_start(&mirror->keeper, panel, options, clock_now_us(), err) < 0)
		return -1;
	mirror->period_us = mirror->capture.stream ? options->period_us : 0;
	mirror->take_us = 0;
	mirror->begin_us = clock_now_us() + FIRST_FRAME_US;
	/* A wire that has never opened is a mistake to report, not a fault to wait out. */
	return mirror->keeper.lit || panel_connect(panel, err) ? 0 : -1;
}

void mirror_free(struct mirror *mirror)
{
	if (!mirror)
		return;
	capture_destroy(&mirror->capture);
	keeper_destroy(&mirror->keeper);
	queue_destroy(&mirror->queue);
	frame_free(&mirror->incoming);
	free(mirror);
}

int mirror_step(struct mirror *mirror, uint64_t *due_us, struct error *err)
{
	struct keeper *keeper = &mirror->keeper;
	uint64_t now_us = clock_now_us();
	bool over;
	int state;

	queue_read_notes(&mirror->queue, &keeper->listener);
	if (now_us >= mirror->take_us && queue_take(&mirror->queue, mirror->incoming.data)) {
		keeper_offer(keeper, mirror->incoming.data, now_us);
		mirror->take_us = next_beat_us(mirror->take_us, mirror->period_us, now_us);
		mirror->begin_us = 0;
	}
	*due_us = mirror->begin_us;
	if (now_us >= mirror->begin_us && keeper_tend(keeper, now_us, due_us, err) < 0)
		return -1;

	state = queue_state(&mirror->queue, err);
	over = state < 0 || state == QUEUE_ENDED;
	if (state == QUEUE_READY)
		*due_us = MIN(*due_us, mirror->take_us);
	if (keeper->failing_since_us == NEVER) {
		if (over)
			queue_read_notes(&mirror->queue, &keeper->listener);
		return state < 0 ? -1 : over;
	}
	if ((over || !keeper->lit) && now_us >= keeper->failing_since_us + PATIENCE_US) {
		*err = keeper->failure;
		return -1;
	}
	return 0;
}

int mirror_fd(const struct mirror *mirror)
{
	return mirror->queue.ready_fd;
}

bool mirror_is_ready(const struct mirror *mirror)
{
	return mirror->keeper.lit;
}

uint64_t mirror_busy_us(struct mirror *mirror)
{
	return queue_busy_us(&mirror->queue);
}

struct mirror_stats mirror_stats(struct mirror *mirror)
{
	struct mirror_stats stats = queue_stats(&mirror->queue);

	stats.shown = mirror->keeper.stats.shown;
	stats.dropped += mirror->keeper.stats.dropped;
	stats.errors += mirror->keeper.stats.errors;
	return stats;
}
