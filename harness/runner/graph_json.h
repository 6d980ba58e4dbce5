/* SPDX-License-Identifier: GPL-2.0-only */
/* The "graphs" of results.jsonl, from which a report draws its picture. */
#ifndef HARNESS_RUNNER_GRAPH_JSON_H
#define HARNESS_RUNNER_GRAPH_JSON_H

#include "harness/base/device.h"

/* An array of the graphs that hold @devices, to be freed. It asks the drivers, and so may block. */
char *graphs_as_json(const struct device_list *devices);

#endif
