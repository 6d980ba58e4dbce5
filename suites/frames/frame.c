// SPDX-License-Identifier: GPL-2.0-only
/* What a dequeued buffer says, on each queue. The rules are in fixtures/frame_rules.c. */
#include "fixtures/data_format.h"
#include "fixtures/frame_rules.h"

SUITE(frame, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

#define RESTARTS 5
/* Beyond the periods that the queued buffers last. */
#define STARVED_PERIODS 2
#define LONGEST_STARVED_PERIOD (NS_PER_S / 2)

CONTRACT(frame, flags_are_valid, REQUIRED, "buffer",
	 "A dequeued buffer has only defined flags that go together, and the same timestamp type "
	 "and source as every other.")
{
	check_frame_flags(record_frames(dev, FEW_BUFFERS, 2));
}

/* The third frame is in a buffer that has had a timestamp before. */
CONTRACT(frame, timestamps_follow_the_clock, REQUIRED, "buffer",
	 "Each frame is stamped with the time at which it was captured or sent, by the clock that "
	 "its flags name, and so later than the frame before it.")
{
	check_frame_times(record_frames(dev, FEW_BUFFERS, 3));
}

/* Frames may be dropped before the first one, but only those that there was time for. */
static bool may_count_from_zero(const struct recording *recording)
{
	int64_t elapsed = recording->frames[0]->arrival - recording->began;
	__u32 first = recorded(recording, 0)->sequence;

	return !recording->period || first <= elapsed / recording->period + 1;
}

CONTRACT(frame, sequence_counts_from_zero, REQUIRED, "buffer",
	 "sequence rises from frame to frame, and starts at zero again with each stream.")
{
	struct recording *recording = record_frames(dev, FEW_BUFFERS, 2);
	bool goes_on = true, began_low = false;
	__u32 first, last;

	check_frame_sequence(recording);
	for (int i = 0; i < RESTARTS; i++) {
		last = recorded_last(recording)->sequence;
		NEEDS(!recording_start(recording, FEW_BUFFERS), "the stream did not restart: %s",
		      recording->stream->problem);
		recording_needs(recording, 1);
		first = recorded(recording, 0)->sequence;
		/* After a slow start, a count that goes on is as low as one of dropped frames. */
		goes_on &= first > last;
		began_low |= may_count_from_zero(recording);
		if (began_low && !goes_on)
			return;
	}
	FAIL("a stream began with sequence %u, %s after STREAMON, and the one before it ended with "
	     "%u; set the count to 0 in start_streaming()",
	     first, duration_name(recording->frames[0]->arrival - recording->began), last);
}

/* The least time between two frames so far, which neither a drop nor a stall lengthens. */
static int64_t observed_period(const struct recording *recording)
{
	int64_t least = LONGEST_STARVED_PERIOD;

	for (size_t i = 1; i < recording->count; i++)
		least = MIN(least, buffer_time_ns(recorded(recording, i)) -
					   buffer_time_ns(recorded(recording, i - 1)));
	return least;
}

/* Leaves the queue alone for @periods, and tells whether the count then has a gap. */
static bool gap_follows_neglect(struct recording *recording, int64_t period, unsigned int periods)
{
	size_t from = recording->count;

	/* One at a time, so that a stall of the whole machine counts as one. */
	for (unsigned int i = 0; i < periods; i++)
		sleep_ns(period);
	for (size_t i = from; i <= from + recording->stream->count; i++) {
		recording_needs(recording, i + 1);
		if (sequence_step(recording, i) > 1)
			return true;
	}
	return false;
}

/* A source that waits for a buffer drops nothing, and cannot be told from one that miscounts. */
CONTRACT(frame, sequence_counts_dropped_frames, RECOMMENDED, "buffer",
	 "Frames that are dropped or repeated for want of a buffer leave a gap in the sequence.")
{
	struct recording *recording;
	unsigned int periods;
	int64_t period;

	NEEDS(dev->device->kind == NODE_VIDEO && type_is(dev, VIDEO_TYPES) && runs_freely(dev),
	      "the queue need not have a frame rate of its own");
	recording = record_frames(dev, FEW_BUFFERS, 1);
	NEEDS(buffers_are_frames(recording), "an encoder may store frames for a long time");
	period = recording->period;
	if (!period) {
		recording_needs(recording, 3);
		period = MAX(observed_period(recording), NS_PER_S / 120);
	}
	NEEDS(period <= LONGEST_STARVED_PERIOD, "frames are %s apart", duration_name(period));

	periods = recording->stream->count + STARVED_PERIODS;
	if (gap_follows_neglect(recording, period, periods)) {
		check_held();
		return;
	}
	/* In the dark, a camera may be several times slower than it declares. */
	period = MAX(period, observed_period(recording));
	CHECK(gap_follows_neglect(recording, period, 2 * periods),
	      "no buffer was queued for %u periods of %s, yet sequence has no gap up to %u; count "
	      "each frame, whether or not it finds a buffer",
	      2 * periods, duration_name(period), recorded_last(recording)->sequence);
}

CONTRACT(frame, payload_fits_the_format, REQUIRED, "buffer",
	 "In each plane of a captured frame, bytesused covers data_offset and all the data of the "
	 "format, and no more than the plane holds.")
{
	NEEDS(!is_output(dev), "on an output the application sets the payload");
	check_frame_payloads(record_frames(dev, FEW_BUFFERS, 1));
}
