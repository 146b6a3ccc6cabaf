// SPDX-License-Identifier: MIT
/*
 * Choosing the regions that send a change in the least bus time.
 *
 * The best cover is NP-hard to find, so several are grown by merging, and the cheapest is taken:
 * from each line's runs of changed bytes, which suits scattered changes; from each column's extent,
 * which suits upright edges; and from the four quarters and the whole, which bound the cost where
 * greed does badly.
 *
 * Changes are sought from the outside inwards, so a picture that has changed all over is hardly
 * read. A column is as wide as the chip's grain. On long lines it is several grains wide, and its
 * regions are trimmed to the changes afterwards. A line is a whole number of grains.
 */
#include <endian.h>
#include <limits.h>
#include <string.h>

#include <dispctl/panel.h>

#define COLUMNS_MAX 256
#define WORD 8
#define BLOCK (4 * WORD)
#define WASTE_SHARE 4 /* little waste is this part of the cost of aiming */

/* A region by its edges, which is quicker to widen. The bottom and the right are outside it. */
struct box {
	int top, left, bottom, right;
};

static const struct box no_box = { INT_MAX, INT_MAX, 0, 0 };

struct comparison {
	const struct cost_model *model;
	const uint8_t *old, *new;
	int stride, grain;
	int column; /* its width in bytes */
	bool long_lines;
	int reach;  /* the next change within this many bytes is quicker to send than to aim at */
	int middle; /* where the right half starts */
};

static inline bool is_empty(struct box box)
{
	return !box.bottom;
}

static inline int area(struct box box)
{
	return (box.bottom - box.top) * (box.right - box.left);
}

static inline struct box enclose(struct box a, struct box b)
{
	return (struct box){ MIN(a.top, b.top), MIN(a.left, b.left), MAX(a.bottom, b.bottom),
			     MAX(a.right, b.right) };
}

static inline struct box box_of(struct region region)
{
	return (struct box){ region.line, region.offset, region.line + region.lines,
			     region.offset + region.size };
}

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

uint64_t regions_cost_ns(const struct region_plan *plan, const struct cost_model *model)
{
	uint64_t total = 0;

	for (unsigned i = 0; i < plan->count; i++)
		total += cost_ns(model, &plan->regions[i]);
	return total;
}

/* The region that sends a box. Whole lines may be cheaper than parts, on a chip that wraps. */
static inline struct region cover(const struct cost_model *model, struct box box)
{
	struct region tight = { box.top, box.bottom - box.top, box.left, box.right - box.left };
	struct region whole = { tight.line, tight.lines, 0, model->line_bytes };

	if (model->addressing.wraps && cost_ns(model, &whole) < cost_ns(model, &tight))
		return whole;
	return tight;
}

static inline struct region join(const struct cost_model *model, struct region a, struct region b)
{
	return cover(model, enclose(box_of(a), box_of(b)));
}

/* Whether the lines between two regions alone take longer to send than aiming does. */
static inline bool far_apart(const struct comparison *both, struct region a, struct region b)
{
	int gap = MAX(a.line - b.line - b.lines, b.line - a.line - a.lines);

	return gap * MAX(a.size, b.size) >= both->reach;
}

/* Merges the box with its best partner for as long as that saves time, or room must be made. */
static void add(struct region_plan *plan, const struct comparison *both, struct box box)
{
	const struct cost_model *model = both->model;
	struct region region;

	if (is_empty(box))
		return;
	for (region = cover(model, box);;) {
		int64_t best_saving = INT64_MIN, own = (int64_t)cost_ns(model, &region);
		bool has_room = plan->count < REGIONS_MAX;
		unsigned best = 0;

		for (unsigned i = 0; i < plan->count; i++) {
			struct region joined;
			int64_t saving;

			if (has_room && far_apart(both, plan->regions[i], region))
				continue;
			joined = join(model, plan->regions[i], region);
			saving = own + (int64_t)cost_ns(model, &plan->regions[i]) -
				 (int64_t)cost_ns(model, &joined);
			if (saving > best_saving) {
				best_saving = saving;
				best = i;
			}
		}
		if (best_saving < 0 && has_room)
			break;
		region = join(model, plan->regions[best], region);
		memmove(&plan->regions[best], &plan->regions[best + 1],
			(--plan->count - best) * sizeof(region));
	}
	plan->regions[plan->count++] = region;
}

/*
 * On long lines, boxes are too many to try each against the whole plan. Each is first merged with
 * the one before, if that wastes little. `wanted` is the added area that is no waste.
 */
static inline bool merge_cheaply(const struct comparison *both, struct box *held, struct box box,
				 int wanted)
{
	struct box joined = enclose(*held, box);

	if (!both->long_lines || is_empty(*held) ||
	    area(joined) - area(*held) - wanted > both->reach / WASTE_SHARE)
		return false;
	*held = joined;
	return true;
}

static inline void offer(struct region_plan *plan, const struct comparison *both, struct box *held,
			 struct box box)
{
	if (merge_cheaply(both, held, box, area(box)))
		return;
	add(plan, both, *held);
	*held = box;
}

/* The bits that differ in the word at `at`, with its first byte lowest. */
static inline uint64_t changed_bits(const struct comparison *both, ptrdiff_t at)
{
	uint64_t old, new;

	memcpy(&old, both->old + at, sizeof(old));
	memcpy(&new, both->new + at, sizeof(new));
	return le64toh(old ^ new);
}

static inline bool block_differs(const struct comparison *both, ptrdiff_t at)
{
	return changed_bits(both, at) | changed_bits(both, at + WORD) |
	       changed_bits(both, at + 2 * WORD) | changed_bits(both, at + 3 * WORD);
}

static inline int round_down(const struct comparison *both, unsigned at)
{
	return (int)(at - at % both->grain);
}

/* Where the first grain that has changed between `start` and `end` starts, or else `end`. */
static inline int first_change(const struct comparison *both, int line, int start, int end)
{
	ptrdiff_t row = (ptrdiff_t)line * both->stride, at = row + start;
	uint64_t bits;

	while (at + BLOCK <= row + end && !block_differs(both, at))
		at += BLOCK;
	for (; at + WORD <= row + end; at += WORD)
		if ((bits = changed_bits(both, at)))
			return round_down(both, at - row + __builtin_ctzll(bits) / 8);
	for (; at < row + end; at++)
		if (both->old[at] != both->new[at])
			return round_down(both, at - row);
	return end;
}

/* Where the last such grain ends, or else `start`. */
static inline int last_change(const struct comparison *both, int line, int start, int end)
{
	ptrdiff_t row = (ptrdiff_t)line * both->stride, at = row + end;
	uint64_t bits;

	while (at - BLOCK >= row + start && !block_differs(both, at - BLOCK))
		at -= BLOCK;
	for (; at - WORD >= row + start; at -= WORD)
		if ((bits = changed_bits(both, at - WORD)))
			return round_down(both, at - row - 1 - __builtin_clzll(bits) / 8) +
			       both->grain;
	for (; at > row + start; at--)
		if (both->old[at - 1] != both->new[at - 1])
			return round_down(both, at - row - 1) + both->grain;
	return start;
}

static inline bool differs(const struct comparison *both, ptrdiff_t at, int size)
{
	uint64_t bits = 0;

	if (size < WORD) {
		for (int i = 0; i < size; i++)
			bits |= both->old[at + i] ^ both->new[at + i];
		return bits;
	}
	for (int i = WORD; i < size - WORD; i += WORD)
		bits |= changed_bits(both, at + i);
	return bits | changed_bits(both, at) | changed_bits(both, at + size - WORD);
}

/* The first byte from `at`, going by `step`, that has changed in any of a box's lines. */
static int find_edge(const struct comparison *both, struct box box, int at, int step)
{
	for (;;) {
		int start = CLAMP(step > 0 ? at : at + 1 - WORD, 0, both->model->line_bytes - WORD);
		uint64_t bits = 0, enough = 0xffull << 8 * (at - start);

		for (ptrdiff_t line = box.top; line < box.bottom && !(bits & enough); line++)
			bits |= changed_bits(both, line * both->stride + start);
		for (; at >= start && at < start + WORD; at += step)
			if (bits >> 8 * (at - start) & 0xff)
				return at;
	}
}

static void trim(struct region_plan *plan, const struct comparison *both)
{
	for (unsigned i = 0; both->long_lines && i < plan->count; i++) {
		struct box box = box_of(plan->regions[i]);

		box.left = round_down(both, find_edge(both, box, box.left, 1));
		box.right = round_down(both, find_edge(both, box, box.right - 1, -1)) + both->grain;
		plan->regions[i] = cover(both->model, box);
	}
}

/* The changed part of the band's column that starts at `left`. */
static inline struct box column_at(const struct comparison *both, struct box band, int left)
{
	int size = MIN(both->column, band.right - left);
	ptrdiff_t top = band.top, bottom = band.bottom;

	while (!differs(both, top * both->stride + left, size))
		if (++top == bottom)
			return no_box;
	while (!differs(both, (bottom - 1) * both->stride + left, size))
		bottom--;
	return (struct box){ (int)top, left, (int)bottom, left + size };
}

/* Adds the changed part of each column in a band of lines. */
static void add_columns(struct region_plan *plan, const struct comparison *both, struct box band)
{
	struct box held = no_box, column;
	int lines = band.bottom - band.top, leap;

	if (is_empty(band))
		return;
	/* A gap this narrow is quicker to send than to aim past, so it need not be read. */
	leap = both->long_lines ? both->reach / lines / both->column * both->column : 0;
	for (int at = band.left; at < band.right; at += both->column) {
		if (leap && held.right == at && held.bottom - held.top == lines &&
		    at + leap < band.right) {
			column = column_at(both, band, at + leap);
			if (!is_empty(column) &&
			    merge_cheaply(both, &held, column, area(column) + leap * lines)) {
				at += leap;
				continue;
			}
		}
		column = column_at(both, band, at);
		if (!is_empty(column))
			offer(plan, both, &held, column);
	}
	add(plan, both, held);
}

/* Adds the runs of a line, whose first and last changes are the ends of `span`. */
static void add_runs(struct region_plan *plan, const struct comparison *both, struct box *held,
		     struct box span)
{
	struct box run = span;

	if (span.right - span.left <= both->reach) {
		offer(plan, both, held, span);
		return;
	}
	for (;;) {
		int next = run.left + both->grain;

		do {
			run.right = next;
			next = run.right + both->reach >= span.right ?
				       span.right :
				       last_change(both, run.top, next, next + both->reach);
		} while (next > run.right);
		offer(plan, both, held, run);
		if (run.right == span.right)
			return;
		run.left = first_change(both, run.top, run.right + both->reach, span.right);
	}
}

static inline void add_line(struct box *box, int line)
{
	if (is_empty(*box))
		box->top = line;
	box->bottom = line + 1;
}

/* Widens two of the quarters to take in a line's changes. It reads only what they lack so far. */
static void add_halves(struct box halves[2], const struct comparison *both, struct box span)
{
	int middle = both->middle, line = span.top;
	struct box *left = &halves[0], *right = &halves[1];

	if (span.left < middle) {
		add_line(left, line);
		left->left = MIN(left->left, span.left);
		if (left->right < middle)
			left->right = last_change(both, line, MAX(left->right, span.left),
						  MIN(span.right, middle));
	}
	if (span.right > middle) {
		add_line(right, line);
		right->right = MAX(right->right, span.right);
		if (right->left > middle)
			right->left = first_change(both, line, MAX(span.left, middle),
						   MIN(right->left, span.right));
	}
}

/* Takes the other plan if it is cheaper, and empties it. */
static void take_cheaper(struct region_plan *plan, struct region_plan *other,
			 const struct cost_model *model)
{
	if (regions_cost_ns(other, model) < regions_cost_ns(plan, model))
		*plan = *other;
	other->count = 0;
}

static struct comparison compare(const struct cost_model *model, const uint8_t *old,
				 const uint8_t *new, int stride)
{
	int grain = MAX(model->addressing.grain, 1), width = model->line_bytes;
	int bridge = (int)MIN(aim_ns(model) / byte_ns(model), INT_MAX / 2u), column = grain;
	bool long_lines = width > COLUMNS_MAX;

	if (long_lines)
		column *= WORD * DIV_ROUND_UP(width, grain * WORD * COLUMNS_MAX);
	return (struct comparison){
		.model = model,
		.old = old,
		.new = new,
		.stride = stride,
		.grain = grain,
		.column = column,
		.long_lines = long_lines,
		.reach = (bridge / grain + 1) * grain,
		.middle = DIV_ROUND_UP(width / 2, grain) * grain,
	};
}

void regions_plan(struct region_plan *plan, const struct cost_model *model, const uint8_t *old,
		  const uint8_t *new, int lines, int stride)
{
	const struct comparison both = compare(model, old, new, stride);
	struct box quarters[4] = { no_box, no_box, no_box, no_box };
	struct box all = no_box, band = no_box, held = no_box;
	int width = model->line_bytes;
	struct region_plan other;

	plan->count = other.count = 0;
	for (int line = 0; line < lines; line++) {
		struct box span = { line, width, line + 1 };
		ptrdiff_t row = (ptrdiff_t)line * stride;

		/* memcmp() is quicker over a whole line, but slower to find an early change. */
		if (band.bottom == line || memcmp(old + row, new + row, width) != 0)
			span.left = first_change(&both, line, 0, width);
		if (span.left < width) {
			span.right = last_change(&both, line, span.left, width);
			add_runs(plan, &both, &held, span);
			add_halves(&quarters[line >= lines / 2 ? 2 : 0], &both, span);
			band = enclose(band, span);
		} else if (both.long_lines && !is_empty(band)) {
			/* On a big screen, separate things often lie above each other. */
			add_columns(&other, &both, band);
			band = no_box;
		}
	}
	add(plan, &both, held);
	add_columns(&other, &both, band);
	trim(&other, &both);
	take_cheaper(plan, &other, model);
	for (size_t i = 0; i < ARRAY_SIZE(quarters); i++) {
		add(&other, &both, quarters[i]);
		all = enclose(all, quarters[i]);
	}
	take_cheaper(plan, &other, model);
	add(&other, &both, all);
	take_cheaper(plan, &other, model);
}
