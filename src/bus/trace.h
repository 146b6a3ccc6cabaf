/* SPDX-License-Identifier: MIT */
/* The words that the trace writer and parser share. */
#ifndef BUS_TRACE_H
#define BUS_TRACE_H

#include <dispctl/bus.h>

#define TRACE_HEADER "# dispctl trace 1:"

extern const char *const trace_kind_names[TRACE_KIND_COUNT];

#endif
