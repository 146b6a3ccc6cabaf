// SPDX-License-Identifier: MIT
/* Scrolls, checked a step at a time against what the models show. */
#include "rig.h"

#define TICK_US 1000

struct trial {
	struct rig rig;
	struct scroll_options options;
	int marquee; /* how much longer than the area its strip is; 0 scrolls the screen */
	struct frame first, strip, expected;
	struct rect area;
	uint64_t bytes;	     /* that the steps took */
	uint64_t longest_us; /* that a picture stayed up */
};

static struct sim *clocked;

static uint64_t sim_clock_us(void)
{
	return sim_wire(clocked)->ops->now_us(sim_wire(clocked));
}

static int present(void *panel, const struct frame *canvas, const struct pan *pan, enum draw draw,
		   struct error *err)
{
	return panel_present(panel, canvas, pan, draw, err);
}

/* Worked out backwards: which dot of the first picture, or of the strip, has travelled here. */
static void expect(struct trial *trial, long steps)
{
	const struct viewport *viewport = &panel_get_shape(trial->rig.panel)->viewport;
	static const int moves[DIRECTION_COUNT][2] = { { -1, 0 }, { 1, 0 }, { 0, -1 }, { 0, 1 } };
	const int *move = moves[trial->options.direction];
	struct rect area = trial->area;
	int size[2] = { area.width + (move[0] ? trial->marquee : 0),
			area.height + (move[1] ? trial->marquee : 0) };
	long lap = size[move[1] != 0] + trial->options.gap;

	for (int y = 0; y < area.height; y++) {
		for (int x = 0; x < area.width; x++) {
			int from[2] = { x, y }, to_x = area.x + x, to_y = area.y + y,
			    axis = move[1] != 0;
			unsigned code = 0;

			if (trial->options.locked_columns[to_x] || trial->options.locked_rows[to_y])
				continue;
			from[axis] = (int)(((from[axis] - move[axis] * steps) % lap + lap) % lap);
			if (from[axis] < size[axis] && trial->marquee) {
				code = frame_get(&trial->strip, from[0], from[1]);
			} else if (from[axis] < size[axis]) {
				from[0] += area.x;
				from[1] += area.y;
				viewport_map(viewport, &from[0], &from[1]);
				code = frame_get(&trial->first, from[0], from[1]);
			}
			viewport_map(viewport, &to_x, &to_y);
			frame_put(&trial->expected, to_x, to_y, code);
		}
	}
}

static struct scroll *begin(struct trial *trial)
{
	bool across = trial->options.direction <= DIRECTION_RIGHT;
	struct scroll *scroll;

	clocked = trial->rig.sim;
	rig_draw_random(&trial->rig, &trial->first);
	assert_ok(panel_copy_picture(trial->rig.panel, &trial->expected, &test_error));
	assert_ok(scroll_area(panel_get_shape(trial->rig.panel), &trial->options, &trial->area,
			      &test_error));
	assert_ok(frame_alloc(&trial->strip, trial->first.format,
			      trial->area.width + (across ? trial->marquee : 0),
			      trial->area.height + (across ? 0 : trial->marquee), &test_error));
	for (int y = 0; y < trial->strip.height; y++)
		for (int x = 0; x < trial->strip.width; x++)
			frame_put(&trial->strip, x, y, random_below(trial->strip.format->levels));
	scroll = scroll_begin(trial->rig.panel, &trial->options,
			      trial->marquee ? &trial->strip : NULL,
			      &(struct scroll_host){ sim_clock_us, present, trial->rig.panel,
						     panel_picture(trial->rig.panel) },
			      &test_error);
	assert_made(scroll);
	text_append(trial->rig.about, sizeof(trial->rig.about), ", %s by %s, marquee %d",
		    direction_names[trial->options.direction], scroll_method(scroll),
		    trial->marquee);
	return scroll;
}

static void end(struct trial *trial)
{
	frame_free(&trial->first);
	frame_free(&trial->strip);
	frame_free(&trial->expected);
	/* Whatever the scroll has left, the next picture is upright, and stays so. */
	rig_reopen(&trial->rig);
	panel_end_motion(trial->rig.panel);
	rig_draw_random(&trial->rig, &trial->first);
	assert_shows(&trial->rig, &trial->first);
	sim_advance(trial->rig.sim, 1000000);
	assert_shows(&trial->rig, &trial->first);
	frame_free(&trial->first);
	rig_close(&trial->rig);
}

/* Every picture that the model shows must be the last one or the next. */
static void run(struct trial *trial, const char *method)
{
	struct scroll *scroll = begin(trial);
	bool engine = strcmp(scroll_method(scroll), "scroll engine") == 0;
	uint64_t changed_us = sim_clock_us(), due_us;
	long seen = 0;

	if (method)
		assert_string_equal(scroll_method(scroll), method);
	trial->bytes = panel_stats(trial->rig.panel).bytes;
	expect(trial, 0);
	assert_shows(&trial->rig, &trial->expected);
	while ((due_us = scroll_due_us(scroll))) {
		sim_advance(clocked, engine ? TICK_US : due_us - MIN(due_us, sim_clock_us()));
		assert_ok(scroll_advance(scroll, &test_error));
		if (engine && rig_shows(&trial->rig, &trial->expected))
			continue;
		expect(trial, ++seen);
		if (!rig_shows(&trial->rig, &trial->expected))
			fail_msg("%s: wrong at step %ld", trial->rig.about, seen);
		trial->longest_us = MAX(trial->longest_us, sim_clock_us() - changed_us);
		changed_us = sim_clock_us();
	}
	assert_int_equal(seen, trial->options.steps);
	trial->bytes = panel_stats(trial->rig.panel).bytes - trial->bytes;
	assert_ok(scroll_end(scroll, &test_error));
	assert_shows(&trial->rig, &trial->expected);
	end(trial);
}

static void every_chip_scrolls_every_way_under_every_rotation(void **state UNUSED)
{
	for (const struct chip *const *chip = chips; *chip; chip++) {
		/* The later members of a family get a sample of the cases. */
		int step = chip > chips && strcmp(chip[-1]->family, (*chip)->family) == 0 ? 5 : 1;

		for (int i = 0; i < 32 && !(*chip)->epaper; i += step) {
			struct trial trial = { .options = { i % 4, 10,
							    (*chip)->scroll_busy ? 53 : 5 },
					       .marquee = i / 16 * 3 };

			rig_open(&trial.rig, 0, "chip=%s rotate=%d flip=%s %s", (*chip)->name,
				 i / 4 % 4 * 90, i % 3 ? "none" : "x", rig_small_glass(*chip));
			run(&trial, NULL);
		}
	}
}

static void the_start_address_makes_a_step_a_few_bytes(void **state UNUSED)
{
	static const struct {
		const char *panel;
		struct scroll_options options;
		int marquee;
		unsigned bytes; /* at most */
	} cases[] = {
		/* Lines 64 to 67 cost a repaint of 867 bytes, once in 64 steps. */
		{ "chip=ste2007", { DIRECTION_UP, 20, 140 }, 0, 140 + 2 * 867 },
		{ "chip=ste2007", { DIRECTION_DOWN, 20, 140 }, 0, 140 + 3 * 867 },
		{ "chip=ste2007 set=icon-row=on set=icons=5",
		  { DIRECTION_UP, 20, 70 },
		  0,
		  70 + 867 },
		{ "chip=ste2007 set=lines=49", { DIRECTION_UP, 20, 70 }, 0, 70 * 200 + 867 },
		{ "chip=ste2007 rotate=90", { DIRECTION_LEFT, 20, 60 }, 30, 60 * 100 + 867 },
		{ "chip=st75161", { DIRECTION_UP, 20, 165 }, 0, 165 * 2 },
		/* The area is the glass, which reaches past line 255. */
		{ "chip=st7789 size=8x280 offset=0,20 sim=glass=8x280+0+20",
		  { DIRECTION_DOWN, 20, 9 },
		  0,
		  9 * 3 + 7 },
		/* Sideways the ring is the whole RAM: it is written once, and then two lines a
		   step. */
		{ "chip=st7735 size=8x40 rotate=270 sim=glass=8x40",
		  { DIRECTION_LEFT, 20, 170 },
		  9,
		  162 * 16 + 170 * 60 },
		{ "chip=st75161 mode=mono",
		  { DIRECTION_DOWN, 20, 30, .fixed = { 0, 0, 21, 115 } },
		  0,
		  30 * 2 },
		{ "chip=st75161", { DIRECTION_UP, 20, 30, .fixed = { 0, 0, 0, 141 } }, 0, 30 * 2 },
		{ "chip=st75161",
		  { DIRECTION_UP, 20, 30, .fixed = { 0, 0, 139, 0 } },
		  9,
		  30 * 170 },
		{ "chip=oled128", { DIRECTION_LEFT, 20, 130 }, 0, 130 * 2 },
		{ "chip=oled128", { DIRECTION_DOWN, 20, 20, .gap = 4 }, 10, 20 * 267 },
		{ "chip=oled128 size=96x64 offset=16,8", { DIRECTION_RIGHT, 20, 20 }, 0, 20 * 276 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct trial trial = { .options = cases[i].options, .marquee = cases[i].marquee };

		rig_open(&trial.rig, 0, "%s", cases[i].panel);
		run(&trial, "start address");
		assert_in_range(trial.bytes, trial.options.steps, cases[i].bytes);
	}
}

static void the_led_engine_is_fed_without_a_seam(void **state UNUSED)
{
	static const struct {
		const char *panel, *method;
		struct scroll_options options;
		int marquee;
	} cases[] = {
		{ "", "scroll engine", { DIRECTION_LEFT, 21.3, 100 }, 37 },
		{ "", "scroll engine", { DIRECTION_RIGHT, 21.3, 81, .gap = 3 } },
		{ "", "scroll engine", { DIRECTION_UP, 21.3, 21, .gap = 2 } },
		{ "",
		  "scroll engine",
		  { DIRECTION_LEFT, 21.3, 50, .locked_rows[0] = true,
		    .locked_columns = { [2] = true, true } } },
		{ "", "scroll engine", { DIRECTION_LEFT, 21.3, 50, .fixed = { 0, 4, 1, 0 } }, 11 },
		{ "", "scroll engine", { DIRECTION_DOWN, 21.3, 20, .fixed = { 5, 0, 0, 0 } }, 4 },
		{ "cascade=3", "scroll engine", { DIRECTION_LEFT, 21.3, 100 }, 13 },
		{ "cascade=2", "scroll engine", { DIRECTION_UP, 21.3, 14, .gap = 2 } },
		{ "", "redrawing", { DIRECTION_LEFT, 21.3, 30, .locked_columns[2] = true }, 5 },
		{ "", "redrawing", { DIRECTION_UP, 21.3, 9, .fixed = { 0, 0, 1, 0 } } },
		{ "readback=none", "redrawing", { DIRECTION_LEFT, 21.3, 30 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct trial trial = { .options = cases[i].options, .marquee = cases[i].marquee };

		rig_open(&trial.rig, 0, "chip=stled524 %s", cases[i].panel);
		run(&trial, cases[i].method);
		/* A step is 11 frames, 46.9 ms (table 36). The chip's frame is the most that a join
		 * may add. */
		assert_in_range(trial.longest_us, 46000, 46933 + 4267 + 2 * TICK_US);
	}
}

static void a_pause_follows_each_lap(void **state UNUSED)
{
	static const char *const panels[] = { "chip=stled524", "chip=stled524 readback=none" };

	for (size_t i = 0; i < ARRAY_SIZE(panels); i++) {
		struct trial trial = { .options = { DIRECTION_UP, 21.3, 10, .pause_us = 300000 } };

		rig_open(&trial.rig, 0, "%s", panels[i]);
		run(&trial, i ? "redrawing" : "scroll engine");
		assert_in_range(trial.longest_us, 335000, 360000);
	}
}

static void pacing_does_not_drift_even_on_a_slow_bus(void **state UNUSED)
{
	struct trial trial = { .options = { DIRECTION_LEFT, 100, 300 } };
	struct scroll *scroll;
	uint64_t start_us, due_us;

	/* A repaint takes 20 ms here, which is two steps. */
	rig_open(&trial.rig, 0, "chip=ste2007 bus=i2c");
	scroll = begin(&trial);
	start_us = sim_clock_us();
	while ((due_us = scroll_due_us(scroll))) {
		sim_advance(clocked, due_us - MIN(due_us, sim_clock_us()));
		assert_ok(scroll_advance(scroll, &test_error));
	}
	assert_in_range(sim_clock_us() - start_us, 3000000, 3300000);
	expect(&trial, 300);
	assert_shows(&trial.rig, &trial.expected);
	assert_ok(scroll_end(scroll, &test_error));
	end(&trial);
}

static void a_detached_chip_goes_on_by_itself(void **state UNUSED)
{
	for (int i = 0; i < 16; i++) {
		struct trial trial = { .options = { i % 4, 20, SCROLL_ENDLESS, .detach = true } };
		struct scroll *scroll;
		uint64_t step_us;

		rig_open(&trial.rig, 0, "chip=%s rotate=%d", i & 4 ? "oled128" : "stled524",
			 i & 8 ? 90 : 0);
		scroll = begin(&trial);
		step_us = (uint64_t)(1e6 / scroll_rate(scroll));
		assert_int_equal(scroll_due_us(scroll), 0);
		assert_ok(scroll_end(scroll, &test_error));
		sim_advance(clocked, step_us / 2);
		for (int step = 1; step <= 3; step++) {
			sim_advance(clocked, step_us);
			expect(&trial, step);
			assert_shows(&trial.rig, &trial.expected);
		}
		end(&trial);
	}
}

/* The next picture finds the RAM moved, and has to write all of it again. */
static void an_ssd1306_goes_on_by_itself(void **state UNUSED)
{
	static const char *const panels[] = { "chip=ssd1306", "chip=ssd1306 size=128x32",
					      "chip=ssd1315 rotate=180", "chip=ssd1309 bus=i2c" };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(panels); i++) {
		struct trial trial = { .options = { i % 2, 20, SCROLL_ENDLESS, .detach = true } };
		struct scroll *scroll;
		uint64_t step_us;

		rig_open(&trial.rig, 0, "%s", panels[i / 2]);
		scroll = begin(&trial);
		step_us = (uint64_t)(1e6 / scroll_rate(scroll));
		assert_ok(scroll_end(scroll, &test_error));
		sim_advance(clocked, 130 * step_us + step_us / 2);
		expect(&trial, 130);
		assert_shows(&trial.rig, &trial.expected);
		end(&trial);
	}
}

static void a_check_refuses_and_accepts_with_no_traffic(void **state UNUSED)
{
	struct scroll_options options = { DIRECTION_LEFT, 20, SCROLL_ENDLESS, .detach = true };
	struct rig rig;

	rig_open(&rig, 0, "chip=ste2007");
	assert_fails(scroll_check(rig.panel, &options, NULL, &test_error), ERROR_INPUT,
		     "cannot scroll by itself");
	options.detach = false;
	assert_ok(scroll_check(rig.panel, &options, NULL, &test_error));
	assert_int_equal(panel_stats(rig.panel).bytes, 0);
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_chip_scrolls_every_way_under_every_rotation),
		cmocka_unit_test(the_start_address_makes_a_step_a_few_bytes),
		cmocka_unit_test(the_led_engine_is_fed_without_a_seam),
		cmocka_unit_test(a_pause_follows_each_lap),
		cmocka_unit_test(pacing_does_not_drift_even_on_a_slow_bus),
		cmocka_unit_test(a_detached_chip_goes_on_by_itself),
		cmocka_unit_test(an_ssd1306_goes_on_by_itself),
		cmocka_unit_test(a_check_refuses_and_accepts_with_no_traffic),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
