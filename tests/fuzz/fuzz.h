/* SPDX-License-Identifier: MIT */
/* What the harnesses share. A harness aborts when a promise of the code under test is broken. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <dispctl/base.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void broken_promise(const char *file, int line, const char *condition) __attribute__((noreturn));
#define promise(condition) ((condition) ? (void)0 : broken_promise(__FILE__, __LINE__, #condition))

/* Bad input must be blamed on the input, in words. */
void check_refusal(const struct error *err);

/* An input that is a list of choices. Past its end they are all 0. */
struct input {
	const uint8_t *data;
	size_t size;
};

uint8_t take(struct input *input);

/* The path of a file in memory that holds these bytes, until the next call. */
const char *memory_file(const void *data, size_t size);

#endif
