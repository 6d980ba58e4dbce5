// SPDX-License-Identifier: GPL-2.0-only
/* The older way to read a graph, ENUM_ENTITIES and ENUM_LINKS, and its agreement with the newer. */
#include <sys/sysmacros.h>

#include "fixtures/charset.h"
#include "fixtures/common_rules.h"
#include "fixtures/links.h"
#include "fixtures/topology.h"

SUITE(media_enum, .nodes = NODE_MEDIA);

#define ENTITIES_PAGE "media-ioc-enum-entities"
#define LINKS_PAGE "media-ioc-enum-links"

/* The smallest id of an entity above @id, or 0. */
static __u32 id_after(const struct topology *graph, __u32 id)
{
	__u32 next = 0;

	FOR_EACH_OF(entity, graph, entities)
		if (entity->id > id && (!next || entity->id < next))
			next = entity->id;
	return next;
}

static bool check_next(struct node *dev, const struct topology *graph, __u32 id)
{
	struct media_entity_desc next = { .id = id | MEDIA_ENT_ID_FLAG_NEXT }, direct = { 0 };

	direct.id = id_after(graph, id);
	context("the entity after id %u", id);
	if (!CHECK_ERRNO(direct.id ? 0 : EINVAL, call(dev, MEDIA_IOC_ENUM_ENTITIES, &next),
			 "the call"))
		return false;
	if (!direct.id)
		return true;
	if (!CHECK_EQ(direct.id, next.id, "id, without FLAG_NEXT"))
		return false;
	must(dev, MEDIA_IOC_ENUM_ENTITIES, &direct);
	return CHECK_SAME(media_entity_desc, &direct, &next, "against asking for its own id");
}

CONTRACT(media_enum, next_gives_each_entity_in_turn, REQUIRED, ENTITIES_PAGE,
	 "With MEDIA_ENT_ID_FLAG_NEXT, any id gives the graph's entity with the smallest id above "
	 "it, with the flag cleared. After the last comes EINVAL.")
{
	const struct topology *graph = topology_read(dev);

	if (!check_next(dev, graph, 0))
		return;
	/* Ids have gaps, so the second of each pair often starts from no entity. */
	FOR_EACH_OF(entity, graph, entities)
		if (!check_next(dev, graph, entity->id) || !check_next(dev, graph, entity->id + 1))
			return;
	check_next(dev, graph, ~MEDIA_ENT_ID_FLAG_NEXT);
}

/* Both ioctls take the id in their first field. */
static bool check_id_refused(struct node *dev, unsigned int cmd, const struct topology *graph,
			     __u32 id)
{
	union {
		struct media_entity_desc entity;
		struct media_links_enum links;
	} request = { .entity.id = id };

	return topology_entity(graph, id) ||
	       CHECK_ERRNO(EINVAL, call(dev, cmd, &request), "id %#x, which is no entity's", id);
}

static void check_missing_ids_refused(struct node *dev, unsigned int cmd)
{
	const struct topology *graph = topology_read(dev);

	check_id_refused(dev, cmd, graph, 0);
	check_id_refused(dev, cmd, graph, ~MEDIA_ENT_ID_FLAG_NEXT);
	if (graph->head.num_pads)
		check_id_refused(dev, cmd, graph, graph->pads[0].id);
	FOR_EACH_OF(entity, graph, entities)
		if (!check_id_refused(dev, cmd, graph, entity->id + 1))
			return;
}

CONTRACT(media_enum, missing_entity_is_refused, REQUIRED, ENTITIES_PAGE,
	 "ENUM_ENTITIES gives EINVAL for an id that no entity has.")
{
	check_missing_ids_refused(dev, MEDIA_IOC_ENUM_ENTITIES);
}

CONTRACT(media_enum, missing_entity_has_no_links, REQUIRED, LINKS_PAGE,
	 "ENUM_LINKS gives EINVAL for an id that no entity has.")
{
	check_missing_ids_refused(dev, MEDIA_IOC_ENUM_LINKS);
}

static struct media_entity_desc describe(struct node *dev, const struct media_v2_entity *entity)
{
	struct media_entity_desc desc = { .id = entity->id };

	context("\"%s\"", CLEAN(entity->name));
	SPOIL(desc.reserved);
	must(dev, MEDIA_IOC_ENUM_ENTITIES, &desc);
	return desc;
}

CONTRACT(media_enum, short_names_are_well_formed_and_unique, REQUIRED, ENTITIES_PAGE,
	 "Cut to the 32 bytes of ENUM_ENTITIES, each name is still terminated UTF-8 and unique.")
{
	const struct topology *graph = topology_read(dev);
	struct media_entity_desc *seen = zalloc(graph->head.num_entities, sizeof(*seen));

	FOR_EACH_OF(entity, graph, entities) {
		struct media_entity_desc *desc = &seen[entity - graph->entities];

		*desc = describe(dev, entity);
		if (!CHECK_STRING(desc->name, "name"))
			continue;
		check_utf8("name", desc->name);
		for (const struct media_entity_desc *other = seen; other < desc; other++)
			if (!CHECK(strncmp(desc->name, other->name, sizeof(desc->name)) != 0,
				   "entities %u and %u are both \"%s\"; names must differ within "
				   "31 bytes",
				   other->id, desc->id, CLEAN(desc->name)))
				break;
	}
}

/* For old applications, the core hides the functions that are younger than this ioctl. */
static bool type_fits(__u32 type, __u32 function)
{
	bool is_old = function >= MEDIA_ENT_F_OLD_BASE && function <= MEDIA_ENT_F_TUNER;

	return type == function || (!is_old && (type == MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN ||
						type == MEDIA_ENT_T_DEVNODE_UNKNOWN));
}

CONTRACT(media_enum, entities_agree_with_topology, REQUIRED, ENTITIES_PAGE,
	 "An entity has the same name, function, flags and number of pads as in G_TOPOLOGY. Its "
	 "links field counts the data links that leave it, and no others.")
{
	const struct topology *graph = topology_read(dev);
	const struct graph *resolved = graph_now(dev);

	FOR_EACH_OF(entity, graph, entities) {
		struct media_entity_desc desc = describe(dev, entity);
		unsigned int outbound = 0;

		FOR_EACH_LINK(link, resolved)
			outbound += link->source->entity->id == entity->id;
		CHECK_EQ(entity->id, desc.id, "id");
		CHECK(!strncmp(entity->name, desc.name, sizeof(desc.name) - 1),
		      "ENUM_ENTITIES calls it \"%s\"", CLEAN(desc.name));
		CHECK(type_fits(desc.type, entity->function), "type: expected %s, got %s",
		      SYMBOL(function, entity->function), SYMBOL(function, desc.type));
		CHECK_SYMBOL(entity_flags, entity->flags, desc.flags, "flags");
		CHECK_EQ(topology_count_pads(graph, entity->id, ~0U), desc.pads, "pads");
		CHECK_EQ(outbound, desc.links, "links");
	}
}

CONTRACT(media_enum, device_number_is_that_of_the_interface, REQUIRED, ENTITIES_PAGE,
	 "For a sub-device or I/O entity with a node of its own, dev holds that node's number.")
{
	const struct topology *graph = topology_read(dev);
	const struct graph *resolved = graph_now(dev);
	bool judged = false;

	FOR_EACH_OF(entity, graph, entities) {
		const struct entity *own = graph_entity(resolved, entity->id);
		struct media_entity_desc desc;

		if (!own || !own->interface ||
		    (own->interface != MEDIA_INTF_T_V4L_SUBDEV &&
		     !io_interface_type(own->function)))
			continue;
		judged = true;
		desc = describe(dev, entity);
		CHECK(makedev(desc.dev.major, desc.dev.minor) == own->number,
		      "dev: expected %u:%u, as its interface has, got %u:%u", major(own->number),
		      minor(own->number), desc.dev.major, desc.dev.minor);
	}
	NEEDS(judged, "no entity has a V4L2 node");
}

CONTRACT(media_enum, unused_entity_fields_are_zero, REQUIRED, ENTITIES_PAGE,
	 "An entity's revision, group_id and reserved are zero.")
{
	const struct topology *graph = topology_read(dev);

	FOR_EACH_OF(entity, graph, entities) {
		struct media_entity_desc desc = describe(dev, entity);

		if (!CHECK_EQ(0, desc.revision, "revision") ||
		    !CHECK_EQ(0, desc.group_id, "group_id") ||
		    !CHECK_RESERVED(desc.reserved, "reserved"))
			return;
	}
}

static bool names_pad(const struct media_pad_desc *desc, const struct pad *pad)
{
	return desc->entity == pad->entity->id && desc->index == pad->index;
}

/* Runs @check on what the two ioctls say of each entity. */
static void each_listing(struct node *dev, void (*check)(struct node *, const struct graph *,
							 const struct entity_listing *))
{
	const struct graph *graph = graph_now(dev);

	NEEDS(graph->pad_count, "the graph has no pads");
	for (size_t i = 0; i < graph->entity_count; i++) {
		context("\"%s\"", graph->entities[i].name);
		struct entity_listing listing = list_entity(dev, graph->entities[i].id);

		check(dev, graph, &listing);
	}
}

static void check_pads(struct node *dev UNUSED, const struct graph *graph,
		       const struct entity_listing *got)
{
	for (const struct pad *pad = graph->pads; pad < graph->pads + graph->pad_count; pad++) {
		const struct media_pad_desc *desc = got->pads, *end = desc + got->entity.pads;

		if (pad->entity->id != got->entity.id)
			continue;
		while (desc < end && !names_pad(desc, pad))
			desc++;
		if (CHECK(desc < end, "no element of pads has entity %u and index %u",
			  pad->entity->id, pad->index))
			CHECK_SYMBOL(pad_flags, pad->flags, desc->flags, "the flags of pad %u",
				     pad->index);
	}
	CHECK(all_bytes_are(&got->pads[got->entity.pads], sizeof(*got->pads), POISON),
	      "it wrote more than the %u pad(s) that ENUM_ENTITIES counts", got->entity.pads);
}

CONTRACT(media_enum, pads_agree_with_topology, REQUIRED, LINKS_PAGE,
	 "ENUM_LINKS gives each pad of the entity, as G_TOPOLOGY has it, and no more.")
{
	each_listing(dev, check_pads);
}

static void check_links(struct node *dev UNUSED, const struct graph *graph,
			const struct entity_listing *got)
{
	FOR_EACH_LINK(link, graph) {
		const struct media_link_desc *desc = got->links, *end = desc + got->entity.links;

		if (link->source->entity->id != got->entity.id)
			continue;
		while (desc < end && !(names_pad(&desc->source, link->source) &&
				       names_pad(&desc->sink, link->sink)))
			desc++;
		if (!CHECK(desc < end, "links lacks %s", link_name(link)))
			continue;
		CHECK_SYMBOL(link_flags, link->flags, desc->flags, "the flags of %s",
			     link_name(link));
		CHECK_SYMBOL(pad_flags, link->source->flags, desc->source.flags,
			     "source.flags of %s", link_name(link));
		CHECK_SYMBOL(pad_flags, link->sink->flags, desc->sink.flags, "sink.flags of %s",
			     link_name(link));
	}
	CHECK(all_bytes_are(&got->links[got->entity.links], sizeof(*got->links), POISON),
	      "it wrote more than the %u outbound link(s) that ENUM_ENTITIES counts",
	      got->entity.links);
}

CONTRACT(media_enum, links_agree_with_topology, REQUIRED, LINKS_PAGE,
	 "ENUM_LINKS gives each data link that leaves the entity, as G_TOPOLOGY has it, and no "
	 "other link.")
{
	each_listing(dev, check_links);
}

static void check_alone(struct node *dev, const struct graph *graph UNUSED,
			const struct entity_listing *both)
{
	const struct media_entity_desc *entity = &both->entity;
	struct media_pad_desc *pads = poisoned_array(entity->pads, sizeof(*pads));
	struct media_link_desc *links = poisoned_array(entity->links, sizeof(*links));

	must(dev, MEDIA_IOC_ENUM_LINKS, &(struct media_links_enum){ .entity = entity->id });
	must(dev, MEDIA_IOC_ENUM_LINKS,
	     &(struct media_links_enum){ .entity = entity->id, .pads = pads });
	must(dev, MEDIA_IOC_ENUM_LINKS,
	     &(struct media_links_enum){ .entity = entity->id, .links = links });
	CHECK(!memcmp(both->pads, pads, entity->pads * sizeof(*pads)),
	      "the pads are different, or missing, when links is NULL");
	CHECK(!memcmp(both->links, links, entity->links * sizeof(*links)),
	      "the links are different, or missing, when pads is NULL");
}

CONTRACT(media_enum, null_array_is_ignored, REQUIRED, LINKS_PAGE,
	 "Either array of ENUM_LINKS may be NULL, and the other is filled in all the same.")
{
	each_listing(dev, check_alone);
}

static void check_reserved(struct node *dev, const struct graph *graph UNUSED,
			   const struct entity_listing *got)
{
	struct media_links_enum request = { .entity = got->entity.id };

	CHECK_ZEROES(dev, MEDIA_IOC_ENUM_LINKS, &request, reserved);
	for (unsigned int i = 0; i < got->entity.pads; i++)
		CHECK_RESERVED(got->pads[i].reserved, "pads[%u].reserved", i);
	for (unsigned int i = 0; i < got->entity.links; i++) {
		CHECK_RESERVED(got->links[i].reserved, "links[%u].reserved", i);
		CHECK_RESERVED(got->links[i].source.reserved, "links[%u].source.reserved", i);
		CHECK_RESERVED(got->links[i].sink.reserved, "links[%u].sink.reserved", i);
	}
}

CONTRACT(media_enum, reserved_in_links_is_zeroed, REQUIRED, LINKS_PAGE,
	 "ENUM_LINKS zeroes reserved in the request, and in each pad and link.")
{
	each_listing(dev, check_reserved);
}
