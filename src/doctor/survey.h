/* SPDX-License-Identifier: MIT */
/* Examining a panel without resetting, waking or changing it. */
#ifndef DOCTOR_SURVEY_H
#define DOCTOR_SURVEY_H

#include <dispctl/panel.h>

/* The folder where this user's commands keep the panel's state. It fails if that has no room. */
int survey_state_folder(const struct panel_config *config, char *path, size_t size,
			struct error *err);

/*
 * A panel for the functions below, and for panel_close(). It does not wait for the lock, and is
 * connected to no lines but those that a read needs.
 */
struct panel *survey_open(const struct panel_config *config, struct connector *connector,
			  struct error *err);

enum presence {
	PRESENCE_ANSWERED,
	PRESENCE_ACKNOWLEDGED, /* something is at the I2C address */
	PRESENCE_ZEROS,	       /* a valid answer, but also what a loose wire may give */
	PRESENCE_IN_RESET,     /* silent, because nothing has raised its reset line yet */
	PRESENCE_UNREADABLE,   /* the rest were not asked: this wiring has no way back */
	PRESENCE_UNPOWERED,    /* it may be switched off */
	PRESENCE_INTERRUPTED,  /* it may be in mid-command */
	PRESENCE_COUNT
};

/* Returns the presence. It fails if a chip that should answer does not. */
int survey_chips(struct panel *panel, const struct panel_config *config, struct error *err);

/* The level that the host gives the reset, supply, backlight or WR line of a panel that is on. */
bool survey_rests_high(const struct wiring *wiring, enum line line);

struct resting_line {
	bool driven;	    /* or else it is an input */
	bool as_left;	    /* it is at the level that the last command gave it */
	bool needs_pull_up; /* that level is high, at the host's pin */
};

/* What has become of one of those lines, on a panel that is on or asleep. */
int survey_line(const struct panel *panel, const struct wiring *wiring, enum line line,
		struct resting_line *rest, struct error *err);

#endif
