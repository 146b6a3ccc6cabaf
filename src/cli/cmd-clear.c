// SPDX-License-Identifier: MIT
/* dispctl clear */
#include "cli.h"

/* The background is what shows through one transparent pixel. */
static int fill(struct frame *frame, const struct viewport *viewport,
		const struct picture_options *options, struct error *err)
{
	static const struct source_format transparent = { .bits = 8, .indexed = true };
	struct converter *converter =
		converter_new(&transparent, 1, 1, frame, viewport, options, err);

	if (!converter)
		return -1;
	converter_run(converter, "", 1, frame);
	converter_free(converter);
	return 0;
}

static int run(struct invocation *call, struct error *err)
{
	const struct picture_options *options = &call->config.picture;
	struct frame frame = { 0 };
	struct session session;
	int result;

	if (session_configure(&session, call, err) < 0 || session_open(&session, 0, err) < 0)
		return -1;
	result = session_canvas(&session, false, &frame, err);
	if (result == 0 && options->has_background)
		result = fill(&frame, &panel_get_shape(session.panel)->viewport, options, err);
	if (result == 0)
		result = panel_draw(session.panel, &frame, DRAW_ALL, err);
	frame_free(&frame);
	return session_finish(&session, result, err);
}

const struct command clear_command = {
	.name = "clear",
	.summary = "Blank the screen, or fill it with a colour",
	.groups = ONE_SHOT_GROUPS | BIT(GROUP_BACKGROUND),
	.run = run,
};
