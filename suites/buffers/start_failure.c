// SPDX-License-Identifier: GPL-2.0-only
/* A start that fails in the driver, which has by then been given the buffers. */
#include "fixtures/buffer_calls.h"
#include "fixtures/pad.h"
#include "fixtures/pipeline.h"

SUITE(start_failure, EACH_QUEUE_OF(VIDEO_CAPTURE_TYPES));

/* Gives some pad another size than the one at the far end of its link. NULL if none can be set. */
static struct node *spoil_a_link(struct pipeline *pipeline, struct v4l2_mbus_framefmt *was)
{
	for (size_t i = 0; i < pipeline->route.length; i++) {
		const struct pad *source = pipeline->route.links[i]->source;
		struct node *subdev = pipeline_node(pipeline, source->entity);
		struct v4l2_mbus_framefmt smaller;

		if (!subdev)
			continue;
		subdev->pad = source->index;
		if (pad_get_format(subdev, ACTIVE, was))
			continue;
		/* A driver that starts all the same then overruns no buffer. */
		smaller = *was;
		smaller.width /= 2;
		smaller.height /= 2;
		if (pad_set_format(subdev, ACTIVE, &smaller))
			continue;
		if (smaller.width < was->width || smaller.height < was->height)
			return subdev;
		pad_set_format(subdev, ACTIVE, was);
	}
	return NULL;
}

CONTRACT(
	start_failure, buffers_stay_queued, REQUIRED, "vidioc-streamon",
	"When STREAMON fails, the queued buffers stay queued and nothing streams. Once the cause is "
	"removed, it starts with those buffers.")
{
	struct pipeline *pipeline = pipeline_prepare_small(dev);
	struct v4l2_mbus_framefmt was;
	struct stream *stream;
	struct node *subdev;

	NEEDS(pipeline, "only a media-controller pipeline can be made to refuse a start");
	/* One that never starts, as for want of a signal, would not do so at the end either. */
	stream = stream_allocate(dev, STREAM_BUFFERS);
	needs_start(stream);
	stream_release(stream);

	subdev = spoil_a_link(pipeline, &was);
	NEEDS(subdev, "no pad of the pipeline takes a smaller size");
	stream = stream_allocate(dev, STREAM_BUFFERS);
	must_queue_all(stream);
	NEEDS(stream_on(stream), "the driver starts although the sizes of a link differ");

	check_buffer_states(stream, "after VIDIOC_STREAMON failed");
	CHECK(stream_on(stream), "a second VIDIOC_STREAMON succeeds, as if the first had");
	REQUIRE(!pad_set_format(subdev, ACTIVE, &was),
		"the pipeline is busy after VIDIOC_STREAMON failed");
	CHECK_ERRNO(0, stream_on(stream), "VIDIOC_STREAMON with the pipeline as it was");
	check_buffer_states(stream, "after the start that succeeded");
}
