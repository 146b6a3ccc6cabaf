// SPDX-License-Identifier: MIT
/* Frames, viewports, light and colour names. */
#include "panels.h"

#include <math.h>

static void dots_lie_where_the_layout_says(UNUSED void **state)
{
	static const struct {
		enum panel_kind kind;
		unsigned code;
		int lines, stride, index, byte;
	} cases[] = {
		/* The dot at 5,9 of an 11x10 frame. */
		{ OLED_16, 0xa, 10, 6, 9 * 6 + 2, 0xa0 },
		{ OLED_4, 2, 10, 3, 9 * 3 + 1, 0x08 },
		{ OLED_MONO, 1, 10, 2, 9 * 2, 0x20 },
		{ OLED_64, 63, 10, 11, 9 * 11 + 5, 63 },
		{ LCD_MONO, 1, 2, 11, 11 + 5, 0x02 },
		{ LCD_4, 1, 3, 11, 2 * 11 + 5, 0x10 },
		{ LCD_ROWS, 3, 10, 3, 9 * 3 + 1, 0x30 },
		{ LEDS, 200, 11, 10, 5 * 10 + 9, 200 },
		{ COLOR, 0xf800, 10, 22, 9 * 22 + 10, 0xf8 },
		{ TFT_666, 0x15 << 6, 10, 33, 9 * 33 + 16, 0x54 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct frame frame;

		assert_ok(frame_alloc(&frame, panel_format(cases[i].kind), 11, 10, &test_error));
		assert_int_equal(frame.lines, cases[i].lines);
		assert_int_equal(frame.stride, cases[i].stride);
		frame_put(&frame, 5, 9, cases[i].code);
		assert_int_equal(frame_get(&frame, 5, 9), cases[i].code);
		for (int at = 0; at < (int)frame_size(&frame); at++)
			assert_int_equal(frame.data[at], at == cases[i].index ? cases[i].byte : 0);
		frame_free(&frame);
	}
}

static void viewport_flips_then_turns_clockwise(UNUSED void **state)
{
	static const struct {
		int rotate;
		bool flip_x, flip_y;
		int width, x, y;
	} cases[] = {
		/* Where the viewer's 1,0 lands on glass from 10,20 to 17,23. */
		{ 0, false, false, 8, 11, 20 },	  { 90, false, false, 4, 17, 21 },
		{ 180, false, false, 8, 16, 23 }, { 270, false, false, 4, 10, 22 },
		{ 0, true, false, 8, 16, 20 },	  { 0, false, true, 8, 11, 23 },
		{ 90, true, false, 4, 17, 22 },	  { 270, false, true, 4, 17, 22 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct viewport viewport = {
			{ 10, 20, 8, 4 }, cases[i].rotate, cases[i].flip_x, cases[i].flip_y
		};
		int x = 1, y = 0, width, height;

		viewport_size(&viewport, &width, &height);
		viewport_map(&viewport, &x, &y);
		assert_int_equal(width, cases[i].width);
		assert_int_equal(height, 12 - cases[i].width);
		assert_int_equal(x, cases[i].x);
		assert_int_equal(y, cases[i].y);
	}
}

static void srgb_follows_the_standard(UNUSED void **state)
{
	for (int code = 0; code < 256; code++) {
		assert_int_equal(light_from_srgb(code),
				 lround(srgb_to_linear(code / 255.0) * LIGHT_FULL));
		assert_int_equal(srgb_from_light(light_from_srgb(code)), code);
	}
	for (int light = 0; light <= LIGHT_FULL; light++)
		require(fabs(srgb_from_light(light) - linear_to_srgb(light / 65535.0) * 255) <
			0.53);
}

static void frames_look_like_their_light(UNUSED void **state)
{
	for (int kind = 0; kind < PANEL_KINDS; kind++) {
		struct frame frame = random_frame(kind, 9, 7);
		uint8_t rgb[4][5][3];

		frame_to_rgb(&frame, (struct rect){ 3, 2, 5, 4 }, &rgb[0][0][0]);
		for (int i = 0; i < 4 * 5 * 3; i++) {
			int channel = i % 3, x = i / 3 % 5, y = i / 15;

			require(fabs(rgb[y][x][channel] -
				     255 * linear_to_srgb(dot_light(&frame, 3 + x, 2 + y,
								    channel))) < 0.53);
		}
		frame_free(&frame);
	}
}

static void colors_are_parsed(UNUSED void **state)
{
	static const struct {
		const char *text;
		uint8_t rgb[3];
	} good[] = {
		{ "#12aB9f", { 0x12, 0xab, 0x9f } },
		{ "#1a9", { 0x11, 0xaa, 0x99 } },
		{ "000128", { 0, 1, 0x28 } },
		{ "128", { 128, 128, 128 } },
		{ "0", { 0, 0, 0 } },
		{ "White", { 255, 255, 255 } },
		{ "cyan", { 0, 255, 255 } },
	};
	static const char *const bad[] = { "",	 "#",	 "#12",	     "256",    "fff",
					   "-1", "1234", "#1234567", "0x1234", "puce" };
	uint8_t rgb[3];

	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		assert_ok(parse_color(good[i].text, rgb, &test_error));
		assert_memory_equal(rgb, good[i].rgb, 3);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_fails(parse_color(bad[i], rgb, &test_error), ERROR_INPUT, "#rrggbb");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dots_lie_where_the_layout_says),
		cmocka_unit_test(viewport_flips_then_turns_clockwise),
		cmocka_unit_test(srgb_follows_the_standard),
		cmocka_unit_test(frames_look_like_their_light),
		cmocka_unit_test(colors_are_parsed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
