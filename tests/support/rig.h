/* SPDX-License-Identifier: MIT */
/* A panel on the simulator, opened as a command would open it. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "support.h"

#include "src/cli/backend.h"

struct rig {
	char about[512];
	struct config config;
	struct backend backend;
	struct panel *panel;
	struct sim *sim;
};

/* Takes options as "KEY=VALUE KEY=VALUE". Each call gets a new panel, never used before. */
void rig_open(struct rig *rig, unsigned flags, const char *format, ...) PRINTF_LIKE(3, 4);
/* Saves, closes and opens the same panel, as the next command would. */
void rig_reopen(struct rig *rig);
/* Fails the test if a rule was broken. */
void rig_close(struct rig *rig);

/*
 * For tests that walk every chip. A big RAM gets options for a small glass at an odd offset, and
 * fewer rounds. So does a further member of a family, whose sequences the first has proved.
 */
const char *rig_small_glass(const struct chip *chip);
int rig_rounds(const struct chip *chip, int usual);

/* Changes settings, given as "KEY=VALUE KEY=VALUE", and sends them. */
int rig_try_set(struct rig *rig, const char *settings);
void rig_set(struct rig *rig, const char *settings);
void rig_control(struct rig *rig, const char *format, ...) PRINTF_LIKE(2, 3);
/* Draws random codes on the glass, and leaves them in `frame` for frame_free(). */
void rig_draw_random(struct rig *rig, struct frame *frame);
/* Whether the model shows the frame's codes on the glass. */
bool rig_shows(struct rig *rig, const struct frame *frame);
#define assert_shows(rig, frame)                                                                   \
	(rig_shows(rig, frame) ? (void)0 : fail_msg("wrong picture: %s", (rig)->about))
double rig_reading(struct rig *rig, const char *name);

#endif
