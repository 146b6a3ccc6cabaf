// SPDX-License-Identifier: MIT
/* Fills and gauges. Each is a picture made row by row, and drawn by a converter. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <dispctl/image.h>

/* With fewer levels there is no dim one for the track, so the bar gets an outline. */
#define TRACK_MIN_LEVELS 16
/* The track's share of the bar's light. The eye sees far smaller steps in the dark. */
#define TRACK_ON_DARK (2 / 31.0)
#define TRACK_ON_LIGHT 0.35
/* Thicknesses in dots. A thinner bar has no room for an outline, or for round corners. */
#define OUTLINE_MIN 5
#define ROUND_MIN 7

enum bar_style { STYLE_TRACK, STYLE_OUTLINE, STYLE_DOTTED };

/* A bar that grows to the right, in dots. */
struct bar_shape {
	enum bar_style style;
	int length, thickness;
	double radius;
	int line, inset; /* the outline's width, and the distance from the edge to the filling */
	double end;	 /* of the filling */
	double track;
};

/* The background is what shows through one transparent pixel. */
int fill_draw(struct frame *frame, const struct viewport *viewport,
	      const struct picture_options *options, struct error *err)
{
	static const struct source_format clear = { .bits = 8, .indexed = true };
	struct picture_options fill = *options;
	struct converter *converter;
	int width, height;

	viewport_size(viewport, &width, &height);
	if (fill.box_width && !fill.placed) {
		fill.placed = true;
		fill.x = (width - fill.box_width) / 2;
		fill.y = (height - fill.box_height) / 2;
	} else if (fill.placed && !fill.box_width) {
		fill.box_width = MAX(width - fill.x, 1);
		fill.box_height = MAX(height - fill.y, 1);
	}
	fill.fit = FIT_NONE;
	fill.transparent = false;
	converter = converter_new(&clear, 1, 1, frame, viewport, &fill, err);
	if (!converter)
		return -1;
	converter_run(converter, "", 1, frame);
	converter_free(converter);
	return 0;
}

static bool is_upright(enum bar_direction direction)
{
	return direction == BAR_UP || direction == BAR_DOWN;
}

/* Without a box, a bar is 8 times as long as it is thick, or fills a very small screen. */
static void choose_size(struct bar_shape *shape, bool upright, const struct viewport *viewport,
			const struct picture_options *options)
{
	int width, height, along, across;

	if (options->box_width) {
		shape->length = upright ? options->box_height : options->box_width;
		shape->thickness = upright ? options->box_width : options->box_height;
		return;
	}
	viewport_size(viewport, &width, &height);
	if (options->placed) {
		width = CLAMP(width - options->x, 1, width);
		height = CLAMP(height - options->y, 1, height);
	}
	along = upright ? height : width;
	across = upright ? width : height;
	shape->length = options->placed || across <= 8 ? along : along - along / 16 * 2;
	shape->thickness = MIN(MAX(shape->length / 8, 8), across);
}

static void design(struct bar_shape *shape, const struct pixel_format *format, double percent)
{
	int side = MIN(shape->length, shape->thickness), span;
	double filled;

	if (format->levels >= TRACK_MIN_LEVELS) {
		shape->style = STYLE_TRACK;
		shape->radius = side < ROUND_MIN ? 0 : MIN(side / 2.0, 12 + side / 12.0);
	} else if (side >= OUTLINE_MIN) {
		shape->style = STYLE_OUTLINE;
		shape->line = 1 + side / 24;
		shape->inset = 2 * shape->line;
		shape->radius = side < ROUND_MIN ? 0 : 2 + side / 10;
	} else {
		shape->style = STYLE_DOTTED;
	}
	span = shape->length - 2 * shape->inset;
	filled = span * percent / 100;
	if (shape->style != STYLE_TRACK)
		filled = round(filled);
	/* Only 0 looks empty, and only 100 looks full. */
	if (percent > 0 && percent < 100 && span > 1)
		filled = CLAMP(filled, 1, span - 1);
	shape->end = shape->inset + filled;
}

/* How far the middle of a dot is inside the bar's edge. */
static double depth_at(const struct bar_shape *shape, int x, int y)
{
	double across = shape->radius - (MIN(x, shape->length - 1 - x) + 0.5);
	double down = shape->radius - (MIN(y, shape->thickness - 1 - y) + 0.5);

	return shape->radius - (across > 0 && down > 0 ? hypot(across, down) : MAX(across, down));
}

/* From 0 to 1. */
static double ink_at(const struct bar_shape *shape, int x, int y)
{
	double depth = depth_at(shape, x, y), filled = CLAMP(shape->end - x, 0, 1);

	switch (shape->style) {
	case STYLE_TRACK:
		return CLAMP(depth + 0.5, 0, 1) * (filled + (1 - filled) * shape->track);
	case STYLE_OUTLINE:
		return depth > shape->inset ? filled : depth > 0 && depth <= shape->line;
	default:
		return filled > 0 || (y == shape->thickness / 2 && x % 2 && x < shape->length - 1);
	}
}

static void push_bar(struct converter *converter, const struct bar_shape *shape,
		     enum bar_direction direction, uint8_t *row)
{
	bool upright = is_upright(direction),
	     reversed = direction == BAR_LEFT || direction == BAR_UP;

	for (int y = 0; y < (upright ? shape->length : shape->thickness); y++) {
		for (int x = 0; x < (upright ? shape->thickness : shape->length); x++) {
			int along = upright ? y : x;

			row[x] = lround(255 * ink_at(shape,
						     reversed ? shape->length - 1 - along : along,
						     upright ? x : y));
		}
		converter_push(converter, row);
	}
}

/* A panel without colour would show most hues as a faint pattern, so it takes only greys. */
static void choose_ink(struct source_format *source, const struct pixel_format *format,
		       const struct picture_options *options)
{
	const uint8_t *rgb = options->color;
	bool usable = options->has_color &&
		      (format_is_color(format) || (rgb[0] == rgb[1] && rgb[1] == rgb[2]));

	for (int alpha = 0; alpha < 256; alpha++) {
		for (int i = 0; i < 3; i++)
			source->palette[alpha][i] =
				usable ? rgb[i] : 255 * !has_light_background(format, options);
		source->palette[alpha][3] = alpha;
	}
}

int bar_draw(double percent, enum bar_direction direction, struct frame *frame,
	     const struct viewport *viewport, const struct picture_options *options,
	     struct error *err)
{
	const struct pixel_format *format = frame->format;
	struct source_format source = { .bits = 8, .indexed = true };
	struct picture_options how = *options;
	bool upright = is_upright(direction);
	struct bar_shape shape = { 0 };
	struct converter *converter;
	uint8_t *row;

	choose_size(&shape, upright, viewport, options);
	design(&shape, format, percent);
	shape.track = options->transparent || has_light_background(format, options) ?
			      TRACK_ON_LIGHT :
			      TRACK_ON_DARK;
	choose_ink(&source, format, options);
	how.fit = FIT_NONE;
	how.has_color = false;
	/* Flat colours stay flat where the panel has enough of them. */
	if (how.dither == DITHER_AUTO)
		how.dither = shape.style == STYLE_TRACK ? DITHER_NONE : DITHER_ORDERED;

	row = allocate(1, MAX(shape.length, shape.thickness), err);
	converter = row ? converter_new(&source, upright ? shape.thickness : shape.length,
					upright ? shape.length : shape.thickness, frame, viewport,
					&how, err) :
			  NULL;
	if (converter) {
		push_bar(converter, &shape, direction, row);
		converter_finish(converter, frame);
		converter_free(converter);
	}
	free(row);
	return converter ? 0 : -1;
}
