// SPDX-License-Identifier: MIT
/* Fuzzes the PNM, BMP and XBM decoders, and the canvas of GIF and WebP, from file to frame. */
#include <dispctl/image.h>

#include "fuzz.h"

#define MAX_PIXELS (1 << 18)
#define MAX_DRAWN 4
#define FRAME_STEP 2

static int draw(const char *path, struct error *err)
{
	static const struct pixel_format rgb565 = { .layout = LAYOUT_ROWS, .bits = 16 };
	static const struct viewport viewport = { .glass = { 0, 0, 7, 5 } };
	static const struct picture_options options = { .tone = TONE_RAW };
	struct picture *picture = picture_open(path, err);
	struct frame frame;
	int width, height, result = 0;

	if (!picture)
		return -1;
	promise(frame_alloc(&frame, &rgb565, viewport.glass.width, viewport.glass.height, err) ==
		0);
	picture_size(picture, &width, &height);
	/* A few bytes can describe a picture that takes seconds to scale. */
	for (unsigned i = 0; i < MAX_DRAWN && width * height <= MAX_PIXELS && result == 0; i++) {
		unsigned count = picture_frame_count(picture);

		picture_select_frame(picture, i * FRAME_STEP % count);
		result = picture_draw(picture, &frame, &viewport, &options, err);
		if (count == 1)
			break;
	}
	frame_free(&frame);
	picture_close(picture);
	return result;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err = { 0 };

	/* PNG and JPEG are wholly read by libraries, which their own projects fuzz. */
	if (size && data[0] != 0x89 && data[0] != 0xff && draw(memory_file(data, size), &err) < 0)
		check_refusal(&err);
	return 0;
}
