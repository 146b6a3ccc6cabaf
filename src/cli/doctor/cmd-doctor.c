// SPDX-License-Identifier: MIT
/* dispctl doctor: which panels to check. */
#include <stdio.h>

#include "doctor.h"

/* config_each_panel() passes no context. */
static json_t *panel_names;

static void note_panel(const char *name)
{
	json_array_append_new(panel_names, json_text(name));
}

static int check_options(struct checkup *checkup, struct options *options, struct error *err)
{
	struct panel_config config;
	struct panel_shape shape;
	const char *name;

	if (read_config(options, err) < 0)
		return -1;
	if (!options->has_panel && !options_find(options, "chip") &&
	    !options_find(options, "device")) {
		snprintf(checkup->subject, sizeof(checkup->subject), "No panel");
		finding(checkup, LEVEL_NOTE, "config",
			"no panel is configured, so none was checked");
		fix(checkup,
		    "write a config file, or give --chip and --device with the panel's lines");
		return 0;
	}
	if (panel_config_resolve(&config, options, true, err) < 0 ||
	    panel_shape(&config, &config.settings, &shape, err) < 0)
		return -1;
	name = options_text(options, "panel");
	snprintf(checkup->subject, sizeof(checkup->subject), "Panel%s%s: %s on %s, by %s",
		 name ? " " : "", name ?: "", config.chip->name, config.device,
		 bus_kind_names[config.wiring.kind]);
	check_panel(checkup, &config);
	return 0;
}

static int copy_option(struct options *to, const struct option_entry *entry, struct error *err)
{
	char assignment[2 * SETTING_TEXT_MAX];

	if (!entry->is_setting)
		return options_add(to, entry->key, entry->value, err);
	snprintf(assignment, sizeof(assignment), "%s=%s", entry->key, entry->value);
	return options_add(to, "set", assignment, err);
}

static int check_section(struct checkup *checkup, const struct options *given, const char *name,
			 struct error *err)
{
	struct options options = { 0 };
	int result = options_add(&options, "panel", name, err);

	for (size_t i = 0; result == 0 && i < given->count; i++)
		result = copy_option(&options, &given->entries[i], err);
	if (result == 0)
		result = check_options(checkup, &options, err);
	options_free(&options);
	return result;
}

/* Where another command would ask which of the config file's panels is meant, this takes all. */
static int check_panels(struct checkup *checkup, struct options *options, struct error *err)
{
	int result = 0;
	size_t count;

	panel_names = json_array();
	if (!options_find(options, "panel") && !options_find(options, "chip"))
		result = config_each_panel(options, note_panel, err);
	count = json_array_size(panel_names);
	if (result == 0 && count <= 1)
		result = check_options(checkup, options, err);
	for (size_t i = 0; result == 0 && count > 1 && i < count; i++)
		result = check_section(checkup, options,
				       json_string_value(json_array_get(panel_names, i)), err);
	json_decref(panel_names);
	return result;
}

static int run(struct invocation *call, struct error *err)
{
	struct checkup checkup = { json_array(), json_array() };
	int status = check_panels(&checkup, &call->options, err);

	if (status == 0) {
		list_devices(&checkup);
		status = checkup.problems ? ERROR_DEVICE : 0;
		if (switched_on(&call->options, "json"))
			json_print(json_pack("{si si sO sO}", "status", status, "problems",
					     checkup.problems, "devices", checkup.devices,
					     "findings", checkup.findings));
		else
			checkup_print(&checkup);
	}
	json_decref(checkup.devices);
	json_decref(checkup.findings);
	return status;
}

const struct command doctor_command = {
	.name = "doctor",
	.summary = "List this host's devices, and check a panel against them",
	.notes = "It takes a panel's options as the other commands do; with none, it checks each "
		 "panel in the config file. It never resets, wakes or waits for one. The status is "
		 "1 if it finds a problem.",
	.groups = ONE_SHOT_GROUPS,
	.run = run,
};
