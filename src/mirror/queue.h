/* SPDX-License-Identifier: MIT */
/* All that passes between the thread that makes frames and the one that sends them. */
#ifndef MIRROR_QUEUE_H
#define MIRROR_QUEUE_H

#include <pthread.h>

#include <dispctl/mirror.h>

#define NOTES_MAX 8
#define NOTE_BYTES 1200

struct queue {
	pthread_mutex_t lock;
	pthread_cond_t wake; /* the maker */
	int ready_fd;	     /* can be read when the sender has something new to do */
	int stop_fd;	     /* can be read while the maker is to stop */
	bool stopping;

	uint8_t *frames;
	size_t frame_size;
	unsigned capacity, first, count;
	struct mirror_stats stats; /* the maker's share */
	uint64_t busy_since_us;

	char notes[NOTES_MAX][NOTE_BYTES];
	unsigned note_count;

	bool ended, failed;
	struct error failure;
};

int queue_init(struct queue *queue, struct error *err);
void queue_destroy(struct queue *queue);

/* For the maker. The first two return false if it is to stop, the second with no frame added. */
bool queue_sleep_until(struct queue *queue, uint64_t deadline_us);
/* With `overtake` the frame replaces all that wait; without, it waits for room behind them. */
bool queue_put(struct queue *queue, const uint8_t *frame, bool overtake);
/* The watchdog counts the thread as busy except while it waits in those two, or says so here. */
void queue_set_busy(struct queue *queue, bool busy);
void queue_count(struct queue *queue, unsigned frames, unsigned errors);
void queue_note(struct queue *queue, const char *format, ...) PRINTF_LIKE(2, 3);
/* `failure` is NULL at a proper end. */
void queue_end(struct queue *queue, const struct error *failure);

/* For the sender. */
void queue_stop(struct queue *queue);
/* While there is no maker: makes way for a new one. Frames are kept if `keep` and they fit. */
int queue_restart(struct queue *queue, size_t frame_size, unsigned capacity, bool keep,
		  struct error *err);
/* Passes on the notes, and quietens ready_fd until there is news. */
void queue_read_notes(struct queue *queue, const struct listener *listener);
bool queue_take(struct queue *queue, uint8_t *frame);

enum queue_state { QUEUE_EMPTY, QUEUE_READY, QUEUE_ENDED };
/* Returns a queue_state; or -1, once every frame is taken, if the maker ended in failure. */
int queue_state(struct queue *queue, struct error *err);
struct mirror_stats queue_stats(struct queue *queue);
uint64_t queue_busy_us(struct queue *queue);

#endif
