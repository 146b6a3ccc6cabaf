// SPDX-License-Identifier: MIT
/* Names, fallback and shaping. Fontconfig is shown only the fonts that tests/run installs. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "art.h"

#define FONTS "/usr/share/fonts/"
#define DEJAVU FONTS "truetype/dejavu/DejaVuSans.ttf"

static const char *const fonts[] = {
	DEJAVU,
	FONTS "truetype/dejavu/DejaVuSans-Bold.ttf",
	FONTS "truetype/dejavu/DejaVuSansMono.ttf",
	FONTS "truetype/motoya-l-cedar/MTLc3m.ttf",
	FONTS "truetype/noto/NotoColorEmoji.ttf",
};

static char got[ART_BYTES], twin[ART_BYTES];
static bool have_fonts = HAVE_FONTCONFIG;
static const struct text_options line = {
	.size = 24, .width = 9, 9, true, true, .has_color = true
};

static int show_only_our_fonts(void **state UNUSED)
{
	char config[1024] = "";

	for (size_t i = 0; i < ARRAY_SIZE(fonts); i++)
		have_fonts &= access(fonts[i], R_OK) == 0 &&
			      symlink(fonts[i], scratch_path(strrchr(fonts[i], '/') + 1)) == 0;
	text_append(config, sizeof(config), "<fontconfig><dir>%s</dir>", scratch_path("."));
	text_append(config, sizeof(config), "<cachedir>%s</cachedir>", scratch_path("."));
	text_append(config, sizeof(config),
		    "<alias><family>monospace</family><prefer><family>DejaVu Sans Mono</family>"
		    "</prefer></alias></fontconfig>");
	return setenv("FONTCONFIG_FILE", scratch_file("fonts.conf", config, strlen(config)), 1);
}

static char *in_font(char art[ART_BYTES], const char *text, const char *font)
{
	struct text_options options = line;

	options.font = font;
	return render(art, text, options);
}

static void fonts_are_found_by_name(void **state UNUSED)
{
	static const char *const refused[][2] = {
		{ "DejaVu Snas", "fc-list" },
		{ "Go 1.5", "fc-list" },
		{ "a.TTF", "No such file" },
		{ "fonts/a", "No such file" },
	};
	struct text_options options = line;

	if (!have_fonts)
		skip();
	assert_string_equal(in_font(got, "Ag", "dejavusans:bold"), in_font(twin, "Ag", fonts[1]));
	assert_string_equal(in_font(got, "Ag", "monospace"), in_font(twin, "Ag", fonts[2]));
	assert_string_equal(in_font(got, "Ag", "None,DejaVu Sans"), in_font(twin, "Ag", DEJAVU));
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++) {
		options.font = refused[i][0];
		assert_fails(picture_from_text("a", &options, &test_error) ? 0 : -1, ERROR_INPUT,
			     refused[i][1]);
	}
}

static void other_fonts_fill_the_gaps_and_the_rest_is_named(void **state UNUSED)
{
	if (!have_fonts)
		skip();
	assert_string_not_equal(render(got, "夜", line), render(twin, "駆", line));
	assert_string_equal(warnings, "");
	render(twin, "한a한", line);
	assert_string_equal(render(got, "글a𠀀", line), twin);
	require(strstr(warnings, "no installed font has '글' (U+AE00), '𠀀' (U+20000); install"));
	in_font(got, "夜", "builtin");
	require(strstr(warnings, "the font lacks '夜' (U+591C)"));
}

static void japanese_wraps_between_characters_but_not_before_a_stop(void **state UNUSED)
{
	/* Three characters of 20 dots to a line. */
	struct text_options options = { .size = 24, .wrap = true, .width = 65, 72 };

	if (!have_fonts)
		skip();
	assert_string_equal(render(got, "猫である。名前は", options),
			    render(twin, "猫であ\nる。名\n前は", options));
	assert_string_equal(render(got, "猫です。名", options),
			    render(twin, "猫で\nす。名", options));
}

static void right_to_left_text_is_joined_and_ordered(void **state UNUSED)
{
	/* U+202D and U+202C enclose what is to be shown from left to right as it stands. */
	static const char *const cases[][2] = {
		/* meem, reh, hah, beh and alef, against their presentation forms */
		{ "\u0645\u0631\u062d\u0628\u0627", "\u202d\ufe8e\ufe92\ufea3\ufeae\ufee3\u202c" },
		{ "\u0644\u0627", "\ufefb" }, /* the ligature of lam and alef */
		{ "\u05d0\u05d1 (ab) 12", "\u202d12 (ab) \u05d1\u05d0\u202c" },
		{ "a \u05d0(\u05d1)", "\u202da (\u05d1)\u05d0\u202c" },
		{ "u\u0308", "\u00fc" },
	};
	struct text_options narrow = { .size = 24, .wrap = true, .width = 40, 48 }, smooth = line;

	if (!have_fonts)
		skip();
	if (!HAVE_SHAPING) {
		render(got, cases[0][0], line);
		require(strstr(warnings, "unjoined or in the wrong order"));
		return;
	}
	smooth.smooth = SMOOTH_ON;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		render(twin, cases[i][1], smooth);
		assert_string_equal(render(got, cases[i][0], smooth), twin);
		assert_string_equal(warnings, "");
	}
	/* The first word stays on the first line. */
	assert_string_equal(render(got, "\u05d0\u05d1 \u05d3\u05d4", narrow),
			    render(twin, "\u05d0\u05d1\n\u05d3\u05d4", narrow));
}

static int width_of(const char *art)
{
	return (int)strcspn(art, "|");
}

static void emoji_fit_the_line_and_have_color_where_the_panel_does(void **state UNUSED)
{
	/* DejaVu has the first character of each of the last three. */
	static const char *const single[] = {
		"🍅", "👍🏽", "🇯🇵", "👩\u200d🚀", "1\ufe0f\u20e3", "✌🏽", "❤\ufe0f\u200d🔥",
	};
	struct text_options gray = line;

	if (!have_fonts)
		skip();
	gray.has_color = false;
	for (size_t i = 0; i < (HAVE_SHAPING ? ARRAY_SIZE(single) : 1); i++) {
		assert_in_range(width_of(render(got, single[i], gray)), 22, 27);
		assert_in_range(width_of(render(got, single[i], line)), 22, 27);
		assert_int_equal(strlen(got), 24 * (width_of(got) + 1));
		require(strpbrk(got, "RGB") && !warnings[0]);
	}
	require(strchr(render(got, "🍅", line), 'R') && strchr(got, 'G'));
	require(strchr(render(got, "❤\ufe0f", line), 'R') && !strchr(render(got, "❤", line), 'R'));
	assert_in_range(width_of(render(got, "◾", line)), 22, 27);
	require(strchr(render(got, "🍅", gray), '#') && !strpbrk(got, "RGB+"));
}

/* Whatever the mixture, it is set without an error. Under the sanitizers this finds more. */
static void mixed_scripts_are_set_at_any_size(void **state UNUSED)
{
	static const char *const parts[] = {
		"a",	   "j",	       " ",
		"\t",	   "\n",       "夜",
		"。",	   "\u0645",   "\u0644\u0627",
		"\u064e",  "\u05d0",   "(",
		"\u0301",  "\u200d",   "\ufe0f",
		"\u200f",  "🍅",	       "🏽",
		"🇯",	   "한",       "\u0915\u094d",
		"\033[7m", "\033[32m", "\033[m",
	};
	if (!have_fonts)
		skip();
	for (int i = 0; i < 24; i++) {
		struct text_options options = { .size = i % 3 ? i : 0,
						.wrap = i % 4,
						.width = 1 + 5 * i,
						40,
						.has_color = i % 2 };
		char text[256] = "";

		for (int j = 0; j < 24; j++) {
			text_append(text, sizeof(text), "%s",
				    parts[random_below(ARRAY_SIZE(parts))]);
		}
		assert_int_equal(strlen(render(got, text, options)), 40 * (options.width + 1));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(fonts_are_found_by_name),
		cmocka_unit_test(other_fonts_fill_the_gaps_and_the_rest_is_named),
		cmocka_unit_test(japanese_wraps_between_characters_but_not_before_a_stop),
		cmocka_unit_test(right_to_left_text_is_joined_and_ordered),
		cmocka_unit_test(emoji_fit_the_line_and_have_color_where_the_panel_does),
		cmocka_unit_test(mixed_scripts_are_set_at_any_size),
	};

	return cmocka_run_group_tests(tests, show_only_our_fonts, NULL);
}
