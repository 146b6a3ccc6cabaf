// SPDX-License-Identifier: MIT
#include "art.h"

char warnings[1024];

void collect_warning(const char *message)
{
	text_append(warnings, sizeof(warnings), "%s\n", message);
}

static char letter_for(const uint8_t rgb[3])
{
	int high = MAX(MAX(rgb[0], rgb[1]), rgb[2]), low = MIN(MIN(rgb[0], rgb[1]), rgb[2]);

	if (high - low > 32)
		return high == rgb[0] ? 'R' : high == rgb[1] ? 'G' : 'B';
	return high == 0 ? '.' : low == 255 ? '#' : '+';
}

char *art_of(char art[ART_BYTES], struct picture *picture)
{
	struct viewport viewport = { 0 };
	struct pixel_format format;
	struct frame frame;
	char *to = art;

	assert_made(picture);
	format_init_color(&format, COLOR_RGB666, RESPONSE_SRGB);
	picture_size(picture, &viewport.glass.width, &viewport.glass.height);
	assert_ok(frame_alloc(&frame, &format, viewport.glass.width, viewport.glass.height,
			      &test_error));
	assert_ok(picture_draw(picture, &frame, &viewport, &as_stored, &test_error));
	require((frame.width + 1) * frame.height < ART_BYTES);
	for (int y = 0; y < frame.height; y++) {
		for (int x = 0; x < frame.width; x++) {
			uint8_t rgb[3];

			format_code_to_rgb(&format, frame_get(&frame, x, y), x, rgb);
			*to++ = letter_for(rgb);
		}
		*to++ = '|';
	}
	*to = '\0';
	frame_free(&frame);
	picture_close(picture);
	return art;
}

char *render(char art[ART_BYTES], const char *text, struct text_options options)
{
	memset(options.color, 255, sizeof(options.color));
	options.warn = collect_warning;
	warnings[0] = '\0';
	return art_of(art, picture_from_text(text, &options, &test_error));
}
