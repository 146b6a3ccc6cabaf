// SPDX-License-Identifier: MIT
/* dispctl power */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	int index = parse_choice(call->arguments[0], power_names + POWER_ON, POWER_COUNT - POWER_ON,
				 err);
	struct session session;

	if (index < 0 || session_configure(&session, call, err) < 0)
		return -1;
	return session_apply(&session, index ? PANEL_SAVE_OPTIONAL : 0,
			     &(struct request){ REQUEST_POWER, .power = POWER_ON + index }, err);
}

const struct command power_command = {
	.name = "power",
	.usage = "on|off|sleep",
	.summary = "Switch the panel on or off, or let it sleep",
	.notes = "Sleep keeps the chip's RAM; off also holds it in reset and cuts --supply. Either "
		 "way, on brings the picture back.",
	.example = "dispctl power sleep --chip oled128 --device sim",
	.groups = ONE_SHOT_GROUPS,
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
