// SPDX-License-Identifier: MIT
/* Pictures that change in the ways that users' screens do. Their sizes follow the panel's. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig.h"
#include <dispctl/text.h>

#define TEXT_HEIGHT 8
#define CHARACTER_WIDTH 6
#define COLUMNS_MAX 96
/* A screen with a longer side than this gets double-size letters and sprites. */
#define SMALL_SIDE 256

static struct rect begin(struct rig *rig)
{
	struct rect view = { 0 };

	memset(rig->frame.data, 0, frame_size(&rig->frame));
	viewport_size(&rig->shape->viewport, &view.width, &view.height);
	return view;
}

static int scale(const struct rig *rig)
{
	return MAX(rig->frame.width, rig->frame.height) > SMALL_SIDE ? 2 : 1;
}

int scene_line_height(const struct rig *rig)
{
	return MIN(TEXT_HEIGHT * scale(rig), rig->frame.height);
}

static void print_at(struct rig *rig, int x, int y, int size, const char *text)
{
	struct picture_options where = { FIT_NONE, DITHER_NONE, .placed = true, .x = x, .y = y };
	struct text_options style = { "builtin", size, .width = rig->frame.width, .height = size,
				      .natural_width = true };
	struct picture *picture;

	memset(style.color, format_unlit_is_white(rig->frame.format) ? 0 : 255, 3);
	need((picture = picture_from_text(text, &style, &err)) &&
	     picture_draw(picture, &rig->frame, &rig->shape->viewport, &where, &err) == 0);
	picture_close(picture);
}

static void print_line(struct rig *rig, int row, int line, int length, char end)
{
	static const char typed[] = "make -j4 all && ls -l src/panel | grep regions; dmesg | tail ";
	char text[COLUMNS_MAX + 2];

	length = MIN(length, COLUMNS_MAX);
	for (int i = 0; i < length; i++)
		text[i] = typed[(line * 17 + i) % (sizeof(typed) - 1)];
	snprintf(text + length, sizeof(text) - length, "%c", end);
	print_at(rig, 0, row * scene_line_height(rig), scene_line_height(rig), text);
}

/* A character is typed in each frame. Lines scroll, under a status line that counts seconds. */
void scene_terminal(struct rig *rig, int n)
{
	struct rect view = begin(rig);
	int size = scene_line_height(rig), rows = MAX(view.height / size - 1, 1);
	int columns = view.width / (CHARACTER_WIDTH * scale(rig)) - 1;
	int typed = MAX((rows - 2) * columns, 0) + n, last = typed / columns;
	char text[16];

	for (int row = rows > 1, line = MAX(last - rows + 1, 0); line <= last; row++, line++)
		print_line(rig, row, line, MIN(columns - line % 3, typed - line * columns),
			   line == last ? '_' : ' ');
	snprintf(text, sizeof(text), "up %d", n / 10);
	if (rows > 1)
		print_at(rig, view.width / 2, 0, size, text);
}

/* Each frame has one more line, which is nearly as wide as the screen. */
void scene_log(struct rig *rig, int n)
{
	struct rect view = begin(rig);
	int columns = view.width / (CHARACTER_WIDTH * scale(rig));

	for (int row = 0; row < view.height / scene_line_height(rig); row++)
		print_line(rig, row, n + row, columns - (n + row) % 3, ' ');
}

void scene_clock(struct rig *rig, int n)
{
	struct rect view = begin(rig);
	int size = MIN(2 * scene_line_height(rig), view.height);
	char text[16];

	snprintf(text, sizeof(text), "%s%02d:%02d", size > TEXT_HEIGHT ? "12:" : "", 7 + n / 60,
		 n % 60);
	print_at(rig, MAX(view.width - (int)strlen(text) * size * 3 / 4, 0) / 2,
		 (view.height - size) / 2, size, text);
}

static int bounce(int travelled, int room)
{
	return room - abs(travelled % (2 * room) - room);
}

static void draw_ball(struct frame *frame, int n, int side)
{
	int left = bounce(3 * n, frame->width - side), top = bounce(2 * n, frame->height - side);

	for (int y = 0; y < side; y++)
		for (int x = 0; x < side; x++)
			if ((2 * x + 1 - side) * (2 * x + 1 - side) +
				    (2 * y + 1 - side) * (2 * y + 1 - side) <=
			    side * side)
				frame_put(frame, left + x, top + y, frame->format->levels - 1);
}

void scene_sprites(struct rig *rig, int n)
{
	int side = MIN(8 * scale(rig), begin(rig).height / 4);

	for (int i = 0; i < 5; i++)
		draw_ball(&rig->frame, n + 97 * i * i, side);
}

void scene_pixel(struct rig *rig, int n)
{
	struct rect view = begin(rig);

	frame_put(&rig->frame, view.width / 2, view.height / 2, n % 2);
}

/* Every byte changes. */
void scene_video(struct rig *rig, int n)
{
	for (size_t i = 0; i < frame_size(&rig->frame); i++)
		rig->frame.data[i] = (uint8_t)((i * i >> 7) + 37 * (size_t)n);
}
