// SPDX-License-Identifier: MIT
/* dispctl init */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	struct session session;

	if (session_configure(&session, call, err) < 0 ||
	    session_open(&session, PANEL_AFRESH, err) < 0)
		return -1;
	return session_finish(&session, panel_set_power(session.panel, POWER_ON, err), err);
}

const struct command init_command = {
	.name = "init",
	.summary = "Reset, configure, clear and switch on",
	.notes = "Other commands do this by themselves if it has not been done. It forgets what "
		 "'set' has changed.",
	.groups = ONE_SHOT_GROUPS,
	.run = run,
};
