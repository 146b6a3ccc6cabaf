// SPDX-License-Identifier: MIT
/* dispctl mirror */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <dispctl/service.h>

#include "cli.h"

#define ANIMATE_US 33000
#define STATUS_MAX 512
#define PINGS_PER_TIMEOUT 3

struct daemon {
	const struct invocation *call;
	struct invocation *setup;
	struct session session;
	struct mirror *mirror;
	struct bus_stats earlier; /* of panels that a reload has closed */
	int signal_fd;
	uint64_t watchdog_us, ping_us;
	bool ready;
};

static void log_change(void *context, const char *text)
{
	struct daemon *daemon = context;
	char status[STATUS_MAX];

	report("%s", text);
	service_notify("STATUS=%s", text_printable(status, sizeof(status), text));
	daemon->session.screen.drawn_lines = 0;
}

static void setup_free(struct invocation *setup)
{
	if (setup)
		config_free(&setup->config);
	free(setup);
}

/* Also starts a session on it, which has no panel yet. */
static struct invocation *setup_read(const struct invocation *call, struct session *session,
				     struct error *err)
{
	struct invocation *setup = allocate(1, sizeof(*setup), err);
	const struct config *config;
	struct panel_shape shape;

	if (!setup)
		return NULL;
	setup->command = call->command;
	config = &setup->config;
	if (options_copy_command_line(&setup->config.options, &call->config.options, err) < 0 ||
	    session_configure(session, setup, err) < 0 ||
	    (config->mirror.capture.picture.placed &&
	     (panel_shape(&config->panel, &config->panel.settings, &shape, err) < 0 ||
	      check_placement(&config->mirror.capture.picture, &shape.viewport, err) < 0)) ||
	    config_check_input(config, config->mirror.capture.source.path, err) < 0) {
		setup_free(setup);
		return NULL;
	}
	return setup;
}

static struct bus_stats total_traffic(const struct daemon *daemon)
{
	const struct panel *panel = daemon->session.panel;

	return panel ? bus_stats_sum(daemon->earlier, panel_stats(panel)) : daemon->earlier;
}

/* The old panel must go first, since the new one may need its lock and its lines. */
static int reopen_panel(struct daemon *daemon, const struct config *config, struct error *err)
{
	struct session *session = &daemon->session;
	struct error late;

	if (session->panel && panel_save(session->panel, &late) < 0)
		report("warning: %s", late.text);
	daemon->earlier = total_traffic(daemon);
	panel_close(session->panel);
	backend_close(&session->backend);
	backend_init(&session->backend, config);
	session->panel = panel_open(&config->panel, &session->backend.connector, 0, err);
	return session->panel ? 0 : -1;
}

/* With `prove`, new wiring must be seen to work. */
static int adopt(struct daemon *daemon, struct invocation *setup, bool prove, struct error *err)
{
	struct session *session = &daemon->session;
	bool rewired = !session->panel ||
		       !panel_same_wiring(panel_config(session->panel), &setup->config.panel);

	session->backend.config = &setup->config;
	if ((rewired ? reopen_panel(daemon, &setup->config, err) :
		       panel_reconfigure(session->panel, &setup->config.panel, err)) < 0 ||
	    mirror_start(daemon->mirror, session->panel, &setup->config.mirror, err) < 0)
		return -1;
	if (prove && (rewired ? panel_set_power(session->panel, POWER_ON, err) :
				backend_control_sim(&session->backend, LAYER_FILE, err)) < 0)
		return -1;
	session->config = &setup->config;
	return 0;
}

/* Fails only if the old configuration no longer works either. */
static int reload(struct daemon *daemon, struct error *err)
{
	char text[sizeof(err->text) + 64] = "the configuration is reloaded";
	struct session unused;
	struct invocation *setup;
	int result = 0;

	service_notify("RELOADING=1\nMONOTONIC_USEC=%ju", (uintmax_t)clock_now_us());
	setup = setup_read(daemon->call, &unused, err);
	if (setup && adopt(daemon, setup, true, err) == 0) {
		setup_free(daemon->setup);
		daemon->setup = setup;
	} else {
		snprintf(text, sizeof(text), "keeping the old configuration: %s", err->text);
		result = setup ? adopt(daemon, daemon->setup, false, err) : 0;
		/* A panel that failed to go back may still point into the new options. */
		if (result < 0) {
			panel_close(daemon->session.panel);
			daemon->session.panel = NULL;
		}
		setup_free(setup);
	}
	log_change(daemon, text);
	daemon->ready = false;
	return result;
}

static void report_counts(struct daemon *daemon)
{
	struct mirror_stats stats = mirror_stats(daemon->mirror);
	struct bus_stats traffic = total_traffic(daemon);

	report("frames %ju, shown %ju, dropped %ju, bytes %ju, errors %ju, failed transfers %ju",
	       (uintmax_t)stats.frames, (uintmax_t)stats.shown, (uintmax_t)stats.dropped,
	       (uintmax_t)traffic.bytes, (uintmax_t)stats.errors, (uintmax_t)traffic.failures);
	daemon->session.screen.drawn_lines = 0;
}

static void add_counts(struct daemon *daemon)
{
	struct mirror_stats stats = mirror_stats(daemon->mirror);

	json_object_update_new(daemon->session.json,
			       json_pack("{sI sI sI sI}", "frames", (json_int_t)stats.frames,
					 "shown", (json_int_t)stats.shown, "dropped",
					 (json_int_t)stats.dropped, "errors",
					 (json_int_t)stats.errors));
	json_object_update_new(daemon->session.json, json_traffic(total_traffic(daemon)));
}

/* Returns 1 when the mirror is to end. */
static int handle_signal(struct daemon *daemon, int number, struct error *err)
{
	struct session *session = &daemon->session;

	if (number == SIGHUP)
		return reload(daemon, err);
	if (number == SIGUSR1) {
		if (session_snapshot(session, err) < 0)
			report("warning: %s", err->text);
		report_counts(daemon);
		return 0;
	}
	if (number == SIGQUIT || session->config->keep)
		return 1;
	return panel_set_power(session->panel, POWER_OFF, err) < 0 ? -1 : 1;
}

/* No ping is sent if this thread hangs, or if the capture thread does. */
static void notify_systemd(struct daemon *daemon, uint64_t now_us)
{
	uint64_t interval_us = daemon->watchdog_us / PINGS_PER_TIMEOUT;

	if (!daemon->ready && mirror_is_ready(daemon->mirror))
		service_notify("READY=1");
	daemon->ready = mirror_is_ready(daemon->mirror);
	if (now_us < daemon->ping_us)
		return;
	daemon->ping_us = interval_us ? now_us + interval_us : NEVER;
	if (mirror_busy_us(daemon->mirror) < interval_us)
		service_notify("WATCHDOG=1");
}

/* Returns the signal that came, or 0. */
static int await(struct daemon *daemon, uint64_t due_us)
{
	struct pollfd fds[] = { { daemon->signal_fd, POLLIN },
				{ mirror_fd(daemon->mirror), POLLIN } };
	uint64_t now_us = clock_now_us(), left_us = due_us - MIN(now_us, due_us);
	struct timespec left = { left_us / 1000000, left_us % 1000000 * 1000 };
	struct signalfd_siginfo info;

	if (ppoll(fds, ARRAY_SIZE(fds), due_us == NEVER ? NULL : &left, NULL) <= 0 ||
	    !fds[0].revents || read(daemon->signal_fd, &info, sizeof(info)) < 0)
		return 0;
	return (int)info.ssi_signo;
}

static int serve(struct daemon *daemon, struct error *err)
{
	struct session *session = &daemon->session;
	uint64_t due_us;
	int result, number;

	daemon->watchdog_us = service_watchdog_us();
	while ((result = mirror_step(daemon->mirror, &due_us, err)) == 0) {
		notify_systemd(daemon, clock_now_us());
		session_animate(session);
		/* Only a session that animates has drawn by now. */
		if (session->drawn_us)
			due_us = MIN(due_us, clock_now_us() + ANIMATE_US);
		number = await(daemon, MIN(due_us, daemon->ping_us));
		if (number && (result = handle_signal(daemon, number, err)) != 0)
			break;
	}
	notify_systemd(daemon, clock_now_us());
	service_notify("STOPPING=1");
	return MIN(result, 0);
}

/* Once frames have been sent, even bad input must leave the state saved and the counts told. */
static int conclude(struct daemon *daemon, int result, struct error *err)
{
	if (!daemon->session.panel || (result < 0 && !mirror_is_ready(daemon->mirror)))
		return result;
	report_counts(daemon);
	add_counts(daemon);
	if (result == 0)
		return 0;
	report("%s", err->text);
	json_object_set_new(daemon->session.json, "error", json_text(err->text));
	return err->kind;
}

static int catch_signals(struct daemon *daemon, struct error *err)
{
	static const int caught[] = { SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGUSR1 };
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(caught); i++)
		sigaddset(&set, caught[i]);
	sigprocmask(SIG_BLOCK, &set, NULL);
	daemon->signal_fd = signalfd(-1, &set, SFD_CLOEXEC);
	if (daemon->signal_fd < 0)
		return fail_errno(err, ERROR_DEVICE, errno, "cannot catch signals: %s",
				  strerror(errno));
	return 0;
}

static int start(struct daemon *daemon, struct error *err)
{
	struct session *session = &daemon->session;

	daemon->setup = setup_read(daemon->call, session, err);
	if (!daemon->setup || session_open(session, 0, err) < 0 || catch_signals(daemon, err) < 0)
		return -1;
	snprintf(session->caption, sizeof(session->caption), "mirroring");
	daemon->mirror = mirror_new((struct logger){ log_change, daemon }, err);
	if (!daemon->mirror)
		return -1;
	return mirror_start(daemon->mirror, session->panel, &daemon->setup->config.mirror, err);
}

static int run(struct invocation *call, struct error *err)
{
	struct daemon daemon = { .call = call, .signal_fd = -1 };
	int result = start(&daemon, err);

	if (result == 0)
		result = conclude(&daemon, serve(&daemon, err), err);
	if (!daemon.session.panel)
		json_decref(daemon.session.json);
	result = session_finish(&daemon.session, result, err);
	mirror_free(daemon.mirror);
	setup_free(daemon.setup);
	if (daemon.signal_fd >= 0)
		close(daemon.signal_fd);
	return result;
}

const struct command mirror_command = {
	.name = "mirror",
	.summary = "Keep the panel equal to a screen, or play raw frames",
	.notes = "SIGTERM and SIGINT power the panel down, SIGHUP rereads the config file, and "
		 "SIGUSR1 prints the counts. To play a video:\n"
		 "  ffmpeg -re -i FILE -s 128x128 -pix_fmt rgb24 -f rawvideo - |\n"
		 "    dispctl mirror --source - --source-size 128x128",
	.groups = PANEL_GROUPS | PICTURE_GROUPS | BIT(GROUP_ADJUST) | BIT(GROUP_PLACE) |
		  BIT(GROUP_MIRROR),
	.run = run,
};
