// SPDX-License-Identifier: GPL-2.0-only
/* What DQEVENT returns, in which order, and what is kept when nobody dequeues. */
#include "fixtures/event_source.h"

SUITE(event_queue, .nodes = NODE_WITH_CONTROLS);

#define NS_PER_SECOND 1000000000LL
/* A driver may stamp events with the clock that advances once a tick. */
#define TICK_NS 10000000
/* Mainline keeps one event for each control. A deeper queue is legal, and then nothing is lost. */
#define FLOOD 8

static struct v4l2_event next_event(struct node *dev)
{
	struct v4l2_event event;
	int err = event_dequeue(dev, &event);

	REQUIRE(!err, "an event should be pending, but VIDIOC_DQEVENT gave %s", errno_name(err));
	return event;
}

CONTRACT(event_queue, every_field_is_filled, REQUIRED, "vidioc-dqevent",
	 "An event has the type and id of its subscription, and reserved is zero.")
{
	__u32 id = needs_quiet_controls(dev, 1, 1).items->info.id;
	struct v4l2_event event;

	watch_control(dev, id, SEND_INITIAL);
	event = next_event(dev);
	CHECK_SYMBOL(event, V4L2_EVENT_CTRL, event.type, "type");
	CHECK_EQ(id, event.id, "id");
	CHECK_RESERVED(event.reserved, "reserved");
}

CONTRACT(event_queue, timestamp_is_monotonic_clock, REQUIRED, "vidioc-dqevent",
	 "An event's timestamp is the time of CLOCK_MONOTONIC at which it took place.")
{
	__u32 id = needs_quiet_controls(dev, 1, 1).items->info.id;
	int64_t before = (int64_t)now_ns(), after;
	struct v4l2_event event;

	watch_control(dev, id, SEND_INITIAL);
	after = (int64_t)now_ns();
	event = next_event(dev);
	if (CHECK_RANGE(0, NS_PER_SECOND - 1, event.timestamp.tv_nsec, "timestamp.tv_nsec") &&
	    CHECK_RANGE(0, INT64_MAX / NS_PER_SECOND - 1, event.timestamp.tv_sec,
			"timestamp.tv_sec"))
		CHECK_RANGE(before - TICK_NS, after,
			    event.timestamp.tv_sec * NS_PER_SECOND + event.timestamp.tv_nsec,
			    "timestamp in ns, against the clock around the call that raised it");
}

CONTRACT(event_queue, events_are_ordered_and_counted, REQUIRED, "vidioc-dqevent",
	 "Events are dequeued as they took place. Each has the next sequence number, and pending "
	 "counts those behind it.")
{
	struct control_list quiet = needs_quiet_controls(dev, 2, 4);
	__u32 sequence = 0;

	/* Backwards, so that a driver which goes by id stands out. */
	for (size_t i = quiet.count; i--;)
		watch_control(dev, quiet.items[i].info.id, SEND_INITIAL);
	for (size_t i = quiet.count; i--;) {
		struct v4l2_event event = next_event(dev);

		context("event %zu of %zu", quiet.count - i, quiet.count);
		CHECK_EQ(quiet.items[i].info.id, event.id, "id");
		CHECK_EQ((int64_t)i, event.pending, "pending");
		if (i + 1 < quiet.count)
			CHECK_EQ(sequence + 1, event.sequence, "sequence");
		sequence = event.sequence;
	}
}

static void flood(struct event_source *source)
{
	/* An odd number, so that the last value is neither the first nor the initial one. */
	for (int i = 0; i < FLOOD + 1; i++)
		raise_event(source);
}

/* Returns the newest event, with the changes of all in it. */
static struct v4l2_event take_all(struct node *dev)
{
	struct v4l2_event newest = next_event(dev), event;

	for (int i = 0; i < 2 * FLOOD && !event_dequeue(dev, &event); i++) {
		event.u.ctrl.changes |= newest.u.ctrl.changes;
		newest = event;
	}
	return newest;
}

CONTRACT(event_queue, overflow_drops_the_oldest, REQUIRED, "dev-event",
	 "When events pile up, the newest is kept, and its sequence number shows how many took "
	 "place.")
{
	struct event_source *source = needs_event_source(dev);
	struct v4l2_event first, last;

	watch_control(dev, source->id, ALLOW_FEEDBACK);
	raise_event(source);
	first = take_all(dev);
	flood(source);
	last = take_all(dev);
	context("after %d changes of %s", FLOOD + 1, control_name(&source->control));
	CHECK_EQ(source->value, event_value(&source->control, &last), "value in the last event");
	/* A USB camera may report a change itself, after its driver has. */
	CHECK_AT_LEAST(FLOOD + 1, (__s32)(last.sequence - first.sequence), "the rise of sequence");
}

CONTRACT(event_queue, overflow_merges_changes, REQUIRED, "vidioc-dqevent",
	 "The changes bits of a control event that is dropped are added to the next.")
{
	struct event_source *source = needs_event_source(dev);
	struct v4l2_event initial;

	watch_control(dev, source->id, SEND_INITIAL);
	NEEDS(!event_dequeue(dev, &initial) && initial.u.ctrl.changes & ~V4L2_EVENT_CTRL_CH_VALUE,
	      "no initial event with other changes than the value");
	event_unsubscribe(dev, V4L2_EVENT_CTRL, source->id);

	watch_control(dev, source->id, SEND_INITIAL | ALLOW_FEEDBACK);
	flood(source);
	CHECK_SYMBOL(ctrl_changes, initial.u.ctrl.changes,
		     take_all(dev).u.ctrl.changes & initial.u.ctrl.changes,
		     "changes of the initial event that outlast %d changes of value", FLOOD + 1);
}

CONTRACT(event_queue, flood_spares_other_events, REQUIRED, "dev-event",
	 "Each subscription has a queue of its own, so a flood of one event displaces no other.")
{
	struct event_source *source = needs_event_source(dev);
	__u32 bystander = needs_bystander(source);

	watch_control(dev, bystander, SEND_INITIAL);
	watch_control(dev, source->id, ALLOW_FEEDBACK);
	flood(source);
	CHECK_EQ(bystander, next_event(dev).id, "id of the oldest event, after %d changes of %s",
		 FLOOD + 1, control_name(&source->control));
}
