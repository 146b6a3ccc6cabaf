// SPDX-License-Identifier: MIT
/* What a pixel format's codes mean. */
#include <dispctl/image.h>

static const struct channel rgb565[3] = { { 11, 5 }, { 5, 6 }, { 0, 5 } };
static const struct channel rgb666[3] = { { 12, 6 }, { 6, 6 }, { 0, 6 } };

void format_init_color(struct pixel_format *format, enum color_depth depth, enum response response)
{
	*format = (struct pixel_format){
		.layout = LAYOUT_ROWS,
		.bits = depth,
		.levels = BIT(depth == COLOR_RGB565 ? 16 : 18),
		.response = response,
	};
}

bool format_is_color(const struct pixel_format *format)
{
	return format->bits > 8;
}

struct channel format_channel(const struct pixel_format *format, int primary)
{
	return (format->bits == COLOR_RGB565 ? rgb565 : rgb666)[primary];
}

bool format_unlit_is_white(const struct pixel_format *format)
{
	unsigned top = format->levels - 1;

	return !format_is_color(format) && format->light[0][0] + format->light[1][0] >
						   format->light[0][top] + format->light[1][top];
}

void format_code_to_rgb(const struct pixel_format *format, unsigned code, int x, uint8_t rgb[3])
{
	if (!format_is_color(format)) {
		rgb[0] = rgb[1] = rgb[2] = srgb_from_light(format->light[x % 2][code]);
		return;
	}
	for (int i = 0; i < 3; i++) {
		struct channel channel = format_channel(format, i);
		unsigned top = BIT(channel.length) - 1, level = code >> channel.offset & top;

		rgb[i] = format->response == RESPONSE_SRGB ?
				 (level * 255 + top / 2) / top :
				 srgb_from_light((level * LIGHT_FULL + top / 2) / top);
	}
}

bool has_light_background(const struct pixel_format *format, const struct picture_options *options)
{
	const uint8_t *rgb = options->background;

	if (options->has_background)
		return 2 * rgb[0] + 7 * rgb[1] + rgb[2] > 10 * 128;
	return format_unlit_is_white(format);
}
