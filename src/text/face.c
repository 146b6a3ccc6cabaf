// SPDX-License-Identifier: MIT
/* Font files, of outlines, bitmaps or colour pictures, through FreeType. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_BITMAP_H

#include <dispctl/text.h>

#include "face.h"

/* A glyph that reaches further from its pen than this many line heights is taken as damaged. */
#define MAX_REACH_LINES 4

#define FUNCTIONS(X)                                                                               \
	X(FT_Bitmap_Convert)                                                                       \
	X(FT_Bitmap_Done)                                                                          \
	X(FT_Done_FreeType)                                                                        \
	X(FT_Get_Char_Index)                                                                       \
	X(FT_Get_Kerning)                                                                          \
	X(FT_Init_FreeType)                                                                        \
	X(FT_Load_Glyph)                                                                           \
	X(FT_New_Face)                                                                             \
	X(FT_Render_Glyph)                                                                         \
	X(FT_Select_Size)                                                                          \
	X(FT_Set_Charmap)                                                                          \
	X(FT_Set_Pixel_Sizes)

static struct {
	FUNCTIONS(LIBRARY_POINTER)
} lib;

struct freetype {
	FT_Library library;
	FT_Face face;
	FT_Bitmap bytes; /* the last glyph, at a byte for each pixel */
};

/* From FreeType's 26.6 fixed point. */
static int pixels(FT_Pos length)
{
	return (length + 32) >> 6;
}

static int load(struct face *face, const char *path, struct error *err)
{
	struct freetype *ft = allocate(1, sizeof(*ft), err);
	struct stat status;

	face->freetype = ft;
	face->path = strdup(path);
	if (!ft || !face->path || lib.FT_Init_FreeType(&ft->library))
		return fail(err, ERROR_DEVICE, "cannot start FreeType");
	if (stat(path, &status) < 0 || access(path, R_OK) < 0)
		return fail_errno(err, ERROR_INPUT, errno,
				  "%s; give a font's file or name, or builtin", strerror(errno));
	if (!S_ISREG(status.st_mode) ||
	    lib.FT_New_Face(ft->library, path, face->index, &ft->face) ||
	    (!FT_IS_SCALABLE(ft->face) && !FT_HAS_FIXED_SIZES(ft->face)))
		return fail(err, ERROR_INPUT,
			    "not a font; give a TrueType, OpenType, Type 1, PCF or BDF file");
	/* An old font without Unicode still has ASCII in the usual places. */
	if (!ft->face->charmap && ft->face->num_charmaps)
		lib.FT_Set_Charmap(ft->face, ft->face->charmaps[0]);
	face->has_color = FT_HAS_COLOR(ft->face);
	/* HarfBuzz reads the file for itself, and cannot unpack a WOFF as FreeType has done. */
	face->can_shape = FT_IS_SFNT(ft->face) && (off_t)ft->face->stream->size == status.st_size;
	if (!FT_IS_SCALABLE(ft->face))
		face->kind = face->has_color ? FACE_COLOR_BITMAPS : FACE_BITMAPS;
	return 0;
}

struct face *face_open(const char *path, int index, struct error *err)
{
	struct face *face;

	if (library_load("libfreetype.so.6", FUNCTIONS(LIBRARY_NAME), &lib, err) < 0)
		return NULL;
	face = allocate(1, sizeof(*face), err);
	if (!face)
		return NULL;
	face->index = index;
	if (load(face, path, err) == 0)
		return face;
	face_close(face);
	return NULL;
}

/* Selects the largest bitmaps that are not over `height`, or else the smallest. */
static bool select_bitmaps(FT_Face face, int height)
{
	int best = 0;

	for (int i = 1; i < face->num_fixed_sizes; i++) {
		int size = face->available_sizes[i].height,
		    held = face->available_sizes[best].height;

		if (held > height ? size < held : size > held && size <= height)
			best = i;
	}
	return lib.FT_Select_Size(face, best) == 0;
}

/* Of the selected bitmaps, in pixels; 0 if it makes no sense. */
static int bitmap_line_height(FT_Face face)
{
	int height = pixels(face->size->metrics.ascender) - pixels(face->size->metrics.descender);

	return height > 0 && height <= FONT_MAX_SIZE ? height : 0;
}

bool face_join_line(struct face *face, const struct line_metrics *line)
{
	FT_Face ft = face->freetype->face;

	face->line = *line;
	face->line.scale = 1;
	if (face->kind == FACE_OUTLINES)
		return lib.FT_Set_Pixel_Sizes(ft, 0, MAX(line->em, 1)) == 0;
	return select_bitmaps(ft, FONT_MAX_SIZE) && bitmap_line_height(ft);
}

/* Hinting needs a whole number of pixels to the em, so that is rounded down. */
static bool scale_to_height(struct face *face, int height)
{
	FT_Face ft = face->freetype->face;
	int span = ft->ascender - ft->descender;
	struct line_metrics line = { height, height * 4 / 5, height * 6 / 7 };

	if (face->kind == FACE_OUTLINES) {
		if (span <= 0)
			return false;
		line.ascent = (height * ft->ascender + span / 2) / span;
		line.em = height * ft->units_per_EM / span;
	}
	return face_join_line(face, &line);
}

static bool enlarge_to_height(struct face *face, int height)
{
	FT_Face ft = face->freetype->face;
	int rows = select_bitmaps(ft, height) ? bitmap_line_height(ft) : 0;
	struct line_metrics *line = &face->line;

	if (!rows)
		return false;
	line->scale = MAX(height / rows, 1);
	line->height = rows * line->scale;
	line->ascent = CLAMP(pixels(ft->size->metrics.ascender), 0, rows) * line->scale;
	/* Ideographs, the tallest likely neighbours, rise 7/8 of an em above the baseline. */
	line->em = line->ascent * 8 / 7;
	return true;
}

int face_set_height(struct face *face, int height, struct error *err)
{
	if ((face->kind == FACE_BITMAPS ? enlarge_to_height : scale_to_height)(face, height))
		return 0;
	return fail(err, ERROR_INPUT, "the font cannot be drawn at size %d; try another", height);
}

unsigned face_lookup(const struct face *face, int32_t code)
{
	return lib.FT_Get_Char_Index(face->freetype->face, code);
}

/* The height of a line in the pixels that FreeType draws. */
static int source_height(const struct face *face)
{
	return face->kind == FACE_OUTLINES ? face->line.height :
					     bitmap_line_height(face->freetype->face);
}

/* Checked before rendering, which would allocate that much. */
static bool within_reach(const struct face *face, FT_GlyphSlot slot)
{
	const FT_Glyph_Metrics *metrics = &slot->metrics;
	FT_Pos lengths[] = { metrics->width, metrics->height, metrics->horiBearingX,
			     metrics->horiBearingY, slot->advance.x };

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		if (labs(lengths[i] / 64) > MAX_REACH_LINES * source_height(face))
			return false;
	}
	return true;
}

/* Colour bitmaps come in one large size, and are scaled to the height of the line. */
static int copy_color(const struct face *face, FT_GlyphSlot slot, struct glyph *glyph,
		      struct error *err)
{
	const FT_Bitmap *bitmap = &slot->bitmap;
	int to = face->line.height, from = MAX(source_height(face), 1);
	int ascent = face->kind == FACE_OUTLINES ? face->line.ascent :
						   pixels(slot->face->size->metrics.ascender);

	glyph->colored = true;
	glyph->scale = 1;
	glyph->advance = DIV_ROUND_UP(MAX(pixels(slot->advance.x), 0) * to, from);
	glyph->x = slot->bitmap_left * to / from;
	glyph->y = (ascent - slot->bitmap_top) * to / from;
	if (glyph_alloc(glyph, DIV_ROUND_UP((int)bitmap->width * to, from),
			DIV_ROUND_UP((int)bitmap->rows * to, from), err) < 0)
		return -1;
	glyph_resample(glyph, bitmap->buffer, bitmap->width, bitmap->rows, bitmap->pitch);
	return 1;
}

static int copy_coverage(const struct face *face, FT_GlyphSlot slot, bool smooth,
			 struct glyph *glyph, struct error *err)
{
	FT_Bitmap *bytes = &face->freetype->bytes;
	int top;

	if (lib.FT_Bitmap_Convert(face->freetype->library, &slot->bitmap, bytes, 1))
		return 0;
	if (glyph_alloc(glyph, bytes->width, bytes->rows, err) < 0)
		return -1;
	glyph->scale = face->line.scale;
	glyph->advance = MAX(pixels(slot->advance.x), 0) * glyph->scale;
	glyph->x = slot->bitmap_left * glyph->scale;
	glyph->y = face->line.ascent - slot->bitmap_top * glyph->scale;
	top = MAX(bytes->num_grays - 1, 1);
	for (int y = 0; y < glyph->height; y++) {
		for (int x = 0; x < glyph->width; x++) {
			int gray = bytes->buffer[y * bytes->pitch + x];

			/* A font's own bitmaps may be grey whatever was asked. */
			glyph->pixels[y * glyph->width + x] =
				smooth ? gray * COVERAGE_FULL / top :
					 (2 * gray > top) * COVERAGE_FULL;
		}
	}
	return 1;
}

int face_render(struct face *face, unsigned index, enum rendering rendering, struct glyph *glyph,
		struct error *err)
{
	static const FT_Int32 load_flags[] = {
		[RENDER_SMOOTH] = FT_LOAD_TARGET_NORMAL,
		[RENDER_MONO] = FT_LOAD_TARGET_MONO,
		[RENDER_MONO_AUTOHINTED] = FT_LOAD_TARGET_MONO | FT_LOAD_FORCE_AUTOHINT,
	};
	FT_Int32 flags = face->has_color ? FT_LOAD_COLOR : load_flags[rendering];
	FT_Face ft = face->freetype->face;

	if (lib.FT_Load_Glyph(ft, index, flags) || !within_reach(face, ft->glyph) ||
	    lib.FT_Render_Glyph(ft->glyph, FT_LOAD_TARGET_MODE(flags)))
		return 0;
	if (ft->glyph->bitmap.pixel_mode == FT_PIXEL_MODE_BGRA)
		return copy_color(face, ft->glyph, glyph, err);
	return copy_coverage(face, ft->glyph, rendering == RENDER_SMOOTH, glyph, err);
}

int face_kerning(const struct face *face, unsigned left, unsigned right)
{
	FT_Face ft = face->freetype->face;
	FT_Vector kerning;

	if (!FT_HAS_KERNING(ft) ||
	    lib.FT_Get_Kerning(ft, left, right, FT_KERNING_DEFAULT, &kerning))
		return 0;
	return CLAMP(pixels(kerning.x) * face->line.scale, -face->line.height, face->line.height);
}

void face_close(struct face *face)
{
	if (!face)
		return;
	if (face->freetype && face->freetype->library) {
		lib.FT_Bitmap_Done(face->freetype->library, &face->freetype->bytes);
		lib.FT_Done_FreeType(face->freetype->library); /* and with it the FT_Face */
	}
	free(face->freetype);
	free(face->path);
	free(face);
}
