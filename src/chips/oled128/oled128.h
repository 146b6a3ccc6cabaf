/* SPDX-License-Identifier: MIT */
/* oled128: what its tables and driver share. Sections are of the command specification. */
#ifndef CHIPS_OLED128_H
#define CHIPS_OLED128_H

#include "../driver.h"

#define SIDE 128

enum oled128_register {
	REG_STANDBY,
	REG_INTERFACE,
	REG_FRAME_RATE,
	REG_SCAN_DIRECTION,
	REG_WRITE_DIRECTION,
	REG_SIZE_X,
	REG_SIZE_Y,
	REG_MASKING,
	REG_PEAK_R,
	REG_PEAK_G,
	REG_PEAK_B,
	REG_PEAK_DELAY,
	REG_PRECHARGE_WIDTH,
	REG_PRECHARGE_SELECT,
	REG_ROW_OVERLAP,
	REG_ROW_SCAN,
	REG_CURRENT_R,
	REG_CURRENT_G,
	REG_CURRENT_B,
	REG_START_X,
	REG_START_Y,
	REG_BOX_X_START,
	REG_BOX_X_END,
	REG_BOX_Y_START,
	REG_BOX_Y_END,
	/* The screen saver's, in the order of its section 1.2 */
	REG_STEP_TIMER,
	REG_STEP_UNIT,
	REG_STEP_X,
	REG_STEP_Y,
	REG_SAVER_LEFT,
	REG_SAVER_TOP,
	REG_SAVER_RIGHT,
	REG_SAVER_BOTTOM,
	REG_CONDITION,
	REG_COLOR_STAGE,
	REG_PALETTE,
	REG_SAVER_SELECT,
	REG_DISPLAY,
	REG_SAVER_RUN,
	REG_SLEEP_TIMER,
	REG_SLEEP_START,
	REG_ICON_STATE,
	OLED128_REGISTERS
};

enum oled128_field {
	MODE,
	BRIGHTNESS,
	INVERT,
	COLOR_ORDER,
	CURRENT_RED,
	CURRENT_GREEN,
	CURRENT_BLUE,
	COLOR_MASK,
	PEAK_WIDTH,
	PEAK_DELAY,
	PRECHARGE_WIDTH,
	PRECHARGE,
	FRAME_RATE,
	ROW_OVERLAP,
	ROW_SCAN,
	ACTIVE_COLUMNS,
	ACTIVE_ROWS,
	MIRROR_X,
	MIRROR_Y,
	EFFECT,
	EFFECT_DIRECTION,
	EFFECT_INTERVAL,
	EFFECT_REPEAT,
	EFFECT_STEP,
	EFFECT_BOX,
	EFFECT_PALETTE,
	SLEEP_TIMER,
	DISPLAY,
	STANDBY,
	INTERFACE,
	START,
	BOX,
	STEP_TIMER,
	STEP_UNIT,
	CONDITION,
	STAGES,
	SAVER,
	SAVER_RUNS,
	SLEEP_RUNS,
	OLED128_FIELDS
};

extern const struct reg oled128_regs[OLED128_REGISTERS];
extern const struct field oled128_fields[OLED128_FIELDS];

int oled128_derive(const struct settings *settings, unsigned unit, unsigned units,
		   struct registers *want, struct error *err);
bool oled128_caution(const struct settings *settings, char *text, size_t size);
void oled128_layout(const struct settings *settings, struct chip_layout *layout);
bool oled128_scroll_setup(struct settings *settings, struct pass *pass);

#endif
