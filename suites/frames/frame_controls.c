// SPDX-License-Identifier: GPL-2.0-only
/* Frames keep coming at both ends of each control's range. */
#include "fixtures/control_value.h"
#include "fixtures/pipeline.h"
#include "fixtures/recording.h"

SUITE(frame_controls, .nodes = NODE_VIDEO | NODE_SUBDEV);

/* The last of so many was exposed under the new values. */
#define FRAMES 3
/*
 * For all controls at once, beyond the time that the first frame of all took. A miss only leads to
 * trying them one by one, with full patience.
 */
#define SCREENING_MS 1500

enum end {
	AT_MINIMUM,
	AT_MAXIMUM
};

/* A driver's own controls can do anything, and those of a codec can hold frames back. */
static bool is_harmless(const struct control *control)
{
	__u32 id = control->info.id;

	switch (V4L2_CTRL_ID2WHICH(id)) {
	case V4L2_CTRL_CLASS_USER:
	case V4L2_CTRL_CLASS_CAMERA:
	case V4L2_CTRL_CLASS_JPEG:
	case V4L2_CTRL_CLASS_IMAGE_SOURCE:
	case V4L2_CTRL_CLASS_IMAGE_PROC:
		return !control_is_private(id) && !control_needs(id) && id != V4L2_CID_LINK_FREQ &&
		       id != V4L2_CID_PIXEL_RATE && is_number(control) && is_writable(control) &&
		       !is_write_only(control) && !HAS_FLAG(control, EXECUTE_ON_WRITE) &&
		       !HAS_FLAG(control, MODIFY_LAYOUT) && !HAS_TYPE(control, BITMASK);
	default:
		return false;
	}
}

/* At its maximum, a frame may rightly take minutes. */
static bool lengthens_frames(__u32 id)
{
	return id == V4L2_CID_VBLANK || id == V4L2_CID_HBLANK || id == V4L2_CID_EXPOSURE ||
	       id == V4L2_CID_EXPOSURE_ABSOLUTE;
}

/* A control that an automatic mode has taken over would not reach the hardware. */
static void switch_to_manual(struct control_list list)
{
	for (const struct automatism *each = automatisms; each->manual; each++) {
		struct control *automatic = control_in(list, each->automatic);
		__s64 off = each->off;

		if (automatic && control_in(list, each->manual))
			access_control(automatic, VIDIOC_S_EXT_CTRLS, &off);
	}
}

/* False if it was not set. Its range is read afresh, as one control can change another's. */
static bool move_to(struct control *control, enum end end, __s64 *value)
{
	struct control now;

	if (query_control(control->node, control->info.id, &now) ||
	    (end == AT_MAXIMUM && lengthens_frames(now.info.id)))
		return false;
	*value = end == AT_MINIMUM ? now.info.minimum : now.info.maximum;
	return !set_control(control, value);
}

static void put_all_back(struct control_list list)
{
	for (size_t i = list.count; i--;)
		put_back(&list.items[i]);
}

/* Values are set ahead of the stream, as some are locked during one. 0 ms is full patience. */
static bool frames_come(struct stream *stream, unsigned int patience_ms)
{
	bool come = !stream_try_start(stream);

	stream->patience_ms = patience_ms ?: stream->patience_ms;
	come = come && stream_wait(stream, FRAMES);
	stream_stop(stream);
	return come;
}

static void find_culprit(struct stream *stream, struct control_list list, enum end end)
{
	char problem[sizeof(stream->problem)];
	__s64 value;

	for (struct control *control = list.items; control < list.items + list.count; control++) {
		bool come = !move_to(control, end, &value) || frames_come(stream, 0);

		put_back(control);
		if (come)
			continue;
		memcpy(problem, stream->problem, sizeof(problem));
		NEEDS(frames_come(stream, 0), "the signal was lost: %s", stream->problem);
		FAIL("with %s at its %s, %lld: %s. Frames come again at %lld; narrow the range to "
		     "what works",
		     control_name(control), end == AT_MINIMUM ? "minimum" : "maximum",
		     (long long)value, problem, (long long)control->origin);
	}
}

static void check_end(struct stream *stream, struct control_list list, enum end end,
		      unsigned int patience_ms)
{
	__s64 value;
	bool come;

	for (size_t i = 0; i < list.count; i++)
		if (!is_automatic(&list.items[i]))
			move_to(&list.items[i], end, &value);
	come = frames_come(stream, patience_ms);
	put_all_back(list);
	if (!come)
		find_culprit(stream, list, end);
	check_held();
}

/* A stream that has yielded a frame, and is stopped. Frames leave a sub-device by its last pad. */
static struct stream *proven_stream(struct node *dev)
{
	struct stream *stream;

	if (dev->device->kind == NODE_SUBDEV) {
		NEEDS(dev->device->pads, "no frames pass through the sub-device");
		dev->pad = dev->device->pads - 1;
		stream = pipeline_start_small(dev)->stream;
	} else {
		stream = record_frames(dev, FEW_BUFFERS, 1)->stream;
	}
	stream_stop(stream);
	return stream;
}

CONTRACT(frame_controls, frames_come_at_both_ends, RECOMMENDED, "vidioc-queryctrl",
	 "Frames keep coming with each harmless standard control at its minimum, and at its "
	 "maximum.")
{
	struct control_list list;
	unsigned int patience_ms;
	struct stream *stream;
	uint64_t began;

	NEEDS(dev->device->kind == NODE_SUBDEV ||
		      (BIT(dev->type) & VIDEO_CAPTURE_TYPES && !is_mem2mem(dev)),
	      "the node captures no video from a source");
	list = choose_controls(dev, is_harmless);
	NEEDS(list.count, "no control is both standard and harmless");
	began = now_ns();
	stream = proven_stream(dev);
	patience_ms = MIN(SCREENING_MS + (now_ns() - began) / NS_PER_MS, stream->patience_ms);
	switch_to_manual(list);
	check_end(stream, list, AT_MINIMUM, patience_ms);
	check_end(stream, list, AT_MAXIMUM, patience_ms);
}
