// SPDX-License-Identifier: MIT
/*
 * A command for a big panel spends more time in page faults than in drawing, above all in a virtual
 * machine. So its frames come from a heap that keeps freed memory, in huge pages if there are any.
 */
#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <dispctl/base.h>

#define HUGE_PAGE_BYTES (2 << 20)
#define RESERVE_BYTES (2 * HUGE_PAGE_BYTES)
#define SMALL_FRAME_BYTES (64 << 10)

void heap_expect_frames(size_t frame_bytes UNUSED)
{
#ifdef M_MMAP_THRESHOLD
	/* It is never used, and makes what follows it start on a huge page. */
	static char *padding;
	size_t skip;

	if (padding || frame_bytes <= SMALL_FRAME_BYTES ||
	    !mallopt(M_MMAP_THRESHOLD, 2 * RESERVE_BYTES) ||
	    !mallopt(M_TRIM_THRESHOLD, 2 * RESERVE_BYTES) ||
	    !(padding = malloc(HUGE_PAGE_BYTES + RESERVE_BYTES)))
		return;
	skip = HUGE_PAGE_BYTES - (uintptr_t)padding % HUGE_PAGE_BYTES;
	madvise(padding + skip, RESERVE_BYTES, MADV_HUGEPAGE);
	padding = realloc(padding, skip) ?: padding;
#endif
}
