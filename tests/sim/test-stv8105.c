// SPDX-License-Identifier: MIT
/* The STV8105's model against its datasheet. */
#include "rig.h"

#define CLEAR_64_GRAYS_WIDE "cmd 15 53 13 00 14 00; data 00*9216;"
/* Cleared and on at the usual drive, in 16 greys with X counting up from the first dot. */
#define START CLEAR_64_GRAYS_WIDE "cmd 01 a0 02 a0 15 01 13 00 14 00 10 01;"
#define ARM "cmd 10 00 01 46 02 21 f3 00; line vpp 1;"
#define BURN ARM "cmd f5 01; delay 50000; line vpp 0;"

static int start(void **state UNUSED)
{
	rig_open("stv8105", BUS_SPI4);
	play(START);
	return 0;
}

static void leftmost_dot_is_in_the_lowest_bits(void **state UNUSED)
{
	static const struct {
		int mode, x, y, width, height, first, second;
	} cases[] = {
		{ 0x0, 0x00, 0x00, 256, 72, 0x9, 0xd }, { 0x2, 0x00, 0x00, 256, 72, 1, 2 },
		{ 0x3, 0x00, 0x48, 256, 72, 1, 2 },	{ 0x4, 0x00, 0x00, 128, 72, 0x19, 0 },
		{ 0x5, 0x00, 0x00, 256, 36, 0x19, 0 },	{ 0x8, 0x00, 0x00, 256, 72, 1, 0 },
		{ 0x9, 0x20, 0x00, 256, 72, 1, 0 },	{ 0xa, 0x00, 0x48, 256, 72, 1, 0 },
		{ 0xb, 0x20, 0x48, 256, 72, 1, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		play(CLEAR_64_GRAYS_WIDE "cmd 15 %x1 13 %02x 14 %02x; data d9", cases[i].mode,
		     cases[i].x, cases[i].y + 5);
		assert_int_equal(look().width, cases[i].width);
		assert_int_equal(look().height, cases[i].height);
		assert_int_equal(code_at(0, 5), cases[i].first);
		assert_int_equal(code_at(1, 5), cases[i].second);
	}
	assert_clean();
}

static void address_counts_as_asked(void **state UNUSED)
{
	play("cmd 15 00; data 01 02");
	assert_int_equal(code_at(0, 0), 2);
	play("cmd 15 02 13 01; data 03 04");
	assert_int_equal(code_at(2, 0), 3);
	assert_int_equal(code_at(2, 1), 4);
	play("cmd 15 53 13 ff 14 07; data 05 06");
	assert_int_equal(code_at(255, 7), 5);
	assert_int_equal(code_at(0, 8), 6);
}

static void light_follows_the_tables(void **state UNUSED)
{
	static const int table_12[][2] = { { 0x0f, 15 },  { 0x11, 18 },	 { 0x1f, 46 },
					   { 0x21, 52 },  { 0x2f, 108 }, { 0x31, 120 },
					   { 0x3c, 208 }, { 0x3d, 224 }, { 0x3f, 256 } };

	play("data ef 01");
	assert_int_equal(shade_at(0, 0), 255);
	assert_int_equal(shade_at(1, 0), srgb_of(0xb0 / 256.0));
	assert_int_equal(shade_at(2, 0), srgb_of(1 / 256.0));
	assert_int_equal(shade_at(3, 0), 0);
	play("cmd 2f 3f");
	assert_int_equal(shade_at(1, 0), srgb_of(0xb0 / 256.0));
	control("two-color=on");
	assert_int_equal(shade_at(1, 0), srgb_of(0.25));
	control("two-color=off");
	for (size_t i = 0; i < ARRAY_SIZE(table_12); i++) {
		play("cmd 15 40 13 00; data %02x", table_12[i][0]);
		assert_int_equal(shade_at(0, 0), srgb_of(table_12[i][1] / 256.0));
	}
	assert_clean();
}

static void less_drive_dims_and_more_is_clamped(void **state UNUSED)
{
	play("data ff; cmd 16 07");
	assert_int_equal(shade_at(0, 0), srgb_of(0.5));
	play("cmd 16 1f");
	assert_int_equal(shade_at(0, 0), 255);
	assert_near(reading("drive"), 200);
	play("cmd 16 0f 02 80");
	assert_int_equal(shade_at(1, 0), 255);
	control("two-color=on");
	assert_int_equal(shade_at(0, 0), 255);
	assert_int_equal(shade_at(1, 0), srgb_of(0.64 / (0.64 + 2.13 * 32 / 127)));
}

static void picture_turns_and_scans(void **state UNUSED)
{
	play("cmd 11 01; data 21");
	assert_int_equal(code_at(255, 0), 1);
	assert_int_equal(code_at(254, 0), 2);
	play("cmd 11 02 12 3f");
	assert_int_equal(code_at(255, 63), 1);
	play("cmd 17 12");
	assert_int_equal(code_at(255, 0), 1);
	play("cmd 11 00 12 23 17 03 13 00 14 23; data 07");
	assert_int_equal(code_at(0, 70), 7);
	assert_int_equal(code_at(0, 71), 7);
	assert_clean();
}

static void overrides_and_sleep(void **state UNUSED)
{
	play("data 03; cmd 10 05");
	assert_int_equal(code_at(0, 0), 12);
	play("cmd 10 03");
	assert_int_equal(code_at(0, 0), 15);
	play("cmd 1a 0c");
	assert_int_equal(dots_set(), 0);
	play("cmd 10 01 1a 08");
	assert_int_equal(dots_set(), 256 * 72);
	play("cmd 1a 00 f1 01");
	assert_near(reading("lit"), 0);
	play("cmd 03 00");
	assert_int_equal(code_at(0, 0), 3);
}

static void data_ends_a_half_sent_command(void **state UNUSED)
{
	play("cmd 13 80 16; data 00; cmd 13 00; data 0f");
	assert_int_equal(shade_at(0, 0), 255);
	assert_contains(said, "DIMMERCTRL: cut short");
	assert_clean();
}

static void soft_reset_may_be_said_once_or_twice(void **state UNUSED)
{
	play("cmd f2 f2 10 03");
	assert_near(reading("resets"), 1);
	assert_near(reading("lit"), 1);
	play("cmd f2 10 03");
	assert_near(reading("resets"), 2);
	assert_near(reading("lit"), 1);
}

static void routine_of_11_3_burns_and_checks(void **state UNUSED)
{
	play("cmd f7 f7");
	assert_near(reading("lit"), 1);
	play("cmd f2;" BURN "cmd f2 10 03");
	assert_near(reading("otp-brightness-a"), 70);
	assert_near(reading("otp-brightness-b"), 33);
	assert_near(reading("pulses"), 1);
	assert_near(reading("drive"), 100 * (0.64 + 2.13 * 70 / 127) / (0.64 + 2.13 * 32 / 127));
	assert_near(reading("lit"), 1);
	play("cmd f7");
	assert_near(reading("lit"), 0);
	assert_clean();
}

static void spoilt_burns_do_not_take(void **state UNUSED)
{
	static const char *const spoilt[] = {
		ARM "cmd f5 01; delay 49000; line vpp 0; delay 50000",
		ARM "cmd f5 01 f2; delay 50000",
		"line vpp 1; cmd f5 01; delay 50000",
		"cmd f3 00 f5 01; line vpp 1; delay 50000",
	};

	control("weak-vpp=on");
	play(BURN "cmd f2 10 03 f7");
	assert_near(reading("sealed"), 0);
	assert_near(reading("lit"), 1);
	assert_clean();
	for (size_t i = 0; i < ARRAY_SIZE(spoilt); i++) {
		start(NULL);
		play("%s", spoilt[i]);
		assert_near(reading("sealed"), 0);
		require(sim_rules_broken(sim));
	}
}

static void rules(void **state UNUSED)
{
	static const struct rule_case cases[] = {
		{ "cmd 04 00", "STV8105 13.1: opcode 04h is reserved" },
		{ "cmd f8 00", "opcode F8h is reserved" },
		{ "cmd 15 11", "13.2: GSADDINC: mode 01h is reserved" },
		{ "cmd 15 c1", "mode 0Ch is reserved" },
		{ "cmd 17 00", "scan 00h is reserved" },
		{ "cmd 12 48", "lines 48h is out of range" },
		{ "cmd 16 20", "note: 13: DIMMERCTRL: parameter 20h differs from 00h" },
		{ "cmd 15 21 2a 00", "ODD4 must not be sent" },
		{ "cmd 15 81 3b 00", "EVEN2 must not be sent" },
		{ "cmd 15 41 2d 00", "ODD1 must not be sent" },
		{ "data 00*130", "3.6: data was written outside" },
		{ "cmd 14 48; data 00 00", "3.6: data was written outside" },
		{ "cmd 01 20", "7: the brightness comes from OTP that is blank" },
		{ "cmd 17 03", "10.2.2: dual scan has at most 36" },
		{ "line supply 0; line supply 1; delay 50; cmd 01 a0 10 01",
		  "note: 3: the display shows RAM" },
		{ "line reset 0; delay 4; line reset 1", "note: 14.3.8: the reset pulse was 4 us" },
		{ "line reset 0; delay 5; line reset 1; delay 49; cmd 16 00", "note: was 49 us" },
		{ "line vpp 1", "VPRG came on while it was shorted" },
		{ "cmd f5 01", "PRGOTP came while VPRG was off" },
		{ ARM "cmd f3 01", "SHORT shorted VPRG" },
		{ ARM "cmd f2", "a reset shorted VPRG" },
		{ ARM "line reset 0", "a reset shorted VPRG" },
		{ ARM "cmd f5 01; delay 49000; line vpp 0", "programming time was 49 ms" },
		{ BURN BURN, "programmed a second time" },
	};

	check_rule_cases("stv8105", BUS_SPI4, START "cmd 10 00 10 01", cases, ARRAY_SIZE(cases));
	start(NULL);
	play("line vpp 1; cmd f5 01");
	assert_contains(sim_rule(sim, 1), "PRGOTP came while VPRG was shorted");
	start(NULL);
	control("two-color=on");
	play("cmd 15 41");
	assert_only_rule("9.1: a two-colour panel");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(leftmost_dot_is_in_the_lowest_bits, start),
		cmocka_unit_test_setup(address_counts_as_asked, start),
		cmocka_unit_test_setup(light_follows_the_tables, start),
		cmocka_unit_test_setup(less_drive_dims_and_more_is_clamped, start),
		cmocka_unit_test_setup(picture_turns_and_scans, start),
		cmocka_unit_test_setup(overrides_and_sleep, start),
		cmocka_unit_test_setup(data_ends_a_half_sent_command, start),
		cmocka_unit_test_setup(soft_reset_may_be_said_once_or_twice, start),
		cmocka_unit_test_setup(routine_of_11_3_burns_and_checks, start),
		cmocka_unit_test_setup(spoilt_burns_do_not_take, start),
		cmocka_unit_test(rules),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
