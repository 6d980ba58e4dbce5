/* SPDX-License-Identifier: GPL-2.0-only */
/* Which of a camera's modes a profile has measured, and choosing one of them for a purpose. */
#ifndef HARNESS_RUNNER_CERTIFY_SCOPE_H
#define HARNESS_RUNNER_CERTIFY_SCOPE_H

#include "harness/runner/certify/survey.h"

struct scope {
	const struct survey *survey;
	/* For each of its modes. */
	bool *has;
	size_t count;
};

/* A mode that the profile requires, or names for the soak, is in scope whatever else it says. */
void scope_make(struct scope *scope, const struct survey *survey, const struct profile *profile);
void scope_describe(const struct scope *scope, const struct profile *profile, struct text *text);

/* One that streams as it is configured might be anything, and so matches every filter. */
bool mode_may_match(const struct mode_filter *filter, const struct camera_mode *mode);
/* Pixels a second. */
double mode_load(const struct camera_mode *mode);

/* The heaviest mode in scope that may match, or NULL. With @like, only of its device. */
const struct listed_mode *scope_heaviest(const struct scope *scope,
					 const struct mode_filter *filter,
					 const struct listed_mode *like);
/* Of all that are advertised, and there is one at least. */
const struct listed_mode *nearest_mode(const struct survey *survey,
				       const struct mode_filter *filter);
/* The lightest other format or size in scope on the same input, at its highest rate, or @to. */
const struct listed_mode *scope_origin(const struct scope *scope, const struct listed_mode *to);

#endif
