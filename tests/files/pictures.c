// SPDX-License-Identifier: MIT
/* Decodes and draws files for the tests. */
#include "pictures.h"

#include "src/image/files/picture.h"

const struct picture_options as_stored = { .fit = FIT_NONE,
					   .dither = DITHER_NONE,
					   .tone = TONE_RAW };

const struct pixel_format *gray_format(unsigned levels)
{
	static struct pixel_format formats[257];
	struct pixel_format *format = &formats[levels];

	*format = (struct pixel_format){ .layout = LAYOUT_ROWS, .bits = 8, .levels = levels };
	for (unsigned code = 0; code < levels; code++)
		format->light[0][code] = format->light[1][code] = code * LIGHT_FULL / (levels - 1);
	return format;
}

static void widen(const struct source_format *format, const uint8_t *bytes, rgba pixel)
{
	const struct channel channels[] = { format->red, format->green, format->blue,
					    format->alpha };
	unsigned size = format->bits / 8;
	uint64_t value = 0;

	for (unsigned i = 0; i < size; i++)
		value = value << 8 | bytes[format->big_endian ? i : size - 1 - i];
	for (size_t i = 0; i < ARRAY_SIZE(channels); i++) {
		uint64_t top = BIT(channels[i].length) - 1;

		if (format->indexed)
			pixel[i] = format->palette[value][i] * 257;
		else
			pixel[i] = top ? (value >> channels[i].offset & top) * SAMPLE_FULL / top :
					 SAMPLE_FULL;
	}
}

rgba *picture_pixels(struct picture *picture)
{
	rgba *pixels;

	assert_ok(picture->decoder->start(picture, 1, &test_error));
	pixels = allocate(picture->width * picture->height, sizeof(*pixels), &test_error);
	assert_made(pixels);
	for (int y = 0; y < picture->height; y++) {
		const uint8_t *row = picture->decoder->read_row(picture, y, &test_error);

		assert_made(row);
		for (int x = 0; x < picture->width; x++)
			widen(&picture->format, row + x * picture->format.bits / 8,
			      pixels[y * picture->width + x]);
	}
	return pixels;
}

rgba *decode_pixels(const char *path, int width, int height)
{
	struct picture *picture = picture_open(path, &test_error);
	rgba *pixels;

	assert_made(picture);
	pixels = picture_pixels(picture);
	require(picture->width == width && picture->height == height);
	picture_close(picture);
	return pixels;
}

int draw_file(const char *path, struct frame *frame, const struct picture_options *options)
{
	struct viewport viewport = { .glass = { 0, 0, frame->width, frame->height } };
	struct picture *picture = picture_open(path, &test_error);
	int result = picture ? picture_draw(picture, frame, &viewport, options, &test_error) : -1;

	picture_close(picture);
	return result;
}

void assert_refused(const char *path, const char *reason)
{
	uint8_t before[8 * 8];
	struct frame frame;

	assert_ok(frame_alloc(&frame, gray_format(256), 8, 8, &test_error));
	random_fill(before, sizeof(before));
	memcpy(frame.data, before, sizeof(before));
	assert_fails(draw_file(path, &frame, &as_stored), ERROR_INPUT, reason);
	assert_contains(test_error.text, path);
	assert_memory_equal(frame.data, before, sizeof(before));
	frame_free(&frame);
}

void assert_truncations_refused(const char *path, size_t least, size_t spare)
{
	size_t size;
	char *whole = file_read(path, 1 << 20, &size, &test_error);

	assert_made(whole);
	require(size > least + spare);
	for (size_t kept = least; kept < size - spare; kept++)
		assert_refused(scratch_file("cut", whole, kept), "truncated");
	free(whole);
}

void make_exif(uint8_t bytes[EXIF_BYTES], int orientation, bool big_endian)
{
	/* clang-format off */
	const struct { uint32_t value, size; } fields[] = {
		{ big_endian ? 0x4d4d : 0x4949, 2 }, { 42, 2 }, { 8, 4 },
		{ 2, 2 },
		{ 0x0100, 2 }, { 4, 2 }, { 1, 4 }, { 5, 4 },
		{ 0x0112, 2 }, { 3, 2 }, { 1, 4 }, { orientation, 2 }, { 0, 2 },
		{ 0, 4 },
	};
	/* clang-format on */

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		for (uint32_t at = 0; at < fields[i].size; at++)
			*bytes++ =
				fields[i].value >> 8 * (big_endian ? fields[i].size - 1 - at : at);
	}
}
