// SPDX-License-Identifier: GPL-2.0-only
/* Controls while frames flow. */
#include "fixtures/control_value.h"
#include "fixtures/pipeline.h"

SUITE(ctrl_busy, .nodes = NODE_VIDEO | NODE_SUBDEV);

static struct stream *needs_stream(struct node *dev)
{
	__u32 types = dev->device->types & VIDEO_TYPES;

	/* A sensor grabs its flips and its link frequency. The last pad is as a rule a source. */
	if (dev->device->kind == NODE_SUBDEV) {
		NEEDS(dev->device->pads, "no pad for frames to flow through");
		dev->pad = dev->device->pads - 1;
		return pipeline_start_small(dev)->stream;
	}
	NEEDS(types, "no video buffers");
	NEEDS(!is_mem2mem(dev), "one queue of a memory-to-memory node does not stream alone");
	dev->type = __builtin_ctz(types);
	stream_prepare(dev);
	return stream_running(dev);
}

static void check_grabbed(struct control *control)
{
	__s64 before = get_control(control), value = other_value(control, before);
	int err = set_control(control, &value);

	CHECK(!err || err == EBUSY, "setting it while it is grabbed: expected EBUSY, got %s",
	      errno_name(err));
	CHECK_EQ(before, get_control(control), "value after setting it while it is grabbed");
	put_back(control);
}

CONTRACT(ctrl_busy, grabbed_is_fixed_until_released, REQUIRED, "vidioc-queryctrl",
	 "A control that a stream grabs keeps its value when it is set, and the only error is "
	 "EBUSY. Once the buffers are freed, it is no longer grabbed.")
{
	struct control_list settings = choose_controls(dev, is_number_setting);
	struct stream *stream;

	NEEDS(settings.count, "no control that may be changed");
	stream = needs_stream(dev);
	for (struct control *each = settings.items; each < settings.items + settings.count;
	     each++) {
		refresh_control(each);
		context("%s", control_name(each));
		if (HAS_FLAG(each, GRABBED))
			check_grabbed(each);
	}
	stream_release(stream);
	for (struct control *each = settings.items; each < settings.items + settings.count;
	     each++) {
		if (!HAS_FLAG(each, GRABBED))
			continue;
		refresh_control(each);
		context("%s", control_name(each));
		CHECK(!HAS_FLAG(each, GRABBED), "it is still grabbed after the stream has ended");
	}
}
