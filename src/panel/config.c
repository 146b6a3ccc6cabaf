// SPDX-License-Identifier: MIT
/* From options to a panel's configuration: its chip, settings, glass and cascade. */
#include <string.h>

#include "config.h"

#define DEFAULT_WAIT_US 5000000
#define SIDE_MAX 4096

static int resolve_chip(struct panel_config *config, struct error *err)
{
	const struct option_entry *entry = options_find(config->options, "chip");

	config->chip = chip_find(entry ? entry->value : "", err);
	if (config->chip)
		return 0;
	if (entry)
		return fail_within(err, "%s", entry->origin);
	return fail(err, ERROR_INPUT, "no chip was given; use a config file, or --chip with %s",
		    strstr(err->text, "one of"));
}

static int resolve_viewport(struct panel_config *config, struct error *err)
{

	static const char *const flips[] = { "none", "x", "y", "xy", NULL, NULL, NULL, "x,y" };
	const struct options *options = config->options;
	int size[2] = { 0 }, offset[2] = { 0 }, flip;
	long degrees = 0;

	if (options_pair(options, "size", 'x', 1, SIDE_MAX, size, err) < 0 ||
	    options_pair(options, "offset", ',', 0, SIDE_MAX, offset, err) < 0)
		return -1;
	if (options_int(options, "rotate", 0, 270, &degrees, err) < 0 || degrees % 90)
		return fail(err, ERROR_INPUT, "%s: '%s' is not one of: 0, 90, 180, 270",
			    options_find(options, "rotate")->origin,
			    options_text(options, "rotate"));
	flip = options_choice(options, "flip", flips, ARRAY_SIZE(flips), 0, err);
	if (flip < 0)
		return -1;
	config->viewport = (struct viewport){
		{ offset[0], offset[1], size[0], size[1] }, (int)degrees, flip & 1, flip & 2
	};
	config->has_offset = options_find(options, "offset");
	return 0;
}

/* With no wiring to tell, a size that is a whole number of chips asks for that many. */
static void count_chips_by_size(const struct panel_config *config, int grid[2])
{
	const struct rect *glass = &config->viewport.glass;
	struct chip_layout layout;

	config->chip->layout(&config->settings, &layout);
	if (config->chip->max_columns && glass->width > layout.width &&
	    glass->width % layout.width == 0) {
		grid[0] = glass->width / layout.width;
		grid[1] = DIV_ROUND_UP(glass->height, layout.height);
	}
}

static int resolve_cascade(struct panel_config *config, struct error *err)
{
	const char *text = options_text(config->options, "cascade");
	const struct chip *chip = config->chip;
	int most_columns = MAX(chip->max_columns, 1), most_rows = MAX(chip->max_rows, 1);
	long wired = config->wiring.units, count = MAX(wired, 1);
	int grid[2];

	if (text && !strpbrk(text, "xX") &&
	    options_int(config->options, "cascade", 1, UNITS_MAX, &count, err) < 0)
		return -1;
	grid[0] = MIN((int)count, most_columns);
	grid[1] = DIV_ROUND_UP((int)count, grid[0]);
	if (text && strpbrk(text, "xX")) {
		if (options_pair(config->options, "cascade", 'x', 1, UNITS_MAX, grid, err) < 0)
			return -1;
		count = grid[0] * grid[1];
	} else if (!text && !wired) {
		count_chips_by_size(config, grid);
		count = grid[0] * grid[1];
	}
	if (count > 1 && most_columns == 1)
		return fail(err, ERROR_INPUT,
			    "%s cannot be cascaded; give one device and one select", chip->name);
	if (count != grid[0] * grid[1] || grid[0] > most_columns || grid[1] > most_rows ||
	    (grid[1] > 1 && grid[0] < most_columns))
		return fail(err, ERROR_INPUT,
			    "%s cannot be cascaded like that; it makes whole rows of up to %d "
			    "chips, and up to %d of those",
			    chip->name, most_columns, most_rows);
	if (wired && wired != count)
		return fail(err, ERROR_INPUT,
			    "a cascade of %ld chips needs %ld selects, not %ld; list them in "
			    "--device or --cs",
			    count, count, wired);
	config->columns = grid[0];
	config->rows = grid[1];
	config->wiring.units = count;
	return 0;
}

int panel_config_resolve(struct panel_config *config, const struct options *options,
			 bool needs_device, struct error *err)
{
	memset(config, 0, sizeof(*config));
	config->options = options;
	config->wait_us = DEFAULT_WAIT_US;
	if (resolve_chip(config, err) < 0)
		return -1;
	settings_init(&config->configured, config->chip);
	if (options_apply_settings(options, true, &config->configured, err) < 0)
		return -1;
	config->settings = config->configured;
	if (options_apply_settings(options, false, &config->settings, err) < 0 ||
	    resolve_viewport(config, err) < 0 ||
	    options_duration(options, "wait", &config->wait_us, err) < 0)
		return -1;
	if (needs_device && config_resolve_wiring(config, err) < 0)
		return -1;
	return resolve_cascade(config, err);
}

bool panel_same_wiring(const struct panel_config *a, const struct panel_config *b)
{
	static const char *const keys[] = { "state-dir", "trace", "cs", "data-lines" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (strcmp(options_text(a->options, keys[i]) ?: "",
			   options_text(b->options, keys[i]) ?: "") != 0)
			return false;
	for (enum line line = 0; line < LINE_COUNT; line++)
		if (strcmp(a->wiring.lines[line].name, b->wiring.lines[line].name) != 0 ||
		    a->wiring.lines[line].polarity != b->wiring.lines[line].polarity)
			return false;
	return a->chip == b->chip && strcmp(a->device, b->device) == 0 &&
	       a->columns == b->columns && a->rows == b->rows && a->wiring.kind == b->wiring.kind &&
	       a->wiring.readback == b->wiring.readback &&
	       a->wiring.speed_hz == b->wiring.speed_hz && a->wiring.address == b->wiring.address &&
	       a->select == b->select && a->max_transfer == b->max_transfer;
}
