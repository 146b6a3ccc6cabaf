// SPDX-License-Identifier: MIT
/* ST75161: burning the offset of the LCD voltage (10.3). */
#include <stdlib.h>

#include "st75161.h"

/* The fuses' range is not documented. This is what six bits would hold either way. */
#define OFFSET_MAX 31

static const struct field values[] = {
	{ "vop-offset", "change of the LCD voltage, in steps of 40 mV", .min = -OFFSET_MAX,
	  .max = OFFSET_MAX },
};

static int vet(const struct settings *settings, const int16_t *codes, struct error *err)
{
	return st75161_check_vop(settings, codes[0], err);
}

/* The chip counts these steps, and the count is what it burns. */
static void trial(struct otp_steps *steps, const int16_t *from, const int16_t *to)
{
	int change = to[0] - (from ? from[0] : 0);

	otp_bytes(steps, TRACE_CMD, BYTES(BANK_1), "extension command 1");
	for (int i = 0; i < abs(change); i++)
		otp_bytes(steps, TRACE_CMD, BYTES(change > 0 ? CMD_VOP_UP : CMD_VOP_DOWN),
			  change > 0 ? "Vop up 40 mV" : "Vop down 40 mV");
}

static void setup(struct otp_steps *steps, uint8_t opcode, const uint8_t *parameters, size_t size,
		  const char *why)
{
	otp_bytes(steps, TRACE_CMD, &opcode, 1, why);
	otp_bytes(steps, TRACE_DATA, parameters, size, NULL);
}

/* OTP_Write() of 10.3.2, between the edges of EXTB and VPP */
static void burn(struct otp_steps *steps, const int16_t *codes UNUSED)
{
	otp_line(steps, LINE_EXTB, false, "EXTB low: allow programming");
	otp_line(steps, LINE_VPP, true, "VPP on");
	otp_bytes(steps, TRACE_CMD, BYTES(BANK_1, CMD_DISPLAY_OFF),
		  "extension command 1, display off");
	otp_wait(steps, 50, NULL);
	otp_bytes(steps, TRACE_CMD, BYTES(BANK_4), "extension command 4");
	setup(steps, CMD_OTP_ENABLE, BYTES(0x10), "enable OTP");
	otp_bytes(steps, TRACE_CMD, BYTES(BANK_2), "extension command 2");
	setup(steps, CMD_FRAME_RATE, BYTES(0x0d, 0x0d, 0x0d, 0x0d), "frame rate 73 Hz");
	setup(steps, CMD_OTP_SELECT, BYTES(0x99), "OTP selection control");
	setup(steps, CMD_OTP_TIMING, BYTES(0x0f), "OTP programming setting");
	setup(steps, CMD_OTP_CONTROL, BYTES(0x20), "enable OTP write");
	otp_wait(steps, 100, NULL);
	otp_pulse(steps, BYTES(CMD_OTP_WRITE), "OTP write: burn");
	otp_wait(steps, 100, "the fuses blow");
	otp_bytes(steps, TRACE_CMD, BYTES(CMD_OTP_OUT, BANK_1),
		  "OTP control out, extension command 1");
	otp_line(steps, LINE_VPP, false, "VPP off");
	otp_line(steps, LINE_EXTB, true, "EXTB released");
}

const struct chip_otp st75161_otp = {
	.values = values,
	.value_count = ARRAY_SIZE(values),
	.supply_volts = 6.5,
	/* Only a reset clears the count of steps, and shows what the fuses hold. */
	.lines = BIT(LINE_EXTB) | BIT(LINE_RESET),
	.question = "The panel has restarted with its trim. Is the contrast right?",
	.vet = vet,
	.trial = trial,
	.burn = burn,
};
