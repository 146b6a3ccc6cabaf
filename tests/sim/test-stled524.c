// SPDX-License-Identifier: MIT
/* The STLED524's model against its datasheet. */
#include "rig.h"

/* Both patterns clear, the boost on, and pattern 1 showing (table 60). */
#define START "frame 00 00 06; frame 00 16 8a; frame 00 00 01 01;"
#define FASTEST_STEP_US 12800

static int start(void **state UNUSED)
{
	rig_open_config((struct sim_config){ .chip = "stled524",
					     .bus = BUS_SPI,
					     .readback = READBACK_MISO,
					     .speed_hz = 20000000 });
	play(START);
	return 0;
}

/* Gives every dot of both patterns a code of its own. */
static int numbered(int pattern, int x, int y)
{
	return (pattern - 1) * 120 + x * 5 + y + 1;
}

static void number_the_dots(void)
{
	for (int pattern = 1; pattern <= 2; pattern++)
		for (int i = 0; i < 120; i++)
			play("frame %02x %02x %02x", 2 * pattern, 2 * i,
			     numbered(pattern, i / 5, i % 5));
}

static int read_register(int address)
{
	char text[8];
	uint8_t value;

	snprintf(text, sizeof(text), "01 %02x", address);
	read_spi(0, text, &value, 1);
	return value;
}

static bool interrupted(void)
{
	bool level;

	assert_ok(wire->ops->get_line(wire, LINE_INT, &level, &test_error));
	return !level;
}

static void patterns_show_as_table_15_says(void **state UNUSED)
{
	number_the_dots();
	assert_int_equal(code_at(23, 4), numbered(1, 23, 4));
	play("frame 00 00 01 02");
	assert_int_equal(code_at(23, 4), numbered(2, 23, 4));
	play("frame 00 20 01");
	assert_int_equal(code_at(19, 1), numbered(2, 19, 1));
	assert_int_equal(code_at(20, 1), numbered(1, 20, 1));
	play("frame 00 01 03");
	assert_int_equal(dots_set(), 4 * 5);
	play("frame 00 20 00; frame 00 00 00 01; frame 00 11 01 00 80 11; frame 00 00 01");
	assert_int_equal(dots_set(), 2 * 2);
	assert_int_equal(code_at(23, 4), numbered(1, 23, 4));
	assert_contains(said, "00 13 80     columns enabled: 23\n00 14 11     rows enabled: 0 4\n");
	assert_clean();
}

static void memories_read_back_and_wrap(void **state UNUSED)
{
	uint8_t bytes[4];

	play("frame 04 ee 11 f2 33 04; frame 00 30 13 40 ff");
	read_spi(0, "05 ee", bytes, 4);
	assert_memory_equal(bytes, "\x11\x02\x33\x04", 4);
	read_spi(0, "01 30", bytes, 3);
	assert_memory_equal(bytes, "\x13\x00\x3f", 3);
	read_spi(0, "01 ff", bytes, 3);
	assert_memory_equal(bytes, "\x01\x01\x01", 3);
	play("frame 00 00 83");
	assert_int_equal(read_register(0x00), 0x00);
	assert_int_equal(read_register(0x16), 0x0a);
	assert_int_equal(read_register(0x42), 0x20);
	assert_clean();
}

static void light_is_code_times_pwm(void **state UNUSED)
{
	play("frame 02 00 ff 00 33");
	assert_int_equal(shade_at(0, 0), 255);
	assert_int_equal(shade_at(0, 1), srgb_of(0.2));
	play("frame 00 20 02 80");
	assert_int_equal(shade_at(0, 0), srgb_of(128 / 255.0));
	assert_int_equal(code_at(0, 0), 0xff);
	assert_near(reading("boost"), 4.0);
}

static void slopes_keep_the_times_of_table_34(void **state UNUSED)
{
	/* The slowest slope, the same a phase later, and one that is twice as fast. */
	play("frame 02 00 ff 0c ff 0d ff 08; frame 00 20 08");
	assert_true(look().moving);
	sim_advance(sim, 546200);
	assert_int_equal(shade_at(0, 0), srgb_of(128 / 255.0));
	assert_int_equal(shade_at(0, 1), 0);
	assert_int_equal(shade_at(0, 2), 255);
	sim_advance(sim, 1092300);
	assert_int_equal(shade_at(0, 0), 255);
	assert_int_equal(shade_at(0, 1), srgb_of(128 / 255.0));
	assert_int_equal(shade_at(0, 2), 0);
	sim_advance(sim, 1092300);
	assert_int_equal(shade_at(0, 0), srgb_of(127 / 255.0));
	play("frame 00 20 00");
	assert_int_equal(shade_at(0, 0), 255);
	assert_false(look().moving);
}

/* Moves a picture one dot, with `incoming` of pattern 2 (or a blank, if negative) at its tail. */
static void shift(int picture[24][5], int direction, int incoming)
{
	int dx = (direction == 0) - (direction == 1), dy = (direction == 3) - (direction == 2);
	int moved[24][5];

	for (int x = 0; x < 24; x++) {
		for (int y = 0; y < 5; y++) {
			int from_x = x + dx, from_y = y + dy;
			int new_x = dx > 0 ? incoming : dx ? 23 - incoming : x;
			int new_y = dy > 0 ? incoming : dy ? 4 - incoming : y;

			if (from_x >= 0 && from_x < 24 && from_y >= 0 && from_y < 5)
				moved[x][y] = picture[from_x][from_y];
			else
				moved[x][y] = incoming < 0 ? 0 : numbered(2, new_x, new_y);
		}
	}
	memcpy(picture, moved, sizeof(moved));
}

static void scrolls_step_by_step(void **state UNUSED)
{
	number_the_dots();
	for (int direction = 0; direction < 4; direction++) {
		int picture[24][5], steps = (direction < 2 ? 24 : 5) + 2;

		for (int i = 0; i < 120; i++)
			picture[i / 5][i % 5] = numbered(1, i / 5, i % 5);
		play("frame 00 20 00; frame 00 01 01; frame 00 30 %02x 42; frame 00 20 24;"
		     "frame 00 01 02",
		     direction);
		for (int step = 0; step <= steps; step++) {
			for (int i = 0; i < 120; i++)
				assert_int_equal(code_at(i / 5, i % 5), picture[i / 5][i % 5]);
			assert_int_equal(read_register(0x43), step);
			assert_int_equal(read_register(0x42) & 0x20, step == steps ? 0x20 : 0);
			sim_advance(sim, FASTEST_STEP_US);
			shift(picture, direction, step - 2);
		}
	}
	assert_clean();
}

/* Tables 68 to 70, and a wait: seven steps of 19 frames, then 7 frames. */
static void end_of_scroll_waits_and_interrupts(void **state UNUSED)
{
	play("frame 00 30 13 40 01; frame 00 40 20; frame 00 20 34; frame 00 01 02");
	sim_advance(sim, 597000);
	assert_int_equal(read_register(0x43), 7);
	assert_false(interrupted());
	sim_advance(sim, 1000);
	assert_true(interrupted());
	assert_int_equal(read_register(0x41), 0x20);
	assert_false(interrupted());
	play("frame 00 40 10; frame 00 01 01; delay 82000");
	assert_int_equal(read_register(0x41), 0x10);
	assert_contains(said, "scroll control 1: up, a step in 81.07 ms");
}

static void locks_overlay_pattern_1(void **state UNUSED)
{
	number_the_dots();
	play("frame 00 33 02 00 00 10; frame 00 01 02");
	assert_int_equal(code_at(1, 0), numbered(2, 1, 0));
	play("frame 00 20 05; frame 00 01 02; delay %d", FASTEST_STEP_US);
	assert_int_equal(code_at(0, 0), numbered(2, 1, 0));
	assert_int_equal(code_at(1, 0), numbered(1, 1, 0));
	assert_int_equal(code_at(7, 4), numbered(1, 7, 4));
	assert_int_equal(code_at(19, 0), numbered(2, 0, 0));
	play("frame 00 20 00");
	assert_int_equal(code_at(0, 0), numbered(2, 0, 0));
}

static void sync_starts_a_cascade_together(void **state UNUSED)
{
	rig_open_config((struct sim_config){ .chip = "stled524", .bus = BUS_SPI, .columns = 3 });
	play("line sync 0");
	for (int unit = 0; unit < 3; unit++)
		play("unit %d; frame 00 00 06; frame 00 10 %02x; frame 02 00 0%d; frame 00 00 01 "
		     "01",
		     unit, "\x0d\x0f\x0e"[unit], unit + 1);
	assert_int_equal(dots_set(), 0);
	play("line sync 1");
	assert_int_equal(look().width, 72);
	assert_int_equal(code_at(48, 0), 3);
	assert_clean();
	play("frame 00 00 00; frame 00 10 0f; frame 00 00 01");
	assert_only_rule("table 71: unit 2: the clock set-up is 0Fh, and its place needs 0Eh");
}

static void faults_act_as_4_10_says(void **state UNUSED)
{
	static const struct {
		const char *fault;
		int status, latch, enabled, boost, latch_at_end;
	} cases[] = {
		{ "fault=thermal", 0x22, 0x82, 0, 0x0a, 0x02 },
		{ "fault=overvoltage", 0x21, 0x81, 1, 0x0a, 0x00 },
		{ "fault=row-short", 0xe0, 0x40, 0, 0x8a, 0x00 },
		{ "fault=iset-open", 0xa4, 0x04, 1, 0x8a, 0x00 },
		{ "fault=iset-short", 0xa8, 0x08, 1, 0x8a, 0x00 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start(NULL);
		play("frame 00 40 ff");
		control(cases[i].fault);
		assert_true(interrupted());
		assert_int_equal(read_register(0x41), cases[i].latch);
		play("frame 00 00 00; frame 00 16 8a; frame 00 00 01");
		read_register(0x41);
		assert_near(reading("lit"), 0);
		assert_int_equal(read_register(0x42), cases[i].status);
		assert_int_equal(read_register(0x00), cases[i].enabled);
		assert_int_equal(read_register(0x16), cases[i].boost);
		control("fault=none");
		assert_int_equal(read_register(0x41), cases[i].latch_at_end);
		assert_near(reading("lit"), cases[i].enabled);
		assert_clean();
	}
	control("fault=iset-open");
	play("frame 00 00 00; frame 00 10 10; frame 00 00 01");
	assert_near(reading("lit"), 1);
}

static void masked_faults_do_not_latch(void **state UNUSED)
{
	control("fault=thermal");
	assert_false(interrupted());
	assert_int_equal(read_register(0x41), 0);
}

static void undervoltage_loses_everything(void **state UNUSED)
{
	control("fault=undervoltage");
	play(START);
	assert_int_equal(read_register(0xff), 0xff);
	control("fault=none");
	assert_int_equal(read_register(0x16), 0x0a);
	assert_near(reading("lit"), 0);
	play("frame 00 00 01 01");
	assert_only_rule("note: 4.4: the display shows RAM");
}

static void rules(void **state UNUSED)
{
	static const struct rule_case cases[] = {
		{ "frame 06 00 00", "STLED524 4.9.1: command 06h is reserved" },
		{ "frame 02 f0 00", "4.9.2: write pattern 1: from address F0h is out of range" },
		{ "frame 00 42 00", "no register to write at 42h" },
		{ "frame 01 31; read 00", "scroll control 2 cannot be read" },
		{ "frame 00 31 19", "blank columns 19h is out of range" },
		{ "frame 00 15 00 8a; frame 00 15 01", "blanking time, of section A" },
		{ "frame 00 00 00; frame 00 16 8b", "4.1: VOUT changed" },
		{ "frame 00 20 04; frame 00 01 02; frame 00 30 00; frame 00 36 01",
		  "rows locked, of section C" },
		{ "line reset 0; delay 99; line reset 1", "note: the reset pulse was 99 us" },
		{ "line reset 0; delay 100; line reset 1; frame 00 21 00", "the wait after reset" },
		{ "line reset 0; delay 100; line reset 1; delay 1000; frame 00 00 03 01;"
		  "frame 00 01 02",
		  "note: 4.4: the display shows RAM" },
		{ "cmd 00", "only frame events" },
	};

	check_rule_cases("stled524", BUS_SPI, START, cases, ARRAY_SIZE(cases));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(patterns_show_as_table_15_says, start),
		cmocka_unit_test_setup(memories_read_back_and_wrap, start),
		cmocka_unit_test_setup(light_is_code_times_pwm, start),
		cmocka_unit_test_setup(slopes_keep_the_times_of_table_34, start),
		cmocka_unit_test_setup(scrolls_step_by_step, start),
		cmocka_unit_test_setup(end_of_scroll_waits_and_interrupts, start),
		cmocka_unit_test_setup(locks_overlay_pattern_1, start),
		cmocka_unit_test(sync_starts_a_cascade_together),
		cmocka_unit_test(faults_act_as_4_10_says),
		cmocka_unit_test_setup(masked_faults_do_not_latch, start),
		cmocka_unit_test_setup(undervoltage_loses_everything, start),
		cmocka_unit_test(rules),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
