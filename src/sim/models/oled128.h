/* SPDX-License-Identifier: MIT */
/* What the oled128's model shares with its screen savers. */
#ifndef SIM_OLED128_H
#define SIM_OLED128_H

#include "../model.h"

/* A command's parameters are kept in the registers from its code up. */
enum {
	SOFTRES = 0x01,
	DISPLAY = 0x02,
	DATA = 0x08,
	SCAN_DIRECTION = 0x09,
	INTERFACE = 0x0d,
	STANDBY = 0x14,
	PEAK_DELAY = 0x16,
	ROW_SCAN = 0x17,
	PRECHARGE_WIDTH = 0x18,
	FRAME_RATE = 0x1a,
	WRITE_DIRECTION = 0x1d,
	MASKING = 0x1e,
	READREG = 0x20,
	SIZE_X = 0x30,
	SIZE_Y = 0x32,
	BOX_XS = 0x34,
	BOX_XE = 0x35,
	BOX_YS = 0x36,
	BOX_YE = 0x37,
	START_X = 0x38,
	START_Y = 0x39,
	PEAK_WIDTH = 0x3a, /* red, green and blue */
	CURRENT = 0x40,	   /* red, green and blue */
	PRECHARGE_SELECT = 0x44,
	ROW_OVERLAP = 0x48,
	SLEEP_TIMER = 0xc0,
	SLEEP_START = 0xc2,
	STEP_TIMER = 0xc3,
	STEP_UNIT = 0xc4,
	SAVER_START_X = 0xc6, /* then Y */
	SAVER_END_X = 0xc8,   /* then Y */
	STEP_X = 0xca,	      /* then Y */
	CONDITION = 0xcc,
	SAVER_RUN = 0xcd,
	SAVER_SELECT = 0xce,
	COLOR_STAGE = 0xcf,
	PALETTE = 0xd0,
};

enum { GO_LEFT = 0x01, GO_RIGHT = 0x02, GO_DOWN = 0x04, GO_UP = 0x08, REPEAT = 0x10 };

#define SIDE 128
#define ADDRESS_MASK (SIDE - 1)

/* How RAM reaches the glass. Pairs are indexed by axis: X, then Y. */
struct scene {
	int first[2], last[2]; /* the dots that are driven */
	int shift[2];	       /* from a dot to its RAM address */
	int current_ua[3];
	uint8_t masking;
};

/* Changes the registers' scene as the selected saver has after `steps`. False once it is over. */
bool sim_saver_apply(const uint8_t *reg, uint64_t steps, struct scene *scene);
/* Checks the settings of a saver that starts. */
void sim_saver_check(struct die *die);

#endif
