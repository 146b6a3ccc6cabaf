// SPDX-License-Identifier: MIT
/* Netpbm files: PBM, PGM and PPM, plain (P1 to P3) and raw (P4 to P6), and PAM (P7). */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "picture.h"

/* Of white space and comments in one run, of a number's digits, and of a PAM header's lines. */
#define MAX_RUN_BYTES 65536
#define MAX_PAM_FIELDS 64
#define WORD_BYTES 32

struct pnm_reader {
	bool plain;  /* samples are decimal text */
	bool bitmap; /* a sample is a bit, and 1 is black */
	uint32_t width, height, samples, maxval;
	size_t stored_bytes; /* of a raw row */
	uint8_t *stored, *row;
	uint16_t *scaled; /* each value at the depth of `row`; NULL if `stored` serves as it is */
};

static int damaged(const struct input *input, int byte, const char *what, struct error *err)
{
	return byte < 0 ? input_fail(input, err) : picture_fail_damaged("PNM", what, err);
}

/* A comment reads as the line end that closes it, or as '#' if it is too long. */
static int next_char(struct input *input, int *budget)
{
	int byte = input_byte(input);
	bool comment = byte == '#';

	while (--*budget > 0 && comment && byte >= 0 && byte != '\n' && byte != '\r')
		byte = input_byte(input);
	return *budget > 0 ? byte : '#';
}

/* Returns the first character that is not white space or comment. */
static int skip_space(struct input *input, struct error *err)
{
	int budget = MAX_RUN_BYTES, byte;

	do
		byte = next_char(input, &budget);
	while (isspace(byte));
	if (byte < 0 || byte == '#')
		return damaged(input, byte, "over 64 KiB of comment or space", err);
	return byte;
}

/* Also takes the one space after it, which is all that precedes a raw picture. */
static int read_number(struct input *input, uint32_t *value, struct error *err)
{
	int budget = MAX_RUN_BYTES, byte = skip_space(input, err);

	if (byte < 0)
		return -1;
	for (*value = 0; isdigit(byte); byte = next_char(input, &budget)) {
		if (*value > (UINT32_MAX - 9) / 10)
			return damaged(input, byte, "a number is too large", err);
		*value = *value * 10 + (byte - '0');
	}
	return byte < 0 || isspace(byte) ? 0 : damaged(input, byte, "expected a number", err);
}

static int read_word(struct input *input, char word[WORD_BYTES], struct error *err)
{
	int byte = skip_space(input, err), size = 0;

	if (byte < 0)
		return -1;
	for (; isgraph(byte) && size < WORD_BYTES - 1; byte = input_byte(input))
		word[size++] = byte;
	word[size] = '\0';
	return isspace(byte) ? 0 : damaged(input, byte, "expected a keyword", err);
}

static int read_tuple_type(struct input *input, struct error *err)
{
	char type[WORD_BYTES];

	if (read_word(input, type, err) < 0)
		return -1;
	if (strstr(type, "RGB") || strstr(type, "GRAYSCALE") || strstr(type, "BLACKANDWHITE"))
		return 0;
	error_set(err, ERROR_INPUT, 0, "a PAM of type %s is not grey or RGB; convert it with",
		  type);
	return input_suggest(input, "convert 'FILE' out.png", err);
}

static int read_pam_field(struct pnm_reader *reader, struct input *input, const char *key,
			  struct error *err)
{
	const struct {
		const char *key;
		uint32_t *value;
	} numbers[] = {
		{ "WIDTH", &reader->width },
		{ "HEIGHT", &reader->height },
		{ "DEPTH", &reader->samples },
		{ "MAXVAL", &reader->maxval },
	};

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		if (strcmp(key, numbers[i].key) == 0)
			return read_number(input, numbers[i].value, err);
	}
	if (strcmp(key, "TUPLTYPE") == 0)
		return read_tuple_type(input, err);
	return damaged(input, 0, "unknown keyword", err);
}

static int read_pam_header(struct pnm_reader *reader, struct input *input, struct error *err)
{
	char key[WORD_BYTES];

	for (int i = 0; i < MAX_PAM_FIELDS; i++) {
		if (read_word(input, key, err) < 0)
			return -1;
		if (strcmp(key, "ENDHDR") == 0)
			return 0;
		if (read_pam_field(reader, input, key, err) < 0)
			return -1;
	}
	return damaged(input, 0, "the header does not end", err);
}

static int read_header(struct pnm_reader *reader, struct input *input, struct error *err)
{
	int kind;

	input_byte(input); /* decoder_for() has seen the 'P' and the digit */
	kind = input_byte(input) - '0';
	if (kind == 7)
		return read_pam_header(reader, input, err);
	reader->plain = kind <= 3;
	reader->bitmap = kind == 1 || kind == 4;
	reader->samples = kind == 3 || kind == 6 ? 3 : 1;
	reader->maxval = 1;
	if (read_number(input, &reader->width, err) < 0 ||
	    read_number(input, &reader->height, err) < 0)
		return -1;
	return reader->bitmap ? 0 : read_number(input, &reader->maxval, err);
}

/* The greatest sample in the rows that we give: 8 bits serve if they lose nothing. */
static uint32_t full_scale(const struct pnm_reader *reader)
{
	return UINT8_MAX % reader->maxval == 0 ? UINT8_MAX : UINT16_MAX;
}

static int open_pnm(struct picture *picture, struct error *err)
{
	struct pnm_reader *reader = picture->state;

	if (read_header(reader, picture->input, err) < 0 ||
	    picture_set_size(picture, reader->width, reader->height, err) < 0)
		return -1;
	if (reader->maxval < 1 || reader->maxval > UINT16_MAX)
		return damaged(picture->input, 0, "maxval is not from 1 to 65535", err);
	if (reader->samples < 1 || reader->samples > 4)
		return damaged(picture->input, 0, "depth is not from 1 to 4", err);
	picture_set_samples(picture, reader->samples, full_scale(reader) > UINT8_MAX ? 16 : 8);
	return 0;
}

static int start_pnm(struct picture *picture, int reduction UNUSED, struct error *err)
{
	struct pnm_reader *reader = picture->state;
	size_t count = reader->width * reader->samples;
	uint32_t top = reader->maxval, full = full_scale(reader);

	reader->stored_bytes =
		reader->bitmap ? DIV_ROUND_UP(count, 8) : count * (top > UINT8_MAX ? 2 : 1);
	reader->stored = allocate(reader->stored_bytes, 1, err);
	if (!reader->stored)
		return -1;
	if (!reader->plain && top == full)
		return 0;
	reader->row = allocate(reader->width, picture->format.bits / 8, err);
	reader->scaled = allocate(top + 1, sizeof(*reader->scaled), err);
	if (!reader->row || !reader->scaled)
		return -1;
	for (uint32_t value = 0; value <= top; value++)
		reader->scaled[reader->bitmap ? top - value : value] =
			(value * full + top / 2) / top;
	return 0;
}

static uint32_t raw_sample(const struct pnm_reader *reader, size_t i)
{
	const uint8_t *stored = reader->stored;

	if (reader->bitmap)
		return stored[i / 8] >> (7 - i % 8) & 1;
	return reader->maxval > UINT8_MAX ? stored[2 * i] << 8 | stored[2 * i + 1] : stored[i];
}

static int read_plain_sample(const struct pnm_reader *reader, struct input *input, uint32_t *value,
			     struct error *err)
{
	int digit;

	if (!reader->bitmap)
		return read_number(input, value, err);
	/* Bits need no space between them. */
	digit = skip_space(input, err);
	*value = digit - '0';
	return digit < 0 ? -1 : 0;
}

static int scale_row(struct picture *picture, struct error *err)
{
	const struct pnm_reader *reader = picture->state;
	size_t count = reader->width * reader->samples;
	bool wide = full_scale(reader) > UINT8_MAX;
	uint8_t *to = reader->row;

	for (size_t i = 0; i < count; i++) {
		uint32_t value = 0;

		if (!reader->plain)
			value = raw_sample(reader, i);
		else if (read_plain_sample(reader, picture->input, &value, err) < 0)
			return -1;
		if (value > reader->maxval)
			return damaged(picture->input, 0, "a sample is above maxval", err);
		if (wide)
			*to++ = reader->scaled[value] >> 8;
		*to++ = reader->scaled[value];
	}
	return 0;
}

static const void *read_pnm_row(struct picture *picture, int y UNUSED, struct error *err)
{
	const struct pnm_reader *reader = picture->state;

	if (!reader->plain && !input_read(picture->input, reader->stored, reader->stored_bytes)) {
		input_fail(picture->input, err);
		return NULL;
	}
	if (!reader->scaled)
		return reader->stored;
	return scale_row(picture, err) < 0 ? NULL : reader->row;
}

static void close_pnm(struct picture *picture)
{
	struct pnm_reader *reader = picture->state;

	free(reader->stored);
	free(reader->row);
	free(reader->scaled);
}

const struct decoder decoder_pnm = {
	.state_size = sizeof(struct pnm_reader),
	.open = open_pnm,
	.start = start_pnm,
	.read_row = read_pnm_row,
	.close = close_pnm,
};
