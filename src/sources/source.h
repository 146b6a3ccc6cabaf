/* SPDX-License-Identifier: MIT */
/* Where frames come from: screens, which are polled, and streams, which are read. */
#ifndef SOURCES_SOURCE_H
#define SOURCES_SOURCE_H

#include <signal.h>
#include <sys/types.h>

#include <dispctl/sources.h>

/* A source's pixels, in the source's own memory. */
struct source_view {
	const uint8_t *pixels;
	ptrdiff_t stride;
	int width, height;
	struct source_format format;
};

/* formats.c */
bool source_format_equal(const struct source_format *a, const struct source_format *b);

/* mapping.c: memory that another process may take away */

struct mapping {
	uint8_t *bytes;
	size_t size;
	volatile sig_atomic_t broken; /* some of it had gone when read; it is now all zeros */
};

/* Replaces what was mapped. Returns false, with errno set, on failure. */
bool mapping_open(struct mapping *mapping, int fd, off_t offset, size_t size);
void mapping_close(struct mapping *mapping);
/* Makes one mapping safe for this thread to read, and returns the one that was. Takes NULL. */
struct mapping *mapping_guard(struct mapping *mapping);

/* source.c: screens. An error with the cause EAGAIN means that there is no picture just now. */

struct source;

struct source_kind {
	size_t size; /* of a struct that starts with a struct source, and starts zeroed */
	/* Optional. Follows each opening of the file. */
	int (*opened)(struct source *source, struct error *err);
	int (*begin_read)(struct source *source, struct source_view *view, struct error *err);
	/* Optional. Follows each begin_read() that succeeded. */
	void (*end_read)(struct source *source);
	/* Optional. Precedes each closing of the file. */
	void (*release)(struct source *source);
};

struct source {
	const struct source_kind *kind;
	char path[PATH_MAX];
	int fd;
	const char *warning; /* why the picture may not be what the user expects, or NULL */
	bool any_card;	     /* `path` is chosen again whenever the file is closed */
};

extern const struct source_kind fbdev_kind, drm_kind, xvfb_kind;

/* Waits up to 2 s for an X server that is just starting. */
struct source *source_open(const char *path, struct error *err);
/* The view lasts until source_end_read(). A source that has failed may be read again. */
int source_begin_read(struct source *source, struct source_view *view, struct error *err);
/* Fails if what was read from the view cannot be trusted. */
int source_end_read(struct source *source, struct error *err);
bool source_matches(const struct source *source, const char *path);
void source_close(struct source *source);
/* For a kind whose file has been replaced. */
int source_reopen(struct source *source, struct error *err);
/* Fills in the error from errno. */
int source_fail(const struct source *source, const char *action, struct error *err);

/* xvfb.c: finds the picture among a file's bytes. Every pixel of the view lies within them. */
int xwd_parse(const uint8_t *file, size_t size, struct source_view *view, struct error *err);

/* stream.c: raw frames */

#define CADENCE_FRAMES 16

/* How long each of the last frames kept its reader waiting. Starts zeroed. */
struct cadence {
	uint32_t waits_us[CADENCE_FRAMES];
	unsigned next;
};

/* Adds a frame, and returns whether the producer seems to be paced by its own clock. */
bool cadence_is_live(struct cadence *cadence, uint64_t wait_us);

struct stream {
	char path[PATH_MAX];
	const char *name; /* for people */
	int fd;
	enum pace pace;
	bool is_file, is_live;
	struct source_view view; /* of the last frame, while `filled` is 0 */
	uint8_t *buffer;
	size_t size, filled;
	uint64_t frames;
	struct cadence cadence;
};

enum stream_result { STREAM_FRAME, STREAM_END, STREAM_STOPPED };

struct stream *stream_open(const struct source_options *options, struct error *err);
bool stream_matches(const struct stream *stream, const struct source_options *options);
/* Reads the rest of a frame, unless `stop_fd` can be read first. Returns a stream_result or -1. */
int stream_read(struct stream *stream, int stop_fd, struct error *err);
void stream_close(struct stream *stream);

#endif
