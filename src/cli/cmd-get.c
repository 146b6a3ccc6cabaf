// SPDX-License-Identifier: MIT
/* dispctl get */
#include <stdio.h>

#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	const struct config *config = &call->config;
	const struct settings *settings;
	char text[SETTING_TEXT_MAX];
	struct session session;
	json_t *values;

	if (session_configure(&session, call, err) < 0)
		return -1;
	for (int i = 0; i < call->argument_count; i++)
		if (!setting_require(config->panel.chip, call->arguments[i], err))
			return -1;
	call->config.snapshot = NULL; /* none is saved */
	if (session_open_to_look(&session, err) < 0)
		return -1;
	settings = &service_reply(session.service)->settings;
	values = json_object();
	for (int i = 0; i < call->argument_count; i++) {
		const struct field *field = setting_find(settings->chip, call->arguments[i]);

		json_object_set_new(
			values, field->name,
			json_field(field, settings_codes(settings, field), field_count(field)));
		if (!config->json)
			puts(setting_text(settings, field, text));
	}
	if (config->json)
		json_print(json_pack("{si sO}", "status", 0, "settings", values));
	json_decref(values);
	session_close(&session);
	return 0;
}

const struct command get_command = {
	.name = "get",
	.usage = "KEY...",
	.summary = "Print settings, as set takes them",
	.notes = "Each value has a line. 'dispctl info CHIP' lists the settings.",
	.example = "dispctl get brightness --chip oled128 --device sim",
	.groups = PANEL_GROUPS,
	.min_arguments = 1,
	.max_arguments = MANY,
	.run = run,
};
