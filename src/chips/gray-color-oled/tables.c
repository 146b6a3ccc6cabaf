// SPDX-License-Identifier: MIT
/* The grey and colour OLED family: the SSD1322's registers and settings, and what they imply. */
#include <math.h>

#include "ssd1322.h"

#define MIN_SCAN_LINES 16
#define DUAL_COM_MAX_LINES 64
#define MODE_ALL_ON 1
#define MODE_INVERSE 3
#define GAMMA_STEP 0.1

/* SSD1322 table 9-1 */
const struct reg ssd1322_regs[SSD1322_REGISTERS] = {
	[REG_LOCK] = { "COMMAND_LOCK", 0xfd, 1, { 0x12 } },
	[REG_SUPPLY] = { "FUNCTION", 0xab, 1, { 0x01 } },
	[REG_CLOCK] = { "DISPLAY_CLOCK", 0xb3, 1, { 0x50 } },
	[REG_MULTIPLEX] = { "MULTIPLEX", 0xca, 1, { 0x7f } },
	[REG_OFFSET] = { "DISPLAY_OFFSET", 0xa2, 1, { 0 } },
	[REG_REMAP] = { "REMAP", 0xa0, 2, { 0x00, 0x01 } },
	[REG_VSL] = { "ENHANCEMENT_A", 0xb4, 2, { 0xa2, 0xb5 } },
	[REG_CONTRAST] = { "CONTRAST", 0xc1, 1, { 0x7f } },
	[REG_MASTER_CURRENT] = { "MASTER_CURRENT", 0xc7, 1, { 0x0f } },
	[REG_GRAYS] = { "GRAY_TABLE", 0xb8, GRAY_LEVELS - 1, { 0 } },
	[REG_PHASES] = { "PHASE_LENGTH", 0xb1, 1, { 0x74 } },
	[REG_PRECHARGE] = { "PRECHARGE_VOLTAGE", 0xbb, 1, { 0x17 } },
	[REG_SECOND_PRECHARGE] = { "SECOND_PRECHARGE", 0xb6, 1, { 0x08 } },
	[REG_VCOMH] = { "VCOMH", 0xbe, 1, { 0x04 } },
	[REG_PARTIAL_OUT] = { "PARTIAL_OUT", 0xa9, 1, { 0 }, REG_IN_OPCODE },
	[REG_MODE] = { "DISPLAY_MODE", 0xa4, 1, { 2 }, REG_IN_OPCODE },
	[REG_START_LINE] = { "START_LINE", 0xa1, 1, { 0 }, REG_OWN },
	[REG_DISPLAY] = { "DISPLAY", 0xae, 1, { 0 }, REG_IN_OPCODE | REG_LATE },
};

const struct field ssd1322_fields[SSD1322_FIELDS] = {
	[MODE] = { "mode", "grey levels", .initial = "gray16", CHOICES("gray16") },
	[BRIGHTNESS] = BRIGHTNESS_FIELD,
	[CURRENT] = { "current", "segment current at full brightness: the datasheet's contrast",
		      .min = 1, .max = 255, AT(REG_CONTRAST, 0xff) },
	[MASTER_CURRENT] = { "master-current", "scales that, in sixteenths", .max = 15, .base = 1,
			     AT(REG_MASTER_CURRENT, 0x0f) },
	[GAMMA] = { "gamma", "spaces the greys by this power; builtin is the chip's linear table",
		    .initial = "builtin", .zero = "builtin", .min = 10, .max = 30,
		    .step = GAMMA_STEP },
	[INVERT] = INVERT_FIELD(),
	[ALL_PIXELS] = { "all-pixels", "light every dot, whatever the RAM holds",
			 .initial = "normal", CHOICES("normal", "on") },
	[MIRROR_X] = MIRROR_X_FIELD(0x02),
	[MIRROR_Y] = { "mirror-y", "the chip swaps top and bottom", SWITCH, AT(REG_REMAP, 0x10) },
	[SCAN_LINES] = SCAN_LINES_FIELD(128),
	[COM_OFFSET] = COM_OFFSET_FIELD(0x7f),
	[COM_PINS] = COM_PINS_FIELD("sequential", 0x20),
	[DUAL_COM] = { "dual-com", "two common pins drive each row", SWITCH, .byte = 1,
		       AT(REG_REMAP, 0x10) },
	[REGULATOR] = { "regulator", "make the logic's supply on the chip", SWITCH,
			AT(REG_SUPPLY, 0x01) },
	[VSL] = { "vsl", "where the segments' low level comes from",
		  CHOICES("external", "internal"), AT(REG_VSL, 0x02) },
	[VCOMH] = VCOMH_FIELD(7, 0x07),
	[PRECHARGE] = PRECHARGE_FIELD(31, 0x1f),
	[PHASE_1] = { "phase-1", "clocks to discharge a row", .min = 2, .max = 15, .base = 1,
		      .step = 2, AT(REG_PHASES, 0x0f) },
	[PHASE_2] = { "phase-2", "clocks to pre-charge a row", .min = 3, .max = 15,
		      AT(REG_PHASES, 0xf0) },
	[SECOND_PRECHARGE] = { "second-precharge", "clocks of the second pre-charge", .min = 1,
			       .max = 15, AT(REG_SECOND_PRECHARGE, 0x0f) },
	[OSCILLATOR] = { "oscillator", "higher gives more frames a second", .max = 15,
			 AT(REG_CLOCK, 0xf0) },
	[CLOCK_DIVIDER] = { "clock-divider", "divides the frame rate",
			    CHOICES("1", "2", "4", "8", "16"), AT(REG_CLOCK, 0x0f) },
	[DISPLAY] = { "display", STATUS, SWITCH, AT(REG_DISPLAY, 0x01) },
	[MULTIPLEX] = { "multiplex", STATUS, .base = 1, AT(REG_MULTIPLEX, 0x7f) },
	[START_LINE] = { "start-line", STATUS, AT(REG_START_LINE, 0x7f) },
};

const struct step ssd1322_sleep[1] = { { REG_DISPLAY, 0 } };

/* How far down the glass reaches, or 0 if it was given no size. */
static int glass_lines(const struct settings *settings)
{
	const struct rect *glass = &settings->viewport.glass;

	return glass->height ? glass->y + glass->height : 0;
}

static int scan_lines(const struct settings *settings)
{
	int all = setting(settings, DUAL_COM) ? DUAL_COM_MAX_LINES :
						member_of(settings->chip)->height;

	return setting(settings, SCAN_LINES) ?: MAX(glass_lines(settings) ?: all, MIN_SCAN_LINES);
}

/* Each grey's pulse. They must rise from level 1 on, which the built-in table leaves dark. */
static void gray_pulses(const struct settings *settings, unsigned *pulses)
{
	double gamma = setting(settings, GAMMA) * GAMMA_STEP;

	pulses[0] = 0;
	for (int level = 1; level < GRAY_LEVELS; level++) {
		double wanted = member_of(settings->chip)->max_pulse *
				pow(level / (GRAY_LEVELS - 1.0), gamma);

		pulses[level] = setting(settings, GAMMA) ?
					MAX((unsigned)lround(wanted), pulses[level - 1] + 1) :
					level - 1u;
	}
}

static int check_scan(const struct settings *settings, struct error *err)
{
	int lines = scan_lines(settings);

	if (setting(settings, SCAN_LINES) && lines < glass_lines(settings))
		return fail(err, ERROR_INPUT,
			    "scan-lines=%d leaves part of the glass's %d lines dark; raise it, or "
			    "set it to auto",
			    lines, glass_lines(settings));
	/* SSD1322 10.1.6 */
	if (setting(settings, DUAL_COM) &&
	    (lines > DUAL_COM_MAX_LINES || setting(settings, COM_PINS)))
		return fail(err, ERROR_INPUT,
			    "dual-com allows at most %d lines, and needs com-pins=sequential; "
			    "change one of them",
			    DUAL_COM_MAX_LINES);
	return 0;
}

int ssd1322_derive(const struct settings *settings, unsigned unit UNUSED, unsigned units UNUSED,
		   struct registers *want, struct error *err)
{
	const struct member *member = member_of(settings->chip);
	const struct field *current = chip_field(settings->chip, CURRENT);
	int brightness = setting(settings, BRIGHTNESS);
	unsigned pulses[GRAY_LEVELS];

	for (unsigned i = 0; i < field_count(current); i++)
		field_encode(current, i,
			     scale_by_percent(setting_list(settings, CURRENT)[i], brightness),
			     want);
	gray_pulses(settings, pulses);
	for (int level = 1; setting(settings, GAMMA) && level < GRAY_LEVELS; level++)
		want->bytes[REG_GRAYS][level - 1] = pulses[level];
	want->bytes[REG_MULTIPLEX][0] = scan_lines(settings) - 1;
	want->bytes[REG_REMAP][0] |= member->high_nibble_first[setting(settings, MIRROR_X)];
	want->bytes[REG_MODE][0] = setting(settings, INVERT) ? MODE_INVERSE : member->normal_mode;
	if (setting(settings, ALL_PIXELS))
		want->bytes[REG_MODE][0] = MODE_ALL_ON;
	want->bytes[REG_ACCESS][0] = 0xb1; /* SSD1351: opens A2h, B1h, B3h, BBh and BEh */
	/* The pre-charge alone can make the glass glow. */
	want->bytes[REG_DISPLAY][0] = brightness > 0;
	return check_scan(settings, err);
}

void ssd1322_layout(const struct settings *settings, struct chip_layout *layout)
{
	const struct member *member = member_of(settings->chip);
	unsigned pulses[GRAY_LEVELS];

	layout_init(layout, LAYOUT_ROWS, 4, member->width, member->height);
	layout->format.msb_first = true;
	gray_pulses(settings, pulses);
	if (member->is_color)
		format_init_color(&layout->format, COLOR_RGB565, RESPONSE_LINEAR);
	else
		format_set_light(&layout->format, pulses);
	layout->active.height = scan_lines(settings);
	layout->ring_height = member->height;
	layout->pan_max_y = member->height - 1;
}
