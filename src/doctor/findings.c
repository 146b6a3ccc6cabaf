// SPDX-License-Identifier: MIT
/* Gathering what doctor finds. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "private.h"

static const char *const level_names[LEVEL_COUNT] = { "ok", "note", "problem" };

static PRINTF_LIKE(1, 0) json_t *json_vformat(const char *format, va_list args)
{
	char text[DOCTOR_TEXT_MAX], safe[4 * DOCTOR_TEXT_MAX];

	vsnprintf(text, sizeof(text), format, args);
	return json_string(text) ?: json_string(text_printable(safe, sizeof(safe), text));
}

json_t *json_format(const char *format, ...)
{
	va_list args;
	json_t *text;

	va_start(args, format);
	text = json_vformat(format, args);
	va_end(args);
	return text;
}

void finding(struct checkup *checkup, enum level level, const char *check, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	json_array_append_new(
		checkup->findings,
		json_pack("{so ss ss so}", "subject", json_format("%s", checkup->subject), "check",
			  check, "level", level_names[level], "text", json_vformat(format, args)));
	va_end(args);
	checkup->problems += level == LEVEL_PROBLEM;
}

void fix(struct checkup *checkup, const char *format, ...)
{
	json_t *last = json_array_get(checkup->findings, json_array_size(checkup->findings) - 1);
	va_list args;

	va_start(args, format);
	json_object_set_new(last, "fix", json_vformat(format, args));
	va_end(args);
}

void finding_from_error(struct checkup *checkup, const char *check, const struct error *err)
{
	const char *remedy = strstr(err->text, "; ");

	finding(checkup, LEVEL_PROBLEM, check, "%.*s",
		remedy ? (int)(remedy - err->text) : (int)strlen(err->text), err->text);
	fix(checkup, "%s", remedy ? remedy + strlen("; ") : "see the kernel's log (sudo dmesg)");
}
