// SPDX-License-Identifier: MIT
/* Where a picture's dots lie in RAM once the start address has moved. */
#include <string.h>

#include "private.h"

/* Each byte of a page holds several rows, so a row is a field of bits in every byte. */
static void copy_page_rows(struct frame *to, const struct frame *from, struct rect rect, int right,
			   int down)
{
	int bits = (int)from->format->bits, per_page = 8 / bits, rows;

	for (int y = rect.y, end = rect.y + rect.height; y < end; y += rows) {
		const uint8_t *in = from->data + y / per_page * from->stride + rect.x;
		uint8_t *out = to->data + (y + down) / per_page * to->stride + rect.x + right;
		int in_bit = y % per_page * bits, out_bit = (y + down) % per_page * bits;
		unsigned mask;

		rows = MIN(end - y, (8 - MAX(in_bit, out_bit)) / bits);
		if (from->format->msb_first) {
			in_bit = 8 - in_bit - rows * bits;
			out_bit = 8 - out_bit - rows * bits;
		}
		mask = (BIT(rows * bits) - 1) << out_bit;
		for (int x = 0; x < rect.width; x++)
			out[x] = (out[x] & ~mask) | (in[x] >> in_bit << out_bit & mask);
	}
}

static void copy_rect(struct frame *to, const struct frame *from, struct rect rect, int right,
		      int down)
{
	int bits = (int)from->format->bits;
	bool whole_bytes = from->format->layout == LAYOUT_ROWS &&
			   (rect.x * bits | rect.width * bits | right * bits) % 8 == 0;

	if (from->format->layout == LAYOUT_PAGES) {
		copy_page_rows(to, from, rect, right, down);
		return;
	}
	for (int y = rect.y; y < rect.y + rect.height; y++) {
		if (whole_bytes)
			memcpy(to->data + (y + down) * to->stride + (rect.x + right) * bits / 8,
			       from->data + y * from->stride + rect.x * bits / 8,
			       rect.width * bits / 8);
		else
			for (int x = rect.x; x < rect.x + rect.width; x++)
				frame_put(to, x + right, y + down, frame_get(from, x, y));
	}
}

/* The ring wraps once in each direction, so the picture moves as a few blocks. */
static void pan_window(struct frame *to, const struct frame *from, const struct chip_layout *layout,
		       const struct pan *pan, struct rect window)
{
	int height = pan->height ?: layout->ring_height ?: from->height;
	int top = pan->top, bottom = top + height;
	int wrap_x = from->width - pan->x, wrap_y = bottom - pan->y;
	const struct {
		int left, top, right_end, bottom_end, right, down;
	} blocks[] = {
		{ 0, 0, from->width, top, 0, 0 },
		{ 0, top, wrap_x, wrap_y, pan->x, pan->y },
		{ wrap_x, top, from->width, wrap_y, -wrap_x, pan->y },
		{ 0, wrap_y, wrap_x, bottom, pan->x, pan->y - height },
		{ wrap_x, wrap_y, from->width, bottom, -wrap_x, pan->y - height },
		{ 0, bottom, from->width, from->height, 0, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
		struct rect rect = { MAX(blocks[i].left, window.x), MAX(blocks[i].top, window.y) };

		rect.width = MIN(blocks[i].right_end, window.x + window.width) - rect.x;
		rect.height = MIN(blocks[i].bottom_end, window.y + window.height) - rect.y;
		if (rect.width > 0 && rect.height > 0)
			copy_rect(to, from, rect, blocks[i].right, blocks[i].down);
	}
}

void frame_pan(struct frame *to, const struct frame *from, const struct chip_layout *layout,
	       const struct pan *pan)
{
	/* The last page may have bits that belong to no row. */
	size_t last = frame_size(from) - from->stride;

	memcpy(to->data + last, from->data + last, from->stride);
	pan_window(to, from, layout, pan, (struct rect){ 0, 0, from->width, from->height });
}

const struct frame *panel_as_ram(struct panel *panel, const struct frame *picture,
				 const struct pan *pan, bool glass_only)
{
	const struct chip_layout *layout = &panel->shape.layout;

	if (glass_only) {
		memcpy(panel->panned.data, panel->ram[0].data, frame_size(picture));
		pan_window(&panel->panned, picture, layout, pan, panel->shape.viewport.glass);
	} else if (pan->x || pan->y) {
		frame_pan(&panel->panned, picture, layout, pan);
	} else {
		return picture;
	}
	return &panel->panned;
}
