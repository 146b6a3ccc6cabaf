// SPDX-License-Identifier: MIT
/* The glass: every die's light, put together as one picture. */
#include <math.h>
#include <string.h>

#include "board.h"

uint8_t canvas_shade(double light)
{
	return srgb_from_light((uint16_t)lround(CLAMP(light, 0, 1) * LIGHT_FULL));
}

uint8_t sim_mirror_dots(uint8_t byte, unsigned bits)
{
	if (bits <= 4)
		byte = byte << 4 | byte >> 4;
	if (bits <= 2)
		byte = (byte & 0x33) << 2 | (byte >> 2 & 0x33);
	if (bits == 1)
		byte = (byte & 0x55) << 1 | (byte >> 1 & 0x55);
	return byte;
}

void die_check_picture(struct die *die)
{
	struct canvas blind = { 0 };

	if (die_is_lit(die))
		die->model->draw(die, &blind);
	if (blind.unwritten)
		die_note(die, die->model->ram_section,
			 "the display shows RAM that was not written since power-up");
}

/* The units of a cascade may be in different modes, so each gets the room of the largest. */
static void tile_size(const struct sim *sim, int *width, int *height)
{
	*width = *height = 0;
	for (unsigned unit = 0; unit < sim->bench.units; unit++) {
		int own_width = sim->model->width, own_height = sim->model->height;

		if (sim->model->size)
			sim->model->size(&sim->dies[unit], &own_width, &own_height);
		*width = MAX(*width, own_width);
		*height = MAX(*height, own_height);
	}
}

void sim_look(struct sim *sim, struct sim_view *view)
{
	const struct model *model = sim->model;
	int columns = sim->config.columns, width, height;
	size_t dots;

	sim_settle(sim);
	tile_size(sim, &width, &height);
	*view = (struct sim_view){ .chip = model->name,
				   .glass = model->glass,
				   .width = width * columns,
				   .height = height * sim->config.rows,
				   .rgb = sim->rgb,
				   .codes = sim->codes };
	dots = (size_t)view->width * view->height;
	memset(sim->rgb, model->glass == GLASS_LCD ? 0xff : 0, dots * 3);
	memset(sim->codes, 0, dots * sizeof(*sim->codes));
	for (int unit = 0; unit < (int)sim->bench.units; unit++) {
		const struct die *die = &sim->dies[unit];
		int corner = unit / columns * height * view->width + unit % columns * width;
		struct canvas canvas = { sim->rgb + 3 * corner, sim->codes + corner, view->width };

		if (!die_is_lit(die))
			continue;
		model->draw(die, &canvas);
		view->moving |= model->moving && model->moving(die);
	}
}
