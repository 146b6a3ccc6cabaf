/* SPDX-License-Identifier: MIT */
/* A request is what a command asks of a panel. It is the same whichever process applies it. */
#ifndef DISPCTL_REQUEST_H
#define DISPCTL_REQUEST_H

#include <dispctl/panel.h>

#define OVERLAYS_MAX 32
#define FEEDS_MAX 8
/* The answers to `send` are held in memory until the end. */
#define SEND_MAX_READ_BYTES (256 << 10)

enum request_kind {
	REQUEST_LOOK,	/* changes nothing; may give the picture that a drawing would cover */
	REQUEST_STATUS, /* changes nothing; gives the picture on show */
	REQUEST_DUMP,
	REQUEST_INIT,
	REQUEST_SET,
	REQUEST_POWER,
	REQUEST_SEND,
	REQUEST_EFFECT,
	REQUEST_STOP, /* ends every scroll and feed but a mirror */
	REQUEST_DRAW,
	REQUEST_CLEAR_OVERLAYS,
	/* These three start something that lasts until REQUEST_END, or until its owner goes. */
	REQUEST_SCROLL,
	REQUEST_FEED,
	REQUEST_MIRROR,
	REQUEST_FRAME, /* the next picture of a feed or a mirror */
	REQUEST_END,
	REQUEST_KIND_COUNT
};

/* Where a drawing was asked to go. Another at the same place replaces it. */
struct place {
	bool is_given;
	int x, y;
	bool is_text; /* which erases the last text there, even if neither is an overlay */
};

/* What a forwarded command's own options say. A direct command's are applied as it opens. */
struct request_setup {
	bool is_configured, has_offset;
	struct settings configured;
	struct setting_changes changes;
	struct viewport viewport;
	enum update update;
	bool wants_trace, wants_view;
	const char *sim_controls; /* one a line */
};

/* Each kind reads only its own members. It borrows their memory. */
struct request {
	enum request_kind kind;
	const struct request_setup *setup;

	struct frame frame; /* of the panel's shape; for a scroll, its marquee or no data */
	struct frame mask;  /* the dots to draw; with no data, the whole screen */
	struct place place;
	uint64_t for_us; /* then what was underneath comes back; 0 for good */
	bool no_wake, resend;
	bool wants_picture; /* from a look */
	bool only_base;	    /* that picture is to lack the feeds and overlays */

	enum power power;
	struct setting_changes effect; /* with none, the effect stops */
	struct scroll_options scroll;
	uint64_t refresh_us, blank_us; /* of a mirror */
	const char *events;	       /* to send, as in a trace */
	bool clear_latch, read_ram;
};

struct frame_counts {
	uint64_t frames;  /* taken from the source; each poll of a screen is one */
	uint64_t shown;	  /* those that changed the panel */
	uint64_t dropped; /* those that a newer one replaced */
	uint64_t errors;  /* failed sends, faults of the chip and losses of the source */
};

struct overlay_status {
	struct rect area; /* in the frame */
	uint64_t left_us; /* 0 if it has no end */
};

/* The panel after a request. */
struct reply {
	struct settings settings;
	struct viewport viewport; /* as in struct panel_config, like the next */
	bool has_offset;
	enum power power;
	enum refresh refresh;	  /* of e-paper */
	struct bus_stats traffic; /* that this command has caused */
	char fault[128];	  /* which the chip reports, or empty */

	bool is_overlay; /* the drawing lies above a moving picture */
	char scroll_method[32];
	double scroll_rate;

	/* Of the process that holds the panel */
	int holder_pid; /* 0 if that is this one */
	char holder_command[32];
	unsigned feed_count;
	uint64_t request_count;
	struct frame_counts counts;
	struct bus_stats total_traffic;

	/*
	 * Whatever is long: "picture" and "ram", a frame's bytes; "overlays", each a struct
	 * overlay_status; "dumps", a struct register_dump for each unit; "reads", the bytes that
	 * were read; "trace"; and what a hook has added.
	 */
	struct record data;
};

int reply_get_dump(const struct reply *reply, unsigned unit, struct register_dump *dump,
		   struct error *err);
/* Checks text for REQUEST_SEND. */
int request_check_events(const struct panel_config *config, const char *events, struct error *err);

#endif
