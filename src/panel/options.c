// SPDX-License-Identifier: MIT
/* The user's options as text, each with its origin. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"

int options_append(struct options *options, const char *place, const char *key, const char *value,
		   bool is_setting, struct error *err)
{
	struct option_entry entry = { .from_file = place, .is_setting = is_setting };
	size_t key_size = strlen(key);
	struct option_entry *grown;
	char origin[PATH_MAX + 128];

	if (!is_setting && text_same_name(key, "set")) {
		key = value;
		key_size = strcspn(key, "=");
		if (!key[key_size])
			return fail(err, ERROR_INPUT, "%s%s'%s' is not a setting; write KEY=VALUE",
				    place ?: "", place ? ": " : "", value);
		value = key + key_size + 1;
		entry.is_setting = true;
	}
	entry.is_setting |= text_same_name(key, "mode");
	/* An error in a setting names its key by itself. */
	if (entry.is_setting)
		snprintf(origin, sizeof(origin), "%s", place ?: "");
	else
		snprintf(origin, sizeof(origin), "%s%s%s", place ?: "", place ? ": " : "--", key);

	grown = reallocarray(options->entries, options->count + 1, sizeof(entry));
	if (!grown)
		return fail(err, ERROR_DEVICE, "out of memory");
	options->entries = grown;
	entry.key = allocate(key_size + strlen(value) + strlen(origin) + 3, 1, err);
	if (!entry.key)
		return -1;
	entry.value = (char *)mempcpy(entry.key, key, key_size) + 1;
	entry.origin = stpcpy(entry.value, value) + 1;
	stpcpy(entry.origin, origin);
	if (entry.is_setting) {
		const char *trimmed = text_trim(entry.key);

		memmove(entry.key, trimmed, strlen(trimmed) + 1);
		entry.value = text_trim(entry.value);
	}
	options->entries[options->count++] = entry;
	return 0;
}

int options_add(struct options *options, const char *key, const char *value, struct error *err)
{
	return options_append(options, NULL, key, value, false, err);
}

void options_free(struct options *options)
{
	for (size_t i = 0; i < options->count; i++)
		free(options->entries[i].key);
	free(options->entries);
	*options = (struct options){ 0 };
}

const struct option_entry *options_find(const struct options *options, const char *key)
{
	const struct option_entry *found = NULL;

	for (size_t i = 0; i < options->count; i++) {
		const struct option_entry *entry = &options->entries[i];

		if (!entry->is_setting && text_same_name(entry->key, key) &&
		    (!found || found->from_file || !entry->from_file))
			found = entry;
	}
	return found;
}

const char *options_text(const struct options *options, const char *key)
{
	const struct option_entry *entry = options_find(options, key);

	return entry ? entry->value : NULL;
}

/* The glass's options are easily taken for settings. */
static int apply_setting(const struct option_entry *entry, struct settings *settings,
			 struct error *err)
{
	static const char *const glass[] = { "size", "offset", "rotate", "flip" };

	for (size_t i = 0; i < ARRAY_SIZE(glass); i++)
		if (text_same_name(entry->key, glass[i]))
			return fail(err, ERROR_INPUT,
				    "%s is not a setting of the chip; give --%s to each command, "
				    "or put '%s = %.60s' in the config file",
				    glass[i], glass[i], glass[i], entry->value);
	return settings_set(settings, entry->key, entry->value, err);
}

int options_apply_settings(const struct options *options, bool from_file, struct settings *settings,
			   struct error *err)
{
	/* The mode goes first, since a new mode resets the settings that depend on it. */
	for (int modes = 1; modes >= 0; modes--) {
		for (size_t i = 0; i < options->count; i++) {
			const struct option_entry *entry = &options->entries[i];

			if (!entry->is_setting || entry->from_file != from_file ||
			    text_same_name(entry->key, "mode") != modes)
				continue;
			if (apply_setting(entry, settings, err) < 0)
				return from_file ? fail_within(err, "%s", entry->origin) : -1;
		}
	}
	return 0;
}

static int blame(const struct option_entry *entry, int result, struct error *err)
{
	return result < 0 ? fail_within(err, "%s", entry->origin) : result;
}

int options_bool(const struct options *options, const char *key, bool *value, struct error *err)
{
	const struct option_entry *entry = options_find(options, key);

	return entry ? blame(entry, parse_bool(entry->value, value, err), err) : 0;
}

int options_int(const struct options *options, const char *key, long min, long max, long *value,
		struct error *err)
{
	const struct option_entry *entry = options_find(options, key);

	return entry ? blame(entry, parse_int(entry->value, min, max, value, err), err) : 0;
}

int options_quantity(const struct options *options, const char *key, const char *unit, double min,
		     double max, double *value, struct error *err)
{
	const struct option_entry *entry = options_find(options, key);

	if (!entry)
		return 0;
	if (blame(entry, parse_quantity(entry->value, unit, value, err), err) < 0)
		return -1;
	if (*value < min || *value > max)
		return fail(err, ERROR_INPUT, "%s: '%s' is not from %.10g to %.10g%s%s",
			    entry->origin, entry->value, min, max, unit ? " " : "", unit ?: "");
	return 0;
}

int options_duration(const struct options *options, const char *key, uint64_t *us,
		     struct error *err)
{
	const struct option_entry *entry = options_find(options, key);

	return entry ? blame(entry, parse_duration(entry->value, us, err), err) : 0;
}

int options_pair(const struct options *options, const char *key, char separator, long min, long max,
		 int pair[2], struct error *err)
{
	const struct option_entry *entry = options_find(options, key);

	return entry ? blame(entry, parse_pair(entry->value, separator, min, max, pair, err), err) :
		       0;
}

int options_choice(const struct options *options, const char *key, const char *const *names,
		   size_t count, int otherwise, struct error *err)
{
	const struct option_entry *entry = options_find(options, key);

	return entry ? blame(entry, parse_choice(entry->value, names, count, err), err) : otherwise;
}
