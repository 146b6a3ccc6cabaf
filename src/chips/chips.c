// SPDX-License-Identifier: MIT
/* The list of chips, and each one's rows of its family's tables. */
#include <string.h>

#include "driver.h"

#define CHIP(name) extern const struct chip name##_chip;
#include "list.h"
#undef CHIP

const struct chip *const chips[] = {
#define CHIP(name) &name##_chip,
#include "list.h"
	NULL,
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

const struct reg *chip_reg(const struct chip *chip, unsigned index)
{
	bool own = chip->own_regs && chip->own_regs[index].name;
	const struct reg *reg = own ? &chip->own_regs[index] : &chip->regs[index];

	return reg->name && !(chip->missing_regs & REGISTER_BIT(index)) ? reg : NULL;
}

const struct field *chip_field(const struct chip *chip, unsigned index)
{
	bool own = chip->own_fields && chip->own_fields[index].name;
	const struct field *field = own ? &chip->own_fields[index] : &chip->fields[index];

	if (!field->name || (chip->missing_fields & FIELD_BIT(index)))
		return NULL;
	return (field->mask || field->decode) && !chip_reg(chip, field->reg) ? NULL : field;
}

void registers_reset(struct registers *registers, const struct chip *chip)
{
	*registers = (struct registers){ 0 };
	for (unsigned reg = 0; reg < chip->reg_count; reg++)
		if (chip_reg(chip, reg))
			memcpy(registers->bytes[reg], chip_reg(chip, reg)->reset, REGISTER_BYTES);
}
