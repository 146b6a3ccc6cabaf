// SPDX-License-Identifier: MIT
/* Output files: that they can be written, and that they destroy nothing that the command uses. */
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "private.h"

static const char *const outputs[] = { "output", "ram", "snapshot", "trace" };

int config_check_output(const struct config *config, const char *key, struct error *err)
{
	const struct option_entry *entry = options_find(&config->options, key);
	char folder[PATH_MAX];
	struct stat status;

	if (!entry || strcmp(entry->value, "-") == 0)
		return 0;
	snprintf(folder, sizeof(folder), "%s", entry->value);
	if (stat(entry->value, &status) == 0) {
		errno = EISDIR;
		if (!S_ISDIR(status.st_mode) && access(entry->value, W_OK) == 0)
			return 0;
	} else if (errno == ENOENT && *folder && access(dirname(folder), W_OK) == 0) {
		return 0;
	}
	return fail_errno(err, ERROR_INPUT, errno, "%s: cannot write %s: %s; choose another file",
			  entry->origin, entry->value, strerror(errno));
}

/* A file that is not there yet is known by its folder and its name. Returns that name, or "". */
static const char *identify(const char *path, struct stat *status)
{
	const char *slash = strrchr(path, '/');
	char folder[PATH_MAX];

	if (strcmp(path, "-") == 0)
		return NULL;
	if (stat(path, status) == 0)
		return S_ISREG(status->st_mode) ? "" : NULL;
	snprintf(folder, sizeof(folder), "%s", path);
	if (stat(dirname(folder), status) < 0)
		return NULL;
	return slash ? slash + 1 : path;
}

static bool same_file(const char *path, const char *other)
{
	struct stat first, second;
	const char *name = identify(path, &first), *other_name = identify(other, &second);

	return name && other_name && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino && strcmp(name, other_name) == 0;
}

/* Checks the outputs from the `first` on. */
static int protect(const struct options *options, size_t first, const char *what, const char *path,
		   struct error *err)
{
	for (size_t i = first; path && i < ARRAY_SIZE(outputs); i++) {
		const struct option_entry *entry = options_find(options, outputs[i]);

		if (entry && same_file(entry->value, path))
			return fail(err, ERROR_INPUT,
				    "%s would overwrite %s, %s; choose another file", entry->origin,
				    what, entry->value);
	}
	return 0;
}

int options_protect(const struct options *options, const char *what, const char *path,
		    struct error *err)
{
	return protect(options, 0, what, path, err);
}

int config_check_input(const struct config *config, const char *input, struct error *err)
{
	return options_protect(&config->options, "the input", input, err);
}

int config_check_outputs_apart(const struct config *config, unsigned groups, struct error *err)
{
	const struct options *options = &config->options;
	char path[PATH_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++)
		if (protect(options, i + 1, "another output", options_text(options, outputs[i]),
			    err) < 0)
			return -1;
	for (const struct option_info *option = option_table; option->name; option++)
		if (option->is_input && (groups & BIT(option->group)) &&
		    config_check_input(config, options_text(options, option->name), err) < 0)
			return -1;
	if (options_protect(options, "the config file", config_find(options, path, sizeof(path)),
			    err) < 0 ||
	    options_protect(options, "the log", options_text(options, "log"), err) < 0 ||
	    options_protect(options, "the font", options_text(options, "font"), err) < 0)
		return -1;
	return config_check_input(config, "/dev/stdin", err);
}
