/* SPDX-License-Identifier: MIT */
/* Area averaging of a screen for a large colour panel, with all channels in one pass. */
#ifndef IMAGE_COLOR_SCALER_H
#define IMAGE_COLOR_SCALER_H

#include "scaler.h"

struct color_scaler;

/* Whether it can stand in for the scaler, to within a shade. */
bool color_scaler_suits(const struct reader *reader, struct axis x, struct axis y);
struct color_scaler *color_scaler_new(const struct reader *reader, struct axis x, struct axis y,
				      struct canvas canvas, struct error *err);
/* Takes the next `rows` rows. */
void color_scaler_push(struct color_scaler *scaler, const uint8_t *pixels, ptrdiff_t stride,
		       int rows);
void color_scaler_rewind(struct color_scaler *scaler);
void color_scaler_free(struct color_scaler *scaler);

#endif
