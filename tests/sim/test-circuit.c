// SPDX-License-Identifier: MIT
/* The simulator as a whole: saved state, fork(), cascades and controls. */
#include "rig.h"

#include <sys/wait.h>
#include <unistd.h>

#define VIEW_MAX_BYTES (160 * 161 * 3)

/* Each chip, lit with something on it and a command or a movement under way. */
static const struct scene {
	const char *chip;
	enum bus_kind bus;
	const char *before, *after;
} scenes[] = {
	{ "stv8105", BUS_SPI4, "cmd 15 53; data 1f*9216; cmd 01 90 15 01 14 03 10 01", "data 77" },
	{ "ste2007", BUS_SPI3, "cmd a4 2f; data 1f*900; cmd af 43 a7", "data 77" },
	{ "oled128", BUS_SPI4,
	  "cmd 14; data 00; cmd 40; data 30; cmd 08; data 1f*32768; cmd 02; data 01;"
	  "cmd c3; data 02; cmd c4; data 01; cmd cd; data 01; delay 7000; cmd 08; data 01 02 83",
	  "data 77; delay 7000" },
	{ "stled524", BUS_SPI,
	  "frame 02 00 45*240; frame 04 00 e8*240; frame 00 00 01 01; frame 00 20 0c;"
	  "frame 00 01 02; delay 100000",
	  "delay 100000" },
	{ "st75161", BUS_I2C,
	  "cmd 94 81; data 36 04; cmd 20; data 0b; cmd ca; data 00 7f 00; cmd f0; data 11;"
	  "cmd 15; data 00 9f; cmd 75; data 00 27; cmd 5c; data 1b*6400; cmd af ab; data 05;"
	  "cmd 5c; data 00*170",
	  "data 77" },
};

static const char *state_path(void)
{
	return scratch_path("state");
}

static void reopen(const char *chip, enum bus_kind bus)
{
	rig_open_config((struct sim_config){ chip, bus, READBACK_MISO, .path = state_path() });
}

static void open_new(const char *chip, enum bus_kind bus)
{
	unlink(state_path());
	reopen(chip, bus);
}

static void save_and_reopen(const char *chip, enum bus_kind bus)
{
	assert_ok(sim_save(sim, &test_error));
	reopen(chip, bus);
}

static size_t copy_view(uint8_t *rgb)
{
	struct sim_view view = look();
	size_t size = (size_t)view.width * view.height * 3;

	memcpy(rgb, view.rgb, size);
	return size;
}

static void new_process_changes_nothing(void **state UNUSED)
{
	static uint8_t wanted[VIEW_MAX_BYTES];

	for (const struct scene *scene = scenes; scene < scenes + ARRAY_SIZE(scenes); scene++) {
		size_t size;

		open_new(scene->chip, scene->bus);
		play("%s; %s", scene->before, scene->after);
		size = copy_view(wanted);
		require(dots_set());
		open_new(scene->chip, scene->bus);
		play("%s", scene->before);
		save_and_reopen(scene->chip, scene->bus);
		play("%s", scene->after);
		assert_memory_equal(look().rgb, wanted, size);
		assert_near(reading("resets"), 0);
		assert_clean();
	}
}

static void half_a_command_outlives_its_process(void **state UNUSED)
{
	open_new("ste2007", BUS_SPI4);
	assert_ok(send_spi(0, "e1", SELECT_MESSAGE));
	save_and_reopen("ste2007", BUS_SPI4);
	assert_ok(send_spi(0, "02", SELECT_MESSAGE));
	assert_near(reading("vlcd"), 8.2);
}

static void unusable_files_give_new_chips(void **state UNUSED)
{
	open_new("stv8105", BUS_SPI4);
	play("cmd f2");
	save_and_reopen("ste2007", BUS_SPI4);
	assert_near(reading("resets"), 0);
	reopen("stv8105", BUS_SPI4);
	assert_near(reading("resets"), 1);
	assert_ok(truncate(state_path(), 500));
	reopen("stv8105", BUS_SPI4);
	assert_near(reading("resets"), 0);
}

/* The names that every later release must go on reading, or rehearsed fuses would be lost. */
static void fields_are_found_by_name(void **state UNUSED)
{
	struct record record = { 0 };

	record_put(&record, "0.model.unknown", "?", 1);
	record_put(&record, "0.model.sealed", "\x01", 1);
	record_put(&record, "0.model.fuses", "\x46\x21", 2);
	record_put(&record, "chip", "stv8105", 7);
	assert_ok(record_save(&record, state_path(), &test_error));
	record_free(&record);
	reopen("stv8105", BUS_SPI4);
	assert_near(reading("sealed"), 1);
	assert_near(reading("otp-brightness-b"), 33);
}

static void supply_left_off_comes_on_with_noise(void **state UNUSED)
{
	open_new("ste2007", BUS_SPI4);
	play("data 00*864; line reset 0; line supply 0");
	save_and_reopen("ste2007", BUS_SPI4);
	assert_near(reading("supply"), 1);
	play("cmd a4 2f af");
	assert_only_rule("note: not written since power-up");
	assert_in_range(dots_set(), 96 * 68 * 4 / 10, 96 * 68 * 6 / 10);
}

static void vpp_edges_are_saved_at_once(void **state UNUSED)
{
	open_new("stv8105", BUS_SPI4);
	play("cmd f3 00");
	set_line(LINE_VPP, true);
	reopen("stv8105", BUS_SPI4);
	assert_only_rule("the programming supply was left on");
	assert_near(reading("vpp"), 0);
}

static void child_shares_the_chips(void **state UNUSED)
{
	int status;
	pid_t child;

	open_new("stv8105", BUS_SPI4);
	play("cmd 01 46 f3 00");
	set_line(LINE_VPP, true);
	play("cmd f5 01");
	child = fork();
	if (child == 0) {
		wire->ops->delay_us(wire, 50000);
		_exit(wire->ops->set_line(wire, LINE_VPP, false, &test_error) < 0);
	}
	assert_int_equal(waitpid(child, &status, 0), child);
	assert_int_equal(status, 0);
	assert_near(reading("vpp"), 0);
	reopen("stv8105", BUS_SPI4);
	assert_near(reading("otp-brightness-a"), 70);
	assert_clean();
}

static void real_time_passes_between_processes(void **state UNUSED)
{
	struct sim_config config = { "ste2007", BUS_SPI4, .path = state_path(), .real_time = true };

	open_new("ste2007", BUS_SPI4);
	assert_ok(sim_save(sim, &test_error));
	clock_sleep_us(2000);
	reopen("ste2007", BUS_SPI4);
	assert_int_equal(wire->ops->now_us(wire), 0);
	rig_open_config(config);
	require(wire->ops->now_us(wire) >= 2000);
}

static void cascade_is_one_picture(void **state UNUSED)
{
	rig_open_config((struct sim_config){ "stv8105", BUS_SPI4, .columns = 2, .rows = 2 });
	for (unsigned unit = 0; unit < 4; unit++) {
		play("unit %u; cmd 15 53; data 00*9216; cmd 01 a0 15 01 14 00 10 01", unit);
		set_line(LINE_DC, true);
		assert_ok(send_spi(unit, (char[]){ '0', '1' + unit, '\0' }, SELECT_HOLD));
	}
	assert_int_equal(look().width, 512);
	assert_int_equal(look().height, 144);
	for (int unit = 0; unit < 4; unit++)
		assert_int_equal(code_at(unit % 2 * 256, unit / 2 * 72), unit + 1);
	assert_int_equal(dots_set(), 4);
	assert_contains(said, "unit 3: 10 01        DCTRL: display on");
	set_line(LINE_RESET, false);
	assert_int_equal(dots_set(), 0);
}

static void faults_persist_and_the_boards_do_not(void **state UNUSED)
{
	uint8_t status;

	open_new("stled524", BUS_SPI);
	control("fault=thermal");
	control("fail-after=0");
	control("absent=on");
	save_and_reopen("stled524", BUS_SPI);
	read_spi(0, "01 42", &status, 1);
	assert_int_equal(status, 0x22);
}

static void noise_is_seeded(void **state UNUSED)
{
	static uint8_t clean[VIEW_MAX_BYTES], noisy[VIEW_MAX_BYTES];

	for (const struct scene *scene = scenes; scene < scenes + ARRAY_SIZE(scenes); scene++) {
		size_t size;

		open_new(scene->chip, scene->bus);
		play("%s", scene->before);
		size = copy_view(clean);
		control("noise=7");
		copy_view(noisy);
		assert_memory_not_equal(noisy, clean, size);
		open_new(scene->chip, scene->bus);
		play("%s", scene->before);
		control("noise=7");
		assert_memory_equal(look().rgb, noisy, size);
		assert_clean();
	}
}

static void rules_are_counted_and_kept_once(void **state UNUSED)
{
	rig_open("ste2007", BUS_SPI4);
	play("cmd aa aa");
	assert_int_equal(sim_rules_broken(sim), 2);
	assert_null(sim_rule(sim, 1));
	play("cmd a8 ab fa fb fc fd fe ff e0 e4");
	assert_int_equal(sim_rules_broken(sim), 12);
	assert_contains(sim_rule(sim, 1), "A8h");
	assert_null(sim_rule(sim, 11));
}

static void note_rule(void *context, enum sim_severity severity UNUSED, const char *text)
{
	text_append(context, 1024, "rule: %s\n", text);
}

static void rule_follows_its_command(void **state UNUSED)
{
	rig_open_config((struct sim_config){ "stv8105", .on_finding = note_rule, .context = said });
	play("data 00; cmd 1c 81 12 48 16");
	assert_string_equal(said, "data         1 byte to RAM\n"
				  "1C 81        OELPERIOD: VCOL, 2 clocks, in period 2\n"
				  "12 48        DOTMTRXSCAN: lines 73\n"
				  "rule: STV8105 13.2: DOTMTRXSCAN: lines 48h is out of range\n"
				  "16           DIMMERCTRL: cut short, so it does nothing\n");
}

static void bad_requests_name_the_choices(void **state UNUSED)
{
	static const struct {
		struct sim_config config;
		const char *part;
	} configs[] = {
		{ { "hd44780" }, "no model of the chip 'hd44780'" },
		{ { "stv8105", BUS_I2C }, "has no i2c bus" },
		{ { "stv8105", .columns = 3, .rows = 3 }, "at most 8" },
	};
	static const char *const controls[][2] = {
		{ "speed=1", "bufsiz, spi-9bit" },   { "absent", "absent=VALUE" },
		{ "absent=maybe", "on, off" },	     { "bufsiz=1", "from 128" },
		{ "fault=fire", "none, thermal" },   { "fault=thermal", "detects no faults" },
		{ "two-color=on", "no such strap" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(configs); i++)
		assert_fails(sim_open(&configs[i].config, &test_error) ? 0 : -1, ERROR_INPUT,
			     configs[i].part);
	rig_open("ste2007", BUS_SPI4);
	for (size_t i = 0; i < ARRAY_SIZE(controls); i++)
		assert_fails(sim_control(sim, controls[i][0], &test_error), ERROR_INPUT,
			     controls[i][1]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(new_process_changes_nothing),
		cmocka_unit_test(half_a_command_outlives_its_process),
		cmocka_unit_test(unusable_files_give_new_chips),
		cmocka_unit_test(fields_are_found_by_name),
		cmocka_unit_test(supply_left_off_comes_on_with_noise),
		cmocka_unit_test(vpp_edges_are_saved_at_once),
		cmocka_unit_test(child_shares_the_chips),
		cmocka_unit_test(real_time_passes_between_processes),
		cmocka_unit_test(cascade_is_one_picture),
		cmocka_unit_test(faults_persist_and_the_boards_do_not),
		cmocka_unit_test(noise_is_seeded),
		cmocka_unit_test(rules_are_counted_and_kept_once),
		cmocka_unit_test(rule_follows_its_command),
		cmocka_unit_test(bad_requests_name_the_choices),
	};

	return cmocka_run_group_tests(tests, NULL, rig_close);
}
