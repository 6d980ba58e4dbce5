// SPDX-License-Identifier: GPL-2.0-only
/* Whether a graph's interfaces lead to the right device nodes. */
#include <fnmatch.h>
#include <sys/sysmacros.h>

#include "fixtures/links.h"
#include "fixtures/pad.h"
#include "fixtures/topology.h"
#include "harness/base/sysfs.h"

SUITE(media_nodes, .nodes = NODE_MEDIA);

#define OUTPUT_TYPES                                                                          \
	(VIDEO_OUTPUT_TYPES | TYPE(VBI_OUTPUT) | TYPE(SLICED_VBI_OUTPUT) | TYPE(SDR_OUTPUT) | \
	 TYPE(META_OUTPUT) | TYPE(VIDEO_OUTPUT_OVERLAY))

/* The names that the kernel gives, whatever udev makes of them. */
static const struct {
	__u32 type;
	const char *path;
} node_paths[] = {
	{ MEDIA_INTF_T_V4L_VIDEO, "/dev/video*" },
	{ MEDIA_INTF_T_V4L_VBI, "/dev/vbi*" },
	{ MEDIA_INTF_T_V4L_RADIO, "/dev/radio*" },
	{ MEDIA_INTF_T_V4L_SUBDEV, "/dev/v4l-subdev*" },
	{ MEDIA_INTF_T_V4L_SWRADIO, "/dev/swradio*" },
	{ MEDIA_INTF_T_V4L_TOUCH, "/dev/v4l-touch*" },
	{ MEDIA_INTF_T_DVB_FE, "/dev/dvb/*/frontend*" },
	{ MEDIA_INTF_T_DVB_DEMUX, "/dev/dvb/*/demux*" },
	{ MEDIA_INTF_T_DVB_DVR, "/dev/dvb/*/dvr*" },
	{ MEDIA_INTF_T_DVB_CA, "/dev/dvb/*/ca*" },
	{ MEDIA_INTF_T_DVB_NET, "/dev/dvb/*/net*" },
	{ MEDIA_INTF_T_ALSA_PCM_CAPTURE, "/dev/snd/pcm*c" },
	{ MEDIA_INTF_T_ALSA_PCM_PLAYBACK, "/dev/snd/pcm*p" },
	{ MEDIA_INTF_T_ALSA_CONTROL, "/dev/snd/control*" },
};

static dev_t number_of(const struct media_v2_interface *interface)
{
	return makedev(interface->devnode.major, interface->devnode.minor);
}

static const struct topology *needs_interfaces(struct node *dev)
{
	const struct topology *graph = topology_read(dev);

	NEEDS(graph->head.num_interfaces, "the graph has no interfaces");
	return graph;
}

CONTRACT(media_nodes, interface_is_a_node_of_its_type, REQUIRED, "media-types",
	 "Each interface has a defined type, and the number of an existing node of that type.")
{
	const struct topology *graph = needs_interfaces(dev);

	FOR_EACH_OF(interface, graph, interfaces) {
		const char *path;

		context("%s", topology_name(graph, interface->id));
		CHECK_KNOWN(interface, interface->intf_type, "intf_type");
		/* A newer type may be no device node at all. */
		if (!IS_KNOWN(interface, interface->intf_type))
			continue;
		path = sysfs_node_path(number_of(interface));
		if (!CHECK(path[0], "no device has that number"))
			continue;
		FOR_EACH(kind, node_paths)
			if (kind->type == interface->intf_type)
				CHECK(!fnmatch(kind->path, path, 0), "expected %s, got %s",
				      kind->path, path);
	}
}

CONTRACT(media_nodes, node_has_one_interface, RECOMMENDED, "media-controller-model",
	 "No two interfaces stand for the same V4L2 node. One interface can control many entities.")
{
	const struct topology *graph = needs_interfaces(dev);

	FOR_EACH_OF(one, graph, interfaces) {
		const struct media_v2_interface *first = graph->interfaces;

		while (number_of(first) != number_of(one))
			first++;
		if (one->devnode.major == V4L2_MAJOR)
			CHECK(first == one, "interfaces %#x and %#x are both %s", first->id,
			      one->id, sysfs_node_path(number_of(one)));
	}
}

CONTRACT(media_nodes, interface_controls_an_entity, RECOMMENDED, "media-controller-model",
	 "Each V4L2 interface, except that of a radio, is linked to an entity.")
{
	const struct topology *graph = needs_interfaces(dev);

	FOR_EACH_OF(interface, graph, interfaces) {
		bool linked = false;

		/* The V4L2 core makes no entity for a radio, as no data passes through its node. */
		if (interface->devnode.major != V4L2_MAJOR ||
		    interface->intf_type == MEDIA_INTF_T_V4L_RADIO)
			continue;
		FOR_EACH_OF(entity, graph, entities)
			linked = linked || topology_controls(graph, interface->id, entity->id);
		CHECK(linked, "%s has no interface link", topology_name(graph, interface->id));
	}
}

CONTRACT(media_nodes, io_entity_has_its_interface, RECOMMENDED, "media-types",
	 "Each video, VBI or SDR I/O entity is linked to an interface of that kind.")
{
	const struct topology *graph = topology_read(dev);
	bool judged = false;

	FOR_EACH_OF(entity, graph, entities) {
		__u32 wanted = io_interface_type(entity->function);
		bool linked = false;

		if (!wanted)
			continue;
		judged = true;
		FOR_EACH_OF(interface, graph, interfaces) {
			/* Touch data is video, and has no function of its own. */
			__u32 type = interface->intf_type == MEDIA_INTF_T_V4L_TOUCH ?
					     MEDIA_INTF_T_V4L_VIDEO :
					     interface->intf_type;

			linked |= type == wanted &&
				  topology_controls(graph, interface->id, entity->id);
		}
		CHECK(linked, "\"%s\" is an %s entity, but no %s interface is linked to it",
		      CLEAN(entity->name), SYMBOL(function, entity->function),
		      SYMBOL(interface, wanted));
	}
	NEEDS(judged, "the graph has no V4L2 I/O entity");
}

static bool is_subdev(const struct entity *entity)
{
	return entity->interface == MEDIA_INTF_T_V4L_SUBDEV;
}

static bool is_io(const struct entity *entity)
{
	return entity->interface && io_interface_type(entity->function);
}

static bool has_own_node(const struct entity *entity)
{
	return is_subdev(entity) || is_io(entity);
}

/* Runs @check on each entity that @applies to. */
static void each_entity(struct node *dev, bool (*applies)(const struct entity *), const char *kind,
			void (*check)(const struct graph *, const struct entity *))
{
	const struct graph *graph = graph_now(dev);
	bool judged = false;

	for (size_t i = 0; i < graph->entity_count; i++) {
		const struct entity *entity = &graph->entities[i];

		if (!applies(entity) || !sysfs_node_kind(entity->number))
			continue;
		judged = true;
		context("\"%s\", whose interface is %s", entity->name,
			sysfs_node_path(entity->number));
		check(graph, entity);
	}
	NEEDS(judged, "no %s has a node", kind);
}

/* A node need not be named after its entity, so only another entity's name is evidence. */
static void check_owner(const struct graph *graph, const struct entity *entity)
{
	const char *name = sysfs_attribute(entity->number, "name");
	const struct entity *owner = NULL;

	for (size_t i = 0; i < graph->entity_count; i++)
		if (!strcmp(graph->entities[i].name, name) && has_own_node(&graph->entities[i]))
			owner = &graph->entities[i];
	CHECK(!owner || owner->number == entity->number || !strcmp(entity->name, name),
	      "sysfs says that this is the node of \"%s\"", name);
}

CONTRACT(media_nodes, node_is_that_of_its_entity, RECOMMENDED, "media-controller-model",
	 "The interface of a sub-device or I/O entity leads to that entity's node, and not to one "
	 "that bears the name of another.")
{
	each_entity(dev, has_own_node, "entity", check_owner);
}

static void check_direction(const struct graph *graph, const struct entity *entity)
{
	__u32 types = open_by_number(entity->number)->device->types;

	for (const struct pad *pad = graph->pads; pad < graph->pads + graph->pad_count; pad++) {
		if (pad->entity != entity || !types)
			continue;
		if (pad->flags & MEDIA_PAD_FL_SINK)
			CHECK(types & ~OUTPUT_TYPES,
			      "pad %u is a sink, but an output node is a source of data",
			      pad->index);
		else
			CHECK(types & OUTPUT_TYPES,
			      "pad %u is a source, but a capture node is a sink for data",
			      pad->index);
	}
}

CONTRACT(media_nodes, io_pad_faces_the_right_way, RECOMMENDED, "media-types",
	 "The entity of a capture node has a sink pad, and that of an output node a source pad.")
{
	each_entity(dev, is_io, "I/O entity", check_direction);
}

/* The core lets pad 0 through where an entity has none. */
static bool is_subdev_with_pads(const struct entity *entity)
{
	return is_subdev(entity) && entity->pad_count;
}

static void check_no_further_pad(const struct graph *graph UNUSED, const struct entity *entity)
{
	struct node *subdev = open_by_number(entity->number);
	struct v4l2_mbus_framefmt format;

	subdev->pad = entity->pad_count;
	CHECK(pad_get_format(subdev, ACTIVE, &format),
	      "the graph gives it %u pad(s), but SUBDEV_G_FMT answers for pad %u",
	      entity->pad_count, subdev->pad);
}

CONTRACT(media_nodes, graph_has_every_subdev_pad, REQUIRED, "vidioc-subdev-g-fmt",
	 "A sub-device's node numbers its pads as the graph does, and has none beyond them.")
{
	each_entity(dev, is_subdev_with_pads, "sub-device with pads", check_no_further_pad);
}
