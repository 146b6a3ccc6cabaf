// SPDX-License-Identifier: MIT
/* The grey and colour OLED family's commands, and what sets each member apart. */
#include "ssd1322.h"

#define TABLE "command table"
#define RANGE(code, name, mask, last)                                                              \
	{                                                                                          \
		code, name, TABLE, 2,                                                              \
			FIELDS({ "start", 1, mask, .max = (last) },                                \
			       { "end", 2, mask, .max = (last) })                                  \
	}
#define MULTIPLEX(code, mask)                                                                      \
	{                                                                                          \
		code, "multiplex ratio", TABLE, 1, FIELDS({ "", 1, mask, .base = 1 })              \
	}
#define MASTER_CURRENT(code)                                                                       \
	{                                                                                          \
		code, "master current", TABLE, 1, FIELDS({ "sixteenths", 1, 0x0f, .base = 1 })     \
	}
#define MODES(choices)                                                                             \
	{                                                                                          \
		DISPLAY_MODE, "display mode", TABLE, 0, FIELDS({ "", 0, 0x03, choices }),          \
			.last = 0xa7                                                               \
	}
#define BIT_OF(name, mask)                                                                         \
	{                                                                                          \
		name, 1, mask, "off|on"                                                            \
	}
#define REGULATOR                                                                                  \
	{                                                                                          \
		0xab, "function selection", TABLE, 1,                                              \
			FIELDS({ "VDD", 1, 0x01, "external|internal" })                            \
	}
#define GPIO                                                                                       \
	{                                                                                          \
		0xb5, "GPIO", TABLE, 1, NUMBER(0x0f)                                               \
	}
#define SECOND_PRECHARGE                                                                           \
	{                                                                                          \
		0xb6, "second pre-charge period", TABLE, 1, NUMBER(0x0f)                           \
	}
#define NOP(code)                                                                                  \
	{                                                                                          \
		code, "no operation", TABLE                                                        \
	}

static const struct opcode common[] = {
	RANGE(ROW_RANGE, "row window", 0x7f, 0),
	{ START_LINE, "start line", TABLE, 1, NUMBER(0x7f) },
	{ DISPLAY_OFFSET, "display offset", TABLE, 1, NUMBER(0x7f) },
	{ DISPLAY, "display", TABLE, 0, FIELDS({ "", 0, 0x01, "off|on" }), .last = 0xaf },
	{ PHASES, "phase length", TABLE, 1,
	  FIELDS({ "phase 1", 1, 0x0f }, { "phase 2", 1, 0xf0 }) },
	{ 0xb3, "display clock", TABLE, 1,
	  FIELDS({ "divider", 1, 0x0f }, { "oscillator", 1, 0xf0 }) },
	{ LINEAR_GRAYS, "built-in grey scale table", TABLE },
	{ 0xbb, "pre-charge voltage", TABLE, 1, NUMBER(0x3f) },
	{ 0xbe, "VCOMH level", TABLE, 1, NUMBER(0x3f) },
	{ COMMAND_LOCK, "command lock", TABLE, 1, FIELDS({ "", 1, 0x04, "off|on" }) },
	OTHERS_IGNORED(TABLE),
};

static const struct opcode ssd1322[] = {
	{ ENABLE_GRAYS, "enable the grey scale table", "10.1.1" },
	RANGE(COLUMN_RANGE, "column window", 0x7f, 119),
	{ WRITE_RAM, "write RAM", TABLE, .writes = true },
	{ REMAP, "remap", "10.1.6", 2,
	  FIELDS(BIT_OF("vertical", 0x01), BIT_OF("columns", 0x02), BIT_OF("nibbles", 0x04),
		 BIT_OF("COM", 0x10), BIT_OF("COM split", 0x20),
		 { "dual COM", 2, 0x10, "off|on" }) },
	MODES("all off|all on|normal|inverse"),
	RANGE(PARTIAL_IN, "partial display", 0x7f, 0),
	{ PARTIAL_OUT, "end of the partial display", "10.1.11" },
	REGULATOR,
	{ 0xb4, "display enhancement A", "10.1.16", 2 },
	GPIO,
	SECOND_PRECHARGE,
	{ GRAY_TABLE, "grey scale table", "10.1.19", 15 },
	{ 0xc1, "contrast", "10.1.23", 1, NUMBER(0xff) },
	MASTER_CURRENT(0xc7),
	MULTIPLEX(0xca, 0x7f),
	{ 0xd1, "display enhancement B", "10.1.26", 2 },
	MORE_OPCODES,
};

static const struct opcode ssd1327[] = {
	RANGE(COLUMN_RANGE, "column window", 0x3f, 0),
	{ 0x26, "horizontal scroll", TABLE, 7, .last = 0x27 },
	{ 0x2e, "scroll", TABLE, 0, FIELDS({ "", 0, 0x01, "stop|start" }), .last = 0x2f },
	{ 0x81, "contrast", TABLE, 1, NUMBER(0xff) },
	{ 0x84, "no operation", TABLE, .last = 0x86 },
	{ REMAP, "remap", TABLE, 1,
	  FIELDS(BIT_OF("columns", 0x01), BIT_OF("nibbles", 0x02), BIT_OF("vertical", 0x04),
		 BIT_OF("COM", 0x10), BIT_OF("COM split", 0x40)) },
	MODES("normal|all on|all off|inverse"),
	MULTIPLEX(0xa8, 0x7f),
	REGULATOR,
	NOP(0xb2),
	GPIO,
	SECOND_PRECHARGE,
	{ GRAY_TABLE, "grey scale table", TABLE, 15 },
	NOP(0xbb),
	{ 0xbc, "pre-charge voltage", TABLE, 1, NUMBER(0x0f) },
	{ 0xd5, "function selection B", TABLE, 1,
	  FIELDS(BIT_OF("second pre-charge", 0x02), BIT_OF("external VSL", 0x01)) },
	MORE_OPCODES,
};

#define COLOR_REMAP(depths)                                                                        \
	{                                                                                          \
		REMAP, "remap", TABLE, 1,                                                          \
			FIELDS(BIT_OF("vertical", 0x01), BIT_OF("columns", 0x02),                  \
			       BIT_OF("colours swapped", 0x04), BIT_OF("COM", 0x10),               \
			       BIT_OF("COM split", 0x20), { "colours", 1, 0xc0, depths })          \
	}

static const struct opcode ssd1331[] = {
	RANGE(COLUMN_RANGE, "column window", 0x7f, 95),
	{ 0x21, "draw line", TABLE, 7 },
	{ 0x22, "draw rectangle", TABLE, 10 },
	{ 0x23, "copy", TABLE, 6 },
	{ 0x24, "dim window", TABLE, 4 },
	{ 0x25, "clear window", TABLE, 4 },
	{ 0x26, "fill", TABLE, 1,
	  FIELDS(BIT_OF("rectangles", 0x01), BIT_OF("reverse copy", 0x10)) },
	{ 0x27, "scroll set-up", TABLE, 5 },
	{ 0x2e, "scroll", TABLE, 0, FIELDS({ "", 0, 0x01, "stop|start" }), .last = 0x2f },
	RANGE(ROW_RANGE, "row window", 0x3f, 0),
	{ 0x81, "contrast", TABLE, 1, FIELDS({ "output", 0, 0x03, "|A|B|C" }, { "", 1, 0xff }),
	  .last = 0x83 },
	MASTER_CURRENT(0x87),
	{ 0x8a, "second pre-charge speed", TABLE, 1, NUMBER(0xff), .last = 0x8c },
	COLOR_REMAP("256|65k|65k in 3 bytes"),
	MODES("normal|all on|all off|inverse"),
	MULTIPLEX(0xa8, 0x3f),
	{ 0xab, "dim mode setting", TABLE, 5 },
	{ DIM_DISPLAY, "display on, dimmed", TABLE },
	{ MASTER_CONFIGURATION, "master configuration", TABLE, 1,
	  FIELDS({ "VCC", 1, 0x01, "external|reserved" }) },
	{ 0xb0, "power save", TABLE, 1, FIELDS({ "", 1, 0x10, "off|on" }) },
	{ GRAY_TABLE, "grey scale table", TABLE, 32 },
	{ 0xbc, "no operation", TABLE, .last = 0xbd },
	NOP(0xe3),
	MORE_OPCODES,
};

static const struct opcode ssd1351[] = {
	RANGE(COLUMN_RANGE, "column window", 0x7f, 0),
	{ WRITE_RAM, "write RAM", TABLE, .writes = true },
	{ 0x96, "horizontal scroll", "table 9-2", 5 },
	{ 0x9e, "scroll", "table 9-2", 0, FIELDS({ "", 0, 0x01, "stop|start" }), .last = 0x9f },
	COLOR_REMAP("256|65k|262k|262k"),
	MODES("all off|all on|normal|inverse"),
	REGULATOR,
	NOP(0xad),
	NOP(0xb0),
	{ 0xb4, "segment low voltage", TABLE, 3 },
	GPIO,
	SECOND_PRECHARGE,
	{ GRAY_TABLE, "grey scale table", TABLE, GRAYS_MAX },
	{ 0xc1, "contrast", TABLE, 3,
	  FIELDS({ "A", 1, 0xff }, { "B", 2, 0xff }, { "C", 3, 0xff }) },
	MASTER_CURRENT(0xc7),
	MULTIPLEX(0xca, 0x7f),
	NOP(0xd1),
	NOP(0xe3),
	{ COMMAND_LOCK, "command lock", TABLE, 1, NUMBER(0xff) },
	MORE_OPCODES,
};

#define OPCODES(own)                                                                               \
	.opcodes = (const struct opcode *const[])                                                  \
	{                                                                                          \
		own, common                                                                        \
	}
/* RAM has a cell for each level: one for a grey dot, and A, B and C for a colour one. */
#define CHIP(lower, upper, columns, rows, outputs)                                                 \
	.name = (lower), .title = (upper),                                                         \
	.glass = (outputs) > 1 ? GLASS_OLED_COLOR : GLASS_OLED_MONO, .width = (columns),           \
	.height = (rows), .ram_bytes = (columns) * (rows) * (outputs), .ram_section = "GDDRAM",    \
	.reset_section = "power-on sequence"
#define RESET_US(us) .reset_pulse_ns = (us)*US_NS, .reset_recovery_ns = (us)*US_NS
#define AC "AC characteristics"
#define COM_PINS_STRAP(choices) .straps = { [STRAP_COM_PINS] = { "com-pins", choices } }

const struct model ssd1322_members[SSD1322_MEMBERS] = {
	{
		CHIP("ssd1322", "SSD1322", 480, 128, 1),
		.buses = { [BUS_SPI4] = { AC, 10000000 }, [BUS_SPI3] = { AC, 10000000 } },
		RESET_US(100),
		.params_are_data = true,
		COM_PINS_STRAP("sequential|alternative"),
		.traits = &(const struct traits){ OPCODES(ssd1322), .column_dots = 4,
						  .multiplex = 0xca, .contrast = 0xc1,
						  .master_current = 0xc7, .contrasts = { 0x7f },
						  .vertical = 0x01, .reverse_columns = 0x02,
						  .swap_nibbles = 0x04, .split_coms = 0x20,
						  .gray_mask = 0xff },
	},
	{
		CHIP("ssd1327", "SSD1327", 128, 128, 1),
		.buses = { [BUS_SPI4] = { AC, 6250000 },
			   [BUS_SPI3] = { AC, 10000000 },
			   [BUS_I2C] = { AC, 400000 } },
		.i2c_addresses = { 0x3c, 0x3d },
		RESET_US(100),
		COM_PINS_STRAP("alternative|sequential"),
		.traits = &(const struct traits){ OPCODES(ssd1327), .column_dots = 2,
						  .multiplex = 0xa8, .contrast = 0x81,
						  .contrasts = { 0x7f }, .vertical = 0x04,
						  .reverse_columns = 0x01, .swap_nibbles = 0x02,
						  .split_coms = 0x40, .glass_alternates = true,
						  .normal_is_a4 = true, .gray_mask = 0x3f },
	},
	{
		CHIP("ssd1331", "SSD1331", 96, 64, 3),
		.buses = { [BUS_SPI4] = { AC, 6666666 } },
		RESET_US(3),
		COM_PINS_STRAP("alternative|sequential"),
		.traits =
			&(const struct traits){
				OPCODES(ssd1331), .column_dots = 1, .multiplex = 0xa8,
				.contrast = 0x81, .master_current = 0x87,
				.contrasts = { 0x80, 0x80, 0x80 }, .remap = 0x40, .vertical = 0x01,
				.reverse_columns = 0x02, .swap_colors = 0x04, .split_coms = 0x20,
				.swap_coms = 0x08, .glass_alternates = true, .normal_is_a4 = true,
				.needs_external_vcc = true, .gray_mask = 0x7f },
	},
	{
		CHIP("ssd1351", "SSD1351", 128, 128, 3),
		.buses = { [BUS_SPI4] = { AC, 20000000 }, [BUS_SPI3] = { AC, 20000000 } },
		RESET_US(2),
		.params_are_data = true,
		COM_PINS_STRAP("alternative|sequential"),
		.traits =
			&(const struct traits){
				OPCODES(ssd1351), .column_dots = 1, .multiplex = 0xca,
				.contrast = 0xc1, .master_current = 0xc7,
				.contrasts = { 0x8a, 0x51, 0x8a }, .remap = 0x40, .offset = 0x60,
				.vertical = 0x01, .reverse_columns = 0x02, .swap_colors = 0x04,
				.split_coms = 0x20, .glass_alternates = true,
				.guarded = "\xa2\xb1\xb3\xbb\xbe", .gray_mask = 0xff },
	},
};
