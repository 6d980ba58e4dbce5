// SPDX-License-Identifier: GPL-2.0-only
/* Making and ending subscriptions. */
#include "fixtures/event_source.h"

SUITE(event_sub, .nodes = NODE_WITH_CONTROLS);

/* Far from the last standard type, and just below the private ones. */
#define UNDEFINED_TYPE (V4L2_EVENT_PRIVATE_START - 1)

static void needs_subscriptions(struct node *dev)
{
	SUITE_NEEDS(event_subscribe(dev, UNDEFINED_TYPE, 0, 0) != ENOTTY, "no events");
}

static __u32 first_control(struct node *dev)
{
	struct control control;

	return query_control(dev, V4L2_CTRL_FLAG_NEXT_CTRL, &control) ? 0 : control.info.id;
}

CONTRACT(event_sub, subscribed_types_can_be_used, REQUIRED, "dev-event",
	 "A node that accepts a subscription accepts it with either flag, has DQEVENT, and lets it "
	 "be unsubscribed.")
{
	needs_subscriptions(dev);
	for (__u32 type = V4L2_EVENT_VSYNC; type <= V4L2_EVENT_MOTION_DET; type++) {
		__u32 id = type == V4L2_EVENT_CTRL ? first_control(dev) : 0;
		struct v4l2_event event;

		if (event_subscribe(dev, type, id, 0))
			continue;
		context("V4L2_EVENT_%s", SYMBOL(event, type));
		CHECK(event_dequeue(dev, &event) != ENOTTY,
		      "VIDIOC_DQEVENT gives ENOTTY, so no event can be taken%s",
		      dev->device->kind == NODE_SUBDEV ? "; set V4L2_SUBDEV_FL_HAS_EVENTS" : "");
		CHECK_ERRNO(0, event_unsubscribe(dev, type, id), "VIDIOC_UNSUBSCRIBE_EVENT");
		CHECK_ERRNO(0, event_subscribe(dev, type, id, SEND_INITIAL | ALLOW_FEEDBACK),
			    "VIDIOC_SUBSCRIBE_EVENT with SEND_INITIAL and ALLOW_FEEDBACK");
	}
}

CONTRACT(event_sub, all_cannot_be_subscribed, REQUIRED, "vidioc-dqevent",
	 "V4L2_EVENT_ALL is only for unsubscribing: subscribing to it gives EINVAL.")
{
	needs_subscriptions(dev);
	CHECK_ERRNO(EINVAL, event_subscribe(dev, V4L2_EVENT_ALL, 0, 0),
		    "subscribing to V4L2_EVENT_ALL");
}

CONTRACT(event_sub, impossible_events_are_refused, RECOMMENDED, "vidioc-subscribe-event",
	 "Subscribing to an undefined type, or to a control that the node lacks, gives EINVAL.")
{
	__u32 id = V4L2_CTRL_CLASS_USER | 0x8ff;
	struct control control;

	needs_subscriptions(dev);
	CHECK_ERRNO(EINVAL, event_subscribe(dev, UNDEFINED_TYPE, 0, 0), "subscribing to type %#x",
		    UNDEFINED_TYPE);
	if (query_control(dev, id, &control))
		CHECK_ERRNO(EINVAL, event_subscribe(dev, V4L2_EVENT_CTRL, id, 0),
			    "subscribing to control %#x, which does not exist", id);
}

CONTRACT(event_sub, each_handle_has_its_own, REQUIRED, "dev-event",
	 "Subscriptions and pending events belong to one handle. What another subscribes to, "
	 "dequeues or unsubscribes from makes no difference to it, nor does its closing.")
{
	struct event_source *source = needs_event_source(dev);
	struct node *other = node_open_again(dev);

	watch_control(dev, source->id, ALLOW_FEEDBACK);
	raise_event(source);
	CHECK_EQ(0, event_drain(other), "events on a handle that has not subscribed");
	watch_control(other, source->id, SEND_INITIAL);
	event_drain(other);
	CHECK_EQ(1, event_drain(dev), "events left after another handle took its own");

	event_unsubscribe(other, V4L2_EVENT_CTRL, source->id);
	event_unsubscribe(other, V4L2_EVENT_ALL, 0);
	raise_event(source);
	CHECK_EQ(1, event_drain(dev), "events for a change, after another handle unsubscribed");
	node_close(other);
	raise_event(source);
	CHECK_EQ(1, event_drain(dev), "events for a change, after another handle was closed");
}

CONTRACT(event_sub, twice_is_as_once, RECOMMENDED, "vidioc-subscribe-event",
	 "Subscribing again succeeds and doubles nothing, and one unsubscription ends both.")
{
	struct event_source *source = needs_event_source(dev);

	watch_control(dev, source->id, ALLOW_FEEDBACK);
	CHECK_ERRNO(0, event_subscribe(dev, V4L2_EVENT_CTRL, source->id, ALLOW_FEEDBACK),
		    "the second subscription");
	raise_event(source);
	CHECK_EQ(1, event_drain(dev), "events for one change");
	event_unsubscribe(dev, V4L2_EVENT_CTRL, source->id);
	raise_event(source);
	CHECK_EQ(0, event_drain(dev), "events for a change after unsubscribing once");
}

CONTRACT(event_sub, unsubscribing_ends_just_that, REQUIRED, "dev-event",
	 "No event comes for a subscription that was ended. The handle's others go on.")
{
	struct event_source *source = needs_event_source(dev);
	__u32 bystander;

	watch_control(dev, source->id, ALLOW_FEEDBACK);
	CHECK_ERRNO(0, event_unsubscribe(dev, V4L2_EVENT_CTRL, source->id), "unsubscribing");
	raise_event(source);
	if (!CHECK_EQ(0, event_drain(dev), "events for a change after unsubscribing"))
		return;

	bystander = needs_bystander(source);
	watch_control(dev, source->id, ALLOW_FEEDBACK);
	watch_control(dev, bystander, 0);
	event_unsubscribe(dev, V4L2_EVENT_CTRL, bystander);
	raise_event(source);
	CHECK_EQ(1, event_drain(dev), "events after unsubscribing from another control, %#x",
		 bystander);
}

CONTRACT(event_sub, unsubscribing_all_ends_each, REQUIRED, "vidioc-subscribe-event",
	 "Unsubscribing from V4L2_EVENT_ALL ends every subscription of the handle.")
{
	struct event_source *source = needs_event_source(dev);

	event_subscribe(dev, V4L2_EVENT_SOURCE_CHANGE, 0, 0);
	watch_control(dev, source->id, ALLOW_FEEDBACK);
	CHECK_ERRNO(0, event_unsubscribe(dev, V4L2_EVENT_ALL, 0), "unsubscribing from all");
	raise_event(source);
	CHECK_EQ(0, event_drain(dev), "events for a change afterwards");
}

CONTRACT(event_sub, unsubscribing_drops_pending, RECOMMENDED, "dev-event",
	 "The pending events of a subscription go with it, and those of others stay.")
{
	struct control_list quiet = needs_quiet_controls(dev, 1, 2);
	struct v4l2_event event;

	for (size_t i = 0; i < quiet.count; i++)
		watch_control(dev, quiet.items[i].info.id, SEND_INITIAL);
	event_unsubscribe(dev, V4L2_EVENT_CTRL, quiet.items[0].info.id);
	if (quiet.count > 1 && CHECK_ERRNO(0, event_dequeue(dev, &event),
					   "dequeuing the event of the remaining subscription"))
		CHECK_EQ(quiet.items[1].info.id, event.id, "id of the next event");
	CHECK_EQ(0, event_drain(dev), "events left over");
}
