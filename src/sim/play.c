// SPDX-License-Identifier: MIT
/* Traces, played straight into the dies. */
#include "private.h"

/* A trace does not give a read's D/C, so it is the one that the last command calls for. */
static void play_read(struct die *die, const struct trace_event *event)
{
	bool dc = die->opcode && die->opcode->reads;

	for (size_t i = 0; i < event->size; i++) {
		if (die_is_serial(die) && !die->answering) {
			die_rule(die, die->model->buses[die->circuit->bus].section,
				 "a read came with no read command before it");
			return;
		}
		die_read(die, dc);
		die_tally_read(die, event->bytes[i]);
	}
}

static void play_write(struct die *die, const struct trace_event *event)
{
	bool has_dc = die->family->find;

	if (has_dc == (event->kind == TRACE_FRAME))
		die_rule(die, die->model->buses[die->circuit->bus].section, "%s",
			 has_dc ? "the chip takes cmd and data events, not frames" :
				  "the chip has no D/C, and takes only frame events");
	else
		die_write(die, event->kind == TRACE_DATA, event->bytes, event->size);
}

void sim_play(struct sim *sim, const struct trace_event *event)
{
	struct die *die = &sim->dies[sim->played_unit];

	sim_catch_up(sim);
	sim->playing = true;
	sim->cut_short = false;
	sim->clock_hz = sim->config.speed_hz;
	if (event->kind != TRACE_READ)
		die_deselect(die);
	switch (event->kind) {
	case TRACE_LINE:
		/* A trace that switches the backlight shows that there is one. */
		sim->circuit.lines |= BIT(event->line) & BIT(LINE_BACKLIGHT);
		sim_move_line(sim, event->line, event->value);
		break;
	case TRACE_DELAY:
		sim_advance(sim, event->value);
		break;
	case TRACE_WAIT:
		if (!sim_wait(sim, event->line, event->value, event->limit_us))
			die_rule(die, "wiring", "the wait for the %s line ran out",
				 line_names[event->line]);
		break;
	case TRACE_READ:
		play_read(die, event);
		break;
	case TRACE_UNIT:
		if (event->value < sim->circuit.units)
			sim->played_unit = event->value;
		else
			die_rule(die, "cascade", "there is no unit %llu among %u",
				 (unsigned long long)event->value, sim->circuit.units);
		break;
	default:
		play_write(die, event);
	}
}

void sim_play_end(struct sim *sim)
{
	for (unsigned unit = 0; unit < sim->circuit.units; unit++)
		die_end(&sim->dies[unit]);
	sim_settle(sim);
}
