// SPDX-License-Identifier: MIT
/* BMP files of Windows and OS/2. Their rows run upwards, so all of them are held. */
#include <stdlib.h>
#include <string.h>

#include "picture.h"

#define FILE_HEADER_BYTES 14
#define PIXEL_OFFSET_AT 10
#define MAX_PIXEL_OFFSET (16 << 20)

/* An info header begins with its size, which tells its version. */
enum { CORE_BYTES = 12, INFO_BYTES = 40, V3_BYTES = 56, OS2_BYTES = 64, V5_BYTES = 124 };
enum { BI_RGB, BI_RLE8, BI_RLE4, BI_BITFIELDS, BI_ALPHABITFIELDS = 6 };
/* What follows a count of 0 in run-length data. Any other value counts literal pixels. */
enum { RLE_END_OF_ROW, RLE_END_OF_PICTURE, RLE_DELTA };

struct bmp_reader {
	uint32_t position; /* bytes read, up to the pixels */
	uint32_t pixel_offset, header_bytes, compression, colors;
	unsigned bits;
	bool top_down;
	size_t stride;
	uint8_t *pixels; /* as stored; run-length data is expanded to a byte a pixel */
	uint8_t *row;
};

static int damaged(const char *what, struct error *err)
{
	return picture_fail_damaged("BMP", what, err);
}

static int read_bytes(struct picture *picture, void *bytes, size_t size, struct error *err)
{
	struct bmp_reader *reader = picture->state;

	reader->position += size;
	return input_read(picture->input, bytes, size) ? 0 : input_fail(picture->input, err);
}

static bool is_run_length(const struct bmp_reader *reader)
{
	return reader->compression == BI_RLE8 || reader->compression == BI_RLE4;
}

static bool is_supported(const struct bmp_reader *reader)
{
	unsigned bits = reader->bits;

	switch (reader->compression) {
	case BI_RGB:
		return bits == 24 || (bits <= 32 && __builtin_popcount(bits) == 1);
	case BI_RLE8:
		return bits == 8;
	case BI_RLE4:
		return bits == 4;
	case BI_BITFIELDS:
	case BI_ALPHABITFIELDS:
		return bits == 16 || bits == 24 || bits == 32;
	default:
		return false;
	}
}

static int read_headers(struct picture *picture, uint8_t info[V5_BYTES], struct error *err)
{
	struct bmp_reader *reader = picture->state;
	uint8_t file_header[FILE_HEADER_BYTES];
	uint32_t width, height;

	if (read_bytes(picture, file_header, sizeof(file_header), err) < 0 ||
	    read_bytes(picture, info, 4, err) < 0)
		return -1;
	reader->pixel_offset = little_endian(file_header + PIXEL_OFFSET_AT, 4);
	reader->header_bytes = little_endian(info, 4);
	if (reader->header_bytes < CORE_BYTES || reader->header_bytes > V5_BYTES)
		return damaged("unknown kind of header", err);
	if (read_bytes(picture, info + 4, reader->header_bytes - 4, err) < 0)
		return -1;
	if (reader->header_bytes == CORE_BYTES) {
		width = little_endian(info + 4, 2);
		height = little_endian(info + 6, 2);
		reader->bits = little_endian(info + 10, 2);
	} else {
		width = little_endian(info + 4, 4);
		height = little_endian(info + 8, 4);
		reader->bits = little_endian(info + 14, 2);
		reader->compression = little_endian(info + 16, 4);
		reader->colors = little_endian(info + 32, 4);
	}
	reader->top_down = height > INT32_MAX;
	return picture_set_size(picture, width, reader->top_down ? -height : height, err);
}

/* A mask must be one run of up to 16 bits within the pixel. */
static bool channel_from_mask(uint32_t mask, unsigned bits, struct channel *channel)
{
	*channel = (struct channel){ mask ? __builtin_ctz(mask) : 0, __builtin_popcount(mask) };
	return channel->length <= 16 && channel->offset + channel->length <= bits &&
	       mask >> channel->offset == BIT(channel->length) - 1;
}

static int read_masks(struct picture *picture, uint8_t info[V5_BYTES], struct error *err)
{
	static const uint32_t rgb555[4] = { 0x7c00, 0x3e0, 0x1f };
	static const uint32_t argb8888[4] = { 0xff0000, 0xff00, 0xff, 0xff000000 };
	const struct bmp_reader *reader = picture->state;
	struct source_format *format = &picture->format;
	struct channel *channels[] = { &format->red, &format->green, &format->blue,
				       &format->alpha };
	const uint32_t *defaults = reader->bits == 16 ? rgb555 : argb8888;
	bool given = reader->compression != BI_RGB;
	size_t count = 3;

	if (given ? reader->compression == BI_ALPHABITFIELDS || reader->header_bytes >= V3_BYTES :
		    reader->bits == 32)
		count = 4;
	/* The masks follow a short header, at the place where a long one has them. */
	if (given && reader->header_bytes == INFO_BYTES &&
	    read_bytes(picture, info + INFO_BYTES, 4 * count, err) < 0)
		return -1;
	format->bits = reader->bits;
	for (size_t i = 0; i < count; i++) {
		uint32_t mask = given ? little_endian(info + INFO_BYTES + 4 * i, 4) : defaults[i];

		if (!channel_from_mask(mask, reader->bits, channels[i]) || (!mask && i < 3))
			return damaged("bad colour mask", err);
	}
	return 0;
}

static int read_palette(struct picture *picture, struct error *err)
{
	const struct bmp_reader *reader = picture->state;
	size_t entry_bytes = reader->header_bytes == CORE_BYTES ? 3 : 4;
	uint32_t count =
		reader->colors ? MIN(reader->colors, BIT(reader->bits)) : BIT(reader->bits);

	picture->format.bits = 8;
	picture->format.indexed = true;
	for (uint32_t i = 0; i < ARRAY_SIZE(picture->format.palette); i++) {
		uint8_t bgr[4] = { 0 };

		/* A palette may be cut short by the pixels. The missing colours are black. */
		if (i < count && reader->position + entry_bytes <= reader->pixel_offset &&
		    read_bytes(picture, bgr, entry_bytes, err) < 0)
			return -1;
		memcpy(picture->format.palette[i], (uint8_t[]){ bgr[2], bgr[1], bgr[0], UINT8_MAX },
		       4);
	}
	return 0;
}

static int open_bmp(struct picture *picture, struct error *err)
{
	struct bmp_reader *reader = picture->state;
	uint8_t info[V5_BYTES] = { 0 };

	if (read_headers(picture, info, err) < 0)
		return -1;
	/* OS/2 gives the numbers of the masked kinds to compressions of its own. */
	if (!is_supported(reader) ||
	    (reader->header_bytes == OS2_BYTES && reader->compression >= BI_BITFIELDS)) {
		error_set(err, ERROR_INPUT, 0,
			  "a BMP of %u bits with compression %u is not supported; convert it with",
			  reader->bits, (unsigned)reader->compression);
		return input_suggest(picture->input, "convert 'FILE' out.png", err);
	}
	if ((reader->bits <= 8 ? read_palette(picture, err) : read_masks(picture, info, err)) < 0)
		return -1;
	if (reader->pixel_offset < reader->position || reader->pixel_offset > MAX_PIXEL_OFFSET)
		return damaged("bad offset of the pixels", err);
	reader->stride = is_run_length(reader) ?
				 (size_t)picture->width :
				 DIV_ROUND_UP((size_t)picture->width * reader->bits, 32) * 4;
	return picture_check_held(picture, (uint64_t)reader->stride * picture->height, "a BMP",
				  err);
}

/* Pixel `x` of packed ones, where the leftmost is in the highest bits of a byte. */
static uint8_t unpack(const uint8_t *bytes, unsigned bits, size_t x)
{
	return bytes[x * bits / 8] >> (8 - bits - x * bits % 8) & (BIT(bits) - 1);
}

/* Pixels that the data skips keep colour 0. Those past the right edge are padding. */
static int expand_runs(struct picture *picture, struct error *err)
{
	struct bmp_reader *reader = picture->state;
	int x = 0, y = 0;

	while (y < picture->height) {
		uint8_t code[2], data[UINT8_MAX + 1];
		unsigned count;

		if (read_bytes(picture, code, sizeof(code), err) < 0)
			return -1;
		count = code[0];
		if (count) {
			memset(data, code[1], count);
		} else if (code[1] == RLE_END_OF_PICTURE) {
			break;
		} else if (code[1] == RLE_END_OF_ROW) {
			x = 0;
			y++;
		} else if (code[1] == RLE_DELTA) {
			if (read_bytes(picture, code, sizeof(code), err) < 0)
				return -1;
			x += code[0];
			y += code[1];
		} else {
			count = code[1];
			if (read_bytes(picture, data, DIV_ROUND_UP(count * reader->bits, 16) * 2,
				       err) < 0)
				return -1;
		}
		for (unsigned i = 0; i < count; i++, x++) {
			if (x < picture->width)
				reader->pixels[y * reader->stride + x] =
					unpack(data, reader->bits, i);
		}
		if (x > picture->width + UINT8_MAX)
			return damaged("a row is too long", err);
	}
	return 0;
}

/* With no masks, the fourth byte of a pixel is alpha to some writers and always 0 to others. */
static bool uses_fourth_byte(const uint8_t *pixels, size_t size)
{
	for (size_t at = 3; at < size; at += 4) {
		if (pixels[at])
			return true;
	}
	return false;
}

static int start_bmp(struct picture *picture, int reduction UNUSED, struct error *err)
{
	struct bmp_reader *reader = picture->state;
	size_t size = reader->stride * picture->height;
	uint8_t gap;

	reader->pixels = allocate(size, 1, err);
	reader->row = allocate(picture->width, 1, err);
	if (!reader->pixels || !reader->row)
		return -1;
	while (reader->position < reader->pixel_offset) {
		if (read_bytes(picture, &gap, 1, err) < 0)
			return -1;
	}
	if (is_run_length(reader))
		return expand_runs(picture, err);
	if (read_bytes(picture, reader->pixels, size, err) < 0)
		return -1;
	if (reader->compression == BI_RGB && reader->bits == 32 &&
	    !uses_fourth_byte(reader->pixels, size))
		picture->format.alpha = (struct channel){ 0 };
	return 0;
}

static const void *read_bmp_row(struct picture *picture, int y, struct error *err UNUSED)
{
	const struct bmp_reader *reader = picture->state;
	const uint8_t *stored =
		reader->pixels + (reader->top_down ? y : picture->height - 1 - y) * reader->stride;

	if (reader->bits >= 8 || is_run_length(reader))
		return stored;
	for (int x = 0; x < picture->width; x++)
		reader->row[x] = unpack(stored, reader->bits, x);
	return reader->row;
}

static void close_bmp(struct picture *picture)
{
	struct bmp_reader *reader = picture->state;

	free(reader->pixels);
	free(reader->row);
}

const struct decoder decoder_bmp = {
	.state_size = sizeof(struct bmp_reader),
	.open = open_bmp,
	.start = start_bmp,
	.read_row = read_bmp_row,
	.close = close_bmp,
};
