// SPDX-License-Identifier: MIT
/* dispctl complete */
#include "cli.h"

static int run(struct invocation *call UNUSED, struct error *err)
{
	return fail(err, ERROR_INPUT, "complete is not written yet");
}

const struct command complete_command = { .name = "complete", .run = run };
