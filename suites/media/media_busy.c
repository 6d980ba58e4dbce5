// SPDX-License-Identifier: GPL-2.0-only
/* Links and streams. */
#include <stdlib.h>

#include "fixtures/links.h"
#include "fixtures/pipeline.h"

SUITE(media_busy, .nodes = NODE_MEDIA);

#define PAGE "media-ioc-setup-link"

/* As many as the core takes. */
#define MAX_ROUTES 256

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
	return pipeline_start_small(node);
}

/* False if the routing table of their entity does not join the two pads. */
static bool passes_on(struct pipeline *pipeline, const struct pad *sink, const struct pad *source)
{
	struct v4l2_subdev_route routes[MAX_ROUTES];
	struct v4l2_subdev_routing table = { .which = V4L2_SUBDEV_FORMAT_ACTIVE,
					     .len_routes = MAX_ROUTES,
					     .routes = (uintptr_t)routes };

	if (sink->entity->interface != MEDIA_INTF_T_V4L_SUBDEV ||
	    call(pipeline_node(pipeline, sink->entity), VIDIOC_SUBDEV_G_ROUTING, &table))
		return true;
	for (size_t i = 0; i < MIN(table.num_routes, MAX_ROUTES); i++)
		if (routes[i].sink_pad == sink->index && routes[i].source_pad == source->index &&
		    routes[i].flags & V4L2_SUBDEV_ROUTE_FL_ACTIVE)
			return true;
	return false;
}

/* A crossbar may be taking the frames from another input than the one on our route. */
static bool frames_enter(struct pipeline *pipeline, const struct pad *pad)
{
	struct link **links = pipeline->route.links;

	for (size_t i = pipeline->route.length; i--;) {
		if (i + 1 < pipeline->route.length &&
		    !passes_on(pipeline, links[i]->sink, links[i + 1]->source))
			return false;
		if (links[i]->sink->id == pad->id)
			return true;
	}
	return false;
}

static bool is_dynamic(const struct link *link)
{
	return link->flags & MEDIA_LNK_FL_DYNAMIC;
}

/* This and the next tell whether there was a link to judge. */
static bool check_static_links_busy(struct node *dev, struct pipeline *pipeline)
{
	bool judged = false;

	FOR_EACH_LINK(link, &pipeline->graph) {
		bool enable = !link_is_enabled(link);
		int err;

		if (!link_is_mutable(link) || is_dynamic(link) ||
		    !frames_enter(pipeline, link->sink))
			continue;
		judged = true;
		context("%s while streaming", link_action(link, enable));
		err = link_switch(dev, link, enable);
		REQUIRE(err,
			"expected EBUSY, got success; start the media pipeline with the stream");
		CHECK_ERRNO(EBUSY, err, "the call");
		CHECK_THAT(links_difference(dev, &pipeline->graph, NULL), "after %s",
			   errno_name(err));
	}
	return judged;
}

static bool check_dynamic_links_free(struct node *dev, struct pipeline *pipeline)
{
	bool judged = false;

	for (size_t i = 0; i < pipeline->route.length; i++) {
		struct link *link = pipeline->route.links[i];

		if (!is_dynamic(link) || !link_is_mutable(link))
			continue;
		judged = true;
		for (int enable = 0; enable <= 1; enable++) {
			context("%s, which is dynamic, while streaming", link_action(link, enable));
			CHECK_ERRNO(0, link_switch(dev, link, enable), "the call");
			CHECK_THAT(links_difference(dev, &pipeline->graph, NULL), "afterwards");
		}
	}
	return judged;
}

CONTRACT(
	media_busy, only_dynamic_links_switch_in_a_stream, REQUIRED, PAGE,
	"While frames flow into a pad, switching one of its links gives EBUSY, changes nothing and "
	"leaves the stream running. A link with MEDIA_LNK_FL_DYNAMIC can be switched.")
{
	struct pipeline *pipeline = stream_through(needs_switchable_pad(dev));
	bool judged;

	NEEDS(stream_flows(pipeline->stream), "the stream stalls by itself: %s",
	      pipeline->stream->problem);
	judged = check_static_links_busy(dev, pipeline);
	context_end();
	CHECK(stream_flows(pipeline->stream), "the stream did not survive the refusals: %s",
	      pipeline->stream->problem);
	judged |= check_dynamic_links_free(dev, pipeline);
	NEEDS(judged, "the frames pass no link that can be switched");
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

/* What STREAMON gives once a MUST_CONNECT pad of a working pipeline is cut off. */
static int start_disconnected(struct node *dev)
{
	/* Cut off at a source pad, an entity is simply no part of the stream. */
	const struct pad *pad =
		switchable_pad(graph_now(dev), MEDIA_PAD_FL_MUST_CONNECT | MEDIA_PAD_FL_SINK);
	struct pipeline *pipeline;

	NEEDS(pad, "no MUST_CONNECT pad on the way to a capture node can be disconnected");
	pipeline = stream_through(pad);
	pipeline_stop(pipeline);
	NEEDS(frames_enter(pipeline, pad), "no active route uses \"%s\":%u", pad->entity->name,
	      pad->index);
	FOR_EACH_LINK(link, &pipeline->graph)
		if (link->sink->id == pad->id && link_is_enabled(link))
			NEEDS(!link_switch(dev, link, false), "%s failed",
			      link_action(link, false));
	NEEDS(!stream_try_allocate(pipeline->stream, STREAM_BUFFERS), "without the link, %s",
	      pipeline->stream->problem);

	context("STREAMON on \"%s\" with no enabled link to \"%s\":%u",
		route_end(&pipeline->route)->name, pad->entity->name, pad->index);
	return stream_try_start(pipeline->stream);
}

CONTRACT(
	media_busy, must_connect_pad_needs_a_link, REQUIRED, "media-types",
	"No stream starts through a sink pad with MEDIA_PAD_FL_MUST_CONNECT while all its links are "
	"disabled.")
{
	int err = start_disconnected(dev);

	CHECK(err, "expected ENOLINK, got success; return the error of media_pipeline_start()");
}

/* Without a source the formats cannot match either, and the page gives EPIPE for that. */
CONTRACT(media_busy, missing_link_gives_enolink, RECOMMENDED, "vidioc-streamon",
	 "When STREAMON fails because a pad that must be connected is not, the error is ENOLINK.")
{
	int err = start_disconnected(dev);

	NEEDS(err, "the stream starts without the link");
	CHECK_ERRNO(ENOLINK, err, "the call");
}
