// SPDX-License-Identifier: MIT
/* Reading a daemon's config again, and going back to the old one if the new does not work. */
#include <stdio.h>

#include "private.h"
#include "signals.h"

/* The old panel must go first, since the new one may need its lock and its lines. */
static int reopen_panel(struct service *service, struct error *err)
{
	const struct service_hooks *hooks = &service->options.hooks;
	struct holder *holder = &service->holder;
	char text[sizeof(err->text) + 16];

	server_close(service->server);
	service->server = NULL;
	if (holder->panel) {
		if (holder_end_feeds(holder, NULL, err) < 0 || panel_save(holder->panel, err) < 0) {
			snprintf(text, sizeof(text), "warning: %s", err->text);
			logger_printf(&service->logger, "%s", text);
		}
		holder->earlier = bus_stats_sum(holder->earlier, panel_stats(holder->panel));
	}
	panel_close(holder->panel);
	holder->panel = NULL;
	if (hooks->on_reload && hooks->on_reload(hooks->context, true, err) < 0)
		return -1;
	return service_take_panel(service, 0, err);
}

/* With `prove`, new wiring must be seen to work. */
static int adopt(struct service *service, bool prove,
		 int (*resume)(void *context, struct error *err), void *context, struct error *err)
{
	const struct service_hooks *hooks = &service->options.hooks;
	struct panel_config config = service->options.config->panel;
	struct holder *holder = &service->holder;
	bool was_client = service->remote.connection.fd >= 0;

	if (service_read_setup(service, err) < 0)
		return -1;
	if (!was_client &&
	    (!holder->panel || !panel_same_wiring(panel_config(holder->panel), &config))) {
		if (reopen_panel(service, err) < 0 || resume(context, err) < 0)
			return -1;
		return prove && !holder->sender.dark ?
			       panel_set_power(holder->panel, POWER_ON, err) :
			       0;
	}
	/* The command line's settings have been applied, and `set` may have changed them since. */
	service->setup.changes.count = config.changes.count = 0;
	if (!was_client && (panel_reconfigure(holder->panel, &config, err) < 0 ||
			    holder_follow_panel(holder, err) < 0))
		return -1;
	if (resume(context, err) < 0)
		return -1;
	return prove && hooks->on_reload ? hooks->on_reload(hooks->context, false, err) : 0;
}

static void swap(struct config *a, struct config *b)
{
	struct config kept = *a;

	*a = *b;
	*b = kept;
}

int service_reload(struct service *service, int (*resume)(void *context, struct error *err),
		   void *context, struct error *err)
{
	char text[sizeof(err->text) + 64] = "the configuration is reloaded";
	struct config *config = service->options.config, other = { 0 };
	bool is_read, is_adopted = false;
	int result = 0;

	systemd_notify("RELOADING=1\nMONOTONIC_USEC=%ju", (uintmax_t)clock_now_us());
	is_read = options_copy_command_line(&other.options, &config->options, err) == 0 &&
		  config_load(&other, service->options.groups, err) == 0;
	if (is_read) {
		swap(config, &other);
		is_adopted = adopt(service, true, resume, context, err) == 0;
	}
	if (!is_adopted)
		snprintf(text, sizeof(text), "keeping the old configuration: %s", err->text);
	if (is_read && !is_adopted) {
		swap(config, &other);
		result = adopt(service, false, resume, context, err);
	}
	/* A panel that failed to go back may still point into the new options. */
	if (result < 0 && service->holder.panel) {
		server_close(service->server);
		service->server = NULL;
		holder_end_feeds(&service->holder, NULL, &(struct error){ 0 });
		panel_close(service->holder.panel);
		service->holder.panel = NULL;
	}
	config_free(&other);
	logger_printf(&service->logger, "%s", text);
	return result;
}
