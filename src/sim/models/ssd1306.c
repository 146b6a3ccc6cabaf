// SPDX-License-Identifier: MIT
/* A model of the monochrome OLED family: SSD1306, SSD1315, SSD1309, SSD1305, SH1106 and SH1107. */
#include <string.h>

#include "ssd1306.h"

#define USUAL_CONTRAST 0x7f
#define WIDTH_MAX 132
#define IREF_INTERNAL 0x10

enum { HORIZONTAL, VERTICAL, PAGED };

struct state {
	uint8_t mode, column, page;
	uint8_t columns[2], pages[2]; /* first and last */
	uint8_t scroll[5];	      /* the start of the last set-up command */
	uint64_t stepped_ns;
};

static const struct saved saved[] = {
	SAVED(struct state, mode),	 SAVED(struct state, column),
	SAVED(struct state, page),	 SAVED(struct state, columns),
	SAVED(struct state, pages),	 SAVED(struct state, scroll),
	SAVED(struct state, stepped_ns), { 0 },
};

static const struct traits *traits_of(const struct die *die)
{
	return die->model->traits;
}

static int pages_of(const struct die *die)
{
	return die->model->height / 8;
}

static int scanned_lines(const struct die *die)
{
	return die->reg[MULTIPLEX] % die->model->height + 1;
}

/* Power */

static void reset(struct die *die)
{
	const struct traits *traits = traits_of(die);

	*(struct state *)die_state(die) =
		(struct state){ PAGED, .columns = { 0, die->model->width - 1 },
				.pages = { 0, pages_of(die) - 1 } };
	memset(die->reg, 0, sizeof(die->reg));
	die->reg[CONTRAST] = USUAL_CONTRAST;
	die->reg[MULTIPLEX] = die->model->height - 1;
	die->reg[PRECHARGE] = 0x22;
	die->reg[COM_PINS] = 0x12;
	die->reg[CLOCK] = traits->clock;
	die->reg[DC_DC] = traits->pump_reg == DC_DC;
}

static bool lit(const struct die *die)
{
	const struct traits *traits = traits_of(die);
	const uint8_t *straps = die->circuit->straps;
	bool has_vcc = !traits->pump_reg || straps[STRAP_VCC] ||
		       die->reg[traits->pump_reg] & traits->pump_bit;

	return die->reg[DISPLAY] && has_vcc &&
	       (!straps[STRAP_IREF] || die->reg[IREF] & IREF_INTERNAL);
}

static void edge(struct die *die, enum line line, bool level)
{
	const char *section = traits_of(die)->power_section;

	if (line == LINE_SUPPLY && !level && die->reg[DISPLAY] && section)
		die_rule(die, section, "the supply went while the display was on; send AEh first");
}

/* The scroll engine moves the RAM itself. */

static void rotate_page(struct die *die, int page, int right)
{
	int width = die->model->width;
	uint16_t *cells = die->ram + page * width, old[WIDTH_MAX];

	memcpy(old, cells, width * sizeof(*cells));
	for (int x = 0; x < width; x++)
		cells[(x + right) % width] = old[x];
}

/* 0 if nothing scrolls. */
static uint64_t step_ns(const struct die *die)
{
	const struct state *state = die_const_state(die);
	const struct traits *traits = traits_of(die);
	uint64_t clocks =
		(die->reg[PRECHARGE] & 0x0f) + (die->reg[PRECHARGE] >> 4) + traits->drive_clocks;

	if (!die->reg[SCROLLING] || !die->reg[DISPLAY] || !state->scroll[0] ||
	    !traits->oscillator_hz)
		return 0;
	clocks *= (uint64_t)((die->reg[CLOCK] & 0x0f) + 1) * scanned_lines(die);
	return traits->scroll_frames[state->scroll[3] & 7] * clocks * 1000 * MS_NS /
	       traits->oscillator_hz;
}

static void run(struct die *die)
{
	struct state *state = die_state(die);
	uint64_t period_ns = step_ns(die), now_ns = die->circuit->now_ns;
	uint64_t steps = period_ns ? (now_ns - state->stepped_ns) / period_ns : 0;
	bool right = state->scroll[0] == SCROLL_RIGHT || state->scroll[0] == SCROLL_DIAGONAL;
	int width = die->model->width, shift = (int)(steps % width);

	state->stepped_ns = period_ns ? state->stepped_ns + steps * period_ns : now_ns;
	for (int page = state->scroll[2] & 7; shift && page <= (state->scroll[4] & 7); page++)
		rotate_page(die, page, right != !!die->reg[SEGMENT_REMAP] ? shift : width - shift);
}

static bool moving(const struct die *die)
{
	return step_ns(die);
}

/* Commands */

static const struct opcode *find(const struct die *die, uint8_t code)
{
	return oled_find(traits_of(die)->opcodes, code);
}

/* Returns whether the command was one of these. */
static bool set_address(struct die *die, uint8_t code, const uint8_t *bytes)
{
	struct state *state = die_state(die);

	switch (code) {
	case COLUMN_LOW:
		state->column = (state->column & 0xf0) | bytes[0];
		return true;
	case COLUMN_HIGH:
		state->column = (state->column & 0x0f) | bytes[0] << 4;
		return true;
	case PAGE:
		state->page = bytes[0] - PAGE;
		return true;
	case ADDRESSING:
		state->mode = die->opcode->params ? bytes[1] & 3 : bytes[0] & 1 ? VERTICAL : PAGED;
		return true;
	case COLUMN_RANGE:
		state->column = state->columns[0] = bytes[1];
		state->columns[1] = bytes[2];
		return true;
	case PAGE_RANGE:
		state->page = state->pages[0] = bytes[1] & 7;
		state->pages[1] = bytes[2] & 7;
		return true;
	default:
		return false;
	}
}

static void execute(struct die *die, const uint8_t *bytes)
{
	const struct opcode *opcode = die->opcode;
	const struct traits *traits = traits_of(die);
	struct state *state = die_state(die);
	uint8_t code = opcode->code;

	if (set_address(die, code, bytes))
		return;
	if (code == SCROLL_RIGHT || code == SCROLL_DIAGONAL) {
		if (die->reg[SCROLLING])
			die_rule(die, opcode->section,
				 "a scroll was set up while one ran; send 2Eh first");
		memcpy(state->scroll, bytes, sizeof(state->scroll));
	}
	if (code == MULTIPLEX && traits->has_windows && (bytes[1] & 0x3f) + 1 < MIN_SCANNED)
		die_rule(die, opcode->section, "a multiplex ratio below 16 is invalid");
	if (code == PRECHARGE && (!(bytes[1] & 0x0f) || !(bytes[1] & 0xf0)))
		die_rule(die, opcode->section, "a phase of 0 clocks is invalid");
	if (code == traits->pump_reg && die->reg[DISPLAY] &&
	    (die->reg[code] ^ bytes[1]) & traits->pump_bit)
		die_note(die, opcode->section, "%s: it should change only while the display is off",
			 opcode->name);
	if (code == DIM_DISPLAY)
		die->reg[DISPLAY] = 1;
	else
		die->reg[code] = opcode->params ? bytes[1] : bytes[0] - code;
}

static void advance(struct die *die)
{
	struct state *state = die_state(die);
	bool has_windows = traits_of(die)->has_windows;

	if (state->mode == VERTICAL) {
		if (oled_step(&state->page, state->pages) && has_windows)
			oled_step(&state->column, state->columns);
	} else if (oled_step(&state->column, state->columns) && state->mode == HORIZONTAL) {
		oled_step(&state->page, state->pages);
	}
}

/* The segment remap applies as RAM is written (SSD1306 10.1.8). */
static void write_ram(struct die *die, const uint8_t *bytes, size_t size)
{
	const struct state *state = die_state(die);
	bool remaps = die->reg[SEGMENT_REMAP] && !traits_of(die)->commons_are_columns;
	int width = die->model->width;

	if (die->reg[SCROLLING])
		die_rule(die, "activate scroll", "RAM was written during a scroll; send 2Eh first");
	for (size_t i = 0; i < size; i++) {
		if (state->column < width && state->page < pages_of(die))
			die->ram[state->page * width +
				 (remaps ? width - 1 - state->column : state->column)] = bytes[i];
		else
			die_rule(die, die->model->ram_section,
				 "data was written past the last column");
		advance(die);
	}
}

/* Light */

static struct oled_scan scan_of(const struct die *die)
{
	struct oled_scan scan = { die->model->height, scanned_lines(die), die->reg[DISPLAY_OFFSET],
				  die->reg[START_COLUMN], die->reg[SCAN_DIRECTION] & 0x08 };

	if (!traits_of(die)->commons_are_columns) {
		scan.start = die->reg[START_LINE];
		scan.chip_pins = die->reg[COM_PINS] >> 4;
		scan.glass_pins = die->circuit->straps[STRAP_COM_PINS] ^ PINS_ALTERNATE;
	}
	return scan;
}

static bool dot_at(const struct die *die, struct canvas *canvas, int column, int row)
{
	return die->reg[ALL_ON] ||
	       (canvas_fetch(canvas, die->ram[row / 8 * die->model->width + column]) >> row % 8 &
		1) != die->reg[INVERSE];
}

static void draw(const struct die *die, struct canvas *canvas)
{
	const struct rect *area = &canvas->glass.area;
	const struct oled_scan scan = scan_of(die);
	bool across = traits_of(die)->commons_are_columns;
	uint8_t shade = canvas_shade(MAX(die->reg[CONTRAST], 1) / (double)USUAL_CONTRAST);

	for (int y = area->y; y < area->y + area->height; y++) {
		int segment = die->reg[SEGMENT_REMAP] ? die->model->height - 1 - y : y;

		for (int x = area->x; x < area->x + area->width; x++) {
			int line = oled_line_at(&scan, across ? x : y);

			if (line >= 0 &&
			    dot_at(die, canvas, across ? line : x, across ? segment : line))
				canvas_gray(canvas, x, y, 1, shade);
		}
	}
}

static void upset(struct die *die, uint32_t random)
{
	die->reg[INVERSE] ^= random & 1;
}

static unsigned measure(const struct die *die, struct sim_reading *readings)
{
	readings[0] = (struct sim_reading){ "current", "", die->reg[CONTRAST] };
	return 1;
}

const struct model_family ssd1306_models = {
	.members = ssd1306_members,
	.member_count = SSD1306_MEMBERS,
	.state_bytes = sizeof(struct state),
	.saved = saved,
	.find = find,
	.execute = execute,
	.write = write_ram,
	.lit = lit,
	.draw = draw,
	.upset = upset,
	.reset = reset,
	.edge = edge,
	.run = run,
	.moving = moving,
	.measure = measure,
};
