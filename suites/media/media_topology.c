// SPDX-License-Identifier: GPL-2.0-only
/* How MEDIA_IOC_G_TOPOLOGY is called, and whether its answer holds together. */
#include "fixtures/charset.h"
#include "fixtures/topology.h"

SUITE(media_topology, .nodes = NODE_MEDIA);

#define PAGE "media-ioc-g-topology"

/* One of the four arrays. Every element begins with its id. */
struct array {
	const char *name;
	size_t size;
	size_t count_at;
	size_t pointer_at;
};

#define ARRAY_OF(kind, type)                                                                \
	{                                                                                   \
#kind, sizeof(struct type), offsetof(struct media_v2_topology, num_##kind), \
			offsetof(struct media_v2_topology, ptr_##kind)                      \
	}

static const struct array arrays[] = {
	ARRAY_OF(entities, media_v2_entity),
	ARRAY_OF(interfaces, media_v2_interface),
	ARRAY_OF(pads, media_v2_pad),
	ARRAY_OF(links, media_v2_link),
};

static __u32 count_of(const struct media_v2_topology *head, const struct array *array)
{
	__u32 count;

	memcpy(&count, (const char *)head + array->count_at, sizeof(count));
	return count;
}

static const char *element(const struct media_v2_topology *head, const struct array *array,
			   size_t index)
{
	__u64 address;

	memcpy(&address, (const char *)head + array->pointer_at, sizeof(address));
	/* NOLINTNEXTLINE(performance-no-int-to-ptr): the API passes pointers as numbers */
	return (const char *)(uintptr_t)address + index * array->size;
}

/* A request for one array alone, with room for @count elements. */
static struct media_v2_topology request_for(const struct array *array, __u32 count)
{
	__u64 address = (uintptr_t)poisoned_array(count, array->size);
	struct media_v2_topology head = { 0 };

	memcpy((char *)&head + array->count_at, &count, sizeof(count));
	memcpy((char *)&head + array->pointer_at, &address, sizeof(address));
	return head;
}

static bool is_written(const struct media_v2_topology *head, const struct array *array,
		       size_t index)
{
	return !all_bytes_are(element(head, array, index), array->size, POISON);
}

static void check_counts(const struct media_v2_topology *expected,
			 const struct media_v2_topology *got)
{
	CHECK_EQ(expected->topology_version, got->topology_version, "topology_version");
	FOR_EACH(array, arrays)
		CHECK_EQ(count_of(expected, array), count_of(got, array), "num_%s", array->name);
}

CONTRACT(media_topology, counts_match_the_arrays, REQUIRED, PAGE,
	 "A zeroed request gives the version and the counts. A second call gives the same, and "
	 "fills in that many elements of each array.")
{
	struct media_v2_topology counts = { 0 };
	const struct media_v2_topology *full;

	must(dev, MEDIA_IOC_G_TOPOLOGY, &counts);
	full = &topology_read(dev)->head;
	context("the call with arrays, against the one without");
	check_counts(&counts, full);
	context_end();
	FOR_EACH(array, arrays) {
		__u32 written = 0;

		while (written <= count_of(full, array) && is_written(full, array, written))
			written++;
		CHECK_EQ(count_of(full, array), written, "%s filled in", array->name);
	}
}

CONTRACT(media_topology, each_array_is_optional, REQUIRED, PAGE,
	 "Any array can be asked for alone, and with room to spare. All four counts are updated "
	 "even so.")
{
	const struct media_v2_topology *full = &topology_read(dev)->head;

	FOR_EACH(array, arrays) {
		__u32 count = count_of(full, array);
		struct media_v2_topology alone = request_for(array, count + 3);
		const void *elements = element(&alone, array, 0);

		context("with only ptr_%s, and room for %u", array->name, count + 3);
		if (!CHECK_ERRNO(0, call(dev, MEDIA_IOC_G_TOPOLOGY, &alone), "the call"))
			continue;
		check_counts(full, &alone);
		CHECK(!memcmp(element(full, array, 0), elements, count * array->size),
		      "the %s are not those of a call with all four arrays", array->name);
	}
}

CONTRACT(media_topology, short_array_gives_enospc, REQUIRED, PAGE,
	 "An array with room for too few elements gives ENOSPC, and is not overrun.")
{
	const struct media_v2_topology *full = &topology_read(dev)->head;
	bool judged = false;

	FOR_EACH(array, arrays) {
		__u32 count = count_of(full, array);
		struct media_v2_topology cramped, answer;

		if (count < 2)
			continue;
		judged = true;
		answer = cramped = request_for(array, count - 1);
		context("room for %u of the %u %s", count - 1, count, array->name);
		CHECK_ERRNO(ENOSPC, call(dev, MEDIA_IOC_G_TOPOLOGY, &answer), "the call");
		CHECK(!is_written(&cramped, array, count - 1),
		      "it wrote past the end of the array");
	}
	NEEDS(judged, "the graph has no two elements of a kind");
}

CONTRACT(media_topology, reserved_is_zeroed, REQUIRED, PAGE,
	 "The reserved fields of the request and of every element are zeroed.")
{
	const struct topology *graph = topology_read(dev);
	struct media_v2_topology head = { 0 };
	bool ok = true;

	head.reserved1 = head.reserved2 = head.reserved3 = head.reserved4 = POISON32;
	must(dev, MEDIA_IOC_G_TOPOLOGY, &head);
	__u32 reserved[] = { head.reserved1, head.reserved2, head.reserved3, head.reserved4 };

	CHECK_RESERVED(reserved, "reserved1 to reserved4");
#define CHECK_ALL(kind)                \
	FOR_EACH_OF(each, graph, kind) \
	ok = ok && CHECK_RESERVED(each->reserved, "reserved of %s", topology_name(graph, each->id))
	CHECK_ALL(entities);
	CHECK_ALL(interfaces);
	CHECK_ALL(pads);
	CHECK_ALL(links);
#undef CHECK_ALL
}

CONTRACT(media_topology, ids_are_unique, REQUIRED, PAGE,
	 "No two entities, interfaces, pads or links have the same id.")
{
	const struct media_v2_topology *full = &topology_read(dev)->head;

	FOR_EACH(array, arrays) {
		bool ok = true;

		for (__u32 i = 0; ok && i < count_of(full, array); i++) {
			__u32 id;

			memcpy(&id, element(full, array, i), sizeof(id));
			for (__u32 j = 0; ok && j < i; j++)
				ok = CHECK(memcmp(&id, element(full, array, j), sizeof(id)) != 0,
					   "%s %u and %u both have id %#x", array->name, j, i, id);
		}
	}
}

CONTRACT(media_topology, names_are_well_formed_and_unique, REQUIRED, PAGE,
	 "Each entity has a terminated UTF-8 name that no other entity has.")
{
	const struct topology *graph = topology_read(dev);

	FOR_EACH_OF(entity, graph, entities) {
		context("entity %u", entity->id);
		if (!CHECK_STRING(entity->name, "name"))
			continue;
		check_utf8("name", entity->name);
		for (const struct media_v2_entity *other = graph->entities; other < entity; other++)
			if (!CHECK(strncmp(entity->name, other->name, sizeof(other->name)) != 0,
				   "\"%s\" is also the name of entity %u; add the instance or bus "
				   "address",
				   CLEAN(entity->name), other->id))
				break;
	}
}

CONTRACT(media_topology, pads_are_numbered_within_entities, REQUIRED, PAGE,
	 "Each pad belongs to an entity of the graph, whose pads are numbered from 0 without gaps "
	 "or repeats.")
{
	const struct topology *graph = topology_read(dev);

	NEEDS(graph->head.num_pads, "the graph has no pads");
	FOR_EACH_OF(pad, graph, pads) {
		unsigned int siblings = 0, twins = 0;

		if (!CHECK(topology_entity(graph, pad->entity_id),
			   "pad %#x has entity_id %u, which is no entity", pad->id, pad->entity_id))
			continue;
		FOR_EACH_OF(other, graph, pads) {
			siblings += other->entity_id == pad->entity_id;
			twins += other < pad && other->entity_id == pad->entity_id &&
				 other->index == pad->index;
		}
		CHECK_AT_MOST(siblings - 1, pad->index, "the index of a pad of %s",
			      topology_name(graph, pad->entity_id));
		CHECK(!twins, "two pads are %s", topology_name(graph, pad->id));
	}
}

static bool is_pad(const struct topology *graph, __u32 id, __u32 direction)
{
	const struct media_v2_pad *pad = topology_pad(graph, id);

	return pad && pad->flags & direction;
}

/* What a link of this type should join, if it does not. */
static const char *unless_joined(const struct topology *graph, const struct media_v2_link *link)
{
	__u32 from = link->source_id, to = link->sink_id;

	switch (link_type(link)) {
	case MEDIA_LNK_FL_DATA_LINK:
		if (is_pad(graph, from, MEDIA_PAD_FL_SOURCE) &&
		    is_pad(graph, to, MEDIA_PAD_FL_SINK))
			return NULL;
		return "a data link must lead from a source pad to a sink pad";
	case MEDIA_LNK_FL_INTERFACE_LINK:
		if (topology_interface(graph, from) && topology_entity(graph, to))
			return NULL;
		return "an interface link must lead from an interface to an entity";
	case MEDIA_LNK_FL_ANCILLARY_LINK:
		if (from != to && topology_entity(graph, from) && topology_entity(graph, to))
			return NULL;
		return "an ancillary link must join two entities";
	default:
		return kernel_is_newer_than_spec() ? NULL : "the API does not define its type";
	}
}

CONTRACT(
	media_topology, links_join_what_their_type_says, REQUIRED, "media-controller-model",
	"A data link leads from a source pad to a sink pad, an interface link from an interface to "
	"an entity, and an ancillary link joins two entities. All of them are in the graph.")
{
	const struct topology *graph = topology_read(dev);

	NEEDS(graph->head.num_links, "the graph has no links");
	FOR_EACH_OF(link, graph, links)
		CHECK_THAT(unless_joined(graph, link), "%s, with flags %s",
			   topology_name(graph, link->id), SYMBOL(link_flags, link->flags));
}

CONTRACT(media_topology, data_links_are_distinct, RECOMMENDED, "media-ioc-setup-link",
	 "No two data links join the same pads, as SETUP_LINK knows a link only by its ends.")
{
	const struct topology *graph = topology_read(dev);
	bool judged = false;

	FOR_EACH_OF(link, graph, links) {
		bool repeated = false;

		if (link_type(link) != MEDIA_LNK_FL_DATA_LINK)
			continue;
		judged = true;
		for (const struct media_v2_link *other = graph->links; other < link; other++)
			repeated |= other->source_id == link->source_id &&
				    other->sink_id == link->sink_id;
		CHECK(!repeated, "%s was created twice", topology_name(graph, link->id));
	}
	NEEDS(judged, "the graph has no data links");
}
