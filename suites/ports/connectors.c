// SPDX-License-Identifier: GPL-2.0-only
/* Which nodes have video and audio connectors, and which have none. */
#include "fixtures/port_rules.h"

SUITE(connectors, .nodes = NODE_V4L2);

#define CAPTURE_TYPES (VIDEO_CAPTURE_TYPES | TYPE(VBI_CAPTURE) | TYPE(SLICED_VBI_CAPTURE))
#define OUTPUT_TYPES (VIDEO_OUTPUT_TYPES | TYPE(VBI_OUTPUT) | TYPE(SLICED_VBI_OUTPUT))

static const struct port_api *const apis[] = { &input_api, &output_api };

static unsigned int count_ports(struct node *dev, const struct port_api *api)
{
	unsigned int count = 0;

	FOR_EACH_PORT(port, dev, api)
		count++;
	return count;
}

CONTRACT(connectors, count_fits_the_node, REQUIRED, "video",
	 "A video or VBI node has an input if it captures and an output if it outputs, and with "
	 "V4L2_CAP_IO_MC only one. A radio has no connectors, for video or for audio.")
{
	bool captures = dev->device->types & CAPTURE_TYPES;
	bool outputs = dev->device->types & OUTPUT_TYPES;

	NEEDS(!captures || !outputs, "a memory-to-memory node needs no connectors");
	NEEDS(captures || outputs || dev->device->kind == NODE_RADIO ||
		      device_can(dev, V4L2_CAP_IO_MC),
	      "connectors are optional on this kind of node");
	FOR_EACH(api, apis) {
		unsigned int count = count_ports(dev, *api);
		const char *noun = (*api)->noun;

		if (dev->device->kind == NODE_RADIO) {
			CHECK_EQ(0, count, "video %ss of a radio", noun);
			CHECK_EQ(0, count_audio(dev, *api), "audio %ss of a radio", noun);
		}
		if (*api == &input_api ? captures : outputs)
			CHECK_AT_LEAST(1, count, "%ss that %s lists", noun,
				       ioctl_name((*api)->enumerate));
		if (device_can(dev, V4L2_CAP_IO_MC))
			CHECK_AT_MOST(1, count, "%ss of a node with V4L2_CAP_IO_MC", noun);
	}
}

static void check_absent(struct node *dev, unsigned int cmd, unsigned int enumerate)
{
	/* It starts with an index, and is large enough for all of these ioctls. */
	struct v4l2_audio argument = { 0 };
	int err = call(dev, cmd, &argument);

	CHECK(err == ENOTTY || err == EINVAL,
	      "%s: expected ENOTTY or EINVAL, as %s lists nothing, got %s", ioctl_name(cmd),
	      ioctl_name(enumerate), errno_name(err));
}

CONTRACT(connectors, unlisted_cannot_be_selected, REQUIRED, "video",
	 "Where a node lists no inputs, or no outputs, getting and setting one fail too.")
{
	FOR_EACH(api, apis) {
		if (count_ports(dev, *api))
			continue;
		check_absent(dev, (*api)->get, (*api)->enumerate);
		check_absent(dev, (*api)->set, (*api)->enumerate);
	}
}

CONTRACT(connectors, audio_is_announced, REQUIRED, "audio",
	 "A node that has an audio input or output sets V4L2_CAP_AUDIO.")
{
	FOR_EACH(api, apis) {
		struct v4l2_audio audio = { 0 };

		if (count_audio(dev, *api) || !call(dev, (*api)->get_audio, &audio))
			CHECK(device_can(dev, V4L2_CAP_AUDIO),
			      "the node has an audio %s, but lacks V4L2_CAP_AUDIO", (*api)->noun);
	}
}

CONTRACT(connectors, announced_audio_can_be_reached, RECOMMENDED, "audio",
	 "A node with V4L2_CAP_AUDIO lists audio connectors. Each has a name of its own, and is in "
	 "the audioset of some video connector.")
{
	unsigned int total = 0;

	NEEDS(device_can(dev, V4L2_CAP_AUDIO), "no V4L2_CAP_AUDIO");
	FOR_EACH(api, apis) {
		unsigned int count = count_audio(dev, *api);
		__u32 reachable = 0;

		FOR_EACH_PORT(port, dev, *api)
			reachable |= port->audioset;
		for (unsigned int index = 0; index < count; index++, reachable >>= 1)
			CHECK(reachable & 1, "audio %s %u is in no audioset", (*api)->noun, index);
		check_list_unique(dev, (*api)->enumerate_audio, &(struct v4l2_audio){ 0 }, "name");
		total += count;
	}
	CHECK(total, "the node has V4L2_CAP_AUDIO, but lists no audio input or output");
}
