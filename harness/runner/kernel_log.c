// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/kernel_log.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* So that a driver which floods the log cannot hold up the run. */
#define MAX_RECORDS 100000
#define MAX_REPORT_RECORDS 1000
#define MAX_LINES 80
#define MAX_LINE_LENGTH 240
/* Another CPU may still be writing a report. */
#define QUIET_MS 50

#define TAINT_LETTERS "PFSRMBUDAWCIOELKXTNJ"
/* B, D, W and L, which follow a report in the log. */
#define TAINTS_OF_REPORTS (BIT(5) | BIT(7) | BIT(9) | BIT(14))

#define STARTS_WITH_ANY(message, marks) has_mark(message, marks, ARRAY_SIZE(marks), true)
#define HAS_ANY(message, marks) has_mark(message, marks, ARRAY_SIZE(marks), false)

static const char *const headlines[] = {
	"WARNING: ",
	"BUG: ",
	"kernel BUG at",
	"UBSAN: ",
	"Oops",
	"Internal error: ",
	"Unable to handle kernel",
	"general protection fault",
	"divide error",
	"Division by zero",
	"watchdog: BUG: ",
	"INFO: trying to register non-static key",
	"Kernel panic",
};

static const char *const elsewhere[] = {
	" Comm: swapper", " Comm: kworker", " kthread+",  "kthread from",     "<IRQ>",
	"<NMI>",	  "_softirq+",	    "_softirqs+", "handle_irq_event", "el1_interrupt+",
	"el0_interrupt+", "__irq_svc",	    "__irq_usr",
};

static const char *const noise[] = {
	" ? ",		 "Modules linked in",
	"Hardware name", "Code: ",
	"RSP: ",	 "RAX: ",
	"RDX: ",	 "RBP: ",
	"R10: ",	 "R13: ",
	"FS: ",		 "CS: ",
	"CR2: ",	 "DR0: ",
	"DR3: ",	 "PKRU: ",
	"---",		 "===",
	" <TASK>",	 " </TASK>",
};

/* Frames that every stack has. A lockdep or KASAN report has three stacks to make room for. */
static const char *const plumbing[] = {
	" dump_stack",	  " kasan_save_",    " vfs_ioctl+",	  "_sys_ioctl+",
	" x64_sys_call+", " do_syscall_64+", " entry_SYSCALL_64",
};

static bool has_mark(const char *message, const char *const *marks, size_t count, bool at_start)
{
	for (size_t i = 0; i < count; i++)
		if (at_start ? !strncmp(message, marks[i], strlen(marks[i])) :
			       strstr(message, marks[i]) != NULL)
			return true;
	return false;
}

void kernel_report_free(struct kernel_report *report)
{
	text_free(&report->headline);
	text_free(&report->lines);
	*report = (struct kernel_report){ 0 };
}

static const char *cleaned(const char *message)
{
	return tmp_clean(message, MIN(strlen(message), MAX_LINE_LENGTH));
}

/* Each stack dump has a line "CPU: 0 UID: 0 PID: 97 Comm: parm Tainted: ...". */
static bool starts_dump(const char *message)
{
	return !strncmp(message, "CPU: ", strlen("CPU: ")) && strstr(message, " PID: ") &&
	       strstr(message, " Comm: ");
}

static bool is_cut(const char *message)
{
	return strstr(message, "[ cut here ]");
}

static bool starts_report(const char *message)
{
	return STARTS_WITH_ANY(message, headlines) || starts_dump(message) || is_cut(message);
}

static bool is_dumped(const struct kernel_report *report)
{
	return report->command[0];
}

/* /dev/kmsg escapes the line breaks inside a message, of which lockdep's have many. */
static void add_lines(struct kernel_report *report, const char *message)
{
	static const char line_break[] = "\\x0a";

	while (*message) {
		const char *end = strstr(message, line_break) ?: strchr(message, '\0');

		if (end > message && report->line_count++ < MAX_LINES) {
			text_add_clean(&report->lines, message,
				       MIN(end - message, MAX_LINE_LENGTH));
			text_add(&report->lines, "\n");
		}
		message = *end ? end + strlen(line_break) : end;
	}
}

static void add_message(struct kernel_report *report, const char *message)
{
	if (!report->headline.length && STARTS_WITH_ANY(message, headlines))
		text_add(&report->headline, "%s", cleaned(message));
	if (starts_dump(message)) {
		const char *command = strstr(message, " Comm: ") + strlen(" Comm: ");

		report->pid = (pid_t)strtol(strstr(message, " PID: ") + strlen(" PID: "), NULL, 10);
		snprintf(report->command, sizeof(report->command), "%.*s",
			 (int)strcspn(command, " "), command);
	}
	report->anonymous |= is_dumped(report) && HAS_ANY(message, elsewhere);
	if (!STARTS_WITH_ANY(message, noise) && !HAS_ANY(message, plumbing))
		add_lines(report, message);
}

static bool ends_report(const struct kernel_report *report, const char *message)
{
	return is_dumped(report) && (!strncmp(message, "---[ end ", strlen("---[ end ")) ||
				     !strncmp(message, "=====", strlen("=====")));
}

/* A headline alone may be a driver's own words, and a thread may dump its stack for no fault. */
static bool conclude(struct kernel_report *report)
{
	if (!is_dumped(report) || (report->anonymous && !report->headline.length)) {
		kernel_report_free(report);
		return false;
	}
	if (!report->headline.length)
		text_add(&report->headline, "%.*s", (int)strcspn(text_get(&report->lines), "\n"),
			 text_get(&report->lines));
	return true;
}

/* The text of the next record, which has the form "fields;text\n". NULL after the last. */
static const char *next_message(struct kernel_log *log, int patience_ms)
{
	struct pollfd more = { .fd = log->records, .events = POLLIN };
	static char record[8192];
	ssize_t length;

	if (log->unread.length)
		return tmp_take(&log->unread);
	if (patience_ms)
		poll(&more, 1, patience_ms);
	/* EPIPE says that older records were overwritten. */
	do
		length = read(log->records, record, sizeof(record) - 1);
	while (length < 0 && (errno == EPIPE || errno == EINTR));
	if (length <= 0)
		return NULL;
	record[length] = '\0';
	record[strcspn(record, "\n")] = '\0';
	return strchr(record, ';') ? strchr(record, ';') + 1 : record;
}

static bool read_report(struct kernel_log *log, const char *message, struct kernel_report *report)
{
	for (int i = 0; message && i < MAX_REPORT_RECORDS && !ends_report(report, message); i++) {
		if (i && (is_cut(message) || (is_dumped(report) && starts_report(message)))) {
			text_add(&log->unread, "%s", message);
			break;
		}
		add_message(report, message);
		message = next_message(log, QUIET_MS);
	}
	return conclude(report);
}

static unsigned long read_taint(const struct kernel_log *log)
{
	char text[32] = "";

	return pread(log->taint, text, sizeof(text) - 1, 0) > 0 ? strtoul(text, NULL, 10) : 0;
}

static void report_taint(unsigned long taints, struct kernel_report *report)
{
	text_add(&report->headline, "new taint ");
	for (size_t bit = 0; bit < 8 * sizeof(taints); bit++)
		if (taints >> bit & 1)
			text_add(&report->headline, "%c",
				 bit < strlen(TAINT_LETTERS) ? TAINT_LETTERS[bit] : '?');
	text_add(&report->headline, ", which admin-guide/tainted-kernels explains");
	report->anonymous = true;
}

bool kernel_log_next(struct kernel_log *log, struct kernel_report *report)
{
	/* Before the log, which by then has the report that caused it. */
	unsigned long taints = read_taint(log) & ~log->known;
	const char *message;

	for (int i = 0; i < MAX_RECORDS && (message = next_message(log, 0)); i++) {
		if (starts_report(message) && read_report(log, message, report)) {
			log->known |= TAINTS_OF_REPORTS;
			return true;
		}
	}
	log->known |= taints;
	if (taints)
		report_taint(taints, report);
	return taints;
}

bool kernel_log_open(struct kernel_log *log)
{
	*log = (struct kernel_log){ 0 };
	log->taint = open("/proc/sys/kernel/tainted", O_RDONLY | O_CLOEXEC);
	log->known = read_taint(log);
	log->records = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (log->records < 0)
		return false;
	lseek(log->records, 0, SEEK_END);
	return true;
}

/* Reads from the oldest record until @mark has come @limit times, and says how often it did. */
static size_t pass_marks(struct kernel_log *log, const char *mark, size_t limit)
{
	const char *message;
	size_t count = 0;

	lseek(log->records, 0, SEEK_SET);
	for (int i = 0; i < 10 * MAX_RECORDS && count < limit && (message = next_message(log, 0));
	     i++)
		count += strstr(message, mark) != NULL;
	return count;
}

bool kernel_log_rewind(struct kernel_log *log, const char *mark)
{
	return pass_marks(log, mark, pass_marks(log, mark, SIZE_MAX));
}

void kernel_log_close(struct kernel_log *log)
{
	if (log->records >= 0)
		close(log->records);
	if (log->taint >= 0)
		close(log->taint);
	text_free(&log->unread);
}

/* "<4>[   12.345678][  T97] text" */
static const char *without_prefix(const char *line)
{
	const char *rest = line + strspn(line, "<0123456789>");

	if (*rest != '[')
		return line;
	while (*rest == '[' && strchr(rest, ']'))
		rest = strchr(rest, ']') + 1;
	return rest + (*rest == ' ');
}

void kernel_log_last_words(const char *text, struct kernel_report *report)
{
	FOR_EACH_TEXT_LINE(line, text) {
		const char *message = without_prefix(line);
		bool panic = !strncmp(message, "Kernel panic", strlen("Kernel panic"));

		/* A panic belongs with the oops that led to it. */
		if (panic) {
			text_free(&report->headline);
			report->line_count = MIN(report->line_count, MAX_LINES / 2);
		} else if (starts_report(message) && !starts_dump(message) &&
			   (is_dumped(report) || !report->headline.length)) {
			kernel_report_free(report);
		}
		if (report->headline.length || starts_report(message))
			add_message(report, message);
	}
}
