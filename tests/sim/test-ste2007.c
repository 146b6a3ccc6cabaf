// SPDX-License-Identifier: MIT
/* The STE2007's model against its datasheet. */
#include "rig.h"

#define START "cmd a4 2f; data 00*864; cmd af;"

static int start(void **state UNUSED)
{
	rig_open("ste2007", BUS_SPI4);
	play(START);
	return 0;
}

/* Sets the first dot of one RAM line, alone. */
static void mark_line(int line)
{
	play("cmd 00 10 b0; data 00*864; cmd b%x; data %02x", line / 8, 1 << line % 8);
}

static int marked_row(void)
{
	for (int y = 0; y < 68; y++)
		if (code_at(0, y))
			return y;
	return -1;
}

static void ram_wraps_by_column_then_page(void **state UNUSED)
{
	play("cmd b8 15 0f; data f8 01");
	assert_int_equal(dots_set(), 2);
	assert_int_equal(shade_at(95, 67), 0);
	assert_int_equal(shade_at(0, 0), 0);
	assert_int_equal(shade_at(1, 0), 255);
	play("cmd a1 b2 10 03; data 80");
	assert_int_equal(code_at(92, 23), 1);
	assert_clean();
}

static void lines_reach_their_rows(void **state UNUSED)
{
	static const struct {
		const char *commands;
		int line, row;
	} cases[] = {
		{ "45", 5, 0 },
		{ "45", 4, 67 },
		{ "7f", 67, 4 },
		{ "c8", 0, 67 },
		{ "d2", 48, 48 },
		{ "d2", 49, -1 },
		{ "d1 c8", 0, 64 },
		{ "f9 45", 67, 67 },
		{ "f9 45", 4, 66 },
		{ "f9 d3", 67, 32 },
		{ "d6 ac 05 42", 2, 48 },
		{ "d6 ac 05 42", 18, 64 },
		{ "d6 ac 05 42", 19, -1 },
		{ "d7 ac 07", 3, 67 },
		{ "d7 ac 07", 4, -1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start(NULL);
		mark_line(cases[i].line);
		play("cmd %s", cases[i].commands);
		assert_int_equal(marked_row(), cases[i].row);
		assert_clean();
	}
}

static void overrides_and_power(void **state UNUSED)
{
	play("data 01; cmd a7");
	assert_int_equal(dots_set(), 96 * 68 - 1);
	play("cmd a5");
	assert_int_equal(dots_set(), 96 * 68);
	play("cmd 2e");
	assert_int_equal(shade_at(0, 0), 255);
	play("cmd e2 2f af");
	assert_int_equal(dots_set(), 96 * 68);
	play("cmd a4");
	assert_int_equal(dots_set(), 1);
	assert_near(reading("resets"), 1);
	play("cmd ae a5; line supply 0");
	assert_clean();
}

static void vlcd_is_the_sum_of_8_12(void **state UNUSED)
{
	assert_near(reading("vlcd"), 8.12);
	play("cmd e1 81");
	assert_near(reading("vlcd"), 8.08);
	play("cmd e1 7f 9f 27 20");
	assert_near(reading("vlcd"), 3 + 0.04 * (127 + 15));
	play("cmd 27 90 e1 1f");
	assert_near(reading("vlcd"), 13.2);
	play("cmd 28 e1 7f");
	assert_clean();
}

static void commands_are_explained(void **state UNUSED)
{
	play("cmd 25 33 38 04 3d 01 ef 03 db; read 30");
	assert_contains(said, "data         864 bytes to RAM\nAF           display: on\n");
	assert_contains(said, "voltage range: 9.4 V\n33           bias ratio: 1/7\n");
	assert_contains(said, "38 04        temperature compensation: -1070 ppm/K\n");
	assert_contains(said, "charge pump: x4\nEF 03        refresh rate: 65 Hz\n");
	assert_contains(said, "read ID\nread         1 byte: 30\n");
	assert_clean();
}

static void rules(void **state UNUSED)
{
	static const struct rule_case cases[] = {
		{ "cmd aa", "STE2007 table 18: opcode AAh is reserved" },
		{ "cmd a9 af", "opcode A9h is reserved" },
		{ "cmd 37", "8.17: bias ratio: value 07h is reserved" },
		{ "cmd 3d 03", "8.19" },
		{ "cmd b9", "8.4: page address: page 09h is out of range" },
		{ "cmd 16 00; data 00", "5.1: data was written outside RAM" },
		{ "cmd e1; data 00", "VOP: a parameter must have D/C = 0" },
		{ "cmd 20 8f", "note: 8.12: VLCD of 2.96 V" },
		{ "cmd 27 e1 20", "8.12: VLCD of 13.24 V" },
		{ "cmd d4 64", "8.6: the partial display runs past" },
		{ "line supply 0", "7: the supply went while the booster ran" },
		{ "line reset 0; delay 19000; line supply 0", "reset to power-off was 19 ms" },
		{ "line reset 0; delay 2; line reset 1", "note: 3.5.1: the reset pulse was 2 us" },
		{ "line reset 0; cmd af", "while reset was low" },
		{ "cmd 28; line supply 0; data 00", "while the supply was off" },
		{ "cmd 28; line supply 0; line supply 1; delay 3; cmd a4 2f; data 00*863; cmd af",
		  "note: 5.4: the display shows RAM" },
		{ "read 00", "no read command before it" },
		{ "frame 00", "not frames" },
		{ "unit 1", "there is no unit 1" },
	};

	check_rule_cases("ste2007", BUS_SPI4, START, cases, ARRAY_SIZE(cases));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(ram_wraps_by_column_then_page, start),
		cmocka_unit_test(lines_reach_their_rows),
		cmocka_unit_test_setup(overrides_and_power, start),
		cmocka_unit_test_setup(vlcd_is_the_sum_of_8_12, start),
		cmocka_unit_test_setup(commands_are_explained, start),
		cmocka_unit_test(rules),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
