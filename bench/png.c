// SPDX-License-Identifier: MIT
/* Decodes a PNG file and does nothing with it: the least that a program on libpng can take. */
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
	png_infop info = png_create_info_struct(png);
	FILE *file = info && argc == 2 ? fopen(argv[1], "r") : NULL;

	if (!file) {
		fputs("usage: bench-png FILE\n", stderr);
		return EXIT_FAILURE;
	}
	png_init_io(png, file);
#ifdef PNG_IGNORE_ADLER32
	png_set_option(png, PNG_IGNORE_ADLER32, PNG_OPTION_ON);
#endif
	png_read_info(png, info);
	for (png_uint_32 rows = png_get_image_height(png, info); rows; rows--)
		png_read_row(png, NULL, NULL);
	return EXIT_SUCCESS;
}
