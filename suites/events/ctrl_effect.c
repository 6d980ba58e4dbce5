// SPDX-License-Identifier: GPL-2.0-only
/* Controls that change as a side effect. Whatever a query or a read shows must be reported. */
#include "fixtures/event_source.h"
#include "fixtures/first_io.h"
#include "fixtures/pad.h"
#include "fixtures/stream.h"

SUITE(ctrl_effect, .nodes = NODE_WITH_CONTROLS);

/* What a control panel knows of one control. */
struct view {
	struct control control;
	bool has_value;
	__s64 value;
	/* The changes bits of its events since the last look. */
	__u32 reported;
};

struct panel {
	struct node *dev;
	struct view *views;
	size_t count;
};

static struct view look_at(const struct control *control)
{
	struct view view = { .control = *control };

	refresh_control(&view.control);
	view.has_value = is_number(&view.control) && is_steady(&view.control) &&
			 !access_control(&view.control, VIDIOC_G_EXT_CTRLS, &view.value);
	return view;
}

static struct panel open_panel(struct node *dev)
{
	struct panel panel = { .dev = dev };

	FOR_EACH_CONTROL(control, dev, is_control)
		if (!event_subscribe(dev, V4L2_EVENT_CTRL, control->info.id, ALLOW_FEEDBACK))
			*APPEND(panel.views, panel.count) = look_at(control);
	SUITE_NEEDS(panel.count, "no control events");
	return panel;
}

static __u32 changes_between(const struct view *old, const struct view *new)
{
	const struct v4l2_query_ext_ctrl *a = &old->control.info, *b = &new->control.info;
	__u32 changes = 0;

	if (old->has_value && new->has_value && old->value != new->value)
		changes |= V4L2_EVENT_CTRL_CH_VALUE;
	if (a->flags != b->flags)
		changes |= V4L2_EVENT_CTRL_CH_FLAGS;
	if (a->minimum != b->minimum || a->maximum != b->maximum || a->step != b->step ||
	    a->default_value != b->default_value)
		changes |= V4L2_EVENT_CTRL_CH_RANGE;
	if (memcmp(a->dims, b->dims, sizeof(a->dims)) != 0 && kernel_at_least(6, 1))
		changes |= V4L2_EVENT_CTRL_CH_DIMENSIONS;
	return changes;
}

/* Takes events until @view has had @changes, or no more come. */
static void await_changes(struct panel *panel, const struct view *view, __u32 changes)
{
	uint64_t deadline = now_ns() + CONTROL_EVENT_PATIENCE_MS * 1000000ULL;
	struct v4l2_event event;

	while (changes & ~view->reported &&
	       event_await(panel->dev, V4L2_EVENT_CTRL,
			   now_ns() < deadline ? CONTROL_EVENT_PATIENCE_MS : 0, &event))
		for (size_t i = 0; i < panel->count; i++)
			if (panel->views[i].control.info.id == event.id)
				panel->views[i].reported |= event.u.ctrl.changes;
}

static const char *difference(const struct view *old, const struct view *new)
{
	return DIFFERENCE(v4l2_query_ext_ctrl, &old->control.info, &new->control.info) ?:
		       tmpf("value: expected %lld, got %lld", (long long)old->value,
			    (long long)new->value);
}

/* Each control that differs from the panel's view of it has sent the event that says so. */
static void check_panel_is_told(struct panel *panel)
{
	for (struct view *view = panel->views; view < panel->views + panel->count; view++) {
		struct view now = look_at(&view->control);
		__u32 changes = changes_between(view, &now);

		await_changes(panel, view, changes);
		if (changes)
			REQUIRE(!(changes & ~view->reported),
				"%s changed without an event for %s; compared with before, %s",
				control_name(&view->control),
				SYMBOL(ctrl_changes, changes & ~view->reported),
				difference(view, &now));
		*view = now;
	}
	event_drain(panel->dev);
}

/* Looking at every control after a change of every other would take too long. */
static bool may_affect_others(const struct control *control)
{
	return (is_automatic(control) || HAS_FLAG(control, UPDATE) ||
		control->info.id == V4L2_CID_VBLANK || control->info.id == V4L2_CID_HBLANK) &&
	       is_number_setting(control);
}

CONTRACT(ctrl_effect, of_another_control, REQUIRED, "vidioc-dqevent",
	 "When setting one control changes the flags, range or value of another, that one sends "
	 "CH_FLAGS, CH_RANGE or CH_VALUE.")
{
	struct control_list masters = choose_controls(dev, may_affect_others);
	struct panel panel;

	NEEDS(masters.count, "no control is known to affect others");
	panel = open_panel(dev);
	for (struct control *each = masters.items; each < masters.items + masters.count; each++) {
		__s64 value;

		refresh_control(each);
		if (!is_number_setting(each) || !move_control(each, &value))
			continue;
		context("after %s was set to %lld", control_name(each), (long long)value);
		check_panel_is_told(&panel);
	}
}

static void change_pad_format(struct node *dev, struct panel *panel)
{
	struct v4l2_mbus_framefmt format;

	NEEDS(!pad_get_format(dev, ACTIVE, &format), "no format");
	format.width /= 2;
	format.height /= 2;
	NEEDS(!pad_set_format(dev, ACTIVE, &format), "the format cannot be set");
	context("after the format was set to %ux%u", format.width, format.height);
	check_panel_is_told(panel);
}

CONTRACT(ctrl_effect, of_input_or_format, REQUIRED, "vidioc-dqevent",
	 "When another input, output or pad format changes a control's flags, range, dimensions or "
	 "value, the control sends an event that says which.")
{
	struct port_round round = { .dev = dev };
	struct panel panel;

	NEEDS(dev->device->pads || dev->device->inputs > 1 || dev->device->outputs > 1,
	      "no pad, and no second input or output");
	panel = open_panel(dev);
	if (dev->device->kind == NODE_SUBDEV) {
		change_pad_format(dev, &panel);
	} else if (port_round_next(&round)) {
		context("after the next input or output was selected");
		check_panel_is_told(&panel);
	}
}

CONTRACT(
	ctrl_effect, of_streaming, REQUIRED, "vidioc-dqevent",
	"A control that is grabbed by a stream, and released at its end, sends CH_FLAGS each time.")
{
	struct stream *stream;
	struct panel panel;

	NEEDS(BIT(dev->type) & VIDEO_TYPES && !is_mem2mem(dev), "no video stream of its own");
	needs_controls(dev);
	stream_prepare(dev);
	panel = open_panel(dev);
	stream = stream_allocate(dev, 2);
	NEEDS(!stream_try_start(stream), "the node does not stream: %s", stream->problem);
	context("after VIDIOC_STREAMON");
	check_panel_is_told(&panel);
	stream_stop(stream);
	context("after VIDIOC_STREAMOFF");
	check_panel_is_told(&panel);
}
