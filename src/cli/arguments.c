// SPDX-License-Identifier: MIT
/* From a command's words to its options and arguments. */
#include <argp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define HELP_ALL_KEY 256 /* past those that argp takes for letters */
#define FIRST_KEY (HELP_ALL_KEY + 1)

struct parse {
	struct invocation *call;
	struct error *err;
	int help_key; /* of the help that was asked for, or 0 */
};

static bool takes(const struct command *command, const struct option_info *option)
{
	return command->groups & BIT(option->group);
}

static int key_of(const struct option_info *option)
{
	return option->letter ?: FIRST_KEY + (int)(option - option_table);
}

static const struct option_info *find_option(const char *name, char letter)
{
	for (const struct option_info *option = option_table; option->name; option++)
		if (name ? strcmp(option->name, name) == 0 : option->letter == letter)
			return option;
	return NULL;
}

static int fail_unknown(const struct command *command, const char *word, const char *name,
			struct error *err)
{
	const char *names[OPTIONS_MAX], *nearest;
	size_t count = 0;

	for (const struct option_info *option = option_table; option->name; option++)
		if (takes(command, option))
			names[count++] = option->name;
	nearest = word[1] == '-' && !find_option(name, 0) ? text_nearest(name, names, count) : NULL;
	return fail(
		err, ERROR_INPUT,
		"%s has no option '%.80s'%s%s%s; see 'dispctl %s --help-all', and put -- before "
		"an argument that starts with a dash",
		command->name, word, nearest ? " (did you mean --" : "", nearest ?: "",
		nearest ? "?)" : "", command->name);
}

/* In a cluster such as -qc, returns the last letter or the first that is not a plain switch. */
static const char *skip_switches(const struct command *command, const char *letters)
{
	for (; letters[1]; letters++) {
		const struct option_info *option = find_option(NULL, *letters);

		if (!option || option->argument || !takes(command, option))
			break;
	}
	return letters;
}

/*
 * argp would print a bad word raw, suggest nothing, and accept abbreviations, which a new option
 * could make ambiguous under a script's feet.
 */
static int check_words(const struct command *command, int argc, char **argv, struct error *err)
{
	for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
		const char *word = argv[i], *letter;
		const struct option_info *option;
		bool is_long, has_value;
		char name[64];

		if (word[0] != '-' || !word[1])
			continue;
		is_long = word[1] == '-';
		snprintf(name, sizeof(name), "%.*s", (int)strcspn(word + 2, "="), word + 2);
		letter = is_long ? word + 1 : skip_switches(command, word + 1);
		if (*letter == 'h' || strcmp(word, "--help") == 0 ||
		    strcmp(word, "--help-all") == 0)
			continue;
		option = find_option(is_long ? name : NULL, *letter);
		has_value = is_long ? strchr(word, '=') != NULL : letter[1] != '\0';
		if (!option || !takes(command, option))
			return fail_unknown(command, word, name, err);
		if (has_value && !option->argument)
			return fail(err, ERROR_INPUT, "--%s takes no value", option->name);
		if (has_value || !option->argument)
			continue;
		if (++i == argc)
			return fail(err, ERROR_INPUT, "--%s needs a value: %s", option->name,
				    option->argument);
		/* As a script gives when its variable is empty. */
		if (strncmp(argv[i], "--", 2) == 0 && find_option(argv[i] + 2, 0))
			return fail(err, ERROR_INPUT,
				    "--%s needs a value before %s; if that is its value, join them "
				    "with =",
				    option->name, argv[i]);
	}
	return 0;
}

static error_t on_word(int key, char *text, struct argp_state *state)
{
	struct parse *parse = state->input;

	if (key == 'h' || key == HELP_ALL_KEY) {
		parse->help_key = key;
		state->next = state->argc;
		return 0;
	}
	if (key == ARGP_KEY_ARGS) {
		parse->call->arguments = state->argv + state->next;
		parse->call->argument_count = state->argc - state->next;
		return 0;
	}
	for (const struct option_info *option = option_table; option->name; option++)
		if (key == key_of(option))
			return options_add(&parse->call->config.options, option->name, text ?: "on",
					   parse->err) < 0 ?
				       EINVAL :
				       0;
	return ARGP_ERR_UNKNOWN;
}

static void list_options(const struct command *command, struct argp_option *out)
{
	for (const struct option_info *option = option_table; option->name; option++)
		if (takes(command, option))
			*out++ = (struct argp_option){ option->name, key_of(option),
						       option->argument };
	*out++ = (struct argp_option){ "help", 'h' };
	*out++ = (struct argp_option){ "help-all", HELP_ALL_KEY };
	*out = (struct argp_option){ 0 };
}

int arguments_parse(struct invocation *call, int argc, char **argv, struct error *err)
{
	static char program[64];
	const struct command *command = call->command;
	struct argp_option options[OPTIONS_MAX];
	struct parse parse = { call, err };

	if (check_words(command, argc, argv, err) < 0)
		return -1;
	list_options(command, options);
	snprintf(program, sizeof(program), "dispctl %s", command->name);
	argv[0] = program;
	argp_err_exit_status = ERROR_INPUT;
	error_set(err, ERROR_DEVICE, 0, "cannot parse the command line");
	if (argp_parse(&(struct argp){ options, on_word }, argc, argv, ARGP_NO_HELP, NULL,
		       &parse) != 0)
		return -1;
	if (parse.help_key) {
		help_print(command, parse.help_key == HELP_ALL_KEY);
		return 1;
	}
	if (call->argument_count < command->min_arguments)
		return fail(err, ERROR_INPUT, "%s needs %s; see 'dispctl %s --help'", command->name,
			    command->usage, command->name);
	if (call->argument_count > command->max_arguments)
		return fail(err, ERROR_INPUT,
			    "unexpected argument '%s'; the usage is: dispctl %s [OPTION...] %s",
			    call->arguments[command->max_arguments], command->name,
			    command->usage ?: "");
	return 0;
}

bool arguments_mean_stdin(const struct invocation *call)
{
	return !call->argument_count ||
	       (call->argument_count == 1 && strcmp(call->arguments[0], "-") == 0);
}

char *arguments_text(const struct invocation *call, char separator, size_t limit, struct error *err)
{
	size_t size = 0;
	char *text, *end;

	if (arguments_mean_stdin(call))
		return file_read_text("-", limit, err);
	for (int i = 0; i < call->argument_count; i++)
		size += strlen(call->arguments[i]) + 1;
	text = end = allocate(size, 1, err);
	for (int i = 0; text && i < call->argument_count; i++) {
		if (i)
			*end++ = separator;
		end = stpcpy(end, call->arguments[i]);
	}
	return text;
}
