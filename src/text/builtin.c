// SPDX-License-Identifier: MIT
/* A proportional ASCII font of five rows, for the LED matrix and for hosts without fonts. */
#include <string.h>

#include "builtin.h"

#define DEGREE_SIGN 0xb0

/* A sheet draws consecutive characters from `first`, with a space between them. */
static const struct sheet {
	int32_t first;
	const char *rows[BUILTIN_ROWS];
} sheets[] = {
	{ ' ',
	  {
		  ".. # #.# .#.#. .#### ##..# .#.. # .# #. #.# ... .. ... . ..#",
		  ".. # #.# ##### #.#.. ##.#. #.#. # #. .# .#. .#. .. ... . ..#",
		  ".. # ... .#.#. .###. ..#.. .#.. . #. .# #.# ### .. ### . .#.",
		  ".. . ... ##### ..#.# .#.## #.#. . #. .# ... .#. .# ... . #..",
		  ".. # ... .#.#. ####. #..## .#.# . .# #. ... ... #. ... # #..",
	  } },
	{ '0',
	  {
		  "### .#. ##. ##. #.# ### .## ### ### ### . .. ..# ... #.. ##.",
		  "#.# ##. ..# ..# #.# #.. #.. ..# #.# #.# # .# .#. ### .#. ..#",
		  "#.# .#. .#. .#. ### ##. ### .#. ### ### . .. #.. ... ..# .#.",
		  "#.# .#. #.. ..# ..# ..# #.# .#. #.# ..# # .# .#. ### .#. ...",
		  "### ### ### ##. ..# ##. ### .#. ### ##. . #. ..# ... #.. .#.",
	  } },
	{ '@',
	  {
		  ".###. .#. ##. .## ##. ### ### .### #.# ### ..# #..# #.. #...# #..# .##.",
		  "#...# #.# #.# #.. #.# #.. #.. #... #.# .#. ..# #.#. #.. ##.## ##.# #..#",
		  "#.### ### ##. #.. #.# ##. ##. #.## ### .#. ..# ##.. #.. #.#.# #.## #..#",
		  "#.##. #.# #.# #.. #.# #.. #.. #..# #.# .#. #.# #.#. #.. #...# #..# #..#",
		  ".#... #.# ##. .## ##. ### #.. .### #.# ### .#. #..# ### #...# #..# .##.",
	  } },
	{ 'P',
	  {
		  "##. .##. ##. .## ### #..# #.# #...# #.# #.# #### ## #.. ## .#. ...",
		  "#.# #..# #.# #.. .#. #..# #.# #...# #.# #.# ...# #. #.. .# #.# ...",
		  "##. #..# ##. .#. .#. #..# #.# #.#.# .#. .#. .##. #. .#. .# ... ...",
		  "#.. #.#. #.# ..# .#. #..# #.# #.#.# #.# .#. #... #. ..# .# ... ...",
		  "#.. .#.# #.# ##. .#. .##. .#. .#.#. #.# .#. #### ## ..# ## ... ###",
	  } },
	{ '`',
	  {
		  "#. ... #.. ... ..# ... .## ... #.. # .# #.. #. ..... ... ...",
		  ".# .## ##. .## .## .#. .#. .## ##. . .. #.# #. ####. ##. .#.",
		  ".. #.# #.# #.. #.# ### ### #.# #.# # .# ##. #. #.#.# #.# #.#",
		  ".. #.# #.# #.. #.# #.. .#. .## #.# # .# #.# #. #.#.# #.# #.#",
		  ".. .## ##. .## .## .## .#. ##. #.# # #. #.# .# #.#.# #.# .#.",
	  } },
	{ 'p',
	  {
		  "... ... ... ... .#. ... ... ..... ... ... ... .## # ##. ....",
		  "##. .## #.# .## ### #.# #.# #...# #.# #.# ### .#. # .#. .#.#",
		  "#.# #.# ##. ##. .#. #.# #.# #.#.# .#. #.# .#. #.. # ..# #.#.",
		  "##. .## #.. ..# .#. #.# #.# #.#.# .#. .#. #.. .#. # .#. ....",
		  "#.. ..# #.. ##. ..# .## .#. .#.#. #.# #.. ### .## # ##. ....",
	  } },
	{ DEGREE_SIGN, { "##", "##", "..", "..", ".." } },
};

/* The dot tells it from a zero. */
static const struct sheet unknown = { 0, { "#####", "#...#", "#.#.#", "#...#", "#####" } };

/* The column where a sheet draws `code`, or -1. */
static int find_column(const struct sheet *sheet, int32_t code)
{
	const char *top = sheet->rows[0];
	int32_t here = sheet->first;

	for (int column = 0; top[column]; column++) {
		if (here == code)
			return column;
		here += top[column] == ' ';
	}
	return -1;
}

static struct builtin_glyph cut_out(const struct sheet *sheet, int column)
{
	struct builtin_glyph glyph = { .width = strcspn(sheet->rows[0] + column, " ") };

	for (int y = 0; y < BUILTIN_ROWS; y++) {
		for (int x = 0; x < glyph.width; x++)
			glyph.ink[y][x] = sheet->rows[y][column + x] == '#';
	}
	return glyph;
}

bool builtin_glyph(int32_t code, struct builtin_glyph *glyph)
{
	for (size_t i = 0; i < ARRAY_SIZE(sheets); i++) {
		int column = find_column(&sheets[i], code);

		if (column >= 0) {
			*glyph = cut_out(&sheets[i], column);
			return true;
		}
	}
	*glyph = cut_out(&unknown, 0);
	return false;
}
