/* SPDX-License-Identifier: MIT */
/* Watching a screen that has stopped changing, at little cost. */
#ifndef MIRROR_WATCH_H
#define MIRROR_WATCH_H

#include "source.h"

#define SLICES_MAX 8

/* A slice is every n-th row. */
struct watch {
	uint64_t period_us;
	uint64_t interval_us, cost_us;
	uint64_t changed_us;
	bool repeated; /* the last two conversions agreed */
	bool recorded, still;
	unsigned slices, next;
	unsigned long sums[SLICES_MAX];
};

void watch_reset(struct watch *watch, uint64_t period_us);
/* Whether the view may differ from the last frame. If so, convert it and tell the next function. */
bool watch_suspects(struct watch *watch, const struct view *view, uint64_t now_us);
void watch_converted(struct watch *watch, bool changed, uint64_t now_us);
/* The time from one look to the next, given the processor time that the last one took. */
uint64_t watch_interval_us(struct watch *watch, uint64_t cost_us);

#endif
