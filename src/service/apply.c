// SPDX-License-Identifier: MIT
/* The one function that applies a request to a panel. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "holder.h"
#include "places.h"
#include "protocol.h"

/* Another process's events keep the loop from its frames and its watchdog while they play. */
#define SEND_MAX_US 3000000

static struct panel_config config_under(const struct holder *holder, unsigned owner,
					const struct request_setup *setup)
{
	struct panel_config config = *panel_config(holder->panel);

	config.is_configured = setup->is_configured;
	config.settings = config.configured = setup->configured;
	config.changes = setup->changes;
	setting_changes_apply(&config.changes, &config.settings);
	if (!holder_keeps_glass(holder, owner)) {
		config.viewport = setup->viewport;
		config.has_offset = setup->has_offset;
	}
	return config;
}

/* A command with another rotation gets the picture as the chip would turn it for that one. */
static int put_picture(struct holder *holder, unsigned owner, const struct request *request,
		       const struct frame *picture, struct reply *reply, struct error *err)
{
	struct panel_shape shape = holder->shape;
	struct frame turned;

	if (request->setup) {
		struct panel_config config = config_under(holder, owner, request->setup);
		struct settings settings;

		panel_settings_under(holder->panel, &config, &settings);
		panel_mount(&config, &settings);
		if (panel_shape(&config, &settings, &shape, err) < 0)
			return -1;
	}
	if (frame_alloc(&turned, &shape.layout.format, shape.width, shape.height, err) < 0)
		return -1;
	frame_reshape(&turned, &shape, picture, &holder->shape);
	record_put(&reply->data, "picture", turned.data, frame_size(&turned));
	frame_free(&turned);
	return 0;
}

static int look(struct holder *holder, unsigned owner, const struct request *request,
		struct reply *reply, struct error *err)
{
	struct layers *layers = &holder->layers;
	const struct frame *picture;

	if (!request->wants_picture)
		return 0;
	picture = request->only_base ? &layers->base : layers_compose(layers, request);
	if (request->place.is_text) {
		memmove(layers->composed.data, picture->data, frame_size(picture));
		places_preview(holder->panel, &layers->base, &request->place, &layers->composed,
			       NULL);
		picture = &layers->composed;
	}
	return put_picture(holder, owner, request, picture, reply, err);
}

static int report_status(struct holder *holder, unsigned owner, const struct request *request,
			 struct reply *reply, struct error *err)
{
	struct overlay_status overlays[OVERLAYS_MAX];
	uint64_t now_us = clock_now_us();
	size_t count = 0;

	for (unsigned i = 0; i < holder->layers.count; i++) {
		const struct picture_layer *layer = holder->layers.each[i];
		uint64_t left_us = MAX(layer->until_us, now_us + 1) - now_us;

		if (layer->kind != LAYER_FEED)
			overlays[count++] =
				(struct overlay_status){ mask_bounds(&layer->mask),
							 layer->kind == LAYER_TIMED ? left_us : 0 };
	}
	record_put(&reply->data, "overlays", overlays, count * sizeof(*overlays));
	return put_picture(holder, owner, request, layers_compose(&holder->layers, NULL), reply,
			   err);
}

static int dump(struct panel *panel, const struct request *request, struct reply *reply,
		struct error *err)
{
	unsigned units = panel_config(panel)->wiring.units;
	struct register_dump dumps[UNITS_MAX] = { 0 };
	struct frame ram = { 0 };
	int result = 0;

	if (request->read_ram) {
		result = panel_copy_picture(panel, &ram, err) < 0 ?
				 -1 :
				 panel_read_ram(panel, &ram, err);
		if (result == 0)
			record_put(&reply->data, "ram", ram.data, frame_size(&ram));
		frame_free(&ram);
		return result;
	}
	for (unsigned unit = 0; unit < units; unit++)
		if (panel_dump(panel, unit, request->clear_latch, &dumps[unit], err) < 0)
			return -1;
	record_put(&reply->data, "dumps", dumps, units * sizeof(*dumps));
	return 0;
}

static int init(struct holder *holder, struct error *err)
{
	if (holder_end_feeds(holder, NULL, err) < 0)
		return -1;
	layers_remove_overlays(&holder->layers);
	holder->sender.stale = false;
	return panel_set_power(holder->panel, POWER_ON, err);
}

static int set_power(struct panel *panel, enum power power, struct error *err)
{
	/* A sleep timer that has run out is one way for a panel to be dark. */
	panel_end_motion(panel);
	/* Another is that someone with another state folder has switched it off. */
	if (power == POWER_ON && !panel_config(panel)->chip->epaper)
		panel_resend(panel);
	return panel_set_power(panel, power, err);
}

static int switch_to(struct panel *panel, const struct settings *settings, struct error *err)
{
	return panel_use_settings(panel, settings, err) < 0 ? -1 :
							      panel_set_power(panel, POWER_ON, err);
}

static int run_effect(struct panel *panel, const struct setting_changes *effect, struct error *err)
{
	struct settings still = *panel_settings(panel), moving;
	struct panel_shape unused;

	settings_reset(&still, FIELD_MOTION);
	/* One run's options must not linger into the next, unless they are configured. */
	settings_copy(&still, &panel_config(panel)->settings, FIELD_PER_RUN);
	/* A stop wakes nothing. */
	if (!effect->count)
		return panel_use_settings(panel, &still, err) < 0 ? -1 : panel_apply(panel, err);
	moving = still;
	setting_changes_apply(effect, &moving);
	if (panel_shape(panel_config(panel), &moving, &unused, err) < 0)
		return -1;
	/* What is running stops first, so that a fade or the sleep timer starts afresh. */
	if (settings_differ(&still, panel_settings(panel), FIELD_MOTION) &&
	    switch_to(panel, &still, err) < 0)
		return -1;
	return switch_to(panel, &moving, err);
}

static int stop_motion(struct holder *holder, struct error *err)
{
	struct settings still = *panel_settings(holder->panel);

	settings_reset(&still, FIELD_MOTION);
	if (holder_end_feeds(holder, NULL, err) < 0 ||
	    panel_use_settings(holder->panel, &still, err) < 0 ||
	    (holder->mirror_owner && holder_show(holder, DRAW_CHANGES, false, err) < 0))
		return -1;
	return panel_apply(holder->panel, err);
}

static int end(struct holder *holder, unsigned owner, struct error *err)
{
	if (holder_end_feed(holder, owner, err) < 0)
		return -1;
	/* Another process's last frame must be up before that process reports success. */
	if (owner == OWNER_SELF || !holder->sender.stale)
		return 0;
	return holder_show(holder, DRAW_CHANGES, false, err);
}

static int dispatch(struct holder *holder, unsigned owner, const struct request *request,
		    struct reply *reply, struct error *err)
{
	switch (request->kind) {
	case REQUEST_LOOK:
		return look(holder, owner, request, reply, err);
	case REQUEST_STATUS:
		return report_status(holder, owner, request, reply, err);
	case REQUEST_DUMP:
		return dump(holder->panel, request, reply, err);
	case REQUEST_INIT:
		return init(holder, err);
	case REQUEST_SET:
		return panel_apply(holder->panel, err);
	case REQUEST_POWER:
		return set_power(holder->panel, request->power, err);
	case REQUEST_SEND:
		return raw_send(holder->panel, request->events, &reply->data, err);
	case REQUEST_EFFECT:
		return run_effect(holder->panel, &request->effect, err);
	case REQUEST_STOP:
		return stop_motion(holder, err);
	case REQUEST_DRAW:
		return holder_draw(holder, request, reply, err);
	case REQUEST_CLEAR_OVERLAYS:
		return holder_clear_overlays(holder, err);
	case REQUEST_SCROLL:
		return holder_start_scroll(holder, owner, request, reply, err);
	default:
		return holder_start_feed(holder, owner, request, err);
	}
}

static int check_allowed(const struct holder *holder, unsigned owner, const struct request *request,
			 struct error *err)
{
	const struct panel_config *config = panel_config(holder->panel);
	enum request_kind kind = request->kind;
	bool mirrors = holder->mirror_owner && holder->mirror_owner != owner;

	if (owner == OWNER_SELF)
		return 0;
	if ((mirrors && (kind == REQUEST_INIT || kind == REQUEST_SEND || kind == REQUEST_MIRROR)) ||
	    (kind == REQUEST_MIRROR && !holder->takes_mirror))
		return fail_errno(
			err, ERROR_BUSY, EBUSY,
			"%s is busy: process %d (dispctl %s) has it%s; stop that, or raise "
			"--wait",
			config->device, getpid(), holder->command,
			mirrors && holder->takes_mirror ? ", for a mirror" : "");
	if (kind == REQUEST_SEND && raw_duration_us(config, request->events) > SEND_MAX_US)
		return fail(err, ERROR_INPUT,
			    "the events would take over %d s, which is the limit while another "
			    "dispctl holds the panel; use several commands",
			    SEND_MAX_US / 1000000);
	return 0;
}

/* A scroll engine runs on settings of its own, and cannot keep part of the picture still. */
static void stop_engines(struct holder *holder)
{
	for (unsigned i = 0; i < holder->layers.count; i++)
		if (holder->layers.each[i]->scroll)
			scroll_share(holder->layers.each[i]->scroll, false);
}

int holder_reconfigure(struct holder *holder, const struct panel_config *config, struct error *err)
{
	stop_engines(holder);
	if (panel_reconfigure(holder->panel, config, err) < 0)
		return -1;
	return holder_follow_panel(holder, err);
}

static int take_setup(struct holder *holder, unsigned owner, const struct request *request,
		      struct error *err)
{
	struct panel_config config = config_under(holder, owner, request->setup);

	if (request->kind == REQUEST_INIT)
		return panel_start_afresh(holder->panel, &config, err);
	if (panel_reconfigure(holder->panel, &config, err) < 0)
		return -1;
	panel_use_update(holder->panel, request->setup->update);
	return 0;
}

/* A new mode blanks the picture and ends every scroll, so a stand-in tries the request's setup. */
static int check_scroll(struct holder *holder, unsigned owner, const struct request *request,
			struct error *err)
{
	struct connector no_wire = { 0 };
	struct panel_config config;
	struct settings settings;
	struct panel *stand_in;
	int result;

	if (!request->setup)
		return holder_check_scroll(holder, holder->panel, request, err);
	config = config_under(holder, owner, request->setup);
	panel_settings_under(holder->panel, &config, &settings);
	config.settings = config.configured = settings;
	config.changes.count = 0;
	stand_in = panel_open_scratch(&config, &no_wire, NULL, err);
	result = stand_in ? holder_check_scroll(holder, stand_in, request, err) : -1;
	panel_close(stand_in);
	return result;
}

/* Applies a request that changes something, under its command's options. */
static int change(struct holder *holder, unsigned owner, const struct request *request,
		  struct reply *reply, struct error *err)
{
	struct panel_setup before;
	struct error ignored;

	if (request->kind == REQUEST_SCROLL && check_scroll(holder, owner, request, err) < 0)
		return -1;
	stop_engines(holder);
	panel_save_setup(holder->panel, &before);
	if ((request->setup && take_setup(holder, owner, request, err) < 0) ||
	    holder_follow_panel(holder, err) < 0)
		return -1;
	if (dispatch(holder, owner, request, reply, err) == 0)
		return 0;
	/* Bad input has sent nothing, and must change nothing either. */
	if (err->kind == ERROR_INPUT)
		panel_restore_setup(holder->panel, &before, &ignored);
	return -1;
}

int holder_apply(struct holder *holder, unsigned owner, const struct request *request,
		 struct reply *reply, struct error *err)
{
	const struct request_traits *traits = &request_traits[request->kind];
	enum update own_update = panel_config(holder->panel)->update;
	enum power asked = request->kind == REQUEST_POWER ? request->power : POWER_UNINITIALISED;
	struct error ignored;
	int result;

	if (request->kind == REQUEST_FRAME) {
		holder_take_frame(holder, owner, request);
		return 0;
	}
	if (check_allowed(holder, owner, request, err) < 0 || holder_follow_panel(holder, err) < 0)
		return -1;
	if (traits->only_looks)
		return dispatch(holder, owner, request, reply, err);

	result = request->kind == REQUEST_END ? end(holder, owner, err) :
						change(holder, owner, request, reply, err);
	reply->refresh = panel_last_refresh(holder->panel);
	if (owner != OWNER_SELF)
		panel_use_update(holder->panel, own_update);
	if (result == 0 && !traits->draws)
		sender_note_change(&holder->sender, asked, clock_now_us());
	if (result < 0 && err->kind == ERROR_DEVICE && owner != OWNER_SELF)
		sender_note_failure(&holder->sender, err, clock_now_us());
	return holder_follow_panel(holder, result < 0 ? &ignored : err) < 0 ? -1 : result;
}

struct bus_stats holder_traffic(const struct holder *holder)
{
	return bus_stats_sum(holder->earlier, panel_stats(holder->panel));
}

void holder_describe(const struct holder *holder, unsigned owner, const struct request_setup *setup,
		     struct reply *reply)
{
	struct panel_config config =
		setup ? config_under(holder, owner, setup) : *panel_config(holder->panel);

	reply->settings = *panel_settings(holder->panel);
	if (setup)
		panel_settings_under(holder->panel, &config, &reply->settings);
	reply->viewport = config.viewport;
	reply->has_offset = config.has_offset;
	reply->power = panel_power_state(holder->panel);
	snprintf(reply->fault, sizeof(reply->fault), "%s", panel_fault(holder->panel) ?: "");
	snprintf(reply->holder_command, sizeof(reply->holder_command), "%s", holder->command);
	reply->feed_count = layers_count(&holder->layers, LAYER_FEED) + (holder->mirror_owner != 0);
	reply->request_count = holder->request_count;
	reply->counts = holder->sender.counts;
	reply->total_traffic = holder_traffic(holder);
}
