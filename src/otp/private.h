/* SPDX-License-Identifier: MIT */
/* What the burn, its guard and its log share. */
#ifndef OTP_PRIVATE_H
#define OTP_PRIVATE_H

#include <sys/types.h>

#include <dispctl/otp.h>

/* How far a burn has got. The guard is told before each of these begins. */
enum stage {
	STAGE_READY,
	STAGE_SUPPLY, /* the supply may be on */
	STAGE_PULSE,  /* and the pulse may have been given */
	STAGE_SAFE,   /* the supply is off, but the burn did not run its course */
	STAGE_BURNT,
	STAGE_DONE, /* the result is logged */
};

struct otp_burn {
	struct panel *panel;
	struct bus *bus;
	struct otp_job job;
	struct otp_steps steps;
	int log_fd;
	char id[33]; /* ties a result to its intent */
	enum stage stage;
	bool supplied, pulsed; /* either may have happened */
	pid_t guard;
	int guard_fd;
};

/* plan.c */
void play_step(struct bus *bus, const struct otp_step *step);

/* guard.c */
int guard_start(struct otp_burn *burn, struct error *err);
/* Fails if the guard is no longer there. */
int guard_tell(struct otp_burn *burn, enum stage stage, struct error *err);
void guard_stop(struct otp_burn *burn);

/* burn.c: the supply off and settled, and then the other lines at rest. */
int make_safe(struct otp_burn *burn, struct error *err);

/* log.c */
/* Skips what scanners and editors add round a serial, and returns the length of the rest. */
size_t serial_core(const char **serial);
/* Each is on disk when it returns 0. */
int log_intent(const struct otp_burn *burn, struct error *err);
/* With `if_missing`, only if the log has this burn's intent and no result for it. */
int log_result(const struct otp_burn *burn, enum otp_outcome outcome, const char *detail,
	       bool if_missing, struct error *err);

#endif
