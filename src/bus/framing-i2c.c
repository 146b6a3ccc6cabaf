// SPDX-License-Identifier: MIT
/* I2C: control bytes stand in for the D/C line (STE2007 4.3.3, ST75161 7.1.7). */
#include <errno.h>
#include <string.h>

#include "framing.h"

#define CONTROL_DATA 0x40
#define CONTROL_ONE_BYTE 0x80
#define MESSAGE_MAX 8192 /* i2c-dev's limit */
#define MESSAGE_MIN 2
/* Up to here, a control byte for each byte costs no more than a new message. */
#define SHORT_RUN 3

struct cursor {
	size_t run, offset;
};

/* Fills one message from `at`, and moves `at` past what it took. */
static size_t compose(const struct bus *bus, struct cursor *at, uint8_t *message)
{
	size_t room = MIN(bus->i2c_bytes, MESSAGE_MAX), size = 0;
	bool streaming = false;

	while (!streaming) {
		const struct run *run = &bus->runs[at->run];
		size_t left = run->size - at->offset, part;

		streaming = left > SHORT_RUN || at->run + 1 == bus->run_count || size + 4 > room;
		part = streaming ? MIN(left, room - size - 1) : 1;
		message[size++] =
			(run->data ? CONTROL_DATA : 0) | (streaming ? 0 : CONTROL_ONE_BYTE);
		memcpy(message + size, run->bytes + at->offset, part);
		size += part;
		at->offset += part;
		if (at->offset == run->size)
			*at = (struct cursor){ at->run + 1, 0 };
	}
	return size;
}

/*
 * An adapter's limit on length shows only as EOPNOTSUPP, before any traffic. Returns 1 if the
 * message was sent, and 0 if it should be tried again shorter.
 */
static int check_message(struct bus *bus, int result, size_t size)
{
	bus->stats.messages++;
	if (result >= 0) {
		bus->stats.bytes += size + 1;
		return 1;
	}
	if (bus->error.cause != EOPNOTSUPP || size <= MESSAGE_MIN)
		return -1;
	for (bus->i2c_bytes = MESSAGE_MIN; bus->i2c_bytes * 2 < size;)
		bus->i2c_bytes *= 2;
	return 0;
}

static int transmit(struct bus *bus, const uint8_t *message, size_t size)
{
	return check_message(bus, bus->wire->ops->i2c_write(bus->wire, message, size, &bus->error),
			     size);
}

static int receive(struct bus *bus, const struct read_request *read)
{
	uint8_t control = read->data ? CONTROL_DATA : 0;
	bool level_is_set = bus->run_count && bus->runs[bus->run_count - 1].data == read->data;

	/* The last control byte decides between the status and the RAM. */
	if (!level_is_set && transmit(bus, &control, 1) < 0)
		return -1;
	for (size_t done = 0; done < read->size;) {
		size_t size = MIN(read->size - done, MIN(bus->i2c_bytes, MESSAGE_MAX));
		int result =
			bus->wire->ops->i2c_read(bus->wire, read->bytes + done, size, &bus->error);
		int sent = check_message(bus, result, size);

		if (sent < 0)
			return -1;
		done += sent ? size : 0;
	}
	return 0;
}

int framing_i2c(struct bus *bus, const struct read_request *read)
{
	uint8_t message[MESSAGE_MAX];
	struct cursor at = { 0, 0 };

	while (at.run < bus->run_count) {
		struct cursor next = at;
		int sent = transmit(bus, message, compose(bus, &next, message));

		if (sent < 0)
			return -1;
		if (sent)
			at = next;
	}
	return read ? receive(bus, read) : 0;
}
