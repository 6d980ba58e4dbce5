// SPDX-License-Identifier: GPL-2.0-only
/* What a sub-device keeps for each pad and stream. */
#include <stdlib.h>

#include "harness/state/setting.h"

#define ACTIVE V4L2_SUBDEV_FORMAT_ACTIVE

static void add_stream(struct view *view, const struct facet *facet, struct member *node, __u32 pad,
		       __u32 stream)
{
	static const __u32 targets[] = { V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE };

	switch (facet->get) {
	case VIDIOC_SUBDEV_G_FMT:
		view_add(view, facet, node,
			 ARGUMENT(pad_format, .which = ACTIVE, .pad = pad, .stream = stream));
		break;
	case VIDIOC_SUBDEV_G_SELECTION:
		FOR_EACH(target, targets)
			view_add(view, facet, node,
				 ARGUMENT(pad_selection, .which = ACTIVE, .pad = pad,
					  .stream = stream, .target = *target));
		break;
	default:
		view_add(view, facet, node,
			 ARGUMENT(pad_interval, .which = ACTIVE, .pad = pad, .stream = stream));
	}
}

/* A bit for each stream that crosses @pad. */
static __u64 streams_of(const struct v4l2_subdev_route *routes, size_t count, __u32 pad)
{
	__u64 streams = 0;

	for (size_t i = 0; i < count; i++) {
		if (routes[i].sink_pad == pad)
			streams |= 1ULL << (routes[i].sink_stream % MAX_INDEX);
		if (routes[i].source_pad == pad)
			streams |= 1ULL << (routes[i].source_stream % MAX_INDEX);
	}
	return streams;
}

static void find_on(struct view *view, const struct facet *facet, struct member *node, __u64 pads)
{
	size_t count;
	struct v4l2_subdev_route *routes = member_routes(node, &count);

	for (__u32 pad = 0; pad < MIN(node->device.pads, MAX_INDEX); pad++) {
		__u64 streams = routes ? streams_of(routes, count, pad) : 1;

		for (; streams && (pads & (1ULL << pad)); streams &= streams - 1)
			add_stream(view, facet, node, pad, __builtin_ctzll(streams));
	}
	free(routes);
}

static void find_sinks(struct view *view, const struct facet *facet, struct member *node)
{
	find_on(view, facet, node, node->sink_pads);
}

static void find_sources(struct view *view, const struct facet *facet, struct member *node)
{
	find_on(view, facet, node, ~node->sink_pads);
}

static void tidy_format(union argument *value)
{
	value->pad_format.format.flags &= ~V4L2_MBUS_FRAMEFMT_SET_CSC;
}

static void tidy_selection(union argument *value)
{
	value->pad_selection.flags = 0;
}

/* A source pad takes the colorimetry of a request only when it is asked to convert. */
static int apply_source_format(struct setting *setting)
{
	union argument value = setting->saved;
	int err = setting_set(setting, value);

	if (err || setting_matches(setting))
		return err;
	value.pad_format.format.flags |= V4L2_MBUS_FRAMEFMT_SET_CSC;
	return setting_set(setting, value);
}

/*
 * A sensor's crop may resize its format too, which then needs no write. But many work out their
 * blanking only when the format is set, and would keep that of the size that a test chose.
 */
static int apply_source_selection(struct setting *setting)
{
	struct v4l2_subdev_format format = { .which = ACTIVE,
					     .pad = setting->key.pad_selection.pad,
					     .stream = setting->key.pad_selection.stream };
	int err = setting_set(setting, setting->saved);

	if (err || setting->node->sink_pads ||
	    member_ioctl(setting->node, VIDIOC_SUBDEV_G_FMT, &format))
		return err;
	member_ioctl(setting->node, VIDIOC_SUBDEV_S_FMT, &format);
	return setting_matches(setting) ? 0 : setting_set(setting, setting->saved);
}

#define PAD(what) .nodes = NODE_SUBDEV, .get = VIDIOC_SUBDEV_G_##what, .set = VIDIOC_SUBDEV_S_##what

/* Each step resets those after it, inside one sub-device. Nothing propagates across a link. */
const struct facet pad_facets[] = {
	{ "format", PAD(FMT), .find = find_sinks, .tidy = tidy_format },
	{ "selection", PAD(SELECTION), .find = find_sinks, .tidy = tidy_selection },
	{ "interval", PAD(FRAME_INTERVAL), .find = find_sinks },
	{ "selection", PAD(SELECTION), .find = find_sources, .tidy = tidy_selection,
	  .apply = apply_source_selection },
	{ "format", PAD(FMT), .find = find_sources, .tidy = tidy_format,
	  .apply = apply_source_format },
	{ "interval", PAD(FRAME_INTERVAL), .find = find_sources },
	{ 0 },
};
