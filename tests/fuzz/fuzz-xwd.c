// SPDX-License-Identifier: MIT
/* Fuzzes the parser of Xvfb's screen files, whose view is then read without further checks. */
#include "fuzz.h"
#include "src/sources/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err;
	struct source_view view;
	uint64_t row;

	if (xwd_parse(data, size, &view, &err) < 0) {
		promise(err.kind == ERROR_INPUT && err.text[0]);
		return 0;
	}
	row = (uint64_t)view.width * (view.format.bits / 8);
	promise(row && view.height > 0 && (uint64_t)view.stride >= row && view.pixels > data);
	promise((view.pixels - data) + (uint64_t)view.stride * (view.height - 1) + row <= size);
	return 0;
}
