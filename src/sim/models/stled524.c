// SPDX-License-Identifier: MIT
/* A model of the STLED524, a 24x5 LED matrix driver: its frames, registers and protections. */
#include <string.h>

#include "stled524.h"

enum { EN = 0x01, CLR1 = 0x02, CLR2 = 0x04, SWRST = 0x80 };
enum { CLKOUT = 0x01, CLKIN = 0x02, SYNCEN = 0x04, SYNCSEL = 0x08, REFSEL = 0x10 };
enum { VOUT = 0x0f, BSTEN = 0x80 };
enum {
	OVP = 0x01,
	THP = 0x02,
	OPEN = 0x04,
	SHORT = 0x08,
	STEP = 0x10,
	EOSCR = 0x20,
	ROWSC = 0x40,
	BSTOK = 0x80,
};

/* A frame is a command, an address and data. The command is twice the memory, plus one to read. */
enum { AT_COMMAND, AT_ADDRESS, AT_DATA };
enum { CONTROL_MEMORY, MEMORY_COUNT = 3 };
#define READS 0x01

#define VOUT_BASE_V 2.8
#define VOUT_STEP_V 0.12

static const struct saved saved[] = {
	SAVED(struct state, enabled),
	SAVED(struct state, sloping),
	SAVED(struct state, shown),
	SAVED(struct state, display_written),
	SAVED(struct state, slope_start_ns),
	SAVED(struct state, pass.active),
	SAVED(struct state, pass.from),
	SAVED(struct state, pass.direction),
	SAVED(struct state, pass.gap),
	SAVED(struct state, pass.steps),
	SAVED(struct state, pass.step_frames),
	SAVED(struct state, pass.wait_frames),
	SAVED(struct state, pass.start_ns),
	SAVED(struct state, locked_out),
	{ 0 },
};

static const uint8_t defaults[256] = {
	[COLUMN_ENABLE] = 0xff,
	[COLUMN_ENABLE + 1] = 0xff,
	[COLUMN_ENABLE + 2] = 0xff,
	[ROW_ENABLE] = 0x1f,
	[BOOST] = 0x0a,
	[STATUS] = EOSCR,
	[VERSION] = 0x01,
};

static void explain_members(const uint8_t *bytes, char *text, size_t size)
{
	/* The three column registers of each kind are followed by its row register. */
	int index =
		bytes[AT_ADDRESS] - (bytes[AT_ADDRESS] < COLUMN_LOCK ? COLUMN_ENABLE : COLUMN_LOCK);
	const char *separator = "";

	for (int bit = 0; bit < 8; bit++) {
		if (bytes[AT_DATA] >> bit & 1) {
			text_append(text, size, "%s%d", separator, index % 3 * 8 + bit);
			separator = " ";
		}
	}
	if (!bytes[AT_DATA])
		text_append(text, size, "none");
}

static void explain_interrupts(const uint8_t *bytes, char *text, size_t size)
{
	static const char *const all[8] = { "OVP",  "THP",   "OPEN",  "SHORT",
					    "STEP", "EOSCR", "ROWSC", "BSTOK" };
	const char *names[8];

	for (int bit = 0; bit < 8; bit++)
		names[bit] = bytes[AT_DATA] >> bit & 1 ? all[bit] : NULL;
	text_join(text, size, names, ARRAY_SIZE(names));
	if (!bytes[AT_DATA])
		text_append(text, size, "none");
}

#define FLAG(name, mask)                                                                           \
	{                                                                                          \
		name, AT_DATA, mask, "off|on"                                                      \
	}
#define STEP_TIME(name, mask)                                                                      \
	{                                                                                          \
		name, AT_DATA, mask, .base = 12.8, .step = 4 * 12.8 / 3, .unit = "ms"              \
	}

/* The registers that can be written (table 54). */
static const struct opcode registers[] = {
	{ SOFTWARE, "software control", "4.5.1", 1,
	  FIELDS(FLAG("display", EN),
		 { "clear", AT_DATA, CLR1 | CLR2, "none|pattern 1|pattern 2|both patterns" },
		 { "reset", AT_DATA, SWRST, "no|yes" }) },
	{ DISPLAY, "display control", "4.5.2", 1,
	  FIELDS({ "", AT_DATA, 0x03, "blank|pattern 1|pattern 2|blank" }) },
	{ CLOCK, "clock", "4.5.3", 1,
	  FIELDS(FLAG("CLKOUT", CLKOUT), FLAG("CLKIN", CLKIN), FLAG("sync", SYNCEN),
		 { "active", AT_DATA, SYNCSEL, "low|high" },
		 { "reference", AT_DATA, REFSEL, "external|internal" }) },
	{ COLUMN_ENABLE, "columns enabled", "4.5.4", 1, .last = COLUMN_ENABLE + 2,
	  .explain = explain_members },
	{ ROW_ENABLE, "rows enabled", "4.5.5", 1, .explain = explain_members },
	{ BLANKING, "blanking time", "4.5.6", 1,
	  FIELDS({ "", AT_DATA, 0x07, .base = 2, .step = 2, .unit = "clocks" }) },
	{ BOOST, "boost control", "4.1", 1,
	  FIELDS(FLAG("", BSTEN),
		 { "", AT_DATA, VOUT, .base = VOUT_BASE_V, .step = VOUT_STEP_V, .unit = "V" }) },
	{ VISUAL, "display visual control", "4.5.8", 1,
	  FIELDS({ "columns", AT_DATA, DISPSIZE, "24|20" }, FLAG("PWM", PWMEN),
		 FLAG("scroll", SCRLEN), FLAG("slope", SLPEN), FLAG("wait", WAITEN),
		 FLAG("gap", BRCEN)) },
	{ PWM, "PWM control", "4.5.9", 1, FIELDS({ "", AT_DATA, 0xff, .unit = "of 255" }) },
	{ SCROLL_SPEED, "scroll control 1", "4.7.1", 1,
	  FIELDS({ "", AT_DATA, 0x03, "left|right|down|up" }, STEP_TIME("a step in", 0xfc)) },
	{ SCROLL_GAP, "scroll control 2", "4.7.1", 1,
	  FIELDS({ "blank columns", AT_DATA, 0x1f, .max = COLUMNS },
		 { "blank rows", AT_DATA, 0xe0, .max = ROWS }) },
	{ SCROLL_WAIT, "scroll control 3", "4.7.1", 1, FIELDS(STEP_TIME("wait", 0x3f)) },
	{ COLUMN_LOCK, "columns locked", "4.7.2", 1, .last = COLUMN_LOCK + 2,
	  .explain = explain_members },
	{ ROW_LOCK, "rows locked", "4.7.2", 1, .explain = explain_members },
	{ INTERRUPT_ENABLE, "interrupts enabled", "4.5.11", 1, .explain = explain_interrupts },
	OTHERS_RESERVED("table 54", 1),
};

/* The bits that a register lacks, which read as 0. */
static const uint8_t missing_bits[256] = {
	[SOFTWARE] = 0xfe,   [DISPLAY] = 0xfc,	   [CLOCK] = 0xe0,
	[ROW_ENABLE] = 0xe0, [BLANKING] = 0xf8,	   [BOOST] = 0x70,
	[VISUAL] = 0xc0,     [SCROLL_WAIT] = 0xc0, [ROW_LOCK] = 0xe0,
};

#define FROM FIELDS({ "from address", AT_ADDRESS, 0xff, .max = PATTERN_BYTES - 1 })

/* Table 47. A write to the control registers is told register by register. */
static const struct opcode commands[] = {
	{ 0x01, "read control registers", "4.9.1", 1,
	  FIELDS({ "from address", AT_ADDRESS, 0xff }) },
	{ 0x02, "write pattern 1", "4.9.2", 1, FROM },
	{ 0x03, "read pattern 1", "4.9.2", 1, FROM },
	{ 0x04, "write pattern 2", "4.9.2", 1, FROM },
	{ 0x05, "read pattern 2", "4.9.2", 1, FROM },
	OTHERS_RESERVED("4.9.1", 1),
};

/* Protections and interrupts (4.10) */

static void interrupt(struct die *die, uint8_t causes)
{
	die->reg[LATCH] |= causes & die->reg[INTERRUPT_ENABLE];
}

static uint8_t find_status(const struct die *die)
{
	static const uint8_t of_fault[FAULT_COUNT] = {
		[FAULT_THERMAL] = THP,	  [FAULT_OVERVOLTAGE] = OVP,  [FAULT_ROW_SHORT] = ROWSC,
		[FAULT_ISET_OPEN] = OPEN, [FAULT_ISET_SHORT] = SHORT,
	};
	const struct state *state = die_const_state(die);
	uint8_t status = of_fault[die->fault % FAULT_COUNT];

	if (!state->enabled || die->reg[CLOCK] & REFSEL)
		status &= ~(OPEN | SHORT);
	return status | (die->reg[BOOST] & BSTEN ? BSTOK : 0) | (state->pass.active ? 0 : EOSCR);
}

static void protect(struct die *die)
{
	struct state *state = die_state(die);
	uint8_t status, changed;

	if (die->fault == FAULT_ROW_SHORT && state->enabled)
		interrupt(die, ROWSC);
	if (die->fault == FAULT_THERMAL || die->fault == FAULT_ROW_SHORT) {
		die->reg[SOFTWARE] &= ~EN;
		state->enabled = state->pass.active = false;
	}
	if (die->fault == FAULT_THERMAL || die->fault == FAULT_OVERVOLTAGE)
		die->reg[BOOST] &= ~BSTEN;

	/* Table 31: two causes interrupt when they end, too. */
	status = find_status(die);
	changed = status ^ die->reg[STATUS];
	interrupt(die, changed & (status | BSTOK | THP) & ~ROWSC);
	die->reg[STATUS] = status;
}

static void reset(struct die *die)
{
	struct state *state = die_state(die);

	*state = (struct state){ .locked_out = state->locked_out };
}

static void run(struct die *die)
{
	struct state *state = die_state(die);

	/* 4.12 */
	if (die->fault == FAULT_UNDERVOLTAGE && !state->locked_out) {
		memcpy(die->reg, defaults, sizeof(defaults));
		reset(die);
		die_lose_ram(die);
	}
	state->locked_out = die->fault == FAULT_UNDERVOLTAGE;
	if (sim_matrix_run_pass(die))
		interrupt(die, STEP);
	protect(die);
}

static bool interrupts(const struct die *die)
{
	return die->reg[LATCH];
}

static bool lit(const struct die *die)
{
	const struct state *state = die_const_state(die);

	return state->enabled && !(die->reg[STATUS] & (OPEN | SHORT | OVP));
}

/* Registers */

/* Hands EN, DISP and SLPEN to the engine, unless SYNC holds them back (table 20). */
static void synchronise(struct die *die)
{
	struct state *state = die_state(die);
	const uint8_t *reg = die->reg;
	bool enabled = reg[SOFTWARE] & EN, sloping = reg[VISUAL] & SLPEN;
	bool scrolls = enabled && reg[VISUAL] & SCRLEN;

	if (!(reg[VISUAL] & SCRLEN))
		state->pass.active = false;
	if (reg[CLOCK] & SYNCEN && die->circuit->level[LINE_SYNC] != !!(reg[CLOCK] & SYNCSEL))
		return;
	if (!state->enabled || !state->sloping)
		state->slope_start_ns = die->circuit->now_ns;
	state->enabled = enabled;
	state->sloping = sloping;
	state->pass.active &= enabled;
	if (!state->display_written)
		return;
	if (scrolls)
		sim_matrix_start_pass(die);
	state->shown = reg[DISPLAY];
	state->display_written = false;
	if (die->was_lit)
		die_check_picture(die);
}

static void edge(struct die *die, enum line line, bool level)
{
	if (line == LINE_RESET && !level)
		die_lose_ram(die); /* 4.4 */
	if (line == LINE_SYNC) {
		synchronise(die);
		protect(die);
	}
}

static void check_change(struct die *die, const char *name, uint8_t address, uint8_t value)
{
	const struct state *state = die_const_state(die);
	uint8_t old = die->reg[address];

	if (old == value)
		return;
	if (address == BOOST && old & value & BSTEN)
		die_rule(die, "4.1", "VOUT changed while the boost was on");
	if (address >= CLOCK && address <= BOOST && die->reg[SOFTWARE] & EN)
		die_rule(die, "table 54", "%s, of section A, changed while EN was 1", name);
	if (address >= SCROLL_SPEED && address <= ROW_LOCK && state->pass.active)
		die_rule(die, "table 54", "%s, of section C, changed during a scroll", name);
}

static void control_software(struct die *die, uint8_t value)
{
	for (int pattern = 0; pattern < 2; pattern++)
		if (value & CLR1 << pattern)
			memset(&die->ram[pattern * PATTERN_BYTES], 0,
			       PATTERN_BYTES * sizeof(die->ram[0]));
	if (value & SWRST)
		die_reset(die);
}

static void write_register(struct die *die, uint8_t address, uint8_t value)
{
	struct state *state = die_state(die);
	const struct opcode *reg = opcode_find(registers, address);
	const uint8_t bytes[] = { 0x00, address, value };

	die_announce(die, reg, bytes, sizeof(bytes));
	if (reg->reserved) {
		die_rule(die, reg->section, "there is no register to write at %02Xh", address);
		return;
	}
	check_change(die, reg->name, address, value & ~missing_bits[address]);
	die->reg[address] = value & ~missing_bits[address];
	if (address == SOFTWARE)
		control_software(die, value);
	state->display_written |= address == DISPLAY;
	synchronise(die);
	protect(die);
}

/* Frames */

static int memory_of(const struct die *die)
{
	return die->command[AT_COMMAND] >> 1;
}

/* Steps the frame's address on (4.9.2). Returns the pattern byte that it was at, if any. */
static uint16_t *next_cell(struct die *die)
{
	uint8_t address = die->command[AT_ADDRESS]++;

	if (memory_of(die) == CONTROL_MEMORY || address >= PATTERN_BYTES)
		return NULL;
	die->command[AT_ADDRESS] %= PATTERN_BYTES;
	return &die->ram[(memory_of(die) - 1) * PATTERN_BYTES + address];
}

static void start_frame(struct die *die)
{
	uint8_t command = die->command[AT_COMMAND];
	const struct opcode *opcode = opcode_find(commands, command);

	if (!command)
		return;
	die_announce(die, opcode, die->command, AT_DATA);
	if (opcode->reserved) {
		die_rule(die, opcode->section, "command %02Xh is reserved", command);
		return;
	}
	die->answering = command & READS;
	if (memory_of(die) == CONTROL_MEMORY && die->command[AT_ADDRESS] == SCROLL_GAP)
		die_rule(die, "4.7.1", "scroll control 2 cannot be read");
}

/* A slope and delay register has four bits (4.4). */
static uint8_t pattern_bits(uint8_t address)
{
	return address % 2 ? 0x0f : 0xff;
}

static uint8_t read_byte(struct die *die, bool dc UNUSED)
{
	uint8_t address = die->command[AT_ADDRESS], value = die->reg[address];
	const uint16_t *cell = next_cell(die);

	if (die->fault == FAULT_UNDERVOLTAGE)
		return 0xff;
	if (memory_of(die) != CONTROL_MEMORY)
		return cell ? *cell & pattern_bits(address) : 0;
	if (address == LATCH)
		die->reg[LATCH] = 0;
	return address == SCROLL_GAP ? 0 : value;
}

static void frame(struct die *die, uint8_t byte)
{
	uint8_t address = die->command[AT_ADDRESS];
	uint16_t *cell;

	if (die->received < AT_DATA) {
		die->command[die->received++] = byte;
		if (die->received == AT_DATA)
			start_frame(die);
		return;
	}
	if (die->answering) {
		die_tally_read(die, read_byte(die, false));
		return;
	}
	if (memory_of(die) >= MEMORY_COUNT || die->fault == FAULT_UNDERVOLTAGE)
		return;
	cell = next_cell(die);
	if (memory_of(die) == CONTROL_MEMORY) {
		write_register(die, address, byte);
	} else if (cell) {
		*cell = byte & pattern_bits(address);
		die_tally_data(die, 1);
	}
}

/* Table 71; or, by 6.3, every chip has an outside clock, and none need pass it on. */
static void check(struct die *die)
{
	const struct die *first = &die->circuit->dies[0];
	unsigned units = die->circuit->units;
	uint8_t clock = die->reg[CLOCK] & ~REFSEL;
	uint8_t wanted = SYNCEN | (die->unit ? CLKIN : 0) | (die->unit + 1 < units ? CLKOUT : 0);
	uint8_t firsts = first->reg[SOFTWARE] & EN ? first->reg[CLOCK] : clock;

	if (firsts & CLKIN)
		wanted = SYNCEN | CLKIN | (clock & CLKOUT);
	wanted |= firsts & SYNCSEL;
	if (die_newly(die, 0, units > 1 && die->reg[SOFTWARE] & EN && clock != wanted))
		die_rule(die, "table 71", "the clock set-up is %02Xh, and its place needs %02Xh",
			 clock, wanted);
}

static void upset(struct die *die, uint32_t random)
{
	die->reg[PWM] ^= random & 0xff;
}

static unsigned measure(const struct die *die, struct sim_reading *readings)
{
	double volts = VOUT_BASE_V + VOUT_STEP_V * (die->reg[BOOST] & VOUT);

	readings[0] = (struct sim_reading){ "boost", "V", die->reg[BOOST] & BSTEN ? volts : 0 };
	return 1;
}

static const struct model member = {
	.name = "stled524",
	.title = "STLED524",
	.glass = GLASS_LED,
	.width = COLUMNS,
	.height = ROWS,
	.ram_bytes = 2 * PATTERN_BYTES,
	.buses = { [BUS_SPI] = { "4.9", 20000000 } },
	.reset_pulse_ns = 100 * US_NS,
	.reset_recovery_ns = MS_NS, /* not given: what a working driver waits */
	.reset_section = "table 6",
	.ram_section = "4.4",
	.has_faults = true,
	.defaults = defaults,
};

const struct model_family stled524_models = {
	.members = &member,
	.member_count = 1,
	.state_bytes = sizeof(struct state),
	.saved = saved,
	.frame = frame,
	.lit = lit,
	.draw = sim_matrix_draw,
	.upset = upset,
	.read = read_byte,
	.reset = reset,
	.edge = edge,
	.run = run,
	.check = check,
	.moving = sim_matrix_moving,
	.interrupts = interrupts,
	.measure = measure,
};
