/* SPDX-License-Identifier: MIT */
/* Text in, a picture out: fonts and layout. The test pattern is here for its lettering. */
#ifndef DISPCTL_TEXT_H
#define DISPCTL_TEXT_H

#include <dispctl/image.h>

enum align { ALIGN_START, ALIGN_CENTER, ALIGN_END };

#define TEXT_MAX_BYTES 65536

struct text_options {
	const char *font; /* a file, or "builtin"; NULL picks one that suits the screen */
	int size;	  /* line height in dots; 0 picks one that suits the screen and the text */
	enum align align, valign;
	bool wrap;
	bool smooth; /* grey edges, for panels that have greys */
	uint8_t color[3];
	int width, height; /* of the screen */
	/* Along such an axis the picture is as long as the text, and otherwise as the screen. */
	bool natural_width, natural_height;
};

/* UTF-8 text on a transparent ground, to be drawn with FIT_NONE. */
struct picture *picture_from_text(const char *text, const struct text_options *options,
				  struct error *err);
/* Whether such text is wider or taller than its options' width and height. */
bool picture_overflows(const struct picture *picture);

/* Shows orientation, edges, every code of a grey format and the order of colours. */
void test_pattern_draw(struct frame *frame, const struct viewport *viewport);

#endif
