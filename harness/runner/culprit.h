/* SPDX-License-Identifier: GPL-2.0-only */
/* The function that a kernel stack blames, in a form that survives a rebuild and fits a name. */
#ifndef HARNESS_RUNNER_CULPRIT_H
#define HARNESS_RUNNER_CULPRIT_H

#include "harness/base/text.h"

/* Unused bytes are zero, so two can be compared whole. */
struct culprit {
	/* In lower case, without an offset or the compiler's suffix. "unknown" if there is none. */
	char function[64];
	/* As a slug. "" if the function is built in. */
	char module[48];
};

/* The innermost function of a report's @lines that is in a module, or else is no mere helper. */
struct culprit culprit_of_report(const char *lines);

/* The same, but a driver comes before the media core, which only allocates on its behalf. */
struct culprit culprit_of_leak(const char *stack);

#endif
