// SPDX-License-Identifier: MIT
/* dispctl test-pattern */
#include <unistd.h>

#include "cli.h"
#include "doctor-print.h"

static int run(struct invocation *call, struct error *err)
{
	struct session session;
	struct frame frame;
	int result;

	if (session_configure(&session, call, err) < 0 || session_open(&session, 0, err) < 0)
		return -1;
	result = session_canvas(&session, false, &frame, err);
	if (result == 0) {
		test_pattern_draw(&frame, &panel_get_shape(session.panel)->viewport);
		result = panel_draw(session.panel, &frame, DRAW_ALL, err);
		frame_free(&frame);
	}
	if (result == 0 && !call->config.quiet && !call->config.json && isatty(STDERR_FILENO))
		pattern_guide_print(session.panel);
	return session_finish(&session, result, err);
}

const struct command test_pattern_command = {
	.name = "test-pattern",
	.summary = "Show the orientation, the edges, every grey and the colours",
	.groups = ONE_SHOT_GROUPS,
	.run = run,
};
