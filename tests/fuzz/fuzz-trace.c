// SPDX-License-Identifier: MIT
/* Fuzzes the trace parser. What the events then do to a chip is fuzz-model's job. */
#include <stdlib.h>
#include <string.h>

#include <dispctl/bus.h>

#include "fuzz.h"

/* The simulator and the bus index tables by these members. */
static void check_event(void *context, const struct trace_event *event, unsigned line)
{
	unsigned *last_line = context;

	promise(line > *last_line && event->kind < TRACE_KIND_COUNT);
	*last_line = line;
	if (event->kind == TRACE_LINE || event->kind == TRACE_WAIT)
		promise(event->line < LINE_COUNT && event->value <= 1);
	else if (event->kind == TRACE_UNIT)
		promise(event->value < UNITS_MAX);
	else if (event->kind != TRACE_DELAY)
		promise(event->bytes && event->size && event->size <= TRACE_EVENT_MAX_BYTES);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size), value[8];
	struct error err = { 0 };
	unsigned last_line = 0;

	promise(text);
	if (trace_parse("fuzz", (const char *)data, size, check_event, &last_line, &err) < 0)
		check_refusal(&err);
	if (trace_about(text, "chip", value, sizeof(value)))
		promise(!strpbrk(value, " \n"));
	free(text);
	return 0;
}
