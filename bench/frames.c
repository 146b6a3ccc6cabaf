// SPDX-License-Identifier: MIT
/* Processor time for a frame of an RGB565 screen that has the panel's size, beside memcpy(). */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "rig.h"

#define PANEL "chip=st7796 overclock=on speed=62500000"
#define TURNS 15
/* A screen is written by another core or by a GPU, so it is in no cache when it is read. */
#define SCREENS 256
#define PICTURES 16
#define TARGET 3

struct trial {
	struct rig rig;
	struct converter *converter;
	struct frame last;
	uint8_t *screens;
	size_t size;
};

static int take_spi(struct wire *wire UNUSED, unsigned unit UNUSED,
		    const struct spi_transfer *transfers UNUSED, size_t count UNUSED,
		    enum select_mode select UNUSED, struct error *error UNUSED)
{
	return 0;
}

static void copy(struct trial *trial, const uint8_t *screen)
{
	memcpy(trial->rig.frame.data, screen, trial->size);
}

static void plan(struct trial *trial, const uint8_t *screen)
{
	const struct panel_config *config = &trial->rig.config.panel;
	struct frame *frame = &trial->rig.frame, last = trial->last;
	struct cost_model model = { config->chip->addressing,
				    bus_price(config->wiring.kind, config->wiring.speed_hz),
				    frame->stride };
	struct region_plan regions;

	model.addressing.grain = 2;
	converter_run(trial->converter, screen, frame->stride, frame);
	regions_plan(&regions, &model, last.data, frame->data, frame->lines, frame->stride);
	trial->last = *frame;
	*frame = last;
}

static void draw(struct trial *trial, const uint8_t *screen, enum draw how)
{
	struct frame *frame = &trial->rig.frame;

	converter_run(trial->converter, screen, frame->stride, frame);
	need(panel_draw(trial->rig.panel, frame, how, &err) == 0);
}

static void draw_changes(struct trial *trial, const uint8_t *screen)
{
	draw(trial, screen, DRAW_CHANGES);
}

static void draw_following(struct trial *trial, const uint8_t *screen)
{
	draw(trial, screen, DRAW_FOLLOW_SCROLL);
}

/* The scene goes forwards and then back, so that it never jumps. */
static void fill_screens(struct trial *trial, scene_fn *scene)
{
	for (int n = 0; n <= PICTURES; n++) {
		scene(&trial->rig, n);
		for (int i = 0; i < SCREENS; i++)
			if (PICTURES - abs(i % (2 * PICTURES) - PICTURES) == n)
				memcpy(trial->screens + i * trial->size, trial->rig.frame.data,
				       trial->size);
	}
}

static void measure(struct trial *trial, const char *name, scene_fn *scene)
{
	static void (*const ways[])(struct trial *, const uint8_t *) = { copy, plan, draw_changes,
									 draw_following };
	double us[] = { INFINITY, INFINITY, INFINITY, INFINITY };

	fill_screens(trial, scene);
	for (size_t turn = 0; turn < TURNS * ARRAY_SIZE(ways); turn++) {
		size_t way = turn % ARRAY_SIZE(ways);
		double start_us = read_us(CLOCK_THREAD_CPUTIME_ID);

		for (int i = 0; i < SCREENS; i++)
			ways[way](trial, trial->screens + i * trial->size);
		us[way] = fmin(us[way], (read_us(CLOCK_THREAD_CPUTIME_ID) - start_us) / SCREENS);
	}
	printf("| %s | %.1f µs | %.1f µs | %.2f× | %s | %.0f µs | %.0f µs |\n", name, us[1], us[0],
	       us[1] / us[0], verdict(us[1] <= TARGET * us[0]), us[2], us[3]);
}

int main(void)
{
	static const struct source_format rgb565 = { 16, false, { 11, 5 }, { 5, 6 }, { 0, 5 } };
	struct trial trial;
	struct frame *frame = &trial.rig.frame;

	rig_open(&trial.rig, PANEL, bare_connector(take_spi, NULL));
	trial.size = frame_size(frame);
	trial.converter = converter_new(&rgb565, frame->width, frame->height, frame,
					&trial.rig.shape->viewport,
					&(struct picture_options){ .stable = true }, &err);
	need(trial.converter && (trial.screens = allocate(SCREENS, trial.size, &err)) &&
	     panel_copy_picture(trial.rig.panel, &trial.last, &err) == 0);
	printf("### Processor time for a 320×480 RGB565 screen\n\n"
	       "| Change | Swap, compare and plan | `memcpy` | Ratio | Within %d× | A whole draw | "
	       "One that follows scrolling |\n|---|---|---|---|---|---|---|\n",
	       TARGET);
	measure(&trial, "one pixel", scene_pixel);
	measure(&trial, "a clock", scene_clock);
	measure(&trial, "five sprites", scene_sprites);
	measure(&trial, "a log that scrolls", scene_log);
	measure(&trial, "every pixel", scene_video);
	free(trial.screens);
	frame_free(&trial.last);
	converter_free(trial.converter);
	rig_close(&trial.rig);
	return 0;
}
