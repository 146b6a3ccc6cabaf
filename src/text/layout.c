// SPDX-License-Identifier: MIT
/* Spaces characters along a line, and breaks text into lines. */
#include <stdlib.h>
#include <string.h>

#include "layout.h"

#define TAB_DIGITS 4
#define NO_BREAK_SPACE 0xa0
#define LINE_SEPARATOR 0x2028
#define PARAGRAPH_SEPARATOR 0x2029

/* Characters with no shape, which must not turn into boxes. */
static bool is_invisible(int32_t code)
{
	static const int32_t ranges[][2] = {
		{ 0x00ad, 0x00ad }, /* soft hyphen */
		{ 0x200b, 0x200f }, /* zero-width space, joiners, direction marks */
		{ 0x202a, 0x202e }, /* direction embeddings */
		{ 0x2060, 0x2069 }, /* word joiner, direction isolates */
		{ 0xfe00, 0xfe0f }, /* variation selectors */
		{ 0xfeff, 0xfeff }, /* byte-order mark */
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
		if (code >= ranges[i][0] && code <= ranges[i][1])
			return true;
	}
	return false;
}

static int decode(const char *text, int32_t *codes, struct error *err)
{
	size_t count = 0;

	for (const char *at = text; *at;) {
		size_t offset = at - text;
		int32_t code = text_next_char(&at);

		if (code < 0)
			return fail(err, ERROR_INPUT,
				    "the text is not UTF-8 at byte offset %zu (0x%02x); "
				    "convert it with iconv -t UTF-8",
				    offset, (uint8_t)text[offset]);
		if (is_invisible(code) || (code == '\r' && *at == '\n'))
			continue;
		if (code == '\r' || code == LINE_SEPARATOR || code == PARAGRAPH_SEPARATOR)
			code = '\n';
		codes[count++] = code;
	}
	return 0;
}

int32_t *layout_decode(const char *text, struct error *err)
{
	size_t size = strnlen(text, TEXT_MAX_BYTES + 1);
	int32_t *codes;

	if (size > TEXT_MAX_BYTES) {
		error_set(err, ERROR_INPUT, 0, "the text is longer than the limit of %d KiB",
			  TEXT_MAX_BYTES / 1024);
		return NULL;
	}
	codes = allocate(size + 1, sizeof(*codes), err);
	if (!codes || decode(text, codes, err) == 0)
		return codes;
	free(codes);
	return NULL;
}

static bool is_space(int32_t code)
{
	return code == ' ' || code == '\t';
}

static const struct glyph *pen_tab(struct pen *pen, struct font *font, struct error *err)
{
	const struct glyph *digit = font_glyph(font, '0', err);
	int stop;

	if (!digit)
		return NULL;
	stop = MAX(TAB_DIGITS * digit->advance, 1);
	pen->previous = ' ';
	pen->x = pen->next_x;
	pen->next_x = (pen->x / stop + 1) * stop;
	pen->width = MAX(pen->width, pen->next_x - font->gap);
	return font_glyph(font, ' ', err);
}

const struct glyph *pen_step(struct pen *pen, struct font *font, int32_t code, struct error *err)
{
	const struct glyph *glyph;

	if (code == '\t')
		return pen_tab(pen, font, err);
	glyph = font_glyph(font, code == NO_BREAK_SPACE ? ' ' : code, err);
	if (!glyph)
		return NULL;
	pen->x = pen->next_x + (pen->previous ? font_kerning(font, pen->previous, glyph->code) : 0);
	/* The tail of a first 'j' must stay on the screen. */
	pen->x = MAX(pen->x, -glyph->x);
	pen->next_x = pen->x + glyph->advance;
	pen->width = MAX(pen->width, pen->next_x - font->gap);
	pen->width = MAX(pen->width, pen->x + glyph->x + glyph->width * font->scale);
	pen->previous = glyph->code;
	return glyph;
}

static const int32_t *line_end(const int32_t *at)
{
	while (*at && *at != '\n')
		at++;
	return at;
}

/* A final line break ends the last line, and starts no other. */
static const int32_t *after_break(const int32_t *at)
{
	while (is_space(*at))
		at++;
	at += *at == '\n';
	return *at ? at : NULL;
}

int layout_line(struct font *font, const int32_t *start, int limit, bool wrap, struct line *line,
		struct error *err)
{
	struct line whole_words = { 0 };
	struct pen pen = { 0 };

	*line = (struct line){ .start = start, .end = start };
	for (const int32_t *at = start; *at && *at != '\n'; at++) {
		const struct glyph *glyph = pen_step(&pen, font, *at, err);

		if (!glyph)
			return -1;
		if (is_space(*at) && at > start && !is_space(at[-1]))
			whole_words = *line;
		/* Every line takes a character, and an accent stays with its letter. */
		if (wrap && pen.width > limit && at > start && glyph->advance) {
			if (whole_words.start)
				*line = whole_words;
			else
				line->split_word = !is_space(at[-1]);
			break;
		}
		line->end = at + 1;
		line->width = pen.width;
		if (!wrap && pen.x > limit)
			break;
	}
	line->next = after_break(wrap ? line->end : line_end(line->end));
	return 0;
}
