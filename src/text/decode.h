/* SPDX-License-Identifier: MIT */
/* Bytes to characters: UTF-8 and terminal escapes. */
#ifndef TEXT_DECODE_H
#define TEXT_DECODE_H

#include <dispctl/text.h>

/* A colour is 0 for the default, or one of these flags with its value in the bits below. */
#define COLOR_INDEXED BIT(24)
#define COLOR_RGB BIT(25)

struct style {
	uint32_t foreground, background;
	bool bright, reverse;
};

/* Text is an array of these that ends with code 0. Its only control codes are '\n' and '\t'. */
struct character {
	int32_t code;
	struct style style;
	/* Set by bidi_resolve(): */
	uint8_t level; /* odd levels run from right to left */
	bool in_rtl_paragraph;
};

#define SGR_MAX_BYTES 63

/* It starts zeroed. */
struct text_decoder {
	enum { IN_TEXT, IN_ESCAPE, IN_INTERMEDIATE, IN_CSI, IN_STRING } state;
	char parameters[SGR_MAX_BYTES + 1];
	size_t length; /* of the parameters, which may be more than were kept */
	struct style style;
};

/* Takes the next character. Returns what to show, or 0. It also lets '\r' through. */
int32_t decode_next(struct text_decoder *decoder, int32_t code);
/* Decodes a whole text, for free(). Bad UTF-8 is an error. */
struct character *decode_text(const char *text, struct error *err);

#endif
