// SPDX-License-Identifier: MIT
/* The queue between a chip's driver and the framing of its bus. */
#include <stdlib.h>
#include <string.h>

#include "framing.h"

/* 92 ms at 100 kHz: others get their turn on the bus, and no adapter times out. */
#define I2C_MESSAGE_BYTES 1024

static int (*const framings[BUS_KIND_COUNT])(struct bus *, const struct read_request *) = {
	[BUS_SPI4] = framing_spi_bytes, [BUS_SPI] = framing_spi_bytes,
	[BUS_SPI3] = framing_spi_words, [BUS_I2C] = framing_i2c,
	[BUS_8080] = framing_parallel,	[BUS_6800] = framing_parallel,
};

struct bus *bus_new(struct wire *wire, const struct bus_config *config, struct error *err)
{
	struct bus *bus = allocate(1, sizeof(*bus), err);

	if (!bus)
		return NULL;
	bus->wire = wire;
	bus->config = *config;
	bus->dc = -1;
	bus->i2c_bytes = config->max_transfer ?: I2C_MESSAGE_BYTES;
	if (wire->i2c_max_bytes)
		bus->i2c_bytes = MIN(bus->i2c_bytes, wire->i2c_max_bytes);
	return bus;
}

void bus_free(struct bus *bus)
{
	free(bus);
}

static void record(struct bus *bus, struct trace_event event)
{
	if (bus->config.trace)
		trace_write(bus->config.trace, &event);
}

static void check(struct bus *bus, int result)
{
	if (result >= 0)
		return;
	bus->failed = true;
	bus->stats.failures++;
	bus->dc = -1;
	if (bus->config.trace)
		trace_comment(bus->config.trace,
			      "a transfer failed: some of the above was not sent");
}

static void drain(struct bus *bus, const struct read_request *read)
{
	if (!bus->failed && (bus->run_count || read)) {
		for (const struct run *run = bus->runs; run < bus->runs + bus->run_count; run++) {
			enum trace_kind kind = run->data ? TRACE_DATA : TRACE_CMD;

			if (bus->config.kind == BUS_SPI)
				kind = TRACE_FRAME;
			record(bus, (struct trace_event){ kind, .bytes = run->bytes, run->size });
		}
		check(bus, framings[bus->config.kind](bus, read));
	}
	bus->run_count = 0;
	bus->queued = 0;
}

static void enqueue(struct bus *bus, bool data, const uint8_t *bytes, size_t size)
{
	while (size) {
		size_t part;

		if (bus->queued == QUEUE_BYTES || bus->run_count == QUEUE_RUNS)
			drain(bus, NULL);
		if (!bus->run_count || bus->runs[bus->run_count - 1].data != data)
			bus->runs[bus->run_count++] =
				(struct run){ bus->queue + bus->queued, 0, data };
		part = MIN(size, QUEUE_BYTES - bus->queued);
		memcpy(bus->queue + bus->queued, bytes, part);
		bus->runs[bus->run_count - 1].size += part;
		bus->queued += part;
		bytes += part;
		size -= part;
	}
}

void bus_unit(struct bus *bus, unsigned unit)
{
	if (unit == bus->unit)
		return;
	drain(bus, NULL);
	bus->unit = unit;
	record(bus, (struct trace_event){ TRACE_UNIT, .value = unit });
}

void bus_cmd(struct bus *bus, const uint8_t *bytes, size_t size)
{
	enqueue(bus, false, bytes, size);
}

void bus_data(struct bus *bus, const uint8_t *bytes, size_t size)
{
	enqueue(bus, true, bytes, size);
}

void bus_frame(struct bus *bus, const uint8_t *bytes, size_t size)
{
	drain(bus, NULL);
	enqueue(bus, false, bytes, size);
}

void bus_read(struct bus *bus, bool data, uint8_t *bytes, size_t size)
{
	drain(bus, &(struct read_request){ bytes, size, data });
	if (bus->failed)
		memset(bytes, 0, size);
	else
		record(bus, (struct trace_event){ TRACE_READ, .bytes = bytes, size });
}

int framing_set_line(struct bus *bus, enum line line, bool level)
{
	bus->stats.line_calls++;
	return bus->wire->ops->set_line(bus->wire, line, level, &bus->error);
}

int framing_set_dc(struct bus *bus, bool data)
{
	if (bus->dc == data || !bus_has_line(bus, LINE_DC))
		return 0;
	bus->dc = data;
	return framing_set_line(bus, LINE_DC, data);
}

void bus_line(struct bus *bus, enum line line, bool level)
{
	if (!bus_has_line(bus, line))
		return;
	drain(bus, NULL);
	if (bus->failed)
		return;
	record(bus, (struct trace_event){ TRACE_LINE, line, level });
	check(bus, framing_set_line(bus, line, level));
}

void bus_delay(struct bus *bus, uint64_t us)
{
	drain(bus, NULL);
	if (bus->failed || !us)
		return;
	record(bus, (struct trace_event){ TRACE_DELAY, .value = us });
	bus->wire->ops->delay_us(bus->wire, us);
}

void bus_play(struct bus *bus, const struct trace_event *event)
{
	switch (event->kind) {
	case TRACE_LINE:
		bus_line(bus, event->line, event->value);
		break;
	case TRACE_DELAY:
		bus_delay(bus, event->value);
		break;
	case TRACE_UNIT:
		bus_unit(bus, event->value);
		break;
	case TRACE_FRAME:
		bus_frame(bus, event->bytes, event->size);
		break;
	case TRACE_READ:
		break;
	default:
		enqueue(bus, event->kind == TRACE_DATA, event->bytes, event->size);
	}
}

int bus_flush(struct bus *bus, struct error *err)
{
	drain(bus, NULL);
	if (!bus->failed)
		return 0;
	bus->failed = false;
	*err = bus->error;
	return -1;
}

const struct bus_config *bus_config(const struct bus *bus)
{
	return &bus->config;
}

const struct bus_stats *bus_stats(const struct bus *bus)
{
	return &bus->stats;
}

struct bus_stats bus_stats_sum(struct bus_stats a, struct bus_stats b)
{
	return (struct bus_stats){ a.bytes + b.bytes, a.messages + b.messages,
				   a.line_calls + b.line_calls, a.failures + b.failures };
}

struct wire *bus_wire(const struct bus *bus)
{
	return bus->wire;
}

bool bus_has_line(const struct bus *bus, enum line line)
{
	return bus->wire->lines & BIT(line);
}

bool bus_can_read(const struct bus *bus)
{
	if (bus_is_parallel(bus->config.kind))
		return bus_has_line(bus, LINE_RD) && bus_has_line(bus, LINE_WR);
	return bus->config.kind == BUS_I2C || bus->config.readback != READBACK_NONE;
}
