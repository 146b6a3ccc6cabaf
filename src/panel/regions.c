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
 * the regions are trimmed to the changes afterwards.
 */
#include <string.h>

#include <dispctl/panel.h>

#define CELLS_MAX 256

struct comparison {
	const struct cost_model *model;
	const uint8_t *old, *new;
	int stride, grain, cell;
	/* The lines that have changed in each cell. It has none if `end` is 0. */
	struct {
		int first, end;
	} columns[CELLS_MAX];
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

uint64_t region_cost_ns(const struct cost_model *model, const struct region *region)
{
	const struct addressing *addressing = &model->addressing;
	bool once =
		!addressing->per_line || (addressing->wraps && region->size == model->line_bytes);
	int bytes = region->size +
		    (region->lines - 1) * (addressing->linear ? model->line_bytes : region->size);

	return aim_ns(model) * (once ? 1 : region->lines) + byte_ns(model) * bytes;
}

/* The least region that holds both. One with no lines is nothing. */
static struct region enclose(struct region a, struct region b)
{
	int line = MIN(a.line, b.line), offset = MIN(a.offset, b.offset);

	if (!a.lines)
		return b;
	return (struct region){ line, MAX(a.line + a.lines, b.line + b.lines) - line, offset,
				MAX(a.offset + a.size, b.offset + b.size) - offset };
}

/* Whole lines may be cheaper than parts of them, on a chip that wraps. */
static struct region join(const struct cost_model *model, struct region a, struct region b)
{
	struct region tight = enclose(a, b),
		      whole = { tight.line, tight.lines, 0, model->line_bytes };

	return model->addressing.wraps &&
			       region_cost_ns(model, &whole) < region_cost_ns(model, &tight) ?
		       whole :
		       tight;
}

/* Merges the region with its best partner for as long as that saves time, or room must be made. */
static void add(struct region_plan *plan, const struct cost_model *model, struct region region)
{
	for (;;) {
		int64_t best_saving = INT64_MIN, own = (int64_t)region_cost_ns(model, &region);
		unsigned best = 0;

		for (unsigned i = 0; i < plan->count; i++) {
			struct region both = join(model, plan->regions[i], region);
			int64_t saving = own + (int64_t)region_cost_ns(model, &plan->regions[i]) -
					 (int64_t)region_cost_ns(model, &both);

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
		total += region_cost_ns(model, &plan->regions[i]);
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

static bool column_differs(const struct comparison *both, const struct region *region, int offset)
{
	for (int line = region->line; line < region->line + region->lines; line++)
		if (differs(both->old + line * both->stride + offset,
			    both->new + line * both->stride + offset, both->grain))
			return true;
	return false;
}

static void trim(struct region_plan *plan, const struct comparison *both)
{
	for (unsigned i = 0; both->cell > both->grain && i < plan->count; i++) {
		struct region region = plan->regions[i];

		while (!column_differs(both, &region, region.offset)) {
			region.offset += both->grain;
			region.size -= both->grain;
		}
		while (!column_differs(both, &region, region.offset + region.size - both->grain))
			region.size -= both->grain;
		plan->regions[i] = join(both->model, region, region);
	}
}

static void add_seed(struct region_plan *plan, const struct cost_model *model, struct region seed)
{
	if (seed.lines)
		add(plan, model, join(model, seed, seed));
}

/* Empties the columns into a plan. */
static void add_columns(struct region_plan *plan, struct comparison *both)
{
	int width = both->model->line_bytes;

	for (int i = 0, at = 0; at < width; i++, at += both->cell) {
		int first = both->columns[i].first, end = both->columns[i].end;

		if (end)
			add_seed(plan, both->model,
				 (struct region){ first, end - first, at,
						  MIN(both->cell, width - at) });
		both->columns[i].end = 0;
	}
}

/* Adds a line's runs to the plan, and its changes to the columns and to two of the quarters. */
static void scan_line(struct region_plan *plan, struct comparison *both, int line,
		      struct region halves[2])
{
	const uint8_t *old = both->old + line * both->stride,
		      *new = both->new + line * both->stride;
	const struct cost_model *model = both->model;
	/* Up to this many unchanged bytes are quicker to send than to aim past. */
	int bridge = (int)(aim_ns(model) / byte_ns(model));
	int width = model->line_bytes, cell = both->cell;
	int start = 0, end = 0, starts[2] = { 0 }, ends[2] = { 0 };

	for (int i = 0, at = 0; at < width; i++, at += cell) {
		int size = MIN(cell, width - at), half = at >= width / 2;

		if (!differs(old + at, new + at, size))
			continue;
		if (!both->columns[i].end)
			both->columns[i].first = line;
		both->columns[i].end = line + 1;
		if (end && at - end > bridge) {
			add(plan, model, (struct region){ line, 1, start, end - start });
			end = 0;
		}
		start = end ? start : at;
		starts[half] = ends[half] ? starts[half] : at;
		end = ends[half] = at + size;
	}
	add(plan, model, (struct region){ line, 1, start, end - start });
	for (int half = 0; half < 2; half++)
		if (ends[half])
			halves[half] =
				enclose(halves[half], (struct region){ line, 1, starts[half],
								       ends[half] - starts[half] });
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

void regions_plan(struct region_plan *plan, const struct cost_model *model, const uint8_t *old,
		  const uint8_t *new, int lines, int stride)
{
	int grain = MAX(model->addressing.grain, 1), width = model->line_bytes;
	struct comparison both = { model, old, new, stride, grain, grain };
	struct region quarters[4] = { 0 }, all = { 0 };
	struct region_plan other;
	bool in_band = false;

	if (width > CELLS_MAX)
		both.cell = grain * 8 * DIV_ROUND_UP(width, grain * 8 * CELLS_MAX);
	plan->count = other.count = 0;
	for (int line = 0; line < lines; line++) {
		bool changed = memcmp(old + line * stride, new + line *stride, width) != 0;

		if (changed)
			scan_line(plan, &both, line, &quarters[line >= lines / 2 ? 2 : 0]);
		/* On a big screen, separate things often lie above each other. */
		if (!changed && in_band && both.cell > grain)
			add_columns(&other, &both);
		in_band = changed;
	}
	trim(plan, &both);
	add_columns(&other, &both);
	take_cheaper(plan, &other, &both);
	for (size_t i = 0; i < ARRAY_SIZE(quarters); i++) {
		add_seed(&other, model, quarters[i]);
		all = quarters[i].lines ? enclose(all, quarters[i]) : all;
	}
	take_cheaper(plan, &other, &both);
	add_seed(&other, model, all);
	take_cheaper(plan, &other, &both);
}
