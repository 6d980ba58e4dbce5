// SPDX-License-Identifier: GPL-2.0-only
/* How a format travels: from sink to source inside a sub-device, and no further. */
#include "fixtures/pad_rules.h"

SUITE(pad_flow, .nodes = NODE_SUBDEV, .each = EACH_PAD);

#define PAGE "dev-subdev"

static struct v4l2_mbus_framefmt resize(struct node *dev, __u32 which, __u32 sixteenths)
{
	return pad_apply_format(dev, which, pad_format_scaled(pad_format(dev, which), sixteenths));
}

CONTRACT(pad_flow, source_leaves_sinks_alone, RECOMMENDED, PAGE,
	 "Setting the format of a source pad changes the format of no sink pad.")
{
	NEEDS(dev->device->pads > 1 && pad_is_source(dev, dev->pad),
	      "not a source pad beside a sink");
	needs_settable_format(dev, ACTIVE);

	const struct pad_state *before = subdev_state(dev), *after;

	resize(dev, ACTIVE, 8);
	after = subdev_state(dev);
	for (__u32 pad = 0; pad < dev->device->pads; pad++)
		if (pad_is_sink(dev, pad))
			CHECK_THAT(pad_format_difference(before[pad].format, after[pad].format),
				   "the format of sink pad %u", pad);
}

/* Which sink feeds a source is the driver's secret, so each is changed in turn. */
CONTRACT(pad_flow, source_follows_its_sink, RECOMMENDED, PAGE,
	 "A sink's format is propagated: afterwards, each source pad has a format that it would "
	 "accept as it stands.")
{
	static const __u32 states[] = { TRY, ACTIVE };

	NEEDS(pad_is_sink(dev, dev->pad), "not a sink pad");
	needs_settable_format(dev, ACTIVE);
	subdev_try_from_active(dev);
	FOR_EACH(which, states) {
		struct v4l2_mbus_framefmt sink = resize(dev, *which, 8), format, taken;

		for (__u32 pad = 0; pad < dev->device->pads; pad++) {
			struct node source = on_pad(dev, pad);

			if (!pad_is_source(dev, pad) || pad_get_format(&source, *which, &format))
				continue;
			/* Without the flag, the set would undo a conversion that is in force. */
			taken = format;
			taken.flags |= V4L2_MBUS_FRAMEFMT_SET_CSC;
			if (!pad_set_format(&source, *which, &taken))
				CHECK_THAT(pad_format_difference(taken, format),
					   "the %s format of pad %u, after the sink became %s",
					   SYMBOL(which, *which), pad, pad_format_name(sink));
		}
	}
}

/* By the compose rectangle or, in drivers that predate it, by the source format. */
static struct v4l2_mbus_framefmt scale_to(struct node *sink, struct node *source,
					  struct v4l2_mbus_framefmt size)
{
	struct v4l2_rect compose = { 0, 0, size.width, size.height };
	struct v4l2_mbus_framefmt format = pad_format(source, TRY);

	pad_set_selection(sink, TRY, V4L2_SEL_TGT_COMPOSE, &compose);
	format.width = size.width;
	format.height = size.height;
	return pad_apply_format(source, TRY, format);
}

static bool same_size(struct v4l2_mbus_framefmt a, struct v4l2_mbus_framefmt b)
{
	return a.width == b.width && a.height == b.height;
}

CONTRACT(pad_flow, sink_format_resets_scaling, RECOMMENDED, PAGE,
	 "A new sink format resets the scaling, to 1:1 if the sub-device can do that.")
{
	__u32 pad;

	NEEDS(subdev_only_sink(dev, &pad) && pad != dev->pad, "not a source pad with one sink");
	needs_settable_format(dev, TRY);

	struct node sink = on_pad(dev, pad);

	NEEDS(pad_has_format(&sink), "the sink pad has no format");
	subdev_try_from_active(dev);

	struct v4l2_mbus_framefmt input = pad_format(&sink, TRY), output,
				  usual = pad_format(dev, TRY);

	output = scale_to(&sink, dev, pad_format_scaled(input, 8));
	NEEDS(!same_size(output, usual), "the sub-device does not scale");

	input = resize(&sink, TRY, 12);
	output = pad_format(dev, TRY);
	NEEDS(same_size(scale_to(&sink, dev, input), input), "the sub-device cannot do 1:1");
	CHECK(same_size(output, input), "the sink became %s, but the source then had %s",
	      pad_format_name(input), pad_format_name(output));
}

CONTRACT(pad_flow, formats_do_not_cross_links, REQUIRED, PAGE,
	 "Setting a format changes nothing on the pad at the other end of a link.")
{
	const struct graph *graph = subdev_graph(dev);
	const struct pad *own = graph_pad(graph, dev->device->entity_id, dev->pad);
	bool linked = false;

	needs_settable_format(dev, ACTIVE);

	struct v4l2_mbus_framefmt first = pad_format(dev, ACTIVE), before;

	for (size_t i = 0; i < graph->link_count; i++) {
		const struct link *link = &graph->links[i];
		const struct pad *far = link->source == own ? link->sink : link->source;

		if ((link->source != own && link->sink != own) ||
		    !(link->flags & MEDIA_LNK_FL_ENABLED) ||
		    far->entity->interface != MEDIA_INTF_T_V4L_SUBDEV)
			continue;

		struct node remote = on_pad(open_by_number(far->entity->number), far->index);

		if (pad_get_format(&remote, ACTIVE, &before))
			continue;
		pad_apply_format(dev, ACTIVE, pad_format_scaled(first, 8));
		CHECK_THAT(pad_format_difference(before, pad_format(&remote, ACTIVE)),
			   "the format of \"%s\":%u", far->entity->name, far->index);
		pad_apply_format(dev, ACTIVE, first);
		linked = true;
	}
	NEEDS(linked, "no enabled link leads to another sub-device's format");
}
