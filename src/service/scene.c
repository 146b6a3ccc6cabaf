// SPDX-License-Identifier: MIT
/* Keeping a holder's layers on its panel as time passes. */
#include <string.h>

#include "holder.h"
#include "places.h"

bool holder_has_layers(const struct holder *holder)
{
	return holder->layers.count || holder->mirror_owner;
}

bool holder_keeps_glass(const struct holder *holder, unsigned owner)
{
	return holder_has_layers(holder) && holder->mirror_owner != owner;
}

struct picture_layer *holder_find_feed(const struct holder *holder, unsigned owner)
{
	for (unsigned i = 0; i < holder->layers.count; i++)
		if (holder->layers.each[i]->owner == owner)
			return holder->layers.each[i];
	return NULL;
}

bool holder_has_feed(const struct holder *holder, unsigned owner)
{
	return holder->mirror_owner == owner || holder_find_feed(holder, owner);
}

/* A lasting overlay is one only while something moves beneath it. */
static void flatten_overlays(struct holder *holder)
{
	struct layers *layers = &holder->layers;

	while (!holder->mirror_owner && layers->count && layers->each[0]->kind == LAYER_OVERLAY) {
		struct picture_layer *layer = layers->each[0];

		places_draw(holder->panel, &layers->base, &layer->place, &layer->frame,
			    &layer->mask);
		layers_remove(layers, layer, false);
	}
}

/* A feed's last frame stays, unless a mirror is there to take its place. */
static int end_layer(struct holder *holder, struct picture_layer *layer, struct error *err)
{
	int result = layer->scroll ? scroll_end(layer->scroll, err) : 0;

	layers_remove(&holder->layers, layer, !holder->mirror_owner);
	if (holder->mirror_owner)
		holder_queue(holder);
	return result;
}

int holder_end_feed(struct holder *holder, unsigned owner, struct error *err)
{
	struct picture_layer *layer = holder_find_feed(holder, owner);

	if (holder->mirror_owner == owner) {
		holder->mirror_owner = 0;
		sender_configure(&holder->sender, holder->refresh_us, holder->blank_us, false);
	}
	return layer ? end_layer(holder, layer, err) : 0;
}

int holder_end_feeds(struct holder *holder, const struct frame *mask, struct error *err)
{
	struct layers *layers = &holder->layers;

	for (unsigned i = layers_count(layers, LAYER_FEED); i--;)
		if ((!mask || masks_overlap(&layers->each[i]->mask, mask)) &&
		    end_layer(holder, layers->each[i], err) < 0)
			return -1;
	return 0;
}

static bool same_dots(const struct panel_shape *a, const struct panel_shape *b)
{
	return a->width == b->width && a->height == b->height &&
	       a->layout.format.bits == b->layout.format.bits &&
	       a->layout.format.layout == b->layout.format.layout &&
	       a->layout.format.levels == b->layout.format.levels;
}

static bool same_look(const struct panel_shape *a, const struct panel_shape *b)
{
	return viewport_equal(&a->viewport, &b->viewport) &&
	       memcmp(a->layout.format.light, b->layout.format.light,
		      sizeof(a->layout.format.light)) == 0;
}

/* A scroll's area and marquee are made for one view, and would reach outside another. */
static void end_scrolls(struct holder *holder)
{
	struct error ignored;

	for (unsigned i = holder->layers.count; i--;)
		if (holder->layers.each[i]->scroll)
			end_layer(holder, holder->layers.each[i], &ignored);
}

/* Overlays cannot be drawn again in another mode, as their commands have gone. */
static int reshape(struct holder *holder, const struct panel_shape *shape, struct error *err)
{
	struct layers *layers = &holder->layers;

	layers_remove_overlays(layers);
	holder->shape = *shape;
	return layers_reshape(layers, &holder->shape, err);
}

int holder_follow_panel(struct holder *holder, struct error *err)
{
	const struct panel_shape *shape = panel_get_shape(holder->panel);
	bool kept = same_dots(shape, &holder->shape);

	holder->generation += !kept || !same_look(shape, &holder->shape);
	if (!kept || !viewport_equal(&shape->viewport, &holder->shape.viewport))
		end_scrolls(holder);
	if (!kept && reshape(holder, shape, err) < 0)
		return -1;
	holder->shape = *shape;
	if (!holder_has_layers(holder) && (!kept || !holder->sender.stale))
		memcpy(holder->layers.base.data, panel_picture(holder->panel)->data,
		       frame_size(&holder->layers.base));
	return sender_follow_panel(&holder->sender, holder->panel, &holder->shape, !kept, err);
}

void holder_destroy(struct holder *holder)
{
	end_scrolls(holder);
	layers_free(&holder->layers);
	sender_destroy(&holder->sender);
}

/* The frames of a mirror or a log may scroll. A marquee that pans says so itself. */
static bool feed_may_scroll(const struct holder *holder)
{
	bool has_feed = holder->mirror_owner;

	for (unsigned i = 0; i < layers_count(&holder->layers, LAYER_FEED); i++) {
		if (holder->layers.each[i]->pans)
			return false;
		has_feed |= !holder->layers.each[i]->scroll;
	}
	return has_feed;
}

int holder_show(struct holder *holder, enum draw draw, bool wake, struct error *err)
{
	holder->sender.follows_scroll = feed_may_scroll(holder);
	return sender_show(&holder->sender, layers_compose(&holder->layers, NULL), draw, wake,
			   clock_now_us(), err);
}

void holder_queue(struct holder *holder)
{
	holder->sender.follows_scroll = feed_may_scroll(holder);
	sender_set_frame(&holder->sender, layers_compose(&holder->layers, NULL)->data,
			 clock_now_us());
}

/* Only a scroll that is this process's one job ends with a fault. Others wait for the retry. */
static int step_scroll(struct holder *holder, struct picture_layer *layer, uint64_t *due_us,
		       struct error *err)
{
	if (scroll_advance(layer->scroll, err) < 0) {
		if (layer->owner == OWNER_SELF)
			return -1;
		sender_note_failure(&holder->sender, err, clock_now_us());
		scroll_share(layer->scroll, false);
	}
	if (!scroll_due_us(layer->scroll))
		return end_layer(holder, layer, err);
	*due_us = MIN(*due_us, scroll_due_us(layer->scroll));
	return 0;
}

static bool expire_overlays(struct layers *layers, uint64_t now_us, uint64_t *due_us)
{
	unsigned before = layers->count;

	for (unsigned i = layers->count; i-- && layers->each[i]->kind == LAYER_TIMED;) {
		if (layers->each[i]->until_us <= now_us)
			layers_remove(layers, layers->each[i], false);
		else
			*due_us = MIN(*due_us, layers->each[i]->until_us);
	}
	return layers->count < before;
}

int holder_step(struct holder *holder, uint64_t *due_us, struct error *err)
{
	struct layers *layers = &holder->layers;
	uint64_t send_us;

	if (expire_overlays(layers, clock_now_us(), due_us)) {
		holder_queue(holder);
		holder->sender.hold_us = 0;
	}
	for (unsigned i = layers_count(layers, LAYER_FEED); i--;)
		if (layers->each[i]->scroll &&
		    step_scroll(holder, layers->each[i], due_us, err) < 0)
			return -1;
	if (clock_now_us() >= holder->flatten_us)
		flatten_overlays(holder);
	else
		*due_us = MIN(*due_us, holder->flatten_us);
	if (sender_step(&holder->sender, clock_now_us(), &send_us, err) < 0)
		return -1;
	*due_us = MIN(*due_us, send_us);
	return 0;
}

int holder_finish(struct holder *holder, struct error *err)
{
	uint64_t unused = NEVER;
	bool changed = expire_overlays(&holder->layers, NEVER, &unused);

	if (holder_end_feeds(holder, NULL, err) < 0)
		return -1;
	holder->mirror_owner = 0;
	flatten_overlays(holder);
	return changed ? holder_show(holder, DRAW_CHANGES, false, err) : 0;
}
