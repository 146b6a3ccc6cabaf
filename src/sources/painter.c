// SPDX-License-Identifier: MIT
/* Draws one picture after another into a feed's frame. */
#include <string.h>

#include "painter.h"

/* When a feed starts again, its own last frame is on the screen and must not become a backdrop. */
static int keep_backdrop(struct frame *backdrop, const struct frame *screen, struct error *err)
{
	if (backdrop->data && backdrop->width == screen->width &&
	    backdrop->height == screen->height && backdrop->stride == screen->stride &&
	    backdrop->lines == screen->lines)
		return 0;
	frame_free(backdrop);
	if (frame_alloc(backdrop, screen->format, screen->width, screen->height, err) < 0)
		return -1;
	memcpy(backdrop->data, screen->data, frame_size(screen));
	return 0;
}

/* The picture is drawn with a background, since a later one may fill what this one leaves clear. */
static int make_mask(const struct painter *painter, struct feed *feed, struct picture *picture,
		     struct error *err)
{
	struct picture_options options = painter->options;
	struct coverage coverage = { 0 };

	if (options.placed &&
	    frame_alloc(&feed->mask, &mask_format, feed->frame.width, feed->frame.height, err) < 0)
		return -1;
	coverage.mask = feed->mask;
	options.coverage = &coverage;
	options.transparent = false;
	return picture_draw(picture, &feed->frame, &feed->shape.viewport, &options, err);
}

int painter_start(struct painter *painter, struct feed *feed, struct picture *picture,
		  struct error *err)
{
	painter->options.stable = true;
	if (painter->options.transparent &&
	    keep_backdrop(&painter->backdrop, &feed->frame, err) < 0)
		return -1;
	return make_mask(painter, feed, picture, err);
}

int painter_draw(struct painter *painter, struct feed *feed, struct picture *picture,
		 struct error *err)
{
	if (painter->options.transparent)
		memcpy(feed->frame.data, painter->backdrop.data, frame_size(&feed->frame));
	return picture_draw(picture, &feed->frame, &feed->shape.viewport, &painter->options, err);
}

void painter_destroy(struct painter *painter)
{
	frame_free(&painter->backdrop);
}
