// SPDX-License-Identifier: MIT
/* Pictures reach the models, over every bus, through faults, and from one command to the next. */
#include "rig.h"

#include <errno.h>

/* How hosts differ, for each bus. */
static const char *const hosts[BUS_KIND_COUNT][4] = {
	[BUS_SPI4] = { "", "sim=bufsiz=300", "select=byte", "select=hold reset=none" },
	[BUS_SPI3] = { "", "sim=spi-9bit=on", "sim=bufsiz=128", "sim=spi-9bit=on max-transfer=17" },
	[BUS_SPI] = { "", "sim=bufsiz=128", "readback=none", "reset=none" },
	[BUS_I2C] = { "", "sim=i2c-max=32", "sim=i2c-max=61 address=0x3d", "sim=i2c-max=2" },
	[BUS_8080] = { "", "rd=none" },
	[BUS_6800] = { "", "wr=none" },
	[BUS_SPI16] = { "", "sim=bufsiz=300", "reset=none" },
};

static void each_chip_and_bus(void (*test)(const struct chip *chip, enum bus_kind kind))
{
	for (const struct chip *const *chip = chips; *chip; chip++)
		for (int kind = 0; kind < BUS_KIND_COUNT; kind++)
			if ((*chip)->buses[kind].max_hz)
				test(*chip, kind);
}

static void open_on_bus(struct rig *rig, const struct chip *chip, enum bus_kind kind,
			const char *more)
{
	rig_open(rig, 0, "chip=%s bus=%s %s %s", chip->name, bus_kind_names[kind],
		 rig_small_glass(chip), more);
}

static void draw_twice(struct rig *rig)
{
	struct frame frame;
	double resets;

	rig_draw_random(rig, &frame);
	assert_shows(rig, &frame);
	frame_free(&frame);
	resets = rig_reading(rig, "resets");
	rig_reopen(rig);
	rig_draw_random(rig, &frame);
	assert_shows(rig, &frame);
	frame_free(&frame);
	require(rig_reading(rig, "resets") == resets || rig->config.panel.chip->epaper);
	rig_close(rig);
}

static void draw_in_every_mode(const struct chip *chip, enum bus_kind kind)
{
	const struct field *modes = chip_field(chip, 0);
	int host_count = rig_rounds(chip, ARRAY_SIZE(hosts[0]) * 5);
	struct rig rig;
	char more[128];

	for (int mode = 0; mode <= modes->max; mode++) {
		if (kind == BUS_SPI16 && strcmp(modes->choices[mode], "rgb666") == 0)
			continue;
		/* With fewer rounds, the last host is kept: it is the one with no reset line. */
		for (int host = ARRAY_SIZE(hosts[0]), done = 0; host-- && done < host_count;) {
			if (!hosts[kind][host])
				continue;
			/* The ST75161 has no reset but its pin, and e-paper needs one to wake. */
			if (strstr(hosts[kind][host], "reset=none") &&
			    (chip->epaper || strcmp(chip->name, "st75161") == 0))
				continue;
			snprintf(more, sizeof(more), "mode=%s speed=%u %s", modes->choices[mode],
				 chip->buses[kind].max_hz, hosts[kind][host]);
			open_on_bus(&rig, chip, kind, more);
			draw_twice(&rig);
			done++;
		}
	}
}

static void a_random_picture_arrives_and_the_next_causes_no_reset(void **state UNUSED)
{
	each_chip_and_bus(draw_in_every_mode);
}

static void cascades_show_one_picture(void **state UNUSED)
{
	static const char *const cascades[] = {
		"chip=stv8105 cascade=2",
		"chip=stv8105 size=512x144",
		"chip=stv8105 cascade=2x2 mode=mono bus=8080",
		"chip=stled524 cascade=2",
		"chip=stled524 size=192x5",
		"chip=stled524 cascade=3 set=sync-level=low",
	};
	struct rig rig;

	for (size_t i = 0; i < ARRAY_SIZE(cascades); i++) {
		rig_open(&rig, 0, "%s", cascades[i]);
		require(rig.config.panel.wiring.units > 1);
		draw_twice(&rig);
	}
}

static void a_full_frame_costs_at_most_2_percent_over_its_ram(void **state UNUSED)
{
	static const struct {
		const char *options;
		unsigned ram, row_addressing;
	} cases[] = {
		{ "chip=stv8105", 9216, 72 * 4 },
		{ "chip=stv8105 mode=mono", 2304, 72 * 4 },
		{ "chip=ste2007", 864 },
		{ "chip=oled128", 32768 },
		{ "chip=st7789 size=135x240 offset=52,40 sim=glass=135x240+52+40", 64800 },
		{ "chip=ili9488", 460800 },
		{ "chip=st75161", 6400 },
		{ "chip=st75161 mode=mono", 3200 },
	};
	struct frame frame;
	struct rig rig;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_open(&rig, 0, "%s", cases[i].options);
		assert_ok(panel_apply(rig.panel, &test_error));
		rig_reopen(&rig);
		rig_draw_random(&rig, &frame);
		assert_in_range(panel_stats(rig.panel).bytes - cases[i].row_addressing,
				cases[i].ram, cases[i].ram * 102 / 100);
		frame_free(&frame);
		rig_close(&rig);
	}
}

static void scribble(struct frame *frame, struct rect glass)
{
	for (unsigned blots = 1 + random_below(6); blots; blots--) {
		int left = glass.x + random_below(glass.width),
		    top = glass.y + random_below(glass.height);
		int right = left + random_below(20), bottom = top + random_below(20);

		for (int y = top; y <= bottom && y < frame->height; y++)
			for (int x = left; x <= right && x < frame->width; x++)
				frame_put(frame, x, y, random_below(frame->format->levels));
	}
}

static void draw_through_faults(const struct chip *chip, enum bus_kind kind)
{
	struct frame frame;
	struct rig rig;

	open_on_bus(&rig, chip, kind, "");
	rig_draw_random(&rig, &frame);
	for (int round = 0; round < rig_rounds(chip, 60); round++) {
		scribble(&frame, panel_get_shape(rig.panel)->viewport.glass);
		rig_control(&rig, "fail-after=%u", random_below(round % 2 ? 4 : 30));
		rig_control(&rig, "fail-count=%u", 1 + random_below(3));
		assert_ok(panel_draw(rig.panel, &frame, DRAW_CHANGES, &test_error));
		assert_shows(&rig, &frame);
	}
	frame_free(&frame);
	rig_close(&rig);
}

static void changes_arrive_through_failed_transfers(void **state UNUSED)
{
	each_chip_and_bus(draw_through_faults);
}

static void start_through_faults(const struct chip *chip, enum bus_kind kind)
{
	struct frame frame;
	struct rig rig;

	for (int after = 0; after < 60; after += 60 / rig_rounds(chip, 60) + after / 8) {
		rig_open(&rig, 0, "chip=%s bus=%s sim=fail-after=%d %s", chip->name,
			 bus_kind_names[kind], after, rig_small_glass(chip));
		rig_draw_random(&rig, &frame);
		assert_shows(&rig, &frame);
		frame_free(&frame);
		rig_close(&rig);
	}
}

static void initialisation_survives_a_failed_transfer(void **state UNUSED)
{
	each_chip_and_bus(start_through_faults);
}

static void give_up_and_recover(const struct chip *chip, enum bus_kind kind)
{
	struct frame frame;
	struct rig rig;

	open_on_bus(&rig, chip, kind, "");
	rig_draw_random(&rig, &frame);
	rig_control(&rig, "fail-after=0");
	rig_control(&rig, "fail-count=1000");
	frame_put(&frame, 0, 0, !frame_get(&frame, 0, 0));
	require(panel_draw(rig.panel, &frame, DRAW_ALL, &test_error) < 0 &&
		test_error.kind == ERROR_DEVICE);
	frame_free(&frame);
	rig_reopen(&rig);
	assert_ok(panel_copy_picture(rig.panel, &frame, &test_error));
	assert_ok(panel_draw(rig.panel, &frame, DRAW_CHANGES, &test_error));
	assert_shows(&rig, &frame);
	frame_free(&frame);
	rig_close(&rig);
}

static void retries_are_bounded_and_the_next_command_repairs(void **state UNUSED)
{
	each_chip_and_bus(give_up_and_recover);
}

static void cycle_power(const struct chip *chip, enum bus_kind kind)
{
	static const char *const wirings[] = { "supply=A backlight=B", "backlight=B" };
	struct frame frame;
	struct rig rig;

	for (size_t i = 0; i < (size_t)rig_rounds(chip, ARRAY_SIZE(wirings)) && !chip->epaper;
	     i++) {
		for (enum power power = POWER_SLEEP; power <= POWER_OFF; power++) {
			double resets;

			open_on_bus(&rig, chip, kind, wirings[i]);
			rig_draw_random(&rig, &frame);
			resets = rig_reading(&rig, "resets");
			assert_ok(panel_set_power(rig.panel, power, &test_error));
			require(rig_reading(&rig, "lit") == 0 &&
				rig_reading(&rig, "backlight") == 0);
			require(rig_reading(&rig, "supply") == (power == POWER_SLEEP || i == 1));
			rig_reopen(&rig);
			frame.format = &panel_get_shape(rig.panel)->layout.format;
			assert_ok(panel_set_power(rig.panel, POWER_ON, &test_error));
			assert_shows(&rig, &frame);
			require(rig_reading(&rig, "backlight") == 1);
			require((rig_reading(&rig, "resets") == resets) ==
				(power == POWER_SLEEP || chip->lacks_reset));
			frame_free(&frame);
			rig_close(&rig);
		}
	}
}

static void power_on_brings_the_picture_back(void **state UNUSED)
{
	each_chip_and_bus(cycle_power);
}

static void read_back(const struct chip *chip, enum bus_kind kind)
{
	bool has_ram = chip->read_ram && (kind == BUS_SPI || !bus_is_spi(kind));
	struct register_dump dump;
	struct frame frame, ram;
	struct rig rig;

	for (size_t host = 0; chip->read && host < 2; host++) {
		rig_open(&rig, 0, "chip=%s bus=%s %s %s", chip->name, bus_kind_names[kind],
			 chip->spi_reads ? "readback=miso" : "",
			 bus_is_parallel(kind) ? "" : hosts[kind][host]);
		rig_draw_random(&rig, &frame);
		assert_ok(panel_probe(rig.panel, &test_error));
		assert_ok(panel_dump(rig.panel, 0, true, &dump, &test_error));
		assert_int_equal(dump.expected.mask, 0);
		assert_ok(frame_alloc(&ram, frame.format, frame.width, frame.height, &test_error));
		assert_int_equal(panel_read_ram(rig.panel, &ram, &test_error), has_ram ? 0 : -1);
		require(has_ram == (memcmp(ram.data, frame.data, frame_size(&frame)) == 0));
		frame_free(&ram);
		frame_free(&frame);
		rig_control(&rig, "absent=on");
		assert_int_equal(panel_probe(rig.panel, &test_error),
				 panel_can_read(&rig.config.panel) ? -1 : 0);
		rig_close(&rig);
	}
}

static void what_can_be_read_is_what_was_written(void **state UNUSED)
{
	each_chip_and_bus(read_back);
}

static void a_new_mode_needs_no_reset(void **state UNUSED)
{
	for (const struct chip *const *chip = chips; *chip; chip++) {
		struct frame frame;
		struct rig rig;
		char mode[64];
		double resets;

		rig_open(&rig, 0, "chip=%s %s", (*chip)->name, rig_small_glass(*chip));
		assert_ok(panel_apply(rig.panel, &test_error));
		resets = rig_reading(&rig, "resets");
		for (int round = 0; round < rig_rounds(*chip, 20); round++) {
			snprintf(mode, sizeof(mode), "mode=%s",
				 chip_field(*chip, 0)
					 ->choices[random_below(chip_field(*chip, 0)->max + 1)]);
			rig_set(&rig, mode);
			rig_reopen(&rig);
			rig_draw_random(&rig, &frame);
			assert_shows(&rig, &frame);
			frame_free(&frame);
		}
		require(rig_reading(&rig, "resets") == resets || (*chip)->epaper);
		rig_close(&rig);
	}
}

static void stv8105_pages_are_drawn_unseen_and_flipped(void **state UNUSED)
{
	struct frame pages[4], next;
	struct rig rig;
	char text[32];
	uint64_t bytes;

	rig_open(&rig, 0, "chip=stv8105 mode=mono");
	for (int page = 0; page < 4; page++) {
		snprintf(text, sizeof(text), "draw-page=%d", page + 1);
		rig_set(&rig, text);
		rig_draw_random(&rig, &pages[page]);
		assert_shows(&rig, &pages[0]);
	}
	for (int page = 3; page >= 0; page--) {
		bytes = panel_stats(rig.panel).bytes;
		snprintf(text, sizeof(text), "page=%d", page + 1);
		rig_set(&rig, text);
		assert_shows(&rig, &pages[page]);
		assert_int_equal(panel_stats(rig.panel).bytes - bytes, 2);
	}
	rig_set(&rig, "page=flip draw-page=shown");
	rig_draw_random(&rig, &next);
	assert_shows(&rig, &next);
	rig_set(&rig, "page=1");
	assert_shows(&rig, &pages[0]);
	frame_free(&next);
	for (int page = 0; page < 4; page++)
		frame_free(&pages[page]);
	rig_close(&rig);
}

static void new_glass_is_written_though_the_picture_is_the_same(void **state UNUSED)
{
	struct frame frame;
	struct rig rig;

	rig_open(&rig, 0, "chip=st7735 size=20x20 sim=glass=20x20");
	rig_draw_random(&rig, &frame);
	rig.config.panel.viewport.glass.height = 30;
	rig_reopen(&rig);
	frame.format = &panel_get_shape(rig.panel)->layout.format;
	assert_ok(panel_draw(rig.panel, &frame, DRAW_CHANGES, &test_error));
	rig_control(&rig, "glass=20x30");
	assert_shows(&rig, &frame);
	frame_free(&frame);
	rig_close(&rig);
}

static void a_second_writer_is_told_who_has_the_panel(void **state UNUSED)
{
	struct rig rig;

	rig_open(&rig, 0, "chip=ste2007 wait=0");
	assert_null(panel_open(&rig.config.panel, &rig.backend.connector, 0, &test_error));
	assert_int_equal(test_error.kind, ERROR_BUSY);
	assert_contains(test_error.text, program_invocation_short_name);
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_random_picture_arrives_and_the_next_causes_no_reset),
		cmocka_unit_test(cascades_show_one_picture),
		cmocka_unit_test(a_full_frame_costs_at_most_2_percent_over_its_ram),
		cmocka_unit_test(changes_arrive_through_failed_transfers),
		cmocka_unit_test(initialisation_survives_a_failed_transfer),
		cmocka_unit_test(retries_are_bounded_and_the_next_command_repairs),
		cmocka_unit_test(power_on_brings_the_picture_back),
		cmocka_unit_test(what_can_be_read_is_what_was_written),
		cmocka_unit_test(a_new_mode_needs_no_reset),
		cmocka_unit_test(stv8105_pages_are_drawn_unseen_and_flipped),
		cmocka_unit_test(new_glass_is_written_though_the_picture_is_the_same),
		cmocka_unit_test(a_second_writer_is_told_who_has_the_panel),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
