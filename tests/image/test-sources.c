// SPDX-License-Identifier: MIT
/* Source formats, and what a converter refuses. */
#include "panels.h"

#include <math.h>

#define WIDTH 531
#define HEIGHT 2

static const struct source_format sources[] = {
	{ 8, false, { 0, 8 }, { 0, 8 }, { 0, 8 } },
	{ 8, false, { 5, 3 }, { 2, 3 }, { 0, 2 } },
	{ 8, .indexed = true },
	{ 16, false, { 11, 5 }, { 5, 6 }, { 0, 5 } },
	{ 16, false, { 0, 5 }, { 5, 6 }, { 11, 5 } },
	{ 16, false, { 0, 5 }, { 5, 5 }, { 10, 5 }, { 15, 1 } },
	{ 16, false, { 8, 8 }, { 8, 8 }, { 8, 8 }, { 0, 8 } },
	{ 16, false, { 0, 16 }, { 0, 16 }, { 0, 16 } },
	{ 24, false, { 16, 8 }, { 8, 8 }, { 0, 8 } },
	{ 24, false, { 12, 6 }, { 6, 6 }, { 0, 6 } },
	{ 32, false, { 16, 8 }, { 8, 8 }, { 0, 8 } },
	{ 32, false, { 0, 8 }, { 8, 8 }, { 16, 8 } },
	{ 32, false, { 8, 8 }, { 0, 8 }, { 24, 8 } },
	{ 32, false, { 24, 8 }, { 16, 8 }, { 8, 8 }, { 0, 8 } },
	{ 32, false, { 20, 10 }, { 10, 10 }, { 0, 10 } },
	{ 32, false, { 16, 16 }, { 16, 16 }, { 16, 16 }, { 0, 16 } },
	{ 48, false, { 32, 16 }, { 16, 16 }, { 0, 16 } },
	{ 64, false, { 48, 16 }, { 32, 16 }, { 16, 16 }, { 0, 16 } },
};

static double stored(const struct source_format *source, const uint8_t *pixel, int index)
{
	const struct channel channels[] = { source->red, source->green, source->blue,
					    source->alpha };
	unsigned top = BIT(channels[index].length) - 1;
	uint64_t value = 0;

	if (source->indexed)
		return source->palette[*pixel][index] / 255.0;
	for (unsigned i = 0; i < source->bits / 8; i++)
		value |= (uint64_t)pixel[i]
			 << (source->big_endian ? source->bits - 8 - 8 * i : 8 * i);
	return top ? (double)(value >> channels[index].offset & top) / top : 1;
}

static double expected_light(const struct source_format *source, const uint8_t *pixel, int channel,
			     const uint8_t background[3])
{
	double value = stored(source, pixel, channel), alpha = stored(source, pixel, 3);

	return alpha * (source->gamma > 0 ? pow(value, source->gamma) : srgb_to_linear(value)) +
	       (1 - alpha) * srgb_to_linear(background[channel] / 255.0);
}

static void check_source(const struct source_format *source, enum panel_kind kind, int zoom)
{
	struct picture_options options = { .dither = DITHER_NONE,
					   .stable = true,
					   .has_background = true,
					   .background = { 250, 20, 130 } };
	struct frame frame = random_frame(kind, WIDTH * zoom, HEIGHT * zoom);
	uint8_t *pixels = random_pixels(source, WIDTH, HEIGHT);

	convert(&frame, NULL, source, pixels, WIDTH, HEIGHT, options);
	for (int i = 0; i < WIDTH * HEIGHT; i++) {
		double light[3];

		for (int channel = 0; channel < 3; channel++)
			light[channel] = expected_light(source, pixels + i * source->bits / 8,
							channel, options.background);
		if (kind == LEDS)
			light[0] = light[1] = light[2] =
				0.2126 * light[0] + 0.7152 * light[1] + 0.0722 * light[2];
		/* Half of the panel's step, and a shade or two of rounding. */
		for (int channel = 0; channel < 3; channel++)
			require(fabs(dot_light(&frame, i % WIDTH * zoom, i / WIDTH * zoom,
					       channel) -
				     light[channel]) <
				(kind == LEDS ? 0.5 / 255 : 0.5 / 31) + 0.015);
	}
	free(pixels);
	frame_free(&frame);
}

static void every_layout_of_channels_is_read(UNUSED void **state)
{
	for (size_t i = 0; i < ARRAY_SIZE(sources); i++) {
		for (int variant = 0; variant < 16; variant++) {
			struct source_format source = sources[i];

			random_fill(source.palette, sizeof(source.palette));
			source.big_endian = variant & 1;
			source.gamma = variant & 2 ? 1.3 : 0;
			check_source(&source, variant & 4 ? LEDS : COLOR, variant & 8 ? 2 : 1);
		}
	}
}

static void rgb565_passes_through_the_raw_tone(UNUSED void **state)
{
	static const struct source_format source = { 16, true, { 11, 5 }, { 5, 6 }, { 0, 5 } };
	struct frame original = random_frame(COLOR, 64, 64), frame = random_frame(COLOR, 64, 64);

	for (int dither = 0; dither < DITHER_COUNT; dither++) {
		convert(&frame, NULL, &source, original.data, 64, 64,
			(struct picture_options){ .dither = dither, .tone = TONE_RAW });
		assert_frames_equal(&original, &frame);
	}
	frame_free(&original);
	frame_free(&frame);
}

static int try_converter(const struct source_format *source, int width, int height)
{
	struct frame shape = { .format = panel_format(LCD_4), .width = 8, .height = 8 };
	struct viewport viewport = { .glass = { 0, 0, 8, 8 } };
	struct converter *converter = converter_new(source, width, height, &shape, &viewport,
						    &(struct picture_options){ 0 }, &test_error);
	int result = converter ? 0 : -1;

	converter_free(converter);
	return result;
}

static void impossible_sources_are_refused(UNUSED void **state)
{
	static const struct source_format bad[] = {
		{ 0 },
		{ 12, false, { 8, 4 }, { 4, 4 }, { 0, 4 } },
		{ 16, .indexed = true },
		{ 16, false, { 12, 5 }, { 5, 6 }, { 0, 5 } },
		{ 16, false, { 11, 5 }, { 5, 0 }, { 0, 5 } },
		{ 32, false, { 0, 32 }, { 0, 32 }, { 0, 32 } },
		{ 24, false, { 16, 8 }, { 8, 8 }, { 0, 8 }, { 24, 8 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_fails(try_converter(&bad[i], 4, 4), ERROR_INPUT, "not supported");
	assert_fails(try_converter(&gray8, 0, 4), ERROR_INPUT, "0x4");
	assert_fails(try_converter(&gray8, 4, PICTURE_MAX_SIDE + 1), ERROR_INPUT, "1000000");
}

static void the_environment_forces_a_level(UNUSED void **state)
{
#ifdef __x86_64__
	const char *foreign = "neon";
#else
	const char *foreign = "avx2";
#endif

	setenv("DISPCTL_SIMD", "c", 1);
	assert_string_equal(kernels_level(&test_error), "c");
	setenv("DISPCTL_SIMD", "mmx", 1);
	assert_fails(kernels_level(&test_error) ? 0 : -1, ERROR_INPUT, "'mmx' is not one of: c");
	setenv("DISPCTL_SIMD", foreign, 1);
	assert_fails(try_converter(&gray8, 4, 4), ERROR_INPUT, "DISPCTL_SIMD");
	unsetenv("DISPCTL_SIMD");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_layout_of_channels_is_read),
		cmocka_unit_test(rgb565_passes_through_the_raw_tone),
		cmocka_unit_test(impossible_sources_are_refused),
		cmocka_unit_test(the_environment_forces_a_level),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
