// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/graph.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>

#include "harness/base/sysfs.h"

/* The largest graphs in mainline have a few thousand links. */
#define MAX_OBJECTS 65536

struct topology {
	struct media_v2_topology counts;
	struct media_v2_entity *entities;
	struct media_v2_interface *interfaces;
	struct media_v2_pad *pads;
	struct media_v2_link *links;
};

static int read_topology(struct topology *raw, int fd)
{
	struct media_v2_topology room = { 0 }, *counts = &raw->counts;

	if (ioctl(fd, MEDIA_IOC_G_TOPOLOGY, &room))
		return errno;
	if (MAX(MAX(room.num_entities, room.num_interfaces), MAX(room.num_pads, room.num_links)) >
	    MAX_OBJECTS)
		return E2BIG;

	raw->entities = zalloc(room.num_entities, sizeof(*raw->entities));
	raw->interfaces = zalloc(room.num_interfaces, sizeof(*raw->interfaces));
	raw->pads = zalloc(room.num_pads, sizeof(*raw->pads));
	raw->links = zalloc(room.num_links, sizeof(*raw->links));
	*counts = room;
	counts->ptr_entities = (uintptr_t)raw->entities;
	counts->ptr_interfaces = (uintptr_t)raw->interfaces;
	counts->ptr_pads = (uintptr_t)raw->pads;
	counts->ptr_links = (uintptr_t)raw->links;
	if (ioctl(fd, MEDIA_IOC_G_TOPOLOGY, counts))
		return errno;

	counts->num_entities = MIN(counts->num_entities, room.num_entities);
	counts->num_interfaces = MIN(counts->num_interfaces, room.num_interfaces);
	counts->num_pads = MIN(counts->num_pads, room.num_pads);
	counts->num_links = MIN(counts->num_links, room.num_links);
	return 0;
}

struct entity *graph_entity(const struct graph *graph, __u32 id)
{
	for (size_t i = 0; i < graph->entity_count; i++)
		if (graph->entities[i].id == id)
			return &graph->entities[i];
	return NULL;
}

struct pad *graph_pad(const struct graph *graph, __u32 entity_id, __u32 index)
{
	for (size_t i = 0; i < graph->pad_count; i++)
		if (graph->pads[i].entity->id == entity_id && graph->pads[i].index == index)
			return &graph->pads[i];
	return NULL;
}

static struct pad *pad_by_id(const struct graph *graph, __u32 id)
{
	for (size_t i = 0; i < graph->pad_count; i++)
		if (graph->pads[i].id == id)
			return &graph->pads[i];
	return NULL;
}

static void add_entities(struct graph *graph, const struct topology *raw)
{
	for (size_t i = 0; i < raw->counts.num_entities; i++) {
		const struct media_v2_entity *from = &raw->entities[i];
		struct entity *entity = APPEND(graph->entities, graph->entity_count);

		entity->id = from->id;
		entity->function = from->function;
		clean_copy(entity->name, sizeof(entity->name), from->name, sizeof(from->name));
	}
	for (size_t i = 0; i < raw->counts.num_pads; i++) {
		const struct media_v2_pad *from = &raw->pads[i];
		struct entity *entity = graph_entity(graph, from->entity_id);

		if (!entity)
			continue;
		entity->pad_count++;
		*APPEND(graph->pads, graph->pad_count) =
			(struct pad){ from->id, entity, from->index, from->flags };
	}
}

static void add_interface(struct graph *graph, const struct topology *raw,
			  const struct media_v2_interface *interface)
{
	dev_t number = makedev(interface->devnode.major, interface->devnode.minor);

	if (interface->devnode.major != V4L2_MAJOR)
		return;
	*APPEND(graph->nodes, graph->node_count) = number;

	for (size_t i = 0; i < raw->counts.num_links; i++) {
		const struct media_v2_link *link = &raw->links[i];
		struct entity *entity = link->source_id == interface->id ?
						graph_entity(graph, link->sink_id) :
						NULL;

		/* A tuner, say, is also linked to the video node that controls it. */
		if (entity &&
		    (!entity->interface || interface->intf_type == MEDIA_INTF_T_V4L_SUBDEV)) {
			entity->interface = interface->intf_type;
			entity->number = number;
		}
	}
}

static void add_links(struct graph *graph, const struct topology *raw)
{
	for (size_t i = 0; i < raw->counts.num_links; i++) {
		const struct media_v2_link *from = &raw->links[i];
		struct link link = { pad_by_id(graph, from->source_id),
				     pad_by_id(graph, from->sink_id), from->flags };

		if (link.source && link.sink)
			*APPEND(graph->links, graph->link_count) = link;
	}
}

int graph_read(struct graph *graph, int media_fd)
{
	struct topology raw = { 0 };
	int err = read_topology(&raw, media_fd);

	*graph = (struct graph){ 0 };
	if (!err) {
		add_entities(graph, &raw);
		for (size_t i = 0; i < raw.counts.num_interfaces; i++)
			add_interface(graph, &raw, &raw.interfaces[i]);
		add_links(graph, &raw);
	}
	free(raw.entities);
	free(raw.interfaces);
	free(raw.pads);
	free(raw.links);
	return err;
}

void graph_free(struct graph *graph)
{
	free(graph->entities);
	free(graph->pads);
	free(graph->links);
	free(graph->nodes);
	*graph = (struct graph){ 0 };
}

static struct media_pad_desc describe(const struct pad *pad)
{
	return (struct media_pad_desc){ .entity = pad->entity->id,
					.index = pad->index,
					.flags = pad->flags };
}

struct media_link_desc link_setup(const struct link *link, bool enabled)
{
	return (struct media_link_desc){
		.source = describe(link->source),
		.sink = describe(link->sink),
		.flags = (link->flags & ~MEDIA_LNK_FL_ENABLED) |
			 (enabled ? MEDIA_LNK_FL_ENABLED : 0),
	};
}
