/* SPDX-License-Identifier: GPL-2.0-only */
/* The verdict on one test, and the sum of a run's verdicts. */
#ifndef HARNESS_RUNNER_RESULT_H
#define HARNESS_RUNNER_RESULT_H

#include "harness/runner/leaks.h"
#include "harness/runner/server.h"
#include "harness/runner/status.h"

/* What stands for the device in the name of an incident's result. */
#define INCIDENT_DEVICE "kernel"

enum verdict {
	VERDICT_PASS,
	VERDICT_SKIP,
	VERDICT_WARN,
	VERDICT_FAIL,
	VERDICT_TIMEOUT,
	VERDICT_CRASH,
	VERDICT_ERROR,
};

/* What a verdict means for the run, given the expectations. Every output goes by this. */
enum standing {
	STANDING_PASSED,
	STANDING_FAILED,
	STANDING_WARNED,
	STANDING_EXPECTED_FAILURE,
	STANDING_UNEXPECTED_PASS,
	STANDING_ERROR,
	STANDING_SKIPPED,
	STANDING_COUNT,
};

struct result {
	const struct test *test;
	const struct outcome *outcome;
	struct name name;
	enum verdict verdict;
	/* Why it is a skip, a timeout, a crash or an error, and what the kernel logged. */
	struct text reason;
	/* What could not be put back afterwards. */
	struct text unrestored;
	/* Each line of these ends with a newline. The calls, and the kernel stack of a timeout. */
	struct text trace;
	struct text stack;
	/* The kernel's report that @reason quotes. */
	struct text kernel_log;
	struct text rerun;
	/* The reason that --expect gives for this failure, or for one that did not come. */
	const char *expected;
	uint64_t duration_ns;
	/* The run was cut short before the verdict was in, so --resume runs the test again. */
	bool unfinished;
	/* It is of an incident, and not of a test of the plan. */
	bool unplanned;
};

struct certificate;

struct summary {
	size_t planned;
	size_t done;
	/* Whether incidents may follow the plan, how many did, and how many of those are news. */
	bool audited;
	size_t unplanned;
	size_t unplanned_failures;
	/* Of the results of both kinds. */
	size_t counts[STANDING_COUNT];
	/* For each entry of --expect that is out of date, where it is and why. */
	char **stale;
	size_t stale_count;
	struct leaks leaks;
	/* Why the run ended early, or NULL. */
	const char *stopped;
	uint64_t duration_ns;
	/* NULL unless the command is "certify". */
	struct certificate *certificate;
};

/* An error without a reason, of a test that did not run. */
void result_init(struct result *result, const struct test *test, const struct options *options);
/* A failure without a reason. Its rerun takes only @sample, or every test if that is NULL. */
void result_init_unplanned(struct result *result, const struct test *test,
			   const struct test *sample, const struct options *options);
/* Gives the verdict that follows from @attempt alone. */
void result_judge(struct result *result, const struct test *test, const struct attempt *attempt,
		  const struct options *options);
/* Makes it an error, because of something that is not the driver's fault. */
void result_overrule(struct result *result, const char *reason);
/* Makes it @verdict, unless it is a timeout or a crash already: that keeps its own reason too. */
void result_blame(struct result *result, enum verdict verdict, const char *reason);
/* Makes it a failure, because the camera under certification is gone. */
void result_blame_disconnect(struct result *result, const char *how);
bool result_is_disconnect(const struct result *result);
void result_interrupt(struct result *result);
/* Fills in its trace, once the verdict is final. A pass or a skip has none to show. */
void result_decode_trace(struct result *result);
void result_free(struct result *result);

const char *verdict_name(enum verdict verdict);
/* warn, fail, timeout or crash */
bool verdict_blames_driver(enum verdict verdict);

enum standing result_standing(const struct result *result);
/* The one line that says most, as a tmpf() string. */
const char *result_headline(const struct result *result);

enum status summary_status(const struct summary *summary);
/* "12 passed, 1 failed, 3 skipped", as a tmpf() string. */
const char *summary_line(const struct summary *summary);

#endif
