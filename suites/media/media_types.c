// SPDX-License-Identifier: GPL-2.0-only
/* The functions and flags of a graph's elements. */
#include "fixtures/links.h"
#include "fixtures/topology.h"

SUITE(media_types, .nodes = NODE_MEDIA);

#define PAGE "media-types"

/* MEDIA_ENT_F_CONN_RF to _COMPOSITE are documented, but the header keeps them from user space. */
static bool is_connector(__u32 function)
{
	return function >= MEDIA_ENT_F_BASE + 0x30001 && function <= MEDIA_ENT_F_BASE + 0x30003;
}

CONTRACT(media_types, entities_use_defined_values, REQUIRED, PAGE,
	 "Each entity has a defined function, and only defined flags.")
{
	const struct topology *graph = topology_read(dev);

	FOR_EACH_OF(entity, graph, entities) {
		context("\"%s\"", CLEAN(entity->name));
		if (!is_connector(entity->function))
			CHECK_KNOWN(function, entity->function, "function");
		CHECK_KNOWN(entity_flags, entity->flags, "flags");
	}
}

CONTRACT(media_types, function_is_set, RECOMMENDED, PAGE,
	 "No entity has one of the two unknown functions, which generally mean that its driver "
	 "forgot to set one.")
{
	const struct topology *graph = topology_read(dev);

	FOR_EACH_OF(entity, graph, entities)
		CHECK(entity->function != MEDIA_ENT_F_UNKNOWN &&
			      entity->function != MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN,
		      "\"%s\" has the function %s; set entity.function before registering it",
		      CLEAN(entity->name), SYMBOL(function, entity->function));
}

CONTRACT(media_types, function_has_its_pads, REQUIRED, PAGE,
	 "A processing entity or bridge has a sink pad and a source pad. A composer or multiplexer "
	 "has at least two sink pads.")
{
	static const struct {
		__u32 function;
		unsigned int sinks;
	} demands[] = {
		{ MEDIA_ENT_F_PROC_VIDEO_COMPOSER, 2 },
		{ MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER, 1 },
		{ MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV, 1 },
		{ MEDIA_ENT_F_PROC_VIDEO_LUT, 1 },
		{ MEDIA_ENT_F_PROC_VIDEO_SCALER, 1 },
		{ MEDIA_ENT_F_PROC_VIDEO_STATISTICS, 1 },
		{ MEDIA_ENT_F_PROC_VIDEO_ENCODER, 1 },
		{ MEDIA_ENT_F_PROC_VIDEO_DECODER, 1 },
		{ MEDIA_ENT_F_VID_MUX, 2 },
		{ MEDIA_ENT_F_VID_IF_BRIDGE, 1 },
	};
	const struct topology *graph = topology_read(dev);
	bool judged = false;

	FOR_EACH_OF(entity, graph, entities)
		FOR_EACH(demand, demands) {
			if (demand->function != entity->function)
				continue;
			judged = true;
			context("\"%s\", a %s", CLEAN(entity->name),
				SYMBOL(function, entity->function));
			CHECK_AT_LEAST(demand->sinks,
				       topology_count_pads(graph, entity->id, MEDIA_PAD_FL_SINK),
				       "sink pads");
			CHECK_AT_LEAST(1,
				       topology_count_pads(graph, entity->id, MEDIA_PAD_FL_SOURCE),
				       "source pads");
		}
	NEEDS(judged, "no entity has a function that calls for certain pads");
}

CONTRACT(media_types, connector_flag_fits_the_function, RECOMMENDED, PAGE,
	 "MEDIA_ENT_FL_CONNECTOR is set on the entities that have a connector's function, and on "
	 "none that has another.")
{
	const struct topology *graph = topology_read(dev);

	FOR_EACH_OF(entity, graph, entities) {
		bool flagged = entity->flags & MEDIA_ENT_FL_CONNECTOR;

		if (is_connector(entity->function))
			CHECK(flagged, "\"%s\" is a connector, but lacks MEDIA_ENT_FL_CONNECTOR",
			      CLEAN(entity->name));
		else if (IS_KNOWN(function, entity->function))
			CHECK(!flagged, "\"%s\" has MEDIA_ENT_FL_CONNECTOR, but is a %s",
			      CLEAN(entity->name), SYMBOL(function, entity->function));
	}
}

CONTRACT(media_types, one_default_of_a_function, RECOMMENDED, PAGE,
	 "Of the entities with one function, at most one has MEDIA_ENT_FL_DEFAULT.")
{
	const struct topology *graph = topology_read(dev);

	FOR_EACH_OF(entity, graph, entities)
		for (const struct media_v2_entity *other = graph->entities; other < entity; other++)
			if (other->function == entity->function &&
			    !CHECK(!(other->flags & entity->flags & MEDIA_ENT_FL_DEFAULT),
				   "both \"%s\" and \"%s\" are the default %s", CLEAN(other->name),
				   CLEAN(entity->name), SYMBOL(function, entity->function)))
				break;
}

CONTRACT(media_types, pad_has_one_direction, REQUIRED, PAGE,
	 "Each pad is either a sink or a source, and has only defined flags.")
{
	const struct topology *graph = topology_read(dev);

	NEEDS(graph->head.num_pads, "the graph has no pads");
	FOR_EACH_OF(pad, graph, pads) {
		CHECK(!(pad->flags & MEDIA_PAD_FL_SINK) != !(pad->flags & MEDIA_PAD_FL_SOURCE),
		      "the flags of %s: expected one of SINK and SOURCE, got %s",
		      topology_name(graph, pad->id), SYMBOL(pad_flags, pad->flags));
		CHECK_KNOWN(pad_flags, pad->flags, "the flags of %s",
			    topology_name(graph, pad->id));
	}
}

CONTRACT(media_types, link_flags_are_coherent, REQUIRED, PAGE,
	 "An immutable link is enabled and is not dynamic. Links have only defined flags.")
{
	const struct topology *graph = topology_read(dev);

	NEEDS(graph->head.num_links, "the graph has no links");
	FOR_EACH_OF(link, graph, links) {
		CHECK_KNOWN(link_flags, link->flags, "the flags of %s",
			    topology_name(graph, link->id));
		if (!(link->flags & MEDIA_LNK_FL_IMMUTABLE))
			continue;
		CHECK(link->flags & MEDIA_LNK_FL_ENABLED,
		      "%s is IMMUTABLE but not ENABLED, so it can never be used",
		      topology_name(graph, link->id));
		CHECK(!(link->flags & MEDIA_LNK_FL_DYNAMIC), "%s is both IMMUTABLE and DYNAMIC",
		      topology_name(graph, link->id));
	}
}

CONTRACT(media_types, sink_has_one_enabled_link, REQUIRED, PAGE,
	 "Of the links into one sink pad, at most one is enabled.")
{
	const struct graph *graph = graph_now(dev);

	NEEDS(graph->link_count, "the graph has no data links");
	FOR_EACH_LINK(link, graph) {
		const struct link *rival = link_is_enabled(link) ? link_rival(graph, link) : NULL;

		CHECK(!rival || rival > link, "both %s and %s are enabled", link_name(rival),
		      link_name(link));
	}
}
