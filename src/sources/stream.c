// SPDX-License-Identifier: MIT
/* Raw frames from a pipe or a file, and telling a live producer from one that is merely ahead. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "source.h"

#define FRAME_MAX_BYTES (256 << 20)

#define LIVE_WAIT_US 10000 /* a frame, on average: under 100 frames a second */
#define STEADY_WAIT_US 1000
#define STEADY_SPREAD 16 /* the middle half of the waits agree to one part in this */

/*
 * A decoder that runs flat out delivers quickly and unevenly. A camera or a paced player keeps its
 * reader waiting: for long, or for the same time again and again. One long wait is only a hiccup.
 */
bool cadence_is_live(struct cadence *cadence, uint64_t wait_us)
{
	uint32_t sorted[CADENCE_FRAMES], low, high;
	uint64_t total_us = 0;

	cadence->waits_us[cadence->next++ % CADENCE_FRAMES] = MIN(wait_us, UINT32_MAX);
	for (int i = 0, at; i < CADENCE_FRAMES; i++) {
		for (at = i; at && sorted[at - 1] > cadence->waits_us[i]; at--)
			sorted[at] = sorted[at - 1];
		sorted[at] = cadence->waits_us[i];
		total_us += sorted[at];
	}
	low = sorted[CADENCE_FRAMES / 4];
	high = sorted[CADENCE_FRAMES * 3 / 4];
	return total_us - sorted[CADENCE_FRAMES - 1] >= (CADENCE_FRAMES - 1) * LIVE_WAIT_US ||
	       (low >= STEADY_WAIT_US && high - low <= low / STEADY_SPREAD);
}

static bool is_stdin(const char *path)
{
	return strcmp(path, "-") == 0;
}

bool source_is_stream(const struct source_options *options)
{
	struct stat status;

	if (is_stdin(options->path))
		return true;
	return options->width && !(stat(options->path, &status) == 0 && S_ISCHR(status.st_mode));
}

static int fail_reading(const struct stream *stream, struct error *err)
{
	/* A FIFO may be made later in the boot. */
	return fail_errno(err, errno == ENOENT ? ERROR_DEVICE : ERROR_INPUT, errno,
			  "cannot read %s: %s", stream->name, strerror(errno));
}

static int size_frames(struct stream *stream, const struct source_options *options,
		       struct error *err)
{
	struct source_view *view = &stream->view;

	if (!options->width)
		return fail(err, ERROR_INPUT,
			    "raw frames do not say how large they are; give --source-size WxH");
	if (source_format_find(options->format, &view->format, err) < 0)
		return -1;
	view->width = options->width;
	view->height = options->height;
	view->stride = view->width * (view->format.bits / 8);
	if (view->height > FRAME_MAX_BYTES / view->stride)
		return fail(err, ERROR_INPUT,
			    "a %dx%d frame of %s is over the limit of %d MiB; scale it down first",
			    view->width, view->height, options->format, FRAME_MAX_BYTES >> 20);
	stream->size = view->stride * view->height;
	view->pixels = stream->buffer = allocate(stream->size, 1, err);
	return stream->buffer ? 0 : -1;
}

static int open_file(struct stream *stream, struct error *err)
{
	struct stat status;

	/* Without O_NONBLOCK, opening a FIFO would wait for its writer. */
	stream->fd = is_stdin(stream->path) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) :
					      open(stream->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (stream->fd < 0 || fstat(stream->fd, &status) < 0)
		return fail_reading(stream, err);
	if (isatty(stream->fd))
		return fail(err, ERROR_INPUT, "%s is a terminal; pipe raw frames into it",
			    stream->name);
	stream->is_file = S_ISREG(status.st_mode);
	return 0;
}

struct stream *stream_open(const struct source_options *options, struct error *err)
{
	struct stream *stream = allocate(1, sizeof(*stream), err);

	if (!stream)
		return NULL;
	stream->fd = -1;
	stream->pace = options->pace;
	stream->is_live = options->pace == PACE_LIVE;
	snprintf(stream->path, sizeof(stream->path), "%s", options->path);
	stream->name = is_stdin(stream->path) ? "standard input" : stream->path;
	if (size_frames(stream, options, err) == 0 && open_file(stream, err) == 0)
		return stream;
	stream_close(stream);
	return NULL;
}

bool stream_matches(const struct stream *stream, const struct source_options *options)
{
	struct source_format format;
	struct error ignored;

	return strcmp(stream->path, options->path) == 0 && stream->view.width == options->width &&
	       stream->view.height == options->height &&
	       source_format_find(options->format, &format, &ignored) == 0 &&
	       source_format_equal(&format, &stream->view.format);
}

static int end(const struct stream *stream, struct error *err)
{
	if (stream->filled)
		return fail(
			err, ERROR_INPUT,
			"%s ended with a short frame: frame %ju has %zu of its %zu bytes; check "
			"--source-size and --source-format",
			stream->name, (uintmax_t)stream->frames + 1, stream->filled, stream->size);
	if (!stream->frames)
		return fail(err, ERROR_INPUT, "%s held no frames; check what writes to it",
			    stream->name);
	return STREAM_END;
}

int stream_read(struct stream *stream, int stop_fd, struct error *err)
{
	struct pollfd fds[] = { { stream->fd, POLLIN }, { stop_fd, POLLIN } };
	uint64_t asked_us = clock_now_us();
	/* On a busy host, time also passes while a frame lies ready. That is not the producer's. */
	bool was_ready = poll(fds, 1, 0) > 0;

	while (stream->filled < stream->size) {
		ssize_t got;

		if (TEMP_FAILURE_RETRY(poll(fds, ARRAY_SIZE(fds), -1)) < 0)
			return fail_reading(stream, err);
		if (fds[1].revents)
			return STREAM_STOPPED;
		got = read(stream->fd, stream->buffer + stream->filled,
			   stream->size - stream->filled);
		if (got < 0 && (errno == EAGAIN || errno == EINTR))
			continue;
		if (got <= 0)
			return got ? fail_reading(stream, err) : end(stream, err);
		/* The wait for the first frame is only the producer starting. */
		if (!stream->filled && stream->frames && stream->pace == PACE_AUTO &&
		    !stream->is_file && !stream->is_live)
			stream->is_live = cadence_is_live(
				&stream->cadence, was_ready ? 0 : clock_now_us() - asked_us);
		stream->filled += got;
	}
	stream->filled = 0;
	stream->frames++;
	return STREAM_FRAME;
}

void stream_close(struct stream *stream)
{
	if (!stream)
		return;
	if (stream->fd >= 0)
		close(stream->fd);
	free(stream->buffer);
	free(stream);
}
