// SPDX-License-Identifier: GPL-2.0-only
/* The frames of an interlaced signal, in each field order. */
#include "fixtures/frame_rules.h"
#include "fixtures/image.h"

SUITE(frame_field, .nodes = NODE_VIDEO, .caps = V4L2_CAP_STREAMING, .types = VIDEO_TYPES,
      .each = EACH_TYPE | EACH_PORT);

/* Fields can drop one by one, but not every other one for so long. */
#define MOST_FIELDS 120

static bool set_field(struct node *dev, __u32 field)
{
	struct image image = image_request(get_image(dev).mode);

	image.field = field;
	return !negotiate_image(dev, VIDIOC_S_FMT, &image, &image) && image.field == field;
}

static struct recording *needs_fields(struct node *dev)
{
	struct recording *recording = recording_new(dev);
	struct image image = get_image(dev);

	SUITE_NEEDS(!device_can(dev, V4L2_CAP_IO_MC), "the pipeline decides the field order");
	image.field = V4L2_FIELD_INTERLACED;
	SUITE_NEEDS(!propose_image(dev, &image, &image) && image.field != V4L2_FIELD_NONE,
		    "the signal is progressive");
	SUITE_NEEDS(!lacks_signal(dev), "the input reports no signal");
	/* A transmitter keeps the field order that it has. */
	needs_leave_to_stream(dev);
	stream_prepare(dev);
	return recording;
}

CONTRACT(
	frame_field, buffers_name_their_field, REQUIRED, "field-order",
	"In each field order, a buffer holds a whole image and has the field of the format: TOP or "
	"BOTTOM if that is ALTERNATE, and never ANY.")
{
	struct recording *recording = needs_fields(dev);

	NEEDS(!is_output(dev), "on an output the application names the field");
	for (__u32 field = V4L2_FIELD_NONE; field <= V4L2_FIELD_INTERLACED_BT; field++) {
		context("%s", SYMBOL(field, field));
		if (set_field(dev, field) && !recording_start(recording, FEW_BUFFERS)) {
			recording_needs(recording, 1);
			check_frame_fields(recording);
			check_frame_payloads(recording);
		}
		stream_release(recording->stream);
	}
}

static void check_same_timecode(const struct v4l2_buffer *older, const struct v4l2_buffer *newer)
{
	if (older->flags & newer->flags & V4L2_BUF_FLAG_TIMECODE)
		CHECK_SAME(v4l2_timecode, &older->timecode, &newer->timecode,
			   "timecode of the second field of frame %u, against the first",
			   newer->sequence);
}

CONTRACT(frame_field, two_fields_make_one_frame, REQUIRED, "buffer",
	 "With ALTERNATE, a top and a bottom field share each sequence number and timecode.")
{
	struct recording *recording = needs_fields(dev);
	bool share = false;

	NEEDS(set_field(dev, V4L2_FIELD_ALTERNATE), "no V4L2_FIELD_ALTERNATE");
	NEEDS(!recording_start(recording, STREAM_BUFFERS), "the node does not stream so: %s",
	      recording->stream->problem);
	for (size_t i = 1; i < MOST_FIELDS; i++) {
		recording_needs(recording, i + 1);
		if (sequence_step(recording, i))
			continue;
		share = true;
		if (recorded(recording, i - 1)->field != recorded(recording, i)->field) {
			check_same_timecode(recorded(recording, i - 1), recorded(recording, i));
			check_held();
			return;
		}
	}
	if (share)
		FAIL("in %u buffers, those with one sequence number all had one field; set it to "
		     "TOP and BOTTOM in turn",
		     MOST_FIELDS);
	FAIL("no two of %u fields in a row had the same sequence number; count frames, not fields",
	     MOST_FIELDS);
}
