// SPDX-License-Identifier: MIT
/* dispctl otp-burn: reads the options into a job, runs it and prints the result. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "otp-cli.h"

#define SETTLE_MIN_US 1000
#define SETTLE_MAX_US 600000000

static const int statuses[OTP_OUTCOME_COUNT] = {
	[OTP_NOT_BURNT] = 10,
	[OTP_FAILED_CHECK] = 11,
	[OTP_UNVERIFIED] = 12,
	[OTP_INTERRUPTED] = 13,
};

static struct sim *sim_of(const struct otp_job *job)
{
	return ((struct session *)job->context)->backend.sim;
}

static int snapshot(const struct otp_job *job, struct error *err)
{
	return session_snapshot(job->context, err);
}

static const char *reading(const struct otp_job *job, unsigned index, double *value)
{
	struct sim_reading found;

	if (!sim_reading(sim_of(job), 0, index, &found))
		return NULL;
	*value = found.value;
	return found.name;
}

static bool rule_broken(const struct otp_job *job)
{
	return sim_rules_broken(sim_of(job));
}

static const struct otp_simulator simulator = { snapshot, reading, rule_broken };

/* Returns the index of the value that was given. */
static int read_value(const struct chip_otp *otp, const char *text, int16_t *code,
		      struct error *err)
{
	const char *names[OTP_VALUES_MAX], *equals = strchr(text, '=');
	char key[64];
	int index;

	for (unsigned i = 0; i < otp->value_count; i++)
		names[i] = otp->values[i].name;
	snprintf(key, sizeof(key), "%.*s", (int)strcspn(text, "="), text);
	index = parse_choice(key, names, otp->value_count, err);
	if (index < 0 || field_parse(&otp->values[index], equals ? equals + 1 : "", code, err) < 0)
		return fail_within(err, "--value %s", key);
	return index;
}

/* No value has a default, unless it is about to be tuned. */
static int read_values(const struct options *options, struct otp_job *job, struct error *err)
{
	const struct chip_otp *otp = job->config->chip->otp;
	unsigned given = 0;

	for (size_t i = 0; i < options->count; i++) {
		int16_t code;
		int index;

		if (options->entries[i].is_setting || strcmp(options->entries[i].key, "value") != 0)
			continue;
		index = read_value(otp, options->entries[i].value, &code, err);
		if (index < 0)
			return -1;
		if (given & BIT(index))
			return fail(err, ERROR_INPUT, "--value %s is given twice; keep one",
				    otp->values[index].name);
		given |= BIT(index);
		job->values[index] = code;
	}
	for (unsigned i = 0; i < otp->value_count; i++) {
		const struct field *value = &otp->values[i],
				   *alike = setting_find(job->config->chip, value->name);

		if (given & BIT(i))
			continue;
		if (!job->tune)
			return fail(
				err, ERROR_INPUT,
				"give --value %s=N, from %d to %d; every value is burnt at once",
				value->name, value->min, value->max);
		job->values[i] = alike ? *settings_codes(&job->config->settings, alike) : 0;
	}
	return 0;
}

/* A bare 50 that was meant as milliseconds would keep the supply on for most of a minute. */
static int read_settling(const struct options *options, struct otp_job *job, struct error *err)
{
	const struct option_entry *entry = options_find(options, "vpp-settle");
	uint64_t least_us = job->simulator ? 0 : SETTLE_MIN_US;
	struct error no_number;
	double bare;

	if (!entry)
		return 0;
	if (job->settle_us < least_us || job->settle_us > SETTLE_MAX_US ||
	    (job->settle_us && parse_quantity(entry->value, NULL, &bare, &no_number) == 0))
		return fail(err, ERROR_INPUT,
			    "%s: give from 1ms to 10min, with its unit, such as 50ms",
			    entry->origin);
	return 0;
}

static int read_job(struct session *session, struct otp_job *job, struct error *err)
{
	const struct config *config = session->config;
	const struct options *options = &config->options;
	const struct option_entry *judge = options_find(options, "verify-with");

	*job = (struct otp_job){
		.config = &config->panel,
		.device = config->panel.device,
		.lines = config->panel.lines,
		.serial = config->otp.serial,
		.log_path = config->otp.log,
		.log_wait_us = config->panel.wait_us,
		.settle_us = config->otp.settle_us,
		.manual_supply = text_same_name(options_text(options, "vpp") ?: "", "manual"),
		.confirmed = config->otp.yes,
		.tune = config->otp.tune,
		.no_verify = config->otp.no_verify,
		.judge_timeout_us = config->otp.verify_timeout_us,
		.person = isatty(STDIN_FILENO) ? &terminal_operator : NULL,
		.simulator = config->simulated ? &simulator : NULL,
		.stop_requested = signals_stopping,
		.context = session,
		.real_waits = config->simulated,
	};
	job->verify_with = job->no_verify ? NULL : config->otp.verify_with;
	if (read_values(options, job, err) < 0 || read_settling(options, job, err) < 0 ||
	    otp_check_job(job, err) < 0)
		return -1;
	if (!job->judge_timeout_us)
		return fail(err, ERROR_INPUT,
			    "--verify-timeout leaves no time; give one such as 10s");
	if (strcmp(job->log_path ?: "", "-") == 0)
		return fail(err, ERROR_INPUT,
			    "--log is read as well as written, so give it a file");
	if (judge && judge->layer == LAYER_COMMAND_LINE && job->no_verify)
		return fail(err, ERROR_INPUT, "give either --verify-with or --no-verify");
	if (config->otp.commit && (!job->serial || !job->log_path))
		return fail(err, ERROR_INPUT,
			    "--commit needs --serial and --log, so that no panel is burnt twice");
	return 0;
}

/* Returns the exit status. */
static int print_result(const struct otp_job *job, const struct otp_result *result)
{
	const struct otp_outcome_info *outcome = &otp_outcomes[result->outcome];
	const char *detail = result->why.text;
	struct session *session = job->context;
	int status = statuses[result->outcome];
	json_t *json = json_pack(
		"{si ss ss so* so sb so}", "status", status, "chip", job->config->chip->name,
		"outcome", result->outcome == OTP_NOT_BURNT ? "refused" : outcome->name, "serial",
		job->serial ? json_text(job->serial) : NULL, "values", otp_values_json(job),
		"rehearsal", job->simulator != NULL, "detail", json_text(detail));

	report("%s%s%s%s", job->simulator ? "rehearsal: " : "", outcome->text, *detail ? ": " : "",
	       detail);
	if (session->panel)
		json_object_update(session->json, json);
	else if (session->config->json)
		json_print(json_incref(json));
	json_decref(json);
	return status;
}

static int refuse(const struct otp_job *job, const struct error *why)
{
	return print_result(job, &(struct otp_result){ OTP_NOT_BURNT, *why });
}

/* Returns 0 to go on. Without --commit, a log that is not there yet is left that way. */
static int check_log(const struct otp_job *job, bool commit, struct error *err)
{
	struct session *session = job->context;
	int fd, forbidden;

	if (!job->log_path || !job->serial)
		return 0;
	fd = otp_log_open(job->log_path, commit, err);
	if (fd < 0)
		return !commit && err->cause == ENOENT ?
			       config_check_output(session->config, "log", err) :
			       -1;
	forbidden = otp_log_forbids(fd, job->serial, job->simulator, err);
	close(fd);
	return forbidden > 0 ? refuse(job, err) : forbidden;
}

static int burn(struct session *session, struct otp_job *job, struct error *err)
{
	struct otp_result result;

	if (!job->person && (!job->confirmed || job->tune || job->manual_supply)) {
		error_set(err, ERROR_INPUT, 0,
			  "there is no terminal to ask at; a script needs --yes and a --vpp line, "
			  "and cannot --tune");
		return refuse(job, err);
	}
	if (session_open(session, PANEL_AFRESH | PANEL_NO_RETRY, err) < 0)
		return -1;
	session->undrawn = true;
	signals_catch();
	if (otp_run(job, session->panel, &result, err) < 0)
		return session_finish(session, -1, err);
	session->status_is_final = true;
	return session_finish(session, print_result(job, &result), err);
}

static int run(struct invocation *call, struct error *err)
{
	const struct config *config = &call->config;
	struct session session;
	struct otp_job job;
	const struct chip *chip;
	int status = session_configure(&session, call, err);

	/* This comes before any complaint that such a chip has no VPP pin. */
	chip = config->panel.chip;
	if (chip && !chip->otp) {
		error_set(err, ERROR_INPUT, 0,
			  "%s has no one-time memory; the chips that do are:", chip->name);
		for (const struct chip *const *each = chips; *each; each++)
			if ((*each)->otp)
				text_append(err->text, sizeof(err->text), " %s", (*each)->name);
		return -1;
	}
	if (status < 0 || !chip || read_job(&session, &job, err) < 0)
		return -1;
	status = check_log(&job, config->otp.commit, err);
	if (status)
		return status;
	return config->otp.commit ? burn(&session, &job, err) :
				    otp_print_plan(&job, config->json, err);
}

const struct command otp_burn_command = {
	.name = "otp-burn",
	.summary = "Program one-time memory",
	.notes = "A burn cannot be undone. The status is 0 when burnt and verified; 10 when "
		 "refused, with nothing burnt; 11 when "
		 "burnt and judged bad; 12 when burnt and not verified; and 13 when interrupted, "
		 "in an unknown state.",
	.groups = PANEL_GROUPS | BIT(GROUP_OTP),
	.run = run,
};
