// SPDX-License-Identifier: MIT
/* oled128: registers, settings and what follows from them. */
#include <stdio.h>
#include <stdlib.h>

#include "oled128.h"

#define LAST (SIDE - 1)
#define TIMER_MAX 255
#define COARSE_MS 100
#define COARSE_SKIPPED (TIMER_MAX / COARSE_MS) /* steps that the fine unit also has */

/* The screen savers' own numbers are one less. */
enum effect {
	NONE,
	ZIGZAG,
	RANDOM,
	SCROLL,
	BOUNCE,
	FADE,
	FADE_BOX,
	FADE_MASK,
	FADE_SCROLL,
	COLORS
};
enum condition { LEFT = 0x01, RIGHT = 0x02, DOWN = 0x04, UP = 0x08 };
enum step_unit { UNIT_FINE = 1, UNIT_COARSE };

#define SAVER_NAMES                                                                                \
	"zigzag", "random", "multi-scroll", "block-move", "fade-in-out", "fade-box", "fade-mask",  \
		"fade-scroll", "auto-color"
/* By their R, G and B bits */
#define COLOR_NAMES(prefix)                                                                        \
	prefix "black", prefix "blue", prefix "green", prefix "cyan", prefix "red",                \
		prefix "magenta", prefix "yellow", prefix "white"

const struct reg oled128_regs[OLED128_REGISTERS] = {
	/* 7.7's 04h is a misprint. The oscillator's start-up time is not given. */
	[REG_STANDBY] = { "DSTBYON/OFF", 0x14, 1, { 0x01 }, .settle_ms = 10 },
	[REG_INTERFACE] = { "Interface", 0x0d, 1, { 0x00 } },
	[REG_FRAME_RATE] = { "DFRAME", 0x1a, 1, { 0x02 } },
	[REG_SCAN_DIRECTION] = { "ScanDirection", 0x09, 1, { 0x00 } },
	[REG_WRITE_DIRECTION] = { "WriteDirection", 0x1d, 1, { 0x00 } },
	[REG_SIZE_X] = { "DispSizeX", 0x30, 2, { 0x00, LAST } },
	[REG_SIZE_Y] = { "DispSizeY", 0x32, 2, { 0x00, LAST } },
	[REG_MASKING] = { "Data_Masking", 0x1e, 1, { 0x07 } },
	[REG_PEAK_R] = { "PeakWidthR", 0x3a, 1, { 0x05 } },
	[REG_PEAK_G] = { "PeakWidthG", 0x3b, 1, { 0x05 } },
	[REG_PEAK_B] = { "PeakWidthB", 0x3c, 1, { 0x05 } },
	[REG_PEAK_DELAY] = { "PeakDelay", 0x16, 1, { 0x05 } },
	[REG_PRECHARGE_WIDTH] = { "PreC_Width", 0x18, 1, { 0x08 } },
	[REG_PRECHARGE_SELECT] = { "PreC_Select", 0x44, 1, { 0x02 } },
	[REG_ROW_OVERLAP] = { "Row_Overlap", 0x48, 1, { 0x00 } },
	[REG_ROW_SCAN] = { "Row_Scan", 0x17, 1, { 0x00 } },
	[REG_CURRENT_R] = { "DotCurrentR", 0x40, 1, { 0x00 } },
	[REG_CURRENT_G] = { "DotCurrentG", 0x41, 1, { 0x00 } },
	[REG_CURRENT_B] = { "DotCurrentB", 0x42, 1, { 0x00 } },
	[REG_START_X] = { "XDispStart", 0x38, 1, { 0x00 }, REG_OWN },
	[REG_START_Y] = { "YDispStart", 0x39, 1, { 0x00 }, REG_OWN },
	[REG_BOX_X_START] = { "XBoxAdrrSTART", 0x34, 1, { 0x00 }, REG_OWN },
	[REG_BOX_X_END] = { "XBoxAdrrEND", 0x35, 1, { LAST }, REG_OWN },
	[REG_BOX_Y_START] = { "YBoxAdrrSTART", 0x36, 1, { 0x00 }, REG_OWN },
	[REG_BOX_Y_END] = { "YBoxAdrrEND", 0x37, 1, { LAST }, REG_OWN },
	[REG_STEP_TIMER] = { "S_StepTimer", 0xc3, 1, { 0x00 } },
	[REG_STEP_UNIT] = { "S_StepUnit", 0xc4, 1, { 0x00 } },
	[REG_STEP_X] = { "S_StepX", 0xca, 1, { 0x01 } },
	[REG_STEP_Y] = { "S_StepY", 0xcb, 1, { 0x01 } },
	[REG_SAVER_LEFT] = { "S_BoxStartX", 0xc6, 1, { 0x00 } },
	[REG_SAVER_TOP] = { "S_BoxStartY", 0xc7, 1, { 0x00 } },
	[REG_SAVER_RIGHT] = { "S_BoxEndX", 0xc8, 1, { LAST } },
	[REG_SAVER_BOTTOM] = { "S_BoxEndY", 0xc9, 1, { LAST } },
	[REG_CONDITION] = { "S_Condition", 0xcc, 1, { 0x00 } },
	[REG_COLOR_STAGE] = { "S_ColorStage", 0xcf, 1, { 0x00 } },
	[REG_PALETTE] = { "S_ColorPallet", 0xd0, 8, { 7, 6, 5, 4, 3, 2, 1, 0 } },
	[REG_SAVER_SELECT] = { "S_Select", 0xce, 1, { 0x00 } },
	[REG_DISPLAY] = { "DDISPON/OFF", 0x02, 1, { 0x00 }, REG_LATE },
	[REG_SAVER_RUN] = { "S_Start/Stop", 0xcd, 1, { 0x00 }, REG_LATE },
	[REG_SLEEP_TIMER] = { "S_SleepTimer", 0xc0, 1, { 0x00 }, REG_LATE },
	[REG_SLEEP_START] = { "S_SleepStart", 0xc2, 1, { 0x00 }, REG_LATE },
	/* In the register list of 2.4, though no command writes it. */
	[REG_ICON_STATE] = { "ICON", 0x20, 2, { 0x00, 0x00 }, REG_READ_ONLY },
};

/* The currents reset to 0, which is dark. These are the lowest in use on related chips. */
const struct field oled128_fields[OLED128_FIELDS] = {
	[MODE] = { "mode", "colour depth", .initial = "rgb565", CHOICES("rgb565") },
	[BRIGHTNESS] = BRIGHTNESS_FIELD,
	[INVERT] = INVERT_FIELD(AT(REG_MASKING, 0x10)),
	[COLOR_ORDER] = COLOR_ORDER_FIELD(.flags = FIELD_REPAINT),
	[CURRENT_RED] = { "current-red", "current of a full red dot", "uA", "66", .max = 255,
			  AT(REG_CURRENT_R, 0xff) },
	[CURRENT_GREEN] = { "current-green", "current of a full green dot", "uA", "37", .max = 255,
			    AT(REG_CURRENT_G, 0xff) },
	[CURRENT_BLUE] = { "current-blue", "current of a full blue dot", "uA", "63", .max = 255,
			   AT(REG_CURRENT_B, 0xff) },
	[COLOR_MASK] = { "color-mask", "show only the primaries of this colour",
			 CHOICES(COLOR_NAMES("")), AT(REG_MASKING, 0x07) },
	[PEAK_WIDTH] = { "peak-width", "length of the peak pulse for red, green and blue", "us",
			 "5", .max = 31, .count = 3, AT(REG_PEAK_R, 0x1f),
			 .stride = NEXT_REGISTER },
	[PEAK_DELAY] = { "peak-delay", "wait before the peak pulse", "us", .max = 15,
			 AT(REG_PEAK_DELAY, 0x0f) },
	[PRECHARGE_WIDTH] = { "precharge-width", "length of the precharge", "us", .max = 255,
			      AT(REG_PRECHARGE_WIDTH, 0xff) },
	[PRECHARGE] = { "precharge", "which dots get the precharge and the peak pulse",
			CHOICES("none", "all-data", "always", "below-max"),
			AT(REG_PRECHARGE_SELECT, 0x03) },
	[FRAME_RATE] = { "frame-rate", "frames a second, with all rows active", "Hz",
			 CHOICES("60", "75", "90", "105", "120", "135", "150", "150"),
			 AT(REG_FRAME_RATE, 0x07) },
	[ROW_OVERLAP] = { "row-overlap", "all rows stay at Vcc until the end of this",
			  CHOICES("none", "precharge", "peak-delay", "peak"),
			  AT(REG_ROW_OVERLAP, 0x03) },
	[ROW_SCAN] = { "row-scan", "scan the rows, or ground them all", CHOICES("normal", "ground"),
		       AT(REG_ROW_SCAN, 0x01) },
	[ACTIVE_COLUMNS] = { "active-columns", "first and last column that is driven",
			     .flags = FIELD_RANGE, .max = LAST, .count = 2, AT(REG_SIZE_X, 0x7f),
			     .stride = 8 },
	[ACTIVE_ROWS] = { "active-rows", "first and last row that is scanned", .flags = FIELD_RANGE,
			  .max = LAST, .count = 2, AT(REG_SIZE_Y, 0x7f), .stride = 8 },
	[MIRROR_X] = { "mirror-x", "the chip swaps left and right", SWITCH, .flags = FIELD_REPAINT,
		       AT(REG_WRITE_DIRECTION, 0x01) },
	[MIRROR_Y] = { "mirror-y", "the chip swaps top and bottom", SWITCH,
		       AT(REG_SCAN_DIRECTION, 0x02) },
	[EFFECT] = { "effect", "the screen saver that runs", .initial = "none",
		     .flags = FIELD_MOTION, CHOICES("none", SAVER_NAMES) },
	[EFFECT_DIRECTION] = { "effect-direction",
			       "where it moves; diagonals are for zigzag and block-move",
			       .initial = "left", .flags = FIELD_PER_RUN,
			       CHOICES("left", "right", "up", "down", "up-left", "up-right",
				       "down-left", "down-right") },
	[EFFECT_INTERVAL] = { "effect-interval", "time for a step; past 255, in multiples of 100",
			      "ms", "auto", .flags = FIELD_OPTIONAL | FIELD_PER_RUN, .min = 1,
			      .max = TIMER_MAX * COARSE_MS },
	[EFFECT_REPEAT] = { "effect-repeat", "whether the fades start again", .initial = "on",
			    .flags = FIELD_PER_RUN, SWITCH, AT(REG_CONDITION, 0x10) },
	[EFFECT_STEP] = { "effect-step", "dots across and down in a step of block-move or fade-box",
			  .initial = "1", .max = 15, .count = 2, AT(REG_STEP_X, 0x0f),
			  .stride = NEXT_REGISTER },
	[EFFECT_BOX] = { "effect-box", "left, top, right and bottom of their box",
			 .initial = "32,32,95,95", .max = LAST, .count = 4,
			 AT(REG_SAVER_LEFT, 0x7f), .stride = NEXT_REGISTER },
	[EFFECT_PALETTE] = { "effect-palette", "the masks that auto-color steps through",
			     .initial = "auto", .flags = FIELD_OPTIONAL,
			     CHOICES(COLOR_NAMES(""), [0x10] = COLOR_NAMES("inverse-")), .count = 8,
			     AT(REG_PALETTE, 0x1f), .stride = 8 },
	[SLEEP_TIMER] = { "sleep-timer", "the chip goes dark this long after it is set", "s",
			  .flags = FIELD_MOTION, .zero = "off", .min = 1, .max = TIMER_MAX,
			  AT(REG_SLEEP_TIMER, 0xff) },
	[DISPLAY] = { "display", STATUS, SWITCH, AT(REG_DISPLAY, 0x01) },
	[STANDBY] = { "standby", STATUS, SWITCH, AT(REG_STANDBY, 0x01) },
	[INTERFACE] = { "interface", STATUS, CHOICES("8-bit", "16-bit", "6-bit-rgb", "6-bit-bgr"),
			AT(REG_INTERFACE, 0x03) },
	[START] = { "start", STATUS, .count = 2, AT(REG_START_X, 0x7f), .stride = NEXT_REGISTER },
	[BOX] = { "edge", STATUS, .count = 4, AT(REG_BOX_X_START, 0x7f), .stride = NEXT_REGISTER },
	[STEP_TIMER] = { "units", STATUS, AT(REG_STEP_TIMER, 0xff) },
	[STEP_UNIT] = { "unit", .unit = "ms", STATUS, CHOICES("stop", "1", "100"),
			AT(REG_STEP_UNIT, 0x03) },
	[CONDITION] = { "direction", STATUS,
			CHOICES("none", "left", "right", [DOWN] = "down", [UP] = "up",
				[UP | RIGHT] = "up-right"),
			AT(REG_CONDITION, 0x0f) },
	[STAGES] = { "masks", STATUS, .base = 1, AT(REG_COLOR_STAGE, 0x07) },
	[SAVER] = { "saver", STATUS, CHOICES(SAVER_NAMES), AT(REG_SAVER_SELECT, 0x0f) },
	[SAVER_RUNS] = { "running", STATUS, SWITCH, AT(REG_SAVER_RUN, 0x01) },
	[SLEEP_RUNS] = { "counting", STATUS, SWITCH, AT(REG_SLEEP_START, 0x01) },
};

static int check_rising(const struct settings *settings, unsigned field, struct error *err)
{
	const int16_t *codes = setting_list(settings, field);
	unsigned half = oled128_fields[field].count / 2;

	for (unsigned i = 0; i < half; i++)
		if (codes[i] > codes[half + i])
			return fail(err, ERROR_INPUT,
				    "%s ends at %d, before its start at %d; give the start first",
				    oled128_fields[field].name, codes[half + i], codes[i]);
	return 0;
}

/* Screen saver 2.4: the diagonal ones read only U and R, and the rest take one bit. */
static int encode_direction(const struct settings *settings, struct registers *want,
			    struct error *err)
{
	static const uint8_t bits[] = { LEFT,	   RIGHT,      UP,	    DOWN,
					UP | LEFT, UP | RIGHT, DOWN | LEFT, DOWN | RIGHT };
	int effect = setting(settings, EFFECT), direction = setting(settings, EFFECT_DIRECTION);
	unsigned moves = bits[direction];

	/* mirror-x acts as RAM is written, so it does not turn the savers round. */
	if (setting(settings, MIRROR_X) && (moves & (LEFT | RIGHT)))
		moves ^= LEFT | RIGHT;
	if (effect == ZIGZAG || effect == BOUNCE)
		want->bytes[REG_CONDITION][0] |= moves & (UP | RIGHT);
	if (effect != SCROLL && effect != FADE_MASK && effect != FADE_SCROLL)
		return 0;
	if (direction >= DIRECTION_COUNT || (effect == FADE_SCROLL && direction == DIRECTION_DOWN))
		return fail(err, ERROR_INPUT, "%s cannot move %s; it moves left, right%s",
			    oled128_fields[EFFECT].choices[effect],
			    oled128_fields[EFFECT_DIRECTION].choices[direction],
			    effect == FADE_SCROLL ? " or up" : ", up or down");
	want->bytes[REG_CONDITION][0] |= moves;
	return 0;
}

static int round_interval_ms(int ms)
{
	return ms <= TIMER_MAX ? ms : (ms + COARSE_MS / 2) / COARSE_MS * COARSE_MS;
}

static void encode_box(const struct settings *settings, struct registers *want)
{
	const int16_t *box = setting_list(settings, EFFECT_BOX);

	if (setting(settings, MIRROR_X)) {
		want->bytes[REG_SAVER_LEFT][0] = LAST - box[2];
		want->bytes[REG_SAVER_RIGHT][0] = LAST - box[0];
	}
	/* Screen saver 2.4.7: its box is the display's size. */
	if (setting(settings, EFFECT) == FADE_MASK) {
		want->bytes[REG_SAVER_LEFT][0] = want->bytes[REG_SIZE_X][0];
		want->bytes[REG_SAVER_RIGHT][0] = want->bytes[REG_SIZE_X][1];
		want->bytes[REG_SAVER_TOP][0] = want->bytes[REG_SIZE_Y][0];
		want->bytes[REG_SAVER_BOTTOM][0] = want->bytes[REG_SIZE_Y][1];
	}
}

static void encode_saver(const struct settings *settings, struct registers *want)
{
	int effect = setting(settings, EFFECT), ms = setting(settings, EFFECT_INTERVAL);
	unsigned masks = setting_length(settings, EFFECT_PALETTE);

	if (effect == NONE) {
		want->mask |= REGISTER_BIT(REG_SAVER_SELECT + 1) - REGISTER_BIT(REG_STEP_TIMER);
		return;
	}
	encode_box(settings, want);
	/* Those that jump would flicker at the pace that suits those that glide. */
	if (ms == SETTING_AUTO)
		ms = effect == RANDOM || effect == COLORS ? 500 : 30;
	ms = round_interval_ms(ms);
	want->bytes[REG_STEP_UNIT][0] = ms <= TIMER_MAX ? UNIT_FINE : UNIT_COARSE;
	want->bytes[REG_STEP_TIMER][0] = ms <= TIMER_MAX ? ms : ms / COARSE_MS;
	/* By default, all of the reset palette but its last, which is black. */
	want->bytes[REG_COLOR_STAGE][0] = (masks ?: 7) - 1;
	want->bytes[REG_SAVER_SELECT][0] = effect - ZIGZAG;
	want->bytes[REG_SAVER_RUN][0] = 1;
}

static void swap_registers(struct registers *want, unsigned red, unsigned blue)
{
	uint8_t was_red = want->bytes[red][0];

	want->bytes[red][0] = want->bytes[blue][0];
	want->bytes[blue][0] = was_red;
}

static uint8_t swap_mask(uint8_t mask)
{
	return (mask & ~0x05) | (mask & 0x04) >> 2 | (mask & 0x01) << 2;
}

/* The red outputs drive the blue dots, so each colour's settings go to the other's registers. */
static void encode_bgr(struct registers *want)
{
	swap_registers(want, REG_CURRENT_R, REG_CURRENT_B);
	swap_registers(want, REG_PEAK_R, REG_PEAK_B);
	want->bytes[REG_MASKING][0] = swap_mask(want->bytes[REG_MASKING][0]);
	for (unsigned i = 0; i < oled128_regs[REG_PALETTE].size; i++)
		want->bytes[REG_PALETTE][i] = swap_mask(want->bytes[REG_PALETTE][i]);
}

int oled128_derive(const struct settings *settings, unsigned unit UNUSED, unsigned units UNUSED,
		   struct registers *want, struct error *err)
{
	if (check_rising(settings, ACTIVE_COLUMNS, err) < 0 ||
	    check_rising(settings, ACTIVE_ROWS, err) < 0 ||
	    check_rising(settings, EFFECT_BOX, err) < 0 ||
	    encode_direction(settings, want, err) < 0)
		return -1;
	for (unsigned reg = REG_CURRENT_R; reg <= REG_CURRENT_B; reg++)
		want->bytes[reg][0] =
			scale_by_percent(want->bytes[reg][0], setting(settings, BRIGHTNESS));
	encode_saver(settings, want);
	if (setting(settings, COLOR_ORDER))
		encode_bgr(want);
	want->bytes[REG_SLEEP_START][0] = setting(settings, SLEEP_TIMER) != 0;
	want->bytes[REG_STANDBY][0] = 0;
	want->bytes[REG_DISPLAY][0] = 1;
	return 0;
}

/* 3.4 */
bool oled128_caution(const struct settings *settings, char *text, size_t size)
{
	const char *hz = oled128_fields[FRAME_RATE].choices[setting(settings, FRAME_RATE)];
	long line_us = 1000000 / (strtol(hz, NULL, 10) * SIDE);

	snprintf(text, size,
		 "precharge-width is longer than the %ld us that a row lasts at %s Hz, so the "
		 "columns never leave precharge; lower it or frame-rate",
		 line_us, hz);
	return setting(settings, PRECHARGE) && setting(settings, PRECHARGE_WIDTH) > line_us;
}

void oled128_layout(const struct settings *settings, struct chip_layout *layout)
{
	const int16_t *columns = setting_list(settings, ACTIVE_COLUMNS);
	const int16_t *rows = setting_list(settings, ACTIVE_ROWS);

	layout_init(layout, LAYOUT_ROWS, COLOR_RGB565, SIDE, SIDE);
	layout->active =
		(struct rect){ setting(settings, MIRROR_X) ? LAST - columns[1] : columns[0],
			       rows[0], columns[1] - columns[0] + 1, rows[1] - rows[0] + 1 };
	layout->ring_width = SIDE;
	layout->ring_height = SIDE;
	layout->pan_max_y = LAST;
}

/* Every fine step, and then the coarse ones that are longer. */
static double saver_step_us(int speed)
{
	int count = speed + 1;

	return 1000.0 *
	       (count <= TIMER_MAX ? count : (count - TIMER_MAX + COARSE_SKIPPED) * COARSE_MS);
}

bool oled128_scroll_setup(struct settings *settings, struct pass *pass)
{
	if (pass->span != SIDE || pass->gap || pass->pause_us || pass->locked_columns ||
	    pass->locked_rows ||
	    pass_round_step(pass, saver_step_us, 2 * TIMER_MAX - COARSE_SKIPPED) < 0)
		return false;
	*setting_slots(settings, EFFECT) = SCROLL;
	*setting_slots(settings, EFFECT_DIRECTION) = pass->direction;
	*setting_slots(settings, EFFECT_INTERVAL) = (int16_t)(pass->step_us / 1000);
	return true;
}
