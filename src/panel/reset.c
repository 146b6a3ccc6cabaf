// SPDX-License-Identifier: MIT
/* Switching the supply on, and the reset pulse. */
#include "private.h"

#define SUPPLY_RISE_US 10000 /* the board's to say; ST75161 10.1 asks for over 1 ms */

void panel_extend_reset_wait(struct panel *panel, uint32_t us)
{
	panel->min_reset_wait_us = us;
}

void panel_reset_chips(struct panel *panel)
{
	const struct chip *chip = panel->config.chip;
	struct bus *bus = panel->bus;

	if (bus_has_line(bus, LINE_SUPPLY)) {
		bus_line(bus, LINE_SUPPLY, 1);
		bus_delay(bus, SUPPLY_RISE_US);
	}
	if (bus_has_line(bus, LINE_RESET)) {
		bus_line(bus, LINE_RESET, 0);
		bus_delay(bus, chip->reset_low_us);
		bus_line(bus, LINE_RESET, 1);
		bus_delay(bus, MAX(chip->reset_wait_us, panel->min_reset_wait_us));
	}
	for (unsigned unit = 0; unit < units(panel); unit++) {
		unit_was_reset(&panel->units[unit]);
		if (!bus_has_line(bus, LINE_RESET))
			panel->units[unit].unknown = ALL_REGISTERS;
	}
}

/* Opening the wire has raised both lines, perhaps only just now. */
void panel_await_start(struct panel *panel)
{
	if (bus_has_line(panel->bus, LINE_SUPPLY)) {
		bus_line(panel->bus, LINE_SUPPLY, 1);
		bus_delay(panel->bus, SUPPLY_RISE_US);
	}
	if (panel->config.lines & (BIT(LINE_SUPPLY) | BIT(LINE_RESET)))
		bus_delay(panel->bus, panel->config.chip->reset_wait_us);
}
