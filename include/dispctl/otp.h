/* SPDX-License-Identifier: MIT */
/* The guarded burn of one-time memory: its plan, its programming supply and its log. */
#ifndef DISPCTL_OTP_H
#define DISPCTL_OTP_H

#include <dispctl/panel.h>

#define OTP_SERIAL_MAX_BYTES 256
#define OTP_LOG_MAX_BYTES (1 << 30)
#define OTP_LOG_LINE_MAX_BYTES 16384

enum otp_outcome {
	OTP_VERIFIED,
	OTP_UNCHECKED,	  /* burnt, and no check was wanted */
	OTP_UNVERIFIED,	  /* burnt, but there is no verdict */
	OTP_FAILED_CHECK, /* burnt, and judged bad */
	OTP_INTERRUPTED,  /* it went wrong under voltage: the fuses may be in any state */
	OTP_NOT_BURNT,	  /* it stopped before the pulse, so the serial may be used again */
	OTP_OUTCOME_COUNT
};

extern const char *const otp_outcome_names[OTP_OUTCOME_COUNT];

struct otp_job {
	const struct panel_config *config;
	const char *serial;
	int16_t values[OTP_VALUES_MAX];
	uint64_t settle_us; /* after each edge of the supply */
	/*
	 * For a supply that a person switches: returns whether they have. It is called with signals
	 * blocked, and must let them in while it waits.
	 */
	bool (*switch_by_hand)(void *context, bool on);
	/* Optional. Called before each step of the burn. */
	void (*on_step)(void *context, const struct otp_step *step);
	void *context;
	bool real_time; /* a simulated burn takes as long as a real one */
};

/* The chip, its lines, the serial (if there is one) and the voltage that the values would give. */
int otp_check_job(const struct otp_job *job, struct error *err);
/* Adds the steps that make sure of no voltage, whatever an earlier run has left. */
void otp_plan_supply_off(const struct otp_job *job, struct otp_steps *steps);
/* From the values on show until the supply is off and has settled. */
void otp_plan_burn(const struct otp_job *job, struct otp_steps *steps);
/* Plays steps that do not raise the supply. */
int otp_play(struct panel *panel, const struct otp_steps *steps, struct error *err);
/* Resets and initialises the panel, with a test pattern on it. The supply must be off. */
int otp_restart(struct panel *panel, struct error *err);
/* Sets the panel up to show what the fuses hold, restarts it and runs the datasheet's check. */
int otp_show_check(struct panel *panel, struct error *err);

/* The log: JSON Lines, shared by any number of jigs. docs/otp.md has the format. */

/* With `create` it is opened to append, and made if need be. Returns a file descriptor. */
int otp_log_open(const char *path, bool create, struct error *err);
/*
 * Returns 1 if the log forbids burning the serial, with the reason in `err`; else 0 or -1. It takes
 * no lock, as otp_begin() asks again under one.
 */
int otp_log_forbids(int fd, const char *serial, bool rehearsal, struct error *err);

/* Burning */

struct otp_burn;

/*
 * Starts the guard, and puts the intent on disk unless the log forbids it. Sends nothing. From here
 * on the guard switches the supply off, and logs the result, if this process dies.
 */
struct otp_burn *otp_begin(struct panel *panel, const struct otp_job *job, int log_fd,
			   struct error *err);
/*
 * Gives the one pulse, and leaves the supply off however that goes. Returns OTP_UNVERIFIED if all
 * went well; else OTP_NOT_BURNT or OTP_INTERRUPTED, with the cause in `err`. A signal stops it
 * before the pulse, and after that waits until the supply is off.
 */
enum otp_outcome otp_fire(struct otp_burn *burn, struct error *err);
/* Logs the result, dismisses the guard and frees the burn. */
int otp_end(struct otp_burn *burn, enum otp_outcome outcome, const char *detail, struct error *err);

/* Finds, without running it, a command that could give no true verdict. */
int otp_check_judge(const char *command, struct error *err);
/*
 * Runs a shell command with the serial and values in its environment, and its output on standard
 * error. Returns OTP_VERIFIED, or OTP_FAILED_CHECK or OTP_UNVERIFIED with the reason in `err`.
 */
enum otp_outcome otp_judge(const struct otp_job *job, struct panel *panel, const char *command,
			   uint64_t timeout_us, struct error *err);

#endif
