// SPDX-License-Identifier: MIT
/* STV8105: burning the two brightness values (chapter 11). */
#include "stv8105.h"

/* 11.2 asks for more than 50 ms. */
#define PULSE_MS 60

static const struct field values[] = {
	{ "brightness-a", "reference current A, as a DAC code", .max = 127 },
	{ "brightness-b", "reference current B, as a DAC code", .max = 127 },
};

static void trial(struct otp_steps *steps, const int16_t *from UNUSED, const int16_t *to)
{
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_BRIGHTA, BRIGHT_FROM_REGISTER | to[0]),
		  "show brightness A");
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_BRIGHTB, BRIGHT_FROM_REGISTER | to[1]),
		  "show brightness B");
}

/* A reset shorts VPRG to ground, so both resets are outside the supply's time. */
static void burn(struct otp_steps *steps, const int16_t *codes)
{
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_SOFTRST, CMD_SOFTRST),
		  "SOFTRST: 11.3 starts from power-on");
	otp_wait(steps, 1, "the reset completes");
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_BRIGHTA, codes[0]), "BRIGHTA: the value to burn");
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_BRIGHTB, codes[1]), "BRIGHTB: the value to burn");
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_SHORT, 0x00),
		  "SHORT: open the switch from VPRG to ground");
	otp_line(steps, LINE_VPP, true, "VPRG on");
	otp_pulse(steps, BYTES(CMD_PRGOTP, 0x01), "PRGOTP: burn");
	otp_wait(steps, PULSE_MS, "the fuses blow");
	otp_line(steps, LINE_VPP, false, "VPRG off");
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_SOFTRST, CMD_SOFTRST), "SOFTRST: load the fuses");
	otp_wait(steps, 1, "the reset completes");
}

static void use_fuses(struct settings *settings)
{
	*setting_slots(settings, SOURCE_A) = 0;
	*setting_slots(settings, SOURCE_B) = 0;
}

static void check(struct otp_steps *steps)
{
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_DCTRL, DCTRL_DALI | DCTRL_DISPON),
		  "DCTRL: light every dot");
	otp_wait(steps, 500, "long enough to be seen");
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_CKMM, CMD_CKMM),
		  "CKMM: a sealed chip resets and goes dark");
	otp_wait(steps, 1, "the reset completes");
}

const struct chip_otp stv8105_otp = {
	.values = values,
	.value_count = ARRAY_SIZE(values),
	.supply_volts = 16,
	.question = "Did the panel light up fully and then go dark?",
	.use_fuses = use_fuses,
	.trial = trial,
	.burn = burn,
	.check = check,
};
