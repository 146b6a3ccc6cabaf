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

		if (transfers[i].speed_hz)
			text_append(heard, sizeof(heard), "@%u ", transfers[i].speed_hz);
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

/* BUSY is stuck high. */
static int wait_line(struct wire *wire UNUSED, enum line line, bool level, uint64_t limit_us UNUSED,
		     struct error *err UNUSED)
{
	text_append(heard, sizeof(heard), "%s?%d ", line_names[line], level);
	return level;
}

static const struct wire_ops ops = {
	.spi = spi, .i2c_write = i2c_write, .set_line = set_line, .wait_line = wait_line
};

static struct bus *open_bus(struct bus_config config)
{
	static struct wire wire = { &ops, .spi_max_bytes = 4096, .pin_names[LINE_BUSY] = "GPIO24" };
	struct bus *bus;

	wire.lines = bus_is_spi_with_dc(config.kind) ?
			     BIT(LINE_DC) | BIT(LINE_RESET) | BIT(LINE_BUSY) :
			     0;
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

static void spi16_widens_all_but_pixels_and_splits_no_word(void **state UNUSED)
{
	struct bus *bus = open_bus((struct bus_config){ BUS_SPI16, .max_transfer = 5 });

	bus_cmd(bus, BYTES(0x3a));
	bus_data(bus, BYTES(0x55));
	bus_cmd(bus, BYTES(0x2c));
	bus_pixels(bus, BYTES(0xf8, 0x00, 0x07, 0xe0, 0x00, 0x1f));
	bus_play(bus, &(struct trace_event){ TRACE_CMD, .bytes = BYTES(0x00, 0x29) });
	assert_heard(bus, "dc=0 003a|dc=1 0055|dc=0 002c|dc=1 f80007e0|001f|dc=0 0029|");
}

static void only_pixels_go_at_the_full_clock(void **state UNUSED)
{
	static const char *const expected[] = {
		[BUS_SPI4] = "dc=0 @10 2c|dc=1 @10 01|02|dc=0 @10 29|",
		[BUS_SPI3] = "@10 164040|8100|@10 1480|",
	};

	for (enum bus_kind kind = 0; kind < ARRAY_SIZE(expected); kind++) {
		struct bus *bus = open_bus((struct bus_config){ kind, .command_hz = 10 });

		bus_cmd(bus, BYTES(0x2c));
		bus_data(bus, BYTES(0x01));
		bus_pixels(bus, BYTES(0x02));
		bus_cmd(bus, BYTES(0x29));
		assert_heard(bus, expected[kind]);
	}
}

static const uint8_t *next_pixel;

static int spi_in_place(struct wire *wire UNUSED, unsigned unit UNUSED,
			const struct spi_transfer *transfers, size_t count UNUSED,
			enum select_mode select UNUSED, struct error *err UNUSED)
{
	if (transfers->tx == next_pixel)
		next_pixel += transfers->size;
	return 0;
}

static void a_large_frame_goes_in_full_messages_with_no_copy(void **state UNUSED)
{
	static const uint8_t frame[320 * 480 * 3];
	struct wire wire = { &(struct wire_ops){ .spi = spi_in_place }, .spi_max_bytes = 4096 };
	struct bus *bus = bus_new(&wire, &(struct bus_config){ BUS_SPI4 }, &test_error);

	assert_made(bus);
	next_pixel = frame;
	bus_cmd(bus, BYTES(0x2c));
	bus_pixels(bus, frame, sizeof(frame));
	assert_ok(bus_flush(bus, &test_error));
	assert_ptr_equal(next_pixel, frame + sizeof(frame));
	assert_int_equal(bus_stats(bus)->messages, 1 + DIV_ROUND_UP(sizeof(frame), 4096));
	bus_free(bus);
}

static void a_wait_follows_what_is_queued_and_a_timeout_stops_the_rest(void **state UNUSED)
{
	struct bus *bus = open_bus((struct bus_config){ BUS_SPI4 });

	bus_cmd(bus, BYTES(0x12));
	bus_wait(bus, LINE_BUSY, 1, 1000, "unused");
	bus_cmd(bus, BYTES(0x20));
	bus_wait(bus, LINE_BUSY, 0, 2500000, "check the supply");
	bus_cmd(bus, BYTES(0x10));
	bus_wait(bus, LINE_BUSY, 1, 1000, "unused");
	assert_fails(bus_flush(bus, &test_error), ERROR_DEVICE,
		     "--busy GPIO24: the line stayed high for 2.5 s; check the supply");
	assert_int_equal(test_error.cause, ETIME);
	assert_heard(bus, "dc=0 12|busy?1 20|busy?0 ");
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
				   "0x30 F\t75#x\nunit 1\nwait busy 1 9";
	static const char *const bad[][2] = {
		{ "cmd 30\ncmd 300", "t:2: '300' is not a byte" },
		{ "line rest 1", "t:1: 'rest' is not one of: dc, reset" },
		{ "wait reset 1 5", "reset is not an input" },
		{ "wait busy 1", "t:1: " },
		{ "delay -1", "0 to" },
		{ "data", "at least one byte" },
		{ "delay 1 2", "unexpected '2'" },
	};

	heard[0] = '\0';
	assert_ok(trace_parse("t", text, strlen(text), note_event, NULL, &test_error));
	assert_string_equal(heard, "2:line:1: 4:delay:5000: 5:cmd:0:300f75 6:unit:1: 7:wait:1: ");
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
		cmocka_unit_test(spi16_widens_all_but_pixels_and_splits_no_word),
		cmocka_unit_test(only_pixels_go_at_the_full_clock),
		cmocka_unit_test(a_large_frame_goes_in_full_messages_with_no_copy),
		cmocka_unit_test(a_wait_follows_what_is_queued_and_a_timeout_stops_the_rest),
		cmocka_unit_test(traces_are_read_as_people_write_them),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
