// SPDX-License-Identifier: MIT
/* The kernels for AVX2. Its shuffles keep to each half of a register, hence the permutes. */
#include <immintrin.h>

#include "kernels.h"

#define HALF_LANES 8
#define SWAP_MIDDLE_QUARTERS 0xd8

static __m256i load(const void *from)
{
	return _mm256_loadu_si256(from);
}

static __m256i load_twice(const void *from)
{
	return _mm256_broadcastsi128_si256(_mm_loadu_si128(from));
}

static void store(void *to, __m256i value)
{
	_mm256_storeu_si256(to, value);
}

static __m256i times(__m256i words, short factor)
{
	return _mm256_mullo_epi16(words, _mm256_set1_epi16(factor));
}

static __m256i bytes_from_words(__m256i first, __m256i second)
{
	return _mm256_permute4x64_epi64(_mm256_packus_epi16(first, second), SWAP_MIDDLE_QUARTERS);
}

/* The light of each pair of neighbouring bytes. */
static __m256i pair_light(__m256i bytes, __m256i slopes, __m256i origins)
{
	__m256i segment = _mm256_srli_epi16(bytes, 4) & _mm256_set1_epi8(CURVE_SEGMENTS - 1);

	return _mm256_maddubs_epi16(_mm256_sub_epi8(bytes, _mm256_shuffle_epi8(origins, segment)),
				    _mm256_shuffle_epi8(slopes, segment));
}

static void sum_light_avx2(uint32_t *sums, const uint8_t *pixels, ptrdiff_t stride, int rows,
			   int count, const struct curve *curve, const uint8_t weights[4])
{
	__m256i slopes = load_twice(curve->slope), origins = load_twice(curve->origin);
	__m256i factors = _mm256_cvtepu8_epi16(_mm_broadcastd_epi32(_mm_loadu_si32(weights)));
	int x = 0;

	for (; x + 8 <= count; x += 8) {
		__m256i low = _mm256_setzero_si256(), high = low;

#pragma GCC unroll 2
		for (int y = 0; y < CURVE_ROWS; y += 2) {
			__m256i a, b;

			if (y >= rows)
				break;
			a = load(pixels + y * stride + 4 * x);
			b = y + 1 < rows ? load(pixels + (y + 1) * stride + 4 * x) :
					   _mm256_setzero_si256();
			low = _mm256_add_epi16(
				low, pair_light(_mm256_unpacklo_epi8(a, b), slopes, origins));
			high = _mm256_add_epi16(
				high, pair_light(_mm256_unpackhi_epi8(a, b), slopes, origins));
		}
		low = _mm256_hadd_epi32(_mm256_madd_epi16(low, factors),
					_mm256_madd_epi16(high, factors));
		store(sums + x, _mm256_add_epi32(load(sums + x), low));
	}
	sum_light_c(sums + x, pixels + 4 * x, stride, rows, count - x, curve, weights);
}

static void running_sum_avx2(uint32_t *values, int count, uint32_t before)
{
	__m256i total = _mm256_set1_epi32(before);
	int i = 0;

	for (; i + 8 <= count; i += 8) {
		__m256i sums = load(values + i), halves;

		sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 4));
		sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 8));
		halves = _mm256_shuffle_epi32(sums, 0xff);
		sums = _mm256_add_epi32(sums, _mm256_permute2x128_si256(halves, halves, 0x08));
		store(values + i, _mm256_add_epi32(sums, total));
		total = _mm256_add_epi32(total,
					 _mm256_permutevar8x32_epi32(sums, _mm256_set1_epi32(7)));
	}
	kernels_c.running_sum(values + i, count - i, _mm256_cvtsi256_si32(total));
}

/* Three perfect shuffles transpose the 8 by 8 words in each half. */
static inline void transpose(__m256i rows[HALF_LANES])
{
#pragma GCC unroll 3
	for (int round = 0; round < 3; round++) {
		__m256i old[HALF_LANES];

#pragma GCC unroll 8
		for (int i = 0; i < HALF_LANES; i++)
			old[i] = rows[i];
#pragma GCC unroll 4
		for (int i = 0; i < HALF_LANES / 2; i++) {
			rows[2 * i] = _mm256_unpacklo_epi16(old[i], old[i + HALF_LANES / 2]);
			rows[2 * i + 1] = _mm256_unpackhi_epi16(old[i], old[i + HALF_LANES / 2]);
		}
	}
}

/* Each lane is a row. `errors` are those of the last four steps, newest first. */
static inline __m256i diffuse_step(__m256i positions, __m256i errors[4], int16_t *carry)
{
	__m256i mask = _mm256_set1_epi16(FRACTION_MASK), half = _mm256_set1_epi16(FRACTION_HALF);
	__m256i whole = _mm256_cmpeq_epi16(positions & mask, _mm256_setzero_si256());
	__m256i down = _mm256_add_epi16(_mm256_add_epi16(times(errors[1], 3), times(errors[2], 5)),
					errors[3]);
	__m256i above = _mm256_alignr_epi8(
		down, _mm256_permute2x128_si256(_mm256_set1_epi16(*carry), down, 0x20), 14);
	__m256i sum = _mm256_add_epi16(times(errors[0], 7),
				       _mm256_add_epi16(above, _mm256_set1_epi16(8)));

	carry[-BAND_ROWS * BAND_SKEW] = _mm256_extract_epi16(down, BAND_ROWS - 1);
	positions = _mm256_add_epi16(_mm256_add_epi16(positions, half), _mm256_srai_epi16(sum, 4));
	errors[3] = errors[2];
	errors[2] = errors[1];
	errors[1] = errors[0];
	errors[0] = _mm256_andnot_si256(whole, _mm256_sub_epi16(positions & mask, half));
	return _mm256_andnot_si256(mask, positions);
}

static void diffuse_avx2(uint16_t *band, int width, int16_t *carry)
{
	ptrdiff_t skewed = BAND_STRIDE(width) - BAND_SKEW;
	uint16_t *lower = band + HALF_LANES * skewed;
	__m256i errors[4] = { 0 }, block[HALF_LANES];

	for (int x = 0; x < width + BAND_ROWS * BAND_SKEW; x += HALF_LANES) {
#pragma GCC unroll 8
		for (int i = 0; i < HALF_LANES; i++)
			block[i] = _mm256_loadu2_m128i((void *)(lower + i * skewed + x),
						       (void *)(band + i * skewed + x));
		transpose(block);
#pragma GCC unroll 8
		for (int i = 0; i < HALF_LANES; i++)
			block[i] = diffuse_step(block[i], errors, carry + x + i);
		transpose(block);
#pragma GCC unroll 8
		for (int i = 0; i < HALF_LANES; i++)
			_mm256_storeu2_m128i((void *)(lower + i * skewed + x),
					     (void *)(band + i * skewed + x), block[i]);
	}
}

static void threshold_avx2(uint8_t *codes, const uint16_t *positions, int count,
			   const uint16_t thresholds[MATRIX_SIDE])
{
	__m256i row = load(thresholds);
	int x = 0;

	for (; x + 32 <= count; x += 32) {
		__m256i a = _mm256_add_epi16(load(positions + x), row);
		__m256i b = _mm256_add_epi16(load(positions + x + 16), row);

		store(codes + x, bytes_from_words(_mm256_srli_epi16(a, FRACTION_BITS),
						  _mm256_srli_epi16(b, FRACTION_BITS)));
	}
	kernels_c.threshold(codes + x, positions + x, count - x, thresholds);
}

static void pack_pairs_avx2(uint8_t *bytes, const uint8_t *codes, int count, int first_shift,
			    int second_shift)
{
	__m256i factors = _mm256_set1_epi16(1 << first_shift | 0x100 << second_shift);
	int i = 0;

	for (; i + 32 <= count; i += 32)
		store(bytes + i,
		      bytes_from_words(_mm256_maddubs_epi16(load(codes + 2 * i), factors),
				       _mm256_maddubs_epi16(load(codes + 2 * i + 32), factors)));
	kernels_c.pack_pairs(bytes + i, codes + 2 * i, count - i, first_shift, second_shift);
}

static void pack_page_avx2(uint8_t *bytes, const uint8_t *codes, ptrdiff_t stride, int count,
			   int bits)
{
	int x = 0, rows = 8 / bits;

	for (; x + 32 <= count; x += 32) {
		__m256i page = load(codes + x);

		for (int y = 1; y < rows; y++)
			page = _mm256_slli_epi16(page, bits) | load(codes + y * stride + x);
		store(bytes + x, page);
	}
	kernels_c.pack_page(bytes + x, codes + x, stride, count - x, bits);
}

static __m256i clamp(__m256i thresholds, short top)
{
	return _mm256_min_epi16(_mm256_max_epi16(thresholds, _mm256_set1_epi16(top / 2)),
				_mm256_set1_epi16(254 - top / 2));
}

static void rgb565_avx2(uint8_t *out, ptrdiff_t stride, const struct rgb_rows *in,
			const uint16_t matrix[MATRIX_SIDE][MATRIX_SIDE])
{
	/* By the byte of red: four pixels become four words of blue and green, then four of red. */
	static const int8_t splits[3][16] = {
		[0] = { 2, 1, 6, 5, 10, 9, 14, 13, 0, -1, 4, -1, 8, -1, 12, -1 },
		[2] = { 0, 1, 4, 5, 8, 9, 12, 13, 2, -1, 6, -1, 10, -1, 14, -1 },
	};
	static const int8_t swaps[16] = { 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14 };
	__m256i split = load_twice(splits[in->red]), swap = load_twice(swaps);
	__m256i reds[MATRIX_SIDE], greens[MATRIX_SIDE], blues[MATRIX_SIDE];
	struct rgb_rows rows = *in;
	int width = rows.width & -MATRIX_SIDE;

	for (int y = 0; y < MATRIX_SIDE; y++) {
		__m256i row = _mm256_permute4x64_epi64(load(matrix[y]), SWAP_MIDDLE_QUARTERS);
		__m256i five = clamp(row, 31), one = _mm256_set1_epi16(1);

		reds[y] = _mm256_add_epi16(_mm256_slli_epi16(five, 3) | _mm256_srli_epi16(five, 5),
					   one);
		greens[y] = _mm256_add_epi16(clamp(row, 63), one);
		blues[y] = _mm256_add_epi16(five, one);
	}
	for (unsigned y = 0; y < (unsigned)rows.height; y++) {
		const uint8_t *pixels = rows.data + (ptrdiff_t)y * rows.stride;
		uint8_t *dots = out + (ptrdiff_t)y * stride;
		__m256i red = reds[y % MATRIX_SIDE], green = greens[y % MATRIX_SIDE],
			blue = blues[y % MATRIX_SIDE];

		for (ptrdiff_t x = 0; x < width; x += MATRIX_SIDE) {
			__m256i first = _mm256_shuffle_epi8(load(pixels + 4 * x), split);
			__m256i second = _mm256_shuffle_epi8(load(pixels + 4 * x + 32), split);
			__m256i bg = _mm256_unpacklo_epi64(first, second);
			__m256i r = _mm256_add_epi16(
				times(_mm256_unpackhi_epi64(first, second), FACTOR_5_BITS), red);
			__m256i g = _mm256_add_epi16(
				_mm256_maddubs_epi16(bg, _mm256_set1_epi16(63 << 8)), green);
			__m256i b = _mm256_add_epi16(
				_mm256_maddubs_epi16(bg, _mm256_set1_epi16(31)), blue);

			/* Green and blue are parted by the multiply, so they divide: n / 255 is (n
			 * + 1) * 257 >> 16. */
			r &= _mm256_set1_epi16((short)0xf800);
			g = _mm256_mulhi_epu16(g, _mm256_set1_epi16(257 << 5)) &
			    _mm256_set1_epi16(0x07e0);
			b = _mm256_mulhi_epu16(b, _mm256_set1_epi16(257));
			store(dots + 2 * x,
			      _mm256_permute4x64_epi64(_mm256_shuffle_epi8(r | g | b, swap),
						       SWAP_MIDDLE_QUARTERS));
		}
	}
	rgb565_rest(out, stride, in, matrix, width);
}

const struct kernels kernels_avx2 = {
	.name = "avx2",
	.sum_light = sum_light_avx2,
	.running_sum = running_sum_avx2,
	.diffuse = diffuse_avx2,
	.threshold = threshold_avx2,
	.pack_pairs = pack_pairs_avx2,
	.pack_page = pack_page_avx2,
	.rgb565 = rgb565_avx2,
};
