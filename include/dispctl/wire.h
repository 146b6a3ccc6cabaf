/* SPDX-License-Identifier: MIT */
/* Wires: what the kernel does for the framing code. Linux implements this, as does the simulator.
 */
#ifndef DISPCTL_WIRE_H
#define DISPCTL_WIRE_H

#include <dispctl/base.h>

enum bus_kind { BUS_SPI4, BUS_SPI3, BUS_SPI, BUS_I2C, BUS_8080, BUS_6800, BUS_KIND_COUNT };
enum readback { READBACK_NONE, READBACK_MISO, READBACK_3WIRE, READBACK_COUNT };

/* Levels are those at the chip's own pin: reset is asserted at 0, however the board is wired. */
enum line {
	LINE_DC,
	LINE_RESET,
	LINE_SUPPLY,
	LINE_BACKLIGHT,
	LINE_INT, /* the only input */
	LINE_SYNC,
	LINE_VPP,
	LINE_EXTB,
	LINE_WR, /* R/W on a 6800 bus */
	LINE_RD, /* E on a 6800 bus */
	LINE_COUNT
};

/* The names that options and traces use. */
extern const char *const bus_kind_names[BUS_KIND_COUNT];
extern const char *const readback_names[READBACK_COUNT];
extern const char *const line_names[LINE_COUNT];

/* The chips of a cascade are its units. They share every wire but their selects. */
#define UNITS_MAX 8

/* spidev counts each transfer against bufsiz rounded up to this, on arm64. */
#define SPI_TRANSFER_ALIGN 128
#define SPI_TRANSFERS_MAX 255

struct spi_transfer {
	const void *tx; /* exactly one of tx and rx is set */
	void *rx;
	size_t size;   /* in bytes; a 9-bit word is a uint16_t with D/C in bit 8 */
	unsigned bits; /* 8 or 9 */
};

/* What a chip's select does during an SPI message. It always rises after a failure. */
enum select_mode {
	SELECT_MESSAGE, /* low for the message */
	SELECT_HOLD,	/* stays low after it */
	SELECT_BYTE,	/* rises after each transfer */
	SELECT_MODE_COUNT
};

struct wire;

/*
 * A failed transfer sets err->cause as the kernel would: EMSGSIZE past spi_max_bytes, and
 * EOPNOTSUPP, with nothing sent, for an I2C message that is too long for the adapter.
 */
struct wire_ops {
	int (*spi)(struct wire *wire, unsigned unit, const struct spi_transfer *transfers,
		   size_t count, enum select_mode select, struct error *err);
	/* One transaction with the chip's address. A write starts with a control byte. */
	int (*i2c_write)(struct wire *wire, const uint8_t *bytes, size_t size, struct error *err);
	int (*i2c_read)(struct wire *wire, uint8_t *bytes, size_t size, struct error *err);
	/* A parallel bus: a unit's select, and the eight data lines driven, let go, or sampled. */
	int (*select)(struct wire *wire, unsigned unit, bool selected, struct error *err);
	int (*drive_data)(struct wire *wire, uint8_t byte, struct error *err);
	int (*release_data)(struct wire *wire, struct error *err);
	int (*sample_data)(struct wire *wire, uint8_t *byte, struct error *err);
	/* Only for lines that are in wire->lines. */
	int (*set_line)(struct wire *wire, enum line line, bool level, struct error *err);
	int (*get_line)(struct wire *wire, enum line line, bool *level, struct error *err);
	void (*delay_us)(struct wire *wire, uint64_t us);
	uint64_t (*now_us)(struct wire *wire);
};

struct wire {
	const struct wire_ops *ops;
	unsigned lines;	      /* BIT(line) for each line that is connected */
	size_t spi_max_bytes; /* per message and direction, after SPI_TRANSFER_ALIGN */
	bool spi_9bit;	      /* the controller has 9-bit words */
	size_t i2c_max_bytes; /* a known limit on a message, or 0; there may be a hidden one */
};

/*
 * An output's level when a wire is opened, so that a running panel sees no edge: reset, supply,
 * sync, EXTB and WR are high, VPP, backlight and D/C are low, and RD is high but on a 6800 bus.
 */
bool line_idle_level(enum line line, enum bus_kind kind);

/* Traces: bus traffic as text, above the framing */

#define TRACE_MAX_BYTES (64 << 20)
#define TRACE_EVENT_MAX_BYTES 65536

enum trace_kind {
	TRACE_LINE,
	TRACE_DELAY,
	TRACE_CMD,   /* bytes at D/C = 0 */
	TRACE_DATA,  /* bytes at D/C = 1 */
	TRACE_FRAME, /* one select period of a chip with no D/C; a read that follows is part of it
		      */
	TRACE_READ,  /* what the chip answered */
	TRACE_UNIT,  /* which chip of a cascade the next events address; 0 at first */
	TRACE_KIND_COUNT
};

extern const char *const trace_kind_names[TRACE_KIND_COUNT];

struct trace_event {
	enum trace_kind kind;
	enum line line;
	uint64_t value; /* the level, the microseconds or the unit */
	const uint8_t *bytes;
	size_t size;
};

#endif
