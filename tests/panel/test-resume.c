// SPDX-License-Identifier: MIT
/* Taking up a panel whose saved state may no longer be true. */
#include <signal.h>
#include <sys/resource.h>

#include "rig.h"

static void power(struct rig *rig, enum power state)
{
	assert_ok(panel_set_power(rig->panel, state, &test_error));
}

/* Calls `check` for each chip but e-paper, which starts from a reset every time. */
static void each_chip(const char *options, void (*check)(struct rig *rig))
{
	for (const struct chip *const *chip = chips; *chip; chip++) {
		struct frame frame;
		struct rig rig;

		if ((*chip)->epaper)
			continue;
		rig_open(&rig, 0, "chip=%s %s", (*chip)->name, options);
		rig_draw_random(&rig, &frame);
		rig_reopen(&rig);
		check(&rig);
		frame.format = &panel_get_shape(rig.panel)->layout.format;
		if (rig_reading(&rig, "lit") != 1)
			fail_msg("%s: dark", rig.about);
		assert_shows(&rig, &frame);
		frame_free(&frame);
		rig_close(&rig);
	}
}

static void resend_to_a_running_chip(struct rig *rig)
{
	double resets = rig_reading(rig, "resets");

	panel_resend(rig->panel);
	power(rig, POWER_ON);
	require(rig_reading(rig, "resets") == resets);
}

static void resend_after_a_power_cut(struct rig *rig)
{
	rig_control(rig, "power-cycle=on");
	panel_resend(rig->panel);
	power(rig, POWER_ON);
}

static void resend_waits_for_the_wake(struct rig *rig)
{
	rig_control(rig, "power-cycle=on");
	panel_resend(rig->panel);
	power(rig, POWER_SLEEP);
	rig_reopen(rig);
	power(rig, POWER_ON);
}

static void test_resend_needs_no_reset(void **state UNUSED)
{
	each_chip("", resend_to_a_running_chip);
}

static void test_resend_lights_a_chip_that_was_off(void **state UNUSED)
{
	each_chip("", resend_after_a_power_cut);
	each_chip("supply=GPIO5", resend_after_a_power_cut);
	each_chip("", resend_waits_for_the_wake);
}

/* With no room for a byte, every write fails as it does in a full folder. */
static void test_a_full_folder_does_not_keep_a_panel_lit(void **state UNUSED)
{
	for (unsigned flags = 0; flags <= PANEL_SAVE_OPTIONAL; flags += PANEL_SAVE_OPTIONAL) {
		struct rlimit usual;
		struct rig rig;
		int off, saved;

		rig_open(&rig, flags, "chip=st75161");
		power(&rig, POWER_ON);
		assert_ok(panel_save(rig.panel, &test_error));
		signal(SIGXFSZ, SIG_IGN);
		getrlimit(RLIMIT_FSIZE, &usual);
		setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 0, usual.rlim_max });
		off = panel_set_power(rig.panel, POWER_OFF, &test_error);
		saved = panel_save(rig.panel, &test_error);
		setrlimit(RLIMIT_FSIZE, &usual);
		assert_int_equal(off, 0);
		assert_int_equal(saved, flags ? 1 : -1);
		assert_contains(test_error.text, "cannot write");
		require(rig_reading(&rig, "lit") == 0);
		rig_close(&rig);
	}
}

static void test_no_folder_is_needed_where_saving_is_optional(void **state UNUSED)
{
	struct rig rig;

	rig_open(&rig, PANEL_SAVE_OPTIONAL, "chip=st75161 state-dir=%s/state",
		 scratch_file("file", "", 0));
	power(&rig, POWER_OFF);
	assert_int_equal(panel_save(rig.panel, &test_error), 1);
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_resend_needs_no_reset),
		cmocka_unit_test(test_resend_lights_a_chip_that_was_off),
		cmocka_unit_test(test_a_full_folder_does_not_keep_a_panel_lit),
		cmocka_unit_test(test_no_folder_is_needed_where_saving_is_optional),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
