/* SPDX-License-Identifier: GPL-2.0-only */
/* The main process's side of a worker: giving it orders, and dealing with one that is stuck. */
#ifndef HARNESS_RUNNER_LANE_H
#define HARNESS_RUNNER_LANE_H

#include "harness/runner/result.h"
#include "harness/runner/worker.h"

/* It starts with only @task set, but for its account. */
struct lane {
	struct assignment task;
	struct helper worker;
	/* What the worker is doing. Its job is JOB_NONE when the lane is idle. */
	struct order order;
	/* Why the card can take no more tests, if so. */
	struct text lost;

	/* What befell the worker itself during the order. */
	enum mishap {
		MISHAP_NONE,
		MISHAP_STUCK,
		MISHAP_DIED,
	} mishap;
	struct stuck stuck;
	/* It has been killed, and its replacement is awaited. */
	bool killed;
	bool second_try;
};

static inline bool lane_is_busy(const struct lane *lane)
{
	return lane->order.job != JOB_NONE;
}

/* Starts a worker, unless there is one. */
bool lane_open(struct lane *lane, struct text *problem);

/* Sends @lane->order. */
void lane_send(struct lane *lane);

/* Call it every LOOK_MS, and when the socket is @readable. True once the order is over. */
bool lane_advance(struct lane *lane, bool readable);

/* Cuts a running test short. The card is still put back. */
void lane_interrupt(const struct lane *lane);

/* The result of a JOB_TEST that is over, or of the test whose JOB_SAVE had a mishap. */
void lane_result(struct lane *lane, struct result *result);
/* The result of a test that a lost card cannot take. */
void lane_lost_result(const struct lane *lane, const struct test *test, struct result *result);

/* Adds to @problem what went wrong in a JOB_SAVE_FOUND or JOB_FINISH that is over. */
void lane_add_problem(const struct lane *lane, struct text *problem);

void lane_free(struct lane *lane);

#endif
