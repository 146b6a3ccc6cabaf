// SPDX-License-Identifier: MIT
/* How a command that draws makes its request. */
#include "cli.h"

static int make_canvas(struct session *session, const struct picture_options *options,
		       struct request *request, struct error *err)
{
	const struct panel_shape *shape = service_shape(session->service);
	struct request look = *request;

	if (!options->transparent)
		return frame_alloc(&request->frame, &shape->layout.format, shape->width,
				   shape->height, err);
	look.kind = REQUEST_LOOK;
	look.wants_picture = true;
	if (service_request(session->service, &look, err) < 0)
		return -1;
	return service_reply_frame(session->service, "picture", &request->frame, err);
}

static void explain_overlay(struct session *session, const struct request *request)
{
	const struct reply *reply = service_reply(session->service);

	if (reply->is_overlay && !request->mask.data && !request->for_us)
		report("note: this covers the mirror until 'dispctl clear --overlays'");
}

/* A caption that lies over the screen with no --at has its alignment for a place. */
static struct place place_of(const struct drawing *drawing, const struct config *config)
{
	const struct picture_options *options = &drawing->options;

	if (drawing->is_text && options->transparent && !options->placed)
		return (struct place){ false, 1 + (int)config->text.align,
				       1 + (int)config->text.valign, true };
	return (struct place){ options->placed, options->x, options->y,
			       drawing->is_text && options->placed };
}

int session_draw(struct session *session, struct drawing *drawing, struct error *err)
{
	const struct config *config = session->config;
	struct picture_options *options = &drawing->options;
	struct request request = { REQUEST_DRAW, .place = place_of(drawing, config),
				   .for_us = config->for_us, .no_wake = config->no_wake,
				   .resend = config->resend };
	const struct viewport *viewport = &service_shape(session->service)->viewport;
	struct frame *mask = &drawing->coverage.mask;
	int result;

	options->coverage = &drawing->coverage;
	result = check_placement(options, viewport, err) < 0 ?
			 -1 :
			 make_canvas(session, options, &request, err);
	if (result == 0 && (drawing->is_partial || options->placed || options->transparent))
		result = frame_alloc(mask, &mask_format, request.frame.width, request.frame.height,
				     err);
	if (result == 0)
		result = drawing->draw(drawing, &request.frame,
				       &service_shape(session->service)->viewport, err);
	request.mask = *mask;
	if (result == 0)
		result = service_request(session->service, &request, err);
	if (result == 0)
		explain_overlay(session, &request);
	frame_free(&request.frame);
	frame_free(mask);
	return result;
}

int session_draw_file(struct session *session, struct picture *picture, const char *path,
		      struct error *err)
{
	struct drawing drawing = { draw_picture, picture, session->config->picture };

	if (session_draw(session, &drawing, err) < 0)
		return -1;
	check_coverage(&drawing.coverage, path);
	return 0;
}

int session_feed(struct session *session, struct feed *feed, struct error *err)
{
	int result = feed ? session_stay(session, &(struct stay){ .feed = feed }, err) : -1;

	result = session_finish(session, result, err);
	feed_free(feed);
	return result;
}

int draw_picture(const struct drawing *drawing, struct frame *frame,
		 const struct viewport *viewport, struct error *err)
{
	return picture_draw(drawing->subject, frame, viewport, &drawing->options, err);
}
