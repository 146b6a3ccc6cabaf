// SPDX-License-Identifier: MIT
/* dispctl init */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	struct session session;

	if (session_configure(&session, call, err) < 0)
		return -1;
	return session_apply(&session, PANEL_AFRESH, &(struct request){ REQUEST_INIT }, err);
}

const struct command init_command = {
	.name = "init",
	.summary = "Reset, configure, clear and switch on",
	.notes = "Other commands do this by themselves if it has not been done. It forgets what "
		 "'set' has changed.",
	.example = "dispctl init --chip oled128 --device sim",
	.groups = ONE_SHOT_GROUPS,
	.run = run,
};
