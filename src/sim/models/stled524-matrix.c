// SPDX-License-Identifier: MIT
/* The STLED524's display engine: which pattern each LED shows, scrolling, PWM and slopes. */
#include "stled524.h"

/* Three frames, of 2560 clocks at 600 kHz each (table 6), are a whole number of nanoseconds. */
#define THREE_FRAMES_NS (12800 * US_NS)
#define NARROW_COLUMNS 20
#define FULL_DUTY 255
#define PHASE_LENGTH 256 /* in steps of duty */

static uint64_t frames_since(const struct die *die, uint64_t start_ns)
{
	return (die->circuit->now_ns - start_ns) * 3 / THREE_FRAMES_NS;
}

/* Scrolling */

/* Tables 36 and 40 */
static int frames_of(int setting)
{
	return setting * 4 + 3;
}

static int scrolled_columns(const struct die *die)
{
	return die->reg[VISUAL] & DISPSIZE ? NARROW_COLUMNS : COLUMNS;
}

void sim_matrix_start_pass(struct die *die)
{
	struct state *state = die_state(die);
	const uint8_t *reg = die->reg;
	int direction = reg[SCROLL_SPEED] & 0x03;
	int length = direction >= DOWN ? ROWS : scrolled_columns(die);
	int asked_gap = direction >= DOWN ? reg[SCROLL_GAP] >> 5 : reg[SCROLL_GAP] & 0x1f;
	int gap = reg[VISUAL] & BRCEN ? MIN(asked_gap, length) : 0;

	state->pass = (struct pass){
		.active = true,
		.from = state->shown,
		.direction = direction,
		.gap = gap,
		.steps = length + gap,
		.step_frames = frames_of(reg[SCROLL_SPEED] >> 2),
		.wait_frames = reg[VISUAL] & WAITEN ? frames_of(reg[SCROLL_WAIT]) : 0,
		.start_ns = die->circuit->now_ns,
	};
	die->reg[SCROLL_STEPS] = 0;
}

bool sim_matrix_run_pass(struct die *die)
{
	struct pass *pass = &((struct state *)die_state(die))->pass;
	uint8_t before = die->reg[SCROLL_STEPS];
	uint64_t frames;

	if (!pass->active)
		return false;
	frames = frames_since(die, pass->start_ns);
	die->reg[SCROLL_STEPS] = MIN(frames / MAX(pass->step_frames, 1), pass->steps);
	pass->active = frames < (uint64_t)pass->steps * pass->step_frames + pass->wait_frames;
	return die->reg[SCROLL_STEPS] != before;
}

/* A dot's two RAM bytes, or NULL if `pattern` is one of DISP's blanks. */
static const uint16_t *pattern_dot(const struct die *die, int pattern, int x, int y)
{
	if ((pattern != 1 && pattern != 2) || x < 0 || x >= COLUMNS || y < 0 || y >= ROWS)
		return NULL;
	return &die->ram[(pattern - 1) * PATTERN_BYTES + 2 * (x * ROWS + y)];
}

/* The old pattern, the gap and the new pattern lie on a strip that moves under the LEDs. */
static const uint16_t *scrolled_dot(const struct die *die, int x, int y)
{
	const struct state *state = die_const_state(die);
	const struct pass *pass = &state->pass;
	int way = pass->direction == LEFT || pass->direction == UP ? 1 : -1;
	int *place = pass->direction >= DOWN ? &y : &x, length = pass->steps - pass->gap;

	*place += way * die->reg[SCROLL_STEPS];
	if (*place >= 0 && *place < length)
		return pattern_dot(die, pass->from, x, y);
	*place -= way * pass->steps;
	return *place < length ? pattern_dot(die, state->shown, x, y) : NULL;
}

static bool is_among(const uint8_t *flags, int index)
{
	return flags[index / 8] >> index % 8 & 1;
}

static const uint16_t *dot_at(const struct die *die, int x, int y)
{
	const struct state *state = die_const_state(die);
	const uint8_t *reg = die->reg;
	bool locked = is_among(&reg[COLUMN_LOCK], x) || is_among(&reg[ROW_LOCK], y);

	if (!is_among(&reg[COLUMN_ENABLE], x) || !is_among(&reg[ROW_ENABLE], y))
		return NULL;
	if (x >= scrolled_columns(die) || (locked && reg[VISUAL] & SCRLEN))
		return pattern_dot(die, 1, x, y);
	return state->pass.active ? scrolled_dot(die, x, y) : pattern_dot(die, state->shown, x, y);
}

/* Light */

/* 4.6: after its delay a dot ramps up, stays on, ramps down and stays off, a phase each. */
static int slope_duty(const struct die *die, uint8_t slope, int peak)
{
	static const uint64_t steps_per_frame[4] = { 0, 3, 2, 1 };
	const struct state *state = die_const_state(die);
	uint64_t position =
		frames_since(die, state->slope_start_ns) * steps_per_frame[slope >> 2 & 3];
	uint64_t delay = (slope & 3) * PHASE_LENGTH;
	int within = (position - delay) % (4 * PHASE_LENGTH);

	if (!(slope >> 2 & 3))
		return peak;
	if (position < delay)
		return 0;
	return within < 2 * PHASE_LENGTH ? MIN(within, peak) :
					   MAX(peak - (within - 2 * PHASE_LENGTH), 0);
}

void sim_matrix_draw(const struct die *die, struct canvas *canvas)
{
	const struct state *state = die_const_state(die);
	int peak = die->reg[VISUAL] & PWMEN ? die->reg[PWM] : FULL_DUTY;

	for (int y = 0; y < ROWS; y++) {
		for (int x = 0; x < COLUMNS; x++) {
			const uint16_t *dot = dot_at(die, x, y);
			int code, duty = peak;

			if (!dot)
				continue;
			code = canvas_fetch(canvas, dot[0]);
			if (state->sloping)
				duty = slope_duty(die, canvas_fetch(canvas, dot[1]), peak);
			if (canvas->codes)
				canvas_gray(canvas, x, y, code,
					    canvas_shade(code * duty / (255.0 * FULL_DUTY)));
		}
	}
}

bool sim_matrix_moving(const struct die *die)
{
	const struct state *state = die_const_state(die);

	for (int i = 0; state->sloping && i < COLUMNS * ROWS; i++) {
		const uint16_t *dot = dot_at(die, i % COLUMNS, i / COLUMNS);

		if (dot && dot[0] & 0xff && dot[1] & 0x0c)
			return true;
	}
	return state->pass.active;
}
