// SPDX-License-Identifier: MIT
/* A field's bits in the registers, and the arithmetic that drivers share. */
#include <math.h>
#include <string.h>

#include "driver.h"

#define CONTRAST_STEPS 16
#define RATE_TOLERANCE 0.15

/* Where bit `bit` of an element's mask lies, counted through the whole register file. */
static unsigned bit_position(const struct field *field, unsigned element, unsigned bit)
{
	return (field->reg * REGISTER_BYTES + field->byte) * 8 + (int)element * field->stride + bit;
}

static unsigned sign_bit(const struct field *field)
{
	return field->flags & FIELD_SIGNED ? BIT(__builtin_popcount(field->mask) - 1) : 0;
}

void field_encode(const struct field *field, unsigned element, int code,
		  struct registers *registers)
{
	unsigned value = code < 0 ? sign_bit(field) | -code : (unsigned)code;

	for (uint32_t mask = field->mask; mask; mask &= mask - 1, value >>= 1) {
		unsigned at = bit_position(field, element, __builtin_ctz(mask));
		uint8_t *byte = &registers->bytes[at / NEXT_REGISTER][at % NEXT_REGISTER / 8];

		*byte = (*byte & ~BIT(at % 8)) | (value & 1) << at % 8;
	}
}

static int decode_element(const struct field *field, unsigned element,
			  const struct registers *registers)
{
	unsigned value = 0, place = 0;

	for (uint32_t mask = field->mask; mask; mask &= mask - 1) {
		unsigned at = bit_position(field, element, __builtin_ctz(mask));

		value |=
			(registers->bytes[at / NEXT_REGISTER][at % NEXT_REGISTER / 8] >> at % 8 & 1)
			<< place++;
	}
	return value & sign_bit(field) ? -(int)(value & ~sign_bit(field)) : (int)value;
}

unsigned field_decode(const struct field *field, const struct registers *registers, unsigned reg,
		      int16_t *codes)
{
	unsigned count = 0;

	if (field->decode && field->reg == reg)
		codes[count++] = (int16_t)field->decode(registers);
	for (unsigned i = 0; field->mask && i < field_count(field); i++)
		if (bit_position(field, i, 0) / NEXT_REGISTER == reg)
			codes[count++] = (int16_t)decode_element(field, i, registers);
	return count;
}

/* Only 0% gives 0, so that a dim setting is never a dark one. */
int scale_by_percent(int value, int percent)
{
	return value && percent ? MAX((value * percent + 50) / 100, 1) : 0;
}

int contrast_steps(int percent)
{
	return (int)lround((percent - 50) * CONTRAST_STEPS / 50.0);
}

bool rate_is_near(double used, double asked)
{
	return fabs(used / asked - 1) <= RATE_TOLERANCE;
}

int pass_round_step(struct pass *pass, double (*step_us)(int speed), int speeds)
{
	double asked_us = (double)pass->step_us;
	bool in_range = asked_us >= step_us(0) && asked_us <= step_us(speeds - 1);
	int speed = 0;

	/* By ratio, two speeds are equally near at their geometric mean. */
	while (speed + 1 < speeds && asked_us * asked_us > step_us(speed) * step_us(speed + 1))
		speed++;
	pass->step_us = (uint64_t)llround(step_us(speed));
	return in_range || rate_is_near(1 / step_us(speed), 1 / asked_us) ? speed : -1;
}

void format_set_light(struct pixel_format *format, const unsigned *weights)
{
	unsigned full = MAX(weights[0], weights[format->levels - 1]);

	for (unsigned code = 0; code < format->levels; code++) {
		format->light[0][code] = (weights[code] * LIGHT_FULL + full / 2) / full;
		format->light[1][code] = format->light[0][code];
	}
}

void layout_init(struct chip_layout *layout, enum layout order, unsigned bits, int width,
		 int height)
{
	memset(layout, 0, sizeof(*layout));
	layout->format.layout = order;
	layout->format.bits = bits;
	layout->format.levels = BIT(bits);
	layout->width = width;
	layout->height = height;
	layout->active = (struct rect){ 0, 0, width, height };
	layout->pages = 1;
	layout->backlight = BACKLIGHT_MAX;
}

struct turn viewport_turn(const struct viewport *viewport)
{
	int x0 = 0, y0 = 0, x1 = 1, y1 = 1;

	viewport_map(viewport, &x0, &y0);
	viewport_map(viewport, &x1, &y1);
	return (struct turn){ viewport->rotate % 180 != 0, x1 < x0, y1 < y0 };
}

int chip_line_bytes(const struct chip_layout *layout)
{
	if (layout->format.layout == LAYOUT_ROWS)
		return layout->width * (int)layout->format.bits / 8;
	return layout->format.layout == LAYOUT_PAGES ? layout->width : layout->height;
}
