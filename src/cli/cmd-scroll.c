// SPDX-License-Identifier: MIT
/* dispctl scroll */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define USUAL_RATE 30

static int check_options(const struct config *config, struct error *err)
{
	if (config->marquee.image && config->marquee.text)
		return fail(err, ERROR_INPUT, "give either --image or --text");
	if (config->scroll.detach && config->scroll.steps != SCROLL_ENDLESS)
		return fail(err, ERROR_INPUT,
			    "nothing counts --steps after --detach; give one of them");
	return 0;
}

/* Replaces "--text -" with standard input, before the panel is taken. */
static int read_text(struct invocation *call, struct error *err)
{
	char *text;
	int result;

	if (strcmp(call->config.marquee.text ?: "", "-") != 0)
		return 0;
	text = arguments_text(call, ' ', TEXT_MAX_BYTES, err);
	result = text ? options_add(&call->config.options, "text", text, err) : -1;
	call->config.marquee.text = options_text(&call->config.options, "text");
	free(text);
	return result;
}

static struct picture *open_marquee(struct session *session, bool across, struct rect area,
				    struct picture_options *options, struct error *err)
{
	const char *image = session->config->marquee.image;
	struct text_options style = session->config->text;

	if (image)
		return picture_open(image, err);
	style.width = area.width;
	style.height = area.height;
	style.natural_width = across;
	style.natural_height = !across;
	text_options_suit(session->config, &service_shape(session->service)->layout.format, options,
			  &style);
	return picture_from_text(session->config->marquee.text, &style, err);
}

/* A strip is as broad as the area, and as long as that makes its picture, or as the area. */
static int draw_strip(struct session *session, bool across, struct rect area, struct frame *strip,
		      struct error *err)
{
	struct picture_options options = session->config->picture;
	struct picture *picture = open_marquee(session, across, area, &options, err);
	int width, height, result = -1;
	int breadth = across ? area.height : area.width;
	double length;

	if (!picture)
		return -1;
	picture_size(picture, &width, &height);
	length = across ? width : height;
	if (options.fit != FIT_NONE)
		length = round(length * breadth / (across ? height : width));
	if (length * breadth > SCROLL_STRIP_MAX_DOTS) {
		error_set(err, ERROR_INPUT, 0,
			  "the marquee would be %.0f dots long, and the limit here is %d; split it",
			  length, SCROLL_STRIP_MAX_DOTS / breadth);
	} else {
		struct viewport whole = { { 0, 0, MAX(across ? (int)length : 0, area.width),
					    MAX(across ? 0 : (int)length, area.height) } };

		if (frame_alloc(strip, &service_shape(session->service)->layout.format,
				whole.glass.width, whole.glass.height, err) == 0)
			result = picture_draw(picture, strip, &whole, &options, err);
	}
	picture_close(picture);
	return result;
}

static int drive(struct session *session, const struct scroll_options *options,
		 const struct frame *strip, struct error *err)
{
	const struct config *config = session->config;
	const struct reply *reply;

	signals_catch();
	if (service_request(session->service,
			    &(struct request){ REQUEST_SCROLL, .frame = *strip, .scroll = *options,
					       .no_wake = config->no_wake,
					       .resend = config->resend },
			    err) < 0)
		return -1;
	reply = service_reply(session->service);
	if (options->keep_rate && !rate_is_near(reply->scroll_rate, options->rate))
		report("warning: scrolling at %.4g dots a second, the chip's nearest rate to %g; "
		       "leave out --detach for the exact one",
		       reply->scroll_rate, options->rate);
	snprintf(session->caption, sizeof(session->caption), "scrolling by %s",
		 reply->scroll_method);
	json_object_set_new(session->json, "method", json_text(reply->scroll_method));
	json_object_set_new(session->json, "rate", json_real(reply->scroll_rate));
	return options->detach ? 0 : service_run(session->service, &(struct stay){ 0 }, err);
}

static int scroll(struct session *session, struct scroll_options *options, struct error *err)
{
	bool across = options->direction == DIRECTION_LEFT || options->direction == DIRECTION_RIGHT;
	bool text = session->config->marquee.text, marquee = text || session->config->marquee.image;
	struct frame strip = { 0 };
	struct rect area;
	int result, span;

	if (scroll_area(service_shape(session->service), options, &area, err) < 0)
		return -1;
	span = across ? area.width : area.height;
	if (options->rate == 0)
		options->rate = MIN(USUAL_RATE, span / 2.0);
	result = marquee ? draw_strip(session, across, area, &strip, err) : 0;
	/* Text needs space between its end and its start. */
	if (text && !session->config->marquee.has_gap && !options->detach)
		options->gap = DIV_ROUND_UP(span, 4);
	if (result == 0)
		result = drive(session, options, &strip, err);
	frame_free(&strip);
	return result;
}

static int run(struct invocation *call, struct error *err)
{
	struct config *config = &call->config;
	struct session session;

	if (session_configure(&session, call, err) < 0 || check_options(config, err) < 0)
		return -1;
	if (config->stop)
		return session_apply(&session, 0, &(struct request){ REQUEST_STOP }, err);
	if (panel_check_animation(&config->panel, err) < 0 || read_text(call, err) < 0 ||
	    session_open(&session, 0, err) < 0)
		return -1;
	return session_finish(&session, scroll(&session, &config->scroll, err), err);
}

const struct command scroll_command = {
	.name = "scroll",
	.summary = "Move the screen round, or run a marquee",
	.notes = "It runs until --steps are done or a signal comes, and uses the chip wherever it "
		 "can.",
	.example = "dispctl scroll --text Hello --steps 60 --chip oled128 --device sim",
	.groups = ONE_SHOT_GROUPS | BIT(GROUP_WAKE) | PICTURE_GROUPS | BIT(GROUP_TEXT) |
		  BIT(GROUP_DIRECTION) | BIT(GROUP_MOTION) | BIT(GROUP_SCROLL),
	.run = run,
};
