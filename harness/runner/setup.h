/* SPDX-License-Identifier: GPL-2.0-only */
/* --setup: the user's own commands, for a pipeline that needs help. */
#ifndef HARNESS_RUNNER_SETUP_H
#define HARNESS_RUNNER_SETUP_H

#include "harness/base/text.h"

/* Whether @path is a file that could be run. */
bool setup_check(const char *path, struct text *problem);

/* Runs it, with the shell unless it is a program. Its output goes to standard error. */
bool setup_run(const char *path, struct text *problem);

#endif
