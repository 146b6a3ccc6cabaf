// SPDX-License-Identifier: MIT
/* What all the dies share: the clock, the lines, and transfers that are made to fail. */
#include <errno.h>

#include "private.h"

static void pass_us(struct sim *sim, uint64_t us)
{
	sim_pass_ns(sim, MIN(us, CLOCK_MAX_NS / US_NS) * US_NS);
}

void sim_catch_up(struct sim *sim)
{
	if (sim->config.real_time) {
		uint64_t now_us = clock_now_us();

		/* The host's clock starts again when it boots. */
		pass_us(sim, now_us >= sim->real_us ? now_us - sim->real_us : now_us);
		sim->real_us = now_us;
	}
	for (unsigned unit = 0; sim->family->run && unit < sim->circuit.units; unit++)
		sim->family->run(&sim->dies[unit]);
}

void sim_settle(struct sim *sim)
{
	sim_flush_tally(sim);
	sim_catch_up(sim);
	for (unsigned unit = 0; unit < sim->circuit.units; unit++)
		die_settle(&sim->dies[unit]);
}

void sim_advance(struct sim *sim, uint64_t us)
{
	sim_settle(sim);
	pass_us(sim, us);
	sim_catch_up(sim);
}

void sim_move_line(struct sim *sim, enum line line, bool level)
{
	if (sim->circuit.level[line] == level)
		return;
	if (line == LINE_DC || line == LINE_WR || line == LINE_RD || line == LINE_INT) {
		sim->circuit.level[line] = level;
		return;
	}
	sim_settle(sim);
	sim->last_finding[0] = '\0';
	sim->circuit.level[line] = level;
	if (line == LINE_RESET && level)
		die_waited(&sim->dies[0], sim->model->reset_section, sim->reset_fell_ns,
			   sim->model->reset_pulse_ns, "the reset pulse");
	else if (line == LINE_RESET)
		sim->reset_fell_ns = sim->circuit.now_ns;
	for (unsigned unit = 0; unit < sim->circuit.units; unit++)
		die_edge(&sim->dies[unit], line, level);
}

int sim_transfer(struct sim *sim, size_t *size, struct error *err)
{
	uint64_t seed = ++sim->transfers;

	sim_catch_up(sim);
	if (!sim->fail_count)
		return 0;
	if (sim->fail_after) {
		sim->fail_after--;
		return 0;
	}
	sim->fail_count--;
	*size = sim_random(&seed) % (*size + 1);
	return fail_errno(err, ERROR_DEVICE, EIO, "simulator: a transfer failed, as was asked");
}
