// SPDX-License-Identifier: MIT
/* STE2007: command sequences. Parameters go at D/C = 0, as table 18 has it, whatever 4.1 says. */
#include "ste2007.h"

/* Table 18 */
enum command {
	CMD_COLUMN_LOW = 0x00,
	CMD_COLUMN_HIGH = 0x10,
	CMD_PAGE = 0xb0,
	CMD_RESET = 0xe2,
	CMD_NOP = 0xe3,
};

#define ID_FIXED_BITS 0xcf /* table 15: always 0 */

static void send(struct unit *unit, unsigned reg, const uint8_t *bytes)
{
	const struct reg *info = &ste2007_regs[reg];

	if (info->flags & REG_IN_OPCODE)
		bus_cmd(unit->bus, BYTES(info->address | bytes[0]));
	else
		bus_cmd(unit->bus, BYTES(info->address, bytes[0]));
}

/* 6.1. Registers that stay as the reset left them are not sent, as clones lack some of them. */
static void init(struct unit *unit)
{
	bus_cmd(unit->bus, BYTES(CMD_RESET));
	bus_delay(unit->bus, 1000);
	unit->unknown = REGISTER_BIT(REG_V0R) | REGISTER_BIT(REG_EV);
}

/* How far outside its range VLCD would be if `reg` alone took its new value. */
static int overshoot(const struct unit *unit, unsigned reg)
{
	struct registers next = unit->have;
	int steps;

	next.bytes[reg][0] = unit->want.bytes[reg][0];
	steps = ste2007_vlcd_steps(&next);
	return steps > VLCD_MAX_STEPS ? VLCD_MAX_STEPS + steps : MAX(-steps, 0);
}

/* VLCD is the sum of three registers. They change in an order that keeps the sum in range. */
static void update(struct unit *unit)
{
	for (;;) {
		int best = -1;

		for (int reg = REG_V0R; reg <= REG_VOP; reg++)
			if (unit_stale(unit, reg) &&
			    (best < 0 || overshoot(unit, reg) < overshoot(unit, best)))
				best = reg;
		if (best < 0)
			return;
		if (overshoot(unit, best))
			unit_put_byte(unit, REG_POWER, 0);
		unit_put_wanted(unit, best);
	}
}

static void write_patch(struct unit *unit, const struct patch *patch)
{
	const struct region *at = &patch->at;
	uint8_t ram[WIDTH];

	for (int page = at->line; page < at->line + at->lines; page++) {
		/* After its last column the chip moves to the next page by itself (5.1). */
		if (page == at->line || at->size < WIDTH)
			bus_cmd(unit->bus, BYTES(CMD_PAGE | page, CMD_COLUMN_HIGH | at->offset >> 4,
						 CMD_COLUMN_LOW | (at->offset & 0xf)));
		ste2007_ram_line(unit->settings, page, patch->bytes + page * patch->stride, ram);
		bus_pixels(unit->bus, ram + at->offset, at->size);
	}
}

static void pan(struct unit *unit, const struct pan *to)
{
	unit_put_byte(unit, REG_START_LINE, to->y);
}

/*
 * 00h is a valid parameter to every command, which NOP is not. As a command it only sets the
 * column, and each write sets that again.
 */
static bool resync(struct unit *unit)
{
	bus_cmd(unit->bus, BYTES(CMD_COLUMN_LOW));
	return true;
}

/* An ID of 00h is valid, so this can only tell a bus that is pulled up from a chip. */
static bool probe(struct unit *unit, uint8_t *answer)
{
	bus_cmd(unit->bus, BYTES(ste2007_regs[REG_ID].address));
	bus_read(unit->bus, false, answer, 1);
	return !(*answer & ID_FIXED_BITS);
}

static void read_registers(struct unit *unit, struct readout *readout)
{
	uint8_t id;

	probe(unit, &id);
	readout_put(readout, REG_ID, &id, 1);
}

/* Together these are the power saver (8.13). */
static const struct step sleep_steps[] = { { REG_DISPLAY, 0 }, { REG_ALL_POINTS, 1 } };

const struct chip ste2007_chip = {
	.name = "ste2007",
	.family = "ste2007",
	.summary = "96x68 monochrome LCD",
	.buses = { [BUS_SPI4] = { 4000000, 4000000 },
		   [BUS_SPI3] = { 4000000, 4000000 },
		   [BUS_I2C] = { 400000, 3400000 } },
	.i2c_address = 0x3c,
	.nop = CMD_NOP,
	.spi_reads = true,
	.regs = ste2007_regs,
	.reg_count = STE2007_REGISTERS,
	.fields = ste2007_fields,
	.field_count = STE2007_FIELDS,
	.reset_low_us = 10000, /* table 14 needs 2.5 us, but the clones need this */
	.reset_wait_us = 1000,
	.discharge_ms = 20, /* chapter 7 */
	.clearing = CLEAR_BY_WRITE,
	.sleep = sleep_steps,
	.sleep_steps = ARRAY_SIZE(sleep_steps),
	.addressing = { .bytes = 3, .runs = 2, .per_line = true, .wraps = true },
	.derive = ste2007_derive,
	.layout = ste2007_layout,
	.init = init,
	.send = send,
	.write = write_patch,
	.update = update,
	.ram_line = ste2007_ram_line,
	.pan = pan,
	.resync = resync,
	.probe = probe,
	.read = read_registers,
};
