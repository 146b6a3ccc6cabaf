// SPDX-License-Identifier: MIT
/* What the simulator says: each command's meaning, and the rules that were broken. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "private.h"

/* A line starts with the bytes, in a column this wide. */
#define BYTES_COLUMN 12
#define LISTED_MAX_BYTES 32
/* A host can spend this long between two writes, and a trace does not record it. */
#define UNRECORDED_NS (100 * US_NS)

/* Rules */

unsigned sim_rules_broken(const struct sim *sim)
{
	return sim->rules_broken;
}

static const char *kept(const struct sim *sim, enum sim_severity severity, unsigned index)
{
	const char *text = index < FINDINGS_KEPT ? sim->findings[severity][index] : "";

	return *text ? text : NULL;
}

const char *sim_rule(const struct sim *sim, unsigned index)
{
	return kept(sim, SIM_RULE, index);
}

const char *sim_note(const struct sim *sim, unsigned index)
{
	return kept(sim, SIM_NOTE, index);
}

void sim_forget_findings(struct sim *sim)
{
	sim->rules_broken = 0;
	memset(sim->findings, 0, sizeof(sim->findings));
}

static void keep(char (*findings)[REPORT_MAX_CHARS], const char *text)
{
	for (size_t i = 0; i < FINDINGS_KEPT && strcmp(findings[i], text) != 0; i++) {
		if (!findings[i][0]) {
			snprintf(findings[i], sizeof(findings[i]), "%s", text);
			return;
		}
	}
}

void die_report(struct die *die, enum sim_severity severity, const char *section,
		const char *format, ...)
{
	struct sim *sim = die->sim;
	char text[REPORT_MAX_CHARS];
	size_t used;
	va_list args;

	snprintf(text, sizeof(text), "%s %s: ", die->model->title, section);
	if (sim->circuit.units > 1)
		text_append(text, sizeof(text), "unit %u: ", die->unit);
	used = strlen(text);
	va_start(args, format);
	vsnprintf(text + used, sizeof(text) - used, format, args);
	va_end(args);

	/* A mistake that every byte of a command repeats is still one mistake. */
	if (sim->muted || strcmp(text, sim->last_finding) == 0)
		return;
	memcpy(sim->last_finding, text, strlen(text) + 1);
	sim->rules_broken += severity == SIM_RULE;
	keep(sim->findings[severity], text);
	sim_flush_tally(sim);
	if (sim->config.on_finding)
		sim->config.on_finding(sim->config.context, severity, text);
}

bool die_newly(struct die *die, unsigned index, bool broken)
{
	bool was_broken = die->standing & BIT(index);

	die->standing = broken ? die->standing | BIT(index) : die->standing & ~BIT(index);
	return broken && !was_broken;
}

bool die_waited(struct die *die, const char *section, uint64_t since_ns, uint64_t needed_ns,
		const char *what)
{
	uint64_t waited_ns = die->circuit->now_ns - since_ns;
	bool in_ms = needed_ns >= MS_NS;
	double unit_ns = in_ms ? MS_NS : US_NS;

	if (waited_ns >= needed_ns)
		return true;
	die_report(die, needed_ns <= UNRECORDED_NS ? SIM_NOTE : SIM_RULE, section,
		   "%s was %.4g %s, and must be at least %g", what, waited_ns / unit_ns,
		   in_ms ? "ms" : "us", needed_ns / unit_ns);
	return false;
}

/* Commands */

static void say(const struct die *die, const char *bytes, const char *meaning)
{
	const struct sim_config *config = &die->sim->config;
	char text[2 * REPORT_MAX_CHARS] = "";

	if (die->circuit->units > 1)
		text_append(text, sizeof(text), "unit %u: ", die->unit);
	text_append(text, sizeof(text), "%-*s %s", BYTES_COLUMN, bytes, meaning);
	config->on_command(config->context, text);
}

static void append_hex(char *text, size_t size, const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		text_append(text, size, "%s%02X", i ? " " : "", bytes[i]);
}

static void say_command(const struct die *die, const uint8_t *bytes, size_t size,
			const char *meaning)
{
	char hex[3 * LISTED_MAX_BYTES + 32] = "";

	sim_flush_tally(die->sim);
	append_hex(hex, sizeof(hex), bytes, MIN(size, LISTED_MAX_BYTES));
	if (size > LISTED_MAX_BYTES)
		text_append(hex, sizeof(hex), " and %zu more", size - LISTED_MAX_BYTES);
	say(die, hex, meaning);
}

void sim_flush_tally(struct sim *sim)
{
	const struct tally *tally = &sim->tally;
	char text[REPORT_MAX_CHARS] = "";

	if (!tally->count)
		return;
	text_append(text, sizeof(text), "%zu byte%s", tally->count, tally->count > 1 ? "s" : "");
	if (!tally->is_read) {
		text_append(text, sizeof(text), " to RAM");
	} else if (tally->count <= TALLY_MAX_BYTES) {
		text_append(text, sizeof(text), ": ");
		append_hex(text, sizeof(text), tally->bytes, tally->count);
	}
	say(tally->die, tally->is_read ? "read" : "data", text);
	sim->tally.count = 0;
}

/* The tally to add to, or NULL if nobody listens. */
static struct tally *open_tally(struct die *die, bool is_read)
{
	struct tally *tally = &die->sim->tally;

	if (!die->sim->config.on_command)
		return NULL;
	if (tally->die != die || tally->is_read != is_read)
		sim_flush_tally(die->sim);
	tally->die = die;
	tally->is_read = is_read;
	return tally;
}

void die_tally_data(struct die *die, size_t count)
{
	struct tally *tally = open_tally(die, false);

	if (tally)
		tally->count += count;
}

void die_tally_read(struct die *die, uint8_t byte)
{
	struct tally *tally = open_tally(die, true);

	if (tally)
		tally->bytes[tally->count++ % TALLY_MAX_BYTES] = byte;
}

static unsigned field_value(const struct bitfield *field, const uint8_t *bytes)
{
	return (bytes[field->at] & field->mask) >> __builtin_ctz(field->mask);
}

/* Finds choice number `value`, and returns its length. */
static int find_choice(const char **choices, unsigned value)
{
	for (; value && **choices; ++*choices)
		value -= **choices == '|';
	return (int)strcspn(*choices, "|");
}

static bool is_reserved(const struct bitfield *field, unsigned value)
{
	const char *choice = field->choices;

	return choice ? !find_choice(&choice, value) : field->max && value > field->max;
}

static void append_field(char *text, size_t size, const struct bitfield *field, unsigned value)
{
	const char *choice = field->choices;

	text_append(text, size, "%s%s", field->name, *field->name ? " " : "");
	if (choice && is_reserved(field, value)) {
		text_append(text, size, "%u (reserved)", value);
		return;
	}
	if (choice) {
		int length = find_choice(&choice, value);

		text_append(text, size, "%.*s", length, choice);
	} else {
		text_append(text, size, "%.4g",
			    field->base + value * (field->step ? field->step : 1));
	}
	if (field->unit)
		text_append(text, size, " %s", field->unit);
}

static void explain(const struct die *die, const struct opcode *opcode, const uint8_t *bytes,
		    size_t size)
{
	char text[REPORT_MAX_CHARS];

	snprintf(text, sizeof(text), "%s", opcode->name);
	for (const struct bitfield *field = opcode->fields; field && field->name; field++) {
		text_append(text, sizeof(text), field == opcode->fields ? ": " : ", ");
		append_field(text, sizeof(text), field, field_value(field, bytes));
	}
	if (opcode->explain) {
		text_append(text, sizeof(text), opcode->fields ? ", " : ": ");
		opcode->explain(bytes, text, sizeof(text));
	}
	say_command(die, bytes, size, text);
}

static void check_values(struct die *die, const struct opcode *opcode, const uint8_t *bytes,
			 size_t size)
{
	const char *fixed_section = opcode->any_bits ? NULL : die->model->fixed_bits_section;
	uint8_t used[COMMAND_MAX_BYTES] = { 0 };

	for (const struct bitfield *field = opcode->fields; field && field->name; field++) {
		unsigned value = field_value(field, bytes);

		used[field->at] |= field->mask;
		if (is_reserved(field, value))
			die_report(die, field->lenient ? SIM_NOTE : SIM_RULE, opcode->section,
				   "%s: %s %02Xh is %s", opcode->name,
				   *field->name ? field->name : "value", value,
				   field->choices ? "reserved" : "out of range");
	}
	for (size_t i = 1; fixed_section && i < size; i++) {
		uint8_t wanted = (bytes[i] & used[i]) | (i == 1 ? opcode->fixed : 0);

		if (bytes[i] != wanted)
			die_report(die, opcode->exact ? SIM_RULE : SIM_NOTE, fixed_section,
				   "%s: parameter %02Xh differs from %02Xh in bits that are fixed",
				   opcode->name, bytes[i], wanted);
	}
}

void die_announce(struct die *die, const struct opcode *opcode, const uint8_t *bytes, size_t size)
{
	die->sim->last_finding[0] = '\0';
	if (die->sim->config.on_command)
		explain(die, opcode, bytes, size);
	check_values(die, opcode, bytes, size);
}

void die_announce_cut(struct die *die)
{
	char text[REPORT_MAX_CHARS];

	if (!die->sim->config.on_command)
		return;
	snprintf(text, sizeof(text), "%s: cut short, so it does nothing", die->opcode->name);
	say_command(die, die->command, die->received, text);
}
