// SPDX-License-Identifier: MIT
/* dispctl mirror */
#include <stdio.h>

#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	const struct config *config = &call->config;
	struct stay stay = { .is_mirror = true, .is_daemon = true };
	struct session session;
	int result;

	if (session_configure(&session, call, err) < 0 || session_open(&session, 0, err) < 0)
		return -1;
	snprintf(session.caption, sizeof(session.caption), "mirroring");
	result = check_placement(&config->picture, &service_shape(session.service)->viewport, err);
	if (result == 0)
		stay.feed = capture_feed_new(&config->capture, err);
	result = session_finish(&session, stay.feed ? session_stay(&session, &stay, err) : -1, err);
	feed_free(stay.feed);
	return result;
}

const struct command mirror_command = {
	.name = "mirror",
	.summary = "Keep the panel equal to a screen, or play raw frames",
	.notes = "SIGTERM and SIGINT power the panel down, SIGHUP rereads the config file, and "
		 "SIGUSR1 prints the counts. To play a video:\n"
		 "  ffmpeg -re -i FILE -s 128x128 -pix_fmt rgb24 -f rawvideo - |\n"
		 "    dispctl mirror --source - --source-size 128x128",
	.example = "dispctl mirror --module waveshare-3.5a",
	.groups = PANEL_GROUPS | PICTURE_GROUPS | BIT(GROUP_ADJUST) | BIT(GROUP_PLACE) |
		  BIT(GROUP_WAKE) | BIT(GROUP_MIRROR) | BIT(GROUP_DAEMON),
	.run = run,
};
