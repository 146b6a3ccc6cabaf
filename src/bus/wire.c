// SPDX-License-Identifier: MIT
/* What all wires have in common. */
#include <dispctl/wire.h>

const char *const bus_kind_names[BUS_KIND_COUNT] = {
	[BUS_SPI4] = "spi4", [BUS_SPI3] = "spi3", [BUS_SPI] = "spi",
	[BUS_I2C] = "i2c",   [BUS_8080] = "8080", [BUS_6800] = "6800",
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
};

bool line_idle_level(enum line line, enum bus_kind kind)
{
	if (line == LINE_RD)
		return kind != BUS_6800;
	return line != LINE_DC && line != LINE_VPP && line != LINE_BACKLIGHT;
}
