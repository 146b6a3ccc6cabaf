// SPDX-License-Identifier: MIT
/* KEY=VALUE: changes to the wires, to strap pins and to the chips, faults included. */
#include <stdio.h>
#include <string.h>

#include "private.h"

#define KEY_MAX_CHARS 64
/* Noise upsets about one RAM byte in this many. */
#define NOISE_SPARSENESS 16

static const char *const fault_names[FAULT_COUNT] = {
	[FAULT_NONE] = "none",
	[FAULT_THERMAL] = "thermal",
	[FAULT_UNDERVOLTAGE] = "undervoltage",
	[FAULT_OVERVOLTAGE] = "overvoltage",
	[FAULT_ROW_SHORT] = "row-short",
	[FAULT_ISET_OPEN] = "iset-open",
	[FAULT_ISET_SHORT] = "iset-short",
};

static void set_bufsiz(struct sim *sim, long value)
{
	sim->wire.spi_max_bytes = value;
}

static void set_spi_9bit(struct sim *sim, long value)
{
	sim->wire.spi_9bit = value;
}

static void set_i2c_max(struct sim *sim, long value)
{
	sim->i2c_hidden_max_bytes = value;
}

static void set_absent(struct sim *sim, long value)
{
	sim->absent = value;
}

static void set_fail_after(struct sim *sim, long value)
{
	sim->fail_after = MAX(value, 0);
	sim->fail_count = value < 0 ? 0 : MAX(sim->fail_count, 1);
}

static void set_fail_count(struct sim *sim, long value)
{
	sim->fail_count = value;
	if (!value)
		sim->fail_after = 0;
}

static void set_weak_vpp(struct sim *sim, long value)
{
	sim->circuit.weak_vpp = value;
}

static void set_two_color(struct die *die, long value)
{
	die->two_color = value;
}

static void set_fault(struct die *die, long value)
{
	die->fault = value;
}

static void make_noise(struct die *die, long value)
{
	uint64_t seed = (uint64_t)value * UNITS_MAX + die->unit;
	size_t size = die->model->ram_bytes;

	for (size_t i = 0; i < size / NOISE_SPARSENESS; i++) {
		size_t at = sim_random(&seed) % size;

		die->ram[at] ^= sim_random(&seed) % 0xff + 1;
	}
	die->family->upset(die, sim_random(&seed));
}

static void cycle_power(struct die *die, long value)
{
	if (value)
		die_power_up(die);
}

static void make_new(struct die *die, long value)
{
	bool two_color = die->two_color;

	if (value)
		die_make(die->sim, die->unit);
	die->two_color = two_color;
}

enum value_kind { VALUE_SWITCH, VALUE_NUMBER, VALUE_FAULT };

static const struct control {
	const char *key;
	enum value_kind kind;
	long min, max;
	void (*on_circuit)(struct sim *sim, long value);
	void (*on_each_die)(struct die *die, long value);
} controls[] = {
	{ "bufsiz", VALUE_NUMBER, SPI_TRANSFER_ALIGN, 1 << 24, .on_circuit = set_bufsiz },
	{ "spi-9bit", .on_circuit = set_spi_9bit },
	{ "i2c-max", VALUE_NUMBER, 0, 1 << 16, .on_circuit = set_i2c_max },
	{ "absent", .on_circuit = set_absent },
	{ "fail-after", VALUE_NUMBER, INT32_MIN, INT32_MAX, .on_circuit = set_fail_after },
	{ "fail-count", VALUE_NUMBER, 0, INT32_MAX, .on_circuit = set_fail_count },
	{ "two-color", .on_each_die = set_two_color },
	{ "fault", VALUE_FAULT, .on_each_die = set_fault },
	{ "noise", VALUE_NUMBER, 0, LONG_MAX, .on_each_die = make_noise },
	{ "power-cycle", .on_each_die = cycle_power },
	{ "new", .on_each_die = make_new },
	{ "weak-vpp", .on_circuit = set_weak_vpp },
};

static int parse_value(const struct control *control, const char *text, long *value,
		       struct error *err)
{
	bool on = false;

	if (control->kind == VALUE_NUMBER)
		return parse_int(text, control->min, control->max, value, err);
	if (control->kind == VALUE_FAULT)
		*value = parse_choice(text, fault_names, FAULT_COUNT, err);
	else
		*value = parse_bool(text, &on, err) < 0 ? -1 : on;
	return *value < 0 ? -1 : 0;
}

/* Any chip can have a feature switched off. */
static int check_chip(const struct model *model, const struct control *control, long value,
		      struct error *err)
{
	if (value && control->on_each_die == set_two_color && !model->has_two_color)
		return fail(err, ERROR_INPUT, "the %s has no such strap pin", model->title);
	if (value && control->on_each_die == set_fault && !model->has_faults)
		return fail(err, ERROR_INPUT, "the %s detects no faults", model->title);
	return 0;
}

int sim_control(struct sim *sim, const char *assignment, struct error *err)
{
	const char *keys[ARRAY_SIZE(controls)], *equals = strchrnul(assignment, '=');
	const struct control *control;
	char key[KEY_MAX_CHARS];
	long value;
	int index;

	for (size_t i = 0; i < ARRAY_SIZE(controls); i++)
		keys[i] = controls[i].key;
	snprintf(key, sizeof(key), "%.*s", (int)(equals - assignment), assignment);
	index = parse_choice(key, keys, ARRAY_SIZE(keys), err);
	if (index < 0)
		return fail_within(err, "simulator key");
	control = &controls[index];
	if (!*equals)
		return fail(err, ERROR_INPUT, "simulator key %s has no value; write %s=VALUE",
			    control->key, control->key);
	if (parse_value(control, equals + 1, &value, err) < 0 ||
	    check_chip(sim->model, control, value, err) < 0)
		return fail_within(err, "simulator key %s", control->key);

	sim_catch_up(sim);
	if (control->on_circuit)
		control->on_circuit(sim, value);
	for (unsigned unit = 0; control->on_each_die && unit < sim->circuit.units; unit++)
		control->on_each_die(&sim->dies[unit], value);
	sim_catch_up(sim);
	return 0;
}
