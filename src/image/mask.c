// SPDX-License-Identifier: MIT
/* Masks, and copying dots through them. */
#include <string.h>

#include <dispctl/image.h>

const struct pixel_format mask_format = {
	.layout = LAYOUT_ROWS,
	.bits = 1,
	.levels = 2,
	.light = { { 0, LIGHT_FULL }, { 0, LIGHT_FULL } },
};

void mask_add_rect(struct frame *mask, struct rect rect)
{
	int end = rect.x + rect.width;

	for (int y = rect.y; y < rect.y + rect.height; y++) {
		uint8_t *row = mask->data + y * mask->stride;

		for (int x = rect.x; x < end; x = (x | 7) + 1)
			row[x / 8] |= (BIT(MIN(end - x, 8)) - 1) << x % 8;
	}
}

/* The first dot from `x` on whose bit is `set`, or `width`. */
static int find_bit(const uint8_t *row, int x, int width, bool set)
{
	unsigned flip = set ? 0 : 0xff;

	for (; x < width; x = (x | 7) + 1) {
		unsigned bits = (row[x / 8] ^ flip) >> x % 8;

		if (bits)
			return MIN(x + __builtin_ctz(bits), width);
	}
	return width;
}

static void copy_run(struct frame *to, const struct frame *from, int x, int end, int y)
{
	int bits = to->format->bits;

	if (to->format->layout == LAYOUT_ROWS && bits >= 8) {
		size_t start = (size_t)y * to->stride + x * bits / 8;

		memcpy(to->data + start, from->data + start, (end - x) * bits / 8);
		return;
	}
	for (; x < end; x++)
		frame_put(to, x, y, frame_get(from, x, y));
}

void frame_blend(struct frame *to, const struct frame *from, const struct frame *mask)
{
	for (int y = 0; y < to->height; y++) {
		const uint8_t *row = mask->data + y * mask->stride;
		int end = 0, x;

		while ((x = find_bit(row, end, to->width, true)) < to->width) {
			end = find_bit(row, x, to->width, false);
			copy_run(to, from, x, end, y);
		}
	}
}
