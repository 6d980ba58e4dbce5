/* SPDX-License-Identifier: GPL-2.0-only */
/* The verdict on a camera, and the reasons for it. */
#ifndef HARNESS_RUNNER_CERTIFY_CERTIFICATE_H
#define HARNESS_RUNNER_CERTIFY_CERTIFICATE_H

#include <stdio.h>

#include "harness/runner/result.h"

enum certificate_verdict {
	/* Also that of a run which never got to its verdict. */
	CERTIFICATE_INCOMPLETE,
	CERTIFICATE_FAIL,
	CERTIFICATE_PASS,
};

/* Results of one kind, for which the first stands. */
struct grouping {
	const void *key;
	char *name;
	char *headline;
	size_t count;
};

struct groupings {
	struct grouping *items;
	size_t count;
};

/* It starts as { 0 }. */
struct certificate {
	enum certificate_verdict verdict;
	/* A sentence a line, the most important first. */
	struct text reasons;
	/* For each result that was waived, a line with its name and a line with the reason. */
	struct text waived;
	/* Known from the start: what the options leave out of the profile, a sentence a line. */
	struct text omissions;
	bool allows_all;

	struct groupings disconnects, failed_errands, failed_contracts, unjudged, waivers;
	size_t warnings, not_allowed, modes_passed, without_rate;
	/* For the estimate. */
	size_t errands;
	uint64_t errands_expected_ms;
	double errands_ms, contracts_ms;
};

/* Takes in a result, to which the waivers have been applied. */
void certificate_add(struct certificate *certificate, const struct result *result);
/* @problem is the runner's own, or "". */
void certificate_conclude(struct certificate *certificate, const struct summary *summary,
			  const char *problem);
void certificate_free(struct certificate *certificate);

/* "pass", "fail" or "incomplete" */
const char *certificate_verdict_name(const struct certificate *certificate);

/* Its first reason, as a tmpf() string. */
const char *certificate_headline(const struct certificate *certificate);
/* Writes its verdict and its reasons, each through @put_line. */
void certificate_explain(const struct certificate *certificate, FILE *file,
			 void (*put_line)(FILE *file, const char *line));

static inline bool certificate_is_incomplete(const struct summary *summary)
{
	return summary->certificate && summary->certificate->verdict == CERTIFICATE_INCOMPLETE;
}

#endif
