// SPDX-License-Identifier: MIT
/* What every command does around its use of a panel. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define REDRAW_US 33000
/* How long a terminal shows what a simulated chip goes on doing by itself. */
#define PREVIEW_US 4000000

bool may_draw(const struct config *config)
{
	return !config->json && !config->quiet &&
	       strcmp(config->panel.trace_path ?: "", "-") != 0 &&
	       strcmp(config->snapshot ?: "", "-") != 0;
}

int session_configure(struct session *session, struct invocation *call, struct error *err)
{
	struct config *config = &call->config;
	const struct option_entry *entry;

	memset(session, 0, sizeof(*session));
	session->config = config;
	session->screen.out = stdout;
	session->may_hold = call->command->groups & BIT(GROUP_HOLD);
	if (config_load(config, call->command->groups, err) < 0)
		return -1;
	entry = options_find(&config->options, "snapshot") ?: options_find(&config->options, "sim");
	if (entry && entry->layer == LAYER_COMMAND_LINE && !config->simulated)
		return fail(err, ERROR_INPUT,
			    "%s is only for a simulated panel; use --device sim, or leave it out",
			    entry->origin);
	return config_check_output(config, "trace", err) < 0 ?
		       -1 :
		       config_check_output(config, "snapshot", err);
}

int session_open(struct session *session, unsigned flags, struct error *err)
{
	const struct chip *chip = session->config->panel.chip;
	char caution[256];

	backend_init(&session->backend, session->config);
	session->panel =
		panel_open(&session->config->panel, &session->backend.connector, flags, err);
	if (!session->panel) {
		backend_close(&session->backend);
		return -1;
	}
	session->json = json_object();
	if (chip->caution &&
	    (session->config->panel.changes.count ||
	     panel_power_state(session->panel) == POWER_UNINITIALISED) &&
	    chip->caution(panel_settings(session->panel), caution, sizeof(caution)))
		report("warning: %s", caution);
	return 0;
}

int session_canvas(struct session *session, bool keep, struct frame *frame, struct error *err)
{
	panel_end_motion(session->panel);
	if (panel_copy_picture(session->panel, frame, err) < 0)
		return -1;
	if (!keep)
		memset(frame->data, 0, frame_size(frame));
	return 0;
}

int session_show(struct session *session, struct picture *picture,
		 const struct picture_options *options, struct error *err)
{
	const struct viewport *viewport = &panel_get_shape(session->panel)->viewport;
	struct frame frame;
	int result;

	if (check_placement(options, viewport, err) < 0 ||
	    session_canvas(session, options->placed || options->transparent, &frame, err) < 0)
		return -1;
	result = picture_draw(picture, &frame, viewport, options, err);
	if (result == 0)
		result = panel_draw(
			session->panel, &frame,
			options->placed || options->transparent ? DRAW_CHANGES : DRAW_ALL, err);
	frame_free(&frame);
	return result;
}

/* What the simulator shows, cut to the glass if the user has given one. Returns memory to free. */
static uint8_t *look(struct session *session, struct sim_view *view)
{
	struct rect glass = panel_get_shape(session->panel)->mounting.glass;
	const struct panel_config *config = panel_config(session->panel);
	uint8_t *cut;

	sim_look(session->backend.sim, view);
	if (view->fitted || (!config->viewport.glass.width && !config->has_offset) ||
	    glass.x + glass.width > view->width || glass.y + glass.height > view->height)
		return NULL;
	cut = malloc((size_t)glass.width * glass.height * 3);
	if (!cut)
		return NULL;
	for (int y = 0; y < glass.height; y++)
		memcpy(cut + y * glass.width * 3,
		       view->rgb + ((glass.y + y) * view->width + glass.x) * 3, glass.width * 3);
	view->rgb = cut;
	view->width = glass.width;
	view->height = glass.height;
	return cut;
}

static void draw(struct session *session)
{
	enum power power = panel_power_state(session->panel);
	struct sim_view view;
	uint8_t *cut = look(session, &view);
	char caption[192];

	snprintf(caption, sizeof(caption), "%s on %s",
		 settings_mode(panel_settings(session->panel)),
		 bus_kind_names[session->config->panel.wiring.kind]);
	if (power == POWER_SLEEP || power == POWER_OFF)
		text_append(caption, sizeof(caption), ", power %s", power_names[power]);
	if (session->caption[0])
		text_append(caption, sizeof(caption), ", %s", session->caption);
	screen_draw(&session->screen, &view, caption);
	session->drawn_us = clock_now_us();
	free(cut);
}

static bool animates(const struct session *session)
{
	return session->backend.sim && may_draw(session->config) &&
	       screen_is_terminal(&session->screen);
}

void session_animate(struct session *session)
{
	if (animates(session) && clock_now_us() >= session->drawn_us + REDRAW_US)
		draw(session);
}

bool session_wait_until(struct session *session, uint64_t deadline_us)
{
	uint64_t until_us;

	do {
		session_animate(session);
		until_us = animates(session) ? MIN(deadline_us, session->drawn_us + REDRAW_US) :
					       deadline_us;
	} while (signals_sleep_until(until_us) && until_us < deadline_us);
	return !signals_stopping();
}

int session_snapshot(struct session *session, struct error *err)
{
	const char *path = session->config->snapshot;
	struct sim_view view;
	uint8_t *cut;
	int result;

	if (!path || !session->backend.sim)
		return 0;
	cut = look(session, &view);
	result = png_save(path, view.rgb, view.width, view.height, err);
	free(cut);
	return result;
}

static void preview(struct session *session)
{
	uint64_t end_us = clock_now_us() + PREVIEW_US;
	struct sim_view view;

	signals_catch();
	do
		sim_look(session->backend.sim, &view);
	while (view.moving && clock_now_us() < end_us &&
	       session_wait_until(session, clock_now_us() + REDRAW_US));
}

static json_t *describe_sim(struct sim *sim)
{
	json_t *readings = json_object(), *rules = json_array(), *notes = json_array();
	struct sim_reading reading;

	for (unsigned i = 0; sim_reading(sim, 0, i, &reading); i++)
		json_object_set_new(readings, reading.name,
				    reading.value == floor(reading.value) ?
					    json_integer((json_int_t)reading.value) :
					    json_real(reading.value));
	for (unsigned i = 0; sim_rule(sim, i); i++)
		json_array_append_new(rules, json_text(sim_rule(sim, i)));
	for (unsigned i = 0; sim_note(sim, i); i++)
		json_array_append_new(notes, json_text(sim_note(sim, i)));
	return json_pack("{so so so}", "readings", readings, "rules_broken", rules, "notes", notes);
}

static void print_json(struct session *session, int status)
{
	const struct panel_config *config = panel_config(session->panel);

	int width, height;
	json_t *json;

	viewport_size(&panel_get_shape(session->panel)->viewport, &width, &height);
	json = json_pack("{si ss so ss ss si si ss}", "status", status, "chip", config->chip->name,
			 "device", json_text(config->device), "bus",
			 bus_kind_names[config->wiring.kind], "mode",
			 settings_mode(panel_settings(session->panel)), "width", width, "height",
			 height, "power", power_names[panel_power_state(session->panel)]);
	if (config->chip->epaper)
		json_object_set_new(json, "refresh",
				    json_string(refresh_names[panel_last_refresh(session->panel)]));
	json_object_update_new(json, json_traffic(panel_stats(session->panel)));
	json_object_update(json, session->json);
	if (session->backend.sim)
		json_object_set_new(json, "simulator", describe_sim(session->backend.sim));
	json_print(json);
}

static int conclude(struct session *session, int status)
{
	struct sim *sim = session->backend.sim;

	if (sim && !session->undrawn && may_draw(session->config)) {
		if (animates(session))
			preview(session);
		draw(session);
	}
	if (panel_fault(session->panel))
		report("warning: the chip reports a fault: %s", panel_fault(session->panel));
	for (unsigned i = 0; sim && sim_rule(sim, i); i++)
		report("rule broken: %s", sim_rule(sim, i));
	for (unsigned i = 0; sim && sim_note(sim, i); i++)
		report("simulator note: %s", sim_note(sim, i));
	if (sim && sim_rules_broken(sim) && !status && !session->status_is_final)
		status = ERROR_DEVICE;
	if (session->config->json)
		print_json(session, status);
	if (session->may_hold && !status && session->config->hold) {
		signals_catch();
		fflush(stdout);
		signals_sleep_until(UINT64_MAX);
	}
	return status;
}

int session_finish(struct session *session, int result, struct error *err)
{
	struct error late;

	if (!session->panel) {
		backend_close(&session->backend);
		return result;
	}
	/* Bad input has sent nothing, and must leave no trace or state behind either. */
	if ((result >= 0 || err->kind != ERROR_INPUT) &&
	    (panel_save(session->panel, &late) < 0 ||
	     (result >= 0 && session_snapshot(session, &late) < 0))) {
		/* A status that the command has already explained matters more. */
		if (result > 0 || (!result && session->status_is_final)) {
			report("warning: %s", late.text);
		} else if (!result) {
			*err = late;
			result = -1;
		}
	}
	if (result >= 0)
		result = conclude(session, result);
	json_decref(session->json);
	panel_close(session->panel);
	backend_close(&session->backend);
	session->panel = NULL;
	return result;
}
