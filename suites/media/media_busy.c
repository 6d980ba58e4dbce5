// SPDX-License-Identifier: GPL-2.0-only
/* Links and streams. */
#include <stdlib.h>

#include "fixtures/links.h"
#include "fixtures/pipeline.h"

SUITE(media_busy, .nodes = NODE_MEDIA);

#define PAGE "media-ioc-setup-link"

static bool has_route(const struct graph *graph, const struct pad *pad)
{
	size_t count;

	if (pad->entity->interface != MEDIA_INTF_T_V4L_SUBDEV && !entity_is_dma(pad->entity))
		return false;
	free(route_find(graph, pad, &count));
	return count;
}

/* An end of a mutable link that frames could pass, and that has all of @flags. Or NULL. */
static const struct pad *switchable_pad(const struct graph *graph, __u32 flags)
{
	/* What is enabled has the best chance to stream. */
	for (int enabled = 1; enabled >= 0; enabled--)
		FOR_EACH_LINK(link, graph) {
			const struct pad *ends[] = { link->sink, link->source };

			if (!link_is_mutable(link) || link_is_enabled(link) != enabled)
				continue;
			FOR_EACH(end, ends)
				if (((*end)->flags & flags) == flags && has_route(graph, *end))
					return *end;
		}
	return NULL;
}

static const struct pad *needs_switchable_pad(struct node *dev)
{
	const struct pad *pad = switchable_pad(graph_now(dev), 0);

	SUITE_NEEDS(pad, "no link on the way to a capture node can be switched");
	return pad;
}

static struct pipeline *stream_through(const struct pad *pad)
{
	struct node *node = open_by_number(pad->entity->number);

	node->pad = pad->index;
	return pipeline_start(node);
}

static bool sink_is_busy(const struct pipeline *pipeline, const struct link *link)
{
	for (size_t i = 0; i < pipeline->route.length; i++)
		if (pipeline->route.links[i]->sink == link->sink)
			return true;
	return false;
}

static bool is_dynamic(const struct link *link)
{
	return link->flags & MEDIA_LNK_FL_DYNAMIC;
}

static void check_static_links_busy(struct node *dev, struct pipeline *pipeline)
{
	FOR_EACH_LINK(link, &pipeline->graph) {
		bool enable = !link_is_enabled(link);
		int err;

		if (!link_is_mutable(link) || is_dynamic(link) || !sink_is_busy(pipeline, link))
			continue;
		context("%s while streaming", link_action(link, enable));
		err = link_switch(dev, link, enable);
		REQUIRE(err,
			"expected EBUSY, got success; start the media pipeline with the stream");
		CHECK_ERRNO(EBUSY, err, "the call");
		CHECK_THAT(links_difference(dev, &pipeline->graph, NULL), "after %s",
			   errno_name(err));
	}
}

static void check_dynamic_links_free(struct node *dev, struct pipeline *pipeline)
{
	for (size_t i = 0; i < pipeline->route.length; i++) {
		struct link *link = pipeline->route.links[i];

		for (int enable = 0; enable <= 1 && is_dynamic(link) && link_is_mutable(link);
		     enable++) {
			context("%s, which is dynamic, while streaming", link_action(link, enable));
			CHECK_ERRNO(0, link_switch(dev, link, enable), "the call");
			CHECK_THAT(links_difference(dev, &pipeline->graph, NULL), "afterwards");
		}
	}
}

CONTRACT(
	media_busy, only_dynamic_links_switch_in_a_stream, REQUIRED, PAGE,
	"While frames flow into a pad, switching one of its links gives EBUSY, changes nothing and "
	"leaves the stream running. A link with MEDIA_LNK_FL_DYNAMIC can be switched.")
{
	struct pipeline *pipeline = stream_through(needs_switchable_pad(dev));

	NEEDS(stream_flows(pipeline->stream), "the stream stalls by itself: %s",
	      pipeline->stream->problem);
	check_static_links_busy(dev, pipeline);
	context_end();
	CHECK(stream_flows(pipeline->stream), "the stream did not survive the refusals: %s",
	      pipeline->stream->problem);
	check_dynamic_links_free(dev, pipeline);
}

CONTRACT(media_busy, links_are_free_after_a_stream, REQUIRED, PAGE,
	 "Once the stream has stopped and its buffers are freed, its links are no longer busy.")
{
	struct pipeline *pipeline = stream_through(needs_switchable_pad(dev));

	pipeline_stop(pipeline);
	for (size_t i = 0; i < pipeline->route.length; i++) {
		struct link *link = pipeline->route.links[i];

		if (link_is_mutable(link))
			CHECK(link_switch(dev, link, false) != EBUSY,
			      "%s after STREAMOFF gave EBUSY; stop the media pipeline with the stream",
			      link_action(link, false));
	}
}

CONTRACT(
	media_busy, must_connect_pad_needs_a_link, REQUIRED, "media-types",
	"No stream starts through a sink pad with MEDIA_PAD_FL_MUST_CONNECT while all its links are "
	"disabled.")
{
	/* Cut off at a source pad, an entity is simply no part of the stream. */
	const struct pad *pad =
		switchable_pad(graph_now(dev), MEDIA_PAD_FL_MUST_CONNECT | MEDIA_PAD_FL_SINK);
	struct pipeline *pipeline;

	NEEDS(pad, "no MUST_CONNECT pad on the way to a capture node can be disconnected");
	pipeline = stream_through(pad);
	pipeline_stop(pipeline);
	FOR_EACH_LINK(link, &pipeline->graph)
		if (link->sink->id == pad->id && link_is_enabled(link))
			NEEDS(!link_switch(dev, link, false), "%s failed",
			      link_action(link, false));

	CHECK(stream_try_allocate(pipeline->stream, STREAM_BUFFERS) ||
		      stream_try_start(pipeline->stream),
	      "STREAMON on \"%s\" succeeded with no enabled link to \"%s\":%u; expected ENOLINK",
	      route_end(&pipeline->route)->name, pad->entity->name, pad->index);
}
