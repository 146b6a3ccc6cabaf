// SPDX-License-Identifier: MIT
/* Relative changes of settings, and changes that travel in a record. */
#include "support.h"

#include <dispctl/chips.h>

/* `words` are parted by semicolons. */
static int parse(struct setting_changes *changes, const struct chip *chip, const char *words)
{
	char copy[256], *rest = copy, *value;

	snprintf(copy, sizeof(copy), "%s", words);
	*changes = (struct setting_changes){ .values.chip = chip };
	while ((value = strsep(&rest, ";"))) {
		const char *key = strsep(&value, "=");

		if (setting_changes_add(changes, key, value, &test_error) < 0)
			return -1;
	}
	return 0;
}

static void through_record(struct setting_changes *changes)
{
	struct record record = { 0 };

	setting_changes_write(changes, &record);
	assert_ok(setting_changes_read(changes, changes->values.chip, &record, &test_error));
	record_free(&record);
}

static void test_relative_changes(void **state UNUSED)
{
	static const struct {
		const char *key, *start, *words, *result;
	} rows[] = {
		{ "contrast", "40", "contrast+=5", "45" },
		{ "contrast", "40", "contrast -=5%", "35" },
		{ "contrast", "40", "contrast+=-5", "35" },
		{ "contrast", "40", "contrast+=0", "40" },
		{ "contrast", "40", "contrast+=1000000", "100" },
		{ "contrast", "40", "contrast-=41", "0" },
		{ "contrast", "40", "contrast+=5;contrast+=7", "52" },
		{ "contrast", "40", "contrast=70;contrast-=7", "63" },
		{ "contrast", "40", "contrast+=5;contrast=9", "9" },
		{ "vop", "15", "vop+=0.2", "15.2" },
		{ "vop", "15", "vop-=400mV", "14.6" },
		{ "vop", "15", "vop+=9", "18" },
	};
	const struct chip *chip = chip_find("st75161", &test_error);

	for (size_t i = 0; i < 2 * ARRAY_SIZE(rows); i++) {
		const struct field *field = setting_find(chip, rows[i / 2].key);
		struct setting_changes changes;
		struct settings settings;
		char text[SETTING_TEXT_MAX];

		settings_init(&settings, chip);
		assert_ok(settings_set(&settings, field->name, rows[i / 2].start, &test_error));
		assert_ok(parse(&changes, chip, rows[i / 2].words));
		if (i % 2)
			through_record(&changes);
		setting_changes_apply(&changes, &settings);
		field_format(field, settings_codes(&settings, field), 1, text, sizeof(text));
		assert_string_equal(text, rows[i / 2].result);
	}
}

static void test_changes_that_mean_nothing_are_refused(void **state UNUSED)
{
	static const char *const rows[][2] = {
		{ "mode+=1", "plain number" },	      { "invert-=1", "plain number" },
		{ "vop+=0.001", "a step is 0.04 V" }, { "contrast+=", "contrast: " },
		{ "contrast+=nan", "contrast: " },    { "contrst+=1", "did you mean 'contrast'" },
		{ "+=1", "has no setting" },
	};
	const struct chip *chip = chip_find("st75161", &test_error);
	struct setting_changes changes;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		assert_fails(parse(&changes, chip, rows[i][0]), ERROR_INPUT, rows[i][1]);
}

/* The result of a change survives a record, and is a value that the setting takes. */
static void check_change(const struct chip *chip, const struct field *field, const char *sign,
			 const char *value)
{
	struct setting_changes changes = { .values.chip = chip };
	struct settings direct, carried;
	char name[80], text[SETTING_TEXT_MAX];

	snprintf(name, sizeof(name), "%s%s", field->name, sign);
	if (setting_changes_add(&changes, name, value, &test_error) < 0) {
		require(*sign && (field->kind != FIELD_NUMBER || field->count || field->zero ||
				  (field->flags & FIELD_OPTIONAL)));
		return;
	}
	settings_init(&direct, chip);
	carried = direct;
	setting_changes_apply(&changes, &direct);
	through_record(&changes);
	setting_changes_apply(&changes, &carried);
	assert_memory_equal(direct.codes, carried.codes, sizeof(direct.codes));
	field_format(field, settings_codes(&direct, field), field_count(field), text, sizeof(text));
	assert_ok(settings_set(&carried, field->name, text, &test_error));
	assert_memory_equal(direct.codes, carried.codes, sizeof(direct.codes));
}

static void test_every_setting_of_every_chip(void **state UNUSED)
{
	for (const struct chip *const *chip = chips; *chip; chip++) {
		struct settings defaults;
		char text[SETTING_TEXT_MAX];

		settings_init(&defaults, *chip);
		for (const struct field *field = NULL; (field = setting_next(*chip, field));) {
			check_change(*chip, field, "",
				     field_format(field, settings_codes(&defaults, field),
						  field_count(field), text, sizeof(text)));
			snprintf(text, sizeof(text), "%f", field_amount(field, 1));
			check_change(*chip, field, "+", text);
			check_change(*chip, field, "-", text);
			check_change(*chip, field, "+", "1000000");
			check_change(*chip, field, "-", "1000000");
		}
	}
}

static void test_a_bad_record_is_refused(void **state UNUSED)
{
	static const char long_line[4096] = "contrast=1";
	static const struct {
		const char *bytes;
		size_t size;
	} rows[] = { { "contrast", 8 }, { "contrast=101", 12 },	 { "nothing=1", 9 },
		     { "", 0 },		{ "contrast=1\0x", 12 }, { long_line, sizeof(long_line) } };
	struct setting_changes changes;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct record record = { 0 };

		record_put(&record, "set.0", rows[i].bytes, rows[i].size);
		assert_fails(setting_changes_read(&changes, chip_find("st75161", &test_error),
						  &record, &test_error),
			     ERROR_INPUT, "");
		record_free(&record);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_relative_changes),
		cmocka_unit_test(test_changes_that_mean_nothing_are_refused),
		cmocka_unit_test(test_every_setting_of_every_chip),
		cmocka_unit_test(test_a_bad_record_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
