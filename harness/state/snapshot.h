/* SPDX-License-Identifier: GPL-2.0-only */
/* Saving the state of a device and its family, and putting it back. */
#ifndef HARNESS_STATE_SNAPSHOT_H
#define HARNESS_STATE_SNAPSHOT_H

#include "harness/base/exchange.h"

struct snapshot;

#define ALL_PORTS ((struct ports_used){ ~0ULL, ~0ULL })

/*
 * Covers every node of device_list_add_family(). It keeps none of them open. @allowed holds the
 * enum allow bits of the run: what no test may touch is never written back either.
 */
struct snapshot *snapshot_take(const struct device *device, unsigned int allowed);

/*
 * Writes back what differs, and reads it again. False if something still differs: @problem then
 * names the node, the setting and both values.
 */
bool snapshot_restore(struct snapshot *snapshot, struct text *problem);

/* The same, but faster: of the other inputs and outputs, it visits only those in @used. */
bool snapshot_restore_used(struct snapshot *snapshot, struct ports_used used, struct text *problem);

void snapshot_free(struct snapshot *snapshot);

#endif
