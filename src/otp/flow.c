// SPDX-License-Identifier: MIT
/* A burn from start to end: prepare, confirm, inspect, program, judge and log. */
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
	if (otp_play(panel, &steps, err) < 0 || otp_start(panel, err) < 0 ||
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
	    otp->validate(&job->config->settings, moved.values, &ignored) < 0)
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
	return !job->tune || is_confirmed(job);
}

static bool is_judged_by_eye(const struct otp_job *job)
{
	return job->person && !job->no_verify && !job->inspect_with && !job->verify_with;
}

static enum otp_check last_check(const struct otp_job *job)
{
	return job->config->chip->otp->questions[OTP_CHECK_SEAL] ? OTP_CHECK_SEAL : OTP_CHECK_AFTER;
}

static int show_check(const struct otp_job *job, struct panel *panel, enum otp_check check,
		      struct error *err)
{
	struct otp_steps steps = { .count = 0 };

	if (check == OTP_CHECK_AFTER && otp_restart_from_fuses(panel, err) < 0)
		return -1;
	/* The seal's check starts with a flash, which a person must not miss. */
	if (check == OTP_CHECK_SEAL && is_judged_by_eye(job))
		job->person->alert(job);
	job->config->chip->otp->show(&steps, check);
	return otp_play(panel, &steps, err);
}

static enum otp_outcome ask_person(const struct otp_job *job, enum otp_check check,
				   struct error *why)
{
	const char *question = job->config->chip->otp->questions[check];
	enum otp_outcome verdict = job->person->ask(job, question);

	if (verdict == OTP_VERIFIED)
		error_set(why, ERROR_DEVICE, 0, "the operator judged it");
	else
		error_set(why, ERROR_DEVICE, 0, "the operator %s '%s'",
			  verdict == OTP_FAILED_CHECK ? "said no to" : "did not answer", question);
	return verdict;
}

/* Has each judge of a check look at the panel. Returns OTP_VERIFIED if none of them objects. */
static enum otp_outcome judge_check(const struct otp_job *job, enum otp_check check,
				    struct otp_result *result)
{
	bool inspects = job->inspect_with && check != OTP_CHECK_SEAL;
	bool verifies = job->verify_with && check == last_check(job);
	enum otp_outcome verdict = OTP_VERIFIED;
	struct error *why = &result->why;

	if (is_judged_by_eye(job))
		verdict = ask_person(job, check, why);
	else if (!inspects && !verifies)
		return OTP_VERIFIED;
	else if (job->simulator && job->simulator->snapshot(job, why) < 0)
		return OTP_UNVERIFIED;
	if (inspects)
		verdict = judge_run(job, "--inspect-with", job->inspect_with,
				    otp_check_names[check], why);
	if (verifies && verdict == OTP_VERIFIED)
		verdict = judge_run(job, "--verify-with", job->verify_with, "verify", why);
	if (verdict == OTP_VERIFIED)
		result->checked |= BIT(check);
	return verdict;
}

/* Returns 1 if the panel may be burnt, and 0 with the reason in `result` if it may not. */
static int inspect_before(const struct otp_job *job, struct panel *panel, struct otp_result *result,
			  struct error *err)
{
	enum otp_outcome verdict;

	if (show_check(job, panel, OTP_CHECK_BEFORE, err) < 0)
		return -1;
	verdict = judge_check(job, OTP_CHECK_BEFORE, result);
	if (verdict != OTP_VERIFIED)
		error_prefix(&result->why, "%s",
			     verdict == OTP_FAILED_CHECK ?
				     "the panel may be dead, unplugged or burnt already" :
				     "the check before the burn has no verdict");
	else if (job->stop_requested())
		conclude(result, OTP_NOT_BURNT, STOPPED_BY_SIGNAL);
	else
		return 1;
	return 0;
}

static enum otp_outcome verify(const struct otp_job *job, struct panel *panel,
			       struct otp_result *result)
{
	struct error *why = &result->why;

	why->text[0] = '\0';
	for (enum otp_check check = OTP_CHECK_AFTER; check <= last_check(job); check++) {
		enum otp_outcome verdict;

		if (job->stop_requested()) {
			error_set(why, ERROR_DEVICE, 0, "a signal came before the check");
			return OTP_UNVERIFIED;
		}
		if (show_check(job, panel, check, why) < 0)
			return OTP_UNVERIFIED;
		verdict = judge_check(job, check, result);
		if (verdict != OTP_VERIFIED)
			return verdict;
	}
	if (result->checked == BIT(OTP_CHECK_SEAL))
		text_append(why->text, sizeof(why->text),
			    "; only the seal was checked, which a dead or twice-burnt panel also "
			    "passes; add --inspect-with");
	else if (result->checked && !(result->checked & BIT(last_check(job))))
		text_append(why->text, sizeof(why->text),
			    "; the seal was not checked, and a chip whose burn failed also lights; "
			    "add --verify-with");
	if (result->checked || job->no_verify)
		return job->no_verify ? OTP_UNCHECKED : OTP_VERIFIED;
	error_set(
		why, ERROR_DEVICE, 0,
		"nobody judged the check; give --inspect-with or --verify-with, or --no-verify if "
		"that is intended");
	return OTP_UNVERIFIED;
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
		result->outcome = verify(job, panel, result);
	if ((result->outcome == OTP_VERIFIED || result->outcome == OTP_UNCHECKED) &&
	    job->simulator && job->simulator->rule_broken(job))
		conclude(result, OTP_FAILED_CHECK,
			 "the simulator saw a rule broken, but a real line would have passed this "
			 "panel");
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
	if (ready < 0)
		return -1;
	if (job->stop_requested())
		return conclude(result, OTP_NOT_BURNT, STOPPED_BY_SIGNAL);
	if (!ready)
		return conclude(result, OTP_NOT_BURNT, "it was not confirmed");
	ready = inspect_before(job, panel, result, err);
	if (ready <= 0)
		return ready;
	/* It is opened only now, as it may have been moved aside while a person took their time. */
	log_fd = otp_log_open(job->log_path, true, &result->why);
	if (log_fd < 0)
		return 0;
	burn_and_log(job, panel, log_fd, result);
	close(log_fd);
	return 0;
}
