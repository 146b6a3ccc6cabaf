// SPDX-License-Identifier: MIT
/* Init files: the binary form that Linux's panel-mipi-dbi loads, and its source text. */
#include <stdlib.h>
#include <string.h>

#include <dispctl/chips.h>

#define SIGNATURE "MIPI DBI\0\0\0\0\0\0\0"
#define SIGNATURE_BYTES (sizeof(SIGNATURE) - 1)
#define HEADER_BYTES (SIGNATURE_BYTES + 1)
#define VERSION 1
#define PARAMETERS_MAX 255
#define BLANKS " \t\v\f"

static int parse_binary(struct init_file *file, const char *name, const uint8_t *bytes, size_t size,
			struct error *err)
{
	if (size < HEADER_BYTES || memcmp(bytes, SIGNATURE, SIGNATURE_BYTES) != 0)
		return fail(err, ERROR_INPUT,
			    "%s: offset 8: seven zero bytes and a version must follow 'MIPI DBI'; "
			    "copy the file again",
			    name);
	if (bytes[SIGNATURE_BYTES] != VERSION)
		return fail(err, ERROR_INPUT,
			    "%s: offset %zu: version %u is unknown; only %u is read", name,
			    SIGNATURE_BYTES, bytes[SIGNATURE_BYTES], VERSION);
	for (size_t at = HEADER_BYTES; at < size; at += 2 + bytes[at + 1])
		if (size - at < 2 || size - at - 2 < bytes[at + 1])
			return fail(
				err, ERROR_INPUT,
				"%s: offset %zu: the file ends within command %02Xh; copy it again",
				name, at, bytes[at]);
	file->size = size - HEADER_BYTES;
	memcpy(file->records, bytes + HEADER_BYTES, file->size);
	return 0;
}

/* The converter is in Python, which reads 010 as neither ten nor eight. */
static int parse_byte(const char *word, struct error *err)
{
	const char *prefix = word[0] == '0' && word[1] ? strchr("xXoObB", word[1]) : NULL;
	int base = !prefix ? 10 : strchr("xX", *prefix) ? 16 : strchr("oO", *prefix) ? 8 : 2;
	const char *digits = word + (prefix ? 2 : 0);
	bool plain = *digits && !digits[strspn(digits, "0123456789abcdefABCDEF")];
	char *end;
	unsigned long value = strtoul(digits, &end, base);

	if (!plain || *end || value > UINT8_MAX || (!prefix && word[0] == '0' && value))
		return fail(err, ERROR_INPUT,
			    "'%.40s' is not a number from 0 to 255; write it as 17 or 0x11", word);
	return (int)value;
}

static int parse_statement(struct init_file *file, char *line, struct error *err)
{
	char *rest, *keyword = strtok_r(line, BLANKS, &rest), *word;
	uint8_t *record = file->records + file->size, numbers[1 + PARAMETERS_MAX];
	size_t count = 0;
	bool delay;

	if (!keyword)
		return 0;
	delay = strcmp(keyword, "delay") == 0;
	if (!delay && strcmp(keyword, "command") != 0)
		return fail(err, ERROR_INPUT,
			    "'%.40s' is unknown; start a line with command or delay", keyword);
	/* A delay is stored as command 00h with one parameter. */
	if (delay)
		numbers[count++] = 0;
	while ((word = strtok_r(NULL, BLANKS, &rest))) {
		int byte = parse_byte(word, err);

		if (byte < 0)
			return -1;
		if (count == sizeof(numbers))
			return fail(err, ERROR_INPUT, "a command takes at most %d parameters",
				    PARAMETERS_MAX);
		numbers[count++] = byte;
	}
	if (delay ? count != 2 : !count)
		return fail(err, ERROR_INPUT, "%s",
			    delay ? "delay takes one number, in milliseconds" :
				    "command needs its code, as in 'command 0x11'");
	record[0] = numbers[0];
	record[1] = count - 1;
	memcpy(record + 2, numbers + 1, count - 1);
	file->size += count + 1;
	return 0;
}

static int parse_text(struct init_file *file, const char *name, const void *bytes, size_t size,
		      struct error *err)
{
	char *text = text_decode(name, bytes, size, err), *rest = text, *line;
	int result = 0;

	if (!text)
		return fail(
			err, ERROR_INPUT,
			"%s is not an init file: it is not text, and offset 0 has no 'MIPI DBI'",
			name);
	text_make_plain(text);
	for (unsigned number = 1; result == 0 && (line = strsep(&rest, "\n")); number++)
		if (parse_statement(file, strsep(&line, "#"), err) < 0)
			result = fail_within(err, "%s:%u", name, number);
	free(text);
	return result;
}

struct init_file *init_file_parse(const char *name, const void *bytes, size_t size,
				  struct error *err)
{
	/* A record is never longer than its statement. */
	struct init_file *file = allocate(sizeof(*file) + size, 1, err);
	bool binary = size >= strlen(SIGNATURE) && memcmp(bytes, SIGNATURE, strlen(SIGNATURE)) == 0;
	int result;

	if (!file)
		return NULL;
	result = binary ? parse_binary(file, name, bytes, size, err) :
			  parse_text(file, name, bytes, size, err);
	if (result == 0 && !file->size)
		result = fail(err, ERROR_INPUT,
			      "%s has no commands; check that it is the right file", name);
	if (result == 0)
		return file;
	free(file);
	return NULL;
}
