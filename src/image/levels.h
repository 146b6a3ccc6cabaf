/* SPDX-License-Identifier: MIT */
/* Where each shade lies among a panel's codes. */
#ifndef IMAGE_LEVELS_H
#define IMAGE_LEVELS_H

#include <dispctl/image.h>

#include "kernels/kernels.h"

/* The position of each shade among a grey format's codes, in columns of one parity. */
void levels_gray(uint16_t positions[256], const struct pixel_format *format, int parity,
		 enum tone tone);
/* The same for a colour channel of 5 or 6 bits. */
void levels_color(uint16_t positions[256], unsigned bits, enum response response, enum tone tone);
/* The margin with which the rgb565() kernel leaves that channel's exact shades undithered. */
unsigned levels_margin(unsigned bits, enum response response);

/* A linear channel under the panel tone, in segments. The shade of each code stays exact. */
void levels_ramp(struct ramp *ramp, unsigned top);

/* All of a curve's inverse but its `order`. The curve must rise by a step for every shade. */
void levels_inverse(struct inverse *inverse, const struct curve *curve);

/* Squeezes fractions into the middle three quarters of their steps. Whole positions stay. */
void levels_squeeze(uint16_t positions[256]);

#endif
