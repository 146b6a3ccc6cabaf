// SPDX-License-Identifier: MIT
/* Mapped memory that survives its file shrinking, or its device going, in mid-read. */
#include <sys/mman.h>

#include "source.h"

static _Thread_local struct mapping *volatile guarded;

/* With zeros in the mapping's place, the read that faulted can run to its end. */
static void on_bus_error(int number, siginfo_t *info, void *context UNUSED)
{
	struct mapping *mapping = guarded;

	if (mapping && (uintptr_t)info->si_addr - (uintptr_t)mapping->bytes < mapping->size &&
	    mmap(mapping->bytes, mapping->size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED,
		 -1, 0) != MAP_FAILED) {
		mapping->broken = true;
		return;
	}
	signal(number, SIG_DFL);
	raise(number);
}

bool mapping_open(struct mapping *mapping, int fd, off_t offset, size_t size)
{
	void *bytes;

	mapping_close(mapping);
	bytes = mmap(NULL, size, PROT_READ, MAP_SHARED, fd, offset);
	if (bytes == MAP_FAILED)
		return false;
	sigaction(SIGBUS,
		  &(struct sigaction){ .sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO },
		  NULL);
	*mapping = (struct mapping){ bytes, size };
	return true;
}

void mapping_close(struct mapping *mapping)
{
	if (mapping->bytes)
		munmap(mapping->bytes, mapping->size);
	*mapping = (struct mapping){ 0 };
}

struct mapping *mapping_guard(struct mapping *mapping)
{
	struct mapping *before = guarded;

	guarded = mapping;
	return before;
}
