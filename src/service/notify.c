// SPDX-License-Identifier: MIT
/* Telling the service manager how things stand, in one datagram each time. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "signals.h"

#define MESSAGE_MAX 1024

void systemd_notify(const char *format, ...)
{
	const char *path = getenv("NOTIFY_SOCKET") ?: "";
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	size_t length = strlen(path);
	char message[MESSAGE_MAX];
	va_list args;
	int fd;

	if ((*path != '/' && *path != '@') || length > sizeof(address.sun_path))
		return;
	/* An abstract name starts with a NUL, and ends where the address does. */
	memcpy(address.sun_path + (*path == '@'), path + (*path == '@'), length - (*path == '@'));
	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return;
	sendto(fd, message, strlen(message), MSG_DONTWAIT | MSG_NOSIGNAL,
	       (struct sockaddr *)&address, offsetof(struct sockaddr_un, sun_path) + length);
	close(fd);
}

uint64_t systemd_watchdog_us(void)
{
	const char *pid = getenv("WATCHDOG_PID");

	if (pid && strtol(pid, NULL, 10) != getpid())
		return 0;
	return MAX(strtoll(getenv("WATCHDOG_USEC") ?: "0", NULL, 10), 0);
}
