// SPDX-License-Identifier: MIT
/*
 * Bus time, from the bytes and system calls that reach a simulated wire: of the region planner
 * beside simpler ones, and of whole frames beside the clock's limit. Nothing here is timed.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "src/cli/backend.h"
#include <dispctl/text.h>

#define SCENE_FRAMES 300
#define FRAME_RATE_TARGET 0.95
#define TEXT_HEIGHT 8
#define CHARACTER_WIDTH 6

struct bench {
	struct config config;
	struct backend backend;
	struct panel *panel;
	const struct panel_shape *shape;
	struct bus *bus;
	struct frame frame;
};

struct cost {
	double bytes, ns;
};

static struct error err;

static void need(bool done)
{
	if (done)
		return;
	fprintf(stderr, "bench-bus: %s\n", err.text);
	exit(EXIT_FAILURE);
}

static void bench_open(struct bench *bench, const struct chip *chip, enum bus_kind kind)
{
	char speed[16];

	memset(bench, 0, sizeof(*bench));
	snprintf(speed, sizeof(speed), "%u", chip->buses[kind].max_hz);
	need(options_add(&bench->config.options, "chip", chip->name, &err) == 0 &&
	     options_add(&bench->config.options, "device", "sim", &err) == 0 &&
	     options_add(&bench->config.options, "bus", bus_kind_names[kind], &err) == 0 &&
	     options_add(&bench->config.options, "speed", speed, &err) == 0 &&
	     config_resolve_panel(&bench->config, true, &err) == 0);
	need(backend_init_scratch(&bench->backend, &bench->config, &err) == 0 &&
	     (bench->panel = panel_open_scratch(&bench->config.panel, &bench->backend.connector,
						NULL, &err)) &&
	     panel_set_power(bench->panel, POWER_ON, &err) == 0 &&
	     (bench->bus = panel_connect(bench->panel, &err)) &&
	     panel_copy_picture(bench->panel, &bench->frame, &err) == 0);
	bench->shape = panel_get_shape(bench->panel);
}

static void bench_close(struct bench *bench)
{
	frame_free(&bench->frame);
	panel_close(bench->panel);
	backend_close(&bench->backend);
	config_free(&bench->config);
}

static double clocks_per_byte(enum bus_kind kind)
{
	return bus_is_parallel(kind) ? 1 : kind == BUS_I2C || kind == BUS_SPI3 ? 9 : 8;
}

static struct cost cost_since(const struct bench *bench, struct bus_stats before)
{
	const struct wiring *wiring = &bench->config.panel.wiring;
	struct bus_stats now = panel_stats(bench->panel);
	double bytes = (double)(now.bytes - before.bytes);
	/* The count for 9-bit SPI is of packed bytes, which take eight clocks. */
	double clocks = wiring->kind == BUS_SPI3 ? 8 : clocks_per_byte(wiring->kind);

	return (struct cost){ bytes,
			      bytes * clocks * 1e9 / wiring->speed_hz +
				      (double)(now.messages - before.messages) * BUS_MESSAGE_NS +
				      (double)(now.line_calls - before.line_calls) * BUS_LINE_NS };
}

/* Scenes draw frame number `n` on a blank frame. */

static void print_at(struct bench *bench, int x, int y, int size, const char *text)
{
	struct picture_options where = { FIT_NONE, DITHER_NONE, .placed = true, .x = x, .y = y };
	struct text_options style = { "builtin", size, .width = bench->frame.width, .height = size,
				      .natural_width = true };
	struct picture *picture;

	memset(style.color, bench->frame.format->light[0][0] > LIGHT_FULL / 2 ? 0 : 255, 3);
	need((picture = picture_from_text(text, &style, &err)) &&
	     picture_draw(picture, &bench->frame, &bench->shape->viewport, &where, &err) == 0);
	picture_close(picture);
}

/* A character is typed in each frame. Lines scroll, under a status line that counts seconds. */
static void terminal(struct bench *bench, int n)
{
	static const char typed[] = "make -j4 all && ls -l src/panel | grep regions; dmesg | tail ";
	int rows = MAX(bench->frame.height / TEXT_HEIGHT - 1, 1);
	int columns = bench->frame.width / CHARACTER_WIDTH - 1,
	    size = MIN(TEXT_HEIGHT, bench->frame.height);
	int start = (rows - 2) * columns, last = (MAX(start, 0) + n) / columns;
	char text[64];

	for (int row = 0, line = MAX(last - rows + 1, 0); line <= last; row++, line++) {
		int length = MIN(columns - line % 3, MAX(start, 0) + n - line * columns);

		for (int i = 0; i < length; i++)
			text[i] = typed[(line * 17 + i) % (sizeof(typed) - 1)];
		snprintf(text + length, sizeof(text) - length, "%c", line == last ? '_' : ' ');
		print_at(bench, 0, (row + (rows > 1)) * size, size, text);
	}
	snprintf(text, sizeof(text), "up %d", n / 10);
	if (rows > 1)
		print_at(bench, bench->frame.width / 2, 0, size, text);
}

static void clock_face(struct bench *bench, int n)
{
	int size = bench->frame.height < 2 * TEXT_HEIGHT ? bench->frame.height : 2 * TEXT_HEIGHT;
	char text[16];

	snprintf(text, sizeof(text), "%s%02d:%02d", size > TEXT_HEIGHT ? "12:" : "", 7 + n / 60,
		 n % 60);
	print_at(bench, MAX(bench->frame.width - (int)strlen(text) * size * 3 / 4, 0) / 2,
		 (bench->frame.height - size) / 2, size, text);
}

static int bounce(int travelled, int room)
{
	return room - abs(travelled % (2 * room) - room);
}

static void draw_ball(struct frame *frame, int n, int side)
{
	int left = bounce(3 * n, frame->width - side), top = bounce(2 * n, frame->height - side);

	for (int y = 0; y < side; y++)
		for (int x = 0; x < side; x++)
			if ((2 * x + 1 - side) * (2 * x + 1 - side) +
				    (2 * y + 1 - side) * (2 * y + 1 - side) <=
			    side * side)
				frame_put(frame, left + x, top + y, frame->format->levels - 1);
}

static void sprite(struct bench *bench, int n)
{
	draw_ball(&bench->frame, n, MIN(16, bench->frame.height / 2));
}

static void scattered(struct bench *bench, int n)
{
	for (int i = 0; i < 5; i++)
		draw_ball(&bench->frame, n + 97 * i * i, MIN(8, bench->frame.height / 4));
}

/* The box round the changes in each of `split` x `split` parts. luma's default is 2. */
static void plan_boxes(struct region_plan *plan, const struct cost_model *model,
		       const struct frame *old, const struct frame *new, int split)
{
	int grain = MAX(model->addressing.grain, 1);

	plan->count = 0;
	for (int part = 0; part < split * split; part++) {
		int top = INT_MAX, bottom = -1, left = INT_MAX, right = -1;

		for (int i = 0; i < new->lines *new->stride; i += grain) {
			int line = i / new->stride, at = i % new->stride;

			if (line * split / new->lines *split + at *split / new->stride != part ||
			    memcmp(old->data + i, new->data + i, grain) == 0)
				continue;
			top = MIN(top, line);
			bottom = line;
			left = MIN(left, at);
			right = MAX(right, at + grain);
		}
		if (bottom >= 0)
			plan->regions[plan->count++] =
				(struct region){ top, bottom + 1 - top, left, right - left };
	}
}

/* Every planner's regions go through the chip's own driver. A `split` of 0 is dispctl's. */
static struct cost play(const struct chip *chip, enum bus_kind kind,
			void (*scene)(struct bench *bench, int n), int split)
{
	struct bus_stats before = { 0 };
	struct region_plan plan;
	struct cost_model model;
	struct unit unit;
	struct bench bench;
	struct frame old;
	struct cost cost;

	bench_open(&bench, chip, kind);
	model = (struct cost_model){ chip->addressing, bus_price(kind, chip->buses[kind].max_hz),
				     chip_line_bytes(&bench.shape->layout) };
	unit = (struct unit){ chip, bench.bus, 0, 1, panel_settings(bench.panel) };
	need(chip_encode(unit.settings, 0, 1, &unit.want, &err) == 0 &&
	     panel_copy_picture(bench.panel, &old, &err) == 0);
	unit.have = unit.want;
	for (int n = 0; n <= SCENE_FRAMES; n++) {
		memset(bench.frame.data, 0, frame_size(&old));
		scene(&bench, n);
		if (split)
			plan_boxes(&plan, &model, &old, &bench.frame, split);
		else
			regions_plan(&plan, &model, old.data, bench.frame.data, old.lines,
				     old.stride);
		for (unsigned i = 0; i < plan.count; i++)
			chip->write(&unit, &(struct patch){ bench.frame.data, old.stride, 0,
							    plan.regions[i] });
		need(bus_flush(bench.bus, &err) == 0);
		memcpy(old.data, bench.frame.data, frame_size(&old));
		if (!n)
			before = panel_stats(bench.panel);
	}
	cost = cost_since(&bench, before);
	frame_free(&old);
	bench_close(&bench);
	return (struct cost){ cost.bytes / SCENE_FRAMES, cost.ns / SCENE_FRAMES };
}

static const char *verdict(bool met)
{
	return met ? "met" : "**missed**";
}

static void compare_planners(const struct chip *chip, enum bus_kind kind)
{
	static const struct {
		const char *name;
		void (*draw)(struct bench *bench, int n);
	} scenes[] = { { "terminal", terminal },
		       { "clock", clock_face },
		       { "sprite", sprite },
		       { "five sprites", scattered } };

	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++) {
		struct cost ours = play(chip, kind, scenes[i].draw, 0);
		struct cost one = play(chip, kind, scenes[i].draw, 1);
		struct cost four = play(chip, kind, scenes[i].draw, 2);
		bool halves = scenes[i].draw != scattered || ours.bytes <= one.bytes / 2;

		printf("| %s, %s | %s | %.0f B, %.0f µs | %.0f B, %.0f µs | %.0f B, %.0f µs | %s "
		       "|\n",
		       chip->name, bus_kind_names[kind], scenes[i].name, ours.bytes, ours.ns / 1e3,
		       one.bytes, one.ns / 1e3, four.bytes, four.ns / 1e3,
		       verdict(halves && ours.ns <= MIN(one.ns, four.ns)));
	}
}

static void send_whole_frame(const struct chip *chip, enum bus_kind kind)
{
	struct bus_stats before, after;
	struct bench bench;
	struct cost cost;
	double ideal_ns;
	size_t ram;

	bench_open(&bench, chip, kind);
	ram = frame_size(&bench.frame) * MAX(chip->addressing.expansion, 1);
	for (size_t i = 0; i < frame_size(&bench.frame); i++)
		bench.frame.data[i] = (uint8_t)(i * 37);
	need(panel_draw(bench.panel, &bench.frame, DRAW_ALL, &err) == 0);
	before = panel_stats(bench.panel);
	need(panel_draw(bench.panel, &bench.frame, DRAW_ALL, &err) == 0);
	after = panel_stats(bench.panel);
	cost = cost_since(&bench, before);
	ideal_ns = (double)ram * clocks_per_byte(kind) * 1e9 / chip->buses[kind].max_hz;
	printf("| %s, %s | %g MHz | %zu | %.0f | %ju | %.1f | %.1f%% | %s |\n", chip->name,
	       bus_kind_names[kind], chip->buses[kind].max_hz / 1e6, ram, cost.bytes,
	       (uintmax_t)(after.messages + after.line_calls - before.messages - before.line_calls),
	       1e9 / cost.ns, 100 * ideal_ns / cost.ns,
	       verdict(ideal_ns / cost.ns >= FRAME_RATE_TARGET));
	bench_close(&bench);
}

static void each_wiring(unsigned kinds, void (*row)(const struct chip *chip, enum bus_kind kind))
{
	for (const struct chip *const *chip = chips; *chip; chip++)
		for (int kind = 0; kind < BUS_KIND_COUNT; kind++)
			if ((kinds & BIT(kind)) && (*chip)->buses[kind].max_hz)
				row(*chip, kind);
}

int main(void)
{
	printf("### Bus bytes and time for a frame of changes\n\n"
	       "| Panel | Scene | dispctl | One box | Four boxes | |\n|---|---|---|---|---|---|\n");
	each_wiring(BIT(BUS_SPI4) | BIT(BUS_SPI) | BIT(BUS_I2C), compare_planners);
	printf("\n### Whole frames, at %d µs a message and %d µs a GPIO call\n\n"
	       "| Panel | Clock | RAM bytes | Bus bytes | Calls | Frames a second | Of the limit | "
	       "|\n"
	       "|---|---|---|---|---|---|---|---|\n",
	       BUS_MESSAGE_NS / 1000, BUS_LINE_NS / 1000);
	each_wiring(~BIT(BUS_6800), send_whole_frame);
	return 0;
}
