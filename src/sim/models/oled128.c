// SPDX-License-Identifier: MIT
/*
 * A model of the oled128: 128x128 RGB565 OLED. Its datasheet has three parts, each numbered from
 * 1; the second is cited as "command" and the third as "saver".
 */
#include <string.h>

#include "oled128.h"

enum { X_BACKWARDS = 0x01, Y_BACKWARDS = 0x02, Y_FIRST = 0x04 };
enum { MASK_BLUE = 0x01, MASK_GREEN = 0x02, MASK_RED = 0x04, MASK_REVERSE = 0x10 };
enum { BUS_8_BIT, BUS_16_BIT, BUS_6_BIT_RGB, BUS_6_BIT_BGR };

#define ROWS_BACKWARDS 0x02
#define DUMMY_READS 2

struct state {
	uint32_t dots;	  /* of the box, written or read since the data command */
	uint8_t parts[3]; /* of the dot that is arriving */
	uint8_t part_count;
	uint32_t reads;
	uint64_t steps, step_ns; /* the saver's steps, and when it took the last */
	uint64_t sleep_ns;
};

static const struct saved saved[] = {
	SAVED(struct state, dots),	 SAVED(struct state, parts),
	SAVED(struct state, part_count), SAVED(struct state, reads),
	SAVED(struct state, steps),	 SAVED(struct state, step_ns),
	SAVED(struct state, sleep_ns),	 { 0 },
};

#define RESET_PALETTE 7, 6, 5, 4, 3, 2, 1, 0

static const uint8_t defaults[256] = {
	[STANDBY] = 1,		[PEAK_DELAY] = 5,     [PRECHARGE_WIDTH] = 8,
	[FRAME_RATE] = 2,	[MASKING] = 7,	      [SIZE_X + 1] = 0x7f,
	[SIZE_Y + 1] = 0x7f,	[BOX_XE] = 0x7f,      [BOX_YE] = 0x7f,
	[PEAK_WIDTH] = 5,	[PEAK_WIDTH + 1] = 5, [PEAK_WIDTH + 2] = 5,
	[PRECHARGE_SELECT] = 2, [SAVER_END_X] = 0x7f, [SAVER_END_X + 1] = 0x7f,
	[STEP_X] = 1,		[STEP_X + 1] = 1,     [PALETTE] = RESET_PALETTE,
};

/* Red, green and blue within a dot. */
static const struct primary {
	int shift, top, usual_ua;
	uint8_t mask;
} primaries[3] = {
	{ 11, 31, 0x42, MASK_RED },
	{ 5, 63, 0x25, MASK_GREEN },
	{ 0, 31, 0x3f, MASK_BLUE },
};

#define SWITCH FIELDS({ "", 1, 0x01, "off|on" })
#define ADDRESS FIELDS({ "", 1, 0xff, .max = SIDE - 1 })
#define SPAN FIELDS({ "from", 1, 0xff, .max = SIDE - 1 }, { "to", 2, 0xff, .max = SIDE - 1 })
#define WIDTH_US FIELDS({ "", 1, 0xff, .unit = "us", .max = 31 })
#define MICROAMPERES FIELDS({ "", 1, 0xff, .unit = "uA" })
#define STEP FIELDS({ "", 1, 0xff, .unit = "dots", .max = 15 })
#define COLORS "none|blue|green|green and blue|red|red and blue|red and green|all"

static const struct opcode opcodes[] = {
	{ DATA, "data write or read", "command 2.3", .writes = true, .reads = true },
	{ BOX_XS, "box start X", "command 2.1", 1, ADDRESS },
	{ BOX_XE, "box end X", "command 2.1", 1, ADDRESS },
	{ BOX_YS, "box start Y", "command 2.1", 1, ADDRESS },
	{ BOX_YE, "box end Y", "command 2.1", 1, ADDRESS },
	{ SOFTRES, "software reset", "command 1.1" },
	{ DISPLAY, "display", "command 1.2", 1, SWITCH },
	{ STANDBY, "standby", "command 1.3", 1, SWITCH },
	{ FRAME_RATE, "frame rate", "command 1.4", 1,
	  FIELDS({ "", 1, 0x07, "60|75|90|105|120|135|150|150", .unit = "Hz" }) },
	{ SCAN_DIRECTION, "scan direction", "command 1.5", 1,
	  FIELDS({ "rows", 1, 0x03, "down||up" }) },
	{ SIZE_X, "active columns", "command 1.6", 2, SPAN },
	{ SIZE_Y, "active rows", "command 1.6", 2, SPAN },
	{ START_X, "display start X", "command 1.7", 1, ADDRESS },
	{ START_Y, "display start Y", "command 1.7", 1, ADDRESS },
	{ INTERFACE, "interface", "command 1.8", 1,
	  FIELDS({ "", 1, 0x03, "8 bits|16 bits|6 bits RGB|6 bits BGR" }) },
	{ MASKING, "data masking", "command 1.9", 1,
	  FIELDS({ "show", 1, 0x07, COLORS }, { "reverse", 1, MASK_REVERSE, "off|on" }) },
	{ WRITE_DIRECTION, "write direction", "command 2.2", 1,
	  FIELDS({ "X", 1, X_BACKWARDS, "forwards|backwards" },
		 { "Y", 1, Y_BACKWARDS, "forwards|backwards" }, { "first", 1, Y_FIRST, "X|Y" }) },
	{ READREG, "register read", "command 2.4", .reads = true },
	{ PEAK_WIDTH, "red peak width", "command 3.1", 1, WIDTH_US },
	{ PEAK_WIDTH + 1, "green peak width", "command 3.1", 1, WIDTH_US },
	{ PEAK_WIDTH + 2, "blue peak width", "command 3.1", 1, WIDTH_US },
	{ PEAK_DELAY, "peak delay", "command 3.2", 1,
	  FIELDS({ "", 1, 0xff, .unit = "us", .max = 15 }) },
	{ CURRENT, "red current", "command 3.3", 1, MICROAMPERES },
	{ CURRENT + 1, "green current", "command 3.3", 1, MICROAMPERES },
	{ CURRENT + 2, "blue current", "command 3.3", 1, MICROAMPERES },
	{ PRECHARGE_WIDTH, "precharge width", "command 3.4", 1,
	  FIELDS({ "", 1, 0xff, .unit = "us" }) },
	{ PRECHARGE_SELECT, "precharge mode", "command 3.5", 1,
	  FIELDS({ "", 1, 0x03, "none|by data|always|unless at maximum" }) },
	{ ROW_OVERLAP, "row overlap", "command 3.6", 1,
	  FIELDS({ "", 1, 0x03, "none|precharge|to peak delay|to peak" }) },
	{ ROW_SCAN, "row scan", "command 3.7", 1, FIELDS({ "", 1, 0x01, "normal|all at ground" }) },
	{ SLEEP_TIMER, "sleep time", "saver 2.1", 1, FIELDS({ "", 1, 0xff, .unit = "s" }) },
	{ SLEEP_START, "sleep timer", "saver 2.1", 1, SWITCH },
	{ STEP_TIMER, "saver step time", "saver 2.2.1", 1,
	  FIELDS({ "", 1, 0xff, .unit = "units" }) },
	{ STEP_UNIT, "saver time unit", "saver 2.2.1", 1,
	  FIELDS({ "", 1, 0x03, "stopped|1 ms|100 ms" }) },
	{ SAVER_START_X, "saver box start X", "saver 2.2.2", 1, ADDRESS },
	{ SAVER_START_X + 1, "saver box start Y", "saver 2.2.2", 1, ADDRESS },
	{ SAVER_END_X, "saver box end X", "saver 2.2.2", 1, ADDRESS },
	{ SAVER_END_X + 1, "saver box end Y", "saver 2.2.2", 1, ADDRESS },
	{ STEP_X, "saver step X", "saver 2.2.3", 1, STEP },
	{ STEP_X + 1, "saver step Y", "saver 2.2.3", 1, STEP },
	{ CONDITION, "saver condition", "saver 2.2.4", 1,
	  FIELDS({ "", 1, REPEAT, "once|repeat" },
		 { "vertical", 1, GO_UP | GO_DOWN, "none|down|up|both" },
		 { "horizontal", 1, GO_RIGHT | GO_LEFT, "none|left|right|both" }) },
	{ SAVER_RUN, "saver", "saver 2.3", 1, FIELDS({ "", 1, 0x01, "stop|start" }) },
	{ SAVER_SELECT, "saver select", "saver 2.4", 1,
	  FIELDS({ "", 1, 0x0f,
		   "zigzag|random|scroll|block move|fade|fade box|fade mask|fade scroll|"
		   "auto colour" }) },
	{ COLOR_STAGE, "saver colour stage", "saver 2.5", 1,
	  FIELDS({ "last palette", 1, 0xff, .max = 7 }) },
	{ PALETTE, "saver palettes", "saver 2.5", 8 },
	{ 0xf0, "IC test", "command 4.1", .last = 0xff, .reserved = true },
	OTHERS_RESERVED("command list", 0),
};

static const struct opcode *find(const struct die *die UNUSED, uint8_t code)
{
	return opcode_find(opcodes, code);
}

static int address(const struct die *die, int reg)
{
	return die->reg[reg] & ADDRESS_MASK;
}

/* Timers */

/* 0 while the saver takes no steps. */
static uint64_t step_period_ns(const struct die *die)
{
	static const uint64_t units_ns[4] = { 0, MS_NS, 100 * MS_NS };

	if (!(die->reg[SAVER_RUN] & 1) || die->reg[STANDBY] & 1)
		return 0;
	return die->reg[STEP_TIMER] * units_ns[die->reg[STEP_UNIT] & 3];
}

static void run(struct die *die)
{
	struct state *state = die_state(die);
	uint64_t now_ns = die->circuit->now_ns, period_ns = step_period_ns(die);

	if (period_ns) {
		uint64_t steps = (now_ns - state->step_ns) / period_ns;

		state->steps += steps;
		state->step_ns += steps * period_ns;
	} else {
		state->step_ns = now_ns;
	}
	if (die->reg[SLEEP_START] & 1 && now_ns >= state->sleep_ns)
		die->reg[SLEEP_START] = die->reg[SAVER_RUN] = die->reg[DISPLAY] = 0;
}

/* Commands */

static void start_data(struct die *die)
{
	if (address(die, BOX_XE) < address(die, BOX_XS) ||
	    address(die, BOX_YE) < address(die, BOX_YS))
		die_rule(die, "command 2.1", "the box ends before it starts");
}

static void start_saver(struct die *die)
{
	struct state *state = die_state(die);

	state->steps = 0;
	state->step_ns = die->circuit->now_ns;
	sim_saver_check(die);
}

static void check_interface(struct die *die)
{
	int width = die->reg[INTERFACE] & 3;

	if (width != BUS_8_BIT && die_is_serial(die))
		die_rule(die, "7.1", "the serial interface has only the 8-bit mode");
	else if (width == BUS_16_BIT)
		die_rule(die, "7.1", "the 16-bit mode needs 16 data lines, and the bus has 8");
}

static void execute(struct die *die, const uint8_t *bytes)
{
	struct state *state = die_state(die);
	bool on = die->opcode->params && bytes[1] & 1;

	memcpy(&die->reg[bytes[0]], bytes + 1, die->opcode->params);
	state->dots = state->reads = state->part_count = 0;
	switch (bytes[0]) {
	case SOFTRES:
		die_reset(die);
		break;
	case DATA:
		start_data(die);
		break;
	case DISPLAY:
		if (on && die->reg[STANDBY] & 1)
			die_rule(die, "command 1.3", "the display was switched on in standby");
		break;
	case STANDBY:
		die->reg[DISPLAY] &= !on;
		break;
	case SIZE_X:
	case SIZE_Y:
		if (bytes[2] < bytes[1])
			die_rule(die, "command 1.6", "the active area ends before it starts");
		break;
	case INTERFACE:
		check_interface(die);
		break;
	case READREG:
		if (die_is_serial(die))
			die_rule(die, "7.1", "the serial interface cannot be read");
		break;
	case SLEEP_START:
		state->sleep_ns = die->circuit->now_ns + die->reg[SLEEP_TIMER] * 1000 * MS_NS;
		break;
	case SAVER_RUN:
	case SAVER_SELECT:
		if (die->reg[SAVER_RUN] & 1)
			start_saver(die);
		break;
	default:
		break;
	}
}

/* RAM */

/* Where a transfer has got to in the box: `along` the axis that moves first, and `across` it. */
struct cursor {
	int origin, along_step, across_step; /* in RAM bytes */
	int length, breadth;
	int along, across;
};

static struct cursor open_cursor(const struct die *die, uint32_t dots)
{
	int direction = die->reg[WRITE_DIRECTION];
	bool y_first = direction & Y_FIRST;
	int x = address(die, direction & X_BACKWARDS ? BOX_XE : BOX_XS);
	int y = address(die, direction & Y_BACKWARDS ? BOX_YE : BOX_YS);
	int steps[2] = { direction & X_BACKWARDS ? -2 : 2,
			 direction & Y_BACKWARDS ? -2 * SIDE : 2 * SIDE };
	int sizes[2] = { address(die, BOX_XE) - address(die, BOX_XS) + 1,
			 address(die, BOX_YE) - address(die, BOX_YS) + 1 };
	struct cursor cursor = { 2 * (y * SIDE + x), steps[y_first], steps[!y_first] };

	if (sizes[0] > 0 && sizes[1] > 0 && dots < SIDE * SIDE) {
		cursor.length = sizes[y_first];
		cursor.breadth = sizes[!y_first];
		cursor.along = dots % cursor.length;
		cursor.across = dots / cursor.length;
	}
	return cursor;
}

/* The two RAM bytes of the next dot, or NULL at the end of the box. */
static uint16_t *next_dot(struct die *die, struct cursor *cursor)
{
	int at = cursor->origin + cursor->along * cursor->along_step +
		 cursor->across * cursor->across_step;

	if (cursor->across >= cursor->breadth) {
		die_rule(die, "command 2.3", "data went on past the end of the box");
		return NULL;
	}
	if (++cursor->along == cursor->length) {
		cursor->along = 0;
		cursor->across++;
	}
	return &die->ram[at];
}

/* Command 1.8 */
static unsigned join_parts(const uint8_t *parts, int width)
{
	unsigned first = parts[0] >> 1 & 0x1f, green = parts[1] & 0x3f,
		 third = parts[2] >> 1 & 0x1f;

	switch (width) {
	case BUS_16_BIT:
		return parts[0];
	case BUS_6_BIT_RGB:
		return first << 11 | green << 5 | third;
	case BUS_6_BIT_BGR:
		return third << 11 | green << 5 | first;
	default:
		return parts[0] << 8 | parts[1];
	}
}

static void write_ram(struct die *die, const uint8_t *bytes, size_t size)
{
	static const uint8_t parts_per_dot[4] = { 2, 1, 3, 3 };
	struct state *state = die_state(die);
	struct cursor cursor = open_cursor(die, state->dots);
	int width = die_is_serial(die) ? BUS_8_BIT : die->reg[INTERFACE] & 3;

	for (size_t i = 0; i < size; i++) {
		uint16_t *dot;
		unsigned value;

		state->parts[MIN(state->part_count, 2)] = bytes[i];
		if (++state->part_count < parts_per_dot[width])
			continue;
		state->part_count = 0;
		dot = next_dot(die, &cursor);
		if (!dot)
			return;
		value = join_parts(state->parts, width);
		dot[0] = value >> 8;
		dot[1] = value & 0xff;
		state->dots++;
	}
}

static uint8_t read_ram(struct die *die, uint32_t index)
{
	struct cursor cursor = open_cursor(die, index / 2);
	const uint16_t *dot = next_dot(die, &cursor);

	return dot ? dot[index % 2] & 0xff : 0xff;
}

static uint8_t read_register(struct die *die, uint32_t index)
{
	/* Command 2.4. Two icon registers, which no command sets, read as 0. */
	static const struct {
		uint8_t reg, mask;
	} order[] = {
		{ DISPLAY, 0x01 },
		{ STANDBY, 0x01 },
		{ SIZE_X, 0x7f },
		{ SIZE_X + 1, 0x7f },
		{ SIZE_Y, 0x7f },
		{ SIZE_Y + 1, 0x7f },
		{ ROW_OVERLAP, 0x03 },
		{ 0, 0 },
		{ 0, 0 },
		{ SLEEP_START, 0x01 },
		{ SAVER_RUN, 0x01 },
		{ SAVER_SELECT, 0x0f },
	};

	if (index < ARRAY_SIZE(order))
		return die->reg[order[index].reg] & order[index].mask;
	die_rule(die, "command 2.4", "there are only 12 registers to read");
	return 0xff;
}

static uint8_t read_byte(struct die *die, bool dc)
{
	struct state *state = die_state(die);
	uint32_t index;

	if (!dc || !die->opcode || !die->opcode->reads) {
		die_rule(die, "7.1", "a read needs A0 high, and 08h or 20h before it");
		return 0xff;
	}
	index = state->reads++;
	if (die->opcode->code == READREG)
		return read_register(die, index);
	return index < DUMMY_READS ? 0xff : read_ram(die, index - DUMMY_READS);
}

/* Light */

static bool lit(const struct die *die)
{
	return die->reg[DISPLAY] & 1 && !(die->reg[STANDBY] & 1) && !(die->reg[ROW_SCAN] & 1);
}

/* Returns whether a saver has more to do. */
static bool set_scene(const struct die *die, struct scene *scene)
{
	const struct state *state = die_const_state(die);
	const uint8_t *reg = die->reg;

	*scene = (struct scene){
		.first = { address(die, SIZE_X), address(die, SIZE_Y) },
		.last = { address(die, SIZE_X + 1), address(die, SIZE_Y + 1) },
		.shift = { reg[START_X], reg[START_Y] },
		.current_ua = { reg[CURRENT], reg[CURRENT + 1], reg[CURRENT + 2] },
		.masking = reg[MASKING],
	};
	return reg[SAVER_RUN] & 1 && sim_saver_apply(reg, state->steps, scene);
}

static bool moving(const struct die *die)
{
	struct scene scene;

	return (set_scene(die, &scene) && step_period_ns(die)) || die->reg[SLEEP_START] & 1;
}

/* Fills in each channel's shades, and returns the bits of a dot that masking lets through. */
static unsigned make_shades(const struct scene *scene, uint8_t shades[3][64])
{
	unsigned shown = 0;

	for (int i = 0; i < 3; i++) {
		const struct primary *primary = &primaries[i];
		double drive = MIN((double)scene->current_ua[i] / primary->usual_ua, 1);

		for (int code = 0; code <= primary->top; code++)
			shades[i][code] = canvas_shade(drive * code / primary->top);
		if (scene->masking & primary->mask)
			shown |= primary->top << primary->shift;
	}
	return shown;
}

static void draw(const struct die *die, struct canvas *canvas)
{
	struct shades shades = { { 5, 6, 5 } };
	struct scene scene;
	unsigned shown, reverse;

	set_scene(die, &scene);
	shown = make_shades(&scene, shades.of);
	reverse = scene.masking & MASK_REVERSE ? 0xffff : 0;
	for (int row = scene.first[1]; row <= scene.last[1]; row++) {
		const uint16_t *line =
			&die->ram[2 * SIDE * ((row + scene.shift[1]) & ADDRESS_MASK)];
		int y = die->reg[SCAN_DIRECTION] & ROWS_BACKWARDS ?
				address(die, SIZE_Y) + address(die, SIZE_Y + 1) - row :
				row;

		for (int x = scene.first[0]; x <= scene.last[0]; x++) {
			const uint16_t *dot = &line[2 * ((x + scene.shift[0]) & ADDRESS_MASK)];
			unsigned code = canvas_fetch(canvas, dot[0]) << 8;

			code = ((code | canvas_fetch(canvas, dot[1])) ^ reverse) & shown;
			canvas_levels(canvas, x, y, &shades,
				      (uint8_t[]){ code >> 11, code >> 5 & 0x3f, code & 0x1f });
		}
	}
}

static void upset(struct die *die, uint32_t random)
{
	die->reg[CURRENT + random % 3] /= 2;
	die->reg[MASKING] ^= random >> 8 & MASK_REVERSE;
}

static unsigned measure(const struct die *die, struct sim_reading *readings)
{
	static const char *const names[3] = { "current-red", "current-green", "current-blue" };

	for (int i = 0; i < 3; i++)
		readings[i] = (struct sim_reading){ names[i], "uA", die->reg[CURRENT + i] };
	return 3;
}

static const struct model member = {
	.name = "oled128",
	.title = "oled128",
	.glass = GLASS_OLED_COLOR,
	.width = SIDE,
	.height = SIDE,
	.ram_bytes = 2 * SIDE * SIDE,
	/* No serial limit is given. This is that of related chips, and of its own write cycle. */
	.buses = { [BUS_SPI4] = { "7.1", 10000000 },
		   [BUS_8080] = { "7.1" },
		   [BUS_6800] = { "7.1" } },
	.reset_pulse_ns = US_NS,
	.reset_recovery_ns = US_NS,
	.reset_section = "9.3.4",
	.ram_section = "7.2",
	.params_are_data = true,
	.defaults = defaults,
};

const struct model_family oled128_models = {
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
	.read = read_byte,
	.run = run,
	.moving = moving,
	.measure = measure,
};
