// SPDX-License-Identifier: MIT
/*
 * XBM files: C source that defines NAME_width and NAME_height, then an array of bytes. The leftmost
 * pixel is in the lowest bit, and 1 is black. The array may be declared in any words, as sketches
 * for u8g2 add `const`, `uint8_t` and `PROGMEM`.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "picture.h"

/* The header, or the text from one value to the next, may be this long. */
#define MAX_RUN_BYTES 65536
#define PUNCTUATION "{}[],;=/"

struct xbm_reader {
	struct input *input;
	int budget; /* bytes left of MAX_RUN_BYTES */
	char token[512];
	unsigned value_bits; /* 8, or 16 in an X10 file */
	uint8_t *row;
};

/* A byte that is `ahead` of the next, or -1. */
static int peek(const struct xbm_reader *reader, size_t ahead)
{
	struct input *input = reader->input;

	return reader->budget > 0 && input_fill(input, ahead + 1) ?
		       input->buffer[input->at + ahead] :
		       -1;
}

static int next(struct xbm_reader *reader)
{
	int byte = peek(reader, 0);

	if (byte >= 0) {
		reader->input->at++;
		reader->budget--;
	}
	return byte;
}

static bool accept(struct xbm_reader *reader, const char *text)
{
	for (size_t i = 0; text[i]; i++) {
		if (peek(reader, i) != text[i])
			return false;
	}
	for (; *text; text++)
		next(reader);
	return true;
}

static void skip_past(struct xbm_reader *reader, const char *end)
{
	while (!accept(reader, end) && next(reader) >= 0)
		continue;
}

static void skip_space(struct xbm_reader *reader)
{
	for (;;) {
		if (accept(reader, "/*"))
			skip_past(reader, "*/");
		else if (accept(reader, "//"))
			skip_past(reader, "\n");
		else if (isspace(peek(reader, 0)))
			next(reader);
		else
			return;
	}
}

static bool is_word_byte(int byte)
{
	return byte > ' ' && !strchr(PUNCTUATION, byte);
}

/* A word, or one other character. No token is last in a whole file, which ends in "};". */
static int read_token(struct xbm_reader *reader, struct error *err)
{
	size_t size = 0;

	skip_space(reader);
	do
		reader->token[size++] = next(reader);
	while (is_word_byte((uint8_t)reader->token[0]) && is_word_byte(peek(reader, 0)) &&
	       size < sizeof(reader->token) - 1);
	reader->token[size] = '\0';
	if (reader->budget <= 0)
		return picture_fail_damaged("XBM", "over 64 KiB of text with no pixels", err);
	return peek(reader, 0) < 0 ? input_fail(reader->input, err) : 0;
}

static int read_number(struct xbm_reader *reader, uint32_t max, uint32_t *value, struct error *err)
{
	unsigned long long number;
	bool binary;
	char *end;

	if (read_token(reader, err) < 0)
		return -1;
	if (strcmp(reader->token, "}") == 0)
		return picture_fail_damaged("XBM", "too few values for its width and height", err);
	binary = strncasecmp(reader->token, "0b", 2) == 0;
	number = strtoull(reader->token + (binary ? 2 : 0), &end, binary ? 2 : 0);
	if (!isdigit((uint8_t)reader->token[0]) || *end)
		return picture_fail_damaged("XBM", "expected a number", err);
	if (number > max)
		return picture_fail_damaged("XBM", "a number is too large", err);
	*value = number;
	return 0;
}

static bool token_ends_with(const struct xbm_reader *reader, const char *end)
{
	size_t size = strlen(reader->token);

	return size >= strlen(end) && strcmp(reader->token + size - strlen(end), end) == 0;
}

static int open_xbm(struct picture *picture, struct error *err)
{
	struct xbm_reader *reader = picture->state;
	uint32_t width = 0, height = 0;
	bool in_define = false;

	reader->input = picture->input;
	reader->budget = MAX_RUN_BYTES;
	reader->value_bits = 8;
	while (strcmp(reader->token, "{") != 0) {
		uint32_t *size = NULL;

		if (read_token(reader, err) < 0)
			return -1;
		if (in_define && token_ends_with(reader, "width"))
			size = &width;
		else if (in_define && token_ends_with(reader, "height"))
			size = &height;
		else if (strcmp(reader->token, "short") == 0)
			reader->value_bits = 16;
		in_define = !size && (in_define || token_ends_with(reader, "#define")) &&
			    peek(reader, 0) != '\n' && peek(reader, 0) != '\r';
		if (size && read_number(reader, UINT32_MAX, size, err) < 0)
			return -1;
	}
	if (!width || !height)
		return fail(
			err, ERROR_INPUT,
			"the XBM has no size; #define NAME_width and NAME_height before its array");
	picture_set_samples(picture, 1, 8);
	return picture_set_size(picture, width, height, err);
}

static int start_xbm(struct picture *picture, int reduction UNUSED, struct error *err)
{
	struct xbm_reader *reader = picture->state;

	reader->row = allocate(picture->width, 1, err);
	return reader->row ? 0 : -1;
}

static const void *read_xbm_row(struct picture *picture, int y UNUSED, struct error *err)
{
	struct xbm_reader *reader = picture->state;
	uint32_t value = 0;

	for (int x = 0; x < picture->width; x++, value >>= 1) {
		if (x % reader->value_bits == 0) {
			reader->budget = MAX_RUN_BYTES;
			if (read_number(reader, BIT(reader->value_bits) - 1, &value, err) < 0)
				return NULL;
			skip_space(reader);
			accept(reader, ",");
		}
		reader->row[x] = value & 1 ? 0 : UINT8_MAX;
	}
	return reader->row;
}

/* Spare values mean that the size is wrong, and then so is every row. */
static int finish_xbm(struct picture *picture, struct error *err)
{
	struct xbm_reader *reader = picture->state;

	skip_space(reader);
	if (accept(reader, "}"))
		return 0;
	if (read_token(reader, err) < 0)
		return -1;
	return picture_fail_damaged("XBM", "too many values for its width and height", err);
}

static void close_xbm(struct picture *picture)
{
	struct xbm_reader *reader = picture->state;

	free(reader->row);
}

const struct decoder decoder_xbm = {
	.state_size = sizeof(struct xbm_reader),
	.open = open_xbm,
	.start = start_xbm,
	.read_row = read_xbm_row,
	.finish = finish_xbm,
	.close = close_xbm,
};
