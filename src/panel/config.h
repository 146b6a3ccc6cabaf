/* SPDX-License-Identifier: MIT */
/* What the files that read options and configuration share. */
#ifndef PANEL_CONFIG_H
#define PANEL_CONFIG_H

#include <dispctl/panel.h>

/* `place` is "FILE:LINE", or NULL for the command line. */
int options_append(struct options *options, const char *place, const char *key, const char *value,
		   bool is_setting, struct error *err);
/* Applies the settings of the config file, or else those of the command line. */
int options_apply_settings(const struct options *options, bool from_file, struct settings *settings,
			   struct error *err);

/* Cuts indentation and any comment off a line, in place. `mark` gets what began the comment. */
char *config_strip_line(char *line, char *mark);
/* Takes the quotes off a value, in place. */
char *config_unquote(char *value);

/* The device, bus, speed and lines. The number of units is 0 if the wiring does not tell it. */
int config_resolve_wiring(struct panel_config *config, struct error *err);
/* BIT(line) for each line that the panel has, simulated ones included. */
unsigned config_lines(const struct panel_config *config);

#endif
