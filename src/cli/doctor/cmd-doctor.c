// SPDX-License-Identifier: MIT
/* dispctl doctor */
#include "../cli.h"

static int run(struct invocation *call UNUSED, struct error *err)
{
	return fail(err, ERROR_INPUT, "doctor is not written yet");
}

const struct command doctor_command = { .name = "doctor", .run = run };
