// SPDX-License-Identifier: MIT
/* WebP files, still and animated, through libwebp. The container is described in RFC 9649. */
#include <stdlib.h>

#include <webp/demux.h>

#include "animation.h"
#include "exif.h"

/* It depends on libwebp, whose functions are found through it. */
#define SONAME "libwebpdemux.so.2"
#define RIFF_HEADER_BYTES 8
#define FORMAT_LOSSY 1

#define FUNCTIONS(X)                                                                               \
	X(WebPDecodeRGBAInto)                                                                      \
	X(WebPDemuxDelete)                                                                         \
	X(WebPDemuxGetChunk)                                                                       \
	X(WebPDemuxGetFrame)                                                                       \
	X(WebPDemuxGetI)                                                                           \
	X(WebPDemuxInternal)                                                                       \
	X(WebPGetFeaturesInternal)

static struct {
	FUNCTIONS(LIBRARY_POINTER)
} lib;

static int decode(const struct animation *animation, const struct animation_frame *frame,
		  uint8_t *pixels, size_t stride, struct error *err)
{
	size_t size = (frame->area.height - 1) * stride + frame->area.width * CANVAS_PIXEL_BYTES;

	if (lib.WebPDecodeRGBAInto(animation->file + frame->offset, frame->size, pixels, size,
				   stride))
		return 0;
	return picture_fail_damaged("WebP", "bad image data", err);
}

/* Lays one pixel over another, both with straight alpha. */
static void blend(uint8_t *under, const uint8_t *over)
{
	unsigned over_weight = over[3] * 255, under_weight = under[3] * (255 - over[3]);
	unsigned total = over_weight + under_weight;

	if (!over_weight)
		return;
	for (int i = 0; i < 3; i++)
		under[i] = (over[i] * over_weight + under[i] * under_weight + total / 2) / total;
	under[3] = (total + 127) / 255;
}

/* The demuxer has checked that every frame lies within the canvas. */
static int paint_webp(struct picture *picture, const struct animation_frame *frame,
		      struct error *err)
{
	struct rect area = frame->area;
	size_t stride = (size_t)area.width * CANVAS_PIXEL_BYTES;
	uint8_t *pixels;
	int result;

	if (!frame->blended)
		return decode(picture->animation, frame, animation_pixel(picture, area.x, area.y),
			      (size_t)picture->width * CANVAS_PIXEL_BYTES, err);
	pixels = allocate(area.height, stride, err);
	if (!pixels)
		return -1;
	result = decode(picture->animation, frame, pixels, stride, err);
	for (int y = 0; result == 0 && y < area.height; y++) {
		uint8_t *row = animation_pixel(picture, area.x, area.y + y);

		for (size_t at = 0; at < stride; at += CANVAS_PIXEL_BYTES)
			blend(row + at, pixels + y * stride + at);
	}
	free(pixels);
	return result;
}

/* libwebp streams a lossy frame, but holds a whole copy of a lossless one or of an alpha plane. */
static uint64_t paint_bytes(const struct animation *animation, const struct animation_frame *frame)
{
	WebPBitstreamFeatures features = { 0 };
	unsigned copies = frame->blended;

	lib.WebPGetFeaturesInternal(animation->file + frame->offset, frame->size, &features,
				    WEBP_DECODER_ABI_VERSION);
	copies += features.format != FORMAT_LOSSY || features.has_alpha;
	return (uint64_t)frame->area.width * frame->area.height * CANVAS_PIXEL_BYTES * copies;
}

static int list_frames(struct picture *picture, const WebPDemuxer *demuxer, struct error *err)
{
	struct animation *animation = picture->animation;
	uint64_t most_bytes = 0;
	WebPIterator found;

	for (int number = 1; lib.WebPDemuxGetFrame(demuxer, number, &found); number++) {
		struct animation_frame frame = {
			.offset = found.fragment.bytes - animation->file,
			.size = found.fragment.size,
			.area = { found.x_offset, found.y_offset, found.width, found.height },
			.delay_ms = found.duration,
			.disposal = found.dispose_method == WEBP_MUX_DISPOSE_BACKGROUND ?
					    DISPOSAL_CLEAR :
					    DISPOSAL_KEEP,
			.blended = number > 1 && found.has_alpha &&
				   found.blend_method == WEBP_MUX_BLEND,
		};
		uint64_t bytes = paint_bytes(animation, &frame);

		most_bytes = MAX(most_bytes, bytes);
		if (animation_add_frame(animation, &frame, err) < 0)
			return -1;
	}
	return animation_check(picture, most_bytes, err);
}

static int read_container(struct picture *picture, const WebPDemuxer *demuxer, struct error *err)
{
	WebPChunkIterator exif;

	if (picture_set_size(picture, lib.WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH),
			     lib.WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT), err) < 0)
		return -1;
	picture->animation->loops = lib.WebPDemuxGetI(demuxer, WEBP_FF_LOOP_COUNT);
	if (lib.WebPDemuxGetChunk(demuxer, "EXIF", 1, &exif))
		picture->orientation = exif_orientation(exif.chunk.bytes, exif.chunk.size);
	return list_frames(picture, demuxer, err);
}

static int open_webp(struct picture *picture, struct error *err)
{
	struct animation *animation = picture->state;
	WebPDemuxer *demuxer;
	WebPData data;
	int result;

	if (library_load(SONAME, FUNCTIONS(LIBRARY_NAME), &lib, err) < 0 ||
	    animation_load(picture, animation, err) < 0)
		return -1;
	animation->paint = paint_webp;
	data = (WebPData){ animation->file, animation->file_size };
	if (little_endian(data.bytes + 4, 4) > data.size - RIFF_HEADER_BYTES)
		return input_fail(picture->input, err);
	demuxer = lib.WebPDemuxInternal(&data, false, NULL, WEBP_DEMUX_ABI_VERSION);
	if (!demuxer)
		return picture_fail_damaged("WebP", "bad chunks", err);
	result = read_container(picture, demuxer, err);
	lib.WebPDemuxDelete(demuxer);
	return result;
}

const struct decoder decoder_webp = {
	.state_size = sizeof(struct animation),
	.open = open_webp,
	.start = animation_start,
	.read_row = animation_read_row,
	.close = animation_close,
};
