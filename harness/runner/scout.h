/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding the devices of a run, in a helper that then stays to hold their locks. */
#ifndef HARNESS_RUNNER_SCOUT_H
#define HARNESS_RUNNER_SCOUT_H

#include "harness/runner/helper.h"
#include "harness/runner/options.h"

/*
 * Fills @devices with what @options names, sorted by name. With @claim, it also keeps other runs
 * off them until helper_end(), and refuses any that another program uses. On failure, @devices
 * has those that could be probed. @graphs is filled only with @claim, for a run with --results.
 */
bool scout_find(struct helper *scout, const struct options *options, bool claim,
		struct device_list *devices, struct text *graphs, struct text *problem);

/* Waits for a packet from a helper that probes devices. False if it got stuck or died. */
bool scout_await(struct helper *scout, unsigned int timeout_ms, void *packet, size_t packet_size,
		 struct text *problem);

#endif
