// SPDX-License-Identifier: MIT
/* Fuzzes the log of burns. Whatever else it holds, a burn on record must never be overlooked. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <dispctl/otp.h>

#include "fuzz.h"

#define SERIAL "A1042"
#define RECORD(members) "{\"version\":1,\"id\":\"f00d\",\"serial\":\"" SERIAL "\"," members "}\n"
#define INTENT RECORD("\"event\":\"intent\"")
#define RESULT RECORD("\"event\":\"result\",\"outcome\":\"verified\"")

/* Whether a log of the input between two texts lets the serial be burnt. */
static bool allows(const char *before, const struct input *input, const char *after, bool rehearsal)
{
	char *log = malloc(strlen(before) + input->size + strlen(after) + 1), *end;
	struct error err = { 0 };
	int fd, forbidden;

	promise(log);
	end = stpcpy(mempcpy(stpcpy(log, before), input->data, input->size), after);
	fd = otp_log_open(memory_file(log, end - log), false, &err);
	forbidden = fd < 0 ? -1 : otp_log_forbids(fd, SERIAL, rehearsal, &err);
	if (forbidden)
		check_refusal(&err);
	if (fd >= 0)
		close(fd);
	free(log);
	return !forbidden;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct input input = { data, size };

	promise(!allows(INTENT RESULT, &input, "", false));
	promise(!allows("", &input, "\n" INTENT, false));
	promise(!allows("", &input, "\n" INTENT, true));
	return 0;
}
