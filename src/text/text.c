// SPDX-License-Identifier: MIT
/* Makes a picture of text: picks the font and its size, aligns the lines and paints them. */
#include <stdlib.h>
#include <string.h>

#include "layout.h"
#include "src/image/files/picture.h"

#define TEXT_MAX_PIXELS 64000000
/* Below this line height outlines turn to mush, and the built-in font reads better. */
#define OUTLINE_MIN_SIZE 12
/* Left to choose, we start from a quarter of the screen's shorter side, within these. */
#define AUTO_SIZE_LOW 24
#define AUTO_SIZE_HIGH 48

struct typesetter {
	const struct text_options *options;
	const int32_t *text;
	struct font *font;
	/* Of the text at the font's present size: */
	int width, height;
	bool fits;
};

/* The picture's state: a byte of coverage for each pixel, which the palette turns into alpha. */
struct canvas {
	uint8_t *coverage;
};

static const void *read_text_row(struct picture *picture, int y, struct error *err UNUSED)
{
	const struct canvas *canvas = picture->state;

	return canvas->coverage + y * picture->width;
}

static void close_text(struct picture *picture)
{
	struct canvas *canvas = picture->state;

	free(canvas->coverage);
}

static const struct decoder decoder_text = {
	.state_size = sizeof(struct canvas),
	.read_row = read_text_row,
	.close = close_text,
};

static int next_line(const struct typesetter *setter, struct line *line, struct error *err)
{
	const struct text_options *options = setter->options;

	if (options->natural_width)
		return layout_line(setter->font, line->next, PICTURE_MAX_SIDE, false, line, err);
	return layout_line(setter->font, line->next, options->width, options->wrap, line, err);
}

/* Stops at the bottom of the screen; a `trial` stops as soon as anything does not fit. */
static int measure(struct typesetter *setter, bool trial, struct error *err)
{
	const struct text_options *options = setter->options;
	int bottom = options->natural_height ? PICTURE_MAX_SIDE : options->height;
	struct line line = { .next = setter->text };
	const struct font *font = setter->font;

	setter->width = 0;
	setter->height = -font->gap;
	setter->fits = true;
	while (line.next && setter->height <= bottom && (setter->fits || !trial)) {
		if (next_line(setter, &line, err) < 0)
			return -1;
		setter->width = MAX(setter->width, line.width);
		setter->height += font->height + font->gap;
		setter->fits &= !line.split_word && setter->height <= bottom &&
				(options->natural_width || line.width <= options->width);
	}
	return 0;
}

static int largest_size(const struct text_options *options)
{
	int side = MIN(options->width, options->height);

	if (options->size)
		return options->size;
	return MIN(CLAMP(side / 4, AUTO_SIZE_LOW, AUTO_SIZE_HIGH), options->height);
}

/* Opens a font and shrinks it until the text fits, if the size is ours to choose. */
static int try_font(struct typesetter *setter, const char *path, struct error *err)
{
	const struct text_options *options = setter->options;
	int size = largest_size(options), smallest = path ? OUTLINE_MIN_SIZE : BUILTIN_ROWS;

	font_close(setter->font);
	setter->font = font_open(path, options->smooth, err);
	if (!setter->font)
		return -1;
	do {
		if (font_set_size(setter->font, size, err) < 0 || measure(setter, true, err) < 0)
			return -1;
		size = MIN(size, setter->font->height) - 1;
	} while (!setter->fits && !options->size && size >= smallest);
	return setter->fits ? 0 : measure(setter, false, err);
}

static bool builtin_has_all(const int32_t *text)
{
	struct builtin_glyph glyph;

	for (; *text; text++) {
		if (*text > ' ' && !builtin_glyph(*text, &glyph))
			return false;
	}
	return true;
}

static int choose_font(struct typesetter *setter, struct error *err)
{
	const struct text_options *options = setter->options;
	int room = MIN(largest_size(options), MIN(options->width, options->height));
	const char *path = options->font;

	if (path)
		return try_font(setter, text_same_name(path, "builtin") ? NULL : path, err);
	path = room >= OUTLINE_MIN_SIZE ? font_default_path() : NULL;
	if (try_font(setter, path, err) < 0)
		return -1;
	if (path && !setter->fits && !options->size && builtin_has_all(setter->text))
		return try_font(setter, NULL, err);
	return 0;
}

/* What overflows starts at 0, so that its beginning shows. */
static int aligned(enum align align, int length, int room)
{
	int spare = MAX(room - length, 0);

	return align == ALIGN_START ? 0 : align == ALIGN_CENTER ? spare / 2 : spare;
}

static void paint_glyph(struct picture *picture, const struct glyph *glyph, int scale, int pen_x,
			int pen_y)
{
	const struct canvas *canvas = picture->state;
	int left = pen_x + glyph->x, right = MIN(left + glyph->width * scale, picture->width);
	int top = pen_y + glyph->y, bottom = MIN(top + glyph->height * scale, picture->height);

	for (int y = MAX(top, 0); y < bottom; y++) {
		const uint8_t *from = glyph->coverage + (y - top) / scale * glyph->width;
		uint8_t *to = canvas->coverage + y * picture->width;

		for (int x = MAX(left, 0); x < right; x++)
			to[x] = MAX(to[x], from[(x - left) / scale]);
	}
}

static int paint_line(const struct typesetter *setter, struct picture *picture,
		      const struct line *line, int y, struct error *err)
{
	int x = aligned(setter->options->align, line->width, picture->width);
	struct pen pen = { 0 };

	for (const int32_t *at = line->start; at < line->end; at++) {
		const struct glyph *glyph = pen_step(&pen, setter->font, *at, err);

		if (!glyph)
			return -1;
		paint_glyph(picture, glyph, setter->font->scale, x + pen.x, y);
	}
	return 0;
}

static int paint(const struct typesetter *setter, struct picture *picture, struct error *err)
{
	int y = aligned(setter->options->valign, setter->height, picture->height);
	struct line line = { .next = setter->text };

	for (; line.next && y < picture->height; y += setter->font->height + setter->font->gap) {
		if (next_line(setter, &line, err) < 0 ||
		    paint_line(setter, picture, &line, y, err) < 0)
			return -1;
	}
	return 0;
}

static int make_canvas(const struct typesetter *setter, struct picture *picture, struct error *err)
{
	const struct text_options *options = setter->options;
	int width = options->natural_width ? MAX(setter->width, 1) : options->width;
	int height = options->natural_height ? setter->height : options->height;
	struct canvas *canvas = picture->state;

	if (MAX(width, height) > PICTURE_MAX_SIDE || (int64_t)width * height > TEXT_MAX_PIXELS)
		return fail(err, ERROR_INPUT,
			    "the text is past the limit of %d dots in length and %d million in "
			    "area; shorten it or use a smaller size",
			    PICTURE_MAX_SIDE, TEXT_MAX_PIXELS / 1000000);
	picture->width = width;
	picture->height = height;
	picture->overflows = setter->width > options->width || setter->height > options->height;
	picture->format.bits = 8;
	picture->format.indexed = true;
	for (int i = 0; i <= COVERAGE_FULL; i++) {
		memcpy(picture->format.palette[i], options->color, sizeof(options->color));
		picture->format.palette[i][3] = i;
	}
	canvas->coverage = allocate(width, height, err);
	return canvas->coverage ? 0 : -1;
}

static int typeset(struct typesetter *setter, struct picture *picture, struct error *err)
{
	int size = setter->options->size;

	if (size < 0 || size > FONT_MAX_SIZE)
		return fail(err, ERROR_INPUT, "the font size %d is not from 1 to %d", size,
			    FONT_MAX_SIZE);
	if (choose_font(setter, err) < 0 || make_canvas(setter, picture, err) < 0)
		return -1;
	return paint(setter, picture, err);
}

struct picture *picture_from_text(const char *text, const struct text_options *options,
				  struct error *err)
{
	int32_t *codes = layout_decode(text, err);
	struct picture *picture = codes ? picture_new(&decoder_text, "text", err) : NULL;
	struct typesetter setter = { .options = options, .text = codes };

	if (picture && typeset(&setter, picture, err) < 0) {
		picture_close(picture);
		picture = NULL;
	}
	font_close(setter.font);
	free(codes);
	return picture;
}

bool picture_overflows(const struct picture *picture)
{
	return picture->overflows;
}
