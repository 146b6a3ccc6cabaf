// SPDX-License-Identifier: MIT
/* The SSD1322's family, against its datasheets. */
#include "rig.h"

#define SSD1322_START "cmd 5c; data 00*30720; cmd af;"
#define SSD1327_START "cmd a0 40; data 00*8192; cmd af;"
#define SSD1331_START "cmd a0 60 ad 8e; data 00*12288; cmd af;"
#define SSD1351_START                                                                              \
	"cmd fd; data b1; cmd a2; data 00; cmd a0; data 60; cmd 5c; data 00*32768; cmd af;"

static void assert_row(int x, int y, const char *levels)
{
	for (int i = 0; levels[i]; i++)
		assert_int_equal(code_at(x + i, y), levels[i] - '0');
}

/* Table 8-6 and 10.1.6 */
static void ssd1322_has_four_dots_to_a_column(void **state UNUSED)
{
	rig_open("ssd1322", BUS_SPI4);
	play(SSD1322_START "cmd 15; data 01 01; cmd 5c; data 12 34");
	assert_row(4, 0, "4321");
	play("cmd a0; data 04 01; cmd 5c; data 12 34");
	assert_row(4, 1, "1234");
	play("cmd a0; data 16 01");
	assert_row(472, 126, "4321");
	assert_clean();
}

static void ssd1322_grays_wait_for_their_enabling(void **state UNUSED)
{
	rig_open("ssd1322", BUS_SPI4);
	play(SSD1322_START "cmd 5c; data 88 88");
	assert_int_equal(shade_at(0, 0), srgb_of(56 / 112.0));
	play("cmd b8; data 01 02 03 04 05 06 07 2d 40 50 60 70 80 90 b4");
	assert_int_equal(shade_at(0, 0), srgb_of(56 / 112.0));
	play("cmd 00");
	assert_int_equal(shade_at(0, 0), srgb_of(45 / 180.0));
	play("cmd b9 c7; data 07");
	assert_int_equal(shade_at(0, 0), srgb_of(0.25));
	play("cmd a8; data 01 05");
	assert_int_equal(dots_set(), 0);
}

/* Tables 7-6 to 7-8 */
static void ssd1327_nibbles_and_remap(void **state UNUSED)
{
	rig_open("ssd1327", BUS_I2C);
	play(SSD1327_START "data 12 34");
	assert_row(0, 0, "2143");
	play("cmd a0 43 15 00 3f; data 12 34");
	assert_row(124, 0, "3412");
	play("cmd a0 44 15 00 3f; data 56 78");
	assert_row(0, 1, "87");
	play("cmd a6");
	assert_int_equal(dots_set(), 0);
	assert_clean();
}

/* Table 9 */
static void ssd1331_depths_and_colour_order(void **state UNUSED)
{
	rig_open("ssd1331", BUS_SPI4);
	play(SSD1331_START "data f8 00; cmd a0 20; data 1c; cmd a0 a0; data 00 00 3e; cmd a0 60");
	assert_int_equal(code_at(0, 0), 0xf800);
	assert_int_equal(code_at(1, 0), 0x07e0);
	assert_int_equal(code_at(2, 0), 0x001f);
	play("cmd 83 40");
	assert_int_equal(shade_at(0, 0), srgb_of(0.5));
	play("cmd a0 64");
	assert_int_equal(code_at(0, 0), 0x001f);
	assert_clean();
}

static void ssd1351_ignores_its_offset_until_it_is_opened(void **state UNUSED)
{
	rig_open("ssd1351", BUS_SPI4);
	play("cmd a2; data 00; cmd a0; data 60; cmd 5c; data ff ff 00*32766; cmd af");
	assert_only_rule("display offset is ignored until FDh B1h");
	assert_int_equal(code_at(0, 32), 0xffff);
}

static void rules(void **state UNUSED)
{
	static const struct rule_case ssd1322[] = {
		{ "cmd 15; data 00 78", "end 78h is out of range" },
		{ "cmd 15; data 02 01; cmd 5c; data 00 00", "ends before it starts" },
		{ "cmd a0; data 00 11", "dual COM" },
		{ "cmd ca; data 0e", "below 16" },
		{ "cmd fd; data 16; cmd a7", "ignored until FDh 12h" },
		{ "line supply 0", "the supply went" },
		{ "cmd b8; data 01*15", "note: does not rise" },
	};
	static const struct rule_case ssd1331[] = {
		{ "cmd ae ad 8f af", "ADh 8Eh must come" },
		{ "cmd a0 e0", "colours 03h is reserved" },
		{ "cmd 5c", "note: no command 5Ch" },
	};
	static const struct rule_case ssd1351[] = { { "cmd fd; data b0; cmd b3; data f1",
						      "FDh B1h" } };

	check_rule_cases("ssd1322", BUS_SPI4, SSD1322_START, ssd1322, ARRAY_SIZE(ssd1322));
	check_rule_cases("ssd1331", BUS_SPI4, SSD1331_START, ssd1331, ARRAY_SIZE(ssd1331));
	check_rule_cases("ssd1351", BUS_SPI4, SSD1351_START, ssd1351, ARRAY_SIZE(ssd1351));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ssd1322_has_four_dots_to_a_column),
		cmocka_unit_test(ssd1322_grays_wait_for_their_enabling),
		cmocka_unit_test(ssd1327_nibbles_and_remap),
		cmocka_unit_test(ssd1331_depths_and_colour_order),
		cmocka_unit_test(ssd1351_ignores_its_offset_until_it_is_opened),
		cmocka_unit_test(rules),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
