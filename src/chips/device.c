// SPDX-License-Identifier: MIT
/* Keeping a chip's registers equal to what its settings want. */
#include <string.h>

#include "driver.h"

void device_was_reset(struct device *device)
{
	registers_reset(&device->have, device->chip);
	device->unknown = 0;
	device->page = 0;
	device->bank = 0;
}

static bool holds(const struct device *device, unsigned reg, const uint8_t *bytes)
{
	const struct reg *info = chip_reg(device->chip, reg);

	return !info || (!(device->unknown & REGISTER_BIT(reg)) &&
			 memcmp(device->have.bytes[reg], bytes, info->size) == 0);
}

bool device_stale(const struct device *device, unsigned reg)
{
	return !(device->want.mask & REGISTER_BIT(reg)) &&
	       !holds(device, reg, device->want.bytes[reg]);
}

void device_note(struct device *device, unsigned reg, const uint8_t *bytes)
{
	memmove(device->have.bytes[reg], bytes, chip_reg(device->chip, reg)->size);
	device->have.mask |= REGISTER_BIT(reg);
	device->touched |= REGISTER_BIT(reg);
	device->unknown &= ~REGISTER_BIT(reg);
}

void device_send(struct device *device, unsigned reg, const uint8_t *bytes)
{
	if (!chip_reg(device->chip, reg))
		return;
	device->chip->send(device, reg, bytes);
	device_note(device, reg, bytes);
}

bool device_put(struct device *device, unsigned reg, const uint8_t *bytes)
{
	if (holds(device, reg, bytes))
		return false;
	device_send(device, reg, bytes);
	return true;
}

bool device_put_byte(struct device *device, unsigned reg, uint8_t value)
{
	return device_put(device, reg, (const uint8_t[REGISTER_BYTES]){ value });
}

bool device_put_wanted(struct device *device, unsigned reg)
{
	if (!device_stale(device, reg))
		return false;
	device_send(device, reg, device->want.bytes[reg]);
	bus_delay(device->bus, chip_reg(device->chip, reg)->settle_ms * 1000ull);
	return true;
}

void device_update(struct device *device, bool late)
{
	const struct chip *chip = device->chip;

	if (!late && chip->update)
		chip->update(device);
	for (unsigned reg = 0; reg < chip->reg_count; reg++)
		if (chip_reg(chip, reg) &&
		    (chip_reg(chip, reg)->flags & (REG_LATE | REG_OWN | REG_READ_ONLY)) ==
			    (late ? REG_LATE : 0))
			device_put_wanted(device, reg);
}

void device_darken(struct device *device)
{
	device_put_byte(device, device->chip->sleep->reg, device->chip->sleep->value);
}

void device_sleep(struct device *device)
{
	const struct chip *chip = device->chip;

	for (const struct step *step = chip->sleep; step < chip->sleep + chip->sleep_steps; step++)
		if (device_put_byte(device, step->reg,
				    step->value | (device->have.bytes[step->reg][0] & step->keep)))
			bus_delay(device->bus, step->wait_ms * 1000ull);
}

void device_send_lines(struct device *device, const struct patch *patch)
{
	for (int line = patch->at.line; line < patch->at.line + patch->at.lines; line++)
		bus_data(device->bus, patch->bytes + line * patch->stride + patch->at.offset,
			 patch->at.size);
}

void readout_put(struct readout *readout, unsigned reg, const uint8_t *bytes, size_t size)
{
	memcpy(readout->read.bytes[reg], bytes, size);
	readout->read.mask |= REGISTER_BIT(reg);
}
