/* SPDX-License-Identifier: MIT */
/* A picture file, read once from start to end, so that a pipe will do. */
#ifndef IMAGE_INPUT_H
#define IMAGE_INPUT_H

#include <dispctl/base.h>

#define INPUT_BUFFER_BYTES 65536

struct input {
	int fd;
	bool owned; /* not standard input */
	int cause;  /* the errno of a failed read, or 0 */
	size_t at, end;
	uint8_t buffer[INPUT_BUFFER_BYTES]; /* unread from `at` to `end` */
};

/* Errors here do not name the file: the caller does. */
struct input *input_open(const char *path, struct error *err);
void input_close(struct input *input);
/* Buffers `size` unread bytes or more. Returns false if the file ends or fails first. */
bool input_fill(struct input *input, size_t size);
bool input_read(struct input *input, void *bytes, size_t size);
/* Says why the file gave too little. */
void input_explain(const struct input *input, struct error *err);

/* The next byte, or -1. */
static inline int input_byte(struct input *input)
{
	return input->at < input->end || input_fill(input, 1) ? input->buffer[input->at++] : -1;
}

#endif
