/* SPDX-License-Identifier: MIT */
/* The grey and colour OLED family: what its code and its members' tables share. */
#ifndef SIM_SSD1322_H
#define SIM_SSD1322_H

#include "oled.h"

/* Codes that mean the same on every member that has them. A first parameter is kept in die->reg. */
enum {
	ENABLE_GRAYS = 0x00,
	COLUMN_RANGE = 0x15,
	WRITE_RAM = 0x5c,
	ROW_RANGE = 0x75,
	REMAP = 0xa0,
	START_LINE = 0xa1,
	DISPLAY_OFFSET = 0xa2,
	DISPLAY_MODE = 0xa4,
	DIM_DISPLAY = 0xac,
	MASTER_CONFIGURATION = 0xad,
	DISPLAY = 0xae,
	PHASES = 0xb1,
	GRAY_TABLE = 0xb8,
	LINEAR_GRAYS = 0xb9,
	COMMAND_LOCK = 0xfd,
};

/* The SSD1322's own. */
enum { PARTIAL_IN = 0xa8, PARTIAL_OUT = 0xa9 };

enum { STRAP_COM_PINS };

#define GRAYS_MAX 63

struct traits {
	const struct opcode *const *opcodes;
	int column_dots; /* for each column address */
	/* Opcodes. With three contrasts and one parameter, they follow each other. 0 for none. */
	uint8_t multiplex, contrast, master_current;
	uint8_t contrasts[3];  /* after a reset, for outputs A, B and C; the usual drive */
	uint8_t remap, offset; /* after a reset */
	/* Bits of the remap, or 0. */
	uint8_t vertical, reverse_columns, swap_nibbles, swap_colors, split_coms, swap_coms;
	bool glass_alternates; /* how the common pins of the usual module are wired */
	bool normal_is_a4;     /* and A6h is all off; or else the reverse */
	bool needs_external_vcc;
	const char *guarded; /* opcodes that are ignored until FDh B1h */
	uint8_t gray_mask;
};

#define SSD1322_MEMBERS 4
extern const struct model ssd1322_members[SSD1322_MEMBERS];

#endif
