// SPDX-License-Identifier: MIT
/* Examining a panel without resetting, waking or changing it. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "survey.h"

#define READ_LINES (BIT(LINE_DC) | BIT(LINE_WR) | BIT(LINE_RD))

/* About what a state file holds */
#define STATE_REGISTER_BYTES 4096
#define STATE_PICTURES 2

/* Only a write finds a full disk, a quota and a read-only mount alike. Returns an errno. */
static int try_to_write(const char *folder, size_t size)
{
	char path[PATH_MAX];
	int fd, cause;

	snprintf(path, sizeof(path), "%s/.doctor-XXXXXX", folder);
	fd = mkostemp(path, O_CLOEXEC);
	if (fd < 0)
		return errno;
	unlink(path);
	cause = posix_fallocate(fd, 0, size);
	close(fd);
	return cause;
}

int survey_state_folder(const struct panel_config *config, char *path, size_t size,
			struct error *err)
{
	struct panel_shape shape;
	int cause;

	if (panel_shape(config, &config->settings, &shape, err) < 0 ||
	    state_base_path(config, path, size, err) < 0)
		return -1;
	*strrchr(path, '/') = '\0';
	cause = try_to_write(path, STATE_REGISTER_BYTES + (size_t)STATE_PICTURES * shape.width *
								  shape.height *
								  shape.layout.format.bits / 8);
	if (cause)
		return fail_errno(err, ERROR_DEVICE, cause,
				  "cannot keep state in %s: %s; make room there, or give a "
				  "--state-dir that you can write",
				  path, strerror(cause));
	return 0;
}

static void keep_lines(struct wiring *wiring, unsigned lines)
{
	for (enum line line = 0; line < LINE_COUNT; line++)
		if (!(lines & BIT(line)))
			wiring->lines[line].name[0] = '\0';
}

struct panel *survey_open(const struct panel_config *config, struct connector *connector,
			  struct error *err)
{
	struct panel_config quiet = *config;

	quiet.wait_us = 0;
	quiet.lines &= READ_LINES;
	keep_lines(&quiet.wiring, READ_LINES);
	return panel_open(&quiet, connector, PANEL_LOOK_ONLY, err);
}

static bool has_line(const struct panel_config *config, enum line line)
{
	return config->wiring.lines[line].name[0];
}

/* PRESENCE_ANSWERED if nothing speaks against asking. */
static enum presence why_not_ask(const struct panel *panel, const struct panel_config *config)
{
	bool on_i2c = config->wiring.kind == BUS_I2C;

	if (!on_i2c && !panel_can_read(config))
		return PRESENCE_UNREADABLE;
	if ((has_line(config, LINE_SUPPLY) && !panel_is_running(panel)) ||
	    (has_line(config, LINE_RESET) && panel_power_state(panel) == POWER_OFF))
		return PRESENCE_UNPOWERED;
	return panel_was_interrupted(panel) && !on_i2c ? PRESENCE_INTERRUPTED : PRESENCE_ANSWERED;
}

/* Finds out whether the nodes will do, and moves no line. */
static int try_nodes(const struct panel_config *config, struct error *err)
{
	struct wiring bare = config->wiring;
	struct wire *wire;

	keep_lines(&bare, 0);
	memset(bare.selects, 0, sizeof(bare.selects));
	memset(bare.data, 0, sizeof(bare.data));
	wire = linux_wire_open(&bare, false, err);
	if (!wire)
		return -1;
	linux_wire_close(wire);
	return 0;
}

static int ask(struct panel *panel, struct wire *wire, struct error *err)
{
	bool read_zero;

	/* A control byte with nothing after it is no command. */
	if (panel_config(panel)->wiring.kind == BUS_I2C) {
		if (wire->ops->i2c_write(wire, BYTES(0), err) == 0)
			return PRESENCE_ACKNOWLEDGED;
		return err->cause == EOPNOTSUPP ? PRESENCE_UNREADABLE : -1;
	}
	if (panel_ping(panel, &read_zero, err) < 0)
		return -1;
	return read_zero ? PRESENCE_ZEROS : PRESENCE_ANSWERED;
}

int survey_chips(struct panel *panel, const struct panel_config *config, struct error *err)
{
	int presence = why_not_ask(panel, config);
	struct line_state reset;
	struct bus *bus;
	struct error ignored;

	if (presence != PRESENCE_ANSWERED)
		return try_nodes(config, err) < 0 ? -1 : presence;
	bus = panel_connect(panel, err);
	if (!bus)
		return -1;
	presence = ask(panel, bus_wire(bus), err);
	if (presence < 0 && !panel_is_running(panel) && has_line(config, LINE_RESET) &&
	    linux_line_peek(&config->wiring, LINE_RESET, &reset, &ignored) == 0 && !reset.level)
		return PRESENCE_IN_RESET;
	return presence;
}

bool survey_rests_high(const struct wiring *wiring, enum line line)
{
	return !linux_line_is_inverted(wiring, line);
}

int survey_line(const struct panel *panel, const struct wiring *wiring, enum line line,
		struct resting_line *rest, struct error *err)
{
	bool left_at = line != LINE_BACKLIGHT || panel_power_state(panel) == POWER_ON;
	struct line_state state;

	if (linux_line_peek(wiring, line, &state, err) < 0)
		return -1;
	*rest = (struct resting_line){ state.driven, state.level == left_at,
				       left_at == survey_rests_high(wiring, line) };
	return 0;
}
