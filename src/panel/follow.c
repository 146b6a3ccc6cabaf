// SPDX-License-Identifier: MIT
/*
 * Following a picture that scrolls, for DRAW_FOLLOW_SCROLL.
 *
 * Each row of the last picture and of the new one is hashed, or each column if the chip scrolls
 * sideways. The shift that matches the most hashes is then priced by the region planner. Only the
 * start address is chosen here, so a wrong guess can cost time but cannot spoil the picture.
 */
#include <string.h>

#include "private.h"

#define SIDE_MAX 512
/* A change that costs no more than this many whole rows or columns is not worth a search. */
#define SEARCH_MIN_DOTS 8
/* Lines of the new picture that are looked for in the last one. */
#define PROBES 16
/* Columns are hashed from about this many of the frame's lines, spread evenly. */
#define COLUMN_SAMPLES 48
#define MIXER 0x9e3779b97f4a7c15ull

struct hashes {
	int count;
	uint64_t old[SIDE_MAX], new[SIDE_MAX];
};

static uint64_t mix(uint64_t sum, uint64_t word)
{
	return ((sum << 13 | sum >> 51) + word) * MIXER;
}

/* Takes the bits `mask << shift` of every byte. The sums are weak, as they need only be quick. */
static inline uint64_t hash_bytes(const uint8_t *bytes, int size, unsigned mask, int shift)
{
	uint64_t masks = mask * 0x0101010101010101ull, sums[4] = { 0 };

	for (; size >= (int)sizeof(sums); size -= (int)sizeof(sums), bytes += sizeof(sums)) {
#pragma GCC unroll 4
		for (size_t i = 0; i < ARRAY_SIZE(sums); i++) {
			uint64_t word;

			memcpy(&word, bytes + i * sizeof(word), sizeof(word));
			sums[i] = sums[i] * 5 + (word >> shift & masks);
		}
	}
	for (int i = 0; i < size; i++)
		sums[0] = sums[0] * 5 + (bytes[i] >> shift & mask);
	return mix(mix(mix(sums[0], sums[1]), sums[2]), sums[3]);
}

static void hash_rows(uint64_t *hashes, const struct frame *frame, struct rect glass)
{
	int bits = (int)frame->format->bits;

	for (int i = 0; i < glass.height; i++) {
		int y = glass.y + i, bit = y * bits % 8;

		if (frame->format->layout == LAYOUT_PAGES)
			hashes[i] = hash_bytes(frame->data + y * bits / 8 * frame->stride + glass.x,
					       glass.width, BIT(bits) - 1,
					       frame->format->msb_first ? 8 - bits - bit : bit);
		else
			hashes[i] = hash_bytes(frame->data + y * frame->stride + glass.x * bits / 8,
					       glass.width * bits / 8, 0xff, 0);
	}
}

/* A column is sampled by the first byte of each of its dots, or by its byte in each page. */
static void hash_columns(uint64_t *hashes, const struct frame *frame, struct rect glass)
{
	bool pages = frame->format->layout == LAYOUT_PAGES;
	int bits = (int)frame->format->bits, dot_bytes = pages ? 1 : bits / 8;
	int first = pages ? glass.y * bits / 8 : glass.y;
	int lines = pages ? DIV_ROUND_UP(glass.height * bits, 8) : glass.height;
	/* An odd step cannot stay in the gaps between letters of an even width. */
	int step = lines / COLUMN_SAMPLES | 1;

	memset(hashes, 0, glass.width * sizeof(*hashes));
	for (int line = first; line < first + lines; line += step) {
		const uint8_t *bytes = frame->data + line * frame->stride + glass.x * dot_bytes;

		for (int x = 0; x < glass.width; x++)
			hashes[x] = hashes[x] * MIXER + bytes[x * dot_bytes];
	}
}

static int count_matches(const struct hashes *hashes, int shift)
{
	int matches = 0;

	for (int i = MAX(-shift, 0); i < hashes->count - MAX(shift, 0); i++)
		matches += hashes->new[i] == hashes->old[i + shift];
	return matches;
}

/* How far the picture has moved towards line 0, or 0 if it has not moved. */
static int find_shift(const struct hashes *hashes)
{
	const uint64_t *old = hashes->old, *new = hashes->new;
	int edges[SIDE_MAX], edge_count = 0, best = 0, best_matches = count_matches(hashes, 0);
	bool tried[2 * SIDE_MAX] = { false };

	/* A line that is unchanged, or like its neighbour, says little about a shift. */
	for (int i = 1; i < hashes->count; i++)
		if (new[i] != old[i] && new[i] != new[i - 1])
			edges[edge_count++] = i;
	for (int probe = 0; probe < edge_count; probe += DIV_ROUND_UP(edge_count, PROBES)) {
		for (int i = edges[probe], from = 1; from < hashes->count; from++) {
			int shift = from - i, matches;

			if (old[from] != new[i] || old[from - 1] != new[i - 1] ||
			    tried[SIDE_MAX + shift])
				continue;
			tried[SIDE_MAX + shift] = true;
			matches = count_matches(hashes, shift);
			if (matches > best_matches) {
				best_matches = matches;
				best = shift;
			}
		}
	}
	return best;
}

static int picture_shift(const struct panel *panel, const struct frame *frame, bool sideways)
{
	void (*hash)(uint64_t *, const struct frame *, struct rect) =
		sideways ? hash_columns : hash_rows;
	struct rect glass = panel->shape.viewport.glass;
	struct hashes hashes;

	hashes.count = sideways ? glass.width : glass.height;
	if (hashes.count > SIDE_MAX)
		return 0;
	hash(hashes.old, &panel->pictures[0], glass);
	hash(hashes.new, frame, glass);
	return find_shift(&hashes);
}

/* The time to turn `part` of one frame into the other's. */
static uint64_t change_ns(const struct panel *panel, struct region part, const struct frame *old,
			  const struct frame *new)
{
	struct cost_model model = panel_cost_model(panel, &part);
	size_t first = (size_t)part.line * new->stride + part.offset;
	struct region_plan plan;

	regions_plan(&plan, &model, old->data + first, new->data + first, part.lines, new->stride);
	return regions_cost_ns(&plan, &model);
}

/* The first pan may bring RAM into use that must be written once. That is not counted. */
static uint64_t draw_ns(struct panel *panel, const struct frame *frame, const struct pan *pan)
{
	struct region part = tile_needed(&panel->config, &panel->shape, pan);

	return change_ns(panel, part, &panel->ram[0],
			 panel_as_ram(panel, frame, pan, follow_skips_hidden(panel, pan)));
}

static bool is_large_change(const struct panel *panel, const struct frame *frame)
{
	struct region part = tile_needed(&panel->config, &panel->shape, &(struct pan){ 0 });
	struct cost_model model = panel_cost_model(panel, &part);
	struct rect glass = panel->shape.viewport.glass;
	uint64_t dots = (uint64_t)SEARCH_MIN_DOTS * MIN(glass.width, glass.height);

	return change_ns(panel, part, &panel->pictures[0], frame) >
	       dots * frame->format->bits / 8 * model.price.byte_ns;
}

/* The pan to go on from. Where the chip allows it, the ring is the glass and no more. */
static struct pan current_pan(const struct panel *panel)
{
	struct rect glass = panel->shape.viewport.glass;
	struct pan pan = panel->pan;

	return !pan.height || (pan.top == glass.y && pan.height == glass.height) ?
		       pan :
		       (struct pan){ 0 };
}

static struct pan shifted_pan(const struct panel *panel, struct pan pan, bool sideways, int shift)
{
	const struct chip_layout *layout = &panel->shape.layout;
	int ring;

	if (sideways) {
		pan.x = (pan.x + shift + layout->ring_width) % layout->ring_width;
		return pan;
	}
	if (layout->pan_area) {
		pan.top = panel->shape.viewport.glass.y;
		pan.height = panel->shape.viewport.glass.height;
	}
	ring = pan.height ?: layout->ring_height;
	pan.y = ((pan.y + shift) % ring + ring) % ring;
	return pan;
}

bool follow_skips_hidden(const struct panel *panel, const struct pan *pan)
{
	const struct panel_shape *shape = &panel->shape;
	struct rect glass = shape->viewport.glass;

	if (panel->config.chip->clearing != CLEAR_NEVER)
		return false;
	return panel->glass_only || (pan->x && glass.width < shape->width) ||
	       (pan->y && !pan->height && glass.height < shape->height);
}

struct pan follow_scroll(struct panel *panel, const struct frame *frame)
{
	const struct chip_layout *layout = &panel->shape.layout;
	struct pan pan = current_pan(panel);

	if ((!layout->ring_width && !layout->ring_height) || layout->pages > 1 || units(panel) > 1)
		return (struct pan){ 0 };
	if (!panel->known_pages || !panel_is_running(panel) || !is_large_change(panel, frame))
		return pan;
	for (int sideways = 0; sideways < 2; sideways++) {
		int ring = sideways ? layout->ring_width : layout->ring_height;
		int shift = ring ? picture_shift(panel, frame, sideways) : 0;
		struct cost_model model;
		struct pan moved;

		if (!shift)
			continue;
		moved = shifted_pan(panel, pan, sideways, shift);
		/* Moving the start address costs about as much as aiming a write. */
		model = panel_cost_model(panel, &panel->kept);
		if (draw_ns(panel, frame, &moved) +
			    region_cost_ns(&model, &(struct region){ 0, 1 }) >=
		    draw_ns(panel, frame, &pan))
			continue;
		/* Where the address cannot reach, it jumps, so that the next lines can follow. */
		if (moved.y > layout->pan_max_y)
			moved.y = shift > 0 ? 0 : layout->pan_max_y;
		return moved;
	}
	return pan;
}
