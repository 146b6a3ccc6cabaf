// SPDX-License-Identifier: MIT
/* Fuzzes both forms of init file. The driver walks the records with no further check. */
#include <stdlib.h>

#include <dispctl/chips.h>

#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err = { 0 };
	struct init_file *file = init_file_parse("fuzz", data, size, &err);
	struct settings settings;
	struct registers want;
	size_t at = 0;

	if (!file) {
		check_refusal(&err);
		return 0;
	}
	while (at + 1 < file->size)
		at += 2 + file->records[at + 1];
	promise(at && at == file->size && at <= size);
	settings_init(&settings, chip_find("mipi-dbi", &err));
	settings.init_file = file;
	promise(chip_encode(&settings, 0, 1, &want, &err) == 0);
	free(file);
	return 0;
}
