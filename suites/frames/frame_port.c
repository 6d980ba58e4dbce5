// SPDX-License-Identifier: GPL-2.0-only
/* The frames of each video input and output, and their pace. */
#include "fixtures/control_value.h"
#include "fixtures/frame_rules.h"
#include "fixtures/parm.h"

SUITE(frame_port, .nodes = NODE_VIDEO | NODE_TOUCH, .caps = V4L2_CAP_STREAMING,
      .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

static struct recording *needs_signal(struct node *dev)
{
	struct recording *recording = recording_new(dev);

	SUITE_NEEDS(!lacks_signal(dev), "the input reports no signal");
	stream_prepare(dev);
	return recording;
}

static void needs_stream(struct recording *recording, unsigned int buffers)
{
	NEEDS(!recording_start(recording, buffers), "the node does not stream: %s",
	      recording->stream->problem);
	SUITE_NEEDS(recording_reach(recording, 1), "nothing comes: %s", recording->stream->problem);
}

CONTRACT(frame_port, streams_valid_frames, REQUIRED, "buffer",
	 "On each input and output, the flags, timestamps, sequence, payload and field of the "
	 "frames are as documented, and a timecode is a valid one.")
{
	struct recording *recording = needs_signal(dev);

	needs_stream(recording, FEW_BUFFERS);
	recording_needs(recording, 2);
	check_recording(recording);
}

/* So that a dark room, or a long exposure that was left behind, does not lower the rate. */
static void hold_the_rate(struct node *dev)
{
	__s64 off = 0, manual = V4L2_EXPOSURE_MANUAL, shortest;
	struct control control;

	if (!query_control(dev, V4L2_CID_EXPOSURE_AUTO_PRIORITY, &control))
		set_control(&control, &off);
	if (!query_control(dev, V4L2_CID_EXPOSURE_AUTO, &control))
		set_control(&control, &manual);
	if (!query_control(dev, V4L2_CID_EXPOSURE_ABSOLUTE, &control)) {
		shortest = control.info.minimum;
		set_control(&control, &shortest);
	}
}

static void check_declared_period(struct recording *recording, const char *origin)
{
	hold_the_rate(recording->node);
	needs_stream(recording, STREAM_BUFFERS);
	NEEDS(buffers_are_frames(recording), "the buffers of a coded stream need not be frames");
	NEEDS(recording->period, "the node declares no period");
	check_frame_period(recording, recording->period, origin);
}

CONTRACT(frame_port, period_is_as_declared, REQUIRED, "vidioc-g-parm",
	 "Frames come at the period of G_PARM, or else of the standard or timings, within 10%.")
{
	struct v4l2_captureparm parm = { 0 };

	NEEDS(declared_period(dev), "the node declares no period");
	NEEDS(runs_freely(dev), "the output has no standard or timings that set its pace");
	check_declared_period(needs_signal(dev), try_get_parm(dev, &parm) ?
							 "the standard or the timings" :
							 "VIDIOC_G_PARM");
}

/* stream_prepare() has chosen the shortest. On an output the period is for write() alone. */
CONTRACT(frame_port, set_period_takes_effect, REQUIRED, "vidioc-g-parm",
	 "When S_PARM grants a longer period, frames are captured that much further apart.")
{
	struct v4l2_captureparm parm = { 0 };
	struct v4l2_fract shortest, granted;
	struct recording *recording;

	NEEDS(!is_output(dev) && !try_get_parm(dev, &parm) &&
		      parm.capability & V4L2_CAP_TIMEPERFRAME,
	      "the period of capture cannot be set");
	recording = needs_signal(dev);
	shortest = get_parm(dev).timeperframe;
	parm.timeperframe = (struct v4l2_fract){ 3 * shortest.numerator, shortest.denominator };
	NEEDS(!try_set_parm(dev, &parm), "VIDIOC_S_PARM refuses a longer period");
	granted = parm.timeperframe;
	NEEDS(fract_is_valid(granted) && fract_compare(granted, shortest) > 0,
	      "the driver grants no period longer than %s", FRACT(shortest));

	context("after a change from %s to %s", FRACT(shortest), FRACT(granted));
	check_declared_period(recording, "VIDIOC_G_PARM");
}
