/* SPDX-License-Identifier: MIT */
/* The AVX2 kernels that the AVX-512 set uses as they are, and what else the two share. */
#ifndef IMAGE_KERNELS_AVX2_H
#define IMAGE_KERNELS_AVX2_H

#include "kernels.h"

/*
 * Now and then, touches a row that will soon be fetched. Otherwise fetching stalls
 * at each new page while the page table is read, which is slow in a virtual machine.
 */
static inline void prefetch_page(const uint8_t *pixels, ptrdiff_t stride, int rows)
{
	enum { SPACING = 512 };
	uintptr_t address = (uintptr_t)pixels;

	if (address % SPACING < CACHE_LINE)
		prefetch_row(pixels, stride, 3 * rows + (int)(address / SPACING % CURVE_ROWS));
}

void expand565_avx2(uint8_t *out, const uint8_t *pixels, int count);
void swap_bytes_avx2(uint8_t *out, const uint8_t *pixels, int count);
void average_columns_avx2(uint16_t *out, const int16_t *means, int count, const struct taps *taps);
void shade_squares_avx2(uint8_t *out, ptrdiff_t stride, const struct slab *slab, int count,
			const struct curve *curve, const struct inverse *inverse);
void diffuse_avx2(uint16_t *band, int width, int16_t *carry);
void threshold_avx2(uint8_t *codes, const uint16_t *positions, int count,
		    const uint16_t thresholds[MATRIX_SIDE]);
void pack_pairs_avx2(uint8_t *bytes, const uint8_t *codes, int count, int first_shift,
		     int second_shift);
void pack_page_avx2(uint8_t *bytes, const uint8_t *codes, ptrdiff_t stride, int count, int bits);
void rgb565_ramps_avx2(uint8_t *out, const uint8_t *pixels, int count, int red,
		       const struct ramp ramps[2], const uint16_t thresholds[MATRIX_SIDE]);

#endif
