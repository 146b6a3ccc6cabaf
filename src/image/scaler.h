/* SPDX-License-Identifier: MIT */
/* Area averaging, by any ratio, of rows as they arrive. */
#ifndef IMAGE_SCALER_H
#define IMAGE_SCALER_H

#include "reader.h"

/*
 * One direction of the picture. Lengths are exact in units of which a pixel has `dots` and a dot
 * has `pixels`.
 */
struct axis {
	int pixels, dots; /* of the whole picture, before and after scaling */
	int first, count; /* the dots that are wanted */
};

/* The pixel in which a dot starts, and the first pixel that starts no earlier. */
static inline int axis_pixel_at(struct axis axis, int dot)
{
	return (int64_t)dot * axis.pixels / axis.dots;
}

static inline int axis_pixel_after(struct axis axis, int dot)
{
	return DIV_ROUND_UP((int64_t)dot * axis.pixels, axis.dots);
}

/* Where the wanted dots go, as a shade for each plane in consecutive bytes. */
struct canvas {
	uint8_t *origin;
	ptrdiff_t x_step, y_step;
};

/* A boundary between dots: `part` units into a column. */
struct edge {
	uint32_t column, part;
};

struct scaler {
	const struct reader *reader;
	struct axis x, y;
	struct canvas canvas;
	int first_column, columns; /* the pixels that wanted dots touch */
	int first_row, end_row;
	int slab_limit;	    /* the most rows that a slab may hold */
	uint32_t run_limit; /* the most columns of a slab that add up in 32 bits */
	double light_scale;
	struct edge *edges;

	int row;		    /* the next to arrive */
	int slab_rows;		    /* how many are in the sums */
	int dot_row;		    /* the one in `totals` */
	uint32_t *sums[MAX_PLANES]; /* by column, with a zero before and a spare after */
	uint32_t *sums_memory;
	int64_t *totals; /* by plane, then dot */
};

static inline bool scaler_resizes(struct axis x, struct axis y)
{
	return x.pixels != x.dots || y.pixels != y.dots;
}

int scaler_init(struct scaler *scaler, const struct reader *reader, struct axis x, struct axis y,
		struct canvas canvas, struct error *err);
/* Takes the next `rows` rows. */
void scaler_push(struct scaler *scaler, const uint8_t *pixels, ptrdiff_t stride, int rows);
void scaler_rewind(struct scaler *scaler);
/* Also takes a zeroed scaler, or one whose scaler_init() failed. */
void scaler_free(struct scaler *scaler);

#endif
