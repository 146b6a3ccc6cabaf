/* SPDX-License-Identifier: MIT */
/* STE2007: what its tables and driver share. */
#ifndef CHIPS_STE2007_H
#define CHIPS_STE2007_H

#include "../driver.h"

#define WIDTH 96
#define HEIGHT 68
#define VLCD_MAX_STEPS 255 /* 13.20 V */

enum ste2007_register {
	REG_CHARGE_PUMP,
	REG_BIAS,
	REG_THERMAL,
	REG_REFRESH,
	REG_N_LINE,
	REG_LINES,
	REG_LOCATION,
	REG_ICON,
	REG_SEGMENT,
	REG_COMMON,
	REG_REVERSE,
	REG_V0R,
	REG_EV,
	REG_VOP,
	REG_ALL_POINTS,
	REG_POWER,
	REG_START_LINE,
	REG_DISPLAY,
	REG_ID,
	STE2007_REGISTERS
};

enum ste2007_field {
	MODE,
	CONTRAST,
	INVERT,
	ALL_PIXELS,
	VLCD,
	VLCD_TRIM,
	BIAS,
	CHARGE_PUMP,
	BOOSTER,
	TEMPERATURE_SLOPE,
	REFRESH_RATE,
	N_LINE,
	N_LINE_XOR,
	LINES,
	PARTIAL,
	PARTIAL_START,
	ICON_ROW,
	ICONS,
	MIRROR_X,
	MIRROR_Y,
	DISPLAY,
	RANGE,
	VOLUME,
	MULTIPLEX,
	POWER,
	START_LINE,
	ID_A,
	ID_B,
	STE2007_FIELDS
};

extern const struct reg ste2007_regs[STE2007_REGISTERS];
extern const struct field ste2007_fields[STE2007_FIELDS];

/* VLCD in steps above 3 V (8.12). */
int ste2007_vlcd_steps(const struct registers *registers);
int ste2007_derive(const struct settings *settings, unsigned unit, unsigned units,
		   struct registers *want, struct error *err);
void ste2007_layout(const struct settings *settings, struct chip_layout *layout);
void ste2007_ram_line(const struct settings *settings, int line, const uint8_t *in, uint8_t *out);

#endif
