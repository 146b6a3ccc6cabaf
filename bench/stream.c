// SPDX-License-Identifier: MIT
/*
 * Video through the real mirror loop, onto a wire that keeps each message for as long as the bus
 * would. The time between messages is the program's own, so a conversion that held up the sender
 * would lower the frame rate.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "rig.h"
#include <dispctl/service.h>

#define SPEED_HZ 62.5e6
#define PANEL "chip=st7789 speed=62500000 dc=GPIO25"
#define SOURCE "source-size=1280x720 source-format=rgb24 fit=stretch fps=1000"
#define SOURCE_BYTES (1280 * 720 * 3)
#define RAM_BYTES (240 * 320 * 2)
#define FRAMES 48
#define TARGET 0.95

/* The bus has its own clock, so that a sleep which lasts too long is made up for. */
static struct {
	double now_us, left_us;
	size_t bytes;
	double periods_us[FRAMES], last_frame_us;
	int frames;
} bus;

static void occupy(double us)
{
	double now_us = read_us(CLOCK_MONOTONIC);

	bus.now_us = (bus.now_us ? bus.now_us + now_us - bus.left_us : now_us) + us;
	if (bus.now_us > now_us)
		usleep((useconds_t)(bus.now_us - now_us));
	bus.left_us = read_us(CLOCK_MONOTONIC);
}

static int take_spi(struct wire *wire UNUSED, unsigned unit UNUSED,
		    const struct spi_transfer *transfers, size_t count UNUSED,
		    enum select_mode select UNUSED, struct error *error UNUSED)
{
	occupy(BUS_MESSAGE_NS / 1e3 + (double)transfers->size * 8e6 / SPEED_HZ);
	bus.bytes += transfers->size;
	if (bus.bytes < RAM_BYTES || bus.frames == FRAMES)
		return 0;
	bus.periods_us[bus.frames++] = bus.now_us - bus.last_frame_us;
	bus.last_frame_us = bus.now_us;
	bus.bytes = 0;
	return 0;
}

static int take_line(struct wire *wire UNUSED, enum line line UNUSED, bool level UNUSED,
		     struct error *error UNUSED)
{
	occupy(BUS_LINE_NS / 1e3);
	return 0;
}

/* Every pixel changes from one frame to the next. */
static int make_video(void)
{
	static uint8_t frame[SOURCE_BYTES];
	int fd = memfd_create("video", 0);

	for (int n = 0; n < FRAMES; n++) {
		for (size_t i = 0; i < sizeof(frame); i++)
			frame[i] = (uint8_t)(n % 2 * 128 + (i * i >> 9) % 96);
		if (write(fd, frame, sizeof(frame)) != sizeof(frame))
			need(fail(&err, ERROR_DEVICE, "no room for the video") == 0);
	}
	return fd;
}

static void ignore_log(void *context UNUSED, const char *text UNUSED)
{
}

static int by_value(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double other_threads_us(void)
{
	return read_us(CLOCK_PROCESS_CPUTIME_ID) - read_us(CLOCK_THREAD_CPUTIME_ID);
}

int main(int argc UNUSED, char **argv)
{
	struct connector *connector = bare_connector(take_spi, take_line);
	struct stay stay = { .is_mirror = true };
	struct service *service;
	struct config config;
	double period_us, share;
	char options[512];

	snprintf(options, sizeof(options), PANEL " " SOURCE " source=/dev/fd/%d state-dir=%s-state",
		 make_video(), argv[0]);
	rig_configure(&config, options);
	service = service_open(&(struct service_options){ "mirror", &config, 0, connector,
							  PANEL_AFRESH, .hooks.log = ignore_log },
			       &err);
	need(service && (stay.feed = capture_feed_new(&config.capture, &err)) &&
	     service_run(service, &stay, &err) == 0);
	feed_free(stay.feed);
	service_close(service);
	config_free(&config);

	qsort(bus.periods_us, bus.frames, sizeof(*bus.periods_us), by_value);
	period_us = bus.periods_us[bus.frames / 2];
	share = RAM_BYTES * 8e6 / SPEED_HZ / period_us;
	printf("### Video through `mirror`\n\n"
	       "| Work | Frames a second | Of the clock's limit | At least %g%% | Converted "
	       "meanwhile "
	       "|\n|---|---|---|---|---|\n"
	       "| 720p to a 240×320 TFT at 62.5 MHz | %.1f | %.1f%% | %s | %.1f ms a frame |\n",
	       100 * TARGET, 1e6 / period_us, 100 * share, verdict(share >= TARGET),
	       other_threads_us() / FRAMES / 1e3);
	return 0;
}
