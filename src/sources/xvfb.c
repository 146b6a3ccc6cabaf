// SPDX-License-Identifier: MIT
/* The screen of `Xvfb -fbdir`: a window dump (X11/XWDFile.h) that the server draws in. */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "source.h"

/* The header is made of big-endian 32-bit words. */
enum word {
	HEADER_SIZE,
	VERSION,
	PIXMAP_FORMAT,
	WIDTH = 4,
	HEIGHT,
	BYTE_ORDER_WORD = 7,
	BITS_PER_PIXEL = 11,
	BYTES_PER_LINE,
	VISUAL_CLASS,
	RED_MASK,
	GREEN_MASK,
	BLUE_MASK,
	COLOR_COUNT = 19,
	HEADER_WORDS = 25
};

#define HEADER_BYTES (4 * HEADER_WORDS)
#define XWD_VERSION 7
#define Z_PIXMAP 2
#define TRUE_COLOR 4 /* the visual classes below it have a palette */
#define COLOR_BYTES 12

struct xvfb {
	struct source source;
	struct stat status;
	struct mapping mapping;
};

static uint32_t word_at(const uint8_t *bytes)
{
	return (uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

/* Returns false unless the mask is one run of 1 to 16 bits within the pixel. */
static bool read_mask(uint32_t mask, unsigned bits, struct channel *channel)
{
	*channel = (struct channel){ __builtin_ctz(mask), __builtin_popcount(mask) };
	return channel->length <= 16 && mask >> channel->offset == BIT(channel->length) - 1 &&
	       channel->offset + channel->length <= bits;
}

/* An entry is a pixel value, then 16 bits each of red, green and blue. */
static void read_palette(const uint8_t *colors, uint32_t count, struct source_format *format)
{
	format->indexed = true;
	for (uint32_t i = 0; i < ARRAY_SIZE(format->palette); i++) {
		for (int channel = 0; i < count && channel < 3; channel++)
			format->palette[i][channel] = colors[i * COLOR_BYTES + 4 + 2 * channel];
		format->palette[i][3] = UINT8_MAX;
	}
}

/* Xvfb makes the file, fills it with zeros, writes the header and only then the masks. */
static int fail_unfinished(struct error *err)
{
	return fail_errno(err, ERROR_INPUT, EAGAIN,
			  "it has no Xvfb header; start 'Xvfb -fbdir DIR', or for raw frames give "
			  "--source-size");
}

static int read_format(const uint32_t *header, const uint8_t *colors, struct source_format *format,
		       struct error *err)
{
	unsigned bits = header[BITS_PER_PIXEL];

	*format = (struct source_format){ .bits = bits, .big_endian = header[BYTE_ORDER_WORD] };
	if (header[VISUAL_CLASS] < TRUE_COLOR && bits == 8) {
		read_palette(colors, header[COLOR_COUNT], format);
		return 0;
	}
	if (!header[RED_MASK] || !header[GREEN_MASK] || !header[BLUE_MASK])
		return fail_unfinished(err);
	if (read_mask(header[RED_MASK], bits, &format->red) &&
	    read_mask(header[GREEN_MASK], bits, &format->green) &&
	    read_mask(header[BLUE_MASK], bits, &format->blue))
		return 0;
	return fail(err, ERROR_INPUT,
		    "the colour masks %x, %x and %x make no known pixel format; use a depth of 24",
		    header[RED_MASK], header[GREEN_MASK], header[BLUE_MASK]);
}

static int check_header(const uint32_t *header, struct error *err)
{
	uint32_t width = header[WIDTH], height = header[HEIGHT], bits = header[BITS_PER_PIXEL];

	if (!header[HEADER_SIZE] && !header[VERSION])
		return fail_unfinished(err);
	if (header[VERSION] != XWD_VERSION || header[HEADER_SIZE] < HEADER_BYTES)
		return fail(
			err, ERROR_INPUT,
			"it is not an Xvfb screen; for raw frames give --source-size, and for a "
			"picture use write-image");
	if (header[PIXMAP_FORMAT] != Z_PIXMAP || !bits || bits > 32 || bits % 8)
		return fail(err, ERROR_INPUT,
			    "pixels of %u bits in pixmap format %u are not supported; use a depth "
			    "of 8, 15, 16, 24 or 30",
			    bits, header[PIXMAP_FORMAT]);
	if (!width || !height || MAX(width, height) > SOURCE_MAX_SIDE ||
	    header[BYTES_PER_LINE] < width * (bits / 8) || header[BYTES_PER_LINE] > INT32_MAX)
		return fail(err, ERROR_INPUT,
			    "its header is damaged: %ux%u pixels in rows of %u bytes", width,
			    height, header[BYTES_PER_LINE]);
	return 0;
}

static int read_header(const uint8_t *file, size_t size, uint32_t *header, struct error *err)
{
	if (size < HEADER_BYTES)
		return fail_errno(err, ERROR_INPUT, size ? 0 : EAGAIN,
				  "it has only %zu bytes, too few for an Xvfb screen", size);
	/* The server may write at any time, so each word is read once. */
	for (int i = 0; i < HEADER_WORDS; i++)
		header[i] = word_at(file + 4 * i);
	return check_header(header, err);
}

int xwd_parse(const uint8_t *file, size_t size, struct source_view *view, struct error *err)
{
	uint32_t header[HEADER_WORDS];
	uint64_t start, end;

	if (read_header(file, size, header, err) < 0)
		return -1;
	start = header[HEADER_SIZE] + (uint64_t)header[COLOR_COUNT] * COLOR_BYTES;
	end = start + (uint64_t)header[BYTES_PER_LINE] * header[HEIGHT];
	if (end > size)
		return fail(
			err, ERROR_INPUT,
			"it has been cut short: its %ux%u screen needs %ju bytes, and it has %zu",
			header[WIDTH], header[HEIGHT], (uintmax_t)end, size);
	view->pixels = file + start;
	view->stride = header[BYTES_PER_LINE];
	view->width = header[WIDTH];
	view->height = header[HEIGHT];
	return read_format(header, file + header[HEADER_SIZE], &view->format, err);
}

static int opened(struct source *source, struct error *err)
{
	struct xvfb *xvfb = CONTAINER_OF(source, struct xvfb, source);
	uint8_t start[HEADER_BYTES];
	uint32_t header[HEADER_WORDS];
	ssize_t size = pread(source->fd, start, sizeof(start), 0);

	if (size < 0 || fstat(source->fd, &xvfb->status) < 0)
		return source_fail(source, "read", err);
	/* Another kind of file may be too large to map. */
	if (read_header(start, size, header, err) < 0)
		return fail_within(err, "%s", source->path);
	if (!mapping_open(&xvfb->mapping, source->fd, 0, xvfb->status.st_size))
		return source_fail(source, "map", err);
	return 0;
}

static int begin_read(struct source *source, struct source_view *view, struct error *err)
{
	struct xvfb *xvfb = CONTAINER_OF(source, struct xvfb, source);
	struct stat now;

	if (stat(source->path, &now) < 0)
		return source_fail(source, "open", err);
	if ((now.st_ino != xvfb->status.st_ino || now.st_dev != xvfb->status.st_dev ||
	     now.st_size != xvfb->status.st_size || xvfb->mapping.broken) &&
	    source_reopen(source, err) < 0)
		return -1;
	mapping_guard(&xvfb->mapping);
	if (xwd_parse(xvfb->mapping.bytes, xvfb->mapping.size, view, err) < 0)
		return fail_within(err, "%s", source->path);
	return 0;
}

static void release(struct source *source)
{
	mapping_close(&CONTAINER_OF(source, struct xvfb, source)->mapping);
}

const struct source_kind xvfb_kind = {
	.size = sizeof(struct xvfb),
	.opened = opened,
	.begin_read = begin_read,
	.release = release,
};
