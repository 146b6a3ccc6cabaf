// SPDX-License-Identifier: MIT
/* Font files, outline or bitmap, through FreeType. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_BITMAP_H

#include "font.h"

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

struct font_file {
	FT_Library library;
	FT_Face face;
	FT_Bitmap bytes; /* the last glyph, at a byte for each pixel */
	int ascent;	 /* in pixels */
};

/* From FreeType's 26.6 fixed point. */
static int pixels(FT_Pos length)
{
	return (length + 32) >> 6;
}

static int load(struct font_file *file, const char *path, struct error *err)
{
	struct stat status;

	if (stat(path, &status) < 0 || access(path, R_OK) < 0)
		return fail_errno(err, ERROR_INPUT, errno,
				  "%s; give a font file's path, or builtin", strerror(errno));
	if (lib.FT_Init_FreeType(&file->library))
		return fail(err, ERROR_DEVICE, "cannot start FreeType");
	if (!S_ISREG(status.st_mode) || lib.FT_New_Face(file->library, path, 0, &file->face) ||
	    (!FT_IS_SCALABLE(file->face) && !FT_HAS_FIXED_SIZES(file->face)))
		return fail(err, ERROR_INPUT,
			    "not a font; give a TrueType, OpenType, Type 1, PCF or BDF file");
	/* An old font without Unicode still has ASCII in the usual places. */
	if (!file->face->charmap && file->face->num_charmaps)
		lib.FT_Set_Charmap(file->face, file->face->charmaps[0]);
	return 0;
}

struct font_file *font_file_open(const char *path, struct error *err)
{
	struct font_file *file;

	if (library_load("libfreetype.so.6", FUNCTIONS(LIBRARY_NAME), &lib, err) < 0)
		return NULL;
	file = allocate(1, sizeof(*file), err);
	if (!file || load(file, path, err) == 0)
		return file;
	font_file_close(file);
	return NULL;
}

/* Hinting needs a whole number of pixels to the em, so that is rounded down. */
static bool scale_outlines(struct font *font, int height)
{
	FT_Face face = font->file->face;
	int span = face->ascender - face->descender;

	if (span <= 0)
		return false;
	font->scale = 1;
	font->height = height;
	font->file->ascent = (height * face->ascender + span / 2) / span;
	return lib.FT_Set_Pixel_Sizes(face, 0, MAX(height * face->units_per_EM / span, 1)) == 0;
}

static bool select_bitmaps(struct font *font, int height)
{
	FT_Face face = font->file->face;
	int best = 0;

	for (int i = 1; i < face->num_fixed_sizes; i++) {
		int size = face->available_sizes[i].height,
		    held = face->available_sizes[best].height;

		if (held > height ? size < held : size > held && size <= height)
			best = i;
	}
	if (lib.FT_Select_Size(face, best))
		return false;
	font->file->ascent = pixels(face->size->metrics.ascender);
	font->height = font->file->ascent - pixels(face->size->metrics.descender);
	if (font->height < 1 || font->height > FONT_MAX_SIZE)
		return false;
	font->scale = MAX(height / font->height, 1);
	font->height *= font->scale;
	return true;
}

int font_file_set_size(struct font *font, int height, struct error *err)
{
	if ((FT_IS_SCALABLE(font->file->face) ? scale_outlines : select_bitmaps)(font, height))
		return 0;
	return fail(err, ERROR_INPUT, "the font cannot be drawn at size %d; try another", height);
}

/* Known before rendering, which would allocate that much. */
static bool within_reach(const struct font *font, FT_GlyphSlot slot)
{
	const FT_Glyph_Metrics *metrics = &slot->metrics;
	FT_Pos lengths[] = { metrics->width, metrics->height, metrics->horiBearingX,
			     metrics->horiBearingY, slot->advance.x };

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		if (labs(lengths[i] / 64) > MAX_REACH_LINES * font->height / font->scale)
			return false;
	}
	return true;
}

static bool rasterize(const struct font *font, int32_t code)
{
	struct font_file *file = font->file;
	FT_UInt index = lib.FT_Get_Char_Index(file->face, code);
	FT_GlyphSlot slot = file->face->glyph;
	FT_Int32 target = font->smooth ? FT_LOAD_TARGET_NORMAL : FT_LOAD_TARGET_MONO;

	return index && !lib.FT_Load_Glyph(file->face, index, target) && within_reach(font, slot) &&
	       !lib.FT_Render_Glyph(slot, FT_LOAD_TARGET_MODE(target)) &&
	       !lib.FT_Bitmap_Convert(file->library, &slot->bitmap, &file->bytes, 1);
}

int font_file_render(const struct font *font, struct glyph *glyph, struct error *err)
{
	const FT_Bitmap *bytes = &font->file->bytes;
	FT_GlyphSlot slot = font->file->face->glyph;
	int top;

	if (!rasterize(font, glyph->code))
		return 0;
	if (glyph_alloc(glyph, bytes->width, bytes->rows, err) < 0)
		return -1;
	glyph->advance = MAX(pixels(slot->advance.x), 0) * font->scale;
	glyph->x = slot->bitmap_left * font->scale;
	glyph->y = (font->file->ascent - slot->bitmap_top) * font->scale;
	top = MAX(bytes->num_grays - 1, 1);
	for (int y = 0; y < glyph->height; y++) {
		for (int x = 0; x < glyph->width; x++) {
			int gray = bytes->buffer[y * bytes->pitch + x];

			/* A font's own bitmaps may be grey whatever was asked. */
			glyph->coverage[y * glyph->width + x] =
				font->smooth ? gray * COVERAGE_FULL / top :
					       (2 * gray > top) * COVERAGE_FULL;
		}
	}
	return 1;
}

int font_file_kerning(const struct font *font, int32_t left, int32_t right)
{
	FT_Face face = font->file->face;
	FT_Vector kerning;

	if (!FT_HAS_KERNING(face) ||
	    lib.FT_Get_Kerning(face, lib.FT_Get_Char_Index(face, left),
			       lib.FT_Get_Char_Index(face, right), FT_KERNING_DEFAULT, &kerning))
		return 0;
	return CLAMP(pixels(kerning.x) * font->scale, -font->height, font->height);
}

void font_file_close(struct font_file *file)
{
	lib.FT_Bitmap_Done(file->library, &file->bytes);
	lib.FT_Done_FreeType(file->library); /* and with it the face */
	free(file);
}
