// SPDX-License-Identifier: MIT
/* PNM, EXIF, pipes, and files that are not pictures of ours. */
#include "pictures.h"

#include <unistd.h>

#include "src/image/files/exif.h"

#define BYTES(text) text, sizeof(text) - 1
#define FULL SAMPLE_FULL

static void every_kind_of_pnm_decodes(void **state UNUSED)
{
	/* Each is one pixel wide and two high. */
	static const struct {
		const char *bytes;
		size_t size;
		rgba pixels[2];
	} cases[] = {
		{ BYTES("P1 1 2 10"), { { 0, 0, 0, FULL }, { FULL, FULL, FULL, FULL } } },
		{ BYTES("P4\n1 2\n\x80\x7f"), { { 0, 0, 0, FULL }, { FULL, FULL, FULL, FULL } } },
		{ BYTES("P2#a\r\n1#b\n 2\r\n# c\r\n15\r\n3 #d\n15"),
		  { { 13107, 13107, 13107, FULL }, { FULL, FULL, FULL, FULL } } },
		{ BYTES("P5 1 2 255\n\n#"),
		  { { 0x0a0a, 0x0a0a, 0x0a0a, FULL }, { 0x2323, 0x2323, 0x2323, FULL } } },
		{ BYTES("P5 1 2 100\n\x14\x64"),
		  { { 13107, 13107, 13107, FULL }, { FULL, FULL, FULL, FULL } } },
		{ BYTES("P3 1 2 65535 1 2 3 4 5 60000\n"),
		  { { 1, 2, 3, FULL }, { 4, 5, 60000, FULL } } },
		{ BYTES("P6 1 2 65535\n\1\2\3\4\5\6\0\1\0\2\0\3"),
		  { { 0x0102, 0x0304, 0x0506, FULL }, { 1, 2, 3, FULL } } },
		{ BYTES("P6 1 2 1000\n\0\xc8\0\0\3\xe8\0\1\0\2\0\3"),
		  { { 13107, 0, FULL, FULL }, { 66, 131, 197, FULL } } },
		{ BYTES("P7\nWIDTH 1\nHEIGHT 2\n# a\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\n"
			"ENDHDR\n\1\2\3\4\5\6\7\0"),
		  { { 0x101, 0x202, 0x303, 0x404 }, { 0x505, 0x606, 0x707, 0 } } },
		{ BYTES("P7\nDEPTH 2\nWIDTH 1\nHEIGHT 2\nMAXVAL 1\nENDHDR\n\1\0\0\1"),
		  { { FULL, FULL, FULL, 0 }, { 0, 0, 0, FULL } } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rgba *pixels =
			decode_pixels(scratch_file("a", cases[i].bytes, cases[i].size), 1, 2);

		assert_memory_equal(pixels, cases[i].pixels, sizeof(cases[i].pixels));
		free(pixels);
	}
}

static void rows_cross_the_read_buffer(void **state UNUSED)
{
	static uint8_t file[32 + 301 * 300];
	int header = sprintf((char *)file, "P4 2403 300\n");
	rgba *pixels;

	random_fill(file + header, 301 * 300);
	pixels = decode_pixels(scratch_file("a", file, sizeof(file)), 2403, 300);
	for (int i = 0; i < 2403 * 300; i++) {
		int x = i % 2403, black = file[header + i / 2403 * 301 + x / 8] & 0x80 >> x % 8;

		require(pixels[i][0] == (black ? 0 : FULL));
	}
	free(pixels);
}

static void bad_files_are_refused_with_the_reason(void **state UNUSED)
{
	static const struct {
		const char *bytes;
		size_t size;
		const char *reason;
	} cases[] = {
		{ BYTES(""), "empty" },
		{ BYTES("P5ychology"), "not a picture" },
		{ BYTES("8BPS"), "/a[0]' out.png" },
		{ BYTES("PF\n2 2\n-1.0\n"), "PFM" },
		{ BYTES("\n\5\1\010"), "PCX" },
		{ BYTES("\0\0\2\0\0\0\0\0"), "TGA" },
		{ BYTES("MM\0*"), "TIFF" },
		{ BYTES("\0\0\0\030ftypheic"), "HEIC" },
		{ BYTES("\0\0\0\030ftypavif"), "AVIF" },
		{ BYTES("<?xml version='1.0'?>\n<svg>"), "rsvg-convert" },
		{ BYTES("\xff\xd8\xff"), HAVE_JPEG ? "truncated" : "this is JPEG" },
		{ BYTES("P5 0 1 255\n"), "no pixels" },
		{ BYTES("P5 -1 1 255\n"), "expected a number" },
		{ BYTES("P5 4294967297 1 255\n"), "too large" },
		{ BYTES("P5 65536 65536 255\n"), "200 megapixels" },
		{ BYTES("P5 1 1 0\n\0"), "maxval" },
		{ BYTES("P5 1 1 65536\n\0"), "maxval" },
		{ BYTES("P5 1 1 7\n\x08"), "above maxval" },
		{ BYTES("P1 2 1 1 2"), "above maxval" },
		{ BYTES("P2 2 1 9 1 2x"), "expected a number" },
		{ BYTES("P2 2 1 9 1 "), "truncated" },
		{ BYTES("P7\nWIDTH 1\nHEIGHT 1\nMAXVAL 1\nDEPTH 5\nENDHDR\n"), "depth" },
		{ BYTES("P7\nTUPLTYPE CMYK\n"), "CMYK" },
		{ BYTES("P7\nLENGTH 1\n"), "unknown keyword" },
	};
	static char endless[70000] = "P2 #";

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_refused(scratch_file("a", cases[i].bytes, cases[i].size), cases[i].reason);
	assert_refused(scratch_file("a", endless, sizeof(endless)), "64 KiB");
	assert_refused(scratch_file("out", BYTES("\x1f\x8b")), "zcat 'FILE' > out");
	assert_refused(scratch_path("missing"), "No such file");
	assert_refused(scratch_path("."), "Is a directory");
	assert_truncations_refused(scratch_file("a", BYTES("P6 2 1 255\nabcdef")), 3, 0);
	require(!picture_open(scratch_file("a\033[2J", BYTES("8BPS")), &test_error));
	assert_contains(test_error.text, "convert 'FILE[0]' out.png");
	assert_contains(test_error.text, "a\\x1b[2J");
}

static void a_pipe_will_do(void **state UNUSED)
{
	static const char file[] = "P5 2 1 255\nab";
	struct frame frame;
	int ends[2];

	require(pipe(ends) == 0 && dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
	require(write(ends[1], BYTES(file)) == sizeof(file) - 1 && close(ends[1]) == 0);
	assert_ok(frame_alloc(&frame, gray_format(256), 2, 1, &test_error));
	assert_ok(draw_file("-", &frame, &as_stored));
	assert_memory_equal(frame.data, "ab", 2);
	assert_fails(draw_file("-", &frame, &as_stored), ERROR_INPUT, "standard input: empty");
	frame_free(&frame);
}

static void damaged_exif_means_no_orientation(void **state UNUSED)
{
	uint8_t exif[EXIF_BYTES];

	make_exif(exif, 6, false);
	/* The field ends 4 bytes before the structure. */
	for (size_t size = 0; size <= sizeof(exif); size++)
		assert_int_equal(exif_orientation(exif, size), size >= sizeof(exif) - 4 ? 6 : 0);
	memset(exif + 4, 0xff, 4);
	assert_int_equal(exif_orientation(exif, sizeof(exif)), 0);
	make_exif(exif, 9, true);
	assert_int_equal(exif_orientation(exif, sizeof(exif)), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_kind_of_pnm_decodes),
		cmocka_unit_test(rows_cross_the_read_buffer),
		cmocka_unit_test(bad_files_are_refused_with_the_reason),
		cmocka_unit_test(a_pipe_will_do),
		cmocka_unit_test(damaged_exif_means_no_orientation),
	};

	random_seed(1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
