/* SPDX-License-Identifier: MIT */
/* Drawing on a holder's base picture, so that text replaces the last text at the same place. */
#ifndef SERVICE_PLACES_H
#define SERVICE_PLACES_H

#include <dispctl/request.h>

/* Draws the masked dots on `base`; with no mask data, all of them. Text first erases the last. */
void places_draw(struct panel *panel, struct frame *base, const struct place *place,
		 const struct frame *frame, const struct frame *mask);
/* Only erases, for text that goes to an overlay. */
void places_erase(struct panel *panel, struct frame *base, const struct place *place);
/*
 * Changes neither the base nor the list. It puts what erasing would uncover on `frame`. With a
 * mask, only dots outside it are put, and they join it. With NULL, only those that equal the base.
 */
void places_preview(const struct panel *panel, const struct frame *base, const struct place *place,
		    struct frame *frame, struct frame *mask);

#endif
