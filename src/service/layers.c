// SPDX-License-Identifier: MIT
/* The layers of a held panel's picture, and composing them. */
#include <stdlib.h>
#include <string.h>

#include "layers.h"

static int replace_frame(struct frame *frame, const struct pixel_format *format, int width,
			 int height, struct error *err)
{
	frame_free(frame);
	return frame_alloc(frame, format, width, height, err);
}

static int shape_layer(struct picture_layer *layer, const struct frame *base, struct error *err)
{
	if (replace_frame(&layer->frame, base->format, base->width, base->height, err) < 0)
		return -1;
	return replace_frame(&layer->mask, &mask_format, base->width, base->height, err);
}

int layers_reshape(struct layers *layers, const struct panel_shape *shape, struct error *err)
{
	const struct pixel_format *format = &shape->layout.format;

	if (replace_frame(&layers->base, format, shape->width, shape->height, err) < 0 ||
	    replace_frame(&layers->composed, format, shape->width, shape->height, err) < 0)
		return -1;
	for (unsigned i = 0; i < layers->count; i++)
		if (shape_layer(layers->each[i], &layers->base, err) < 0)
			return -1;
	return 0;
}

static void layer_free(struct picture_layer *layer)
{
	frame_free(&layer->frame);
	frame_free(&layer->mask);
	frame_free(&layer->strip);
	free(layer);
}

void layers_free(struct layers *layers)
{
	while (layers->count)
		layer_free(layers->each[--layers->count]);
	frame_free(&layers->base);
	frame_free(&layers->composed);
}

unsigned layers_count(const struct layers *layers, enum layer_kind kind)
{
	unsigned count = 0;

	for (unsigned i = 0; i < layers->count; i++)
		count += layers->each[i]->kind == kind;
	return count;
}

static int check_room(const struct layers *layers, enum layer_kind kind, struct error *err)
{
	unsigned feeds = layers_count(layers, LAYER_FEED);

	if (kind == LAYER_FEED && feeds == FEEDS_MAX)
		return fail(err, ERROR_INPUT,
			    "the panel has %d moving areas, which is the limit; end them with "
			    "'dispctl scroll --stop'",
			    FEEDS_MAX);
	if (kind != LAYER_FEED && layers->count - feeds == OVERLAYS_MAX)
		return fail(
			err, ERROR_INPUT,
			"the panel has %d overlays, which is the limit; draw at a place that has "
			"one, or run 'dispctl clear --overlays'",
			OVERLAYS_MAX);
	return 0;
}

struct picture_layer *layers_add(struct layers *layers, enum layer_kind kind, struct error *err)
{
	struct picture_layer *layer;
	unsigned at;

	if (check_room(layers, kind, err) < 0 || !(layer = allocate(1, sizeof(*layer), err)))
		return NULL;
	if (shape_layer(layer, &layers->base, err) < 0) {
		layer_free(layer);
		return NULL;
	}
	layer->kind = kind;
	for (at = layers->count++; at && layers->each[at - 1]->kind > kind; at--)
		layers->each[at] = layers->each[at - 1];
	layers->each[at] = layer;
	return layer;
}

void layers_remove(struct layers *layers, struct picture_layer *layer, bool flatten)
{
	unsigned kept = 0;

	if (flatten)
		frame_blend(&layers->base, &layer->frame, &layer->mask);
	for (unsigned i = 0; i < layers->count; i++)
		if (layers->each[i] != layer)
			layers->each[kept++] = layers->each[i];
	layers->count = kept;
	layer_free(layer);
}

bool layers_remove_overlays(struct layers *layers)
{
	unsigned feeds = layers_count(layers, LAYER_FEED), before = layers->count;

	while (layers->count > feeds)
		layer_free(layers->each[--layers->count]);
	return before > feeds;
}

void layer_fill(struct picture_layer *layer, const struct frame *frame, const struct frame *mask)
{
	memcpy(layer->frame.data, frame->data, frame_size(&layer->frame));
	if (mask->data)
		memcpy(layer->mask.data, mask->data, frame_size(&layer->mask));
	else
		mask_add_rect(&layer->mask, (struct rect){ 0, 0, frame->width, frame->height });
}

/* A timed drawing leaves a lasting overlay, which is what must come back after it. */
bool layer_is_replaced(const struct picture_layer *layer, const struct place *place, bool timed)
{
	return layer->kind >= (timed ? LAYER_TIMED : LAYER_OVERLAY) &&
	       layer->place.is_given == place->is_given && layer->place.x == place->x &&
	       layer->place.y == place->y;
}

const struct frame *layers_compose(struct layers *layers, const struct request *drawing)
{
	if (!layers->count)
		return &layers->base;
	memcpy(layers->composed.data, layers->base.data, frame_size(&layers->base));
	for (unsigned i = 0; i < layers->count; i++) {
		const struct picture_layer *layer = layers->each[i];

		if (!drawing || !layer_is_replaced(layer, &drawing->place, drawing->for_us))
			frame_blend(&layers->composed, &layer->frame, &layer->mask);
	}
	return &layers->composed;
}

bool masks_overlap(const struct frame *a, const struct frame *b)
{
	if (!a->data || !b->data)
		return true;
	for (size_t i = 0, size = frame_size(a); i < size; i++)
		if (a->data[i] & b->data[i])
			return true;
	return false;
}

struct rect mask_bounds(const struct frame *mask)
{
	int left = mask->width, top = mask->height, right = 0, bottom = 0;

	for (int y = 0; y < mask->height; y++) {
		for (int x = 0; x < mask->width; x++) {
			if (!frame_get(mask, x, y))
				continue;
			left = MIN(left, x);
			right = MAX(right, x + 1);
			top = MIN(top, y);
			bottom = y + 1;
		}
	}
	return right ? (struct rect){ left, top, right - left, bottom - top } : (struct rect){ 0 };
}
