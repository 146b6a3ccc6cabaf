// SPDX-License-Identifier: MIT
/* SPI: bytes beside a D/C line, frames without one, and 9-bit words. */
#include "framing.h"

#define WORDS_MAX 2048 /* in a message */
#define WORDS_PER_GROUP 8
#define GROUP_BYTES 9

static size_t message_bytes(const struct bus *bus)
{
	size_t size = bus->wire->spi_max_bytes;

	if (size > SPI_TRANSFER_ALIGN)
		size -= size % SPI_TRANSFER_ALIGN;
	if (bus->config.max_transfer)
		size = MIN(size, bus->config.max_transfer);
	/* A rising select would drop half a 16-bit word. */
	return bus->config.kind == BUS_SPI16 ? MAX(size - size % 2, 2) : size;
}

static int send_message(struct bus *bus, const struct spi_transfer *transfers, size_t count,
			enum select_mode select)
{
	bus->stats.messages++;
	for (size_t i = 0; i < count; i++)
		bus->stats.bytes += transfers[i].bits == 9 ?
					    DIV_ROUND_UP(transfers[i].size * 9, 16) :
					    transfers[i].size;
	return bus->wire->ops->spi(bus->wire, bus->unit, transfers, count, select, &bus->error);
}

static int send_transfer(struct bus *bus, struct spi_transfer transfer, bool hold)
{
	return send_message(bus, &transfer, 1, hold ? SELECT_HOLD : SELECT_MESSAGE);
}

/* For --select byte. */
static int send_each_byte(struct bus *bus, const struct run *run)
{
	size_t most = CLAMP(message_bytes(bus) / SPI_TRANSFER_ALIGN, 1, SPI_TRANSFERS_MAX);
	struct spi_transfer transfers[SPI_TRANSFERS_MAX];

	for (size_t done = 0; done < run->size; done += most) {
		size_t count = MIN(most, run->size - done);

		for (size_t i = 0; i < count; i++)
			transfers[i] = (struct spi_transfer){ run->bytes + done + i, NULL, 1, 8,
							      run->speed_hz };
		if (send_message(bus, transfers, count, SELECT_BYTE) < 0)
			return -1;
	}
	return 0;
}

static int send_run(struct bus *bus, const struct run *run, bool hold_within, bool hold_after)
{
	size_t most = message_bytes(bus);

	if (framing_set_dc(bus, run->data) < 0)
		return -1;
	if (bus->config.select == SELECT_BYTE && !hold_after)
		return send_each_byte(bus, run);
	for (size_t done = 0; done < run->size; done += most) {
		struct spi_transfer part = { run->bytes + done, NULL, MIN(most, run->size - done),
					     8, run->speed_hz };

		if (send_transfer(bus, part, done + most < run->size ? hold_within : hold_after) <
		    0)
			return -1;
	}
	return 0;
}

static int receive(struct bus *bus, const struct read_request *read)
{
	size_t most = message_bytes(bus);

	if (framing_set_dc(bus, read->data) < 0)
		return -1;
	for (size_t done = 0; done < read->size; done += most) {
		struct spi_transfer part = { NULL, read->bytes + done, MIN(most, read->size - done),
					     8, bus->config.command_hz };

		if (send_transfer(bus, part, done + most < read->size) < 0)
			return -1;
	}
	return 0;
}

/* One message where it can be: a select held between two is not safe on a shared bus. */
static int send_and_receive(struct bus *bus, struct spi_transfer tx,
			    const struct read_request *read)
{
	struct spi_transfer both[] = {
		tx, { NULL, read->bytes, read->size, 8, bus->config.command_hz }
	};

	if (read->size <= message_bytes(bus))
		return send_message(bus, both, ARRAY_SIZE(both), SELECT_MESSAGE);
	return send_transfer(bus, tx, true) < 0 ? -1 : receive(bus, read);
}

int framing_spi_bytes(struct bus *bus, const struct read_request *read)
{
	bool frames = bus->config.kind == BUS_SPI;
	bool hold = frames || bus->config.select == SELECT_HOLD;

	for (size_t i = 0; i < bus->run_count; i++) {
		const struct run *run = &bus->runs[i];
		bool last = i + 1 == bus->run_count;

		if (last && read && (frames || run->data == read->data) &&
		    run->size <= message_bytes(bus)) {
			struct spi_transfer tx = { run->bytes, NULL, run->size, 8, run->speed_hz };

			return framing_set_dc(bus, run->data) < 0 ? -1 :
								    send_and_receive(bus, tx, read);
		}
		if (send_run(bus, run, hold, last ? read != NULL : hold) < 0)
			return -1;
	}
	return read ? receive(bus, read) : 0;
}

/*
 * Words as a plain bit stream. The last byte is filled with zeros, and the rising select drops that
 * unfinished word. Padding with whole words would not do: 00h is a command on these chips.
 */
static size_t pack_words(uint8_t *bytes, const uint16_t *words, size_t count)
{
	unsigned pending = 0, bits = 0;
	size_t size = 0;

	for (size_t i = 0; i < count; i++) {
		pending = pending << 9 | words[i];
		for (bits += 9; bits >= 8; bits -= 8)
			bytes[size++] = pending >> (bits - 8);
	}
	if (bits)
		bytes[size++] = pending << (8 - bits);
	return size;
}

static int send_words(struct bus *bus, const uint16_t *words, size_t count, uint32_t speed_hz,
		      const struct read_request *read)
{
	uint8_t packed[WORDS_MAX / WORDS_PER_GROUP * GROUP_BYTES];
	struct spi_transfer tx = { words, NULL, count * sizeof(*words), 9, speed_hz };

	if (!bus->wire->spi_9bit)
		tx = (struct spi_transfer){ packed, NULL, pack_words(packed, words, count), 8,
					    speed_hz };
	return read ? send_and_receive(bus, tx, read) : send_transfer(bus, tx, false);
}

int framing_spi_words(struct bus *bus, const struct read_request *read)
{
	size_t most = bus->wire->spi_9bit ? message_bytes(bus) / sizeof(uint16_t) :
					    message_bytes(bus) / GROUP_BYTES * WORDS_PER_GROUP;
	uint16_t words[WORDS_MAX];
	uint32_t speed_hz = bus->config.command_hz;
	size_t count = 0;

	most = CLAMP(most, WORDS_PER_GROUP, WORDS_MAX);
	/* The answer starts on the clock after the command, so the command must end on a byte. */
	if (read && !bus->wire->spi_9bit)
		while ((count + bus->queued) % WORDS_PER_GROUP)
			words[count++] = bus->config.nop;
	for (const struct run *run = bus->runs; run < bus->runs + bus->run_count; run++) {
		for (size_t i = 0; i < run->size; i++) {
			if (count == most || (count && speed_hz != run->speed_hz)) {
				if (send_words(bus, words, count, speed_hz, NULL) < 0)
					return -1;
				count = 0;
			}
			speed_hz = run->speed_hz;
			words[count++] = run->data << 8 | run->bytes[i];
		}
	}
	if (count)
		return send_words(bus, words, count, speed_hz, read);
	return read ? receive(bus, read) : 0;
}
