/* SPDX-License-Identifier: MIT */
/* STLED524: what its tables and driver share. */
#ifndef CHIPS_STLED524_H
#define CHIPS_STLED524_H

#include "../driver.h"

#define WIDTH 24
#define HEIGHT 5
#define SPLIT_COLUMN 20 /* 4.4.2 */
#define DOT_BYTES 2
#define FRAME_US (2560 / 0.6) /* table 6 */

/* In the order of their addresses */
enum stled524_register {
	REG_SOFTWARE,
	REG_DISPLAY,
	REG_CLOCK,
	REG_COLUMNS,
	REG_ROWS,
	REG_BLANKING,
	REG_BOOST,
	REG_VISUAL,
	REG_PWM,
	REG_SCROLL_1,
	REG_SCROLL_2,
	REG_SCROLL_3,
	REG_COLUMN_LOCK,
	REG_ROW_LOCK,
	REG_INTERRUPTS,
	REG_LATCH,
	REG_STATUS,
	REG_STEPS,
	REG_VERSION,
	STLED524_REGISTERS
};

enum stled524_field {
	MODE,
	BRIGHTNESS,
	INVERT,
	PWM,
	BOOST,
	BOOST_VOLTAGE,
	BLANKING,
	COLUMNS,
	ROWS,
	REFERENCE,
	SLOPE,
	SLOPE_DELAY,
	EFFECT,
	EFFECT_DIRECTION,
	EFFECT_INTERVAL,
	SCROLL,
	SCROLL_DIRECTION,
	SCROLL_INTERVAL,
	SCROLL_GAP_COLUMNS,
	SCROLL_GAP_ROWS,
	SCROLL_WAIT,
	LOCK_COLUMNS,
	LOCK_ROWS,
	SPLIT,
	CLOCK_SOURCE,
	CLOCK_OUTPUT,
	SYNC_ENABLE,
	SYNC_LEVEL,
	INTERRUPTS,
	ENABLED,
	PATTERN,
	PWM_ENABLED,
	SLOPE_ENABLED,
	WAIT_ENABLED,
	GAP_ENABLED,
	OVERVOLTAGE,
	THERMAL,
	ISET_OPEN,
	ISET_SHORT,
	STEPPED,
	SCROLL_ENDED,
	ROW_SHORT,
	BOOST_OK,
	STEPS,
	VERSION,
	STLED524_FIELDS
};

#define SOFTWARE_EN 0x01
#define BOOST_BSTEN 0x80
#define VISUAL_SCRLEN 0x04

/* Of the interrupt, latch and status registers */
enum stled524_event {
	EVENT_OVP = 0x01,
	EVENT_THP = 0x02,
	EVENT_OPEN = 0x04,
	EVENT_SHORT = 0x08,
	EVENT_STEP = 0x10,
	EVENT_EOSCR = 0x20,
	EVENT_ROWSC = 0x40,
	EVENT_BSTOK = 0x80,
};

extern const struct reg stled524_regs[STLED524_REGISTERS];
extern const struct field stled524_fields[STLED524_FIELDS];

int stled524_derive(const struct settings *settings, unsigned unit, unsigned units,
		    struct registers *want, struct error *err);
void stled524_layout(const struct settings *settings, struct chip_layout *layout);
void stled524_ram_line(const struct settings *settings, int x, const uint8_t *in, uint8_t *out);
bool stled524_scroll_setup(struct settings *settings, struct pass *pass);

#endif
