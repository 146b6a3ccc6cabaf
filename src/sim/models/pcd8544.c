// SPDX-License-Identifier: MIT
/* A model of the PCD8544: 84x48 monochrome LCD. */
#include "../model.h"

/* Each command's argument is kept in the register of its first code. VOP's is beside X's. */
enum {
	NOP = 0x00,
	TEMPERATURE = 0x04,
	DISPLAY = 0x08,
	BIAS = 0x10,
	FUNCTION = 0x20,
	Y_ADDRESS = 0x40,
	X_ADDRESS = 0x80,
	VOP = 0x80,
	VOP_REGISTER = 0x81,
};

enum { BIT_H = BIT(0), BIT_V = BIT(1), BIT_PD = BIT(2) };
enum { BIT_E = BIT(0), BIT_D = BIT(2) };

#define COLUMNS 84
#define BANKS 6
#define VLCD_MAX_MV 8500
#define DEGREES_TO_COLDEST 52 /* from 27 C to -25 C */

static const uint8_t defaults[256] = { [FUNCTION] = BIT_PD };

#define FUNCTION_OPCODE                                                                            \
	{                                                                                          \
		FUNCTION, "function set", "8.3", 0,                                                \
			FIELDS({ "", 0, BIT_PD, "active|power-down" },                             \
			       { "addressing", 0, BIT_V, "horizontal|vertical" },                  \
			       { "set", 0, BIT_H, "basic|extended" }),                             \
			.last = 0x27                                                               \
	}

static const struct opcode basic[] = {
	{ NOP, "no operation", "table 1" },
	FUNCTION_OPCODE,
	{ DISPLAY, "display control", "8.4", 0,
	  FIELDS({ "", 0, 0x07, "blank|all on|||normal|inverse" }), .last = 0x0f },
	{ Y_ADDRESS, "Y address", "8.5", 0, FIELDS({ "bank", 0, 0x07, .max = BANKS - 1 }),
	  .last = 0x47 },
	{ X_ADDRESS, "X address", "8.6", 0, FIELDS({ "column", 0, 0x7f, .max = COLUMNS - 1 }),
	  .last = 0xff },
	OTHERS_RESERVED("table 1", 0),
};

static const struct opcode extended[] = {
	{ NOP, "no operation", "table 1" },
	FUNCTION_OPCODE,
	{ TEMPERATURE, "temperature control", "8.7", 0,
	  FIELDS({ "", 0, 0x03, "1|9|17|24", .unit = "mV/K" }), .last = 0x07 },
	{ BIAS, "bias system", "8.8", 0,
	  FIELDS({ "", 0, 0x07, "1/11|1/10|1/9|1/8|1/7|1/6|1/5|1/4" }), .last = 0x17 },
	{ VOP, "set VOP", "8.9", 0,
	  FIELDS({ "", 0, 0x7f, .base = 3.06, .step = 0.06, .unit = "V" }), .last = 0xff },
	OTHERS_RESERVED("table 1", 0),
};

static const struct opcode *find(const struct die *die, uint8_t code)
{
	return opcode_find(die->reg[FUNCTION] & BIT_H ? extended : basic, code);
}

static void execute(struct die *die, const uint8_t *bytes)
{
	uint8_t code = die->opcode->code;

	die->reg[code == VOP && (die->reg[FUNCTION] & BIT_H) ? VOP_REGISTER : code] =
		bytes[0] - code;
}

/* 7.7 */
static void write_ram(struct die *die, const uint8_t *bytes, size_t size)
{
	int x = die->reg[X_ADDRESS], y = die->reg[Y_ADDRESS];

	if (x >= COLUMNS || y >= BANKS) {
		die_rule(die, "7.7", "data was written outside RAM, at bank %d, column %d", y, x);
		return;
	}
	for (size_t i = 0; i < size; i++) {
		die->ram[y * COLUMNS + x] = bytes[i];
		if (die->reg[FUNCTION] & BIT_V) {
			y = (y + 1) % BANKS;
			x = (x + (y == 0)) % COLUMNS;
		} else {
			x = (x + 1) % COLUMNS;
			y = (y + (x == 0)) % BANKS;
		}
	}
	die->reg[X_ADDRESS] = x;
	die->reg[Y_ADDRESS] = y;
}

/* 8.9 */
static bool pump_runs(const struct die *die)
{
	return !(die->reg[FUNCTION] & BIT_PD) && die->reg[VOP_REGISTER];
}

static int vlcd_mv(const struct die *die)
{
	return 3060 + 60 * die->reg[VOP_REGISTER];
}

static bool lit(const struct die *die)
{
	return pump_runs(die) && (die->reg[DISPLAY] & (BIT_D | BIT_E));
}

static void draw(const struct die *die, struct canvas *canvas)
{
	bool shows_ram = die->reg[DISPLAY] & BIT_D, inverts = die->reg[DISPLAY] & BIT_E;
	const struct rect *area = &canvas->glass.area;

	for (int y = area->y; y < area->y + area->height; y++) {
		for (int x = area->x; x < area->x + area->width; x++) {
			uint16_t cell = die->ram[y / 8 * COLUMNS + x];

			if ((shows_ram && (canvas_fetch(canvas, cell) >> y % 8 & 1)) != inverts)
				canvas_gray(canvas, x, y, 1, 0);
		}
	}
}

static void check(struct die *die)
{
	static const int mv_per_degree[] = { 1, 9, 17, 24 }; /* 11 */
	int coldest_mv =
		vlcd_mv(die) + DEGREES_TO_COLDEST * mv_per_degree[die->reg[TEMPERATURE] & 3];

	if (die_newly(die, 0, pump_runs(die) && coldest_mv > VLCD_MAX_MV))
		die_rule(die, "8.9", "VLCD reaches %.2f V at -25 C, above 8.5 V",
			 coldest_mv / 1000.0);
}

static void upset(struct die *die, uint32_t random)
{
	die->reg[DISPLAY] ^= random & BIT_E;
}

static unsigned measure(const struct die *die, struct sim_reading *readings)
{
	readings[0] = (struct sim_reading){ "vlcd", "V", vlcd_mv(die) / 1000.0 };
	return 1;
}

static const struct model member = {
	.name = "pcd8544",
	.title = "PCD8544",
	.glass = GLASS_LCD,
	.width = COLUMNS,
	.height = 8 * BANKS,
	.ram_bytes = BANKS * COLUMNS,
	.buses = { [BUS_SPI4] = { "12", 4000000 } },
	.reset_pulse_ns = 100,
	.reset_section = "12.2",
	.ram_section = "8.1",
	.defaults = defaults,
};

const struct model_family pcd8544_models = {
	.members = &member,
	.member_count = 1,
	.saved = (const struct saved[]){ { 0 } },
	.find = find,
	.execute = execute,
	.write = write_ram,
	.lit = lit,
	.draw = draw,
	.upset = upset,
	.check = check,
	.measure = measure,
};
