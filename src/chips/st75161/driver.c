// SPDX-License-Identifier: MIT
/* ST75161: command sequences. Parameters go at D/C = 1. */
#include "st75161.h"

#define LAST (SIDE - 1)
#define AUTO_READ_OFF 0x9f
#define OTP_CONTROL_READ 0x00
#define STATUS_NEVER_SET 0x34 /* read-modify-write, page scan and OTP access */

static void command(struct unit *unit, uint8_t opcode, const uint8_t *parameters, size_t size)
{
	bus_cmd(unit->bus, &opcode, 1);
	bus_data(unit->bus, parameters, size);
}

static void enter(struct unit *unit, enum st75161_bank bank)
{
	bus_cmd(unit->bus, BYTES(bank));
	unit->bank = bank;
}

static int page_count(const struct unit *unit)
{
	return setting(unit->settings, MODE) == MODE_MONO ? SIDE / 8 : SIDE / 4;
}

/* 7.3.7: a byte for each column, all ones or all zeros. */
static void send_icons(struct unit *unit, const uint8_t *bits)
{
	uint8_t row[SIDE];

	for (int x = 0; x < SIDE; x++)
		row[x] = bits[x / 8] & BIT(x % 8) ? 0xff : 0x00;
	bus_cmd(unit->bus, BYTES(CMD_ICON_ON));
	command(unit, CMD_COLUMNS, BYTES(0, LAST));
	command(unit, CMD_WRITE, row, sizeof(row));
	bus_cmd(unit->bus, BYTES(CMD_ICON_OFF));
}

static bool is_whole_screen(const uint8_t *partial)
{
	return partial[0] == 0 && partial[1] == LAST;
}

static void send(struct unit *unit, unsigned reg, const uint8_t *bytes)
{
	const struct reg *info = &st75161_regs[reg];

	/* Neither has a command for its normal state. */
	if ((reg == REG_OSCILLATOR || reg == REG_ALL_PIXELS) && !bytes[0])
		return;
	if (unit->bank != info->bank)
		enter(unit, info->bank);
	if (reg == REG_ICONS)
		send_icons(unit, bytes);
	else if (reg == REG_ALL_PIXELS)
		bus_cmd(unit->bus, BYTES(CMD_ALL_PIXELS_OFF + bytes[0] - 1));
	else if (info->flags & REG_IN_OPCODE)
		bus_cmd(unit->bus, BYTES(info->address | bytes[0]));
	else
		command(unit, info->address, bytes, info->size);
	if (reg == REG_PARTIAL && is_whole_screen(bytes))
		bus_cmd(unit->bus, BYTES(CMD_PARTIAL_OUT));
}

/* Without this the module's factory trim would be lost. */
static void load_otp(struct unit *unit)
{
	enter(unit, BANK_2);
	command(unit, CMD_AUTO_READ, BYTES(AUTO_READ_OFF));
	command(unit, CMD_OTP_CONTROL, BYTES(OTP_CONTROL_READ));
	bus_delay(unit->bus, 10000);
	bus_cmd(unit->bus, BYTES(CMD_OTP_READ));
	bus_delay(unit->bus, 20000);
	bus_cmd(unit->bus, BYTES(CMD_OTP_OUT));
}

/* 10.3.2, byte for byte */
static void init(struct unit *unit)
{
	static const uint8_t blank[SIDE];

	load_otp(unit);
	unit_send(unit, REG_POWER_SAVE, unit->want.bytes[REG_POWER_SAVE]);
	unit_send(unit, REG_DISPLAY, st75161_regs[REG_DISPLAY].reset);
	bus_delay(unit->bus, st75161_regs[REG_POWER_SAVE].settle_ms * 1000ull);
	for (unsigned reg = REG_POWER; reg <= REG_ICONS; reg++)
		unit_send(unit, reg, unit->want.bytes[reg]);
	enter(unit, BANK_1);
	command(unit, CMD_PAGES, BYTES(0, page_count(unit) - 1));
	bus_cmd(unit->bus, BYTES(CMD_WRITE));
	for (int page = 0; page < page_count(unit); page++)
		bus_pixels(unit->bus, blank, sizeof(blank));
}

static void update(struct unit *unit)
{
	/* The new voltage with the old bias, or the reverse, may be outside VG's range. */
	if (unit_stale(unit, REG_VOP) &&
	    unit->have.bytes[REG_ANALOG][2] != unit->want.bytes[REG_ANALOG][2]) {
		unit_darken(unit);
		unit_put_byte(unit, REG_POWER, 0);
		unit_put_wanted(unit, REG_VOP);
		unit_put_wanted(unit, REG_ANALOG);
	}
	/* Only a partial display command ends the all-pixel mode (9.2.4), and it always does. */
	if (unit_stale(unit, REG_PARTIAL) || unit_stale(unit, REG_ALL_PIXELS)) {
		unit_send(unit, REG_PARTIAL, unit->want.bytes[REG_PARTIAL]);
		unit->unknown |= REGISTER_BIT(REG_ALL_PIXELS);
	}
	if (unit_stale(unit, REG_OSCILLATOR) && unit->have.bytes[REG_OSCILLATOR][0])
		unit_put_byte(unit, REG_OSCILLATOR, 1);
	if (unit_stale(unit, REG_SCAN))
		unit->unknown |= REGISTER_BIT(REG_ICONS);
}

static void open_window(struct unit *unit, const struct region *at, uint8_t access)
{
	enter(unit, BANK_1);
	command(unit, CMD_COLUMNS, BYTES(at->offset, at->offset + at->size - 1));
	command(unit, CMD_PAGES, BYTES(at->line, at->line + at->lines - 1));
	bus_cmd(unit->bus, &access, 1);
}

static void write_patch(struct unit *unit, const struct patch *patch)
{
	open_window(unit, &patch->at, CMD_WRITE);
	unit_send_lines(unit, patch);
}

/* 9.2.16 and 9.2.17: the area is set once, and the start line after it. */
static void pan(struct unit *unit, const struct pan *to)
{
	int bottom = to->height ? to->top + to->height - 1 : LAST;
	uint8_t mode = (to->top ? 0 : SCROLL_TOP) | (bottom < LAST ? 0 : SCROLL_BOTTOM);

	if (unit_put(unit, REG_SCROLL_AREA, (const uint8_t[]){ to->top, bottom, bottom, mode }))
		unit->unknown |= REGISTER_BIT(REG_START_LINE);
	unit_put_byte(unit, REG_START_LINE, to->top + to->y);
}

/* A failure may have left it among the icons. NOP also ends a test mode (9.2.24). */
static bool resync(struct unit *unit)
{
	enter(unit, BANK_1);
	bus_cmd(unit->bus, BYTES(CMD_NOP, CMD_ICON_OFF));
	return true;
}

/* 9.2.23 to 9.2.26: `what` is a register to read, or NOP for the status itself. */
static uint8_t read_status(struct unit *unit, uint8_t what)
{
	bool serial = bus_is_spi(bus_config(unit->bus)->kind);
	uint8_t value;

	enter(unit, BANK_1);
	bus_cmd(unit->bus, &what, 1);
	if (serial)
		bus_cmd(unit->bus, BYTES(CMD_STATUS));
	bus_read(unit->bus, serial, &value, 1);
	bus_cmd(unit->bus, BYTES(CMD_NOP));
	return value;
}

static bool probe(struct unit *unit, uint8_t *answer)
{
	*answer = read_status(unit, CMD_NOP);
	return *answer && !(*answer & STATUS_NEVER_SET);
}

static void read_registers(struct unit *unit, struct readout *readout)
{
	const struct registers *have = &unit->have;
	struct registers *expected = &readout->expected;
	uint8_t status = read_status(unit, CMD_NOP), vop[2];

	vop[0] = read_status(unit, CMD_READ_VOP_LOW);
	vop[1] = read_status(unit, CMD_READ_VOP_HIGH);
	readout_put(readout, REG_STATUS, &status, 1);
	readout_put(readout, REG_VOP, vop, sizeof(vop));
	if (!(expected->mask & REGISTER_BIT(REG_DISPLAY)))
		return;
	expected->mask |= REGISTER_BIT(REG_STATUS);
	field_encode(&st75161_fields[STATUS_SCROLL], 0, have->bytes[REG_SCROLL_AREA][3], expected);
	field_encode(&st75161_fields[STATUS_DISPLAY], 0, have->bytes[REG_DISPLAY][0], expected);
	field_encode(&st75161_fields[STATUS_INVERT], 0, !have->bytes[REG_INVERSE][0], expected);
	field_encode(&st75161_fields[STATUS_PARTIAL], 0, !is_whole_screen(have->bytes[REG_PARTIAL]),
		     expected);
}

static bool read_ram(struct unit *unit, uint8_t *bytes, int stride)
{
	if (bus_is_spi(bus_config(unit->bus)->kind))
		return false;
	open_window(unit, &(struct region){ 0, page_count(unit), 0, SIDE }, CMD_READ);
	bus_read(unit->bus, true, bytes, 1); /* 7.2: a dummy */
	for (int page = 0; page < page_count(unit); page++)
		bus_read(unit->bus, true, bytes + page * stride, SIDE);
	return true;
}

/* The wait is from the ST75256's datasheet, whose figure for this survives. */
static const struct step sleep_steps[] = { { REG_DISPLAY, 0 }, { REG_POWER_SAVE, 1, 120 } };

const struct chip st75161_chip = {
	.name = "st75161",
	.family = "st75161",
	.summary = "160x160 4-grey LCD",
	.buses = {
		[BUS_SPI4] = { 8000000, 12500000 },
		[BUS_SPI3] = { 8000000, 12500000 },
		[BUS_I2C] = { 400000, 400000 },
		[BUS_8080] = { 1000000, 2500000 },
		[BUS_6800] = { 1000000, 2500000 },
	},
	.lines = BIT(LINE_VPP) | BIT(LINE_EXTB),
	.i2c_address = 0x3c,
	.nop = CMD_NOP,
	.spi_reads = true,
	.ram_reads = "I2C, or the 8080 or 6800 bus with both --wr and --rd",
	.regs = st75161_regs,
	.reg_count = ST75161_REGISTERS,
	.fields = st75161_fields,
	.field_count = ST75161_FIELDS,
	.reset_low_us = 10000, /* 10.3.2; 14.6 needs 1 ms for each */
	.reset_wait_us = 10000,
	.discharge_ms = 200, /* 10.2 */
	.clearing = CLEAR_BY_INIT,
	.sleep = sleep_steps,
	.sleep_steps = ARRAY_SIZE(sleep_steps),
	.addressing = { .bytes = 8, .runs = 6 },
	.derive = st75161_derive,
	.layout = st75161_layout,
	.init = init,
	.send = send,
	.write = write_patch,
	.caution = st75161_caution,
	.update = update,
	.pan = pan,
	.resync = resync,
	.probe = probe,
	.read = read_registers,
	.read_ram = read_ram,
	.otp = &st75161_otp,
};
