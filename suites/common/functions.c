// SPDX-License-Identifier: GPL-2.0-only
/* Which capability flags go with which kind of node, and with each other. */
#include <sys/sysmacros.h>

#include "fixtures/pad.h"
#include "harness/base/graph.h"
#include "harness/base/sysfs.h"

SUITE(functions, .nodes = NODE_V4L2);

#define CAPTURE (V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE)
#define OUTPUT (V4L2_CAP_VIDEO_OUTPUT | V4L2_CAP_VIDEO_OUTPUT_MPLANE)
#define MEM2MEM (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)
#define OVERLAY (V4L2_CAP_VIDEO_OVERLAY | V4L2_CAP_VIDEO_OUTPUT_OVERLAY)
#define META (V4L2_CAP_META_CAPTURE | V4L2_CAP_META_OUTPUT)
#define VBI_IN (V4L2_CAP_VBI_CAPTURE | V4L2_CAP_SLICED_VBI_CAPTURE)
#define VBI_OUT (V4L2_CAP_VBI_OUTPUT | V4L2_CAP_SLICED_VBI_OUTPUT)
#define SDR (V4L2_CAP_SDR_CAPTURE | V4L2_CAP_SDR_OUTPUT)
#define RDS (V4L2_CAP_RDS_CAPTURE | V4L2_CAP_RDS_OUTPUT)
#define VIDEO (CAPTURE | OUTPUT | MEM2MEM | OVERLAY | META | V4L2_CAP_EDID)
#define DATA (CAPTURE | OUTPUT | MEM2MEM | META | VBI_IN | VBI_OUT | SDR)
#define FUNCTIONS (VIDEO | DATA | RDS | V4L2_CAP_RADIO | V4L2_CAP_TOUCH)
#define IO_METHODS (V4L2_CAP_STREAMING | V4L2_CAP_READWRITE)

static const struct kind {
	enum node_kind kind;
	const char *name;
	/* It has one of these. */
	__u32 own;
	/* It may have these as well. */
	__u32 beside;
} kinds[] = {
	{ NODE_VIDEO, "videoX", VIDEO, 0 },
	{ NODE_VBI, "vbiX", VBI_IN | VBI_OUT, 0 },
	/* One page has transmitters set RADIO, and another keeps it for receivers. */
	{ NODE_RADIO, "radioX", V4L2_CAP_RADIO | V4L2_CAP_MODULATOR, RDS },
	{ NODE_SDR, "swradioX", SDR, 0 },
	{ NODE_TOUCH, "v4l-touchX", V4L2_CAP_TOUCH, CAPTURE },
};

static const struct kind *kind_of(const struct node *dev)
{
	FOR_EACH(kind, kinds)
		if (kind->kind == dev->device->kind)
			return kind;
	BROKEN("%s is of no known kind", dev->device->path);
}

CONTRACT(functions, node_name_fits, REQUIRED, "open",
	 "A node has major 81, and announces the function that its default name stands for.")
{
	const struct kind *kind = kind_of(dev);

	CHECK_EQ(V4L2_MAJOR, major(dev->device->number), "major number");
	CHECK(device_can(dev, kind->own), "device_caps of a %s node: expected one of %s, got %s",
	      kind->name, SYMBOL(caps, kind->own), SYMBOL(caps, dev->device->caps));
}

CONTRACT(functions, one_for_each_node, REQUIRED, "open",
	 "A node has just one function: it announces none that belongs to another kind of node, "
	 "and only a memory-to-memory one both captures and outputs.")
{
	const struct kind *kind = kind_of(dev);
	__u32 foreign = dev->device->caps & FUNCTIONS & ~(kind->own | kind->beside);

	CHECK(!foreign, "device_caps of a %s node has %s, which needs a node of its own",
	      kind->name, SYMBOL(caps, foreign));
	CHECK(is_mem2mem(dev) || !device_can(dev, CAPTURE) || !device_can(dev, OUTPUT),
	      "device_caps has %s; a memory-to-memory node sets VIDEO_M2M or VIDEO_M2M_MPLANE",
	      SYMBOL(caps, dev->device->caps & (CAPTURE | OUTPUT)));
}

CONTRACT(functions, data_has_an_io_method, REQUIRED, "dev-capture",
	 "A node for video, VBI, SDR, touch or metadata has streaming or read/write I/O.")
{
	NEEDS(device_can(dev, DATA), "the node exchanges no buffers");
	CHECK(device_can(dev, IO_METHODS),
	      "device_caps has %s, but neither STREAMING nor READWRITE",
	      SYMBOL(caps, dev->device->caps & DATA));
}

CONTRACT(functions, flags_combine_as_documented, REQUIRED, "vidioc-querycap",
	 "Radio, SDR, touch and seek flags come with those that their interface needs. The two "
	 "overlays exclude each other, and an EDID node exchanges no data.")
{
	static const struct {
		__u32 flag;
		__u32 needs;
		__u32 excludes;
		const char *page;
	} rules[] = {
		{ V4L2_CAP_RADIO, V4L2_CAP_TUNER | V4L2_CAP_MODULATOR, 0, "dev-radio" },
		{ V4L2_CAP_SDR_CAPTURE, V4L2_CAP_TUNER, 0, "dev-sdr" },
		{ V4L2_CAP_SDR_OUTPUT, V4L2_CAP_MODULATOR, 0, "dev-sdr" },
		{ V4L2_CAP_TOUCH, CAPTURE, 0, "dev-touch" },
		{ V4L2_CAP_HW_FREQ_SEEK, V4L2_CAP_TUNER, 0, "vidioc-s-hw-freq-seek" },
		{ V4L2_CAP_VIDEO_OUTPUT_OVERLAY, 0, V4L2_CAP_VIDEO_OVERLAY, "vidioc-querycap" },
		{ V4L2_CAP_EDID, 0, DATA | IO_METHODS, "vidioc-querycap" },
	};

	FOR_EACH(rule, rules) {
		if (!device_can(dev, rule->flag))
			continue;
		CHECK(!rule->needs || device_can(dev, rule->needs),
		      "device_caps has %s, so it needs one of %s (see %s)",
		      SYMBOL(caps, rule->flag), SYMBOL(caps, rule->needs), rule->page);
		CHECK(!device_can(dev, rule->excludes),
		      "device_caps has %s, so it cannot have %s (see %s)", SYMBOL(caps, rule->flag),
		      SYMBOL(caps, dev->device->caps & rule->excludes), rule->page);
	}
}

CONTRACT(functions, configurable_graph_means_io_mc, RECOMMENDED, "open",
	 "A video node has V4L2_CAP_IO_MC unless the sub-device nodes of its graph are read-only.")
{
	struct graph graph = { 0 };

	/* The flag is about inputs and outputs, which a node for an ISP's statistics has none of. */
	NEEDS(dev->device->kind == NODE_VIDEO && device_can(dev, CAPTURE | OUTPUT) &&
		      !is_mem2mem(dev),
	      "not a camera or output node");
	NEEDS(!graph_read(&graph, open_media(dev)->fd), "its graph cannot be read");
	for (size_t i = 0; i < graph.entity_count; i++) {
		const struct entity *entity = &graph.entities[i];

		if (entity->interface == MEDIA_INTF_T_V4L_SUBDEV && entity->pad_count &&
		    !CHECK(device_can(dev, V4L2_CAP_IO_MC) ||
				   subdev_is_read_only(open_by_number(entity->number)),
			   "device_caps lacks IO_MC, but the node of sub-device \"%s\" is writable",
			   entity->name))
			return;
	}
}
