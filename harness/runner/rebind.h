/* SPDX-License-Identifier: GPL-2.0-only */
/* Getting hardware back after a test has unbound its driver. */
#ifndef HARNESS_RUNNER_REBIND_H
#define HARNESS_RUNNER_REBIND_H

#include "harness/base/device.h"

struct binding;

/* It starts as { 0 }, and lasts as long as its process. */
struct rebinder {
	struct binding *bindings;
	size_t count;
	/* Every node that goes away with that hardware, be it in the run or not. */
	struct device_list nodes;
};

/* Notes the hardware behind the family of @device, its drivers and all its nodes. */
void rebinder_add(struct rebinder *rebinder, const struct device *device);

/*
 * Binds each driver that is not bound, and waits for nodes of the same names. @rebinder->nodes
 * then has their new paths. False if one is still missing after @timeout_ms.
 */
bool rebinder_recover(struct rebinder *rebinder, unsigned int timeout_ms, struct text *problem);

#endif
