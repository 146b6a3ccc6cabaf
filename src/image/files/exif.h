/* SPDX-License-Identifier: MIT */
/* The one EXIF field that matters to a display. */
#ifndef IMAGE_EXIF_H
#define IMAGE_EXIF_H

#include <stddef.h>
#include <stdint.h>

/*
 * The orientation, 1 to 8, in a TIFF structure with or without JPEG's "Exif" prefix. It is 0 if
 * absent or damaged, which is no reason to refuse a picture.
 */
int exif_orientation(const uint8_t *bytes, size_t size);

#endif
