// SPDX-License-Identifier: MIT
/* The models of the ST7565R, ST7567A, UC1701x and PCD8544 against their datasheets. */
#include "rig.h"

#define CLEAR_PAGE(n) "cmd b" #n " 10 00; data 00*132;"
#define ST7565_START                                                                               \
	"cmd c8 2f;" CLEAR_PAGE(0) CLEAR_PAGE(1) CLEAR_PAGE(2) CLEAR_PAGE(3) CLEAR_PAGE(4)         \
		CLEAR_PAGE(5) CLEAR_PAGE(6) CLEAR_PAGE(7) "cmd af;"
#define PCD8544_START "cmd 21 b0 20; data 00*504; cmd 0c;"

static void start(const char *chip, const char *events)
{
	rig_open(chip, BUS_SPI4);
	play("%s", events);
}

static void a_dot_follows_the_directions_and_the_start_line(void **state UNUSED)
{
	/* The dot is at column 18 of line 10. */
	static const struct {
		const char *commands;
		int x, y;
	} cases[] = {
		{ "e3", 18, 10 },    { "a1", 113, 10 },	   { "c0", 18, 53 },
		{ "44", 18, 6 },     { "4b", 18, 63 },	   { "c0 44", 18, 57 },
		{ "44 e2", 18, 53 }, { "a1 e2", 113, 53 }, { "e0 15 ee", 18, 10 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start("st7565", ST7565_START);
		play("cmd b1 11 02; data 04; cmd %s", cases[i].commands);
		assert_int_equal(dots_set(), 1);
		assert_int_equal(code_at(cases[i].x, cases[i].y), 1);
		assert_clean();
	}
}

static void each_chip_ends_a_page_in_its_own_way(void **state UNUSED)
{
	static const struct {
		const char *chip, *commands;
		int x, y;
	} cases[] = {
		{ "st7565", "e3", 131, 0 },
		{ "st7567", "e3", 0, 0 },
		{ "uc1701", "e3", 131, 0 },
		{ "uc1701", "fa 93", 0, 8 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start(cases[i].chip, ST7565_START);
		play("cmd %s b0 18 03; data 00 01", cases[i].commands);
		assert_int_equal(code_at(cases[i].x, cases[i].y), 1);
		assert_clean();
	}
}

static void modes_and_voltages(void **state UNUSED)
{
	start("st7567", ST7565_START "cmd b0 10 00; data 01; cmd a7 23 81 3f");
	assert_int_equal(dots_set(), 132 * 64 - 1);
	assert_near(reading("vlcd"), 4.5 * 2.1);
	play("cmd ff 6b 72 fe a5");
	assert_int_equal(dots_set(), 132 * 64);
	play("cmd 2e");
	assert_int_equal(dots_set(), 0);
	assert_clean();
	start("uc1701", ST7565_START "cmd 27 81 25");
	require(fabs(reading("vlcd") - 11.48) < 0.01);
	assert_clean();
}

static void st7565_rules(void **state UNUSED)
{
	static const struct rule_case st7565[] = {
		{ "cmd 27 81 3e; delay 1", "13.57 V" },
		{ "cmd b0 18 04; data 00", "outside RAM" },
		{ "cmd 81; data 20", "D/C = 0" },
		{ "cmd fa", "reserved" },
		{ "line supply 0", "charged" },
	}, st7567[] = {
		{ "cmd ae a5; delay 249000; line supply 0", "discharge" },
		{ "cmd ac", "reserved" },
	}, uc1701[] = {
		{ "cmd 27 81 26; delay 1", "above 11.5 V" },
		{ "cmd 85", "note: no command 85h" },
		{ "cmd fc 00", "reserved" },
		{ "line reset 0; delay 10; line reset 1; delay 5000; cmd e3", "note: within 6 ms" },
	};

	check_rule_cases("st7565", BUS_SPI4, ST7565_START, st7565, ARRAY_SIZE(st7565));
	check_rule_cases("st7567", BUS_SPI4, ST7565_START, st7567, ARRAY_SIZE(st7567));
	check_rule_cases("uc1701", BUS_SPI4, ST7565_START, uc1701, ARRAY_SIZE(uc1701));
}

/* Figures 5 and 6 */
static void pcd8544_wraps_both_ways(void **state UNUSED)
{
	start("pcd8544", PCD8544_START "cmd d3 45; data 80 01; cmd 22 83 45; data 00 02");
	assert_int_equal(dots_set(), 3);
	require(code_at(83, 47) && code_at(0, 0) && code_at(4, 1));
	assert_near(reading("vlcd"), 3.06 + 0.06 * 0x30);
	play("cmd 0d");
	assert_int_equal(dots_set(), 84 * 48 - 3);
	play("cmd 09");
	assert_int_equal(dots_set(), 84 * 48);
	play("cmd 24");
	assert_int_equal(dots_set(), 0);
	play("cmd 21 80 20");
	assert_int_equal(dots_set(), 0);
	assert_clean();
}

static void pcd8544_rules(void **state UNUSED)
{
	static const struct rule_case cases[] = {
		{ "cmd 21 da; delay 1", "8.51 V" },
		{ "cmd 21 07 c6; delay 1", "8.51 V" },
		{ "cmd 14", "reserved" },
		{ "cmd 21 0c", "reserved" },
		{ "cmd d4", "column" },
	};

	check_rule_cases("pcd8544", BUS_SPI4, PCD8544_START, cases, ARRAY_SIZE(cases));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_dot_follows_the_directions_and_the_start_line),
		cmocka_unit_test(each_chip_ends_a_page_in_its_own_way),
		cmocka_unit_test(modes_and_voltages),
		cmocka_unit_test(st7565_rules),
		cmocka_unit_test(pcd8544_wraps_both_ways),
		cmocka_unit_test(pcd8544_rules),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
