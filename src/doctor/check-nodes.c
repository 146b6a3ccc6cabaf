// SPDX-License-Identifier: MIT
/* A panel's device nodes: why one is missing, who may open it, and the limits behind it. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <dispctl/sources.h>

#include "private.h"

#define USUAL_BUFSIZ 4096
#define FAST_MODE_HZ 400000
#define PI_CONFIG "in a Raspberry Pi's config.txt"

static const char *after(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static void fix_hidden_node(struct checkup *checkup)
{
	fix(checkup, "the kernel has it, but this /dev does not: pass it into the container, or "
		     "let it through the service's sandbox");
}

/* `address` is "BUS.SELECT". */
static void fix_missing_spi(struct checkup *checkup, const char *address)
{
	int bus_digits = (int)strcspn(address, ".");
	char driver[NAME_MAX + 1];

	path_target(driver, sizeof(driver), "/sys/bus/spi/devices/spi%s/driver", address);
	if (strcmp(driver, "spidev") == 0)
		fix_hidden_node(checkup);
	else if (*driver)
		fix(checkup,
		    "the kernel's %s driver has that select, so an overlay may already drive this "
		    "panel; remove its dtoverlay= line (" PI_CONFIG ") and reboot",
		    driver);
	else if (!path_exists("/sys/class/spi_master/spi%.*s", bus_digits, address))
		fix(checkup,
		    "the kernel has no SPI controller %.*s; enable it in the device tree "
		    "(dtparam=spi=on " PI_CONFIG ") and reboot, or name one that is listed",
		    bus_digits, address);
	else if (!path_exists("/sys/bus/spi/devices/spi%s", address))
		fix(checkup, "the controller has no such select; add it with an overlay, or name "
			     "one that is listed and give a GPIO line as --cs");
	else if (!path_exists("/sys/bus/spi/drivers/spidev"))
		fix(checkup, "load the module (sudo modprobe spidev)");
	else
		fix(checkup,
		    "no driver has that select; as root, write spidev to "
		    "/sys/bus/spi/devices/spi%s/driver_override, then spi%s to "
		    "/sys/bus/spi/drivers/spidev/bind",
		    address, address);
}

static void fix_missing_i2c(struct checkup *checkup, const char *adapter)
{
	if (path_exists("/sys/class/i2c-dev/%s", adapter))
		fix_hidden_node(checkup);
	else if (path_exists("/sys/bus/i2c/devices/%s", adapter))
		fix(checkup,
		    "load the module (sudo modprobe i2c-dev), and name it in /etc/modules");
	else
		fix(checkup,
		    "the kernel has no adapter %s; enable it in the device tree "
		    "(dtparam=i2c_arm=on " PI_CONFIG ") and reboot, or name one that is listed",
		    adapter);
}

static void report_missing(struct checkup *checkup, const char *path)
{
	finding(checkup, LEVEL_PROBLEM, "device", "%s does not exist", path);
	if (after(path, "/dev/spidev"))
		fix_missing_spi(checkup, after(path, "/dev/spidev"));
	else if (after(path, "/dev/i2c-"))
		fix_missing_i2c(checkup, after(path, "/dev/"));
	else
		fix(checkup, "name one of the devices that are listed");
}

static bool check_node(struct checkup *checkup, const char *path)
{
	struct error err;
	int fd = device_node_open(path, &err);

	if (fd >= 0) {
		close(fd);
		finding(checkup, LEVEL_OK, "device", "%s can be opened", path);
	} else if (err.cause == ENOENT) {
		report_missing(checkup, path);
	} else if (err.cause == ENOTTY) {
		finding(checkup, LEVEL_PROBLEM, "device", "%s is not a device node", path);
		fix(checkup, "name one of the devices that are listed");
	} else {
		finding_from_error(checkup, "device", &err);
	}
	return fd >= 0;
}

static void check_adapter(struct checkup *checkup, const char *path)
{
	const struct adapter_quirk *quirk = adapter_quirk(path);

	if (!quirk)
		return;
	finding(checkup, LEVEL_NOTE, "adapter", "%s: %s", path, quirk->note);
	fix(checkup,
	    "nothing is needed, as dispctl keeps to that; another adapter would be faster");
}

static void check_bufsiz(struct checkup *checkup)
{
	size_t size = spidev_bufsiz();

	if (size >= USUAL_BUFSIZ) {
		finding(checkup, LEVEL_OK, "bufsiz",
			"spidev takes %zu bytes a message, and longer ones are split", size);
		return;
	}
	finding(checkup, size < SPI_TRANSFER_ALIGN ? LEVEL_PROBLEM : LEVEL_NOTE, "bufsiz",
		"spidev takes only %zu bytes a message, %s", size,
		size < SPI_TRANSFER_ALIGN ? "and some kernels round every transfer up past that" :
					    "which makes pictures slow");
	fix(checkup, "put spidev.bufsiz=%d or more on the kernel's command line, and reboot",
	    USUAL_BUFSIZ);
}

static void check_i2c_clock(struct checkup *checkup, const struct panel_config *config)
{
	uint32_t most_hz = config->chip->buses[BUS_I2C].max_hz, hz;
	bool overclock = checkup->config->overclock;
	char adapter[NAME_MAX + 1];

	hz = i2c_clock_hz(path_target(adapter, sizeof(adapter), "%s", config->wiring.devices[0]));
	if (!hz) {
		finding(checkup, LEVEL_NOTE, "clock", "the adapter does not tell its clock");
		fix(checkup, "make sure that it is at most the %g kHz that %s allows",
		    most_hz / 1e3, config->chip->name);
		return;
	}
	if (hz > most_hz)
		finding(checkup, overclock ? LEVEL_NOTE : LEVEL_PROBLEM, "clock",
			"the adapter runs at %g kHz, past the %g kHz that %s allows", hz / 1e3,
			most_hz / 1e3, config->chip->name);
	else
		finding(checkup, hz < FAST_MODE_HZ ? LEVEL_NOTE : LEVEL_OK, "clock",
			"the adapter runs at %g kHz, and %s allows %g kHz", hz / 1e3,
			config->chip->name, most_hz / 1e3);
	if (hz > most_hz || hz < FAST_MODE_HZ)
		fix(checkup,
		    "%sset the adapter's clock-frequency in the device tree "
		    "(dtparam=i2c_arm_baudrate=%d " PI_CONFIG ") and reboot",
		    hz > most_hz ? "" : "for faster pictures, if all on the bus can follow, ",
		    FAST_MODE_HZ);
}

/* Returns 0 if any of the nodes can be read, or else an errno. */
static int try_to_read(const char *pattern)
{
	glob_t found = { 0 };
	int cause = ENOENT;

	glob(pattern, 0, NULL, &found);
	/* It is not opened, since the first to open a DRM card becomes its master. */
	for (size_t i = 0; cause && i < found.gl_pathc; i++)
		cause = faccessat(AT_FDCWD, found.gl_pathv[i], R_OK, AT_EACCESS) < 0 ? errno : 0;
	globfree(&found);
	return cause;
}

/* With no source configured the panel may never be used as a mirror, so a fault is only a note. */
static void check_source(struct checkup *checkup, const char *configured)
{
	enum level level = configured ? LEVEL_PROBLEM : LEVEL_NOTE;
	const char *path = configured ?: SOURCE_DEFAULT_PATH;
	int cause;

	if (strcmp(path, SOURCE_ANY_CARD) == 0)
		path = DRM_CARDS;
	if (!after(path, "/dev/"))
		return;
	cause = try_to_read(path);
	if (!cause) {
		finding(checkup, LEVEL_OK, "source", "mirror's source, %s, can be read", path);
	} else if (cause == ENOENT) {
		finding(checkup, level, "source", "%s does not exist%s", path,
			configured ? "" : ", and is what mirror shows by default");
		fix(checkup, "to mirror a screen, choose another source, " NO_SCREEN_REMEDY);
	} else {
		finding(checkup, level, "source", "mirror's source, %s, cannot be read: %s", path,
			strerror(cause));
		fix(checkup, "join its group (sudo usermod -aG video $USER) and log in again");
	}
}

bool check_nodes(struct checkup *checkup, const struct panel_config *config)
{
	const struct wiring *wiring = &config->wiring;
	bool usable = true;

	check_source(checkup, options_text(&checkup->config->options, "source"));
	if (checkup->config->simulated)
		return true;
	for (unsigned unit = 0; unit < UNITS_MAX && wiring->devices[unit][0]; unit++)
		usable &= check_node(checkup, wiring->devices[unit]);
	if (usable)
		check_adapter(checkup, wiring->devices[0]);
	if (usable && bus_is_spi(wiring->kind))
		check_bufsiz(checkup);
	if (usable && wiring->kind == BUS_I2C)
		check_i2c_clock(checkup, config);
	return usable;
}

void check_select(struct checkup *checkup, const struct wiring *wiring)
{
	if (!bus_is_spi(wiring->kind) || !wiring->selects[0].name[0])
		return;
	if (spidev_can_drop_select(wiring->devices[0])) {
		finding(checkup, LEVEL_OK, "select", "the select of %s stays idle under --cs",
			wiring->devices[0]);
		return;
	}
	finding(checkup, LEVEL_NOTE, "select",
		"the controller lacks SPI_NO_CS, so the select of %s still pulses under --cs",
		wiring->devices[0]);
	fix(checkup, "leave that select's pin unconnected, or name a node whose select is unused");
}
