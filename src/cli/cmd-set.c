// SPDX-License-Identifier: MIT
/* dispctl set */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	struct session session;

	for (int i = 0; i < call->argument_count; i++)
		if (options_add(&call->config.options, "set", call->arguments[i], err) < 0)
			return -1;
	if (session_configure(&session, call, err) < 0)
		return -1;
	return session_apply(&session, 0, &(struct request){ REQUEST_SET }, err);
}

const struct command set_command = {
	.name = "set",
	.usage = "KEY=VALUE...",
	.summary = "Change settings of a running panel",
	.notes = "'dispctl info CHIP' lists the settings. All are checked before any is sent, and "
		 "they last until 'init'.",
	.example = "dispctl set brightness=40 --chip oled128 --device sim\n"
		   "dispctl set brightness+=10 --chip oled128 --device sim",
	.groups = ONE_SHOT_GROUPS,
	.min_arguments = 1,
	.max_arguments = MANY,
	.run = run,
};
