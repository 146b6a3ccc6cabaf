// SPDX-License-Identifier: MIT
/* The SSD1306's family, against its datasheets. */
#include "rig.h"

#define START "cmd 8d 14 20 00; data 00*1024; cmd 20 02 af;"

static int start(void **state UNUSED)
{
	rig_open("ssd1306", BUS_SPI4);
	play(START);
	return 0;
}

static void put_dot(int x, int y)
{
	play("cmd %x %02x %x; data %02x", 0xb0 | y / 8, x & 0xf, 0x10 | x >> 4, 1 << y % 8);
}

static void assert_only_dot(int x, int y)
{
	assert_int_equal(code_at(x, y), 1);
	assert_int_equal(dots_set(), 1);
}

/* 10.1.3 */
static void addressing_modes(void **state UNUSED)
{
	play("cmd 20 00 21 05 06 22 01 02; data 01 02 04 08");
	require(code_at(5, 8) && code_at(6, 9) && code_at(5, 18) && code_at(6, 19));
	play("cmd 20 01; data 10 20 40 80");
	require(code_at(5, 12) && code_at(5, 21) && code_at(6, 14) && code_at(6, 23));
	assert_int_equal(dots_set(), 4);
	assert_clean();
}

/* Tables 10-1 and 10-2: the RAM row that each case shows on a COM pin. */
static void offset_start_line_and_direction(void **state UNUSED)
{
	static const struct {
		const char *commands;
		int com, row;
	} cases[] = {
		{ "d3 08", 0, 8 },
		{ "48", 56, 0 },
		{ "a8 37 d3 08", 56, 0 },
		{ "a8 37 48", 55, 63 },
		{ "c8", 0, 63 },
		{ "c8 d3 08", 0, 7 },
		{ "c8 a8 2f", 22, 25 },
		{ "c8 a8 2f d3 08", 22, 33 },
		{ "c8 a8 2f d3 08 50", 22, 49 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start(NULL);
		put_dot(3, cases[i].row);
		play("cmd %s", cases[i].commands);
		assert_only_dot(3, cases[i].com);
	}
}

/* Table 10-3: row 1 is on COM1 in sequence, and on COM32 in the alternative order. */
static void com_pins_must_match_the_glass(void **state UNUSED)
{
	put_dot(0, 1);
	play("cmd da 02");
	assert_only_dot(0, 2);
	control("com-pins=sequential");
	assert_only_dot(0, 1);
	play("cmd da 12");
	assert_only_dot(0, 32);
	play("cmd da 22");
	assert_only_dot(0, 33);
}

static void segment_remap_moves_only_later_data(void **state UNUSED)
{
	put_dot(3, 0);
	play("cmd a1");
	assert_only_dot(3, 0);
	put_dot(3, 0);
	require(code_at(124, 0));
}

static void glass_is_dark_without_its_supply_or_reference(void **state UNUSED)
{
	rig_open("ssd1315", BUS_I2C);
	play("cmd a5 af");
	assert_near(reading("lit"), 0);
	control("vcc=external");
	assert_near(reading("lit"), 1);
	control("iref=none");
	assert_near(reading("lit"), 0);
	play("cmd ad 30");
	assert_int_equal(dots_set(), 128 * 64);
}

/* 8.3: a frame is 54 clocks for each of 64 rows at 370 kHz, so 2 frames take 18.68 ms. */
static void the_engine_moves_the_ram(void **state UNUSED)
{
	put_dot(1, 8);
	play("cmd 27 00 01 07 01 00 ff 2f; delay 56500");
	require(look().moving);
	play("cmd 2e; delay 100000");
	assert_only_dot(126, 8);
	assert_clean();
}

static void sh1106_has_132_columns_and_no_windows(void **state UNUSED)
{
	rig_open("sh1106", BUS_SPI4);
	for (int page = 0; page < 8; page++)
		play("cmd %x 00 10; data 00*132", 0xb0 | page);
	put_dot(131, 0);
	play("cmd af");
	assert_only_dot(131, 0);
	play("cmd 21");
	assert_only_rule("note: the chip has no command 21h");
}

static void sh1107_scans_its_columns(void **state UNUSED)
{
	rig_open("sh1107", BUS_SPI4);
	play("cmd 21");
	for (int x = 0; x < 128; x++)
		play("cmd b0 %02x %x; data 00*16", x & 0xf, 0x10 | x >> 4);
	put_dot(0, 100);
	play("cmd d3 60 af");
	assert_only_dot(32, 100);
	play("cmd dc 02 a1");
	assert_only_dot(30, 27);
	assert_clean();
}

static void rules(void **state UNUSED)
{
	static const struct rule_case cases[] = {
		{ "cmd 20 03", "addressing mode: value 03h is reserved" },
		{ "cmd a8 0e", "below 16" },
		{ "cmd d9 20", "a phase of 0 clocks" },
		{ "cmd 18; data 00", "past the last column" },
		{ "cmd 2f; data 00", "RAM was written during a scroll" },
		{ "cmd 2f 26 00 00 00 07 00 ff", "set up while one ran" },
		{ "line supply 0", "the supply went while the display was on" },
		{ "cmd 8d 10", "note: only while the display is off" },
		{ "cmd db 40", "note: VCOMH level: value 04h" },
		{ "cmd ad", "note: no command ADh" },
	};

	check_rule_cases("ssd1306", BUS_SPI4, START, cases, ARRAY_SIZE(cases));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(addressing_modes, start),
		cmocka_unit_test(offset_start_line_and_direction),
		cmocka_unit_test_setup(com_pins_must_match_the_glass, start),
		cmocka_unit_test_setup(segment_remap_moves_only_later_data, start),
		cmocka_unit_test(glass_is_dark_without_its_supply_or_reference),
		cmocka_unit_test_setup(the_engine_moves_the_ram, start),
		cmocka_unit_test(sh1106_has_132_columns_and_no_windows),
		cmocka_unit_test(sh1107_scans_its_columns),
		cmocka_unit_test(rules),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
