// SPDX-License-Identifier: MIT
/* How passive OLED controllers scan their glass. */
#include "oled.h"

const struct opcode *oled_find(const struct opcode *const *tables, uint8_t code)
{
	while (!opcode_find(*tables, code)->name)
		tables++;
	return opcode_find(*tables, code);
}

/* SSD1306 table 10-3 gives the pins, and tables 10-1 and 10-2 the offset and the start line. */
int oled_line_at(const struct oled_scan *scan, int glass_line)
{
	int half = scan->lines / 2, pin = glass_line, place, line;

	if (scan->glass_pins & PINS_ALTERNATE)
		pin = glass_line / 2 + glass_line % 2 * half;
	if ((scan->glass_pins ^ scan->chip_pins) & PINS_SWAPPED)
		pin = (pin + half) % scan->lines;
	place = scan->chip_pins & PINS_ALTERNATE ? pin % half * 2 + pin / half : pin;
	if (scan->reversed)
		place = scan->lines + scan->scanned - 1 - place;
	line = (place + scan->offset) % scan->lines;
	return line < scan->scanned ? (line + scan->start) % scan->lines : -1;
}

bool oled_step(uint8_t *address, const uint8_t range[2])
{
	bool wraps = *address >= range[1];

	*address = wraps ? range[0] : *address + 1;
	return wraps;
}
