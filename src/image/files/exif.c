// SPDX-License-Identifier: MIT
/* Finds the orientation in EXIF data: the first directory of a TIFF structure. */
#include <stdbool.h>
#include <string.h>

#include "exif.h"

#define JPEG_PREFIX "Exif\0"
#define HEADER_BYTES 8
#define TIFF_MAGIC 42
#define ENTRY_BYTES 12 /* tag (2), type (2), count (4), value (4) */
#define TAG_ORIENTATION 0x0112
#define TYPE_SHORT 3
#define TYPE_LONG 4

static uint32_t number(const uint8_t *bytes, int size, bool big_endian)
{
	uint32_t value = 0;

	for (int i = 0; i < size; i++)
		value = value << 8 | bytes[big_endian ? i : size - 1 - i];
	return value;
}

static int entry_orientation(const uint8_t *entry, bool big_endian)
{
	uint32_t type = number(entry + 2, 2, big_endian);
	uint32_t value = number(entry + 8, type == TYPE_LONG ? 4 : 2, big_endian);

	if ((type != TYPE_SHORT && type != TYPE_LONG) || number(entry + 4, 4, big_endian) != 1)
		return 0;
	return value <= 8 ? value : 0;
}

int exif_orientation(const uint8_t *bytes, size_t size)
{
	bool big_endian;
	uint32_t entries;
	size_t at;

	if (size >= sizeof(JPEG_PREFIX) && memcmp(bytes, JPEG_PREFIX, sizeof(JPEG_PREFIX)) == 0) {
		bytes += sizeof(JPEG_PREFIX);
		size -= sizeof(JPEG_PREFIX);
	}
	if (size < HEADER_BYTES || (memcmp(bytes, "II", 2) != 0 && memcmp(bytes, "MM", 2) != 0))
		return 0;
	big_endian = bytes[0] == 'M';
	at = number(bytes + 4, 4, big_endian);
	if (number(bytes + 2, 2, big_endian) != TIFF_MAGIC || at > size - 2)
		return 0;
	entries = number(bytes + at, 2, big_endian);
	for (at += 2; entries && size - at >= ENTRY_BYTES; entries--, at += ENTRY_BYTES) {
		if (number(bytes + at, 2, big_endian) == TAG_ORIENTATION)
			return entry_orientation(bytes + at, big_endian);
	}
	return 0;
}
