// SPDX-License-Identifier: MIT
/* GIF files, still and animated, through giflib. Sections are those of the GIF89a specification. */
#include <stdlib.h>
#include <string.h>

#include <gif_lib.h>

#include "animation.h"

#define SONAME "libgif.so.7"
#define LOOP_SUB_BLOCK 1

#define FUNCTIONS(X)                                                                               \
	X(DGifCloseFile)                                                                           \
	X(DGifExtensionToGCB)                                                                      \
	X(DGifGetCodeNext)                                                                         \
	X(DGifGetExtension)                                                                        \
	X(DGifGetExtensionNext)                                                                    \
	X(DGifGetImageHeader)                                                                      \
	X(DGifGetLine)                                                                             \
	X(DGifGetRecordType)                                                                       \
	X(DGifOpen)                                                                                \
	X(GifErrorString)

static struct {
	FUNCTIONS(LIBRARY_POINTER)
} lib;

struct gif_reader {
	struct animation animation;
	GifFileType *gif;
	size_t at; /* where giflib reads next */
	bool truncated;
	GifPixelType row[UINT16_MAX];
};

static const GraphicsControlBlock no_control = { .TransparentColor = NO_TRANSPARENT_COLOR };

static int read_bytes(GifFileType *gif, GifByteType *bytes, int size)
{
	struct gif_reader *reader = gif->UserData;

	if ((size_t)size > reader->animation.file_size - reader->at) {
		reader->truncated = true;
		return 0;
	}
	memcpy(bytes, reader->animation.file + reader->at, size);
	reader->at += size;
	return size;
}

static int fail_gif(const struct picture *picture, int code, struct error *err)
{
	const struct gif_reader *reader = picture->state;
	const char *message = lib.GifErrorString(code);

	if (reader->truncated)
		return input_fail(picture->input, err);
	return picture_fail_damaged("GIF", message ? message : "bad image data", err);
}

/* Takes the next frame's timing and transparency (section 23), or Netscape's loop count. */
static bool read_extension(struct gif_reader *reader, GraphicsControlBlock *control)
{
	static const char netscape[] = "\13NETSCAPE2.0";
	GifByteType *block; /* a length, then that many bytes */
	bool has_loops;
	int label;

	if (!lib.DGifGetExtension(reader->gif, &label, &block))
		return false;
	if (block && label == GRAPHICS_EXT_FUNC_CODE)
		lib.DGifExtensionToGCB(block[0], block + 1, control);
	has_loops = block && label == APPLICATION_EXT_FUNC_CODE &&
		    memcmp(block, netscape, strlen(netscape)) == 0;
	while (block) {
		if (!lib.DGifGetExtensionNext(reader->gif, &block))
			return false;
		if (has_loops && block && block[0] >= 3 && block[1] == LOOP_SUB_BLOCK) {
			unsigned repeats = little_endian(block + 2, 2);

			reader->animation.loops = repeats ? repeats + 1 : 0;
		}
	}
	return true;
}

static enum disposal disposal_of(const GraphicsControlBlock *control)
{
	if (control->DisposalMode == DISPOSE_PREVIOUS)
		return DISPOSAL_RESTORE;
	/* As in browsers, the "background" is transparent, whatever colour the file names. */
	return control->DisposalMode == DISPOSE_BACKGROUND ? DISPOSAL_CLEAR : DISPOSAL_KEEP;
}

/* Notes where an image is, and steps over its compressed pixels. */
static int list_frame(struct picture *picture, const GraphicsControlBlock *control,
		      struct error *err)
{
	struct gif_reader *reader = picture->state;
	GifFileType *gif = reader->gif;
	const GifImageDesc *image = &gif->Image;
	GifByteType *block;
	struct animation_frame frame = {
		.offset = reader->at,
		.delay_ms = control->DelayTime * 10,
		.disposal = disposal_of(control),
		.blended = control->TransparentColor != NO_TRANSPARENT_COLOR,
		.transparent_index = control->TransparentColor,
	};

	if (!lib.DGifGetImageHeader(gif))
		return fail_gif(picture, gif->Error, err);
	if (!image->ColorMap && !gif->SColorMap)
		return fail_gif(picture, D_GIF_ERR_NO_COLOR_MAP, err);
	frame.area = (struct rect){ image->Left, image->Top, image->Width, image->Height };
	do {
		if (!lib.DGifGetCodeNext(gif, &block))
			return fail_gif(picture, gif->Error, err);
	} while (block);
	return animation_add_frame(&reader->animation, &frame, err);
}

/* Some writers put a spare block terminator after a block. */
static void skip_padding(struct gif_reader *reader)
{
	const struct animation *animation = &reader->animation;

	while (reader->at < animation->file_size && !animation->file[reader->at])
		reader->at++;
}

static int list_frames(struct picture *picture, struct error *err)
{
	struct gif_reader *reader = picture->state;
	GraphicsControlBlock control = no_control;
	GifRecordType type = UNDEFINED_RECORD_TYPE;

	while (type != TERMINATE_RECORD_TYPE) {
		skip_padding(reader);
		if (!lib.DGifGetRecordType(reader->gif, &type) ||
		    (type == EXTENSION_RECORD_TYPE && !read_extension(reader, &control)))
			return fail_gif(picture, reader->gif->Error, err);
		if (type != IMAGE_DESC_RECORD_TYPE)
			continue;
		if (list_frame(picture, &control, err) < 0)
			return -1;
		control = no_control;
		/* Some writers leave the trailer out. Zeros in its place mean a lost tail. */
		if (reader->at == reader->animation.file_size)
			break;
	}
	return 0;
}

static void paint_row(struct picture *picture, const struct animation_frame *frame, int y)
{
	const struct gif_reader *reader = picture->state;
	const GifFileType *gif = reader->gif;
	const ColorMapObject *palette = gif->Image.ColorMap ? gif->Image.ColorMap : gif->SColorMap;
	struct rect area = animation_clip(picture, frame);
	uint8_t *pixel;

	if (y >= area.height)
		return;
	pixel = animation_pixel(picture, area.x, area.y + y);
	for (int x = 0; x < area.width; x++, pixel += CANVAS_PIXEL_BYTES) {
		int index = reader->row[x];
		GifColorType color = { 0 };

		if (index == frame->transparent_index)
			continue;
		if (index < palette->ColorCount)
			color = palette->Colors[index];
		pixel[0] = color.Red;
		pixel[1] = color.Green;
		pixel[2] = color.Blue;
		pixel[3] = UINT8_MAX;
	}
}

static int paint_gif(struct picture *picture, const struct animation_frame *frame,
		     struct error *err)
{
	/* The order of rows (appendix E). A step of 0 ends each list. */
	static const struct pass {
		int first, step;
	} plain[2] = { { 0, 1 } }, interlaced[5] = { { 0, 8 }, { 4, 8 }, { 2, 4 }, { 1, 2 } };
	struct gif_reader *reader = picture->state;
	GifFileType *gif = reader->gif;
	struct rect area = frame->area;

	if (!animation_clip(picture, frame).width)
		return 0;
	if ((uint64_t)area.width * area.height > PICTURE_MAX_PIXELS)
		return picture_fail_damaged("GIF", "a frame is far larger than the picture", err);
	reader->at = frame->offset;
	if (!lib.DGifGetImageHeader(gif))
		return fail_gif(picture, gif->Error, err);
	for (const struct pass *pass = gif->Image.Interlace ? interlaced : plain; pass->step;
	     pass++) {
		for (int y = pass->first; y < area.height; y += pass->step) {
			if (!lib.DGifGetLine(gif, reader->row, area.width))
				return fail_gif(picture, gif->Error, err);
			paint_row(picture, frame, y);
		}
	}
	return 0;
}

static int open_gif(struct picture *picture, struct error *err)
{
	struct gif_reader *reader = picture->state;
	struct animation *animation = &reader->animation;
	struct rect first = { 0 };
	int code = 0;

	if (library_load(SONAME, FUNCTIONS(LIBRARY_NAME), &lib, err) < 0 ||
	    animation_load(picture, animation, err) < 0)
		return -1;
	animation->paint = paint_gif;
	animation->loops = 1;
	reader->gif = lib.DGifOpen(reader, read_bytes, &code);
	if (!reader->gif)
		return fail_gif(picture, code, err);
	if (list_frames(picture, err) < 0)
		return -1;
	/* As in browsers, a logical screen that is too small grows to hold the first frame. */
	if (animation->count)
		first = animation->frames[0].area;
	if (picture_set_size(picture, MAX(reader->gif->SWidth, first.x + first.width),
			     MAX(reader->gif->SHeight, first.y + first.height), err) < 0)
		return -1;
	return animation_check(picture, 0, err);
}

static void close_gif(struct picture *picture)
{
	struct gif_reader *reader = picture->state;
	int code;

	if (reader->gif)
		lib.DGifCloseFile(reader->gif, &code);
	animation_close(picture);
}

const struct decoder decoder_gif = {
	.state_size = sizeof(struct gif_reader),
	.open = open_gif,
	.start = animation_start,
	.read_row = animation_read_row,
	.close = close_gif,
};
