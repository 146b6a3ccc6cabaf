// SPDX-License-Identifier: MIT
/* The kernels in plain C: the reference, which also takes what vector loops leave over. */
#include "kernels.h"

static inline void sum_byte(uint32_t *sums, const uint8_t *bytes, ptrdiff_t stride, int rows,
			    int count, const struct curve *curve, unsigned weight)
{
	for (int x = 0; x < count; x++, bytes += 4) {
		unsigned light = 0;

#pragma GCC unroll 4
		for (int y = 0; y < rows; y++)
			light += curve->light[bytes[y * stride]];
		sums[x] += light * weight;
	}
}

void sum_light_c(uint32_t *sums, const uint8_t *pixels, ptrdiff_t stride, int rows, int count,
		 const struct curve *curve, const uint8_t weights[4])
{
	for (int i = 0; i < 4; i++) {
		if (weights[i] && rows == CURVE_ROWS)
			sum_byte(sums, pixels + i, stride, CURVE_ROWS, count, curve, weights[i]);
		else if (weights[i])
			sum_byte(sums, pixels + i, stride, rows, count, curve, weights[i]);
	}
}

void expand565_c(uint8_t *out, const uint8_t *pixels, int count)
{
	for (int x = 0; x < count; x++, out += 4, pixels += 2) {
		unsigned pixel = pixels[0] | pixels[1] << 8;

		out[0] = (pixel & 31) * 33 >> 2;
		out[1] = (pixel >> 5 & 63) * 65 >> 4;
		out[2] = (pixel >> 11) * 33 >> 2;
		out[3] = 0;
	}
}

static void swap_bytes_c(uint8_t *out, const uint8_t *pixels, int count)
{
	for (int x = 0; x < count; x++) {
		out[2 * x] = pixels[2 * x + 1];
		out[2 * x + 1] = pixels[2 * x];
	}
}

static ALWAYS_INLINE void average_bytes(int16_t *means, struct slab slab, int rows, int count,
					const struct curve *curve, int first)
{
	for (int i = 4 * first; i < 4 * count; i++) {
		int light = 0;

#pragma GCC unroll 4
		for (int y = 0; y < rows; y++)
			light += curve->light[slab.pixels[y * slab.stride + i]];
		means[i] = (slab.is_first ? 0 : means[i]) +
			   (((light << SLAB_SHIFT(rows)) * slab.weight + 0x4000) >> 15);
	}
}

void average_rows_rest(int16_t *means, const struct slab *slab, int count,
		       const struct curve *curve, int first)
{
	if (slab->rows == CURVE_ROWS)
		average_bytes(means, *slab, CURVE_ROWS, count, curve, first);
	else
		average_bytes(means, *slab, slab->rows, count, curve, first);
}

void average_rows_c(int16_t *means, const struct slab *slab, int count, const struct curve *curve)
{
	average_rows_rest(means, slab, count, curve, 0);
}

void average_columns_rest(uint16_t *out, const int16_t *means, int count, const struct taps *taps,
			  int first)
{
	for (int i = 4 * first; i < 4 * count; i++) {
		const int16_t *mean = means + 4 * taps->starts[i / 4] + i % 4;
		const int16_t *weights = taps->weights + i / 4 * 2;
		int sum = BIT(TAP_SHIFT - 1);

		for (int pair = 0; pair < taps->pairs; pair++, mean += 8, weights += taps->stride)
			sum += mean[0] * weights[0] + mean[4] * weights[1];
		out[i] = sum >> TAP_SHIFT;
	}
}

static void average_columns_c(uint16_t *out, const int16_t *means, int count,
			      const struct taps *taps)
{
	average_columns_rest(out, means, count, taps, 0);
}

void shade_dots_c(uint8_t *out, ptrdiff_t stride, const uint16_t *steps, int count,
		  const struct inverse *inverse)
{
	const uint8_t *order = inverse->order;
	const uint16_t *red = steps + order[0], *green = steps + order[1], *blue = steps + order[2];

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < 4 * count; i += 4, out += stride)
		put_shades(out, inverse, red[i], green[i], blue[i]);
}

static inline unsigned square_step(const uint8_t *bytes, ptrdiff_t stride,
				   const struct curve *curve)
{
	unsigned light = SQUARE_ROUNDING;

#pragma GCC unroll 4
	for (int y = 0; y < CURVE_ROWS; y++, bytes += stride)
#pragma GCC unroll 4
		for (int at = 0; at < SQUARE_BYTES; at += 4)
			light += curve->light[bytes[at]];
	return light >> SQUARE_SHIFT;
}

void shade_squares_c(uint8_t *out, ptrdiff_t stride, const struct slab *slab, int count,
		     const struct curve *curve, const struct inverse *inverse)
{
	for (ptrdiff_t x = 0; x < count; x++) {
		const uint8_t *square = slab->pixels + SQUARE_BYTES * x;
		unsigned steps[3];

		for (int i = 0; i < 3; i++)
			steps[i] = square_step(square + inverse->order[i], slab->stride, curve);
		put_shades(out + x * stride, inverse, steps[0], steps[1], steps[2]);
	}
}

static void running_sum_c(uint32_t *values, int count, uint32_t before)
{
	for (int i = 0; i < count; i++)
		values[i] = before += values[i];
}

static void diffuse_c(uint16_t *band, int width, int16_t *carry)
{
	for (int y = 0; y < BAND_ROWS; y++, band += BAND_STRIDE(width)) {
		int left = 0, far_left = 0;

		/* The step into the margin completes the last dot's carry. */
		for (int x = 0; x <= width; x++) {
			int position = band[x], error = 0;

			if (position & FRACTION_MASK) {
				position += ((7 * 16 * left + carry[x] + 128) >> 8) + FRACTION_HALF;
				error = (position & FRACTION_MASK) - FRACTION_HALF;
				band[x] = position & ~FRACTION_MASK;
			}
			carry[x - 1] = (3 * error + 5 * left + far_left) * 16;
			far_left = left;
			left = error;
		}
	}
}

static void threshold_c(uint8_t *codes, const uint16_t *positions, int count,
			const uint16_t thresholds[MATRIX_SIDE])
{
	for (size_t x = 0; x < (size_t)count; x++)
		codes[x] = (positions[x] + thresholds[x % MATRIX_SIDE]) >> FRACTION_BITS;
}

static void pack_pairs_c(uint8_t *bytes, const uint8_t *codes, int count, int first_shift,
			 int second_shift)
{
	for (int i = 0; i < count; i++)
		bytes[i] = codes[2 * i] << first_shift | codes[2 * i + 1] << second_shift;
}

static void pack_page_c(uint8_t *bytes, const uint8_t *codes, ptrdiff_t stride, int count, int bits)
{
	int rows = 8 / bits;

	for (int x = 0; x < count; x++) {
		unsigned byte = 0;

		for (int y = 0; y < rows; y++)
			byte = byte << bits | codes[y * stride + x];
		bytes[x] = byte;
	}
}

static unsigned clamp(unsigned threshold, unsigned margin)
{
	return CLAMP(threshold, margin, 254 - margin);
}

/* The dots of a row that share a threshold. */
static void rgb565_phase(uint8_t *dots, const uint8_t *pixels, int count, const struct rgb_rows *in,
			 unsigned threshold)
{
	unsigned five = clamp(threshold, in->margins[0]), six = clamp(threshold, in->margins[1]);
	int red = in->red;

	for (int x = 0; x < count; x += MATRIX_SIDE) {
		const uint8_t *pixel = pixels + 4 * x;

		put_rgb565(dots + 2 * x, (pixel[red] * 31 + five) / 255,
			   (pixel[1] * 63 + six) / 255, (pixel[2 - red] * 31 + five) / 255);
	}
}

void rgb565_rest(uint8_t *out, ptrdiff_t stride, const struct rgb_rows *in,
		 const uint16_t matrix[MATRIX_SIDE][MATRIX_SIDE], int first)
{
	for (int x = first; x < MIN(first + MATRIX_SIDE, in->width); x++)
		for (int y = 0; y < in->height; y++)
			rgb565_phase(out + y * stride + 2 * x, in->data + y * in->stride + 4 * x,
				     in->width - x, in, matrix[y % MATRIX_SIDE][x - first]);
}

static void rgb565_c(uint8_t *out, ptrdiff_t stride, const struct rgb_rows *in,
		     const uint16_t matrix[MATRIX_SIDE][MATRIX_SIDE])
{
	rgb565_rest(out, stride, in, matrix, 0);
}

void rgb565_ramps_c(uint8_t *out, const uint8_t *pixels, int count, int red,
		    const struct ramp ramps[2], const uint16_t thresholds[MATRIX_SIDE])
{
	const uint16_t *five = ramps[0].positions, *six = ramps[1].positions;

	for (int x = 0; x < count; x++, pixels += 4, out += 2) {
		unsigned threshold = thresholds[x % MATRIX_SIDE];

		put_rgb565(out, (five[pixels[red]] + threshold) >> FRACTION_BITS,
			   (six[pixels[1]] + threshold) >> FRACTION_BITS,
			   (five[pixels[2 - red]] + threshold) >> FRACTION_BITS);
	}
}

const struct kernels kernels_c = {
	.name = "c",
	.sum_light = sum_light_c,
	.expand565 = expand565_c,
	.swap_bytes = swap_bytes_c,
	.average_rows = average_rows_c,
	.average_columns = average_columns_c,
	.shade_dots = shade_dots_c,
	.shade_squares = shade_squares_c,
	.running_sum = running_sum_c,
	.diffuse = diffuse_c,
	.threshold = threshold_c,
	.pack_pairs = pack_pairs_c,
	.pack_page = pack_page_c,
	.rgb565 = rgb565_c,
	.rgb565_ramps = rgb565_ramps_c,
};
