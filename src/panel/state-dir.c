// SPDX-License-Identifier: MIT
/* Where a panel's state is kept. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "private.h"

/* With a `mode`, the folder is made if it is missing. */
static bool usable(const char *path, mode_t mode)
{
	struct stat status;

	if ((mode && mkdir(path, mode) < 0 && errno != EEXIST) || stat(path, &status) < 0)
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

static int choose_folder(const struct panel_config *config, bool create, char *path, size_t size,
			 struct error *err)
{
	const char *given = config->state_dir;
	const char *runtime = getenv("XDG_RUNTIME_DIR"), *temporary = getenv("TMPDIR");
	struct stat status;

	snprintf(path, size, "%s", given ?: SYSTEM_STATE_DIR);
	if (given && create)
		make_parents(path);
	if (usable(path, create ? 0777 : 0))
		return 0;
	if (given)
		return fail_errno(
			err, ERROR_INPUT, errno,
			"%s: cannot keep state in %s: %s; choose a folder that you can write",
			config->state_dir_origin, path, strerror(errno));
	snprintf(path, size, "%s/dispctl", runtime ?: "");
	if (runtime && *runtime == '/' && usable(path, create ? 0700 : 0))
		return 0;
	snprintf(path, size, "%s/dispctl-%u", temporary && *temporary ? temporary : "/tmp",
		 geteuid());
	if (!usable(path, create ? 0700 : 0))
		return fail_errno(err, ERROR_DEVICE, errno,
				  "cannot keep state in %s: %s; give --state-dir", path,
				  strerror(errno));
	/* Anyone could have made this name first. */
	if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
	    !(status.st_mode & (S_IWGRP | S_IWOTH)))
		return 0;
	return fail(err, ERROR_DEVICE,
		    "%s is not a private folder of yours; remove it, or give --state-dir", path);
}

int state_base_path(const struct panel_config *config, char *path, size_t size, struct error *err)
{
	if (choose_folder(config, true, path, size - NAME_MAX, err) < 0)
		return -1;
	text_append(path, size, "/%s", config->state_name);
	return 0;
}

void state_fallback_path(const struct panel_config *config, char *path, size_t size)
{
	snprintf(path, size, "%s/%s", config->state_dir ?: SYSTEM_STATE_DIR, config->state_name);
}

bool state_find(const struct panel_config *config, char *path, size_t size)
{
	struct error ignored;

	if (choose_folder(config, false, path, size - NAME_MAX, &ignored) < 0)
		return false;
	text_append(path, size, "/%s.state", config->state_name);
	return true;
}
