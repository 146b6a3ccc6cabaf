// SPDX-License-Identifier: MIT
/* A panel for a benchmark, and the price of what is sent to it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig.h"

struct error err;

void need(bool done)
{
	if (done)
		return;
	fprintf(stderr, "benchmark: %s\n", err.text);
	exit(EXIT_FAILURE);
}

const char *verdict(bool met)
{
	return met ? "met" : "**missed**";
}

double read_us(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return (double)time.tv_sec * 1e6 + (double)time.tv_nsec / 1e3;
}

static void skip_delay(struct wire *wire UNUSED, uint64_t us UNUSED)
{
}

static uint64_t now_us(struct wire *wire UNUSED)
{
	return clock_now_us();
}

static struct wire_ops bare_ops = { .delay_us = skip_delay, .now_us = now_us };

static struct wire *open_bare(struct connector *connector UNUSED,
			      const struct wiring *wiring UNUSED, bool backlight UNUSED,
			      struct error *error UNUSED)
{
	static struct wire wire = { &bare_ops, .spi_max_bytes = 4096 };

	wire.lines = bare_ops.set_line ? BIT(LINE_DC) : 0;
	return &wire;
}

struct connector *bare_connector(typeof(bare_ops.spi) spi, typeof(bare_ops.set_line) set_line)
{
	static struct connector connector = { open_bare };

	bare_ops.spi = spi;
	bare_ops.set_line = set_line;
	return &connector;
}

void rig_configure(struct config *config, const char *options)
{
	char copy[512], *rest = copy, *value;

	memset(config, 0, sizeof(*config));
	snprintf(copy, sizeof(copy), "device=sim %s", options);
	while ((value = strsep(&rest, " "))) {
		const char *key = strsep(&value, "=");

		need(options_add(&config->options, key, value, &err) == 0);
	}
	need(config_parse(config, ~0u, &err) == 0 && config_resolve_panel(config, true, &err) == 0);
}

void rig_open(struct rig *rig, const char *options, struct connector *connector)
{
	memset(rig, 0, sizeof(*rig));
	rig_configure(&rig->config, options);
	need(connector || backend_init_scratch(&rig->backend, &rig->config, &err) == 0);
	rig->panel = panel_open_scratch(&rig->config.panel, connector ?: &rig->backend.connector,
					NULL, &err);
	need(rig->panel && panel_set_power(rig->panel, POWER_ON, &err) == 0 &&
	     panel_copy_picture(rig->panel, &rig->frame, &err) == 0);
	rig->shape = panel_get_shape(rig->panel);
}

void rig_close(struct rig *rig)
{
	frame_free(&rig->frame);
	panel_close(rig->panel);
	backend_close(&rig->backend);
	config_free(&rig->config);
}

double clocks_per_byte(enum bus_kind kind)
{
	return kind == BUS_I2C || kind == BUS_SPI3 ? 9 : 8;
}

struct cost rig_cost(const struct rig *rig, struct bus_stats before)
{
	const struct wiring *wiring = &rig->config.panel.wiring;
	struct bus_stats now = panel_stats(rig->panel);
	double bytes = (double)(now.bytes - before.bytes);
	/* The count for 9-bit SPI is of packed bytes, which take eight clocks. */
	double clocks = wiring->kind == BUS_SPI3 ? 8 : clocks_per_byte(wiring->kind);

	return (struct cost){ bytes,
			      bytes * clocks * 1e9 / wiring->speed_hz +
				      (double)(now.messages - before.messages) * BUS_MESSAGE_NS +
				      (double)(now.line_calls - before.line_calls) * BUS_LINE_NS };
}
