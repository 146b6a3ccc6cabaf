// SPDX-License-Identifier: MIT
/* Finds fonts, and caches the glyphs of either kind. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "build-config.h"
#include "font.h"

/* Best first, since DejaVu is hinted for small sizes: Debian, Fedora, Arch and Alpine paths. */
static const char *const default_paths[] = {
	"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
	"/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
	"/usr/share/fonts/TTF/DejaVuSans.ttf",
	"/usr/share/fonts/dejavu/DejaVuSans.ttf",
	"/usr/share/fonts/truetype/DejaVuSans.ttf",
	"/usr/share/fonts/truetype/liberation/LiberationSans-Regular.ttf",
	"/usr/share/fonts/truetype/liberation2/LiberationSans-Regular.ttf",
	"/usr/share/fonts/liberation-sans/LiberationSans-Regular.ttf",
	"/usr/share/fonts/liberation/LiberationSans-Regular.ttf",
	"/usr/share/fonts/truetype/noto/NotoSans-Regular.ttf",
	"/usr/share/fonts/google-noto/NotoSans-Regular.ttf",
	"/usr/share/fonts/noto/NotoSans-Regular.ttf",
	"/usr/share/fonts/truetype/freefont/FreeSans.ttf",
	"/usr/share/fonts/gnu-free/FreeSans.ttf",
	"/usr/share/fonts/gnu-free/FreeSans.otf",
};

const char *font_default_path(void)
{
	for (size_t i = 0; HAVE_FREETYPE && i < ARRAY_SIZE(default_paths); i++) {
		if (access(default_paths[i], R_OK) == 0)
			return default_paths[i];
	}
	return NULL;
}

struct font *font_open(const char *path, bool smooth, struct error *err)
{
	struct font *font = allocate(1, sizeof(*font), err);
	char name[256];

	if (!font)
		return NULL;
	font->smooth = smooth;
	if (!path)
		return font;
	if (HAVE_FREETYPE)
		font->file = font_file_open(path, err);
	else
		error_set(err, ERROR_INPUT, 0, "this build has no FreeType; use the font builtin");
	if (font->file)
		return font;
	error_prefix(err, "font %s", text_printable(name, sizeof(name), path));
	free(font);
	return NULL;
}

static void glyph_free(struct glyph *glyph)
{
	free(glyph->coverage);
	*glyph = (struct glyph){ 0 };
}

static void clear_cache(struct font *font)
{
	for (size_t i = 0; i < ARRAY_SIZE(font->cache); i++)
		glyph_free(&font->cache[i]);
}

int font_set_size(struct font *font, int height, struct error *err)
{
	clear_cache(font);
	if (HAVE_FREETYPE && font->file)
		return font_file_set_size(font, height, err);
	font->scale = font->gap = MAX(height / BUILTIN_ROWS, 1);
	font->height = BUILTIN_ROWS * font->scale;
	return 0;
}

static int render_builtin(const struct font *font, struct glyph *glyph, struct error *err)
{
	struct builtin_glyph drawn;

	builtin_glyph(glyph->code, &drawn);
	if (glyph_alloc(glyph, drawn.width, BUILTIN_ROWS, err) < 0)
		return -1;
	glyph->advance = drawn.width * font->scale + font->gap;
	for (int y = 0; y < BUILTIN_ROWS; y++) {
		for (int x = 0; x < drawn.width; x++)
			glyph->coverage[y * drawn.width + x] = drawn.ink[y][x] * COVERAGE_FULL;
	}
	return 0;
}

/* Our own, since the missing glyph of many fonts is blank. It is about as tall as a capital. */
static int render_box(const struct font *font, struct glyph *glyph, struct error *err)
{
	int line = font->height / font->scale, margin = line / 5, side = DIV_ROUND_UP(line, 16);
	int width = MAX(line * 2 / 5, 3), height = line - 2 * margin;

	if (glyph_alloc(glyph, width, height, err) < 0)
		return -1;
	glyph->x = side * font->scale;
	glyph->y = margin * font->scale;
	glyph->advance = (width + 2 * side) * font->scale;
	memset(glyph->coverage, COVERAGE_FULL, (size_t)width * height);
	for (int y = side; y < height - side; y++)
		memset(glyph->coverage + y * width + side, 0, width - 2 * side);
	return 0;
}

static int render(const struct font *font, struct glyph *glyph, struct error *err)
{
	int drawn;

	if (!HAVE_FREETYPE || !font->file)
		return render_builtin(font, glyph, err);
	drawn = font_file_render(font, glyph, err);
	return drawn ? drawn : render_box(font, glyph, err);
}

const struct glyph *font_glyph(struct font *font, int32_t code, struct error *err)
{
	struct glyph *glyph = &font->cache[code % FONT_CACHE_SLOTS];

	if (glyph->coverage && glyph->code == code)
		return glyph;
	glyph_free(glyph);
	glyph->code = code;
	return render(font, glyph, err) < 0 ? NULL : glyph;
}

int font_kerning(const struct font *font, int32_t left, int32_t right)
{
	return HAVE_FREETYPE && font->file ? font_file_kerning(font, left, right) : 0;
}

void font_close(struct font *font)
{
	if (!font)
		return;
	clear_cache(font);
	if (HAVE_FREETYPE && font->file)
		font_file_close(font->file);
	free(font);
}
