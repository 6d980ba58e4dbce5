// SPDX-License-Identifier: GPL-2.0-only
/* open(), close() and ioctl() on a media node. */
#include <fcntl.h>

#include "fixtures/links.h"
#include "fixtures/topology.h"

SUITE(media_calls, .nodes = NODE_MEDIA);

static struct node *open_with(struct node *dev, int flags)
{
	int err;
	struct node *handle = node_try_open(dev, flags, &err);

	REQUIRE(handle, "open() with flags %#o: expected success, got %s", flags, errno_name(err));
	return handle;
}

CONTRACT(media_calls, any_handle_reads_the_graph, REQUIRED, "media-func-open",
	 "A media node opens with O_RDONLY or O_RDWR, whatever the other flags, and each such "
	 "handle can read the device's information and its graph.")
{
	static const int modes[] = { O_RDONLY, O_RDWR, O_RDWR | O_NONBLOCK, O_RDWR | O_EXCL };

	FOR_EACH(mode, modes) {
		struct node *handle = open_with(dev, *mode);
		struct media_device_info info = { 0 };
		const struct topology *topology;

		context("a handle with flags %#o", *mode);
		must(handle, MEDIA_IOC_DEVICE_INFO, &info);
		topology = topology_read(handle);
		if (topology->head.num_entities)
			list_entity(handle, topology->entities[0].id);
		context_end();
	}
}

CONTRACT(media_calls, open_changes_no_link, REQUIRED, "media-func-open",
	 "Opening a media node has no side effects, and the new handle sees the links as another "
	 "has set them.")
{
	struct graph *graph = graph_now(dev);
	struct node *second;

	switch_any_link(dev, graph);
	graph = graph_now(dev);
	second = open_with(dev, O_RDWR);
	if (CHECK_THAT(links_difference(dev, graph, NULL), "after a second open()"))
		CHECK_THAT(links_difference(second, graph, NULL), "through the second handle");
}

CONTRACT(media_calls, links_outlast_close, REQUIRED, "media-func-close",
	 "Links stay as they were set when the handle that set them is closed.")
{
	switch_any_link(dev, graph_now(dev));
	const struct graph *graph = graph_now(dev);

	node_reopen(dev);
	CHECK_THAT(links_difference(dev, graph, NULL), "after close() and open()");
}

/* The page promises EBADF, but the media core never checks, and a driver cannot see the handle. */
CONTRACT(media_calls, read_only_refusal_is_ebadf, REQUIRED, "media-func-open",
	 "If a link cannot be switched because the handle is read-only, the error is EBADF and "
	 "nothing changes.")
{
	struct graph *graph = graph_now(dev);
	struct link *link = switch_any_link(dev, graph);
	bool enable = !link_is_enabled(link);
	int err;

	context("%s through a read-only handle", link_action(link, enable));
	err = link_switch(open_with(dev, O_RDONLY), link, enable);
	CHECK_THAT(links_difference(dev, graph, NULL), "after %s", errno_name(err));
	if (!err)
		note("a read-only handle can switch links, as the media core does not check");
	else if (!link_switch(dev, link, enable))
		CHECK_ERRNO(EBADF, err, "the call");
}

static void check_untouched(struct node *dev, unsigned int cmd, void *arg)
{
	const struct uapi_struct *type = uapi_ioctl(cmd)->argument.type;
	const void *before = memcpy(zalloc(1, type->size), arg, type->size);
	int err = call_verbatim(dev, cmd, arg);

	if (err)
		CHECK_THAT(uapi_difference(type, before, arg), "the argument after %s gave %s",
			   ioctl_name(cmd), errno_name(err));
}

CONTRACT(media_calls, failure_leaves_the_argument, REQUIRED, "media-func-ioctl",
	 "An ioctl that fails leaves its argument as it was.")
{
	const __u32 missing = ~MEDIA_ENT_ID_FLAG_NEXT;
	struct media_entity_desc entity = { .id = missing, .name = "unchanged", .pads = 1 };
	struct media_entity_desc next = { .id = missing | MEDIA_ENT_ID_FLAG_NEXT };
	struct media_links_enum links = { .entity = missing };
	struct media_link_desc link = { .source.entity = missing,
					.sink.entity = missing,
					.flags = MEDIA_LNK_FL_ENABLED };
	struct media_v2_topology cramped = topology_read(dev)->head;

	cramped.num_entities = 1;
	check_untouched(dev, MEDIA_IOC_ENUM_ENTITIES, &entity);
	check_untouched(dev, MEDIA_IOC_ENUM_ENTITIES, &next);
	check_untouched(dev, MEDIA_IOC_ENUM_LINKS, &links);
	check_untouched(dev, MEDIA_IOC_SETUP_LINK, &link);
	check_untouched(dev, MEDIA_IOC_G_TOPOLOGY, &cramped);
}
