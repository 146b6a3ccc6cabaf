// SPDX-License-Identifier: MIT
/* Fitting, placing, turning and area averaging. */
#include "panels.h"

#include <limits.h>
#include <math.h>

static void fits_give_these_rectangles(UNUSED void **state)
{
	static const struct {
		int width, height;
		struct picture_options options;
		struct rect lit; /* on 40x20 dots */
	} cases[] = {
		{ 10, 10, { FIT_CONTAIN }, { 10, 0, 20, 20 } },
		{ 400, 100, { FIT_CONTAIN }, { 0, 5, 40, 10 } },
		{ 1000, 1, { FIT_CONTAIN }, { 0, 9, 40, 1 } },
		{ 1, 1000, { FIT_COVER }, { 0, 0, 40, 20 } },
		{ 3, 50, { FIT_STRETCH }, { 0, 0, 40, 20 } },
		{ 6, 50, { FIT_NONE }, { 17, 0, 6, 20 } },
		{ 8, 8, { .placed = true, .x = 3, .y = 5 }, { 3, 5, 8, 8 } },
		{ 80, 80, { .placed = true, .x = 30, .y = -4 }, { 30, 0, 10, 16 } },
		{ 8, 8, { FIT_STRETCH, .placed = true, .x = -30, .y = 2 }, { 0, 2, 10, 18 } },
		{ 7, 6, { FIT_WHOLE }, { 9, 1, 21, 18 } },
		{ 90, 30, { FIT_WHOLE }, { 5, 5, 30, 10 } },
		{ 2, 2, { .box_width = 10, .box_height = 6 }, { 17, 7, 6, 6 } },
		{ 2, 2, { .placed = true, .x = 1, .y = 2, 10, 6 }, { 3, 2, 6, 6 } },
		{ 2, 2, { FIT_COVER, .placed = true, .x = 35, .y = -2, 10, 6 }, { 35, 0, 5, 4 } },
		{ 3, 3, { FIT_WHOLE, .placed = true, .x = 0, .y = 0, 8, 8 }, { 1, 1, 6, 6 } },
		{ 8, 8, { .placed = true, .x = 40 }, { 0 } },
		{ 8, 8, { .placed = true, .x = INT_MIN, .y = INT_MAX }, { 0 } },
	};
	static uint8_t white[400 * 100];

	memset(white, 255, sizeof(white));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rect lit = cases[i].lit;
		struct frame frame;

		assert_ok(frame_alloc(&frame, panel_format(OLED_16), 40, 20, &test_error));
		convert(&frame, NULL, &gray8, white, cases[i].width, cases[i].height,
			cases[i].options);
		for (int y = 0; y < 20; y++)
			for (int x = 0; x < 40; x++)
				assert_int_equal(frame_get(&frame, x, y),
						 15 * (x >= lit.x && x < lit.x + lit.width &&
						       y >= lit.y && y < lit.y + lit.height));
		frame_free(&frame);
	}
}

static struct viewport random_viewport(const struct frame *frame)
{
	struct viewport viewport = { .rotate = 90 * random_below(4),
				     .flip_x = random_below(2),
				     .flip_y = random_below(2) };

	viewport.glass.x = random_below(10);
	viewport.glass.y = random_below(10);
	viewport.glass.width = frame->width - viewport.glass.x - random_below(10);
	viewport.glass.height = frame->height - viewport.glass.y - random_below(10);
	return viewport;
}

/* Black and white arrive unchanged, so the expected frame can be drawn dot by dot. */
static void check_placing(enum panel_kind kind)
{
	struct frame frame = random_frame(kind, 20 + random_below(150), 20 + random_below(30)),
		     expected = copy_frame(&frame);
	struct viewport viewport = random_viewport(&frame);
	int width = 1 + random_below(150), height = 1 + random_below(50), view_width, view_height;
	const struct source_format *source = random_below(2) ? &gray8 : &xrgb;
	int size = source->bits / 8;
	uint8_t *pixels = random_pixels(source, width, height);
	struct picture_options options = { FIT_NONE, random_below(DITHER_COUNT),
					   random_below(TONE_COUNT), .placed = random_below(4) };
	unsigned top = frame.format->levels - 1;
	bool lcd = kind == LCD_MONO || kind == LCD_4 || kind == LCD_ROWS;

	viewport_size(&viewport, &view_width, &view_height);
	options.x = options.placed ? (int)random_below(60) - 20 : (view_width - width) / 2;
	options.y = options.placed ? (int)random_below(40) - 15 : (view_height - height) / 2;
	for (int i = 0; i < width * height; i++)
		memset(pixels + i * size, pixels[i * size] % 2 * 255, size);
	for (int i = 0; i < view_width * view_height; i++) {
		int x = i % view_width, y = i / view_width, column = x - options.x,
		    row = y - options.y;

		viewport_map(&viewport, &x, &y);
		if (column >= 0 && column < width && row >= 0 && row < height)
			frame_put(&expected, x, y,
				  !pixels[(row * width + column) * size] == lcd ? top : 0);
		else if (!options.placed)
			frame_put(&expected, x, y, 0);
	}
	convert(&frame, &viewport, source, pixels, width, height, options);
	assert_frames_equal(&frame, &expected);
	free(pixels);
	frame_free(&frame);
	frame_free(&expected);
}

static void placing_keeps_every_other_dot(UNUSED void **state)
{
	random_seed(1);
	for (int trial = 0; trial < 1800; trial++)
		check_placing(trial % PANEL_KINDS);
}

static double overlap(double pixel, double from, double to)
{
	return MIN(pixel + 1, to) - MAX(pixel, from);
}

/* The mean of RGBA pixels over a rectangle, in front of a grey background. */
static double mean_value(const uint8_t *pixels, int width, const double box[4],
			 struct picture_options options)
{
	static const double primaries[] = { 0.2126, 0.7152, 0.0722 };
	bool raw = options.tone == TONE_RAW;
	double sum = 0;

	for (int y = box[1]; y < box[3] - 1e-9; y++) {
		for (int x = box[0]; x < box[2] - 1e-9; x++) {
			const uint8_t *pixel = pixels + 4 * (y * width + x);
			double alpha = options.has_background ? pixel[3] / 255.0 : 1;

			for (int i = 0; i < 3; i++) {
				double front = pixel[i] / 255.0,
				       back = options.background[i] / 255.0;

				sum += primaries[i] * overlap(x, box[0], box[2]) *
				       overlap(y, box[1], box[3]) *
				       (alpha * (raw ? front : srgb_to_linear(front)) +
					(1 - alpha) * (raw ? back : srgb_to_linear(back)));
			}
		}
	}
	return sum / ((box[2] - box[0]) * (box[3] - box[1]));
}

static void check_averaging(int width, int height)
{
	struct frame frame = srgb_frame(1 + random_below(40), 1 + random_below(20));
	struct picture_options options = {
		FIT_STRETCH,	.tone = random_below(TONE_COUNT),  .stable = random_below(2),
		.placed = true, .has_background = random_below(2), .background = { 200, 30, 90 }
	};
	struct source_format source = rgba;
	uint8_t *pixels = random_pixels(&source, width, height);
	double across = (double)width / frame.width, down = (double)height / frame.height;
	double tolerance = options.stable && !options.has_background ? 2.6 : 1;

	source.alpha.length = options.has_background ? 8 : 0;
	options.x = -(int)random_below(frame.width);
	options.y = -(int)random_below(frame.height);
	convert(&frame, NULL, &source, pixels, width, height, options);
	for (int y = -options.y; y < frame.height; y++) {
		for (int x = -options.x; x < frame.width; x++) {
			double box[] = { x * across, y * down, (x + 1) * across, (y + 1) * down };
			double mean = mean_value(pixels, width, box, options);
			double wanted =
				255 * (options.tone == TONE_RAW ? mean : linear_to_srgb(mean));
			unsigned code = frame_get(&frame, x + options.x, y + options.y);

			if (fabs(code - wanted) > tolerance)
				fail_msg("%dx%d to %dx%d: %u at %d,%d, not %.2f", width, height,
					 frame.width, frame.height, code, x, y, wanted);
		}
	}
	free(pixels);
	frame_free(&frame);
}

static void dots_are_area_averages(UNUSED void **state)
{
	random_seed(2);
	for (int trial = 0; trial < 400; trial++) {
		int limit = trial % 4 ? 40 : 200, width = 1 + random_below(limit);

		check_averaging(width, 1 + random_below(limit));
	}
	for (int trial = 0; trial < 6; trial++) {
		check_averaging(30011, 3);
		check_averaging(3, 30011);
	}
}

/* Whole rows and columns of white make the largest sums. */
static void the_largest_pictures_do_not_overflow(UNUSED void **state)
{
	static const int sizes[][2] = { { PICTURE_MAX_SIDE, 9 },
					{ 9, PICTURE_MAX_SIDE },
					{ 2100, 2100 } };
	uint8_t *row = random_pixels(&xrgb, PICTURE_MAX_SIDE, 1);
	struct frame frame = srgb_frame(2, 1);
	struct viewport viewport = { .glass = { 0, 0, 2, 1 } };

	memset(row, 254, 4 * PICTURE_MAX_SIDE);
	for (size_t i = 0; i < 4 * ARRAY_SIZE(sizes); i++) {
		struct picture_options options = { i % 2 ? FIT_COVER : FIT_STRETCH,
						   .stable = i / 2 % 2 };
		struct converter *converter =
			converter_new(&xrgb, sizes[i / 4][0], sizes[i / 4][1], &frame, &viewport,
				      &options, &test_error);

		assert_made(converter);
		memset(frame.data, 0, 2);
		converter_run(converter, row, 0, &frame);
		assert_memory_equal(frame.data, "\xfe\xfe", 2);
		converter_free(converter);
	}
	free(row);
	frame_free(&frame);
}

static void a_checkerboard_shrinks_to_half_the_light(UNUSED void **state)
{
	static uint32_t board[96][96];
	struct frame frame = srgb_frame(8, 8);

	for (int i = 0; i < 96 * 96; i++)
		board[i / 96][i % 96] = (i / 96 + i) % 2 ? UINT32_MAX : 0;
	for (int stable = 0; stable < 2; stable++) {
		convert(&frame, NULL, &xrgb, board, 96, 96,
			(struct picture_options){ .stable = stable });
		for (int i = 0; i < 64; i++)
			require(fabs(dot_light(&frame, i % 8, i / 8, 0) - 0.5) < 0.005);
	}
	frame_free(&frame);
}

/* Flat colours are the hardest case for the quick curve, since its errors do not average out. */
static void the_stable_short_cut_is_close(UNUSED void **state)
{
	enum { STEPS = 52, COLORS = STEPS * STEPS };
	static uint8_t pixels[2][COLORS][4];
	struct frame frame = srgb_frame(COLORS, 1);
	struct picture_options options = { FIT_STRETCH, .stable = true };
	struct source_format source = rgba;
	double total = 0;

	source.alpha.length = 0;
	for (int red = 0; red < 256; red += 5) {
		for (int i = 0; i < 2 * COLORS; i++)
			memcpy(pixels[i / COLORS][i % COLORS],
			       (uint8_t[]){ red, i % STEPS * 5, i / STEPS % STEPS * 5 }, 3);
		convert(&frame, NULL, &source, pixels, COLORS, 2, options);
		for (int x = 0; x < COLORS; x++) {
			double mean = mean_value(&pixels[0][0][0], COLORS,
						 (double[]){ x, 0, x + 1, 1 }, options);
			double error = fabs(frame_get(&frame, x, 0) - 255 * linear_to_srgb(mean));

			require(error < 2.6);
			total += error;
		}
	}
	require(total / (STEPS * COLORS) < 0.4);
	frame_free(&frame);
}

static struct frame shrink_for_tft(const struct source_format *source, const void *pixels,
				   int width, int height, const struct viewport *viewport,
				   bool stable)
{
	struct frame frame;

	assert_ok(frame_alloc(&frame, panel_format(TFT_666), 70, 30, &test_error));
	convert(&frame, viewport, source, pixels, width, height,
		(struct picture_options){ FIT_COVER, DITHER_NONE, .stable = stable });
	return frame;
}

/* A TFT's stable pictures have a scaler of their own, and the exact one is its judge. */
static void a_screen_shrinks_for_a_tft_as_a_picture_does(UNUSED void **state)
{
	static const struct source_format rgb565 = { 16, false, { 11, 5 }, { 5, 6 }, { 0, 5 } };
	static const struct source_format xbgr = { 32, true, { 0, 8 }, { 8, 8 }, { 16, 8 } };
	const struct source_format *sources[] = { &xrgb, &rgb565, &xbgr };
	double total = 0;

	random_seed(3);
	for (int trial = 0; trial < 90; trial++) {
		const struct source_format *source = sources[trial % 3];
		int width = 1 + random_below(trial % 5 ? 300 : 1100),
		    height = 1 + random_below(trial % 5 ? 130 : 480);
		struct viewport viewport =
			random_viewport(&(struct frame){ .width = 70, .height = 30 });
		struct frame quick, exact;
		uint8_t *pixels;

		/* A quarter of the size has a kernel of its own. The longer side is cropped. */
		if (trial % 4 == 0) {
			viewport.glass = (struct rect){ 3, 1, 28, 28 };
			width = 4 * (28 + (trial % 8 ? trial : 0));
			height = 4 * (28 + (trial % 8 ? 0 : trial));
		}
		pixels = random_pixels(source, width, height);
		quick = shrink_for_tft(source, pixels, width, height, &viewport, true);
		exact = shrink_for_tft(source, pixels, width, height, &viewport, false);
		for (size_t i = 0; i < frame_size(&quick); i++) {
			require(abs(quick.data[i] - exact.data[i]) <= 4);
			total += (double)(quick.data[i] - exact.data[i]) / frame_size(&quick);
		}
		free(pixels);
		frame_free(&quick);
		frame_free(&exact);
	}
	require(fabs(total / 90) < 0.2);
}

static void flat_colors_reach_a_tft_exactly_at_any_ratio(UNUSED void **state)
{
	static uint32_t pixels[16 * 16 * 16 * 16];
	struct frame scaled = random_frame(TFT_666, 16, 16), plain = copy_frame(&scaled);

	random_seed(4);
	for (int trial = 0; trial < 768; trial++) {
		int width = trial < 512 ? 1 + random_below(256) : 4 * 16,
		    height = trial < 512 ? 1 + random_below(256) : 4 * 16;

		for (size_t i = 0; i < ARRAY_SIZE(pixels); i++)
			pixels[i] = trial % 256 << 16 | trial % 16 << 8 | (255 - trial % 256);
		convert(&scaled, NULL, &xrgb, pixels, width, height,
			(struct picture_options){ FIT_STRETCH, .stable = true });
		convert(&plain, NULL, &xrgb, pixels, 16, 16,
			(struct picture_options){ .stable = true });
		assert_frames_equal(&scaled, &plain);
	}
	frame_free(&scaled);
	frame_free(&plain);
}

static void rgb565_reaches_a_tft_unchanged(UNUSED void **state)
{
	for (int i = 0; i < 4 * DITHER_COUNT; i++) {
		struct source_format source = { 16, i % 2, { 11, 5 }, { 5, 6 }, { 0, 5 } };
		struct frame frame = random_frame(TFT, 37, 9);
		int width = i / 2 % 2 ? 37 : 41;
		uint8_t *pixels = random_pixels(&source, width, 9);

		convert(&frame, NULL, &source, pixels, width, 9,
			(struct picture_options){ FIT_NONE, i / 4 });
		for (int dot = 0; dot < 37 * 9; dot++) {
			const uint8_t *pixel =
				pixels + 2 * (dot / 37 * width + dot % 37 + (width - 37) / 2);

			assert_int_equal(frame_get(&frame, dot % 37, dot / 37),
					 pixel[!(i % 2)] << 8 | pixel[i % 2]);
		}
		free(pixels);
		frame_free(&frame);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fits_give_these_rectangles),
		cmocka_unit_test(placing_keeps_every_other_dot),
		cmocka_unit_test(dots_are_area_averages),
		cmocka_unit_test(the_largest_pictures_do_not_overflow),
		cmocka_unit_test(the_stable_short_cut_is_close),
		cmocka_unit_test(a_screen_shrinks_for_a_tft_as_a_picture_does),
		cmocka_unit_test(flat_colors_reach_a_tft_exactly_at_any_ratio),
		cmocka_unit_test(rgb565_reaches_a_tft_unchanged),
		cmocka_unit_test(a_checkerboard_shrinks_to_half_the_light),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
