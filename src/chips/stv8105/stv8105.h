/* SPDX-License-Identifier: MIT */
/* STV8105: what its tables, driver and burn share. */
#ifndef CHIPS_STV8105_H
#define CHIPS_STV8105_H

#include "../driver.h"

#define GRAY_STEPS 15

enum stv8105_register {
	REG_SLEEP,
	REG_GSADDINC,
	REG_SCLKDIV,
	REG_BRIGHTA,
	REG_BRIGHTB,
	REG_VFDETVAL,
	REG_DOTMTRXDIR,
	REG_DOTMTRXSCAN,
	REG_DIMMERCTRL,
	REG_ROWDRVSEL,
	REG_COLCTRL,
	REG_OELPERIOD1,
	REG_ODD1 = REG_OELPERIOD1 + 4,
	REG_EVEN1 = REG_ODD1 + GRAY_STEPS,
	REG_DCDCCTRL = REG_EVEN1 + GRAY_STEPS,
	REG_DCTRL,
	STV8105_REGISTERS
};

enum stv8105_field {
	MODE,
	BRIGHTNESS,
	INVERT,
	ALL_PIXELS,
	BRIGHTNESS_A,
	SOURCE_A,
	BRIGHTNESS_B,
	SOURCE_B,
	DIMMER,
	TWO_COLOR,
	GAMMA,
	GAMMA_EVEN,
	GRAY_ODD,
	GRAY_EVEN,
	PAGE,
	DRAW_PAGE,
	DCDC,
	DCDC_FREQUENCY,
	DCDC_TRACKING,
	DCDC_HEADROOM,
	CLOCK_DIVIDER,
	SETUP_CLOCKS,
	SETUP_LEVELS,
	SCAN_LINES,
	DUAL_SCAN,
	DUMMY_LINES,
	REVERSE_SCAN,
	MIRROR_X,
	MIRROR_Y,
	COLUMNS,
	COLUMN_IDLE,
	HSYNC_IDLE,
	DISPLAY,
	ASLEEP,
	GRAY_MODE,
	X_INCREMENT,
	Y_INCREMENT,
	STV8105_FIELDS
};

/* 13.1 and 11.2 */
enum stv8105_command {
	CMD_BRIGHTA = 0x01,
	CMD_BRIGHTB = 0x02,
	CMD_DCTRL = 0x10,
	CMD_RAMXSTART = 0x13,
	CMD_RAMYSTART = 0x14,
	CMD_SOFTRST = 0xf2,
	CMD_SHORT = 0xf3,
	CMD_PRGOTP = 0xf5,
	CMD_CKMM = 0xf7, /* table 13's F8h is a misprint: 11.2, 11.3 and 13.2 agree on this */
};

#define BRIGHT_FROM_REGISTER 0x80
#define DCTRL_DISPON 0x01
#define DCTRL_DALI 0x02

extern const struct reg stv8105_regs[STV8105_REGISTERS];
extern const struct field stv8105_fields[STV8105_FIELDS];
extern const struct chip_otp stv8105_otp;

int stv8105_derive(const struct settings *settings, unsigned unit, unsigned units,
		   struct registers *want, struct error *err);
void stv8105_layout(const struct settings *settings, struct chip_layout *layout);

#endif
