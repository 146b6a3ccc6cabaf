// SPDX-License-Identifier: MIT
/* Fuzzes the simulator's models and wires. The input picks a board, then is a list of actions. */
#include <string.h>

#include <dispctl/sim.h>

#include "fuzz.h"

#define LONG_RUN_BYTES 4096
/* Drawing is what takes the time, and it changes nothing. */
#define LOOKS_MAX 3

/* A few bytes of the input, or a long run of one. */
static size_t take_bytes(struct input *input, uint8_t bytes[LONG_RUN_BYTES])
{
	size_t size = take(input);

	if (size >= 0xf0) {
		size = LONG_RUN_BYTES >> (size & 7);
		memset(bytes, take(input), size);
		return size;
	}
	size %= 20;
	for (size_t i = 0; i < size; i++)
		bytes[i] = take(input);
	return size;
}

static void hear(void *context UNUSED, const char *text)
{
	promise(*text && !strchr(text, '\n'));
}

static void hear_finding(void *context, enum sim_severity severity UNUSED, const char *text)
{
	hear(context, text);
}

static void look(struct sim *sim)
{
	struct sim_reading reading;
	struct sim_view view;

	sim_look(sim, &view);
	for (int i = 0; !sim_glass_reflects(view.glass) && view.glass != GLASS_TFT &&
			i < view.width * view.height;
	     i++)
		promise(view.codes[i] || !view.rgb[3 * i]);
	for (unsigned index = 0; sim_reading(sim, 0, index, &reading); index++)
		hear(NULL, reading.name);
}

static void use_wire(struct wire *wire, struct input *input)
{
	const struct wire_ops *ops = wire->ops;
	uint8_t bytes[LONG_RUN_BYTES], answer[LONG_RUN_BYTES], how = take(input);
	size_t size = take_bytes(input, bytes);
	const struct spi_transfer transfers[] = {
		{ bytes, NULL, size, how & 8 ? 9 : 8 },
		{ NULL, answer, take(input) % 8, how & 16 ? 9 : 8 },
	};
	struct error err;
	bool level;

	switch (how % 8) {
	case 0:
		ops->spi(wire, how >> 7, transfers, 2, (how >> 5 & 3) % SELECT_MODE_COUNT, &err);
		break;
	case 1:
		ops->i2c_write(wire, bytes, size, &err);
		break;
	case 2:
		ops->i2c_read(wire, answer, size, &err);
		break;
	case 3:
		ops->select(wire, how >> 7, how & 8, &err);
		break;
	case 4:
		ops->drive_data(wire, take(input), &err);
		break;
	case 5:
		ops->release_data(wire, &err);
		ops->sample_data(wire, answer, &err);
		break;
	default:
		ops->set_line(wire, (how >> 4) % LINE_COUNT, how & 8, &err);
		ops->get_line(wire, LINE_INT, &level, &err);
	}
}

static void play(struct sim *sim, enum trace_kind kind, struct input *input)
{
	uint8_t bytes[LONG_RUN_BYTES];
	struct trace_event event = { .kind = kind, .bytes = bytes };

	if (kind == TRACE_LINE || kind == TRACE_UNIT) {
		event.line = take(input) % LINE_COUNT;
		event.value = take(input) % (kind == TRACE_LINE ? 2 : 4);
	} else if (kind == TRACE_DELAY) {
		event.value = UINT64_C(1) << take(input) % 64;
	} else {
		event.size = take_bytes(input, bytes);
	}
	sim_play(sim, &event);
}

static void act(struct sim *sim, struct input *input, int *looks)
{
	static const char *const controls[] = {
		"spi-9bit=on",	     "i2c-max=8",	"absent=on",
		"absent=off",	     "fail-after=1",	"two-color=on",
		"noise=1",	     "power-cycle=on",	"new=on",
		"weak-vpp=on",	     "fault=none",	"fault=thermal",
		"fault=row-short",   "fault=iset-open", "fault=undervoltage",
		"fault=overvoltage",
	};
	unsigned action = take(input) % (TRACE_KIND_COUNT + 3);
	struct error err;

	if (action < TRACE_KIND_COUNT)
		play(sim, action, input);
	else if (action == TRACE_KIND_COUNT)
		use_wire(sim_wire(sim), input);
	else if (action == TRACE_KIND_COUNT + 1)
		sim_control(sim, controls[take(input) % ARRAY_SIZE(controls)], &err);
	else if ((*looks)++ < LOOKS_MAX)
		look(sim);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const chips[] = {
		"ssd1680",  "ssd1681", "uc8151",  "stv8105", "ste2007", "oled128",
		"stled524", "st75161", "st7565",  "st7567",  "uc1701",	"pcd8544",
		"max7219",  "ssd1306", "ssd1315", "ssd1309", "ssd1305", "sh1106",
		"sh1107",   "ssd1322", "ssd1327", "ssd1331", "ssd1351", "st7735",
		"st7789",   "ili9341", "ili9486", "st7796",  "gc9a01",	"mipi-dbi"
	};
	struct sim_config config = { .address = 0x3c,
				     .lines = BIT(LINE_COUNT) - 1,
				     .on_command = hear,
				     .on_finding = hear_finding };
	struct input input = { data, size };
	struct error err;
	struct sim *sim;
	int looks = 0;

	config.chip = chips[take(&input) % ARRAY_SIZE(chips)];
	config.bus = take(&input) % BUS_KIND_COUNT;
	config.readback = take(&input) % READBACK_COUNT;
	config.speed_hz = take(&input) * 100000;
	config.columns = take(&input) % 3;
	sim = sim_open(&config, &err);
	if (!sim)
		return 0;
	while (input.size)
		act(sim, &input, &looks);
	sim_play_end(sim);
	look(sim);
	sim_close(sim);
	return 0;
}
