// SPDX-License-Identifier: MIT
/* What the chips share in describing a burn. */
#include <assert.h>
#include <string.h>

#include "driver.h"

static struct otp_step *add(struct otp_steps *steps, struct otp_step step)
{
	assert(steps->count < OTP_STEPS_MAX);
	steps->steps[steps->count] = step;
	return &steps->steps[steps->count++];
}

void otp_bytes(struct otp_steps *steps, enum trace_kind kind, const uint8_t *bytes, size_t size,
	       const char *why)
{
	struct otp_step *step = add(steps, (struct otp_step){ kind, .size = size, .why = why });

	assert(size <= sizeof(step->bytes));
	memcpy(step->bytes, bytes, size);
}

void otp_pulse(struct otp_steps *steps, const uint8_t *bytes, size_t size, uint32_t ms,
	       const char *why)
{
	otp_bytes(steps, TRACE_CMD, bytes, size, why);
	steps->steps[steps->count - 1].pulse = true;
	otp_wait(steps, ms, "the fuses blow");
}

void otp_line(struct otp_steps *steps, enum line line, bool level, const char *why)
{
	add(steps, (struct otp_step){ TRACE_LINE, line, level, .why = why });
}

void otp_wait(struct otp_steps *steps, uint32_t ms, const char *why)
{
	add(steps, (struct otp_step){ TRACE_DELAY, .value = ms * 1000, .why = why });
}

int otp_refuse_setting(const struct settings *settings, unsigned field, const char *harm,
		       struct error *err)
{
	const struct field *info = chip_field(settings->chip, field);
	char value[SETTING_TEXT_MAX];

	return fail(err, ERROR_INPUT, "%s=%s %s; leave that setting out for a burn", info->name,
		    setting_text(settings, info, value), harm);
}
