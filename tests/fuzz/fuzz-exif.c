// SPDX-License-Identifier: MIT
/* Fuzzes the EXIF parser, whose result indexes a table. */
#include "fuzz.h"
#include "src/image/files/exif.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	int orientation = exif_orientation(data, size);

	promise(orientation >= 0 && orientation <= 8);
	return 0;
}
