// SPDX-License-Identifier: GPL-2.0-only
/* Events that come with frames. A frame that has arrived proves that its events were due. */
#include <stdlib.h>

#include "fixtures/event_source.h"
#include "fixtures/pipeline.h"

SUITE(frame_event, .nodes = NODE_V4L2 | NODE_SUBDEV);

#define FRAMES 6
#define MOST_EVENTS 256

struct recording {
	struct v4l2_event events[MOST_EVENTS];
	size_t count;
	struct v4l2_buffer buffers[FRAMES];
};

static bool offers(struct node *dev, __u32 type)
{
	return !event_subscribe(dev, type, 0, 0) && !event_unsubscribe(dev, type, 0);
}

static void needs_event(struct node *dev, __u32 type)
{
	SUITE_NEEDS(offers(dev, V4L2_EVENT_FRAME_SYNC) || offers(dev, V4L2_EVENT_VSYNC) ||
			    offers(dev, V4L2_EVENT_MOTION_DET),
		    "no frame-sync, vsync or motion events");
	SUITE_NEEDS(!is_mem2mem(dev) && (dev->type || dev->device->pads), "no stream of its own");
	NEEDS(offers(dev, type), "no V4L2_EVENT_%s", SYMBOL(event, type));
}

/* Subscribes once the stream runs, so that no event is from a trial of the pipeline. */
static struct stream *start_watching(struct node *dev, __u32 type)
{
	struct stream *stream;

	if (dev->device->kind == NODE_SUBDEV) {
		stream = pipeline_start_small(dev)->stream;
	} else {
		stream_prepare(dev);
		stream = stream_running(dev);
	}
	NEEDS(!event_subscribe(dev, type, 0, 0), "no subscription during a stream");
	return stream;
}

/* With more frames than buffers, the last began after the subscription. */
static struct recording *record(struct node *dev, struct stream *stream)
{
	struct recording *seen = zalloc(1, sizeof(*seen));

	for (unsigned int i = 0; i < MAX(FRAMES, stream->count + 2); i++) {
		NEEDS(stream_wait(stream, 1), "the stream stopped: %s", stream->problem);
		seen->buffers[i % FRAMES] = stream->last->info;
		while (seen->count < MOST_EVENTS && !event_dequeue(dev, &seen->events[seen->count]))
			seen->count++;
	}
	return seen;
}

static struct recording *expect_events(struct node *dev, __u32 type)
{
	struct stream *stream;
	struct recording *seen;

	needs_event(dev, type);
	stream = start_watching(dev, type);
	seen = record(dev, stream);
	REQUIRE(seen->count,
		"subscribing to V4L2_EVENT_%s succeeded, but none came with %u frames; queue it on "
		"this node, or refuse the subscription",
		SYMBOL(event, type), stream->frames - 1);
	return seen;
}

CONTRACT(frame_event, frame_sync_comes_and_counts, REQUIRED, "vidioc-dqevent",
	 "While frames arrive, a subscriber gets FRAME_SYNC, each time with a higher "
	 "frame_sequence.")
{
	struct recording *seen = expect_events(dev, V4L2_EVENT_FRAME_SYNC);

	for (size_t i = 1; i < seen->count; i++) {
		__u32 before = seen->events[i - 1].u.frame_sync.frame_sequence;
		__u32 after = seen->events[i].u.frame_sync.frame_sequence;

		/* The two fields of a frame have one number. */
		if (after != before || seen->buffers[0].field == V4L2_FIELD_NONE)
			REQUIRE((__s32)(after - before) > 0, "frame_sequence %u follows %u", after,
				before);
	}
}

/* A buffer is stamped at its start or its end, perhaps late, so its neighbours prove nothing. */
static void check_in_step(const struct v4l2_event *event, const struct v4l2_buffer *buffer)
{
	__u32 number = event->u.frame_sync.frame_sequence;
	__s32 ahead = (__s32)(number - buffer->sequence);
	int64_t later_us = ((int64_t)event->timestamp.tv_sec - buffer->timestamp.tv_sec) * 1000000 +
			   event->timestamp.tv_nsec / 1000 - buffer->timestamp.tv_usec;

	if (ahead > 1 || ahead < -1)
		REQUIRE(!later_us || (later_us > 0) == (ahead > 0),
			"the event for frame %u came %lld us %s the buffer with sequence %u",
			number, (long long)llabs(later_us), later_us > 0 ? "after" : "before",
			buffer->sequence);
}

CONTRACT(frame_event, frame_sync_numbers_the_buffers, RECOMMENDED, "vidioc-dqevent",
	 "On a capture node, frame_sequence is the sequence of the buffer that gets that frame.")
{
	struct recording *seen;

	needs_event(dev, V4L2_EVENT_FRAME_SYNC);
	NEEDS(dev->type && !is_output(dev), "the buffers are those of another node");
	seen = record(dev, start_watching(dev, V4L2_EVENT_FRAME_SYNC));
	FOR_EACH(buffer, seen->buffers) {
		NEEDS((buffer->flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) ==
			      V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC,
		      "the buffers have no monotonic timestamps");
		for (size_t i = 0; i < seen->count; i++)
			check_in_step(&seen->events[i], buffer);
	}
}

/* The page does not say whose vertical sync it is, on a device that has an output too. */
CONTRACT(frame_event, vsync_comes_with_its_field, RECOMMENDED, "vidioc-dqevent",
	 "While frames flow, a subscriber gets VSYNC, which names the upcoming field.")
{
	struct recording *seen = expect_events(dev, V4L2_EVENT_VSYNC);

	for (size_t i = 0; i < seen->count; i++) {
		__u8 field = seen->events[i].u.vsync.field;

		REQUIRE(field != V4L2_FIELD_ANY && IS_KNOWN(field, field),
			"field is %s: expected TOP, BOTTOM or, for progressive video, NONE",
			SYMBOL(field, field));
	}
}

static void set_motion_mode(struct node *dev, __s64 mode)
{
	struct control control;

	NEEDS(!query_control(dev, V4L2_CID_DETECT_MD_MODE, &control) &&
		      !set_control(&control, &mode),
	      "V4L2_CID_DETECT_MD_MODE cannot be set to %lld", (long long)mode);
}

CONTRACT(frame_event, motion_is_well_formed, REQUIRED, "vidioc-dqevent",
	 "A motion event has only known flags and, without a region grid, only region 0. A valid "
	 "frame_sequence does not fall.")
{
	const struct v4l2_event_motion_det *numbered = NULL;
	struct recording *seen;
	struct control grid;
	bool has_regions;

	needs_event(dev, V4L2_EVENT_MOTION_DET);
	has_regions = !query_control(dev, V4L2_CID_DETECT_MD_REGION_GRID, &grid);
	set_motion_mode(dev, V4L2_DETECT_MD_MODE_GLOBAL);
	seen = record(dev, start_watching(dev, V4L2_EVENT_MOTION_DET));
	NEEDS(seen->count, "nothing moved in the picture");
	for (size_t i = 0; i < seen->count; i++) {
		const struct v4l2_event_motion_det *motion = &seen->events[i].u.motion_det;

		if (!CHECK_KNOWN(motion_flags, motion->flags, "flags") ||
		    (!has_regions && !CHECK_AT_MOST(1, motion->region_mask, "region_mask")))
			return;
		if (!(motion->flags & V4L2_EVENT_MD_FL_HAVE_FRAME_SEQ))
			continue;
		if (numbered)
			CHECK_AT_LEAST(numbered->frame_sequence, motion->frame_sequence,
				       "frame_sequence");
		numbered = motion;
	}
}

CONTRACT(frame_event, disabled_detection_reports_no_motion, REQUIRED, "ext-ctrls-detect",
	 "With V4L2_DETECT_MD_MODE_DISABLED, no event reports motion.")
{
	struct recording *seen;
	__u32 regions = 0;

	needs_event(dev, V4L2_EVENT_MOTION_DET);
	set_motion_mode(dev, V4L2_DETECT_MD_MODE_DISABLED);
	seen = record(dev, start_watching(dev, V4L2_EVENT_MOTION_DET));
	for (size_t i = 0; i < seen->count; i++)
		regions |= seen->events[i].u.motion_det.region_mask;
	CHECK_EQ(0, regions, "region_mask of the events during %d frames", FRAMES);
}
