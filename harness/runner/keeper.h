/* SPDX-License-Identifier: GPL-2.0-only */
/* The state to go back to, for each family of devices that a run has touched. */
#ifndef HARNESS_RUNNER_KEEPER_H
#define HARNESS_RUNNER_KEEPER_H

#include "harness/base/exchange.h"

struct kept_family;

/* It starts with only @allowed set, to the enum allow bits of the run. */
struct keeper {
	unsigned int allowed;
	struct kept_family *families;
	size_t count;
};

/* Saves the state of the family of @device, unless that has been done. */
void keeper_save(struct keeper *keeper, const struct device *device);

/*
 * Puts the family of @device back. If that fails, later calls aim for the state that it is now
 * in, so that one test's damage is not blamed on the next.
 */
bool keeper_restore(struct keeper *keeper, const struct device *device, struct footprint used,
		    struct text *problem);

/* The same for all of the node @next, which tests of other nodes may have changed in passing. */
bool keeper_catch_up(struct keeper *keeper, const struct device *next, struct text *problem);

/* The same for every setting of every family. */
void keeper_restore_all(struct keeper *keeper, struct text *problem);

/* Follows the nodes to their paths in @now. */
void keeper_relocate(struct keeper *keeper, const struct device_list *now);

/* Puts every family back, and frees the keeper. False if a restore fails for the first time. */
bool keeper_finish(struct keeper *keeper, struct text *problem);

#endif
