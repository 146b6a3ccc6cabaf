// SPDX-License-Identifier: MIT
/* ST7565, ST7567 and UC1701: 132x64 LCD controllers with one command set. */
#include "contrast.h"

#define WIDTH 132
#define HEIGHT 64
#define VOLUME_MAX 63
#define RATIOS 8
#define COM_REVERSE 0x08

/* ST7565R table 16 */
enum command {
	CMD_COLUMN_LOW = 0x00,
	CMD_COLUMN_HIGH = 0x10,
	CMD_PAGE = 0xb0,
	CMD_RESET = 0xe2,
	CMD_NOP = 0xe3
};
enum supply { FOLLOWER = BIT(0), REGULATOR = BIT(1), BOOSTER = BIT(2) };

/* u8g2 starts the supplies this far apart, which keeps the inrush low. */
#define SUPPLY_STEP_US 50000

struct member {
	uint32_t start_wait_us;
	const char *limit;	     /* of the LCD voltage, for people */
	uint8_t volume_cuts[RATIOS]; /* at each ratio, how many of the top volumes are past it */
};

enum {
	REG_BIAS,
	REG_SEGMENT,
	REG_COMMON,
	REG_INVERSE,
	REG_BOOSTER,
	REG_RATIO,
	REG_VOLUME,
	REG_ALL_POINTS,
	REG_POWER,
	REG_START_LINE,
	REG_DISPLAY,
	REGISTER_COUNT
};

static const struct reg regs[REGISTER_COUNT] = {
	[REG_BIAS] = { "BIAS", 0xa2, 1, { 0 }, REG_IN_OPCODE },
	[REG_SEGMENT] = { "SEG_DIRECTION", 0xa0, 1, { 0 }, REG_IN_OPCODE },
	[REG_COMMON] = { "COM_DIRECTION", 0xc0, 1, { 0 }, REG_IN_OPCODE },
	[REG_INVERSE] = { "INVERSE", 0xa6, 1, { 0 }, REG_IN_OPCODE },
	[REG_BOOSTER] = { "BOOSTER_RATIO", 0xf8, 1, { 0 } },
	[REG_RATIO] = { "RESISTOR_RATIO", 0x20, 1, { 4 }, REG_IN_OPCODE },
	[REG_VOLUME] = { "VOLUME", 0x81, 1, { 32 } },
	[REG_ALL_POINTS] = { "ALL_POINTS", 0xa4, 1, { 0 }, REG_IN_OPCODE },
	[REG_POWER] = { "POWER_CONTROL", 0x28, 1, { 0 }, REG_IN_OPCODE },
	[REG_START_LINE] = { "START_LINE", 0x40, 1, { 0 }, REG_IN_OPCODE | REG_OWN },
	[REG_DISPLAY] = { "DISPLAY", 0xae, 1, { 0 }, REG_IN_OPCODE | REG_LATE },
};

enum {
	MODE,
	CONTRAST,
	INVERT,
	ALL_PIXELS,
	VOLUME,
	RATIO,
	BIAS,
	BOOSTER_LEVEL,
	MIRROR_X,
	MIRROR_Y,
	LINE_OFFSET,
	DISPLAY,
	COM_ORDER,
	SUPPLIES,
	START_LINE,
	FIELD_COUNT
};

#define BOOSTER_FIELD(...)                                                                         \
	{                                                                                          \
		"booster-level", "multiplication factor", "x", CHOICES(__VA_ARGS__),               \
			AT(REG_BOOSTER, 0x03)                                                      \
	}

static const struct field fields[FIELD_COUNT] = {
	[MODE] = { "mode", "grey levels", .initial = "mono", CHOICES("mono") },
	[CONTRAST] = FULL_CONTRAST_FIELD("volume"),
	[INVERT] = INVERT_FIELD(AT(REG_INVERSE, 0x01)),
	[ALL_PIXELS] = { "all-pixels", "darken every dot, whatever the RAM holds",
			 CHOICES("normal", "on"), AT(REG_ALL_POINTS, 0x01) },
	[VOLUME] = { "volume", "fine step of the LCD voltage: the parameter of 81h",
		     .max = VOLUME_MAX, AT(REG_VOLUME, 0x3f) },
	[RATIO] = { "resistor-ratio", "coarse step of the LCD voltage: commands 20h to 27h",
		    .max = RATIOS - 1, AT(REG_RATIO, 0x07) },
	[BIAS] = { "bias", "bias ratio", CHOICES("1/9", "1/7"), AT(REG_BIAS, 0x01) },
	[BOOSTER_LEVEL] = BOOSTER_FIELD("4", "5", NULL, "6"),
	[MIRROR_X] = { "mirror-x", "the chip swaps left and right", SWITCH, .flags = FIELD_REPAINT,
		       AT(REG_SEGMENT, 0x01) },
	[MIRROR_Y] = { "mirror-y", "the chip swaps top and bottom", .initial = "off", SWITCH },
	[LINE_OFFSET] = { "line-offset", "added to the start line, if the picture is split in two",
			  .initial = "0", .max = HEIGHT - 1 },
	[DISPLAY] = { "display", STATUS, SWITCH, AT(REG_DISPLAY, 0x01) },
	[COM_ORDER] = { "order", STATUS, CHOICES("normal", "reverse"),
			AT(REG_COMMON, COM_REVERSE) },
	[SUPPLIES] = { "supplies", STATUS,
		       CHOICES("off", "partly", "partly", "partly", "partly", "partly", "partly",
			       "on"),
		       AT(REG_POWER, 0x07) },
	[START_LINE] = { "start-line", STATUS, AT(REG_START_LINE, 0x3f) },
};

static int derive(const struct settings *settings, unsigned unit UNUSED, unsigned units UNUSED,
		  struct registers *want, struct error *err)
{
	const struct member *member = settings->chip->data;
	int ratio = setting(settings, RATIO), volume = setting(settings, VOLUME);
	int highest = VOLUME_MAX - member->volume_cuts[ratio];

	if (volume > highest)
		return fail(
			err, ERROR_INPUT,
			"volume=%d at resistor-ratio=%d is above the chip's %s; lower the ratio, "
			"or give a volume of up to %d",
			volume, ratio, member->limit, highest);
	want->bytes[REG_VOLUME][0] = contrast_code(setting(settings, CONTRAST), 0, volume, highest);
	/* Nearly all glass has COM63 at the top, and so is upright in reverse. */
	want->bytes[REG_COMMON][0] = setting(settings, MIRROR_Y) ? 0 : COM_REVERSE;
	want->bytes[REG_POWER][0] = BOOSTER | REGULATOR | FOLLOWER;
	want->bytes[REG_DISPLAY][0] = 1;
	return 0;
}

static void layout(const struct settings *settings UNUSED, struct chip_layout *layout)
{
	layout_init(layout, LAYOUT_PAGES, 1, WIDTH, HEIGHT);
	format_set_light(&layout->format, (const unsigned[]){ 1, 0 });
	layout->ring_height = HEIGHT;
	layout->pan_max_y = HEIGHT - 1;
}

static void send(struct unit *unit, unsigned reg, const uint8_t *bytes)
{
	if (regs[reg].flags & REG_IN_OPCODE)
		bus_cmd(unit->bus, BYTES(regs[reg].address | bytes[0]));
	else
		bus_cmd(unit->bus, BYTES(regs[reg].address, bytes[0]));
}

/* The reset command leaves half of the registers alone (ST7567A 8), so all are sent. */
static void init(struct unit *unit)
{
	const struct member *member = unit->chip->data;

	bus_cmd(unit->bus, BYTES(CMD_RESET));
	bus_delay(unit->bus, member->start_wait_us);
	unit->unknown = ALL_REGISTERS;
	unit_darken(unit);
	for (unsigned reg = 0; reg < REG_POWER; reg++)
		unit_put_wanted(unit, reg);
	unit_put_byte(unit, REG_POWER, BOOSTER);
	bus_delay(unit->bus, SUPPLY_STEP_US);
	unit_put_byte(unit, REG_POWER, BOOSTER | REGULATOR);
	bus_delay(unit->bus, SUPPLY_STEP_US);
}

/* The volume must fall before the ratio rises, or the voltage could pass its limit. */
static void update(struct unit *unit)
{
	if (unit->want.bytes[REG_VOLUME][0] < unit->have.bytes[REG_VOLUME][0])
		unit_put_wanted(unit, REG_VOLUME);
}

/* The chip mirrors all 132 columns. Moving the picture in RAM keeps it on a narrower glass. */
static int ram_column(const struct settings *settings, int x)
{
	const struct rect *glass = &settings->viewport.glass;

	if (!setting(settings, MIRROR_X) || !glass->width)
		return x;
	return (x + 2 * (WIDTH - glass->x) - glass->width) % WIDTH;
}

static void ram_line(const struct settings *settings, int line UNUSED, const uint8_t *in,
		     uint8_t *out)
{
	for (int x = 0; x < WIDTH; x++)
		out[ram_column(settings, x)] = in[x];
}

static void write_patch(struct unit *unit, const struct patch *patch)
{
	const struct region *at = &patch->at;
	int end = at->offset + at->size;

	for (int page = at->line; page < at->line + at->lines; page++) {
		for (int x = at->offset, run; x < end; x += run) {
			int column = ram_column(unit->settings, x);

			run = MIN(end - x, WIDTH - column);
			bus_cmd(unit->bus, BYTES(CMD_PAGE | page, CMD_COLUMN_HIGH | column >> 4,
						 CMD_COLUMN_LOW | (column & 0xf)));
			bus_pixels(unit->bus, patch->bytes + page * patch->stride + x, run);
		}
	}
}

static void pan(struct unit *unit, const struct pan *to)
{
	unit_put_byte(unit, REG_START_LINE,
		      (to->y + setting(unit->settings, LINE_OFFSET)) % HEIGHT);
}

/* 00h is a safe parameter to 81h and F8h. As a command it only sets the column. */
static bool resync(struct unit *unit)
{
	bus_cmd(unit->bus, BYTES(CMD_COLUMN_LOW));
	return true;
}

/* Together these are the power saver (ST7567A 9-2-19). */
static const struct step sleep_steps[] = { { REG_DISPLAY, 0 }, { REG_ALL_POINTS, 1 } };

/* 20 MHz needs a supply of 3.3 V, and 4 MHz is what drivers use. UC1701x asks 1 ms of reset. */
#define FAMILY                                                                                     \
	.family = "mono-lcd", .summary = "132x64 monochrome LCD",                                  \
	.buses = { [BUS_SPI4] = { 4000000, 20000000 } }, .nop = CMD_NOP, .regs = regs,             \
	.reg_count = REGISTER_COUNT, .fields = fields, .field_count = FIELD_COUNT,                 \
	.reset_low_us = 1000, .sleep = sleep_steps, .sleep_steps = ARRAY_SIZE(sleep_steps),        \
	.addressing = { .bytes = 3, .runs = 2, .per_line = true }, .derive = derive,               \
	.layout = layout, .init = init, .send = send, .write = write_patch, .update = update,      \
	.ram_line = ram_line, .pan = pan, .resync = resync

const struct chip st7565_chip = {
	.name = "st7565",
	FAMILY,
	.data = &(const struct member){ 1000, "13.5 V", { [7] = 2 } }, /* tables 11 and 17 */
	.reset_wait_us = 1000,
	.discharge_ms = 250, /* the ST7567's, as this one's depends on the module */
};

const struct chip st7567_chip = {
	.name = "st7567",
	FAMILY,
	.own_fields =
		(const struct field[FIELD_COUNT]){ [BOOSTER_LEVEL] = BOOSTER_FIELD("4", "5") },
	.data = &(const struct member){ 1000, "18 V" },
	.reset_wait_us = 1000,
	.discharge_ms = 250, /* 10-5 */
};

const struct chip uc1701_chip = {
	.name = "uc1701",
	FAMILY,
	.missing_regs = REGISTER_BIT(REG_BOOSTER),
	/* Figure 8, and the VLCD quick reference */
	.data = &(const struct member){ 120000, "11.5 V", { [5] = 1, 15, 26 } },
	.reset_wait_us = 6000, /* figure 14 */
	.discharge_ms = 3,     /* the sample power-down sequence */
};
