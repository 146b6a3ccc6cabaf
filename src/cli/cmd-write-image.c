// SPDX-License-Identifier: MIT
/* dispctl write-image */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	const char *path = call->arguments[0];
	struct picture *picture;
	struct session session;
	int result;

	if (session_configure(&session, call, err) < 0 ||
	    config_check_input(&call->config, path, err) < 0 ||
	    !(picture = picture_open(path, err)))
		return -1;
	result = session_open(&session, 0, err);
	if (result == 0)
		result = session_draw_file(&session, picture, path, err);
	picture_close(picture);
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
