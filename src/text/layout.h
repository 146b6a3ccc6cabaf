/* SPDX-License-Identifier: MIT */
/* Text as characters, pen movements and lines. */
#ifndef TEXT_LAYOUT_H
#define TEXT_LAYOUT_H

#include "font.h"

/* Checks UTF-8 and decodes it, for free(). It ends with 0, and every line break is '\n'. */
int32_t *layout_decode(const char *text, struct error *err);

/* Moves along one line. It starts zeroed. */
struct pen {
	int32_t previous;
	int x;	    /* where the last glyph was put */
	int next_x; /* and where the next will be, but for kerning */
	int width;  /* of the line so far */
};

/* Steps over a character. Returns what to draw at pen->x. */
const struct glyph *pen_step(struct pen *pen, struct font *font, int32_t code, struct error *err);

struct line {
	const int32_t *start, *end;
	const int32_t *next; /* the start of the next line, or NULL after the last */
	int width;
	bool split_word;
};

/* Finds the line at `start`. Past `limit` dots it wraps, or else is cut short a character later. */
int layout_line(struct font *font, const int32_t *start, int limit, bool wrap, struct line *line,
		struct error *err);

#endif
