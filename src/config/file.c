// SPDX-License-Identifier: MIT
/* Finding the config file, and choosing a panel's section of it. */
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "build-config.h"
#include "private.h"

#define SYSTEM_CONFIG "/etc/dispctl.conf"
#define PANELS_MAX 64
#define PANEL_NAME_MAX 40 /* inih cuts a section's name at 49 */
#define KEYS_MAX 256	  /* in a section */

struct parser {
	const char *path;
	bool names_only;
	char *rest;
	unsigned line;
	char names[PANELS_MAX][PANEL_NAME_MAX + 1];
	unsigned panel_count;
	int current; /* index of the section being read, or -1 before the first */
	/* What is wanted: the keys before the first section, and those of this one. */
	int chosen;
	size_t section_start;
	struct options found;
	struct error *err;
	bool failed;
	char comment_mark; /* of the current line */
};

static int begin_section(struct parser *parser, char *line)
{
	char *close = strchr(line, ']'), *name = text_trim(line + 1);

	if (close && !close[1])
		*close = '\0';
	if (!close || *close || strncasecmp(name, "panel", strlen("panel")) != 0 ||
	    !strchr(" \t", name[strlen("panel")]))
		return fail(parser->err, ERROR_INPUT, "a section must be written [panel NAME]");
	name = config_unquote(text_trim(name + strlen("panel")));
	if (!*name || strlen(name) > PANEL_NAME_MAX)
		return fail(parser->err, ERROR_INPUT,
			    "give the panel a name of 1 to %d bytes: [panel NAME]", PANEL_NAME_MAX);
	if (parser->panel_count == PANELS_MAX)
		return fail(parser->err, ERROR_INPUT, "more than %d panels; split the file",
			    PANELS_MAX);
	for (unsigned i = 0; i < parser->panel_count; i++)
		if (text_same_name(parser->names[i], name))
			return fail(parser->err, ERROR_INPUT,
				    "a second panel named '%s'; rename one", name);
	parser->current = (int)parser->panel_count++;
	stpcpy(parser->names[parser->current], name);
	parser->section_start = parser->found.count;
	return 0;
}

/* Gives inih clean lines. Sections are noted here, as inih would not mention an empty one. */
static char *next_line(char *buffer, int size, void *stream)
{
	struct parser *parser = stream;
	char *line = parser->failed ? NULL : strsep(&parser->rest, "\n");

	if (!line)
		return NULL;
	parser->line++;
	line = config_strip_line(line, &parser->comment_mark);
	if (snprintf(buffer, size, "%s\n", *line == '[' ? "" : line) >= size)
		parser->failed = fail(parser->err, ERROR_INPUT, "the line is longer than %d bytes",
				      size - 2);
	else if (*line == '[')
		parser->failed = begin_section(parser, line) < 0;
	else if (*line && !strpbrk(line, "=:"))
		parser->failed = fail(parser->err, ERROR_INPUT, "'%.60s' is not KEY = VALUE", line);
	return parser->failed ? NULL : buffer;
}

static bool is_option(const char *key)
{
	for (const struct option_info *option = option_table; option->name; option++)
		if (option->in_config && text_same_name(option->name, key))
			return true;
	return false;
}

/* Compares entries rather than lines, since "set = vop=15" and "vop = 15" are one key. */
static int check_last_is_new(struct parser *parser)
{
	const struct option_entry *last = &parser->found.entries[parser->found.count - 1];

	if (text_same_name(last->key, "sim"))
		return 0;
	for (const struct option_entry *entry = &parser->found.entries[parser->section_start];
	     entry < last; entry++)
		if (entry->is_setting == last->is_setting &&
		    text_same_name(entry->key, last->key) && strcmp(entry->value, last->value) != 0)
			return fail(parser->err, ERROR_INPUT,
				    "'%s' was already given as '%s'; keep one of them", last->key,
				    entry->value);
	return 0;
}

static int add_key(struct parser *parser, const char *key, const char *value)
{
	char place[PATH_MAX + 16];

	if (!*value)
		return fail(parser->err, ERROR_INPUT,
			    "'%s' has no value; give one, or remove the line", key);
	if (parser->found.count - parser->section_start == KEYS_MAX)
		return fail(parser->err, ERROR_INPUT, "more than %d keys in a section", KEYS_MAX);
	snprintf(place, sizeof(place), "%s:%u", parser->path, parser->line);
	if (options_append(&parser->found, LAYER_FILE, place, key, value, !is_option(key),
			   parser->err) < 0)
		return -1;
	return check_last_is_new(parser);
}

static int on_key(void *user, const char *section UNUSED, const char *key, const char *value)
{
	struct parser *parser = user;
	char copy[CONFIG_LINE_MAX];

	if (parser->names_only || (parser->current >= 0 && parser->current != parser->chosen))
		return 1;
	snprintf(copy, sizeof(copy), "%s", value ?: "");
	value = config_unquote(copy);
	/* Half a shell command could pass a panel that the whole would fail. */
	if (parser->comment_mark == ';' && value == copy &&
	    (text_same_name(key, "verify-with") || text_same_name(key, "inspect-with")))
		parser->failed = fail(parser->err, ERROR_INPUT,
				      "the ; could start a comment or a second command; put the "
				      "command in quotes");
	else
		parser->failed = add_key(parser, key, value) < 0;
	return 1;
}

static int parse(struct parser *parser, const char *text, bool names_only, int chosen)
{
	char *copy = strdup(text);
	int bad_line;

	if (!copy)
		return fail(parser->err, ERROR_DEVICE, "out of memory");
	*parser = (struct parser){ parser->path,  names_only,	    copy,
				   .current = -1, .chosen = chosen, .err = parser->err };
#if HAVE_INI_MAX_LINE
	ini_max_line = CONFIG_LINE_MAX;
	ini_initial_alloc = CONFIG_LINE_MAX;
	ini_use_stack = false;
	ini_allow_inline_comments = false;
#endif
	bad_line = ini_parse_stream(next_line, parser, on_key, parser);
	free(copy);
	parser->rest = NULL;
	if (parser->failed)
		return fail_within(parser->err, "%s:%u", parser->path, parser->line);
	if (bad_line)
		return fail(parser->err, ERROR_INPUT, "%s:%d: this is not KEY = VALUE",
			    parser->path, bad_line);
	return 0;
}

/* Sets parser->chosen to a section's index, or to -1 for none. */
static int choose_section(struct parser *parser, const struct options *options)
{
	const char *wanted = options_text(options, "panel"), *names[PANELS_MAX];
	char list[sizeof(parser->err->text) / 2] = "";

	parser->chosen = !wanted && parser->panel_count == 1 ? 0 : -1;
	for (unsigned i = 0; i < parser->panel_count; i++) {
		names[i] = parser->names[i];
		if (wanted && text_same_name(wanted, names[i]))
			parser->chosen = (int)i;
	}
	if (parser->chosen >= 0 ||
	    (!wanted && (!parser->panel_count || options_text(options, "chip"))))
		return 0;
	text_join(list, sizeof(list), names, parser->panel_count);
	if (wanted)
		return fail(parser->err, ERROR_INPUT, "%s has no [panel %s]; it has: %s",
			    parser->path, wanted, *list ? list : "none");
	return fail(parser->err, ERROR_INPUT, "%s has several panels; choose one with --panel: %s",
		    parser->path, list);
}

/* A file that the user did not ask for is not applied to a panel that is plainly another. */
static bool is_another_panel(const struct options *given, const struct options *found)
{
	const char *chip = options_text(given, "chip"), *own = options_text(found, "chip");

	return !options_text(given, "config") && !options_text(given, "panel") && chip && own &&
	       !text_same_name(chip, own);
}

static int fail_misspelt(const struct option_entry *entry, const struct chip *chip,
			 struct error *err)
{
	const char *names[FIELDS_MAX + OPTIONS_MAX], *nearest;
	size_t count = 0;

	/* The chip's own go first: they win a tie, and there may be no room to list all. */
	for (const struct field *field = NULL; chip && (field = setting_next(chip, field));)
		if (!is_option(field->name))
			names[count++] = field->name;
	for (const struct option_info *option = option_table; option->name; option++)
		if (option->in_config)
			names[count++] = option->name;
	nearest = text_nearest(entry->key, names, count);
	error_set(err, ERROR_INPUT, 0,
		  "%s: unknown key '%.60s'%s%s%s; the keys are: ", entry->origin, entry->key,
		  nearest ? " (did you mean '" : "", nearest ?: "", nearest ? "'?)" : "");
	for (size_t i = 0; i < count; i++)
		text_append(err->text, sizeof(err->text), "%s%s", i ? ", " : "", names[i]);
	return -1;
}

static int check_keys(const struct options *options, struct error *err)
{
	const char *name = options_text(options, "chip");
	const struct chip *chip = name ? chip_find(name, err) : NULL;

	for (size_t i = 0; i < options->count; i++) {
		const struct option_entry *entry = &options->entries[i];
		bool known = false;

		/* With no chip to go by, any chip's setting passes, and that error comes next. */
		for (const struct chip *const *each = chips; *each; each++)
			known |= (!chip || chip == *each) && setting_find(*each, entry->key);
		if (entry->layer != LAYER_COMMAND_LINE && entry->is_setting && !known)
			return fail_misspelt(entry, chip, err);
	}
	return 0;
}

static int merge(struct options *options, struct options *found, struct error *err)
{
	struct option_entry *grown;

	if (!found->count)
		return 0;
	grown = reallocarray(options->entries, options->count + found->count, sizeof(*grown));
	if (!grown)
		return fail(err, ERROR_DEVICE, "out of memory");
	memcpy(grown + options->count, found->entries, found->count * sizeof(*grown));
	options->entries = grown;
	options->count += found->count;
	found->count = 0;
	return 0;
}

/* As opposed to a file that holds only preferences, such as a state directory. */
static bool describes_panel(const struct parser *parser)
{
	for (size_t i = 0; i < parser->found.count; i++)
		if (parser->found.entries[i].is_setting)
			return true;
	return parser->chosen >= 0 || options_find(&parser->found, "chip") ||
	       options_find(&parser->found, "set") || options_find(&parser->found, "mode");
}

int options_parse_file(struct options *options, const char *path, const void *bytes, size_t size,
		       struct error *err)
{
	struct parser parser = { .path = path, .err = err };
	char *text = text_make_plain(text_decode(path, bytes, size, err));
	int result = -1;

	if (!text || parse(&parser, text, true, -1) < 0 || choose_section(&parser, options) < 0 ||
	    parse(&parser, text, false, parser.chosen) < 0)
		goto free_text;
	result = 0;
	if (is_another_panel(options, &parser.found))
		goto free_text;
	options->has_panel = describes_panel(&parser);

	result = merge(options, &parser.found, err) < 0 ? -1 : check_keys(options, err);
free_text:
	options_free(&parser.found);
	free(text);
	return result;
}

const char *config_find(const struct options *options, char *buffer, size_t size)
{
	const char *base = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");

	if (options_text(options, "config"))
		return options_text(options, "config");
	if (base && *base)
		snprintf(buffer, size, "%s/dispctl/dispctl.conf", base);
	else
		snprintf(buffer, size, "%s/.config/dispctl/dispctl.conf", home ?: "/nonexistent");
	if (access(buffer, F_OK) == 0)
		return buffer;
	return access(SYSTEM_CONFIG, F_OK) == 0 ? SYSTEM_CONFIG : NULL;
}

int options_read_file(struct options *options, struct error *err)
{
	char buffer[PATH_MAX], *bytes;
	const char *path = config_find(options, buffer, sizeof(buffer));
	size_t size;
	int result;

	if (!path && options_text(options, "panel"))
		return fail(err, ERROR_INPUT,
			    "--panel needs a config file; write %s or " SYSTEM_CONFIG
			    ", or give --config",
			    buffer);
	if (!path)
		return 0;
	bytes = file_read(path, CONFIG_MAX_BYTES, &size, err);
	if (!bytes)
		return -1;
	result = options_parse_file(options, path, bytes, size, err);
	free(bytes);
	return result;
}

int options_each_panel(const struct options *options, void (*visit)(const char *name),
		       struct error *err)
{
	char buffer[PATH_MAX], *text;
	struct parser parser = { .path = config_find(options, buffer, sizeof(buffer)), .err = err };
	int result;

	if (!parser.path)
		return 0;
	text = text_make_plain(file_read_text(parser.path, CONFIG_MAX_BYTES, err));
	result = text ? parse(&parser, text, true, -1) : -1;
	for (unsigned i = 0; result == 0 && i < parser.panel_count; i++)
		visit(parser.names[i]);
	free(text);
	return result;
}
