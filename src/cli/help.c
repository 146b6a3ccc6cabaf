// SPDX-License-Identifier: MIT
/* A command's --help and --help-all. The first has to fit a screen. */
#include <stdio.h>
#include <string.h>

#include "cli.h"

#define WIDTH 79
#define HELP_COLUMN 26
#define SHORT_HELP_LINES 48
/* The groups before this one are about a panel, and the rest about what a command does with it. */
#define FIRST_OWN_GROUP (GROUP_HELP + 1)

struct page {
	FILE *out; /* NULL only counts the lines */
	int lines, column;
	bool in_example; /* a command that is wrapped must still work when it is pasted */
};

static void put(struct page *page, const char *text, int length)
{
	if (page->out)
		fwrite(text, 1, length, page->out);
	page->column += length;
}

static void put_text(struct page *page, const char *text)
{
	put(page, text, (int)strlen(text));
}

static void end_line(struct page *page)
{
	put_text(page, "\n");
	page->lines++;
	page->column = 0;
}

static void move_to(struct page *page, int column)
{
	while (page->column < column)
		put_text(page, " ");
}

/* Wraps at blanks. A newline is kept, and so are the blanks that follow it. */
static void put_paragraph(struct page *page, const char *text, int indent)
{
	while (*text) {
		int blanks = (int)strspn(text, " ");
		int length = blanks + (int)strcspn(text + blanks, " \n");
		const char *continuation = page->in_example ? " \\" : "";
		int room = WIDTH - (text[length] == ' ' ? (int)strlen(continuation) : 0);

		if (page->column > indent && page->column + length > room) {
			put_text(page, continuation);
			end_line(page);
			text += blanks;
			continue;
		}
		move_to(page, indent);
		put(page, text, length);
		text += length;
		if (*text == '\n' && *++text)
			end_line(page);
	}
	end_line(page);
}

static void put_title(struct page *page, const char *title)
{
	end_line(page);
	put_paragraph(page, title, 0);
}

static void put_option(struct page *page, const struct option_info *option)
{
	char term[128] = "      ";

	if (option->letter)
		snprintf(term, sizeof(term), "  -%c, ", option->letter);
	text_append(term, sizeof(term), "--%s%s%s", option->name, option->argument ? "=" : "",
		    option->argument ?: "");
	put_text(page, term);
	/* After a long term, a short description may still share its line. */
	if (page->column + 2 <= HELP_COLUMN || page->column + 2 + strlen(option->help) <= WIDTH)
		put_text(page, "  ");
	else
		end_line(page);
	put_paragraph(page, option->help, HELP_COLUMN);
}

/* A group with no title goes on under the command's group before it. */
static int titled_group(const struct command *command, int group)
{
	while (group && !(group_titles[group] && command_takes(command, group)))
		group--;
	return group;
}

/* The options under one group's title, less those of the groups before `first_group`. */
static void put_section(struct page *page, const struct command *command, int section,
			unsigned first_group)
{
	bool begun = false;

	for (const struct option_info *option = option_table; option->name; option++) {
		if (option->group < first_group || !command_takes(command, option->group) ||
		    titled_group(command, option->group) != section)
			continue;
		if (!begun)
			put_title(page, group_titles[section]);
		begun = true;
		put_option(page, option);
	}
}

static void put_common_options(struct page *page, const struct command *command, bool all)
{
	if (all) {
		for (int section = 0; section < FIRST_OWN_GROUP; section++)
			put_section(page, command, section, 0);
		return;
	}
	put_title(page, group_titles[GROUP_CHIP]);
	for (const struct option_info *option = option_table; option->name; option++)
		if (option->in_short_help && command_takes(command, option->group))
			put_option(page, option);
}

/* The command's own groups come first, from the most particular down to `first_group`. */
static void put_help(struct page *page, const struct command *command, int first_group, bool all)
{
	char text[256];

	snprintf(text, sizeof(text), "Usage: dispctl %s [OPTION...]%s%s\n%s.", command->name,
		 command->usage ? " " : "", command->usage ?: "",
		 command->summary ?: command->name);
	put_paragraph(page, text, 0);
	if (command->notes)
		put_title(page, command->notes);
	for (int section = GROUP_COUNT - 1; section >= FIRST_OWN_GROUP; section--)
		put_section(page, command, section, first_group);
	put_common_options(page, command, all);
	if (command->example) {
		put_title(page, "Example:");
		page->in_example = true;
		put_paragraph(page, command->example, 2);
	}
}

void help_print(const struct command *command, bool all)
{
	int first_group = FIRST_OWN_GROUP;

	/* Where there are too many, the groups that most commands share are left to --help-all. */
	for (; !all && first_group < GROUP_COUNT - 1; first_group++) {
		struct page count = { 0 };

		put_help(&count, command, first_group, false);
		if (count.lines <= SHORT_HELP_LINES)
			break;
	}
	put_help(&(struct page){ stdout }, command, first_group, all);
}
