// SPDX-License-Identifier: MIT
/* The MAX7219's model against its datasheet. */
#include "rig.h"

/* Starts every chip of a chain, with blank digits. */
static void start(unsigned chips)
{
	static const uint8_t words[][2] = { { 1 }, { 2 }, { 3 },      { 4 },	  { 5 },     { 6 },
					    { 7 }, { 8 }, { 0xa, 7 }, { 0xb, 7 }, { 0xc, 1 } };

	rig_open_config((struct sim_config){ .chip = "max7219", .bus = BUS_SPI, .columns = chips });
	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		char frame[256] = "frame";

		for (unsigned chip = 0; chip < chips; chip++)
			text_append(frame, sizeof(frame), " %02x %02x", words[i][0], words[i][1]);
		play("%s", frame);
	}
}

/* "No-Op Register" */
static void the_first_word_reaches_the_last_chip(void **state UNUSED)
{
	start(4);
	play("frame f3 40 00 00 00 00 00 00; delay 1");
	assert_int_equal(dots_set(), 1);
	assert_int_equal(shade_at(25, 2), 255);
	assert_clean();
}

static void a_short_frame_moves_old_words_along(void **state UNUSED)
{
	start(2);
	play("frame 00 00 01 80; frame 00 00; delay 1");
	require(code_at(0, 0) && code_at(8, 0));
	assert_only_rule("the chain holds 4");
}

static void control_registers(void **state UNUSED)
{
	start(1);
	play("frame 08 81; frame 09 80; delay 1"); /* a 1 is segments B and C */
	assert_int_equal(dots_set(), 3);
	require(code_at(0, 7) && code_at(2, 7) && code_at(3, 7));
	play("frame 0a 00; delay 1");
	assert_int_equal(shade_at(0, 7), srgb_of(1.0 / 15));
	play("frame 0b 06; delay 1");
	assert_int_equal(dots_set(), 0);
	play("frame 0c 00; frame 0f 01; delay 1");
	assert_int_equal(dots_set(), 64);
	assert_near(reading("duty"), 100 * 31.0 / 32);
	play("frame 0f 00; delay 1");
	assert_near(reading("lit"), 0);
	assert_clean();
}

static void notes(void **state UNUSED)
{
	start(1);
	play("frame 0b 02; delay 1");
	assert_only_rule("note: RSET");
	start(1);
	play("frame 0d 00; delay 1");
	assert_only_rule("note: no register Dh");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_first_word_reaches_the_last_chip),
		cmocka_unit_test(a_short_frame_moves_old_words_along),
		cmocka_unit_test(control_registers),
		cmocka_unit_test(notes),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
