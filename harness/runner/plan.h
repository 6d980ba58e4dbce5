/* SPDX-License-Identifier: GPL-2.0-only */
/* Which tests a run takes, and in what order within a card: by suite, device, variant, contract. */
#ifndef HARNESS_RUNNER_PLAN_H
#define HARNESS_RUNNER_PLAN_H

#include "harness/base/trial.h"
#include "harness/runner/names.h"

/* What "certify" has a test of its own suite do. */
struct errand {
	struct trial trial;
	/* What it should take, and what it may take beyond --timeout. */
	uint64_t expected_ms;
	unsigned int extra_ms;
};

/* One contract on one variant of one device. */
struct test {
	const struct suite *suite;
	const struct contract_info *contract;
	const struct device *device;
	struct variant variant;
	/* NULL for the test of a contract. */
	const struct errand *errand;
};

struct plan {
	struct test *tests;
	size_t count;
};

void test_name(const struct test *test, struct name *name);

/* Every test that applies to @devices. The plan points into both lists. */
void plan_make(struct plan *plan, const struct suite_list *suites,
	       const struct device_list *devices);

/* Keeps what @selection has. False if one of its patterns is of no use, and so a mistake. */
bool plan_narrow(struct plan *plan, const struct selection *selection,
		 const struct suite_list *suites, struct text *problem);

void plan_free(struct plan *plan);

#endif
