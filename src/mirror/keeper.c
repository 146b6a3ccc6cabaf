// SPDX-License-Identifier: MIT
/* Sending, backing off, recovering from faults, refreshing and blanking. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "keeper.h"

#define BACKOFF_FIRST_US 50000
#define BACKOFF_DOUBLINGS 5
#define MENDED_AFTER_US 1000000
#define POLL_BUS_US 1000000
#define POLL_LINE_US 250000

static void say(const struct keeper *keeper, const char *what, const char *why)
{
	char text[sizeof(keeper->failure.text) + 64];

	snprintf(text, sizeof(text), "%s%s", what, why);
	keeper->listener.hear(keeper->listener.context, text);
}

int keeper_start(struct keeper *keeper, struct panel *panel, const struct mirror_options *options,
		 uint64_t now_us, struct error *err)
{
	panel_end_motion(panel);
	frame_free(&keeper->frame);
	keeper->panel = panel;
	keeper->refresh_us = options->refresh_us;
	keeper->blank_us = options->blank_us;
	keeper->stale = true;
	keeper->unsent = keeper->blanked = false;
	keeper->changed_us = keeper->refreshed_us = keeper->checked_us = keeper->retry_us = now_us;
	keeper->failing_since_us = NEVER;
	return panel_copy_picture(panel, &keeper->frame, err);
}

void keeper_destroy(struct keeper *keeper)
{
	frame_free(&keeper->frame);
}

void keeper_offer(struct keeper *keeper, const uint8_t *frame, uint64_t now_us)
{
	if (memcmp(keeper->frame.data, frame, frame_size(&keeper->frame)) == 0) {
		keeper->unsent |= !keeper->lit;
		return;
	}
	memcpy(keeper->frame.data, frame, frame_size(&keeper->frame));
	keeper->stats.dropped += keeper->unsent;
	keeper->unsent = keeper->stale = true;
	keeper->changed_us = now_us;
}

static bool reports_faults(const struct keeper *keeper)
{
	return panel_config(keeper->panel)->chip->check &&
	       panel_can_read(panel_config(keeper->panel));
}

static uint64_t check_due_us(const struct keeper *keeper)
{
	const struct panel_config *config = panel_config(keeper->panel);

	if (keeper->blanked || !reports_faults(keeper))
		return NEVER;
	return keeper->checked_us +
	       (config->wiring.lines[LINE_INT].name[0] ? POLL_LINE_US : POLL_BUS_US);
}

static uint64_t refresh_due_us(const struct keeper *keeper)
{
	if (!keeper->refresh_us || keeper->blanked)
		return NEVER;
	return keeper->refreshed_us + keeper->refresh_us;
}

static uint64_t blank_due_us(const struct keeper *keeper)
{
	return keeper->blank_us && !keeper->blanked ? keeper->changed_us + keeper->blank_us : NEVER;
}

static void begin_trouble(struct keeper *keeper, const char *what, const char *why)
{
	if (!keeper->troubled)
		say(keeper, what, why);
	keeper->troubled = keeper->stale = true;
	keeper->mended_us = NEVER;
}

/*
 * Undervoltage may reset the chip, interrupt mask and all, and the next frame enables it again.
 * Reading every register back shows that. It is done only after frames, to spare a still screen.
 */
static int audit(struct keeper *keeper, uint64_t now_us, struct health *health, struct error *err)
{
	struct register_dump dump;

	if (!keeper->audit || now_us < keeper->audited_us + POLL_BUS_US ||
	    health->state != HEALTH_FINE || panel_power_state(keeper->panel) != POWER_ON)
		return 0;
	for (unsigned unit = 0; unit < panel_config(keeper->panel)->wiring.units; unit++) {
		if (panel_dump(keeper->panel, unit, false, &dump, err) < 0)
			return -1;
		if (dump.expected.mask)
			*health = (struct health){
				HEALTH_LOST, "the chip has lost its settings, as undervoltage does"
			};
	}
	keeper->audit = false;
	keeper->audited_us = now_us;
	return 0;
}

/* Returns a health_state, with the error set unless all is well; or -1. */
static int check(struct keeper *keeper, uint64_t now_us, struct error *err)
{
	struct health health;

	if (!reports_faults(keeper))
		return HEALTH_FINE;
	keeper->checked_us = now_us;
	if (panel_check(keeper->panel, &health, err) < 0 || audit(keeper, now_us, &health, err) < 0)
		return -1;
	if (health.state == HEALTH_FINE)
		return HEALTH_FINE;
	error_set(err, ERROR_DEVICE, 0, "%s: %s", panel_config(keeper->panel)->device,
		  health.cause);
	keeper->stats.errors += !keeper->troubled;
	keeper->stunned = true;
	begin_trouble(keeper, "the chip has a fault: ", err->text);
	return health.state;
}

enum outcome { FAILED = -1, DONE, FAULTED };

static enum outcome show(struct keeper *keeper, uint64_t now_us, struct error *err)
{
	bool starts;
	int health;

	if (keeper->stunned)
		panel_forget(keeper->panel);
	keeper->stunned = false;
	starts = !keeper->lit || panel_power_state(keeper->panel) != POWER_ON;
	if (panel_draw(keeper->panel, &keeper->frame, DRAW_CHANGES, err) < 0)
		return FAILED;
	if (keeper->blanked)
		say(keeper, "the picture has changed, so the panel is awake", "");
	keeper->blanked = false;
	keeper->audit |= keeper->unsent && keeper->lit;
	keeper->lit = true;
	health = starts ? check(keeper, now_us, err) : HEALTH_FINE;
	if (health != HEALTH_FINE)
		return health < 0 ? FAILED : FAULTED;
	keeper->stats.shown += keeper->unsent;
	keeper->unsent = keeper->stale = false;
	return DONE;
}

static enum outcome attempt(struct keeper *keeper, uint64_t now_us, struct error *err)
{
	enum outcome outcome = DONE;

	if (keeper->stunned || now_us >= check_due_us(keeper)) {
		int health = check(keeper, now_us, err);

		if (health < 0 || health == HEALTH_WAIT)
			return health < 0 ? FAILED : FAULTED;
	}
	/* Nothing has watched over a blanked panel, so waking it is a refresh too. */
	if (now_us >= refresh_due_us(keeper) || (keeper->blanked && keeper->stale)) {
		panel_distrust(keeper->panel);
		keeper->refreshed_us = now_us;
		keeper->stale = true;
	}
	if (keeper->stale)
		outcome = show(keeper, now_us, err);
	if (outcome != DONE || now_us < blank_due_us(keeper))
		return outcome;
	if (panel_set_power(keeper->panel, POWER_SLEEP, err) < 0)
		return FAILED;
	keeper->blanked = true;
	say(keeper, "nothing has changed for a while, so the panel is asleep", "");
	return DONE;
}

/* No bus gives these: the trace or the saved state cannot be written. */
static bool is_hopeless(const struct error *err)
{
	return err->kind != ERROR_DEVICE || err->cause == ENOSPC || err->cause == EDQUOT ||
	       err->cause == EFBIG || err->cause == EPIPE;
}

/* A chip that does not acknowledge, or stays out of reach, has probably lost its supply. */
static void note_failure(struct keeper *keeper, const struct error *err)
{
	keeper->stats.errors++;
	if (keeper->failures || err->cause == ENXIO || err->cause == EREMOTEIO)
		panel_forget(keeper->panel);
	begin_trouble(keeper, "the panel has failed, and will be tried again: ", err->text);
}

static void note_success(struct keeper *keeper, uint64_t now_us)
{
	keeper->failing_since_us = NEVER;
	if (!keeper->troubled)
		return;
	keeper->mended_us = MIN(keeper->mended_us, now_us + MENDED_AFTER_US);
	if (now_us < keeper->mended_us)
		return;
	keeper->troubled = false;
	keeper->failures = 0;
	say(keeper, "the panel has recovered", "");
}

int keeper_tend(struct keeper *keeper, uint64_t now_us, uint64_t *due_us, struct error *err)
{
	enum outcome outcome;

	*due_us = keeper->retry_us;
	if (now_us < keeper->retry_us)
		return 0;
	outcome = attempt(keeper, now_us, err);
	if (outcome == DONE) {
		note_success(keeper, now_us);
		*due_us = MIN(
			MIN(check_due_us(keeper), refresh_due_us(keeper)),
			MIN(blank_due_us(keeper), keeper->troubled ? keeper->mended_us : NEVER));
		return 0;
	}
	if (outcome == FAILED && is_hopeless(err))
		return -1;
	if (outcome == FAILED)
		note_failure(keeper, err);
	keeper->failure = *err;
	keeper->failing_since_us = MIN(keeper->failing_since_us, now_us);
	keeper->retry_us = now_us + (BACKOFF_FIRST_US << keeper->failures);
	keeper->failures = MIN(keeper->failures + 1, BACKOFF_DOUBLINGS);
	*due_us = keeper->retry_us;
	return 0;
}
