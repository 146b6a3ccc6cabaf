/* SPDX-License-Identifier: MIT */
/* The built-in font. */
#ifndef TEXT_BUILTIN_H
#define TEXT_BUILTIN_H

#include <dispctl/base.h>

#define BUILTIN_ROWS 5
#define BUILTIN_MAX_WIDTH 5

struct builtin_glyph {
	int width; /* without the blank column that follows it */
	bool ink[BUILTIN_ROWS][BUILTIN_MAX_WIDTH];
};

/* For a character that the font lacks, gives a box and returns false. */
bool builtin_glyph(int32_t code, struct builtin_glyph *glyph);

#endif
