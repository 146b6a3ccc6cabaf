/* SPDX-License-Identifier: MIT */
/* Lines of glyphs to a picture. */
#ifndef TEXT_PAINT_H
#define TEXT_PAINT_H

#include "layout.h"

/* A transparent picture, for the functions below. */
struct picture *paint_new(const struct text_options *options, int width, int height, bool overflows,
			  struct error *err);
/* Paints the last line that was laid out, with its top at `y`, and notes what is missing. */
int paint_line(struct picture *picture, struct text_layout *layout, const struct line *line, int y,
	       struct error *err);
/* Where a length starts within its room. What overflows starts at 0, so that its start shows. */
int aligned(enum align align, int length, int room);

#endif
