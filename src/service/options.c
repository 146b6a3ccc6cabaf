// SPDX-License-Identifier: MIT
/* The options of a mirror, checked and understood. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <dispctl/service.h>

#define USUAL_FPS 30
#define FPS_MIN 0.001
#define FPS_MAX 1000000

/* Four numbers with these separators between them. */
static bool split_four(const char *text, const char *separators, long numbers[4])
{
	for (int i = 0; i < 4; i++) {
		size_t digits = strspn(text, "0123456789");

		numbers[i] = strtol(text, NULL, 10);
		if (!digits || numbers[i] > SOURCE_MAX_SIDE || text[digits] != separators[i])
			return false;
		text += digits + 1;
	}
	return true;
}

static int read_crop(const struct option_entry *entry, struct rect *crop, struct error *err)
{
	long n[4];

	if (!entry)
		return 0;
	if (split_four(entry->value, ",,x", n) || split_four(entry->value, ",,,", n))
		*crop = (struct rect){ n[0], n[1], n[2], n[3] };
	else if (split_four(entry->value, "x++", n))
		*crop = (struct rect){ n[2], n[3], n[0], n[1] };
	if (crop->width && crop->height)
		return 0;
	return fail(err, ERROR_INPUT,
		    "%s: '%s' is not an area; write X,Y,WxH or WxH+X+Y or X,Y,W,H, with sides of 1 "
		    "to %d pixels",
		    entry->origin, entry->value, SOURCE_MAX_SIDE);
}

static int read_source(const struct options *options, struct source_options *source,
		       struct error *err)
{
	static const char *const paces[PACE_COUNT] = { "auto", "live", "all" };
	const struct option_entry *named = options_find(options, "source-format");
	int pace = options_choice(options, "pace", paces, PACE_COUNT, PACE_AUTO, err);
	struct source_format format;
	int size[2] = { 0 };

	if (pace < 0 ||
	    options_pair(options, "source-size", 'x', 1, SOURCE_MAX_SIDE, size, err) < 0)
		return -1;
	if (named && source_format_find(named->value, &format, err) < 0)
		return fail_within(err, "%s", named->origin);
	*source = (struct source_options){ options_text(options, "source") ?: SOURCE_DEFAULT_PATH,
					   size[0], size[1], named ? named->value : "rgb24", pace };
	return 0;
}

int mirror_options_read(const struct options *options, struct mirror_options *mirror,
			struct error *err)
{
	double fps = USUAL_FPS;
	long frames = 0;

	*mirror = (struct mirror_options){ 0 };
	if (read_source(options, &mirror->capture.source, err) < 0 ||
	    read_crop(options_find(options, "crop"), &mirror->capture.crop, err) < 0 ||
	    options_quantity(options, "fps", "fps", FPS_MIN, FPS_MAX, &fps, err) < 0 ||
	    options_int(options, "frames", 1, INT32_MAX, &frames, err) < 0 ||
	    options_duration(options, "refresh", &mirror->refresh_us, err) < 0 ||
	    options_duration(options, "blank-after", &mirror->blank_us, err) < 0)
		return -1;
	mirror->capture.period_us = llround(1e6 / fps);
	mirror->capture.frames = frames;
	return 0;
}
