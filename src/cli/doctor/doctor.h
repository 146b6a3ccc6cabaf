/* SPDX-License-Identifier: MIT */
/* The parts of dispctl doctor. */
#ifndef CLI_DOCTOR_H
#define CLI_DOCTOR_H

#include "../cli.h"
#include "survey.h"

enum level { LEVEL_OK, LEVEL_NOTE, LEVEL_PROBLEM, LEVEL_COUNT };

/* All is gathered as what --json prints, and the text is made from that. */
struct checkup {
	json_t *devices, *findings, *symptoms;
	char subject[DEVICE_PATH_MAX + 96]; /* of the next findings */
	int problems;
	const struct config *config; /* of the panel that is being checked */
	struct connector *connector;
};

/* findings.c. A finding that is not LEVEL_OK is followed by its fix. */
void finding(struct checkup *checkup, enum level level, const char *check, const char *format, ...)
	PRINTF_LIKE(4, 5);
void fix(struct checkup *checkup, const char *format, ...) PRINTF_LIKE(2, 3);
/* A problem and its fix, from an error's "what; remedy". */
void finding_from_error(struct checkup *checkup, const char *check, const struct error *err);
void checkup_print(const struct checkup *checkup);
/* Tells a person what the test pattern should look like, and what to do if it does not. */
void pattern_guide_print(const struct panel *panel);

/* symptoms.c: what may look wrong on this panel, as an array of objects with "text" and "fix". */
json_t *doctor_symptoms(const struct panel *panel);
/* What the test pattern ought to look like. Returns `text`. */
char *doctor_describe_pattern(const struct panel_shape *shape, char *text, size_t size);

/* host.c */
void list_devices(struct checkup *checkup);
bool path_exists(const char *format, ...) PRINTF_LIKE(1, 2);
/* The last part of where a path leads, or "" if it leads nowhere. */
char *path_target(char *name, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
/* What the device tree says of an adapter such as "i2c-1", or 0. */
uint32_t i2c_clock_hz(const char *adapter);

/* check-nodes.c: returns whether the panel's nodes can be opened. */
bool check_nodes(struct checkup *checkup, const struct panel_config *config);
/* It sets the SPI mode for a moment, so the caller must hold the panel's lock. */
void check_select(struct checkup *checkup, const struct wiring *wiring);

/* check-lines.c: returns whether the lines can be requested. `busy` says that the lock is held. */
bool check_lines(struct checkup *checkup, const struct panel_config *config, bool busy);
/* `panel` is NULL if it could not be opened. */
void check_floating(struct checkup *checkup, const struct panel_config *config,
		    const struct panel *panel);

/* check-panel.c: every check of one panel. */
void check_panel(struct checkup *checkup, const struct panel_config *config);

#endif
