/* SPDX-License-Identifier: GPL-2.0-only */
/* What a test's calls could have changed, which is what the restore after it looks at. */
#ifndef HARNESS_BASE_FOOTPRINT_H
#define HARNESS_BASE_FOOTPRINT_H

#include "harness/base/device.h"

/* Controls and EDIDs are apart because they cost the most to read, and few calls touch them. */
enum state_kind {
	STATE_GENERAL,
	STATE_CONTROLS,
	STATE_EDID,
};

#define ALL_STATE (BIT(STATE_GENERAL) | BIT(STATE_CONTROLS) | BIT(STATE_EDID))
#define MAX_TOUCHED 16

struct footprint {
	/* A bit for each input and output that the test asked for, on any node. */
	__u64 inputs;
	__u64 outputs;
	/* 0 if there is no telling, and above MAX_TOUCHED if they were too many to list. */
	unsigned int node_count;
	struct touched_node {
		dev_t number;
		/* A bit for each enum state_kind. */
		unsigned int kinds;
	} nodes[MAX_TOUCHED];
};

/* Notes an ioctl that may change @device. @arg is NULL if it cannot be read. */
void footprint_add_ioctl(struct footprint *footprint, const struct device *device, unsigned int cmd,
			 const void *arg);
void footprint_add(struct footprint *footprint, const struct device *device, unsigned int kinds);

/* The kinds of state on @device that may have changed. */
unsigned int footprint_on(const struct footprint *footprint, const struct device *device);

#endif
