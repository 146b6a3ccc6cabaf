// SPDX-License-Identifier: MIT
/*
 * Prints what the decoders make of a file, for comparison with other readers:
 *
 *	dump-picture FILE [FRAME...]
 *
 * The first line is "WIDTH HEIGHT LOOPS DELAY_MS...". Each chosen frame follows as 8-bit RGBA.
 */
#include "pictures.h"

int main(int argc, char **argv)
{
	struct picture *picture = picture_open(argv[1], &test_error);
	int width, height;

	if (!picture) {
		fprintf(stderr, "%s\n", test_error.text);
		return 1;
	}
	picture_size(picture, &width, &height);
	printf("%d %d %u", width, height, picture_loop_count(picture));
	for (unsigned i = 0; i < picture_frame_count(picture); i++)
		printf(" %u", (unsigned)(picture_frame_delay_us(picture, i) / 1000));
	putchar('\n');
	for (int i = 2; i < argc; i++) {
		rgba *pixels;

		picture_select_frame(picture, strtoul(argv[i], NULL, 10));
		pixels = picture_pixels(picture);
		for (int at = 0; at < width * height * 4; at++)
			putchar((pixels[at / 4][at % 4] + 128) / 257);
		free(pixels);
	}
	picture_close(picture);
	return 0;
}
