// SPDX-License-Identifier: MIT
/* Checking a job before anything is sent, and describing it. */
#include <ctype.h>
#include <string.h>

#include "private.h"

size_t serial_core(const char **serial)
{
	size_t size;

	if (strncmp(*serial, UTF8_BOM, strlen(UTF8_BOM)) == 0)
		*serial += strlen(UTF8_BOM);
	while (isspace((unsigned char)**serial))
		++*serial;
	for (size = strlen(*serial); size && isspace((unsigned char)(*serial)[size - 1]);)
		size--;
	return size;
}

static int check_serial(const char *serial, struct error *err)
{
	const char *core = serial;

	if (!serial_core(&core) || strlen(serial) > OTP_SERIAL_MAX_BYTES)
		return fail(err, ERROR_INPUT, "--serial must have 1 to %d bytes, and not be blank",
			    OTP_SERIAL_MAX_BYTES);
	for (const char *next = serial; *next;)
		if (text_next_char(&next) < 0)
			return fail(err, ERROR_INPUT,
				    "--serial '%s' is not UTF-8, which the log needs; convert it "
				    "with iconv",
				    serial);
	return 0;
}

int otp_check_job(const struct otp_job *job, struct error *err)
{
	const struct panel_config *config = job->config;
	const struct chip_otp *otp = config->chip->otp;
	unsigned missing = otp->lines & ~job->lines;
	struct panel_shape shape;

	if (config->wiring.units > 1)
		return fail(err, ERROR_INPUT,
			    "a cascade cannot be burnt at once; name one chip's device");
	if (!job->manual_supply && !config->wiring.lines[LINE_VPP].name[0])
		return fail(
			err, ERROR_INPUT,
			"give --vpp with the line that switches the %g V supply, or --vpp manual",
			otp->supply_volts);
	if (missing)
		return fail(err, ERROR_INPUT, "burning %s needs --%s, a line such as GPIO22",
			    config->chip->name, line_names[__builtin_ctz(missing)]);
	if ((job->serial && check_serial(job->serial, err) < 0) ||
	    panel_shape(config, &config->settings, &shape, err) < 0)
		return -1;
	if (otp->vet && otp->vet(&config->settings, job->values, err) < 0)
		return -1;
	return job->verify_with ? judge_check_command(job->verify_with, err) : 0;
}

char *otp_values_text(const struct otp_job *job, char *text, size_t size)
{
	const struct chip_otp *otp = job->config->chip->otp;

	text[0] = '\0';
	for (unsigned i = 0; i < otp->value_count; i++)
		text_append(text, size, "%s%s=%d", i ? " " : "", otp->values[i].name,
			    job->values[i]);
	return text;
}

json_t *otp_values_json(const struct otp_job *job)
{
	const struct chip_otp *otp = job->config->chip->otp;
	json_t *values = json_object();

	for (unsigned i = 0; i < otp->value_count; i++)
		json_object_set_new(values, otp->values[i].name, json_integer(job->values[i]));
	return values;
}
