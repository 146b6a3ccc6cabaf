// SPDX-License-Identifier: MIT
/* PCD8544: the 84x48 LCD controller of the Nokia 5110. */
#include "contrast.h"

#define WIDTH 84
#define HEIGHT 48

/* Table 1 */
enum command { CMD_NOP = 0x00, CMD_Y = 0x40, CMD_X = 0x80 };
enum function { EXTENDED = BIT(0), POWER_DOWN = BIT(2) };
enum display { BLANK = 0, ALL_ON = 1, NORMAL = 4, INVERSE = 5 };

/* VLCD is 3.06 V + 0.06 V a step at 27 C, and must stay under 8.5 V at -25 C (8.9). */
#define VOP_MIN 1 /* 0 stops the pump */
#define VOP_MAX 89
static const uint8_t highest_vops[] = { VOP_MAX, 82, 75, 69 }; /* for each temperature slope */

enum { REG_TEMPERATURE, REG_BIAS, REG_VOP, REG_FUNCTION, REG_DISPLAY, REGISTER_COUNT };

static const struct reg regs[REGISTER_COUNT] = {
	[REG_TEMPERATURE] = { "TEMPERATURE_CONTROL", 0x04, 1, { 0 }, REG_IN_OPCODE, EXTENDED },
	[REG_BIAS] = { "BIAS_SYSTEM", 0x10, 1, { 0 }, REG_IN_OPCODE, EXTENDED },
	[REG_VOP] = { "VOP", 0x80, 1, { 0 }, REG_IN_OPCODE, EXTENDED },
	[REG_FUNCTION] = { "FUNCTION_SET", 0x20, 1, { POWER_DOWN }, REG_IN_OPCODE },
	[REG_DISPLAY] = { "DISPLAY_CONTROL", 0x08, 1, { BLANK }, REG_IN_OPCODE | REG_LATE },
};

enum { MODE, CONTRAST, INVERT, ALL_PIXELS, VOP, BIAS, SLOPE, DISPLAY, ASLEEP, FIELD_COUNT };

/* Drivers use a Vop of 40 to 64, nearly all with this bias. */
static const struct field fields[FIELD_COUNT] = {
	[MODE] = { "mode", "grey levels", .initial = "mono", CHOICES("mono") },
	[CONTRAST] = FULL_CONTRAST_FIELD("vop-code"),
	[INVERT] = INVERT_FIELD(),
	[ALL_PIXELS] = { "all-pixels", "darken every dot, whatever the RAM holds",
			 .initial = "normal", CHOICES("normal", "on") },
	[VOP] = { "vop-code", "LCD voltage, in steps of 0.06 V above 3.06 V", .initial = "52",
		  .min = VOP_MIN, .max = VOP_MAX, AT(REG_VOP, 0x7f) },
	[BIAS] = { "bias", "bias ratio: commands 10h to 17h", .initial = "1/7",
		   CHOICES("1/11", "1/10", "1/9", "1/8", "1/7", "1/6", "1/5", "1/4"),
		   AT(REG_BIAS, 0x07) },
	[SLOPE] = { "temperature-slope", "rise of the voltage for each degree colder", "mV/C",
		    CHOICES("1", "9", "17", "24"), AT(REG_TEMPERATURE, 0x03) },
	[DISPLAY] = { "display", STATUS, CHOICES("blank", "all-on", "normal", "inverse"),
		      AT(REG_DISPLAY, 0x05) },
	[ASLEEP] = { "power-down", STATUS, SWITCH, AT(REG_FUNCTION, POWER_DOWN) },
};

static int derive(const struct settings *settings, unsigned unit UNUSED, unsigned units UNUSED,
		  struct registers *want, struct error *err)
{
	int vop = setting(settings, VOP), slope = setting(settings, SLOPE);
	int highest = highest_vops[slope];
	enum display picture = setting(settings, INVERT) ? INVERSE : NORMAL;

	if (vop > highest)
		return fail(err, ERROR_INPUT,
			    "vop-code=%d with temperature-slope=%s passes the chip's 8.5 V in the "
			    "cold; lower the slope, or give a code of up to %d",
			    vop, fields[SLOPE].choices[slope], highest);
	want->bytes[REG_VOP][0] = contrast_code(setting(settings, CONTRAST), VOP_MIN, vop, highest);
	want->bytes[REG_FUNCTION][0] = 0;
	want->bytes[REG_DISPLAY][0] = setting(settings, ALL_PIXELS) ? ALL_ON : picture;
	return 0;
}

static void layout(const struct settings *settings UNUSED, struct chip_layout *layout)
{
	layout_init(layout, LAYOUT_PAGES, 1, WIDTH, HEIGHT);
	format_set_light(&layout->format, (const unsigned[]){ 1, 0 });
}

/* The command that selects the basic set. Each sequence starts with it, in case one was cut. */
static uint8_t basic_set(const struct unit *unit)
{
	return regs[REG_FUNCTION].address | unit->have.bytes[REG_FUNCTION][0];
}

static void send(struct unit *unit, unsigned reg, const uint8_t *bytes)
{
	uint8_t command = regs[reg].address | bytes[0];

	if (reg == REG_FUNCTION)
		bus_cmd(unit->bus, BYTES(command));
	else if (regs[reg].bank == EXTENDED)
		bus_cmd(unit->bus, BYTES(basic_set(unit) | EXTENDED, command, basic_set(unit)));
	else
		bus_cmd(unit->bus, BYTES(basic_set(unit), command));
}

static void write_patch(struct unit *unit, const struct patch *patch)
{
	const struct region *at = &patch->at;

	for (int bank = at->line; bank < at->line + at->lines; bank++) {
		/* After its last column the chip moves to the next bank by itself (7.7). */
		if (bank == at->line || at->size < WIDTH)
			bus_cmd(unit->bus,
				BYTES(basic_set(unit), CMD_X | at->offset, CMD_Y | bank));
		bus_pixels(unit->bus, patch->bytes + bank * patch->stride + at->offset, at->size);
	}
}

static const struct step sleep_steps[] = { { REG_DISPLAY, BLANK }, { REG_FUNCTION, POWER_DOWN } };

const struct chip pcd8544_chip = {
	.name = "pcd8544",
	.family = "mono-lcd",
	.summary = "84x48 monochrome LCD",
	.buses = { [BUS_SPI4] = { 4000000, 4000000 } },
	.nop = CMD_NOP,
	.regs = regs,
	.reg_count = REGISTER_COUNT,
	.fields = fields,
	.field_count = FIELD_COUNT,
	.reset_low_us = 1000, /* 100 ns by chapter 12; the rest is for a capacitor on the pin */
	.reset_wait_us = 1000,
	.sleep = sleep_steps,
	.sleep_steps = ARRAY_SIZE(sleep_steps),
	.addressing = { .bytes = 3, .runs = 2, .per_line = true, .wraps = true },
	.derive = derive,
	.layout = layout,
	.init = unit_darken, /* there is no reset command */
	.send = send,
	.write = write_patch,
};
