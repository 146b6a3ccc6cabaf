// SPDX-License-Identifier: MIT
/* Comments and quotes in a config file's lines. */
#include <ctype.h>
#include <string.h>

#include "private.h"

/* A # that starts a value and has no blank after it is a colour, as in "background = #202020". */
char *config_strip_line(char *line, char *mark)
{
	char *start = text_trim(line), *at = start + strcspn(start, "=:#;");

	if (*start == '[' && strchr(start, ']')) {
		at = strchr(start, ']');
		at += strcspn(at, "#;");
	} else if (*at == '=' || *at == ':') {
		at += 1 + strspn(at + 1, " \t");
		if ((*at == '"' || *at == '\'') && strchr(at + 1, *at))
			at = strchr(at + 1, *at) + 1;
		else if (*at == '#' && isxdigit((unsigned char)at[1]))
			at++;
		while (*at && !(strchr("#;", *at) && strchr(" \t\"'", at[-1])))
			at++;
	}
	*mark = *at;
	*at = '\0';
	return text_trim(start);
}

char *config_unquote(char *value)
{
	size_t length = strlen(value);

	if (length < 2 || !strchr("\"'", value[0]) || value[length - 1] != value[0])
		return value;
	value[length - 1] = '\0';
	return value + 1;
}
