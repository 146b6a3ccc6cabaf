// SPDX-License-Identifier: MIT
/* An animated picture as a feed. It keeps to the file's timing by skipping frames. */
#include <stdlib.h>

#include "painter.h"

struct animation_feed {
	struct feed feed;
	struct painter painter;
	struct picture *picture;
	unsigned loops_left; /* with the one that is playing; 0 for no end */
	unsigned index;
	bool is_drawn;	  /* the frame at `index` has been given to the loop */
	uint64_t ends_us; /* of that frame; 0 until the clock has started */
	struct feed_stats stats;
};

static struct animation_feed *self_of(struct feed *feed)
{
	return CONTAINER_OF(feed, struct animation_feed, feed);
}

static int start(struct feed *feed, struct error *err)
{
	struct animation_feed *self = self_of(feed);

	self->is_drawn = false;
	return painter_start(&self->painter, feed, self->picture, err);
}

static bool is_at_end(const struct animation_feed *self)
{
	return self->loops_left == 1 && self->index + 1 == picture_frame_count(self->picture);
}

/* Moves to the frame whose time it is, but never past the last, which must be shown. */
static void catch_up(struct animation_feed *self, uint64_t now_us)
{
	while (now_us >= self->ends_us && !is_at_end(self)) {
		self->index = (self->index + 1) % picture_frame_count(self->picture);
		self->loops_left -= self->loops_left && !self->index;
		self->ends_us += picture_frame_delay_us(self->picture, self->index);
		self->stats.frames++;
		self->stats.dropped += !self->is_drawn;
		self->is_drawn = false;
	}
}

static int step(struct feed *feed, uint64_t now_us, uint64_t *due_us, struct error *err)
{
	struct animation_feed *self = self_of(feed);

	/* The clock starts after the first frame, which may have waited for the panel's init. */
	if (!self->ends_us && self->is_drawn)
		self->ends_us = now_us + picture_frame_delay_us(self->picture, 0);
	if (self->ends_us)
		catch_up(self, now_us);
	*due_us = MAX(self->ends_us, now_us);
	if (self->is_drawn)
		return now_us < self->ends_us ? FEED_IDLE : FEED_END;
	self->is_drawn = true;
	picture_select_frame(self->picture, self->index);
	return painter_draw(&self->painter, feed, self->picture, err) < 0 ? -1 : FEED_FRAME;
}

static struct feed_stats stats(struct feed *feed)
{
	return self_of(feed)->stats;
}

static void destroy(struct feed *feed)
{
	painter_destroy(&self_of(feed)->painter);
	free(self_of(feed));
}

static const struct feed_ops ops = { start, step, destroy, .stats = stats };

struct feed *animation_feed_new(struct picture *picture, const struct picture_options *options,
				unsigned loops, struct error *err)
{
	struct animation_feed *self = allocate(1, sizeof(*self), err);

	if (!self)
		return NULL;
	self->feed.ops = &ops;
	self->feed.fd = -1;
	self->painter.options = *options;
	self->picture = picture;
	self->loops_left = loops;
	self->stats.frames = 1;
	return &self->feed;
}
