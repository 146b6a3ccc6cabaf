// SPDX-License-Identifier: MIT
/* The test pattern shows all that it promises, on every shape of glass. */
#include <dispctl/text.h>

#include "tests/files/pictures.h"

static const struct screen {
	int width, height;
	unsigned levels;
	unsigned least_shown;
} screens[] = {
	{ 256, 72, 16, 16 }, { 128, 72, 64, 64 },  { 256, 36, 64, 64 }, { 96, 68, 2, 2 },
	{ 160, 160, 4, 4 },  { 64, 64, 256, 256 }, { 24, 5, 256, 48 },	{ 8, 8, 2, 2 },
	{ 32, 8, 2, 2 },     { 128, 32, 2, 2 },	   { 200, 200, 2, 2 },
};

/* Frames hold at most this, so that each of the eight views can be kept. */
static uint8_t views[8][200 * 200];

static void check_codes(const struct frame *frame, const struct screen *screen)
{
	unsigned widest_gap = DIV_ROUND_UP(screen->levels - 1, screen->least_shown - 1), last = 0;

	for (unsigned code = 0; code < screen->levels; code++) {
		if (memchr(frame->data, code, frame_size(frame)))
			last = code;
		require(code - last < widest_gap);
	}
	require(last == screen->levels - 1);
}

static void check_edges(const struct frame *frame)
{
	int top = 0, bottom = 0, left = 0, right = 0;

	for (int x = 0; x < frame->width; x++) {
		top += frame_get(frame, x, 0) != 0;
		bottom += frame_get(frame, x, frame->height - 1) != 0;
	}
	for (int y = 0; y < frame->height; y++) {
		left += frame_get(frame, 0, y) != 0;
		right += frame_get(frame, frame->width - 1, y) != 0;
	}
	require(3 * MIN(top, bottom) >= frame->width && 3 * MIN(left, right) >= frame->height);
}

static void every_view_differs_and_has_edges_and_codes(void **state UNUSED)
{
	for (size_t i = 0; i < 8 * ARRAY_SIZE(screens); i++) {
		const struct screen *screen = &screens[i / 8];
		struct viewport viewport = { { 0, 0, screen->width, screen->height },
					     i % 4 * 90,
					     i & 4 };
		struct frame frame;

		assert_ok(frame_alloc(&frame, gray_format(screen->levels), screen->width,
				      screen->height, &test_error));
		test_pattern_draw(&frame, &viewport);
		check_codes(&frame, screen);
		check_edges(&frame);
		for (size_t other = 0; other < i % 8; other++)
			assert_memory_not_equal(frame.data, views[other], frame_size(&frame));
		memcpy(views[i % 8], frame.data, frame_size(&frame));
		frame_free(&frame);
	}
}

static void red_green_and_blue_ramps_come_in_order(void **state UNUSED)
{
	static const struct pixel_format rgb565 = { .layout = LAYOUT_ROWS,
						    .bits = 16,
						    .levels = 65536 };
	static const struct {
		unsigned top, shift;
	} channels[] = { { 31, 11 }, { 63, 5 }, { 31, 0 } };
	struct frame frame;
	int at = 0;

	assert_ok(frame_alloc(&frame, &rgb565, 128, 128, &test_error));
	test_pattern_draw(&frame, &(struct viewport){ .glass = { 0, 0, 128, 128 } });
	for (size_t i = 0; i < ARRAY_SIZE(channels); i++) {
		for (unsigned level = 1; level <= channels[i].top; level++) {
			while (frame_get(&frame, at % 128, at / 128) != level << channels[i].shift)
				require(++at < 128 * 128);
		}
	}
	frame_free(&frame);
}

static void round_glass_shows_a_circle_the_heading_and_all_colors(void **state UNUSED)
{
	enum { SIDE = 240, RED = 0xf800, GREEN = 0x07e0, BLUE = 0x001f, WHITE = 0xffff };
	struct pixel_format format;
	struct frame frame;
	unsigned seen = 0;

	format_init_color(&format, COLOR_RGB565, RESPONSE_SRGB);
	assert_ok(frame_alloc(&frame, &format, SIDE, SIDE, &test_error));
	test_pattern_draw(&frame, &(struct viewport){ .glass = { 0, 0, SIDE, SIDE } });
	for (int i = 0; i < SIDE * SIDE; i++) {
		int x = 2 * (i % SIDE) - (SIDE - 1), y = 2 * (i / SIDE) - (SIDE - 1);
		unsigned code = frame_get(&frame, i % SIDE, i / SIDE);

		if (x * x + y * y > SIDE * SIDE)
			require(code == 0 || code == WHITE);
		else if (code == RED || code == GREEN || code == BLUE)
			seen |= code;
	}
	assert_int_equal(seen, WHITE);
	require(frame_get(&frame, 115, 2) == WHITE && frame_get(&frame, 115, 3) == 0);
	/* A long mark of the ruler, and a short one. */
	require(frame_get(&frame, 50, 9) == WHITE && frame_get(&frame, 60, 9) == 0);
	frame_free(&frame);
}

static void glass_of_any_size_is_covered_and_nothing_else(void **state UNUSED)
{
	enum { SIDE = 34, UNTOUCHED = 200 };
	struct frame frame;

	assert_ok(frame_alloc(&frame, gray_format(16), SIDE, SIDE, &test_error));
	for (int i = 0; i < 30 * 30; i++) {
		struct viewport viewport = { { 2, 2, 1 + i % 30, 1 + i / 30 }, i % 4 * 90 };

		memset(frame.data, UNTOUCHED, frame_size(&frame));
		test_pattern_draw(&frame, &viewport);
		for (int at = 0; at < SIDE * SIDE; at++) {
			int x = at % SIDE - 2, y = at / SIDE - 2;
			bool on_glass = x >= 0 && x <= i % 30 && y >= 0 && y <= i / 30;

			require(on_glass ? frame.data[at] < 16 : frame.data[at] == UNTOUCHED);
		}
	}
	frame_free(&frame);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_view_differs_and_has_edges_and_codes),
		cmocka_unit_test(red_green_and_blue_ramps_come_in_order),
		cmocka_unit_test(round_glass_shows_a_circle_the_heading_and_all_colors),
		cmocka_unit_test(glass_of_any_size_is_covered_and_nothing_else),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
