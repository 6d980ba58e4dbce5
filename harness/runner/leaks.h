/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Memory that the kernel lost during a run, if it has kmemleak. A scan takes seconds and sees only
 * objects that are five seconds old, so there is one search, at the end.
 */
#ifndef HARNESS_RUNNER_LEAKS_H
#define HARNESS_RUNNER_LEAKS_H

#include "harness/runner/culprit.h"
#include "harness/runner/plan.h"

/* Objects that were allocated by one function. Its texts are clean. */
struct leak {
	struct culprit culprit;
	size_t objects;
	unsigned long long bytes;
	/* Of the first: the test that allocated it or NULL, the process, and a frame a line. */
	const struct test *test;
	char command[64];
	struct text stack;
	/* The name of its result, once that is known to fail the run. */
	const char *failure;
};

/* It starts as { 0 }. */
struct leaks {
	struct leak *items;
	size_t count;

	bool watching;
	/* What kmemleak had listed before the run. */
	struct text old;
	struct test_process *processes;
	size_t process_count;
};

void leaks_watch(struct leaks *leaks);
/* @test ran as process @pid. */
void leaks_note(struct leaks *leaks, pid_t pid, const struct test *test);
/* Fills in the items. */
void leaks_search(struct leaks *leaks, const struct device_list *devices);
void leaks_free(struct leaks *leaks);

/* Adds from kmemleak's @listing what a test or the media core allocated, or one of the @modules. */
void leaks_parse(struct leaks *leaks, const char *listing, const char *modules);

/* One line, as a tmpf() string. */
const char *leak_headline(const struct leak *leak);

#endif
