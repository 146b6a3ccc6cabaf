// SPDX-License-Identifier: MIT
/* Packed pixel formats, under ffmpeg's names. */
#include <endian.h>
#include <string.h>

#include "source.h"

#define BIG true

/* clang-format off */
static const struct {
	const char *name;
	uint8_t bits;
	struct channel red, green, blue, alpha;
	bool big_endian;
} formats[] = {
	{ "rgb24",     24, {  0,  8 }, {  8,  8 }, { 16,  8 } },
	{ "bgr24",     24, { 16,  8 }, {  8,  8 }, {  0,  8 } },
	{ "rgb0",      32, {  0,  8 }, {  8,  8 }, { 16,  8 } },
	{ "bgr0",      32, { 16,  8 }, {  8,  8 }, {  0,  8 } },
	{ "0rgb",      32, {  8,  8 }, { 16,  8 }, { 24,  8 } },
	{ "0bgr",      32, { 24,  8 }, { 16,  8 }, {  8,  8 } },
	{ "rgba",      32, {  0,  8 }, {  8,  8 }, { 16,  8 }, { 24, 8 } },
	{ "bgra",      32, { 16,  8 }, {  8,  8 }, {  0,  8 }, { 24, 8 } },
	{ "argb",      32, {  8,  8 }, { 16,  8 }, { 24,  8 }, {  0, 8 } },
	{ "abgr",      32, { 24,  8 }, { 16,  8 }, {  8,  8 }, {  0, 8 } },
	{ "rgb565",    16, { 11,  5 }, {  5,  6 }, {  0,  5 }, { 0 }, BYTE_ORDER == BIG_ENDIAN },
	{ "rgb565le",  16, { 11,  5 }, {  5,  6 }, {  0,  5 } },
	{ "rgb565be",  16, { 11,  5 }, {  5,  6 }, {  0,  5 }, { 0 }, BIG },
	{ "bgr565le",  16, {  0,  5 }, {  5,  6 }, { 11,  5 } },
	{ "bgr565be",  16, {  0,  5 }, {  5,  6 }, { 11,  5 }, { 0 }, BIG },
	{ "rgb555le",  16, { 10,  5 }, {  5,  5 }, {  0,  5 } },
	{ "rgb555be",  16, { 10,  5 }, {  5,  5 }, {  0,  5 }, { 0 }, BIG },
	{ "x2rgb10le", 32, { 20, 10 }, { 10, 10 }, {  0, 10 } },
	{ "x2bgr10le", 32, {  0, 10 }, { 10, 10 }, { 20, 10 } },
	{ "rgb48le",   48, {  0, 16 }, { 16, 16 }, { 32, 16 } },
	{ "rgb48be",   48, { 32, 16 }, { 16, 16 }, {  0, 16 }, { 0 }, BIG },
	{ "gray",       8, {  0,  8 }, {  0,  8 }, {  0,  8 } },
	{ "gray8",      8, {  0,  8 }, {  0,  8 }, {  0,  8 } },
	{ "gray16le",  16, {  0, 16 }, {  0, 16 }, {  0, 16 } },
	{ "gray16be",  16, {  0, 16 }, {  0, 16 }, {  0, 16 }, { 0 }, BIG },
	{ "ya8",       16, {  0,  8 }, {  0,  8 }, {  0,  8 }, {  8, 8 } },
};
/* clang-format on */

const char *source_format_name(unsigned index)
{
	return index < ARRAY_SIZE(formats) ? formats[index].name : NULL;
}

int source_format_find(const char *name, struct source_format *format, struct error *err)
{
	const char *names[ARRAY_SIZE(formats)];
	int found;

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		names[i] = formats[i].name;
	found = parse_choice(name, names, ARRAY_SIZE(names), err);
	if (found < 0)
		return -1;
	*format = (struct source_format){
		.bits = formats[found].bits,
		.big_endian = formats[found].big_endian,
		.red = formats[found].red,
		.green = formats[found].green,
		.blue = formats[found].blue,
		.alpha = formats[found].alpha,
	};
	return 0;
}

static bool same_channel(struct channel a, struct channel b)
{
	return a.offset == b.offset && a.length == b.length;
}

bool source_format_equal(const struct source_format *a, const struct source_format *b)
{
	return a->bits == b->bits && a->big_endian == b->big_endian && a->indexed == b->indexed &&
	       same_channel(a->red, b->red) && same_channel(a->green, b->green) &&
	       same_channel(a->blue, b->blue) && same_channel(a->alpha, b->alpha) &&
	       (!a->indexed || memcmp(a->palette, b->palette, sizeof(a->palette)) == 0);
}
