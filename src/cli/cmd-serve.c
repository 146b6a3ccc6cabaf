// SPDX-License-Identifier: MIT
/* dispctl serve */
#include <stdio.h>

#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	struct session session;

	if (session_configure(&session, call, err) < 0)
		return -1;
	session.never_forward = true;
	if (session_open(&session, 0, err) < 0)
		return -1;
	snprintf(session.caption, sizeof(session.caption), "serving");
	return session_finish(
		&session, session_stay(&session, &(struct stay){ NEVER, .is_daemon = true }, err),
		err);
}

const struct command serve_command = {
	.name = "serve",
	.summary = "Hold the panel and its lines, and take other commands",
	.notes = "Other commands find it by themselves. SIGTERM and SIGINT power the panel down, "
		 "and SIGHUP rereads the config file.",
	.example = "dispctl serve --chip oled128 --device sim",
	.groups = PANEL_GROUPS | BIT(GROUP_DAEMON),
	.run = run,
};
