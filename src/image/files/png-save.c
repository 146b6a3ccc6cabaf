// SPDX-License-Identifier: MIT
/* Writes a PNG file. */
#include <errno.h>
#include <png.h>
#include <stdio.h>
#include <string.h>

#include <dispctl/image.h>

int png_save(const char *path, const uint8_t *rgb, int width, int height, struct error *err)
{
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = width,
		.height = height,
		.format = PNG_FORMAT_RGB,
	};
	bool is_stdout = strcmp(path, "-") == 0, written;
	FILE *file = is_stdout ? stdout : fopen(path, "wbe");
	char name[256];
	int cause = errno;

	text_printable(name, sizeof(name), is_stdout ? "standard output" : path);
	if (!file)
		return fail_errno(err, ERROR_INPUT, cause, "cannot write %s: %s", name,
				  strerror(cause));
	written = png_image_write_to_stdio(&image, file, false, rgb, 0, NULL);
	cause = ferror(file) ? errno : 0;
	if ((is_stdout ? fflush(file) : fclose(file)) != 0 && !cause)
		cause = errno;
	if (written && !cause)
		return 0;
	return fail_errno(err, ERROR_DEVICE, cause, "cannot write %s: %s", name,
			  cause ? strerror(cause) : image.message);
}
