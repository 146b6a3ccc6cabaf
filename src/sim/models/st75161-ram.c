// SPDX-License-Identifier: MIT
/* The ST75161's RAM: its window, and how its lines reach the glass. */
#include "st75161.h"

/* RAM */

/* RAM is kept with each byte's top dot in its lowest bits. This converts either way. */
static uint8_t reorder(const struct registers *reg, uint8_t byte)
{
	return reg->lsb_top ? byte : sim_mirror_dots(byte, reg->gray ? 2 : 1);
}

/* Returns whether the address went round. */
static bool step_address(uint8_t *address, const uint8_t range[2])
{
	bool wraps = *address >= range[1];

	*address = wraps ? range[0] : *address + 1;
	return wraps;
}

static void advance(struct registers *reg)
{
	if (reg->scan & MV && !reg->icon) {
		if (step_address(&reg->page, reg->pages))
			step_address(&reg->column, reg->columns);
	} else if (step_address(&reg->column, reg->columns) && !reg->icon) {
		step_address(&reg->page, reg->pages);
	}
}

/* The RAM page at the address. MY counts down from the page after the picture's last. */
static int page_of(const struct registers *reg)
{
	return reg->scan & MY ? (reg->gray ? PAGES : PAGES / 2) - reg->page : reg->page;
}

/* The segment that the address points at, or -1 if it is outside RAM. */
static int segment(const struct registers *reg)
{
	if (reg->column >= SIDE || (!reg->icon && (page_of(reg) < 0 || page_of(reg) >= PAGES)))
		return -1;
	return reg->scan & MX ? SIDE - 1 - reg->column : reg->column;
}

void sim_st75161_write(struct die *die, const uint8_t *bytes, size_t size)
{
	struct state *state = die_state(die);
	struct registers *reg = &state->reg;

	for (size_t i = 0; i < size; i++) {
		int x = segment(reg);

		if (reg->icon && reg->gray && bytes[i] != 0x00 && bytes[i] != 0xff)
			die_rule(die, "9.2.29", "icon data must be black or white");
		if (x >= 0 && reg->icon)
			state->icons[x] = bytes[i];
		else if (x >= 0)
			die->ram[page_of(reg) * SIDE + x] = reorder(reg, bytes[i]);
		advance(reg);
	}
}

/* 7.2: a read gives what the one before it fetched, so the first is a dummy. */
uint8_t sim_st75161_read(struct die *die)
{
	struct state *state = die_state(die);
	struct registers *reg = &state->reg;
	uint8_t held = reg->holder;
	int x = segment(reg);

	if (x >= 0)
		reg->holder = reg->icon ? state->icons[x] :
					  reorder(reg, die->ram[page_of(reg) * SIDE + x] & 0xff);
	if (!reg->modifying)
		advance(reg);
	return held;
}

/* Light */

static bool is_driven(const struct registers *reg, int y)
{
	bool after_first = y >= reg->partial_rows[0], before_last = y <= reg->partial_rows[1];
	bool wraps = reg->partial_rows[0] > reg->partial_rows[1];

	return y <= reg->last_row &&
	       (!reg->partial || (wraps ? after_first || before_last : after_first && before_last));
}

/* The rows of the scroll area are a ring, with the start line at its top. */
static int line_of(const struct registers *reg, int y)
{
	int top = reg->scroll_rows[0], bottom = MIN(reg->scroll_rows[1], SIDE - 1);
	int length = bottom - top + 1;

	if (y < top || y > bottom)
		return y;
	return top + ((reg->scroll_start + y - 2 * top) % length + length) % length;
}

static int code_at(const struct die *die, struct canvas *canvas, int x, int line)
{
	const struct state *state = die_const_state(die);
	const struct registers *reg = &state->reg;
	int bits = reg->gray ? 2 : 1, top = BIT(bits) - 1, code;

	if (reg->all_pixels && !reg->gray)
		return reg->all_pixels & 1;
	code = canvas_fetch(canvas, die->ram[line * bits / 8 * SIDE + x]) >> line * bits % 8 & top;
	return reg->inverse ? top - code : code;
}

void sim_st75161_draw(const struct die *die, struct canvas *canvas)
{
	const struct state *state = die_const_state(die);
	const struct registers *reg = &state->reg;
	uint8_t shades[4] = { 0xff };

	for (int i = 0; reg->gray && i < 2; i++)
		shades[1 + i] = canvas_shade((DARKEST - reg->grays[i]) / (double)DARKEST);
	for (int y = 0; y < SIDE; y++) {
		int line = line_of(reg, y);

		for (int x = 0; is_driven(reg, y) && x < SIDE; x++) {
			int code = code_at(die, canvas, x, line);

			canvas_gray(canvas, x, y, code, shades[code]);
		}
	}
	for (int x = 0; x < SIDE; x++)
		if (state->icons[x])
			canvas_gray(canvas, x, SIDE, reg->gray ? 3 : 1, 0);
}

void sim_st75161_size(const struct die *die, int *width, int *height)
{
	const struct state *state = die_const_state(die);

	*width = *height = SIDE;
	for (int x = 0; x < SIDE; x++)
		if (state->icons[x])
			*height = SIDE + 1;
}
