/* SPDX-License-Identifier: GPL-2.0-only */
/* Warnings, oopses, lockdep and sanitizer reports in the kernel's log, and new taints. */
#ifndef HARNESS_RUNNER_KERNEL_LOG_H
#define HARNESS_RUNNER_KERNEL_LOG_H

#include <sys/types.h>

#include "harness/base/text.h"

/* It starts as { 0 }. Its texts are clean. */
struct kernel_report {
	/* The line that says what happened. */
	struct text headline;
	/* Its lines without the registers and the like, each with a newline. */
	struct text lines;
	unsigned int line_count;
	/* The process whose stack it has. The name is "" until that is known. */
	pid_t pid;
	char command[16];
	/* It comes from a kernel thread or an interrupt, and does not say who caused it. */
	bool anonymous;
};

void kernel_report_free(struct kernel_report *report);

struct kernel_log {
	/* /dev/kmsg and /proc/sys/kernel/tainted, or -1. */
	int records;
	int taint;
	/* The taints that are no news. */
	unsigned long known;
	/* A message that was read, but belongs to the next report. */
	struct text unread;
};

/* Watches from now on. False, with errno set, if there is only the taint to watch. */
bool kernel_log_open(struct kernel_log *log);
/* Goes back to the last line that holds @mark. False if there is none. */
bool kernel_log_rewind(struct kernel_log *log, const char *mark);
void kernel_log_close(struct kernel_log *log);

/* Takes the next report that is new. It waits a moment for the rest of one that has begun. */
bool kernel_log_next(struct kernel_log *log, struct kernel_report *report);

/* Takes what tells most about the death of a machine from the @text of its console. */
void kernel_log_last_words(const char *text, struct kernel_report *report);

#endif
