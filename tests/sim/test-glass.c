// SPDX-License-Identifier: MIT
/* The controls that describe a module: its glass, its mounting and its clock. */
#include "rig.h"

/* An oled128 that is dark but for a red dot at 11, 22. */
static int start(void **state UNUSED)
{
	rig_open("oled128", BUS_SPI4);
	play("cmd 14; data 00; cmd 40; data 42; cmd 41; data 25; cmd 42; data 3f;"
	     "cmd 08; data 00*%d f8 00 00*%d; cmd 02; data 01",
	     2 * (22 * 128 + 11), 2 * (106 * 128 - 12));
	assert_int_equal(code_at(11, 22), 0xf800);
	return 0;
}

static void glass_is_cut_then_mirrored_then_turned(void **state UNUSED)
{
	static const struct {
		const char *mirror, *turn;
		int width, x, y;
	} cases[] = {
		{ "mirror=off", "turn=0", 8, 1, 2 },   { "mirror=off", "turn=90", 6, 3, 1 },
		{ "mirror=off", "turn=180", 8, 6, 3 }, { "mirror=off", "turn=270", 6, 2, 6 },
		{ "mirror=on", "turn=0", 8, 6, 2 },    { "mirror=on", "turn=90", 6, 3, 6 },
		{ "mirror=on", "turn=180", 8, 1, 3 },  { "mirror=on", "turn=270", 6, 2, 1 },
	};

	require(!look().fitted);
	control("glass=8x6+10+20");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		control(cases[i].mirror);
		control(cases[i].turn);
		assert_int_equal(look().width, cases[i].width);
		assert_int_equal(look().height, 14 - cases[i].width);
		assert_int_equal(code_at(cases[i].x, cases[i].y), 0xf800);
		assert_int_equal(dots_set(), 1);
	}
	require(look().fitted);
}

static void bgr_filter_shows_red_as_blue(void **state UNUSED)
{
	control("filter=bgr");
	assert_int_equal(code_at(11, 22), 0x001f);
	assert_memory_equal(look().rgb + 3 * (22 * 128 + 11), "\0\0\xff", 3);
}

static void round_glass_has_no_corners(void **state UNUSED)
{
	control("round=on");
	control("glass=9x9+11+22");
	assert_int_equal(shade_at(0, 0), 0);
	control("glass=9x9+7+22");
	assert_int_equal(shade_at(4, 0), 255);
}

static void impossible_glass_is_refused(void **state UNUSED)
{
	static const char *const bad[] = { "glass=129x1", "glass=8x8+121+0", "glass=8x8+1",
					   "glass=0x0",	  "glass=",	     "turn=45",
					   "negative=on", "max-speed=fast" };

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		require(sim_control(sim, bad[i], &test_error) < 0);
	assert_int_equal(look().width, 128);
}

static void module_may_take_only_its_data_past_the_rating(void **state UNUSED)
{
	struct spi_transfer command = { "\x08", NULL, 1, 8, 10000000 };

	rig_open_config((struct sim_config){ "oled128", BUS_SPI4, .speed_hz = 20000000 });
	control("max-speed=20MHz");
	assert_ok(wire->ops->spi(wire, 0, &command, 1, SELECT_MESSAGE, &test_error));
	set_line(LINE_DC, true);
	assert_ok(send_spi(0, "00 00", SELECT_MESSAGE));
	assert_clean();
	set_line(LINE_DC, false);
	assert_ok(send_spi(0, "08", SELECT_MESSAGE));
	assert_only_rule("20 MHz is above the limit of 10 MHz");
}

static void backlight_has_a_level(void **state UNUSED)
{
	assert_ok(wire->ops->set_backlight(wire, 51, &test_error));
	assert_near(reading("backlight"), 0.2);
	assert_ok(wire->ops->set_backlight(wire, 0, &test_error));
	assert_near(reading("backlight"), 0);
	set_line(LINE_BACKLIGHT, true);
	assert_near(reading("backlight"), 1);
}

static void wait_ends_at_its_limit(void **state UNUSED)
{
	uint64_t start_us = wire->ops->now_us(wire);

	assert_int_equal(wire->ops->wait_line(wire, LINE_INT, true, 5000, &test_error), 1);
	assert_int_equal(wire->ops->wait_line(wire, LINE_INT, false, 5000, &test_error), 0);
	assert_int_equal(wire->ops->now_us(wire) - start_us, 5000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(glass_is_cut_then_mirrored_then_turned, start),
		cmocka_unit_test_setup(bgr_filter_shows_red_as_blue, start),
		cmocka_unit_test_setup(round_glass_has_no_corners, start),
		cmocka_unit_test_setup(impossible_glass_is_refused, start),
		cmocka_unit_test(module_may_take_only_its_data_past_the_rating),
		cmocka_unit_test_setup(backlight_has_a_level, start),
		cmocka_unit_test_setup(wait_ends_at_its_limit, start),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
