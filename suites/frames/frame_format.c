// SPDX-License-Identifier: GPL-2.0-only
/* Every listed format streams once. */
#include "fixtures/data_format.h"
#include "fixtures/format_sweep.h"
#include "fixtures/frame_rules.h"

SUITE(frame_format, .nodes = NODE_VIDEO | NODE_SDR | NODE_TOUCH, .caps = V4L2_CAP_STREAMING,
      .types = VIDEO_TYPES | SDR_TYPES | META_TYPES, .each = EACH_TYPE);

/* Drivers raise it to the least that they can do. */
#define SMALL ((struct v4l2_area){ 64, 48 })

struct tour {
	struct recording *recording;
	/* The last format that streamed. Its type is 0 before the first. */
	struct v4l2_format good;
};

/* These tell of the bus, the memory or the pipeline, and not of the format. */
static bool is_circumstance(int err)
{
	return err == ENOMEM || err == ENOSPC || err == EBUSY || err == EPIPE || err == ENOLINK;
}

/* Silence is the format's fault only if a signal is there, before and after. */
static NORETURN void blame_format(struct tour *tour)
{
	struct recording *recording = tour->recording;
	char problem[sizeof(recording->stream->problem)];

	memcpy(problem, recording->stream->problem, sizeof(problem));
	NEEDS(tour->good.type, "the node does not stream: %s", problem);
	stream_release(recording->stream);
	if (!call(recording->node, VIDIOC_S_FMT, &tour->good) &&
	    !recording_start(recording, FEW_BUFFERS))
		NEEDS(recording_reach(recording, 1), "the signal was lost: %s", problem);
	FAIL("%s, though other formats stream; make it work, or do not list it", problem);
}

/* An output takes a whole period for a second frame, and its format has no say in the metadata. */
static size_t frames_to_judge(const struct tour *tour)
{
	return is_output(tour->recording->node) && tour->good.type ? 1 : 2;
}

static bool stream_format(void *context)
{
	struct tour *tour = context;
	struct recording *recording = tour->recording;
	int err = recording_start(recording, FEW_BUFFERS);

	if (!is_circumstance(err)) {
		if (err || !recording_reach(recording, frames_to_judge(tour)))
			blame_format(tour);
		check_recording(recording);
		tour->good = recording->format;
	}
	stream_release(recording->stream);
	return !err;
}

static void tour_sdr(struct node *dev, struct tour *tour)
{
	struct v4l2_fmtdesc entry = { .type = dev->type };

	needs_settable_data(dev);
	ENUMERATE(dev, VIDIOC_ENUM_FMT, &entry) {
		struct v4l2_format format = data_request(dev, entry.pixelformat);

		context("%s", FOURCC(entry.pixelformat));
		if (entry.pixelformat != data_code(&tour->good) &&
		    !call(dev, VIDIOC_S_FMT, &format))
			stream_format(tour);
	}
}

/* An output would be fed zeros, which are no valid picture of a coded format. */
static bool has_plain_data(const struct listed_format *format)
{
	return !(format->flags & V4L2_FMT_FLAG_COMPRESSED);
}

/* Which metadata comes may be for the source to decide, so only the current kind is demanded. */
CONTRACT(
	frame_format, every_format_streams, REQUIRED, "vidioc-enum-fmt",
	"Each listed format streams, and the flags, timestamps, sequence, payload and field of its "
	"frames are as documented.")
{
	struct tour tour = { .recording = recording_new(dev) };
	struct format_sweep sweep = { .dev = dev,
				      .pipeline = sweep_prepare(dev),
				      .size = SMALL,
				      .wanted = is_output(dev) ? has_plain_data : NULL,
				      .visit = stream_format,
				      .context = &tour };

	NEEDS(!lacks_signal(dev), "the input reports no signal");
	/* The current format shows that there is a signal. A pipeline's sweep begins with it. */
	if (!sweep.pipeline || !type_is(dev, VIDEO_TYPES))
		NEEDS(stream_format(&tour), "the node does not stream: %s",
		      tour.recording->stream->problem);
	if (type_is(dev, VIDEO_TYPES))
		sweep_formats(&sweep);
	else if (type_is(dev, SDR_TYPES))
		tour_sdr(dev, &tour);
}
