// SPDX-License-Identifier: MIT
/* dispctl otp-burn: checks, confirmation, the burn, and its verdict. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "otp-cli.h"

#define USUAL_SETTLE_US 100000
#define SETTLE_MIN_US 1000
#define SETTLE_MAX_US 600000000
#define USUAL_VERIFY_TIMEOUT_US 60000000
#define LOOK_UP_US 1000000
#define STATUS_REFUSED 10

static const struct {
	int status;
	const char *text;
} outcomes[OTP_OUTCOME_COUNT] = {
	[OTP_VERIFIED] = { 0, "burnt and verified" },
	[OTP_UNCHECKED] = { 0, "burnt, with no check" },
	[OTP_NOT_BURNT] = { STATUS_REFUSED, "nothing was burnt" },
	[OTP_FAILED_CHECK] = { 11, "burnt, but the check failed" },
	[OTP_UNVERIFIED] = { 12, "burnt, but not verified" },
	[OTP_INTERRUPTED] = { 13, "interrupted; the fuses are in an unknown state, so set the "
				  "panel aside" },
};

struct station {
	struct session session;
	struct otp_job job;
	const char *verify_with;
	uint64_t verify_timeout_us;
	int log_fd;
};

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
		if (!switched_on(options, "tune"))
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
	uint64_t least_us = job->config->simulated ? 0 : SETTLE_MIN_US;
	struct error no_number;
	double bare;

	if (!entry)
		return 0;
	if (options_duration(options, "vpp-settle", &job->settle_us, err) < 0)
		return -1;
	if (job->settle_us < least_us || job->settle_us > SETTLE_MAX_US ||
	    (job->settle_us && parse_quantity(entry->value, NULL, &bare, &no_number) == 0))
		return fail(err, ERROR_INPUT,
			    "%s: give from 1ms to 10min, with its unit, such as 50ms",
			    entry->origin);
	return 0;
}

static int read_job(struct station *station, struct error *err)
{
	const struct options *options = station->session.options;
	struct otp_job *job = &station->job;
	const struct option_entry *judge = options_find(options, "verify-with");
	bool no_verify = switched_on(options, "no-verify");

	*job = (struct otp_job){ &station->session.config, options_text(options, "serial"),
				 .settle_us = USUAL_SETTLE_US, .context = job, .real_time = true };
	if (text_same_name(options_text(options, "vpp") ?: "", "manual"))
		job->switch_by_hand = operator_switches;
	station->verify_with = judge && !no_verify ? judge->value : NULL;
	station->verify_timeout_us = USUAL_VERIFY_TIMEOUT_US;
	if (read_values(options, job, err) < 0 || read_settling(options, job, err) < 0 ||
	    options_duration(options, "verify-timeout", &station->verify_timeout_us, err) < 0 ||
	    otp_check_job(job, err) < 0)
		return -1;
	if (!station->verify_timeout_us)
		return fail(err, ERROR_INPUT,
			    "--verify-timeout leaves no time; give one such as 10s");
	if (strcmp(options_text(options, "log") ?: "", "-") == 0)
		return fail(err, ERROR_INPUT,
			    "--log is read as well as written, so give it a file");
	if (judge && !judge->from_file && no_verify)
		return fail(err, ERROR_INPUT, "give either --verify-with or --no-verify");
	if (switched_on(options, "commit") && (!job->serial || !options_find(options, "log")))
		return fail(err, ERROR_INPUT,
			    "--commit needs --serial and --log, so that no panel is burnt twice");
	return station->verify_with ? otp_check_judge(station->verify_with, err) : 0;
}

static int announce(struct station *station, enum otp_outcome outcome, const char *detail)
{
	const struct otp_job *job = &station->job;
	struct session *session = &station->session;
	const char *name = outcome == OTP_NOT_BURNT ? "refused" : otp_outcome_names[outcome];
	json_t *json = json_pack("{si ss ss so* so sb so}", "status", outcomes[outcome].status,
				 "chip", job->config->chip->name, "outcome", name, "serial",
				 job->serial ? json_text(job->serial) : NULL, "values",
				 otp_values_json(job), "rehearsal", job->config->simulated,
				 "detail", json_text(detail));

	report("%s%s%s%s", job->config->simulated ? "rehearsal: " : "", outcomes[outcome].text,
	       *detail ? ": " : "", detail);
	if (session->panel)
		json_object_update(session->json, json);
	else if (switched_on(session->options, "json"))
		json_print(json_incref(json));
	json_decref(json);
	return outcomes[outcome].status;
}

/* Returns 0 to go on. Without --commit, a log that is not there yet is left that way. */
static int consult_log(struct station *station, bool commit, struct error *err)
{
	const char *path = options_text(station->session.options, "log");
	int forbidden;

	if (!path || !station->job.serial)
		return 0;
	if (station->log_fd >= 0)
		close(station->log_fd);
	station->log_fd = otp_log_open(path, commit, err);
	if (station->log_fd < 0)
		return !commit && err->cause == ENOENT ?
			       check_output(station->session.options, "log", err) :
			       -1;
	forbidden = otp_log_forbids(station->log_fd, station->job.serial,
				    station->job.config->simulated, err);
	return forbidden > 0 ? announce(station, OTP_NOT_BURNT, err->text) : forbidden;
}

/* Brings the panel up with the values on show. */
static int prepare(struct station *station, struct error *err)
{
	struct panel *panel = station->session.panel;
	struct otp_steps steps = { .count = 0 };

	otp_plan_supply_off(&station->job, &steps);
	if (otp_play(panel, &steps, err) < 0 || otp_restart(panel, err) < 0 ||
	    panel_probe(panel, err) < 0)
		return -1;
	steps.count = 0;
	station->job.config->chip->otp->trial(&steps, NULL, station->job.values);
	return otp_play(panel, &steps, err);
}

/* Returns 1 once the panel is ready and whoever must agree has, and 0 if they have not. */
static int get_ready(struct station *station, struct error *err)
{
	const struct options *options = station->session.options;
	bool tune = switched_on(options, "tune"), yes = switched_on(options, "yes");
	struct otp_job *job = &station->job;
	int tuned;

	/* Taking the lines is a check, so it comes before any question. */
	if (!panel_connect(station->session.panel, err))
		return -1;
	/* Starting the panel resets it, which must not happen under voltage. */
	if ((!tune && !yes && !operator_confirms(job)) ||
	    (job->switch_by_hand && !operator_switches(job, false)))
		return 0;
	if (prepare(station, err) < 0)
		return -1;
	tuned = tune ? operator_tunes(&station->session, job, err) : 1;
	if (tuned <= 0)
		return tuned;
	return (!tune || yes || operator_confirms(job)) && !signals_stopping();
}

static enum otp_outcome verify(struct station *station, struct error *why)
{
	struct session *session = &station->session;
	bool waived = switched_on(session->options, "no-verify");
	enum otp_outcome verdict;

	if (!waived && !station->verify_with && operator_present() && !signals_stopping()) {
		fputs("Watch the panel.\n", stderr);
		signals_sleep_until(clock_now_us() + LOOK_UP_US);
	}
	error_set(why, ERROR_DEVICE, 0, "a signal came before the check");
	if (signals_stopping() || otp_show_check(session->panel, why) < 0 ||
	    session_snapshot(session, why) < 0)
		return OTP_UNVERIFIED;
	why->text[0] = '\0';
	if (waived)
		return OTP_UNCHECKED;
	if (station->verify_with)
		return otp_judge(&station->job, session->panel, station->verify_with,
				 station->verify_timeout_us, why);
	session_animate(session);
	verdict = operator_present() ? operator_judges(&station->job) : OTP_UNVERIFIED;
	error_set(why, ERROR_DEVICE, 0, "%s",
		  verdict != OTP_UNVERIFIED ? "the operator judged it" :
					      "nobody judged the check; give --verify-with, or "
					      "--no-verify if that is intended");
	return verdict;
}

static int burn(struct station *station, struct error *err)
{
	struct panel *panel = station->session.panel;
	int ready = get_ready(station, err), refused;
	enum otp_outcome outcome;
	struct otp_burn *burning;
	struct error why;

	if (ready <= 0)
		return ready < 0 ? -1 : announce(station, OTP_NOT_BURNT, "it was not confirmed");
	/* While a person took their time, the log may have been moved aside. */
	refused = consult_log(station, true, err);
	if (refused)
		return refused > 0 ? refused : announce(station, OTP_NOT_BURNT, err->text);
	burning = otp_begin(panel, &station->job, station->log_fd, err);
	if (!burning)
		return announce(station, OTP_NOT_BURNT, err->text);
	outcome = otp_fire(burning, &why);
	if (outcome == OTP_UNVERIFIED)
		outcome = verify(station, &why);
	if (!outcomes[outcome].status && panel_sim(panel) && sim_rules_broken(panel_sim(panel))) {
		error_set(&why, ERROR_DEVICE, 0, "the simulator saw a rule broken");
		outcome = OTP_FAILED_CHECK;
	}
	station->session.status_is_final = true;
	if (otp_end(burning, outcome, why.text, err) == 0)
		return announce(station, outcome, why.text);
	/* The log now shows an intent with no result, and the status must agree with it. */
	error_prefix(err, "%s, but that could not be logged", outcomes[outcome].text);
	return announce(station, OTP_INTERRUPTED, err->text);
}

static int commit(struct station *station, struct error *err)
{
	const struct options *options = station->session.options;

	if (!operator_present() && (!switched_on(options, "yes") || switched_on(options, "tune") ||
				    station->job.switch_by_hand))
		return announce(station, OTP_NOT_BURNT,
				"there is no terminal to ask at; a script needs --yes and a --vpp "
				"line, and cannot --tune");
	if (session_open(&station->session, PANEL_AFRESH | PANEL_NO_RETRY, err) < 0)
		return -1;
	station->session.undrawn = true;
	signals_catch();
	return session_finish(&station->session, burn(station, err), err);
}

static int run(struct invocation *call, struct error *err)
{
	bool commits = switched_on(&call->options, "commit");
	struct station station = { .log_fd = -1 };
	const struct chip *chip;
	int status = session_configure(&station.session, call, err);

	/* This comes before any complaint that such a chip has no VPP pin. */
	chip = station.session.config.chip;
	if (chip && !chip->otp) {
		error_set(err, ERROR_INPUT, 0,
			  "%s has no one-time memory; the chips that do are:", chip->name);
		for (const struct chip *const *each = chips; *each; each++)
			if ((*each)->otp)
				text_append(err->text, sizeof(err->text), " %s", (*each)->name);
		return -1;
	}
	if (status < 0 || !chip || read_job(&station, err) < 0)
		return -1;
	status = consult_log(&station, commits, err);
	if (status == 0)
		status = commits ? commit(&station, err) : otp_print_plan(&station.job, err);
	if (station.log_fd >= 0)
		close(station.log_fd);
	return status;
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
