// SPDX-License-Identifier: MIT
/* The virtual wires: lines, time, I2C and injected faults, and traces played past them. */
#include <errno.h>

#include "board.h"

#define I2C_FIRST_ADDRESS 0x3c
#define I2C_LAST_ADDRESS 0x3f
#define CONTROL_ONE_BYTE 0x80
#define CONTROL_DATA 0x40

int sim_transfer(struct sim *sim, size_t *size, struct error *err)
{
	uint64_t seed = ++sim->transfers;

	sim_catch_up(sim);
	if (!sim->fail_count)
		return 0;
	if (sim->fail_after) {
		sim->fail_after--;
		return 0;
	}
	sim->fail_count--;
	*size = sim_random(&seed) % (*size + 1);
	return fail_errno(err, ERROR_DEVICE, EIO, "simulator: a transfer failed, as was asked");
}

/* I2C */

/* What the adapter and the address byte can refuse, before any byte reaches the chip. */
static int start_i2c(struct sim *sim, size_t size, struct error *err)
{
	uint8_t address = sim->config.address;

	if (sim->bench.bus != BUS_I2C || size > sim->wire.i2c_max_bytes)
		return fail_errno(err, ERROR_DEVICE, EINVAL, "simulator: invalid I2C message");
	if (sim->i2c_hidden_max_bytes && size > sim->i2c_hidden_max_bytes)
		return fail_errno(err, ERROR_DEVICE, EOPNOTSUPP,
				  "simulator: the adapter cannot send %zu bytes at once", size);
	sim_pass_ns(sim, sim->byte_ns);
	if (address < I2C_FIRST_ADDRESS || address > I2C_LAST_ADDRESS || sim->absent ||
	    !die_is_awake(&sim->dies[0]))
		return fail_errno(err, ERROR_DEVICE, EREMOTEIO,
				  "simulator: no acknowledge from address 0x%02x; a chip that is "
				  "there and awake answers 0x3c to 0x3f",
				  address);
	return 0;
}

static int i2c_write(struct wire *wire, const uint8_t *bytes, size_t size, struct error *err)
{
	struct sim *sim = sim_of(wire);
	struct die *die = &sim->dies[0];
	int result;

	if (start_i2c(sim, size, err) < 0)
		return -1;
	result = sim_transfer(sim, &size, err);
	for (size_t at = 0; at < size;) {
		uint8_t control = bytes[at++];
		size_t count = control & CONTROL_ONE_BYTE ? MIN(size - at, 1) : size - at;

		if (control & ~(CONTROL_ONE_BYTE | CONTROL_DATA))
			die_rule(die, die->model->buses[BUS_I2C].section,
				 "%02Xh is no control byte", control);
		sim->i2c_dc = control & CONTROL_DATA;
		sim_pass_ns(sim, sim->byte_ns);
		die_write(die, sim->i2c_dc, bytes + at, count);
		at += count;
	}
	return result;
}

static int i2c_read(struct wire *wire, uint8_t *bytes, size_t size, struct error *err)
{
	struct sim *sim = sim_of(wire);
	int result;

	if (start_i2c(sim, size, err) < 0)
		return -1;
	result = sim_transfer(sim, &size, err);
	for (size_t i = 0; i < size; i++) {
		bytes[i] = die_read(&sim->dies[0], sim->i2c_dc);
		die_tally_read(&sim->dies[0], bytes[i]);
	}
	return result;
}

/* Lines and time */

static int check_line(const struct wire *wire, enum line line, struct error *err)
{
	if (wire->lines & BIT(line))
		return 0;
	return fail_errno(err, ERROR_DEVICE, EINVAL, "simulator: the %s line is not connected",
			  line_names[line]);
}

static int set_line(struct wire *wire, enum line line, bool level, struct error *err)
{
	struct sim *sim = sim_of(wire);

	if (check_line(wire, line, err) < 0)
		return -1;
	if (sim->bench.level[line] == level)
		return 0;
	if (line == LINE_WR || line == LINE_RD)
		return sim_strobe(sim, line, level, err);
	sim_move_line(sim, line, level);
	/* So that the file tells the truth about the fuses, however this process ends. */
	return line == LINE_VPP ? sim_save(sim, err) : 0;
}

static int get_line(struct wire *wire, enum line line, bool *level, struct error *err)
{
	struct sim *sim = sim_of(wire);

	if (check_line(wire, line, err) < 0)
		return -1;
	*level = sim->bench.level[line];
	if (line != LINE_INT)
		return 0;
	/* An open drain that any unit may pull low. */
	sim_catch_up(sim);
	*level = true;
	for (unsigned unit = 0; sim->model->interrupts && unit < sim->bench.units; unit++)
		if (!sim->absent && sim->model->interrupts(&sim->dies[unit]))
			*level = false;
	return 0;
}

static void delay_us(struct wire *wire, uint64_t us)
{
	sim_advance(sim_of(wire), us);
}

static uint64_t now_us(struct wire *wire)
{
	struct sim *sim = sim_of(wire);

	sim_catch_up(sim);
	return sim->bench.now_ns / US_NS;
}

const struct wire_ops sim_wire_ops = {
	.spi = sim_spi,
	.i2c_write = i2c_write,
	.i2c_read = i2c_read,
	.select = sim_select,
	.drive_data = sim_drive_data,
	.release_data = sim_release_data,
	.sample_data = sim_sample_data,
	.set_line = set_line,
	.get_line = get_line,
	.delay_us = delay_us,
	.now_us = now_us,
};

/* Traces */

/* A trace does not give a read's D/C, so it is the one that the last command calls for. */
static void play_read(struct die *die, const struct trace_event *event)
{
	bool dc = die->opcode && die->opcode->reads;

	for (size_t i = 0; i < event->size; i++) {
		if (die_is_serial(die) && !die->answering) {
			die_rule(die, die->model->buses[die->bench->bus].section,
				 "a read came with no read command before it");
			return;
		}
		die_read(die, dc);
		die_tally_read(die, event->bytes[i]);
	}
}

static void play_write(struct die *die, const struct trace_event *event)
{
	bool has_dc = !die->model->frame;

	if (has_dc == (event->kind == TRACE_FRAME))
		die_rule(die, die->model->buses[die->bench->bus].section, "%s",
			 has_dc ? "the chip takes cmd and data events, not frames" :
				  "the chip has no D/C, and takes only frame events");
	else
		die_write(die, event->kind == TRACE_DATA, event->bytes, event->size);
}

void sim_play(struct sim *sim, const struct trace_event *event)
{
	struct die *die = &sim->dies[sim->played_unit];

	sim_catch_up(sim);
	if (event->kind != TRACE_READ)
		die_deselect(die);
	switch (event->kind) {
	case TRACE_LINE:
		sim_move_line(sim, event->line, event->value);
		break;
	case TRACE_DELAY:
		sim_advance(sim, event->value);
		break;
	case TRACE_READ:
		play_read(die, event);
		break;
	case TRACE_UNIT:
		if (event->value < sim->bench.units)
			sim->played_unit = event->value;
		else
			die_rule(die, "cascade", "there is no unit %llu among %u",
				 (unsigned long long)event->value, sim->bench.units);
		break;
	default:
		play_write(die, event);
	}
}

void sim_play_end(struct sim *sim)
{
	for (unsigned unit = 0; unit < sim->bench.units; unit++)
		die_end(&sim->dies[unit]);
	sim_settle(sim);
}
