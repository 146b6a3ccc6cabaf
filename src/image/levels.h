/* SPDX-License-Identifier: MIT */
/* Where each shade lies among a panel's codes. */
#ifndef IMAGE_LEVELS_H
#define IMAGE_LEVELS_H

#include <dispctl/image.h>

#include "kernels/kernels.h"

/* True of an LCD, which gets darker as the code rises. */
bool levels_fall(const struct pixel_format *format);
/* The position of each shade among a grey format's codes, in columns of one parity. */
void levels_gray(uint16_t positions[256], const struct pixel_format *format, int parity,
		 enum tone tone);
/* The same for a channel whose light is in proportion to its code. */
void levels_linear(uint16_t positions[256], unsigned top, enum tone tone);

/* Nearly the same, under the panel tone. The shade of each code stays exact. */
void levels_ramp(struct ramp *ramp, unsigned top);

/* Squeezes fractions into the middle three quarters of their steps. Whole positions stay. */
void levels_squeeze(uint16_t positions[256]);

#endif
