// SPDX-License-Identifier: MIT
/* What every chip does alike: power, reset, and sorting bytes into commands and data. */
#include <string.h>

#include "private.h"

/* Power and reset */

static void load_defaults(struct die *die)
{
	if (die->model->defaults)
		memcpy(die->reg, die->model->defaults, sizeof(die->reg));
	if (die->family->reset)
		die->family->reset(die);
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
	uint64_t seed = die->circuit->now_ns + die->unit;

	for (size_t i = 0; i < die->model->ram_bytes; i++)
		die->ram[i] = UNWRITTEN | (sim_random(&seed) & 0xff);
}

void die_power_up(struct die *die)
{
	die_lose_ram(die);
	clear_interface(die);
	load_defaults(die);
	if (die->family->power_up)
		die->family->power_up(die);
}

void die_make(struct sim *sim, unsigned unit)
{
	struct die *die = &sim->dies[unit];

	*die = (struct die){ sim->family, sim->model,	       &sim->circuit,  sim,
			     unit,	  .state = die->state, .ram = die->ram };
	memset(die->state, 0, sim->family->state_bytes);
	die_power_up(die);
}

bool die_is_awake(const struct die *die)
{
	return die->circuit->level[LINE_SUPPLY] && die->circuit->level[LINE_RESET];
}

bool die_is_lit(const struct die *die)
{
	return die_is_awake(die) && die->family->lit(die);
}

bool die_is_serial(const struct die *die)
{
	enum bus_kind bus = die->circuit->bus;

	return bus == BUS_SPI4 || bus == BUS_SPI3 || bus == BUS_SPI;
}

void die_settle(struct die *die)
{
	if (die->unsettled && die->family->check)
		die->family->check(die);
	die->unsettled = false;
}

void die_check_picture(struct die *die)
{
	struct canvas blind = { 0 };

	if (die_is_lit(die))
		die->family->draw(die, &blind);
	if (blind.unwritten)
		die_note(die, die->model->ram_section,
			 "the display shows RAM that was not written since power-up");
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

void die_edge(struct die *die, enum line line, bool level)
{
	const struct model_family *family = die->family;
	const struct model *model = die->model;

	if (line == LINE_SUPPLY && level)
		die_power_up(die);
	if (family->edge)
		family->edge(die, line, level);
	if (line != LINE_SUPPLY && line != LINE_RESET) {
		note_change(die);
		return;
	}
	clear_interface(die);
	if (level)
		die->ready_ns = die->circuit->now_ns + model->reset_recovery_ns;
	else if (line == LINE_RESET)
		die_reset(die);
	else
		load_defaults(die);
}

/* Bytes */

static void check_clock(struct die *die)
{
	struct sim *sim = die->sim;
	uint32_t max_hz = die->model->buses[sim->circuit.bus].max_hz;

	if (!sim->clock_checked && max_hz && sim->config.speed_hz > max_hz)
		die_rule(die, die->model->buses[sim->circuit.bus].section,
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
			 die->circuit->level[LINE_SUPPLY] ? "reset was low" : "the supply was off");
		return false;
	}
	check_clock(die);
	if (die->circuit->now_ns < die->ready_ns) {
		die_waited(die, model->reset_section, die->ready_ns - model->reset_recovery_ns,
			   model->reset_recovery_ns, "the wait after reset or power-up");
		die->ready_ns = 0;
	}
	return true;
}

static void pass_bytes(struct die *die, size_t count)
{
	sim_pass_ns(die->sim, count * die->sim->byte_ns);
	if (die->family->run)
		die->family->run(die);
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
		die->family->execute(die, die->command);
	note_change(die);
}

static void take_command(struct die *die, uint8_t byte)
{
	if (!wants_parameter(die) || die->model->params_are_data) {
		drop_command(die);
		die->opcode = die->family->find(die, byte);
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
		die_rule(die, model->buses[die->circuit->bus].section,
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
	die->family->write(die, bytes, size);
}

void die_write(struct die *die, bool dc, const uint8_t *bytes, size_t size)
{
	if (!size || !listens(die)) {
		pass_bytes(die, size);
	} else if (die->family->frame) {
		pass_bytes(die, size);
		for (size_t i = 0; i < size; i++)
			die->family->frame(die, bytes[i]);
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
	if (answers && !die->family->read)
		die_rule(die, die->model->buses[die->circuit->bus].section,
			 "the chip cannot be read");
	return answers && die->family->read ? die->family->read(die, dc) : 0xff;
}

void die_deselect(struct die *die)
{
	die->answering = false;
	if (!die->family->frame || !die->received)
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
