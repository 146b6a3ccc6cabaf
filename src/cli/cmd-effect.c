// SPDX-License-Identifier: MIT
/* dispctl effect. An effect is a setting, and the options are its chip's other settings. */
#include <stdio.h>

#include "cli.h"

static int set_from_option(struct settings *settings, const char *option, const char *name,
			   const char *value, struct error *err)
{
	if (!setting_find(settings->chip, name))
		return fail(err, ERROR_INPUT,
			    "%s has no use for --%s; 'dispctl info %s' lists what its effects take",
			    settings->chip->name, option, settings->chip->name);
	return settings_set(settings, name, value, err) < 0 ? fail_within(err, "--%s", option) : 0;
}

static int set_duration(const struct config *config, struct settings *settings, const char *option,
			const char *name, uint64_t us, struct error *err)
{
	const struct field *field = setting_find(settings->chip, name);
	char text[SETTING_TEXT_MAX];

	/* A bare number is seconds here, whatever the setting's unit. */
	snprintf(text, sizeof(text), "%.6fs", (double)us / 1e6);
	if (set_from_option(settings, option, name, text, err) == 0)
		return 0;
	if (!field)
		return -1;
	return fail(err, ERROR_INPUT,
		    "--%s: '%s' is not valid; %s takes %s, and a bare number is seconds", option,
		    options_text(&config->options, option), name,
		    field_describe(field, text, sizeof(text)));
}

static int read_options(struct session *session, struct settings *settings, struct error *err)
{
	const struct viewport *viewport = &panel_get_shape(session->panel)->viewport;
	const struct config *config = session->config;

	if ((config->effect.has_interval &&
	     set_duration(config, settings, "interval", "effect-interval",
			  config->effect.interval_us, err) < 0) ||
	    (config->effect.has_sleep_after &&
	     set_duration(config, settings, "sleep-after", "sleep-timer",
			  config->effect.sleep_after_us, err) < 0))
		return -1;
	if (config->has_direction &&
	    set_from_option(settings, "direction", "effect-direction",
			    direction_names[viewport_direction(viewport, config->direction)],
			    err) < 0)
		return -1;
	return config->effect.once ?
		       set_from_option(settings, "once", "effect-repeat", "off", err) :
		       0;
}

static int switch_to(struct panel *panel, const struct settings *settings, struct error *err)
{
	return panel_use_settings(panel, settings, err) < 0 ? -1 :
							      panel_set_power(panel, POWER_ON, err);
}

static int play(struct session *session, const char *name, struct error *err)
{
	struct settings still = *panel_settings(session->panel), moving;
	struct panel_shape unused;
	uint64_t duration_us = session->config->effect.duration_us;

	settings_reset(&still, FIELD_MOTION);
	/* One run's options must not linger into the next, unless they are configured. */
	settings_copy(&still, &session->config->panel.settings, FIELD_PER_RUN);
	moving = still;
	if ((name && (settings_set(&moving, "effect", name, err) < 0 ||
		      read_options(session, &moving, err) < 0)) ||
	    panel_shape(&session->config->panel, &moving, &unused, err) < 0)
		return -1;
	/* A stop wakes nothing. */
	if (!name)
		return panel_use_settings(session->panel, &still, err) < 0 ?
			       -1 :
			       panel_apply(session->panel, err);
	/* What is running stops first, so that a fade or the sleep timer starts afresh. */
	if (settings_differ(&still, panel_settings(session->panel), FIELD_MOTION) &&
	    switch_to(session->panel, &still, err) < 0)
		return -1;
	if (switch_to(session->panel, &moving, err) < 0)
		return -1;
	if (!duration_us)
		return 0;
	signals_catch();
	session_wait_until(session, clock_now_us() + duration_us);
	return switch_to(session->panel, &still, err);
}

static int run(struct invocation *call, struct error *err)
{
	const char *name = call->argument_count ? call->arguments[0] : NULL;
	const char *sleep_after = options_text(&call->config.options, "sleep-after");
	const struct field *effects;
	struct session session;
	char valid[SETTING_TEXT_MAX];

	if (session_configure(&session, call, err) < 0)
		return -1;
	effects = setting_find(session.config->panel.chip, "effect");
	if (panel_check_animation(&session.config->panel, err) < 0)
		return -1;
	if (!effects)
		return fail(err, ERROR_INPUT,
			    "%s has no effects of its own; it can scroll, with 'dispctl scroll'",
			    session.config->panel.chip->name);
	if (!name && sleep_after && setting_find(session.config->panel.chip, "sleep-timer"))
		return fail(err, ERROR_INPUT,
			    "--sleep-after needs an effect; for the timer alone, use 'dispctl "
			    "effect none --sleep-after %s'",
			    sleep_after);
	if (!name != call->config.stop)
		return fail(err, ERROR_INPUT, "give either --stop or an effect: %s",
			    field_describe(effects, valid, sizeof(valid)));
	if (session_open(&session, 0, err) < 0)
		return -1;
	return session_finish(&session, play(&session, name, err), err);
}

const struct command effect_command = {
	.name = "effect",
	.usage = "NAME",
	.summary = "Start an effect that the chip runs by itself",
	.notes = "'dispctl info CHIP' lists the effects and their other settings. One runs until "
		 "--stop or the next picture.",
	.groups = ONE_SHOT_GROUPS | BIT(GROUP_DIRECTION) | BIT(GROUP_MOTION) | BIT(GROUP_EFFECT),
	.max_arguments = 1,
	.run = run,
};
