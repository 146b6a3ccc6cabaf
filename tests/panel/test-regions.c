// SPDX-License-Identifier: MIT
/* The planner covers every change, and never costs more than one box round them, or four. */
#include "support.h"

#include <dispctl/panel.h>

#define LINES 40
#define STRIDE 160
#define STRIDE_MAX 1440

static uint8_t before[LINES * STRIDE_MAX], after[LINES * STRIDE_MAX];

/* Specks, or else patches in which every few bytes change, as they do in text. */
static void change(int stride, unsigned count, bool patches)
{
	for (; count; count--) {
		int top = random_below(LINES), left = random_below(stride);
		int bottom = top + 1 + (patches ? random_below(LINES - top) % 16 : 0);
		int right = left + 1 + (patches ? random_below(stride - left) : 0);

		for (int line = top; line < bottom; line++)
			for (int at = left; at < right; at += 1 + random_below(40))
				after[line * stride + at] = ~before[line * stride + at];
	}
}

/* The cost of one box round the changes in a part of the picture. */
static uint64_t box_ns(const struct cost_model *model, struct region part)
{
	int top = LINES, bottom = 0, left = STRIDE_MAX, right = 0, grain = model->addressing.grain;

	for (int line = part.line; line < part.line + part.lines; line++) {
		for (int at = part.offset; at < part.offset + part.size; at++) {
			if (before[line * model->line_bytes + at] ==
			    after[line * model->line_bytes + at])
				continue;
			top = MIN(top, line);
			bottom = line + 1;
			left = MIN(left, at / grain * grain);
			right = MAX(right, at / grain * grain + grain);
		}
	}
	return bottom ? region_cost_ns(model,
				       &(struct region){ top, bottom - top, left, right - left }) :
			0;
}

static void plans_cover_the_changes_and_beat_one_box_and_four(void **state UNUSED)
{
	const struct chip *const *each = chips;

	for (int round = 0; round < 400; round++) {
		const struct chip *chip = *each;
		int stride = (const int[]){ STRIDE, 276, STRIDE_MAX }[round % 3];
		struct cost_model model = {
			chip->addressing,
			bus_price(random_below(BUS_KIND_COUNT), 100000 << random_below(10)), stride
		};
		int grain = 1 + random_below(stride > STRIDE ? 3 : 2);
		uint64_t quarters_ns = 0;
		struct region_plan plan;

		each = each[1] ? each + 1 : chips;
		model.addressing.grain = grain;
		random_fill(before, sizeof(before));
		memcpy(after, before, sizeof(after));
		change(stride, 1 + random_below(round % 2 ? 6 : 1 << round % 11), round % 2);
		regions_plan(&plan, &model, before, after, LINES, stride);
		for (int i = 0; i < 4; i++)
			quarters_ns +=
				box_ns(&model, (struct region){ i / 2 * LINES / 2, LINES / 2,
								i % 2 * stride / 2, stride / 2 });
		require(regions_cost_ns(&plan, &model) <= quarters_ns);
		require(regions_cost_ns(&plan, &model) <=
			box_ns(&model, (struct region){ 0, LINES, 0, stride }));
		for (const struct region *region = plan.regions; region < plan.regions + plan.count;
		     region++) {
			require(region->offset % grain == 0 && region->size % grain == 0);
			require(region->line + region->lines <= LINES &&
				region->offset + region->size <= stride);
			for (int line = region->line; line < region->line + region->lines; line++)
				memcpy(before + line * stride + region->offset,
				       after + line * stride + region->offset, region->size);
		}
		assert_memory_equal(before, after, sizeof(before));
		regions_plan(&plan, &model, before, after, LINES, stride);
		assert_int_equal(plan.count, 0);
	}
}

static void a_slower_bus_makes_smaller_regions(void **state UNUSED)
{
	static uint8_t old[STRIDE], new[STRIDE] = { [0] = 1, [100] = 1 };
	struct cost_model model = { { .bytes = 8, .runs = 6 },
				    bus_price(BUS_SPI4, 12500000),
				    STRIDE };
	struct region_plan plan;

	/* 99 bytes take 63 us here, and six system calls take longer. */
	regions_plan(&plan, &model, old, new, 1, STRIDE);
	assert_int_equal(plan.count, 1);
	model.price = bus_price(BUS_SPI4, 1000000);
	regions_plan(&plan, &model, old, new, 1, STRIDE);
	assert_int_equal(plan.count, 2);
}

static void things_far_apart_on_a_big_screen_get_a_region_each(void **state UNUSED)
{
	static const struct region sprites[] = {
		{ 10, 30, 6, 62 }, { 10, 30, 500, 62 }, { 300, 30, 6, 62 }, { 400, 30, 490, 62 }
	};
	static uint8_t old[480 * 640], new[480 * 640];
	struct cost_model model = { { .bytes = 11, .runs = 6, .grain = 2 },
				    bus_price(BUS_SPI4, 62500000),
				    640 };
	struct region_plan plan;

	for (size_t i = 0; i < ARRAY_SIZE(sprites); i++)
		for (int line = 0; line < sprites[i].lines; line++)
			memset(new + (sprites[i].line + line) * 640 + sprites[i].offset, 1,
			       sprites[i].size);
	regions_plan(&plan, &model, old, new, 480, 640);
	assert_int_equal(plan.count, ARRAY_SIZE(sprites));
	assert_memory_equal(plan.regions, sprites, sizeof(sprites));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(plans_cover_the_changes_and_beat_one_box_and_four),
		cmocka_unit_test(things_far_apart_on_a_big_screen_get_a_region_each),
		cmocka_unit_test(a_slower_bus_makes_smaller_regions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
