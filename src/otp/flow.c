// SPDX-License-Identifier: MIT
/* A burn from start to end: prepare, confirm, program, judge and log. */
#include <unistd.h>

#include "private.h"

static int conclude(struct otp_result *result, enum otp_outcome outcome, const char *why)
{
	result->outcome = outcome;
	error_set(&result->why, ERROR_DEVICE, 0, "%s", why);
	return 0;
}

/* Starts the panel with the values on show. */
static int start_panel(const struct otp_job *job, struct panel *panel, struct error *err)
{
	struct otp_steps steps = { .count = 0 };

	otp_plan_supply_off(job, &steps);
	if (otp_play(panel, &steps, err) < 0 || otp_restart(panel, err) < 0 ||
	    panel_probe(panel, err) < 0)
		return -1;
	steps.count = 0;
	job->config->chip->otp->trial(&steps, NULL, job->values);
	return otp_play(panel, &steps, err);
}

int otp_adjust(struct otp_job *job, struct panel *panel, unsigned index, int by, struct error *err)
{
	const struct chip_otp *otp = job->config->chip->otp;
	struct otp_steps steps = { .count = 0 };
	struct otp_job moved = *job;
	int16_t *value = &moved.values[index];
	struct error ignored;

	*value += by;
	if (*value < otp->values[index].min || *value > otp->values[index].max ||
	    (otp->vet && otp->vet(&job->config->settings, moved.values, &ignored) < 0))
		return 0;
	otp->trial(&steps, job->values, moved.values);
	job->values[index] = *value;
	return otp_play(panel, &steps, err);
}

static bool is_confirmed(const struct otp_job *job)
{
	return job->confirmed || job->person->confirm(job);
}

/* Returns 1 once the panel is ready and the burn is confirmed, and 0 if it is not confirmed. */
static int prepare(struct otp_job *job, struct panel *panel, struct error *err)
{
	int accepted;

	/* Taking the lines is a check, so it comes before any question. */
	if (!panel_connect(panel, err))
		return -1;
	if (!job->tune && !is_confirmed(job))
		return 0;
	/* Starting the panel resets it, which must not happen under voltage. */
	if (job->manual_supply && !job->person->switch_supply(job, false))
		return 0;
	if (start_panel(job, panel, err) < 0)
		return -1;
	accepted = job->tune ? job->person->tune(job, panel, err) : 1;
	if (accepted <= 0)
		return accepted;
	return (!job->tune || is_confirmed(job)) && !job->stop_requested();
}

static enum otp_outcome verify(const struct otp_job *job, struct panel *panel, struct error *why)
{
	bool by_eye = job->person && !job->no_verify && !job->verify_with;
	enum otp_outcome verdict;

	if (by_eye && !job->stop_requested())
		job->person->alert(job);
	error_set(why, ERROR_DEVICE, 0, "a signal came before the check");
	if (job->stop_requested() || otp_show_check(panel, why) < 0 ||
	    (job->simulator && job->simulator->snapshot(job, why) < 0))
		return OTP_UNVERIFIED;
	why->text[0] = '\0';
	if (job->no_verify)
		return OTP_UNCHECKED;
	if (job->verify_with)
		return judge_run(job, job->verify_with, why);
	verdict = by_eye ? job->person->ask(job, job->config->chip->otp->question) : OTP_UNVERIFIED;
	error_set(why, ERROR_DEVICE, 0, "%s",
		  verdict != OTP_UNVERIFIED ? "the operator judged it" :
					      "nobody judged the check; give --verify-with, or "
					      "--no-verify if that is intended");
	return verdict;
}

static void burn_and_log(const struct otp_job *job, struct panel *panel, int log_fd,
			 struct otp_result *result)
{
	struct otp_burn *burn = otp_begin(panel, job, log_fd, &result->why);
	struct error err;

	if (!burn)
		return;
	result->outcome = otp_program(burn, &result->why);
	if (result->outcome == OTP_UNVERIFIED)
		result->outcome = verify(job, panel, &result->why);
	if ((result->outcome == OTP_VERIFIED || result->outcome == OTP_UNCHECKED) &&
	    job->simulator && job->simulator->rule_broken(job))
		conclude(result, OTP_FAILED_CHECK, "the simulator saw a rule broken");
	if (otp_end(burn, result, &err) == 0)
		return;
	/* The log now shows an intent with no result, and the status must agree with it. */
	error_prefix(&err, "%s, but that could not be logged", otp_outcomes[result->outcome].text);
	conclude(result, OTP_INTERRUPTED, err.text);
}

int otp_run(struct otp_job *job, struct panel *panel, struct otp_result *result, struct error *err)
{
	int ready = prepare(job, panel, err), log_fd;

	*result = (struct otp_result){ OTP_NOT_BURNT };
	if (ready <= 0)
		return ready < 0 ? -1 : conclude(result, OTP_NOT_BURNT, "it was not confirmed");
	/* It is opened only now, as it may have been moved aside while a person took their time. */
	log_fd = otp_log_open(job->log_path, true, &result->why);
	if (log_fd < 0)
		return 0;
	burn_and_log(job, panel, log_fd, result);
	close(log_fd);
	return 0;
}
