// SPDX-License-Identifier: MIT
/* A config file's text, however an editor has saved it. */
#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"

#define UTF8_BYTES_PER_BYTE 3

static bool is_utf8(const char *text)
{
	while (*text)
		if (text_next_char(&text) < 0)
			return false;
	return true;
}

/* NULL for UTF-8, or for the 8-bit encoding that only a look at the whole text can tell from it. */
static const char *wide_encoding(const uint8_t *bytes, size_t size)
{
	if (size >= 4 &&
	    (memcmp(bytes, "\xff\xfe\0\0", 4) == 0 || memcmp(bytes, "\0\0\xfe\xff", 4) == 0))
		return bytes[0] ? "UTF-32LE" : "UTF-32BE";
	if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1])))
		return "UTF-16LE";
	if (size >= 2 && (memcmp(bytes, "\xfe\xff", 2) == 0 || (!bytes[0] && bytes[1])))
		return "UTF-16BE";
	return NULL;
}

/* Returns the size of the result, or -1. */
static ssize_t convert(const char *encoding, const void *bytes, size_t size, char *text)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t room = size * UTF8_BYTES_PER_BYTE;
	char *in = (char *)bytes, *out = text;
	bool converted;

	if ((intptr_t)converter == -1)
		return -1;
	converted = iconv(converter, &in, &size, &out, &room) != (size_t)-1;
	iconv_close(converter);
	*out = '\0';
	return converted ? out - text : -1;
}

/* What word processors and other systems put where a plain character is meant. */
static void make_plain(char *text)
{
	static const struct {
		const char *fancy, *plain;
	} swaps[] = {
		{ "\r\n", "\n" },  { "\r", "\n" },    { "\ufeff", "" },	  { "\u200b", "" },
		{ "\u00a0", " " }, { "\u202f", " " }, { "\u201c", "\"" }, { "\u201d", "\"" },
		{ "\u2018", "'" }, { "\u2019", "'" }, { "\u2212", "-" },  { "\u00d7", "x" },
		{ "\x1a", "" },
	};
	const char *in = text;

	while (*in) {
		size_t i = 0;

		while (i < ARRAY_SIZE(swaps) &&
		       strncmp(in, swaps[i].fancy, strlen(swaps[i].fancy)) != 0)
			i++;
		if (i == ARRAY_SIZE(swaps)) {
			*text++ = *in++;
			continue;
		}
		in += strlen(swaps[i].fancy);
		text = mempcpy(text, swaps[i].plain, strlen(swaps[i].plain));
	}
	*text = '\0';
}

char *config_decode(const char *path, const void *bytes, size_t size, struct error *err)
{
	char *text = allocate(size * UTF8_BYTES_PER_BYTE + 1, 1, err);
	const char *wide = wide_encoding(bytes, size);
	ssize_t length = (ssize_t)size;

	if (!text)
		return NULL;
	memcpy(text, bytes, size);
	if (wide)
		length = convert(wide, bytes, size, text);
	else if (!is_utf8(text) && (length = convert("CP1252", bytes, size, text)) < 0)
		length = convert("ISO-8859-1", bytes, size, text);
	if (length != (ssize_t)strlen(text)) {
		error_set(err, ERROR_INPUT, 0, "%s is not a text file; save it as UTF-8", path);
		free(text);
		return NULL;
	}
	make_plain(text);
	return text;
}

/* A # that starts a value and has no blank after it is a colour, as in "background = #202020". */
char *config_strip_line(char *line, char *mark)
{
	char *start = text_trim(line), *at = start + strcspn(start, "=:#;");

	if (*start == '[' && strchr(start, ']')) {
		at = strchr(start, ']');
		at += strcspn(at, "#;");
	} else if (*at == '=' || *at == ':') {
		at += 1 + strspn(at + 1, " \t");
		if ((*at == '"' || *at == '\'') && strchr(at + 1, *at))
			at = strchr(at + 1, *at) + 1;
		else if (*at == '#' && isxdigit((unsigned char)at[1]))
			at++;
		while (*at && !(strchr("#;", *at) && strchr(" \t\"'", at[-1])))
			at++;
	}
	*mark = *at;
	*at = '\0';
	return text_trim(start);
}

char *config_unquote(char *value)
{
	size_t length = strlen(value);

	if (length < 2 || !strchr("\"'", value[0]) || value[length - 1] != value[0])
		return value;
	value[length - 1] = '\0';
	return value + 1;
}
