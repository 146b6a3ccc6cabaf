// SPDX-License-Identifier: MIT
/* What every chip does alike: power, reset, and sorting bytes into commands and data. */
#include <string.h>

#include "board.h"

/* Power and reset */

static void load_defaults(struct die *die)
{
	if (die->model->defaults)
		memcpy(die->reg, die->model->defaults, sizeof(die->reg));
	if (die->model->reset)
		die->model->reset(die);
	die->was_lit = false;
	die->standing = 0;
}

static void clear_interface(struct die *die)
{
	die->opcode = NULL;
	die->received = 0;
	die->answering = false;
}

void die_reset(struct die *die)
{
	die->resets++;
	load_defaults(die);
}

void die_lose_ram(struct die *die)
{
	uint64_t seed = die->bench->now_ns + die->unit;

	for (size_t i = 0; i < die->model->ram_bytes; i++)
		die->ram[i] = UNWRITTEN | (sim_random(&seed) & 0xff);
}

void die_power_up(struct die *die)
{
	die_lose_ram(die);
	clear_interface(die);
	load_defaults(die);
	if (die->model->power_up)
		die->model->power_up(die);
}

void die_make(struct sim *sim, unsigned unit)
{
	struct die *die = &sim->dies[unit];

	memset(die, 0, offsetof(struct die, ram));
	die->model = sim->model;
	die->bench = &sim->bench;
	die->sim = sim;
	die->unit = unit;
	die_power_up(die);
}

bool die_is_awake(const struct die *die)
{
	return die->bench->level[LINE_SUPPLY] && die->bench->level[LINE_RESET];
}

bool die_is_lit(const struct die *die)
{
	return die_is_awake(die) && die->model->lit(die);
}

bool die_is_serial(const struct die *die)
{
	enum bus_kind bus = die->bench->bus;

	return bus == BUS_SPI4 || bus == BUS_SPI3 || bus == BUS_SPI;
}

void die_settle(struct die *die)
{
	if (die->unsettled && die->model->check)
		die->model->check(die);
	die->unsettled = false;
}

/* The moment at which the glass lights is the one at which everything must be in order. */
static void note_change(struct die *die)
{
	bool lit = die_is_lit(die), lights = lit && !die->was_lit;

	die->unsettled = true;
	die->was_lit = lit;
	if (lights) {
		die_settle(die);
		die_check_picture(die);
	}
}

static void take_edge(struct die *die, enum line line, bool level)
{
	const struct model *model = die->model;

	if (line == LINE_SUPPLY && level)
		die_power_up(die);
	if (model->edge)
		model->edge(die, line, level);
	if (line != LINE_SUPPLY && line != LINE_RESET) {
		note_change(die);
		return;
	}
	clear_interface(die);
	if (level)
		die->ready_ns = die->bench->now_ns + model->reset_recovery_ns;
	else if (line == LINE_RESET)
		die_reset(die);
	else
		load_defaults(die);
}

void sim_move_line(struct sim *sim, enum line line, bool level)
{
	if (sim->bench.level[line] == level)
		return;
	if (line == LINE_DC || line == LINE_WR || line == LINE_RD || line == LINE_INT) {
		sim->bench.level[line] = level;
		return;
	}
	sim_settle(sim);
	sim->last_finding[0] = '\0';
	sim->bench.level[line] = level;
	if (line == LINE_RESET && level)
		die_waited(&sim->dies[0], sim->model->reset_section, sim->reset_fell_ns,
			   sim->model->reset_pulse_ns, "the reset pulse");
	else if (line == LINE_RESET)
		sim->reset_fell_ns = sim->bench.now_ns;
	for (unsigned unit = 0; unit < sim->bench.units; unit++)
		take_edge(&sim->dies[unit], line, level);
}

/* Bytes */

const struct opcode *opcode_find(const struct opcode *table, uint8_t code)
{
	while (code < table->code || code > MAX(table->code, table->last))
		table++;
	return table;
}

static void check_clock(struct die *die)
{
	struct sim *sim = die->sim;
	uint32_t max_hz = die->model->buses[sim->bench.bus].max_hz;

	if (!sim->clock_checked && max_hz && sim->config.speed_hz > max_hz)
		die_rule(die, die->model->buses[sim->bench.bus].section,
			 "the clock of %g MHz is above the limit of %g MHz",
			 sim->config.speed_hz / 1e6, max_hz / 1e6);
	sim->clock_checked = true;
}

/* Whether the chip takes part in the transfer that starts now. */
static bool listens(struct die *die)
{
	const struct model *model = die->model;

	if (die->sim->absent)
		return false;
	if (!die_is_awake(die)) {
		die_rule(die, model->reset_section, "the bus was used while %s",
			 die->bench->level[LINE_SUPPLY] ? "reset was low" : "the supply was off");
		return false;
	}
	check_clock(die);
	if (die->bench->now_ns < die->ready_ns) {
		die_waited(die, model->reset_section, die->ready_ns - model->reset_recovery_ns,
			   model->reset_recovery_ns, "the wait after reset or power-up");
		die->ready_ns = 0;
	}
	return true;
}

static void pass_bytes(struct die *die, size_t count)
{
	sim_pass_ns(die->sim, count * die->sim->byte_ns);
	if (die->model->run)
		die->model->run(die);
}

static bool wants_parameter(const struct die *die)
{
	return die->opcode && die->received <= die->opcode->params;
}

static void drop_command(struct die *die)
{
	if (wants_parameter(die))
		die_announce_cut(die);
	die->opcode = NULL;
	die->received = 0;
}

/* Takes an opcode or a parameter, and runs the command if it is then whole. */
static void take_command_byte(struct die *die, uint8_t byte)
{
	const struct opcode *opcode = die->opcode;

	die->command[die->received++] = byte;
	if (wants_parameter(die))
		return;
	die_announce(die, opcode, die->command, die->received);
	if (opcode->reserved)
		die_rule(die, opcode->section, "opcode %02Xh is reserved", die->command[0]);
	else
		die->model->execute(die, die->command);
	note_change(die);
}

static void take_command(struct die *die, uint8_t byte)
{
	if (!wants_parameter(die) || die->model->params_are_data) {
		drop_command(die);
		die->opcode = die->model->find(die, byte);
	}
	take_command_byte(die, byte);
}

/* Whether bytes at D/C = 1 that are no parameters go to RAM. */
static bool expects_data(struct die *die)
{
	const struct model *model = die->model;
	const struct opcode *opcode = die->opcode;

	if (!model->params_are_data) {
		if (wants_parameter(die) && model->early_data_section)
			die_rule(die, model->early_data_section,
				 "%s: a parameter must have D/C = 0", opcode->name);
		drop_command(die);
		return true;
	}
	if (!opcode)
		die_rule(die, model->buses[die->bench->bus].section,
			 "data came before any command");
	else if (!opcode->writes && !opcode->reserved)
		die_note(die, opcode->section, "%s: more than its %u parameter%s came",
			 opcode->name, opcode->params, opcode->params == 1 ? "" : "s");
	return opcode && opcode->writes;
}

static void take_data(struct die *die, const uint8_t *bytes, size_t size)
{
	for (; size && die->model->params_are_data && wants_parameter(die); size--) {
		pass_bytes(die, 1);
		take_command_byte(die, *bytes++);
	}
	pass_bytes(die, size);
	if (!size || !expects_data(die))
		return;
	die_settle(die);
	die_tally_data(die, size);
	die->model->write(die, bytes, size);
}

void die_write(struct die *die, bool dc, const uint8_t *bytes, size_t size)
{
	if (!size || !listens(die)) {
		pass_bytes(die, size);
	} else if (die->model->frame) {
		pass_bytes(die, size);
		for (size_t i = 0; i < size; i++)
			die->model->frame(die, bytes[i]);
	} else if (dc) {
		take_data(die, bytes, size);
	} else {
		for (size_t i = 0; i < size; i++) {
			pass_bytes(die, 1);
			take_command(die, bytes[i]);
		}
	}
}

uint8_t die_read(struct die *die, bool dc)
{
	bool answers = listens(die);

	pass_bytes(die, 1);
	if (answers && !die->model->read)
		die_rule(die, die->model->buses[die->bench->bus].section,
			 "the chip cannot be read");
	return answers && die->model->read ? die->model->read(die, dc) : 0xff;
}

void die_deselect(struct die *die)
{
	die->answering = false;
	if (!die->model->frame || !die->received)
		return;
	die->received = 0;
	sim_flush_tally(die->sim);
	note_change(die);
	die_settle(die);
}

void die_end(struct die *die)
{
	die_deselect(die);
	if (wants_parameter(die))
		drop_command(die);
}
