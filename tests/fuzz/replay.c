// SPDX-License-Identifier: MIT
/* Stands in for libFuzzer: gives a harness each file that a pattern matches. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "fuzz.h"

#define INPUT_MAX_BYTES (1 << 20)

static void replay(const char *path)
{
	struct error err;
	size_t size;
	char *data;

	fprintf(stderr, "%s\n", path);
	data = file_read(path, INPUT_MAX_BYTES, &size, &err);
	promise(data);
	LLVMFuzzerTestOneInput((const uint8_t *)data, size);
	free(data);
}

int main(int argc, char **argv)
{
	glob_t files;

	if (argc != 2 || glob(argv[1], 0, NULL, &files) != 0) {
		fprintf(stderr, "usage: %s PATTERN, which must match some file\n", argv[0]);
		return 2;
	}
	for (size_t i = 0; i < files.gl_pathc; i++)
		replay(files.gl_pathv[i]);
	globfree(&files);
	return 0;
}
