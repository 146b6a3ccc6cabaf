// SPDX-License-Identifier: MIT
/* Breaks text into lines, and puts each line's glyphs in order from left to right. */
#include <stdlib.h>

#include "build-config.h"
#include "layout.h"
#include "shaping.h"
#include "unicode.h"

#define TAB_DIGITS 4
/* To find where a line ends, this many characters are tried, then twice as many, and so on. */
#define FIRST_TRY 16

static bool is_space(int32_t code)
{
	return code == ' ' || code == '\t';
}

static bool ends_paragraph(const struct character *at)
{
	return at->code == 0 || at->code == '\n';
}

static int advance_to_tab_stop(struct font *font, struct placed_glyph *tab, struct error *err)
{
	const struct glyph *digit = font_glyph(font, font_lookup(font->primary, '0'), err);
	int stop;

	if (!digit)
		return -1;
	stop = MAX(TAB_DIGITS * digit->advance, 1);
	tab->advance = stop - tab->x % stop;
	return 0;
}

/*
 * Sets the glyphs' x and the line's width. If a glyph goes past `limit`, it stops there and sets
 * *over to the glyph's character. The first character never counts, so that every line has one.
 */
static int position(struct text_layout *layout, int limit, struct line *line,
		    const struct character **over, struct error *err)
{
	int pen = 0;

	line->width = 0;
	*over = NULL;
	for (int i = 0; i < layout->count && !*over; i++) {
		struct placed_glyph *glyph = &layout->glyphs[i];

		/* The tail of a first 'j' must stay on the screen. */
		glyph->x = MAX(MAX(pen, 0), -glyph->ink_left);
		if (glyph->source->code == '\t' &&
		    advance_to_tab_stop(layout->font, glyph, err) < 0)
			return -1;
		pen = glyph->x + glyph->advance;
		line->width = MAX(line->width, pen - layout->font->gap);
		line->width = MAX(line->width, glyph->x + glyph->ink_right);
		if (line->width > limit && glyph->advance && glyph->source > layout->glyphs->source)
			*over = glyph->source;
	}
	return 0;
}

/* Lays out characters until one is *over the limit, or the paragraph ends. Sets *end after them. */
static int fill_line(struct text_layout *layout, int limit, struct line *line,
		     const struct character **end, const struct character **over, struct error *err)
{
	*end = line->start;
	for (int count = FIRST_TRY;; count *= 2) {
		while (*end - line->start < count && !ends_paragraph(*end))
			++*end;
		if (layout_glyphs(layout, line->start, *end, err) < 0 ||
		    position(layout, limit, line, over, err) < 0)
			return -1;
		/* The last character may change its shape when the next one joins it. */
		if (ends_paragraph(*end) || (*over && *over + 1 < *end))
			return 0;
	}
}

/* The last place to break the line that is not after `over`. */
static const struct character *find_break(struct line *line, const struct character *over)
{
	for (const struct character *at = over; at > line->start; at--) {
		if (!is_space(at[-1].code) &&
		    (is_space(at->code) || unicode_can_break(at[-1].code, at->code)))
			return at;
	}
	line->split_word = !is_space(over[-1].code);
	return over;
}

static void reverse(struct placed_glyph *first, struct placed_glyph *last)
{
	for (; first < last; first++, last--) {
		struct placed_glyph held = *first;

		*first = *last;
		*last = held;
	}
}

/* Rule L2 of the Unicode bidirectional algorithm. */
static void reorder(struct placed_glyph *glyphs, int count)
{
	int highest = 0;

	for (int i = 0; i < count; i++)
		highest = MAX(highest, glyphs[i].source->level);
	for (int level = highest; level > 0; level--) {
		for (int first = 0, end; first < count; first = end + 1) {
			end = first;
			while (end < count && glyphs[end].source->level >= level)
				end++;
			if (end > first)
				reverse(&glyphs[first], &glyphs[end - 1]);
		}
	}
}

int layout_line(struct text_layout *layout, const struct character *start, int limit, bool wrap,
		struct line *line, struct error *err)
{
	const struct character *end, *over;

	*line = (struct line){ .start = start };
	if (fill_line(layout, limit, line, &end, &over, err) < 0)
		return -1;
	if (over && wrap) {
		end = find_break(line, over);
		if (layout_glyphs(layout, start, end, err) < 0)
			return -1;
		while (is_space(end->code))
			end++;
		line->wrapped = !ends_paragraph(end);
	} else if (over) {
		while (layout->glyphs[layout->count - 1].source > over)
			layout->count--;
		while (!ends_paragraph(end))
			end++;
	}
	/* A final line break ends the last line, and starts no other. */
	end += end->code == '\n';
	line->next = end->code ? end : NULL;
	reorder(layout->glyphs, layout->count);
	return position(layout, INT32_MAX, line, &over, err);
}

void layout_note_missing(struct text_layout *layout)
{
	for (int i = 0; i < layout->count && layout->missing_count < MISSING_MAX; i++) {
		int32_t code = layout->glyphs[i].source->code;
		bool is_new = font_is_missing(layout->font, layout->glyphs[i].id);

		for (int j = 0; is_new && j < layout->missing_count; j++)
			is_new = layout->missing[j] != code;
		if (is_new)
			layout->missing[layout->missing_count++] = code;
	}
}

/* `code` is above the control codes, so it is safe to print. */
static void append_character(char *buffer, size_t size, int32_t code)
{
	int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
	char utf8[5] = { (char)(tail ? 0xff80 >> tail | code >> 6 * tail : code) };

	for (int i = 1; i <= tail; i++)
		utf8[i] = (char)(0x80 | (code >> 6 * (tail - i) & 0x3f));
	text_append(buffer, size, "'%s' (U+%04X)", utf8, (unsigned)code);
}

static void describe_missing(const struct text_layout *layout, char *message, size_t size)
{
	enum { MOST_NAMED = 3 };
	const int32_t *missing = layout->missing + layout->missing_reported;
	int count = layout->missing_count - layout->missing_reported;
	const struct font *font = layout->font;

	text_append(message, size,
		    font->catalog && font->primary ? "no installed font has " : "the font lacks ");
	for (int i = 0; i < MIN(count, MOST_NAMED); i++) {
		text_append(message, size, "%s", i ? ", " : "");
		append_character(message, size, missing[i]);
	}
	text_append(message, size, "%s; ", count > MOST_NAMED ? " and more" : "");
	if (!HAVE_FREETYPE)
		text_append(message, size, "this build has no FreeType, for other fonts");
	else if (font->catalog)
		text_append(message, size, "install one that does, such as one of the Noto fonts");
	else
		text_append(message, size, "choose another with --font");
}

void layout_warn(struct text_layout *layout)
{
	void (*warn)(const char *message) = layout->font->options->warn;
	char message[256] = "";

	if (warn && layout->missing_count > layout->missing_reported) {
		describe_missing(layout, message, sizeof(message));
		layout->missing_reported = layout->missing_count;
		warn(message);
	}
	if (warn && layout->shaping_error.text[0] && !layout->shaping_reported) {
		error_prefix(&layout->shaping_error,
			     "letters may be unjoined or in the wrong order");
		layout->shaping_reported = true;
		warn(layout->shaping_error.text);
	}
}

void layout_free(struct text_layout *layout)
{
	if (HAVE_SHAPING)
		shaper_free(layout->shaper);
	font_close(layout->font);
	free(layout->glyphs);
}
