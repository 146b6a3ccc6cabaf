// SPDX-License-Identifier: MIT
/* The ST75161's fuses, which load and burn only by the sequences and waits of 10.3.2. */
#include <string.h>

#include "st75161.h"

#define SECTION "10.3.2"
#define BEFORE_LOAD_NS (10 * MS_NS)
#define LOAD_NS (20 * MS_NS)
#define DISPLAY_OFF_NS (50 * MS_NS)
#define BEFORE_BURN_NS (100 * MS_NS)
#define BURN_NS (100 * MS_NS)

/* What must have been sent, in any order, before a burn. */
static const struct preparation {
	uint8_t set, bytes[5];
	const char *name;
} preparations[] = {
	{ SET_4, { OTP_ENABLE, 0x10 }, "OTP enabled, 50 ms after display off" },
	{ SET_2, { FRAME_RATE, 0x0d, 0x0d, 0x0d, 0x0d }, "a frame rate of 73 Hz" },
	{ SET_2, { OTP_SELECTION, 0x99 }, "OTP selection" },
	{ SET_2, { OTP_PROGRAMMING, 0x0f }, "the programming setting" },
};

static void enter_phase(struct die *die, enum otp_phase phase)
{
	struct state *state = die_state(die);

	state->reg.otp_phase = phase;
	state->phase_ns = die->circuit->now_ns;
}

/* A load or burn that has had its time has ended by itself, so one that is left is cut short. */
static void cut_phase(struct die *die)
{
	struct state *state = die_state(die);

	if (state->reg.otp_phase == OTP_LOADING)
		die_waited(die, SECTION, state->phase_ns, LOAD_NS, "the wait for the OTP read");
	else if (state->reg.otp_phase == OTP_BURNING)
		die_waited(die, SECTION, state->phase_ns, BURN_NS, "the wait for the OTP write");
	enter_phase(die, OTP_IDLE);
}

void sim_st75161_otp_run(struct die *die)
{
	struct state *state = die_state(die);
	uint64_t elapsed_ns = die->circuit->now_ns - state->phase_ns;

	if (state->reg.otp_phase == OTP_LOADING && elapsed_ns >= LOAD_NS) {
		state->reg.trim_steps = state->fuses_at_reset;
		state->reg.otp_phase = OTP_READ_ENABLED;
	} else if (state->reg.otp_phase == OTP_BURNING && elapsed_ns >= BURN_NS) {
		if (!die->circuit->weak_vpp) {
			state->fuses = state->reg.vop_steps;
			state->sealed = true;
		}
		state->reg.otp_phase = OTP_WRITE_ENABLED;
	}
}

static void start_load(struct die *die)
{
	const struct state *state = die_state(die);

	if (state->reg.otp_phase != OTP_READ_ENABLED || !state->reg.auto_read_off)
		die_rule(die, SECTION, "an OTP read needs auto read off and reading enabled");
	else if (die_waited(die, SECTION, state->phase_ns, BEFORE_LOAD_NS,
			    "the wait before the OTP read"))
		enter_phase(die, OTP_LOADING);
}

/* The first thing that a burn lacks, or NULL. */
static const char *burn_lacks(const struct die *die)
{
	const struct state *state = die_const_state(die);

	if (!die->circuit->level[LINE_VPP])
		return "VPP on";
	if (die->circuit->level[LINE_EXTB])
		return "EXTB low";
	if (state->sealed)
		return "blank fuses";
	if (state->reg.on)
		return "the display off";
	for (size_t i = 0; i < ARRAY_SIZE(preparations); i++)
		if (!(state->reg.otp_prepared & BIT(i)))
			return preparations[i].name;
	return state->reg.otp_phase == OTP_WRITE_ENABLED ? NULL : "writing enabled";
}

static void start_burn(struct die *die)
{
	const struct state *state = die_state(die);
	const char *lack = burn_lacks(die);

	die->pulses += die->circuit->level[LINE_VPP];
	if (lack)
		die_rule(die, SECTION, "an OTP write needs %s", lack);
	else if (die_waited(die, SECTION, state->phase_ns, BEFORE_BURN_NS,
			    "the wait before the OTP write"))
		enter_phase(die, OTP_BURNING);
}

static void prepare(struct die *die, const uint8_t *bytes)
{
	struct state *state = die_state(die);
	bool rested = !state->reg.on && die->circuit->now_ns - state->off_ns >= DISPLAY_OFF_NS;

	for (size_t i = 0; i < ARRAY_SIZE(preparations); i++) {
		const struct preparation *step = &preparations[i];

		if (step->set != state->reg.set || step->bytes[0] != bytes[0])
			continue;
		state->reg.otp_prepared &= ~BIT(i);
		if (memcmp(step->bytes, bytes, die->received) == 0 &&
		    (rested || step->set != SET_4))
			state->reg.otp_prepared |= BIT(i);
	}
}

void sim_st75161_otp_execute(struct die *die, const uint8_t *bytes)
{
	struct state *state = die_state(die);

	switch (bytes[0]) {
	case AUTO_READ:
		state->reg.auto_read_off = bytes[1] & 0x10;
		break;
	case OTP_ACCESS:
		cut_phase(die);
		enter_phase(die, bytes[1] & 0x20 ? OTP_WRITE_ENABLED : OTP_READ_ENABLED);
		break;
	case OTP_OUT:
		cut_phase(die);
		break;
	case OTP_READ:
		start_load(die);
		break;
	case OTP_WRITE:
		start_burn(die);
		break;
	default:
		prepare(die, bytes);
	}
}

void sim_st75161_otp_edge(struct die *die, enum line line, bool level)
{
	const struct state *state = die_state(die);
	const bool *levels = die->circuit->level;

	if (levels[LINE_VPP] && levels[LINE_EXTB] && (line == LINE_VPP || line == LINE_EXTB))
		die_rule(die, "6.5", "EXTB must be low all the while that VPP is on");
	if (levels[LINE_VPP] && !level && (line == LINE_RESET || line == LINE_SUPPLY))
		die_rule(die, "10.3.1", "the chip was reset while VPP was on");
	if (state->reg.otp_phase == OTP_BURNING &&
	    (!levels[LINE_VPP] || levels[LINE_EXTB] || !levels[LINE_RESET] || !levels[LINE_SUPPLY]))
		cut_phase(die);
}
