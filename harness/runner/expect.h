/* SPDX-License-Identifier: GPL-2.0-only */
/* --expect: the known defects of a driver. docs/gating.md describes the file. */
#ifndef HARNESS_RUNNER_EXPECT_H
#define HARNESS_RUNNER_EXPECT_H

#include "harness/runner/result.h"

#define EXPECT_MAX_ENTRIES 10000
#define EXPECT_MAX_FILES 256

struct expectation {
	struct pattern pattern;
	bool flaky;
	/* It does not cover a hang, a crash or a complaint of the kernel in a test. */
	bool only_findings;
	char *reason;
	/* "FILE:LINE" */
	char *place;
	/* The tests of the run's devices that it matches, selected or not. */
	size_t candidates;
	/* Those that were skipped, for want of anything but --allow. */
	size_t skipped;
};

struct expectations {
	struct expectation *items;
	size_t count;
};

bool expect_load(struct expectations *list, const char *path, struct text *problem);
/* Adds the entry "PATTERN REASON" in @rest, which it changes. If that is malformed, says @why. */
bool expect_add(struct expectations *list, bool flaky, char *rest, const char *place,
		struct text *why);
void expect_free(struct expectations *list);

/* Counts the candidates. @plan has not been narrowed yet. */
void expect_survey(struct expectations *list, const struct plan *plan);

/* False for an entry that names a certification's own tests, which none can set aside. */
bool waiver_is_lawful(const struct expectation *entry, struct text *why);

/* Sets result->expected. */
void expect_apply(struct expectations *list, struct result *result);

/* Adds to @summary the entries that this run, now complete, shows to be out of date. */
void expect_find_stale(const struct expectations *list, const struct options *options,
		       const struct suite_list *suites, const struct device_list *devices,
		       struct summary *summary);

#endif
