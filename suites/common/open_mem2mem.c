// SPDX-License-Identifier: GPL-2.0-only
/* A memory-to-memory node is shared between its handles, not owned by one. */
#include "fixtures/first_io.h"
#include "fixtures/settings.h"

SUITE(open_mem2mem, .nodes = NODE_VIDEO, .caps = V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE);

CONTRACT(open_mem2mem, handles_are_independent, REQUIRED, "dev-mem2mem",
	 "Each handle of a memory-to-memory node has its own settings and its own buffers.")
{
	struct specimen *settings = list_specimens(dev);
	struct node *second = node_open_again(dev);

	leave_defaults(second);
	check_settings_kept(dev, settings, "after another handle changed its own settings");

	dev->type = V4L2_TYPE_IS_MULTIPLANAR(dev->type) ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE :
							  V4L2_BUF_TYPE_VIDEO_OUTPUT;
	second->type = dev->type;
	if (!try_request_buffers(dev, 1, NULL))
		CHECK(try_request_buffers(second, 1, NULL) != EBUSY,
		      "VIDIOC_REQBUFS gives EBUSY while another handle has buffers of its own");
}
