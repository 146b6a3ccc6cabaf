/* SPDX-License-Identifier: MIT */
/* What a decoder is: a source of rows, top first. */
#ifndef IMAGE_PICTURE_H
#define IMAGE_PICTURE_H

#include <dispctl/image.h>

#include "input.h"

/* For a file whose rows are not stored in order. It leaves room under a cap of 256 MB. */
#define PICTURE_MAX_HELD_MIB 192

/* Its errors do not name the file. `start` and `finish` may be NULL. */
struct decoder {
	size_t state_size;
	/* Reads the header and sets the picture's size, format and orientation. */
	int (*open)(struct picture *picture, struct error *err);
	/* May divide the picture's size by up to `reduction`. */
	int (*start)(struct picture *picture, int reduction, struct error *err);
	/* The row stays valid until the next call. */
	const void *(*read_row)(struct picture *picture, int y, struct error *err);
	/* Checks what follows the last row. */
	int (*finish)(struct picture *picture, struct error *err);
	/* Follows any call of `open`, failed or not. */
	void (*close)(struct picture *picture);
};

struct picture {
	const struct decoder *decoder;
	void *state; /* the decoder's own, zeroed at first */
	struct input *input;
	struct animation *animation; /* within `state`, if the format has frames */
	char name[256];
	int width, height; /* as stored */
	int orientation;   /* as in EXIF, or 0 */
	struct source_format format;
	bool drawn;
	bool overflows; /* text that needs more than the room that it was given */
};

extern const struct decoder decoder_bmp, decoder_gif, decoder_jpeg, decoder_png, decoder_pnm,
	decoder_webp, decoder_xbm;

/* A picture that has no file, for its maker to fill in. */
struct picture *picture_new(const struct decoder *decoder, const char *name, struct error *err);
/* Refuses a size past the limits. */
int picture_set_size(struct picture *picture, uint32_t width, uint32_t height, struct error *err);
/* 1 to 4 samples are grey, grey and alpha, RGB and RGBA. 16-bit ones have the high byte first. */
void picture_set_samples(struct picture *picture, unsigned samples, unsigned depth);
/* Refuses to hold more than PICTURE_MAX_HELD_MIB for a `kind` of file, such as "interlaced". */
int picture_check_held(const struct picture *picture, uint64_t bytes, const char *kind,
		       struct error *err);
/* Says that a file of some format is damaged, and how. Returns -1. */
int picture_fail_damaged(const char *format, const char *how, struct error *err);

/* Looks at the first bytes and consumes none. Failing, it names the format if it can. */
const struct decoder *decoder_for(struct input *input, struct error *err);

#endif
