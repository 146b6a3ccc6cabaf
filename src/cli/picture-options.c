// SPDX-License-Identifier: MIT
/* The options that say how a picture or text is drawn. */
#include <string.h>

#include "cli.h"

#define FONT_SIZE_MAX 1000
#define SMOOTH_MIN_HEIGHT 16
#define TWO_LINES_HEIGHT 11

static int read_color(const struct options *options, const char *key, uint8_t rgb[3],
		      struct error *err)
{
	const struct option_entry *entry = options_find(options, key);

	if (entry && parse_color(entry->value, rgb, err) < 0)
		return fail_within(err, "%s", entry->origin);
	return 0;
}

int picture_options_read(const struct options *options, struct picture_options *picture,
			 struct error *err)
{
	static const char *const fits[FIT_COUNT] = { "contain", "cover", "stretch", "none" };
	static const char *const dithers[DITHER_COUNT] = { "auto", "none", "ordered",
							   "floyd-steinberg", "atkinson" };
	static const char *const tones[TONE_COUNT] = { "panel", "raw" };
	int fit = options_choice(options, "fit", fits, FIT_COUNT, FIT_CONTAIN, err);
	int dither = fit < 0 ? -1 :
			       options_choice(options, "dither", dithers, DITHER_COUNT, DITHER_AUTO,
					      err);
	int tone = dither < 0 ? -1 :
				options_choice(options, "tone", tones, TONE_COUNT, TONE_PANEL, err);
	int at[2] = { 0 };

	if (tone < 0 ||
	    options_pair(options, "at", ',', -PICTURE_MAX_SIDE, PICTURE_MAX_SIDE, at, err) < 0)
		return -1;
	*picture = (struct picture_options){
		.fit = fit,
		.dither = dither,
		.tone = tone,
		.placed = options_find(options, "at"),
		.x = at[0],
		.y = at[1],
		.has_background = options_find(options, "background"),
	};
	return read_color(options, "background", picture->background, err);
}

int check_placement(const struct picture_options *picture, const struct viewport *viewport,
		    struct error *err)
{
	int width, height;

	viewport_size(viewport, &width, &height);
	if (picture->x >= width || picture->y >= height)
		return fail(err, ERROR_INPUT,
			    "--at %d,%d is off the %dx%d screen; its last dot is %d,%d", picture->x,
			    picture->y, width, height, width - 1, height - 1);
	return 0;
}

static bool background_is_light(const struct pixel_format *format,
				const struct picture_options *picture)
{
	const uint8_t *rgb = picture->background;

	if (picture->has_background)
		return 2 * rgb[0] + 7 * rgb[1] + rgb[2] > 10 * 128;
	return format_unlit_is_white(format);
}

int text_options_read(const struct options *options, const struct pixel_format *format,
		      struct picture_options *picture, struct text_options *text, struct error *err)
{
	static const char *const across[] = { "left", "center", "right" };
	static const char *const down[] = { "top", "middle", "bottom" };
	int usual = picture->placed ? ALIGN_START : ALIGN_CENTER;
	int align = options_choice(options, "align", across, ARRAY_SIZE(across), usual, err);
	int valign = align < 0 ?
			     -1 :
			     options_choice(options, "valign", down, ARRAY_SIZE(down), usual, err);
	int box[2] = { text->width, text->height };
	long size = 0;

	if (valign < 0 || options_int(options, "font-size", 1, FONT_SIZE_MAX, &size, err) < 0 ||
	    options_pair(options, "box", 'x', 1, FONT_SIZE_MAX, box, err) < 0)
		return -1;
	text->font = options_text(options, "font");
	text->size = (int)size;
	text->align = align;
	text->valign = valign;
	/* With room for one line only, wrapping would hide words that partly fit. */
	text->wrap = !switched_on(options, "no-wrap") &&
		     (box[1] >= TWO_LINES_HEIGHT || text->natural_height);
	text->width = box[0];
	text->height = box[1];
	text->smooth = format->bits > 1 && text->height >= SMOOTH_MIN_HEIGHT;
	memset(text->color, background_is_light(format, picture) ? 0 : 255, sizeof(text->color));
	picture->fit = FIT_NONE;
	/* Dither would fray the letters' edges, so it is kept for colours that need it. */
	if (picture->dither == DITHER_AUTO && !picture->has_background &&
	    !options_find(options, "color"))
		picture->dither = DITHER_NONE;
	return read_color(options, "color", text->color, err);
}
