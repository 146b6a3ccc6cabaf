// SPDX-License-Identifier: MIT
/* JPEG files: colour spaces, scans, shrinking, EXIF and damage. */
#include "pictures.h"

#include <jpeglib.h>

#define LOSS 3 /* of 255, for flat colour at quality 100 */

/* The left half has the colour and the right half is black, or the columns alternate. */
struct sample_jpeg {
	J_COLOR_SPACE space;
	uint8_t color[4];
	bool progressive, no_adobe, striped, many_scans;
	int width, height, orientation;
};

/* One for DC, then each AC coefficient in two steps. */
static void use_many_scans(j_compress_ptr jpeg)
{
	static jpeg_scan_info scans[127] = { { .comps_in_scan = 1 } };

	for (int i = 1; i < 127; i++)
		scans[i] = (jpeg_scan_info){ 1, { 0 }, (i + 1) / 2, (i + 1) / 2, !(i % 2), i % 2 };
	jpeg->scan_info = scans;
	jpeg->num_scans = ARRAY_SIZE(scans);
}

static void configure(j_compress_ptr jpeg, const struct sample_jpeg *spec)
{
	bool inks = spec->space == JCS_CMYK || spec->space == JCS_YCCK;
	bool gray = spec->space == JCS_GRAYSCALE;

	jpeg->image_width = spec->width ? spec->width : 64;
	jpeg->image_height = spec->height ? spec->height : 16;
	jpeg->in_color_space = inks ? JCS_CMYK : gray ? JCS_GRAYSCALE : JCS_RGB;
	jpeg->input_components = inks ? 4 : gray ? 1 : 3;
	jpeg_set_defaults(jpeg);
	jpeg_set_colorspace(jpeg, spec->space);
	jpeg_set_quality(jpeg, 100, TRUE);
	if (spec->no_adobe)
		jpeg->write_Adobe_marker = FALSE;
	if (spec->progressive)
		jpeg_simple_progression(jpeg);
	if (spec->many_scans)
		use_many_scans(jpeg);
}

static const char *write_jpeg(const struct sample_jpeg *spec)
{
	const char *path = scratch_path("sample.jpg");
	uint8_t exif[6 + EXIF_BYTES] = "Exif", row[4096] = { 0 }, *rows = row;
	struct jpeg_error_mgr errors;
	struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
	FILE *file = fopen(path, "wb");

	require(file);
	jpeg_create_compress(&jpeg);
	jpeg_stdio_dest(&jpeg, file);
	configure(&jpeg, spec);
	jpeg_start_compress(&jpeg, TRUE);
	make_exif(exif + 6, spec->orientation, true);
	jpeg_write_marker(&jpeg, JPEG_COM, row, 9);
	jpeg_write_marker(&jpeg, JPEG_APP0 + 1, exif, sizeof(exif));
	jpeg_write_marker(&jpeg, JPEG_APP0 + 1, row, 9); /* where XMP would be */
	for (unsigned x = 0; x < jpeg.image_width; x++) {
		if (spec->striped ? x % 2 : x < jpeg.image_width / 2)
			memcpy(row + x * jpeg.input_components, spec->color, jpeg.input_components);
	}
	while (jpeg.next_scanline < jpeg.image_height)
		jpeg_write_scanlines(&jpeg, &rows, 1);
	jpeg_finish_compress(&jpeg);
	jpeg_destroy_compress(&jpeg);
	require(fclose(file) == 0);
	return path;
}

static void every_color_space_decodes(void **state UNUSED)
{
	static const struct {
		struct sample_jpeg spec;
		int rgb[3];
	} cases[] = {
		{ { JCS_GRAYSCALE, { 90 } }, { 90, 90, 90 } },
		{ { JCS_YCbCr, { 200, 100, 30 } }, { 200, 100, 30 } },
		{ { JCS_RGB, { 200, 100, 30 } }, { 200, 100, 30 } },
		{ { JCS_CMYK, { 250, 100, 50, 204 } }, { 200, 80, 40 } },
		{ { JCS_YCCK, { 250, 100, 50, 204 } }, { 200, 80, 40 } },
		{ { JCS_CMYK, { 5, 155, 205, 51 }, .no_adobe = true }, { 200, 80, 40 } },
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
		struct sample_jpeg spec = cases[i / 2].spec;
		rgba *pixels;

		spec.progressive = i % 2;
		pixels = decode_pixels(write_jpeg(&spec), 64, 16);
		for (int c = 0; c < 3; c++)
			require(abs(pixels[8 * 64 + 20][c] / 257 - cases[i / 2].rgb[c]) <= LOSS);
		free(pixels);
	}
}

static void a_large_turned_picture_lands_where_it_is_placed(void **state UNUSED)
{
	/* Orientation 6 puts the first column at the top, so the lit half is the upper one. */
	struct sample_jpeg spec = { JCS_GRAYSCALE, { 200 }, .width = 1024, 512, .orientation = 6 };
	struct picture_options options = { .dither = DITHER_NONE, TONE_RAW, .placed = true, 3, 0 };
	struct frame frame;

	assert_ok(frame_alloc(&frame, gray_format(256), 16, 16, &test_error));
	memset(frame.data, 77, frame_size(&frame));
	assert_ok(draw_file(write_jpeg(&spec), &frame, &options));
	for (int i = 0; i < 16 * 16; i++) {
		int x = i % 16, expected = x < 3 || x >= 11 ? 77 : i / 16 < 8 ? 200 : 0;

		require(abs(frame.data[i] - expected) <= LOSS);
	}
	frame_free(&frame);
}

static void detail_that_the_fit_needs_is_kept(void **state UNUSED)
{
	static const struct {
		enum fit fit;
		int width, height;
	} cases[] = { { FIT_NONE, 8, 8 }, { FIT_COVER, 512, 2 }, { FIT_STRETCH, 512, 2 } };
	struct sample_jpeg spec = { JCS_GRAYSCALE, { 200 }, .striped = true, .width = 512, 512 };
	const char *path = write_jpeg(&spec);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct picture_options options = { cases[i].fit, DITHER_NONE, TONE_RAW };
		struct frame frame;

		assert_ok(frame_alloc(&frame, gray_format(256), cases[i].width, cases[i].height,
				      &test_error));
		assert_ok(draw_file(path, &frame, &options));
		for (int x = 0; x < frame.width; x++)
			require(abs(frame.data[x] - x % 2 * 200) <= LOSS);
		frame_free(&frame);
	}
}

static void damage_and_excess_are_refused(void **state UNUSED)
{
	struct sample_jpeg spec = { JCS_GRAYSCALE, { 200 }, .striped = true };
	size_t size;
	char *bytes, *header;

	assert_truncations_refused(write_jpeg(&spec), 3, 2);
	bytes = file_read(write_jpeg(&spec), 4096, &size, &test_error);
	assert_made(bytes);
	bytes[size - 40] = (char)0xff;
	bytes[size - 39] = (char)JPEG_EOI;
	assert_refused(scratch_file("ended", bytes, size), "damaged");
	free(bytes);

	spec.progressive = true;
	assert_truncations_refused(write_jpeg(&spec), 3, 0);
	bytes = file_read(write_jpeg(&spec), 4096, &size, &test_error);
	assert_made(bytes);
	header = memmem(bytes, size, "\xff\xc2", 2);
	require(header);
	memset(header + 5, 0x30, 4); /* 12336 pixels each way */
	assert_refused(scratch_file("large", bytes, size), "progressive, it needs 291 MiB");
	memset(header + 5, 0x40, 4);
	assert_refused(scratch_file("larger", bytes, size), "16448x16448");
	free(bytes);

	spec.many_scans = true;
	assert_refused(write_jpeg(&spec), "100 scans");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_color_space_decodes),
		cmocka_unit_test(a_large_turned_picture_lands_where_it_is_placed),
		cmocka_unit_test(detail_that_the_fit_needs_is_kept),
		cmocka_unit_test(damage_and_excess_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
