// SPDX-License-Identifier: MIT
/* Every option, once: for parsing, --help, the config file's keys and the completions. */
#include "private.h"

#define KEY .in_config = true
#define SHORT .in_short_help = true

/* Where a row's value goes, and how it is read. */
#define INTO(parser, member)                                                                       \
	.parse = (parser), .offset = offsetof(struct config, member),                              \
	.size = sizeof(((struct config *)0)->member)
#define SWITCH(member) INTO(value_switch, member)
#define TEXT(member) INTO(value_text, member)
#define INPUT(member) TEXT(member), .is_input = true
#define DURATION(member) INTO(value_duration, member)
#define CHOICE(member) INTO(value_choice, member)
#define COLOR(member) INTO(value_color, member)
#define INTEGER(member, low, high) INTO(value_integer, member), .min = (low), .max = (high)
#define NUMBER(member, low, high) INTO(value_number, member), .min = (low), .max = (high)
#define PAIR(member, separator, low, high)                                                         \
	INTO(value_pair, member), .unit = (separator), .min = (low), .max = (high)
#define GIVEN(member) .given = offsetof(struct config, member)

#define DOTS_MAX 100000
#define BOX_MAX_SIDE 1000

const char *const group_titles[GROUP_COUNT] = {
	[GROUP_CHIP] = "Choosing a panel:",
	[GROUP_GLASS] = "Its glass and settings:",
	[GROUP_WIRING] = "Its wiring; a LINE is a name (GPIO25) or CHIP:OFFSET (0:25), then "
			 "perhaps ,active-low or ,active-high:",
	[GROUP_STATE] = "Running:",
	[GROUP_OUTPUT] = "Output:",
	[GROUP_BACKGROUND] = "The picture:",
	[GROUP_TEXT] = "Text:",
	[GROUP_DIRECTION] = "Movement:",
	[GROUP_CONVERT] = "The result:",
	[GROUP_REGDUMP] = "Reading:",
	[GROUP_MIRROR] = "Mirroring:",
	[GROUP_OTP] = "The burn:",
};

/* clang-format off */
const struct option_info option_table[] = {
	{ GROUP_CHIP, "config", "FILE", "the config file, in place of the user's or the system's", .letter = 'c' },
	{ GROUP_CHIP, "panel", "NAME", "its [panel NAME] section", .letter = 'p', SHORT },
	{ GROUP_CHIP, "module", "NAME", "a known display; 'dispctl info modules' lists them", KEY, SHORT,
	  TEXT(panel.module) },
	{ GROUP_CHIP, "chip", "CHIP", "the controller; 'dispctl info' lists them", KEY, SHORT },
	{ GROUP_BUS, "bus", "spi4|spi3|spi16|spi|i2c|8080|6800",
	  "the default follows chip and device", KEY },
	{ GROUP_BUS, "speed", "HZ", "the SPI clock, such as 4M; on I2C, what the adapter runs at", KEY },
	{ GROUP_BUS, "overclock", NULL, "allow a speed past the chip's limit", KEY,
	  SWITCH(overclock) },
	{ GROUP_BUS, "cascade", "CxR", "chips across and down that make one picture", KEY },

	{ GROUP_GLASS, "mode", "MODE", "grey levels and resolution; it lasts until the next init", KEY },
	{ GROUP_GLASS, "set", "KEY=VALUE", "a setting from 'dispctl info CHIP'; repeatable", KEY },
	{ GROUP_GLASS, "size", "WxH", "glass that is smaller than the RAM, before rotation", KEY },
	{ GROUP_GLASS, "offset", "X,Y", "where that glass starts in the RAM", KEY },
	{ GROUP_GLASS, "rotate", "0|90|180|270", "turn the picture clockwise", KEY },
	{ GROUP_GLASS, "flip", "none|x|y|xy", "mirror the picture, before it is turned", KEY },

	{ GROUP_WIRING, "device", "DEVICE",
	  "/dev/spidevB.C (a list, for a cascade), /dev/i2c-N, /dev/gpiochipN for a parallel bus, "
	  "or sim[:NAME]", KEY, .letter = 'd', SHORT },
	{ GROUP_WIRING, "address", "ADDRESS", "on I2C; 0x3c by default", KEY },
	{ GROUP_WIRING, "dc", "LINE", "data or command, also called A0", KEY },
	{ GROUP_WIRING, "reset", "LINE", "the chip's reset", KEY },
	{ GROUP_WIRING, "cs", "LINE", "a chip select by GPIO; a list, for a cascade", KEY },
	{ GROUP_WIRING, "supply", "LINE", "switches the module's supply", KEY },
	{ GROUP_WIRING, "backlight", "LINE", 
	  "switches the backlight; or pwmchipN:CHANNEL or backlight:NAME, to dim it", KEY },
	{ GROUP_WIRING, "busy", "LINE", "an e-paper chip's BUSY", KEY },
	{ GROUP_WIRING, "int", "LINE", "the STLED524's interrupt", KEY },
	{ GROUP_WIRING, "sync", "LINE", "the SYNC pins of an STLED524 cascade", KEY },
	{ GROUP_WIRING, "vpp", "LINE", "switches the OTP programming supply; or manual", KEY },
	{ GROUP_WIRING, "extb", "LINE", "the ST75161's EXTB, for programming", KEY },
	{ GROUP_WIRING, "wr", "LINE", "WR on the 8080 bus, R/W on the 6800", KEY },
	{ GROUP_WIRING, "rd", "LINE", "RD on the 8080 bus, E on the 6800", KEY },
	{ GROUP_WIRING, "data-lines", "LINE,...", "D0 to D7 of a parallel bus", KEY },
	{ GROUP_WIRING, "spi-mode", "0|1|2|3", "0 by default; 3 for a board with no select", KEY },
	{ GROUP_WIRING, "pack-9bit", NULL, "on spi3, pack words into bytes even if the controller has 9-bit ones",
	  KEY, SWITCH(panel.wiring.pack_9bit) },
	{ GROUP_WIRING, "readback", "none|miso|3wire", "how SPI reads are wired", KEY },
	{ GROUP_WIRING, "select", "message|hold|byte",
	  "raise the SPI select after each message, only after a whole sequence, or after each byte",
	  KEY },
	{ GROUP_WIRING, "max-transfer", "BYTES", "the longest message to give the kernel", KEY },

	{ GROUP_STATE, "state-dir", "DIR", "where the panel's state is kept", KEY,
	  TEXT(panel.state_dir) },
	{ GROUP_STATE, "wait", "DURATION", "how long to wait for a busy panel; 5s by default", KEY,
	  DURATION(panel.wait_us) },
	{ GROUP_STATE, "update", "auto|full|partial", "how e-paper is refreshed", KEY,
	  CHOICE(panel.update) },
	{ GROUP_STATE, "trace", "FILE", "record the bus traffic", KEY, TEXT(panel.trace_path) },
	{ GROUP_STATE, "sim", "KEY=VALUE", "change the simulated board or chip; repeatable", KEY },
	{ GROUP_HOLD, "hold", NULL, "stay, keeping the GPIO lines driven, until a signal comes", KEY,
	  SWITCH(hold) },

	{ GROUP_OUTPUT, "snapshot", "FILE", "save what a simulated panel shows, as a PNG", KEY,
	  TEXT(snapshot) },
	{ GROUP_OUTPUT, "json", NULL, "print JSON, for scripts", KEY, SWITCH(json) },
	{ GROUP_OUTPUT, "quiet", NULL, "do not draw a simulated panel", KEY, .letter = 'q',
	  SWITCH(quiet) },

	{ GROUP_BACKGROUND, "background", "COLOR",
	  "a name, #rrggbb, 0 to 255, or none to draw over the screen", KEY,
	  INTO(value_background, picture) },
	{ GROUP_PICTURE, "fit", "contain|cover|stretch|none|whole", "how it is sized", KEY,
	  CHOICE(picture.fit) },
	{ GROUP_PICTURE, "dither", "auto|none|ordered|floyd-steinberg|atkinson",
	  "how levels that the chip lacks are made", KEY, CHOICE(picture.dither) },
	{ GROUP_PICTURE, "tone", "panel|raw",
	  "match the light that the chip gives, or scale the stored values", KEY,
	  CHOICE(picture.tone) },
	{ GROUP_ADJUST, "negate", NULL, "exchange light and dark", SWITCH(picture.negate) },
	{ GROUP_ADJUST, "normalize", NULL, "stretch it to run from black to white",
	  SWITCH(picture.normalize) },
	{ GROUP_ADJUST, "gamma", "G", "above 1 lightens the shadows", NUMBER(picture.gamma, 0.1, 10) },
	{ GROUP_ADJUST, "threshold", "PERCENT", "lighter is white, and the rest black",
	  NUMBER(picture.threshold_percent, 0, 100), .unit = "%", GIVEN(picture.has_threshold) },
	{ GROUP_PLACE, "at", "X,Y", "put its corner here, and keep the rest of the screen",
	  PAIR(picture.x, ",", -PICTURE_MAX_SIDE, PICTURE_MAX_SIDE), GIVEN(picture.placed) },
	{ GROUP_BOX, "box", "WxH", "its room, all of which is redrawn", PAIR(box, "x", 1, BOX_MAX_SIDE) },
	{ GROUP_COLOR, "color", "COLOR", "of letters, a bar, or an icon's shape", KEY,
	  COLOR(text.color), GIVEN(has_color) },

	{ GROUP_TEXT, "font", "FILE", "a font's file, a name such as monospace, or builtin", KEY,
	  INPUT(text.font) },
	{ GROUP_TEXT, "font-size", "DOTS", "the height of a line; by default, what fits", KEY,
	  INTEGER(text.size, 1, FONT_MAX_SIZE) },
	{ GROUP_TEXT, "align", "left|center|right", "across; center by default", KEY,
	  CHOICE(text.align) },
	{ GROUP_TEXT, "valign", "top|middle|bottom", "up and down; middle by default", KEY,
	  CHOICE(text.valign) },
	{ GROUP_TEXT, "smooth", "auto|on|off", "grey edges on letters", KEY, CHOICE(text.smooth) },
	{ GROUP_TEXT, "no-wrap", NULL, "cut long lines off", KEY, SWITCH(no_wrap) },

	{ GROUP_DIRECTION, "direction", "left|right|up|down", "where it moves, or where a bar grows",
	  CHOICE(direction), GIVEN(has_direction) },
	{ GROUP_MOTION, "stop", NULL, "end what the chip is doing by itself", SWITCH(stop) },
	{ GROUP_SCROLL, "rate", "DOTS", "dots a second; by default 30, or less on a small screen",
	  NUMBER(scroll.rate, 0.01, DOTS_MAX), GIVEN(scroll.keep_rate) },
	{ GROUP_SCROLL, "steps", "N", "stop after this many dots",
	  INTEGER(scroll.steps, 0, INT32_MAX) },
	{ GROUP_SCROLL, "image", "FILE", "a picture of any length, in place of the screen",
	  TEXT(marquee.image) },
	{ GROUP_SCROLL, "text", "STRING", "text of any length, in place of the screen; - reads standard input",
	  TEXT(marquee.text) },
	{ GROUP_SCROLL, "gap", "DOTS", "blank between the end and the start",
	  INTEGER(scroll.gap, 0, DOTS_MAX), GIVEN(marquee.has_gap) },
	{ GROUP_SCROLL, "pause", "DURATION", "rest after each lap", DURATION(scroll.pause_us) },
	{ GROUP_SCROLL, "fixed-top", "DOTS", "keep this edge out of the moving area",
	  INTEGER(scroll.fixed[DIRECTION_UP], 0, DOTS_MAX) },
	{ GROUP_SCROLL, "fixed-bottom", "DOTS", "the same for the bottom",
	  INTEGER(scroll.fixed[DIRECTION_DOWN], 0, DOTS_MAX) },
	{ GROUP_SCROLL, "fixed-left", "DOTS", "the same for the left",
	  INTEGER(scroll.fixed[DIRECTION_LEFT], 0, DOTS_MAX) },
	{ GROUP_SCROLL, "fixed-right", "DOTS", "the same for the right",
	  INTEGER(scroll.fixed[DIRECTION_RIGHT], 0, DOTS_MAX) },
	{ GROUP_SCROLL, "lock-rows", "LIST", "rows, such as 0,3-4, that the picture passes behind",
	  TEXT(scroll.locked_rows) },
	{ GROUP_SCROLL, "lock-columns", "LIST", "the same for columns",
	  TEXT(scroll.locked_columns) },
	{ GROUP_SCROLL, "detach", NULL, "leave the chip scrolling by itself, and exit",
	  SWITCH(scroll.detach) },
	{ GROUP_EFFECT, "interval", "DURATION", "the time for a step, or for a breath",
	  DURATION(effect.interval_us), GIVEN(effect.has_interval) },
	{ GROUP_EFFECT, "once", NULL, "do not repeat a fade", SWITCH(effect.once) },
	{ GROUP_EFFECT, "sleep-after", "DURATION", "have the chip go dark after this long",
	  DURATION(effect.sleep_after_us), GIVEN(effect.has_sleep_after) },
	{ GROUP_EFFECT, "duration", "DURATION", "wait this long, then stop the effect",
	  DURATION(effect.duration_us) },

	{ GROUP_CONVERT, "output", "FILE", "where it goes; - is standard output", .letter = 'o',
	  TEXT(convert.path) },
	{ GROUP_CONVERT, "format", "raw|c|png",
	  "RAM bytes, a C array of them, or a preview; by default, as the file's name suggests",
	  CHOICE(convert.format), GIVEN(convert.has_format) },
	{ GROUP_CONVERT, "name", "NAME", "of the C array; by default, from the file's name",
	  TEXT(convert.name) },

	{ GROUP_REGDUMP, "latch", NULL, "also read the STLED524's fault latch, which clears it",
	  SWITCH(regdump.latch) },
	{ GROUP_REGDUMP, "ram", "FILE", "read the display RAM into a PNG", TEXT(regdump.ram) },

	{ GROUP_MIRROR, "source", "SOURCE",
	  "/dev/fbN, drm, /dev/dri/cardN, an Xvfb file, or - for raw frames; /dev/fb0 by default",
	  KEY, INPUT(mirror.capture.source.path) },
	{ GROUP_MIRROR, "source-size", "WxH", "of raw frames", KEY,
	  PAIR(mirror.capture.source.width, "x", 1, SOURCE_MAX_SIDE) },
	{ GROUP_MIRROR, "source-format", "FORMAT",
	  "of raw frames, as ffmpeg names it; rgb24 by default", KEY,
	  INTO(value_source_format, mirror.capture.source.format) },
	{ GROUP_MIRROR, "pace", "auto|live|all",
	  "drop raw frames that are stale, show them all, or tell from their timing", KEY,
	  CHOICE(mirror.capture.source.pace) },
	{ GROUP_MIRROR, "crop", "X,Y,WxH", "the part of the source to show", KEY,
	  INTO(value_crop, mirror.capture.crop) },
	{ GROUP_MIRROR, "fps", "RATE", "at most this many frames a second; 30 by default", KEY,
	  INTO(value_frame_rate, mirror.capture.period_us), .min = 0.001, .max = 1e6, .unit = "fps" },
	{ GROUP_MIRROR, "frames", "N", "stop after this many frames", KEY,
	  INTEGER(mirror.capture.frames, 1, INT32_MAX) },
	{ GROUP_MIRROR, "refresh", "DURATION", "resend the settings and picture this often", KEY,
	  DURATION(mirror.refresh_us) },
	{ GROUP_MIRROR, "blank-after", "DURATION", "sleep when nothing has changed for so long", KEY,
	  DURATION(mirror.blank_us) },
	{ GROUP_MIRROR, "keep", NULL, "leave the picture up after a signal", KEY, SWITCH(keep) },

	{ GROUP_OTP, "value", "KEY=VALUE", "a value to burn; give each that the chip has" },
	{ GROUP_OTP, "serial", "TEXT", "the panel's serial number", TEXT(otp.serial) },
	{ GROUP_OTP, "log", "FILE", "the log of burns, which is only appended to", KEY,
	  TEXT(otp.log) },
	{ GROUP_OTP, "commit", NULL, "really burn; without it, only print the plan",
	  SWITCH(otp.commit) },
	{ GROUP_OTP, "yes", NULL, "do not ask for a confirmation", SWITCH(otp.yes) },
	{ GROUP_OTP, "tune", NULL, "first adjust the values by eye, with the + and - keys",
	  SWITCH(otp.tune) },
	{ GROUP_OTP, "vpp-settle", "DURATION",
	  "wait after switching the supply either way; 100ms by default", KEY,
	  DURATION(otp.settle_us) },
	{ GROUP_OTP, "inspect-with", "COMMAND",
	  "a shell command that judges the lit panel, before and after the burn", KEY,
	  TEXT(otp.inspect_with) },
	{ GROUP_OTP, "verify-with", "COMMAND", "a shell command that judges the last check", KEY,
	  TEXT(otp.verify_with) },
	{ GROUP_OTP, "verify-timeout", "DURATION", "how long each may take; 60s by default", KEY,
	  DURATION(otp.verify_timeout_us) },
	{ GROUP_OTP, "no-verify", NULL, "no check is wanted", SWITCH(otp.no_verify) },
	{ 0 },
};
/* clang-format on */
