// SPDX-License-Identifier: MIT
/* dispctl clear */
#include "cli.h"

static int run(struct invocation *call, struct error *err)
{
	const struct picture_options *options = &call->config.picture;
	const struct viewport *viewport;
	struct frame frame = { 0 };
	struct session session;
	bool in_part;
	int result;

	if (session_configure(&session, call, err) < 0 || session_open(&session, 0, err) < 0)
		return -1;
	in_part = options->placed || options->box_width;
	viewport = &panel_get_shape(session.panel)->viewport;
	result = check_placement(options, viewport, err);
	if (result == 0)
		result = session_canvas(&session, in_part, &frame, err);
	if (result == 0 && (in_part || options->has_background))
		result = fill_draw(&frame, viewport, options, err);
	if (result == 0)
		result = panel_draw(session.panel, &frame, in_part ? DRAW_CHANGES : DRAW_ALL, err);
	frame_free(&frame);
	return session_finish(&session, result, err);
}

const struct command clear_command = {
	.name = "clear",
	.summary = "Blank the screen or a box, or fill it with a colour",
	.groups = ONE_SHOT_GROUPS | BIT(GROUP_BACKGROUND) | BIT(GROUP_PLACE) | BIT(GROUP_BOX),
	.run = run,
};
