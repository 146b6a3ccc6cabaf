// SPDX-License-Identifier: MIT
/* A simulated panel's life, its clock and its instruments. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "private.h"

#define SPI_DEFAULT_BUFSIZ 4096
#define I2C_DEV_MAX_BYTES 8192
#define DEFAULT_HZ 400000
#define PARALLEL_BYTE_NS 1000
#define ALIGNED(size) (DIV_ROUND_UP(size, sizeof(max_align_t)) * sizeof(max_align_t))

#define FAMILY_ROW(name) &name##_models,
static const struct model_family *const families[] = { MODEL_FAMILIES(FAMILY_ROW) };

static const struct model *find_model(const struct sim_config *config,
				      const struct model_family **family, struct error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		*family = families[i];
		for (size_t j = 0; j < families[i]->member_count; j++)
			if (text_same_name(config->chip, families[i]->members[j].name))
				return &families[i]->members[j];
	}
	error_set(err, ERROR_INPUT, 0, "the simulator has no model of the chip '%s'", config->chip);
	return NULL;
}

static int check_config(const struct sim_config *config, const struct model_family *family,
			const struct model *model, struct error *err)
{
	unsigned max = family->latch ? CHAIN_MAX : UNITS_MAX;

	if (!model->buses[config->bus].section)
		return fail(err, ERROR_INPUT, "the simulated %s has no %s bus", model->name,
			    bus_kind_names[config->bus]);
	if (config->columns > max || config->rows > max || config->columns * config->rows > max)
		return fail(err, ERROR_INPUT, "a simulated cascade has at most %u chips", max);
	if (config->path && strlen(config->path) >= PATH_MAX)
		return fail_errno(err, ERROR_INPUT, ENAMETOOLONG,
				  "the path of the simulator's state is too long");
	return 0;
}

static uint64_t byte_time_ns(const struct sim_config *config)
{
	/* The ninth clock is D/C on the one, and the acknowledge on the other. */
	unsigned clocks = config->bus == BUS_SPI3 || config->bus == BUS_I2C ? 9 : 8;

	if (bus_is_parallel(config->bus))
		return PARALLEL_BYTE_NS;
	return clocks * 1000 * MS_NS / (config->speed_hz ? config->speed_hz : DEFAULT_HZ);
}

/*
 * One mapping holds the simulator and its dies, each die's state and RAM, and then the view, which
 * costs nothing until someone looks. Only a burn forks, and shared pages are slow to make.
 */
static struct sim *map_sim(const struct model_family *family, const struct model *model,
			   unsigned units, struct error *err)
{
	size_t head = ALIGNED(sizeof(struct sim) + units * sizeof(struct die));
	size_t state = ALIGNED(family->state_bytes),
	       ram = ALIGNED(model->ram_bytes * sizeof(uint16_t));
	size_t chips = head + units * (state + ram);
	size_t dots = (size_t)model->width * model->height * units;
	size_t size = chips + dots * (sizeof(uint32_t) + 3);
	struct sim *sim =
		mmap(NULL, size, PROT_READ | PROT_WRITE,
		     MAP_ANONYMOUS | (model->has_fuses ? MAP_SHARED : MAP_PRIVATE), -1, 0);

	if (sim == MAP_FAILED) {
		error_set(err, ERROR_DEVICE, errno, "cannot start the simulator: %s",
			  strerror(errno));
		return NULL;
	}
#ifdef MADV_POPULATE_WRITE
	madvise(sim, chips, MADV_POPULATE_WRITE);
#endif
	sim->mapped_bytes = size;
	sim->codes = (uint32_t *)((char *)sim + chips);
	sim->rgb = (uint8_t *)(sim->codes + dots);
	sim->family = family;
	sim->model = model;
	for (unsigned unit = 0; unit < units; unit++) {
		char *memory = (char *)sim + head + unit * (state + ram);

		sim->dies[unit].state = memory;
		sim->dies[unit].ram = (uint16_t *)(memory + state);
	}
	return sim;
}

static void build_circuit(struct sim *sim, const struct sim_config *config)
{
	sim->config = *config;
	sim->config.columns = MAX(config->columns, 1);
	sim->config.rows = MAX(config->rows, 1);
	snprintf(sim->path, sizeof(sim->path), "%s", config->path ? config->path : "");
	sim->byte_ns = byte_time_ns(config);
	sim->clock_hz = config->speed_hz;
	sim->backlight = BACKLIGHT_MAX;
	sim->real_us = clock_now_us();
	sim->wire = (struct wire){ .ops = &sim_wire_ops,
				   .lines = config->lines,
				   .dims_backlight = config->dims_backlight,
				   .spi_max_bytes = SPI_DEFAULT_BUFSIZ,
				   .i2c_max_bytes = I2C_DEV_MAX_BYTES };
	sim->circuit = (struct circuit){ .bus = config->bus,
					 .lines = config->lines,
					 .units = sim->config.columns * sim->config.rows,
					 .dies = sim->dies };
	for (enum line line = 0; line < LINE_COUNT; line++)
		sim->circuit.level[line] = line_idle_level(line, config->bus);
	for (unsigned unit = 0; unit < sim->circuit.units; unit++)
		die_make(sim, unit);
}

/* How these edges fall in time is none of this process's doing, so they break no rule. */
static void idle_lines(struct sim *sim)
{
	static const enum line order[] = { LINE_VPP, LINE_EXTB, LINE_SUPPLY, LINE_RESET,
					   LINE_SYNC };

	if (sim->circuit.level[LINE_VPP])
		die_rule(&sim->dies[0], "OTP", "the programming supply was left on");
	sim->muted = true;
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		sim_move_line(sim, order[i], line_idle_level(order[i], sim->circuit.bus));
	/* A backlight is taken over as it is, so that a lit panel stays lit. */
	if (!(sim->circuit.lines & BIT(LINE_BACKLIGHT)))
		sim_move_line(sim, LINE_BACKLIGHT, false);
	sim->muted = false;
	for (unsigned unit = 0; unit < sim->circuit.units; unit++)
		sim->dies[unit].ready_ns = 0;
}

struct sim *sim_open(const struct sim_config *config, struct error *err)
{
	const struct model_family *family;
	const struct model *model = find_model(config, &family, err);
	struct sim *sim;

	if (!model || check_config(config, family, model, err) < 0)
		return NULL;
	sim = map_sim(family, model, MAX(config->columns, 1) * MAX(config->rows, 1), err);
	if (!sim)
		return NULL;
	build_circuit(sim, config);
	sim_load(sim);
	sim_catch_up(sim);
	idle_lines(sim);
	return sim;
}

void sim_close(struct sim *sim)
{
	if (sim)
		munmap(sim, sim->mapped_bytes);
}

struct wire *sim_wire(struct sim *sim)
{
	return &sim->wire;
}

bool sim_reading(struct sim *sim, unsigned unit, unsigned index, struct sim_reading *reading)
{
	struct sim_reading all[READINGS_MAX];
	const struct die *die;
	unsigned count = 0;

	if (unit >= sim->circuit.units)
		return false;
	die = &sim->dies[unit];
	sim_catch_up(sim);
	all[count++] = (struct sim_reading){ "resets", "", die->resets };
	all[count++] = (struct sim_reading){ "vpp", "", sim->circuit.level[LINE_VPP] };
	all[count++] = (struct sim_reading){ "lit", "", die_is_lit(die) };
	all[count++] = (struct sim_reading){ "supply", "", sim->circuit.level[LINE_SUPPLY] };
	all[count++] =
		(struct sim_reading){ "backlight", "",
				      sim->circuit.level[LINE_BACKLIGHT] * sim_backlight(sim) };
	if (sim->model->has_fuses)
		all[count++] = (struct sim_reading){ "pulses", "", die->pulses };
	if (sim->family->measure)
		count += sim->family->measure(die, all + count);
	if (index >= count)
		return false;
	*reading = all[index];
	return true;
}
