/* SPDX-License-Identifier: MIT */
/* Direction through FriBidi, and shaping through HarfBuzz. Call these only with HAVE_SHAPING. */
#ifndef TEXT_SHAPING_H
#define TEXT_SHAPING_H

#include "decode.h"
#include "face.h"

/* Sets the levels of the characters of one paragraph. */
int bidi_resolve(struct character *paragraph, int count, struct error *err);
/* The mirror image of a bracket, or else `code`. Call it only after bidi_resolve(). */
int32_t bidi_mirror(int32_t code);

struct shaped_glyph {
	unsigned index; /* 0 if the face lacks it */
	const struct character *source;
	bool advances; /* a mark does not */
	int kerning;   /* to add to the glyph's own advance, in dots */
	int x, y;      /* offsets from the pen, rightward and downward */
};

struct shaper;

struct shaper *shaper_new(struct error *err);
/*
 * Shapes characters of one level from `start`, as far towards *end as their script goes, and sets
 * *end to where it stopped. Returns the number of glyphs.
 */
int shaper_run(struct shaper *shaper, const struct face *face, const struct character *start,
	       const struct character **end, struct error *err);
/* A glyph of the last run, counted in reading order. */
struct shaped_glyph shaper_glyph(const struct shaper *shaper, int n);
void shaper_free(struct shaper *shaper);

#endif
