// SPDX-License-Identifier: MIT
/* The drawing of a simulated panel, on a pseudo-terminal and in a file. */
#include "support.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <dispctl/sim.h>

static uint8_t rgb[512 * 160 * 3];
static char output[1 << 20];

static struct sim_view make_view(enum sim_glass glass, int width, int height, uint8_t shade)
{
	memset(rgb, shade, sizeof(rgb));
	return (struct sim_view){ "chip", glass, width, height, rgb };
}

static void paint(const struct sim_view *view, int x, int y, uint8_t shade)
{
	memset(&rgb[3 * (y * view->width + x)], shade, 3);
}

static void draw_to_file(const struct sim_view *view, const char *caption)
{
	struct screen screen = { fmemopen(output, sizeof(output), "w") };

	assert_false(screen_is_terminal(&screen));
	screen_draw(&screen, view, caption);
	fclose(screen.out);
}

/* A child draws, as a terminal holds less than one drawing. */
static void draw_to_terminal(const struct sim_view *view, const char *caption, int columns,
			     int rows, int times)
{
	struct winsize size = { .ws_row = rows, .ws_col = columns };
	int master = posix_openpt(O_RDWR | O_NOCTTY), slave;
	struct termios raw = { 0 };
	size_t used = 0;
	pid_t child;

	require(master >= 0 && unlockpt(master) == 0 && ioctl(master, TIOCSWINSZ, &size) == 0);
	slave = open(ptsname(master), O_RDWR | O_NOCTTY);
	require(tcgetattr(slave, &raw) == 0);
	cfmakeraw(&raw);
	require(tcsetattr(slave, TCSANOW, &raw) == 0);
	child = fork();
	if (child == 0) {
		struct screen screen = { fdopen(slave, "w") };

		while (times--)
			screen_draw(&screen, view, caption);
		_exit(0);
	}
	close(slave);
	for (ssize_t got; (got = read(master, output + used, sizeof(output) - 1 - used)) > 0;)
		used += got;
	output[used] = '\0';
	close(master);
	assert_int_equal(waitpid(child, NULL, 0), child);
}

/* The cells that the output takes. */
static void measure(int *columns, int *rows)
{
	int column = 0;

	*columns = *rows = 0;
	for (const char *at = output; *at;) {
		int32_t code = text_next_char(&at);

		if (code == '\033')
			at += strspn(at, "[?;0123456789") + 1;
		else if (code == '\n')
			column = 0, ++*rows;
		else if (++column > *columns)
			*columns = column;
	}
}

static int use_colors(void **state UNUSED)
{
	return setenv("TERM", "xterm", 1) + unsetenv("NO_COLOR");
}

static void plain_text_shows_shapes(void **state UNUSED)
{
	struct sim_view view = make_view(GLASS_LCD, 4, 2, 0xff);

	paint(&view, 0, 0, 0);
	paint(&view, 1, 1, 0);
	paint(&view, 2, 0, 0);
	paint(&view, 2, 1, 0);
	draw_to_file(&view, NULL);
	assert_string_equal(output, "+----+\n|\",# |\n+----+\n chip 4x2\n");
	view = make_view(GLASS_LED, 3, 1, 0);
	paint(&view, 1, 0, 0xff);
	draw_to_file(&view, "a\033[2J\n");
	assert_string_equal(output, "+------+\n|. # . |\n+------+\n chip 3x1  a\\x1b[2J\\x0a\n");
}

static void plain_text_is_at_most_128_dots_wide(void **state UNUSED)
{
	struct sim_view view = make_view(GLASS_OLED_MONO, 512, 144, 0xff);
	int columns, rows;

	draw_to_file(&view, NULL);
	measure(&columns, &rows);
	assert_int_equal(columns, 128 + 2);
	assert_int_equal(rows, 144 / 4 / 2 + 3);
}

static void drawing_fits_any_terminal(void **state UNUSED)
{
	static const int views[][3] = { { GLASS_OLED_MONO, 512, 144 },
					{ GLASS_LCD, 160, 161 },
					{ GLASS_LED, 24, 5 },
					{ GLASS_LED, 192, 5 } };
	char caption[300] = "";

	memset(caption, 'x', sizeof(caption) - 1);
	random_seed(1);
	for (size_t i = 0; i < 48; i++) {
		const int *kind = views[i % ARRAY_SIZE(views)];
		struct sim_view view = make_view(kind[0], kind[1], kind[2], 0x80);
		int columns = 6 + random_below(200), rows = 5 + random_below(60), width, height;

		if (i == 24)
			setenv("NO_COLOR", "1", 1);
		draw_to_terminal(&view, caption, columns, rows, 1);
		measure(&width, &height);
		assert_in_range(width, 1, columns - 1);
		assert_in_range(height, 1, rows - 1);
	}
}

static void shrinking_is_in_linear_light(void **state UNUSED)
{
	struct sim_view view = make_view(GLASS_OLED_COLOR, 128, 128, 0);

	for (int i = 0; i < 128 * 128; i += 2)
		paint(&view, i % 128, i / 128, 0xff);
	/* Room for 64 by 64. Half the light is 187.5 in sRGB, where half the code would be 128. */
	draw_to_terminal(&view, NULL, 64 + 4 + 1, 100, 1);
	require(strstr(output, "8;2;188;188;188m") || strstr(output, "8;2;187;187;187m"));
	assert_null(strstr(output, "255;255;255m"));
}

static void redraws_in_place_and_leaves_the_terminal_sane(void **state UNUSED)
{
	struct sim_view view = make_view(GLASS_OLED_COLOR, 8, 8, 0xff);
	const char *second;

	/* Eight rows and four of border are six lines, and the caption is the seventh. */
	draw_to_terminal(&view, NULL, 80, 24, 2);
	second = strstr(output, "\r\033[7A");
	require(second);
	assert_contains(second, "8;2;255;255;255m");
	assert_contains(second, "chip 8x8\033[0m");
	assert_contains(second, "\033[?25h");
}

static void no_color_and_dumb_terminals_get_text(void **state UNUSED)
{
	struct sim_view view = make_view(GLASS_OLED_MONO, 8, 8, 0xff);

	setenv("NO_COLOR", "1", 1);
	draw_to_terminal(&view, NULL, 80, 24, 1);
	assert_contains(output, "|########|");
	assert_null(strchr(output, '\033'));
	unsetenv("NO_COLOR");
	setenv("TERM", "dumb", 1);
	draw_to_terminal(&view, NULL, 80, 24, 2);
	assert_contains(output, "|########|");
	assert_null(strchr(output, '\033'));
}

/* The colours of the cells behind a terminal's second line, which has two equal rows of dots. */
static void read_backgrounds(long colors[][3], int count)
{
	static const char behind[] = "\033[48;2";
	char *at = strchr(output, '\n');
	long color[3] = { 0 };

	for (int cell = 0; cell < count; at++) {
		require(at && *at);
		if (strncmp(at, behind, strlen(behind)) == 0) {
			at += strlen(behind);
			for (int i = 0; i < 3; i++)
				color[i] = strtol(at + 1, &at, 10);
		} else if (*at == ' ') {
			memcpy(colors[cell++], color, sizeof(color));
		}
	}
}

static void tints_keep_the_order_of_shades(void **state UNUSED)
{
	enum { BORDER = 2 };

	for (enum sim_glass glass = GLASS_OLED_MONO; glass <= GLASS_LED; glass++) {
		struct sim_view view = make_view(glass, 256, 2, 0);
		long cells[BORDER + 256][3], last[3] = { 0 };

		for (int i = 0; i < 2 * 256; i++)
			paint(&view, i % 256, i / 256, i % 256);
		draw_to_terminal(&view, NULL, 300, 24, 1);
		read_backgrounds(cells, BORDER + 256);
		for (int shade = 0; shade < 256; shade++) {
			const long *color = cells[BORDER + shade];

			for (int i = 0; i < 3; i++)
				require(color[i] >= last[i] &&
					(glass != GLASS_OLED_COLOR || color[i] == shade));
			memcpy(last, color, sizeof(last));
		}
		require(glass == GLASS_OLED_COLOR || last[glass == GLASS_LCD] > last[2]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(plain_text_shows_shapes),
		cmocka_unit_test(plain_text_is_at_most_128_dots_wide),
		cmocka_unit_test_setup(drawing_fits_any_terminal, use_colors),
		cmocka_unit_test_setup(shrinking_is_in_linear_light, use_colors),
		cmocka_unit_test_setup(redraws_in_place_and_leaves_the_terminal_sane, use_colors),
		cmocka_unit_test_setup(no_color_and_dumb_terminals_get_text, use_colors),
		cmocka_unit_test_setup(tints_keep_the_order_of_shades, use_colors),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
