// SPDX-License-Identifier: MIT
/* From source rows to a frame, in plain floating point. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <dispctl/image.h>

struct converter {
	struct source_format source;
	struct pixel_format format;
	struct viewport viewport;
	struct picture_options options;
	int width, height, view_width, view_height, channels, row;
	struct rect place;
	double background[3];
	double sums[];
};

static double linear(const struct converter *c, double value, double gamma)
{
	if (c->options.tone == TONE_RAW)
		return value;
	if (gamma > 0)
		return pow(value, gamma);
	return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

static void fit(struct converter *c)
{
	const struct picture_options *o = &c->options;
	double sx = (double)c->view_width / c->width, sy = (double)c->view_height / c->height;

	if (o->fit == FIT_NONE)
		sx = sy = 1;
	else if (o->fit == FIT_COVER)
		sx = sy = MAX(sx, sy);
	else if (o->fit == FIT_CONTAIN)
		sx = sy = MIN(MIN(sx, sy), o->placed ? 1 : sx);
	c->place.width = MAX(1, lround(c->width * sx));
	c->place.height = MAX(1, lround(c->height * sy));
	c->place.x = o->placed ? o->x : (c->view_width - c->place.width) / 2;
	c->place.y = o->placed ? o->y : (c->view_height - c->place.height) / 2;
}

struct converter *converter_new(const struct source_format *source, int width, int height,
				const struct frame *shape, const struct viewport *viewport,
				const struct picture_options *options, struct error *err)
{
	const struct pixel_format *format = shape->format;
	bool lcd = format->bits != 16 && format->light[0][0] > format->light[0][format->levels - 1];
	struct converter *c = allocate(
		1, sizeof(*c) + sizeof(double) * 3 * viewport->glass.width * viewport->glass.height,
		err);

	if (!c)
		return NULL;
	*c = (struct converter){ *source, *format, *viewport, *options, width, height };
	c->channels = format->bits == 16 ? 3 : 1;
	viewport_size(viewport, &c->view_width, &c->view_height);
	fit(c);
	for (int i = 0; i < 3; i++)
		c->background[i] = options->has_background ?
					   linear(c, options->background[i] / 255.0, 0) :
					   lcd;
	return c;
}

static void read_pixel(const struct converter *c, const uint8_t *bytes, double rgb[3])
{
	const struct source_format *s = &c->source;
	const struct channel channels[] = { s->red, s->green, s->blue, s->alpha };
	double stored[4];
	uint64_t value = 0;

	for (unsigned i = 0; i < s->bits / 8; i++)
		value = value << 8 | bytes[s->big_endian ? i : s->bits / 8 - 1 - i];
	for (int i = 0; i < 4; i++) {
		unsigned top = BIT(channels[i].length) - 1;

		if (s->indexed)
			stored[i] = s->palette[value][i] / 255.0;
		else
			stored[i] = top ? (double)(value >> channels[i].offset & top) / top : 1;
	}
	for (int i = 0; i < 3; i++)
		rgb[i] = (linear(c, stored[i], s->gamma) - c->background[i]) * stored[3];
}

void converter_push(struct converter *c, const void *row)
{
	double sx = (double)c->place.width / c->width, sy = (double)c->place.height / c->height;
	double top = c->place.y + c->row++ * sy, rgb[3];

	for (int i = 0; i < c->width; i++) {
		double left = c->place.x + i * sx;

		read_pixel(c, (const uint8_t *)row + i * (c->source.bits / 8), rgb);
		for (int y = MAX(top, 0); y < MIN(top + sy, c->view_height); y++)
			for (int x = MAX(left, 0); x < MIN(left + sx, c->view_width); x++)
				for (int k = 0; k < 3; k++)
					c->sums[(y * c->view_width + x) * 3 + k] +=
						rgb[k] * (MIN(x + 1, left + sx) - MAX(x, left)) *
						(MIN(y + 1, top + sy) - MAX(y, top));
	}
}

static unsigned quantize(const struct converter *c, double value, int top, const uint16_t *light,
			 double *error)
{
	bool raw = c->options.tone == TONE_RAW, lcd = light && light[0] > light[top];
	double wanted = value + *error, miss = 9;
	int best = 0;

	for (int code = 0; code <= top; code++) {
		double level = light && !raw ? light[code] / 65535.0 :
					       (double)(lcd ? top - code : code) / top;
		bool same = raw ? lround(level * 255) == lround(value * 255) :
				  srgb_from_light(lround(level * 65535)) ==
					    srgb_from_light(lround(CLAMP(value, 0, 1) * 65535));

		if (same && (top < 255 || value < 1 || code == top)) {
			*error = 0;
			return code;
		}
		if (fabs(wanted - level) < fabs(miss)) {
			miss = wanted - level;
			best = code;
		}
	}
	*error = c->options.dither == DITHER_NONE || (raw && c->options.dither == DITHER_AUTO) ||
				 c->options.stable ?
			 0 :
			 miss;
	return best;
}

void converter_finish(struct converter *c, struct frame *frame)
{
	for (int y = 0; y < c->view_height; y++) {
		double error[3] = { 0 };

		for (int x = 0; x < c->view_width; x++) {
			double *v = c->sums + (y * c->view_width + x) * 3;
			int fx = x, fy = y;
			unsigned code;

			if (c->options.placed &&
			    (x < c->place.x || y < c->place.y || x >= c->place.x + c->place.width ||
			     y >= c->place.y + c->place.height))
				continue;
			viewport_map(&c->viewport, &fx, &fy);
			for (int k = 0; k < 3; k++)
				v[k] += c->background[k];
			if (c->channels == 3)
				code = quantize(c, v[0], 31, NULL, error) << 11 |
				       quantize(c, v[1], 63, NULL, error + 1) << 5 |
				       quantize(c, v[2], 31, NULL, error + 2);
			else
				code = quantize(c, 0.2126 * v[0] + 0.7152 * v[1] + 0.0722 * v[2],
						c->format.levels - 1, c->format.light[fx % 2],
						error);
			frame_put(frame, fx, fy, code);
		}
	}
	memset(c->sums, 0, sizeof(double) * 3 * c->view_width * c->view_height);
	c->row = 0;
}

void converter_run(struct converter *c, const void *pixels, ptrdiff_t stride, struct frame *frame)
{
	for (int y = 0; y < c->height; y++)
		converter_push(c, (const uint8_t *)pixels + y * stride);
	converter_finish(c, frame);
}

void converter_free(struct converter *c)
{
	free(c);
}

const char *kernels_level(UNUSED struct error *err)
{
	return "c";
}
