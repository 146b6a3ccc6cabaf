/* SPDX-License-Identifier: MIT */
/* What the event loop needs of signals, and of the service manager. */
#ifndef SERVICE_SIGNALS_H
#define SERVICE_SIGNALS_H

#include <poll.h>

#include <dispctl/service.h>

/* As signals_catch(), but SIGHUP and SIGUSR1 are only noted. */
void signals_catch_as_daemon(void);
/* Whether the signal has come since this was last asked. */
bool signals_take(int number);
/* poll() that also ends on any signal that is caught and not yet taken. */
void signals_poll(struct pollfd *fds, size_t count, uint64_t deadline_us);

/* notify.c: sd_notify(3). It does nothing without $NOTIFY_SOCKET, and never blocks. */
void systemd_notify(const char *format, ...) PRINTF_LIKE(1, 2);
/* The watchdog's timeout, or 0 if none watches this process. */
uint64_t systemd_watchdog_us(void);

#endif
