// SPDX-License-Identifier: MIT
/* Numbers and names as people type them. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dispctl/base.h>

#define DIGITS "0123456789"
#define YEAR_SECONDS (366 * 86400.0)

/* Reads an integer and the blanks around it. Returns what follows, or NULL. */
static const char *scan_int(const char *text, long *value)
{
	const char *digits = text + strspn(text, " \t+-");
	char *end;

	errno = 0;
	*value = strtol(text, &end, strncasecmp(digits, "0x", 2) == 0 ? 16 : 10);
	return end == text || errno ? NULL : end + strspn(end, " \t");
}

/* Whether nothing follows a number but, perhaps, the name of what it counts. */
static bool only_counts(const char *rest)
{
	static const char *const words[] = { "",     "px",	"pixels", "dots",   "lines",
					     "rows", "columns", "bytes",  "frames", "steps",
					     "°",    "deg",	"degrees" };

	for (size_t i = 0; rest && i < ARRAY_SIZE(words); i++)
		if (strcasecmp(rest, words[i]) == 0)
			return true;
	return false;
}

int parse_int(const char *text, long min, long max, long *value, struct error *err)
{
	const char *end = scan_int(text, value);

	if (!only_counts(end) || *value < min || *value > max)
		return fail(err, ERROR_INPUT, "'%s' is not a whole number from %ld to %ld", text,
			    min, max);
	return 0;
}

/* The scale of `text` as another way to write `unit`, or 0. */
static double spelling_scale(const char *text, const char *unit)
{
	static const struct {
		const char *text, *unit;
		double scale;
	} words[] = { { "sec", "s", 1 },     { "second", "s", 1 },    { "seconds", "s", 1 },
		      { "min", "s", 60 },    { "minute", "s", 60 },   { "minutes", "s", 60 },
		      { "h", "s", 3600 },    { "volt", "V", 1 },      { "volts", "V", 1 },
		      { "Hz", "fps", 1 },    { "°C", "C", 1 },	      { "mV/°C", "mV/C", 1 },
		      { "mV/K", "mV/C", 1 }, { "KiB", "bytes", 1024 } };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (strcmp(unit, words[i].unit) == 0 && strcasecmp(text, words[i].text) == 0)
			return words[i].scale;
	return 0;
}

/* The scale of `text` as an SI prefix followed by `unit`, or 0. */
static double prefix_scale(const char *text, const char *unit)
{
	static const struct {
		const char *text;
		double scale;
	} prefixes[] = { { "", 1 },	{ "u", 1e-6 }, { "µ", 1e-6 }, { "μ", 1e-6 },
			 { "m", 1e-3 }, { "k", 1e3 },  { "K", 1e3 },  { "M", 1e6 } };
	double spelt = spelling_scale(text, unit);
	bool hertz = strcmp(unit, "Hz") == 0;

	if (spelt > 0)
		return spelt;
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		size_t size = strlen(prefixes[i].text);

		if (strncmp(text, prefixes[i].text, size) != 0)
			continue;
		if (strcasecmp(text + size, unit) != 0 && !(hertz && !text[size]))
			continue;
		/* Nobody means millihertz or megavolts, so an M has one meaning in either case. */
		if (tolower((unsigned char)prefixes[i].text[0]) == 'm')
			return hertz ? 1e6 : 1e-3;
		return prefixes[i].scale;
	}
	return 0;
}

/* How many `unit`s one `suffix` is, or 0 if they measure different things. */
static double unit_scale(const char *suffix, const char *unit)
{
	static const char *const bases[] = { "Hz", "V", "A", "s" };

	if (unit ? !*suffix || strcasecmp(suffix, unit) == 0 : only_counts(suffix))
		return 1;
	for (size_t i = 0; unit && i < ARRAY_SIZE(bases); i++) {
		double own = prefix_scale(unit, bases[i]);

		if (own > 0)
			return prefix_scale(suffix, bases[i]) / own;
	}
	return unit ? spelling_scale(suffix, unit) : 0;
}

/* Copies the leading decimal number with a point for its comma. Returns its length, or 0. */
static size_t scan_decimal(const char *text, char *number, size_t size, bool *ambiguous)
{
	size_t sign = *text == '-' || *text == '+';
	size_t whole = strspn(text + sign, DIGITS), point = sign + whole;
	bool has_point = text[point] == '.' || text[point] == ',';
	size_t fraction = has_point ? strspn(text + point + 1, DIGITS) : 0;
	size_t length = point + (fraction ? fraction + 1 : 0);

	*ambiguous = text[point] == ',' && fraction == 3 && whole && text[sign] != '0';
	if (whole + fraction == 0 || length >= size)
		return 0;
	snprintf(number, size, "%.*s", (int)length, text);
	if (fraction)
		number[point] = '.';
	return length;
}

int parse_quantity(const char *text, const char *unit, double *value, struct error *err)
{
	const char *start = text + strspn(text, " \t");
	char number[40] = "", suffix[40];
	bool ambiguous;
	size_t length;
	double scale;
	long whole, divisor = 1;
	const char *end = scan_int(start, &whole);

	/* A whole count is read as parse_int() reads it, so it may be in hex. */
	if (only_counts(end) && unit_scale(end, unit) == 1) {
		*value = (double)whole;
		return 0;
	}
	length = scan_decimal(start, number, sizeof(number), &ambiguous);
	if (ambiguous)
		return fail(err, ERROR_INPUT,
			    "the comma in '%s' could mark decimals or thousands; use a decimal "
			    "point, and no thousands separator",
			    text);
	end = start + length;
	/* Only a frame rate is a ratio; a bias of 1/9 is a name. */
	if (*end == '/' && unit && strcmp(unit, "fps") == 0)
		end = scan_int(end + 1, &divisor) ?: end;
	snprintf(suffix, sizeof(suffix), "%s", end);
	scale = unit_scale(text_trim(suffix), unit);
	if (!length || scale <= 0 || divisor <= 0)
		return fail(err, ERROR_INPUT, "'%s' is not a number%s%s", text, unit ? " in " : "",
			    unit ? unit : "");
	*value = strtod(number, NULL) * scale / (double)divisor;
	return 0;
}

bool is_unit(const char *text, const char *unit)
{
	return *text && unit && unit_scale(text, unit) == 1;
}

int parse_duration(const char *text, uint64_t *us, struct error *err)
{
	double seconds;

	if (parse_quantity(text, "s", &seconds, err) < 0 || seconds < 0 || seconds > YEAR_SECONDS)
		return fail(err, ERROR_INPUT, "'%s' is not a duration such as 50ms, 4s or 2min",
			    text);
	*us = (uint64_t)llround(seconds * 1e6);
	return 0;
}

int parse_pair(const char *text, char separator, long min, long max, int pair[2], struct error *err)
{
	long first, second = 0;
	const char *end = scan_int(text, &first);

	end = end && tolower((unsigned char)*end) == separator ? scan_int(end + 1, &second) : NULL;
	if (!only_counts(end) || MIN(first, second) < min || MAX(first, second) > max)
		return fail(err, ERROR_INPUT,
			    "'%s' is not two whole numbers from %ld to %ld, written as A%cB", text,
			    min, max, separator);
	pair[0] = (int)first;
	pair[1] = (int)second;
	return 0;
}

int parse_bool(const char *text, bool *value, struct error *err)
{
	static const char *const names[] = { "off", "on", "no", "yes", "false", "true", "0", "1" };
	int index = parse_choice(text, names, ARRAY_SIZE(names), err);

	if (index < 0)
		return fail(err, ERROR_INPUT, "'%s' is not one of: on, off", text);
	*value = index % 2;
	return 0;
}

int parse_choice(const char *text, const char *const *names, size_t count, struct error *err)
{
	char valid[sizeof(err->text)] = "";

	for (size_t i = 0; i < count; i++)
		if (names[i] && text_same_name(text, names[i]))
			return (int)i;
	text_join(valid, sizeof(valid), names, count);
	return fail(err, ERROR_INPUT, "'%s' is not one of: %s", text, valid);
}

int parse_members(const char *text, bool *members, size_t count, struct error *err)
{
	bool all = text_same_name(text, "all");
	const char *next = text;

	for (size_t i = 0; i < count; i++)
		members[i] = all;
	if (all || text_same_name(text, "none"))
		return 0;
	do {
		long first, last;

		next = scan_int(next, &first);
		last = first;
		if (next && *next == '-')
			next = scan_int(next + 1, &last);
		if (!next || (*next && *next != ',') || first < 0 || last < first ||
		    last >= (long)count)
			return fail(
				err, ERROR_INPUT,
				"'%s' is not all, none, or a list such as 0-2,4 of numbers from "
				"0 to %zu",
				text, count - 1);
		while (first <= last)
			members[first++] = true;
	} while (*next++);
	return 0;
}
