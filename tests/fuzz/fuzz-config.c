// SPDX-License-Identifier: MIT
/* Fuzzes the config file, from its bytes to the shape of a panel. No device is opened. */
#include <string.h>

#include "fuzz.h"
#include "src/cli/cli.h"

#define KEYS_MAX 256

/* Saved state holds settings as text, so each must read back as it was. */
static void check_settings(const struct settings *settings)
{
	const struct chip *chip = settings->chip;
	char text[SETTING_TEXT_MAX];
	int16_t again[SETTING_SLOTS];
	struct error err;

	for (const struct field *field = chip->fields; field < chip->fields + chip->field_count;
	     field++) {
		const int16_t *codes = settings_codes(settings, field);

		if (field->flags & FIELD_STATUS)
			continue;
		field_format(field, codes, field_count(field), text, sizeof(text));
		promise(field_parse(field, text, again, &err) == 0);
		promise(memcmp(codes, again, field_count(field) * sizeof(*codes)) == 0);
	}
}

static void resolve(const struct options *options, bool needs_device)
{
	struct panel_config config;
	struct error err = { 0 };
	struct panel_shape shape;
	const struct rect *glass = &shape.viewport.glass;

	if (panel_config_resolve(&config, options, needs_device, &err) < 0 ||
	    panel_shape(&config, &config.settings, &shape, &err) < 0) {
		check_refusal(&err);
		return;
	}
	promise(config.wiring.units == config.columns * config.rows);
	promise(config.wiring.units >= 1 && config.wiring.units <= UNITS_MAX);
	promise(glass->x >= 0 && glass->width > 0 && glass->x + glass->width <= shape.width);
	promise(glass->y >= 0 && glass->height > 0 && glass->y + glass->height <= shape.height);
	check_settings(&config.settings);
}

static void parse(const uint8_t *data, size_t size, const char *panel)
{
	const char *keys[KEYS_MAX] = { 0 };
	struct options options = { 0 };
	struct error err = { 0 };
	size_t count = 0;

	for (const struct option_info *option = option_table; option->name; option++)
		if (option->in_config)
			keys[count++] = option->name;
	promise(!panel || options_add(&options, "panel", panel, &err) == 0);
	if (options_parse_config(&options, "fuzz.conf", data, size, keys, &err) < 0) {
		check_refusal(&err);
	} else {
		resolve(&options, false);
		resolve(&options, true);
	}
	options_free(&options);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	parse(data, size, NULL);
	parse(data, size, "b");
	return 0;
}
