/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The helper that saves, tests and restores one card. The main process sends it an order, and
 * gets an answer when that has been carried out.
 */
#ifndef HARNESS_RUNNER_WORKER_H
#define HARNESS_RUNNER_WORKER_H

#include "harness/runner/cards.h"
#include "harness/runner/helper.h"
#include "harness/runner/server.h"

struct order {
	enum job {
		JOB_NONE,
		/* The state from before --setup. */
		JOB_SAVE_FOUND,
		/* The state that each test starts from. */
		JOB_SAVE,
		/* Runs a test, then puts the card back. */
		JOB_TEST,
		/* Only puts it back, for a worker that died in the attempt. */
		JOB_RESTORE,
		/* The last and fullest restore. */
		JOB_FINISH,
	} job;
	/* Index in the plan. */
	size_t test;
	enum phase phase;
	/* The test has run before, and its suite must not answer from memory. */
	bool again;
};

enum answer {
	ANSWER_DONE,
	/* The worker died. A copy that was made when it had saved the state has taken its place. */
	ANSWER_REPLACED,
};

/* What the worker found, in shared memory. It is still there if the worker dies. */
struct account {
	/* The test is over, and @attempt and @outcome tell of it. */
	bool tested;
	struct attempt attempt;
	/* Each is "" or a line of clean text. */
	/* Who else had the device when the test met EBUSY. */
	char rival[LINE_MAX_SIZE];
	/* Why the card can take no more tests. */
	char lost[LINE_MAX_SIZE];
	/* What could not be put back. For JOB_FINISH, a message that may have several lines. */
	char unrestored[4096];
	struct outcome outcome;
};

/* What a worker is started with. */
struct assignment {
	const struct options *options;
	const struct plan *plan;
	/* Its items are in shared memory, for a worker to update when nodes have moved. */
	const struct device_list *devices;
	const struct card *card;
	struct account *account;
};

/* For the process that helper_fork() has just made. */
NORETURN void worker_main(const struct helper *self, const struct assignment *assignment);

#endif
