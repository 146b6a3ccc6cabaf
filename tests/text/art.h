/* SPDX-License-Identifier: MIT */
/* Pictures of text as strings, for the tests to compare. */
#ifndef TESTS_ART_H
#define TESTS_ART_H

#include <dispctl/text.h>

#include "tests/files/pictures.h"

#define ART_BYTES 32768

/*
 * Closes the picture, and gives its rows, each ending in '|'. A dot is '.' for black, '#' for
 * white, '+' for grey, or else the initial of its strongest primary.
 */
char *art_of(char art[ART_BYTES], struct picture *picture);
/* In white, with any warnings added to `warnings`, which it clears first. */
char *render(char art[ART_BYTES], const char *text, struct text_options options);

extern char warnings[1024];
void collect_warning(const char *message);

#endif
