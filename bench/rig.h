/* SPDX-License-Identifier: MIT */
/* What the benchmarks of the bus share: a panel to draw on, and scenes to draw. */
#ifndef BENCH_RIG_H
#define BENCH_RIG_H

#include <time.h>

#include "src/cli/backend.h"

struct rig {
	struct config config;
	struct backend backend;
	struct panel *panel;
	const struct panel_shape *shape;
	struct frame frame;
};

struct cost {
	double bytes, ns;
};

extern struct error err;

/* Exits with `err` unless it is done. */
void need(bool done);
const char *verdict(bool met);

double read_us(clockid_t clock);
/* A wire like spidev's that has no chip on it, and skips delays. With `set_line` it has D/C. */
struct connector *bare_connector(typeof(((struct wire_ops *)0)->spi) spi,
				 typeof(((struct wire_ops *)0)->set_line) set_line);

/* Takes options as "KEY=VALUE KEY=VALUE". */
void rig_configure(struct config *config, const char *options);
/* A panel that is on. With no connector, it is simulated. */
void rig_open(struct rig *rig, const char *options, struct connector *connector);
void rig_close(struct rig *rig);
/* The bytes and system calls since `before`, and the time that they would take. */
struct cost rig_cost(const struct rig *rig, struct bus_stats before);
double clocks_per_byte(enum bus_kind kind);

/* Each scene replaces the rig's frame with its frame number `n`. */
typedef void scene_fn(struct rig *rig, int n);

scene_fn scene_terminal, scene_clock, scene_sprites, scene_pixel, scene_video, scene_log;
/* Of a line of that log, in dots. */
int scene_line_height(const struct rig *rig);

#endif
