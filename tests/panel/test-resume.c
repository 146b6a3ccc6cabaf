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

static void resend_needs_no_reset(void **state UNUSED)
{
	each_chip("", resend_to_a_running_chip);
}

static void resend_lights_a_chip_that_was_off(void **state UNUSED)
{
	each_chip("", resend_after_a_power_cut);
	each_chip("supply=GPIO5", resend_after_a_power_cut);
	each_chip("", resend_waits_for_the_wake);
}

static void a_backlight_that_is_added_lights_an_equal_picture(void **state UNUSED)
{
	struct frame frame;
	struct rig rig;

	rig_open(&rig, 0, "chip=st7735 size=8x8 sim=glass=8x8");
	rig_draw_random(&rig, &frame);
	rig.config.panel.lines |= BIT(LINE_BACKLIGHT);
	rig.config.panel.wiring.lines[LINE_BACKLIGHT] = (struct line_spec){ "GPIO18" };
	rig_reopen(&rig);
	assert_ok(panel_draw(rig.panel, &frame, DRAW_CHANGES, &test_error));
	require(rig_reading(&rig, "backlight") == 1 && rig_reading(&rig, "resets") == 1);
	frame_free(&frame);
	rig_close(&rig);
}

static void the_backlight_returns_after_a_failed_sleep(void **state UNUSED)
{
	struct rig rig;

	rig_open(&rig, 0, "chip=st7735 size=8x8 sim=glass=8x8 backlight=GPIO18");
	power(&rig, POWER_ON);
	rig_control(&rig, "fail-count=1000");
	require(panel_set_power(rig.panel, POWER_SLEEP, &test_error) < 0);
	require(rig_reading(&rig, "backlight") == 0);
	rig_control(&rig, "fail-count=0");
	power(&rig, POWER_ON);
	require(rig_reading(&rig, "backlight") == 1);
	rig_close(&rig);
}

/* The SSD1306's 81h waits for the contrast. */
static void send_half_a_command(struct bus *bus, void *context UNUSED)
{
	bus_cmd(bus, BYTES(0x81));
}

static void pulse_reset(struct bus *bus, void *context UNUSED)
{
	bus_line(bus, LINE_RESET, 0);
	bus_delay(bus, 1000);
	bus_line(bus, LINE_RESET, 1);
}

static void a_holder_repairs_what_raw_traffic_leaves(void **state UNUSED)
{
	static const struct {
		const char *options;
		void (*send)(struct bus *bus, void *context);
	} cases[] = {
		{ "chip=ssd1306", send_half_a_command },
		{ "chip=st7735 size=8x8 sim=glass=8x8", pulse_reset },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct frame frame;
		struct rig rig;

		rig_open(&rig, 0, "%s", cases[i].options);
		assert_ok(panel_bypass(rig.panel, cases[i].send, NULL, &test_error));
		rig_draw_random(&rig, &frame);
		assert_shows(&rig, &frame);
		frame_free(&frame);
		rig_close(&rig);
	}
}

/* With no room for a byte, every write fails as it does in a full folder. */
static void a_full_folder_does_not_keep_a_panel_lit(void **state UNUSED)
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

static void no_folder_is_needed_where_saving_is_optional(void **state UNUSED)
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
		cmocka_unit_test(resend_needs_no_reset),
		cmocka_unit_test(resend_lights_a_chip_that_was_off),
		cmocka_unit_test(a_backlight_that_is_added_lights_an_equal_picture),
		cmocka_unit_test(the_backlight_returns_after_a_failed_sleep),
		cmocka_unit_test(a_holder_repairs_what_raw_traffic_leaves),
		cmocka_unit_test(a_full_folder_does_not_keep_a_panel_lit),
		cmocka_unit_test(no_folder_is_needed_where_saving_is_optional),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
