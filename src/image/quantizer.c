// SPDX-License-Identifier: MIT
/* The dithers. Shades become positions, a band at a time, and a dither rounds those to codes. */
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "levels.h"
#include "pack.h"
#include "quantizer.h"

/* Atkinson's dither reaches two rows down. */
#define CARRY_ROWS 2

/*
 * A colour dot's three positions share a word, so that one addition dithers them all. A multiply
 * then gathers the three codes in the top 16 bits, which no other partial product reaches.
 */
#define RED_AT 36
#define GREEN_AT 16
#define BLUE_AT 0
#define FIELD(value, at) ((uint64_t)(value) << (at))
#define COLOR_CODES                                                                                \
	((FIELD(31, RED_AT) | FIELD(63, GREEN_AT) | FIELD(31, BLUE_AT)) << FRACTION_BITS)
#define COLOR_GATHER (FIELD(1, 51 - RED_AT) | FIELD(1, 45 - GREEN_AT) | FIELD(1, 40 - BLUE_AT))

static enum dither choose_dither(const struct pixel_format *format,
				 const struct picture_options *options)
{
	if (options->dither != DITHER_AUTO)
		return options->dither;
	if (options->tone == TONE_RAW)
		return DITHER_NONE;
	if (options->stable)
		return DITHER_ORDERED;
	/* So many levels are on separate LEDs, which the eye does not blend. */
	return format->bits == 8 && format->levels == 256 ? DITHER_NONE : DITHER_FLOYD_STEINBERG;
}

/* Bayer's matrix: the bits of x ^ y and of y, interleaved in reverse. */
static unsigned bayer(unsigned x, unsigned y)
{
	unsigned threshold = 0;

	for (unsigned bit = 1; bit < MATRIX_SIDE; bit *= 2)
		threshold = threshold << 2 | !!((x ^ y) & bit) << 1 | !!(y & bit);
	return threshold;
}

/* Every other column of Bayer's matrix is a biased sample, so uneven columns get one each. */
static void fill_matrix(struct quantizer *quantizer, const struct pixel_format *format)
{
	bool uneven =
		!quantizer->color && !quantizer->raw &&
		memcmp(format->light[0], format->light[1], format->levels * sizeof(uint16_t)) != 0;

	for (int i = 0; i < MATRIX_SIDE * MATRIX_SIDE; i++) {
		uint16_t *threshold = &quantizer->matrix[i / MATRIX_SIDE][i % MATRIX_SIDE];
		unsigned x = (quantizer->area.x + i) % MATRIX_SIDE,
			 y = quantizer->area.y + i / MATRIX_SIDE;

		if (quantizer->dither != DITHER_ORDERED)
			*threshold = FRACTION_HALF - 1;
		else
			*threshold =
				uneven ? bayer(x / 2, y) ^ (x % 2 * FRACTION_MASK) : bayer(x, y);
	}
}

static void fill_color_tables(struct quantizer *quantizer)
{
	for (int shade = 0; shade < 256; shade++) {
		quantizer->color_positions[0][shade] =
			FIELD(quantizer->positions[0][shade], RED_AT);
		quantizer->color_positions[1][shade] =
			FIELD(quantizer->positions[1][shade], GREEN_AT);
		quantizer->color_positions[2][shade] =
			FIELD(quantizer->positions[0][shade], BLUE_AT);
	}
	for (int y = 0; y < MATRIX_SIDE; y++)
		for (int x = 0; x < MATRIX_SIDE; x++)
			quantizer->color_matrix[y][x] =
				quantizer->matrix[y][x] *
				(FIELD(1, RED_AT) | FIELD(1, GREEN_AT) | FIELD(1, BLUE_AT));
}

static size_t rows_size(const struct quantizer *quantizer, int rows)
{
	return (BAND_MARGIN + (size_t)rows * BAND_STRIDE(quantizer->area.width)) * sizeof(uint16_t);
}

int quantizer_init(struct quantizer *quantizer, const struct kernels *kernels,
		   const struct pixel_format *format, struct rect area,
		   const struct picture_options *options, struct error *err)
{
	quantizer->kernels = kernels;
	quantizer->area = area;
	quantizer->color = format->bits == 16;
	quantizer->raw = options->tone == TONE_RAW;
	quantizer->dither = choose_dither(format, options);
	fill_matrix(quantizer, format);
	if (quantizer->color) {
		levels_linear(quantizer->positions[0], 31, options->tone);
		levels_linear(quantizer->positions[1], 63, options->tone);
		fill_color_tables(quantizer);
	} else {
		for (int x = 0; x < 2; x++)
			levels_gray(quantizer->positions[x], format, (area.x + x) % 2,
				    options->tone);
	}
	quantizer->band = allocate(1, rows_size(quantizer, BAND_ROWS), err);
	quantizer->carry = allocate(1, rows_size(quantizer, CARRY_ROWS), err);
	quantizer->codes = allocate(quantizer->color ? 3 : 1, area.width * area.height, err);
	return quantizer->band && quantizer->carry && quantizer->codes ? 0 : -1;
}

void quantizer_free(struct quantizer *quantizer)
{
	free(quantizer->band);
	free(quantizer->carry);
	free(quantizer->codes);
}

static inline void look_up(uint16_t *positions, const uint8_t *shades, ptrdiff_t step,
			   ptrdiff_t count, const uint16_t *even, const uint16_t *odd)
{
#pragma GCC unroll 4
	for (ptrdiff_t x = 0; x < count - 1; x += 2) {
		positions[x] = even[shades[x * step]];
		positions[x + 1] = odd[shades[(x + 1) * step]];
	}
	if (count % 2)
		positions[count - 1] = even[shades[(count - 1) * step]];
}

static void look_up_row(const struct quantizer *quantizer, int plane, uint16_t *positions,
			const uint8_t *shades)
{
	const uint16_t(*tables)[256] = quantizer->positions;

	if (quantizer->color)
		look_up(positions, shades, COLOR_DOT_SIZE, quantizer->area.width, tables[plane % 2],
			tables[plane % 2]);
	else
		look_up(positions, shades, 1, quantizer->area.width, tables[0], tables[1]);
}

/*
 * An eighth of each error goes to each of six neighbours: two to the right, three below, and one
 * below those. `current` holds the eighths for this row, and is left with those for the row after
 * `next`.
 */
static void atkinson_row(uint16_t *positions, int width, int16_t *current, int16_t *next)
{
	int left = 0, far_left = 0;

	for (int x = 0; x < width; x++) {
		int position = positions[x], error = 0;

		if (position & FRACTION_MASK) {
			position += ((left + far_left + current[x] + 4) >> 3) + FRACTION_HALF;
			error = (position & FRACTION_MASK) - FRACTION_HALF;
			positions[x] = position & ~FRACTION_MASK;
		}
		current[x] = error;
		for (int i = x - 1; i <= x + 1; i++)
			next[i] += error;
		far_left = left;
		left = error;
	}
}

static void draw_plane(struct quantizer *quantizer, int plane, const uint8_t *shades,
		       ptrdiff_t stride)
{
	int width = quantizer->area.width, height = quantizer->area.height;
	ptrdiff_t band_stride = BAND_STRIDE(width);
	uint16_t *band = quantizer->band + BAND_MARGIN;
	int16_t *carry = quantizer->carry + BAND_MARGIN;
	uint8_t *codes = quantizer->codes + plane * width * height;

	memset(quantizer->carry, 0, rows_size(quantizer, CARRY_ROWS));
	for (int top = 0; top < height; top += BAND_ROWS) {
		int rows = MIN(height - top, BAND_ROWS);

		for (int y = 0; y < rows; y++)
			look_up_row(quantizer, plane, band + y * band_stride,
				    shades + (top + y) * stride);
		/* Rows left over in a short last band are whole already. */
		if (quantizer->dither == DITHER_FLOYD_STEINBERG)
			quantizer->kernels->diffuse(band, width, carry);
		for (int y = 0; quantizer->dither == DITHER_ATKINSON && y < rows; y++)
			atkinson_row(band + y * band_stride, width, carry + y % 2 * band_stride,
				     carry + (y + 1) % 2 * band_stride);
		for (int y = 0; y < rows; y++)
			quantizer->kernels->threshold(codes + (top + y) * width,
						      band + y * band_stride, width,
						      quantizer->matrix[y % MATRIX_SIDE]);
	}
}

static inline void color_dots(const struct quantizer *quantizer, uint8_t *dots,
			      const uint8_t *shades, int red, int count, const uint64_t *thresholds)
{
	const uint64_t(*tables)[256] = quantizer->color_positions;
	const uint64_t *first = tables[red], *last = tables[2 - red];

#pragma GCC unroll 16
	for (int x = 0; x < count; x++, shades += COLOR_DOT_SIZE, dots += 2) {
		uint64_t word =
			first[shades[0]] + tables[1][shades[1]] + last[shades[2]] + thresholds[x];
		uint16_t code = htobe16((word & COLOR_CODES) * COLOR_GATHER >> 48);

		memcpy(dots, &code, sizeof(code));
	}
}

/* With no error to diffuse, colour goes straight to the frame. */
static void draw_color(const struct quantizer *quantizer, struct frame *frame,
		       const struct rgb_rows *in)
{
	uint8_t *out = frame->data + quantizer->area.y * frame->stride + 2 * quantizer->area.x;

	if (quantizer->raw) {
		quantizer->kernels->rgb565(out, frame->stride, in, quantizer->matrix);
		return;
	}
	for (int y = 0; y < in->height; y++, out += frame->stride) {
		const uint64_t *thresholds = quantizer->color_matrix[y % MATRIX_SIDE];
		const uint8_t *row = in->data + y * in->stride;
		int x = 0;

		for (; x + MATRIX_SIDE <= in->width; x += MATRIX_SIDE)
			color_dots(quantizer, out + 2 * x, row + COLOR_DOT_SIZE * x, in->red,
				   MATRIX_SIDE, thresholds);
		color_dots(quantizer, out + 2 * x, row + COLOR_DOT_SIZE * x, in->red, in->width - x,
			   thresholds);
	}
}

void quantizer_draw(struct quantizer *quantizer, struct frame *frame, const uint8_t *shades,
		    ptrdiff_t stride, int red)
{
	struct rect area = quantizer->area;

	if (!quantizer->color) {
		draw_plane(quantizer, 0, shades, stride);
	} else if (quantizer->dither == DITHER_NONE || quantizer->dither == DITHER_ORDERED) {
		draw_color(quantizer, frame,
			   &(struct rgb_rows){ shades, stride, area.width, area.height, red });
		return;
	} else {
		draw_plane(quantizer, 0, shades + red, stride);
		draw_plane(quantizer, 1, shades + 1, stride);
		draw_plane(quantizer, 2, shades + 2 - red, stride);
	}
	pack_codes(quantizer->kernels, frame, area, quantizer->codes);
}
