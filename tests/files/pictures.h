/* SPDX-License-Identifier: MIT */
/* What the tests of files and drawing have in common. */
#ifndef TESTS_PICTURES_H
#define TESTS_PICTURES_H

#include "support.h"

#include <dispctl/image.h>

#include "build-config.h"

#define SAMPLE_FULL 65535

/* A byte for each dot, with light in proportion to its code. */
const struct pixel_format *gray_format(unsigned levels);
extern const struct picture_options as_stored;

/* Red, green, blue and alpha. */
typedef uint16_t rgba[4];

/* What a file's decoder gives the converter, widened to 16 bits, for free(). */
rgba *picture_pixels(struct picture *picture);
rgba *decode_pixels(const char *path, int width, int height);
/* Draws a file on the whole of a frame. */
int draw_file(const char *path, struct frame *frame, const struct picture_options *options);
/* Opening or drawing must fail as bad input, name the file, and leave the frame as it was. */
void assert_refused(const char *path, const char *reason);
/* Every shorter copy of a file, from `least` bytes to all but `spare`, must be refused. */
void assert_truncations_refused(const char *path, size_t least, size_t spare);

#define EXIF_BYTES 38

/* A TIFF structure whose second field is the orientation. */
void make_exif(uint8_t bytes[EXIF_BYTES], int orientation, bool big_endian);

#endif
