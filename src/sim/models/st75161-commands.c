// SPDX-License-Identifier: MIT
/* The ST75161's instruction table (9.1), a part for each extension set. */
#include "st75161.h"

static void explain_vop(const uint8_t *bytes, char *text, size_t size)
{
	int code = (bytes[2] & 0x07) << 6 | (bytes[1] & 0x3f);

	text_append(text, size, "code %d is %.2f V", code,
		    (VOP_BASE_MV + VOP_STEP_MV * code) / 1000.0);
}

static void explain_n_line(const uint8_t *bytes, char *text, size_t size)
{
	int lines = ((bytes[3] & 0x20) >> 1 | (bytes[3] & 0x0f)) + 1;

	if (lines == 1)
		text_append(text, size, "so inversion by frame");
	else
		text_append(text, size, "so inversion every %d lines", lines);
}

static void explain_my(const uint8_t *bytes, char *text, size_t size)
{
	text_append(text, size, "pages %s", bytes[1] & MY ? "reversed" : "normal");
}

static void explain_gradient(const uint8_t *bytes, char *text, size_t size)
{
	for (int i = 0; i < 16; i++)
		text_append(text, size, "%d ", -5 * (bytes[1 + i / 2] >> 4 * (i % 2) & 0x0f));
	text_append(text, size, "mV/K");
}

#define FLAG(choices) FIELDS({ "", 0, 0x01, choices })
#define UP_TO(name, at, last)                                                                      \
	{                                                                                          \
		name, at, 0xff, .max = (last)                                                      \
	}
#define RANGE(last) FIELDS(UP_TO("start", 1, last), UP_TO("end", 2, last))
/* A window may end past RAM: the vendor's own start-up code does. */
#define WINDOW(last)                                                                               \
	FIELDS(UP_TO("start", 1, last), { "end", 2, 0xff, .max = (last), .lenient = true })
#define RATES                                                                                      \
	"5|10|20|34.5|41.5|46|46|49|51|53|55|55|69|73|76.5|76.5|||||"                              \
	"83|92|92|98|102|106|110|110|138|146|153|153"
#define RATE(name, at)                                                                             \
	{                                                                                          \
		name, at, 0x1f, RATES, .unit = "Hz"                                                \
	}
#define CELSIUS(name, at)                                                                          \
	{                                                                                          \
		name, at, 0x7f, .base = -40, .unit = "C"                                           \
	}

static const struct opcode extension = { SET_1, "extension set", "9.2.1", 0,
					 FIELDS({ "", 0, 0x09, "1|2|||||||3|4" }) };

static const struct opcode set_1[] = {
	{ PAGE_RANGE, "page address", "9.2.7", 2, WINDOW(PAGES - 1) },
	{ COLUMN_RANGE, "column address", "9.2.8", 2, WINDOW(SIDE - 1) },
	{ WRITE_DATA, "write data", "9.2.10", .writes = true },
	{ READ_DATA, "read data", "9.2.11", .reads = true },
	{ DISPLAY, "display", "9.2.2", 0, FLAG("off|on"), .last = DISPLAY + 1 },
	{ INVERSE, "display", "9.2.3", 0, FLAG("normal|inverse"), .last = INVERSE + 1 },
	{ ALL_PIXELS, "all pixels", "9.2.4", 0, FLAG("off|on"), .last = ALL_PIXELS + 1 },
	{ DISPLAY_CONTROL, "display control", "9.2.5", 3,
	  FIELDS({ "clock", 1, 0x04, "undivided|halved" },
		 { "duty", 2, 0xff, .base = 1, .max = SIDE - 1 }, { "FI", 3, 0x10 },
		 { "LF4", 3, 0x20 }, { "LF3:0", 3, 0x0f }),
	  .explain = explain_n_line },
	{ SLEEP, "sleep", "9.2.6", 0, FLAG("out|in"), .last = SLEEP + 1 },
	{ SCAN_DIRECTION, "data scan direction", "9.2.9", 1,
	  FIELDS({ "along", 1, MV, "columns|pages" }, { "columns", 1, MX, "normal|reversed" }),
	  .explain = explain_my },
	{ PARTIAL_IN, "partial in", "9.2.12", 2, RANGE(SIDE - 1) },
	{ PARTIAL_OUT, "partial out", "9.2.13" },
	{ MODIFY_IN, "read/modify/write in", "9.2.14", .writes = true, .reads = true },
	{ MODIFY_OUT, "read/modify/write out", "9.2.15" },
	{ SCROLL_AREA, "scroll area", "9.2.16", 4,
	  FIELDS(UP_TO("top", 1, SIDE - 1), UP_TO("bottom", 2, SIDE - 1), UP_TO("NSL", 3, SIDE - 1),
		 { "mode", 4, 0x03, "centre|top|bottom|whole" }) },
	{ SCROLL_START, "scroll start", "9.2.17", 1, FIELDS(UP_TO("line", 1, SIDE - 1)) },
	{ OSCILLATOR_ON, "oscillator on", "9.2.18" },
	{ OSCILLATOR_OFF, "oscillator off", "9.2.19" },
	{ POWER_CONTROL, "power control", "9.2.20", 1,
	  FIELDS({ "booster", 1, VB, "off|on" }, { "regulator", 1, VR, "off|on" },
		 { "follower", 1, VF, "off|on" }) },
	{ SET_VOP, "set Vop", "9.2.21", 2, FIELDS({ "low", 1, 0x3f }, { "high", 2, 0x07 }),
	  .explain = explain_vop },
	{ VOP_STEP, "Vop control", "9.2.22", 0, FLAG("40 mV up|40 mV down"), .last = VOP_STEP + 1 },
	{ READ_REGISTER, "read register mode", "9.2.23", 0, FLAG("Vop[5:0]|Vop[8:6]"),
	  .last = READ_REGISTER + 1 },
	{ NOP, "no operation", "9.2.24" },
	{ READ_STATUS, "read status", "9.2.26" },
	{ LSB_BOTTOM, "data format: LSB at the bottom", "9.2.27" },
	{ LSB_TOP, "data format: LSB at the top", "9.2.27" },
	{ DISPLAY_MODE, "display mode", "9.2.28", 1, FIELDS({ "", 1, 0x01, "mono|4 greys" }),
	  .fixed = 0x10 },
	{ ICON, "icon RAM", "9.2.29", 0, FLAG("disabled|enabled"), .last = ICON + 1 },
	OTHERS_RESERVED("9.1", 0),
};

static const struct opcode set_2[] = {
	{ GRAY_LEVELS, "grey levels", "9.2.30", 16,
	  FIELDS(UP_TO("light", AT_LIGHT_GRAY, 31), UP_TO("dark", AT_DARK_GRAY, 31)),
	  .any_bits = true },
	{ ANALOG, "analog circuit", "9.2.31", 3,
	  FIELDS({ "booster efficiency", 2, 0x03 },
		 { "bias", 3, 0x07, "1/14|1/13|1/12|1/11|1/10|1/9" }) },
	{ BOOSTER_LEVEL, "booster level", "9.2.32", 1, FIELDS({ "", 1, 0x01, "x8|x10" }),
	  .fixed = 0xfa },
	{ DRIVING, "driving select", "9.2.33", 0, FLAG("internal|external"), .last = DRIVING + 1 },
	{ AUTO_READ, "OTP auto read", "9.2.34", 1, FIELDS({ "", 1, 0x10, "on|off" }), .fixed = 0x8f,
	  .exact = true },
	{ OTP_ACCESS, "OTP control", "9.2.35", 1, FIELDS({ "enable", 1, 0x20, "read|write" }),
	  .exact = true },
	{ OTP_OUT, "OTP control out", "9.2.36" },
	{ OTP_WRITE, "OTP write", "9.2.37" },
	{ OTP_READ, "OTP read", "9.2.38" },
	{ OTP_SELECTION, "OTP selection", "9.2.39", 1, FIELDS({ "", 1, 0x40, "on|off" }),
	  .fixed = 0x99, .exact = true },
	{ OTP_PROGRAMMING, "OTP programming setting", "9.2.40", 1, .fixed = 0x0f, .exact = true },
	{ FRAME_RATE, "frame rate", "9.2.41", 4,
	  FIELDS(RATE("A", 1), RATE("B", 2), RATE("C", 3), RATE("D", 4)) },
	{ TEMPERATURE_RANGE, "temperature range", "9.2.42", 3,
	  FIELDS(CELSIUS("TA", 1), CELSIUS("TB", 2), CELSIUS("TC", 3)) },
	{ TEMPERATURE_GRADIENT, "temperature gradient", "9.2.43", 8, .any_bits = true,
	  .explain = explain_gradient },
	OTHERS_RESERVED("9.1", 0),
};

static const struct opcode set_3[] = { OTHERS_RESERVED("9.1", 0) };

static const struct opcode set_4[] = {
	{ OTP_ENABLE, "enable OTP", "9.2.44", 1, FIELDS({ "", 1, 0x10, "off|on" }), .exact = true },
	OTHERS_RESERVED("9.1", 0),
};

const struct opcode *sim_st75161_find(const struct die *die, uint8_t code)
{
	static const struct opcode *const sets[2][2] = { { set_1, set_2 }, { set_3, set_4 } };
	const struct state *state = die_const_state(die);

	if (code == SET_1 || code == SET_2 || code == SET_3 || code == SET_4)
		return &extension;
	return opcode_find(sets[state->reg.set >= SET_3][state->reg.set & 1], code);
}
