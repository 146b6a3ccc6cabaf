// SPDX-License-Identifier: MIT
/* The ST75161's model against its datasheet. */
#include "rig.h"

/* The sequences of 10.3.2. */
#define RESET "line reset 0; delay 10000; line reset 1; delay 10000;"
#define LOAD_OTP "cmd 31 d7; data 9f; cmd e0; data 00; delay 10000; cmd e3; delay 20000; cmd e1;"
#define CONFIGURE                                                                                  \
	"cmd 30 94 ae; delay 50000; cmd 20; data 0b; cmd 81; data 36 04;"                          \
	"cmd 31 20; data 00 00 00 17 17 17 00 00 1d 00 00 1d 1d 1d 00 00;"                         \
	"cmd 32; data 00 01 02; cmd 51; data fb; cmd 30 f0; data 11; cmd ca; data 00 9f 00;"       \
	"cmd bc; data 00; cmd a6 31 40 30 77 15; data 00 9f; cmd 5c; data 00*160; cmd 76;"         \
	"cmd 30 75; data 00 27; cmd 5c; data 00*6400;"                                             \
	"cmd 30 15; data 00 9f; cmd 75; data 00 27; cmd af;"
#define START RESET LOAD_OTP CONFIGURE
#define SUPPLY_ON "line extb 0; line vpp 1;"
#define ENABLE "cmd 30 ae; delay 50000; cmd 39 d6; data 10;"
#define PREPARE "cmd 31 f0; data 0d*4; cmd e4; data 99; cmd e5; data 0f;"
#define PULSE "cmd e0; data 20; delay 100000; cmd e2;"
#define FINISH "delay 100000; cmd e1 30; line vpp 0; line extb 1;"
#define BURN SUPPLY_ON ENABLE PREPARE PULSE FINISH

static int start(void **state UNUSED)
{
	rig_open("st75161", BUS_8080);
	play(START);
	return 0;
}

static void assert_column(int x, int y, const char *codes)
{
	for (; *codes; codes++)
		assert_int_equal(code_at(x, y++), *codes - '0');
}

static void data_format_sets_the_top_dot(void **state UNUSED)
{
	play("cmd 5c; data 1b; cmd 0c 15; data 01 01; cmd 5c; data 1b");
	assert_column(0, 0, "0123");
	assert_column(1, 0, "3210");
	assert_int_equal(shade_at(0, 0), 255);
	assert_int_equal(shade_at(0, 1), srgb_of((31 - 0x17) / 31.0));
	assert_int_equal(shade_at(0, 2), srgb_of((31 - 0x1d) / 31.0));
	assert_int_equal(shade_at(0, 3), 0);
	play("cmd f0; data 10; cmd 75; data 12 13; cmd 5c; data 03; cmd 08 75; data 13 13;"
	     "cmd 5c; data 03");
	assert_column(1, 144, "1100000000000011");
	assert_int_equal(shade_at(1, 144), 0);
	assert_near(reading("vop"), 16);
	assert_clean();
}

static void window_fills_in_each_direction(void **state UNUSED)
{
	play("cmd 0c 15; data 02 03; cmd 75; data 01 02; cmd 5c; data 00 01 02 03 01");
	assert_column(2, 4, "10002");
	assert_column(3, 4, "10003");
	play("cmd bc; data 06; cmd 5c; data 01 02 03");
	assert_column(157, 4, "10002");
	assert_column(156, 4, "30000");
}

static void rows_scroll_and_blank(void **state UNUSED)
{
	play("cmd 0c 15; data 00 00; cmd 5c; data 39 39 39; cmd aa; data 02 08 08 00");
	play("cmd ab; data 04");
	assert_column(0, 0, "121230130230");
	play("cmd aa; data 00 9f 9f 03; cmd ab; data 9f");
	assert_column(0, 0, "01230");
	play("cmd ab; data 00; cmd a7 ca; data 00 1f 00");
	assert_column(0, 0, "2103");
	assert_column(5, 30, "3300");
	play("cmd a8; data 02 04");
	assert_column(5, 0, "003330");
	play("cmd a9 f0; data 10; cmd 22");
	assert_int_equal(dots_set(), 0);
	play("cmd 23");
	assert_int_equal(dots_set(), 160 * 32);
	play("cmd a8; data 00 9f; cmd a9");
	assert_column(0, 0, "01100011");
	assert_clean();
}

static void icons_add_a_row(void **state UNUSED)
{
	assert_int_equal(look().height, 160);
	play("cmd 77 15; data 07 08; cmd 5c; data ff 00; cmd 76");
	assert_int_equal(look().height, 161);
	assert_int_equal(dots_set(), 1);
	assert_int_equal(shade_at(7, 160), 0);
	assert_clean();
}

static void glass_needs_oscillator_supply_and_waking(void **state UNUSED)
{
	static const char *const pairs[][2] = {
		{ "cmd d2", "cmd d1" },
		{ "cmd 95", "cmd 94" },
		{ "cmd 20; data 03", "cmd 31 41 30" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		play("%s", pairs[i][0]);
		assert_near(reading("lit"), 0);
		play("%s", pairs[i][1]);
		assert_near(reading("lit"), 1);
	}
	play("cmd ae 95; delay 120000; line reset 0; delay 200000; line supply 0");
	assert_clean();
}

static void status_vop_and_ram_read_back(void **state UNUSED)
{
	assert_int_equal(strobe_read(false), 0xca);
	play("cmd a7 a8; data 00 9f; cmd bc; data 04; cmd 81; data 01 04; cmd 7c");
	assert_int_equal(strobe_read(false), 0x01);
	play("cmd 7d");
	assert_int_equal(strobe_read(false), 0x04);
	assert_near(reading("vop"), 13.88);
	play("cmd 25");
	assert_int_equal(strobe_read(false), 0xd9);
	play("cmd 5c; data 12 34; cmd 5d; read 00");
	assert_int_equal(strobe_read(true), 0x12);
	assert_int_equal(strobe_read(true), 0x34);
	assert_clean();
}

static void read_modify_write_stays_in_place(void **state UNUSED)
{
	play("cmd 5c; data 40 80; cmd 15; data 00 9f; cmd e0; read 00");
	assert_int_equal(strobe_read(true), 0x40);
	assert_int_equal(strobe_read(false), 0xea);
	play("data c0; read 00");
	assert_int_equal(strobe_read(true), 0x80);
	play("cmd ee e0; data 01");
	assert_column(0, 0, "0001");
	assert_clean();
}

static void trim_is_burnt_and_loaded(void **state UNUSED)
{
	play("cmd d7 d7 d7 d7 d6");
	assert_near(reading("vop"), 15.88);
	play(BURN LOAD_OTP);
	assert_near(reading("otp-vop-offset"), -3);
	assert_near(reading("pulses"), 1);
	assert_near(reading("vop"), 15.88);
	play(RESET CONFIGURE);
	assert_near(reading("vop"), 16);
	control("power-cycle=on");
	play(START);
	assert_near(reading("vop"), 15.88);
	assert_clean();
	play(BURN);
	assert_only_rule("needs blank fuses");
	assert_near(reading("otp-vop-offset"), -3);
	control("new=on");
	control("weak-vpp=on");
	play(START "cmd d6;" BURN);
	assert_near(reading("sealed"), 0);
}

static void spoilt_burns_break_a_rule_and_do_not_take(void **state UNUSED)
{
	static const struct rule_case cases[] = {
		{ ENABLE PREPARE PULSE, "needs VPP on" },
		{ SUPPLY_ON "cmd ae 39 d6; data 10;" PREPARE PULSE, "50 ms after display off" },
		{ SUPPLY_ON ENABLE "cmd 30 af;" PREPARE PULSE, "needs the display off" },
		{ SUPPLY_ON ENABLE PREPARE "cmd f0; data 0c*4;" PULSE, "frame rate of 73 Hz" },
		{ SUPPLY_ON ENABLE PREPARE "cmd e4; data d9;" PULSE, "needs OTP selection" },
		{ SUPPLY_ON ENABLE "cmd 31 f0; data 0d*4; cmd e4; data 99;" PULSE,
		  "programming setting" },
		{ SUPPLY_ON ENABLE PREPARE "cmd e2", "needs writing enabled" },
		{ SUPPLY_ON ENABLE PREPARE "cmd e0; data 20; delay 99000; cmd e2",
		  "before the OTP write was 99 ms" },
		{ SUPPLY_ON ENABLE PREPARE PULSE "delay 99000; cmd e1",
		  "for the OTP write was 99" },
		{ SUPPLY_ON ENABLE PREPARE PULSE "line vpp 0", "for the OTP write was 0 ms" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		check_rule_cases("st75161", BUS_8080, START, &cases[i], 1);
		play(FINISH);
		assert_near(reading("sealed"), 0);
	}
	start(NULL);
	play("line vpp 1;" ENABLE PREPARE PULSE FINISH);
	assert_contains(sim_rule(sim, 0), "6.5: EXTB must be low");
	assert_contains(sim_rule(sim, 1), "needs EXTB low");
	assert_near(reading("sealed"), 0);
}

static void commands_are_explained(void **state UNUSED)
{
	play("cmd ca; data 04 7f 0a; cmd 31 f2; data 0f 28 5a; cmd f4; data 7f 00*7");
	assert_contains(said, "code 310 is 16.00 V");
	assert_contains(said, "halved, duty 128");
	assert_contains(said, "every 11 lines");
	assert_contains(said, "TA -25 C, TB 0 C, TC 50 C");
	assert_contains(said, "gradient: -75 -35 0 ");
}

static void rules(void **state UNUSED)
{
	static const struct rule_case parallel[] = {
		{ "cmd 32", "ST75161 9.1: opcode 32h is reserved" },
		{ "cmd 38 af", "opcode AFh is reserved" },
		{ "cmd 75; data 00 28", "note: 9.2.7: page address: end 28h is out of range" },
		{ "cmd 15; data 00 ff; cmd 5c; data 00*300",
		  "note: 9.2.8: column address: end FFh" },
		{ "cmd 15; data 05 04", "the end is before the start" },
		{ "cmd bc; data 00 a6", "note: more than its 1 parameter" },
		{ "cmd bc; data 01", "note: parameter 01h differs from 00h" },
		{ "cmd f0; data 01", "note: parameter 01h differs from 11h" },
		{ "cmd 31 f0; data 10 00 00 00", "9.2.41: frame rate: A 10h is reserved" },
		{ "cmd 31 32; data 00 01 06; cmd 32; data 00 01 02", "bias 06h is reserved" },
		{ "cmd 31 20; data 01 00*15", "note: 9.2.30: the grey table" },
		{ "cmd 81; data 29 05", "7.4.2: Vop of 18.04 V" },
		{ "cmd 81; data 14 01", "7.4.2: Vop of 6.96 V" },
		{ "cmd 81; data 33 02", "6.1: Vop of 10.76 V at bias 1/12" },
		{ "cmd 81; data 28 05; cmd 31 32; data 00 01 05", "18.00 V at bias 1/9" },
		{ "cmd 23", "9.2.4" },
		{ "cmd 77 5c; data 55", "9.2.29" },
		{ "cmd aa; data 05 05 05 00", "top must be above its bottom" },
		{ "cmd aa; data 05 9f 9f 03", "do not suit its mode" },
		{ "cmd aa; data 05 09 09 00; cmd ab; data 04", "9.2.17" },
		{ "cmd 7c; read 00; cmd af", "9.2.23" },
		{ "cmd fe", "FEh is for SPI" },
		{ "cmd 31 e3", "needs auto read off and reading enabled" },
		{ "cmd 31 e0; data 00; delay 9000; cmd e3", "before the OTP read was 9" },
		{ "cmd 31 e0; data 00; delay 10000; cmd e3 e1", "for the OTP read" },
		{ SUPPLY_ON "line extb 1", "6.5" },
		{ SUPPLY_ON "line reset 0", "10.3.1" },
		{ "line reset 0; delay 999; line reset 1", "14.6: the reset pulse" },
		{ "line supply 0", "10.2: the supply went while" },
		{ "cmd 95; delay 119000; line supply 0", "must be at least 120" },
		{ "line reset 0; delay 199000; line supply 0", "must be at least 200" },
		{ "cmd 95; delay 120000; line supply 0; line supply 1; delay 1000; cmd 94",
		  "10.1" },
	};
	static const struct rule_case serial[] = { { "cmd 5d", "RAM cannot be read over SPI" } };

	check_rule_cases("st75161", BUS_8080, START, parallel, ARRAY_SIZE(parallel));
	check_rule_cases("st75161", BUS_SPI4, START, serial, ARRAY_SIZE(serial));
	start(NULL);
	strobe_read(true);
	assert_only_rule("no read data command");
	rig_open("st75161", BUS_SPI4);
	play("cmd 94 20; data 0b; cmd 81; data 36 04; cmd af");
	assert_only_rule("note: 8: the display shows RAM");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(data_format_sets_the_top_dot, start),
		cmocka_unit_test_setup(window_fills_in_each_direction, start),
		cmocka_unit_test_setup(rows_scroll_and_blank, start),
		cmocka_unit_test_setup(icons_add_a_row, start),
		cmocka_unit_test_setup(glass_needs_oscillator_supply_and_waking, start),
		cmocka_unit_test_setup(status_vop_and_ram_read_back, start),
		cmocka_unit_test_setup(read_modify_write_stays_in_place, start),
		cmocka_unit_test_setup(trim_is_burnt_and_loaded, start),
		cmocka_unit_test(spoilt_burns_break_a_rule_and_do_not_take),
		cmocka_unit_test_setup(commands_are_explained, start),
		cmocka_unit_test(rules),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
