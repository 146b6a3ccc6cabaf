// SPDX-License-Identifier: MIT
/* The steps between scaling and dithering. They run only when an option asks for one. */
#include <math.h>
#include <string.h>

#include "compositor.h"
#include "reader.h"

#define OPAQUE 255
/* Normalizing ignores this share of the dots at each end, so that a few specks do not count. */
#define NORMALIZE_CLIP_PERCENT 1

static bool has_table(const struct picture_options *options)
{
	return options->normalize || options->gamma > 0 || options->has_threshold;
}

bool compositor_is_needed(const struct picture_options *options)
{
	return options->transparent || options->has_color || has_table(options);
}

bool compositor_takes_gray(const struct picture_options *options)
{
	return options->has_color || options->has_threshold;
}

static unsigned light_of(enum tone tone, uint8_t shade)
{
	return tone == TONE_RAW ? shade * 257 : light_from_srgb(shade);
}

static uint8_t shade_of(enum tone tone, unsigned light)
{
	light = MIN(light, LIGHT_FULL);
	return tone == TONE_RAW ? (light + 128) / 257 : srgb_from_light(light);
}

void shades_of_color(const struct pixel_format *format, enum tone tone, const uint8_t rgb[3],
		     uint8_t shades[3])
{
	uint32_t light[3] = { light_of(tone, rgb[0]), light_of(tone, rgb[1]),
			      light_of(tone, rgb[2]) };

	if (format_is_color(format))
		memcpy(shades, rgb, 3);
	else
		memset(shades, shade_of(tone, luminance(light)), 3);
}

/* The shades that would give a frame's dot its present code. */
static void shades_of_dot(const struct frame *frame, enum tone tone, int x, int y,
			  uint8_t shades[3])
{
	const struct pixel_format *format = frame->format;
	unsigned code = frame_get(frame, x, y), top = format->levels - 1;

	if (tone == TONE_PANEL) {
		format_code_to_rgb(format, code, x, shades);
	} else if (!format_is_color(format)) {
		shades[0] =
			((format_unlit_is_white(format) ? top - code : code) * 255 + top / 2) / top;
	} else {
		for (int i = 0; i < 3; i++) {
			struct channel channel = format_channel(format, i);

			top = BIT(channel.length) - 1;
			shades[i] = ((code >> channel.offset & top) * 255 + top / 2) / top;
		}
	}
}

static void unweight(const struct layer *layer, enum tone tone)
{
	const uint8_t *alpha = layer->alpha;

	for (int y = 0; y < layer->rect.height; y++) {
		uint8_t *dot = layer->shades + y * layer->stride;

		for (int x = 0; x < layer->rect.width; x++, alpha++, dot += layer->dot_size)
			for (int i = 0; *alpha && *alpha != OPAQUE && i < layer->planes; i++)
				dot[i] = shade_of(tone, light_of(tone, dot[i]) * OPAQUE / *alpha);
	}
}

/* The darkest and lightest shades of the picture's solid part. Leaves both if it is flat. */
static void find_range(const struct layer *layer, int *black, int *white)
{
	const uint8_t *alpha = layer->alpha;
	size_t counts[256] = { 0 }, total = 0, clipped;
	int low = 0, high = 255;

	for (int y = 0; y < layer->rect.height; y++) {
		const uint8_t *dot = layer->shades + y * layer->stride;

		for (int x = 0; x < layer->rect.width; x++, alpha++, dot += layer->dot_size)
			for (int i = 0; *alpha > OPAQUE / 2 && i < layer->planes; i++, total++)
				counts[dot[i]]++;
	}
	clipped = total * NORMALIZE_CLIP_PERCENT / 100;
	for (size_t sum = counts[low]; low < 255 && sum <= clipped;)
		sum += counts[++low];
	for (size_t sum = counts[high]; high > 0 && sum <= clipped;)
		sum += counts[--high];
	if (low < high) {
		*black = low;
		*white = high;
	}
}

static void adjust(const struct layer *layer, const struct picture_options *options)
{
	int black = 0, white = 255;
	uint8_t table[256];

	if (options->normalize)
		find_range(layer, &black, &white);
	for (int shade = 0; shade < 256; shade++) {
		double value = (double)(CLAMP(shade, black, white) - black) / (white - black);

		if (options->gamma > 0)
			value = pow(value, 1 / options->gamma);
		if (options->has_threshold)
			value = value * 100 > options->threshold_percent;
		table[shade] = lround(value * 255);
	}
	for (int y = 0; y < layer->rect.height; y++) {
		uint8_t *row = layer->shades + y * layer->stride;

		for (int i = 0; i < layer->rect.width * layer->dot_size; i++)
			row[i] = table[row[i]];
	}
}

static size_t dot_count(const struct layer *layer)
{
	return (size_t)layer->rect.width * layer->rect.height;
}

static bool is_opaque(const struct layer *layer)
{
	return layer->alpha[0] == OPAQUE &&
	       memcmp(layer->alpha, layer->alpha + 1, dot_count(layer) - 1) == 0;
}

/* An opaque picture is ink on paper: its shape is its dark part. */
static void alpha_from_darkness(const struct layer *layer, enum tone tone)
{
	uint8_t *alpha = layer->alpha;

	for (int y = 0; y < layer->rect.height; y++) {
		const uint8_t *dot = layer->shades + y * layer->stride;

		for (int x = 0; x < layer->rect.width; x++, dot += layer->dot_size)
			*alpha++ = OPAQUE - (light_of(tone, *dot) + 128) / 257;
	}
}

static uint8_t mix(enum tone tone, uint8_t front, uint8_t back, unsigned alpha)
{
	if (alpha == 0 || alpha == OPAQUE)
		return alpha ? front : back;
	return shade_of(tone, (light_of(tone, front) * alpha +
			       light_of(tone, back) * (OPAQUE - alpha) + OPAQUE / 2) /
				      OPAQUE);
}

static void lay_over(const struct layer *layer, const struct frame *frame,
		     const struct picture_options *options)
{
	int planes = format_is_color(frame->format) ? 3 : 1;
	const uint8_t *alpha = layer->alpha;
	enum tone tone = options->tone;
	uint8_t front[3], back[3];

	shades_of_color(frame->format, tone, options->color, front);
	shades_of_color(frame->format, tone, options->background, back);
	for (int y = 0; y < layer->rect.height; y++) {
		uint8_t *dot = layer->shades + y * layer->stride;

		for (int x = 0; x < layer->rect.width; x++, alpha++, dot += layer->dot_size) {
			for (int i = 0; !options->has_color && i < planes; i++)
				front[i] = dot[layer->planes > 1 ? i : 0];
			if (options->transparent && *alpha != OPAQUE)
				shades_of_dot(frame, tone, layer->rect.x + x, layer->rect.y + y,
					      back);
			for (int i = 0; i < planes; i++)
				dot[i] = mix(tone, front[i], back[i], *alpha);
		}
	}
}

void composite(struct layer *layer, const struct frame *frame,
	       const struct picture_options *options)
{
	bool opaque = is_opaque(layer);

	if (!opaque)
		unweight(layer, options->tone);
	if (has_table(options))
		adjust(layer, options);
	if (options->has_color && opaque)
		alpha_from_darkness(layer, options->tone);
	/* A threshold asks for hard edges. */
	for (size_t i = 0; options->has_threshold && i < dot_count(layer); i++)
		layer->alpha[i] = layer->alpha[i] > OPAQUE / 2 ? OPAQUE : 0;
	if (!opaque || compositor_takes_gray(options))
		lay_over(layer, frame, options);
}
