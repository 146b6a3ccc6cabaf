// SPDX-License-Identifier: MIT
/* What all wires have in common. */
#include <dispctl/bus.h>

const char *const bus_kind_names[BUS_KIND_COUNT] = {
	[BUS_SPI4] = "spi4", [BUS_SPI3] = "spi3", [BUS_SPI] = "spi",	 [BUS_I2C] = "i2c",
	[BUS_8080] = "8080", [BUS_6800] = "6800", [BUS_SPI16] = "spi16",
};

const char *const readback_names[READBACK_COUNT] = {
	[READBACK_NONE] = "none",
	[READBACK_MISO] = "miso",
	[READBACK_3WIRE] = "3wire",
};

const char *const line_names[LINE_COUNT] = {
	[LINE_DC] = "dc",	  [LINE_RESET] = "reset",
	[LINE_SUPPLY] = "supply", [LINE_BACKLIGHT] = "backlight",
	[LINE_INT] = "int",	  [LINE_SYNC] = "sync",
	[LINE_VPP] = "vpp",	  [LINE_EXTB] = "extb",
	[LINE_WR] = "wr",	  [LINE_RD] = "rd",
	[LINE_BUSY] = "busy",
};

bool line_idle_level(enum line line, enum bus_kind kind)
{
	if (line == LINE_RD)
		return kind != BUS_6800;
	return line != LINE_DC && line != LINE_VPP && line != LINE_BACKLIGHT;
}

bool bus_is_spi(enum bus_kind kind)
{
	return bus_is_spi_with_dc(kind) || kind == BUS_SPI3 || kind == BUS_SPI;
}

bool bus_is_spi_with_dc(enum bus_kind kind)
{
	return kind == BUS_SPI4 || kind == BUS_SPI16;
}

bool bus_is_parallel(enum bus_kind kind)
{
	return kind == BUS_8080 || kind == BUS_6800;
}

struct bus_price bus_price(enum bus_kind kind, uint32_t speed_hz)
{
	uint32_t bits = kind == BUS_SPI3 || kind == BUS_I2C ? 9 : 8;
	uint32_t byte_ns = bits * 1000000000ull / MAX(speed_hz, 1000);

	switch (kind) {
	case BUS_SPI4:
	case BUS_SPI16:
		return (struct bus_price){ byte_ns, BUS_MESSAGE_NS + BUS_LINE_NS };
	case BUS_SPI3: /* D/C travels with each byte, so runs share messages */
		return (struct bus_price){ byte_ns, 0 };
	case BUS_SPI:
		return (struct bus_price){ byte_ns, BUS_MESSAGE_NS };
	case BUS_I2C: /* an address and a control byte, or a control byte for each of two bytes */
		return (struct bus_price){ byte_ns, 2 * byte_ns };
	default: /* the data lines, then both edges of the strobe */
		return (struct bus_price){ 3 * BUS_LINE_NS, BUS_LINE_NS };
	}
}
