// SPDX-License-Identifier: MIT
/* Running a sequence of commands again after a failed transfer. */
#include <errno.h>

#include "private.h"

#define ATTEMPTS 4
#define RETRY_PAUSE_US 1000

static void resync(struct panel *panel)
{
	const struct chip *chip = panel->config.chip;

	for (unsigned unit = 0; chip->resync && unit < units(panel); unit++)
		if (!chip->resync(panel_unit(panel, unit)))
			panel->known_pages = 0;
	panel->interrupted = false;
}

static int retry(struct panel *panel,
		 int (*sequence)(struct panel *panel, void *context, struct error *err),
		 void *context, struct error *err)
{
	for (int attempt = 1;; attempt++) {
		for (unsigned unit = 0; unit < units(panel); unit++)
			panel->units[unit].touched = 0;
		if (panel->interrupted)
			resync(panel);
		if (sequence(panel, context, err) == 0)
			return 0;
		if (err->kind != ERROR_DEVICE)
			return -1;
		for (struct unit *each = panel->units; each < panel->units + units(panel); each++) {
			each->unknown |= each->touched;
			each->bank = 0;
		}
		panel->interrupted = true;
		/* A chip that has kept us waiting past a limit would only do so again. */
		if (attempt == ATTEMPTS || err->cause == ETIME || (panel->flags & PANEL_NO_RETRY))
			break;
		bus_delay(panel->bus, (uint64_t)RETRY_PAUSE_US << attempt);
	}
	panel_invalidate(panel);
	panel->unsaved = true;
	/* An open file on a device that has gone never works again, even if the device returns. */
	panel->node_gone = err->cause == ESHUTDOWN || err->cause == ENODEV;
	if (panel->node_gone)
		panel_disconnect(panel);
	return -1;
}

int panel_retry(struct panel *panel,
		int (*sequence)(struct panel *panel, void *context, struct error *err),
		void *context, struct error *err)
{
	int result;

	if (!panel_connect(panel, err) || neighbours_begin_turn(panel, err) < 0)
		return -1;
	result = retry(panel, sequence, context, err);
	neighbours_end_turn(panel);
	return result;
}
