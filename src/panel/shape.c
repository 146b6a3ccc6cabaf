// SPDX-License-Identifier: MIT
/* A panel's geometry: its glass, its chips' tiles and the start address. */
#include <string.h>

#include "private.h"

void panel_mount(const struct panel_config *config, struct settings *settings)
{
	settings->viewport = config->viewport;
	settings->columns = config->columns;
	settings->rows = config->rows;
}

int panel_shape(const struct panel_config *config, const struct settings *settings,
		struct panel_shape *shape, struct error *err)
{
	const struct chip_layout *layout = &shape->layout;
	struct rect *glass = &shape->viewport.glass, active;
	struct settings fitted = *settings;
	bool tiled = !config->chip->daisy_chain;
	struct registers unused;

	panel_mount(config, &fitted);
	if (chip_encode(&fitted, 0, config->wiring.units, &unused, err) < 0)
		return -1;
	config->chip->layout(&fitted, &shape->layout);
	shape->width = layout->width * (tiled ? (int)config->columns : 1);
	shape->height = layout->height * (tiled ? (int)config->rows : 1);
	active = layout->active;
	active.width += shape->width - layout->width;
	active.height += shape->height - layout->height;

	shape->viewport = config->viewport;
	if (!config->has_offset) {
		glass->x = active.x;
		glass->y = active.y;
	}
	if (!glass->width) {
		glass->width = active.x + active.width - glass->x;
		glass->height = active.y + active.height - glass->y;
	}
	if (glass->width < 1 || glass->height < 1)
		return fail(err, ERROR_INPUT,
			    "the offset %d,%d is past the last dot that %s drives, %d,%d; lower it",
			    glass->x, glass->y, config->chip->name, active.x + active.width - 1,
			    active.y + active.height - 1);
	if (glass->x + glass->width > shape->width || glass->y + glass->height > shape->height)
		return fail(err, ERROR_INPUT,
			    "a size of %dx%d at offset %d,%d does not fit the %dx%d that %s has in "
			    "this mode; --size is the glass before any rotation%s",
			    glass->width, glass->height, glass->x, glass->y, shape->width,
			    shape->height, config->chip->name,
			    config->chip->max_columns ? ", and more chips need --cascade" : "");
	return 0;
}

int tile_lines(const struct chip_layout *layout)
{
	if (layout->format.layout == LAYOUT_PAGES)
		return DIV_ROUND_UP(layout->height * (int)layout->format.bits, 8);
	return layout->format.layout == LAYOUT_ROWS ? layout->height : layout->width;
}

size_t tile_offset(const struct panel_config *config, const struct panel_shape *shape,
		   const struct frame *frame, unsigned unit)
{
	size_t column = unit % config->columns, row = unit / config->columns;
	bool by_columns = shape->layout.format.layout == LAYOUT_COLUMNS;

	return (by_columns ? column : row) * tile_lines(&shape->layout) * frame->stride +
	       (by_columns ? row : column) * chip_line_bytes(&shape->layout);
}

uint8_t *panel_ram_bytes(const struct panel_config *config, const struct panel_shape *shape,
			 const struct frame *frame, size_t *size, struct error *err)
{
	const struct chip *chip = config->chip;
	int lines = tile_lines(&shape->layout),
	    line_bytes = chip_ram_line_bytes(chip, &shape->layout);
	uint8_t *bytes, *out;

	*size = (size_t)config->wiring.units * lines * line_bytes;
	bytes = out = allocate(*size, 1, err);
	for (unsigned unit = 0; bytes && unit < config->wiring.units; unit++) {
		const uint8_t *in = frame->data + tile_offset(config, shape, frame, unit);

		for (int line = 0; line < lines; line++, in += frame->stride, out += line_bytes) {
			if (chip->ram_line)
				chip->ram_line(&config->settings, line, in, out);
			else
				memcpy(out, in, line_bytes);
		}
	}
	return bytes;
}

void frame_pan(struct frame *to, const struct frame *from, const struct chip_layout *layout,
	       const struct pan *pan)
{
	int height = pan->height ?: layout->ring_height;

	memcpy(to->data, from->data, frame_size(from));
	if (!pan->x && !pan->y)
		return;
	for (int i = 0; i < height; i++)
		for (int x = 0; x < from->width; x++)
			frame_put(to, (x + pan->x) % from->width, pan->top + (i + pan->y) % height,
				  frame_get(from, x, pan->top + i));
}

enum direction viewport_direction(const struct viewport *viewport, enum direction direction)
{
	int x0 = 0, y0 = 0;
	int x = (direction == DIRECTION_RIGHT) - (direction == DIRECTION_LEFT);
	int y = (direction == DIRECTION_DOWN) - (direction == DIRECTION_UP);

	viewport_map(viewport, &x0, &y0);
	viewport_map(viewport, &x, &y);
	if (x != x0)
		return x > x0 ? DIRECTION_RIGHT : DIRECTION_LEFT;
	return y > y0 ? DIRECTION_DOWN : DIRECTION_UP;
}
