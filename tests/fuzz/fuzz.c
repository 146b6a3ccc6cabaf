// SPDX-License-Identifier: MIT
/* What the harnesses share. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"

void broken_promise(const char *file, int line, const char *condition)
{
	fprintf(stderr, "%s:%d: %s is false\n", file, line, condition);
	abort();
}

void check_refusal(const struct error *err)
{
	promise(err->kind == ERROR_INPUT && *err->text);
}

uint8_t take(struct input *input)
{
	if (!input->size)
		return 0;
	input->size--;
	return *input->data++;
}

const char *memory_file(const void *data, size_t size)
{
	static char path[32];
	static int fd = -1;

	if (fd < 0)
		fd = memfd_create("input", MFD_CLOEXEC);
	promise(ftruncate(fd, 0) == 0 && pwrite(fd, data, size, 0) == (ssize_t)size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	return path;
}
