// SPDX-License-Identifier: MIT
/* Every row of the chips' tables, and each setting's bytes against its datasheet. */
#include "support.h"

#include <dispctl/chips.h>

struct encoding {
	const char *chip, *key, *value;
	uint8_t address, size, bytes[16];
};

#define IS(address, ...)                                                                           \
	address, sizeof((uint8_t[]){ __VA_ARGS__ }),                                               \
	{                                                                                          \
		__VA_ARGS__                                                                        \
	}

/* Where two command sets share an address, the size tells the registers apart. */
static const struct encoding encodings[] = {
	/* The OLED families' command tables */
	{ "ssd1306", "mode", "mono", IS(0x8d, 0x14) },
	{ "ssd1306", "brightness", "50", IS(0x81, 0x40) },
	{ "ssd1306", "scan-lines", "32", IS(0xa8, 0x1f) },
	{ "ssd1306", "com-pins", "sequential", IS(0xda, 0x02) },
	{ "ssd1306", "vcomh", "0.83", IS(0xdb, 0x30) },
	{ "ssd1306", "phase-2", "15", IS(0xd9, 0xf2) },
	{ "ssd1306", "clock-divider", "2", IS(0xd5, 0x81) },
	{ "ssd1306", "scroll", "left", IS(0x26, 1, 0, 0, 0, 7, 0, 0xff) },
	{ "ssd1315", "pump-voltage", "9", IS(0x8d, 0x95) },
	{ "ssd1315", "vcomh", "0.82", IS(0xdb, 0x30) },
	{ "ssd1315", "vcomh", "0.75", IS(0xdb, 0x20) },
	{ "ssd1315", "iref", "high", IS(0xad, 0x30) },
	{ "ssd1309", "scroll-frames", "1", IS(0x26, 0, 0, 0, 7, 7, 0, 0, 0x7f) },
	{ "ssd1305", "vcomh", "15", IS(0xdb, 0x3c) },
	{ "sh1106", "charge-pump", "off", IS(0xad, 0x8a) },
	{ "sh1106", "pump-voltage", "9", IS(0x30, 0x03) },
	{ "sh1107", "com-offset", "96", IS(0xd3, 0x60) },
	{ "sh1107", "mirror-x", "on", IS(0xc0, 0x08) },
	{ "ssd1322", "mirror-y", "on", IS(0xa0, 0x14, 0x01) },
	{ "ssd1322", "dual-com", "on", IS(0xa0, 0x04, 0x11) },
	{ "ssd1322", "phase-1", "5", IS(0xb1, 0x72) },
	{ "ssd1322", "vsl", "external", IS(0xb4, 0xa0, 0xb5) },
	{ "ssd1327", "mode", "gray16", IS(0xa0, 0x42) },
	{ "ssd1327", "mirror-x", "on", IS(0xa0, 0x41) },
	{ "ssd1327", "second-precharge-on", "on", IS(0xd5, 0x62) },
	{ "ssd1331", "current", "145,80,125", IS(0x83, 0x7d) },
	{ "ssd1331", "vcomh", "16", IS(0xbe, 0x20) },
	{ "ssd1351", "color-order", "bgr", IS(0xa0, 0x64) },
	{ "ssd1351", "brightness", "50", IS(0xc1, 69, 41, 69) },
	{ "ssd1351", "mode", "rgb565", IS(0xa2, 0x00) },
	/* STV8105 13.2 */
	{ "stv8105", "mode", "gray64-256x36", IS(0x15, 0x51) },
	{ "stv8105", "mode", "gray64-256x36", IS(0x12, 0x23) },
	{ "stv8105", "mode", "mono", IS(0x2d, 0xff) },
	{ "stv8105", "brightness", "25", IS(0x16, 0x03) },
	{ "stv8105", "invert", "on", IS(0x10, 0x05) },
	{ "stv8105", "all-pixels", "on", IS(0x10, 0x03) },
	{ "stv8105", "brightness-a", "73", IS(0x01, 0xc9) },
	{ "stv8105", "brightness-a-source", "otp", IS(0x01, 0x20) },
	{ "stv8105", "brightness-b", "127", IS(0x02, 0xff) },
	{ "stv8105", "brightness-b-source", "otp", IS(0x02, 0x20) },
	{ "stv8105", "dimmer", "175%", IS(0x16, 0x1b) },
	{ "stv8105", "gamma", "1", IS(0x2b, 50) },
	{ "stv8105", "gray-odd", "1,2,3,4,5,6,7,8,9,10,11,12,13,14,128", IS(0x1f, 0x7f) },
	{ "stv8105", "dcdc", "off", IS(0x03, 0x00) },
	{ "stv8105", "dcdc-frequency", "250kHz", IS(0x03, 0x09) },
	{ "stv8105", "dcdc-tracking", "bandgap", IS(0x03, 0x03) },
	{ "stv8105", "dcdc-headroom", "3.214", IS(0x06, 0x06) },
	{ "stv8105", "clock-divider", "32", IS(0x00, 0x05) },
	{ "stv8105", "setup-clocks", "16,2,2,64", IS(0x1e, 0xbf) },
	{ "stv8105", "setup-levels", "ground,current,vcol,vcol", IS(0x1c, 0xc1) },
	{ "stv8105", "scan-lines", "64", IS(0x12, 0x3f) },
	{ "stv8105", "dual-scan", "on", IS(0x17, 0x03) },
	{ "stv8105", "dummy-lines", "4", IS(0x11, 0x20) },
	{ "stv8105", "reverse-scan", "on", IS(0x17, 0x12) },
	{ "stv8105", "mirror-x", "on", IS(0x11, 0x01) },
	{ "stv8105", "mirror-y", "on", IS(0x11, 0x02) },
	{ "stv8105", "columns", "vcol", IS(0x1a, 0x08) },
	{ "stv8105", "column-idle", "hi-z", IS(0x1a, 0x01) },
	{ "stv8105", "hsync-idle", "hi-z", IS(0x1a, 0x02) },
	/* STE2007 tables 19 to 52; a command that holds its value is given less its opcode. */
	{ "ste2007", "vlcd", "10.68", IS(0x20, 6) },
	{ "ste2007", "vlcd", "10.68", IS(0x80, 16) },
	{ "ste2007", "contrast", "0", IS(0x80, 0) },
	{ "ste2007", "contrast", "99", IS(0x20, 4) },
	{ "ste2007", "contrast", "99", IS(0x80, 31) },
	{ "ste2007", "vlcd-trim", "-5.08", IS(0xe1, 0xff) },
	{ "ste2007", "vlcd-trim", "80mV", IS(0xe1, 0x02) },
	{ "ste2007", "invert", "on", IS(0xa6, 1) },
	{ "ste2007", "all-pixels", "on", IS(0xa4, 1) },
	{ "ste2007", "bias", "1/6", IS(0x30, 4) },
	{ "ste2007", "charge-pump", "3x", IS(0x3d, 2) },
	{ "ste2007", "booster", "on", IS(0x28, 7) },
	{ "ste2007", "temperature-slope", "-1070", IS(0x38, 4) },
	{ "ste2007", "refresh-rate", "65 Hz", IS(0xef, 3) },
	{ "ste2007", "n-line", "32", IS(0xad, 0x1f) },
	{ "ste2007", "n-line-xor", "on", IS(0xad, 0x20) },
	{ "ste2007", "lines", "49", IS(0xd0, 2) },
	{ "ste2007", "partial", "17", IS(0xd0, 6) },
	{ "ste2007", "partial-start", "48", IS(0xac, 5) },
	{ "ste2007", "icon-row", "on", IS(0xf8, 1) },
	{ "ste2007", "mirror-x", "on", IS(0xa0, 1) },
	{ "ste2007", "mirror-y", "on", IS(0xc0, 8) },
	/* oled128's command and screen saver specifications */
	{ "oled128", "brightness", "50", IS(0x40, 33) },
	{ "oled128", "invert", "on", IS(0x1e, 0x17) },
	{ "oled128", "current-red", "255uA", IS(0x40, 0xff) },
	{ "oled128", "current-green", "1", IS(0x41, 0x01) },
	{ "oled128", "current-blue", "0.254mA", IS(0x42, 0xfe) },
	{ "oled128", "color-mask", "cyan", IS(0x1e, 0x03) },
	{ "oled128", "peak-width", "1,30,2", IS(0x3b, 0x1e) },
	{ "oled128", "peak-delay", "14us", IS(0x16, 0x0e) },
	{ "oled128", "precharge-width", "254", IS(0x18, 0xfe) },
	{ "oled128", "precharge", "below-max", IS(0x44, 3) },
	{ "oled128", "frame-rate", "135", IS(0x1a, 5) },
	{ "oled128", "row-overlap", "peak-delay", IS(0x48, 2) },
	{ "oled128", "row-scan", "ground", IS(0x17, 1) },
	{ "oled128", "active-columns", "16,111", IS(0x30, 0x10, 0x6f) },
	{ "oled128", "active-rows", "8-71", IS(0x32, 0x08, 0x47) },
	{ "oled128", "active-rows", "0,95", IS(0x32, 0x00, 0x5f) },
	{ "oled128", "mirror-x", "on", IS(0x1d, 0x01) },
	{ "oled128", "mirror-y", "on", IS(0x09, 0x02) },
	{ "oled128", "effect", "auto-color", IS(0xce, 8) },
	{ "oled128", "effect", "multi-scroll", IS(0xcc, 0x11) },
	{ "oled128", "effect", "multi-scroll mirror-x=on", IS(0xcc, 0x12) },
	{ "oled128", "effect", "block-move mirror-x=on effect-box=1,2,3,4", IS(0xc6, 124) },
	{ "oled128", "effect", "fade-mask", IS(0xc6, 0) },
	{ "oled128", "effect", "fade-mask", IS(0xc9, 127) },
	{ "oled128", "effect-repeat", "off", IS(0xcc, 0x00) },
	{ "oled128", "effect-step", "2,15", IS(0xcb, 0x0f) },
	{ "oled128", "effect-box", "1,2,3,4", IS(0xc8, 3) },
	{ "oled128", "effect-palette", "red,inverse-blue", IS(0xd0, 0x04, 0x11, 5, 4, 3, 2, 1, 0) },
	{ "oled128", "sleep-timer", "2min", IS(0xc0, 120) },
	{ "oled128", "color-order", "bgr", IS(0x40, 63) },
	{ "oled128", "color-order", "bgr color-mask=yellow", IS(0x1e, 0x03) },
	/* The TFTs' standard commands, then ST7735S 10.2, ST7789 9.2, ILI9341 8.3, ILI9486 8.2,
	   ST7796S 9.3 */
	{ "st7789", "mode", "rgb565", IS(0x3a, 0x55) },
	{ "st7789", "mode", "rgb666", IS(0x3a, 0x66) },
	{ "st7789", "color-order", "bgr", IS(0x36, 0x08) },
	{ "st7789", "inverted-glass", "on", IS(0x20, 1) },
	{ "st7789", "invert", "on inverted-glass=on", IS(0x20, 0) },
	{ "st7789", "gamma", "2.5", IS(0x26, 0x04) },
	{ "st7735", "frame-rate", "81", IS(0xb1, 0x01, 0x2c, 0x2d) },
	{ "st7735", "porch", "58 frame-rate=68", IS(0xb1, 0x05, 0x3a, 0x3a) },
	{ "st7789", "frame-rate", "39", IS(0xc6, 0x1f) },
	{ "st7789", "vcom", "0.925", IS(0xbb, 0x21) },
	{ "st7789", "gamma-negative", "0xf0 1 2 3 4 5 6 7 8 9 a b 10h ff",
	  IS(0xe1, 0xf0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 0x10, 0xff) },
	{ "ili9341", "frame-rate", "79", IS(0xb1, 0x00, 0x18) },
	{ "ili9486", "frame-rate", "62", IS(0xb1, 0xa0, 0x11) },
	{ "ili9486", "mode", "auto", IS(0x3a, 0x66) },
	{ "ili9488", "mode", "rgb666", IS(0x3a, 0x66) },
	{ "st7796", "frame-rate", "74", IS(0xb1, 0xc0, 0x10) },
	/* STLED524 tables 7 to 45 */
	{ "stled524", "brightness", "50", IS(0x21, 0x80) },
	{ "stled524", "pwm", "1", IS(0x20, 0x02) },
	{ "stled524", "boost", "off", IS(0x16, 0x0a) },
	{ "stled524", "boost-voltage", "4.48", IS(0x16, 0x8e) },
	{ "stled524", "blanking", "12", IS(0x15, 5) },
	{ "stled524", "columns", "0-8,23", IS(0x11, 0xff, 0x01, 0x80) },
	{ "stled524", "rows", "1,4", IS(0x14, 0x12) },
	{ "stled524", "reference", "internal", IS(0x10, 0x18) },
	{ "stled524", "slope", "1.456", IS(0x20, 0x08) },
	{ "stled524", "effect", "wave", IS(0x20, 0x08) },
	{ "stled524", "scroll", "on", IS(0x20, 0x04) },
	{ "stled524", "scroll-direction", "down", IS(0x30, 0x02) },
	{ "stled524", "scroll-interval", "1088", IS(0x30, 0xfc) },
	{ "stled524", "scroll-gap-columns", "24", IS(0x31, 0x18) },
	{ "stled524", "scroll-gap-rows", "5", IS(0x31, 0xa0) },
	{ "stled524", "scroll-wait", "46.9", IS(0x32, 2) },
	{ "stled524", "scroll-wait", "12.8", IS(0x20, 0x10) },
	{ "stled524", "lock-columns", "20-23", IS(0x33, 0, 0, 0xf0) },
	{ "stled524", "lock-rows", "0", IS(0x36, 0x01) },
	{ "stled524", "split", "on", IS(0x20, 0x01) },
	{ "stled524", "clock", "external", IS(0x10, 0x0a) },
	{ "stled524", "clock-output", "on", IS(0x10, 0x09) },
	{ "stled524", "sync-enable", "on", IS(0x10, 0x0c) },
	{ "stled524", "sync-level", "low", IS(0x10, 0x00) },
	{ "stled524", "interrupts", "1,5", IS(0x40, 0x22) },
	/* ST7565R table 16, and the highest volumes that UC1701x lists */
	{ "st7565", "invert", "on", IS(0xa6, 1) },
	{ "st7565", "all-pixels", "on", IS(0xa4, 1) },
	{ "st7565", "bias", "1/7", IS(0xa2, 1) },
	{ "st7565", "volume", "24", IS(0x81, 0x18) },
	{ "st7565", "resistor-ratio", "7", IS(0x20, 7) },
	{ "st7565", "booster-level", "6", IS(0xf8, 3) },
	{ "st7565", "mirror-x", "on", IS(0xa0, 1) },
	{ "st7565", "mirror-y", "off", IS(0xc0, 8) },
	{ "st7565", "contrast", "0", IS(0x81, 0) },
	{ "st7565", "contrast", "100 resistor-ratio=7", IS(0x81, 61) },
	{ "st7567", "contrast", "100 resistor-ratio=7", IS(0x81, 63) },
	{ "st7567", "booster-level", "5", IS(0xf8, 1) },
	{ "uc1701", "contrast", "100 resistor-ratio=6", IS(0x81, 48) },
	/* PCD8544 tables 1, 2 and 4 */
	{ "pcd8544", "vop-code", "0x30", IS(0x80, 0x30) },
	{ "pcd8544", "contrast", "0", IS(0x80, 1) },
	{ "pcd8544", "bias", "1/8", IS(0x10, 3) },
	{ "pcd8544", "temperature-slope", "17", IS(0x04, 2) },
	{ "pcd8544", "invert", "on", IS(0x08, 5) },
	{ "pcd8544", "all-pixels", "on", IS(0x08, 1) },
	/* MAX7219 tables 3, 7 and 10 */
	{ "max7219", "intensity", "15", IS(0x0a, 0x0f) },
	{ "max7219", "brightness", "1", IS(0x0c, 1) },
	{ "max7219", "brightness", "0", IS(0x0c, 0) },
	{ "max7219", "all-pixels", "on", IS(0x0f, 1) },
	{ "max7219", "all-pixels", "on brightness=0", IS(0x0f, 0) },
	/* ST75161 7.4.2 and 9.2 */
	{ "st75161", "mode", "mono", IS(0xf0, 0x10) },
	{ "st75161", "vop", "13.88", IS(0x81, 0x01, 0x04) },
	{ "st75161", "vop", "18V", IS(0x81, 0x28, 0x05) },
	{ "st75161", "contrast", "100", IS(0x81, 0x06, 0x05) },
	{ "st75161", "invert", "on", IS(0xa6, 1) },
	{ "st75161", "bias", "1/9", IS(0x32, 0x00, 0x01, 0x05) },
	{ "st75161", "booster-level", "8", IS(0x51, 0xfa) },
	{ "st75161", "booster-efficiency", "3", IS(0x32, 0x00, 0x03, 0x02) },
	{ "st75161", "booster", "off", IS(0x20, 0x03) },
	{ "st75161", "regulator", "off", IS(0x20, 0x0a) },
	{ "st75161", "follower", "off", IS(0x20, 0x09) },
	{ "st75161", "driving", "external", IS(0x40, 1) },
	{ "st75161", "duty", "80", IS(0xca, 0x00, 0x4f, 0x00) },
	{ "st75161", "n-line", "11", IS(0xca, 0x00, 0x9f, 0x0a) },
	{ "st75161", "n-line", "32", IS(0xca, 0x00, 0x9f, 0x2f) },
	{ "st75161", "n-line-frame", "on", IS(0xca, 0x00, 0x9f, 0x10) },
	{ "st75161", "clock-divider", "2", IS(0xca, 0x04, 0x9f, 0x00) },
	{ "st75161", "oscillator", "off", IS(0xd0, 2) },
	{ "st75161", "partial", "16,47", IS(0xa8, 0x10, 0x2f) },
	{ "st75161", "frame-rate", "34.5,73,83,153", IS(0xf0, 0x03, 0x0d, 0x14, 0x1f) },
	{ "st75161", "frame-rate", "76,5 Hz", IS(0xf0, 0x0f, 0x0f, 0x0f, 0x0f) },
	{ "st75161", "frame-rate-limits", "-40,0,87", IS(0xf2, 0x00, 0x28, 0x7f) },
	{ "st75161", "temperature-slopes", "-5,-10,0,0,0,0,0,0,0,0,0,0,0,0,-70,-75",
	  IS(0xf4, 0x21, 0, 0, 0, 0, 0, 0, 0xfe) },
	{ "st75161", "temperature-slopes", "-5 mV/°C",
	  IS(0xf4, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11) },
	{ "st75161", "mirror-x", "on", IS(0xbc, 0x02) },
};

/* `value` may go on with more settings, as in "on bias=1/9". */
static int set(struct settings *settings, const char *name, const char *key, const char *value)
{
	const struct chip *chip = chip_find(name, &test_error);
	char text[SETTING_TEXT_MAX], *next;

	assert_made(chip);
	settings_init(settings, chip);
	snprintf(text, sizeof(text), "%s", value);
	while ((next = strrchr(text, '='))) {
		char *space = strrchr(text, ' ');

		*space = *next = '\0';
		assert_ok(settings_set(settings, space + 1, next + 1, &test_error));
	}
	return settings_set(settings, key, text, &test_error);
}

static int encode(const char *name, const char *key, const char *value, struct registers *registers)
{
	struct settings settings;

	return set(&settings, name, key, value) < 0 ?
		       -1 :
		       chip_encode(&settings, 0, 1, registers, &test_error);
}

static void settings_encode_as_their_datasheets_say(void **state UNUSED)
{
	for (const struct encoding *row = encodings; row < encodings + ARRAY_SIZE(encodings);
	     row++) {
		const struct chip *chip = chip_find(row->chip, &test_error);
		struct registers registers;
		unsigned reg = 0;

		assert_made(chip);
		assert_ok(encode(row->chip, row->key, row->value, &registers));
		while (reg < chip->reg_count &&
		       (!chip_reg(chip, reg) || chip_reg(chip, reg)->address != row->address ||
			chip_reg(chip, reg)->size != row->size))
			reg++;
		if (reg == chip->reg_count ||
		    memcmp(registers.bytes[reg], row->bytes, row->size) != 0)
			fail_msg("%s %s=%s", row->chip, row->key, row->value);
	}
}

static void values_past_a_limit_are_refused(void **state UNUSED)
{
	static const char *const cases[][4] = {
		{ "stv8105", "scan-lines", "73", "1 to 72" },
		{ "stv8105", "page", "2", "holds 1 page" },
		{ "stv8105", "gray-odd", "1,2,3", "takes 15" },
		{ "stv8105", "gray-odd", "1,2,3,4,5,6,7,8,9,10,11,12,13,15,14", "falls" },
		{ "stv8105", "gamma-even", "2", "two-color=on" },
		{ "stv8105", "brightness-a", "1.5", "0 to 127" },
		{ "ste2007", "vlcd", "13.24", "3 to 13.2 V" },
		{ "ste2007", "vlcd", "13.21", "3 to 13.2 V" },
		{ "ste2007", "icons", "1", "icon-row=on" },
		{ "ste2007", "brightness", "5", "no setting 'brightness'" },
		{ "oled128", "active-rows", "9,8", "before its start" },
		{ "oled128", "active-rows", "64", "FIRST,LAST" },
		{ "oled128", "active-columns", "-8-71", "FIRST,LAST" },
		{ "st75161", "partial", "8", "FIRST,LAST" },
		{ "oled128", "frame-rate", "100", "60, 75, 90, 105, 120, 135, 150 Hz" },
		{ "stled524", "boost-voltage", "4.7", "2.8 to 4.6 V" },
		{ "stled524", "slope", "off,off", "1, 24 or 120" },
		{ "st7567", "booster-level", "6", "4, 5" },
		{ "uc1701", "booster-level", "4", "no setting" },
		{ "uc1701", "volume", "38 resistor-ratio=7", "up to 37" },
		{ "pcd8544", "vop-code", "90", "1 to 89" },
		{ "pcd8544", "vop-code", "70 temperature-slope=24", "up to 69" },
		{ "st75161", "vop", "18.04", "7 to 18 V" },
		{ "st75161", "vop", "10.76", "10.80 to 18.00 V" },
		{ "st75161", "all-pixels", "on", "mode=mono" },
		{ "st75161", "gray-light", "30", "darker" },
		{ "st7789", "gamma-positive", "d0", "14 bytes" },
		{ "ili9341", "gamma", "2.2", "no setting 'gamma'" },
		{ "st75161", "bais", "1/9", "did you mean 'bias'" },
	};
	struct registers registers;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_fails(encode(cases[i][0], cases[i][1], cases[i][2], &registers), ERROR_INPUT,
			     cases[i][3]);
}

/* oled128 3.4: a row lasts 86.8 us at 90 Hz, and 52 us at 150 Hz. */
static void a_precharge_past_the_line_time_is_warned_of(void **state UNUSED)
{
	static const char *const widths[] = { "86", "87", "52 frame-rate=150",
					      "53 frame-rate=150" };
	struct settings settings;
	char text[256];

	for (size_t i = 0; i < ARRAY_SIZE(widths); i++) {
		assert_ok(set(&settings, "oled128", "precharge-width", widths[i]));
		assert_int_equal(settings.chip->caution(&settings, text, sizeof(text)), i % 2);
	}
}

static void check_round_trip(const struct field *field, int code)
{
	int16_t codes[SETTING_SLOTS], parsed[SETTING_SLOTS];
	char text[SETTING_TEXT_MAX], again[SETTING_TEXT_MAX];
	unsigned count = field_count(field);
	bool exists = code >= field->min && code <= field->max &&
		      (!field->choices || field->choices[code]);

	for (unsigned i = 0; i < count; i++)
		codes[i] = (int16_t)code;
	field_format(field, codes, count, text, sizeof(text));
	if (field_parse(field, text, parsed, &test_error) < 0) {
		require(!exists);
		return;
	}
	if (!exists && !(code == 0 && field->zero))
		fail_msg("%s takes %s", field->name, text);
	assert_string_equal(field_format(field, parsed, count, again, sizeof(again)), text);
	require(field->choices || parsed[0] == code);
}

/* Saved state depends on this. */
static void every_value_survives_being_text_and_no_other_is_taken(void **state UNUSED)
{
	for (const struct chip *const *chip = chips; *chip; chip++) {
		for (const struct field *field = NULL; (field = setting_next(*chip, field));) {
			int beyond = field->kind == FIELD_NUMBER || field->kind == FIELD_CHOICE;

			require(field->help && setting_find(*chip, field->name) == field);
			require(!field->mask || field->max < 1L << __builtin_popcount(field->mask));
			for (int code = field->min - beyond; code <= field->max + beyond; code++)
				check_round_trip(field, code);
		}
	}
}

static void every_register_is_named_once(void **state UNUSED)
{
	for (const struct chip *const *chip = chips; *chip; chip++) {
		assert_string_equal((*chip)->fields->name, "mode");
		assert_in_range((*chip)->reg_count, 1, REGISTERS_MAX);
		for (unsigned i = 0; i < (*chip)->reg_count; i++) {
			const struct reg *reg = chip_reg(*chip, i);

			if (!reg)
				continue;
			assert_in_range(reg->size, 1, REGISTER_BYTES);
			for (unsigned j = 0; j < i; j++)
				require(!chip_reg(*chip, j) ||
					strcmp(reg->name, chip_reg(*chip, j)->name) != 0);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(settings_encode_as_their_datasheets_say),
		cmocka_unit_test(values_past_a_limit_are_refused),
		cmocka_unit_test(a_precharge_past_the_line_time_is_warned_of),
		cmocka_unit_test(every_value_survives_being_text_and_no_other_is_taken),
		cmocka_unit_test(every_register_is_named_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
