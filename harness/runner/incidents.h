/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the kernel complains of that no test's result tells: a report from a probe or from the
 * first look at a node, and a leak. Each becomes a failed result, "kernel.KIND.FUNCTION[.MODULE]",
 * after those of the plan.
 */
#ifndef HARNESS_RUNNER_INCIDENTS_H
#define HARNESS_RUNNER_INCIDENTS_H

#include "harness/runner/kernel_log.h"
#include "harness/runner/result.h"

struct incident;
struct ledger;

/* It starts as { 0 }. */
struct incidents {
	/* One for each name. A certificate points into them, so they do not move. */
	struct incident **items;
	size_t count;
	/* Apart from that of the inquiry, which starts later and keeps one report of a test. */
	struct kernel_log log;
	bool watching;
};

/* Call it before any device is opened. False if --log-since cannot be followed. */
bool incidents_watch(struct incidents *incidents, const struct options *options,
		     struct text *problem);
/* Call it before the first test. Only under --log-since does the watch go on. */
void incidents_take_early(struct incidents *incidents, const struct options *options);
/* Call it with each result of the plan. The report that it quotes needs no result of its own. */
void incidents_see_result(struct incidents *incidents, const struct result *result);
/* Gives @ledger, which has ended, a result for each report and for each leak of its summary. */
void incidents_publish(struct incidents *incidents, struct ledger *ledger);
void incidents_free(struct incidents *incidents);

/* The name that the result of @report would have. */
void incident_name(const struct kernel_report *report, struct name *name);

#endif
