// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/kernel_log.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* So that a driver which floods the log cannot hold up the run. */
#define MAX_RECORDS 100000

int kernel_log_open(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (log >= 0)
		lseek(log, 0, SEEK_END);
	return log;
}

/* The text of the next record, which has the form "fields;text\n". NULL after the last. */
static const char *next_message(int log)
{
	static char record[8192];
	ssize_t length;

	/* EPIPE says that older records were overwritten. */
	do
		length = read(log, record, sizeof(record) - 1);
	while (length < 0 && (errno == EPIPE || errno == EINTR));
	if (length <= 0)
		return NULL;
	record[length] = '\0';
	record[strcspn(record, "\n")] = '\0';
	return strchr(record, ';') ? strchr(record, ';') + 1 : record;
}

static bool is_headline(const char *message)
{
	static const char *const marks[] = { "WARNING:",	"BUG:",	 "BUG at",
					     "UBSAN:",		"Oops:", "divide error",
					     "Division by zero" };

	FOR_EACH(mark, marks)
		if (strstr(message, *mark))
			return true;
	return false;
}

bool kernel_log_blames(int log, const char *program, struct text *report)
{
	struct text headline = { 0 };
	const char *message;
	bool blamed = false;

	for (int i = 0; i < MAX_RECORDS && (message = next_message(log)); i++) {
		if (blamed)
			continue;
		if (!headline.length && is_headline(message))
			text_add_clean(&headline, message, strlen(message));
		/* Each dump has a line "CPU: 0 PID: 97 Comm: parm Tainted: ...", with 15 bytes of name. */
		if (!strstr(message, " Comm: "))
			continue;
		blamed = strstr(message, tmpf(" Comm: %.15s ", program));
		if (blamed)
			text_add(report, "%s",
				 headline.length ? text_get(&headline) :
						   tmp_clean(message, strlen(message)));
		text_free(&headline);
	}
	text_free(&headline);
	return blamed;
}
