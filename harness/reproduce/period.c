// SPDX-License-Identifier: GPL-2.0-only
/* A symptom that is no single answer: the rate at which the frames of the last stream come. */
#include <stdlib.h>

#include "harness/reproduce/script.h"

#define NS_PER_US 1000
#define US_PER_S 1000000LL

struct beat {
	__s64 time;
	__u32 sequence;
};

bool period_is_cited(void)
{
	return tape->period.measured;
}

bool is_timed_frame(const struct event *event)
{
	return period_is_cited() && event_number(event) > tape->period_from &&
	       is_ioctl(event, VIDIOC_DQBUF) && !event->recorded.err && !event->threaded &&
	       !event->aside;
}

const struct event *last_timed_frame(void)
{
	for (int i = tape->event_count; i--;)
		if (is_timed_frame(&tape->events[i]))
			return &tape->events[i];
	return NULL;
}

/* Only near the recorded period, as a driver that counts skipped frames is far off, and right. */
struct period_range wrong_periods(void)
{
	const struct period_claim *claim = &tape->period;
	__s64 measured = claim->measured / NS_PER_US, declared = claim->declared / NS_PER_US;
	__s64 margin = declared * claim->permille / 1000;

	if (measured < declared)
		return (struct period_range){ measured * 3 / 4,
					      MIN(declared - margin, measured * 4 / 3) };
	return (struct period_range){ MAX(declared + margin, measured * 3 / 4), measured * 4 / 3 };
}

static struct beat rehearsed_beat(const struct event *event)
{
	const struct v4l2_buffer *buffer = block_bytes(event_block(event, 0), REHEARSED);
	struct beat beat = { event->rehearsed_at / NS_PER_US, buffer->sequence };

	if ((buffer->flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) == V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC)
		beat.time = buffer->timestamp.tv_sec * US_PER_S + buffer->timestamp.tv_usec;
	return beat;
}

static int by_value(const void *a, const void *b)
{
	const __s64 *left = a, *right = b;

	return (*left > *right) - (*left < *right);
}

/* As frame_period() in program/helpers.txt does it. */
static __s64 rehearsed_period(void)
{
	struct beat *beats = NULL;
	size_t count = 0, windows = 0;
	__s64 *periods = NULL, median = 0;

	FOR_EACH_EVENT(event)
		if (is_timed_frame(event))
			*APPEND(beats, count) = rehearsed_beat(event);
	for (size_t i = PERIOD_WINDOW; i < count; i++) {
		const struct beat *first = &beats[i - PERIOD_WINDOW];
		__u32 frames = beats[i].sequence - first->sequence;

		*APPEND(periods, windows) =
			(beats[i].time - first->time) / (frames ?: PERIOD_WINDOW);
	}
	if (windows) {
		qsort(periods, windows, sizeof(*periods), by_value);
		median = periods[windows / 2];
	}
	free(periods);
	free(beats);
	return median;
}

bool period_was_missed(void)
{
	struct period_range wrong;
	__s64 period;

	if (!period_is_cited())
		return false;
	wrong = wrong_periods();
	period = rehearsed_period();
	return period <= wrong.above || period >= wrong.below;
}
