// SPDX-License-Identifier: MIT
/*
 * Fuzzes the control socket's records. The input picks a panel, then is a list of requests from
 * three clients. Each is encoded, edited, decoded and applied to the simulator. Its reply is
 * encoded, edited, decoded and used as a command would use it.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "src/cli/backend.h"
#include "src/service/holder.h"
#include "src/service/protocol.h"

#define REQUESTS_MAX 12
#define CLIENTS 3

static const char *const chip_names[] = { "ssd1306", "ste2007", "stled524", "st75161",
					  "oled128", "stv8105", "st7735",   "max7219" };

/* clang-format off */
static const char *const names[] = {
	"kind", "frame", "frame.width", "frame.height", "mask", "mask.width", "mask.height",
	"place.is_given", "place.x", "for_us", "no_wake", "resend", "wants_picture", "power",
	"scroll.direction", "scroll.rate", "scroll.steps", "scroll.gap", "scroll.pause_us",
	"scroll.fixed[0]", "scroll.fixed[1]", "scroll.fixed[2]", "scroll.fixed[3]",
	"scroll.locked_columns", "scroll.locked_rows", "scroll.detach", "scroll.keep_rate",
	"refresh_us", "blank_us", "clear_latch", "read_ram", "events", "effect", "set.0", "setup",
	"viewport.glass.x", "viewport.glass.y", "viewport.glass.width", "viewport.glass.height",
	"viewport.rotate", "viewport.flip_x", "has_offset", "is_configured", "update", "panel",
	"configured.mode", "setting.mode", "failed", "cause", "text", "fault", "refresh", "dumps",
};
/* clang-format on */

enum edit { EDIT_SMALL_NUMBER, EDIT_NUMBER, EDIT_BYTES, EDIT_SETTING, EDIT_FRAMING, EDIT_COUNT };

static void ignore_log(void *context UNUSED, const char *text UNUSED)
{
}

static const struct config *prepare(unsigned index)
{
	static struct config configs[ARRAY_SIZE(chip_names)];
	struct config *config = &configs[index];
	struct error err;

	if (config->options.count)
		return config;
	promise(options_add(&config->options, "chip", chip_names[index], &err) == 0 &&
		options_add(&config->options, "device", "sim", &err) == 0);
	promise(config_parse(config, BIT(GROUP_STATE), &err) == 0 &&
		config_resolve_panel(config, true, &err) == 0);
	return config;
}

/* A value for any setting, as "KEY=VALUE". */
static void take_setting(struct input *input, const struct chip *chip, char *text, size_t size)
{
	const struct field *field = setting_next(chip, NULL);
	char value[SETTING_TEXT_MAX];

	for (unsigned skip = take(input); skip; skip--)
		field = setting_next(chip, field) ?: setting_next(chip, NULL);
	field_format(field, &(int16_t){ field->min + take(input) % (field->max - field->min + 1) },
		     1, value, sizeof(value));
	snprintf(text, size, "%s=%s", field->name, value);
}

/* New fields go first, since a reader takes the first of a name. */
static void edit(struct record *record, struct input *input, const struct chip *chip)
{
	struct record first = { 0 };

	for (unsigned count = take(input) % 8; count; count--) {
		enum edit how = take(input) % EDIT_COUNT;
		const char *name = names[take(input) % ARRAY_SIZE(names)];
		char bytes[2 * SETTING_TEXT_MAX] = "";
		size_t size = take(input);
		double number = (double)size;

		if (how == EDIT_NUMBER)
			number = (int8_t)take(input) * number * number;
		for (size_t i = 0; how == EDIT_BYTES && i < size % 48; i++)
			bytes[i] = (char)take(input);
		if (how == EDIT_SETTING)
			take_setting(input, chip, bytes, sizeof(bytes));

		if (how == EDIT_FRAMING)
			record->data[size * take(input) % record->size] = (char)take(input);
		else if (how == EDIT_SETTING)
			record_put_text(&first, "set.0", bytes);
		else if (how == EDIT_BYTES)
			record_put(&first, name, bytes, size % 48);
		else
			record_put(&first, name, &number, sizeof(number));
	}
	first.data = realloc(first.data, first.size + record->size);
	promise(first.data);
	memcpy(first.data + first.size, record->data, record->size);
	first.size += record->size;
	record_free(record);
	*record = first;
}

static void encode(struct input *input, const struct holder *holder, const struct config *config,
		   struct record *record)
{
	const struct panel_shape *shape = &holder->shape;
	struct request_setup setup = { .configured = config->panel.configured,
				       .changes.values.chip = config->panel.chip };
	struct request request = { take(input) % REQUEST_KIND_COUNT, &setup, .power = POWER_SLEEP,
				   .scroll = { .rate = 1e4, .steps = SCROLL_ENDLESS } };
	uint8_t parts = take(input), corner = take(input);
	struct error err;

	if (parts & 1) {
		promise(frame_alloc(&request.frame, &shape->layout.format, shape->width,
				    shape->height, &err) == 0);
		memset(request.frame.data, corner, frame_size(&request.frame) / 4);
	}
	if (parts & 2) {
		promise(frame_alloc(&request.mask, &mask_format, shape->width, shape->height,
				    &err) == 0);
		frame_put(&request.mask, corner % shape->width, corner % shape->height, 1);
	}
	request_encode(&request, &config->panel, record);
	frame_free(&request.frame);
	frame_free(&request.mask);
}

static void use_reply(struct record *data, const struct config *config)
{
	struct panel_config panel = config->panel;
	struct reply reply = { .data = *data };
	struct register_dump dump;
	struct panel_shape shape;
	struct error err;

	if (reply_decode(&reply, panel.chip, &err) < 0) {
		promise(err.kind >= ERROR_DEVICE && err.kind <= ERROR_BUSY);
		return;
	}
	promise(reply.power < POWER_COUNT && reply.refresh < REFRESH_COUNT);
	promise(strlen(reply.fault) < sizeof(reply.fault) && settings_mode(&reply.settings));
	reply_get_dump(&reply, 0, &dump, &err);
	panel.viewport = reply.viewport;
	panel.has_offset = reply.has_offset;
	panel_mount(&panel, &reply.settings);
	panel_shape(&panel, &reply.settings, &shape, &err);
}

static void exchange(struct input *input, struct holder *holder, const struct config *config)
{
	unsigned owner = OWNER_SELF + 1 + take(input) % CLIENTS;
	struct record record = { 0 };
	struct reply reply = { 0 };
	struct request_setup setup;
	struct request request;
	struct error err = { 0 };
	int result;

	encode(input, holder, config, &record);
	edit(&record, input, config->panel.chip);
	result = request_decode(&record, panel_config(holder->panel), &request, &setup, &err);
	if (result == 0) {
		result = holder_apply(holder, owner, &request, &reply, &err);
		holder_describe(holder, owner,
				request_traits[request.kind].only_looks ? request.setup : NULL,
				&reply);
	}
	promise(result == 0 || *err.text);
	reply_encode(&reply, result < 0 ? &err : NULL);
	edit(&reply.data, input, config->panel.chip);
	use_reply(&reply.data, config);
	record_free(&reply.data);
	record_free(&record);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };
	const struct config *config = prepare(take(&input) % ARRAY_SIZE(chip_names));
	struct holder holder = { .command = "serve",
				 .takes_mirror = true,
				 .sender = { .logger.log = ignore_log,
					     .failing_since_us = NEVER } };
	struct backend backend;
	struct error err;

	promise(backend_init_scratch(&backend, config, &err) == 0);
	holder.panel = panel_open_scratch(&config->panel, &backend.connector, NULL, &err);
	promise(holder.panel && holder_follow_panel(&holder, &err) == 0);
	for (int i = 0; i < REQUESTS_MAX && input.size; i++) {
		uint64_t due_us = NEVER;

		exchange(&input, &holder, config);
		/* Nothing that a client asks may end the holder. */
		promise(holder_step(&holder, &due_us, &err) == 0);
	}
	holder_finish(&holder, &err);
	holder_destroy(&holder);
	panel_close(holder.panel);
	backend_close(&backend);
	return 0;
}
