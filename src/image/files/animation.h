/* SPDX-License-Identifier: MIT */
/*
 * What GIF and WebP share: a file held in memory, whose frames are painted on one canvas. A
 * format's `open` lists the frames without decoding them, and its `paint` decodes one on demand.
 */
#ifndef IMAGE_ANIMATION_H
#define IMAGE_ANIMATION_H

#include "picture.h"

#define CANVAS_PIXEL_BYTES 4

/* What becomes of a frame's area before the next frame is painted. */
enum disposal { DISPOSAL_KEEP, DISPOSAL_CLEAR, DISPOSAL_RESTORE };

struct animation_frame {
	size_t offset, size; /* of its data in the file */
	struct rect area;    /* may stick out to the right and below */
	unsigned delay_ms;
	enum disposal disposal;
	bool blended;	       /* the canvas may show through it */
	int transparent_index; /* in a GIF's palette, or -1 */
};

struct animation {
	uint8_t *file;
	size_t file_size;
	struct animation_frame *frames;
	unsigned count, capacity;
	unsigned loops;
	/* Decodes a frame onto the canvas. */
	int (*paint)(struct picture *picture, const struct animation_frame *frame,
		     struct error *err);
	uint8_t *canvas;  /* RGBA, with straight alpha */
	uint8_t *saved;	  /* the canvas under a frame that has DISPOSAL_RESTORE */
	unsigned painted; /* the canvas shows frame `painted` - 1, or nothing if 0 */
	unsigned selected;
};

/* For a decoder's `open`: reads the whole file, and makes `animation` the picture's. */
int animation_load(struct picture *picture, struct animation *animation, struct error *err);
int animation_add_frame(struct animation *animation, const struct animation_frame *frame,
			struct error *err);
/* Ends `open`. Painting a frame takes up to `paint_bytes`, which count towards the limit. */
int animation_check(struct picture *picture, uint64_t paint_bytes, struct error *err);
/* The part of a frame that is on the canvas. It may be empty. */
struct rect animation_clip(const struct picture *picture, const struct animation_frame *frame);
uint8_t *animation_pixel(const struct picture *picture, int x, int y);

/* These serve as a decoder's `start`, `read_row` and `close`. */
int animation_start(struct picture *picture, int reduction, struct error *err);
const void *animation_read_row(struct picture *picture, int y, struct error *err);
void animation_close(struct picture *picture);

#endif
