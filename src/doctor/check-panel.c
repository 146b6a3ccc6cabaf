// SPDX-License-Identifier: MIT
/* One panel, from its state folder and lock to whether its chip answers. */
#include <stdio.h>
#include <string.h>

#include "private.h"

#define SHARED_STATE_DIR "/run/dispctl"
#define LOOK_AT_IT "run 'dispctl test-pattern' and look at the glass"

static const struct {
	const char *text, *fix;
} presences[PRESENCE_COUNT] = {
	[PRESENCE_ANSWERED] = { "the chip answers" },
	[PRESENCE_ACKNOWLEDGED] = { "a chip acknowledges the address" },
	[PRESENCE_ZEROS] = { "the chip reads as 00h, which is valid, but so would a loose wire",
			     LOOK_AT_IT },
	[PRESENCE_IN_RESET] = { "the chip cannot answer, since its reset line is asserted",
				"run doctor again after 'dispctl init'" },
	[PRESENCE_UNREADABLE] = { "this wiring cannot tell whether a chip is there: it only writes",
				  LOOK_AT_IT },
	[PRESENCE_UNPOWERED] = { "the chip was not asked, since that would mean switching it on",
				 "run doctor again after 'dispctl power on'" },
	[PRESENCE_INTERRUPTED] = { "the chip was not asked, since it may be in mid-command",
				   "run doctor again after a command that draws or sets" },
};

static const char *const power_words[POWER_COUNT] = { "uninitialised", "on", "asleep", "off" };

static bool check_state_folder(struct checkup *checkup, const struct panel_config *config)
{
	char folder[PATH_MAX];
	struct error err;

	if (survey_state_folder(config, folder, sizeof(folder), &err) < 0) {
		finding_from_error(checkup, "state", &err);
		return false;
	}
	if (checkup->config->simulated || config->state_dir ||
	    strcmp(folder, SHARED_STATE_DIR) == 0) {
		finding(checkup, LEVEL_OK, "state", "its state is kept in %s", folder);
		return true;
	}
	finding(checkup, LEVEL_NOTE, "state",
		"its state is kept in %s, since you cannot write " SHARED_STATE_DIR "; another "
		"user's commands and yours will not know what the other has done to the panel",
		folder);
	fix(checkup, "install dispctl's tmpfiles rule and join the group dispctl, or give every "
		     "user the same state-dir");
	return true;
}

/* Returns NULL if it cannot be had. */
static struct panel *check_lock(struct checkup *checkup, const struct panel_config *config,
				bool *busy)
{
	struct error err;
	struct panel *panel = survey_open(config, checkup->connector, &err);

	*busy = !panel && err.kind == ERROR_BUSY;
	if (panel) {
		finding(checkup, LEVEL_OK, "lock",
			"no process has the panel; by its state it is %s",
			power_words[panel_power_state(panel)]);
	} else if (*busy) {
		/* The remedy is the last part, after a command line that may hold anything. */
		*strrchr(err.text, ';') = '\0';
		finding(checkup, LEVEL_NOTE, "lock", "%s", err.text);
		fix(checkup, "stop that process to let other commands, and the rest of these "
			     "checks, reach the panel");
	} else {
		finding_from_error(checkup, "lock", &err);
	}
	return panel;
}

static void check_presence(struct checkup *checkup, const struct panel_config *config,
			   struct panel *panel)
{
	struct error err;
	int presence = survey_chips(panel, config, &err);

	if (presence < 0) {
		finding_from_error(checkup, "chip", &err);
		return;
	}
	finding(checkup, presences[presence].fix ? LEVEL_NOTE : LEVEL_OK, "chip", "%s",
		presences[presence].text);
	if (presence == PRESENCE_UNREADABLE && bus_is_spi(config->wiring.kind) &&
	    config->chip->spi_reads)
		fix(checkup, LOOK_AT_IT ", or wire the chip's output and give --readback");
	else if (presences[presence].fix)
		fix(checkup, "%s", presences[presence].fix);
}

static void add_symptoms(struct checkup *checkup, const struct panel *panel)
{
	json_t *symptoms =
		doctor_symptoms(panel_config(panel), panel_get_shape(panel), panel_settings(panel));

	for (size_t i = 0; i < json_array_size(symptoms); i++)
		json_object_set_new(json_array_get(symptoms, i), "subject",
				    json_format("%s", checkup->subject));
	json_array_extend(checkup->symptoms, symptoms);
	json_decref(symptoms);
}

static void check_panel(struct checkup *checkup, const struct panel_config *config)
{
	struct panel *panel = NULL;
	int problems = checkup->problems;
	bool usable, busy = false;

	if (checkup->config->simulated)
		finding(checkup, LEVEL_OK, "device",
			"the panel is simulated, and needs none of this host's buses or lines");
	usable = check_nodes(checkup, config);
	if (check_state_folder(checkup, config) && usable)
		panel = check_lock(checkup, config, &busy);
	if (!checkup->config->simulated && check_lines(checkup, config, busy) && !busy) {
		check_floating(checkup, config, panel);
		if (panel) {
			check_select(checkup, &config->wiring);
			check_presence(checkup, config, panel);
		}
	}
	/* What is left can only be seen on the glass. */
	if (panel && checkup->problems == problems)
		add_symptoms(checkup, panel);
	panel_close(panel);
}

void doctor_check_panel(struct checkup *checkup, const struct config *config,
			struct connector *connector)
{
	const char *name = options_text(&config->options, "panel");
	const struct panel_config *panel = &config->panel;

	snprintf(checkup->subject, sizeof(checkup->subject), "Panel%s%s: %s on %s, by %s",
		 name ? " " : "", name ?: "", panel->chip->name, panel->device,
		 bus_kind_names[panel->wiring.kind]);
	checkup->config = config;
	checkup->connector = connector;
	check_panel(checkup, panel);
}

void doctor_note_no_panel(struct checkup *checkup)
{
	snprintf(checkup->subject, sizeof(checkup->subject), "No panel");
	finding(checkup, LEVEL_NOTE, "config", "no panel is configured, so none was checked");
	fix(checkup, "write a config file, or give --chip and --device with the panel's lines");
}
