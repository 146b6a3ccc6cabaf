// SPDX-License-Identifier: MIT
/* Xvfb's files, whole and damaged, and the rule that tells a live stream. */
#include "support.h"

#include <endian.h>
#include <errno.h>
#include <unistd.h>

#include "queue.h"
#include "source.h"

#define WIDTH 64
#define HEIGHT 64
#define STRIDE (4 * WIDTH + 8)
#define PIXELS_AT (160 + 256 * 12)

static union {
	uint32_t words[25];
	uint8_t bytes[PIXELS_AT + HEIGHT * STRIDE];
} file;

/* X11/XWDFile.h, as Xvfb fills it in at a depth of 24. */
static int make_file(void **state UNUSED)
{
	static const uint32_t header[25] = { 160,      7,      2,    24, WIDTH, HEIGHT, 0,
					     0,	       32,     0,    32, 32,	STRIDE, 4,
					     0xff0000, 0xff00, 0xff, 8,	 256,	256 };

	memset(&file, 0x55, sizeof(file));
	for (size_t i = 0; i < ARRAY_SIZE(header); i++)
		file.words[i] = htobe32(header[i]);
	return 0;
}

static int parse(struct source_view *view)
{
	return xwd_parse(file.bytes, sizeof(file), view, &test_error);
}

static void pixels_follow_the_colour_table_in_the_servers_byte_order(void **state UNUSED)
{
	struct source_format expected;
	struct source_view view;

	assert_ok(parse(&view));
	assert_ptr_equal(view.pixels, file.bytes + 3232);
	require(view.width == WIDTH && view.height == HEIGHT && view.stride == STRIDE);
	assert_ok(source_format_find("bgr0", &expected, &test_error));
	require(source_format_equal(&view.format, &expected));
	file.words[7] = htobe32(1);
	assert_ok(parse(&view));
	require(view.format.big_endian);
}

static void a_palette_is_read_at_a_depth_of_8(void **state UNUSED)
{
	static const uint8_t entry[] = { 0, 0, 0, 9, 0x12, 0x12, 0x34, 0x34, 0x56, 0x56, 7, 0 };
	struct source_view view;

	file.words[11] = htobe32(8);
	file.words[13] = htobe32(3);
	memcpy(file.bytes + 160 + 9 * sizeof(entry), entry, sizeof(entry));
	assert_ok(parse(&view));
	require(view.format.indexed);
	assert_memory_equal(view.format.palette[9], "\x12\x34\x56\xff", 4);
}

static void each_kind_of_damage_is_named(void **state UNUSED)
{
	static const struct {
		unsigned word;
		uint32_t value;
		const char *said;
	} cases[] = {
		{ 0, 99, "not an Xvfb screen" },
		{ 0, UINT32_MAX, "cut short" },
		{ 1, 6, "not an Xvfb screen" },
		{ 2, 1, "not supported" },
		{ 4, 0, "damaged" },
		{ 4, 1u << 30, "damaged" },
		{ 5, HEIGHT + 1, "cut short" },
		{ 11, 1, "not supported" },
		{ 11, 16, "no known pixel format" },
		{ 12, 4 * WIDTH - 1, "damaged" },
		{ 14, 0, "no Xvfb header" },
		{ 14, UINT32_MAX, "no known pixel format" },
		{ 15, 0x0f0f, "no known pixel format" },
		{ 19, UINT32_MAX, "cut short" },
	};
	struct source_view view;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		make_file(NULL);
		file.words[cases[i].word] = htobe32(cases[i].value);
		assert_fails(parse(&view), ERROR_INPUT, cases[i].said);
	}
	memset(&file, 0, sizeof(file));
	assert_fails(parse(&view), ERROR_INPUT, "no Xvfb header");
	assert_int_equal(test_error.cause, EAGAIN);
}

static void a_file_may_shrink_in_mid_read_and_come_back(void **state UNUSED)
{
	const char *path = scratch_file("screen", &file, sizeof(file));
	struct source *source = source_open(path, &test_error);
	const volatile uint8_t *last;
	struct source_view view;

	assert_made(source);
	assert_ok(source_begin_read(source, &view, &test_error));
	last = view.pixels + (HEIGHT - 1) * STRIDE;
	assert_int_equal(*last, 0x55);
	assert_int_equal(truncate(path, 200), 0);
	assert_int_equal(*last, 0);
	assert_fails(source_end_read(source, &test_error), ERROR_INPUT, "shrank");
	assert_fails(source_begin_read(source, &view, &test_error), ERROR_INPUT, "cut short");
	assert_int_equal(unlink(path), 0);
	assert_fails(source_begin_read(source, &view, &test_error), ERROR_DEVICE, "No such file");

	scratch_file("screen", &file, sizeof(file));
	assert_ok(source_begin_read(source, &view, &test_error));
	assert_int_equal(view.pixels[(HEIGHT - 1) * STRIDE], 0x55);
	assert_ok(source_end_read(source, &test_error));
	source_close(source);
}

/* Waits of `least_us` to `most_us` before every `burst` frames. Returns 0 if it never is. */
static unsigned frames_until_live(uint32_t least_us, uint32_t most_us, unsigned burst)
{
	struct cadence cadence = { 0 };

	random_seed(1);
	for (unsigned frame = 1; frame <= 256; frame++)
		if (cadence_is_live(
			    &cadence,
			    frame % burst ? 5 : least_us + random_below(most_us - least_us + 1)))
			return frame;
	return 0;
}

static void producers_with_a_clock_are_live(void **state UNUSED)
{
	assert_in_range(frames_until_live(1000000, 1000000, 1), 1, 2);
	assert_in_range(frames_until_live(28000, 38000, 1), 1, 7);
	assert_in_range(frames_until_live(10000, 20000, 1), 1, 16);
	assert_in_range(frames_until_live(4900, 5100, 1), 1, 16);
	assert_in_range(frames_until_live(160000, 170000, 5), 1, 16);
}

static void decoders_that_run_flat_out_are_not(void **state UNUSED)
{
	assert_int_equal(frames_until_live(5, 5, 1), 0);
	assert_int_equal(frames_until_live(300, 300, 1), 0);
	assert_int_equal(frames_until_live(2000, 9000, 1), 0);
	assert_int_equal(frames_until_live(2000000, 2000000, 20), 0);
}

/* A thread that hung between queueing a frame and its next sleep once escaped the watchdog. */
static void the_thread_is_busy_whenever_it_is_not_waiting(void **state UNUSED)
{
	struct queue *queue = queue_new(&test_error);

	assert_made(queue);
	assert_ok(queue_restart(queue, 1, 1, false, &test_error));
	clock_sleep_us(10);
	require(queue_busy_us(queue) > 0);
	queue_put(queue, (const uint8_t *)"", true);
	clock_sleep_us(10);
	require(queue_busy_us(queue) > 0);
	queue_set_busy(queue, false);
	assert_int_equal(queue_busy_us(queue), 0);
	queue_free(queue);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_thread_is_busy_whenever_it_is_not_waiting),
		cmocka_unit_test_setup(pixels_follow_the_colour_table_in_the_servers_byte_order,
				       make_file),
		cmocka_unit_test_setup(a_palette_is_read_at_a_depth_of_8, make_file),
		cmocka_unit_test(each_kind_of_damage_is_named),
		cmocka_unit_test_setup(a_file_may_shrink_in_mid_read_and_come_back, make_file),
		cmocka_unit_test(producers_with_a_clock_are_live),
		cmocka_unit_test(decoders_that_run_flat_out_are_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
