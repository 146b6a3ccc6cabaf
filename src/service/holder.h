/* SPDX-License-Identifier: MIT */
/* A panel in the process that holds it: its layers, and the one function that applies requests. */
#ifndef SERVICE_HOLDER_H
#define SERVICE_HOLDER_H

#include "layers.h"
#include "sender.h"

/* Whose request it is. Other processes have the numbers above this one. */
#define OWNER_SELF 1

/* Starts zeroed but for `command` and the sender's logger. */
struct holder {
	struct panel *panel;
	const char *command;
	struct panel_shape shape; /* of the layers */
	unsigned generation;	  /* of that shape; a feed must start again when it changes */
	struct layers layers;
	struct sender sender;
	unsigned mirror_owner;	       /* whose frames are the base, or 0 */
	bool takes_mirror;	       /* from another process */
	uint64_t refresh_us, blank_us; /* while no mirror asks for others */
	uint64_t flatten_us; /* overlays stay until then, even with nothing moving beneath */
	uint64_t request_count;
	struct bus_stats earlier; /* of panels that a reload has closed */
};

/* scene.c: keeping the layers on the panel */

/* Follows each opening of `panel`, and each change of its settings or glass. */
int holder_follow_panel(struct holder *holder, struct error *err);
void holder_destroy(struct holder *holder);
/* Expires overlays, moves scrolls and sends what is due. Lowers `due_us` to its next work. */
int holder_step(struct holder *holder, uint64_t *due_us, struct error *err);
bool holder_has_feed(const struct holder *holder, unsigned owner);
/* Ends an owner's scroll, feed or mirror. */
int holder_end_feed(struct holder *holder, unsigned owner, struct error *err);
/* Leaves the picture as it should stay after the holder has gone. */
int holder_finish(struct holder *holder, struct error *err);

/* Whether there are layers or a mirror. Without, the panel's own picture is the base. */
bool holder_has_layers(const struct holder *holder);
/* Whether others have layers, which were drawn for this size, offset, rotation and flip. */
bool holder_keeps_glass(const struct holder *holder, unsigned owner);
struct picture_layer *holder_find_feed(const struct holder *holder, unsigned owner);
/* Ends the scrolls and feeds that a mask touches; with NULL, all. */
int holder_end_feeds(struct holder *holder, const struct frame *mask, struct error *err);
/* Sends the layers now, or only stores them if the panel is dark and may not be woken. */
int holder_show(struct holder *holder, enum draw draw, bool wake, struct error *err);
/* Leaves the layers to the sender, which may wait, and goes on through faults. */
void holder_queue(struct holder *holder);

/* draw.c: the requests that draw */
int holder_draw(struct holder *holder, const struct request *request, struct reply *reply,
		struct error *err);
int holder_clear_overlays(struct holder *holder, struct error *err);
/* Must precede the next, and changes nothing. `panel` may be a stand-in for the holder's. */
int holder_check_scroll(const struct holder *holder, struct panel *panel,
			const struct request *request, struct error *err);
int holder_start_scroll(struct holder *holder, unsigned owner, const struct request *request,
			struct reply *reply, struct error *err);
int holder_start_feed(struct holder *holder, unsigned owner, const struct request *request,
		      struct error *err);
void holder_take_frame(struct holder *holder, unsigned owner, const struct request *request);

/* raw.c: plays a trace's events on the bus, and puts what is read in the record. */
int raw_send(struct panel *panel, const char *events, struct record *data, struct error *err);

/* About how long that would take. */
uint64_t raw_duration_us(const struct panel_config *config, const char *events);

/* apply.c */
/* The reply's data must be empty. Call holder_describe() for the rest of it. */
int holder_apply(struct holder *holder, unsigned owner, const struct request *request,
		 struct reply *reply, struct error *err);
/* As panel_reconfigure(). */
int holder_reconfigure(struct holder *holder, const struct panel_config *config, struct error *err);
struct bus_stats holder_traffic(const struct holder *holder);
/* With `setup`, the settings and glass are those that it would give. */
void holder_describe(const struct holder *holder, unsigned owner, const struct request_setup *setup,
		     struct reply *reply);

#endif
