// SPDX-License-Identifier: MIT
/* The planner covers every change, and never costs more than one box round them all. */
#include "support.h"

#include <dispctl/panel.h>

#define LINES 40
#define STRIDE 160
#define STRIDE_MAX 1440

static void plans_cover_the_changes_and_beat_the_bounding_box(void **state UNUSED)
{
	static uint8_t old[LINES * STRIDE_MAX], new[LINES * STRIDE_MAX];
	const struct chip *const *each = chips;

	for (int round = 0; round < 400; round++) {
		const struct chip *chip = *each;
		int stride = (const int[]){ STRIDE, 270, STRIDE_MAX }[round % 3];
		struct cost_model model = {
			chip->addressing,
			bus_price(random_below(BUS_KIND_COUNT), 100000 << random_below(8)), stride
		};
		int top = LINES, bottom = 0, left = stride, right = 0,
		    grain = 1 + random_below(stride > STRIDE ? 3 : 2);
		struct region_plan plan;
		uint64_t cost = 0;

		each = each[1] ? each + 1 : chips;
		model.addressing.grain = grain;
		random_fill(old, sizeof(old));
		memcpy(new, old, sizeof(new));
		for (unsigned changes = 1 + random_below(1 << round % 11); changes; changes--) {
			int line = random_below(LINES), at = random_below(stride);

			new[line * stride + at] = ~old[line * stride + at];
			top = MIN(top, line);
			bottom = MAX(bottom, line + 1);
			left = MIN(left, at / grain * grain);
			right = MAX(right, at / grain * grain + grain);
		}
		regions_plan(&plan, &model, old, new, LINES, stride);
		for (const struct region *region = plan.regions; region < plan.regions + plan.count;
		     region++) {
			require(region->offset % grain == 0 && region->size % grain == 0);
			require(region->line + region->lines <= LINES &&
				region->offset + region->size <= stride);
			for (int line = region->line; line < region->line + region->lines; line++)
				memcpy(old + line * stride + region->offset,
				       new + line *stride + region->offset, region->size);
			cost += region_cost_ns(&model, region);
		}
		assert_memory_equal(old, new, sizeof(old));
		require(cost <= region_cost_ns(&model, &(struct region){ top, bottom - top, left,
									 right - left }));
		regions_plan(&plan, &model, old, new, LINES, stride);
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
		cmocka_unit_test(plans_cover_the_changes_and_beat_the_bounding_box),
		cmocka_unit_test(things_far_apart_on_a_big_screen_get_a_region_each),
		cmocka_unit_test(a_slower_bus_makes_smaller_regions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
