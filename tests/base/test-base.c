// SPDX-License-Identifier: MIT
/* Numbers, text, records, files and libraries. */
#include <math.h>

#include "support.h"

static void quantities_take_units_prefixes_and_commas(void **state UNUSED)
{
	static const struct {
		const char *text, *unit;
		double value;
	} cases[] = {
		{ "13.2", "V", 13.2 },	    { "13,2 V", "V", 13.2 },
		{ "13200mV", "V", 13.2 },   { "4M", "Hz", 4e6 },
		{ "4 mhz", "Hz", 4e6 },	    { "0.2MHz", "kHz", 200 },
		{ "400k", "Hz", 4e5 },	    { "1.5s", "ms", 1500 },
		{ "66 µA", "uA", 66 },	    { "0x3c", NULL, 60 },
		{ "010", NULL, 10 },	    { "50 %", "%", 50 },
		{ "-25 °C", "C", -25 },	    { "0,125", "V", 0.125 },
		{ "2min", "s", 120 },	    { "5 sec", "ms", 5000 },
		{ "1 h", "s", 3600 },	    { "14 volts", "V", 14 },
		{ "-5 mV/°C", "mV/C", -5 }, { "-5mV/K", "mV/C", -5 },
		{ "4 KiB", "bytes", 4096 }, { "30000/1001", "fps", 29.97003 },
		{ "1/2 fps", "fps", 0.5 },
	};
	static const char *const bad[] = { "", "V", "12 A", "1.2.3", "nan", "inf", "1e3", "--1" };
	double value;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_ok(parse_quantity(cases[i].text, cases[i].unit, &value, &test_error));
		assert_float_equal(value, cases[i].value, 1e-6);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_fails(parse_quantity(bad[i], "V", &value, &test_error), ERROR_INPUT,
			     "not a number in V");
	assert_fails(parse_quantity("4,000", "Hz", &value, &test_error), ERROR_INPUT, "thousands");
	assert_fails(parse_quantity("30/0", "fps", &value, &test_error), ERROR_INPUT, "in fps");
	assert_fails(parse_quantity("1/9", NULL, &value, &test_error), ERROR_INPUT, "not a number");
	assert_fails(parse_quantity("25 K", "C", &value, &test_error), ERROR_INPUT, "in C");
}

static void pairs_and_members_check_their_range(void **state UNUSED)
{
	bool members[6];
	int pair[2];

	assert_ok(parse_pair("128 X 64", 'x', 1, 512, pair, &test_error));
	require(pair[0] == 128 && pair[1] == 64);
	assert_fails(parse_pair("128x0", 'x', 1, 512, pair, &test_error), ERROR_INPUT, "1 to 512");
	assert_fails(parse_pair("3", ',', 0, 9, pair, &test_error), ERROR_INPUT, "A,B");
	assert_ok(parse_members("0-1, 4", members, 6, &test_error));
	assert_memory_equal(members, ((bool[]){ 1, 1, 0, 0, 1, 0 }), 6);
	assert_fails(parse_members("4-6", members, 6, &test_error), ERROR_INPUT, "0 to 5");
	assert_fails(parse_members("1,", members, 6, &test_error), ERROR_INPUT, "0 to 5");
}

static void text_is_made_safe_for_a_terminal(void **state UNUSED)
{
	char text[64];

	assert_string_equal(text_printable(text, sizeof(text), "é\033[2J\n\xff\xc2\x9b"),
			    "é\\x1b[2J\\x0a\\xff\\xc2\\x9b");
	assert_string_equal(text_printable(text, 4, "éé"), "é");
	assert_string_equal(text_printable(text, 5, "a\nb"), "a");
}

static void a_misspelling_finds_its_name(void **state UNUSED)
{
	static const char *const names[] = { "bias", NULL, "brightness", "contrast" };

	assert_string_equal(text_nearest("Brigthness", names, 4), "brightness");
	assert_null(text_nearest("zzzzzzz", names, 4));
}

static bool loads(const char *file, size_t size)
{
	struct record record;
	bool loaded = record_load(&record, scratch_file("copy", file, size));

	record_free(&record);
	return loaded;
}

static void a_record_survives_only_whole(void **state UNUSED)
{
	const char *path = scratch_path("record");
	struct record record = { 0 };
	char value[3], *file;
	size_t size;

	record_put(&record, "first", "a\nb", 3);
	record_put(&record, "second", "\0 1", 3);
	assert_ok(record_save(&record, path, &test_error));
	record_free(&record);
	require(record_load(&record, path));
	require(record_get(&record, "second", value, 3) && memcmp(value, "\0 1", 3) == 0);
	require(!record_get(&record, "second", value, 2) && !record_find(&record, "sec", &size));
	record_free(&record);

	file = file_read(path, 1024, &size, &test_error);
	assert_made(file);
	for (size_t i = 0; i < size; i++) {
		require(!loads(file, i));
		file[i] ^= 4;
		require(!loads(file, size));
		file[i] ^= 4;
	}
	free(file);
}

static void a_large_record_has_a_checksum_of_words(void **state UNUSED)
{
	static uint8_t picture[200001];
	const char *path = scratch_path("large");
	struct record record = { 0 };
	size_t size = 0;
	char *file;

	record_put(&record, "picture", picture, sizeof(picture));
	assert_ok(record_save(&record, path, &test_error));
	record_free(&record);
	file = file_read(path, RECORD_MAX_BYTES, &size, &test_error);
	assert_made(file);
	assert_memory_equal(file, "dispctl-record 2 62894151\n", 26);
	require(loads(file, size));
	for (size_t i = size - 8; i < size; i++) {
		file[i] ^= 1;
		require(!loads(file, size));
		file[i] ^= 1;
	}
	free(file);
}

static void an_endless_file_is_refused(void **state UNUSED)
{
	assert_null(file_read("/dev/zero", 65536, NULL, &test_error));
	assert_contains(test_error.text, "limit of 64 KiB");
}

#define FUNCTIONS(X)                                                                               \
	X(floor)                                                                                   \
	X(ldexp)

static void a_library_is_loaded_or_named(void **state UNUSED)
{
	struct {
		FUNCTIONS(LIBRARY_POINTER)
	} lib;

	assert_int_equal(library_load("libm.so.6", FUNCTIONS(LIBRARY_NAME), &lib, &test_error), 0);
	assert_int_equal(lib.ldexp(lib.floor(3.5), 4), 48);
	assert_int_equal(library_load("libm.so.6", "floor\0absent\0", &lib, &test_error), -1);
	assert_contains(test_error.text, "absent");
	assert_int_equal(library_load("libabsent.so.1", "", &lib, &test_error), -1);
	assert_contains(test_error.text, "install the package that has libabsent.so.1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(quantities_take_units_prefixes_and_commas),
		cmocka_unit_test(pairs_and_members_check_their_range),
		cmocka_unit_test(text_is_made_safe_for_a_terminal),
		cmocka_unit_test(a_misspelling_finds_its_name),
		cmocka_unit_test(a_record_survives_only_whole),
		cmocka_unit_test(a_large_record_has_a_checksum_of_words),
		cmocka_unit_test(an_endless_file_is_refused),
		cmocka_unit_test(a_library_is_loaded_or_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
