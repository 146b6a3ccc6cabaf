// SPDX-License-Identifier: MIT
/* dispctl bar */
#include "cli.h"

static int show(struct session *session, double percent, struct error *err)
{
	static const enum bar_direction directions[DIRECTION_COUNT] = {
		[DIRECTION_LEFT] = BAR_LEFT,
		[DIRECTION_RIGHT] = BAR_RIGHT,
		[DIRECTION_UP] = BAR_UP,
		[DIRECTION_DOWN] = BAR_DOWN,
	};
	const struct config *config = session->config;
	const struct viewport *viewport = &panel_get_shape(session->panel)->viewport;
	bool keep = config->picture.placed || config->picture.transparent;
	struct frame frame;
	int result;

	if (check_placement(&config->picture, viewport, err) < 0 ||
	    session_canvas(session, keep, &frame, err) < 0)
		return -1;
	result =
		bar_draw(percent, config->has_direction ? directions[config->direction] : BAR_RIGHT,
			 &frame, viewport, &config->picture, err);
	if (result == 0)
		result = panel_draw(session->panel, &frame, keep ? DRAW_CHANGES : DRAW_ALL, err);
	frame_free(&frame);
	return result;
}

static int run(struct invocation *call, struct error *err)
{
	struct session session;
	double percent;

	if (parse_quantity(call->arguments[0], "%", &percent, err) < 0)
		return fail_within(err, "bar");
	if (percent < 0 || percent > 100)
		return fail(err, ERROR_INPUT, "bar: '%s' is not from 0 to 100", call->arguments[0]);
	if (session_configure(&session, call, err) < 0 || session_open(&session, 0, err) < 0)
		return -1;
	return session_finish(&session, show(&session, percent, err), err);
}

const struct command bar_command = {
	.name = "bar",
	.usage = "PERCENT",
	.summary = "Show a gauge",
	.example = "dispctl bar 72 --at 0,48 --box 128x12 --chip oled128 --device sim",
	.groups = ONE_SHOT_GROUPS | BIT(GROUP_BACKGROUND) | BIT(GROUP_PLACE) | BIT(GROUP_BOX) |
		  BIT(GROUP_COLOR) | BIT(GROUP_DIRECTION),
	.min_arguments = 1,
	.max_arguments = 1,
	.run = run,
};
