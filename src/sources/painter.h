/* SPDX-License-Identifier: MIT */
/* Draws one picture after another into a feed's frame. */
#ifndef SOURCES_PAINTER_H
#define SOURCES_PAINTER_H

#include <dispctl/sources.h>

/* Starts zeroed but for `options`. */
struct painter {
	struct picture_options options;
	struct frame backdrop; /* what shows through a picture that has no background */
};

/* Follows each start of the feed. The mask becomes the area of `picture`, which is drawn. */
int painter_start(struct painter *painter, struct feed *feed, struct picture *picture,
		  struct error *err);
int painter_draw(struct painter *painter, struct feed *feed, struct picture *picture,
		 struct error *err);
void painter_destroy(struct painter *painter);

#endif
