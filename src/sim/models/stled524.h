/* SPDX-License-Identifier: MIT */
/* What the STLED524's registers share with its display engine. */
#ifndef SIM_STLED524_H
#define SIM_STLED524_H

#include "../model.h"

enum {
	SOFTWARE = 0x00,
	DISPLAY = 0x01,
	CLOCK = 0x10,
	COLUMN_ENABLE = 0x11, /* three */
	ROW_ENABLE = 0x14,
	BLANKING = 0x15,
	BOOST = 0x16,
	VISUAL = 0x20,
	PWM = 0x21,
	SCROLL_SPEED = 0x30,
	SCROLL_GAP = 0x31,
	SCROLL_WAIT = 0x32,
	COLUMN_LOCK = 0x33, /* three */
	ROW_LOCK = 0x36,
	INTERRUPT_ENABLE = 0x40,
	LATCH = 0x41,
	STATUS = 0x42,
	SCROLL_STEPS = 0x43,
	VERSION = 0xff,
};

enum { DISPSIZE = 0x01, PWMEN = 0x02, SCRLEN = 0x04, SLPEN = 0x08, WAITEN = 0x10, BRCEN = 0x20 };
enum { LEFT, RIGHT, DOWN, UP };

#define COLUMNS 24
#define ROWS 5
#define PATTERN_BYTES (2 * COLUMNS * ROWS)

/* One scroll, from a pattern to the one that DISP then names. Times are in frames. */
struct pass {
	bool active;
	uint8_t from, direction, gap, steps;
	uint16_t step_frames, wait_frames;
	uint64_t start_ns;
};

struct state {
	/* EN, DISP and SLPEN as the engine has them, which SYNC may keep behind the registers. */
	bool enabled, sloping;
	uint8_t shown;
	bool display_written;
	uint64_t slope_start_ns;
	struct pass pass;
	bool locked_out; /* by undervoltage */
};

void sim_matrix_start_pass(struct die *die);
/* Moves a pass on to the present. Returns whether it took a step. */
bool sim_matrix_run_pass(struct die *die);
void sim_matrix_draw(const struct die *die, struct canvas *canvas);
bool sim_matrix_moving(const struct die *die);

#endif
