/* SPDX-License-Identifier: MIT */
/* A simulated panel, drawn for people. */
#ifndef CLI_SCREEN_H
#define CLI_SCREEN_H

#include <stdio.h>

#include <dispctl/sim.h>

/* Starts zeroed but for `out`. */
struct screen {
	FILE *out;
	int drawn_lines; /* zero it after printing anything else, to draw afresh below that */
};

/* Whether a drawing replaces the one before it, so that animation makes sense. */
bool screen_is_terminal(const struct screen *screen);
/*
 * In colour on a terminal, shrunk to fit; as plain text elsewhere and under NO_COLOR. The last line
 * has the chip's name and size, then the caption, which may be NULL. Each call leaves the terminal
 * in its normal state, with the cursor below the panel.
 */
void screen_draw(struct screen *screen, const struct sim_view *view, const char *caption);
/* The colour that a dot of the view has on such glass. The two arrays may be one. */
void screen_tint(enum sim_glass glass, const uint8_t rgb_in[3], uint8_t rgb_out[3]);

#endif
