// SPDX-License-Identifier: MIT
/* dispctl power */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	int index = parse_choice(call->arguments[0], power_names + POWER_ON, POWER_COUNT - POWER_ON,
				 err);
	struct session session;

	if (index < 0 || session_configure(&session, call, err) < 0 ||
	    session_open(&session, 0, err) < 0)
		return -1;
	/* A sleep timer that has run out is one way for a panel to be dark. */
	panel_end_motion(session.panel);
	return session_finish(&session, panel_set_power(session.panel, POWER_ON + index, err), err);
}

const struct command power_command = {
	.name = "power",
	.usage = "on|off|sleep",
	.summary = "Switch the panel on or off, or let it sleep",
	.notes = "Sleep keeps the chip's RAM; off also holds it in reset and cuts --supply. Either "
		 "way, on brings the picture back.",
	.groups = ONE_SHOT_GROUPS,
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
