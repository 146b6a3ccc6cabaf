// SPDX-License-Identifier: MIT
/* The burn itself: a step at a time, each checked, and none ever repeated. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "private.h"

/* A long wait is taken in parts, so that a signal can end it. */
#define WAIT_SLICE_US 100000
/* Switching off is the one thing that is safe to try again. */
#define SWITCH_OFF_ATTEMPTS 5

struct otp_burn *otp_begin(struct panel *panel, const struct otp_job *job, int log_fd,
			   struct error *err)
{
	struct otp_burn *burn = allocate(1, sizeof(*burn), err);
	uint8_t id[16];

	if (!burn)
		return NULL;
	*burn = (struct otp_burn){ panel, panel_connect(panel, err), *job, .log_fd = log_fd };
	otp_plan_burn(job, &burn->steps);
	panel_forget(panel);
	if (!burn->bus || panel_save(panel, err) < 0)
		goto free_burn;
	if (getrandom(id, sizeof(id), 0) != sizeof(id)) {
		error_set(err, ERROR_DEVICE, errno, "cannot make an ID for the log: %s",
			  strerror(errno));
		goto free_burn;
	}
	for (size_t i = 0; i < sizeof(id); i++)
		text_append(burn->id, sizeof(burn->id), "%02x", id[i]);
	/* The guard inherits this, and so never waits for a terminal either. */
	if (trace_hold(bus_config(burn->bus)->trace, err) < 0)
		goto free_burn;
	if (guard_start(burn, err) < 0)
		goto release_trace;

	if (log_intent(burn, err) == 0)
		return burn;
	guard_stop(burn);
release_trace:
	trace_release(bus_config(burn->bus)->trace);
free_burn:
	free(burn);
	return NULL;
}

static bool told_to_stop(void)
{
	static const int stops[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	sigset_t pending;

	sigpending(&pending);
	for (size_t i = 0; i < ARRAY_SIZE(stops); i++)
		if (sigismember(&pending, stops[i]))
			return true;
	return false;
}

static void wait_out(struct otp_burn *burn, uint64_t us, bool stoppable)
{
	while (us && !(stoppable && told_to_stop())) {
		uint64_t part = stoppable ? MIN(us, WAIT_SLICE_US) : us;

		bus_delay(burn->bus, part);
		if (burn->job.real_time && panel_sim(burn->panel))
			clock_sleep_us(part);
		us -= part;
	}
}

static int switch_supply(struct otp_burn *burn, bool on, struct error *err)
{
	const struct otp_job *job = &burn->job;

	if (job->switch_by_hand && !job->switch_by_hand(job->context, on))
		return fail_errno(
			err, ERROR_DEVICE, ECANCELED, "nobody confirmed that the supply is %s",
			on ? "on" :
			     "off; SWITCH IT OFF before anything else is done with this panel");
	bus_line(burn->bus, LINE_VPP, on);
	return bus_flush(burn->bus, err);
}

int make_safe(struct otp_burn *burn, struct error *err)
{
	int attempts = burn->job.switch_by_hand ? 1 : SWITCH_OFF_ATTEMPTS, result;

	do
		result = switch_supply(burn, false, err);
	while (result < 0 && --attempts);
	if (result < 0)
		return burn->job.switch_by_hand ?
			       -1 :
			       fail_within(err, "THE PROGRAMMING SUPPLY MAY STILL BE ON");
	wait_out(burn, burn->job.settle_us, false);
	bus_line(burn->bus, LINE_EXTB, 1);
	return bus_flush(burn->bus, err);
}

static int take_step(struct otp_burn *burn, const struct otp_step *step, struct error *err)
{
	bool supply = step->kind == TRACE_LINE && step->line == LINE_VPP;

	if (burn->job.on_step)
		burn->job.on_step(burn->job.context, step);
	if (!burn->pulsed && told_to_stop())
		return fail_errno(err, ERROR_DEVICE, ECANCELED,
				  "a signal stopped it before the pulse");
	if (((supply && step->value) || step->pulse) &&
	    guard_tell(burn, step->pulse ? STAGE_PULSE : STAGE_SUPPLY, err) < 0)
		return -1;
	if (supply)
		return switch_supply(burn, step->value, err);
	if (step->kind == TRACE_DELAY)
		wait_out(burn, step->value, !burn->pulsed);
	else
		play_step(burn->bus, step);
	return bus_flush(burn->bus, err);
}

static enum otp_outcome abandon(struct otp_burn *burn, const struct otp_step *failed,
				struct error *err)
{
	/* After a bus fault under voltage, nobody knows what the chip has heard. */
	bool harmless = !burn->supplied || (!burn->pulsed && err->cause == ECANCELED);
	struct error unsafe;

	/* The command may have arrived all the same, and half a pulse is the worst of burns. */
	if (failed->pulse && burn->pulsed)
		wait_out(burn, failed[1].value, false);
	if (!burn->supplied)
		burn->job.switch_by_hand = NULL;
	if (make_safe(burn, &unsafe) < 0) {
		*err = unsafe;
		return burn->supplied ? OTP_INTERRUPTED : OTP_NOT_BURNT;
	}
	guard_tell(burn, STAGE_SAFE, &unsafe);
	return harmless ? OTP_NOT_BURNT : OTP_INTERRUPTED;
}

enum otp_outcome otp_fire(struct otp_burn *burn, struct error *err)
{
	const struct otp_step *step = burn->steps.steps, *end = step + burn->steps.count;
	enum otp_outcome outcome = OTP_UNVERIFIED;
	struct error ignored;
	sigset_t all, before;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	while (step < end && take_step(burn, step, err) == 0)
		step++;
	if (step < end)
		outcome = abandon(burn, step, err);
	else
		guard_tell(burn, STAGE_BURNT, &ignored);
	sigprocmask(SIG_SETMASK, &before, NULL);
	trace_release(bus_config(burn->bus)->trace);
	return outcome;
}

int otp_end(struct otp_burn *burn, enum otp_outcome outcome, const char *detail, struct error *err)
{
	int result = log_result(burn, outcome, detail, false, err);

	guard_stop(burn);
	free(burn);
	return result;
}
