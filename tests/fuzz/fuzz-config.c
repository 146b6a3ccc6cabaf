// SPDX-License-Identifier: MIT
/* Fuzzes a config or module file, from its bytes to the shape of a panel. No device is opened. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fuzz.h"

#include <dispctl/config.h>

/* Saved state holds settings as text, so each must read back as it was. */
static void check_settings(const struct settings *settings)
{
	const struct chip *chip = settings->chip;
	char text[SETTING_TEXT_MAX];
	int16_t again[SETTING_SLOTS];
	struct error err;

	for (const struct field *field = NULL; (field = setting_next(chip, field));) {
		const int16_t *codes = settings_codes(settings, field);

		field_format(field, codes, field_count(field), text, sizeof(text));
		promise(field_parse(field, text, again, &err) == 0);
		promise(memcmp(codes, again, field_count(field) * sizeof(*codes)) == 0);
	}
}

static void resolve(struct config parsed, bool needs_device)
{
	const struct panel_config *config = &parsed.panel;
	struct error err = { 0 };
	struct panel_shape shape;
	const struct rect *glass = &shape.viewport.glass;

	if (config_resolve_panel(&parsed, needs_device, &err) < 0 ||
	    panel_shape(config, &config->settings, &shape, &err) < 0) {
		check_refusal(&err);
		return;
	}
	promise(config->wiring.units ==
		(config->chip->daisy_chain ? 1 : config->columns * config->rows));
	promise(config->wiring.units >= 1 && config->wiring.units <= UNITS_MAX);
	promise(glass->x >= 0 && glass->width > 0 && glass->x + glass->width <= shape.width);
	promise(glass->y >= 0 && glass->height > 0 && glass->y + glass->height <= shape.height);
	check_settings(&config->settings);
}

/* Takes the result of reading the file. */
static void use(struct config *config, int result, struct error *err)
{
	if (result < 0 || config_parse(config, BIT(GROUP_COUNT) - 1, err) < 0) {
		check_refusal(err);
	} else {
		resolve(*config, false);
		resolve(*config, true);
	}
	config_free(config);
}

static void parse(const uint8_t *data, size_t size, const char *panel)
{
	struct config config = { 0 };
	struct config_file file = { "fuzz.conf" };
	struct error err = { 0 };
	int result = config_file_parse(&file, data, size, &err);

	promise(!panel || options_add(&config.options, "panel", panel, &err) == 0);
	use(&config, result < 0 ? -1 : options_add_file(&config.options, &file, &err), &err);
	free(file.text);
}

static char folder[PATH_MAX / 2], module_path[PATH_MAX];

static void remove_folder(void)
{
	unlink(module_path);
	rmdir(folder);
}

/* Modules are found beside the config file, which is not itself read here. */
static void parse_module(const uint8_t *data, size_t size)
{
	struct config config = { 0 };
	struct error err = { 0 };

	if (!*folder) {
		snprintf(folder, sizeof(folder), "%s/fuzz-config-XXXXXX",
			 getenv("TMPDIR") ?: "/tmp");
		promise(mkdtemp(folder));
		snprintf(module_path, sizeof(module_path), "%s/fuzz.module", folder);
		atexit(remove_folder);
	}
	promise(file_replace(module_path, data, size, &err) == 0);
	promise(options_add(&config.options, "config", module_path, &err) == 0);
	promise(options_add(&config.options, "module", "b", &err) == 0);
	use(&config, options_read_module(&config.options, &err), &err);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	parse(data, size, NULL);
	parse(data, size, "b");
	parse_module(data, size);
	return 0;
}
