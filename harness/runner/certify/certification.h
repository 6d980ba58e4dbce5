/* SPDX-License-Identifier: GPL-2.0-only */
/* What "certify" adds to a run: a profile, the tests that follow from it, and a certificate. */
#ifndef HARNESS_RUNNER_CERTIFY_CERTIFICATION_H
#define HARNESS_RUNNER_CERTIFY_CERTIFICATION_H

#include "harness/runner/certify/certificate.h"
#include "harness/runner/certify/survey.h"

/* It starts as { 0 }. */
struct certification {
	struct profile profile;
	/* Those in force, with the changes of the options, a line for each. */
	struct text rules;
	/* The node that the user named. */
	const struct device *device;
	size_t modes_advertised, modes_in_scope;
	/* Which those are, in words. */
	struct text scope;
	/* The plan points to these. */
	struct errand **errands;
	size_t errand_count;
	/* The tests of the run before -t, -x and --shard. */
	size_t whole_plan;
	/* What those that are left of the errands should take in all, and how many they are. */
	uint64_t expected_ms;
	size_t errands_planned;
	struct certificate certificate;
};

/* Reads the profile, and makes waivers of @expectations and of its own. */
bool certification_load(struct certification *certification, struct options *options,
			struct expectations *expectations, struct text *problem);

/* Lists the camera's modes, and adds its tests to @plan, which has not been narrowed yet. */
bool certification_plan(struct certification *certification, const struct options *options,
			const struct suite_list *suites, const struct device_list *devices,
			struct plan *plan, struct text *problem);
/* The same for modes that are known, and the suite that has the tests. */
bool certification_add_tests(struct certification *certification, const struct survey *survey,
			     const struct suite *suite, const struct device_list *devices,
			     struct plan *plan, struct text *problem);
/* Takes note of what the final @plan leaves out, and of how long it should take. */
void certification_review(struct certification *certification, const struct plan *plan);

/* How long the rest should take, as a tmpf() string: "about 4 min". */
const char *certification_time_left(const struct certification *certification,
				    const struct summary *summary);

void certification_free(struct certification *certification);

#endif
