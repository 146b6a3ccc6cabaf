// SPDX-License-Identifier: MIT
/* Messages, JSON and output files. */
#include <errno.h>
#include <libgen.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"

#define MESSAGE_MAX 2048

void report(const char *format, ...)
{
	char text[MESSAGE_MAX], safe[4 * MESSAGE_MAX];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	fprintf(stderr, "dispctl: %s\n", text_printable(safe, sizeof(safe), text));
}

json_t *json_text(const char *text)
{
	char safe[4 * MESSAGE_MAX];

	return json_string(text) ?: json_string(text_printable(safe, sizeof(safe), text));
}

static json_t *json_element(const struct field *field, int16_t code)
{
	struct error ignored;
	char text[64];
	double value;

	if (field->kind == FIELD_SWITCH)
		return json_boolean(code);
	field_format(field, &code, 1, text, sizeof(text));
	if (parse_quantity(text, NULL, &value, &ignored) < 0)
		return json_string(text);
	return value == floor(value) ? json_integer((json_int_t)value) : json_real(value);
}

json_t *json_field(const struct field *field, const int16_t *codes, unsigned count)
{
	json_t *list;

	if (count == 1)
		return json_element(field, codes[0]);
	list = json_array();
	for (unsigned i = 0; i < count; i++) {
		if (field->kind != FIELD_MEMBERS)
			json_array_append_new(list, json_element(field, codes[i]));
		else if (codes[i])
			json_array_append_new(list, json_integer(i));
	}
	return list;
}

json_t *json_traffic(struct bus_stats stats)
{
	uint64_t calls = stats.messages + stats.line_calls;

	return json_pack("{sI sI sI}", "bytes", (json_int_t)stats.bytes, "system_calls",
			 (json_int_t)calls, "failed_transfers", (json_int_t)stats.failures);
}

void json_print(json_t *value)
{
	json_dumpf(value, stdout, JSON_ENSURE_ASCII | JSON_REAL_PRECISION(10));
	putchar('\n');
	json_decref(value);
}

int check_output(const struct options *options, const char *name, struct error *err)
{
	const struct option_entry *entry = options_find(options, name);
	char folder[PATH_MAX];
	struct stat status;

	if (!entry || strcmp(entry->value, "-") == 0)
		return 0;
	snprintf(folder, sizeof(folder), "%s", entry->value);
	if (stat(entry->value, &status) == 0) {
		errno = EISDIR;
		if (!S_ISDIR(status.st_mode) && access(entry->value, W_OK) == 0)
			return 0;
	} else if (errno == ENOENT && *folder && access(dirname(folder), W_OK) == 0) {
		return 0;
	}
	return fail_errno(err, ERROR_INPUT, errno, "%s: cannot write %s: %s; choose another file",
			  entry->origin, entry->value, strerror(errno));
}

int check_not_input(const struct options *options, const char *input, struct error *err)
{
	static const char *const outputs[] = { "output", "snapshot", "trace" };
	struct stat in, out;

	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++) {
		const struct option_entry *entry = options_find(options, outputs[i]);

		if (entry && stat(input, &in) == 0 && stat(entry->value, &out) == 0 &&
		    S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
			return fail(err, ERROR_INPUT,
				    "%s would overwrite the input, %s; choose another file",
				    entry->origin, input);
	}
	return 0;
}

int save_frame(const char *path, const struct frame *frame, struct rect area, struct error *err)
{
	uint8_t *rgb = allocate((size_t)area.width * area.height, 3, err);
	int result;

	if (!rgb)
		return -1;
	frame_to_rgb(frame, area, rgb);
	result = png_save(path, rgb, area.width, area.height, err);
	free(rgb);
	return result;
}
