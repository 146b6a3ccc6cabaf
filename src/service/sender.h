/* SPDX-License-Identifier: MIT */
/* Keeps one frame on a panel through faults. It reads no clock and never waits. */
#ifndef SERVICE_SENDER_H
#define SERVICE_SENDER_H

#include <dispctl/request.h>
#include <dispctl/sources.h>

/* Starts zeroed but for `logger`, and with `failing_since_us` at NEVER. */
struct sender {
	struct logger logger;
	struct panel *panel;
	uint64_t refresh_us, blank_us;
	bool checks_health;
	struct frame_counts counts;

	struct pan pan;
	bool follows_scroll; /* the panel chooses the pan, to suit a feed's frames */
	struct frame frame;  /* wanted */
	bool unsent;	     /* it came from the source, and has not been on show */
	bool stale;	     /* the panel may not show it */
	bool blanked;	     /* by the sender, until the picture changes */
	bool dark;	     /* by a command, until another wakes it; frames are only stored */
	bool awaits_frame;   /* a feed has begun, and given nothing yet */
	bool just_sent;
	uint64_t hold_us;  /* no frame is sent before this */
	bool lit;	   /* it has been lit at least once */
	bool needs_verify; /* a frame has been sent since the registers were last read back */
	bool needs_reinit; /* the chip has had a fault, so it is to start from a reset */
	uint64_t changed_us, refreshed_us, checked_us, verified_us;

	/* A fault lasts until the panel has worked for RECOVERED_AFTER_US. */
	bool faulted;
	unsigned failures;
	uint64_t retry_us, recovered_us;
	uint64_t failing_since_us; /* NEVER if the last attempt worked */
	struct error failure;
};

/* Follows each change of the panel. Frames take their format from `shape`, which is borrowed. */
int sender_follow_panel(struct sender *sender, struct panel *panel, const struct panel_shape *shape,
			bool reshaped, struct error *err);
void sender_configure(struct sender *sender, uint64_t refresh_us, uint64_t blank_us,
		      bool checks_health);
/* A feed begins. The panel is lit with its first frame, or without one after `wait_us`. */
void sender_begin(struct sender *sender, bool wake, uint64_t now_us, uint64_t wait_us);
void sender_destroy(struct sender *sender);

/* The bytes of a frame of the panel's shape, for sender_step() to send. */
void sender_set_frame(struct sender *sender, const uint8_t *frame, uint64_t now_us);
/* Sends a frame at once. Without `wake`, a dark panel only stores it. */
int sender_show(struct sender *sender, const struct frame *frame, enum draw draw, bool wake,
		uint64_t now_us, struct error *err);
/* A request has used the panel directly. `asked` is the power that it asked for, if it did. */
void sender_note_change(struct sender *sender, enum power asked, uint64_t now_us);
/* Such a request has failed, and what it wanted is to be tried again. */
void sender_note_failure(struct sender *sender, const struct error *err, uint64_t now_us);
bool sender_is_failing(const struct sender *sender);
/* Does what is due, and says when to call again. Fails only if a retry cannot help. */
int sender_step(struct sender *sender, uint64_t now_us, uint64_t *due_us, struct error *err);

#endif
