/* SPDX-License-Identifier: MIT */
/*
 * Reads source pixels of any format as linear light, and turns light back into shades.
 *
 * A shade is an 8-bit sRGB code. Under the raw tone, stored values stand for both light and shade.
 */
#ifndef IMAGE_READER_H
#define IMAGE_READER_H

#include <dispctl/image.h>

#include "kernels/kernels.h"

#define MAX_PLANES 3
#define CURVE_TO_LIGHT 8
/* No pixel adds more than this to a sum. */
#define READER_MAX_LIGHT (CURVE_MAX * CURVE_WEIGHT)
/* Even the darkest shades are more than 16 apart in light. */
#define SHADE_SHIFT 4
#define LIGHT_STEPS ((LIGHT_FULL >> SHADE_SHIFT) + 1)

struct reader;

/* Adds each pixel to its column's sum in each plane. */
typedef void add_row_fn(const struct reader *reader, uint32_t *const sums[], const uint8_t *row,
			int count);

struct reader {
	struct source_format source;
	const struct kernels *kernels;
	int planes; /* luminance alone, or red, green and blue */
	int pixel_size;
	int bytes[4];	     /* where red, green, blue and alpha are, if each fills a byte */
	bool opaque_bytes;   /* each fills a byte, and there is no alpha */
	bool holds_shades;   /* `opaque_bytes`, and the bytes need no conversion */
	bool holds_rgb565;   /* as a TFT takes it, but for the byte order */
	add_row_fn *add_row; /* or NULL to use `curve` */
	double unit;	     /* the light that 1 in a sum stands for */
	uint8_t background_shades[MAX_PLANES];

	uint16_t light[256 + 1];
	uint32_t background[MAX_PLANES];
	uint32_t tables[3][256]; /* by channel; by plane, for 8-bit pixels */
	struct curve curve;
	uint8_t weights[MAX_PLANES][4];
	uint8_t shades[LIGHT_STEPS];
};

/* `options` must have a background. A `quick` reader may be about 2 shades out. */
int reader_init(struct reader *reader, const struct kernels *kernels,
		const struct source_format *source, int planes,
		const struct picture_options *options, bool quick, struct error *err);
/* Adds `rows` rows, over the background, to each column's sum in each plane. */
void reader_add(const struct reader *reader, uint32_t *const sums[], const uint8_t *pixels,
		ptrdiff_t stride, int rows, int count);
/* Looks RGB pixels up by their luminance, in one table for even columns and one for odd. */
void reader_look_up(const struct reader *reader, uint16_t *out, const uint8_t *row, int count,
		    const uint16_t tables[2][LIGHT_STEPS]);

/* Where a primary is in the 4-byte pixels that the curve is applied to. */
int reader_curve_byte(const struct reader *reader, int primary);
/* Of the light of red, green and blue. */
uint32_t luminance(const uint32_t light[3]);

static inline uint8_t reader_shade(const struct reader *reader, uint32_t light)
{
	return reader->shades[light >> SHADE_SHIFT];
}

#endif
