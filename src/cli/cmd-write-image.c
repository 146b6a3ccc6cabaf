// SPDX-License-Identifier: MIT
/* dispctl write-image */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	struct drawing drawing = { draw_picture };
	struct session session;
	int result;

	if (session_configure(&session, call, err) < 0 ||
	    config_check_input(&call->config, call->arguments[0], err) < 0 ||
	    !(drawing.subject = picture_open(call->arguments[0], err)))
		return -1;
	drawing.options = call->config.picture;
	result = session_open(&session, 0, err) < 0 ? -1 : session_draw(&session, &drawing, err);
	if (result == 0)
		check_coverage(&drawing.coverage, call->arguments[0]);
	picture_close(drawing.subject);
	return session_finish(&session, result, err);
}

const struct command write_image_command = {
	.name = "write-image",
	.usage = "FILE",
	.summary = "Show a picture",
	.notes = "FILE is a PNG, JPEG, GIF, WebP, BMP, XBM or PNM, or - for standard input.",
	.example = "dispctl write-image photo.jpg --fit cover --chip oled128 --device sim",
	.groups = DRAWING_GROUPS | PICTURE_GROUPS | BIT(GROUP_ADJUST) | BIT(GROUP_PLACE),
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
