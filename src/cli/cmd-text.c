// SPDX-License-Identifier: MIT
/* dispctl text */
#include <stdlib.h>

#include "cli.h"

static int show(struct session *session, const char *text, struct picture_options *options,
		struct error *err)
{
	const struct panel_shape *shape = service_shape(session->service);
	struct text_options style = session->config->text;
	struct picture *picture;
	int result;

	if (check_placement(options, &shape->viewport, err) < 0)
		return -1;
	viewport_size(&shape->viewport, &style.width, &style.height);
	style.width -= MAX(options->x, 0);
	style.height -= MAX(options->y, 0);
	/* Placed text covers no more than it needs, unless it is given a box. */
	style.trim = options->placed && !session->config->box[0];
	/* At a given size it does not wrap, which would cover whatever is below it. */
	style.natural_width = style.natural_height = style.trim && style.size;
	text_options_suit(session->config, &shape->layout.format, options, &style);
	picture = picture_from_text(text, &style, err);
	if (!picture)
		return -1;
	result = session_draw(session, &(struct drawing){ draw_picture, picture, *options }, err);
	if (result == 0 && picture_overflows(picture) && !session->config->no_wrap)
		report("warning: the text is cut off at %dx%d dots; 'dispctl scroll --text' shows "
		       "any length",
		       style.width, style.height);
	picture_close(picture);
	return result;
}

static int run(struct invocation *call, struct error *err)
{
	struct session session;
	char *text;
	int result;

	if (session_configure(&session, call, err) < 0)
		return -1;
	text = arguments_text(call, ' ', TEXT_MAX_BYTES, err);
	if (!text)
		return -1;
	result = session_open(&session, 0, err) < 0 ?
			 -1 :
			 show(&session, text, &call->config.picture, err);
	free(text);
	return session_finish(&session, result, err);
}

const struct command text_command = {
	.name = "text",
	.usage = "[STRING...]",
	.summary = "Show text",
	.notes = "The text is UTF-8, and a newline in it starts a line. With no STRING, or -, it "
		 "is read from standard input.",
	.example = "dispctl text Hello --chip oled128 --device sim",
	.groups = DRAWING_GROUPS | PICTURE_GROUPS | BIT(GROUP_PLACE) | BIT(GROUP_TEXT),
	.max_arguments = MANY,
	.run = run,
};
