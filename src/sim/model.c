// SPDX-License-Identifier: MIT
/* Small functions that models share. */
#include <math.h>

#include "model.h"

const struct opcode *opcode_find(const struct opcode *table, uint8_t code)
{
	while (code < table->code || code > MAX(table->code, table->last))
		table++;
	return table;
}

uint8_t canvas_shade(double light)
{
	return srgb_from_light((uint16_t)lround(CLAMP(light, 0, 1) * LIGHT_FULL));
}

uint8_t sim_mirror_dots(uint8_t byte, unsigned bits)
{
	if (bits <= 4)
		byte = byte << 4 | byte >> 4;
	if (bits <= 2)
		byte = (byte & 0x33) << 2 | (byte >> 2 & 0x33);
	if (bits == 1)
		byte = (byte & 0x55) << 1 | (byte >> 1 & 0x55);
	return byte;
}

uint32_t sim_random(uint64_t *seed)
{
	/* SplitMix64, whose outputs are unrelated even for neighbouring seeds. */
	uint64_t z = *seed += UINT64_C(0x9e3779b97f4a7c15);

	z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
	return (z ^ z >> 31) >> 32;
}
