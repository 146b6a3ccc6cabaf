// SPDX-License-Identifier: MIT
/* A model of the grey and colour OLED family: SSD1322, SSD1327, SSD1331 and SSD1351. */
#include <string.h>

#include "ssd1322.h"

#define REVERSE_COMS 0x10
#define DUAL_COM 0x10
#define LOCKED 0x04
#define GUARD_CLOSE 0xb0
#define GUARD_OPEN 0xb1
#define GRAY_TOP 15
#define COLOR_TOP 63

enum { ALL_OFF, ALL_ON, NORMAL, INVERSE };
enum { DEPTH_256, DEPTH_65K };

struct state {
	uint8_t column, row, columns[2], rows[2], partial_rows[2];
	uint8_t word[3], word_bytes; /* of the column that is being written */
	uint8_t contrasts[3];
	uint8_t mode;
	bool locked, guard_open, dual_com;
	/* Pulse widths from level 1 up: as last sent, and in use. All 0 is the built-in table. */
	uint8_t sent_grays[GRAYS_MAX], grays[GRAYS_MAX];
};

#define KEEP(member) SAVED(struct state, member)

static const struct saved saved[] = {
	KEEP(column),	  KEEP(row),	    KEEP(columns),    KEEP(rows),  KEEP(partial_rows),
	KEEP(word),	  KEEP(word_bytes), KEEP(contrasts),  KEEP(mode),  KEEP(locked),
	KEEP(guard_open), KEEP(dual_com),   KEEP(sent_grays), KEEP(grays), { 0 },
};

static const struct traits *traits_of(const struct die *die)
{
	return die->model->traits;
}

static bool is_color(const struct die *die)
{
	return die->model->glass == GLASS_OLED_COLOR;
}

static int scanned_lines(const struct die *die)
{
	return die->reg[traits_of(die)->multiplex] % die->model->height + 1;
}

/* Power */

static void reset(struct die *die)
{
	const struct traits *traits = traits_of(die);
	struct state *state = die_state(die);
	uint8_t last_row = die->model->height - 1;

	*state = (struct state){ .columns = { 0, die->model->width / traits->column_dots - 1 },
				 .rows = { 0, last_row },
				 .partial_rows = { 0, last_row },
				 .mode = NORMAL };
	memcpy(state->contrasts, traits->contrasts, sizeof(state->contrasts));
	memset(die->reg, 0, sizeof(die->reg));
	die->reg[traits->master_current] = 0x0f;
	die->reg[traits->multiplex] = last_row;
	die->reg[REMAP] = traits->remap;
	die->reg[DISPLAY_OFFSET] = traits->offset;
	die->reg[MASTER_CONFIGURATION] = traits->needs_external_vcc;
}

static bool lit(const struct die *die)
{
	return die->reg[DISPLAY];
}

static void edge(struct die *die, enum line line, bool level)
{
	if (line == LINE_SUPPLY && !level && lit(die))
		die_rule(die, "power-off sequence",
			 "the supply went while the display was on; send AEh first");
}

static void check(struct die *die)
{
	const struct state *state = die_state(die);
	bool bad_dual = die->reg[REMAP] & traits_of(die)->split_coms || scanned_lines(die) > 64;

	if (die_newly(die, 0, lit(die) && state->dual_com && bad_dual))
		die_rule(die, "10.1.6", "dual COM mode allows at most 64 lines, and no COM split");
	if (die_newly(die, 1, lit(die) && scanned_lines(die) < MIN_SCANNED))
		die_rule(die, "command table", "a multiplex ratio below 16 is invalid");
}

/* Commands */

static const struct opcode *find(const struct die *die, uint8_t code)
{
	return oled_find(traits_of(die)->opcodes, code);
}

static void set_grays(struct die *die, const uint8_t *widths, int count)
{
	struct state *state = die_state(die);
	uint8_t mask = traits_of(die)->gray_mask;

	for (int i = 1; i < count; i++) {
		if ((widths[i] & mask) <= (widths[i - 1] & mask)) {
			die_note(die, die->opcode->section,
				 "the grey scale table does not rise, so the simulator ignores it");
			return;
		}
	}
	/* The SSD1331 is given the odd levels only. */
	for (int i = 0; i < (count == 32 ? GRAYS_MAX : count); i++)
		state->sent_grays[i] =
			count == 32 ? ((widths[i / 2] & mask) + (widths[(i + 1) / 2] & mask)) / 2 :
				      widths[i] & mask;
	if (find(die, ENABLE_GRAYS)->reserved)
		memcpy(state->grays, state->sent_grays, GRAYS_MAX);
}

static void set_range(uint8_t range[2], const uint8_t *bytes, uint8_t mask)
{
	range[0] = bytes[1] & mask;
	range[1] = bytes[2] & mask;
}

static void set_lock(struct die *die, uint8_t value)
{
	struct state *state = die_state(die);

	if (traits_of(die)->guarded && (value == GUARD_OPEN || value == GUARD_CLOSE))
		state->guard_open = value == GUARD_OPEN;
	else
		state->locked = value & LOCKED;
}

static void set_display(struct die *die, bool on)
{
	if (on && traits_of(die)->needs_external_vcc && die->reg[MASTER_CONFIGURATION] & 1)
		die_rule(die, die->opcode->section,
			 "ADh 8Eh must come before the display is turned on");
	die->reg[DISPLAY] = on;
}

static bool is_accessible(struct die *die, const char *what, uint8_t code)
{
	const struct state *state = die_state(die);
	const char *guarded = traits_of(die)->guarded;

	if (state->locked)
		die_rule(die, "command lock", "%s is ignored until FDh 12h", what);
	else if (guarded && code && strchr(guarded, (char)code) && !state->guard_open)
		die_rule(die, "command lock", "%s is ignored until FDh B1h", what);
	else
		return true;
	return false;
}

static void set_register(struct die *die, uint8_t code, const uint8_t *bytes)
{
	const struct traits *traits = traits_of(die);
	struct state *state = die_state(die);
	uint8_t params = die->opcode->params;

	if (code == traits->contrast)
		memcpy(state->contrasts + (bytes[0] - code), bytes + 1, params);
	else if (code == PARTIAL_IN && params == 2)
		set_range(state->partial_rows, bytes, 0x7f);
	else if (params)
		die->reg[code] = bytes[1];
	if (code == REMAP && params == 2)
		state->dual_com = bytes[2] & DUAL_COM;
}

static void execute(struct die *die, const uint8_t *bytes)
{
	struct state *state = die_state(die);
	uint8_t code = die->opcode->code, last_row = die->model->height - 1;

	state->word_bytes = 0;
	if (code != COMMAND_LOCK && !is_accessible(die, die->opcode->name, code))
		return;
	switch (code) {
	case COLUMN_RANGE:
		set_range(state->columns, bytes, die->opcode->fields->mask);
		state->column = state->columns[0];
		break;
	case ROW_RANGE:
		set_range(state->rows, bytes, last_row);
		state->row = state->rows[0];
		break;
	case DISPLAY_MODE:
		state->mode = bytes[0] & 3;
		if (traits_of(die)->normal_is_a4 && !(state->mode & 1))
			state->mode ^= NORMAL;
		break;
	case DISPLAY:
	case DIM_DISPLAY:
		set_display(die, bytes[0] != DISPLAY);
		break;
	case PARTIAL_OUT:
		set_range(state->partial_rows, (const uint8_t[]){ 0, 0, last_row }, last_row);
		break;
	case GRAY_TABLE:
		set_grays(die, bytes + 1, die->opcode->params);
		break;
	case ENABLE_GRAYS:
		memcpy(state->grays, state->sent_grays, GRAYS_MAX);
		break;
	case LINEAR_GRAYS:
		memset(state->grays, 0, GRAYS_MAX);
		break;
	case COMMAND_LOCK:
		set_lock(die, bytes[1]);
		break;
	default:
		set_register(die, code, bytes);
	}
}

/* RAM */

/*
 * Without the nibble remap, a column's last nibble is on its first segment (SSD1322 table 8-6,
 * SSD1327 table 7-6). The SSD1327's column remap moves whole bytes (table 7-8).
 */
static void store_grays(const struct die *die, uint16_t *cells, const uint8_t *word)
{
	const struct traits *traits = traits_of(die);
	int dots = traits->column_dots;
	bool in_order = die->reg[REMAP] & traits->swap_nibbles;

	if (dots == 2 && die->reg[REMAP] & traits->reverse_columns)
		in_order = !in_order;
	for (int i = 0; i < dots; i++)
		cells[in_order ? i : dots - 1 - i] = i % 2 ? word[i / 2] & 0x0f : word[i / 2] >> 4;
}

/* Colour C comes first (SSD1331 table 9, SSD1351 table 8-8). Cells have 6 bits. */
static void store_color(uint16_t *cells, const uint8_t *word, int size)
{
	unsigned c = word[0] & 0x3f, b = word[1] & 0x3f, a = word[2] & 0x3f;

	if (size == 2) {
		c = (word[0] >> 3) * COLOR_TOP / 31;
		b = (word[0] & 0x07) << 3 | word[1] >> 5;
		a = (word[1] & 0x1f) * COLOR_TOP / 31;
	} else if (size == 1) {
		c = (word[0] >> 5) * COLOR_TOP / 7;
		b = (word[0] >> 2 & 0x07) * COLOR_TOP / 7;
		a = (word[0] & 0x03) * COLOR_TOP / 3;
	}
	cells[0] = c;
	cells[1] = b;
	cells[2] = a;
}

static void store(struct die *die, int size)
{
	const struct traits *traits = traits_of(die);
	struct state *state = die_state(die);
	int x = state->column * traits->column_dots, at = state->row * die->model->width + x;

	if (x >= die->model->width || state->row >= die->model->height)
		die_rule(die, die->model->ram_section, "data was written outside RAM");
	else if (is_color(die))
		store_color(die->ram + 3 * at, state->word, size);
	else
		store_grays(die, die->ram + at, state->word);
	if (die->reg[REMAP] & traits->vertical) {
		if (oled_step(&state->row, state->rows))
			oled_step(&state->column, state->columns);
	} else if (oled_step(&state->column, state->columns)) {
		oled_step(&state->row, state->rows);
	}
}

static void write_ram(struct die *die, const uint8_t *bytes, size_t size)
{
	struct state *state = die_state(die);
	int word_size = is_color(die) ? MIN((die->reg[REMAP] >> 6) + 1, 3) :
					traits_of(die)->column_dots / 2;

	if (!is_accessible(die, "RAM data", 0))
		return;
	if (state->columns[1] < state->columns[0] || state->rows[1] < state->rows[0])
		die_rule(die, "command table", "the window ends before it starts");
	for (size_t i = 0; i < size; i++) {
		state->word[state->word_bytes++ % sizeof(state->word)] = bytes[i];
		if (state->word_bytes >= word_size) {
			store(die, word_size);
			state->word_bytes = 0;
		}
	}
}

/* Light */

/* A level's share of the top one's light, with the level counted from 0 to `top`. */
static double light_of(const struct die *die, int level, int top)
{
	const struct state *state = die_const_state(die);
	int last = is_color(die) ? COLOR_TOP : GRAY_TOP, entry = level * last / top;

	if (state->grays[last - 1])
		return entry ? state->grays[entry - 1] / (double)state->grays[last - 1] : 0;
	/* The built-in greys leave level 1 dark. In colour that is too little to tell. */
	return is_color(die) ? level / (double)top : MAX(level - 1, 0) / (top - 1.0);
}

/* The outputs are taken as C, B, A, so that RGB glass shows RGB565 with no swap. */
static struct shades make_shades(const struct die *die)
{
	const struct state *state = die_const_state(die);
	const struct traits *traits = traits_of(die);
	bool deep = die->reg[REMAP] >> 6 > DEPTH_65K;
	struct shades shades = { { is_color(die) ? 5 + deep : 4, 6, 5 + deep } };
	int outputs = is_color(die) ? 3 : 1;
	double master = ((die->reg[traits->master_current] & 0x0f) + 1) / 16.0;

	for (int i = 0; i < outputs; i++) {
		int output = outputs - 1 - i, top = BIT(shades.bits[i]) - 1;
		double drive =
			MIN(master * state->contrasts[output] / traits->contrasts[output], 1);

		for (int level = 0; level <= top; level++)
			shades.of[i][level] = canvas_shade(drive * light_of(die, level, top));
	}
	return shades;
}

static uint8_t level_of(const struct state *state, struct canvas *canvas, uint16_t cell,
			uint8_t top)
{
	if (state->mode == ALL_ON || state->mode == ALL_OFF)
		return state->mode == ALL_ON ? top : 0;
	return (canvas_fetch(canvas, cell) ^ (state->mode == INVERSE ? top : 0)) & top;
}

static void draw_line(const struct die *die, struct canvas *canvas, const struct shades *shades,
		      int y, int line)
{
	const struct state *state = die_const_state(die);
	const struct traits *traits = traits_of(die);
	const struct rect *area = &canvas->glass.area;
	bool swapped = die->reg[REMAP] & traits->swap_colors;
	int width = die->model->width;

	for (int x = area->x; x < area->x + area->width; x++) {
		int at = line * width +
			 (die->reg[REMAP] & traits->reverse_columns ? width - 1 - x : x);
		uint8_t levels[3];

		if (!is_color(die)) {
			levels[0] = level_of(state, canvas, die->ram[at], GRAY_TOP);
			canvas_gray(canvas, x, y, levels[0], shades->of[0][levels[0]]);
			continue;
		}
		for (int i = 0; i < 3; i++)
			levels[i] = level_of(state, canvas,
					     die->ram[3 * at + (swapped ? 2 - i : i)], COLOR_TOP) >>
				    (6 - shades->bits[i]);
		canvas_levels(canvas, x, y, shades, levels);
	}
}

static void draw(const struct die *die, struct canvas *canvas)
{
	const struct state *state = die_const_state(die);
	const struct traits *traits = traits_of(die);
	const struct rect *area = &canvas->glass.area;
	const struct shades shades = make_shades(die);
	const uint8_t remap = die->reg[REMAP];
	const struct oled_scan scan = {
		die->model->height,
		scanned_lines(die),
		die->reg[DISPLAY_OFFSET],
		die->reg[START_LINE],
		remap & REVERSE_COMS,
		(remap & traits->split_coms ? PINS_ALTERNATE : 0) |
			(remap & traits->swap_coms ? PINS_SWAPPED : 0),
		traits->glass_alternates != die->circuit->straps[STRAP_COM_PINS] ? PINS_ALTERNATE :
										   0,
	};

	for (int y = area->y; y < area->y + area->height; y++) {
		int line = oled_line_at(&scan, state->dual_com ? y % (scan.lines / 2) : y);

		if (line >= state->partial_rows[0] && line <= state->partial_rows[1])
			draw_line(die, canvas, &shades, y, line);
	}
}

static void upset(struct die *die, uint32_t random)
{
	struct state *state = die_state(die);

	state->mode ^= state->mode >= NORMAL && random & 1;
}

const struct model_family ssd1322_models = {
	.members = ssd1322_members,
	.member_count = SSD1322_MEMBERS,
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
	.check = check,
};
