// SPDX-License-Identifier: GPL-2.0-only
/* Getting, setting and sensing DV timings. */
#include "fixtures/timings.h"

#include "fixtures/format.h"
#include "fixtures/pad.h"

SUITE(timings, .nodes = NODE_VIDEO | NODE_SUBDEV, .each = EACH_PORT);

/* Whether the ioctls are there when they should be is for port_flags.c. */
static struct node *with_timings(struct node *dev)
{
	struct v4l2_dv_timings timings = { 0 };

	SUITE_NEEDS(!call(dev, VIDIOC_G_DV_TIMINGS, &timings), "no DV timings");
	/* These ioctls take no pad, but the list does. */
	for (__u32 pad = 0; dev->device->kind == NODE_SUBDEV && pad < dev->device->pads; pad++) {
		dev->pad = pad;
		if (!call(dev, VIDIOC_ENUM_DV_TIMINGS,
			  &(struct v4l2_enum_dv_timings){ .pad = pad }))
			break;
	}
	return dev;
}

static void needs_s_timings(struct node *dev)
{
	needs_settable_signal(with_timings(dev));
	NEEDS(set_timings(dev, get_timings(dev)) != ENOTTY, "no VIDIOC_S_DV_TIMINGS");
}

/* For setting the stage: listed_can_be_set reports a refusal. */
static void switch_to(struct node *dev, struct v4l2_dv_timings timings)
{
	int err = set_timings(dev, timings);

	NEEDS(!err, "%s cannot be set: %s", timings_name(timings), errno_name(err));
}

/* Listed timings that are not the current ones, which a driver may take for no change. */
static struct v4l2_dv_timings other_timings(struct node *dev)
{
	struct v4l2_dv_timings small, large;

	timings_extremes(dev, &small, &large);
	return same_signal(get_timings(dev), small) ? large : small;
}

/* Of the port, or of all the pads together, as any of them may be the one in use. */
static bool get_limits(struct node *dev, struct v4l2_bt_timings_cap *all)
{
	__u32 pads = dev->device->kind == NODE_SUBDEV ? MAX(dev->device->pads, 1) : 1;
	bool found = false;

	for (__u32 pad = 0; pad < pads; pad++) {
		struct v4l2_dv_timings_cap cap;

		if (get_timings_cap(dev, pad, &cap) || cap.type != V4L2_DV_BT_656_1120)
			continue;
		if (!found)
			*all = cap.bt;
		found = true;
		all->min_width = MIN(all->min_width, cap.bt.min_width);
		all->max_width = MAX(all->max_width, cap.bt.max_width);
		all->min_height = MIN(all->min_height, cap.bt.min_height);
		all->max_height = MAX(all->max_height, cap.bt.max_height);
		all->min_pixelclock = MIN(all->min_pixelclock, cap.bt.min_pixelclock);
		all->max_pixelclock = MAX(all->max_pixelclock, cap.bt.max_pixelclock);
		all->standards |= cap.bt.standards;
		all->capabilities |= cap.bt.capabilities;
	}
	return found;
}

static void check_usable(struct node *dev, struct v4l2_dv_timings timings)
{
	struct v4l2_bt_timings_cap limits;

	check_timings_well_formed(timings);
	if (get_limits(dev, &limits))
		check_timings_within(timings, limits);
}

static bool check_signal(struct node *dev, struct v4l2_dv_timings expected, const char *when)
{
	struct v4l2_dv_timings got = signal_of(get_timings(dev));

	expected = signal_of(expected);
	return CHECK_SAME(v4l2_dv_timings, &expected, &got, "VIDIOC_G_DV_TIMINGS %s", when);
}

CONTRACT(timings, current_are_usable, RECOMMENDED, "vidioc-g-dv-timings",
	 "G_DV_TIMINGS gives well-formed timings within the capabilities, even before any are set.")
{
	check_usable(dev, get_timings(with_timings(dev)));
}

CONTRACT(timings, listed_can_be_set, REQUIRED, "vidioc-g-dv-timings",
	 "S_DV_TIMINGS takes all listed timings, and G_DV_TIMINGS then gives them.")
{
	needs_s_timings(dev);

	struct timings_list list = settable_timings(dev);

	for (size_t i = 0; i < list.count; i++) {
		context("%s", timings_name(list.items[i]));
		if (CHECK_ERRNO(0, set_timings(dev, list.items[i]), "VIDIOC_S_DV_TIMINGS"))
			check_signal(dev, list.items[i], "afterwards");
	}
}

CONTRACT(timings, driver_fills_in_standards, REQUIRED, "vidioc-g-dv-timings",
	 "Applications leave the standards field 0, and the driver fills it in.")
{
	struct v4l2_dv_timings ends[2];

	needs_s_timings(dev);
	timings_extremes(dev, &ends[0], &ends[1]);
	FOR_EACH(listed, ends) {
		__u32 standards;

		switch_to(dev, *listed);
		standards = get_timings(dev).bt.standards;
		if (listed->bt.standards)
			CHECK(standards & listed->bt.standards,
			      "standards after setting %s: expected %s as listed, got %s",
			      timings_name(*listed), SYMBOL(dv_standards, listed->bt.standards),
			      SYMBOL(dv_standards, standards));
	}
}

CONTRACT(timings, reduced_fps_is_cleared, REQUIRED, "vidioc-g-dv-timings",
	 "The driver clears REDUCED_FPS on timings whose rate cannot be reduced.")
{
	needs_s_timings(dev);

	struct timings_list list = settable_timings(dev);
	struct v4l2_dv_timings current = get_timings(dev);

	for (size_t i = 0; i < list.count; i++) {
		struct v4l2_dv_timings timings = list.items[i];

		/* No edition of any standard reduces 25 or 50 Hz. */
		if (timings_rate(&timings.bt) % 2500 || timings_rate(&timings.bt) > 5000 ||
		    (timings.bt.standards & V4L2_DV_BT_STD_CVT) || same_signal(timings, current))
			continue;
		timings.bt.flags |= V4L2_DV_FL_REDUCED_FPS;
		if (CHECK_ERRNO(0, set_timings(dev, timings), "%s with REDUCED_FPS",
				timings_name(timings)))
			CHECK(!(get_timings(dev).bt.flags & V4L2_DV_FL_REDUCED_FPS),
			      "flags keeps REDUCED_FPS for %s, which lacks CAN_REDUCE_FPS",
			      timings_name(timings));
		return;
	}
	SKIP_TEST("no other timings of 25 or 50 Hz are listed");
}

CONTRACT(timings, transmitter_cannot_detect, REQUIRED, "vidioc-g-dv-timings",
	 "A transmitter clears CAN_DETECT_REDUCED_FPS, as in timings passed on from a receiver.")
{
	NEEDS(current_port(with_timings(dev)).api == &output_api, "not an output");
	needs_s_timings(dev);

	struct v4l2_dv_timings timings = other_timings(dev);

	timings.bt.flags |= V4L2_DV_FL_CAN_DETECT_REDUCED_FPS;
	switch_to(dev, timings);
	CHECK(!(get_timings(dev).bt.flags & V4L2_DV_FL_CAN_DETECT_REDUCED_FPS),
	      "flags keeps CAN_DETECT_REDUCED_FPS for %s", timings_name(timings));
}

static void check_refused(struct node *dev, struct v4l2_dv_timings timings, const char *what)
{
	struct v4l2_dv_timings before = get_timings(dev);
	int err;

	context("%s", what);
	err = set_timings(dev, timings);
	if (err == ERANGE)
		note("refuses with ERANGE, where the documentation has EINVAL");
	else if (!CHECK_ERRNO(EINVAL, err, "VIDIOC_S_DV_TIMINGS") && !err)
		return;
	check_signal(dev, before, "after the refusal");
}

/* @base with one field changed. */
#define WITH(base, field, value)                       \
	({                                             \
		struct v4l2_dv_timings copy_ = (base); \
		copy_.field = (value);                 \
		copy_;                                 \
	})

CONTRACT(timings, unsuitable_are_refused, REQUIRED, "vidioc-g-dv-timings",
	 "Timings of an unknown type, or outside the capabilities, give EINVAL and change nothing.")
{
	needs_s_timings(dev);

	struct v4l2_dv_timings base = get_timings(dev);
	struct v4l2_bt_timings_cap cap;

	check_refused(dev, WITH(base, type, 0x7fff), "an unknown type");
	if (!get_limits(dev, &cap))
		return;
	/* Well outside, as a driver may take near misses for the timings that they resemble. */
	if (cap.max_width < INT32_MAX)
		check_refused(dev, WITH(base, bt.width, cap.max_width * 2), "twice max_width");
	if (cap.max_height < INT32_MAX)
		check_refused(dev, WITH(base, bt.height, cap.max_height * 2), "twice max_height");
	if (cap.max_pixelclock < INT64_MAX)
		check_refused(dev, WITH(base, bt.pixelclock, cap.max_pixelclock * 2),
			      "twice max_pixelclock");
	if (cap.min_width)
		check_refused(dev, WITH(base, bt.width, cap.min_width / 2), "half min_width");
	if (cap.min_height)
		check_refused(dev, WITH(base, bt.height, cap.min_height / 2), "half min_height");
	if (cap.min_pixelclock)
		check_refused(dev, WITH(base, bt.pixelclock, cap.min_pixelclock / 2),
			      "half min_pixelclock");
	if (!(cap.capabilities & V4L2_DV_BT_CAP_INTERLACED))
		check_refused(dev, WITH(base, bt.interlaced, V4L2_DV_INTERLACED),
			      "interlaced, without that capability");
}

CONTRACT(timings, choice_persists, REQUIRED, "func-close",
	 "The timings belong to the device: they survive a close, and all handles see them.")
{
	struct v4l2_dv_timings chosen;

	needs_s_timings(dev);
	switch_to(dev, other_timings(dev));
	chosen = get_timings(dev);
	node_reopen(dev);
	check_signal(dev, chosen, "after close and reopen");
	check_signal(node_open_again(dev), chosen, "on a second handle");
}

/* Returns 0 or the errno. */
static int query_timings(struct node *dev, struct v4l2_dv_timings *sensed)
{
	int err = call(with_timings(dev), VIDIOC_QUERY_DV_TIMINGS, sensed);

	NEEDS(err != ENOTTY, "no VIDIOC_QUERY_DV_TIMINGS");
	NEEDS(err != EBUSY, "the receiver is busy");
	return err;
}

/* Every size that could follow the timings. Behind a scaler, only the crop bounds need to. */
static char *frame_sizes(struct node *dev)
{
	struct v4l2_selection bounds = { .type = dev->type, .target = V4L2_SEL_TGT_CROP_BOUNDS };
	struct text text = { 0 };

	if (dev->device->kind == NODE_SUBDEV) {
		struct node at = *dev;

		for (at.pad = 0; at.pad < dev->device->pads; at.pad++) {
			struct v4l2_mbus_framefmt format;

			/* A pad with a fixed or a metadata bus code may have no size. */
			if (!pad_get_format(&at, ACTIVE, &format) && format.width)
				text_add(&text, "%s%ux%u on pad %u", text.length ? ", " : "",
					 format.width, format.height, at.pad);
		}
	} else if (dev->device->types & VIDEO_CAPTURE_TYPES) {
		struct v4l2_format format = get_format(dev);

		text_add(&text, "%ux%u", mode_of(&format).width, mode_of(&format).height);
		if (!call(dev, VIDIOC_G_SELECTION, &bounds))
			text_add(&text, " with crop bounds %s", RECT(bounds.r));
	}
	NEEDS(text.length, "no video format");
	return text.data;
}

CONTRACT(timings, format_follows, REQUIRED, "dv-timings",
	 "Setting timings of another size on a receiver also updates the format.")
{
	struct v4l2_dv_timings small, large, sensed;
	const char *before;

	/* Only a receiver can sense. */
	if (dev->device->kind == NODE_SUBDEV)
		query_timings(dev, &sensed);
	needs_s_timings(dev);
	NEEDS(!device_can(dev, V4L2_CAP_IO_MC), "the application sets the format of this node");
	timings_extremes(dev, &small, &large);
	switch_to(dev, small);
	before = frame_sizes(dev);
	switch_to(dev, large);
	CHECK(strcmp(before, frame_sizes(dev)) != 0,
	      "the timings went from %s to %s, but the format is still %s", timings_name(small),
	      timings_name(large), before);
}

CONTRACT(timings, query_answers_as_documented, REQUIRED, "vidioc-query-dv-timings",
	 "QUERY_DV_TIMINGS gives well-formed timings within the capabilities, or else ENOLINK with "
	 "no signal, ENOLCK with no lock, or ERANGE.")
{
	__u32 status = current_port(dev).status;
	struct v4l2_dv_timings sensed;
	int err = query_timings(dev, &sensed);

	CHECK(!err || err == ENOLINK || err == ENOLCK || err == ERANGE,
	      "VIDIOC_QUERY_DV_TIMINGS: expected success, ENOLINK, ENOLCK or ERANGE, got %s",
	      errno_name(err));
	if (err) {
		note("nothing usable is received: %s", errno_name(err));
		return;
	}
	/* The signal may come or go meanwhile. */
	CHECK(!(status & current_port(dev).status & V4L2_IN_ST_NO_SIGNAL),
	      "expected ENOLINK, as the input's status has NO_SIGNAL, got %s",
	      timings_name(sensed));
	context("sensed %s", timings_name(sensed));
	check_usable(dev, sensed);
}

CONTRACT(timings, sensed_can_be_set, REQUIRED, "dv-timings",
	 "S_DV_TIMINGS takes the timings that QUERY_DV_TIMINGS found.")
{
	struct v4l2_dv_timings sensed, current;
	int err = query_timings(dev, &sensed);

	NEEDS(!err, "nothing usable is received: %s", errno_name(err));
	needs_s_timings(dev);
	context("sensed %s", timings_name(sensed));
	current = sensed;
	must(dev, VIDIOC_S_DV_TIMINGS, &current);

	/* A measured clock and porches may give way to those of the standard. */
	current = get_timings(dev);
	CHECK_EQ(sensed.bt.width, current.bt.width, "width afterwards");
	CHECK_EQ(sensed.bt.height, current.bt.height, "height afterwards");
	CHECK_EQ(sensed.bt.interlaced, current.bt.interlaced, "interlaced afterwards");
}

CONTRACT(timings, query_does_not_switch, REQUIRED, "vidioc-query-dv-timings",
	 "QUERY_DV_TIMINGS leaves the selected timings as they are, whatever it senses.")
{
	struct v4l2_dv_timings ends[2], sensed;

	needs_s_timings(dev);
	timings_extremes(dev, &ends[0], &ends[1]);
	/* At least one of the two is not what is received. */
	FOR_EACH(timings, ends) {
		switch_to(dev, *timings);
		*timings = get_timings(dev);
		query_timings(dev, &sensed);
		check_signal(dev, *timings, "after VIDIOC_QUERY_DV_TIMINGS");
	}
}
