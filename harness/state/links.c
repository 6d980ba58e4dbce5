// SPDX-License-Identifier: GPL-2.0-only
/* The shape of a pipeline: the links of a graph and the routes of a sub-device. */
#include <stdlib.h>
#include <string.h>

#include "harness/state/setting.h"

/* The kernel refuses a longer table. */
#define MAX_ROUTES 256

static bool is_enabled(const struct link *link)
{
	return link->flags & MEDIA_LNK_FL_ENABLED;
}

/* The link of @now that joins the pads of @saved's link @index, if its state is another. */
static const struct link *changed_link(const struct graph *saved, size_t index,
				       const struct graph *now)
{
	const struct link *link = &saved->links[index];

	/* It is nearly always in the same place. */
	for (size_t i = 0; i < now->link_count; i++) {
		const struct link *other = &now->links[(index + i) % now->link_count];

		if (other->source->id == link->source->id && other->sink->id == link->sink->id)
			return is_enabled(other) != is_enabled(link) ? other : NULL;
	}
	return NULL;
}

static int read_graph(struct member *node, struct graph *graph)
{
	return member_open(node) ?: graph_read(graph, node->fd);
}

static bool save_links(struct setting *setting)
{
	struct graph graph = { 0 };
	bool can_change = false;

	if (read_graph(setting->node, &graph))
		return false;
	setting->data = memcpy(zalloc(1, sizeof(graph)), &graph, sizeof(graph));
	for (size_t i = 0; i < graph.link_count; i++)
		can_change |= !(graph.links[i].flags & MEDIA_LNK_FL_IMMUTABLE);
	return can_change;
}

static enum match compare_links(struct setting *setting, struct text *how)
{
	const struct graph *saved = setting->data;
	const struct link *link = NULL;
	struct graph now = { 0 };
	int err = read_graph(setting->node, &now);

	if (err)
		return setting_unreadable(err, how);
	for (size_t i = 0; !link && i < saved->link_count; i++)
		link = changed_link(saved, i, &now);
	if (link && how)
		text_add(how, "\"%s\":%u -> \"%s\":%u expected %s", link->source->entity->name,
			 link->source->index, link->sink->entity->name, link->sink->index,
			 is_enabled(link) ? "disabled, got enabled" : "enabled, got disabled");
	graph_free(&now);
	return link ? DIFFERENT : SAME;
}

static int switch_links(struct setting *setting, const struct graph *now, bool enable)
{
	const struct graph *saved = setting->data;
	int err = 0;

	for (size_t i = 0; i < saved->link_count; i++) {
		if (is_enabled(&saved->links[i]) == enable && changed_link(saved, i, now)) {
			struct media_link_desc setup = link_setup(&saved->links[i], enable);

			err = member_ioctl(setting->node, MEDIA_IOC_SETUP_LINK, &setup) ?: err;
		}
	}
	return err;
}

static int apply_links(struct setting *setting)
{
	struct graph now = { 0 };
	int err = read_graph(setting->node, &now);

	if (err)
		return err;
	/* A sink pad may take one link at a time, so make room first. */
	err = switch_links(setting, &now, false);
	err = switch_links(setting, &now, true) ?: err;
	graph_free(&now);
	return err;
}

static void release_links(struct setting *setting)
{
	graph_free(setting->data);
}

struct routes {
	size_t count;
	struct v4l2_subdev_route items[MAX_ROUTES];
};

static int call_routing(struct member *node, unsigned int cmd, struct routes *routes)
{
	struct v4l2_subdev_routing routing = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.len_routes = MAX_ROUTES,
		.routes = (uintptr_t)routes->items,
		.num_routes = routes->count,
	};
	int err = member_ioctl(node, cmd, &routing);

	routes->count = MIN(routing.num_routes, MAX_ROUTES);
	return err;
}

struct v4l2_subdev_route *member_routes(struct member *node, size_t *count)
{
	struct v4l2_subdev_route *active;
	struct routes routes = { 0 };

	*count = 0;
	if (!node->has_routes || call_routing(node, VIDIOC_SUBDEV_G_ROUTING, &routes))
		return NULL;
	active = zalloc(routes.count, sizeof(*active));
	for (size_t i = 0; i < routes.count; i++)
		if (routes.items[i].flags & V4L2_SUBDEV_ROUTE_FL_ACTIVE)
			active[(*count)++] = routes.items[i];
	return active;
}

static bool save_routes(struct setting *setting)
{
	struct v4l2_subdev_client_capability client = { V4L2_SUBDEV_CLIENT_CAP_STREAMS };
	struct member *node = setting->node;

	if (member_ioctl(node, VIDIOC_SUBDEV_S_CLIENT_CAP, &client))
		return false;
	setting->data = zalloc(1, sizeof(struct routes));
	node->has_routes = !call_routing(node, VIDIOC_SUBDEV_G_ROUTING, setting->data);
	return node->has_routes;
}

static void add_routes(struct text *text, const char *title, const struct routes *routes)
{
	text_add(text, "%s [", title);
	for (size_t i = 0; i < routes->count; i++) {
		const struct v4l2_subdev_route *route = &routes->items[i];

		text_add(text, "%s%u/%u->%u/%u[%u]", i ? "," : "", route->sink_pad,
			 route->sink_stream, route->source_pad, route->source_stream, route->flags);
	}
	text_add(text, "]");
}

static enum match compare_routes(struct setting *setting, struct text *how)
{
	const struct routes *saved = setting->data;
	struct routes now = { 0 };
	int err = call_routing(setting->node, VIDIOC_SUBDEV_G_ROUTING, &now);

	if (err)
		return setting_unreadable(err, how);
	if (now.count == saved->count &&
	    !memcmp(now.items, saved->items, now.count * sizeof(now.items[0])))
		return SAME;
	if (how) {
		add_routes(how, "expected", saved);
		add_routes(how, ", got", &now);
	}
	return DIFFERENT;
}

static int apply_routes(struct setting *setting)
{
	struct routes routes = *(const struct routes *)setting->data;

	return call_routing(setting->node, VIDIOC_SUBDEV_S_ROUTING, &routes);
}

const struct facet graph_facets[] = {
	{ "links", NODE_MEDIA, .set = MEDIA_IOC_SETUP_LINK, .save = save_links,
	  .compare = compare_links, .apply = apply_links, .release = release_links },
	{ "routes", NODE_SUBDEV, .set = VIDIOC_SUBDEV_S_ROUTING, .save = save_routes,
	  .compare = compare_routes, .apply = apply_routes },
	{ 0 },
};
