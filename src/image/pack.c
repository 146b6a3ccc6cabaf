// SPDX-License-Identifier: MIT
/* Packs codes: whole bytes by kernel, and bytes shared with other dots one dot at a time. */
#include <string.h>

#include "pack.h"

/* The part of start..start + length that is made of whole groups, as offsets from `start`. */
static void whole_groups(int start, int length, int group, int *from, int *to)
{
	*from = MIN(-start & (group - 1), length);
	*to = *from + (length - *from) / group * group;
}

/* `part` is relative to `area`. */
static void put_dots(struct frame *frame, struct rect area, const uint8_t *codes, struct rect part)
{
	for (int x = part.x; x < part.x + part.width; x++)
		for (int y = part.y; y < part.y + part.height; y++)
			frame_put(frame, area.x + x, area.y + y, codes[y * area.width + x]);
}

static void pack_rows(const struct kernels *kernels, struct frame *frame, struct rect area,
		      uint8_t *codes)
{
	int bits = frame->format->bits, from, to;
	bool msb_first = frame->format->msb_first;

	whole_groups(area.x, area.width, 8 / bits, &from, &to);
	put_dots(frame, area, codes, (struct rect){ 0, 0, from, area.height });
	put_dots(frame, area, codes, (struct rect){ to, 0, area.width - to, area.height });
	for (int y = 0; y < area.height; y++) {
		uint8_t *line =
			frame->data + (area.y + y) * frame->stride + (area.x + from) * bits / 8;
		uint8_t *row = codes + y * area.width + from;
		int count = to - from;

		if (bits == 8)
			memcpy(line, row, count);
		/* Codes merge in pairs, and pairs of pairs, until they fill bytes. */
		for (int size = bits; size < 8; size *= 2) {
			count /= 2;
			kernels->pack_pairs(size == 4 ? line : row, row, count,
					    msb_first ? size : 0, msb_first ? 0 : size);
		}
	}
}

static void pack_pages(const struct kernels *kernels, struct frame *frame, struct rect area,
		       const uint8_t *codes)
{
	int bits = frame->format->bits, rows = 8 / bits, from, to;
	bool msb_first = frame->format->msb_first;

	whole_groups(area.y, area.height, rows, &from, &to);
	put_dots(frame, area, codes, (struct rect){ 0, 0, area.width, from });
	put_dots(frame, area, codes, (struct rect){ 0, to, area.width, area.height - to });
	for (int y = from; y < to; y += rows)
		kernels->pack_page(frame->data + (area.y + y) / rows * frame->stride + area.x,
				   codes + (msb_first ? y : y + rows - 1) * area.width,
				   msb_first ? area.width : -area.width, area.width, bits);
}

static void pack_rgb565(struct frame *frame, struct rect area, const uint8_t *red)
{
	ptrdiff_t plane = area.width * area.height;

	for (int y = area.y; y < area.y + area.height; y++) {
		uint8_t *dot = frame->data + y * frame->stride + 2 * area.x;

		for (int x = 0; x < area.width; x++, red++)
			put_rgb565(dot + 2 * x, red[0], red[plane], red[2 * plane]);
	}
}

static void pack_rgb666(struct frame *frame, struct rect area, const uint8_t *red)
{
	ptrdiff_t plane = area.width * area.height;

	for (int y = area.y; y < area.y + area.height; y++) {
		uint8_t *dot = frame->data + y * frame->stride + 3 * area.x;

		for (int x = 0; x < area.width; x++, red++, dot += 3) {
			dot[0] = red[0] << 2;
			dot[1] = red[plane] << 2;
			dot[2] = red[2 * plane] << 2;
		}
	}
}

void pack_codes(const struct kernels *kernels, struct frame *frame, struct rect area,
		uint8_t *codes)
{
	if (frame->format->bits == COLOR_RGB565)
		pack_rgb565(frame, area, codes);
	else if (frame->format->bits == COLOR_RGB666)
		pack_rgb666(frame, area, codes);
	else if (frame->format->layout == LAYOUT_ROWS)
		pack_rows(kernels, frame, area, codes);
	else if (frame->format->layout == LAYOUT_PAGES)
		pack_pages(kernels, frame, area, codes);
	else
		put_dots(frame, area, codes, (struct rect){ 0, 0, area.width, area.height });
}
