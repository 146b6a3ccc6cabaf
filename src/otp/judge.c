// SPDX-License-Identifier: MIT
/* Letting a command judge a panel. Its inputs go in the environment, never in its text. */
#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "private.h"

#define BLANKS " \t\r\n"
#define POLL_US 5000
/* From here up a status is the shell's: it could not run the command, or that crashed. */
#define STATUS_NOT_EXECUTABLE 126
#define STATUS_NOT_FOUND 127

/* Whether the shell succeeds with a script and its one argument. */
static bool shell_succeeds(const char *script, const char *argument)
{
	int status = -1;
	pid_t child;

	signal(SIGCHLD, SIG_DFL);
	child = fork();
	if (child == 0) {
		execl("/bin/sh", "sh", "-c", script, "sh", argument, (char *)NULL);
		_exit(STATUS_NOT_FOUND);
	}
	return child > 0 && TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child && !status;
}

static bool can_run(const char *program)
{
	struct stat status;

	if (!strchr(program, '/'))
		return shell_succeeds("command -v -- \"$1\" >/dev/null", program);
	return stat(program, &status) == 0 && S_ISREG(status.st_mode) && access(program, X_OK) == 0;
}

int judge_check_command(const char *option, const char *command, struct error *err)
{
	const char *start = command + strspn(command, BLANKS);
	char program[PATH_MAX];

	snprintf(program, sizeof(program), "%.*s", (int)strcspn(start, BLANKS), start);
	if (!*program)
		return fail(err, ERROR_INPUT, "%s is blank; give a command, or --no-verify",
			    option);
	if (!shell_succeeds("/bin/sh -nc \"$1\" 2>/dev/null", start))
		return fail(err, ERROR_INPUT, "%s: sh cannot parse '%s'; check its quotes", option,
			    start);
	/* Only a plain first word can be looked up without running anything. */
	if (!strpbrk(program, "\"'\\$`~*?=<>|&;(") && !can_run(program))
		return fail(err, ERROR_INPUT, "%s: cannot run '%s'; check its path and mode",
			    option, program);
	return 0;
}

static void export_number(const char *prefix, const char *name, double value)
{
	char variable[80], text[32];

	snprintf(variable, sizeof(variable), "DISPCTL_%s_%s", prefix, name);
	for (char *c = variable; *c; c++)
		*c = *c == '-' ? '_' : toupper((unsigned char)*c);
	snprintf(text, sizeof(text), "%g", value);
	setenv(variable, text, 1);
}

__attribute__((noreturn)) static void exec_judge(const struct otp_job *job, const char *command,
						 const char *stage)
{
	const struct panel_config *config = job->config;
	const struct chip_otp *otp = config->chip->otp;
	const char *name;
	double value;

	setenv("DISPCTL_STAGE", stage, 1);
	setenv("DISPCTL_SERIAL", job->serial, 1);
	setenv("DISPCTL_CHIP", config->chip->name, 1);
	setenv("DISPCTL_DEVICE", job->device, 1);
	setenv("DISPCTL_REHEARSAL", job->simulator ? "1" : "0", 1);
	for (unsigned i = 0; i < otp->value_count; i++)
		export_number("VALUE", otp->values[i].name, job->values[i]);
	for (unsigned i = 0; job->simulator && (name = job->simulator->reading(job, i, &value));
	     i++)
		export_number("SIM", name, value);
	setpgid(0, 0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);

	signal(SIGPIPE, SIG_DFL);
	/* It is in the background, where reading the terminal would stop it. */
	if (freopen("/dev/null", "r", stdin) && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0)
		execl("/bin/sh", "sh", "-c", command, (char *)NULL);
	_exit(STATUS_NOT_FOUND);
}

/* Returns false, having killed it and its children, at the deadline or on a signal. */
static bool await(pid_t child, uint64_t deadline_us, int *status)
{
	pid_t ended;

	while ((ended = waitpid(child, status, WNOHANG)) == 0) {
		if (clock_now_us() >= deadline_us || !clock_sleep_until(clock_now_us() + POLL_US)) {
			kill(-child, SIGKILL);
			TEMP_FAILURE_RETRY(waitpid(child, status, 0));
			return false;
		}
	}
	return ended == child;
}

enum otp_outcome judge_run(const struct otp_job *job, const char *option, const char *command,
			   const char *stage, struct error *err)
{
	uint64_t deadline_us = clock_now_us() + job->judge_timeout_us;
	int status = 0;
	pid_t child;

	/* If SIGCHLD was inherited as ignored, the child's status would be lost. */
	signal(SIGCHLD, SIG_DFL);
	child = fork();
	if (child == 0)
		exec_judge(job, command, stage);
	if (child < 0) {
		error_set(err, ERROR_DEVICE, errno, "cannot run %s: %s", option, strerror(errno));
		return OTP_UNVERIFIED;
	}
	setpgid(child, child);
	if (!await(child, deadline_us, &status)) {
		error_set(err, ERROR_DEVICE, 0, "%s %s", option,
			  clock_now_us() >= deadline_us ?
				  "gave no verdict within --verify-timeout" :
				  "was stopped by a signal");
		return OTP_UNVERIFIED;
	}
	if (WIFSIGNALED(status)) {
		error_set(err, ERROR_DEVICE, 0, "%s died of signal %d", option, WTERMSIG(status));
		return OTP_UNVERIFIED;
	}
	status = WEXITSTATUS(status);
	error_set(err, ERROR_DEVICE, 0, "%s exited with status %d", option, status);
	if (status >= STATUS_NOT_EXECUTABLE)
		return OTP_UNVERIFIED;
	return status ? OTP_FAILED_CHECK : OTP_VERIFIED;
}
