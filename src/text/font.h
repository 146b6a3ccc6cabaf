/* SPDX-License-Identifier: MIT */
/* Fonts: the built-in one and FreeType's, behind one interface. All lengths are in dots. */
#ifndef TEXT_FONT_H
#define TEXT_FONT_H

#include <dispctl/text.h>

#define BUILTIN_ROWS 5
#define BUILTIN_MAX_WIDTH 5

struct builtin_glyph {
	int width; /* without the column that parts it from the next */
	bool ink[BUILTIN_ROWS][BUILTIN_MAX_WIDTH];
};

/* For a character that the font lacks, gives a box and returns false. */
bool builtin_glyph(int32_t code, struct builtin_glyph *glyph);

#define COVERAGE_FULL 255
#define FONT_MAX_SIZE 1000
#define FONT_CACHE_SLOTS 256

struct glyph {
	int32_t code;
	int advance;
	/* From the pen at the top of the line. Each pixel is drawn as `scale` dots square. */
	int x, y;
	int width, height; /* in pixels */
	uint8_t *coverage;
};

struct font {
	struct font_file *file; /* NULL for the built-in font */
	bool smooth;
	/* Set by font_set_size(): */
	int height;
	int scale;
	int gap; /* between lines, and inside each advance; not counted after the last of either */
	struct glyph cache[FONT_CACHE_SLOTS];
};

/* A NULL path opens the built-in font. */
struct font *font_open(const char *path, bool smooth, struct error *err);
/* A font of fixed sizes takes the largest that is not over `height`, or else its smallest. */
int font_set_size(struct font *font, int height, struct error *err);
/* Valid until the font's next call. An unknown character is a box. */
const struct glyph *font_glyph(struct font *font, int32_t code, struct error *err);
int font_kerning(const struct font *font, int32_t left, int32_t right);
void font_close(struct font *font);
/* An installed font of the usual kind, or NULL. */
const char *font_default_path(void);

/* Allocates the glyph's coverage, all clear. */
static inline int glyph_alloc(struct glyph *glyph, int width, int height, struct error *err)
{
	glyph->width = width;
	glyph->height = height;
	glyph->coverage = allocate(width, height, err);
	return glyph->coverage ? 0 : -1;
}

/* FreeType's side of the above, called only with HAVE_FREETYPE. */
struct font_file *font_file_open(const char *path, struct error *err);
int font_file_set_size(struct font *font, int height, struct error *err);
/* Returns 1 if it has drawn glyph->code, and 0 if the font cannot. */
int font_file_render(const struct font *font, struct glyph *glyph, struct error *err);
int font_file_kerning(const struct font *font, int32_t left, int32_t right);
void font_file_close(struct font_file *file);

#endif
