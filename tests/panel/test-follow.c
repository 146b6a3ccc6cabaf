// SPDX-License-Identifier: MIT
/* DRAW_FOLLOW_SCROLL: the picture is always right, and a scrolled line costs about its bytes. */
#include "rig.h"

#define SMALL_TFT "chip=st7735 size=80x120 offset=26,1 sim=glass=80x120+26+1"

/* Moves the glass's dots as the viewer sees them, and fills what enters with random codes. */
static void shift_picture(struct rig *rig, struct frame *frame, int left, int up)
{
	const struct viewport *viewport = &panel_get_shape(rig->panel)->viewport;
	struct rect glass = viewport->glass;
	int x0 = 0, y0 = 0;
	struct frame last;

	viewport_map(viewport, &x0, &y0);
	viewport_map(viewport, &left, &up);
	assert_ok(frame_alloc(&last, frame->format, frame->width, frame->height, &test_error));
	memcpy(last.data, frame->data, frame_size(frame));
	for (int y = 0; y < glass.height; y++) {
		for (int x = 0; x < glass.width; x++) {
			int from_x = x + left - x0, from_y = y + up - y0;
			bool enters = from_x < 0 || from_x >= glass.width || from_y < 0 ||
				      from_y >= glass.height;

			frame_put(frame, glass.x + x, glass.y + y,
				  enters ? random_below(frame->format->levels) :
					   frame_get(&last, glass.x + from_x, glass.y + from_y));
		}
	}
	frame_free(&last);
}

/* Returns the bytes that it took. */
static uint64_t draw(struct rig *rig, const struct frame *frame, enum draw how)
{
	uint64_t before = panel_stats(rig->panel).bytes;

	assert_ok(panel_draw(rig->panel, frame, how, &test_error));
	assert_shows(rig, frame);
	return panel_stats(rig->panel).bytes - before;
}

static void take_random_step(struct rig *rig, struct frame *frame)
{
	struct rect glass = panel_get_shape(rig->panel)->viewport.glass;
	int shift = (int)random_below(33) - 16;
	bool sideways = random_below(2);

	shift_picture(rig, frame, sideways ? shift : 0, sideways ? 0 : shift);
	for (unsigned dots = random_below(3); dots; dots--)
		frame_put(frame, glass.x + random_below(glass.width),
			  glass.y + random_below(glass.height),
			  random_below(frame->format->levels));
	switch (random_below(10)) {
	case 0:
		draw(rig, frame, DRAW_CHANGES);
		return;
	case 1:
		panel_invalidate(rig->panel);
		break;
	case 2:
	case 3:
		rig_reopen(rig);
		frame->format = &panel_get_shape(rig->panel)->layout.format;
		break;
	}
	draw(rig, frame, DRAW_FOLLOW_SCROLL);
}

static void choose_small_glass(char *options, size_t size)
{
	unsigned width = 32 + 4 * random_below(6), height = 24 + random_below(24);
	unsigned x = 4 * random_below(3), y = random_below(9);

	snprintf(options, size, "size=%ux%u offset=%u,%u sim=glass=%ux%u+%u+%u", width, height, x,
		 y, width, height, x, y);
}

static void random_shifts_leave_the_right_picture_on_every_chip(void **state UNUSED)
{
	for (const struct chip *const *chip = chips; *chip; chip++) {
		for (int round = 0; round < 3 && !(*chip)->epaper; round++) {
			struct panel_shape shape;
			struct frame frame;
			char glass[128] = "";
			struct rig rig;

			rig_open(&rig, 0, "chip=%s", (*chip)->name);
			shape = *panel_get_shape(rig.panel);
			rig_close(&rig);
			if (round && !shape.layout.ring_width && !shape.layout.ring_height)
				break;
			if (round || *rig_small_glass(*chip))
				choose_small_glass(glass, sizeof(glass));
			rig_open(&rig, 0, "chip=%s rotate=%u %s", (*chip)->name,
				 90 * random_below(4), glass);
			rig_draw_random(&rig, &frame);
			for (int step = 0; step < (round ? 16 : 6); step++)
				take_random_step(&rig, &frame);
			frame_free(&frame);
			rig_close(&rig);
		}
	}
}

static void a_scrolled_line_costs_little_more_than_its_bytes(void **state UNUSED)
{
	static const struct {
		const char *options;
		int left, up; /* as the viewer sees it */
	} cases[] = {
		{ "chip=ssd1306", 0, 8 },
		{ "chip=ssd1306 size=128x32 rotate=180", 0, 8 },
		{ "chip=ssd1306 rotate=90", -8, 0 },
		{ "chip=sh1107 rotate=90", 0, 16 },
		{ "chip=ssd1322", 0, 11 },
		{ "chip=st7565", 0, -8 },
		{ "chip=st75161 size=160x96 offset=0,16", 0, 16 },
		{ "chip=oled128", 0, 10 },
		{ SMALL_TFT, 0, 16 },
		{ SMALL_TFT " rotate=180", 0, 13 },
		{ SMALL_TFT " rotate=90", 16, 0 },
		{ SMALL_TFT " rotate=270", 9, 0 },
		{ "chip=oled128 rotate=270", 0, 10 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int width, height, dots;
		struct frame frame;
		struct rig rig;

		rig_open(&rig, 0, "%s", cases[i].options);
		viewport_size(&panel_get_shape(rig.panel)->viewport, &width, &height);
		dots = abs(cases[i].left) * height + abs(cases[i].up) * width;
		rig_draw_random(&rig, &frame);
		/* More than a lap. The first step may have RAM to fill that had no glass before. */
		for (int step = 0; step < 2 + frame.width * frame.height / dots; step++) {
			uint64_t bytes;

			shift_picture(&rig, &frame, cases[i].left, cases[i].up);
			bytes = draw(&rig, &frame, DRAW_FOLLOW_SCROLL);
			if (step && (double)bytes > 1.3 * dots * frame.format->bits / 8)
				fail_msg("%s: %ju bytes at step %d", rig.about, (uintmax_t)bytes,
					 step);
		}
		assert_int_equal(draw(&rig, &frame, DRAW_FOLLOW_SCROLL), 0);
		frame_free(&frame);
		rig_close(&rig);
	}
}

/* Its start line stops at 63, and its ring has 68 rows. */
static void following_goes_on_past_a_start_line_that_is_out_of_reach(void **state UNUSED)
{
	struct frame frame;
	struct rig rig;
	int repaints = 0;

	rig_open(&rig, 0, "chip=ste2007");
	rig_draw_random(&rig, &frame);
	for (int step = 0; step < 16; step++) {
		shift_picture(&rig, &frame, 0, 8);
		repaints += draw(&rig, &frame, DRAW_FOLLOW_SCROLL) > frame_size(&frame) / 2;
	}
	assert_int_equal(repaints, 2);
	frame_free(&frame);
	rig_close(&rig);
}

static void without_a_shift_it_sends_what_a_plain_draw_does(void **state UNUSED)
{
	struct rig plain, following;
	struct frame frame;

	rig_open(&plain, 0, "chip=st75161");
	rig_open(&following, 0, "chip=st75161");
	rig_draw_random(&plain, &frame);
	draw(&following, &frame, DRAW_ALL);
	for (size_t size = 1; size < frame_size(&frame); size *= 3) {
		random_fill(frame.data + random_below(frame_size(&frame) - size), size);
		assert_int_equal(draw(&following, &frame, DRAW_FOLLOW_SCROLL),
				 draw(&plain, &frame, DRAW_CHANGES));
	}
	frame_free(&frame);
	rig_close(&plain);
	rig_close(&following);
}

/* Rows that have left the glass stay in RAM, and the next command must not take them for blank. */
static void the_next_command_does_not_trust_hidden_rows(void **state UNUSED)
{
	struct frame frame;
	struct rig rig;

	rig_open(&rig, 0, "chip=ssd1306 size=128x32");
	rig_draw_random(&rig, &frame);
	for (int step = 0; step < 5; step++) {
		shift_picture(&rig, &frame, 0, 8);
		draw(&rig, &frame, DRAW_FOLLOW_SCROLL);
	}
	rig_reopen(&rig);
	frame.format = &panel_get_shape(rig.panel)->layout.format;
	memset(frame.data, 0, frame_size(&frame));
	draw(&rig, &frame, DRAW_CHANGES);
	frame_free(&frame);
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_shifts_leave_the_right_picture_on_every_chip),
		cmocka_unit_test(a_scrolled_line_costs_little_more_than_its_bytes),
		cmocka_unit_test(following_goes_on_past_a_start_line_that_is_out_of_reach),
		cmocka_unit_test(without_a_shift_it_sends_what_a_plain_draw_does),
		cmocka_unit_test(the_next_command_does_not_trust_hidden_rows),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
