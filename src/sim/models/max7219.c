// SPDX-License-Identifier: MIT
/* A model of the MAX7219: 8 digits of 8 segments, here as a matrix of LEDs. */
#include "../model.h"

/* Table 2 */
enum {
	NO_OP = 0x0,
	DIGIT_0 = 0x1,
	DIGIT_7 = 0x8,
	DECODE_MODE = 0x9,
	INTENSITY = 0xa,
	SCAN_LIMIT = 0xb,
	SHUTDOWN = 0xc,
	DISPLAY_TEST = 0xf,
};

#define DIGITS 8
#define SEGMENTS 8
#define DECIMAL_POINT 0x80
/* The share of time for which an LED is lit at intensity 7, which is drawn as white. */
#define USUAL_DUTY (15.0 / 32 / DIGITS)
/* With so few digits, a digit driver is on for long enough to overheat (table 9). */
#define FEW_DIGITS 3

/* Table 5, with segment A in bit 6. */
static const uint8_t code_b[16] = { 0x7e, 0x30, 0x6d, 0x79, 0x33, 0x5b, 0x5f, 0x70,
				    0x7f, 0x7b, 0x01, 0x4f, 0x37, 0x0e, 0x67, 0x00 };

static void explain_digit(const uint8_t *bytes, char *text, size_t size)
{
	text_append(text, size, "%d is ", (bytes[0] & 0xf) - DIGIT_0);
	for (int bit = SEGMENTS - 1; bit >= 0; bit--)
		text_append(text, size, "%c", bytes[1] & BIT(bit) ? '#' : '.');
}

static const struct opcode opcodes[] = {
	{ NO_OP, "no-op", "table 2", 1 },
	{ DIGIT_0, "digit", "table 6", 1, .last = DIGIT_7, .explain = explain_digit },
	{ DECODE_MODE, "decode mode", "table 4", 1, FIELDS({ "mask", 1, 0xff }) },
	{ INTENSITY, "intensity", "table 7", 1,
	  FIELDS({ "", 1, 0x0f, .base = 1, .step = 2, .unit = "of 32" }) },
	{ SCAN_LIMIT, "scan limit", "table 8", 1, FIELDS({ "digits", 1, 0x07, .base = 1 }) },
	{ SHUTDOWN, "shutdown", "table 3", 1, FIELDS({ "", 1, 0x01, "on|off" }) },
	{ DISPLAY_TEST, "display test", "table 10", 1, FIELDS({ "", 1, 0x01, "off|on" }) },
	OTHERS_IGNORED("table 2"),
};

static bool in_test(const struct die *die)
{
	return die->reg[DISPLAY_TEST] & 1;
}

static bool lit(const struct die *die)
{
	return in_test(die) || (die->reg[SHUTDOWN] & 1);
}

static int scanned_digits(const struct die *die)
{
	return in_test(die) ? DIGITS : (die->reg[SCAN_LIMIT] & 7) + 1;
}

static double duty_cycle(const struct die *die)
{
	return (in_test(die) ? 31 : 2 * (die->reg[INTENSITY] & 0xf) + 1) / 32.0;
}

static uint8_t segments_of(const struct die *die, struct canvas *canvas, int digit)
{
	uint8_t data;

	if (in_test(die))
		return 0xff;
	data = canvas_fetch(canvas, die->ram[digit]);
	return die->reg[DECODE_MODE] & BIT(digit) ? (data & DECIMAL_POINT) | code_b[data & 0xf] :
						    data;
}

/* Digit 0 is the top row, and the segments run from DP on the left to G on the right. */
static void draw(const struct die *die, struct canvas *canvas)
{
	uint8_t shade = canvas_shade(duty_cycle(die) / scanned_digits(die) / USUAL_DUTY);
	const struct rect *area = &canvas->glass.area;

	for (int digit = area->y; digit < MIN(area->y + area->height, scanned_digits(die));
	     digit++) {
		uint8_t segments = segments_of(die, canvas, digit);

		for (int x = 0; x < SEGMENTS; x++)
			if (segments & DECIMAL_POINT >> x)
				canvas_gray(canvas, x, digit, 1, shade);
	}
}

/* The top four bits of a word do not matter (table 1). */
static void latch(struct die *die, const uint8_t *word)
{
	uint8_t address = word[0] & 0xf;
	const struct opcode *opcode = opcode_find(opcodes, address);

	die_announce(die, opcode, word, 2);
	if (opcode->reserved)
		die_note(die, opcode->section, "the chip has no register %Xh", address);
	else if (opcode->code == DIGIT_0)
		die->ram[address - DIGIT_0] = word[1];
	else
		die->reg[address] = word[1];
	if ((address == SCAN_LIMIT || address == SHUTDOWN) && lit(die) &&
	    scanned_digits(die) <= FEW_DIGITS)
		die_note(die, "table 9",
			 "so short a scan needs a larger RSET than most boards have");
}

static void upset(struct die *die, uint32_t random)
{
	die->reg[DECODE_MODE] ^= random & 0xff;
}

static unsigned measure(const struct die *die, struct sim_reading *readings)
{
	readings[0] = (struct sim_reading){ "duty", "%", 100 * duty_cycle(die) };
	return 1;
}

static const struct model member = {
	.name = "max7219",
	.title = "MAX7219",
	.glass = GLASS_LED,
	.width = SEGMENTS,
	.height = DIGITS,
	.ram_bytes = DIGITS,
	.buses = { [BUS_SPI] = { "serial addressing", 10000000 } },
	.reset_section = "initial power-up",
	.ram_section = "initial power-up",
	.defaults = (const uint8_t[256]){ 0 },
};

const struct model_family max7219_models = {
	.members = &member,
	.member_count = 1,
	.saved = (const struct saved[]){ { 0 } },
	.latch = latch,
	.lit = lit,
	.draw = draw,
	.upset = upset,
	.measure = measure,
};
