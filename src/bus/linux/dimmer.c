// SPDX-License-Identifier: MIT
/* A backlight that dims: a sysfs PWM channel, or a device of the kernel's backlight class. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "devices.h"

#define PWM_PREFIX "pwmchip"
#define BACKLIGHT_PREFIX "backlight:"
#define PWM_PERIOD_NS 1000000 /* 1 kHz: no flicker, and slow enough for any module's transistor */
/* udev gives a newly exported channel to its group a moment after it appears. */
#define EXPORT_WAIT_US 1000000
#define EXPORT_POLL_US 10000

static bool starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool line_is_dimmer(const struct line_spec *spec)
{
	const char *name = spec->name;

	/* A folder, unless it is a GPIO chip's PATH:OFFSET. Names in sysfs may have colons too. */
	if (name[0] == '/')
		return starts_with(name, "/sys/") ||
		       (!starts_with(name, "/dev/") && !strchr(strrchr(name, '/'), ':'));
	return starts_with(name, PWM_PREFIX) || starts_with(name, BACKLIGHT_PREFIX);
}

static int fail_at(const char *path, int cause, struct error *err)
{
	const char *remedy = "see the kernel's log";

	if (cause == EACCES || cause == EPERM)
		remedy = "run as root, or install dispctl's udev rules and join the group dispctl";
	else if (cause == EROFS)
		remedy = "a service needs ReadWritePaths=/sys/devices";
	else if (cause == EBUSY)
		remedy = "a driver has the channel; if that is a backlight, give backlight:NAME";
	return fail_errno(err, ERROR_DEVICE, cause, "cannot write %s: %s; %s", path,
			  strerror(cause), remedy);
}

static int write_number(const struct dimmer *dimmer, const char *file, long value,
			struct error *err)
{
	char path[sizeof(dimmer->folder) + 32];
	int fd, result;

	snprintf(path, sizeof(path), "%s/%s", dimmer->folder, file);
	fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
	if (fd < 0)
		return fail_at(path, errno, err);
	result = dprintf(fd, "%ld\n", value) < 0 ? fail_at(path, errno, err) : 0;
	close(fd);
	return result;
}

/* Returns -1 if there is no such number. */
static long read_number(const struct dimmer *dimmer, const char *file)
{
	char path[sizeof(dimmer->folder) + 32], text[24];
	struct error ignored;
	long value;

	snprintf(path, sizeof(path), "%s/%s", dimmer->folder, file);
	if (!file_value(path, text, sizeof(text)) ||
	    parse_int(text, 0, INT32_MAX, &value, &ignored) < 0)
		return -1;
	return value;
}

static int check_writable(const struct dimmer *dimmer, const char *file, struct error *err)
{
	char path[sizeof(dimmer->folder) + 32];

	snprintf(path, sizeof(path), "%s/%s", dimmer->folder, file);
	return eaccess(path, W_OK) < 0 ? fail_at(path, errno, err) : 0;
}

/* Fills in the folder, and the channel of a PWM. */
static int parse_name(struct dimmer *dimmer, const char *name, struct error *err)
{
	char *folder = dimmer->folder, *last;
	const char *colon = strchr(name, ':');

	if (starts_with(name, BACKLIGHT_PREFIX) && colon[1])
		snprintf(folder, sizeof(dimmer->folder), "/sys/class/backlight/%s", colon + 1);
	else if (starts_with(name, PWM_PREFIX) && colon &&
		 parse_int(colon + 1, 0, UINT16_MAX, &dimmer->channel, err) == 0)
		snprintf(folder, sizeof(dimmer->folder), "/sys/class/pwm/%.*s/pwm%ld",
			 (int)(colon - name), name, dimmer->channel);
	else if (name[0] == '/')
		snprintf(folder, sizeof(dimmer->folder), "%s", name);
	else
		return fail(err, ERROR_INPUT,
			    "give a PWM channel as pwmchip0:1, or a kernel backlight as "
			    "backlight:NAME");
	while ((last = strrchr(folder, '/')) > folder && !last[1])
		*last = '\0';
	dimmer->is_pwm =
		starts_with(last, "/pwm") &&
		parse_int(last + strlen("/pwm"), 0, UINT16_MAX, &dimmer->channel, err) == 0;
	return 0;
}

static struct dimmer pwm_chip_of(const struct dimmer *dimmer)
{
	struct dimmer chip = *dimmer;

	*strrchr(chip.folder, '/') = '\0';
	return chip;
}

static int find_pwm(struct dimmer *dimmer, struct error *err)
{
	struct dimmer chip = pwm_chip_of(dimmer);
	long channels = read_number(&chip, "npwm");

	if (channels < 0)
		return fail_errno(err, ERROR_DEVICE, ENOENT,
				  "%s is not a PWM chip; enable one (dtoverlay=pwm on a Raspberry "
				  "Pi), and see /sys/class/pwm",
				  chip.folder);
	if (dimmer->channel >= channels)
		return fail(err, ERROR_INPUT, "%s has no channel %ld; it has 0 to %ld", chip.folder,
			    dimmer->channel, channels - 1);
	if (access(dimmer->folder, F_OK) < 0)
		return check_writable(&chip, "export", err);
	return check_writable(dimmer, "duty_cycle", err);
}

int dimmer_find(struct dimmer *dimmer, const struct line_spec *spec, struct error *err)
{
	*dimmer = (struct dimmer){ .inverted = spec->polarity == POLARITY_ACTIVE_LOW };
	if (parse_name(dimmer, spec->name, err) < 0)
		return -1;
	if (dimmer->is_pwm)
		return find_pwm(dimmer, err);
	dimmer->max = read_number(dimmer, "max_brightness");
	if (dimmer->max <= 0)
		return fail_errno(err, ERROR_DEVICE, ENOENT,
				  "%s is not a backlight; load its driver, and see "
				  "/sys/class/backlight",
				  dimmer->folder);
	return check_writable(dimmer, "brightness", err);
}

int linux_dimmer_check(const struct line_spec *spec, struct error *err)
{
	struct dimmer dimmer;

	return dimmer_find(&dimmer, spec, err);
}

/* The channel stays exported, so that it goes on running after this process has ended. */
static int export_pwm(const struct dimmer *dimmer, struct error *err)
{
	struct dimmer chip = pwm_chip_of(dimmer);
	uint64_t deadline_us = clock_now_us() + EXPORT_WAIT_US;

	if (access(dimmer->folder, F_OK) == 0)
		return 0;
	if (write_number(&chip, "export", dimmer->channel, err) < 0)
		return -1;
	/* The last of the files that udev changes. */
	while (check_writable(dimmer, "enable", err) < 0) {
		if (clock_now_us() >= deadline_us)
			return -1;
		clock_sleep_us(EXPORT_POLL_US);
	}
	return 0;
}

/* Any level above 0 gives some light, however few steps the device has. */
static long scale(const struct dimmer *dimmer, unsigned level, long max)
{
	long steps = (long)(((uint64_t)level * max + BACKLIGHT_MAX / 2) / BACKLIGHT_MAX);

	steps = level ? MAX(steps, 1) : 0;
	return dimmer->inverted ? max - steps : steps;
}

/*
 * A period that someone has set is kept. The channel stays enabled at level 0, since the pin's
 * level is undefined while it is disabled.
 */
static int set_pwm(const struct dimmer *dimmer, unsigned level, struct error *err)
{
	long period_ns;

	if (export_pwm(dimmer, err) < 0)
		return -1;
	period_ns = read_number(dimmer, "period");
	if (period_ns <= 0) {
		period_ns = PWM_PERIOD_NS;
		if (write_number(dimmer, "period", period_ns, err) < 0)
			return -1;
	}
	if (write_number(dimmer, "duty_cycle", scale(dimmer, level, period_ns), err) < 0)
		return -1;
	return write_number(dimmer, "enable", 1, err);
}

int dimmer_set(const struct dimmer *dimmer, unsigned level, struct error *err)
{
	if (dimmer->is_pwm)
		return set_pwm(dimmer, level, err);
	if (write_number(dimmer, "brightness", scale(dimmer, level, dimmer->max), err) < 0)
		return -1;
	/* A backlight may start powered down, whatever its brightness. 0 is on. */
	return level && read_number(dimmer, "bl_power") > 0 ?
		       write_number(dimmer, "bl_power", 0, err) :
		       0;
}
