// SPDX-License-Identifier: MIT
/* dispctl regdump */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

#define NAME_WIDTH 21
#define BYTES_PER_ROW 4
#define FIELDS_WIDTH 52

static const char *const source_names[] = { "default", "written", "read" };

static char *hex(char *text, size_t size, const uint8_t *bytes, int count)
{
	text[0] = '\0';
	for (int i = 0; i < count; i++)
		text_append(text, size, "%s%02x", i ? " " : "", bytes[i]);
	return text;
}

/* Fills a row of the table with fields from `*next` on, and moves that past them. */
static void fill_fields(const struct chip *chip, const struct register_dump *dump, unsigned reg,
			unsigned *next, char *row, size_t size)
{
	int16_t codes[SETTING_SLOTS];
	char value[SETTING_TEXT_MAX];

	for (row[0] = '\0'; *next < chip->field_count; ++*next) {
		const struct field *field = chip_field(chip, *next);
		unsigned count = field ? field_decode(field, &dump->values, reg, codes) : 0;
		const char *unit =
			count && field->unit && !(field->zero && !codes[0]) ? field->unit : "";

		if (!count)
			continue;
		field_format(field, codes, count, value, sizeof(value));
		if (*row && strlen(row) + strlen(field->name) + strlen(value) + strlen(unit) + 4 >
				    FIELDS_WIDTH)
			return;
		text_append(row, size, "%s%s=%s%s%s", *row ? "  " : "", field->name, value,
			    *unit ? " " : "", unit);
	}
}

static void print_register(const struct chip *chip, const struct register_dump *dump, unsigned reg)
{
	const struct reg *info = chip_reg(chip, reg);
	bool color = isatty(STDOUT_FILENO) && !getenv("NO_COLOR");
	char bytes[3 * REGISTER_BYTES + 1], fields[2 * SETTING_TEXT_MAX], row[3 * SETTING_TEXT_MAX];
	unsigned next = 0;

	for (int done = 0; done < info->size || next < chip->field_count; done += BYTES_PER_ROW) {
		char address[8];

		snprintf(address, sizeof(address), "%02xh", info->address);
		hex(bytes, sizeof(bytes), dump->values.bytes[reg] + MIN(done, info->size),
		    MIN(info->size - done, BYTES_PER_ROW));
		fill_fields(chip, dump, reg, &next, fields, sizeof(fields));
		snprintf(row, sizeof(row), "%-*s%-6s%-*s%-9s%s", NAME_WIDTH, done ? "" : info->name,
			 done ? "" : address, 3 * BYTES_PER_ROW + 1, bytes,
			 done ? "" : source_names[dump->sources[reg]], fields);
		text_trim(row);
		puts(row);
	}
	if (dump->expected.mask & REGISTER_BIT(reg))
		printf("%s%-*s%s was expected, from what was written%s\n",
		       color ? "\033[1;31m" : "", NAME_WIDTH + 6, "  !! MISMATCH",
		       hex(bytes, sizeof(bytes), dump->expected.bytes[reg], info->size),
		       color ? "\033[0m" : "");
}

static json_t *json_register(const struct chip *chip, const struct register_dump *dump,
			     unsigned unit, unsigned reg)
{
	const struct reg *info = chip_reg(chip, reg);
	json_t *fields = json_object(), *json;
	int16_t codes[SETTING_SLOTS];

	for (unsigned i = 0; i < chip->field_count; i++) {
		const struct field *field = chip_field(chip, i);
		unsigned count = field ? field_decode(field, &dump->values, reg, codes) : 0;

		if (count)
			json_object_set_new(fields, field->name,
					    json_pack("{so ss*}", "value",
						      json_field(field, codes, count), "unit",
						      field->unit));
	}
	json = json_pack("{ss si so ss so si sb}", "name", info->name, "address", info->address,
			 "bytes", json_bytes(dump->values.bytes[reg], info->size), "source",
			 source_names[dump->sources[reg]], "fields", fields, "unit", unit,
			 "mismatch", (dump->expected.mask & REGISTER_BIT(reg)) != 0);
	if (dump->expected.mask & REGISTER_BIT(reg))
		json_object_set_new(json, "expected",
				    json_bytes(dump->expected.bytes[reg], info->size));
	return json;
}

static int save_ram(struct service *service, const char *path, struct error *err)
{
	struct frame frame;
	int result;

	if (service_request(service, &(struct request){ REQUEST_DUMP, .read_ram = true }, err) <
		    0 ||
	    service_reply_frame(service, "ram", &frame, err) < 0)
		return -1;
	result = save_frame(path, &frame, (struct rect){ 0, 0, frame.width, frame.height }, err);
	frame_free(&frame);
	return result;
}

static int dump_all(struct session *session, struct error *err)
{
	const char *ram = session->config->regdump.ram;
	const struct panel_config *config = &session->config->panel;
	bool json = session->config->json;
	json_t *registers = json_array();
	struct register_dump dump;

	json_object_set_new(session->json, "registers", registers);
	if (ram && save_ram(session->service, ram, err) < 0)
		return -1;
	if (!json && !may_print(session->config))
		return 0;
	if (service_request(session->service,
			    &(struct request){ REQUEST_DUMP,
					       .clear_latch = session->config->regdump.latch },
			    err) < 0)
		return -1;
	for (unsigned unit = 0; unit < config->wiring.units; unit++) {
		if (reply_get_dump(service_reply(session->service), unit, &dump, err) < 0)
			return -1;
		if (!unit && dump.in_doubt)
			report("warning: registers that were not read may differ from this, as "
			       "after 'send' or a failed command; 'dispctl power on' sends them "
			       "all again");
		if (!json && config->wiring.units > 1)
			printf("%sUnit %u\n", unit ? "\n" : "", unit);
		if (!json)
			printf("%-*s%-6s%-*s%-9s%s\n", NAME_WIDTH, "REGISTER", "ADDR",
			       3 * BYTES_PER_ROW + 1, "BYTES", "SOURCE", "FIELDS");
		for (unsigned reg = 0; reg < config->chip->reg_count; reg++) {
			if (!chip_reg(config->chip, reg))
				continue;
			if (json)
				json_array_append_new(
					registers, json_register(config->chip, &dump, unit, reg));
			else
				print_register(config->chip, &dump, reg);
		}
	}
	return 0;
}

static int run(struct invocation *call, struct error *err)
{
	struct session session;

	if (session_configure(&session, call, err) < 0 ||
	    config_check_output(&call->config, "ram", err) < 0)
		return -1;
	session.undrawn = true;
	if (session_open(&session, PANEL_SAVE_OPTIONAL, err) < 0)
		return -1;
	return session_finish(&session, dump_all(&session, err), err);
}

const struct command regdump_command = {
	.name = "regdump",
	.summary = "List the registers and their fields",
	.notes = "Each is marked read (from the chip, just now), written (remembered) or default "
		 "(as a reset leaves it).",
	.example = "dispctl regdump --chip oled128 --device sim",
	.groups = ONE_SHOT_GROUPS | BIT(GROUP_REGDUMP),
	.run = run,
};
