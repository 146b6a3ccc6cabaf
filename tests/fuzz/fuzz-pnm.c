// SPDX-License-Identifier: MIT
/* Fuzzes the PNM decoder, from the file to the frame. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <dispctl/image.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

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
	if (frame_alloc(&frame, &rgb565, viewport.glass.width, viewport.glass.height, err) < 0)
		abort();
	result = picture_draw(picture, &frame, &viewport, &options, err);
	frame_free(&frame);
	picture_close(picture);
	return result;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err = { 0 };
	char path[32];
	int fd;

	/* The other decoders are libraries, fuzzed by their own projects. */
	if (!size || data[0] != 'P')
		return 0;
	fd = memfd_create("pnm", MFD_CLOEXEC);
	if (fd < 0 || write(fd, data, size) != (ssize_t)size)
		abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	if (draw(path, &err) < 0 && err.kind != ERROR_INPUT)
		abort();
	close(fd);
	return 0;
}
