/* SPDX-License-Identifier: GPL-2.0-only */
/* A media device's graph, as MEDIA_IOC_G_TOPOLOGY reports it, with the ids resolved. */
#ifndef HARNESS_BASE_GRAPH_H
#define HARNESS_BASE_GRAPH_H

#include "harness/base/device.h"

struct entity {
	__u32 id;
	char name[132];
	__u32 function;
	/* The MEDIA_INTF_T_* and device number of its node, or 0 if it has none. */
	__u32 interface;
	dev_t number;
	unsigned int pad_count;
};

struct pad {
	__u32 id;
	struct entity *entity;
	__u32 index;
	__u32 flags;
};

/* A data link. */
struct link {
	struct pad *source;
	struct pad *sink;
	__u32 flags;
};

struct graph {
	struct entity *entities;
	size_t entity_count;
	struct pad *pads;
	size_t pad_count;
	struct link *links;
	size_t link_count;
	/* Every V4L2 node of the device, including any that no entity stands behind. */
	dev_t *nodes;
	size_t node_count;
};

/* Returns 0 or an errno. Objects that refer to ones which do not exist are left out. */
int graph_read(struct graph *graph, int media_fd);
void graph_free(struct graph *graph);

/* NULL if there is none. */
struct entity *graph_entity(const struct graph *graph, __u32 id);
struct pad *graph_pad(const struct graph *graph, __u32 entity_id, __u32 index);

/* The argument of MEDIA_IOC_SETUP_LINK that switches @link on or off. */
struct media_link_desc link_setup(const struct link *link, bool enabled);

#endif
