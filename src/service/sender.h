/* SPDX-License-Identifier: MIT */
/* Keeps one frame on a panel through faults. It reads no clock and never waits. */
#ifndef SERVICE_SENDER_H
#define SERVICE_SENDER_H

#include <dispctl/service.h>

/* Starts zeroed but for `logger`. */
struct sender {
	struct logger logger;
	struct panel *panel;
	uint64_t refresh_us, blank_us;
	struct mirror_stats stats;

	struct frame frame; /* wanted */
	bool unsent;	    /* it came from the source, and has not been on show */
	bool stale;	    /* the panel may not show it */
	bool blanked;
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

/* Call again if the panel has changed. The frame is the panel's own until one is set. */
int sender_start(struct sender *sender, struct panel *panel, const struct mirror_options *options,
		 uint64_t now_us, struct error *err);
void sender_destroy(struct sender *sender);
/* The bytes of a frame of the panel's shape. */
void sender_set_frame(struct sender *sender, const uint8_t *frame, uint64_t now_us);
/* Does what is due, and says when to call again. Fails only if a retry cannot help. */
int sender_step(struct sender *sender, uint64_t now_us, uint64_t *due_us, struct error *err);

#endif
