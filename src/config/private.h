/* SPDX-License-Identifier: MIT */
/* What the files of config/ share. */
#ifndef CONFIG_PRIVATE_H
#define CONFIG_PRIVATE_H

#include <dispctl/config.h>

/* options.c. `place` is "FILE:LINE", or NULL for the command line. */
int options_append(struct options *options, enum layer layer, const char *place, const char *key,
		   const char *value, bool is_setting, struct error *err);
void options_free(struct options *options);
/* These leave the value alone when the option is absent, and name its origin in an error. */
int options_int(const struct options *options, const char *key, long min, long max, long *value,
		struct error *err);
int options_quantity(const struct options *options, const char *key, const char *unit, double min,
		     double max, double *value, struct error *err);
int options_pair(const struct options *options, const char *key, char separator, long min, long max,
		 int pair[2], struct error *err);
/* Returns the index of the choice, or `otherwise`. */
int options_choice(const struct options *options, const char *key, const char *const *names,
		   size_t count, int otherwise, struct error *err);

/* values.c: the parsers of the option table's rows. */
typedef int value_parser(const struct option_info *option, const char *text, void *member,
			 struct error *err);
value_parser value_switch, value_text, value_integer, value_number, value_duration, value_pair,
	value_choice, value_color, value_crop, value_frame_rate, value_source_format;
int parse_quantity_within(const char *text, const char *unit, double min, double max, double *value,
			  struct error *err);

/* syntax.c */
/* Cuts indentation and any comment off a line, in place. `mark` gets what began the comment. */
char *config_strip_line(char *line, char *mark);
/* Takes the quotes off a value, in place. */
char *config_unquote(char *value);

/* file.c: the config file that applies, or NULL. The path may be in `buffer`. */
const char *config_find(const struct options *options, char *buffer, size_t size);

/* wiring.c. The number of units is left at 0 if the wiring does not tell it. */
int config_resolve_wiring(struct config *config, struct error *err);
/* What follows from the wiring once the cascade is known: its lines, and its state's name. */
void config_finish_wiring(struct config *config);

/* outputs.c: fails if an output is another one, or a file that the command reads. */
int config_check_outputs_apart(const struct config *config, struct error *err);

#endif
