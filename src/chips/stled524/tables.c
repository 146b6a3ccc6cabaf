// SPDX-License-Identifier: MIT
/* STLED524: registers, settings and what follows from them. */
#include <math.h>

#include "stled524.h"

#define DOTS (WIDTH * HEIGHT)
#define FULL 255
#define TIME_CODE_MAX 63

enum effect { NONE, BREATHE, WAVE, TWINKLE };

/* Table 54, which is right where the sections before it differ */
const struct reg stled524_regs[STLED524_REGISTERS] = {
	[REG_SOFTWARE] = { "SOFTWARE_CONTROL", 0x00, 1, { 0x00 }, REG_LATE },
	[REG_DISPLAY] = { "DISPLAY_CONTROL", 0x01, 1, { 0x00 }, REG_OWN },
	[REG_CLOCK] = { "CLOCK", 0x10, 1, { 0x00 } },
	[REG_COLUMNS] = { "COLUMN_CONTROL", 0x11, 3, { 0xff, 0xff, 0xff } },
	[REG_ROWS] = { "ROW_CONTROL", 0x14, 1, { 0x1f } },
	[REG_BLANKING] = { "BLANKING_TIME", 0x15, 1, { 0x00 } },
	[REG_BOOST] = { "BOOST_CONTROL", 0x16, 1, { 0x0a }, .settle_ms = 2 },
	[REG_VISUAL] = { "VISUAL_CONTROL", 0x20, 1, { 0x00 } },
	[REG_PWM] = { "PWM_CONTROL", 0x21, 1, { 0x00 } },
	[REG_SCROLL_1] = { "SCROLL_CONTROL_1", 0x30, 1, { 0x00 } },
	[REG_SCROLL_2] = { "SCROLL_CONTROL_2", 0x31, 1, { 0x00 } },
	[REG_SCROLL_3] = { "SCROLL_CONTROL_3", 0x32, 1, { 0x00 } },
	[REG_COLUMN_LOCK] = { "COLUMN_LOCK", 0x33, 3, { 0x00 } },
	[REG_ROW_LOCK] = { "ROW_LOCK", 0x36, 1, { 0x00 } },
	[REG_INTERRUPTS] = { "INTERRUPT_ENABLE", 0x40, 1, { 0x00 } },
	[REG_LATCH] = { "LATCH", 0x41, 1, { 0x00 }, REG_READ_ONLY },
	[REG_STATUS] = { "STATUS", 0x42, 1, { 0x20 }, REG_READ_ONLY },
	[REG_STEPS] = { "SCROLL_STEPS", 0x43, 1, { 0x00 }, REG_READ_ONLY },
	[REG_VERSION] = { "VERSION", 0xff, 1, { 0x01 }, REG_READ_ONLY },
};

/* Tables 36 and 40: 4N + 3 frames */
#define ENGINE_TIME .max = TIME_CODE_MAX, .base = 3 * FRAME_US / 1000, .step = 4 * FRAME_US / 1000
#define PER_DOT .flags = FIELD_REPAINT, .count = DOTS, .row = WIDTH
/* The latch and the status register have the same bits. */
#define EVENT(bit) STATUS, SWITCH, .count = 2, AT(REG_LATCH, bit), .stride = NEXT_REGISTER

const struct field stled524_fields[STLED524_FIELDS] = {
	[MODE] = { "mode", "grey levels", .initial = "gray256", CHOICES("gray256") },
	[BRIGHTNESS] = BRIGHTNESS_FIELD,
	[INVERT] = INVERT_FIELD(.flags = FIELD_REPAINT),
	[PWM] = { "pwm", "duty cycle of all dots, in 255ths", .initial = "255", .max = FULL,
		  AT(REG_PWM, 0xff) },
	[BOOST] = { "boost", "run the step-up converter", .initial = "on", SWITCH,
		    AT(REG_BOOST, BOOST_BSTEN) },
	[BOOST_VOLTAGE] = { "boost-voltage",
			    "its output: the LEDs' forward voltage and at least 0.2 V", "V",
			    .max = 15, .base = 2.8, .step = 0.12, AT(REG_BOOST, 0x0f) },
	[BLANKING] = { "blanking", "dark time between rows, against ghosting", "clocks", .max = 7,
		       .base = 2, .step = 2, AT(REG_BLANKING, 0x07) },
	[COLUMNS] = { "columns", "columns that are enabled", MEMBERS(WIDTH), AT(REG_COLUMNS, 1) },
	[ROWS] = { "rows", "rows that are enabled", MEMBERS(HEIGHT), AT(REG_ROWS, 1) },
	[REFERENCE] = { "reference", "what sets the full current: the ISET resistor, or the chip",
			CHOICES("external", "internal"), AT(REG_CLOCK, 0x10) },
	[SLOPE] = { "slope", "breathing cycle of lit dots: for all, by column, or row by row", "s",
		    "off", CHOICES("off", "1.456", "2.184", "4.367"), PER_DOT },
	[SLOPE_DELAY] = { "slope-delay", "how far into the cycle each starts", "%", "0",
			  CHOICES("0", "25", "50", "75"), PER_DOT },
	[EFFECT] = { "effect", "a ready-made pattern of slopes and delays", .initial = "none",
		     .flags = FIELD_MOTION | FIELD_REPAINT,
		     CHOICES("none", "breathe", "wave", "twinkle") },
	[EFFECT_DIRECTION] = { "effect-direction", "where a wave travels", .initial = "right",
			       .flags = FIELD_REPAINT | FIELD_PER_RUN,
			       CHOICES("left", "right", "up", "down") },
	[EFFECT_INTERVAL] = { "effect-interval", "length of its cycle", "s", "2.184",
			      .flags = FIELD_REPAINT | FIELD_PER_RUN,
			      CHOICES(NULL, "1.456", "2.184", "4.367") },
	[SCROLL] = { "scroll", "the engine slides each new picture in", SWITCH,
		     .flags = FIELD_MOTION, AT(REG_VISUAL, VISUAL_SCRLEN) },
	[SCROLL_DIRECTION] = { "scroll-direction", "where it moves",
			       CHOICES("left", "right", "down", "up"), AT(REG_SCROLL_1, 0x03) },
	[SCROLL_INTERVAL] = { "scroll-interval", "time for a step", "ms", ENGINE_TIME,
			      AT(REG_SCROLL_1, 0xfc) },
	[SCROLL_GAP_COLUMNS] = { "scroll-gap-columns", "blank columns between pictures",
				 .max = WIDTH, AT(REG_SCROLL_2, 0x1f) },
	[SCROLL_GAP_ROWS] = { "scroll-gap-rows", "blank rows between pictures", .max = HEIGHT,
			      AT(REG_SCROLL_2, 0xe0) },
	[SCROLL_WAIT] = { "scroll-wait", "rest after the last step; auto is none", "ms", "auto",
			  .flags = FIELD_OPTIONAL, ENGINE_TIME, AT(REG_SCROLL_3, 0x3f) },
	[LOCK_COLUMNS] = { "lock-columns", "columns that the engine leaves still", MEMBERS(WIDTH),
			   AT(REG_COLUMN_LOCK, 1) },
	[LOCK_ROWS] = { "lock-rows", "rows that the engine leaves still", MEMBERS(HEIGHT),
			AT(REG_ROW_LOCK, 1) },
	[SPLIT] = { "split", "columns 20 to 23 are no part of the engine's screen", SWITCH,
		    .flags = FIELD_REPAINT, AT(REG_VISUAL, 0x01) },
	[CLOCK_SOURCE] = { "clock", "the oscillator, or the CLKIN pin",
			   CHOICES("internal", "external"), AT(REG_CLOCK, 0x02) },
	[CLOCK_OUTPUT] = { "clock-output", "drive the CLKOUT pin", SWITCH, AT(REG_CLOCK, 0x01) },
	[SYNC_ENABLE] = { "sync-enable", "changes wait for the SYNC pin; always on in a cascade",
			  SWITCH, AT(REG_CLOCK, 0x04) },
	[SYNC_LEVEL] = { "sync-level", "the level that they wait for", .initial = "high",
			 CHOICES("low", "high"), AT(REG_CLOCK, 0x08) },
	[INTERRUPTS] = { "interrupts", "bits of the latch that are enabled", .initial = "0-3,6-7",
			 MEMBERS(8), AT(REG_INTERRUPTS, 1) },
	[ENABLED] = { "display", STATUS, SWITCH, AT(REG_SOFTWARE, SOFTWARE_EN) },
	[PATTERN] = { "pattern", STATUS, CHOICES("blank", "1", "2", "blank"),
		      AT(REG_DISPLAY, 0x03) },
	[PWM_ENABLED] = { "pwm-enable", STATUS, SWITCH, AT(REG_VISUAL, 0x02) },
	[SLOPE_ENABLED] = { "slope-enable", STATUS, SWITCH, AT(REG_VISUAL, 0x08) },
	[WAIT_ENABLED] = { "wait-enable", STATUS, SWITCH, AT(REG_VISUAL, 0x10) },
	[GAP_ENABLED] = { "gap-enable", STATUS, SWITCH, AT(REG_VISUAL, 0x20) },
	[OVERVOLTAGE] = { "overvoltage", EVENT(EVENT_OVP) },
	[THERMAL] = { "thermal", EVENT(EVENT_THP) },
	[ISET_OPEN] = { "iset-open", EVENT(EVENT_OPEN) },
	[ISET_SHORT] = { "iset-short", EVENT(EVENT_SHORT) },
	[STEPPED] = { "step", STATUS, SWITCH, AT(REG_LATCH, EVENT_STEP) },
	[SCROLL_ENDED] = { "scroll-end", EVENT(EVENT_EOSCR) },
	[ROW_SHORT] = { "row-short", EVENT(EVENT_ROWSC) },
	[BOOST_OK] = { "boost-ok", EVENT(EVENT_BSTOK) },
	[STEPS] = { "steps", STATUS, AT(REG_STEPS, 0x3f) },
	[VERSION] = { "version", STATUS, AT(REG_VERSION, 0x0f) },
};

static void put(struct registers *want, unsigned field, int code)
{
	field_encode(&stled524_fields[field], 0, code, want);
}

int stled524_derive(const struct settings *settings, unsigned unit, unsigned units,
		    struct registers *want, struct error *err)
{
	int duty = scale_by_percent(setting(settings, PWM), setting(settings, BRIGHTNESS));
	const int16_t *slopes = setting_list(settings, SLOPE);
	bool sloped = setting(settings, EFFECT) != NONE;

	if (setting(settings, SPLIT) && setting(settings, SCROLL_GAP_COLUMNS) > SPLIT_COLUMN)
		return fail(err, ERROR_INPUT, "with split on, scroll-gap-columns is at most %d",
			    SPLIT_COLUMN);
	for (int dot = 0; dot < DOTS; dot++)
		sloped |= slopes[dot] != 0;
	put(want, ENABLED, 1);
	put(want, PWM, duty);
	put(want, PWM_ENABLED, duty < FULL);
	put(want, SLOPE_ENABLED, sloped);
	put(want, WAIT_ENABLED, setting_length(settings, SCROLL_WAIT));
	put(want, GAP_ENABLED, want->bytes[REG_SCROLL_2][0] != 0);
	/* Table 71: each chip clocks the next. */
	if (unit > 0)
		put(want, CLOCK_SOURCE, 1);
	if (unit + 1 < units)
		put(want, CLOCK_OUTPUT, 1);
	if (units > 1)
		put(want, SYNC_ENABLE, 1);
	return 0;
}

void stled524_layout(const struct settings *settings, struct chip_layout *layout)
{
	unsigned weights[FULL + 1];

	layout_init(layout, LAYOUT_COLUMNS, 8, WIDTH, HEIGHT);
	for (unsigned code = 0; code <= FULL; code++)
		weights[code] = code;
	format_set_light(&layout->format, weights);
	layout->pages = 2;
	layout->shown_page = PAGE_FLIP;
	layout->draw_page = PAGE_FLIP;
	layout->blank_is_lit = setting(settings, INVERT);
}

/* Table 11: the cycle, then the delay in quarters of it. */
static uint8_t slope_byte(const struct settings *settings, int x, int y)
{
	const int along[DIRECTION_COUNT] = { (WIDTH - 1 - x) / 3, x / 3, HEIGHT - 1 - y, y };
	int cycle = setting(settings, EFFECT_INTERVAL), dot = y * WIDTH + x;
	unsigned scattered = (dot + 1) * 2654435761u >> 20;

	switch (setting(settings, EFFECT)) {
	case BREATHE:
		return cycle << 2;
	case WAVE:
		return cycle << 2 | along[setting(settings, EFFECT_DIRECTION)] % 4;
	case TWINKLE:
		return (1 + scattered / 4 % 3) << 2 | scattered % 4;
	default:
		return setting_list(settings, SLOPE)[dot] << 2 |
		       setting_list(settings, SLOPE_DELAY)[dot];
	}
}

/* The chip cannot invert, so that is done here. Dark dots get no slope, as in table 55. */
void stled524_ram_line(const struct settings *settings, int x, const uint8_t *in, uint8_t *out)
{
	uint8_t inversion = setting(settings, INVERT) ? FULL : 0;

	for (int y = 0; y < HEIGHT; y++, out += DOT_BYTES) {
		out[0] = in[y] ^ inversion;
		out[1] = out[0] ? slope_byte(settings, x, y) : 0;
	}
}

static double engine_time_us(int code)
{
	return (4.0 * code + 3) * FRAME_US;
}

/* Rounds a pause to the engine's, and returns its code, or -1 if there is none near. */
static int16_t pause_code(uint64_t *us)
{
	long code = lround(((double)*us / FRAME_US - 3) / 4);

	*us = (uint64_t)llround(engine_time_us((int)code));
	return code >= 0 && code <= TIME_CODE_MAX ? (int16_t)code : -1;
}

bool stled524_scroll_setup(struct settings *settings, struct pass *pass)
{
	static const int16_t directions[DIRECTION_COUNT] = { 0, 1, 3, 2 };
	bool across = pass->direction <= DIRECTION_RIGHT,
	     split = across && pass->span == SPLIT_COLUMN;
	int16_t speed = (int16_t)pass_round_step(pass, engine_time_us, TIME_CODE_MAX + 1);
	int16_t wait = pass->pause_us ? pause_code(&pass->pause_us) : SETTING_AUTO;

	/* An inserted gap is dark, which is wrong for an inverted picture. */
	if (speed == -1 || wait == -1 || pass->gap > pass->span ||
	    (pass->gap && setting(settings, INVERT)) ||
	    (!split && pass->span != (across ? WIDTH : HEIGHT)))
		return false;
	*setting_slots(settings, SCROLL) = 1;
	*setting_slots(settings, SCROLL_DIRECTION) = directions[pass->direction];
	*setting_slots(settings, SCROLL_INTERVAL) = speed;
	*setting_slots(settings, SCROLL_WAIT) = wait;
	*setting_slots(settings, SCROLL_GAP_COLUMNS) = across ? pass->gap : 0;
	*setting_slots(settings, SCROLL_GAP_ROWS) = across ? 0 : pass->gap;
	*setting_slots(settings, SPLIT) = split;
	for (int x = 0; x < WIDTH; x++)
		setting_slots(settings, LOCK_COLUMNS)[x] = pass->locked_columns >> x & 1;
	for (int y = 0; y < HEIGHT; y++)
		setting_slots(settings, LOCK_ROWS)[y] = pass->locked_rows >> y & 1;
	return true;
}
