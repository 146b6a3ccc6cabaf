// SPDX-License-Identifier: MIT
/* dispctl mirror */
#include "cli.h"

static int run(struct invocation *call UNUSED, struct error *err)
{
	return fail(err, ERROR_INPUT, "mirror is not written yet");
}

const struct command mirror_command = { .name = "mirror", .run = run };
