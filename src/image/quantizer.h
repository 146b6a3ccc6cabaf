/* SPDX-License-Identifier: MIT */
/* Dithers shades to a panel's codes, in an area of a frame. */
#ifndef IMAGE_QUANTIZER_H
#define IMAGE_QUANTIZER_H

#include <dispctl/image.h>

#include "kernels/kernels.h"

#define COLOR_DOT_SIZE 4

struct quantizer {
	const struct kernels *kernels;
	struct rect area;
	bool color, raw;
	enum dither dither; /* never DITHER_AUTO */
	/* By shade: for the area's first two columns if grey; for 5 and 6 bits if colour. */
	uint16_t positions[2][256];
	uint16_t matrix[MATRIX_SIDE][MATRIX_SIDE]; /* from the area's corner */
	/* The same as fields of one word, for a whole colour dot at a time. */
	uint64_t color_positions[3][256];
	uint64_t color_matrix[MATRIX_SIDE][MATRIX_SIDE];

	uint16_t *band;
	int16_t *carry;
	uint8_t *codes;
};

int quantizer_init(struct quantizer *quantizer, const struct kernels *kernels,
		   const struct pixel_format *format, struct rect area,
		   const struct picture_options *options, struct error *err);
/* Grey has a byte for each dot of the area. Colour is as in struct rgb_rows. */
void quantizer_draw(struct quantizer *quantizer, struct frame *frame, const uint8_t *shades,
		    ptrdiff_t stride, int red);
/* Also takes a zeroed quantizer, or one whose quantizer_init() failed. */
void quantizer_free(struct quantizer *quantizer);

#endif
