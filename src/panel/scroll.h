/* SPDX-License-Identifier: MIT */
/* A scroll in progress, and how it was decided to move it. */
#ifndef PANEL_SCROLL_H
#define PANEL_SCROLL_H

#include "private.h"

enum method {
	METHOD_REDRAW, /* send what differs at each step */
	METHOD_PAN,    /* move the start address too, so that little differs */
	METHOD_ENGINE, /* the chip takes the steps */
};

struct scroll {
	struct panel *panel;
	struct scroll_options options;
	struct scroll_host host;
	struct rect area; /* the viewer's */
	bool across;	  /* it moves along the viewer's rows */
	struct frame own_strip;
	const struct frame *strip;
	int lap; /* the strip's length and the gap */
	struct frame canvas;

	enum method method;
	enum direction direction; /* in the frame */
	struct pan pan;
	struct settings before; /* the engine was set up */
	struct settings engine;
	int pass_steps;
	bool pass_running;

	double step_us, due_us;
	uint64_t pass_limit_us;
	long position; /* within a lap */
	long steps_left;
};

/* Chooses the method, and sets up what it needs. Sends nothing. */
int scroll_plan(struct scroll *scroll, struct error *err);

#endif
