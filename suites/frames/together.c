// SPDX-License-Identifier: GPL-2.0-only
/* Two capture nodes of one media graph at once. */
#include <stdlib.h>

#include "fixtures/data_format.h"
#include "fixtures/links.h"
#include "fixtures/pipeline.h"
#include "fixtures/recording.h"

SUITE(together, .nodes = NODE_VIDEO, .caps = V4L2_CAP_STREAMING, .types = VIDEO_CAPTURE_TYPES,
      .each = EACH_TYPE);

/* An image processor may have dozens. */
#define MOST_PARTNERS 6

static bool captures(const struct node *node)
{
	return node->type && !V4L2_TYPE_IS_OUTPUT(node->type) && !is_mem2mem(node) &&
	       device_can(node, V4L2_CAP_STREAMING);
}

/* Whether the graph has a way from a source to the node, or else needs none. */
static bool can_be_fed(const struct graph *graph, const struct entity *entity)
{
	const struct pad *pad = graph_pad(graph, entity->id, 0);
	size_t routes = 0;
	bool is_linked = false;

	FOR_EACH_LINK(link, graph)
		is_linked |= link->sink == pad;
	if (is_linked)
		free(route_find(graph, pad, &routes));
	return !is_linked || routes;
}

/* A stream that the driver started beside another and then starves is the driver's failure. */
static void await_second(struct stream *first, struct stream *second, const char *name)
{
	if (stream_wait(second, 1))
		return;
	stream_stop(first);
	stream_stop(second);
	if (!stream_try_start(second) && stream_wait(second, 1))
		FAIL("it started and yielded nothing, but does so alone; refuse with EBUSY what "
		     "cannot be served");
	/* Each such node takes seconds. */
	note("\"%s\" yields nothing, even alone", name);
	test_end();
}

static void check_pair(struct stream *first, struct stream *second, const char *name)
{
	int err = stream_try_allocate(second, FEW_BUFFERS) ?: stream_try_start(second);

	if (err) {
		note("\"%s\" cannot stream beside it: %s", name, second->problem);
		stream_release(second);
		CHECK(stream_flows(first), "its start was refused, and this stream stopped: %s",
		      first->problem);
		return;
	}
	await_second(first, second, name);
	REQUIRE(stream_flows(first), "once it had started, this stream stopped: %s",
		first->problem);
	stream_release(second);
	REQUIRE(stream_flows(first), "its STREAMOFF stopped this stream too: %s", first->problem);
}

CONTRACT(together, streams_do_not_disturb_each_other, RECOMMENDED, "open",
	 "While one capture node of a graph streams, another either is refused or streams too, and "
	 "neither its start nor its stop ends the first stream.")
{
	struct recording *recording = recording_new(dev);
	struct graph *graph = graph_now(open_media(dev));
	unsigned int partners = 0;

	for (size_t i = 0; i < graph->entity_count && partners < MOST_PARTNERS; i++) {
		const struct entity *entity = &graph->entities[i];
		struct node *other;

		if (!entity_is_dma(entity) || entity->number == dev->device->number ||
		    !can_be_fed(graph, entity))
			continue;
		other = open_by_number(entity->number);
		if (!captures(other))
			continue;
		if (type_is(other, VIDEO_TYPES))
			pipeline_prepare_small(other);
		/* After the other's, so that this one wins where they want different links. */
		if (!partners++)
			stream_prepare(dev);
		else
			pipeline_prepare(dev);
		NEEDS(!recording_start(recording, FEW_BUFFERS) && recording_reach(recording, 1) &&
			      !stream_queue_all(recording->stream),
		      "the node does not stream alone: %s", recording->stream->problem);
		context("with \"%s\"", entity->name);
		check_pair(recording->stream, stream_new(other), entity->name);
		stream_release(recording->stream);
		context_end();
	}
	NEEDS(partners, "the graph has no other capture node");
}
