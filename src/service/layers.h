/* SPDX-License-Identifier: MIT */
/* The picture of a held panel, as layers: a base, feeds above it, and overlays above those. */
#ifndef SERVICE_LAYERS_H
#define SERVICE_LAYERS_H

#include <dispctl/request.h>

/* From the bottom up. */
enum layer_kind { LAYER_FEED, LAYER_OVERLAY, LAYER_TIMED };

struct picture_layer {
	enum layer_kind kind;
	struct frame frame, mask;
	struct place place;
	uint64_t until_us; /* of a timed one */

	/* Of a feed */
	unsigned owner;

	/* Of a feed that is a scroll, which the holder moves itself */
	struct scroll *scroll;
	struct holder *holder;
	struct frame strip;
	bool no_wake;
	bool pans; /* the scroll has the panel's start address to itself */
};

/* Starts zeroed. */
struct layers {
	struct frame base, composed;
	struct picture_layer *each[OVERLAYS_MAX + FEEDS_MAX]; /* the lowest first */
	unsigned count;
};

/* Gives the base and every layer a new shape, and leaves them empty. */
int layers_reshape(struct layers *layers, const struct panel_shape *shape, struct error *err);
void layers_free(struct layers *layers);

/* An empty layer, above those of its kind. */
struct picture_layer *layers_add(struct layers *layers, enum layer_kind kind, struct error *err);
/* With `flatten` its picture stays, as part of the base. Its scroll must have been ended. */
void layers_remove(struct layers *layers, struct picture_layer *layer, bool flatten);
/* Timed ones too. Returns whether there were any. */
bool layers_remove_overlays(struct layers *layers);
unsigned layers_count(const struct layers *layers, enum layer_kind kind);
/* `mask` may have no data, for the whole screen. */
void layer_fill(struct picture_layer *layer, const struct frame *frame, const struct frame *mask);

/* Whether a drawing at this place, timed or not, takes the place of the layer. */
bool layer_is_replaced(const struct picture_layer *layer, const struct place *place, bool timed);
/* The picture, less any overlays that `drawing` would replace. It lasts until the next call. */
const struct frame *layers_compose(struct layers *layers, const struct request *drawing);

/* A mask with no data is the whole screen. */
bool masks_overlap(const struct frame *a, const struct frame *b);
struct rect mask_bounds(const struct frame *mask);

#endif
