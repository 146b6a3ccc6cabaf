/* SPDX-License-Identifier: MIT */
/* Keeping one frame on a panel, whatever befalls it. It reads no clock and never waits. */
#ifndef MIRROR_KEEPER_H
#define MIRROR_KEEPER_H

#include <dispctl/mirror.h>

/* Starts zeroed but for `listener`. */
struct keeper {
	struct listener listener;
	struct panel *panel;
	uint64_t refresh_us, blank_us;
	struct mirror_stats stats;

	struct frame frame; /* wanted */
	bool unsent;	    /* it came from the source, and has not been on show */
	bool stale;	    /* the panel may not show it */
	bool blanked;
	bool lit;     /* at some time */
	bool audit;   /* a frame has been sent since the registers were last read back */
	bool stunned; /* the chip has had a fault, so it is to start from a reset */
	uint64_t changed_us, refreshed_us, checked_us, audited_us;

	/* A spell of trouble lasts until the panel has worked for a while. */
	bool troubled;
	unsigned failures;
	uint64_t retry_us, mended_us;
	uint64_t failing_since_us; /* NEVER if the last attempt worked */
	struct error failure;
};

/* Takes up a panel, again if it has changed. The frame is the panel's own until one is offered. */
int keeper_start(struct keeper *keeper, struct panel *panel, const struct mirror_options *options,
		 uint64_t now_us, struct error *err);
void keeper_destroy(struct keeper *keeper);
/* The bytes of a frame of the panel's shape. */
void keeper_offer(struct keeper *keeper, const uint8_t *frame, uint64_t now_us);
/* Does what is due, and says when to call again. Fails only where trying again is of no use. */
int keeper_tend(struct keeper *keeper, uint64_t now_us, uint64_t *due_us, struct error *err);

#endif
