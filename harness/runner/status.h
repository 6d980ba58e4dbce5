/* SPDX-License-Identifier: GPL-2.0-only */
/* How the command ends. */
#ifndef HARNESS_RUNNER_STATUS_H
#define HARNESS_RUNNER_STATUS_H

#include "harness/base/text.h"

enum status {
	STATUS_OK = 0,
	STATUS_FAILED = 1,
	STATUS_TROUBLE = 2,
	STATUS_NOTHING_JUDGED = 4,
};

/* Adds a cause and its remedy to @problem. Always false, for the caller to return. */
bool refuse(struct text *problem, const char *fmt, ...) PRINTF(2, 3);

/* Prints @problem on standard error and frees it. Always STATUS_TROUBLE. */
enum status complain(struct text *problem);

/* A path or an argument from the user, as a tmpf() string of clean text. */
const char *printable(const char *string);

#endif
