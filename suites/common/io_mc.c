// SPDX-License-Identifier: GPL-2.0-only
/* What V4L2_CAP_IO_MC promises. functions.c checks when a node should have it. */
#include <stdlib.h>

#include "fixtures/device.h"
#include "harness/base/sysfs.h"

SUITE(io_mc, .nodes = NODE_V4L2, .caps = V4L2_CAP_IO_MC);

CONTRACT(io_mc, has_a_graph_and_one_port, REQUIRED, "vidioc-querycap",
	 "A node with V4L2_CAP_IO_MC is part of a media graph, and has no second input or output.")
{
	struct v4l2_input input = { .index = 1 };
	struct v4l2_output output = { .index = 1 };

	CHECK(call(dev, VIDIOC_ENUMINPUT, &input), "device_caps has IO_MC, but input 1 exists");
	CHECK(call(dev, VIDIOC_ENUMOUTPUT, &output), "device_caps has IO_MC, but output 1 exists");
	if (!dev->device->media[0]) {
		size_t count;

		/* A graph that this user may not open could be the one. */
		free(sysfs_nodes(true, &count));
		if (CHECK(count, "device_caps has IO_MC, but the system has no media node"))
			note("no media graph that could be opened holds this node");
	}
}
