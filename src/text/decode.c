// SPDX-License-Identifier: MIT
/* Decodes UTF-8, follows the colours of SGR escapes, and drops other escapes (ECMA-48, 5.4). */
#include <stdlib.h>
#include <string.h>

#include "decode.h"
#include "unicode.h"

#define BEL 0x07
#define ESC 0x1b
#define DEL 0x7f
#define LAST_CONTROL 0x9f

/* Takes the next number, which is 0 if it is left out. */
static unsigned next_number(char **list, const char *separators)
{
	const char *number = strsep(list, separators);

	return number ? MIN(strtoul(number, NULL, 10), UINT8_MAX) : 0;
}

/* What follows 38 or 48: "5;N" or "2;R;G;B". With colons, "2:SPACE:R:G:B" is also allowed. */
static uint32_t extended_color(char **list, const char *separator)
{
	unsigned kind = next_number(list, separator);
	uint32_t rgb = 0;

	if (kind == 5)
		return COLOR_INDEXED | next_number(list, separator);
	if (kind != 2)
		return 0;
	for (int i = 0; i < 3 || (*separator == ':' && *list); i++)
		rgb = (rgb & 0xffff) << 8 | next_number(list, separator);
	return COLOR_RGB | rgb;
}

static void apply_sgr(struct style *style, char *list)
{
	while (list) {
		char *parts = strsep(&list, ";");
		unsigned code = next_number(&parts, ":"), tens = code / 10, units = code % 10;
		uint32_t *color = tens == 3 || tens == 9 ? &style->foreground : &style->background;

		if (code == 0) {
			*style = (struct style){ 0 };
		} else if (code == 1 || code == 22) {
			style->bright = code == 1;
		} else if (code == 7 || code == 27) {
			style->reverse = code == 7;
		} else if (code == 38 || code == 48 || code == 58) {
			uint32_t value =
				parts ? extended_color(&parts, ":") : extended_color(&list, ";");

			if (code != 58) /* the colour of underlining */
				*color = value;
		} else if (tens == 3 || tens == 4) {
			*color = units < 8 ? COLOR_INDEXED | units : 0;
		} else if ((tens == 9 || tens == 10) && units < 8) {
			*color = COLOR_INDEXED | (units + 8);
		}
	}
}

static void continue_csi(struct text_decoder *decoder, char byte)
{
	if (byte < '@') {
		if (decoder->length < SGR_MAX_BYTES)
			decoder->parameters[decoder->length] = byte;
		decoder->length++;
		return;
	}
	decoder->state = IN_TEXT;
	if (byte != 'm' || decoder->length > SGR_MAX_BYTES)
		return;
	decoder->parameters[decoder->length] = '\0';
	if (strspn(decoder->parameters, "0123456789:;") == decoder->length)
		apply_sgr(&decoder->style, decoder->parameters);
}

/* Returns whether `code` is part of the escape. A line's end ends any escape, to limit the loss. */
static bool continue_escape(struct text_decoder *decoder, int32_t code)
{
	if (decoder->state == IN_STRING && code != BEL && code != '\n')
		return true;
	if (code < ' ' || code >= DEL) {
		decoder->state = IN_TEXT;
		return false;
	}
	if (decoder->state == IN_CSI)
		continue_csi(decoder, (char)code);
	else if (decoder->state == IN_ESCAPE && code == '[')
		decoder->state = IN_CSI;
	else if (decoder->state == IN_ESCAPE && strchr("]PX^_", code))
		decoder->state = IN_STRING;
	else
		decoder->state = code < '0' ? IN_INTERMEDIATE : IN_TEXT;
	return true;
}

int32_t decode_next(struct text_decoder *decoder, int32_t code)
{
	if (code == ESC) {
		decoder->state = IN_ESCAPE;
		decoder->length = 0;
		return 0;
	}
	if (decoder->state != IN_TEXT && continue_escape(decoder, code))
		return 0;
	if (code == '\n' || code == LINE_SEPARATOR || code == PARAGRAPH_SEPARATOR)
		return '\n';
	if (code == '\t' || code == '\r')
		return code;
	return code < ' ' || (code >= DEL && code <= LAST_CONTROL) ? 0 : code;
}

static int decode_all(const char *text, struct character *to, struct error *err)
{
	struct text_decoder decoder = { 0 };
	bool after_cr = false;

	for (const char *at = text; *at;) {
		size_t offset = at - text;
		int32_t code = text_next_char(&at);

		if (code < 0)
			return fail(err, ERROR_INPUT,
				    "the text is not UTF-8 at byte offset %zu (0x%02x); "
				    "convert it with iconv -t UTF-8",
				    offset, (uint8_t)text[offset]);
		code = decode_next(&decoder, code);
		if (!code)
			continue;
		if (code != '\n' || !after_cr)
			*to++ = (struct character){ code == '\r' ? '\n' : code, decoder.style };
		after_cr = code == '\r';
	}
	return 0;
}

struct character *decode_text(const char *text, struct error *err)
{
	size_t size = strnlen(text, TEXT_MAX_BYTES + 1);
	struct character *characters;

	if (size > TEXT_MAX_BYTES) {
		error_set(err, ERROR_INPUT, 0, "the text is longer than the limit of %d KiB",
			  TEXT_MAX_BYTES / 1024);
		return NULL;
	}
	characters = allocate(size + 1, sizeof(*characters), err);
	if (!characters || decode_all(text, characters, err) == 0)
		return characters;
	free(characters);
	return NULL;
}
