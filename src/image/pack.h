/* SPDX-License-Identifier: MIT */
/* From codes, a byte each, into a frame. */
#ifndef IMAGE_PACK_H
#define IMAGE_PACK_H

#include <dispctl/image.h>

#include "kernels/kernels.h"

/*
 * `codes` covers `area` row by row: once for grey, or three times for red, green and blue. It is
 * used up as scratch space. Dots outside the area keep their codes.
 */
void pack_codes(const struct kernels *kernels, struct frame *frame, struct rect area,
		uint8_t *codes);

#endif
