// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUM_DV_TIMINGS and VIDIOC_DV_TIMINGS_CAP, on ports and on pads. */
#include "fixtures/common_rules.h"
#include "fixtures/timings.h"

SUITE(timings_list, .nodes = NODE_VIDEO | NODE_SUBDEV, .each = EACH_PORT | EACH_PAD);

/* Returns the request for the list. */
static struct v4l2_enum_dv_timings needs_timings(struct node *dev)
{
	struct v4l2_enum_dv_timings request = { .pad = dev->pad }, first = request;
	struct v4l2_dv_timings_cap cap;

	SUITE_NEEDS(!call(dev, VIDIOC_ENUM_DV_TIMINGS, &first) ||
			    !get_timings_cap(dev, dev->pad, &cap),
		    "no DV timings");
	return request;
}

static struct v4l2_dv_timings_cap needs_cap(struct node *dev)
{
	struct v4l2_dv_timings_cap cap;
	int err;

	needs_timings(dev);
	err = get_timings_cap(dev, dev->pad, &cap);
	NEEDS(err != ENOTTY, "no VIDIOC_DV_TIMINGS_CAP");
	if (err)
		FAIL("VIDIOC_DV_TIMINGS_CAP: expected success, as timings are listed here, got %s",
		     errno_name(err));
	NEEDS(cap.type == V4L2_DV_BT_656_1120 || !kernel_is_newer_than_spec(),
	      "timings of type %u are newer than this suite", cap.type);
	return cap;
}

static void name_entry(const struct v4l2_enum_dv_timings *entry)
{
	context("index %u (%s)", entry->index, timings_name(entry->timings));
}

CONTRACT(timings_list, list_ends_and_repeats, REQUIRED, "vidioc-enum-dv-timings",
	 "The timings count from 0 until EINVAL, and are the same when asked for again.")
{
	struct v4l2_enum_dv_timings request = needs_timings(dev);

	check_list_ends(dev, VIDIOC_ENUM_DV_TIMINGS, &request);
	check_list_repeatable(dev, VIDIOC_ENUM_DV_TIMINGS, &request, NULL);
}

CONTRACT(timings_list, none_is_listed_twice, RECOMMENDED, "vidioc-enum-dv-timings",
	 "No two entries have the same timings.")
{
	struct v4l2_enum_dv_timings request = needs_timings(dev);

	check_list_unique(dev, VIDIOC_ENUM_DV_TIMINGS, &request, "timings");
}

CONTRACT(timings_list, entries_are_well_formed, REQUIRED, "vidioc-g-dv-timings",
	 "An entry has its index and pad, a size and a clock, only defined flags, the fields that "
	 "those announce, no second field unless interlaced, and reserved zeroed.")
{
	struct v4l2_enum_dv_timings entry = needs_timings(dev);

	check_list_echoes(dev, VIDIOC_ENUM_DV_TIMINGS, &entry, "pad");
	ENUMERATE(dev, VIDIOC_ENUM_DV_TIMINGS, &entry) {
		name_entry(&entry);
		check_timings_well_formed(entry.timings);
	}
}

static void check_flag(const struct v4l2_bt_timings *bt, __u32 flag, bool fits, const char *but)
{
	CHECK(!(bt->flags & flag) || fits, "flags has %s, but %s", SYMBOL(dv_flags, flag), but);
}

CONTRACT(timings_list, flags_fit_the_timings, RECOMMENDED, "vidioc-g-dv-timings",
	 "A flag is set only on the kind of timings that it is defined for.")
{
	struct v4l2_enum_dv_timings entry = needs_timings(dev);
	const struct v4l2_bt_timings *bt = &entry.timings.bt;
	bool transmits = current_port(dev).api == &output_api;

	ENUMERATE(dev, VIDIOC_ENUM_DV_TIMINGS, &entry) {
		__u64 hertz = (timings_rate(bt) + 50) / 100;

		name_entry(&entry);
		check_flag(bt, V4L2_DV_FL_HALF_LINE, bt->interlaced, "they are progressive");
		check_flag(bt, V4L2_DV_FL_FIRST_FIELD_EXTRA_LINE, bt->interlaced,
			   "they are progressive");
		check_flag(bt, V4L2_DV_FL_CAN_REDUCE_FPS, hertz % 6 == 0,
			   "the rate is no multiple of six");
		check_flag(bt, V4L2_DV_FL_CAN_DETECT_REDUCED_FPS, !transmits,
			   "this is a transmitter");
		/* The second version of CVT's reduced blanking has such rates too. */
		check_flag(bt, V4L2_DV_FL_REDUCED_FPS,
			   (bt->flags & V4L2_DV_FL_CAN_REDUCE_FPS) ||
				   (bt->standards & V4L2_DV_BT_STD_CVT),
			   "lacks CAN_REDUCE_FPS");
	}
}

/* Only recommended, as the uAPI header gives its one SDI format a front porch. */
CONTRACT(timings_list, sdi_has_no_porches, RECOMMENDED, "vidioc-g-dv-timings",
	 "Timings with porches do not belong to SDI alone, which has all its blanking in hsync and "
	 "vsync.")
{
	struct v4l2_enum_dv_timings entry = needs_timings(dev);
	const struct v4l2_bt_timings *bt = &entry.timings.bt;

	ENUMERATE(dev, VIDIOC_ENUM_DV_TIMINGS, &entry) {
		name_entry(&entry);
		CHECK(bt->standards != V4L2_DV_BT_STD_SDI || !(bt->hfrontporch | bt->hbackporch |
							       bt->vfrontporch | bt->vbackporch),
		      "standards is SDI, but the porches are %u and %u pixels, %u and %u lines",
		      bt->hfrontporch, bt->hbackporch, bt->vfrontporch, bt->vbackporch);
	}
}

CONTRACT(timings_list, cea_formats_are_ce_video, RECOMMENDED, "vidioc-g-dv-timings",
	 "Every CEA-861 format but 640x480 has IS_CE_VIDEO, which decides its default RGB range.")
{
	struct v4l2_enum_dv_timings entry = needs_timings(dev);
	const struct v4l2_bt_timings *bt = &entry.timings.bt;

	ENUMERATE(dev, VIDIOC_ENUM_DV_TIMINGS, &entry) {
		bool vga = bt->width == 640 && bt->height == 480;

		name_entry(&entry);
		if (bt->standards & V4L2_DV_BT_STD_CEA861)
			CHECK(vga == !(bt->flags & V4L2_DV_FL_IS_CE_VIDEO),
			      "standards has CEA861, and flags %s IS_CE_VIDEO",
			      vga ? "has" : "lacks");
	}
}

CONTRACT(timings_list, cap_is_well_formed, REQUIRED, "vidioc-dv-timings-cap",
	 "The capabilities have their pad, ranges that are not empty, a way to scan, only defined "
	 "flags, and reserved zeroed.")
{
	struct v4l2_dv_timings_cap cap = needs_cap(dev);
	const struct v4l2_bt_timings_cap *bt = &cap.bt;

	CHECK_EQ(V4L2_DV_BT_656_1120, cap.type, "type");
	CHECK_EQ(dev->pad, cap.pad, "pad");
	CHECK_AT_LEAST(MAX(1, bt->min_width), bt->max_width, "max_width");
	CHECK_AT_LEAST(MAX(1, bt->min_height), bt->max_height, "max_height");
	CHECK(bt->max_pixelclock >= MAX(1, bt->min_pixelclock),
	      "max_pixelclock is %llu, and min_pixelclock %llu", bt->max_pixelclock,
	      bt->min_pixelclock);
	CHECK_KNOWN(dv_standards, bt->standards, "standards");
	CHECK_KNOWN(dv_caps, bt->capabilities, "capabilities");
	CHECK(bt->capabilities & (V4L2_DV_BT_CAP_INTERLACED | V4L2_DV_BT_CAP_PROGRESSIVE),
	      "capabilities has neither INTERLACED nor PROGRESSIVE");
	CHECK_ZEROES(dev, VIDIOC_DV_TIMINGS_CAP, &cap, reserved);
	CHECK_ZEROES(dev, VIDIOC_DV_TIMINGS_CAP, &cap, bt.reserved);
}

CONTRACT(timings_list, entries_are_within_cap, REQUIRED, "vidioc-dv-timings-cap",
	 "All listed timings lie within the capabilities.")
{
	struct v4l2_dv_timings_cap cap = needs_cap(dev);
	struct v4l2_enum_dv_timings entry = { .pad = dev->pad };

	ENUMERATE(dev, VIDIOC_ENUM_DV_TIMINGS, &entry) {
		name_entry(&entry);
		check_timings_within(entry.timings, cap.bt);
	}
}
