// SPDX-License-Identifier: MIT
/* Where a panel's state is kept. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "private.h"

#define SYSTEM_STATE_DIR "/run/dispctl"

static bool usable(const char *path, mode_t mode)
{
	struct stat status;

	if ((mkdir(path, mode) < 0 && errno != EEXIST) || stat(path, &status) < 0)
		return false;
	errno = ENOTDIR;
	return S_ISDIR(status.st_mode) && faccessat(AT_FDCWD, path, W_OK | X_OK, AT_EACCESS) == 0;
}

static void make_parents(char *path)
{
	for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		mkdir(path, 0777);
		*slash = '/';
	}
}

static int choose_folder(const struct options *options, char *path, size_t size, struct error *err)
{
	const struct option_entry *given = options_find(options, "state-dir");
	const char *runtime = getenv("XDG_RUNTIME_DIR");
	struct stat status;

	snprintf(path, size, "%s", given ? given->value : SYSTEM_STATE_DIR);
	if (given)
		make_parents(path);
	if (usable(path, 0777))
		return 0;
	if (given)
		return fail_errno(
			err, ERROR_INPUT, errno,
			"%s: cannot keep state in %s: %s; choose a folder that you can write",
			given->origin, path, strerror(errno));
	snprintf(path, size, "%s/dispctl", runtime ?: "");
	if (runtime && *runtime == '/' && usable(path, 0700))
		return 0;
	/* Anyone could have made this name first. */
	snprintf(path, size, "%s/dispctl-%u", getenv("TMPDIR") ?: "/tmp", geteuid());
	if (usable(path, 0700) && lstat(path, &status) == 0 && S_ISDIR(status.st_mode) &&
	    status.st_uid == geteuid() && !(status.st_mode & (S_IWGRP | S_IWOTH)))
		return 0;
	return fail(err, ERROR_DEVICE,
		    "%s is not a private folder of yours; remove it, or give --state-dir", path);
}

static void append_part(char *path, size_t size, const char *text)
{
	if (*text)
		text_append(path, size, "-");
	for (; *text; text++)
		text_append(path, size, "%c",
			    isalnum((unsigned char)*text) || strchr(".-", *text) ? *text : '_');
}

int state_base_path(const struct panel_config *config, char *path, size_t size, struct error *err)
{
	const struct wiring *wiring = &config->wiring;
	char resolved[PATH_MAX];

	if (choose_folder(config->options, path, size - NAME_MAX, err) < 0)
		return -1;
	if (config->simulated) {
		text_append(path, size, "/sim-%s-%ux%u-%s", config->chip->name, config->columns,
			    config->rows, wiring->devices[0]);
		return 0;
	}
	/* The name is the wiring's and not the chip's, so that another chip there replaces the
	 * state. */
	text_append(path, size, "/panel");
	append_part(path, size,
		    basename(realpath(wiring->devices[0], resolved) ?: wiring->devices[0]));
	append_part(path, size, wiring->selects[0].name);
	if (wiring->kind == BUS_I2C)
		text_append(path, size, "-%02x", wiring->address);
	if (bus_is_parallel(wiring->kind))
		append_part(path, size,
			    wiring->lines[wiring->kind == BUS_8080 ? LINE_WR : LINE_RD].name);
	return 0;
}
