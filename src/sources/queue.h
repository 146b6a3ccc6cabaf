/* SPDX-License-Identifier: MIT */
/* The producer's side of a queue. The consumer's is in <dispctl/sources.h>. */
#ifndef SOURCES_QUEUE_H
#define SOURCES_QUEUE_H

#include <dispctl/sources.h>

/* While no producer runs: prepares for a new one. Frames are kept if `keep` and they fit. */
int queue_restart(struct queue *queue, size_t frame_size, unsigned capacity, bool keep,
		  struct error *err);
/* From another thread: asks the producer to stop. */
void queue_stop(struct queue *queue);
/* Is readable from then on, for a producer that waits in poll(). */
int queue_stop_fd(const struct queue *queue);

/* These two return false if the producer is to stop, the second with no frame added. */
bool queue_sleep_until(struct queue *queue, uint64_t deadline_us);
/* With `replace`, all waiting frames are dropped. Without, it waits for room behind them. */
bool queue_put(struct queue *queue, const uint8_t *frame, bool replace);
/* The watchdog counts the producer as busy except while it waits in those two, or says so here. */
void queue_set_busy(struct queue *queue, bool busy);
void queue_count(struct queue *queue, unsigned frames, unsigned errors);
void queue_log(struct queue *queue, const char *format, ...) PRINTF_LIKE(2, 3);
/* `failure` is NULL at a normal end. */
void queue_end(struct queue *queue, const struct error *failure);

#endif
