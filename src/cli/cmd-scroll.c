// SPDX-License-Identifier: MIT
/* dispctl scroll */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define USUAL_RATE 30
#define RATE_MIN 0.01
#define RATE_MAX 100000
#define GAP_MAX 100000
#define STRIP_MAX_DOTS (16 << 20)

static int read_options(const struct options *options, struct scroll_options *scroll,
			struct error *err)
{
	static const char *const edges[DIRECTION_COUNT] = { "fixed-left", "fixed-right",
							    "fixed-top", "fixed-bottom" };
	int direction = options_choice(options, "direction", direction_names, DIRECTION_COUNT,
				       DIRECTION_LEFT, err);
	long gap = 0;

	*scroll = (struct scroll_options){
		.direction = direction,
		.steps = SCROLL_ENDLESS,
		.locked_columns = options_text(options, "lock-columns"),
		.locked_rows = options_text(options, "lock-rows"),
		.detach = switched_on(options, "detach"),
		.keep_rate = options_find(options, "rate"),
	};
	if (direction < 0 ||
	    options_quantity(options, "rate", NULL, RATE_MIN, RATE_MAX, &scroll->rate, err) < 0 ||
	    options_int(options, "steps", 0, INT32_MAX, &scroll->steps, err) < 0 ||
	    options_int(options, "gap", 0, GAP_MAX, &gap, err) < 0 ||
	    options_duration(options, "pause", &scroll->pause_us, err) < 0)
		return -1;
	scroll->gap = (int)gap;
	for (int edge = 0; edge < DIRECTION_COUNT; edge++) {
		long dots = 0;

		if (options_int(options, edges[edge], 0, GAP_MAX, &dots, err) < 0)
			return -1;
		scroll->fixed[edge] = (int)dots;
	}
	if (options_find(options, "image") && options_find(options, "text"))
		return fail(err, ERROR_INPUT, "give either --image or --text");
	if (scroll->detach && scroll->steps != SCROLL_ENDLESS)
		return fail(err, ERROR_INPUT,
			    "nothing counts --steps after --detach; give one of them");
	return 0;
}

/* Replaces "--text -" with standard input, before the panel is taken. */
static int read_text(struct invocation *call, struct error *err)
{
	char *text;
	int result;

	if (strcmp(options_text(&call->options, "text") ?: "", "-") != 0)
		return 0;
	text = arguments_text(call, ' ', TEXT_MAX_BYTES, err);
	result = text ? options_add(&call->options, "text", text, err) : -1;
	free(text);
	return result;
}

static struct picture *open_marquee(struct session *session, bool across, struct rect area,
				    struct picture_options *options, struct error *err)
{
	const char *image = options_text(session->options, "image");
	struct text_options style = { .width = area.width,
				      .height = area.height,
				      .natural_width = across,
				      .natural_height = !across };

	if (image)
		return check_not_input(session->options, image, err) < 0 ? NULL :
									   picture_open(image, err);
	if (text_options_read(session->options, &panel_get_shape(session->panel)->layout.format,
			      options, &style, err) < 0)
		return NULL;
	return picture_from_text(options_text(session->options, "text"), &style, err);
}

/* A strip is as broad as the area, and as long as that makes its picture, or as the area. */
static int draw_strip(struct session *session, bool across, struct rect area, struct frame *strip,
		      struct error *err)
{
	struct picture_options options;
	struct picture *picture = NULL;
	int width, height, result = -1;
	int breadth = across ? area.height : area.width;
	double length;

	if (picture_options_read(session->options, &options, err) == 0)
		picture = open_marquee(session, across, area, &options, err);
	if (!picture)
		return -1;
	picture_size(picture, &width, &height);
	length = across ? width : height;
	if (options.fit != FIT_NONE)
		length = round(length * breadth / (across ? height : width));
	if (length * breadth > STRIP_MAX_DOTS) {
		error_set(err, ERROR_INPUT, 0,
			  "the marquee would be %.0f dots long, and the limit here is %d; split it",
			  length, STRIP_MAX_DOTS / breadth);
	} else {
		struct viewport whole = { { 0, 0, MAX(across ? (int)length : 0, area.width),
					    MAX(across ? 0 : (int)length, area.height) } };

		if (frame_alloc(strip, &panel_get_shape(session->panel)->layout.format,
				whole.glass.width, whole.glass.height, err) == 0)
			result = picture_draw(picture, strip, &whole, &options, err);
	}
	picture_close(picture);
	return result;
}

static int drive(struct session *session, const struct scroll_options *options,
		 const struct frame *strip, struct error *err)
{
	struct scroll *scroll;
	struct error ignored;
	uint64_t due_us;

	signals_catch();
	scroll = scroll_begin(session->panel, options, strip, clock_now_us, err);
	if (!scroll)
		return -1;
	if (options->keep_rate && !rate_is_near(scroll_rate(scroll), options->rate))
		report("warning: scrolling at %.4g dots a second, the chip's nearest rate to %g; "
		       "leave out --detach for the exact one",
		       scroll_rate(scroll), options->rate);
	snprintf(session->caption, sizeof(session->caption), "scrolling by %s",
		 scroll_method(scroll));
	json_object_set_new(session->json, "method", json_string(scroll_method(scroll)));
	json_object_set_new(session->json, "rate", json_real(scroll_rate(scroll)));
	while ((due_us = scroll_due_us(scroll)) && session_wait_until(session, due_us)) {
		if (scroll_advance(scroll, err) < 0) {
			scroll_end(scroll, &ignored);
			return -1;
		}
	}
	return scroll_end(scroll, err);
}

static int scroll(struct session *session, struct scroll_options *options, struct error *err)
{
	bool across = options->direction == DIRECTION_LEFT || options->direction == DIRECTION_RIGHT;
	bool text = options_find(session->options, "text"),
	     marquee = text || options_find(session->options, "image");
	struct frame strip = { 0 };
	struct rect area;
	int result, span;

	if (scroll_area(session->panel, options, &area, err) < 0)
		return -1;
	span = across ? area.width : area.height;
	if (options->rate == 0)
		options->rate = MIN(USUAL_RATE, span / 2.0);
	result = marquee ? draw_strip(session, across, area, &strip, err) : 0;
	/* Text needs space between its end and its start. */
	if (text && !options_find(session->options, "gap") && !options->detach)
		options->gap = DIV_ROUND_UP(span, 4);
	if (result == 0)
		result = drive(session, options, marquee ? &strip : NULL, err);
	frame_free(&strip);
	return result;
}

static int stop(struct panel *panel, struct error *err)
{
	struct settings still = *panel_settings(panel);

	settings_reset(&still, FIELD_MOTION);
	return panel_use_settings(panel, &still, err) < 0 ? -1 : panel_apply(panel, err);
}

static int run(struct invocation *call, struct error *err)
{
	struct scroll_options options;
	struct session session;

	if (session_configure(&session, call, err) < 0 ||
	    read_options(&call->options, &options, err) < 0 || read_text(call, err) < 0 ||
	    session_open(&session, 0, err) < 0)
		return -1;
	return session_finish(&session,
			      switched_on(&call->options, "stop") ? stop(session.panel, err) :
								    scroll(&session, &options, err),
			      err);
}

const struct command scroll_command = {
	.name = "scroll",
	.summary = "Move the screen round, or run a marquee",
	.notes = "It runs until --steps are done or a signal comes, and uses the chip wherever it "
		 "can.",
	.groups = ONE_SHOT_GROUPS | PICTURE_GROUPS | BIT(GROUP_TEXT) | BIT(GROUP_MOTION) |
		  BIT(GROUP_SCROLL),
	.run = run,
};
