// SPDX-License-Identifier: MIT
/* The 8080 and 6800 buses, by the edges of their strobes. */
#include <errno.h>

#include "private.h"

static void bus_rule(struct die *die, const char *text)
{
	die_rule(die, die->model->buses[die->circuit->bus].section, "%s", text);
}

int sim_select(struct wire *wire, unsigned unit, bool selected, struct error *err)
{
	struct sim *sim = sim_of(wire);
	struct data_lines *data = &sim->data;

	if (!bus_is_parallel(sim->circuit.bus) || unit >= sim->circuit.units)
		return fail_errno(err, ERROR_DEVICE, EINVAL,
				  "simulator: no parallel bus reaches unit %u", unit);
	data->selected = selected ? data->selected | BIT(unit) : data->selected & ~BIT(unit);
	data->chip_drives &= data->selected != 0;
	return 0;
}

int sim_drive_data(struct wire *wire, uint8_t byte, struct error *err UNUSED)
{
	struct sim *sim = sim_of(wire);

	if (sim->data.chip_drives)
		bus_rule(sim->dies, "bus contention: the host drove the data lines during a read");
	sim->data.host_drives = true;
	sim->data.host_byte = byte;
	return 0;
}

int sim_release_data(struct wire *wire, struct error *err UNUSED)
{
	sim_of(wire)->data.host_drives = false;
	return 0;
}

static uint8_t data_level(const struct data_lines *data)
{
	return (data->host_drives ? data->host_byte : 0xff) &
	       (data->chip_drives ? data->chip_byte : 0xff);
}

int sim_sample_data(struct wire *wire, uint8_t *byte, struct error *err UNUSED)
{
	*byte = data_level(&sim_of(wire)->data);
	return 0;
}

static void latch_byte(struct die *die)
{
	const struct data_lines *data = &die->sim->data;
	uint8_t byte = data_level(data);

	if (!data->host_drives)
		bus_rule(die, "a write was strobed while nothing drove the data lines");
	die_write(die, die->circuit->level[LINE_DC], &byte, 1);
}

static void present_byte(struct die *die)
{
	struct data_lines *data = &die->sim->data;

	if (data->host_drives || data->chip_drives)
		bus_rule(die, "bus contention: a read began while the data lines were driven");
	data->chip_byte = die_read(die, die->circuit->level[LINE_DC]);
	data->chip_drives = true;
	die_tally_read(die, data->chip_byte);
}

/* A read's byte appears as its strobe starts, and a write's is latched as its strobe ends. */
static void move_strobe(struct sim *sim, enum line line, bool active)
{
	const bool *level = sim->circuit.level;
	bool is_8080 = sim->circuit.bus == BUS_8080;
	/* R/W is tied low where the host does not drive it. */
	bool is_read =
		is_8080 ? line == LINE_RD : level[LINE_WR] && (sim->circuit.lines & BIT(LINE_WR));

	sim_move_line(sim, line, active != is_8080);
	if (!active)
		sim->data.chip_drives = false;
	for (unsigned unit = 0; unit < sim->circuit.units; unit++) {
		struct die *die = &sim->dies[unit];

		if (!(sim->data.selected & BIT(unit)))
			continue;
		if (is_8080 && !level[LINE_WR] && !level[LINE_RD])
			bus_rule(die, "WR and RD were low together");
		else if (is_read && active)
			present_byte(die);
		else if (!is_read && !active)
			latch_byte(die);
	}
}

int sim_strobe(struct sim *sim, enum line line, bool level, struct error *err)
{
	enum bus_kind bus = sim->circuit.bus;
	bool active = level != line_idle_level(line, bus);
	bool is_direction = bus == BUS_6800 && line == LINE_WR;
	size_t size = 1;

	if (is_direction && sim->data.selected && sim->circuit.level[LINE_RD])
		bus_rule(sim->dies, "R/W changed while E was high");
	if (is_direction || !bus_is_parallel(bus)) {
		sim_move_line(sim, line, level);
		return 0;
	}
	if (!active || sim_transfer(sim, &size, err) == 0) {
		move_strobe(sim, line, active);
		return 0;
	}
	/* A failed strobe leaves its line idle, having happened in whole or not at all. */
	if (size) {
		move_strobe(sim, line, true);
		move_strobe(sim, line, false);
	}
	return -1;
}
