/* SPDX-License-Identifier: GPL-2.0-only */
/* A worker's side of harness/base/exchange.h: having a suite run a test, within a time. */
#ifndef HARNESS_RUNNER_SERVER_H
#define HARNESS_RUNNER_SERVER_H

#include "harness/base/exchange.h"
#include "harness/runner/options.h"
#include "harness/runner/plan.h"
#include "harness/runner/stuck.h"

/* A suite's process. It starts as { 0 }, and is started and replaced as tests need. */
struct server {
	const struct suite *suite;
	pid_t pid;
	int socket;
	struct exchange *exchange;
};

/* What became of a test. */
struct attempt {
	enum {
		/* By itself: the outcome says how. */
		ATTEMPT_ENDED,
		ATTEMPT_TIMED_OUT,
		ATTEMPT_INTERRUPTED,
		ATTEMPT_NOT_STARTED,
	} end;
	/* Why it was not started, or 0 if the suite ended without saying. */
	int err;
	/* It was killed, and is still in the kernel. */
	bool unkillable;
	/* After a timeout: where it was, and whether it was still getting on. */
	struct stuck stuck;
	bool only_slow;
	uint64_t duration_ns;
	/* Never NULL. It lasts until the server's next test. */
	const struct outcome *outcome;
};

struct attempt server_run(struct server *server, const struct test *test,
			  const struct options *options);
void server_stop(struct server *server);

#endif
