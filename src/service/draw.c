// SPDX-License-Identifier: MIT
/* The requests that draw: which layer each goes to, and what it ends or replaces. */
#include <string.h>

#include "holder.h"
#include "places.h"

/* The panel is lit without a frame only if a feed keeps it waiting this long. */
#define FIRST_FRAME_US 1000000

/* Gives a request's bytes the format of `like`, if they have its size. No bytes fit anything. */
static bool fit_frame(const struct frame *given, const struct frame *like, struct frame *frame)
{
	*frame = *like;
	frame->data = given->data;
	return !given->data || (given->width == like->width && given->height == like->height &&
				frame_size(given) == frame_size(like));
}

static int fail_shape(struct error *err)
{
	return fail(err, ERROR_INPUT,
		    "the panel's mode or glass changed while the picture was being made; run the "
		    "command again");
}

static bool fit_mask(const struct holder *holder, const struct request *request, struct frame *mask)
{
	struct frame like = frame_describe(&mask_format, holder->shape.width, holder->shape.height);

	return fit_frame(&request->mask, &like, mask);
}

static bool fit_screen(const struct holder *holder, const struct request *request,
		       struct frame *frame)
{
	return request->frame.data && fit_frame(&request->frame, &holder->layers.base, frame);
}

/* Whether the mask touches a moving picture, or an overlay on one. A scroll then stops panning. */
static bool covers_motion(struct holder *holder, const struct frame *mask)
{
	bool covers = holder->mirror_owner;

	for (unsigned i = 0; i < holder->layers.count; i++) {
		struct picture_layer *layer = holder->layers.each[i];

		if (layer->kind == LAYER_TIMED || !masks_overlap(&layer->mask, mask))
			continue;
		covers = true;
		if (layer->scroll)
			scroll_share(layer->scroll, true);
	}
	return covers;
}

/* A picture on its own starts from the top of the RAM. */
static void end_panning(struct holder *holder)
{
	for (unsigned i = 0; i < holder->layers.count; i++)
		if (holder->layers.each[i]->pans)
			return;
	holder->sender.pan = (struct pan){ 0 };
}

static int end_chip_motion(struct holder *holder, struct error *err)
{
	panel_end_motion(holder->panel);
	return holder_follow_panel(holder, err);
}

int holder_draw(struct holder *holder, const struct request *request, struct reply *reply,
		struct error *err)
{
	bool whole = !request->mask.data, timed = request->for_us;
	struct layers *layers = &holder->layers;
	struct picture_layer *layer;
	struct frame frame, mask;

	if (!fit_screen(holder, request, &frame) || !fit_mask(holder, request, &mask))
		return fail_shape(err);
	if (end_chip_motion(holder, err) < 0 ||
	    (whole && !timed && holder_end_feeds(holder, &mask, err) < 0))
		return -1;
	for (unsigned i = layers->count; i--;)
		if (layer_is_replaced(layers->each[i], &request->place, timed) ||
		    (whole && !timed && layers->each[i]->kind == LAYER_OVERLAY))
			layers_remove(layers, layers->each[i], false);

	reply->is_overlay = covers_motion(holder, &mask);
	if (timed || reply->is_overlay) {
		layer = layers_add(layers, timed ? LAYER_TIMED : LAYER_OVERLAY, err);
		if (!layer)
			return -1;
		layer_fill(layer, &frame, &mask);
		layer->place = request->place;
		layer->until_us = clock_now_us() + request->for_us;
		if (timed)
			places_preview(holder->panel, &layers->base, &layer->place, &layer->frame,
				       &layer->mask);
		else
			places_erase(holder->panel, &layers->base, &layer->place);
	} else {
		places_draw(holder->panel, &layers->base, &request->place, &frame, &mask);
	}
	end_panning(holder);
	if (request->resend)
		panel_resend(holder->panel);
	return holder_show(holder, whole && !reply->is_overlay ? DRAW_ALL : DRAW_CHANGES,
			   !request->no_wake, err);
}

int holder_clear_overlays(struct holder *holder, struct error *err)
{
	if (!layers_remove_overlays(&holder->layers))
		return 0;
	return holder_show(holder, DRAW_CHANGES, false, err);
}

/* A scroll shows its first picture before its layer has it. */
static int present_scroll(void *context, const struct frame *canvas, const struct pan *pan,
			  enum draw draw, struct error *err)
{
	struct picture_layer *layer = context;
	struct holder *holder = layer->holder;

	memcpy(layer->frame.data, canvas->data, frame_size(canvas));
	if (layer->pans)
		holder->sender.pan = *pan;
	if (layer->scroll && sender_is_failing(&holder->sender)) {
		holder_queue(holder);
		return 0;
	}
	return holder_show(holder, draw, !layer->scroll && !layer->no_wake, err);
}

static bool fit_strip(const struct panel *panel, const struct frame *given, struct frame *strip)
{
	struct frame like =
		frame_describe(panel_picture(panel)->format, given->width, given->height);

	return fit_frame(given, &like, strip);
}

int holder_check_scroll(const struct holder *holder, struct panel *panel,
			const struct request *request, struct error *err)
{
	struct frame mask, strip;

	if (panel_check_animation(panel_config(panel), err) < 0)
		return -1;
	if (request->scroll.detach && holder->mirror_owner)
		return fail(err, ERROR_INPUT,
			    "the chip cannot scroll by itself under a mirror; leave out --detach");
	if (scroll_mask(panel_get_shape(panel), &request->scroll, &mask, err) < 0)
		return -1;
	frame_free(&mask);
	if (!fit_strip(panel, &request->frame, &strip))
		return fail_shape(err);
	return scroll_check(panel, &request->scroll, strip.data ? &strip : NULL, err);
}

static int copy_strip(struct picture_layer *layer, const struct frame *given, struct error *err)
{
	struct frame strip;

	if (!given->data)
		return 0;
	if (!fit_strip(layer->holder->panel, given, &strip))
		return fail_shape(err);
	if (frame_alloc(&layer->strip, layer->frame.format, strip.width, strip.height, err) < 0)
		return -1;
	memcpy(layer->strip.data, strip.data, frame_size(&strip));
	return 0;
}

/* A new feed ends those whose area it takes. */
static struct picture_layer *add_feed(struct holder *holder, unsigned owner,
				      const struct frame *mask, struct error *err)
{
	struct picture_layer *layer;

	if (holder_end_feed(holder, owner, err) < 0 || holder_end_feeds(holder, mask, err) < 0 ||
	    !(layer = layers_add(&holder->layers, LAYER_FEED, err)))
		return NULL;
	layer->owner = owner;
	layer_fill(layer, &holder->layers.base, mask);
	return layer;
}

int holder_start_scroll(struct holder *holder, unsigned owner, const struct request *request,
			struct reply *reply, struct error *err)
{
	struct scroll_host host = { clock_now_us, present_scroll, .picture = &holder->layers.base };
	struct picture_layer *layer = NULL;
	struct frame mask = { 0 };

	if (scroll_mask(&holder->shape, &request->scroll, &mask, err) == 0)
		layer = add_feed(holder, owner, &mask, err);
	frame_free(&mask);
	if (!layer)
		return -1;
	/* A sleeping chip's engine cannot be asked how far it has got. */
	host.is_shared =
		!request->scroll.detach && (holder->layers.count > 1 || holder->mirror_owner ||
					    (request->no_wake && holder->sender.dark));
	layer->pans = !host.is_shared;
	layer->no_wake = request->no_wake;
	layer->holder = holder;
	host.context = layer;
	if (request->resend)
		panel_resend(holder->panel);
	if (copy_strip(layer, &request->frame, err) == 0)
		layer->scroll = scroll_begin(holder->panel, &request->scroll,
					     layer->strip.data ? &layer->strip : NULL, &host, err);
	if (!layer->scroll) {
		layers_remove(&holder->layers, layer, false);
		return -1;
	}
	text_append(reply->scroll_method, sizeof(reply->scroll_method), "%s",
		    scroll_method(layer->scroll));
	reply->scroll_rate = scroll_rate(layer->scroll);
	return scroll_due_us(layer->scroll) ? 0 : holder_end_feed(holder, owner, err);
}

int holder_start_feed(struct holder *holder, unsigned owner, const struct request *request,
		      struct error *err)
{
	struct frame mask;

	if (!fit_mask(holder, request, &mask))
		return fail_shape(err);
	if (end_chip_motion(holder, err) < 0)
		return -1;
	if (request->kind == REQUEST_MIRROR) {
		holder->mirror_owner = owner;
		sender_configure(&holder->sender, request->refresh_us, request->blank_us, true);
	} else if (!add_feed(holder, owner, &mask, err)) {
		return -1;
	}
	end_panning(holder);
	if (request->resend)
		panel_resend(holder->panel);
	sender_begin(&holder->sender, !request->no_wake, clock_now_us(), FIRST_FRAME_US);
	if (holder->sender.lit || holder->sender.dark)
		return 0;
	/* A wire that has never opened is a mistake to report, not a fault to wait out. */
	return panel_connect(holder->panel, err) ? 0 : -1;
}

/* A frame that comes after its feed has ended, or in the shape before this one, is dropped. */
void holder_take_frame(struct holder *holder, unsigned owner, const struct request *request)
{
	struct picture_layer *layer = holder_find_feed(holder, owner);
	struct frame frame, *to = layer ? &layer->frame : &holder->layers.base;

	if (!fit_screen(holder, request, &frame) ||
	    (layer ? layer->scroll != NULL : holder->mirror_owner != owner))
		return;
	holder->sender.counts.frames++;
	memcpy(to->data, frame.data, frame_size(to));
	holder_queue(holder);
}
