// SPDX-License-Identifier: MIT
#include "rig.h"

#define TEXT_MAX_CHARS 65536

struct sim *sim;
struct wire *wire;
char said[TEXT_MAX_CHARS];
static enum bus_kind open_bus;

static void hear(void *context UNUSED, const char *text)
{
	text_append(said, sizeof(said), "%s\n", text);
}

void rig_open_config(struct sim_config config)
{
	rig_close(NULL);
	config.speed_hz = config.speed_hz ? config.speed_hz : 400000;
	config.address = config.address ? config.address : 0x3c;
	config.lines = config.lines ? config.lines : ALL_LINES;
	config.on_command = hear;
	said[0] = '\0';
	open_bus = config.bus;
	sim = sim_open(&config, &test_error);
	assert_made(sim);
	wire = sim_wire(sim);
}

void rig_open(const char *chip, enum bus_kind bus)
{
	rig_open_config((struct sim_config){ .chip = chip, .bus = bus, .readback = READBACK_MISO });
}

int rig_close(void **state UNUSED)
{
	sim_close(sim);
	sim = NULL;
	return 0;
}

size_t parse_bytes(const char *text, uint8_t *bytes, size_t limit)
{
	size_t size = 0;

	while (text[strspn(text, " ")]) {
		char *end;
		uint8_t byte = strtoul(text, &end, 16);
		size_t count = *end == '*' ? strtoul(end + 1, &end, 10) : 1;

		require(end != text && size + count <= limit);
		memset(bytes + size, byte, count);
		size += count;
		text = end;
	}
	return size;
}

static void play_event(char *text)
{
	static const char *const kinds[TRACE_KIND_COUNT] = { "line",  "delay", "cmd", "data",
							     "frame", "read",  "unit" };
	static uint8_t bytes[TRACE_EVENT_MAX_BYTES];
	int kind = parse_choice(strsep(&text, " "), kinds, ARRAY_SIZE(kinds), &test_error);
	struct trace_event event = { .kind = kind, .bytes = bytes };

	require(kind >= 0 && text);
	if (kind == TRACE_LINE) {
		int line = parse_choice(strsep(&text, " "), line_names, LINE_COUNT, &test_error);

		require(line >= 0 && text);
		event.line = line;
	}
	if (kind == TRACE_LINE || kind == TRACE_DELAY || kind == TRACE_UNIT)
		event.value = strtoull(text, NULL, 10);
	else
		event.size = parse_bytes(text, bytes, sizeof(bytes));
	sim_play(sim, &event);
}

void play(const char *format, ...)
{
	static char text[TEXT_MAX_CHARS];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (char *rest = text; rest;) {
		char *event = text_trim(strsep(&rest, ";\n"));

		if (*event)
			play_event(event);
	}
	sim_play_end(sim);
}

void control(const char *assignment)
{
	assert_ok(sim_control(sim, assignment, &test_error));
}

int send_spi(unsigned unit, const char *text, enum select_mode select)
{
	static uint8_t bytes[TRACE_EVENT_MAX_BYTES];
	struct spi_transfer transfer = { bytes, NULL, parse_bytes(text, bytes, sizeof(bytes)), 8 };

	return wire->ops->spi(wire, unit, &transfer, 1, select, &test_error);
}

int send_i2c(const char *text)
{
	static uint8_t bytes[TRACE_EVENT_MAX_BYTES];

	return wire->ops->i2c_write(wire, bytes, parse_bytes(text, bytes, sizeof(bytes)),
				    &test_error);
}

void read_spi(unsigned unit, const char *text, uint8_t *bytes, size_t size)
{
	struct spi_transfer transfer = { NULL, bytes, size, 8 };

	assert_ok(send_spi(unit, text, SELECT_HOLD));
	assert_ok(wire->ops->spi(wire, unit, &transfer, 1, SELECT_MESSAGE, &test_error));
}

void set_line(enum line line, bool level)
{
	assert_ok(wire->ops->set_line(wire, line, level, &test_error));
}

int strobe_write(bool dc, uint8_t byte)
{
	enum line strobe = open_bus == BUS_8080 ? LINE_WR : LINE_RD;
	bool idle = open_bus == BUS_8080;

	set_line(LINE_DC, dc);
	if (open_bus == BUS_6800)
		set_line(LINE_WR, false);
	assert_ok(wire->ops->select(wire, 0, true, &test_error));
	assert_ok(wire->ops->drive_data(wire, byte, &test_error));
	if (wire->ops->set_line(wire, strobe, !idle, &test_error) < 0)
		return -1;
	set_line(strobe, idle);
	return wire->ops->select(wire, 0, false, &test_error);
}

uint8_t strobe_read(bool dc)
{
	bool idle = open_bus == BUS_8080;
	uint8_t byte;

	set_line(LINE_DC, dc);
	set_line(LINE_WR, true);
	assert_ok(wire->ops->release_data(wire, &test_error));
	assert_ok(wire->ops->select(wire, 0, true, &test_error));
	set_line(LINE_RD, !idle);
	assert_ok(wire->ops->sample_data(wire, &byte, &test_error));
	set_line(LINE_RD, idle);
	assert_ok(wire->ops->select(wire, 0, false, &test_error));
	return byte;
}

struct sim_view look(void)
{
	struct sim_view view;

	sim_look(sim, &view);
	return view;
}

int code_at(int x, int y)
{
	struct sim_view view = look();

	require(x < view.width && y < view.height);
	return view.codes[y * view.width + x];
}

int shade_at(int x, int y)
{
	struct sim_view view = look();

	require(x < view.width && y < view.height);
	return view.rgb[3 * (y * view.width + x)];
}

int dots_set(void)
{
	struct sim_view view = look();
	int count = 0;

	for (int i = 0; i < view.width * view.height; i++)
		count += view.codes[i] != 0;
	return count;
}

double reading(const char *name)
{
	struct sim_reading found;

	for (unsigned index = 0; sim_reading(sim, 0, index, &found); index++)
		if (strcmp(found.name, name) == 0)
			return found.value;
	fail_msg("there is no reading %s", name);
}

int srgb_of(double light)
{
	return (int)lround(
		255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
}

void assert_clean(void)
{
	const char *finding = sim_rule(sim, 0) ?: sim_note(sim, 0);

	if (finding)
		fail_msg("found: %s", finding);
}

void assert_only_rule(const char *part)
{
	size_t prefix = strncmp(part, "note: ", strlen("note: ")) == 0 ? strlen("note: ") : 0;
	const char *finding = (prefix ? sim_note : sim_rule)(sim, 0);
	const char *other = sim_rule(sim, !prefix) ?: sim_note(sim, !!prefix);

	if (!finding)
		fail_msg("\"%s\" was not found; there is: %s", part, other ?: "nothing");
	assert_contains(finding, part + prefix);
	if (other)
		fail_msg("besides \"%s\": %s", finding, other);
}

void check_rule_cases(const char *chip, enum bus_kind bus, const char *start,
		      const struct rule_case *cases, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		rig_open(chip, bus);
		play("%s", start);
		assert_clean();
		play("%s", cases[i].events);
		assert_only_rule(cases[i].part);
	}
}
