// SPDX-License-Identifier: MIT
/* Questions for the person at a burning jig. They go to standard error, clear of any JSON. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "otp-cli.h"

#define KEY_EOF '\004'

bool operator_present(void)
{
	return isatty(STDIN_FILENO);
}

static int next_key(void)
{
	unsigned char key;

	return signals_await_input(STDIN_FILENO) && read(STDIN_FILENO, &key, 1) == 1 ? key : EOF;
}

/* Returns the trimmed answer, or NULL if none came. What was typed ahead answers nothing. */
PRINTF_LIKE(3, 4) static const char *ask(char *line, size_t size, const char *question, ...)
{
	size_t length = 0;
	va_list args;
	int key;

	tcflush(STDIN_FILENO, TCIFLUSH);
	va_start(args, question);
	vfprintf(stderr, question, args);
	va_end(args);

	while ((key = next_key()) != EOF && key != '\n')
		if (length + 1 < size)
			line[length++] = (char)key;
	line[length] = '\0';
	if (key == EOF)
		fputc('\n', stderr);
	return key == EOF ? NULL : text_trim(line);
}

bool operator_confirms(const struct otp_job *job)
{
	char values[128], serial[4 * OTP_SERIAL_MAX_BYTES + 1], line[64];
	const char *answer;

	answer = ask(
		line, sizeof(line),
		"%s %s into the %s with serial %s, at %g V. This cannot be undone.\nType 'burn' to "
		"go ahead: ",
		job->config->simulated ? "Rehearse burning" : "Burn",
		otp_values_text(job, values, sizeof(values)), job->config->chip->name,
		text_printable(serial, sizeof(serial), job->serial),
		job->config->chip->otp->supply_volts);
	return answer && text_same_name(answer, "burn");
}

/* A word is asked for, so that a stray Enter cannot vouch for the supply. */
bool operator_switches(void *job, bool on)
{
	const struct chip_otp *otp = ((const struct otp_job *)job)->config->chip->otp;
	const char *word = on ? "on" : "off", *answer;
	/* Whatever stopped the burn, the supply must still go off. Only a new signal ends that
	 * wait. */
	bool stopped = !on && signals_take_stop();
	char line[64];

	do {
		answer = ask(line, sizeof(line),
			     "Switch the %g V supply %s, then type '%s': ", otp->supply_volts,
			     on ? "ON" : "OFF", word);
	} while (answer && !text_same_name(answer, word));
	if (stopped)
		signals_stop();

	return answer;
}

enum otp_outcome operator_judges(const struct otp_job *job)
{
	static const char *const answers[] = { "no", "yes", "n", "y" };
	struct error ignored;
	const char *answer;
	char line[64];
	int index;

	do {
		answer = ask(line, sizeof(line), "%s [yes/no] ", job->config->chip->otp->question);
		if (!answer)
			return OTP_UNVERIFIED;
		index = parse_choice(answer, answers, ARRAY_SIZE(answers), &ignored);
	} while (index < 0);
	return index % 2 ? OTP_VERIFIED : OTP_FAILED_CHECK;
}

/* A step past a limit is ignored. */
static int nudge(struct session *session, struct otp_job *job, unsigned which, int by,
		 struct error *err)
{
	const struct chip_otp *otp = job->config->chip->otp;
	struct otp_steps steps = { .count = 0 };
	struct otp_job moved = *job;
	struct error ignored;

	moved.values[which] += by;
	if (moved.values[which] < otp->values[which].min ||
	    moved.values[which] > otp->values[which].max || otp_check_job(&moved, &ignored) < 0)
		return 0;
	otp->trial(&steps, job->values, moved.values);
	job->values[which] = moved.values[which];
	return otp_play(session->panel, &steps, err);
}

static int tune(struct session *session, struct otp_job *job, struct error *err)
{
	const struct chip_otp *otp = job->config->chip->otp;
	unsigned which = 0;

	for (;;) {
		int key;

		fputc('\r', stderr);
		for (unsigned i = 0; i < otp->value_count; i++)
			fprintf(stderr, i == which ? "[%s=%d]  " : " %s=%d   ", otp->values[i].name,
				job->values[i]);
		key = next_key();
		if (key == '\n' || key == '\r')
			return 1;
		if (key == EOF || key == KEY_EOF || key == 'q')
			return 0;
		if (key == '\t')
			which = which + 1 < otp->value_count ? which + 1 : 0;
		if (key && strchr("+=-", key) &&
		    nudge(session, job, which, key == '-' ? -1 : 1, err) < 0)
			return -1;
	}
}

int operator_tunes(struct session *session, struct otp_job *job, struct error *err)
{
	struct termios usual, keys;
	int result;

	session_animate(session);
	session->screen.drawn_lines = 0;
	fprintf(stderr, "+ and - move the value%s, Enter accepts, and q gives up.\n",
		job->config->chip->otp->value_count > 1 ? ", Tab picks the other" : "");
	if (tcgetattr(STDIN_FILENO, &usual) < 0)
		return 0;
	keys = usual;
	keys.c_lflag &= ~(ICANON | ECHO);
	keys.c_cc[VMIN] = 1;
	tcsetattr(STDIN_FILENO, TCSAFLUSH, &keys);
	result = tune(session, job, err);
	tcsetattr(STDIN_FILENO, TCSANOW, &usual);
	fputc('\n', stderr);
	return result;
}
