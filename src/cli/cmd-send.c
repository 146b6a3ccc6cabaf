// SPDX-License-Identifier: MIT
/* dispctl send */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

/* The answers are held in memory until the end. */
#define MAX_READ_BYTES (256 << 10)

struct sender {
	struct session *session;
	const char *text;
	struct bus *bus;
	bool read_level; /* of D/C */
	json_t *reads;
	size_t read_bytes;

	const char *problem;
	unsigned problem_line;
};

static const char *why_refused(const struct panel_config *config, const struct trace_event *event)
{
	bool frames = config->wiring.kind == BUS_SPI;

	if (event->kind == TRACE_LINE && event->line != LINE_DC && event->line != LINE_RESET &&
	    event->line != LINE_SYNC)
		return "only the dc, reset and sync lines can be set; 'power' and 'otp-burn' have "
		       "the rest";
	if (event->kind == TRACE_UNIT && event->value >= config->wiring.units)
		return "the panel has no such unit; see --cascade";
	if (event->kind == TRACE_READ && !panel_can_read(config))
		return "this wiring cannot read; see --readback";
	if (event->kind == TRACE_FRAME && !frames)
		return "this chip takes cmd and data, not frame";
	if ((event->kind == TRACE_CMD || event->kind == TRACE_DATA) && frames)
		return "this chip takes frame, not cmd or data";
	return NULL;
}

static void check(void *context, const struct trace_event *event, unsigned line)
{
	struct sender *sender = context;

	if (sender->problem)
		return;
	sender->problem = why_refused(&sender->session->config->panel, event);
	sender->problem_line = line;
	if (event->kind == TRACE_READ)
		sender->read_bytes += MAX(event->size, 1);
	if (sender->read_bytes > MAX_READ_BYTES)
		sender->problem = "the reads pass the limit of 256 KiB; use several commands";
}

static void play(void *context, const struct trace_event *event, unsigned line UNUSED)
{
	static uint8_t answer[TRACE_EVENT_MAX_BYTES];
	struct sender *sender = context;
	json_t *bytes;

	if (event->kind == TRACE_LINE && event->line == LINE_DC)
		sender->read_level = event->value;
	else
		bus_play(sender->bus, event);
	if (event->kind != TRACE_READ)
		return;
	bus_read(sender->bus, sender->read_level, answer, event->size);
	bytes = json_array();
	for (size_t i = 0; i < event->size; i++)
		json_array_append_new(bytes, json_integer(answer[i]));
	json_array_append_new(sender->reads, bytes);
}

static void print_reads(const json_t *reads)
{
	for (size_t i = 0; i < json_array_size(reads); i++) {
		const json_t *bytes = json_array_get(reads, i);

		printf("read");
		for (size_t j = 0; j < json_array_size(bytes); j++)
			printf(" %02x", (unsigned)json_integer_value(json_array_get(bytes, j)));
		printf("\n");
	}
}

static void play_all(struct bus *bus, void *context)
{
	struct sender *sender = context;
	struct error ignored; /* the text has been checked */

	sender->bus = bus;
	trace_parse("event", sender->text, strlen(sender->text), play, sender, &ignored);
}

static int send_all(struct sender *sender, const char *text, struct error *err)
{
	struct session *session = sender->session;

	sender->text = text;
	sender->reads = json_array();
	json_object_set_new(session->json, "reads", sender->reads);
	if (panel_bypass(session->panel, play_all, sender, err) < 0)
		return -1;
	if (!session->config->json)
		print_reads(sender->reads);
	return 0;
}

static int run(struct invocation *call, struct error *err)
{
	struct session session;
	struct sender sender = { &session, .read_level = true };
	char *text;
	int result;

	if (session_configure(&session, call, err) < 0)
		return -1;
	text = text_make_plain(arguments_text(call, '\n', TRACE_MAX_BYTES, err));
	result = text ? trace_parse("event", text, strlen(text), check, &sender, err) : -1;
	if (result == 0 && sender.problem)
		result =
			fail(err, ERROR_INPUT, "event:%u: %s", sender.problem_line, sender.problem);
	if (result == 0)
		result = session_open(&session, 0, err) < 0 ? -1 : send_all(&sender, text, err);
	free(text);
	return session_finish(&session, result, err);
}

const struct command send_command = {
	.name = "send",
	.usage = "[EVENT...]",
	.summary = "Send raw commands, written as in a trace",
	.notes = "For example: dispctl send 'cmd 30 bc' 'data 04'. A 'read 00 00' reads two bytes, "
		 "at the D/C level of the last "
		 "'line dc', else 1. With no EVENT, standard input is read. Nothing checks the "
		 "bytes, and the next command "
		 "that draws or sets puts every register back.",
	.groups = ONE_SHOT_GROUPS,
	.max_arguments = MANY,
	.run = run,
};
