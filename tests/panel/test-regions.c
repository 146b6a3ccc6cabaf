// SPDX-License-Identifier: MIT
/* The planner covers every change, and never costs more than one box round them all. */
#include "support.h"

#include <dispctl/panel.h>

#define LINES 40
#define STRIDE 160

static void plans_cover_the_changes_and_beat_the_bounding_box(void **state UNUSED)
{
	static uint8_t old[LINES * STRIDE], new[LINES * STRIDE];

	for (int round = 0; round < 400; round++) {
		const struct chip *chip = chips[round % 5];
		struct cost_model model = {
			chip->addressing,
			bus_price(random_below(BUS_KIND_COUNT), 100000 << random_below(8)), STRIDE
		};
		int top = LINES, bottom = 0, left = STRIDE, right = 0,
		    grain = MAX(model.addressing.grain, 1);
		struct region_plan plan;
		uint64_t cost = 0;

		random_fill(old, sizeof(old));
		memcpy(new, old, sizeof(new));
		for (unsigned changes = 1 + random_below(1 << round % 11); changes; changes--) {
			int line = random_below(LINES), at = random_below(STRIDE);

			new[line * STRIDE + at] = ~old[line * STRIDE + at];
			top = MIN(top, line);
			bottom = MAX(bottom, line + 1);
			left = MIN(left, at / grain * grain);
			right = MAX(right, at / grain * grain + grain);
		}
		regions_plan(&plan, &model, old, new, LINES, STRIDE);
		for (const struct region *region = plan.regions; region < plan.regions + plan.count;
		     region++) {
			require(region->offset % grain == 0 && region->size % grain == 0);
			require(region->line + region->lines <= LINES &&
				region->offset + region->size <= STRIDE);
			for (int line = region->line; line < region->line + region->lines; line++)
				memcpy(old + line * STRIDE + region->offset,
				       new + line *STRIDE + region->offset, region->size);
			cost += region_cost_ns(&model, region);
		}
		assert_memory_equal(old, new, sizeof(old));
		require(cost <= region_cost_ns(&model, &(struct region){ top, bottom - top, left,
									 right - left }));
		regions_plan(&plan, &model, old, new, LINES, STRIDE);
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

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(plans_cover_the_changes_and_beat_the_bounding_box),
		cmocka_unit_test(a_slower_bus_makes_smaller_regions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
