/* SPDX-License-Identifier: MIT */
/* The host's devices, and findings about a panel. They are gathered as the JSON that is printed. */
#ifndef DISPCTL_DOCTOR_H
#define DISPCTL_DOCTOR_H

#include <jansson.h>

#include <dispctl/config.h>

#define DOCTOR_TEXT_MAX 1024

struct checkup {
	json_t *devices, *findings, *symptoms; /* arrays, which the caller makes and releases */
	int problems;
	/* The D/C and reset lines of the panels that have been checked */
	struct sharable_line {
		char id[LINE_ID_MAX], panel[64];
	} sharable[16];
	size_t sharable_count;

	/* Of the panel that is being checked */
	char subject[DEVICE_PATH_MAX + 96];
	const struct config *config;
	struct connector *connector;
};

void doctor_list_devices(struct checkup *checkup);
/* Adds a note that there is no panel to check. */
void doctor_note_no_panel(struct checkup *checkup);
/* Checks a resolved config. It never resets, wakes or waits for the panel. */
void doctor_check_panel(struct checkup *checkup, const struct config *config,
			struct connector *connector);

/* What may look wrong on this panel, as a new array of objects with "text" and "fix". */
json_t *doctor_symptoms(const struct panel_config *config, const struct panel_shape *shape,
			const struct settings *settings);
/* What the test pattern ought to look like. Returns `text`. */
char *doctor_describe_pattern(const struct panel_shape *shape, char *text, size_t size);

#endif
