// SPDX-License-Identifier: MIT
/* STLED524: command sequences. Each is a command, an address and data, in one select (4.9). */
#include <string.h>

#include "stled524.h"

/* Table 47 */
enum command { CMD_CONTROL = 0x00, CMD_READ = 0x01, CMD_PATTERN_1 = 0x02, CMD_PATTERN_2 = 0x04 };

#define SOFTWARE_SWRST 0x80
#define SOFTWARE_CLEAR_BOTH 0x06
#define COLUMN_BYTES (HEIGHT * DOT_BYTES)
#define PATTERN_BYTES (WIDTH * COLUMN_BYTES)
#define SLOWEST_FRAME_US 4750 /* at 540 kHz */
#define CLOCK_HANDOVER_US 20  /* table 6: ten clocks before CLKIN is chosen */

static void write_bytes(struct device *device, uint8_t command, uint8_t address,
			const uint8_t *bytes, size_t size)
{
	uint8_t frame[2 + PATTERN_BYTES] = { command, address };

	memcpy(frame + 2, bytes, size);
	bus_frame(device->bus, frame, 2 + size);
}

static void read_bytes(struct device *device, uint8_t command, uint8_t address, uint8_t *bytes,
		       size_t size)
{
	bus_frame(device->bus, BYTES(command | CMD_READ, address));
	bus_read(device->bus, false, bytes, size);
}

static uint8_t read_register(struct device *device, unsigned reg)
{
	uint8_t value;

	read_bytes(device, CMD_CONTROL, stled524_regs[reg].address, &value, 1);
	return value;
}

static void send(struct device *device, unsigned reg, const uint8_t *bytes)
{
	write_bytes(device, CMD_CONTROL, stled524_regs[reg].address, bytes,
		    stled524_regs[reg].size);
}

static void init(struct device *device)
{
	send(device, REG_SOFTWARE, (const uint8_t[]){ SOFTWARE_SWRST });
	bus_delay(device->bus, 1000);
	/* A reset leaves the patterns random (4.4). */
	send(device, REG_SOFTWARE, (const uint8_t[]){ SOFTWARE_CLEAR_BOTH });
	bus_delay(device->bus, 1000);
	/* Tables 19 and 54 disagree on what it resets to. */
	device->unknown = REGISTER_BIT(REG_CLOCK);
}

/* Narrows a range of registers to its stale ends. Returns false if there are none. */
static bool stale_span(const struct device *device, unsigned *first, unsigned *last)
{
	while (*first <= *last && !device_stale(device, *first))
		++*first;
	while (*last > *first && !device_stale(device, *last))
		--*last;
	return *first <= *last;
}

/* Registers at consecutive addresses go in one frame (4.9.4). */
static void send_span(struct device *device, unsigned first, unsigned last)
{
	uint8_t bytes[8], *end = bytes;

	for (unsigned reg = first; reg <= last; reg++) {
		end = mempcpy(end, device->want.bytes[reg], stled524_regs[reg].size);
		device_note(device, reg, device->want.bytes[reg]);
	}
	write_bytes(device, CMD_CONTROL, stled524_regs[first].address, bytes, end - bytes);
}

/* Table 54: section A changes only while the display is off. */
static void update_section_a(struct device *device)
{
	uint8_t boost_off = device->have.bytes[REG_BOOST][0] & ~BOOST_BSTEN;
	unsigned first = REG_CLOCK, last = REG_BLANKING;
	bool others = stale_span(device, &first, &last);

	if (!others && !device_stale(device, REG_BOOST))
		return;
	device_put_byte(device, REG_SOFTWARE, 0);
	if (others) {
		send_span(device, first, last);
		bus_delay(device->bus, device->units > 1 ? CLOCK_HANDOVER_US : 0);
	}
	if (!device_stale(device, REG_BOOST))
		return;
	/* 4.1: the voltage changes only while the boost is off. */
	device_put_byte(device, REG_BOOST, boost_off);
	device_put_byte(device, REG_BOOST, device->want.bytes[REG_BOOST][0] & ~BOOST_BSTEN);
	device_put_wanted(device, REG_BOOST);
}

static void update(struct device *device)
{
	unsigned first = REG_SCROLL_1, last = REG_ROW_LOCK;

	update_section_a(device);
	/* 4.7.1: section C changes only while scrolling is disabled. */
	if (stale_span(device, &first, &last)) {
		device_put_byte(device, REG_VISUAL,
				device->have.bytes[REG_VISUAL][0] & ~VISUAL_SCRLEN);
		send_span(device, first, last);
	}
	first = REG_VISUAL;
	last = REG_PWM;
	if (stale_span(device, &first, &last))
		send_span(device, first, last);
}

static uint64_t now_us(const struct device *device)
{
	struct wire *wire = bus_wire(device->bus);

	return wire->ops->now_us(wire);
}

static void write_patch(struct device *device, const struct patch *patch)
{
	const struct region *at = &patch->at;
	int first = at->line * COLUMN_BYTES + at->offset * DOT_BYTES;
	int end = (at->line + at->lines - 1) * COLUMN_BYTES + (at->offset + at->size) * DOT_BYTES;
	uint64_t since_flip_us = now_us(device) - device->flipped_us;
	uint8_t pattern[PATTERN_BYTES];

	/* A pattern stays on show until the end of the frame in which it was replaced (4.5.2). */
	if (device->flipped_us && since_flip_us < SLOWEST_FRAME_US)
		bus_delay(device->bus, SLOWEST_FRAME_US - since_flip_us);
	device->flipped_us = 0;
	for (int x = at->line; x < at->line + at->lines; x++)
		stled524_ram_line(device->settings, x, patch->bytes + x * patch->stride,
				  pattern + x * COLUMN_BYTES);
	write_bytes(device, patch->page ? CMD_PATTERN_2 : CMD_PATTERN_1, first, pattern + first,
		    end - first);
}

/* Tables 60 and 61; or table 70, which starts the engine. */
static void show(struct device *device)
{
	uint8_t both[] = { SOFTWARE_EN, BIT(device->page) };

	if (device->have.bytes[REG_DISPLAY][0] == both[1] &&
	    !(device->unknown & REGISTER_BIT(REG_DISPLAY)))
		return;
	if (setting(device->settings, SCROLL) && !device_stale(device, REG_SOFTWARE)) {
		device_send(device, REG_DISPLAY, &both[1]);
	} else {
		write_bytes(device, CMD_CONTROL, stled524_regs[REG_SOFTWARE].address, both,
			    sizeof(both));
		device_note(device, REG_SOFTWARE, &both[0]);
		device_note(device, REG_DISPLAY, &both[1]);
	}
	device->flipped_us = now_us(device);
}

static bool probe(struct device *device, uint8_t *answer)
{
	*answer = read_register(device, REG_VERSION);
	return *answer >= 1 && *answer <= stled524_fields[VERSION].mask;
}

static void read_registers(struct device *device, struct readout *readout)
{
	uint8_t bytes[REGISTER_BYTES];

	for (unsigned reg = 0; reg < STLED524_REGISTERS; reg++) {
		/* The first cannot be read (table 38), and reading the second clears it. */
		if (reg == REG_SCROLL_2 || (reg == REG_LATCH && !readout->clear_latch))
			continue;
		read_bytes(device, CMD_CONTROL, stled524_regs[reg].address, bytes,
			   stled524_regs[reg].size);
		readout_put(readout, reg, bytes, stled524_regs[reg].size);
	}
}

static bool read_ram(struct device *device, uint8_t *bytes, int stride)
{
	uint8_t pattern[PATTERN_BYTES];

	read_bytes(device, device->page ? CMD_PATTERN_2 : CMD_PATTERN_1, 0, pattern,
		   sizeof(pattern));
	for (int dot = 0; dot < WIDTH * HEIGHT; dot++)
		bytes[dot / HEIGHT * stride + dot % HEIGHT] = pattern[dot * DOT_BYTES];
	return true;
}

/* 4.10 and 4.12. Each fault that stops the chip also clears EN or BSTEN. */
static struct health check(struct device *device, bool acknowledge)
{
	static const struct {
		uint8_t event;
		bool lasts; /* its status bit says when it has ended */
		const char *cause;
	} faults[] = {
		{ EVENT_THP, true, "thermal shutdown" },
		{ EVENT_OVP, true, "boost overvoltage" },
		{ EVENT_OPEN, true,
		  "the ISET resistor is open; fit one, or set reference=internal" },
		{ EVENT_SHORT, true,
		  "the ISET pin is shorted; mend it, or set reference=internal" },
		{ EVENT_ROWSC, false, "a row is shorted to ground" },
	};
	uint8_t version, latch, status;
	bool stopped;

	if (!probe(device, &version))
		return (struct health){ HEALTH_WAIT, "no answer: undervoltage, or a loose wire" };
	latch = acknowledge ? read_register(device, REG_LATCH) : 0;
	status = read_register(device, REG_STATUS);
	stopped = read_register(device, REG_SOFTWARE) != device->have.bytes[REG_SOFTWARE][0] ||
		  read_register(device, REG_BOOST) != device->have.bytes[REG_BOOST][0];
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		if (faults[i].lasts && (status & faults[i].event))
			return (struct health){ HEALTH_WAIT, faults[i].cause };
		if (stopped && ((latch | status) & faults[i].event))
			return (struct health){ HEALTH_LOST, faults[i].cause };
	}
	if (stopped)
		return (struct health){ HEALTH_LOST,
					"the chip has stopped, after a fault or undervoltage" };
	return (struct health){ HEALTH_FINE };
}

static bool scroll_busy(struct device *device)
{
	return !(read_register(device, REG_STATUS) & EVENT_EOSCR);
}

static const struct step sleep_steps[] = { { REG_SOFTWARE, 0x00 },
					   { REG_BOOST, 0x00, .keep = 0x0f } };

const struct chip stled524_chip = {
	.name = "stled524",
	.family = "stled524",
	.summary = "24x5 LED matrix",
	.buses = { [BUS_SPI] = { 8000000, 20000000 } },
	.lines = BIT(LINE_INT) | BIT(LINE_SYNC),
	.spi_reads = true,
	.must_answer = true,
	.max_columns = UNITS_MAX,
	.ram_reads = "--readback miso",
	.scrolls_alone = "rotate one chip's 24x5 dots once, at 0.92 to 78 dots a second, with a "
			 "gap of up to a screen and a pause of up to 1.088 s",
	.regs = stled524_regs,
	.reg_count = STLED524_REGISTERS,
	.fields = stled524_fields,
	.field_count = STLED524_FIELDS,
	.reset_low_us = 200, /* table 6: at least 100 */
	.reset_wait_us = 1000,
	.discharge_ms = 1,
	.init_clears = true,
	.sleep = sleep_steps,
	.sleep_steps = ARRAY_SIZE(sleep_steps),
	.addressing = { .bytes = 2, .runs = 1, .linear = true, .expansion = DOT_BYTES },
	.derive = stled524_derive,
	.layout = stled524_layout,
	.init = init,
	.send = send,
	.write = write_patch,
	.update = update,
	.ram_line = stled524_ram_line,
	.show = show,
	.probe = probe,
	.read = read_registers,
	.read_ram = read_ram,
	.check = check,
	.scroll_setup = stled524_scroll_setup,
	.scroll_busy = scroll_busy,
};
