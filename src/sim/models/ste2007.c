// SPDX-License-Identifier: MIT
/* A model of the STE2007: 96x68 monochrome LCD. */
#include "../model.h"

/* Each command's argument is kept in the register of its first code. */
enum {
	COLUMN_LOW = 0x00, /* these two and the page are the RAM pointer as well */
	COLUMN_HIGH = 0x10,
	VOLTAGE_RANGE = 0x20,
	POWER_CONTROL = 0x28,
	BIAS = 0x30,
	THERMAL = 0x38,
	CHARGE_PUMP = 0x3d,
	START_LINE = 0x40,
	VOLUME = 0x80,
	SEGMENT_DIRECTION = 0xa0,
	ALL_POINTS = 0xa4,
	REVERSE = 0xa6,
	TEST_MODE1 = 0xa9,
	IMAGE_LOCATION = 0xac,
	N_LINE = 0xad,
	DISPLAY = 0xae,
	PAGE = 0xb0,
	COMMON_DIRECTION = 0xc0,
	LINES = 0xd0,
	READ_ID = 0xdb,
	VOP = 0xe1,
	RESET = 0xe2,
	NOP = 0xe3,
	REFRESH_RATE = 0xef,
	ICON = 0xf8,
};

#define COLUMNS 96
#define ROWS 68
#define PAGES 9
#define POWER_ALL_ON 7
#define FIRST_PARTIAL 4 /* of the line counts */
#define VLCD_MIN_MV 3000
#define VLCD_MAX_MV 13200
#define VLCD_STEP_MV 40
#define DISCHARGE_NS (20 * MS_NS)
#define ID 0x00 /* both ID pads low */

struct state {
	bool discharging; /* a reset stopped the booster */
	uint64_t reset_ns;
};

static const struct saved saved[] = {
	SAVED(struct state, discharging),
	SAVED(struct state, reset_ns),
	{ 0 },
};

static const uint8_t defaults[256] = { [VOLTAGE_RANGE] = 4, [VOLUME] = 16, [ALL_POINTS] = 1 };
static const uint8_t line_counts[8] = { 68, 65, 49, 33, 33, 25, 17, 9 };
static const uint8_t image_locations[8] = { 0, 8, 16, 24, 32, 48, 56, 64 };

static const struct opcode opcodes[] = {
	{ COLUMN_LOW, "column address", "8.5", 0, FIELDS({ "low part", 0, 0x0f }), .last = 0x0f },
	{ COLUMN_HIGH, "column address", "8.5", 0, FIELDS({ "high part", 0, 0x07, .step = 16 }),
	  .last = 0x1f },
	{ PAGE, "page address", "8.4", 0, FIELDS({ "page", 0, 0x0f, .max = PAGES - 1 }),
	  .last = 0xbf },
	{ VOLTAGE_RANGE, "voltage range", "8.12.1", 0,
	  FIELDS({ "", 0, 0x07, .base = 3, .step = 1.28, .unit = "V" }), .last = 0x27 },
	{ POWER_CONTROL, "power control", "8.11", 0,
	  FIELDS({ "booster, regulator and follower", 0, 0x07, "off|off|off|off|off|off|off|on" }),
	  .last = 0x2f },
	{ BIAS, "bias ratio", "8.17", 0, FIELDS({ "", 0, 0x07, "1/10|1/9|1/8|1/7|1/6|1/5|1/4" }),
	  .last = 0x37 },
	{ THERMAL, "temperature compensation", "8.18", 1,
	  FIELDS({ "", 1, 0x07, "0|-300|-600|-900|-1070|-1200|-1500|-1800", .unit = "ppm/K" }) },
	{ CHARGE_PUMP, "charge pump", "8.19", 1, FIELDS({ "", 1, 0x03, "x5|x4|x3" }) },
	{ START_LINE, "start line", "8.6", 0, FIELDS({ "", 0, 0x3f }), .last = 0x7f },
	{ VOLUME, "electronic volume", "8.12.3", 0,
	  FIELDS({ "", 0, 0x1f, .base = -16 * VLCD_STEP_MV, .step = VLCD_STEP_MV, .unit = "mV" }),
	  .last = 0x9f },
	{ SEGMENT_DIRECTION, "segment direction", "8.7", 0,
	  FIELDS({ "", 0, 0x01, "normal|reverse" }), .last = 0xa1 },
	{ ALL_POINTS, "all points", "8.3", 0, FIELDS({ "", 0, 0x01, "normal|on" }), .last = 0xa5 },
	{ REVERSE, "display", "8.2", 0, FIELDS({ "", 0, 0x01, "normal|reverse" }), .last = 0xa7 },
	{ IMAGE_LOCATION, "image location", "8.16", 1,
	  FIELDS({ "row", 1, 0x07, "0|8|16|24|32|48|56|64" }) },
	{ N_LINE, "N-line inversion", "8.22", 1,
	  FIELDS({ "N less one", 1, 0x1f }, { "XOR", 1, 0x20, "off|on" }) },
	{ DISPLAY, "display", "8.1", 0, FIELDS({ "", 0, 0x01, "off|on" }), .last = 0xaf },
	{ COMMON_DIRECTION, "common direction", "8.8", 0, FIELDS({ "", 0, 0x08, "normal|reverse" }),
	  .last = 0xcf },
	{ LINES, "number of lines", "8.23", 0,
	  FIELDS({ "", 0, 0x07, "68|65|49|33|33 partial|25 partial|17 partial|9 partial" }),
	  .last = 0xd7 },
	{ READ_ID, "read ID", "8.10" },
	{ VOP, "VOP", "8.12.2", 1,
	  FIELDS({ "", 1, 0x80, "up|down" }, { "", 1, 0x7f, .step = VLCD_STEP_MV, .unit = "mV" }) },
	{ RESET, "reset", "8.14" },
	{ NOP, "no operation", "8.15" },
	{ REFRESH_RATE, "refresh rate", "8.20", 1,
	  FIELDS({ "", 1, 0x03, .base = 80, .step = -5, .unit = "Hz" }) },
	{ ICON, "icon mode", "8.21", 0, FIELDS({ "", 0, 0x01, "off|on" }), .last = 0xf9 },
	{ TEST_MODE1, "test mode", "table 18", 1, .reserved = true },
	OTHERS_RESERVED("table 18", 0),
};

static const struct opcode *find(const struct die *die UNUSED, uint8_t code)
{
	return opcode_find(opcodes, code);
}

/* Power */

static bool booster_runs(const struct die *die)
{
	bool power_saver = !die->reg[DISPLAY] && die->reg[ALL_POINTS];

	return die->reg[POWER_CONTROL] == POWER_ALL_ON && !power_saver;
}

static bool lit(const struct die *die)
{
	return die->reg[DISPLAY] && booster_runs(die);
}

/* 8.12 */
static int vlcd_mv(const struct die *die)
{
	int vop = die->reg[VOP] & 0x80 ? -(die->reg[VOP] & 0x7f) : die->reg[VOP];

	return VLCD_MIN_MV +
	       VLCD_STEP_MV * (vop + die->reg[VOLUME] - 16 + 32 * die->reg[VOLTAGE_RANGE]);
}

static void edge(struct die *die, enum line line, bool level)
{
	struct state *state = die_state(die);

	if (line == LINE_RESET && !level && booster_runs(die))
		*state = (struct state){ true, die->circuit->now_ns };
	if (line != LINE_SUPPLY || level)
		return;
	if (booster_runs(die))
		die_rule(die, "7", "the supply went while the booster ran; use the power saver");
	else if (state->discharging)
		die_waited(die, "7", state->reset_ns, DISCHARGE_NS,
			   "the time from reset to power-off");
	state->discharging = false;
}

/* Commands */

static void execute(struct die *die, const uint8_t *bytes)
{
	const struct opcode *opcode = die->opcode;

	if (opcode->code == RESET)
		die_reset(die);
	else if (opcode->code == READ_ID)
		die->answering = die_is_serial(die);
	else
		die->reg[opcode->code] = opcode->params ? bytes[1] : bytes[0] - opcode->code;
}

static void write_ram(struct die *die, const uint8_t *bytes, size_t size)
{
	int column = (die->reg[COLUMN_HIGH] & 0x07) * 16 + die->reg[COLUMN_LOW];
	int page = die->reg[PAGE];

	if (column >= COLUMNS || page >= PAGES) {
		die_rule(die, "5.1", "data was written outside RAM, at page %d, column %d", page,
			 column);
		return;
	}
	for (size_t i = 0; i < size; i++) {
		int x = die->reg[SEGMENT_DIRECTION] ? COLUMNS - 1 - column : column;

		die->ram[page * COLUMNS + x] = bytes[i];
		if (++column == COLUMNS) {
			column = 0;
			page = (page + 1) % PAGES;
		}
	}
	die->reg[COLUMN_HIGH] = column / 16;
	die->reg[COLUMN_LOW] = column % 16;
	die->reg[PAGE] = page;
}

static uint8_t read_id(struct die *die, bool dc)
{
	die->answering = false;
	if (!dc)
		return ID;
	die_rule(die, "4.3.4", "only the ID can be read, after a control byte with D/C = 0");
	return 0xff;
}

/* Light */

static bool dot_at(const struct die *die, struct canvas *canvas, int x, int line)
{
	if (die->reg[ALL_POINTS])
		return true;
	return (canvas_fetch(canvas, die->ram[line / 8 * COLUMNS + x]) >> line % 8 & 1) !=
	       die->reg[REVERSE];
}

static void draw(const struct die *die, struct canvas *canvas)
{
	int lines = line_counts[die->reg[LINES] & 7];
	bool partial = die->reg[LINES] >= FIRST_PARTIAL, icon = die->reg[ICON];
	int top = partial ? image_locations[die->reg[IMAGE_LOCATION] & 7] : 0;
	int last_row = (partial ? ROWS : lines) - 1;

	for (int i = 0; i < lines && top + i < ROWS; i++) {
		int y = die->reg[COMMON_DIRECTION] & 0x08 ? last_row - (top + i) : top + i;
		int line = (die->reg[START_LINE] + i) % (icon ? ROWS - 1 : ROWS);

		if (icon && i == lines - 1)
			line = ROWS - 1;
		for (int x = 0; x < COLUMNS; x++)
			if (dot_at(die, canvas, x, line))
				canvas_gray(canvas, x, y, 1, 0);
	}
}

static void check(struct die *die)
{
	int mv = vlcd_mv(die), end = die->reg[START_LINE] + line_counts[die->reg[LINES] & 7];

	if (die_newly(die, 0, booster_runs(die) && mv > VLCD_MAX_MV))
		die_rule(die, "8.12", "VLCD of %.2f V is outside 3.00 to 13.20 V", mv / 1000.0);
	/* Working drivers ask for less, so the glass seems to ignore the voltage range. */
	if (die_newly(die, 2, booster_runs(die) && mv < VLCD_MIN_MV))
		die_note(die, "8.12", "VLCD of %.2f V is outside 3.00 to 13.20 V", mv / 1000.0);
	if (die_newly(die, 1, lit(die) && die->reg[LINES] >= FIRST_PARTIAL && end > ROWS))
		die_rule(die, "8.6", "the partial display runs past the last RAM line");
}

static void upset(struct die *die, uint32_t random)
{
	die->reg[REVERSE] ^= random & 1;
}

static unsigned measure(const struct die *die, struct sim_reading *readings)
{
	readings[0] = (struct sim_reading){ "vlcd", "V", vlcd_mv(die) / 1000.0 };
	return 1;
}

static const struct model member = {
	.name = "ste2007",
	.title = "STE2007",
	.glass = GLASS_LCD,
	.width = COLUMNS,
	.height = ROWS,
	.ram_bytes = PAGES * COLUMNS,
	.buses = { [BUS_SPI4] = { "4.2", 4000000 },
		   [BUS_SPI3] = { "4.1", 4000000 },
		   [BUS_I2C] = { "4.3", 3400000 } },
	.i2c_addresses = { 0x3c, 0x3f },
	.reset_pulse_ns = 2500,
	.reset_recovery_ns = 2500,
	.reset_section = "3.5.1",
	.ram_section = "5.4",
	.early_data_section = "table 18",
	.deselect_after_answer = true,
	.defaults = defaults,
};

const struct model_family ste2007_models = {
	.members = &member,
	.member_count = 1,
	.state_bytes = sizeof(struct state),
	.saved = saved,
	.find = find,
	.execute = execute,
	.write = write_ram,
	.lit = lit,
	.draw = draw,
	.upset = upset,
	.read = read_id,
	.edge = edge,
	.check = check,
	.measure = measure,
};
