// SPDX-License-Identifier: MIT
/* Errors that carry their cause up to the command line. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <dispctl/base.h>

void error_set(struct error *err, enum error_kind kind, int cause, const char *format, ...)
{
	struct error made = { .kind = kind, .cause = cause };
	va_list args;

	/* Built aside, since an argument may be the old text. */
	va_start(args, format);
	vsnprintf(made.text, sizeof(made.text), format, args);
	va_end(args);
	*err = made;
}

void error_prefix(struct error *err, const char *format, ...)
{
	char context[sizeof(err->text) / 3];
	va_list args;

	va_start(args, format);
	vsnprintf(context, sizeof(context), format, args);
	va_end(args);
	error_set(err, err->kind, err->cause, "%s: %s", context, err->text);
}

void *allocate(size_t count, size_t size, struct error *err)
{
	void *memory = calloc(MAX(count, 1), MAX(size, 1));

	if (!memory)
		error_set(err, ERROR_DEVICE, ENOMEM, "out of memory");
	return memory;
}
