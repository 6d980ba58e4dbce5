/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Whose fault it is, when tests run side by side. Where that is in doubt, their results are held
 * back and each runs again alone.
 */
#ifndef HARNESS_RUNNER_INQUIRY_H
#define HARNESS_RUNNER_INQUIRY_H

#include "harness/runner/kernel_log.h"
#include "harness/runner/lane.h"

struct expectations;
struct suspect;

struct inquiry {
	struct lane *lanes;
	size_t count;
	/* One for each lane. */
	struct suspect *suspects;
	struct kernel_log log;
	/* NULL unless a report that is left out here gets a result of its own. */
	struct expectations *expectations;

	/* What happened that one of the suspects must have caused, and the log of it. */
	struct text charge;
	struct kernel_report evidence;
	/* A test has been found that causes such a thing. */
	bool solved;

	/* The first report that came while no test was running. */
	struct kernel_report stray;
	bool ever_blamed;
};

void inquiry_start(struct inquiry *inquiry, struct lane *lanes, size_t count);
/* Adds to @problem, unless that is NULL, what the kernel complained of that no result tells. */
void inquiry_end(struct inquiry *inquiry, struct text *problem);

/* Call it whenever a lane may have ended an order, before any lane is given another. */
void inquiry_watch(struct inquiry *inquiry);

/* The machine went down with @test in flight, and not only that. */
void inquiry_suspect(struct inquiry *inquiry, const struct lane *lane, size_t test);
/* Takes over the @log of that. */
void inquiry_charge(struct inquiry *inquiry, const char *charge, struct kernel_report *log);

/* Adds what the kernel logged to the @result of the lane's order. True if it keeps the result. */
bool inquiry_examine(struct inquiry *inquiry, struct lane *lane, struct result *result);

/* While it is, no test may start but the one that inquiry_next() gives, and that only alone. */
bool inquiry_is_open(const struct inquiry *inquiry);
/* NULL if there is none left. */
struct lane *inquiry_next(const struct inquiry *inquiry, size_t *test);
/* Then this gives the results that were kept, until it is false. Or before, if @cut_short. */
bool inquiry_release(struct inquiry *inquiry, bool cut_short, struct result *result);

#endif
