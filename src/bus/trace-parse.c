// SPDX-License-Identifier: MIT
/* Reading a trace back. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "trace.h"

#define WORD_MAX 24
#define DELAY_MAX_US 2000000000
#define UTF8_BOM "\xef\xbb\xbf"

struct words {
	const char *at, *end;
};

/* Gives "" at the end of the line or at a comment. An overlong word is cut, and ends in ?. */
static const char *next_word(struct words *words, char word[WORD_MAX])
{
	size_t size = 0;

	while (words->at < words->end && isspace((unsigned char)*words->at))
		words->at++;
	for (; words->at < words->end && !isspace((unsigned char)*words->at) && *words->at != '#';
	     words->at++) {
		if (size < WORD_MAX - 1)
			word[size++] = *words->at ?: '?';
		else
			word[size - 1] = '?';
	}
	word[size] = '\0';
	return word;
}

static int parse_bytes(struct words *words, struct trace_event *event, uint8_t *bytes,
		       struct error *err)
{
	char word[WORD_MAX];

	event->bytes = bytes;
	while (*next_word(words, word)) {
		const char *digits = strncasecmp(word, "0x", 2) == 0 ? word + 2 : word;
		size_t length = strlen(digits);

		if (!length || length > 2 || strspn(digits, "0123456789abcdefABCDEF") != length)
			return fail(err, ERROR_INPUT, "'%s' is not a byte in hex, such as 3f",
				    word);
		if (event->size == TRACE_EVENT_MAX_BYTES)
			return fail(err, ERROR_INPUT, "more than %d bytes on one line; split it",
				    TRACE_EVENT_MAX_BYTES);
		bytes[event->size++] = strtoul(digits, NULL, 16);
	}
	if (!event->size)
		return fail(err, ERROR_INPUT, "%s needs at least one byte",
			    trace_kind_names[event->kind]);
	return 0;
}

static int parse_number(struct words *words, long max, uint64_t *number, struct error *err)
{
	char word[WORD_MAX];
	long value;

	if (parse_int(next_word(words, word), 0, max, &value, err) < 0)
		return -1;
	*number = value;
	return 0;
}

/* "LINE LEVEL" */
static int parse_level(struct words *words, struct trace_event *event, struct error *err)
{
	char word[WORD_MAX];
	int line = parse_choice(next_word(words, word), line_names, LINE_COUNT, err);

	if (line < 0)
		return -1;
	event->line = line;
	return parse_number(words, 1, &event->value, err);
}

static int parse_arguments(struct words *words, struct trace_event *event, uint8_t *bytes,
			   struct error *err)
{
	switch (event->kind) {
	case TRACE_LINE:
		return parse_level(words, event, err);
	case TRACE_WAIT:
		if (parse_level(words, event, err) < 0)
			return -1;
		if (!(INPUT_LINES & BIT(event->line)))
			return fail(err, ERROR_INPUT, "%s is not an input; wait for busy or int",
				    line_names[event->line]);
		return parse_number(words, DELAY_MAX_US, &event->limit_us, err);
	case TRACE_DELAY:
		return parse_number(words, DELAY_MAX_US, &event->value, err);
	case TRACE_UNIT:
		return parse_number(words, UNITS_MAX - 1, &event->value, err);
	default:
		return parse_bytes(words, event, bytes, err);
	}
}

static int parse_event(const char *first, struct words *words, struct trace_event *event,
		       uint8_t *bytes, struct error *err)
{
	int kind = parse_choice(first, trace_kind_names, TRACE_KIND_COUNT, err);
	char word[WORD_MAX];

	if (kind < 0)
		return -1;
	event->kind = kind;
	if (parse_arguments(words, event, bytes, err) < 0)
		return -1;
	if (*next_word(words, word))
		return fail(err, ERROR_INPUT, "unexpected '%s'; a comment starts with #", word);
	return 0;
}

int trace_parse(const char *name, const char *text, size_t size,
		void (*visit)(void *context, const struct trace_event *event, unsigned line),
		void *context, struct error *err)
{
	uint8_t bytes[TRACE_EVENT_MAX_BYTES];
	size_t at = size >= 3 && memcmp(text, UTF8_BOM, 3) == 0 ? 3 : 0;

	for (unsigned line = 1; at < size; line++) {
		struct words words = { text + at,
				       memchr(text + at, '\n', size - at) ?: text + size };
		struct trace_event event = { 0 };
		char first[WORD_MAX];

		at = words.end - text + 1;
		if (!*next_word(&words, first))
			continue;
		if (parse_event(first, &words, &event, bytes, err) < 0)
			return fail_within(err, "%s:%u", name, line);
		if (visit)
			visit(context, &event, line);
	}
	return 0;
}

bool trace_about(const char *text, const char *key, char *value, size_t size)
{
	char pattern[WORD_MAX];
	const char *found;

	if (strncmp(text, TRACE_HEADER, strlen(TRACE_HEADER)) != 0)
		return false;
	snprintf(pattern, sizeof(pattern), " %s=", key);
	found = memmem(text, strcspn(text, "\n"), pattern, strlen(pattern));
	if (!found)
		return false;
	found += strlen(pattern);
	snprintf(value, size, "%.*s", (int)strcspn(found, " \r\n"), found);
	return true;
}
