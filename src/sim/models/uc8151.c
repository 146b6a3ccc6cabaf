// SPDX-License-Identifier: MIT
/* A model of the UC8151 on black and white glass. Its datasheet's sections go by register. */
#include "epaper.h"

enum {
	PSR = 0x00,
	POF = 0x02,
	PON = 0x04,
	DSLP = 0x07,
	DTM1 = 0x10,
	DRF = 0x12,
	DTM2 = 0x13,
	AUTO = 0x17,
	LUTC = 0x20,
	CDI = 0x50,
	TRES = 0x61,
	REV = 0x70,
	FLG = 0x71,
	VV = 0x81,
	PTL = 0x90,
	PTIN = 0x91,
	PTOUT = 0x92,
};

enum { RST_N = BIT(0), SHD_N = BIT(1), SHL = BIT(2), UD = BIT(3), KW = BIT(4), REG = BIT(5) };
#define DDX_ONE_IS_WHITE BIT(4)
#define CHECK_CODE 0xa5
#define AUTO_THEN_SLEEP 0xa7

#define SOURCES 160
#define GATES 296
#define LINE_BYTES (SOURCES / 8)

/* The datasheet gives no times. These are typical of modules. */
#define REFRESH_NS (2100 * MS_NS)
#define POWER_ON_NS (80 * MS_NS)
#define POWER_OFF_NS (20 * MS_NS)

/* Bytes across, and lines. */
struct window {
	uint16_t left, top, right, bottom;
};

struct uc8151 {
	struct epaper paper;
	uint16_t sources, gates; /* from TRES, or 0 */
	struct window partial;
	bool in_partial;
	uint32_t written; /* since the last DTM1 or DTM2 */
};

static const uint8_t defaults[256] = { [PSR] = 0x0f, [CDI] = 0xd7 };

static void explain_gates(const uint8_t *bytes, char *text, size_t size)
{
	text_append(text, size, ", %d gates", (bytes[2] & 1) * 256 + bytes[3]);
}

#define PLAIN(code, name, section, params)                                                         \
	{                                                                                          \
		code, name, section, params, .any_bits = true                                      \
	}
#define READS(code, name, section)                                                                 \
	{                                                                                          \
		code, name, section, .reads = true                                                 \
	}

static const struct opcode opcodes[] = {
	{ PSR, "panel setting", "R00h", 1,
	  FIELDS({ "size", 1, 0xc0, "96x230|96x252|128x296|160x296" },
		 { "waveform", 1, REG, "OTP|registers" }, { "", 1, KW, "with red|black and white" },
		 { "scan", 1, UD, "down|up" }, { "shift", 1, SHL, "left|right" },
		 { "booster", 1, SHD_N, "off|on" }, { "reset", 1, RST_N, "yes|no" }) },
	{ 0x01, "power setting", "R01h", 5, .any_bits = true, .optional = 1 },
	PLAIN(POF, "power off", "R02h", 0),
	PLAIN(0x03, "power off sequence", "R03h", 1),
	PLAIN(PON, "power on", "R04h", 0),
	PLAIN(0x05, "power on measure", "R05h", 0),
	PLAIN(0x06, "booster soft start", "R06h", 3),
	PLAIN(DSLP, "deep sleep", "R07h", 1),
	{ DTM1, "write previous RAM", "R10h", .writes = true },
	READS(0x11, "data stop", "R11h"),
	PLAIN(DRF, "display refresh", "R12h", 0),
	{ DTM2, "write new RAM", "R13h", .writes = true },
	PLAIN(AUTO, "auto sequence", "R17h", 1),
	{ LUTC, "write waveform", "R20h", .last = 0x24, .any_bits = true, .writes = true },
	PLAIN(0x2a, "waveform option", "R2Ah", 2),
	PLAIN(0x30, "PLL control", "R30h", 1),
	READS(0x40, "read temperature", "R40h"),
	PLAIN(0x41, "temperature sensor", "R41h", 1),
	PLAIN(0x42, "write the external sensor", "R42h", 3),
	READS(0x43, "read the external sensor", "R43h"),
	READS(0x44, "check the glass", "R44h"),
	{ CDI, "VCOM and data interval", "R50h", 1,
	  FIELDS({ "border", 1, 0xc0 }, { "a 1 is", 1, DDX_ONE_IS_WHITE, "black|white" }),
	  .any_bits = true },
	READS(0x51, "detect low power", "R51h"),
	PLAIN(0x60, "TCON setting", "R60h", 1),
	{ TRES, "resolution", "R61h", 3,
	  FIELDS({ "sources", 1, 0xf8, .step = 8, .max = LINE_BYTES }), .any_bits = true,
	  .explain = explain_gates },
	PLAIN(0x65, "gate and source start", "R65h", 3),
	READS(REV, "revision", "R70h"),
	READS(FLG, "get status", "R71h"),
	PLAIN(0x80, "measure VCOM", "R80h", 1),
	READS(VV, "read VCOM", "R81h"),
	PLAIN(0x82, "VCOM_DC setting", "R82h", 1),
	PLAIN(PTL, "partial window", "R90h", 7),
	PLAIN(PTIN, "partial in", "R91h", 0),
	PLAIN(PTOUT, "partial out", "R92h", 0),
	PLAIN(0xa0, "program mode", "RA0h", 0),
	PLAIN(0xa1, "active program", "RA1h", 0),
	READS(0xa2, "read OTP", "RA2h"),
	PLAIN(0xe0, "cascade setting", "RE0h", 1),
	PLAIN(0xe3, "power saving", "RE3h", 1),
	PLAIN(0xe4, "low voltage level", "RE4h", 1),
	PLAIN(0xe5, "force temperature", "RE5h", 1),
	OTHERS_RESERVED("command table", 0),
};

static const struct opcode *find(const struct die *die UNUSED, uint8_t code)
{
	return opcode_find(opcodes, code);
}

static void reset(struct die *die)
{
	struct uc8151 *chip = die_state(die);

	epaper_reset(die);
	chip->sources = chip->gates = 0;
	chip->partial = (struct window){ 0 };
	chip->in_partial = false;
}

/* TRES overrides the size in PSR. */
static struct window active_area(const struct die *die)
{
	static const uint16_t sizes[4][2] = {
		{ 96, 230 }, { 96, 252 }, { 128, 296 }, { 160, 296 }
	};
	const struct uc8151 *chip = die_const_state(die);
	const uint16_t *size = sizes[die->reg[PSR] >> 6];

	return (struct window){ 0, 0, MIN(chip->sources / 8 ?: size[0] / 8, LINE_BYTES) - 1,
				MIN(chip->gates ?: size[1], GATES) - 1 };
}

/* What writes and refreshes reach. */
static struct window window(const struct die *die)
{
	const struct uc8151 *chip = die_const_state(die);
	struct window all = active_area(die), part = chip->partial;

	if (!chip->in_partial)
		return all;
	part.right = MIN(part.right, all.right);
	part.bottom = MIN(part.bottom, all.bottom);
	part.left = MIN(part.left, part.right);
	part.top = MIN(part.top, part.bottom);
	return part;
}

static uint16_t *cell(const struct die *die, bool second, int x, int y)
{
	return &die->ram[(second * GATES + y) * LINE_BYTES + x];
}

static void write_ram(struct die *die, const uint8_t *bytes, size_t size)
{
	struct uc8151 *chip = die_state(die);
	struct window area = window(die);
	uint32_t across = area.right - area.left + 1, room = across * (area.bottom - area.top + 1);

	if (chip->paper.ignoring || die->opcode->code == LUTC)
		return;
	for (; size && chip->written < room; size--, chip->written++)
		*cell(die, die->opcode->code == DTM2, (int)(area.left + chip->written % across),
		      (int)(area.top + chip->written / across)) = *bytes++;
	if (size)
		die_rule(die, "R61h", "more data came than the %u bytes of the resolution", room);
}

/* The waveform in OTP takes every dot to its new colour, whatever the previous RAM says. */
static void move_ink(struct die *die)
{
	struct epaper *paper = die_state(die);
	struct window all = active_area(die), area = window(die);
	uint8_t psr = die->reg[PSR], flip = die->reg[CDI] & DDX_ONE_IS_WHITE ? 0xff : 0x00;
	bool unwritten = false;

	for (int y = area.top; y <= area.bottom; y++) {
		for (int x = area.left; x <= area.right; x++) {
			uint16_t next = *cell(die, psr & KW, x, y);
			uint8_t blacks = (next & 0xff) ^ flip;

			unwritten |= (next & UNWRITTEN) != 0;
			paper->ink[psr & UD ? y : all.bottom - y][psr & SHL ? x : all.right - x] =
				psr & SHL ? blacks : sim_mirror_dots(blacks, 1);
		}
	}
	if (unwritten)
		die_note(die, "R13h", "a refresh used RAM that was not written since power-up");
}

static void refresh(struct die *die)
{
	struct uc8151 *chip = die_state(die);

	if (!chip->paper.high_voltage || !(die->reg[PSR] & SHD_N)) {
		die_rule(die, "R04h", "a refresh was started with the booster off");
		return;
	}
	if ((die->reg[PSR] & REG) && !chip->paper.has_waveform) {
		die_rule(die, "R00h", "a refresh was started with no waveform loaded");
		return;
	}
	if (!(die->reg[PSR] & KW))
		die_note(die, "R00h", "the chip is set for red glass, and red is not shown");
	move_ink(die);
	epaper_begin_refresh(die, chip->in_partial, REFRESH_NS);
}

static void deep_sleep(struct die *die)
{
	struct epaper *paper = die_state(die);

	if (paper->high_voltage)
		die_rule(die, "R07h", "deep sleep was entered with no power off before it");
	paper->asleep = true;
	paper->high_voltage = false;
	die_lose_ram(die);
}

static void run_sequence(struct die *die, uint8_t code)
{
	struct epaper *paper = die_state(die);

	if (code != CHECK_CODE && code != AUTO_THEN_SLEEP) {
		die_rule(die, "R17h", "auto sequence: %02Xh is no check code", code);
		return;
	}
	paper->high_voltage = true;
	refresh(die);
	paper->high_voltage = false;
	if (code == AUTO_THEN_SLEEP)
		deep_sleep(die);
}

static uint16_t nine_bits(const uint8_t *bytes)
{
	return (bytes[0] & 1) << 8 | bytes[1];
}

static void execute(struct die *die, const uint8_t *bytes)
{
	struct uc8151 *chip = die_state(die);
	uint8_t code = die->opcode->code;
	bool only_asks = code == REV || code == FLG || code == VV;

	if ((only_asks && !chip->paper.asleep) || !epaper_accepts(die, "BUSY_N signal", "R07h"))
		return;
	if (die->opcode->params)
		die->reg[code] = bytes[1];
	chip->written = 0;
	switch (code) {
	case PSR:
		if (!(bytes[1] & RST_N))
			die_reset(die);
		break;
	case PON:
	case POF:
		chip->paper.high_voltage = code == PON;
		epaper_be_busy(die, code == PON ? POWER_ON_NS : POWER_OFF_NS);
		break;
	case DSLP:
		if (bytes[1] == CHECK_CODE)
			deep_sleep(die);
		else
			die_rule(die, "R07h", "deep sleep: %02Xh is no check code", bytes[1]);
		break;
	case DRF:
		refresh(die);
		break;
	case AUTO:
		run_sequence(die, bytes[1]);
		break;
	case LUTC:
		die_note(die, "R20h", "the host loads its own waveform, which is not judged");
		chip->paper.has_waveform = true;
		break;
	case TRES:
		chip->sources = bytes[1] & 0xf8;
		chip->gates = nine_bits(bytes + 2);
		break;
	case PTL:
		chip->partial = (struct window){ bytes[1] / 8, nine_bits(bytes + 3), bytes[2] / 8,
						 nine_bits(bytes + 5) };
		break;
	case PTIN:
	case PTOUT:
		chip->in_partial = code == PTIN;
		break;
	default:
		break;
	}
}

static uint64_t busy_until_ns(const struct die *die)
{
	const struct epaper *paper = die_const_state(die);

	return paper->busy_until_ns;
}

static void upset(struct die *die, uint32_t random)
{
	die->reg[CDI] ^= random & DDX_ONE_IS_WHITE;
}

static const struct model member = {
	.name = "uc8151",
	.title = "UC8151",
	.glass = GLASS_EPAPER,
	.width = SOURCES,
	.height = GATES,
	.ram_bytes = 2 * GATES * LINE_BYTES,
	.buses = { [BUS_SPI4] = { "AC characteristics", 10000000 },
		   [BUS_SPI3] = { "AC characteristics", 10000000 } },
	.reset_pulse_ns = 50 * US_NS,
	.reset_recovery_ns = MS_NS,
	.reset_section = "power management",
	.ram_section = "R13h",
	.params_are_data = true,
	.busy_level = 0,
	.defaults = defaults,
};

static const struct saved saved[] = {
	SAVED_EPAPER,
	SAVED(struct uc8151, sources),
	SAVED(struct uc8151, gates),
	SAVED(struct uc8151, partial),
	SAVED(struct uc8151, in_partial),
	SAVED(struct uc8151, written),
	{ 0 },
};

const struct model_family uc8151_models = {
	.members = &member,
	.member_count = 1,
	.state_bytes = sizeof(struct uc8151),
	.saved = saved,
	.find = find,
	.execute = execute,
	.write = write_ram,
	.lit = epaper_lit,
	.draw = epaper_draw_ink,
	.upset = upset,
	.reset = reset,
	.edge = epaper_edge,
	.busy_until_ns = busy_until_ns,
	.measure = epaper_measure,
};
