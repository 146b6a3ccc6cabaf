// SPDX-License-Identifier: MIT
/*
 * Choosing the regions that send a change in the least bus time.
 *
 * The best cover is NP-hard to find, so several are grown by merging, and the cheapest is taken:
 * from each line's runs of changed bytes, which suits scattered changes; from each column's extent,
 * which suits upright edges; and from the four quarters and the whole, which bound the cost where
 * greed does badly.
 *
 * Lines are compared in cells. A cell is the chip's grain, or several grains on a long line, where
 * the regions are trimmed to the changes afterwards. Changes are sought from the outside inwards,
 * so a picture that has changed all over is hardly read.
 */
#include <string.h>

#include <dispctl/panel.h>

#define CELLS_MAX 256
#define BLOCK_BYTES 32
#define WASTE_SHARE 4 /* little waste is this part of the cost of aiming */

struct comparison {
	const struct cost_model *model;
	const uint8_t *old, *new;
	int stride, grain, cell;
	int reach;  /* the next change within this many bytes is quicker to send than to aim at */
	int middle; /* the first cell of the right half */
};

static uint64_t aim_ns(const struct cost_model *model)
{
	return (uint64_t)model->addressing.bytes * model->price.byte_ns +
	       (uint64_t)model->addressing.runs * model->price.run_ns;
}

static uint64_t byte_ns(const struct cost_model *model)
{
	return (uint64_t)model->price.byte_ns * MAX(model->addressing.expansion, 1);
}

static inline uint64_t cost_ns(const struct cost_model *model, const struct region *region)
{
	const struct addressing *addressing = &model->addressing;
	bool once =
		!addressing->per_line || (addressing->wraps && region->size == model->line_bytes);
	int bytes = region->size +
		    (region->lines - 1) * (addressing->linear ? model->line_bytes : region->size);

	return aim_ns(model) * (once ? 1 : region->lines) + byte_ns(model) * bytes;
}

uint64_t region_cost_ns(const struct cost_model *model, const struct region *region)
{
	return cost_ns(model, region);
}

/* The least region that holds both. One with no lines is nothing. */
static inline struct region enclose(struct region a, struct region b)
{
	int line = MIN(a.line, b.line), offset = MIN(a.offset, b.offset);

	if (!a.lines)
		return b;
	return (struct region){ line, MAX(a.line + a.lines, b.line + b.lines) - line, offset,
				MAX(a.offset + a.size, b.offset + b.size) - offset };
}

/* Whole lines may be cheaper than parts of them, on a chip that wraps. */
static inline struct region join(const struct cost_model *model, struct region a, struct region b)
{
	struct region tight = enclose(a, b),
		      whole = { tight.line, tight.lines, 0, model->line_bytes };

	return model->addressing.wraps && cost_ns(model, &whole) < cost_ns(model, &tight) ? whole :
											    tight;
}

/* Merges the region with its best partner for as long as that saves time, or room must be made. */
static void add(struct region_plan *plan, const struct cost_model *model, struct region region)
{
	for (;;) {
		int64_t best_saving = INT64_MIN, own = (int64_t)cost_ns(model, &region);
		unsigned best = 0;

		for (unsigned i = 0; i < plan->count; i++) {
			struct region both = join(model, plan->regions[i], region);
			int64_t saving = own + (int64_t)cost_ns(model, &plan->regions[i]) -
					 (int64_t)cost_ns(model, &both);

			if (saving > best_saving) {
				best_saving = saving;
				best = i;
			}
		}
		if (best_saving < 0 && plan->count < REGIONS_MAX)
			break;
		region = join(model, plan->regions[best], region);
		memmove(&plan->regions[best], &plan->regions[best + 1],
			(--plan->count - best) * sizeof(region));
	}
	plan->regions[plan->count++] = region;
}

uint64_t regions_cost_ns(const struct region_plan *plan, const struct cost_model *model)
{
	uint64_t total = 0;

	for (unsigned i = 0; i < plan->count; i++)
		total += cost_ns(model, &plan->regions[i]);
	return total;
}

static inline bool differs(const uint8_t *old, const uint8_t *new, int size)
{
	for (; size >= 8; size -= 8, old += 8, new += 8)
		if (memcmp(old, new, 8) != 0)
			return true;
	while (size && old[size - 1] == new[size - 1])
		size--;
	return size;
}

static inline uint64_t word_at(const uint8_t *bytes)
{
	uint64_t word;

	memcpy(&word, bytes, sizeof(word));
	return word;
}

static inline bool block_differs(const uint8_t *old, const uint8_t *new)
{
	uint64_t changed = 0;

#pragma GCC unroll 4
	for (int at = 0; at < BLOCK_BYTES; at += 8)
		changed |= word_at(old + at) ^ word_at(new + at);
	return changed;
}

/* Where the first cell that has changed between `start` and `end` starts, or else `end`. */
static inline int first_change(const struct comparison *both, int line, int start, int end)
{
	const uint8_t *old = both->old + line * both->stride,
		      *new = both->new + line * both->stride;
	int at = start;

	if (start + 8 <= end && both->cell >= 8 && word_at(old + at) != word_at(new + at))
		return start;
	while (at + BLOCK_BYTES <= end && !block_differs(old + at, new + at))
		at += BLOCK_BYTES;
	while (at + 8 <= end && word_at(old + at) == word_at(new + at))
		at += 8;
	if (both->cell % 8 || at + 8 > end)
		while (at < end && old[at] == new[at])
			at++;
	return at < end ? at - at % both->cell : end;
}

/* Where the last such cell ends, or else `start`. */
static inline int last_change(const struct comparison *both, int line, int start, int end)
{
	const uint8_t *old = both->old + line * both->stride,
		      *new = both->new + line * both->stride;
	int at = end;

	if (end - 8 >= start && end % 8 == 0 && both->cell >= 8 &&
	    word_at(old + at - 8) != word_at(new + at - 8))
		return end;
	while (at - BLOCK_BYTES >= start &&
	       !block_differs(old + at - BLOCK_BYTES, new + at - BLOCK_BYTES))
		at -= BLOCK_BYTES;
	while (at - 8 >= start && word_at(old + at - 8) == word_at(new + at - 8))
		at -= 8;
	if (both->cell % 8 || at % 8 || at - 8 < start)
		while (at > start && old[at - 1] == new[at - 1])
			at--;
	return at > start ? MIN(DIV_ROUND_UP(at, both->cell) * both->cell, end) : start;
}

/* The first byte from `at`, going by `step`, that has changed in any of a region's lines. */
static int find_edge(const struct comparison *both, const struct region *region, int at, int step)
{
	const uint8_t *old = both->old + region->line * both->stride;
	const uint8_t *new = both->new + region->line * both->stride;

	while (old[at] == new[at]) {
		int start = CLAMP(step > 0 ? at : at - 7, 0, both->model->line_bytes - 8);
		uint64_t word = 0;
		uint8_t changed[8];

		for (int i = 0, line = 0; line < region->lines; line++, i += both->stride)
			word |= word_at(old + start + i) ^ word_at(new + start + i);
		memcpy(changed, &word, sizeof(word));
		for (; at >= start && at < start + 8; at += step)
			if (changed[at - start])
				return at;
	}
	return at;
}

static void trim(struct region_plan *plan, const struct comparison *both)
{
	for (unsigned i = 0; both->cell > both->grain && i < plan->count; i++) {
		struct region region = plan->regions[i];
		int last = find_edge(both, &region, region.offset + region.size - 1, -1);

		region.offset =
			find_edge(both, &region, region.offset, 1) / both->grain * both->grain;
		region.size = (last / both->grain + 1) * both->grain - region.offset;
		plan->regions[i] = join(both->model, region, region);
	}
}

static void add_seed(struct region_plan *plan, const struct cost_model *model, struct region seed)
{
	if (seed.lines)
		add(plan, model, join(model, seed, seed));
}

/*
 * On a long line, seeds are too many to try each against the whole plan. Each is first merged with
 * the one before, if that wastes little.
 */
static inline void offer(struct region_plan *plan, const struct comparison *both,
			 struct region *held, struct region seed)
{
	struct region joined = enclose(*held, seed);
	int waste = joined.lines * joined.size - held->lines * held->size - seed.lines * seed.size;

	if (both->cell > both->grain && waste <= both->reach / WASTE_SHARE) {
		*held = joined;
		return;
	}
	add_seed(plan, both->model, *held);
	*held = seed;
}

/* Adds the changed part of each column of cells in a band of lines. */
static void add_columns(struct region_plan *plan, const struct comparison *both, struct region band)
{
	struct region held = { 0 };

	for (int at = band.offset; at < band.offset + band.size; at += both->cell) {
		const uint8_t *old = both->old + at, *new = both->new + at;
		int size = MIN(both->cell, band.offset + band.size - at), stride = both->stride;
		int first = band.line, last = band.line + band.lines - 1;

		while (first <= last && !differs(old + first * stride, new + first *stride, size))
			first++;
		while (first < last && !differs(old + last * stride, new + last *stride, size))
			last--;
		if (first <= last)
			offer(plan, both, &held,
			      (struct region){ first, last + 1 - first, at, size });
	}
	add_seed(plan, both->model, held);
}

/* Adds the runs of a line whose changes are within `span`. */
static void add_runs(struct region_plan *plan, const struct comparison *both, struct region *held,
		     struct region span)
{
	int line = span.line, span_end = span.offset + span.size;

	if (span.size <= both->reach) {
		offer(plan, both, held, span);
		return;
	}
	for (int start = span.offset, end; start < span_end;
	     start = first_change(both, line, end, span_end)) {
		int next = MIN(start + both->cell, span_end);

		do {
			end = next;
			next = end + both->reach >= span_end ?
				       span_end :
				       last_change(both, line, end, end + both->reach);
		} while (next > end);
		offer(plan, both, held, (struct region){ line, 1, start, end - start });
	}
}

/* Widens two of the quarters to take in a line's changes. It reads only what they lack so far. */
static void add_halves(struct region halves[2], const struct comparison *both, struct region span)
{
	int start = span.offset, end = start + span.size, middle = both->middle, line = span.line;

	if (start < middle) {
		int known = CLAMP(halves[0].offset + halves[0].size, start, middle);
		int left_end = end <= middle ? end : last_change(both, line, known, middle);

		halves[0] = enclose(halves[0], (struct region){ line, 1, start, left_end - start });
	}
	if (end > middle) {
		int known = halves[1].lines ? MIN(halves[1].offset, end) : end;
		int right = start >= middle ? start : first_change(both, line, middle, known);

		halves[1] = enclose(halves[1], (struct region){ line, 1, right, end - right });
	}
}

/* Takes the other plan if it is cheaper, and empties it. */
static void take_cheaper(struct region_plan *plan, struct region_plan *other,
			 const struct comparison *both)
{
	trim(other, both);
	if (regions_cost_ns(other, both->model) < regions_cost_ns(plan, both->model))
		*plan = *other;
	other->count = 0;
}

static struct comparison compare(const struct cost_model *model, const uint8_t *old,
				 const uint8_t *new, int stride)
{
	int grain = MAX(model->addressing.grain, 1), width = model->line_bytes, cell = grain;
	int bridge = (int)MIN(aim_ns(model) / byte_ns(model), (uint64_t)width);

	if (width > CELLS_MAX)
		cell = grain * 8 * DIV_ROUND_UP(width, grain * 8 * CELLS_MAX);
	return (struct comparison){ model,
				    old,
				    new,
				    stride,
				    grain,
				    cell,
				    .reach = (bridge / cell + 1) * cell,
				    .middle = DIV_ROUND_UP(width / 2, cell) * cell };
}

void regions_plan(struct region_plan *plan, const struct cost_model *model, const uint8_t *old,
		  const uint8_t *new, int lines, int stride)
{
	struct comparison both = compare(model, old, new, stride);
	struct region quarters[4] = { 0 }, all = { 0 }, band = { 0 }, held = { 0 };
	int width = model->line_bytes;
	struct region_plan other;

	plan->count = other.count = 0;
	for (int line = 0; line < lines; line++) {
		struct region span = { line, 1 };

		if (band.line + band.lines == line ||
		    memcmp(old + line * stride, new + line *stride, width) != 0) {
			span.offset = first_change(&both, line, 0, width);
			span.size = last_change(&both, line, span.offset, width) - span.offset;
		}
		if (span.size) {
			add_runs(plan, &both, &held, span);
			add_halves(&quarters[line >= lines / 2 ? 2 : 0], &both, span);
			band = enclose(band, span);
		} else if (band.lines && both.cell > both.grain) {
			/* On a big screen, separate things often lie above each other. */
			add_columns(&other, &both, band);
			band = (struct region){ 0 };
		}
	}
	add_seed(plan, model, held);
	trim(plan, &both);
	add_columns(&other, &both, band);
	take_cheaper(plan, &other, &both);
	for (size_t i = 0; i < ARRAY_SIZE(quarters); i++) {
		add_seed(&other, model, quarters[i]);
		all = quarters[i].lines ? enclose(all, quarters[i]) : all;
	}
	take_cheaper(plan, &other, &both);
	add_seed(&other, model, all);
	take_cheaper(plan, &other, &both);
}
