// SPDX-License-Identifier: MIT
/*
 * Choosing the regions that send a change in the least bus time.
 *
 * The best cover is NP-hard to find, so several are grown by merging, and the cheapest is taken:
 * from each line's runs of changed bytes, which suits scattered changes; from each column's extent,
 * which suits upright edges; and from the four quarters and the whole, which bound the cost where
 * greed does badly.
 */
#include <assert.h>
#include <string.h>

#include <dispctl/panel.h>

#define LINE_BYTES_MAX 256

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

static uint64_t plan_cost_ns(const struct region_plan *plan, const struct cost_model *model)
{
	uint64_t total = 0;

	for (unsigned i = 0; i < plan->count; i++)
		total += region_cost_ns(model, &plan->regions[i]);
	return total;
}

/* Covers the changes again from `seeds`, and takes that plan if it is cheaper. */
static void try_seeds(struct region_plan *plan, const struct cost_model *model,
		      const struct region *seeds, int count)
{
	struct region_plan other = { .count = 0 };

	for (int i = 0; i < count; i++)
		if (seeds[i].lines)
			add(&other, model, join(model, seeds[i], seeds[i]));
	if (plan_cost_ns(&other, model) < plan_cost_ns(plan, model))
		*plan = other;
}

void regions_plan(struct region_plan *plan, const struct cost_model *model, const uint8_t *old,
		  const uint8_t *new, int lines, int stride)
{
	int grain = MAX(model->addressing.grain, 1), width = model->line_bytes;
	/* Up to this many unchanged bytes are quicker to send than to aim past. */
	int bridge = (int)(aim_ns(model) / byte_ns(model));
	struct region columns[LINE_BYTES_MAX] = { 0 }, quarters[4] = { 0 }, all = { 0 };

	assert(width <= LINE_BYTES_MAX);
	plan->count = 0;
	for (int line = 0; line < lines; line++, old += stride, new += stride) {
		struct region run = { 0 };

		if (memcmp(old, new, width) == 0)
			continue;
		for (int at = 0; at < width; at += grain) {
			struct region dot = { line, 1, at, grain };
			struct region *quarter =
				&quarters[(line >= lines / 2) * 2 + (at >= width / 2)];

			if (old[at] == new[at] && old[at + grain - 1] == new[at + grain - 1])
				continue;
			*quarter = enclose(*quarter, dot);
			columns[at] = enclose(columns[at], dot);
			if (run.lines && at - (run.offset + run.size) > bridge) {
				add(plan, model, run);
				run.lines = 0;
			}
			run = enclose(run, dot);
		}
		add(plan, model, run);
	}
	for (size_t i = 0; i < ARRAY_SIZE(quarters); i++)
		all = quarters[i].lines ? enclose(all, quarters[i]) : all;
	try_seeds(plan, model, columns, width);
	try_seeds(plan, model, quarters, ARRAY_SIZE(quarters));
	try_seeds(plan, model, &all, 1);
}
