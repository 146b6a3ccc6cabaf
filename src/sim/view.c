// SPDX-License-Identifier: MIT
/* The glass: every die's light, put together as one picture. */
#include <string.h>

#include "private.h"

/* The units of a cascade may be in different modes, so each gets the room of the largest. */
static void tile_size(const struct sim *sim, int *width, int *height)
{
	*width = *height = 0;
	for (unsigned unit = 0; unit < sim->circuit.units; unit++) {
		int own_width = sim->model->width, own_height = sim->model->height;

		if (sim->family->size)
			sim->family->size(&sim->dies[unit], &own_width, &own_height);
		*width = MAX(*width, own_width);
		*height = MAX(*height, own_height);
	}
}

void sim_look(struct sim *sim, struct sim_view *view)
{
	const struct model_family *family = sim->family;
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
	for (int unit = 0; unit < (int)sim->circuit.units; unit++) {
		const struct die *die = &sim->dies[unit];
		int corner = unit / columns * height * view->width + unit % columns * width;
		struct canvas canvas = { sim->rgb + 3 * corner, sim->codes + corner, view->width };

		if (!die_is_lit(die))
			continue;
		family->draw(die, &canvas);
		view->moving |= family->moving && family->moving(die);
	}
}
