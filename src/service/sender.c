// SPDX-License-Identifier: MIT
/* Sending, backing off, recovering from faults, refreshing and blanking. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "sender.h"

#define BACKOFF_FIRST_US 50000
#define BACKOFF_DOUBLINGS 5
#define RECOVERED_AFTER_US 1000000
#define POLL_BUS_US 1000000
#define POLL_LINE_US 250000

static void log_event(const struct sender *sender, const char *what, const char *why)
{
	char text[sizeof(sender->failure.text) + 64];

	snprintf(text, sizeof(text), "%s%s", what, why);
	sender->logger.log(sender->logger.context, text);
}

int sender_start(struct sender *sender, struct panel *panel, const struct mirror_options *options,
		 uint64_t now_us, struct error *err)
{
	panel_end_motion(panel);
	frame_free(&sender->frame);
	sender->panel = panel;
	sender->refresh_us = options->refresh_us;
	sender->blank_us = options->blank_us;
	sender->stale = true;
	sender->unsent = sender->blanked = false;
	sender->changed_us = sender->refreshed_us = sender->checked_us = sender->retry_us = now_us;
	sender->failing_since_us = NEVER;
	return panel_copy_picture(panel, &sender->frame, err);
}

void sender_destroy(struct sender *sender)
{
	frame_free(&sender->frame);
}

void sender_set_frame(struct sender *sender, const uint8_t *frame, uint64_t now_us)
{
	if (memcmp(sender->frame.data, frame, frame_size(&sender->frame)) == 0) {
		sender->unsent |= !sender->lit;
		return;
	}
	memcpy(sender->frame.data, frame, frame_size(&sender->frame));
	sender->stats.dropped += sender->unsent;
	sender->unsent = sender->stale = true;
	sender->changed_us = now_us;
}

static bool reports_faults(const struct sender *sender)
{
	return panel_config(sender->panel)->chip->check &&
	       panel_can_read(panel_config(sender->panel));
}

static uint64_t check_due_us(const struct sender *sender)
{
	const struct panel_config *config = panel_config(sender->panel);

	if (sender->blanked || !reports_faults(sender))
		return NEVER;
	return sender->checked_us +
	       (config->wiring.lines[LINE_INT].name[0] ? POLL_LINE_US : POLL_BUS_US);
}

static uint64_t refresh_due_us(const struct sender *sender)
{
	if (!sender->refresh_us || sender->blanked)
		return NEVER;
	return sender->refreshed_us + sender->refresh_us;
}

static uint64_t blank_due_us(const struct sender *sender)
{
	return sender->blank_us && !sender->blanked ? sender->changed_us + sender->blank_us : NEVER;
}

static void enter_fault(struct sender *sender, const char *what, const char *why)
{
	if (!sender->faulted)
		log_event(sender, what, why);
	sender->faulted = sender->stale = true;
	sender->recovered_us = NEVER;
}

/*
 * Undervoltage may reset the chip, interrupt mask and all, and the next frame enables it again.
 * Reading every register back shows that. It is done only after frames, to spare a still screen.
 */
static int verify_registers(struct sender *sender, uint64_t now_us, struct health *health,
			    struct error *err)
{
	struct register_dump dump;

	if (!sender->needs_verify || now_us < sender->verified_us + POLL_BUS_US ||
	    health->state != HEALTH_FINE || panel_power_state(sender->panel) != POWER_ON)
		return 0;
	for (unsigned unit = 0; unit < panel_config(sender->panel)->wiring.units; unit++) {
		if (panel_dump(sender->panel, unit, false, &dump, err) < 0)
			return -1;
		if (dump.expected.mask)
			*health = (struct health){
				HEALTH_LOST, "the chip has lost its settings, as undervoltage does"
			};
	}
	sender->needs_verify = false;
	sender->verified_us = now_us;
	return 0;
}

/* Returns a health_state, with the error set unless all is well; or -1. */
static int check(struct sender *sender, uint64_t now_us, struct error *err)
{
	struct health health;

	if (!reports_faults(sender))
		return HEALTH_FINE;
	sender->checked_us = now_us;
	if (panel_check(sender->panel, &health, err) < 0 ||
	    verify_registers(sender, now_us, &health, err) < 0)
		return -1;
	if (health.state == HEALTH_FINE)
		return HEALTH_FINE;
	error_set(err, ERROR_DEVICE, 0, "%s: %s", panel_config(sender->panel)->device,
		  health.cause);
	sender->stats.errors += !sender->faulted;
	sender->needs_reinit = true;
	enter_fault(sender, "the chip has a fault: ", err->text);
	return health.state;
}

enum outcome { FAILED = -1, DONE, FAULTED };

static enum outcome show(struct sender *sender, uint64_t now_us, struct error *err)
{
	bool starts;
	int health;

	if (sender->needs_reinit)
		panel_require_reset(sender->panel);
	sender->needs_reinit = false;
	starts = !sender->lit || panel_power_state(sender->panel) != POWER_ON;
	if (panel_draw(sender->panel, &sender->frame, DRAW_CHANGES, err) < 0)
		return FAILED;
	if (sender->blanked)
		log_event(sender, "the picture has changed, so the panel is awake", "");
	sender->blanked = false;
	sender->needs_verify |= sender->unsent && sender->lit;
	sender->lit = true;
	health = starts ? check(sender, now_us, err) : HEALTH_FINE;
	if (health != HEALTH_FINE)
		return health < 0 ? FAILED : FAULTED;
	sender->stats.shown += sender->unsent;
	sender->unsent = sender->stale = false;
	return DONE;
}

static enum outcome attempt(struct sender *sender, uint64_t now_us, struct error *err)
{
	enum outcome outcome = DONE;

	if (sender->needs_reinit || now_us >= check_due_us(sender)) {
		int health = check(sender, now_us, err);

		if (health < 0 || health == HEALTH_WAIT)
			return health < 0 ? FAILED : FAULTED;
	}
	/* A blanked panel is neither checked nor refreshed, so waking it is a refresh too. */
	if (now_us >= refresh_due_us(sender) || (sender->blanked && sender->stale)) {
		panel_invalidate(sender->panel);
		sender->refreshed_us = now_us;
		sender->stale = true;
	}
	if (sender->stale)
		outcome = show(sender, now_us, err);
	if (outcome != DONE || now_us < blank_due_us(sender))
		return outcome;
	if (panel_set_power(sender->panel, POWER_SLEEP, err) < 0)
		return FAILED;
	sender->blanked = true;
	log_event(sender, "nothing has changed for a while, so the panel is asleep", "");
	return DONE;
}

/* No bus gives these: the trace or the saved state cannot be written. */
static bool is_fatal(const struct error *err)
{
	return err->kind != ERROR_DEVICE || err->cause == ENOSPC || err->cause == EDQUOT ||
	       err->cause == EFBIG || err->cause == EPIPE;
}

/* A chip that does not acknowledge, or stays out of reach, has probably lost its supply. */
static void handle_failure(struct sender *sender, const struct error *err)
{
	sender->stats.errors++;
	if (sender->failures || err->cause == ENXIO || err->cause == EREMOTEIO)
		panel_require_reset(sender->panel);
	enter_fault(sender, "the panel has failed, and will be tried again: ", err->text);
}

static void handle_success(struct sender *sender, uint64_t now_us)
{
	sender->failing_since_us = NEVER;
	if (!sender->faulted)
		return;
	sender->recovered_us = MIN(sender->recovered_us, now_us + RECOVERED_AFTER_US);
	if (now_us < sender->recovered_us)
		return;
	sender->faulted = false;
	sender->failures = 0;
	log_event(sender, "the panel has recovered", "");
}

int sender_step(struct sender *sender, uint64_t now_us, uint64_t *due_us, struct error *err)
{
	enum outcome outcome;

	*due_us = sender->retry_us;
	if (now_us < sender->retry_us)
		return 0;
	outcome = attempt(sender, now_us, err);
	if (outcome == DONE) {
		handle_success(sender, now_us);
		*due_us = MIN(
			MIN(check_due_us(sender), refresh_due_us(sender)),
			MIN(blank_due_us(sender), sender->faulted ? sender->recovered_us : NEVER));
		return 0;
	}
	if (outcome == FAILED && is_fatal(err))
		return -1;
	if (outcome == FAILED)
		handle_failure(sender, err);
	sender->failure = *err;
	sender->failing_since_us = MIN(sender->failing_since_us, now_us);
	sender->retry_us = now_us + (BACKOFF_FIRST_US << sender->failures);
	sender->failures = MIN(sender->failures + 1, BACKOFF_DOUBLINGS);
	*due_us = sender->retry_us;
	return 0;
}
