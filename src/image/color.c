// SPDX-License-Identifier: MIT
/* Between linear light, sRGB codes and the names of colours. */
#include <stdlib.h>
#include <string.h>

#include <dispctl/image.h>

/* IEC 61966-2-1's curve, rounded. A table spares every command 256 calls of pow(). */
static const uint16_t srgb_light[256] = {
	0,     20,    40,    60,    80,	   99,	  119,	 139,	159,   179,   199,   219,   241,
	264,   288,   313,   340,   367,   396,	  427,	 458,	491,   526,   562,   599,   637,
	677,   718,   761,   805,   851,   898,	  947,	 997,	1048,  1101,  1156,  1212,  1270,
	1330,  1391,  1453,  1517,  1583,  1651,  1720,	 1790,	1863,  1937,  2013,  2090,  2170,
	2250,  2333,  2418,  2504,  2592,  2681,  2773,	 2866,	2961,  3058,  3157,  3258,  3360,
	3464,  3570,  3678,  3788,  3900,  4014,  4129,	 4247,	4366,  4488,  4611,  4736,  4864,
	4993,  5124,  5257,  5392,  5530,  5669,  5810,	 5953,	6099,  6246,  6395,  6547,  6700,
	6856,  7014,  7174,  7335,  7500,  7666,  7834,	 8004,	8177,  8352,  8528,  8708,  8889,
	9072,  9258,  9445,  9635,  9828,  10022, 10219, 10417, 10619, 10822, 11028, 11235, 11446,
	11658, 11873, 12090, 12309, 12530, 12754, 12980, 13209, 13440, 13673, 13909, 14146, 14387,
	14629, 14874, 15122, 15371, 15623, 15878, 16135, 16394, 16656, 16920, 17187, 17456, 17727,
	18001, 18277, 18556, 18837, 19121, 19407, 19696, 19987, 20281, 20577, 20876, 21177, 21481,
	21787, 22096, 22407, 22721, 23038, 23357, 23678, 24002, 24329, 24658, 24990, 25325, 25662,
	26001, 26344, 26688, 27036, 27386, 27739, 28094, 28452, 28813, 29176, 29542, 29911, 30282,
	30656, 31033, 31412, 31794, 32179, 32567, 32957, 33350, 33745, 34143, 34544, 34948, 35355,
	35764, 36176, 36591, 37008, 37429, 37852, 38278, 38706, 39138, 39572, 40009, 40449, 40891,
	41337, 41785, 42236, 42690, 43147, 43606, 44069, 44534, 45002, 45473, 45947, 46423, 46903,
	47385, 47871, 48359, 48850, 49344, 49841, 50341, 50844, 51349, 51858, 52369, 52884, 53401,
	53921, 54445, 54971, 55500, 56032, 56567, 57105, 57646, 58190, 58737, 59287, 59840, 60396,
	60955, 61517, 62082, 62650, 63221, 63795, 64372, 64952, 65535,
};

uint16_t light_from_srgb(uint8_t code)
{
	return srgb_light[code];
}

uint8_t srgb_from_light(uint16_t light)
{
	unsigned code = 0;

	for (unsigned step = 128; step; step /= 2)
		if (2 * light > srgb_light[code + step - 1] + srgb_light[code + step])
			code += step;
	return code;
}

/* The colour as 0xrrggbb, or -1. */
static long color_value(const char *text)
{
	static const struct {
		const char *name;
		long value;
	} names[] = {
		{ "black", 0x000000 },	 { "white", 0xffffff },	 { "gray", 0x808080 },
		{ "grey", 0x808080 },	 { "red", 0xff0000 },	 { "green", 0x00ff00 },
		{ "blue", 0x0000ff },	 { "yellow", 0xffff00 }, { "cyan", 0x00ffff },
		{ "magenta", 0xff00ff }, { "orange", 0xffa500 },
	};
	bool hash = *text == '#';
	size_t length = strlen(text + hash);
	long value;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (text_same_name(text, names[i].name))
			return names[i].value;
	if (!length || strspn(text + hash, "0123456789abcdefABCDEF") != length)
		return -1;
	value = strtol(text + hash, NULL, 16);
	if (length == 6)
		return value;
	if (hash && length == 3)
		return ((value & 0xf00) << 8 | (value & 0xf0) << 4 | (value & 0xf)) * 0x11;
	if (length > 3 || strspn(text, "0123456789") != length)
		return -1;
	value = strtol(text, NULL, 10);
	return value <= 255 ? value * 0x010101 : -1;
}

int parse_color(const char *text, uint8_t rgb[3], struct error *err)
{
	long value = color_value(text);

	if (value < 0)
		return fail(
			err, ERROR_INPUT,
			"'%s' is not a colour; use #rrggbb, #rgb, a grey from 0 to 255, or one of: "
			"black, white, gray, red, green, blue, yellow, cyan, magenta, orange",
			text);
	for (int i = 0; i < 3; i++)
		rgb[i] = value >> (16 - 8 * i);
	return 0;
}
