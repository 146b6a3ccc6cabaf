// SPDX-License-Identifier: MIT
/* The list of chips. */
#include "driver.h"

const struct chip *const chips[] = {
	&stv8105_chip, &ste2007_chip, &oled128_chip, &stled524_chip, &st75161_chip, NULL,
};

const char *const direction_names[DIRECTION_COUNT] = { "left", "right", "up", "down" };

const struct chip *chip_find(const char *name, struct error *err)
{
	const char *names[ARRAY_SIZE(chips)];
	int index;

	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		names[i] = chips[i] ? chips[i]->name : NULL;
	index = parse_choice(name, names, ARRAY_SIZE(names), err);
	return index < 0 ? NULL : chips[index];
}
