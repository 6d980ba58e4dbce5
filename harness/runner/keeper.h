/* SPDX-License-Identifier: GPL-2.0-only */
/* The state to go back to, for each family of devices that a run has touched. */
#ifndef HARNESS_RUNNER_KEEPER_H
#define HARNESS_RUNNER_KEEPER_H

#include "harness/base/exchange.h"
#include "harness/runner/options.h"

struct kept_family;

/* It starts with only @options set. */
struct keeper {
	const struct options *options;
	struct kept_family *families;
	size_t count;
};

/* Saves the state of the family of @device, unless that has been done. */
void keeper_save(struct keeper *keeper, const struct device *device);

/*
 * Puts the family of @device back. If that fails, later calls aim for the state that it is now
 * in, so that one test's damage is not blamed on the next.
 */
bool keeper_restore(struct keeper *keeper, const struct device *device, struct ports_used used,
		    struct text *problem);

/* Puts every family back, and frees the keeper. False if a restore fails for the first time. */
bool keeper_finish(struct keeper *keeper, struct text *problem);

#endif
