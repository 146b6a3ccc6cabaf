/* SPDX-License-Identifier: MIT */
/* What the trace writer and parser share. */
#ifndef BUS_TRACE_H
#define BUS_TRACE_H

#include <dispctl/bus.h>

#define TRACE_HEADER "# dispctl trace 1:"

#endif
