/* SPDX-License-Identifier: GPL-2.0-only */
/* The user's own commands: --setup for a pipeline that needs help, and --when-lost. */
#ifndef HARNESS_RUNNER_SETUP_H
#define HARNESS_RUNNER_SETUP_H

#include "harness/base/text.h"

/* Whether @path is a file that could be run. */
bool setup_check(const char *path, struct text *problem);

/* Runs it, with the shell unless it is a program. Its output goes to standard error. */
bool setup_run(const char *path, struct text *problem);

/* Runs a line of shell, with the same output. True if it ended with status 0. */
bool setup_run_line(const char *line);

#endif
