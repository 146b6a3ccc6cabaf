// SPDX-License-Identifier: MIT
/*
 * Fits a picture to the glass and joins the stages. The reader and the scaler fill a canvas with
 * shades, already turned the frame's way; the quantizer draws the canvas on the frame.
 */
#include <stdlib.h>
#include <string.h>

#include "quantizer.h"
#include "scaler.h"

struct converter {
	int height;
	bool visible; /* some of the picture is on the glass */
	bool direct;  /* a picture in memory can go straight to the quantizer */
	uint8_t *canvas;
	ptrdiff_t canvas_stride;
	struct reader reader;
	struct scaler scaler;
	struct quantizer quantizer;
};

static int scale_side(int side, int numerator, int denominator)
{
	return CLAMP(((int64_t)side * numerator + denominator / 2) / denominator, 1, INT32_MAX / 2);
}

struct rect fit_picture(int width, int height, int view_width, int view_height,
			const struct picture_options *options)
{
	bool wider = (int64_t)width * view_height > (int64_t)height * view_width;
	bool small = width <= view_width && height <= view_height;
	struct rect place = { options->x, options->y, view_width, view_height };

	if (options->fit == FIT_NONE || (options->fit == FIT_CONTAIN && options->placed && small)) {
		place.width = width;
		place.height = height;
	} else if (options->fit != FIT_STRETCH) {
		if (wider == (options->fit == FIT_CONTAIN))
			place.height = scale_side(height, view_width, width);
		else
			place.width = scale_side(width, view_height, height);
	}
	if (!options->placed) {
		place.x = (view_width - place.width) / 2;
		place.y = (view_height - place.height) / 2;
	}
	return place;
}

/* The part of `dots` dots from `start` that lies between 0 and `limit`. */
static struct axis clip_axis(int pixels, int start, int dots, int limit)
{
	int64_t first = CLAMP(-(int64_t)start, 0, dots);
	int64_t end = CLAMP((int64_t)limit - start, first, dots);

	return (struct axis){ pixels, dots, first, end - first };
}

static struct rect map_rect(const struct viewport *viewport, struct rect seen)
{
	int x = seen.x + seen.width - 1, y = seen.y + seen.height - 1;

	viewport_map(viewport, &seen.x, &seen.y);
	viewport_map(viewport, &x, &y);
	return (struct rect){ MIN(x, seen.x), MIN(y, seen.y), abs(x - seen.x) + 1,
			      abs(y - seen.y) + 1 };
}

static int dot_size(const struct converter *converter)
{
	return converter->reader.planes == 1 ? 1 : COLOR_DOT_SIZE;
}

/* Of the dot that the viewer sees at x, y. */
static ptrdiff_t canvas_offset(const struct converter *converter, const struct viewport *viewport,
			       int x, int y)
{
	struct rect area = converter->quantizer.area;

	viewport_map(viewport, &x, &y);
	return (y - area.y) * converter->canvas_stride + (x - area.x) * dot_size(converter);
}

/* The picture never touches the background around it, so that is painted once. */
static int make_canvas(struct converter *converter, struct error *err)
{
	const struct reader *reader = &converter->reader;
	struct rect area = converter->quantizer.area;
	ptrdiff_t stride = area.width * dot_size(converter);
	uint8_t *canvas = allocate(area.height, stride, err);

	if (!canvas)
		return -1;
	for (ptrdiff_t i = 0; i < stride; i += dot_size(converter))
		memcpy(canvas + i, reader->background_shades, reader->planes);
	for (int y = 1; y < area.height; y++)
		memcpy(canvas + y * stride, canvas, stride);
	converter->canvas = canvas;
	converter->canvas_stride = stride;
	return 0;
}

/* Whether the canvas would only be a copy of some of the source. */
static bool canvas_is_needless(const struct converter *converter)
{
	const struct scaler *scaler = &converter->scaler;
	struct rect area = converter->quantizer.area;
	bool filled = scaler->x.count == area.width && scaler->y.count == area.height;
	bool upright = scaler->canvas.x_step == dot_size(converter) &&
		       scaler->canvas.y_step == converter->canvas_stride;

	return filled && upright && !scaler_resizes(scaler->x, scaler->y);
}

/* `seen` is the part of the picture on the glass, in the viewer's coordinates. */
static int start_scaler(struct converter *converter, const struct viewport *viewport,
			struct rect seen, struct axis x, struct axis y, struct error *err)
{
	ptrdiff_t origin = canvas_offset(converter, viewport, seen.x, seen.y);
	struct canvas canvas = {
		.origin = converter->canvas + origin,
		.x_step = canvas_offset(converter, viewport, seen.x + 1, seen.y) - origin,
		.y_step = canvas_offset(converter, viewport, seen.x, seen.y + 1) - origin,
	};

	if (scaler_init(&converter->scaler, &converter->reader, x, y, canvas, err) < 0)
		return -1;
	converter->direct = canvas_is_needless(converter) &&
			    quantizer_accept(&converter->quantizer, &converter->reader);
	return 0;
}

static int converter_init(struct converter *converter, const struct source_format *source,
			  int width, int height, const struct pixel_format *format,
			  const struct viewport *viewport, struct picture_options options,
			  struct error *err)
{
	const struct kernels *kernels = kernels_select(err);
	int view_width, view_height;
	struct rect place, seen;
	struct axis x, y;

	if (!kernels)
		return -1;
	if (!options.has_background)
		memset(options.background, format_unlit_is_white(format) ? 255 : 0,
		       sizeof(options.background));
	viewport_size(viewport, &view_width, &view_height);
	place = fit_picture(width, height, view_width, view_height, &options);
	x = clip_axis(width, place.x, place.width, view_width);
	y = clip_axis(height, place.y, place.height, view_height);
	seen = (struct rect){ MAX(place.x, 0), MAX(place.y, 0), x.count, y.count };
	converter->height = height;
	converter->visible = x.count && y.count;

	if (reader_init(&converter->reader, kernels, source, format_is_color(format) ? 3 : 1,
			&options, options.stable && scaler_resizes(x, y), err) < 0)
		return -1;
	if (!converter->visible)
		return 0;
	if (quantizer_init(&converter->quantizer, kernels, format,
			   options.placed ? map_rect(viewport, seen) : viewport->glass, &options,
			   err) < 0 ||
	    make_canvas(converter, err) < 0)
		return -1;
	return start_scaler(converter, viewport, seen, x, y, err);
}

struct converter *converter_new(const struct source_format *source, int width, int height,
				const struct frame *shape, const struct viewport *viewport,
				const struct picture_options *options, struct error *err)
{
	struct converter *converter;

	if (MIN(width, height) < 1 || MAX(width, height) > PICTURE_MAX_SIDE) {
		error_set(err, ERROR_INPUT, 0,
			  "the picture is %dx%d; each side must be from 1 to %d pixels", width,
			  height, PICTURE_MAX_SIDE);
		return NULL;
	}
	converter = allocate(1, sizeof(*converter), err);
	if (converter && converter_init(converter, source, width, height, shape->format, viewport,
					*options, err) < 0) {
		converter_free(converter);
		return NULL;
	}
	return converter;
}

void converter_push(struct converter *converter, const void *row)
{
	if (converter->visible)
		scaler_push(&converter->scaler, row, 0, 1);
}

void converter_finish(struct converter *converter, struct frame *frame)
{
	if (!converter->visible)
		return;
	quantizer_draw(&converter->quantizer, frame, converter->canvas, converter->canvas_stride);
	scaler_rewind(&converter->scaler);
}

void converter_run(struct converter *converter, const void *pixels, ptrdiff_t stride,
		   struct frame *frame)
{
	struct scaler *scaler = &converter->scaler;

	if (converter->direct) {
		const uint8_t *corner = (const uint8_t *)pixels + scaler->first_row * stride +
					scaler->first_column * converter->reader.pixel_size;

		quantizer_draw_pixels(&converter->quantizer, frame, &converter->reader, corner,
				      stride);
	} else if (converter->visible) {
		scaler_push(scaler, pixels, stride, converter->height);
		converter_finish(converter, frame);
	}
}

void converter_free(struct converter *converter)
{
	if (!converter)
		return;
	scaler_free(&converter->scaler);
	quantizer_free(&converter->quantizer);
	free(converter->canvas);
	free(converter);
}
