/* SPDX-License-Identifier: GPL-2.0-only */
/* Saving the state of a device and its family, and putting it back. */
#ifndef HARNESS_STATE_SNAPSHOT_H
#define HARNESS_STATE_SNAPSHOT_H

#include "harness/base/exchange.h"

struct snapshot;

#define EVERYTHING ((struct footprint){ .inputs = ~0ULL, .outputs = ~0ULL })

/*
 * Covers every node of device_list_add_family(). It keeps none of them open. @allowed holds the
 * enum allow bits of the run: what no test may touch is never written back either.
 */
struct snapshot *snapshot_take(const struct device *device, unsigned int allowed);

/*
 * After snapshot_restore_used(), undoes what a call on one node did to another, or to another kind
 * of state: on the node that is tested @next or, if that is NULL, on all.
 */
bool snapshot_catch_up(struct snapshot *snapshot, const struct device *next, struct text *problem);

/*
 * Writes back what differs, and reads it again. False if something still differs: @problem then
 * names the node, the setting and both values.
 */
bool snapshot_restore(struct snapshot *snapshot, struct text *problem);

/* The same, but only for the nodes, kinds of state and ports in @used. */
bool snapshot_restore_used(struct snapshot *snapshot, struct footprint used, struct text *problem);

/* Follows the nodes to their paths in @now, by name, after their driver has made them anew. */
void snapshot_relocate(struct snapshot *snapshot, const struct device_list *now);

void snapshot_free(struct snapshot *snapshot);

#endif
