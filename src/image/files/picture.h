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
	char name[256];
	int width, height; /* as stored */
	int orientation;   /* as in EXIF, or 0 */
	struct source_format format;
	bool drawn;
	bool overflows; /* text that needs more than the room that it was given */
};

extern const struct decoder decoder_png, decoder_jpeg, decoder_pnm;

/* A picture that has no file, for its maker to fill in. */
struct picture *picture_new(const struct decoder *decoder, const char *name, struct error *err);
/* Refuses a size past the limits. */
int picture_set_size(struct picture *picture, uint32_t width, uint32_t height, struct error *err);
/* Grey, grey and alpha, RGB or RGBA for 1 to 4 samples, each of 8 bits or of 16, high byte first.
 */
void picture_set_samples(struct picture *picture, unsigned samples, unsigned depth);
/* Refuses to hold more than PICTURE_MAX_HELD_MIB for a `kind` of file, such as "interlaced". */
int picture_check_held(uint64_t bytes, const char *kind, struct error *err);

/* How many bytes from the start of a file decoder_for() can use. */
#define SIGNATURE_BYTES 512

/* Failing, it names the format if it can. */
const struct decoder *decoder_for(const uint8_t *head, size_t size, struct error *err);

#endif
