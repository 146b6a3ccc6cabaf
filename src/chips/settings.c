// SPDX-License-Identifier: MIT
/* The values of a chip's settings. */
#include <assert.h>
#include <string.h>

#include "driver.h"

static size_t first_slot(const struct chip *chip, const struct field *field)
{
	size_t slot = 0;

	for (const struct field *before = chip->fields; before < field; before++)
		slot += field_count(before);
	return slot;
}

const int16_t *settings_codes(const struct settings *settings, const struct field *field)
{
	return settings->codes + first_slot(settings->chip, field);
}

int16_t *setting_slots(struct settings *settings, unsigned field)
{
	return settings->codes + first_slot(settings->chip, &settings->chip->fields[field]);
}

const int16_t *setting_list(const struct settings *settings, unsigned field)
{
	return settings_codes(settings, &settings->chip->fields[field]);
}

int setting(const struct settings *settings, unsigned field)
{
	return *setting_list(settings, field);
}

unsigned setting_length(const struct settings *settings, unsigned field)
{
	const int16_t *codes = setting_list(settings, field);
	unsigned length = 0;

	while (length < field_count(&settings->chip->fields[field]) &&
	       codes[length] != SETTING_AUTO)
		length++;
	return length;
}

static void restore_default(struct settings *settings, unsigned index)
{
	const struct chip *chip = settings->chip;
	const struct field *field = &chip->fields[index];
	int16_t *codes = setting_slots(settings, index);
	struct registers reset;
	struct error err;

	if (field->initial) {
		UNUSED int result = field_parse(field, field->initial, codes, &err);

		assert(result == 0);
		return;
	}
	memcpy(reset.bytes[field->reg], chip->regs[field->reg].reset, REGISTER_BYTES);
	if (!field->mask || field_decode(field, &reset, field->reg, codes) == 0)
		memset(codes, 0, field_count(field) * sizeof(*codes));
}

void settings_init(struct settings *settings, const struct chip *chip)
{
	assert(chip->field_count <= FIELDS_MAX);
	assert(first_slot(chip, chip->fields + chip->field_count) <= SETTING_SLOTS);
	*settings = (struct settings){ chip };
	for (unsigned i = 0; i < chip->field_count; i++)
		if (!(chip->fields[i].flags & FIELD_STATUS))
			restore_default(settings, i);
}

const struct field *setting_find(const struct chip *chip, const char *name)
{
	for (const struct field *field = chip->fields; field < chip->fields + chip->field_count;
	     field++)
		if (!(field->flags & FIELD_STATUS) && text_same_name(field->name, name))
			return field;
	return NULL;
}

static int fail_unknown(const struct chip *chip, const char *name, struct error *err)
{
	char valid[SETTING_TEXT_MAX] = "";
	const char *names[FIELDS_MAX] = { 0 }, *nearest;

	for (unsigned i = 0; i < chip->field_count; i++)
		names[i] = chip->fields[i].flags & FIELD_STATUS ? NULL : chip->fields[i].name;
	nearest = text_nearest(name, names, chip->field_count);
	text_join(valid, sizeof(valid), names, chip->field_count);
	return fail(err, ERROR_INPUT, "%s has no setting '%.60s'%s%s%s; it has: %s", chip->name,
		    name, nearest ? " (did you mean '" : "", nearest ?: "", nearest ? "'?)" : "",
		    valid);
}

void settings_put(struct settings *settings, const struct field *field, const int16_t *codes)
{
	const struct chip *chip = settings->chip;
	int16_t *slots = setting_slots(settings, field - chip->fields);
	size_t size = field_count(field) * sizeof(*codes);

	if (memcmp(slots, codes, size) == 0)
		return;
	memcpy(slots, codes, size);
	for (unsigned i = 0; i < chip->field_count; i++)
		if (field->overrides & FIELD_BIT(i))
			restore_default(settings, i);
}

int setting_changes_add(struct setting_changes *changes, const char *name, const char *text,
			struct error *err)
{
	const struct chip *chip = changes->values.chip;
	const struct field *field = setting_find(chip, name);
	unsigned kept = 0;

	if (!field)
		return fail_unknown(chip, name, err);
	if (field_parse(field, text, setting_slots(&changes->values, field - chip->fields), err) <
	    0)
		return fail_within(err, "%s", field->name);
	for (unsigned i = 0; i < changes->count; i++)
		if (changes->fields[i] != field - chip->fields)
			changes->fields[kept++] = changes->fields[i];
	changes->fields[kept] = field - chip->fields;
	changes->count = kept + 1;
	return 0;
}

void setting_changes_apply(const struct setting_changes *changes, struct settings *settings)
{
	for (unsigned i = 0; i < changes->count; i++)
		settings_put(settings, &settings->chip->fields[changes->fields[i]],
			     setting_list(&changes->values, changes->fields[i]));
}

int settings_set(struct settings *settings, const char *name, const char *text, struct error *err)
{
	struct setting_changes change = { .values.chip = settings->chip };

	if (setting_changes_add(&change, name, text, err) < 0)
		return -1;
	setting_changes_apply(&change, settings);
	return 0;
}

void settings_copy(struct settings *to, const struct settings *from, unsigned flag)
{
	for (unsigned i = 0; i < to->chip->field_count; i++)
		if (to->chip->fields[i].flags & flag)
			memcpy(setting_slots(to, i), setting_list(from, i),
			       field_count(&to->chip->fields[i]) * sizeof(*to->codes));
}

bool settings_differ(const struct settings *a, const struct settings *b, unsigned flag)
{
	struct settings mixed = *a;

	settings_copy(&mixed, b, flag);
	return memcmp(mixed.codes, a->codes, sizeof(a->codes)) != 0;
}

void settings_reset(struct settings *settings, unsigned flag)
{
	for (unsigned i = 0; i < settings->chip->field_count; i++)
		if (settings->chip->fields[i].flags & flag)
			restore_default(settings, i);
}

const char *settings_mode(const struct settings *settings)
{
	return settings->chip->fields->choices[setting(settings, 0)];
}
