// SPDX-License-Identifier: MIT
/* The virtual wires: their operations, lines and time. */
#include <errno.h>

#include "private.h"

static int check_line(const struct wire *wire, enum line line, struct error *err)
{
	if (wire->lines & BIT(line))
		return 0;
	return fail_errno(err, ERROR_DEVICE, EINVAL, "simulator: the %s line is not connected",
			  line_names[line]);
}

static int set_line(struct wire *wire, enum line line, bool level, struct error *err)
{
	struct sim *sim = sim_of(wire);

	if (check_line(wire, line, err) < 0)
		return -1;
	if (sim->circuit.level[line] == level)
		return 0;
	if (line == LINE_WR || line == LINE_RD)
		return sim_strobe(sim, line, level, err);
	sim_move_line(sim, line, level);
	/* So that the file tells the truth about the fuses, however this process ends. */
	return line == LINE_VPP ? sim_save(sim, err) : 0;
}

static int get_line(struct wire *wire, enum line line, bool *level, struct error *err)
{
	struct sim *sim = sim_of(wire);

	if (check_line(wire, line, err) < 0)
		return -1;
	*level = INPUT_LINES & BIT(line) ? sim_input_level(sim, line) : sim->circuit.level[line];
	return 0;
}

static int wait_line(struct wire *wire, enum line line, bool level, uint64_t limit_us,
		     struct error *err)
{
	return check_line(wire, line, err) < 0 ? -1 : sim_wait(sim_of(wire), line, level, limit_us);
}

static int set_backlight(struct wire *wire, unsigned level, struct error *err)
{
	sim_of(wire)->backlight = level ? MIN(level, BACKLIGHT_MAX) : BACKLIGHT_MAX;
	return set_line(wire, LINE_BACKLIGHT, level > 0, err);
}

static void delay_us(struct wire *wire, uint64_t us)
{
	sim_advance(sim_of(wire), us);
}

static uint64_t now_us(struct wire *wire)
{
	struct sim *sim = sim_of(wire);

	sim_catch_up(sim);
	return sim->circuit.now_ns / US_NS;
}

const struct wire_ops sim_wire_ops = {
	.spi = sim_spi,
	.i2c_write = sim_i2c_write,
	.i2c_read = sim_i2c_read,
	.select = sim_select,
	.drive_data = sim_drive_data,
	.release_data = sim_release_data,
	.sample_data = sim_sample_data,
	.set_line = set_line,
	.get_line = get_line,
	.wait_line = wait_line,
	.set_backlight = set_backlight,
	.delay_us = delay_us,
	.now_us = now_us,
};
