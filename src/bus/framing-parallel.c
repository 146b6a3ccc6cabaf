// SPDX-License-Identifier: MIT
/*
 * 8080 and 6800 cycles, an edge at a time. The longest pulse that any of the chips needs is 250 ns
 * (oled128 9.3.2), which one GPIO system call outlasts.
 */
#include "framing.h"

struct strobe {
	enum line line;
	bool active;
};

static struct strobe strobe_for(const struct bus *bus, bool reading)
{
	if (bus->config.kind == BUS_6800)
		return (struct strobe){ LINE_RD, true };
	return (struct strobe){ reading ? LINE_RD : LINE_WR, false };
}

static int write_runs(struct bus *bus)
{
	struct strobe strobe = strobe_for(bus, false);
	struct wire *wire = bus->wire;
	int on_lines = -1;

	for (const struct run *run = bus->runs; run < bus->runs + bus->run_count; run++) {
		if (framing_set_dc(bus, run->data) < 0)
			return -1;
		for (size_t i = 0; i < run->size; i++) {
			if (run->bytes[i] != on_lines) {
				on_lines = run->bytes[i];
				bus->stats.line_calls++;
				if (wire->ops->drive_data(wire, on_lines, &bus->error) < 0)
					return -1;
			}
			if (framing_set_line(bus, strobe.line, strobe.active) < 0 ||
			    framing_set_line(bus, strobe.line, !strobe.active) < 0)
				return -1;
			bus->stats.bytes++;
		}
	}
	return 0;
}

static int set_direction(struct bus *bus, bool reading)
{
	if (bus->config.kind != BUS_6800 || !bus_has_line(bus, LINE_WR))
		return 0;
	return framing_set_line(bus, LINE_WR, reading);
}

static int read_bytes(struct bus *bus, const struct read_request *read)
{
	struct strobe strobe = strobe_for(bus, true);
	struct wire *wire = bus->wire;

	if (framing_set_dc(bus, read->data) < 0 || wire->ops->release_data(wire, &bus->error) < 0 ||
	    set_direction(bus, true) < 0)
		return -1;
	for (size_t i = 0; i < read->size; i++) {
		if (framing_set_line(bus, strobe.line, strobe.active) < 0 ||
		    wire->ops->sample_data(wire, &read->bytes[i], &bus->error) < 0 ||
		    framing_set_line(bus, strobe.line, !strobe.active) < 0)
			return -1;
		bus->stats.line_calls++;
		bus->stats.bytes++;
	}
	return 0;
}

/* Deselects first, so that putting a stuck strobe back latches nothing. */
static void abort_cycle(struct bus *bus)
{
	static const enum line strobes[] = { LINE_RD, LINE_WR };
	struct wire *wire = bus->wire;
	struct error ignored;

	wire->ops->select(wire, bus->unit, false, &ignored);
	for (size_t i = 0; i < ARRAY_SIZE(strobes); i++)
		if (bus_has_line(bus, strobes[i]))
			wire->ops->set_line(wire, strobes[i],
					    line_idle_level(strobes[i], bus->config.kind),
					    &ignored);
}

int framing_parallel(struct bus *bus, const struct read_request *read)
{
	struct wire *wire = bus->wire;

	bus->stats.line_calls += 2;
	if (wire->ops->select(wire, bus->unit, true, &bus->error) < 0 ||
	    set_direction(bus, false) < 0 || write_runs(bus) < 0 ||
	    (read && read_bytes(bus, read) < 0)) {
		abort_cycle(bus);
		return -1;
	}
	return wire->ops->select(wire, bus->unit, false, &bus->error);
}
