// SPDX-License-Identifier: MIT
#include "support.h"

#include <ftw.h>
#include <limits.h>
#include <unistd.h>

struct error test_error;
static uint64_t random_state = 1;
static char scratch_folder[PATH_MAX / 2];
static pid_t scratch_owner;

void fail_at(const char *file, int line, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vprint_error(format, args);
	va_end(args);
	print_error("\n");
	_fail(file, line);
	abort();
}

void random_seed(uint64_t seed)
{
	random_state = seed;
}

uint32_t random_below(uint32_t limit)
{
	random_state = random_state * 6364136223846793005u + 1442695040888963407u;
	return (random_state >> 32) * limit >> 32;
}

void random_fill(void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((uint8_t *)bytes)[i] = random_below(256);
}

static int remove_entry(const char *path, const struct stat *status UNUSED, int type UNUSED,
			struct FTW *walk UNUSED)
{
	return remove(path);
}

static void remove_scratch(void)
{
	if (getpid() == scratch_owner)
		nftw(scratch_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
	static char paths[8][PATH_MAX];
	static unsigned turn;
	char *path = paths[turn++ % ARRAY_SIZE(paths)];

	if (!scratch_owner) {
		const char *parent = getenv("TMPDIR");

		snprintf(scratch_folder, sizeof(scratch_folder), "%s/dispctl-test-XXXXXX",
			 parent ? parent : "/tmp");
		require(mkdtemp(scratch_folder));
		scratch_owner = getpid();
		atexit(remove_scratch);
	}
	snprintf(path, PATH_MAX, "%s/%s", scratch_folder, name);
	return path;
}

const char *scratch_file(const char *name, const void *bytes, size_t size)
{
	const char *path = scratch_path(name);

	assert_ok(file_replace(path, bytes, size, &test_error));
	return path;
}
