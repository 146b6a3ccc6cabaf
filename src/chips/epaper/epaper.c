// SPDX-License-Identifier: MIT
/* What the black and white e-paper controllers share: settings, the RAM's format, and BUSY. */
#include "epaper.h"

#define LINE_MAX_BYTES 25
#define GATES_MIN 16	   /* SSD1680 8.1 */
#define BUSY_DELAY_US 1000 /* from a command until BUSY can be trusted */

/* No setting reaches a voltage or a waveform: those are the ones that the glass's maker burnt. */
const struct field epaper_fields[EPAPER_FIELD_COUNT] = {
	[MODE] = { "mode", "grey levels", .initial = "mono", CHOICES("mono") },
	[INVERT] = INVERT_FIELD(.flags = FIELD_REPAINT),
	[BORDER] = { "border", "the rim around the picture", .initial = "white",
		     CHOICES("white", "black"), .flags = FIELD_REPAINT },
	[MIN_INTERVAL] = { "min-interval",
			   "least time between the refreshes of a command that stays", "s", "5",
			   .max = 3600 },
	[MAX_PARTIALS] = { "max-partials", "partial refreshes in a row, before a full one",
			   .initial = "5", .max = 100 },
};

struct epaper_outputs epaper_outputs_used(const struct settings *settings)
{
	const struct epaper_outputs *all = settings->chip->data;
	const struct rect *glass = &settings->viewport.glass;

	if (!glass->width)
		return *all;
	return (struct epaper_outputs){ DIV_ROUND_UP(glass->x + glass->width, 8) * 8,
					MAX(glass->y + glass->height, GATES_MIN) };
}

void epaper_layout(const struct settings *settings, struct chip_layout *layout)
{
	const struct epaper_outputs *all = settings->chip->data;

	layout_init(layout, LAYOUT_ROWS, 1, all->sources, all->gates);
	layout->format.msb_first = true;
	format_set_light(&layout->format, (const unsigned[]){ 1, 0 });
	layout->min_interval_us = setting(settings, MIN_INTERVAL) * 1000000ull;
	layout->max_partials = setting(settings, MAX_PARTIALS);
}

/* A 1 is black in a frame, and white in RAM. */
void epaper_ram_line(const struct settings *settings, int line UNUSED, const uint8_t *in,
		     uint8_t *out)
{
	const struct epaper_outputs *all = settings->chip->data;
	uint8_t flip = setting(settings, INVERT) ? 0x00 : 0xff;

	for (int i = 0; i < all->sources / 8; i++)
		out[i] = in[i] ^ flip;
}

void epaper_send(struct unit *unit, unsigned reg, const uint8_t *bytes)
{
	const struct reg *info = chip_reg(unit->chip, reg);

	bus_cmd(unit->bus, &info->address, 1);
	bus_data(unit->bus, bytes, info->size);
}

void epaper_send_plane(struct unit *unit, uint8_t command, const struct patch *patch)
{
	struct epaper_outputs used = epaper_outputs_used(unit->settings);
	uint8_t bytes[LINE_MAX_BYTES];

	bus_cmd(unit->bus, &command, 1);
	for (int line = 0; line < used.gates; line++) {
		epaper_ram_line(unit->settings, line, patch->bytes + line * patch->stride, bytes);
		bus_pixels(unit->bus, bytes, used.sources / 8);
	}
}

void unit_wait_ready(struct unit *unit, uint64_t limit_us)
{
	bus_delay(unit->bus, BUSY_DELAY_US);
	bus_wait(unit->bus, LINE_BUSY, !unit->chip->epaper->busy_level, limit_us,
		 "the panel may have a chip of the other family, whose BUSY has the opposite "
		 "polarity (high on the SSD1680 and SSD1681, low on the UC8151), or its supply pin "
		 "may be low: give --supply");
}
