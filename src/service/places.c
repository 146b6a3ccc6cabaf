// SPDX-License-Identifier: MIT
/*
 * The places where text has been drawn on the base picture, each with the dots that it covered.
 * The list is kept in the panel's saved state, since each command is a process of its own.
 *
 * Scrolls, feeds and mirrors change the picture without a word to this file. So each place has a
 * checksum of its dots, and is forgotten once they differ. Losing the list costs only the erasing.
 */
#include <stdlib.h>
#include <string.h>

#include "layers.h"
#include "places.h"

/* Past either limit, the oldest places are forgotten. */
#define PLACES_MAX 64
#define DOTS_MAX 400000
#define NOT_COVERED UINT32_MAX /* no code is so large */

/* The saved list is these, oldest first. A saved state never leaves its machine. */
struct text_place {
	struct place_key {
		int is_given, x, y, rotate, flip_x, flip_y;
	} key;
	struct rect area; /* in the frame */
	uint32_t checksum;
	uint32_t under[]; /* the code that was at each dot of the area, or NOT_COVERED */
};

struct places {
	struct text_place *each[PLACES_MAX + 1];
	unsigned count;
};

static size_t dot_count(struct rect area)
{
	return (size_t)area.width * area.height;
}

static size_t place_size(struct rect area)
{
	return sizeof(struct text_place) + dot_count(area) * sizeof(uint32_t);
}

/* NULL unless the place covers the dot. */
static uint32_t *under_at(struct text_place *place, int x, int y)
{
	struct rect area = place->area;
	uint32_t *under;

	if (x < area.x || y < area.y || x >= area.x + area.width || y >= area.y + area.height)
		return NULL;
	under = &place->under[(y - area.y) * area.width + x - area.x];
	return *under == NOT_COVERED ? NULL : under;
}

/* Steps to the next dot that a place covers. `index` starts at -1. */
struct dot {
	int index, x, y;
};

static bool next_dot(const struct text_place *place, struct dot *dot)
{
	while ((size_t)++dot->index < dot_count(place->area)) {
		if (place->under[dot->index] == NOT_COVERED)
			continue;
		dot->x = place->area.x + dot->index % place->area.width;
		dot->y = place->area.y + dot->index / place->area.width;
		return true;
	}
	return false;
}

/* FNV-1a, by whole codes. The format is part of it, so a new mode forgets every place. */
static uint32_t checksum(const struct text_place *place, const struct frame *base)
{
	uint32_t sum = 2166136261u ^ base->format->levels ^ (uint32_t)frame_size(base) << 8;

	for (struct dot dot = { -1 }; next_dot(place, &dot);)
		sum = (sum ^ frame_get(base, dot.x, dot.y)) * 16777619u;
	return sum;
}

static bool is_inside(struct rect area, const struct frame *frame)
{
	return area.x >= 0 && area.y >= 0 && area.width > 0 && area.height > 0 &&
	       area.width <= frame->width - area.x && area.height <= frame->height - area.y;
}

static void load(struct places *places, const struct panel *panel, const struct frame *base)
{
	size_t left;
	const char *saved = panel_text_places(panel, &left);
	struct text_place header, *place;

	places->count = 0;
	while (left >= sizeof(header) && places->count < PLACES_MAX) {
		size_t size;

		memcpy(&header, saved, sizeof(header));
		size = place_size(header.area);
		if (!is_inside(header.area, base) || size > left || !(place = malloc(size)))
			return;
		memcpy(place, saved, size);
		if (place->checksum == checksum(place, base))
			places->each[places->count++] = place;
		else
			free(place);
		saved += size;
		left -= size;
	}
}

static void forget(struct places *places, unsigned index)
{
	free(places->each[index]);
	for (places->count--; index < places->count; index++)
		places->each[index] = places->each[index + 1];
}

static void free_places(struct places *places)
{
	while (places->count)
		forget(places, places->count - 1);
}

static void save(struct places *places, struct panel *panel, const struct frame *base)
{
	size_t size = 0, dots = 0;
	char *saved, *end;

	for (unsigned i = places->count, kept = 0; i--;) {
		const struct text_place *place = places->each[i];

		if (kept == PLACES_MAX || dots + dot_count(place->area) > DOTS_MAX ||
		    !next_dot(place, &(struct dot){ -1 })) {
			forget(places, i);
			continue;
		}
		kept++;
		dots += dot_count(place->area);
		size += place_size(place->area);
	}
	saved = end = size ? malloc(size) : NULL;
	for (unsigned i = 0; saved && i < places->count; i++) {
		places->each[i]->checksum = checksum(places->each[i], base);
		end = mempcpy(end, places->each[i], place_size(places->each[i]->area));
	}
	panel_set_text_places(panel, saved, saved ? size : 0);
}

/* Under another rotation, the same numbers are another place. */
static struct place_key key_of(const struct panel *panel, const struct place *place)
{
	const struct viewport *view = &panel_get_shape(panel)->mounting;

	return (struct place_key){ place->is_given, place->x,	  place->y,
				   view->rotate,    view->flip_x, view->flip_y };
}

/* The index of the text that a drawing replaces, or -1. */
static int find(const struct places *places, const struct panel *panel, const struct place *place)
{
	struct place_key key = key_of(panel, place);

	for (unsigned i = 0; place->is_text && i < places->count; i++)
		if (memcmp(&places->each[i]->key, &key, sizeof(key)) == 0)
			return (int)i;
	return -1;
}

/* Where the next text above a place keeps a dot of it; NULL if that dot is on show. */
static uint32_t *kept_above(const struct places *places, unsigned index, struct dot dot)
{
	uint32_t *under = NULL;

	while (!under && ++index < places->count)
		under = under_at(places->each[index], dot.x, dot.y);
	return under;
}

static void erase(struct places *places, int index, struct frame *base)
{
	if (index < 0)
		return;
	for (struct dot dot = { -1 }; next_dot(places->each[index], &dot);) {
		uint32_t code = places->each[index]->under[dot.index];
		uint32_t *above = kept_above(places, index, dot);

		if (above)
			*above = code;
		else
			frame_put(base, dot.x, dot.y, code);
	}
	forget(places, index);
}

static void add(struct places *places, struct place_key key, const struct frame *base,
		const struct frame *mask)
{
	struct rect area = mask_bounds(mask);
	struct text_place *place = malloc(place_size(area));
	size_t index = 0;

	if (!place)
		return;
	*place = (struct text_place){ key, area };
	for (int y = area.y; y < area.y + area.height; y++)
		for (int x = area.x; x < area.x + area.width; x++)
			place->under[index++] =
				frame_get(mask, x, y) ? frame_get(base, x, y) : NOT_COVERED;
	places->each[places->count++] = place;
}

/* What another drawing has painted is no longer the text's to erase. */
static void release_dots(struct places *places, const struct frame *mask)
{
	for (unsigned i = 0; i < places->count; i++)
		for (struct dot dot = { -1 }; next_dot(places->each[i], &dot);)
			if (frame_get(mask, dot.x, dot.y))
				places->each[i]->under[dot.index] = NOT_COVERED;
}

void places_draw(struct panel *panel, struct frame *base, const struct place *place,
		 const struct frame *frame, const struct frame *mask)
{
	struct places places;

	if (!mask->data) {
		memcpy(base->data, frame->data, frame_size(base));
		panel_set_text_places(panel, NULL, 0);
		return;
	}
	load(&places, panel, base);
	erase(&places, find(&places, panel, place), base);
	if (place->is_text)
		add(&places, key_of(panel, place), base, mask);
	else
		release_dots(&places, mask);
	frame_blend(base, frame, mask);
	save(&places, panel, base);
	free_places(&places);
}

void places_erase(struct panel *panel, struct frame *base, const struct place *place)
{
	struct places places;

	load(&places, panel, base);
	erase(&places, find(&places, panel, place), base);
	save(&places, panel, base);
	free_places(&places);
}

void places_preview(const struct panel *panel, const struct frame *base, const struct place *place,
		    struct frame *frame, struct frame *mask)
{
	struct places places;
	int index;

	load(&places, panel, base);
	index = find(&places, panel, place);
	for (struct dot dot = { -1 }; index >= 0 && next_dot(places.each[index], &dot);) {
		bool is_hidden =
			mask ? frame_get(mask, dot.x, dot.y) :
			       frame_get(frame, dot.x, dot.y) != frame_get(base, dot.x, dot.y);

		if (is_hidden || kept_above(&places, index, dot))
			continue;
		frame_put(frame, dot.x, dot.y, places.each[index]->under[dot.index]);
		if (mask)
			frame_put(mask, dot.x, dot.y, 1);
	}
	free_places(&places);
}
