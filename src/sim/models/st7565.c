// SPDX-License-Identifier: MIT
/* Models of the ST7565R, ST7567A and UC1701x: 132x64 monochrome LCDs, strapped for 1/65 duty. */
#include "../model.h"

/* Each command's argument is kept in the register of its first code. */
enum {
	COLUMN_LOW = 0x00, /* these two and the page are the RAM pointer as well */
	COLUMN_HIGH = 0x10,
	RATIO = 0x20,
	POWER_CONTROL = 0x28,
	START_LINE = 0x40,
	VOLUME = 0x81,
	SEG_DIRECTION = 0xa0,
	BIAS = 0xa2,
	ALL_POINTS = 0xa4,
	INVERSE = 0xa6,
	INDICATOR_OFF = 0xac,
	INDICATOR_ON = 0xad,
	DISPLAY = 0xae,
	PAGE = 0xb0,
	COM_DIRECTION = 0xc0,
	MODIFY = 0xe0, /* keeps the column to return to */
	RESET = 0xe2,
	NOP = 0xe3,
	MODIFY_END = 0xee,
	BOOSTER = 0xf8,
	ADVANCED = 0xfa,
	EXTENSION = 0xfe,
};

#define COLUMNS 132
#define ROWS 64
#define PAGES 9 /* the last is the icon row, which no module brings out */
#define POWER_ALL_ON 7
#define WRAP_PAGE BIT(0)
#define WRAP_COLUMN BIT(1)

struct traits {
	const struct opcode *own, *extension; /* the commands that not every member has */
	const char *limit_section, *power_off_section;
	double reference_volts, first_ratio, ratio_step, max_volts;
	bool wraps; /* from the last column to the first */
	uint64_t start_ns, discharge_ns;
};

struct state {
	bool discharging, starting;
	uint64_t stopped_ns, started_ns;
};

static const struct saved saved[] = {
	SAVED(struct state, discharging),
	SAVED(struct state, stopped_ns),
	{ 0 },
};

static const uint8_t defaults[256] = { [RATIO] = 4, [VOLUME] = 32 };

#define TABLE "command table"

static const struct opcode common_opcodes[] = {
	{ COLUMN_LOW, "column address", TABLE, 0, FIELDS({ "low part", 0, 0x0f }), .last = 0x0f },
	{ COLUMN_HIGH, "column address", TABLE, 0,
	  FIELDS({ "high part", 0, 0x0f, .step = 16, .max = 8 }), .last = 0x1f },
	{ RATIO, "resistor ratio", TABLE, 0, FIELDS({ "", 0, 0x07 }), .last = 0x27 },
	{ POWER_CONTROL, "power control", TABLE, 0,
	  FIELDS({ "booster", 0, 0x04, "off|on" }, { "regulator", 0, 0x02, "off|on" },
		 { "follower", 0, 0x01, "off|on" }),
	  .last = 0x2f },
	{ START_LINE, "start line", TABLE, 0, FIELDS({ "", 0, 0x3f }), .last = 0x7f },
	{ VOLUME, "electronic volume", TABLE, 1, FIELDS({ "", 1, 0x3f }) },
	{ SEG_DIRECTION, "SEG direction", TABLE, 0, FIELDS({ "", 0, 0x01, "normal|reverse" }),
	  .last = 0xa1 },
	{ BIAS, "bias", TABLE, 0, FIELDS({ "", 0, 0x01, "1/9|1/7" }), .last = 0xa3 },
	{ ALL_POINTS, "all points", TABLE, 0, FIELDS({ "", 0, 0x01, "normal|on" }), .last = 0xa5 },
	{ INVERSE, "display", TABLE, 0, FIELDS({ "", 0, 0x01, "normal|inverse" }), .last = 0xa7 },
	{ DISPLAY, "display", TABLE, 0, FIELDS({ "", 0, 0x01, "off|on" }), .last = 0xaf },
	{ PAGE, "page address", TABLE, 0, FIELDS({ "page", 0, 0x0f, .max = PAGES - 1 }),
	  .last = 0xbf },
	{ COM_DIRECTION, "COM direction", TABLE, 0, FIELDS({ "", 0, 0x08, "normal|reverse" }),
	  .last = 0xcf },
	{ MODIFY, "read-modify-write", TABLE },
	{ RESET, "reset", TABLE },
	{ NOP, "no operation", TABLE },
	{ MODIFY_END, "end of read-modify-write", TABLE },
	OTHERS_RESERVED(TABLE, 0),
};

static const struct opcode st7565_opcodes[] = {
	{ INDICATOR_OFF, "static indicator off", TABLE },
	{ INDICATOR_ON, "static indicator on", TABLE, 1,
	  FIELDS({ "", 1, 0x03, "off|slow blink|fast blink|steady" }) },
	{ BOOSTER, "booster ratio", TABLE, 1, FIELDS({ "", 1, 0x03, "x2 to x4|x5||x6" }) },
	OTHERS_RESERVED(TABLE, 0),
};

#define EXTENSION_OPCODE                                                                           \
	{                                                                                          \
		EXTENSION, "extension set", "9-2-26", 0, FIELDS({ "", 0, 0x01, "exit|enter" }),    \
			.last = 0xff                                                               \
	}

static const struct opcode st7567_opcodes[] = {
	{ 0x84, "release N-line inversion", "9-2-23" },
	{ 0x85, "N-line inversion", "9-2-22", 1, FIELDS({ "lines", 1, 0x1f, .base = 1 }) },
	{ BOOSTER, "booster level", "9-2-20", 1, FIELDS({ "", 1, 0x01, "x4|x5" }) },
	EXTENSION_OPCODE,
	OTHERS_RESERVED("9-1", 0),
};

/* These are named, and have no effect on the model. */
static const struct opcode st7567_extension[] = {
	{ 0x64, "high power mode off", "9-2-28" },
	{ 0x6b, "high power mode on", "9-2-27" },
	{ 0x70, "display setting mode", "9-2-29", 0, FIELDS({ "", 0, 0x02, "exit|enter" }),
	  .last = 0x7f },
	{ 0x90, "bias", "9-2-29", 0, FIELDS({ "", 0, 0x07, "1/9|1/7||1/5|1/8|1/6|1/4" }),
	  .last = 0x97 },
	{ 0x98, "frame rate", "9-2-29", 0,
	  FIELDS({ "", 0, 0x07, "75|110|150|190|220|250|300", .unit = "Hz" }), .last = 0x9f },
	{ 0xd0, "duty", "9-2-29", 0, FIELDS({ "code", 0, 0x0f }), .last = 0xdf },
	EXTENSION_OPCODE,
	OTHERS_RESERVED("9-1", 0),
};

static const struct opcode uc1701_opcodes[] = {
	{ INDICATOR_OFF, "static indicator off, which does nothing", "command 20" },
	{ INDICATOR_ON, "static indicator on, which does nothing", "command 21", 1,
	  .any_bits = true },
	{ BOOSTER, "booster ratio, which does nothing", "command 22", 1, .any_bits = true },
	{ ADVANCED, "advanced control", "command 25", 1,
	  FIELDS({ "slope", 1, 0x80, "-0.05|-0.11", .unit = "%/C" },
		 { "column wrap", 1, WRAP_COLUMN, "off|on" },
		 { "page wrap", 1, WRAP_PAGE, "off|on" }),
	  .fixed = 0x10 },
	{ 0xfb, "test control", "command 24", 1, .last = 0xff, .reserved = true },
	OTHERS_IGNORED(TABLE),
};

static const struct traits *traits_of(const struct die *die)
{
	return die->model->traits;
}

static const struct opcode *find(const struct die *die, uint8_t code)
{
	const struct traits *traits = traits_of(die);
	const struct opcode *opcode = opcode_find(common_opcodes, code);

	if (die->reg[EXTENSION] && traits->extension)
		return opcode_find(traits->extension, code);
	return opcode->reserved ? opcode_find(traits->own, code) : opcode;
}

/* Power */

static bool supplies_run(const struct die *die)
{
	bool power_save = !die->reg[DISPLAY] && die->reg[ALL_POINTS];

	return die->reg[POWER_CONTROL] == POWER_ALL_ON && !power_save;
}

static bool lit(const struct die *die)
{
	return die->reg[DISPLAY] && supplies_run(die);
}

/* ST7567A 9-2-17. The others differ only in their constants. */
static double lcd_volts(const struct die *die)
{
	const struct traits *traits = traits_of(die);

	return (traits->first_ratio + traits->ratio_step * die->reg[RATIO]) *
	       traits->reference_volts * (99 + (die->reg[VOLUME] & 0x3f)) / 162;
}

static void start_discharge(struct die *die)
{
	struct state *state = die_state(die);

	state->discharging = true;
	state->stopped_ns = die->circuit->now_ns;
}

static void edge(struct die *die, enum line line, bool level)
{
	const struct traits *traits = traits_of(die);
	struct state *state = die_state(die);

	if (line == LINE_RESET) {
		state->starting = level;
		state->started_ns = die->circuit->now_ns;
		if (!level && supplies_run(die))
			start_discharge(die);
	}
	if (line != LINE_SUPPLY || level)
		return;
	if (supplies_run(die))
		die_rule(
			die, traits->power_off_section,
			"the supply went while the LCD was charged; use power save or reset first");
	else if (state->discharging)
		die_waited(die, traits->power_off_section, state->stopped_ns, traits->discharge_ns,
			   "the time to discharge before power-off");
	state->discharging = false;
}

static void check(struct die *die)
{
	const struct traits *traits = traits_of(die);

	if (die_newly(die, 0, supplies_run(die) && lcd_volts(die) > traits->max_volts))
		die_rule(die, traits->limit_section, "the LCD voltage of %.2f V is above %.1f V",
			 lcd_volts(die), traits->max_volts);
}

/* Commands */

static int column_of(const struct die *die)
{
	return die->reg[COLUMN_HIGH] * 16 + die->reg[COLUMN_LOW];
}

static void set_column(struct die *die, int column)
{
	die->reg[COLUMN_HIGH] = column / 16;
	die->reg[COLUMN_LOW] = column % 16;
}

/* The command resets only these (ST7567A 8). */
static void soft_reset(struct die *die)
{
	static const uint8_t cleared[] = { START_LINE,	  COLUMN_LOW, COLUMN_HIGH, PAGE,
					   COM_DIRECTION, RATIO,      VOLUME };

	die->resets++;
	for (size_t i = 0; i < ARRAY_SIZE(cleared); i++)
		die->reg[cleared[i]] = defaults[cleared[i]];
}

static void execute(struct die *die, const uint8_t *bytes)
{
	const struct opcode *opcode = die->opcode;
	struct state *state = die_state(die);
	bool ran = supplies_run(die);

	/* luma does not wait, and works. */
	if (state->starting && die->circuit->now_ns - state->started_ns < traits_of(die)->start_ns)
		die_note(die, die->model->reset_section, "a command came within %g ms of reset",
			 (double)traits_of(die)->start_ns / MS_NS);
	state->starting = false;
	if (die->reg[EXTENSION] && traits_of(die)->extension && opcode->code != EXTENSION)
		return;
	if (opcode->code == RESET)
		soft_reset(die);
	else if (opcode->code == MODIFY)
		die->reg[MODIFY] = column_of(die);
	else if (opcode->code == MODIFY_END)
		set_column(die, die->reg[MODIFY]);
	else
		die->reg[opcode->code] = opcode->params ? bytes[1] : bytes[0] - opcode->code;
	if (ran && !supplies_run(die))
		start_discharge(die);
}

static void write_ram(struct die *die, const uint8_t *bytes, size_t size)
{
	bool wraps = traits_of(die)->wraps || (die->reg[ADVANCED] & WRAP_COLUMN);
	int column = column_of(die);

	if (column >= COLUMNS || die->reg[PAGE] >= PAGES) {
		die_rule(die, die->model->ram_section,
			 "data was written outside RAM, at page %d, column %d", die->reg[PAGE],
			 column);
		return;
	}
	for (size_t i = 0; i < size; i++) {
		die->ram[die->reg[PAGE] * COLUMNS + column] = bytes[i];
		if (column < COLUMNS - 1) {
			column++;
		} else if (wraps) {
			column = 0;
			die->reg[PAGE] =
				(die->reg[PAGE] + (die->reg[ADVANCED] & WRAP_PAGE)) % PAGES;
		}
	}
	set_column(die, column);
}

/* Light */

/* COM63 is drawn at the top, where nearly all glass has it. */
static void draw(const struct die *die, struct canvas *canvas)
{
	const struct rect *area = &canvas->glass.area;

	for (int y = area->y; y < area->y + area->height; y++) {
		int row = die->reg[COM_DIRECTION] & 0x08 ? y : ROWS - 1 - y;
		int line = (die->reg[START_LINE] + row) % ROWS;

		for (int x = area->x; x < area->x + area->width; x++) {
			int column = die->reg[SEG_DIRECTION] ? COLUMNS - 1 - x : x;
			uint16_t cell = die->ram[line / 8 * COLUMNS + column];

			if (die->reg[ALL_POINTS] ||
			    (canvas_fetch(canvas, cell) >> line % 8 & 1) != die->reg[INVERSE])
				canvas_gray(canvas, x, y, 1, 0);
		}
	}
}

static void upset(struct die *die, uint32_t random)
{
	die->reg[INVERSE] ^= random & 1;
}

static unsigned measure(const struct die *die, struct sim_reading *readings)
{
	readings[0] = (struct sim_reading){ "vlcd", "V", lcd_volts(die) };
	return 1;
}

#define MEMBER(id, label, max_hz, reset_ns)                                                        \
	.name = (id), .title = (label), .glass = GLASS_LCD, .width = COLUMNS, .height = ROWS,      \
	.ram_bytes = PAGES * COLUMNS, .buses = { [BUS_SPI4] = { "serial timing", (max_hz) } },     \
	.reset_pulse_ns = (reset_ns), .reset_recovery_ns = (reset_ns),                             \
	.reset_section = "reset timing", .ram_section = "display data RAM",                        \
	.early_data_section = TABLE, .defaults = defaults

static const struct model members[] = {
	{ MEMBER("st7565", "ST7565R", 20000000, US_NS),
	  .traits = &(const struct traits){ .own = st7565_opcodes,
					    .limit_section = "table 17",
					    .power_off_section = "power off",
					    .reference_volts = 2.1,
					    .first_ratio = 3,
					    .ratio_step = 0.5,
					    .max_volts = 13.5 } },
	{ MEMBER("st7567", "ST7567A", 20000000, US_NS),
	  .traits = &(const struct traits){ .own = st7567_opcodes,
					    .extension = st7567_extension,
					    .limit_section = "11",
					    .power_off_section = "10-5",
					    .reference_volts = 2.1,
					    .first_ratio = 3,
					    .ratio_step = 0.5,
					    .max_volts = 18,
					    .wraps = true,
					    .discharge_ns = 250 * MS_NS } },
	/* Its own table of the highest settings reaches 11.51 V. */
	{ MEMBER("uc1701", "UC1701x", 33000000, 3 * US_NS),
	  .traits = &(const struct traits){ .own = uc1701_opcodes,
					    .limit_section = "VLCD quick reference",
					    .power_off_section = "figure 9",
					    .reference_volts = 1.68,
					    .first_ratio = 3.769,
					    .ratio_step = 0.6248,
					    .max_volts = 11.52,
					    .start_ns = 6 * MS_NS,
					    .discharge_ns = MS_NS } },
};

const struct model_family st7565_models = {
	.members = members,
	.member_count = ARRAY_SIZE(members),
	.state_bytes = sizeof(struct state),
	.saved = saved,
	.find = find,
	.execute = execute,
	.write = write_ram,
	.lit = lit,
	.draw = draw,
	.upset = upset,
	.edge = edge,
	.check = check,
	.measure = measure,
};
