/* SPDX-License-Identifier: MIT */
/* What the models of the SSD1306's and the SSD1322's families share. */
#ifndef SIM_OLED_H
#define SIM_OLED_H

#include "../model.h"

/* Ends a table of opcodes that another follows. */
#define MORE_OPCODES                                                                               \
	{                                                                                          \
		0x00, .last = 0xff                                                                 \
	}
/* A parameter that is one number. */
#define NUMBER(mask) FIELDS({ "", 1, mask })
#define TWO_NUMBERS(first, second, mask) FIELDS({ first, 1, mask }, { second, 2, mask })

/* Looks through tables in turn. The last must have a row for every other code. */
const struct opcode *oled_find(const struct opcode *const *tables, uint8_t code);

/* The order in which the common pins are driven, or wired to the lines of the glass. */
enum {
	PINS_ALTERNATE = BIT(0), /* even lines on one side of the chip, and odd on the other */
	PINS_SWAPPED = BIT(1),	 /* the two sides change places */
};

#define MIN_SCANNED 16

struct oled_scan {
	int lines; /* of RAM, and common pins */
	int scanned, offset, start;
	bool reversed;
	unsigned chip_pins, glass_pins;
};

/* The line of RAM that a line of the glass shows, or -1 if it is not driven. */
int oled_line_at(const struct oled_scan *scan, int glass_line);
/* Steps an address through first to last. Returns whether it went round. */
bool oled_step(uint8_t *address, const uint8_t range[2]);

#endif
