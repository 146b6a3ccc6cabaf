/* SPDX-License-Identifier: MIT */
/* One simulator at a time, driven by traces that are written in the test. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "support.h"

#include <math.h>

#include <dispctl/sim.h>

#define ALL_LINES (BIT(LINE_COUNT) - 1)

extern struct sim *sim;
extern struct wire *wire;
/* What on_command has said since the simulator was opened, a line each. */
extern char said[];

/* Closes the one before. Unless the config says otherwise, 400 kHz, 3Ch and every line. */
void rig_open_config(struct sim_config config);
void rig_open(const char *chip, enum bus_kind bus);
int rig_close(void **state);

/* Events as in a trace, parted by semicolons or newlines. "00*96" repeats a byte. */
void play(const char *format, ...) PRINTF_LIKE(1, 2);
/* The bytes of such an event. Returns how many. */
size_t parse_bytes(const char *text, uint8_t *bytes, size_t limit);
void control(const char *assignment);

/* One SPI message, or one I2C write, of such bytes. */
int send_spi(unsigned unit, const char *text, enum select_mode select);
int send_i2c(const char *text);
/* Sends `text` to a unit and reads within the same select. */
void read_spi(unsigned unit, const char *text, uint8_t *bytes, size_t size);
void set_line(enum line line, bool level);
/* Whole cycles of a parallel bus. */
int strobe_write(bool dc, uint8_t byte);
uint8_t strobe_read(bool dc);

struct sim_view look(void);
int code_at(int x, int y);
/* The red of a dot, which is its grey on all but colour glass. */
int shade_at(int x, int y);
/* How many dots have a code other than 0. */
int dots_set(void);
double reading(const char *name);

/* sRGB's own formula. */
int srgb_of(double light);

#define assert_near(value, wanted) require(fabs((value) - (wanted)) < 1e-6)
/* There is neither a broken rule nor a note. */
void assert_clean(void);
/* There is exactly one finding, and it has `part`: a note if `part` starts with "note: ". */
void assert_only_rule(const char *part);

struct rule_case {
	const char *events, *part;
};

/* On a new chip each time, `start` breaks no rule and a case's events then break just its own. */
void check_rule_cases(const char *chip, enum bus_kind bus, const char *start,
		      const struct rule_case *cases, size_t count);

#endif
