// SPDX-License-Identifier: MIT
/* A simulated panel's life, its clock and its instruments. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "board.h"

#define SPI_DEFAULT_BUFSIZ 4096
#define I2C_DEV_MAX_BYTES 8192
#define DEFAULT_HZ 400000
#define PARALLEL_BYTE_NS 1000
/* 146 years. The clock stops here, so that no deadline can overflow. */
#define CLOCK_MAX_NS (UINT64_C(1) << 62)

static const struct model *const models[] = {
	&stv8105_model, &ste2007_model, &oled128_model, &stled524_model, &st75161_model,
};

static const struct model *find_model(const struct sim_config *config, struct error *err)
{
	const char *names[ARRAY_SIZE(models)];
	int index;

	for (size_t i = 0; i < ARRAY_SIZE(models); i++)
		names[i] = models[i]->name;
	index = parse_choice(config->chip, names, ARRAY_SIZE(names), err);
	if (index < 0) {
		error_prefix(err, "chip to simulate");
		return NULL;
	}
	if (!models[index]->buses[config->bus].section) {
		error_set(err, ERROR_INPUT, 0, "the simulated %s has no %s bus", names[index],
			  bus_kind_names[config->bus]);
		return NULL;
	}
	return models[index];
}

static int check_config(const struct sim_config *config, struct error *err)
{
	if (config->columns > UNITS_MAX || config->rows > UNITS_MAX ||
	    config->columns * config->rows > UNITS_MAX)
		return fail(err, ERROR_INPUT, "a simulated cascade has at most %d chips",
			    UNITS_MAX);
	if (config->path && strlen(config->path) >= PATH_MAX)
		return fail_errno(err, ERROR_INPUT, ENAMETOOLONG,
				  "the path of the simulator's state is too long");
	return 0;
}

static uint64_t byte_time_ns(const struct sim_config *config)
{
	/* The ninth clock is D/C on the one, and the acknowledge on the other. */
	unsigned clocks = config->bus == BUS_SPI3 || config->bus == BUS_I2C ? 9 : 8;

	if (config->bus == BUS_8080 || config->bus == BUS_6800)
		return PARALLEL_BYTE_NS;
	return clocks * 1000 * MS_NS / (config->speed_hz ? config->speed_hz : DEFAULT_HZ);
}

static void build_board(struct sim *sim, const struct model *model, const struct sim_config *config)
{
	sim->model = model;
	sim->config = *config;
	sim->config.columns = MAX(config->columns, 1);
	sim->config.rows = MAX(config->rows, 1);
	snprintf(sim->path, sizeof(sim->path), "%s", config->path ? config->path : "");
	sim->byte_ns = byte_time_ns(config);
	sim->real_us = clock_now_us();
	sim->wire = (struct wire){ .ops = &sim_wire_ops,
				   .lines = config->lines,
				   .spi_max_bytes = SPI_DEFAULT_BUFSIZ,
				   .i2c_max_bytes = I2C_DEV_MAX_BYTES };
	sim->bench = (struct bench){ .bus = config->bus,
				     .lines = config->lines,
				     .units = sim->config.columns * sim->config.rows,
				     .dies = sim->dies };
	for (enum line line = 0; line < LINE_COUNT; line++)
		sim->bench.level[line] = line_idle_level(line, config->bus);
	for (unsigned unit = 0; unit < sim->bench.units; unit++)
		die_make(sim, unit);
}

/* How these edges fall in time is none of this process's doing, so they break no rule. */
static void idle_lines(struct sim *sim)
{
	static const enum line order[] = { LINE_VPP,   LINE_EXTB, LINE_SUPPLY,
					   LINE_RESET, LINE_SYNC, LINE_BACKLIGHT };

	if (sim->bench.level[LINE_VPP])
		die_rule(&sim->dies[0], "OTP", "the programming supply was left on");
	sim->muted = true;
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		sim_move_line(sim, order[i], line_idle_level(order[i], sim->bench.bus));
	sim->muted = false;
	for (unsigned unit = 0; unit < sim->bench.units; unit++)
		sim->dies[unit].ready_ns = 0;
}

struct sim *sim_open(const struct sim_config *config, struct error *err)
{
	const struct model *model = find_model(config, err);
	struct sim *sim;
	size_t dots;

	if (!model || check_config(config, err) < 0)
		return NULL;
	sim = mmap(NULL, sizeof(*sim), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (sim == MAP_FAILED) {
		error_set(err, ERROR_DEVICE, errno, "cannot start the simulator: %s",
			  strerror(errno));
		return NULL;
	}
	build_board(sim, model, config);
	dots = (size_t)model->width * model->height * sim->bench.units;
	sim->rgb = allocate(dots, 3, err);
	sim->codes = allocate(dots, sizeof(*sim->codes), err);
	if (!sim->rgb || !sim->codes) {
		sim_close(sim);
		return NULL;
	}
	sim_load(sim);
	sim_catch_up(sim);
	idle_lines(sim);
	return sim;
}

void sim_close(struct sim *sim)
{
	if (!sim)
		return;
	free(sim->rgb);
	free(sim->codes);
	munmap(sim, sizeof(*sim));
}

struct wire *sim_wire(struct sim *sim)
{
	return &sim->wire;
}

void sim_pass_ns(struct sim *sim, uint64_t ns)
{
	uint64_t now_ns = MIN(sim->bench.now_ns, CLOCK_MAX_NS);

	sim->bench.now_ns = now_ns + MIN(ns, CLOCK_MAX_NS - now_ns);
}

static void pass_us(struct sim *sim, uint64_t us)
{
	sim_pass_ns(sim, MIN(us, CLOCK_MAX_NS / US_NS) * US_NS);
}

void sim_catch_up(struct sim *sim)
{
	if (sim->config.real_time) {
		uint64_t now_us = clock_now_us();

		/* The host's clock starts again when it boots. */
		pass_us(sim, now_us >= sim->real_us ? now_us - sim->real_us : now_us);
		sim->real_us = now_us;
	}
	for (unsigned unit = 0; sim->model->run && unit < sim->bench.units; unit++)
		sim->model->run(&sim->dies[unit]);
}

void sim_settle(struct sim *sim)
{
	sim_flush_tally(sim);
	sim_catch_up(sim);
	for (unsigned unit = 0; unit < sim->bench.units; unit++)
		die_settle(&sim->dies[unit]);
}

void sim_advance(struct sim *sim, uint64_t us)
{
	sim_settle(sim);
	pass_us(sim, us);
	sim_catch_up(sim);
}

bool sim_reading(struct sim *sim, unsigned unit, unsigned index, struct sim_reading *reading)
{
	struct sim_reading all[READINGS_MAX];
	const struct die *die;
	unsigned count = 0;

	if (unit >= sim->bench.units)
		return false;
	die = &sim->dies[unit];
	sim_catch_up(sim);
	all[count++] = (struct sim_reading){ "resets", "", die->resets };
	all[count++] = (struct sim_reading){ "vpp", "", sim->bench.level[LINE_VPP] };
	all[count++] = (struct sim_reading){ "lit", "", die_is_lit(die) };
	all[count++] = (struct sim_reading){ "supply", "", sim->bench.level[LINE_SUPPLY] };
	all[count++] = (struct sim_reading){ "backlight", "", sim->bench.level[LINE_BACKLIGHT] };
	if (sim->model->has_fuses)
		all[count++] = (struct sim_reading){ "pulses", "", die->pulses };
	if (sim->model->measure)
		count += sim->model->measure(die, all + count);
	if (index >= count)
		return false;
	*reading = all[index];
	return true;
}

uint32_t sim_random(uint64_t *seed)
{
	/* SplitMix64, whose outputs are unrelated even for neighbouring seeds. */
	uint64_t z = *seed += UINT64_C(0x9e3779b97f4a7c15);

	z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
	return (z ^ z >> 31) >> 32;
}
