// SPDX-License-Identifier: MIT
/* The log shows the end of a stream as the same lines would be set all at once. */
#include "art.h"

static char got[ART_BYTES], twin[ART_BYTES];

/* Three lines of five digits. */
static const struct text_options screen = {
	"builtin",
	5,
	.valign = ALIGN_END,
	.wrap = true,
	.color = { 255, 255, 255 },
	.width = 19,
	17,
	.has_color = true,
	.warn = collect_warning,
};

static struct text_log *new_log(const struct text_options *options)
{
	struct text_log *log = text_log_new(options, &test_error);

	assert_made(log);
	return log;
}

static char *add(struct text_log *log, char art[ART_BYTES], const char *text)
{
	text_log_write(log, text, strlen(text));
	return art_of(art, text_log_picture(log, &test_error));
}

static void the_newest_lines_show_wherever_the_stream_is_cut(void **state UNUSED)
{
	static const char *const cases[][2] = {
		{ "", "" },
		{ "1\n", "1" },
		{ "1\n2\n3\n4\n5\n6", "4\n5\n6" },
		{ "1\r\n\r\n2\r\n", "1\n\n2" },
		{ "1\n12 34 5678 90\n", "12 34\n5678\n90" },
		{ "1\n100%\r5%\r", "1\n5%" },
		{ "2°\033[31m3\n4\033[0m\n\033[K", "2°\033[31m3\n4" },
		{ "\033[32m1\n2\n3\n4\n5\n", "\033[32m3\n4\n5" },
		{ "1\xe2\x82"
		  "2\xff\n",
		  "1\ufffd2\ufffd" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *stream = cases[i][0];

		render(twin, cases[i][1], screen);
		for (size_t cut = 0; cut <= strlen(stream); cut++) {
			struct text_log *log = new_log(&screen);

			text_log_write(log, stream, cut);
			add(log, got, "");
			assert_string_equal(add(log, got, stream + cut), twin);
			text_log_free(log);
		}
	}
}

static void a_new_line_moves_the_picture_up_by_the_pitch(void **state UNUSED)
{
	struct text_options options = { .wrap = true, .color = { 255, 255, 255 }, .width = 96, 68 };
	struct text_log *log = new_log(&options);
	int row = options.width + 1, pitch = text_log_pitch(log);

	add(log, got, "first\n");
	for (int i = 0; i < 20; i++) {
		memcpy(twin, got, sizeof(twin));
		add(log, got, i % 2 ? "ok\n" : "FAILED 42\n");
		assert_memory_equal(got, twin + pitch * row, (options.height - pitch) * row);
		require(strchr(got + (options.height - pitch) * row, '#'));
	}
	text_log_free(log);
}

static void any_bytes_are_taken_and_a_missing_character_is_named_once(void **state UNUSED)
{
	struct text_log *log = new_log(&screen);

	warnings[0] = '\0';
	add(log, got, "é\n");
	add(log, got, "é\n");
	require(strstr(warnings, "'é' (U+00E9)") && strchr(warnings, '\n')[1] == '\0');
	for (int i = 0; i < 100000; i++)
		text_log_write(log, "8", 1);
	for (int i = 0; i < 100000; i++) {
		text_log_write(log, &(uint8_t){ random_below(256) }, 1);
		if (i % 10000 == 0)
			add(log, got, "");
	}
	assert_string_equal(add(log, got, "\n\033[m1\n2\n3\n"), render(twin, "1\n2\n3", screen));
	text_log_free(log);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_newest_lines_show_wherever_the_stream_is_cut),
		cmocka_unit_test(a_new_line_moves_the_picture_up_by_the_pitch),
		cmocka_unit_test(any_bytes_are_taken_and_a_missing_character_is_named_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
