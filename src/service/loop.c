// SPDX-License-Identifier: MIT
/* The event loop of every command that stays. */
#include <errno.h>
#include <signal.h>

#include "private.h"
#include "signals.h"

#define PINGS_PER_TIMEOUT 3
/* How long a panel may fail before it has ever worked, or once there is nothing more to show. */
#define GIVE_UP_US 3000000

enum feed_state {
	FEED_RUNNING,
	FEED_OVER,   /* or there is none */
	FEED_FAILED, /* the loop ends with `feed_error`, once the frames before it are up */
};

struct loop {
	struct service *service;
	struct stay stay;

	enum feed_state feed_state;
	struct error feed_error;
	unsigned generation; /* of the shape that the feed was started in */
	bool is_restart;     /* which is no reason to wake the panel, or to resend */

	bool told_ready;
	uint64_t watchdog_us, ping_us;
};

static bool feeds(const struct loop *loop)
{
	return loop->feed_state == FEED_RUNNING;
}

static bool is_holder(const struct loop *loop)
{
	return loop->service->holder.panel;
}

static bool has_reason_to_stay(const struct loop *loop)
{
	return clock_now_us() < loop->stay.until_us || feeds(loop) || loop->service->scrolls ||
	       layers_count(&loop->service->holder.layers, LAYER_TIMED);
}

static int start_feed(struct loop *loop, struct error *err)
{
	struct service *service = loop->service;
	const struct config *config = service->options.config;
	struct feed *feed = loop->stay.feed;
	const struct request look = { REQUEST_LOOK, .wants_picture = true, .only_base = true };
	struct frame picture;
	int result;

	if (service_request(service, &look, err) < 0 ||
	    service_reply_frame(service, "picture", &picture, err) < 0)
		return -1;
	result = feed_start(feed, service_shape(service), &picture, err);
	frame_free(&picture);
	if (result < 0 ||
	    service_request(service,
			    &(struct request){ loop->stay.is_mirror ? REQUEST_MIRROR : REQUEST_FEED,
					       .mask = feed->mask,
					       .no_wake = config->no_wake || loop->is_restart,
					       .resend = config->resend && !loop->is_restart,
					       .refresh_us = config->refresh_us,
					       .blank_us = config->blank_us },
			    err) < 0)
		return -1;
	loop->is_restart = true;
	service->remote.reshaped = service->remote.ended = false;
	loop->generation = service->holder.generation;
	return 0;
}

static int hold_lines(const struct holder *holder, struct error *err)
{
	if (!holder->panel || !panel_is_running(holder->panel))
		return 0;
	return panel_connect(holder->panel, err) ? 0 : -1;
}

/* For a daemon with no feed of its own: it lights the panel, or holds its lines as they are. */
static int start_serving(struct service *service, struct error *err)
{
	const struct config *config = service->options.config;
	struct holder *holder = &service->holder;

	holder->takes_mirror = true;
	holder->refresh_us = config->refresh_us;
	holder->blank_us = config->blank_us;
	holder->sender.changed_us = holder->sender.refreshed_us = clock_now_us();
	if (!holder->mirror_owner)
		sender_configure(&holder->sender, holder->refresh_us, holder->blank_us, false);
	if (service_request(service, &(struct request){ REQUEST_SET }, err) < 0 ||
	    hold_lines(holder, err) < 0)
		return -1;
	return holder_has_layers(holder) || service_save(service, err) >= 0 ? 0 : -1;
}

/* Follows the start, a reload and a change of holder. */
static int resume(void *context, struct error *err)
{
	struct loop *loop = context;

	if (loop->stay.is_daemon && !loop->stay.feed)
		return start_serving(loop->service, err);
	return feeds(loop) ? start_feed(loop, err) : 0;
}

static void listen_if_holder(struct service *service)
{
	struct error err;

	if (!service->holder.panel || service->server)
		return;
	service->server = server_open(&service->holder, &service->options.hooks, &err);
	if (!service->server)
		logger_printf(&service->logger, "warning: %s", err.text);
}

/* The holder has left, so this command takes the panel, or finds who has, and goes on. */
static int find_panel_again(struct loop *loop, struct error *err)
{
	struct service *service = loop->service;
	struct request scroll = service->scroll;
	double done =
		(double)(clock_now_us() - service->scroll_began_us) * scroll.scroll.rate / 1e6;

	if (service_attach(service,
			   clock_now_us() + GIVE_UP_US + service->options.config->panel.wait_us,
			   err) < 0 ||
	    hold_lines(&service->holder, err) < 0)
		return -1;
	scroll.no_wake = true;
	if (scroll.scroll.steps != SCROLL_ENDLESS)
		scroll.scroll.steps -= (long)MIN(done, (double)scroll.scroll.steps);
	if ((service->scrolls && service_request(service, &scroll, err) < 0) ||
	    resume(loop, err) < 0)
		return -1;
	listen_if_holder(service);
	return 0;
}

static void end_motion(struct loop *loop)
{
	loop->service->scrolls = false;
	if (feeds(loop))
		loop->feed_state = FEED_OVER;
}

/* These two find out what others have done to this command's scroll or feed. */
static int follow_clients(struct loop *loop, struct error *err)
{
	const struct holder *holder = &loop->service->holder;

	if (!holder_has_feed(holder, OWNER_SELF))
		end_motion(loop);
	return feeds(loop) && loop->generation != holder->generation ? start_feed(loop, err) : 0;
}

static int follow_holder(struct loop *loop, struct error *err)
{
	struct remote *remote = &loop->service->remote;

	remote_listen(remote);
	/* A holder that leaves the panel off ends every command but a mirror, which lights it. */
	if (remote->stopped && loop->stay.is_daemon)
		loop->is_restart = false;
	else if (remote->stopped)
		loop->stay.until_us = 0;
	if (remote->ended || (remote->stopped && !loop->stay.is_daemon))
		end_motion(loop);
	remote->ended = false;
	if (remote->gone)
		return has_reason_to_stay(loop) ? find_panel_again(loop, err) : 0;
	return feeds(loop) && remote->reshaped ? start_feed(loop, err) : 0;
}

static int step_feed(struct loop *loop, uint64_t *due_us, struct error *err)
{
	struct service *service = loop->service;
	struct feed *feed = loop->stay.feed;
	uint64_t next_us = NEVER;
	int result = feed->ops->step(feed, clock_now_us(), &next_us, &loop->feed_error);

	*due_us = MIN(*due_us, next_us);
	if (result == FEED_FRAME &&
	    service_request_once(service, &(struct request){ REQUEST_FRAME, .frame = feed->frame },
				 err) < 0)
		return !is_holder(loop) && err->cause == EAGAIN ? 0 : -1;
	service->was_ready |= result == FEED_FRAME && !is_holder(loop);
	if (result < 0 || result == FEED_END)
		loop->feed_state = result < 0 ? FEED_FAILED : FEED_OVER;
	return 0;
}

/* Returns 1 when there is no more reason to stay, and the last frame is up. */
static int is_done(const struct loop *loop, struct error *err)
{
	const struct sender *sender = &loop->service->holder.sender;
	bool stays = has_reason_to_stay(loop);
	bool has_nothing = loop->feed_state == FEED_FAILED && !sender->unsent && !sender->lit;

	if (!is_holder(loop))
		return !stays;
	if (sender_is_failing(sender) && (!stays || (feeds(loop) && !sender->lit)) &&
	    clock_now_us() >= sender->failing_since_us + GIVE_UP_US) {
		*err = sender->failure;
		return -1;
	}
	return !stays && (!sender->stale || has_nothing);
}

/* This thread shows that it runs by getting here. A feed's own thread is asked. */
static void notify_systemd(struct loop *loop, uint64_t now_us)
{
	struct service *service = loop->service;
	const struct sender *sender = &service->holder.sender;
	uint64_t interval_us = loop->watchdog_us / PINGS_PER_TIMEOUT;
	struct feed *feed = loop->stay.feed;

	service->was_ready |= !feed || sender->lit || sender->dark;
	if (!loop->stay.is_daemon)
		return;
	if (service->was_ready && !loop->told_ready)
		systemd_notify("READY=1");
	loop->told_ready = service->was_ready;
	if (now_us < loop->ping_us)
		return;
	loop->ping_us = interval_us ? now_us + interval_us : NEVER;
	if (!feed || !feed->ops->busy_us || feed->ops->busy_us(feed) < interval_us)
		systemd_notify("WATCHDOG=1");
}

static void wait_for_events(struct loop *loop, uint64_t due_us)
{
	struct service *service = loop->service;
	const struct service_hooks *hooks = &service->options.hooks;
	struct pollfd fds[2 + SERVER_FDS] = { { feeds(loop) ? loop->stay.feed->fd : -1, POLLIN },
					      { service->remote.connection.fd, POLLIN } };
	size_t count = 2 + (service->server ? server_prepare(service->server, fds + 2) : 0);
	const struct remote *remote = &service->remote;

	if (hooks->on_turn)
		due_us = MIN(due_us, hooks->on_turn(hooks->context));
	/* News that came with a reply has been read already. */
	if (!is_holder(loop) && feeds(loop) && (remote->ended || remote->reshaped || remote->gone))
		due_us = 0;
	signals_poll(fds, count, MIN(due_us, loop->ping_us));
	if (service->server && !signals_stopping())
		server_serve(service->server, fds + 2);
}

static int handle_signals(struct loop *loop, struct error *err)
{
	const struct service_hooks *hooks = &loop->service->options.hooks;

	if (!loop->stay.is_daemon)
		return 0;
	if (signals_take(SIGUSR1) && hooks->on_report)
		hooks->on_report(hooks->context);
	if (!signals_take(SIGHUP))
		return 0;
	loop->told_ready = false;
	if (service_reload(loop->service, resume, loop, err) < 0)
		return -1;
	listen_if_holder(loop->service);
	return 0;
}

/* Returns 1 when the loop is to end. */
static int turn(struct loop *loop, struct error *err)
{
	struct service *service = loop->service;
	uint64_t due_us = clock_now_us() < loop->stay.until_us ? loop->stay.until_us : NEVER;
	int done;

	if ((is_holder(loop) ? follow_clients(loop, err) : follow_holder(loop, err)) < 0 ||
	    (feeds(loop) && step_feed(loop, &due_us, err) < 0))
		return -1;
	if (is_holder(loop)) {
		if (holder_step(&service->holder, &due_us, err) < 0)
			return -1;
		service->scrolls &= holder_has_feed(&service->holder, OWNER_SELF);
		server_notify(service->server);
	}
	notify_systemd(loop, clock_now_us());
	done = is_done(loop, err);
	if (done)
		return done;
	wait_for_events(loop, due_us);
	return signals_stopping() ? 1 : handle_signals(loop, err);
}

/* A client whose holder has just gone has nothing left to end. */
static int request_if_there(struct service *service, const struct request *request,
			    struct error *err)
{
	if (service_request_once(service, request, err) == 0)
		return 0;
	return !service->holder.panel && service->remote.gone && err->cause == EAGAIN ? 0 : -1;
}

static int leave(struct loop *loop, bool has_failed, struct error *err)
{
	struct service *service = loop->service;
	bool powers_off = loop->stay.is_daemon && !has_failed && signals_stopping() &&
			  !signals_take(SIGQUIT) && !service->options.config->keep;
	bool is_off;
	int result = 0;

	if (loop->stay.is_daemon)
		systemd_notify("STOPPING=1");
	if (!service_has_panel(service))
		return 0;
	if (powers_off)
		result = request_if_there(
			service, &(struct request){ REQUEST_POWER, .power = POWER_OFF }, err);
	if (result == 0)
		result = is_holder(loop) ?
				 holder_finish(&service->holder, err) :
				 request_if_there(service, &(struct request){ REQUEST_END }, err);
	is_off = is_holder(loop) && panel_power_state(service->holder.panel) == POWER_OFF;
	server_close(service->server, is_off ? MESSAGE_STOPPED : MESSAGE_LEAVING);
	service->server = NULL;
	service->scrolls = false;
	return result;
}

int service_run(struct service *service, const struct stay *stay, struct error *err)
{
	struct loop loop = { service, *stay, stay->feed ? FEED_RUNNING : FEED_OVER,
			     .ping_us = NEVER };
	struct error late;
	int result;

	if (stay->is_daemon) {
		service->is_daemon = true;
		signals_catch_as_daemon();
		loop.watchdog_us = systemd_watchdog_us();
		loop.ping_us = 0;
	}
	signals_catch();
	if (stay->feed) {
		service->feed = stay->feed;
		service->feed->logger = service->logger;
	}
	if (resume(&loop, err) < 0)
		return -1;
	listen_if_holder(service);
	while ((result = turn(&loop, err)) == 0)
		;
	if (result > 0 && loop.feed_state == FEED_FAILED) {
		*err = loop.feed_error;
		result = -1;
	}
	return leave(&loop, result < 0, result < 0 ? &late : err) < 0 ? -1 : MIN(result, 0);
}

bool service_was_ready(const struct service *service)
{
	return service->was_ready;
}
