/* SPDX-License-Identifier: MIT */
/* What the parts of the ST75161's model share: its commands and its state. */
#ifndef SIM_ST75161_H
#define SIM_ST75161_H

#include "../model.h"

/* The codes of the extension commands, which pick the set that the other codes belong to. */
enum { SET_1 = 0x30, SET_2 = 0x31, SET_3 = 0x38, SET_4 = 0x39 };

/* Set 1. Of a pair that ends in a flag, this is the code with the flag clear. */
enum {
	LSB_BOTTOM = 0x08,
	LSB_TOP = 0x0c,
	COLUMN_RANGE = 0x15,
	POWER_CONTROL = 0x20,
	ALL_PIXELS = 0x22,
	NOP = 0x25,
	WRITE_DATA = 0x5c,
	READ_DATA = 0x5d,
	PAGE_RANGE = 0x75,
	ICON = 0x76,
	READ_REGISTER = 0x7c,
	SET_VOP = 0x81,
	SLEEP = 0x94,
	INVERSE = 0xa6,
	PARTIAL_IN = 0xa8,
	PARTIAL_OUT = 0xa9,
	SCROLL_AREA = 0xaa,
	SCROLL_START = 0xab,
	DISPLAY = 0xae,
	SCAN_DIRECTION = 0xbc,
	DISPLAY_CONTROL = 0xca,
	OSCILLATOR_ON = 0xd1,
	OSCILLATOR_OFF = 0xd2,
	VOP_STEP = 0xd6,
	MODIFY_IN = 0xe0,
	MODIFY_OUT = 0xee,
	DISPLAY_MODE = 0xf0,
	READ_STATUS = 0xfe,
};

/* Set 2 */
enum {
	GRAY_LEVELS = 0x20,
	ANALOG = 0x32,
	DRIVING = 0x40,
	BOOSTER_LEVEL = 0x51,
	AUTO_READ = 0xd7,
	OTP_ACCESS = 0xe0,
	OTP_OUT = 0xe1,
	OTP_WRITE = 0xe2,
	OTP_READ = 0xe3,
	OTP_SELECTION = 0xe4,
	OTP_PROGRAMMING = 0xe5,
	FRAME_RATE = 0xf0,
	TEMPERATURE_RANGE = 0xf2,
	TEMPERATURE_GRADIENT = 0xf4,
};

/* Set 4 */
enum { OTP_ENABLE = 0xd6 };

/* 9.2.9 shows bit 0 as fixed. Drivers that flip the picture use it as the ST75256's MY. */
enum { MY = 0x01, MX = 0x02, MV = 0x04 };
enum { VR = 0x01, VF = 0x02, VB = 0x08 };
enum { TOP_SCROLLS = 0x01, BOTTOM_SCROLLS = 0x02 };
/* Where the two grey levels first come among their command's bytes. */
enum { AT_LIGHT_GRAY = 4, AT_DARK_GRAY = 9 };

#define SIDE 160
#define PAGES 40
#define DARKEST 31
#define VOP_BASE_MV 3600
#define VOP_STEP_MV 40

enum otp_phase { OTP_IDLE, OTP_READ_ENABLED, OTP_LOADING, OTP_WRITE_ENABLED, OTP_BURNING };

/* What a reset sets. Pairs are first and last. */
struct registers {
	uint8_t set;
	bool on, inverse, awake, oscillating, gray, lsb_top, icon, partial, modifying, external;
	uint8_t all_pixels; /* the last such command, or 0 */
	uint8_t read_mode;  /* likewise */
	uint8_t last_row, scan, power, bias;
	uint8_t pages[2], columns[2], partial_rows[2], scroll_rows[2];
	uint8_t scroll_mode, scroll_start;
	uint8_t page, column, modify_column;
	uint8_t holder; /* of the byte that the next read gives (7.2) */
	uint8_t grays[2];
	uint16_t vop;
	int16_t vop_steps, trim_steps;
	uint8_t otp_phase;
	uint8_t otp_prepared; /* a bit for each step that a burn needs first */
	bool auto_read_off;
};

struct state {
	struct registers reg;
	uint8_t icons[SIDE];
	bool needs_reset;
	uint64_t off_ns, phase_ns; /* when the display went off, and the phase began */
	uint64_t stopped_ns;	   /* when the booster stopped */
	uint64_t discharge_ns;	   /* the time that it needs after that */
	bool sealed;
	int16_t fuses, fuses_at_reset;
};

const struct opcode *sim_st75161_find(const struct die *die, uint8_t code);

void sim_st75161_write(struct die *die, const uint8_t *bytes, size_t size);
uint8_t sim_st75161_read(struct die *die);
void sim_st75161_draw(const struct die *die, struct canvas *canvas);
void sim_st75161_size(const struct die *die, int *width, int *height);

/* Takes every command of sets 2 and 4, and acts on those that concern the fuses. */
void sim_st75161_otp_execute(struct die *die, const uint8_t *bytes);
void sim_st75161_otp_edge(struct die *die, enum line line, bool level);
void sim_st75161_otp_run(struct die *die);

#endif
