/* SPDX-License-Identifier: GPL-2.0-only */
/* Warnings, oopses and sanitizer reports that the kernel logs in a test's process. */
#ifndef HARNESS_RUNNER_KERNEL_LOG_H
#define HARNESS_RUNNER_KERNEL_LOG_H

#include "harness/base/text.h"

/* Returns a descriptor that gives what is logged from now on, or -1 with errno set. */
int kernel_log_open(void);

/*
 * Reads all that is new. True if it has a stack dump of a process named @program: @report then
 * quotes the line that says what happened. A dump of any other process may have nothing to do
 * with the driver under test, and is passed over.
 */
bool kernel_log_blames(int log, const char *program, struct text *report);

#endif
