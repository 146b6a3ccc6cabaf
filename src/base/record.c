// SPDX-License-Identifier: MIT
/*
 * The container of saved state. A file is the line "dispctl-record 1 CHECKSUM", then for each
 * field the line "NAME SIZE", its bytes and a newline. The checksum is FNV-1a over the fields.
 * That is slow for a big picture, so a large file is version 2, whose checksum takes whole words.
 */
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dispctl/base.h>

#define LINE_MAX_BYTES 128
#define HEADER_BYTES sizeof("dispctl-record 1 12345678")
#define VERSION_AT strlen("dispctl-record ")
#define SMALL_RECORD_BYTES (128 << 10)

static uint32_t hash_bytes(uint32_t hash, const char *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		hash = (hash ^ (uint8_t)bytes[i]) * 16777619u;
	return hash;
}

static uint32_t hash_words(uint32_t hash, const char *bytes, size_t size)
{
	for (; size >= sizeof(uint32_t); size -= sizeof(uint32_t), bytes += sizeof(uint32_t)) {
		uint32_t word;

		memcpy(&word, bytes, sizeof(word));
		hash = ((hash << 13 | hash >> 19) ^ le32toh(word)) * 16777619u;
	}
	return hash_bytes(hash, bytes, size);
}

static void make_header(char header[HEADER_BYTES + 1], bool by_words, const char *fields,
			size_t size)
{
	snprintf(header, HEADER_BYTES + 1, "dispctl-record %c %08x\n", by_words ? '2' : '1',
		 (by_words ? hash_words : hash_bytes)(2166136261u, fields, size));
}

void record_put(struct record *record, const char *name, const void *bytes, size_t size)
{
	char line[LINE_MAX_BYTES];
	size_t line_size = snprintf(line, sizeof(line), "%.100s %zu\n", name, size);
	size_t total = record->size + line_size + size + 1;
	char *grown =
		total + HEADER_BYTES <= RECORD_MAX_BYTES ? realloc(record->data, total) : NULL;

	if (!grown) {
		record->overflowed = true;
		return;
	}
	memcpy(mempcpy(grown + record->size, line, line_size), bytes, size);
	grown[total - 1] = '\n';
	record->data = grown;
	record->size = total;
}

void record_put_text(struct record *record, const char *name, const char *text)
{
	record_put(record, name, text, strlen(text));
}

int record_save(const struct record *record, const char *path, struct error *err)
{
	char header[HEADER_BYTES + 1];

	if (record->overflowed)
		return fail(err, ERROR_DEVICE, "cannot write %s: out of memory", path);
	make_header(header, record->size > SMALL_RECORD_BYTES, record->data, record->size);
	return file_replace_with_header(path, header, record->data, record->size, err);
}

static bool is_intact(const char *file, size_t size)
{
	char header[HEADER_BYTES + 1];

	if (size <= HEADER_BYTES)
		return false;
	make_header(header, file[VERSION_AT] == '2', file + HEADER_BYTES, size - HEADER_BYTES);
	return memcmp(file, header, HEADER_BYTES) == 0;
}

bool record_load(struct record *record, const char *path)
{
	struct error ignored;
	size_t size;
	char *file = file_read(path, RECORD_MAX_BYTES, &size, &ignored);

	*record = (struct record){ 0 };
	if (!file || !is_intact(file, size)) {
		free(file);
		return false;
	}
	record->size = size - HEADER_BYTES;
	record->data = memmove(file, file + HEADER_BYTES, record->size);
	return true;
}

/* Returns the bytes of the field at `*at`, and moves that to the next. NULL if it is not whole. */
static const char *take_field(const struct record *record, size_t *at, size_t *name_length,
			      size_t *size)
{
	const char *line = record->data + *at;
	const char *end = memchr(line, '\n', MIN(record->size - *at, LINE_MAX_BYTES));
	const char *space = end ? memchr(line, ' ', end - line) : NULL;

	if (!space || space[1] < '0' || space[1] > '9')
		return NULL;
	*name_length = space - line;
	*size = strtoul(space + 1, NULL, 10);
	*at = end + 1 - record->data;
	if (*size >= record->size - *at)
		return NULL;
	*at += *size + 1;
	return end + 1;
}

const void *record_find(const struct record *record, const char *name, size_t *size)
{
	for (size_t at = 0, length; at < record->size;) {
		const char *line = record->data + at,
			   *bytes = take_field(record, &at, &length, size);

		if (!bytes || (strlen(name) == length && memcmp(line, name, length) == 0))
			return bytes;
	}
	return NULL;
}

bool record_has_more_fields(const struct record *record, unsigned count)
{
	size_t at = 0, length, size;

	while (at < record->size && take_field(record, &at, &length, &size))
		if (!count--)
			return true;
	return false;
}

const char *record_string(const struct record *record, const char *name)
{
	size_t size = 0;
	const char *text = record_find(record, name, &size);

	return text && size && !text[size - 1] ? text : NULL;
}

bool record_get(const struct record *record, const char *name, void *bytes, size_t size)
{
	size_t found_size;
	const void *found = record_find(record, name, &found_size);

	if (!found || found_size != size)
		return false;
	memcpy(bytes, found, size);
	return true;
}

bool record_get_text(const struct record *record, const char *name, char *text, size_t size)
{
	size_t found_size;
	const void *found = record_find(record, name, &found_size);

	if (!found || found_size >= size)
		return false;
	*(char *)mempcpy(text, found, found_size) = '\0';
	return true;
}

void record_free(struct record *record)
{
	free(record->data);
	*record = (struct record){ 0 };
}
