// SPDX-License-Identifier: MIT
/* What the framing gives the kernel, on a wire that writes it down. */
#include "support.h"

#include <errno.h>

#include <dispctl/bus.h>

static char heard[4096];
static size_t longest_i2c;
static int failures;

static int hear(const uint8_t *bytes, size_t size, const char *end, struct error *err)
{
	if (failures && failures--)
		return fail_errno(err, ERROR_DEVICE, EIO, "broken");
	for (size_t i = 0; i < size; i++)
		text_append(heard, sizeof(heard), "%02x", bytes[i]);
	text_append(heard, sizeof(heard), "%s", end);
	return 0;
}

static int spi(struct wire *wire UNUSED, unsigned unit UNUSED, const struct spi_transfer *transfers,
	       size_t count, enum select_mode select, struct error *err)
{
	for (size_t i = 0; i < count; i++) {
		bool rises = i + 1 == count ? select != SELECT_HOLD : select == SELECT_BYTE;

		if (transfers[i].rx)
			memset(transfers[i].rx, 0x5a, transfers[i].size);
		if (hear(transfers[i].tx ?: transfers[i].rx, transfers[i].size, rises ? "|" : "-",
			 err) < 0)
			return -1;
	}
	return 0;
}

static int i2c_write(struct wire *wire UNUSED, const uint8_t *bytes, size_t size, struct error *err)
{
	if (longest_i2c && size > longest_i2c)
		return fail_errno(err, ERROR_DEVICE, EOPNOTSUPP, "too long");
	return hear(bytes, size, "|", err);
}

static int set_line(struct wire *wire UNUSED, enum line line, bool level, struct error *err UNUSED)
{
	text_append(heard, sizeof(heard), "%s=%d ", line_names[line], level);
	return 0;
}

static const struct wire_ops ops = { .spi = spi, .i2c_write = i2c_write, .set_line = set_line };

static struct bus *open_bus(struct bus_config config)
{
	static struct wire wire = { &ops, .spi_max_bytes = 4096 };
	struct bus *bus;

	wire.lines = config.kind == BUS_SPI4 ? BIT(LINE_DC) | BIT(LINE_RESET) : 0;
	heard[0] = '\0';
	bus = bus_new(&wire, &config, &test_error);
	assert_made(bus);
	return bus;
}

static void assert_heard(struct bus *bus, const char *expected)
{
	assert_ok(bus_flush(bus, &test_error));
	assert_string_equal(heard, expected);
	bus_free(bus);
}

static void select_rises_as_the_mode_says(void **state UNUSED)
{
	static const char *const expected[SELECT_MODE_COUNT] = {
		[SELECT_MESSAGE] = "dc=0 3075|dc=1 000102|03|",
		[SELECT_HOLD] = "dc=0 3075-dc=1 000102-03|",
		[SELECT_BYTE] = "dc=0 30|75|dc=1 00|01|02|03|",
	};

	for (enum select_mode select = 0; select < SELECT_MODE_COUNT; select++) {
		struct bus *bus = open_bus(
			(struct bus_config){ BUS_SPI4, .select = select, .max_transfer = 3 });

		bus_cmd(bus, BYTES(0x30));
		bus_cmd(bus, BYTES(0x75));
		bus_data(bus, BYTES(0, 1, 2, 3));
		assert_heard(bus, expected[select]);
	}
}

static void nine_bit_words_are_a_bit_stream_with_no_padding_word(void **state UNUSED)
{
	struct bus *bus = open_bus((struct bus_config){ BUS_SPI3 });

	/* 0 10101111, 1 00000001, then six zeros that the rising select drops */
	bus_cmd(bus, BYTES(0xaf));
	bus_data(bus, BYTES(0x01));
	assert_heard(bus, "57c040|");
}

static void a_packed_read_is_aligned_by_leading_nops(void **state UNUSED)
{
	struct bus *bus = open_bus((struct bus_config){ BUS_SPI3, .nop = 0xff });
	uint8_t answer;

	/* Seven of 0 11111111, then 0 11011011, and the answer within the same select */
	bus_cmd(bus, BYTES(0xdb));
	bus_read(bus, false, &answer, 1);
	assert_int_equal(answer, 0x5a);
	assert_heard(bus, "7fbfdfeff7fbfdfedb-5a|");
}

static void i2c_joins_short_runs_and_shrinks_for_a_short_adapter(void **state UNUSED)
{
	static const char *const expected[] = { "8015c009805c400102030405|",
						"80154009|805c4001|40020304|4005|" };

	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		struct bus *bus = open_bus((struct bus_config){ BUS_I2C });

		longest_i2c = i * 4;
		bus_cmd(bus, BYTES(0x15));
		bus_data(bus, BYTES(0x09));
		bus_cmd(bus, BYTES(0x5c));
		bus_data(bus, BYTES(1, 2, 3, 4, 5));
		assert_heard(bus, expected[i]);
	}
}

static void nothing_follows_a_failure_until_it_is_reported(void **state UNUSED)
{
	struct bus *bus = open_bus((struct bus_config){ BUS_SPI4 });

	failures = 1;
	bus_cmd(bus, BYTES(0x01));
	bus_line(bus, LINE_RESET, 0);
	bus_data(bus, BYTES(0x02));
	assert_fails(bus_flush(bus, &test_error), ERROR_DEVICE, "broken");
	bus_cmd(bus, BYTES(0x03));
	assert_heard(bus, "dc=0 dc=0 03|");
}

static void note_event(void *context UNUSED, const struct trace_event *event, unsigned line)
{
	text_append(heard, sizeof(heard), "%u:%s:%d:", line, trace_kind_names[event->kind],
		    (int)event->value);
	hear(event->bytes, event->size, " ", &test_error);
}

static void traces_are_read_as_people_write_them(void **state UNUSED)
{
	static const char text[] = "\xef\xbb\xbf# note\r\nLINE reset 1\r\n\n delay 5000 # us\ncmd "
				   "0x30 F\t75#x\nunit 1";
	static const char *const bad[][2] = {
		{ "cmd 30\ncmd 300", "t:2: '300' is not a byte" },
		{ "line rest 1", "t:1: 'rest' is not one of: dc, reset" },
		{ "delay -1", "0 to" },
		{ "data", "at least one byte" },
		{ "delay 1 2", "unexpected '2'" },
	};

	heard[0] = '\0';
	assert_ok(trace_parse("t", text, strlen(text), note_event, NULL, &test_error));
	assert_string_equal(heard, "2:line:1: 4:delay:5000: 5:cmd:0:300f75 6:unit:1: ");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_fails(
			trace_parse("t", bad[i][0], strlen(bad[i][0]), NULL, NULL, &test_error),
			ERROR_INPUT, bad[i][1]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(select_rises_as_the_mode_says),
		cmocka_unit_test(nine_bit_words_are_a_bit_stream_with_no_padding_word),
		cmocka_unit_test(a_packed_read_is_aligned_by_leading_nops),
		cmocka_unit_test(i2c_joins_short_runs_and_shrinks_for_a_short_adapter),
		cmocka_unit_test(nothing_follows_a_failure_until_it_is_reported),
		cmocka_unit_test(traces_are_read_as_people_write_them),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
