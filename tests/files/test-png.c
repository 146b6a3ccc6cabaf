// SPDX-License-Identifier: MIT
/* PNG files of every kind, good and bad, and orientation. */
#include "pictures.h"

#include <png.h>

#include "src/image/files/picture.h"

#define MAX_SIDE 19

struct sample_png {
	int width, height, type, depth;
	bool interlaced, transparent, srgb;
	double gamma;
	const char *chunk; /* one more, before the pixels */
	const uint8_t *chunk_data;
	size_t chunk_size;
	bool header_only;
	/* Samples as stored; for a palette, the index. */
	uint16_t samples[MAX_SIDE][MAX_SIDE][4];
	png_color palette[256];
	uint8_t alphas[256];
};

static int channel_count(int type)
{
	if (type == PNG_COLOR_TYPE_PALETTE)
		return 1;
	return (type & PNG_COLOR_MASK_COLOR ? 3 : 1) + (type & PNG_COLOR_MASK_ALPHA ? 1 : 0);
}

static void randomize(struct sample_png *spec)
{
	uint16_t *samples = spec->samples[0][0];

	for (size_t i = 0; i < sizeof(spec->samples) / sizeof(*samples); i++)
		samples[i] = random_below(BIT(spec->depth));
	random_fill(spec->palette, sizeof(spec->palette));
	random_fill(spec->alphas, sizeof(spec->alphas));
}

/* The first pixel's colour is the transparent one; half of a palette has alpha. */
static void write_header(png_structp png, png_infop info, const struct sample_png *spec)
{
	const uint16_t *first = spec->samples[0][0];
	png_color_16 key = { 0, first[0], first[1], first[2], first[0] };

	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_IHDR(png, info, spec->width, spec->height, spec->depth, spec->type,
		     spec->interlaced, 0, 0);
	if (spec->type == PNG_COLOR_TYPE_PALETTE)
		png_set_PLTE(png, info, spec->palette, BIT(spec->depth));
	if (spec->transparent && spec->type == PNG_COLOR_TYPE_PALETTE)
		png_set_tRNS(png, info, spec->alphas, BIT(spec->depth) / 2, NULL);
	else if (spec->transparent)
		png_set_tRNS(png, info, NULL, 1, &key);
	if (spec->gamma)
		png_set_gAMA(png, info, spec->gamma);
	if (spec->srgb)
		png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
	png_write_info(png, info);
	if (spec->chunk)
		png_write_chunk(png, (png_const_bytep)spec->chunk, spec->chunk_data,
				spec->chunk_size);
}

static void write_rows(png_structp png, const struct sample_png *spec)
{
	int passes = png_set_interlace_handling(png), channels = channel_count(spec->type);

	png_set_packing(png);
	for (int i = 0; i < passes * spec->height; i++) {
		uint8_t row[MAX_SIDE * 8], *to = row;

		for (int at = 0; at < spec->width * channels; at++) {
			uint16_t value =
				spec->samples[i % spec->height][at / channels][at % channels];

			if (spec->depth == 16)
				*to++ = value >> 8;
			*to++ = value;
		}
		png_write_row(png, row);
	}
	png_write_end(png, NULL);
}

static const char *write_png(const struct sample_png *spec)
{
	const char *path = scratch_path("sample.png");
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	png_infop info = png_create_info_struct(png);
	FILE *file = fopen(path, "wb");

	require(file);
	png_init_io(png, file);
	write_header(png, info, spec);
	if (spec->header_only)
		png_write_chunk(png, (png_const_bytep) "IDAT", NULL, 0);
	else
		write_rows(png, spec);
	png_destroy_write_struct(&png, &info);
	require(fclose(file) == 0);
	return path;
}

static void expected_pixel(const struct sample_png *spec, const uint16_t *stored, rgba pixel)
{
	int channels = channel_count(spec->type), scale = SAMPLE_FULL / (BIT(spec->depth) - 1);
	bool keyed = spec->transparent && memcmp(stored, spec->samples[0][0], channels * 2) == 0;

	if (spec->type == PNG_COLOR_TYPE_PALETTE) {
		png_color color = spec->palette[*stored];
		bool listed = spec->transparent && *stored < BIT(spec->depth) / 2;

		pixel[0] = color.red * 257;
		pixel[1] = color.green * 257;
		pixel[2] = color.blue * 257;
		pixel[3] = listed ? spec->alphas[*stored] * 257 : SAMPLE_FULL;
		return;
	}
	for (int i = 0; i < 3; i++)
		pixel[i] = stored[channels >= 3 ? i : 0] * scale;
	pixel[3] = channels % 2 == 0 ? stored[channels - 1] * scale : keyed ? 0 : SAMPLE_FULL;
}

static void check_pixels(struct sample_png *spec)
{
	rgba *pixels, expected;

	randomize(spec);
	pixels = decode_pixels(write_png(spec), spec->width, spec->height);
	for (int i = 0; i < spec->width * spec->height; i++) {
		expected_pixel(spec, spec->samples[i / spec->width][i % spec->width], expected);
		assert_memory_equal(pixels[i], expected, sizeof(expected));
	}
	free(pixels);
}

static void every_kind_decodes_exactly(void **state UNUSED)
{
	static const int kinds[][2] = { { 0, 1 }, { 0, 2 },  { 0, 4 },	{ 0, 8 }, { 0, 16 },
					{ 2, 8 }, { 2, 16 }, { 3, 1 },	{ 3, 2 }, { 3, 4 },
					{ 3, 8 }, { 4, 8 },  { 4, 16 }, { 6, 8 }, { 6, 16 } };
	static const int sizes[][2] = { { 1, 1 }, { 1, 9 }, { 9, 1 }, { 3, 2 }, { 19, 18 } };

	for (size_t kind = 0; kind < ARRAY_SIZE(kinds); kind++) {
		for (size_t i = 0; i < 4 * ARRAY_SIZE(sizes); i++) {
			struct sample_png spec = { sizes[i / 4][0], sizes[i / 4][1], kinds[kind][0],
						   kinds[kind][1], .interlaced = i & 1 };

			spec.transparent = (i & 2) && !(spec.type & PNG_COLOR_MASK_ALPHA);
			check_pixels(&spec);
		}
	}
}

static void gamma_near_srgb_is_srgb(void **state UNUSED)
{
	static const struct {
		double declared, power;
		bool srgb;
	} cases[] = {
		{ 0, 0 }, { 0.45455, 0 }, { 0.45, 0 }, { 0, 0, true }, { 1, 1 }, { 0.4, 2.5 }
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sample_png spec = { 1,
					   1,
					   PNG_COLOR_TYPE_GRAY,
					   8,
					   .gamma = cases[i].declared,
					   .srgb = cases[i].srgb };
		struct picture *picture = picture_open(write_png(&spec), &test_error);

		assert_made(picture);
		assert_float_equal(picture->format.gamma, cases[i].power, 1e-6);
		picture_close(picture);
	}
}

/* EXIF 2.3, tag 274: the sides of the view on which the stored first row and column lie. */
static void make_upright(const struct sample_png *stored, int orientation, struct sample_png *seen)
{
	static const char *const sides[] = { "", "TL", "TR", "BR", "BL", "LT", "RT", "RB", "LB" };
	bool sideways = strchr("LR", sides[orientation][0]);

	*seen = (struct sample_png){ sideways ? stored->height : stored->width,
				     sideways ? stored->width : stored->height, 0, 8 };
	for (int y = 0; y < stored->height; y++) {
		for (int x = 0; x < stored->width; x++) {
			int across = sideways ? y : x, down = sideways ? x : y;

			if (strchr(sides[orientation], 'R'))
				across = seen->width - 1 - across;
			if (strchr(sides[orientation], 'B'))
				down = seen->height - 1 - down;
			seen->samples[down][across][0] = stored->samples[y][x][0];
		}
	}
}

static void draw_sample(const struct sample_png *spec, const struct sample_png *seen,
			const struct viewport *viewport, const struct picture_options *options,
			struct frame *frame)
{
	struct picture *picture = picture_open(write_png(spec), &test_error);
	int width, height;

	assert_made(picture);
	picture_size(picture, &width, &height);
	require(width == seen->width && height == seen->height);
	assert_ok(frame_alloc(frame, gray_format(256), 16, 14, &test_error));
	assert_ok(picture_draw(picture, frame, viewport, options, &test_error));
	assert_fails(picture_draw(picture, frame, viewport, options, &test_error), ERROR_INPUT,
		     "only once");
	picture_close(picture);
}

static void an_oriented_file_draws_as_its_upright_twin(void **state UNUSED)
{
	for (int i = 0; i < 8 * 16 * FIT_COUNT; i++) {
		struct viewport viewport = { { 2, 1, 12, 10 }, i / 8 % 4 * 90, i & 32, i & 64 };
		struct picture_options options = as_stored;
		uint8_t exif[EXIF_BYTES];
		struct sample_png seen, stored = {
			3 + random_below(16), 3 + random_below(16), 0, 8, .chunk = "eXIf", exif,
			sizeof(exif)
		};
		struct frame got, expected;

		options.fit = i / 128;
		options.placed = true;
		options.x = (int)random_below(8) - 2;
		options.y = (int)random_below(8) - 2;
		randomize(&stored);
		make_exif(exif, i % 8 + 1, random_below(2));
		make_upright(&stored, i % 8 + 1, &seen);
		draw_sample(&stored, &seen, &viewport, &options, &got);
		draw_sample(&seen, &seen, &viewport, &options, &expected);
		/* Scaling rounds in a different order once the axes are exchanged. */
		for (size_t at = 0; at < frame_size(&got); at++)
			require(abs(got.data[at] - expected.data[at]) <= (options.fit != FIT_NONE));
		frame_free(&got);
		frame_free(&expected);
	}
}

static void damage_is_refused(void **state UNUSED)
{
	struct sample_png spec = { 6, 6, PNG_COLOR_TYPE_RGB, 8 };
	size_t size;
	char *bytes;

	randomize(&spec);
	assert_truncations_refused(write_png(&spec), 4, 0);
	spec.interlaced = true;
	assert_truncations_refused(write_png(&spec), 4, 0);
	bytes = file_read(write_png(&spec), 4096, &size, &test_error);
	assert_made(bytes);
	/* Up to the end chunk, which is 12 bytes. */
	for (size_t at = 4; at < size - 12; at++) {
		bytes[at] ^= 0x10;
		assert_refused(scratch_file("flipped", bytes, size), "copy or export");
		bytes[at] ^= 0x10;
	}
	free(bytes);
	spec.chunk = "NeWs";
	assert_refused(write_png(&spec), "critical chunk");
}

static void other_chunks_are_passed_over(void **state UNUSED)
{
	static const char *const names[] = { "zTXt", "iTXt", "iCCP", "eXIf", "bKGD", "prVt" };
	static uint8_t junk[9000000]; /* libpng holds 8 million at most */

	for (size_t i = 0; i < 2 * ARRAY_SIZE(names); i++) {
		struct sample_png spec = { 4,
					   4,
					   PNG_COLOR_TYPE_RGBA,
					   8,
					   .chunk = names[i / 2],
					   junk,
					   i % 2 ? sizeof(junk) : 6 };

		check_pixels(&spec);
	}
}

static void limits_are_applied_to_the_header(void **state UNUSED)
{
	static const struct {
		int width, height, depth;
		bool interlaced;
		const char *reason;
	} cases[] = {
		{ 20000, 10000, 16, false, NULL },
		{ 20000, 10001, 8, false, "200 megapixels" },
		{ 1, 1000001, 8, false, "1000000 a side" },
		{ 65536, 65536, 8, false, "65536x65536" },
		{ 10000, 10000, 8, true, NULL },
		{ 10000, 10000, 16, true, "interlaced, it needs 382 MiB" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sample_png spec = {
			cases[i].width, cases[i].height,     PNG_COLOR_TYPE_RGBA,
			cases[i].depth, cases[i].interlaced, .header_only = true
		};
		struct picture *picture = picture_open(write_png(&spec), &test_error);

		if (cases[i].reason)
			assert_fails(picture ? 0 : -1, ERROR_INPUT, cases[i].reason);
		else
			assert_made(picture);
		picture_close(picture);
	}
}

static void saved_pictures_read_back(void **state UNUSED)
{
	const char *path = scratch_path("saved.png");
	uint8_t rgb[7 * 5 * 3];
	rgba *pixels;

	random_fill(rgb, sizeof(rgb));
	assert_ok(png_save(path, rgb, 7, 5, &test_error));
	pixels = decode_pixels(path, 7, 5);
	for (size_t i = 0; i < sizeof(rgb); i++)
		assert_int_equal(pixels[i / 3][i % 3], rgb[i] * 257);
	free(pixels);
	assert_fails(png_save(scratch_path("no/such.png"), rgb, 7, 5, &test_error), ERROR_INPUT,
		     "no/such.png");
	assert_fails(png_save("/dev/full", rgb, 7, 5, &test_error), ERROR_DEVICE, "No space");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_kind_decodes_exactly),
		cmocka_unit_test(gamma_near_srgb_is_srgb),
		cmocka_unit_test(an_oriented_file_draws_as_its_upright_twin),
		cmocka_unit_test(damage_is_refused),
		cmocka_unit_test(other_chunks_are_passed_over),
		cmocka_unit_test(limits_are_applied_to_the_header),
		cmocka_unit_test(saved_pictures_read_back),
	};

	random_seed(1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
