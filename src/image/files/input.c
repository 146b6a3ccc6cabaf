// SPDX-License-Identifier: MIT
/* Buffered reading that can look ahead, which stdio cannot do on a pipe. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "input.h"

struct input *input_open(const char *path, struct error *err)
{
	struct input *input = allocate(1, sizeof(*input), err);

	if (!input)
		return NULL;
	input->owned = strcmp(path, "-") != 0;
	input->fd = input->owned ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
	if (input->fd >= 0)
		return input;
	input->cause = errno;
	input_explain(input, err);
	free(input);
	return NULL;
}

void input_close(struct input *input)
{
	if (input && input->owned)
		close(input->fd);
	free(input);
}

bool input_fill(struct input *input, size_t size)
{
	if (input->end - input->at >= size)
		return true;
	input->end -= input->at;
	memmove(input->buffer, input->buffer + input->at, input->end);
	input->at = 0;
	while (input->end < size) {
		ssize_t got = TEMP_FAILURE_RETRY(read(input->fd, input->buffer + input->end,
						      sizeof(input->buffer) - input->end));

		if (got < 0)
			input->cause = errno;
		if (got <= 0)
			return false;
		input->end += got;
	}
	return true;
}

bool input_read(struct input *input, void *bytes, size_t size)
{
	uint8_t *to = bytes;

	while (size && input_fill(input, 1)) {
		size_t part = MIN(size, input->end - input->at);

		to = mempcpy(to, input->buffer + input->at, part);
		input->at += part;
		size -= part;
	}
	return size == 0;
}

void input_explain(const struct input *input, struct error *err)
{
	if (input->cause)
		error_set(err, ERROR_INPUT, input->cause, "cannot read: %s",
			  strerror(input->cause));
	else
		error_set(err, ERROR_INPUT, 0,
			  "the picture is truncated; copy or export the file again");
}
