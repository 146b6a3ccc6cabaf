// SPDX-License-Identifier: MIT
/* The MAX7219's driver, with each wiring of a block and each shape of chain. */
#include "rig.h"

/* Each way to wire a block, then the same board in the simulator's terms. */
static const struct {
	const char *settings, *glass;
} wirings[] = {
	{ "set=digits=rows", "sim=turn=0" },
	{ "set=reverse-segments=on", "sim=mirror=on" },
	{ "set=reverse-digits=on", "sim=mirror=on sim=turn=180" },
	{ "set=reverse-digits=on set=reverse-segments=on", "sim=turn=180" },
	{ "set=digits=columns", "sim=mirror=on sim=turn=270" },
	{ "set=digits=columns set=reverse-segments=on", "sim=turn=270" },
	{ "set=digits=columns set=reverse-digits=on", "sim=turn=90" },
	{ "set=digits=columns set=reverse-digits=on set=reverse-segments=on",
	  "sim=mirror=on sim=turn=90" },
};

/* A whole picture, then single dots, which send only some digits. */
static void check_drawing(struct rig *rig)
{
	struct frame frame;

	rig_draw_random(rig, &frame);
	assert_shows(rig, &frame);
	for (int i = 0; i < 8; i++) {
		int x = i * 5 % frame.width, y = i * 3 % frame.height;

		frame_put(&frame, x, y, !frame_get(&frame, x, y));
		assert_ok(panel_draw(rig->panel, &frame, DRAW_CHANGES, &test_error));
		assert_shows(rig, &frame);
	}
	frame_free(&frame);
}

static void every_wiring_in_either_order(void **state UNUSED)
{
	static const char *const chains[] = { "1", "3", "32", "4x2" };
	struct rig rig;

	for (size_t i = 0; i < ARRAY_SIZE(wirings) * 2; i++) {
		for (size_t chain = 0; chain < ARRAY_SIZE(chains); chain++) {
			rig_open(&rig, 0, "chip=max7219 cascade=%s %s %s %s", chains[chain],
				 wirings[i / 2].settings, wirings[i / 2].glass,
				 i % 2 ? "set=first-block=right sim=reverse-units=on" : "");
			check_drawing(&rig);
			rig_close(&rig);
		}
	}
}

static void a_changed_row_costs_one_select_period(void **state UNUSED)
{
	struct frame frame;
	struct rig rig;
	uint64_t before;

	rig_open(&rig, 0, "chip=max7219 cascade=32");
	rig_draw_random(&rig, &frame);
	frame_put(&frame, 0, 3, !frame_get(&frame, 0, 3));
	frame_put(&frame, 255, 3, !frame_get(&frame, 255, 3));
	before = panel_stats(rig.panel).bytes;
	assert_ok(panel_draw(rig.panel, &frame, DRAW_CHANGES, &test_error));
	assert_int_equal(panel_stats(rig.panel).bytes - before, 2 * 32);
	frame_free(&frame);
	rig_close(&rig);
}

/* What a cut frame leaves in the shift registers is latched into any register. */
static void a_cut_frame_is_repaired(void **state UNUSED)
{
	struct frame frame;
	struct rig rig;

	rig_open(&rig, 0, "chip=max7219 cascade=8");
	for (int i = 0; i < 40; i++) {
		rig_control(&rig, "fail-after=%d", i % 8);
		rig_control(&rig, "fail-count=1");
		rig_draw_random(&rig, &frame);
		assert_shows(&rig, &frame);
		require(rig_reading(&rig, "duty") == 100 * 15.0 / 32);
		frame_free(&frame);
	}
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_wiring_in_either_order),
		cmocka_unit_test(a_changed_row_costs_one_select_period),
		cmocka_unit_test(a_cut_frame_is_repaired),
	};

	random_seed(1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
