// SPDX-License-Identifier: MIT
/* dispctl write-image */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	struct coverage coverage = { 0 };
	struct picture *picture;
	struct session session;
	int result;

	if (session_configure(&session, call, err) < 0 ||
	    config_check_input(&call->config, call->arguments[0], err) < 0)
		return -1;
	picture = picture_open(call->arguments[0], err);
	if (!picture)
		return -1;
	call->config.picture.coverage = &coverage;
	result = session_open(&session, 0, err) < 0 ?
			 -1 :
			 session_show(&session, picture, &call->config.picture, err);
	if (result == 0)
		check_coverage(&coverage, call->arguments[0]);
	picture_close(picture);
	return session_finish(&session, result, err);
}

const struct command write_image_command = {
	.name = "write-image",
	.usage = "FILE",
	.summary = "Show a picture",
	.notes = "FILE is a PNG, JPEG, GIF, WebP, BMP, XBM or PNM, or - for standard input.",
	.groups = ONE_SHOT_GROUPS | PICTURE_GROUPS | BIT(GROUP_ADJUST) | BIT(GROUP_PLACE),
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
