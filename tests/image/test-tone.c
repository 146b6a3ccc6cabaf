// SPDX-License-Identifier: MIT
/* Tones and dithers. */
#include "panels.h"

#include <math.h>

#define SIDE 64

static const struct source_format rgb24 = { 24, true, { 16, 8 }, { 8, 8 }, { 0, 8 } };

static void a_snapshot_arrives_unchanged(UNUSED void **state)
{
	static uint8_t before[SIDE][SIDE][3], after[SIDE][SIDE][3];
	struct rect all = { 0, 0, SIDE, SIDE };

	for (int i = 0; i < PANEL_KINDS * DITHER_COUNT; i++) {
		enum panel_kind kind = i / DITHER_COUNT;
		struct frame original = random_frame(kind, SIDE, SIDE),
			     frame = random_frame(kind, SIDE, SIDE);

		frame_to_rgb(&original, all, &before[0][0][0]);
		convert(&frame, NULL, &rgb24, before, SIDE, SIDE,
			(struct picture_options){ .dither = i % DITHER_COUNT });
		frame_to_rgb(&frame, all, &after[0][0][0]);
		assert_memory_equal(before, after, sizeof(before));
		/* These two have codes that look the same. */
		if (kind != LEDS && kind != OLED_64)
			assert_frames_equal(&original, &frame);
		frame_free(&original);
		frame_free(&frame);
	}
}

/* Software widens a level to a byte by rounding, or by repeating its bits. */
static void a_tft_takes_exact_colors_dot_for_dot(UNUSED void **state)
{
	static uint8_t pixels[SIDE * SIDE][3];

	for (int i = 0; i < 2 * DITHER_COUNT; i++) {
		struct frame original = random_frame(i % 2 ? TFT : TFT_666, SIDE, SIDE),
			     frame = random_frame(i % 2 ? TFT : TFT_666, SIDE, SIDE);

		for (int n = 0; n < SIDE * SIDE * 3; n++) {
			int dot = n / 3, bits = i % 2 && n % 3 != 1 ? 5 : 6;
			double level = dot_level(&original, dot % SIDE, dot / SIDE, n % 3);
			long high = lround(level * (BIT(bits) - 1)) << (8 - bits);

			pixels[dot][n % 3] = dot % 2 ? lround(level * 255) : high | high >> bits;
		}
		convert(&frame, NULL, &rgb24, pixels, SIDE, SIDE,
			(struct picture_options){ .dither = i / 2 });
		assert_frames_equal(&original, &frame);
		frame_free(&original);
		frame_free(&frame);
	}
}

/* Raw rounds by the formula; and a value that stands for a code exactly is never dithered. */
static void check_raw(const struct frame *frame, int value, bool dithered)
{
	const struct pixel_format *format = frame->format;

	for (int channel = 0; channel < (format_is_color(format) ? 3 : 1); channel++) {
		int top = format_is_color(format) ?
				  (1 << format_channel(format, channel).length) - 1 :
				  (int)format->levels - 1;
		long level = lround(value * top / 255.0);

		if (dithered && lround(level * 255.0 / top) != value)
			continue;
		for (int y = 0; y < frame->height; y++) {
			if (format_is_color(format))
				assert_int_equal(lround(dot_level(frame, value, y, channel) * top),
						 level);
			else
				assert_int_equal(frame_get(frame, value, y),
						 format->light[0][0] ? top - level : level);
		}
	}
}

static void raw_follows_its_formula(UNUSED void **state)
{
	static uint32_t ramp[16][256];

	for (int i = 0; i < 16 * 256; i++)
		ramp[i / 256][i % 256] = i % 256 * 0x01010101u;
	for (int i = 0; i < PANEL_KINDS * DITHER_COUNT; i++) {
		struct frame frame = random_frame(i / DITHER_COUNT, 256, 16);
		enum dither dither = i % DITHER_COUNT;

		convert(&frame, NULL, &xrgb, ramp, 256, 16,
			(struct picture_options){ .dither = dither, .tone = TONE_RAW });
		for (int value = 0; value < 256; value++)
			check_raw(&frame, value, dither != DITHER_AUTO && dither != DITHER_NONE);
		frame_free(&frame);
	}
}

static double mean_light(const struct frame *frame, int channel)
{
	double sum = 0;

	for (int i = 0; i < frame->width * frame->height; i++)
		sum += dot_light(frame, i % frame->width, i / frame->width, channel);
	return sum / (frame->width * frame->height);
}

static void dithers_give_the_light_that_was_asked_for(UNUSED void **state)
{
	for (int i = 0; i < PANEL_KINDS * 2; i++) {
		struct picture_options options = { .dither = i % 2 ? DITHER_ORDERED :
								     DITHER_FLOYD_STEINBERG };
		struct frame frame = random_frame(i / 2, 2 * SIDE, 2 * SIDE);

		for (int value = 0; value < 256; value += 15) {
			uint8_t rgb[3] = { value, 255 - value, value / 2 };
			double light[3];

			for (int channel = 0; channel < 3; channel++)
				light[channel] = srgb_to_linear(rgb[channel] / 255.0);
			if (i / 2 < COLOR)
				light[0] = light[1] = light[2] =
					0.2126 * light[0] + 0.7152 * light[1] + 0.0722 * light[2];
			convert(&frame, NULL, &rgb24, rgb, 1, 1, options);
			for (int channel = 0; channel < 3; channel++)
				if (fabs(mean_light(&frame, channel) - light[channel]) >
				    0.001 + light[channel] * 0.025)
					fail_msg("case %d, value %d: light %f, not %f", i, value,
						 mean_light(&frame, channel), light[channel]);
		}
		frame_free(&frame);
	}
}

/* The ordered dither reads colour positions off straight segments. */
static void color_segments_stay_close_to_the_curve(UNUSED void **state)
{
	struct frame frame = random_frame(COLOR, 16, 16);

	for (int value = 0; value < 256; value++) {
		uint8_t gray = value;

		convert(&frame, NULL, &gray8, &gray, 1, 1,
			(struct picture_options){ .dither = DITHER_ORDERED });
		for (int channel = 0; channel < 3; channel++) {
			double shade = 255 * linear_to_srgb(mean_light(&frame, channel));

			require(fabs(shade - value) < (value < 20 ? 2.5 : 0.8));
		}
	}
	frame_free(&frame);
}

static void no_dither_takes_the_nearest_light(UNUSED void **state)
{
	struct frame frame = random_frame(OLED_16, 256, 1);
	uint8_t ramp[256];

	for (int x = 0; x < 256; x++)
		ramp[x] = x;
	convert(&frame, NULL, &gray8, ramp, 256, 1,
		(struct picture_options){ .dither = DITHER_NONE });
	for (int x = 0; x < 256; x++) {
		double wanted = srgb_to_linear(x / 255.0);

		for (int code = 0; code < 16; code++)
			require(fabs(dot_light(&frame, x, 0, 0) - wanted) <=
				1.02 * fabs(frame.format->light[0][code] / 65535.0 - wanted));
	}
	frame_free(&frame);
}

/* The textbook dither in floating point, following the frame's own choices so as not to drift. */
static void check_diffusion(enum dither dither, const double shares[3][5])
{
	struct frame frame = random_frame(OLED_MONO, SIDE, SIDE);
	uint8_t *pixels = random_pixels(&gray8, SIDE, SIDE);
	double errors[SIDE + 2][SIDE + 4] = { 0 };

	convert(&frame, NULL, &gray8, pixels, SIDE, SIDE,
		(struct picture_options){ .dither = dither, .tone = TONE_RAW });
	for (int i = 0; i < SIDE * SIDE; i++) {
		int x = i % SIDE, y = i / SIDE;
		double error = pixels[i] / 255.0 + errors[y][x + 2] - frame_get(&frame, x, y);

		if (pixels[i] == 0 || pixels[i] == 255)
			continue;
		require(fabs(error) < 0.52);
		for (int tap = 0; tap < 15; tap++)
			errors[y + tap / 5][x + tap % 5] += error * shares[tap / 5][tap % 5];
	}
	free(pixels);
	frame_free(&frame);
}

static void error_diffusion_uses_the_published_weights(UNUSED void **state)
{
	static const double floyd_steinberg[3][5] = { { 0, 0, 0, 7 / 16.0 },
						      { 0, 3 / 16.0, 5 / 16.0, 1 / 16.0 } };
	static const double atkinson[3][5] = { { 0, 0, 0, 0.125, 0.125 },
					       { 0, 0.125, 0.125, 0.125 },
					       { 0, 0, 0.125 } };

	check_diffusion(DITHER_FLOYD_STEINBERG, floyd_steinberg);
	check_diffusion(DITHER_ATKINSON, atkinson);
}

static void the_stable_dither_is_anchored_and_local(UNUSED void **state)
{
	static uint8_t gray[SIDE][SIDE];

	memset(gray, 141, sizeof(gray));
	for (int kind = 0; kind < PANEL_KINDS; kind++) {
		struct frame whole = random_frame(kind, SIDE, SIDE), patched;

		convert(&whole, NULL, &gray8, gray, SIDE, SIDE,
			(struct picture_options){ .stable = true });
		patched = copy_frame(&whole);
		convert(&patched, NULL, &gray8, gray, 37, 21,
			(struct picture_options){ .stable = true, .placed = true, .x = 5, .y = 3 });
		assert_frames_equal(&whole, &patched);

		gray[9][7] = 0;
		convert(&patched, NULL, &gray8, gray, SIDE, SIDE,
			(struct picture_options){ .stable = true });
		gray[9][7] = 141;
		require(dot_light(&patched, 7, 9, 0) == 0);
		frame_put(&patched, 7, 9, frame_get(&whole, 7, 9));
		assert_frames_equal(&whole, &patched);
		frame_free(&whole);
		frame_free(&patched);
	}
}

/* Shrinking for `stable` takes a short cut, which must still get flat greys exactly. */
static void flat_greys_survive_scaling(UNUSED void **state)
{
	static uint32_t pixels[23 * 37];

	for (int i = 0; i < 2 * 256; i++) {
		struct frame scaled = random_frame(i % 2 ? COLOR : OLED_64, 16, 16),
			     plain = copy_frame(&scaled);

		memset(pixels, i / 2, sizeof(pixels));
		convert(&scaled, NULL, &xrgb, pixels, 23, 37,
			(struct picture_options){ FIT_STRETCH, .stable = true });
		convert(&plain, NULL, &xrgb, pixels, 16, 16,
			(struct picture_options){ .stable = true });
		assert_frames_equal(&scaled, &plain);
		frame_free(&scaled);
		frame_free(&plain);
	}
}

static void a_background_that_the_panel_has_is_flat(UNUSED void **state)
{
	uint8_t *pixels = random_pixels(&xrgb, 30, 90);

	for (int i = 0; i < 2 * 2 * DITHER_COUNT; i++) {
		struct frame frame = random_frame(i % 2 ? COLOR : LCD_4, SIDE, SIDE);
		struct picture_options options = { .dither = i / 4,
						   .stable = i / 2 % 2,
						   .has_background = true };
		unsigned code = i % 2 ? 0x1234 : 1;

		frame_put(&frame, 0, 0, code);
		frame_to_rgb(&frame, (struct rect){ 0, 0, 1, 1 }, options.background);
		convert(&frame, NULL, &xrgb, pixels, 30, 90, options);
		for (int dot = 0; dot < SIDE * SIDE; dot++)
			if (dot % SIDE < 21 || dot % SIDE >= 42)
				assert_int_equal(frame_get(&frame, dot % SIDE, dot / SIDE), code);
		frame_free(&frame);
	}
	free(pixels);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_snapshot_arrives_unchanged),
		cmocka_unit_test(a_tft_takes_exact_colors_dot_for_dot),
		cmocka_unit_test(raw_follows_its_formula),
		cmocka_unit_test(dithers_give_the_light_that_was_asked_for),
		cmocka_unit_test(color_segments_stay_close_to_the_curve),
		cmocka_unit_test(no_dither_takes_the_nearest_light),
		cmocka_unit_test(error_diffusion_uses_the_published_weights),
		cmocka_unit_test(the_stable_dither_is_anchored_and_local),
		cmocka_unit_test(flat_greys_survive_scaling),
		cmocka_unit_test(a_background_that_the_panel_has_is_flat),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
