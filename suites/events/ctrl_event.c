// SPDX-License-Identifier: GPL-2.0-only
/* The event of each control: when it is sent, to whom, and what it says. */
#include <fcntl.h>

#include "fixtures/event_source.h"

SUITE(ctrl_event, .nodes = NODE_WITH_CONTROLS);

/* Those that applications share between nodes are among the first. */
#define MOST_SHARED 8

static bool try_watch(struct node *dev, const struct control *control, __u32 flags)
{
	int err = event_subscribe(dev, V4L2_EVENT_CTRL, control->info.id, flags);

	SUITE_NEEDS(err != ENOTTY || dev != control->node, "no events");
	return !err;
}

static void unwatch(struct node *dev)
{
	event_unsubscribe(dev, V4L2_EVENT_ALL, 0);
	event_drain(dev);
}

/* The test ends if none comes, rather than wait as long for every other control. */
static struct v4l2_event expect_event(struct node *dev, const char *cause)
{
	struct v4l2_event event;

	REQUIRE(event_await(dev, V4L2_EVENT_CTRL, CONTROL_EVENT_PATIENCE_MS, &event),
		"subscribing succeeded, but no event came for %s", cause);
	return event;
}

static void check_reports_value(const struct control *control, const struct v4l2_event *event)
{
	CHECK(event->u.ctrl.changes & V4L2_EVENT_CTRL_CH_VALUE, "changes is %s, without VALUE",
	      SYMBOL(ctrl_changes, event->u.ctrl.changes));
	CHECK_EQ(control->info.id, event->id, "id");
}

CONTRACT(ctrl_event, every_control_can_be_watched, RECOMMENDED, "control",
	 "A node with controls lets each of them be subscribed to, so that a panel can follow it.")
{
	FOR_EACH_CONTROL(control, dev, is_control) {
		int err = event_subscribe(dev, V4L2_EVENT_CTRL, control->info.id, 0);

		REQUIRE(err != ENOTTY, "the node has controls, but no VIDIOC_SUBSCRIBE_EVENT");
		CHECK_ERRNO(0, err, "VIDIOC_SUBSCRIBE_EVENT");
	}
}

static void check_range_in(const struct v4l2_event_ctrl *got,
			   const struct v4l2_query_ext_ctrl *info)
{
	CHECK_EQ((__s32)info->minimum, got->minimum, "minimum");
	CHECK_EQ((__s32)info->maximum, got->maximum, "maximum");
	CHECK_EQ((__s32)info->step, got->step, "step");
	CHECK_EQ((__s32)info->default_value, got->default_value, "default_value");
}

CONTRACT(ctrl_event, initial_event_gives_the_state, REQUIRED, "vidioc-subscribe-event",
	 "With SEND_INITIAL, and only then, subscribing sends an event with the control's type, "
	 "flags, range and value. That of a string is 0.")
{
	FOR_EACH_CONTROL(control, dev, is_control) {
		struct v4l2_event event;

		if (!try_watch(dev, control, 0))
			continue;
		if (is_steady(control))
			CHECK_EQ(0, event_drain(dev), "events on subscribing without SEND_INITIAL");
		unwatch(dev);
		watch_control(dev, control->info.id, SEND_INITIAL);
		event = expect_event(dev, "SEND_INITIAL");
		unwatch(dev);

		CHECK_KNOWN(ctrl_changes, event.u.ctrl.changes, "changes");
		CHECK_SYMBOL(ctrl_type, control->info.type, event.u.ctrl.type, "type");
		CHECK_SYMBOL(ctrl_flags, control->info.flags, event.u.ctrl.flags, "flags");
		if (is_number(control) && !HAS_TYPE(control, INTEGER64))
			check_range_in(&event.u.ctrl, &control->info);
		if (is_number(control) && is_steady(control))
			CHECK_EQ(get_control(control), event_value(control, &event), "value");
		if (HAS_TYPE(control, STRING))
			CHECK_EQ(0, event.u.ctrl.value, "value of a string");
	}
}

/* What @control reads as through @dev. False if it cannot be read there. */
static bool read_through(struct node *dev, const struct control *control, __s64 *value)
{
	struct control there = *control;

	there.node = dev;
	*value = 0;
	return !access_control(&there, VIDIOC_G_EXT_CTRLS, value);
}

/* A change that @watcher can read must reach it. A context of its own hears nothing. */
static void check_watcher_follows(struct node *watcher, const struct control *control, __s64 before,
				  __s64 set)
{
	struct v4l2_event event;
	__s64 now;

	if (!read_through(watcher, control, &now))
		return;
	if (now == before) {
		/* A device may take a moment, and a coarse one may not move at all. */
		if (is_mem2mem(watcher))
			CHECK_EQ(0, event_drain(watcher),
				 "events in another context, whose control did not change");
		return;
	}
	event = expect_event(watcher, tmpf("the change from %lld to %lld, which %s can read",
					   (long long)before, (long long)now, watcher->label));
	check_reports_value(control, &event);
	if (event_value(control, &event) != set)
		CHECK_EQ(now, event_value(control, &event), "value in the event");
}

CONTRACT(ctrl_event, change_reaches_other_handles, REQUIRED, "vidioc-dqevent",
	 "A change of value sends an event with CH_VALUE and the new value to each other handle "
	 "that has subscribed and shares the control.")
{
	struct node *watcher;

	needs_controls(dev);
	watcher = node_open_again(dev);
	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		__s64 before, value;

		if (read_through(watcher, control, &before) && try_watch(watcher, control, 0) &&
		    move_control(control, &value))
			check_watcher_follows(watcher, control, before, value);
		unwatch(watcher);
	}
}

/* The other nodes of the card that have controls. The list ends with NULL. */
static struct node **open_siblings(struct node *dev)
{
	struct device_list family = { 0 };
	struct node **siblings, **next;

	device_list_add_family(&family, dev->device);
	siblings = next = zalloc(family.count + 1, sizeof(struct node *));
	for (struct device *each = family.items; each < family.items + family.count; each++) {
		struct node like = { .device = each };
		int err;

		if (each->number != dev->device->number && each->kind != NODE_MEDIA) {
			*next = node_try_open(&like, O_RDWR, &err);
			next += !err;
		}
	}
	return siblings;
}

static void check_siblings_follow(struct node **siblings, size_t count, struct control *control)
{
	__s64 before[count], value;
	bool watching[count], moved;

	for (size_t i = 0; i < count; i++)
		watching[i] = try_watch(siblings[i], control, 0) &&
			      read_through(siblings[i], control, &before[i]);
	moved = move_control(control, &value);
	for (size_t i = 0; i < count; i++) {
		if (moved && watching[i])
			check_watcher_follows(siblings[i], control, before[i], value);
		unwatch(siblings[i]);
	}
}

static bool is_standard_setting(const struct control *control)
{
	return is_standard_control(control) && is_number_setting(control);
}

CONTRACT(ctrl_event, change_reaches_other_nodes, REQUIRED, "vidioc-dqevent",
	 "Where another node of the device shows the same control, its subscribers get the event "
	 "too.")
{
	struct node **siblings = NULL;
	size_t count = 0, tried = 0;

	NEEDS(!is_mem2mem(dev), "each context has its own controls");
	FOR_EACH_CONTROL(control, dev, is_standard_setting) {
		if (tried++ == MOST_SHARED)
			break;
		siblings = siblings ?: open_siblings(dev);
		while (siblings[count])
			count++;
		NEEDS(count, "the device has no other node");
		check_siblings_follow(siblings, count, control);
	}
}

static int set_plainly(struct control *control, __s64 *value)
{
	struct v4l2_control plain = { control->info.id, (__s32)*value };

	remember_control(control);
	return call(control->node, VIDIOC_S_CTRL, &plain);
}

static void check_feedback(struct event_source *source, int (*set)(struct control *, __s64 *))
{
	struct control *control = &source->control;
	struct node *dev = control->node;
	__s64 there = source->next, back = source->value;
	struct v4l2_event event;

	watch_control(dev, source->id, 0);
	if (set(control, &there))
		return;
	/* A change of flags or range is news to the caller too. */
	if (!event_dequeue(dev, &event))
		CHECK(event.u.ctrl.changes != V4L2_EVENT_CTRL_CH_VALUE,
		      "the handle that set the value got the event without ALLOW_FEEDBACK");
	unwatch(dev);

	watch_control(dev, source->id, ALLOW_FEEDBACK);
	if (!set(control, &back)) {
		event = expect_event(dev, "the handle's own change, despite ALLOW_FEEDBACK");
		check_reports_value(control, &event);
	}
	unwatch(dev);
}

CONTRACT(ctrl_event, feedback_only_on_request, REQUIRED, "vidioc-subscribe-event",
	 "The handle that sets a control gets the event if it subscribed with ALLOW_FEEDBACK, and "
	 "otherwise does not.")
{
	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		struct event_source source = { .control = *control, .id = control->info.id };

		source.value = get_control(control);
		source.next = other_value(control, source.value);
		if (source.next == source.value || !try_watch(dev, control, 0))
			continue;
		/* Only a control that really moves owes an event. */
		if (!move_control(control, &source.next) || get_control(control) != source.next)
			continue;
		put_back(control);
		unwatch(dev);
		context("%s, through VIDIOC_S_EXT_CTRLS", control_name(control));
		check_feedback(&source, set_control);
		context("%s, through VIDIOC_S_CTRL", control_name(control));
		if (is_plain(control))
			check_feedback(&source, set_plainly);
		return;
	}
}

CONTRACT(ctrl_event, trying_and_reading_raise_nothing, REQUIRED, "vidioc-dqevent",
	 "Trying a value or reading one changes nothing, and so sends no event.")
{
	struct event_source *source = needs_event_source(dev);
	__s64 value = source->next;

	watch_control(dev, source->id, ALLOW_FEEDBACK);
	get_control(&source->control);
	CHECK_EQ(0, event_drain(dev), "events after reading %s", control_name(&source->control));
	access_control(&source->control, VIDIOC_TRY_EXT_CTRLS, &value);
	CHECK_EQ(0, event_drain(dev), "events after trying %lld", (long long)source->next);
}

static bool acts_when_written(const struct control *control)
{
	return is_writable(control) && !HAS_FLAG(control, INACTIVE) &&
	       !HAS_FLAG(control, VOLATILE) &&
	       (HAS_TYPE(control, BUTTON) ||
		(is_number(control) && HAS_FLAG(control, EXECUTE_ON_WRITE))) &&
	       may_write(control);
}

CONTRACT(
	ctrl_event, every_press_is_reported, REQUIRED, "vidioc-dqevent",
	"Pressing a button, or writing an EXECUTE_ON_WRITE control, sends CH_VALUE each time, even "
	"if the value is the same.")
{
	FOR_EACH_CONTROL(control, dev, acts_when_written) {
		if (!try_watch(dev, control, ALLOW_FEEDBACK))
			continue;
		for (int i = 0; i < 2; i++) {
			__s64 value = control->info.default_value;
			struct v4l2_event event;

			if (set_control(control, &value))
				break;
			event = expect_event(dev, i ? "a second, equal write" : "a write");
			check_reports_value(control, &event);
		}
		unwatch(dev);
	}
}

static bool is_volatile_number(const struct control *control)
{
	return is_number(control) && HAS_FLAG(control, VOLATILE) && is_writable(control) &&
	       !HAS_FLAG(control, EXECUTE_ON_WRITE) && may_write(control);
}

CONTRACT(ctrl_event, volatile_value_is_not_reported, REQUIRED, "vidioc-queryctrl",
	 "Setting a volatile control never sends CH_VALUE.")
{
	FOR_EACH_CONTROL(control, dev, is_volatile_number) {
		__s64 value = other_value(control, control->info.default_value);
		struct v4l2_event event;

		if (try_watch(dev, control, ALLOW_FEEDBACK) && !set_control(control, &value))
			CHECK(event_dequeue(dev, &event) ||
				      !(event.u.ctrl.changes & V4L2_EVENT_CTRL_CH_VALUE),
			      "setting it to %lld sent an event with CH_VALUE", (long long)value);
		unwatch(dev);
	}
}
