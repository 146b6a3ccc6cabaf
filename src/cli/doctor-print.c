// SPDX-License-Identifier: MIT
/* Printing the doctor's findings and symptoms for people. */
#include <stdio.h>
#include <string.h>

#include "doctor-print.h"

#define TEXT_MAX DOCTOR_TEXT_MAX
#define TEXT_COLUMN 11
#define TEXT_WIDTH (80 - TEXT_COLUMN)

/* Names from sysfs, the config file and other processes are not to drive the terminal. */
static const char *member(const json_t *object, const char *key, char safe[4 * TEXT_MAX])
{
	return text_printable(safe, 4 * TEXT_MAX,
			      json_string_value(json_object_get(object, key)) ?: "");
}

/* A word that is longer than the line stays whole. */
static void print_wrapped(FILE *out, const char *label, const char *text)
{
	for (; *text; label = "") {
		size_t length = strcspn(text, " ");

		for (size_t at = length; at <= MIN(strlen(text), TEXT_WIDTH); at++)
			if (text[at] == ' ' || !text[at])
				length = at;
		fprintf(out, "  %-*s%.*s\n", TEXT_COLUMN - 2, label, (int)length, text);
		text += length + strspn(text + length, " ");
	}
}

static void print_devices(const json_t *devices)
{
	char path[4 * TEXT_MAX], kind[4 * TEXT_MAX], about[4 * TEXT_MAX];

	puts("Devices");
	if (!json_array_size(devices))
		puts("  none for SPI, I2C, GPIO, a framebuffer or DRM");
	for (size_t i = 0; i < json_array_size(devices); i++) {
		const json_t *device = json_array_get(devices, i);

		printf("  %-*s%-17s %s%s\n", TEXT_COLUMN - 2, member(device, "kind", kind),
		       member(device, "path", path), member(device, "about", about),
		       json_is_true(json_object_get(device, "accessible")) ? "" : " [no access]");
	}
}

/* Findings or symptoms, under a heading for each subject. */
static void print_list(FILE *out, const json_t *list, const char *heading)
{
	char level[4 * TEXT_MAX], text[4 * TEXT_MAX];
	const json_t *subject = NULL;

	for (size_t i = 0; i < json_array_size(list); i++) {
		const json_t *each = json_array_get(list, i);

		if (heading && !json_equal(subject, json_object_get(each, "subject")))
			fprintf(out, "\n%s%s\n", member(each, "subject", text), heading);
		subject = json_object_get(each, "subject");
		print_wrapped(out, *member(each, "level", level) ? level : "if",
			      member(each, "text", text));
		print_wrapped(out, "   fix:", member(each, "fix", text));
	}
}

void checkup_print(const struct checkup *checkup)
{
	print_devices(checkup->devices);
	print_list(stdout, checkup->findings, "");
	print_list(stdout, checkup->symptoms, "\nWhat 'dispctl test-pattern' may show:");
	if (checkup->problems)
		printf("\n%d problem%s.\n", checkup->problems, checkup->problems == 1 ? "" : "s");
	else
		puts("\nNo problem was found.");
}

void pattern_guide_print(const struct panel_config *config, const struct panel_shape *shape,
			 const struct settings *settings)
{
	json_t *symptoms = doctor_symptoms(config, shape, settings);
	char text[TEXT_MAX];

	fputs("You should see:\n", stderr);
	print_wrapped(stderr, "", doctor_describe_pattern(shape, text, sizeof(text)));
	fputs("If you see something else:\n", stderr);
	print_list(stderr, symptoms, NULL);
	json_decref(symptoms);
}
