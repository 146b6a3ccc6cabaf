// SPDX-License-Identifier: MIT
/*
 * Watching a still screen. No interface reports damage, so every byte must be read sooner or later.
 * Each look sums one slice of interleaved rows. Anything as tall as a letter is then seen at the
 * next look, and a lone pixel within one round of the slices, for the cost of one pass a round.
 */
#include <string.h>

#include "watch.h"

#define SETTLE_US 250000
#define SLICE_BYTES (1 << 20)
#define ROUND_MAX_US 1000000
#define STILL_INTERVAL_US 50000
#define STILL_DUTY 150 /* a still screen may keep a core busy for one part in this */

#define LANES 8
#define MIXER ((unsigned long)0x9e3779b97f4a7c15ull) /* odd, at either word size */

/* It can be undone, so a change to one word always changes the sum. */
static unsigned long mix(unsigned long sum, unsigned long word)
{
	sum += word;
	return (sum << 13 | sum >> (LONG_WIDTH - 13)) * MIXER;
}

/* The lanes let a processor overlap its multiplications. */
static void mix_block(unsigned long lanes[LANES], const uint8_t *block)
{
#pragma GCC unroll 8
	for (int lane = 0; lane < LANES; lane++) {
		unsigned long word;

		memcpy(&word, block + lane * sizeof(word), sizeof(word));
		lanes[lane] = mix(lanes[lane], word);
	}
}

static size_t row_bytes(const struct view *view)
{
	return (size_t)view->width * (view->format.bits / 8);
}

static unsigned long sum_slice(const struct view *view, unsigned slice, unsigned slices)
{
	unsigned long lanes[LANES] = { 0 }, sum = 0;
	uint8_t tail[sizeof(lanes)] = { 0 };
	size_t rest = row_bytes(view) % sizeof(lanes), whole = row_bytes(view) - rest;

	for (int y = slice; y < view->height; y += slices) {
		const uint8_t *row = view->pixels + y * view->stride;

		for (size_t at = 0; at < whole; at += sizeof(lanes))
			mix_block(lanes, row + at);
		mix_block(lanes, memcpy(tail, row + whole, rest));
	}
	for (int lane = 0; lane < LANES; lane++)
		sum = mix(sum, lanes[lane]);
	return sum;
}

void watch_reset(struct watch *watch, uint64_t period_us)
{
	*watch = (struct watch){ .period_us = period_us, .interval_us = period_us };
}

static void record(struct watch *watch, const struct view *view)
{
	uint64_t wanted = DIV_ROUND_UP((uint64_t)row_bytes(view) * view->height, SLICE_BYTES);

	watch->slices = CLAMP(MIN(wanted, ROUND_MAX_US / watch->period_us), 1, SLICES_MAX);
	for (unsigned slice = 0; slice < watch->slices; slice++)
		watch->sums[slice] = sum_slice(view, slice, watch->slices);
}

/*
 * The screen may be drawn on between a sum and a conversion. So the sums are trusted only when they
 * were taken between two conversions that agree.
 */
bool watch_suspects(struct watch *watch, const struct view *view, uint64_t now_us)
{
	if (watch->still) {
		unsigned slice = watch->next++ % watch->slices;

		if (sum_slice(view, slice, watch->slices) == watch->sums[slice])
			return false;
	}
	watch->recorded = watch->repeated && now_us >= watch->changed_us + SETTLE_US;
	if (watch->recorded)
		record(watch, view);
	return true;
}

void watch_converted(struct watch *watch, bool changed, uint64_t now_us)
{
	watch->still = watch->recorded && !changed;
	watch->repeated = !changed;
	if (changed)
		watch->changed_us = now_us;
}

uint64_t watch_interval_us(struct watch *watch, uint64_t cost_us)
{
	uint64_t goal_us;

	if (!watch->still)
		return watch->interval_us = watch->period_us;
	watch->cost_us = (7 * watch->cost_us + cost_us) / 8;
	goal_us =
		CLAMP(watch->cost_us * STILL_DUTY, STILL_INTERVAL_US, ROUND_MAX_US / watch->slices);
	watch->interval_us = MAX(MIN(watch->interval_us + watch->interval_us / 8 + 1, goal_us),
				 watch->period_us);
	return watch->interval_us;
}
