// SPDX-License-Identifier: MIT
/* Chooses the kernels at run time. */
#include <stdlib.h>
#include <sys/auxv.h>

#include <dispctl/image.h>

#include "kernels.h"

#define MAX_SETS 4

const struct kernels *kernels_available(size_t index)
{
	const struct kernels *sets[MAX_SETS] = { &kernels_c };

#if defined(__x86_64__) || defined(__i386__)
	/* This also checks that the operating system saves the registers. */
	sets[1] = __builtin_cpu_supports("sse2") ? &kernels_sse2 : NULL;
	sets[2] = __builtin_cpu_supports("avx2") ? &kernels_avx2 : NULL;
	/* Processors without VBMI lower their clock for 512-bit vectors. */
	sets[3] = __builtin_cpu_supports("avx512vbmi") ? &kernels_avx512 : NULL;
#elif defined(__AARCH64EL__)
	sets[1] = &kernels_neon;
#elif defined(__ARMEL__) && defined(__ARM_FP)
	sets[1] = getauxval(AT_HWCAP) & HWCAP_ARM_NEON ? &kernels_neon : NULL;
#endif
	return index < MAX_SETS ? sets[index] : NULL;
}

const struct kernels *kernels_select(struct error *err)
{
	const char *wanted = getenv("DISPCTL_SIMD"), *names[MAX_SETS];
	size_t count = 0;
	int index;

	for (const struct kernels *set; (set = kernels_available(count)); count++)
		names[count] = set->name;
	if (!wanted || !*wanted)
		return kernels_available(count - 1);
	index = parse_choice(wanted, names, count, err);
	if (index < 0) {
		error_prefix(err, "DISPCTL_SIMD on this processor");
		return NULL;
	}
	return kernels_available(index);
}

const char *kernels_level(struct error *err)
{
	const struct kernels *kernels = kernels_select(err);

	return kernels ? kernels->name : NULL;
}
