/* SPDX-License-Identifier: MIT */
/* The parts of otp-burn that talk to a person. */
#ifndef CLI_OTP_CLI_H
#define CLI_OTP_CLI_H

#include <dispctl/otp.h>

#include "cli.h"

/* otp-plan.c: prints every step that a burn would take, as a trace or as JSON. */
int otp_print_plan(const struct otp_job *job, struct error *err);
/* "brightness-a=70 brightness-b=33" */
char *otp_values_text(const struct otp_job *job, char *text, size_t size);
json_t *otp_values_json(const struct otp_job *job);

/* operator.c. Each gives up at the end of input, or on a signal. */
bool operator_present(void);
bool operator_confirms(const struct otp_job *job);
/* For otp_job.switch_by_hand, with the job as its context. */
bool operator_switches(void *job, bool on);
/* Returns OTP_VERIFIED, OTP_FAILED_CHECK or OTP_UNVERIFIED. */
enum otp_outcome operator_judges(const struct otp_job *job);
/* Moves the job's values on a running panel. Returns 1 if they were accepted, else 0 or -1. */
int operator_tunes(struct session *session, struct otp_job *job, struct error *err);

#endif
