// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUM_FMT on a node with V4L2_CAP_IO_MC, where a media bus code narrows the list. */
#include <stdlib.h>

#include "fixtures/common_rules.h"
#include "fixtures/image_probe.h"
#include "fixtures/pad.h"
#include "harness/base/graph.h"

#define CMD VIDIOC_ENUM_FMT

SUITE(fmt_bus, .nodes = NODE_VIDEO, .caps = V4L2_CAP_IO_MC,
      .types = VIDEO_TYPES | TYPE(META_CAPTURE) | TYPE(META_OUTPUT), .each = EACH_TYPE);

struct list {
	struct v4l2_fmtdesc *items;
	size_t count;
};

static struct list list_for(struct node *dev, __u32 code)
{
	struct v4l2_fmtdesc request = { .type = dev->type, .mbus_code = code };
	struct list list;

	list.items = list_entries(dev, CMD, &request, &list.count);
	return list;
}

static bool has(const struct list *list, __u32 pixelformat)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->items[i].pixelformat == pixelformat)
			return true;
	return false;
}

CONTRACT(fmt_bus, code_selects_part_of_the_list, REQUIRED, "vidioc-enum-fmt",
	 "The formats for a bus code are among those listed without one. Their list ends, and the "
	 "code comes back as it went in.")
{
	const struct uapi_symbols *codes = &uapi_symbols_bus_code;
	struct list all = list_for(dev, 0);

	for (size_t i = 0; i < codes->count; i++) {
		struct v4l2_fmtdesc request = { .type = dev->type,
						.mbus_code = codes->items[i].value };
		struct list part;

		context("mbus_code %s", codes->items[i].name);
		part = list_for(dev, request.mbus_code);
		for (size_t n = 0; n < part.count; n++)
			CHECK(has(&all, part.items[n].pixelformat),
			      "%s is listed, but not with mbus_code 0",
			      FOURCC(part.items[n].pixelformat));
		if (part.count) {
			check_refused_from(dev, CMD, &request, "index", part.count);
			check_list_echoes(dev, CMD, &request, "type mbus_code");
		}
		free(part.items);
	}
}

CONTRACT(fmt_bus, unsupported_code_is_refused, REQUIRED, "vidioc-enum-fmt",
	 "A bus code that the driver does not support gives EINVAL.")
{
	const __u32 codes[] = { 0xfff0, 0xffffffff };

	FOR_EACH(code, codes) {
		struct v4l2_fmtdesc entry = { .type = dev->type, .mbus_code = *code };

		CHECK_ERRNO(EINVAL, call(dev, CMD, &entry), "mbus_code %#x, which is no bus format",
			    *code);
	}
}

/* The list for code 0, and then that for each code of the headers. */
static struct list *all_lists(struct node *dev)
{
	const struct uapi_symbols *codes = &uapi_symbols_bus_code;
	struct list *lists = zalloc(codes->count + 1, sizeof(*lists));

	for (size_t i = 0; i <= codes->count; i++)
		lists[i] = list_for(dev, i ? codes->items[i - 1].value : 0);
	return lists;
}

static void check_same_list(const struct list *before, const struct list *after)
{
	if (!CHECK_EQ(before->count, after->count, "number of formats"))
		return;
	for (size_t i = 0; i < before->count; i++)
		CHECK(has(after, before->items[i].pixelformat), "%s is no longer listed",
		      FOURCC(before->items[i].pixelformat));
}

static void check_lists_unchanged(struct node *dev, const struct list *before, const char *change)
{
	const struct uapi_symbols *codes = &uapi_symbols_bus_code;
	char *since = copy_string(change);
	struct list *after = all_lists(dev);

	for (size_t i = 0; i <= codes->count; i++) {
		context("mbus_code %s after setting %s", i ? codes->items[i - 1].name : "0", since);
		check_same_list(&before[i], &after[i]);
		free(after[i].items);
	}
	free(after);
	free(since);
}

CONTRACT(fmt_bus, list_ignores_the_active_format, REQUIRED, "vidioc-enum-fmt",
	 "With or without a bus code, the list does not depend on the format that is set.")
{
	struct list *before;
	struct image other;

	NEEDS(BIT(dev->type) & VIDEO_TYPES, "not an image format");
	before = all_lists(dev);
	other = needs_other_image(dev);
	NEEDS(!negotiate_image(dev, VIDIOC_S_FMT, &other, &other), "the format cannot be changed");
	check_lists_unchanged(dev, before, mode_name(other.mode));
}

/* A handle on the sub-device pad at the other end of the node's enabled link. */
static struct node *needs_linked_pad(const struct node *dev)
{
	struct graph graph;

	NEEDS(!graph_read(&graph, open_media(dev)->fd), "the media graph cannot be read");
	for (size_t i = 0; i < graph.link_count; i++) {
		const struct link *link = &graph.links[i];
		const struct pad *own = is_output(dev) ? link->source : link->sink;
		const struct pad *far = is_output(dev) ? link->sink : link->source;
		struct node *subdev;

		if (own->entity->id != dev->device->entity_id ||
		    !(link->flags & MEDIA_LNK_FL_ENABLED) ||
		    far->entity->interface != MEDIA_INTF_T_V4L_SUBDEV)
			continue;
		subdev = open_by_number(far->entity->number);
		subdev->pad = far->index;
		return subdev;
	}
	SKIP_TEST("no enabled link joins the node to a sub-device node");
}

CONTRACT(fmt_bus, list_ignores_the_pipeline, REQUIRED, "vidioc-enum-fmt",
	 "With or without a bus code, the list does not depend on the format of the linked pad.")
{
	struct node *subdev = needs_linked_pad(dev);
	struct v4l2_subdev_mbus_code_enum entry = { .pad = subdev->pad, .which = ACTIVE };
	struct list *before = all_lists(dev);
	struct v4l2_mbus_framefmt first;

	NEEDS(!pad_get_format(subdev, ACTIVE, &first), "the linked pad has no format");
	ENUMERATE(subdev, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &entry) {
		struct v4l2_mbus_framefmt format = first;

		format.code = entry.code;
		if (pad_set_format(subdev, ACTIVE, &format) || format.code == first.code)
			continue;
		check_lists_unchanged(dev, before,
				      tmpf("%s on the linked pad", SYMBOL(bus_code, format.code)));
		return;
	}
	SKIP_TEST("the bus code of the linked pad cannot be changed");
}
