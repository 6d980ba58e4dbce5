/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The system's nodes and media graphs, read once for each process. They tell which graph a node
 * is in, and whether its name needs telling apart from a twin's. Private to harness/base/.
 */
#ifndef HARNESS_BASE_CENSUS_H
#define HARNESS_BASE_CENSUS_H

#include "harness/base/graph.h"

struct census_node {
	dev_t number;
	/* From sysfs: the node's name or the media device's model, and the device behind it. */
	char *name;
	char *parent;
};

struct census_graph {
	dev_t number;
	char *path;
	struct media_device_info info;
	struct graph graph;
};

const struct census_node *census_nodes(bool media, size_t *count);

/* The graph that holds the node @number, or whose media node that is. NULL if there is none. */
const struct census_graph *census_graph_of(dev_t number);

/* Fills in @device->name from the rest of @device. */
void census_name(struct device *device);

#endif
