// SPDX-License-Identifier: MIT
/* Sending, backing off, recovering from faults, refreshing and blanking. */
#include <errno.h>
#include <string.h>

#include "sender.h"

#define BACKOFF_FIRST_US 50000
#define BACKOFF_DOUBLINGS 5
#define RECOVERED_AFTER_US 1000000
#define POLL_BUS_US 1000000
#define POLL_LINE_US 250000

/* E-paper shows its picture while it sleeps. */
static bool is_dark(const struct sender *sender)
{
	enum power power = panel_power_state(sender->panel);

	return sender->dark || (!panel_config(sender->panel)->chip->epaper && !sender->blanked &&
				(power == POWER_SLEEP || power == POWER_OFF));
}

int sender_follow_panel(struct sender *sender, struct panel *panel, const struct panel_shape *shape,
			bool reshaped, struct error *err)
{
	bool is_first = !sender->panel;

	sender->panel = panel;
	/* An earlier command may have put it to sleep. */
	if (is_first)
		sender->dark = is_dark(sender);
	if (reshaped) {
		frame_free(&sender->frame);
		sender->pan = (struct pan){ 0 };
		if (frame_alloc(&sender->frame, &shape->layout.format, shape->width, shape->height,
				err) < 0)
			return -1;
	}
	if (reshaped || !sender->stale)
		memcpy(sender->frame.data, panel_picture(panel)->data, frame_size(&sender->frame));
	return 0;
}

void sender_configure(struct sender *sender, uint64_t refresh_us, uint64_t blank_us,
		      bool checks_health)
{
	sender->refresh_us = refresh_us;
	sender->blank_us = blank_us;
	sender->checks_health = checks_health;
}

void sender_begin(struct sender *sender, bool wake, uint64_t now_us, uint64_t wait_us)
{
	sender->dark = !wake && is_dark(sender);
	sender->stale = sender->awaits_frame = true;
	sender->unsent = sender->blanked = false;
	sender->changed_us = sender->refreshed_us = sender->checked_us = sender->retry_us = now_us;
	sender->hold_us = now_us + wait_us;
	sender->failing_since_us = NEVER;
}

void sender_destroy(struct sender *sender)
{
	frame_free(&sender->frame);
}

void sender_set_frame(struct sender *sender, const uint8_t *frame, uint64_t now_us)
{
	if (sender->awaits_frame)
		sender->hold_us = 0;
	sender->awaits_frame = false;
	if (memcmp(sender->frame.data, frame, frame_size(&sender->frame)) == 0) {
		sender->unsent |= !sender->lit;
		return;
	}
	memcpy(sender->frame.data, frame, frame_size(&sender->frame));
	sender->counts.dropped += sender->unsent;
	sender->unsent = sender->stale = true;
	sender->changed_us = now_us;
}

static bool reports_faults(const struct sender *sender)
{
	return sender->checks_health && panel_config(sender->panel)->chip->check &&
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
	return sender->blank_us && !sender->blanked && !sender->stale ?
		       sender->changed_us + sender->blank_us :
		       NEVER;
}

static void enter_fault(struct sender *sender, const char *what, const char *why)
{
	if (!sender->faulted)
		logger_printf(&sender->logger, "%s: %s", what, why);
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
	sender->counts.errors += !sender->faulted;
	sender->needs_reinit = true;
	enter_fault(sender, "the chip has a fault", err->text);
	return health.state;
}

enum outcome { FAILED = -1, DONE, FAULTED };

static int present(struct sender *sender, enum draw draw, struct error *err)
{
	if (draw == DRAW_CHANGES && sender->follows_scroll)
		draw = DRAW_FOLLOW_SCROLL;
	return panel_present(sender->panel, &sender->frame, &sender->pan, draw, err);
}

static enum outcome show(struct sender *sender, uint64_t now_us, struct error *err)
{
	bool starts;
	int health;

	if (sender->needs_reinit)
		panel_require_reset(sender->panel);
	sender->needs_reinit = false;
	starts = !sender->lit || panel_power_state(sender->panel) != POWER_ON;
	if (present(sender, DRAW_CHANGES, err) < 0)
		return FAILED;
	/* A resend wears e-paper as a new frame does. */
	sender->just_sent |= sender->unsent || panel_min_interval_us(sender->panel);
	if (sender->blanked)
		logger_printf(&sender->logger, "the picture has changed, so the panel is awake");
	sender->blanked = false;
	sender->needs_verify |= sender->unsent && sender->lit;
	sender->lit = true;
	health = starts ? check(sender, now_us, err) : HEALTH_FINE;
	if (health != HEALTH_FINE)
		return health < 0 ? FAILED : FAULTED;
	sender->counts.shown += sender->unsent;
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
	if (sender->stale && now_us >= sender->hold_us)
		outcome = show(sender, now_us, err);
	if (outcome != DONE || sender->stale || now_us < blank_due_us(sender))
		return outcome;
	if (panel_set_power(sender->panel, POWER_SLEEP, err) < 0)
		return FAILED;
	sender->blanked = true;
	logger_printf(&sender->logger, "nothing has changed for a while, so the panel is asleep");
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
	sender->counts.errors++;
	if (sender->failures || err->cause == ENXIO || err->cause == EREMOTEIO)
		panel_require_reset(sender->panel);
	enter_fault(sender, "the panel has failed, and will be tried again", err->text);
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
	logger_printf(&sender->logger, "the panel has recovered");
}

static void back_off(struct sender *sender, const struct error *err, uint64_t now_us)
{
	sender->failure = *err;
	sender->failing_since_us = MIN(sender->failing_since_us, now_us);
	sender->retry_us = now_us + (BACKOFF_FIRST_US << sender->failures);
	/* E-paper that has worked may have refreshed before it failed. */
	if (sender->lit)
		sender->retry_us =
			MAX(sender->retry_us, now_us + panel_min_interval_us(sender->panel));
	sender->failures = MIN(sender->failures + 1, BACKOFF_DOUBLINGS);
}

void sender_note_failure(struct sender *sender, const struct error *err, uint64_t now_us)
{
	handle_failure(sender, err);
	back_off(sender, err, now_us);
}

bool sender_is_failing(const struct sender *sender)
{
	return sender->failing_since_us != NEVER;
}

void sender_note_change(struct sender *sender, enum power asked, uint64_t now_us)
{
	bool darkens = asked == POWER_SLEEP || asked == POWER_OFF;

	if (!darkens && asked != POWER_ON && panel_power_state(sender->panel) != POWER_ON)
		return;
	sender->dark = darkens;
	sender->blanked = false;
	sender->changed_us = now_us;
}

static void store(struct sender *sender)
{
	panel_store(sender->panel, &sender->frame, &sender->pan);
	sender->unsent = sender->stale = false;
	sender->failing_since_us = NEVER;
}

int sender_show(struct sender *sender, const struct frame *frame, enum draw draw, bool wake,
		uint64_t now_us, struct error *err)
{
	memcpy(sender->frame.data, frame->data, frame_size(frame));
	if (!wake && (sender->blanked || is_dark(sender))) {
		store(sender);
		return 0;
	}
	sender->dark = sender->blanked = false;
	sender->changed_us = now_us;
	if (present(sender, draw, err) < 0)
		return -1;
	sender->counts.shown += sender->unsent;
	sender->lit = sender->just_sent = true;
	sender->unsent = false;
	sender->stale = sender->needs_reinit;
	return 0;
}

/* The gap between refreshes counts from the end of one, which only the next call can tell. */
static uint64_t next_due_us(const struct sender *sender, uint64_t now_us)
{
	if (sender->just_sent && panel_min_interval_us(sender->panel))
		return now_us;
	return MIN(MIN(MIN(check_due_us(sender), refresh_due_us(sender)),
		       sender->stale ? sender->hold_us : NEVER),
		   MIN(blank_due_us(sender), sender->faulted ? sender->recovered_us : NEVER));
}

int sender_step(struct sender *sender, uint64_t now_us, uint64_t *due_us, struct error *err)
{
	enum outcome outcome;

	if (sender->just_sent && !sender->awaits_frame)
		sender->hold_us = now_us + panel_min_interval_us(sender->panel);
	sender->just_sent = false;
	if (sender->dark && sender->stale)
		store(sender);
	*due_us = sender->dark ? NEVER :
				 MAX(sender->retry_us, sender->awaits_frame ? sender->hold_us : 0);
	if (now_us < *due_us)
		return 0;
	outcome = attempt(sender, now_us, err);
	if (outcome == DONE) {
		handle_success(sender, now_us);
		*due_us = next_due_us(sender, now_us);
		return 0;
	}
	if (outcome == FAILED && is_fatal(err))
		return -1;
	if (outcome == FAILED)
		handle_failure(sender, err);
	back_off(sender, err, now_us);
	*due_us = sender->retry_us;
	return 0;
}
