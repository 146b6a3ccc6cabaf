// SPDX-License-Identifier: MIT
/* A panel's traces, and what their first lines say of it. */
#include <stdio.h>
#include <string.h>

#include "private.h"

static void trace_changes(struct trace *trace, const char *word, const struct settings *from,
			  const struct settings *to)
{
	char value[SETTING_TEXT_MAX], line[2 * SETTING_TEXT_MAX];
	const struct chip *chip = to->chip;

	for (const struct field *field = NULL; (field = setting_next(chip, field));) {
		const int16_t *codes = settings_codes(to, field);

		if (memcmp(codes, settings_codes(from, field),
			   field_count(field) * sizeof(*codes)) == 0)
			continue;
		snprintf(line, sizeof(line), "%s %s=%s", word, field->name,
			 field_format(field, codes, field_count(field), value, sizeof(value)));
		trace_comment(trace, line);
	}
}

/* What the traffic will not show: the settings that it starts from, and how pins are tied. */
static void trace_start(struct panel *panel)
{
	struct settings defaults, start, strapped;

	settings_init(&defaults, panel->config.chip);
	strapped = start = panel_is_running(panel) ? panel->opened : defaults;
	settings_copy(&strapped, &panel->settings, FIELD_STRAP);
	trace_changes(panel->trace, "set", &defaults, &start);
	trace_changes(panel->trace, "strap", &start, &strapped);
}

static int create(struct panel *panel, const char *path, struct error *err)
{
	const struct panel_config *config = &panel->config;
	char about[256];

	snprintf(about, sizeof(about), "chip=%s bus=%s speed=%u cascade=%ux%u", config->chip->name,
		 bus_kind_names[config->wiring.kind], config->wiring.speed_hz, config->columns,
		 config->rows);
	if (config->module && !strpbrk(config->module, " \t\r\n"))
		text_append(about, sizeof(about), " module=%s", config->module);
	/* A trace that starts on a running panel needs this to be understood. */
	if (panel_is_running(panel))
		text_append(about, sizeof(about), " running=%s", settings_mode(&panel->opened));
	panel->trace = trace_create(path, about, err);
	if (!panel->trace)
		return -1;
	trace_start(panel);
	return 0;
}

int panel_open_trace(struct panel *panel, struct error *err)
{
	if (!panel->config.trace_path || panel->trace || panel->scratch)
		return 0;
	return create(panel, panel->config.trace_path, err);
}

int panel_capture_trace(struct panel *panel, struct error *err)
{
	if (panel_open_trace(panel, err) < 0)
		return -1;
	panel->own_trace = panel->trace;
	panel->opened = panel->settings;
	if (create(panel, NULL, err) < 0) {
		panel->trace = panel->own_trace;
		return -1;
	}
	if (panel->bus)
		bus_set_trace(panel->bus, panel->trace);
	return 0;
}

char *panel_take_trace(struct panel *panel)
{
	char *text = trace_close_to_text(panel->trace);

	panel->trace = panel->own_trace;
	if (panel->bus)
		bus_set_trace(panel->bus, panel->trace);
	if (panel->trace && text)
		trace_append(panel->trace, text);
	return text;
}
