// SPDX-License-Identifier: MIT
/* The oled128's model against its datasheet. */
#include "rig.h"

#define START                                                                                      \
	"cmd 14; data 00; cmd 40; data 42; cmd 41; data 25; cmd 42; data 3f;"                      \
	"cmd 08; data 00*32768; cmd 02; data 01;"
#define STEP_US 100000

static int start(void **state UNUSED)
{
	rig_open("oled128", BUS_8080);
	play(START);
	return 0;
}

static void set(int command, int value)
{
	play("cmd %02x; data %02x", command, value);
}

static void fill_white(int left, int top, int right, int bottom)
{
	set(0x34, left);
	set(0x35, right);
	set(0x36, top);
	set(0x37, bottom);
	play("cmd 08; data ff*%d", 2 * (right - left + 1) * (bottom - top + 1));
}

static void run_saver(int saver, int condition, int steps)
{
	set(0xc3, 1);
	set(0xc4, 2);
	set(0xcc, condition);
	set(0xce, saver);
	set(0xcd, 1);
	sim_advance(sim, steps * STEP_US);
}

static void box_fills_in_each_direction(void **state UNUSED)
{
	/* By 1Dh: which of the six dots sent is at each place of a 3x2 box. */
	static const char *const orders[8] = { "123456", "321654", "456123", "654321",
					       "135246", "531642", "246135", "642531" };

	fill_white(10, 20, 12, 21);
	for (int direction = 0; direction < 8; direction++) {
		set(0x1d, direction);
		play("cmd 08; data 00 01 00 02 00; data 03 00 04 00 05 00 06");
		for (int i = 0; i < 6; i++)
			assert_int_equal(code_at(10 + i % 3, 20 + i / 3),
					 orders[direction][i] - '0');
		assert_int_equal(dots_set(), 6);
	}
	assert_clean();
}

static void light_is_linear_in_code_and_current(void **state UNUSED)
{
	play("cmd 08; data 84 1f");
	assert_int_equal(code_at(0, 0), 0x841f);
	assert_int_equal(look().rgb[0], srgb_of(16 / 31.0));
	assert_int_equal(look().rgb[1], srgb_of(32 / 63.0));
	set(0x42, 0xff);
	assert_int_equal(look().rgb[2], 255);
	set(0x42, 0x15);
	assert_int_equal(look().rgb[2], srgb_of(1 / 3.0));
	assert_near(reading("current-blue"), 21);
	set(0x1e, 0x16);
	assert_int_equal(code_at(0, 0), 0x7be0);
	assert_int_equal(code_at(1, 0), 0xffe0);
}

static void start_address_area_and_scan(void **state UNUSED)
{
	fill_white(1, 2, 1, 2);
	set(0x38, 3);
	set(0x39, 1);
	assert_int_equal(code_at(126, 1), 0xffff);
	set(0x09, 2);
	assert_int_equal(code_at(126, 126), 0xffff);
	set(0x1e, 0x17);
	play("cmd 30; data 10 1f; cmd 32; data 20 23");
	assert_int_equal(dots_set(), 16 * 4);
	assert_int_equal(code_at(0x10, 0x20), 0xffff);
	set(0x14, 1);
	set(0x14, 0);
	assert_near(reading("lit"), 0);
	assert_clean();
}

static void six_bit_modes_take_three_bytes(void **state UNUSED)
{
	set(0x0d, 2);
	play("cmd 08; data 3e 01 04");
	assert_int_equal(code_at(0, 0), 31 << 11 | 1 << 5 | 2);
	set(0x0d, 3);
	play("cmd 08; data 3e 01 04");
	assert_int_equal(code_at(0, 0), 2 << 11 | 1 << 5 | 31);
}

static void registers_and_ram_read_back(void **state UNUSED)
{
	static const uint8_t registers[12] = { 1, 0, 2, 3, 4, 5, 3, 0, 0, 0, 0, 8 };

	play("cmd 30; data 02 03; cmd 32; data 04 05; cmd 48; data 03; cmd ce; data 08; cmd 20");
	for (size_t i = 0; i < sizeof(registers); i++)
		assert_int_equal(strobe_read(true), registers[i]);
	play("cmd 08; data 12 34 56 78; cmd 08; read 00 00");
	for (int i = 0; i < 4; i++)
		assert_int_equal(strobe_read(true), 0x12 + 0x22 * i);
	assert_clean();
}

static void moving_savers_carry_a_dot(void **state UNUSED)
{
	static const struct {
		int saver, condition, steps, x, y;
	} cases[] = {
		{ 0, 0x0a, 130, 62, 59 }, { 0, 0x00, 130, 58, 61 }, { 2, 0x08, 3, 60, 57 },
		{ 2, 0x04, 3, 60, 63 },	  { 2, 0x02, 70, 2, 60 },   { 2, 0x01, 3, 57, 60 },
		{ 3, 0x0a, 5, 70, 55 },	  { 3, 0x00, 35, 10, 95 },  { 7, 0x02, 100, 32, 60 },
		{ 7, 0x08, 100, 60, 88 },
	};

	fill_white(60, 60, 60, 60);
	for (int corner = 0xc6; corner <= 0xc9; corner++)
		set(corner, 60);
	set(0xca, 2);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		run_saver(cases[i].saver, cases[i].condition, cases[i].steps);
		assert_int_equal(code_at(cases[i].x, cases[i].y), 0xffff);
		assert_true(look().moving);
		set(0xcd, 0);
		assert_int_equal(code_at(60, 60), 0xffff);
		assert_false(look().moving);
	}
	run_saver(1, 0, 1);
	assert_int_equal(dots_set(), 1);
	assert_int_equal(code_at(60, 60), 0);
	assert_clean();
}

static void fades_come_in_and_may_repeat(void **state UNUSED)
{
	fill_white(0, 0, 127, 127);
	run_saver(4, 0x00, 11);
	assert_int_equal(shade_at(0, 0), srgb_of(22.0 / 0x42));
	assert_int_equal(look().rgb[2], srgb_of(11.0 / 0x3f));
	sim_advance(sim, 200 * STEP_US);
	assert_int_equal(shade_at(0, 0), 255);
	assert_false(look().moving);

	run_saver(6, 0x11, 10);
	assert_int_equal(dots_set(), 10 * 128);
	assert_int_equal(code_at(127, 0), 0xffff);
	sim_advance(sim, 240 * STEP_US);
	assert_int_equal(dots_set(), 6 * 128);

	play("cmd c6; data 40; cmd c7; data 40; cmd c8; data 40; cmd c9; data 40; cmd cb; data 02");
	run_saver(5, 0x00, 3);
	assert_int_equal(dots_set(), 7 * 13);
	assert_clean();
}

static void auto_color_goes_round_its_palettes(void **state UNUSED)
{
	static const int codes[] = { 0xffff, 0xf800, 0x07ff, 0x0000, 0xffff };

	fill_white(0, 0, 0, 0);
	play("cmd d0; data 04 03 17 00*5; cmd cf; data 02");
	run_saver(8, 0, 0);
	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		assert_int_equal(code_at(0, 0), codes[i]);
		sim_advance(sim, STEP_US);
	}
}

static void sleep_timer_stops_everything(void **state UNUSED)
{
	run_saver(0, 0, 0);
	set(0xc0, 3);
	set(0xc2, 1);
	sim_advance(sim, 2999000);
	assert_near(reading("lit"), 1);
	sim_advance(sim, 1000);
	assert_near(reading("lit"), 0);
	set(0x02, 1);
	assert_false(look().moving);
}

static void rules(void **state UNUSED)
{
	static const struct rule_case parallel[] = {
		{ "cmd f3; data 00", "oled128 command 4.1: opcode F3h is reserved" },
		{ "cmd 04; data 00", "opcode 04h is reserved" },
		{ "cmd 38; data 80", "display start X: value 80h is out of range" },
		{ "cmd ce; data 09", "saver select: value 09h is reserved" },
		{ "cmd 40; data 01 02", "note: more than its 1 parameter came" },
		{ "cmd 30; data 05 04", "1.6: the active area ends before" },
		{ "cmd 35; data 04; cmd 34; data 05; cmd 08", "2.1: the box ends before" },
		{ "cmd 08; data 00*32770", "2.3: data went on past the end" },
		{ "cmd 01 02; data 01", "1.3: the display was switched on in standby" },
		{ "cmd 0d; data 01", "16 data lines" },
		{ "cmd 20; read 00*13", "only 12 registers" },
		{ "read 00", "a read needs A0 high" },
		{ "cmd ce; data 02; cmd cd; data 01", "saver 2.4: this saver has no direction" },
		{ "cmd cc; data 04; cmd ce; data 07; cmd cd; data 01", "UDRL = 4h" },
		{ "cmd c6; data 02; cmd c8; data 01; cmd ce; data 03; cmd cd; data 01",
		  "saver 2.2.2" },
		{ "line reset 0; line reset 1", "note: 9.3.4: the reset pulse" },
		{ "line reset 0; delay 1; line reset 1; delay 1; data 00", "data came before any" },
		{ "line supply 0; line supply 1; delay 1; cmd 14; data 00; cmd 02; data 01",
		  "note: 7.2: the display shows RAM" },
	};
	static const struct rule_case serial[] = {
		{ "cmd 0d; data 02", "only the 8-bit mode" },
		{ "cmd 20", "the serial interface cannot be read" },
	};

	check_rule_cases("oled128", BUS_8080, START, parallel, ARRAY_SIZE(parallel));
	check_rule_cases("oled128", BUS_SPI4, START, serial, ARRAY_SIZE(serial));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(box_fills_in_each_direction, start),
		cmocka_unit_test_setup(light_is_linear_in_code_and_current, start),
		cmocka_unit_test_setup(start_address_area_and_scan, start),
		cmocka_unit_test_setup(six_bit_modes_take_three_bytes, start),
		cmocka_unit_test_setup(registers_and_ram_read_back, start),
		cmocka_unit_test_setup(moving_savers_carry_a_dot, start),
		cmocka_unit_test_setup(fades_come_in_and_may_repeat, start),
		cmocka_unit_test_setup(auto_color_goes_round_its_palettes, start),
		cmocka_unit_test_setup(sleep_timer_stops_everything, start),
		cmocka_unit_test(rules),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
