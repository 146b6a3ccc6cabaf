// SPDX-License-Identifier: MIT
/* Text input, however an editor has saved it. */
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include <dispctl/base.h>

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

/* `text` has room for the longest result. Returns the result's size, or -1. */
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

/* No `to` is longer than its `from`, which starts with a control character or is not ASCII. */
struct swap {
	const char *from, *to;
};

static void replace_all(char *text, const struct swap *swaps, size_t count)
{
	const char *in = text;

	while (*in) {
		size_t i = *in >= ' ' && *in <= '~' ? count : 0;

		while (i < count && strncmp(in, swaps[i].from, strlen(swaps[i].from)) != 0)
			i++;
		if (i == count) {
			*text++ = *in++;
			continue;
		}
		in += strlen(swaps[i].from);
		text = mempcpy(text, swaps[i].to, strlen(swaps[i].to));
	}
	*text = '\0';
}

char *text_make_plain(char *text)
{
	static const struct swap swaps[] = {
		{ "\u200b", "" },   { "\u00a0", " " },	{ "\u202f", " " },
		{ "\u201c", "\"" }, { "\u201d", "\"" }, { "\u2018", "'" },
		{ "\u2019", "'" },  { "\u2212", "-" },	{ "\u00d7", "x" },
	};

	if (text)
		replace_all(text, swaps, ARRAY_SIZE(swaps));
	return text;
}

char *text_decode(const char *name, const void *bytes, size_t size, struct error *err)
{
	/* 1Ah ends a DOS file. */
	static const struct swap swaps[] = {
		{ "\r\n", "\n" },
		{ "\r", "\n" },
		{ "\ufeff", "" },
		{ "\x1a", "" },
	};
	char *text = allocate(size + 1, 1, err);
	const char *wide = wide_encoding(bytes, size);
	ssize_t length = (ssize_t)size;

	if (!text)
		return NULL;
	memcpy(text, bytes, size);
	if (wide || !is_utf8(text)) {
		free(text);
		text = allocate(size * UTF8_BYTES_PER_BYTE + 1, 1, err);
		if (!text)
			return NULL;
		length = convert(wide ?: "CP1252", bytes, size, text);
		if (!wide && length < 0)
			length = convert("ISO-8859-1", bytes, size, text);
	}
	if (length != (ssize_t)strlen(text)) {
		error_set(err, ERROR_INPUT, 0, "%s is not a text file; save it as UTF-8", name);
		free(text);
		return NULL;
	}
	replace_all(text, swaps, ARRAY_SIZE(swaps));
	return text;
}

char *file_read_text(const char *path, size_t limit, struct error *err)
{
	size_t size;
	char *bytes = file_read(path, limit, &size, err), *text;

	if (!bytes)
		return NULL;
	text = text_decode(strcmp(path, "-") == 0 ? "standard input" : path, bytes, size, err);
	free(bytes);
	return text;
}
