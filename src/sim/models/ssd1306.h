/* SPDX-License-Identifier: MIT */
/* The monochrome OLED family: what its code and its members' tables share. */
#ifndef SIM_SSD1306_H
#define SIM_SSD1306_H

#include "oled.h"

/* Each command's argument is kept in the register of its first code. */
enum {
	COLUMN_LOW = 0x00,
	COLUMN_HIGH = 0x10,
	ADDRESSING = 0x20,
	COLUMN_RANGE = 0x21,
	PAGE_RANGE = 0x22,
	SCROLL_RIGHT = 0x26,
	SCROLL_LEFT = 0x27,
	SCROLL_DIAGONAL = 0x29,
	SCROLLING = 0x2e,
	PUMP_VOLTAGE = 0x30,
	START_LINE = 0x40,
	CONTRAST = 0x81,
	CHARGE_PUMP = 0x8d,
	SEGMENT_REMAP = 0xa0,
	ALL_ON = 0xa4,
	INVERSE = 0xa6,
	MULTIPLEX = 0xa8,
	DIM_DISPLAY = 0xac,
	DC_DC = 0xad,
	IREF = 0xad, /* on the SSD1315 */
	DISPLAY = 0xae,
	PAGE = 0xb0,
	SCAN_DIRECTION = 0xc0,
	DISPLAY_OFFSET = 0xd3,
	CLOCK = 0xd5,
	PRECHARGE = 0xd9,
	COM_PINS = 0xda,
	VCOMH = 0xdb,
	START_COLUMN = 0xdc, /* on the SH1107 */
};

enum { STRAP_COM_PINS, STRAP_VCC, STRAP_IREF };

struct traits {
	const struct opcode *const *opcodes;
	uint8_t clock;		    /* after a reset */
	uint8_t pump_reg, pump_bit; /* 0: the glass has a supply of its own */
	bool has_windows;	    /* the horizontal and vertical addressing modes */
	bool commons_are_columns;
	const char *power_section;
	/* The scroll engine: a frame takes phase 1, phase 2 and `drive_clocks` for each line. */
	unsigned oscillator_hz, drive_clocks;
	uint16_t scroll_frames[8];
};

#define SSD1306_MEMBERS 6
extern const struct model ssd1306_members[SSD1306_MEMBERS];

#endif
