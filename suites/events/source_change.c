// SPDX-License-Identifier: GPL-2.0-only
/*
 * A signal that changes at an input. A test has no hand on the source, but may move it through the
 * EDID or through a control of the driver's. The query ioctls say whether that worked.
 */
#include "fixtures/edid.h"
#include "fixtures/event_source.h"
#include "fixtures/timings.h"

SUITE(source_change, .nodes = NODE_VIDEO | NODE_SUBDEV, .each = EACH_PORT);

/* How long a source is given to answer a new EDID. One that takes longer makes a skip. */
#define HOTPLUG_MS 2000

/* As much of a signal as does not flutter from one measurement to the next. */
struct signal {
	__u32 width;
	__u32 height;
};

struct receiver {
	struct node *dev;
	bool digital;
	/* The input or pad, which is the id of the event. */
	__u32 id;
	bool subscribed;
	struct signal sensed;
};

/* All zeros without a signal. Returns 0 or the errno. */
static int sense(const struct receiver *receiver, struct signal *signal)
{
	struct v4l2_dv_timings timings;
	v4l2_std_id std;
	int err;

	*signal = (struct signal){ 0 };
	if (receiver->digital) {
		err = call(receiver->dev, VIDIOC_QUERY_DV_TIMINGS, &timings);
		if (!err)
			*signal = (struct signal){ timings.bt.width, timings.bt.height };
		return err;
	}
	err = call(receiver->dev, VIDIOC_QUERYSTD, &std);
	if (!err && std)
		*signal = (struct signal){ 720, std & V4L2_STD_525_60 ? 480 : 576 };
	return err;
}

static const char *signal_name(struct signal signal)
{
	return signal.width ? tmpf("%ux%u", signal.width, signal.height) : "no signal";
}

static bool senses(struct receiver *receiver, bool digital)
{
	int err;

	receiver->digital = digital;
	err = sense(receiver, &receiver->sensed);
	return !err || err == ENOLINK || err == ENOLCK || err == ERANGE;
}

static struct receiver needs_receiver(struct node *dev)
{
	struct receiver receiver = { .dev = dev };

	SUITE_NEEDS(senses(&receiver, true) || senses(&receiver, false),
		    "neither timings nor a standard can be sensed");
	if (dev->device->kind != NODE_SUBDEV)
		receiver.id = selected_index(dev, &input_api);
	/* The query does not say which of several pads it speaks of. */
	for (__u32 i = 0; i < (dev->device->kind == NODE_SUBDEV ? dev->device->pads : 1); i++)
		receiver.subscribed |=
			!event_subscribe(dev, V4L2_EVENT_SOURCE_CHANGE, receiver.id + i, 0);
	return receiver;
}

static bool has_moved(const struct receiver *receiver, const char *cause)
{
	struct signal now;

	sense(receiver, &now);
	if (now.width == receiver->sensed.width && now.height == receiver->sensed.height)
		return false;
	context("after %s turned %s into %s", cause, signal_name(receiver->sensed),
		signal_name(now));
	return true;
}

static bool is_private_menu(const struct control *control)
{
	return is_menu(control) && !is_standard_control(control) && is_number_setting(control);
}

static bool move_by_control(struct receiver *receiver)
{
	if (!list_controls(receiver->dev).count)
		return false;
	FOR_EACH_CONTROL(control, receiver->dev, is_private_menu) {
		__s64 value;

		event_drain(receiver->dev);
		if (move_control(control, &value) && has_moved(receiver, control_name(control)))
			return true;
	}
	return false;
}

static bool move_by_edid(struct receiver *receiver)
{
	struct node *dev = receiver->dev;
	struct edid *edid;

	dev->pad = receiver->id;
	if (!receiver->digital || !edid_is_supported(dev))
		return false;
	edid = edid_read(dev);
	if (edid->blocks)
		edid->blocks = 0;
	else
		edid = edid_make(1, 1);
	event_drain(dev);
	if (edid_write(dev, edid))
		return false;
	if (has_moved(receiver, "a change of EDID"))
		return true;
	if (receiver->subscribed)
		event_ready(dev, HOTPLUG_MS);
	return has_moved(receiver, "a change of EDID");
}

static void move_source(struct receiver *receiver)
{
	NEEDS(move_by_control(receiver) || move_by_edid(receiver),
	      "neither a control nor the EDID changes the signal");
}

static void check_change_is_reported(struct receiver *receiver)
{
	struct v4l2_event event;

	NEEDS(receiver->subscribed, "no V4L2_EVENT_SOURCE_CHANGE");
	move_source(receiver);
	REQUIRE(event_await(receiver->dev, V4L2_EVENT_SOURCE_CHANGE, HOTPLUG_MS, &event),
		"subscribing to V4L2_EVENT_SOURCE_CHANGE with id %u succeeded, but no event came",
		receiver->id);
	CHECK(event.u.src_change.changes & V4L2_EVENT_SRC_CH_RESOLUTION,
	      "changes is %#x, without V4L2_EVENT_SRC_CH_RESOLUTION", event.u.src_change.changes);
	CHECK_KNOWN(src_changes, event.u.src_change.changes, "changes");
}

CONTRACT(source_change, new_timings_are_reported, REQUIRED, "dv-timings",
	 "When the sensed timings change, or the signal comes or goes, a subscriber to that input "
	 "gets SOURCE_CHANGE with SRC_CH_RESOLUTION.")
{
	struct receiver receiver = needs_receiver(dev);

	NEEDS(receiver.digital, "no DV timings");
	check_change_is_reported(&receiver);
}

CONTRACT(
	source_change, new_standard_is_reported, RECOMMENDED, "vidioc-querystd",
	"When the sensed standard changes, or the signal comes or goes, a subscriber to that input "
	"gets SOURCE_CHANGE with SRC_CH_RESOLUTION.")
{
	struct receiver receiver = needs_receiver(dev);

	NEEDS(!receiver.digital, "no analogue standard");
	check_change_is_reported(&receiver);
}

CONTRACT(source_change, receiver_does_not_follow, REQUIRED, "vidioc-query-dv-timings",
	 "A driver leaves its timings or standard as they were set when the signal changes.")
{
	struct receiver receiver = needs_receiver(dev);

	if (receiver.digital) {
		struct v4l2_dv_timings before, after;

		NEEDS(!call(dev, VIDIOC_G_DV_TIMINGS, &before), "no timings are set");
		move_source(&receiver);
		after = get_timings(dev);
		CHECK_SAME(v4l2_dv_timings, &before, &after, "VIDIOC_G_DV_TIMINGS");
	} else {
		v4l2_std_id before;

		NEEDS(!call(dev, VIDIOC_G_STD, &before), "no standard is set");
		move_source(&receiver);
		CHECK_SYMBOL(std, before, get_std(dev), "VIDIOC_G_STD");
	}
}
