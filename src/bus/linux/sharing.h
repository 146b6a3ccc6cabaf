/* SPDX-License-Identifier: MIT */
/* Taking turns with other panels' processes on the D/C and reset lines. */
#ifndef BUS_LINUX_SHARING_H
#define BUS_LINUX_SHARING_H

#include "pins.h"

struct shared_line {
	struct pins *pins;
	int fd; /* of its GPIO chip, for the locks */
};

struct sharing {
	struct shared_line lines[2]; /* in the order that they are locked */
	unsigned count;
	struct pins *reset; /* or NULL */
	bool has_turn;
	bool reset_in_use; /* by another process, as the turn began */
};

/* Takes the D/C or the reset line, which has been found but not requested. */
int sharing_add(struct sharing *sharing, struct pins *pins, bool is_reset, struct error *err);
/*
 * Waits for the turn, and requests the lines. No pin of a chip may go high before its supply, so
 * reset is left to sharing_raise_reset() if the chip is not `powered`.
 */
int sharing_begin_turn(struct sharing *sharing, uint64_t wait_us, bool powered, struct error *err);
int sharing_raise_reset(struct sharing *sharing, struct error *err);
void sharing_end_turn(struct sharing *sharing);
/* The lines must have been released. */
void sharing_close(struct sharing *sharing);

#endif
