// SPDX-License-Identifier: MIT
/* BMP, XBM, GIF and WebP files that are made by hand. test_formats.py has the usual kinds. */
#include "pictures.h"

#define BYTES(text) text, sizeof(text) - 1

struct bmp {
	int32_t width, height;
	uint32_t bits, compression;
	const char *table; /* the palette or the masks */
	size_t table_size;
	const char *pixels;
	size_t pixels_size;
};

/* Blue, green, red and a spare byte: the red of colour n is n + 1. */
#define PALETTE BYTES("\0\0\1\0\0\0\2\0\0\0\3\0\0\0\4\0")

static const char *bmp_file(const struct bmp *bmp)
{
	const uint32_t words[] = {
		0,	    0,		 54 + bmp->table_size, 40,
		bmp->width, bmp->height, 1 | bmp->bits << 16,  bmp->compression
	};
	uint8_t file[256] = "BM";

	for (size_t i = 0; i < sizeof(words); i++)
		file[2 + i] = words[i / 4] >> 8 * (i % 4);
	memcpy(file + 54, bmp->table, bmp->table_size);
	memcpy(file + 54 + bmp->table_size, bmp->pixels, bmp->pixels_size);
	return scratch_file("a", file, 54 + bmp->table_size + bmp->pixels_size);
}

/* Every pixel must be opaque. */
static void assert_reds(const char *path, int width, int height, const char *reds)
{
	rgba *pixels = decode_pixels(path, width, height);

	for (int i = 0; i < width * height; i++) {
		assert_int_equal(pixels[i][0], (uint8_t)reds[i] * 257);
		assert_int_equal(pixels[i][3], SAMPLE_FULL);
	}
	free(pixels);
}

static void rare_kinds_of_bmp_decode(void **state UNUSED)
{
	static const struct {
		struct bmp bmp;
		const char *reds;
	} cases[] = {
		{ { 3, -2, 2, 0, PALETTE, BYTES("\x18\0\0\0\xe4\0\0\0") }, "\1\2\3\4\3\2" },
		/* Literal pixels, the end of a row, then a run of two colours. */
		{ { 3, 2, 4, 2, PALETTE, BYTES("\0\3\x12\x30\0\0\3\x31\0\1") }, "\4\2\4\2\3\4" },
		/* One pixel, a step right and up, then one more. */
		{ { 3, 2, 8, 1, PALETTE, BYTES("\1\3\0\2\1\1\1\2\0\1") }, "\1\1\3\4\1\1" },
		/* A fourth byte that is always 0 is not alpha. */
		{ { 1, 2, 32, 0, BYTES(""), BYTES("\0\0\5\0\0\0\6\0") }, "\6\5" },
		{ { 2, 1, 16, 0, BYTES(""), BYTES("\0\x7c\xff\x83") }, "\xff\0" },
		/* RGB565 with its masks after a short header, as TFT vendors' tools write it. */
		{ { 2, 1, 16, 3, BYTES("\0\xf8\0\0\xe0\7\0\0\x1f\0\0\0"), BYTES("\0\xf8\xff\7") },
		  "\xff\0" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct bmp *bmp = &cases[i].bmp;

		assert_reds(bmp_file(bmp), bmp->width, abs(bmp->height), cases[i].reds);
		assert_truncations_refused(bmp_file(bmp), 2, 0);
	}
}

static void bad_bmp_files_are_refused(void **state UNUSED)
{
	static const struct {
		struct bmp bmp;
		const char *reason;
	} cases[] = {
		{ { 0, 1, 24, 0, BYTES(""), BYTES("") }, "no pixels" },
		{ { -1, 1, 24, 0, BYTES(""), BYTES("") }, "limit" },
		{ { 1, INT32_MIN, 24, 0, BYTES(""), BYTES("") }, "limit" },
		{ { 10000, 10000, 24, 0, BYTES(""), BYTES("") }, "287 MiB" },
		{ { 1, 1, 0, 5, BYTES(""), BYTES("") }, "compression 5" },
		{ { 1, 1, 7, 0, BYTES(""), BYTES("") }, "7 bits" },
		{ { 1, 1, 16, 3, BYTES("\5\0\0\0\2\0\0\0\x10\0\0\0"), BYTES("") }, "mask" },
		{ { 1, 1, 16, 3, BYTES("\0\0\1\0\2\0\0\0\x10\0\0\0"), BYTES("") }, "mask" },
		{ { 1, 1, 8, 1, PALETTE, BYTES("\xff\0\xff\0") }, "too long" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_refused(bmp_file(&cases[i].bmp), cases[i].reason);
}

#define XBM_SIZE "#define a_width 2\n#define a_height 2\n"

static void xbm_may_be_declared_in_any_words(void **state UNUSED)
{
	static const char *const files[] = {
		XBM_SIZE "static char a_bits[] = {\n 0x01, 0xFE};",
		XBM_SIZE
		"#define a_x_hot -1\nstatic unsigned short a_bits[] = { 0x8001, 0x0002, };",
		"/* { */\r\n#include <a.h>\r\n#define my logo_height 2 // dots\r\n"
		"#define\tmy logo_width\t2\r\n"
		"const uint8_t short_name[a_width] U8X8_PROGMEM={0b01,/* 0x00, */2// }\n};",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		const char *path = scratch_file("a", files[i], strlen(files[i]));
		struct frame frame;

		assert_ok(frame_alloc(&frame, gray_format(256), 2, 2, &test_error));
		assert_ok(draw_file(path, &frame, &as_stored));
		assert_memory_equal(frame.data, "\0\xff\xff\0", 4);
		frame_free(&frame);
	}
	assert_truncations_refused(scratch_file("a", files[0], strlen(files[0])), 15, 1);
}

static void bad_xbm_files_are_refused(void **state UNUSED)
{
	static const char *const cases[][2] = {
		{ "#define a_width 2\nchar a[] = { 1, 2 };", "no size" },
		{ "#define a_width 2000000\n#define a_height 1\n{ 1 };", "limit" },
		{ XBM_SIZE "{ 1 };", "too few" },
		{ XBM_SIZE "{ 1, 2, 3 };", "too many" },
		{ XBM_SIZE "{ 1, 0x100 };", "too large" },
		{ XBM_SIZE "{ 1, 0xfg };", "expected a number" },
	};
	static char endless[70000] = XBM_SIZE "/*";

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_refused(scratch_file("a", cases[i][0], strlen(cases[i][0])), cases[i][1]);
	assert_refused(scratch_file("a", endless, sizeof(endless)), "64 KiB");
}

/* The screen's size, then a palette whose reds are 1 and 2. */
#define GIF_SCREEN(size) "GIF89a" size "\x80\0\0\1\0\0\2\0\0"
/* Left, top, width and height, then the codes for clear, colour 1, colour 0 and end. */
#define GIF_IMAGE(area) "," area "\0\2\2\x0c\x0a\0"
#define GIF_2X1 GIF_IMAGE("\0\0\0\0\2\0\1\0")
/* A copy that stopped after the clear code, in a file that already had its full length. */
#define GIF_ZEROED ",\0\0\0\0\2\0\1\0\0\2\2\4\0\0\0"
#define GIF_BAD_CODES ",\0\0\0\0\2\0\1\0\0\2\2\xfc\xff\0"

static void odd_gif_files(void **state UNUSED)
{
	static const char good[] = GIF_SCREEN("\2\0\1\0") "!\xfe\1a\0" GIF_2X1 ";";
	static char many[32 + 20001 * sizeof(GIF_2X1)] = GIF_SCREEN("\2\0\1\0");
	char *end = many + sizeof(GIF_SCREEN("\2\0\1\0")) - 1;

	if (!HAVE_GIF) {
		assert_refused(scratch_file("a", BYTES(good)), "this is GIF");
		return;
	}
	assert_truncations_refused(scratch_file("a", BYTES(good)), 4, 1);
	assert_reds(scratch_file("a", BYTES(GIF_SCREEN("\0\0\0\0") GIF_2X1)), 2, 1, "\2\1");
	assert_reds(scratch_file("a", BYTES(GIF_SCREEN("\2\0\1\0") "\0" GIF_2X1 "\0\0;")), 2, 1,
		    "\2\1");
	assert_refused(scratch_file("a", BYTES(GIF_SCREEN("\2\0\1\0") GIF_2X1 ",\0")), "truncated");
	assert_refused(scratch_file("a", BYTES(GIF_SCREEN("\2\0\1\0") GIF_ZEROED)), "truncated");
	assert_refused(scratch_file("a", BYTES(GIF_SCREEN("\2\0\1\0") ";")), "no frames");
	assert_refused(scratch_file("a", BYTES(GIF_SCREEN("\2\0\1\0") GIF_BAD_CODES)), "damaged");
	assert_refused(scratch_file("a", BYTES(GIF_SCREEN("\0\x20\0\x20") GIF_2X1)), "192 MiB");
	for (int i = 0; i < 20001; i++)
		end = mempcpy(end, BYTES(GIF_2X1));
	assert_refused(scratch_file("a", many, end - many), "20000 frames");
}

/* The second frame cannot be decoded, and the fourth and fifth stick out. */
static void frames_before_a_whole_one_are_not_decoded(void **state UNUSED)
{
	static const char file[] =
		GIF_SCREEN("\2\0\1\0") GIF_2X1 GIF_BAD_CODES GIF_2X1 GIF_IMAGE("\1\0\0\0\2\0\1\0")
			GIF_IMAGE("\0\0\7\0\2\0\1\0") ";";
	struct picture *picture;
	rgba *pixels;

	if (!HAVE_GIF)
		skip();
	picture = picture_open(scratch_file("a", BYTES(file)), &test_error);
	assert_made(picture);
	assert_int_equal(picture_frame_count(picture), 5);
	picture_select_frame(picture, 4);
	pixels = picture_pixels(picture);
	require(pixels[0][0] == 2 * 257 && pixels[1][0] == 2 * 257);
	free(pixels);
	picture_close(picture);
}

static void bad_webp_files_are_refused(void **state UNUSED)
{
	/* Lossless headers of 1x1 and 8192x8192, with no pixels after them. */
	static const char small[] = "RIFF\x12\0\0\0WEBPVP8L\6\0\0\0\x2f\0\0\0\0\xff";
	static const char large[] = "RIFF\x12\0\0\0WEBPVP8L\6\0\0\0\x2f\xff\xdf\xff\7\xff";

	if (!HAVE_WEBP) {
		assert_refused(scratch_file("a", BYTES(small)), "this is WebP");
		return;
	}
	assert_truncations_refused(scratch_file("a", BYTES(small)), 12, 0);
	assert_refused(scratch_file("a", BYTES(small)), "damaged WebP");
	assert_refused(scratch_file("a", BYTES(large)), "192 MiB");
	assert_refused(scratch_file("a", BYTES("RIFF\4\0\0\0WEBP")), "damaged WebP");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(rare_kinds_of_bmp_decode),
		cmocka_unit_test(bad_bmp_files_are_refused),
		cmocka_unit_test(xbm_may_be_declared_in_any_words),
		cmocka_unit_test(bad_xbm_files_are_refused),
		cmocka_unit_test(odd_gif_files),
		cmocka_unit_test(frames_before_a_whole_one_are_not_decoded),
		cmocka_unit_test(bad_webp_files_are_refused),
	};

	random_seed(1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
