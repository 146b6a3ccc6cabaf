// SPDX-License-Identifier: MIT
/* Fuzzes the PNM decoder, from the file to the frame. */
#include <dispctl/image.h>

#include "fuzz.h"

static int draw(const char *path, struct error *err)
{
	static const struct pixel_format rgb565 = { .layout = LAYOUT_ROWS, .bits = 16 };
	static const struct viewport viewport = { .glass = { 0, 0, 7, 5 } };
	static const struct picture_options options = { .tone = TONE_RAW };
	struct picture *picture = picture_open(path, err);
	struct frame frame;
	int result;

	if (!picture)
		return -1;
	promise(frame_alloc(&frame, &rgb565, viewport.glass.width, viewport.glass.height, err) ==
		0);
	result = picture_draw(picture, &frame, &viewport, &options, err);
	frame_free(&frame);
	picture_close(picture);
	return result;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err = { 0 };

	/* The other decoders are libraries, fuzzed by their own projects. */
	if (size && data[0] == 'P' && draw(memory_file(data, size), &err) < 0)
		check_refusal(&err);
	return 0;
}
