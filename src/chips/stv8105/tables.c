// SPDX-License-Identifier: MIT
/* STV8105: registers, settings and what follows from them. */
#include <math.h>
#include <string.h>

#include "stv8105.h"

#define ROWS 72
#define DRIVE_CLOCKS 256
#define GSADDINC_XINC 0x01
#define COLUMNS_HIGH_Z 1

#define GRAY(level, clocks)                                                                        \
	[REG_ODD1 + (level)-1] = { "ODD" #level, 0x2e - (level), 1, { (clocks)-1 } },              \
		    [REG_EVEN1 + (level)-1] = { "EVEN" #level, 0x3d - (level), 1, { (clocks)-1 } }

/* Table 13 */
const struct reg stv8105_regs[STV8105_REGISTERS] = {
	[REG_SLEEP] = { "SLEEP", 0xf1, 1, { 0x00 } },
	[REG_GSADDINC] = { "GSADDINC", 0x15, 1, { 0x00 }, REG_OWN },
	[REG_SCLKDIV] = { "SCLKDIV", 0x00, 1, { 0x00 } },
	[REG_BRIGHTA] = { "BRIGHTA", CMD_BRIGHTA, 1, { 0x00 } },
	[REG_BRIGHTB] = { "BRIGHTB", CMD_BRIGHTB, 1, { 0x00 } },
	[REG_VFDETVAL] = { "VFDETVAL", 0x06, 1, { 0x00 } },
	[REG_DOTMTRXDIR] = { "DOTMTRXDIR", 0x11, 1, { 0x00 } },
	[REG_DOTMTRXSCAN] = { "DOTMTRXSCAN", 0x12, 1, { 0x47 } },
	[REG_DIMMERCTRL] = { "DIMMERCTRL", 0x16, 1, { 0x0f } },
	[REG_ROWDRVSEL] = { "ROWDRVSEL", 0x17, 1, { 0x02 } },
	[REG_COLCTRL] = { "COLCTRL", 0x1a, 1, { 0x00 } },
	[REG_OELPERIOD1] = { "OELPERIOD1", 0x1b, 1, { 0x0f } },
	[REG_OELPERIOD1 + 1] = { "OELPERIOD2", 0x1c, 1, { 0x00 } },
	[REG_OELPERIOD1 + 2] = { "OELPERIOD3", 0x1d, 1, { 0x00 } },
	[REG_OELPERIOD1 + 3] = { "OELPERIOD4", 0x1e, 1, { 0x00 } },
	GRAY(1, 1),
	GRAY(2, 2),
	GRAY(3, 3),
	GRAY(4, 4),
	GRAY(5, 6),
	GRAY(6, 9),
	GRAY(7, 13),
	GRAY(8, 19),
	GRAY(9, 27),
	GRAY(10, 40),
	GRAY(11, 58),
	GRAY(12, 84),
	GRAY(13, 122),
	GRAY(14, 176),
	GRAY(15, 256),
	/* The soft start's length depends on the board's capacitor (8.4), so this is generous. */
	[REG_DCDCCTRL] = { "DCDCCTRL", 0x03, 1, { 0x00 }, .settle_ms = 50 },
	[REG_DCTRL] = { "DCTRL", CMD_DCTRL, 1, { 0x00 }, REG_LATE },
};

#define TABLE_FIELD(first)                                                                         \
	"clocks", "auto", .flags = FIELD_OPTIONAL, .max = 255, .base = 1, .count = GRAY_STEPS,     \
			  AT(first, 0xff), .stride = NEXT_REGISTER
#define GAMMA_FIELD .initial = "off", .zero = "off", .min = 10, .max = 80, .step = 0.05

const struct field stv8105_fields[STV8105_FIELDS] = {
	[MODE] = { "mode", "grey levels and resolution", .initial = "gray16",
		   CHOICES("gray16", "gray4", "mono", "gray64-128x72", "gray64-256x36"),
		   .overrides = FIELD_BIT(GRAY_ODD) | FIELD_BIT(GRAY_EVEN) | FIELD_BIT(PAGE) |
				FIELD_BIT(DRAW_PAGE) },
	[BRIGHTNESS] = BRIGHTNESS_FIELD,
	[INVERT] = INVERT_FIELD(AT(REG_DCTRL, 0x04)),
	[ALL_PIXELS] = { "all-pixels", "light every dot, whatever the RAM holds",
			 CHOICES("normal", "on"), AT(REG_DCTRL, DCTRL_DALI) },
	[BRIGHTNESS_A] = { "brightness-a", "reference current A, as a DAC code", .initial = "32",
			   .max = 127, AT(REG_BRIGHTA, 0x7f) },
	[SOURCE_A] = { "brightness-a-source", "where A comes from; blank OTP is undefined",
		       .initial = "register", CHOICES("otp", "register"),
		       AT(REG_BRIGHTA, BRIGHT_FROM_REGISTER) },
	[BRIGHTNESS_B] = { "brightness-b", "reference current B, for the second colour",
			   .initial = "32", .max = 127, AT(REG_BRIGHTB, 0x7f) },
	[SOURCE_B] = { "brightness-b-source", "where B comes from", .initial = "register",
		       CHOICES("otp", "register"), AT(REG_BRIGHTB, BRIGHT_FROM_REGISTER) },
	[DIMMER] = { "dimmer", "column current as a share of the reference", "%", .max = 31,
		     .base = 6.25, .step = 6.25, AT(REG_DIMMERCTRL, 0x1f) },
	[TWO_COLOR] = { "two-color", "the CMODE pin is high, so even columns have their own table",
			.initial = "off", SWITCH, .flags = FIELD_STRAP },
	[GAMMA] = { "gamma", "make the grey tables a power curve", GAMMA_FIELD,
		    .overrides =
			    FIELD_BIT(GRAY_ODD) | FIELD_BIT(GRAY_EVEN) | FIELD_BIT(GAMMA_EVEN) },
	[GAMMA_EVEN] = { "gamma-even", "another curve for the even columns", GAMMA_FIELD,
			 .overrides = FIELD_BIT(GRAY_EVEN) },
	[GRAY_ODD] = { "gray-odd", "drive time of each lit level, darkest first",
		       TABLE_FIELD(REG_ODD1) },
	[GRAY_EVEN] = { "gray-even", "the same for the even columns", TABLE_FIELD(REG_EVEN1) },
	[PAGE] = { "page", "the picture on show; flip draws into the next and then shows it",
		   .initial = "1", .zero = "flip", .min = 1, .max = PAGES_MAX },
	[DRAW_PAGE] = { "draw-page", "the picture that is drawn into", .initial = "shown",
			.zero = "shown", .min = 1, .max = PAGES_MAX },
	[DCDC] = { "dcdc", "run the step-up converter", .initial = "on", SWITCH,
		   AT(REG_DCDCCTRL, 0x01) },
	[DCDC_FREQUENCY] = { "dcdc-frequency", "its switching frequency", "kHz",
			     CHOICES("150", "200", "250", "300"), AT(REG_DCDCCTRL, 0x0c) },
	[DCDC_TRACKING] = { "dcdc-tracking", "what its output follows", CHOICES("vf", "bandgap"),
			    AT(REG_DCDCCTRL, 0x02) },
	[DCDC_HEADROOM] = { "dcdc-headroom", "its output above the OLED's forward voltage", "V",
			    .max = 7, .base = 1.5, .step = 2.0 / 7, AT(REG_VFDETVAL, 0x07) },
	[CLOCK_DIVIDER] = { "clock-divider", "divides the oscillator, and so the frame rate",
			    CHOICES("1", "2", "4", "8", "16", "32", "64", "128"),
			    AT(REG_SCLKDIV, 0x07) },
	[SETUP_CLOCKS] = { "setup-clocks", "length of each of a row's setup periods", "clocks",
			   "16,2,2,10", .max = 63, .base = 1, .count = 4, AT(REG_OELPERIOD1, 0x3f),
			   .stride = NEXT_REGISTER },
	[SETUP_LEVELS] = { "setup-levels", "the columns' state in each",
			   .initial = "ground,vcol,vcol,vcol",
			   CHOICES("ground", "hi-z", "vcol", "current"), .count = 4,
			   AT(REG_OELPERIOD1, 0xc0), .stride = NEXT_REGISTER },
	[SCAN_LINES] = { "scan-lines", "rows that are scanned", .initial = "auto",
			 .flags = FIELD_OPTIONAL, .max = ROWS - 1, .base = 1,
			 AT(REG_DOTMTRXSCAN, 0x7f) },
	[DUAL_SCAN] = { "dual-scan", "drive row outputs in pairs, for at most 36 rows", SWITCH,
			AT(REG_ROWDRVSEL, 0x01) },
	[DUMMY_LINES] = { "dummy-lines", "idle row times before each frame",
			  CHOICES("1", "2", "4", "8"), AT(REG_DOTMTRXDIR, 0x30) },
	[REVERSE_SCAN] = { "reverse-scan", "scan the row outputs from the last to the first",
			   SWITCH, AT(REG_ROWDRVSEL, 0x10) },
	[MIRROR_X] = { "mirror-x", "the chip swaps left and right", SWITCH, .flags = FIELD_REPAINT,
		       AT(REG_DOTMTRXDIR, 0x01) },
	[MIRROR_Y] = { "mirror-y", "the chip swaps top and bottom", SWITCH,
		       AT(REG_DOTMTRXDIR, 0x02) },
	[COLUMNS] = { "columns", "override every column output", CHOICES("normal", "hi-z", "vcol"),
		      AT(REG_COLCTRL, 0x0c) },
	[COLUMN_IDLE] = { "column-idle", "a column's state after its drive time",
			  CHOICES("ground", "hi-z"), AT(REG_COLCTRL, 0x01) },
	[HSYNC_IDLE] = { "hsync-idle", "HSYNCOUT during its pulse", CHOICES("ground", "hi-z"),
			 AT(REG_COLCTRL, 0x02) },
	[DISPLAY] = { "display", STATUS, SWITCH, AT(REG_DCTRL, DCTRL_DISPON) },
	[ASLEEP] = { "sleep", STATUS, SWITCH, AT(REG_SLEEP, 0x01) },
	[GRAY_MODE] = { "gray-mode", STATUS,
			CHOICES("gray16", NULL, "gray4-page1", "gray4-page2", "gray64-128x72",
				"gray64-256x36", NULL, NULL, "mono-page1", "mono-page2",
				"mono-page3", "mono-page4"),
			AT(REG_GSADDINC, 0xf0) },
	[X_INCREMENT] = { "x-increment", STATUS, SWITCH, AT(REG_GSADDINC, GSADDINC_XINC) },
	[Y_INCREMENT] = { "y-increment", STATUS, SWITCH, AT(REG_GSADDINC, 0x02) },
};

/* Chapter 3, in the order of the mode setting */
static const struct mode {
	uint8_t gsmode, bits, levels, pages;
	int width, height;
	/* The reset table's lowest entries are nearly dark, so the low modes need their own. */
	uint16_t clocks[3];
} modes[] = {
	{ 0x0, 4, 16, 1, 256, 72 },	    { 0x2, 2, 4, 2, 256, 72, { 16, 64, 256 } },
	{ 0x8, 1, 2, 4, 256, 72, { 256 } }, { 0x4, 8, 64, 1, 128, 72 },
	{ 0x5, 8, 64, 1, 256, 36 },
};

static const struct mode *mode_of(const struct settings *settings)
{
	return &modes[setting(settings, MODE)];
}

/* Entries of the grey table that the mode uses. The rest must not be sent in it (13.2). */
static unsigned table_steps(const struct mode *mode)
{
	return mode->levels > GRAY_STEPS + 1 ? 0 : mode->levels - 1;
}

/* Table 12: each run of 16 levels has twice the step of the last, and the top three 16. */
static void fixed_clocks(unsigned *clocks)
{
	for (unsigned level = 1; level < 64; level++)
		clocks[level] = clocks[level - 1] + (level > 60 ? 16 : BIT((level - 1) / 16));
}

/* The drive time of each level, in the odd columns or the even. */
static void gray_clocks(const struct settings *settings, bool even, unsigned *clocks)
{
	const struct mode *mode = mode_of(settings);
	bool own_curve = even && setting(settings, GAMMA_EVEN);
	bool own_list = even && setting_length(settings, GRAY_EVEN);
	const int16_t *list = setting_list(settings, own_list || own_curve ? GRAY_EVEN : GRAY_ODD);
	double gamma = field_value(&stv8105_fields[GAMMA],
				   setting(settings, own_curve ? GAMMA_EVEN : GAMMA));
	unsigned steps = table_steps(mode);

	clocks[0] = 0;
	if (!steps)
		fixed_clocks(clocks);
	for (unsigned level = 1; level <= steps; level++) {
		if (list[level - 1] != SETTING_AUTO)
			clocks[level] = list[level - 1] + 1;
		else if (gamma > 0)
			clocks[level] =
				MAX(lround(DRIVE_CLOCKS * pow((double)level / steps, gamma)),
				    (long)clocks[level - 1] + 1);
		else
			clocks[level] = mode->clocks[0] ?
						mode->clocks[level - 1] :
						stv8105_regs[REG_ODD1 + level - 1].reset[0] + 1;
	}
}

static int most_lines(const struct settings *settings)
{
	return setting(settings, DUAL_SCAN) ? ROWS / 2 : mode_of(settings)->height;
}

static int scan_lines(const struct settings *settings)
{
	return setting_length(settings, SCAN_LINES) ? setting(settings, SCAN_LINES) + 1 :
						      most_lines(settings);
}

static int check_table(const struct settings *settings, unsigned field, struct error *err)
{
	unsigned length = setting_length(settings, field), steps = table_steps(mode_of(settings));
	const int16_t *list = setting_list(settings, field);

	if (length && length != steps)
		return fail(err, ERROR_INPUT,
			    "%s has %u values, but this mode takes %u; or set it to auto",
			    stv8105_fields[field].name, length, steps);
	for (unsigned i = 1; i < length; i++)
		if (list[i] < list[i - 1])
			return fail(err, ERROR_INPUT,
				    "%s falls at value %u; list the darkest level first",
				    stv8105_fields[field].name, i + 1);
	return 0;
}

static int check(const struct settings *settings, struct error *err)
{
	const struct mode *mode = mode_of(settings);
	bool two_color = setting(settings, TWO_COLOR);

	if (!table_steps(mode) && (two_color || setting(settings, GAMMA)))
		return fail(err, ERROR_INPUT,
			    "the 64-grey modes have one fixed grey table (STV8105 9.5.3); "
			    "set gamma and two-color to off, or use gray16 or gray4");
	if (!two_color && (setting(settings, GAMMA_EVEN) || setting_length(settings, GRAY_EVEN)))
		return fail(err, ERROR_INPUT,
			    "the even columns have their own table only with the CMODE "
			    "pin high (STV8105 9.5); set two-color=on if it is");
	if (MAX(setting(settings, PAGE), setting(settings, DRAW_PAGE)) > mode->pages ||
	    (mode->pages == 1 && !setting(settings, PAGE)))
		return fail(err, ERROR_INPUT, "this mode holds %u page%s; gray4 holds 2 and mono 4",
			    mode->pages, mode->pages == 1 ? "" : "s");
	if (!setting(settings, PAGE) && setting(settings, DRAW_PAGE))
		return fail(err, ERROR_INPUT,
			    "page=flip chooses the page to draw; set draw-page=shown");
	if (scan_lines(settings) > most_lines(settings))
		return fail(err, ERROR_INPUT,
			    "scan-lines is %d, but at most %d can be scanned with this mode and "
			    "dual-scan",
			    scan_lines(settings), most_lines(settings));
	return check_table(settings, GRAY_ODD, err) < 0 ? -1 :
							  check_table(settings, GRAY_EVEN, err);
}

static void encode_table(const struct settings *settings, bool even, struct registers *want)
{
	bool used = !even || setting(settings, TWO_COLOR);
	unsigned steps = used ? table_steps(mode_of(settings)) : 0;
	unsigned first = even ? REG_EVEN1 : REG_ODD1, clocks[64];

	gray_clocks(settings, even, clocks);
	for (unsigned i = 0; i < GRAY_STEPS; i++) {
		if (i < steps)
			want->bytes[first + i][0] = clocks[i + 1] - 1;
		else
			want->mask |= REGISTER_BIT(first + i);
	}
}

int stv8105_derive(const struct settings *settings, unsigned unit UNUSED, unsigned units UNUSED,
		   struct registers *want, struct error *err)
{
	int sixteenths =
		scale_by_percent(setting(settings, DIMMER) + 1, setting(settings, BRIGHTNESS));

	if (check(settings, err) < 0)
		return -1;
	encode_table(settings, false, want);
	encode_table(settings, true, want);
	want->bytes[REG_GSADDINC][0] = mode_of(settings)->gsmode << 4 | GSADDINC_XINC;
	want->bytes[REG_DCTRL][0] |= DCTRL_DISPON;
	field_encode(&stv8105_fields[SCAN_LINES], 0, scan_lines(settings) - 1, want);
	field_encode(&stv8105_fields[DIMMER], 0, MAX(sixteenths, 1) - 1, want);
	/* The dimmer stops at 1/16. */
	if (!sixteenths)
		field_encode(&stv8105_fields[COLUMNS], 0, COLUMNS_HIGH_Z, want);
	return 0;
}

void stv8105_layout(const struct settings *settings, struct chip_layout *layout)
{
	const struct mode *mode = mode_of(settings);
	struct pixel_format even;
	unsigned clocks[64];

	layout_init(layout, LAYOUT_ROWS, mode->bits, mode->width, mode->height);
	layout->format.levels = mode->levels;
	even = layout->format;
	gray_clocks(settings, false, clocks);
	format_set_light(&layout->format, clocks);
	/* The datasheet counts columns from 1, so its even ones are at odd x. */
	gray_clocks(settings, true, clocks);
	format_set_light(&even, clocks);
	memcpy(layout->format.light[1], even.light[1], sizeof(even.light[1]));

	layout->active.height = scan_lines(settings);
	layout->pages = mode->pages;
	layout->shown_page = setting(settings, PAGE) ? setting(settings, PAGE) - 1 : PAGE_FLIP;
	layout->draw_page = setting(settings, DRAW_PAGE) ? setting(settings, DRAW_PAGE) - 1 :
							   layout->shown_page;
}
