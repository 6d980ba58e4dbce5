// SPDX-License-Identifier: GPL-2.0-only
/* The list of modes, what a change of mode does to the controls, and what trying one must not. */
#include "fixtures/sensor.h"

SUITE(sensor_mode, .nodes = NODE_SUBDEV);

/* The exposure is not among them, as it also depends on a VBLANK that may be carried over. */
static const __u32 mode_controls[] = { V4L2_CID_HBLANK, V4L2_CID_VBLANK, V4L2_CID_PIXEL_RATE,
				       V4L2_CID_LINK_FREQ };

static struct sensor *needs_controlled_sensor(struct node *dev)
{
	struct sensor *sensor = needs_sensor(dev);

	needs_controls(dev);
	sensor_go_manual(sensor);
	return sensor;
}

static bool is_of_the_mode(const struct control *control)
{
	FOR_EACH(id, mode_controls)
		if (control->info.id == *id)
			return true;
	return false;
}

/* It has nothing to do with the size of a frame. */
static bool is_independent(const struct control *control)
{
	return is_standard_control(control) && is_number_setting(control) &&
	       !is_automatic(control) && !is_frame_timing(control) && !is_of_the_mode(control) &&
	       control->info.id != V4L2_CID_HDR_SENSOR_MODE &&
	       control->info.id != V4L2_CID_WIDE_DYNAMIC_RANGE;
}

static void nudge_all(const struct sensor *sensor, control_filter *filter)
{
	struct control_list list = sensor_snapshot(sensor, filter);

	for (struct control *control = list.items; control < list.items + list.count; control++) {
		refresh_control(control);
		if (is_number_setting(control))
			nudge_control(control);
	}
}

CONTRACT(sensor_mode, every_code_lists_a_size, RECOMMENDED, "vidioc-subdev-enum-frame-size",
	 "A raw sensor lists its bus codes, and at least one size for each. libcamera refuses a "
	 "sensor that does not.")
{
	const struct v4l2_subdev_mbus_code_enum *codes;
	size_t count, sizes;

	needs_raw(needs_sensor(dev));
	codes = pad_codes(dev, ACTIVE, &count);
	CHECK(count, "SUBDEV_ENUM_MBUS_CODE lists nothing; implement enum_mbus_code");
	for (size_t i = 0; i < count; i++) {
		pad_sizes(dev, ACTIVE, codes[i].code, &sizes);
		CHECK(sizes,
		      "SUBDEV_ENUM_FRAME_SIZE lists nothing for %s; give its sizes, or their "
		      "range, in enum_frame_size",
		      SYMBOL(bus_code, codes[i].code));
	}
}

static bool is_held_still(const struct control *control)
{
	return is_standard_control(control) &&
	       (is_steady(control) || is_of_the_mode(control) || is_frame_timing(control)) &&
	       !is_automated(control);
}

static void check_untouched(struct control_list snapshot)
{
	for (const struct control *old = snapshot.items; old < snapshot.items + snapshot.count;
	     old++) {
		struct control now = *old;
		__s64 value;

		refresh_control(&now);
		value = get_control(&now);
		REQUIRE(same_range(old, &now) && value == old->origin,
			"%s went from %lld (%s) to %lld (%s); touch controls only for the "
			"ACTIVE state",
			control_name(old), (long long)old->origin, range_name(old),
			(long long)value, range_name(&now));
	}
}

CONTRACT(sensor_mode, try_leaves_the_controls_alone, REQUIRED, "dev-subdev#format-negotiation",
	 "A TRY format or crop, and the TRY state of a new handle, change neither the value nor "
	 "the range of any control.")
{
	struct sensor *sensor = needs_controlled_sensor(dev);
	const struct sensor_modes *modes = sensor_modes(sensor);
	struct control_list snapshot;

	/* Away from the defaults, or a driver that goes back to them would pass. */
	sensor_enter(sensor, &modes->items[modes->count - 1]);
	nudge_all(sensor, is_independent);
	nudge_all(sensor, is_frame_timing);
	snapshot = sensor_snapshot(sensor, is_held_still);

	context("after opening another handle");
	node_open_again(dev);
	check_untouched(snapshot);
	for (size_t i = 0; i < modes->count; i++) {
		struct sensor_mode mode = modes->items[i];

		if (!mode.format.code)
			mode.format = pad_format_scaled(pad_format(dev, ACTIVE), 8);
		if (mode.crop.width)
			pad_set_selection(dev, TRY, V4L2_SEL_TGT_CROP, &mode.crop);
		pad_set_format(dev, TRY, &mode.format);
		context("after trying %s", pad_format_name(mode.format));
		check_untouched(snapshot);
	}
}

CONTRACT(sensor_mode, settings_outlast_the_mode, RECOMMENDED, "control",
	 "Setting the format changes no flip, gain or other setting whose range stays the same, "
	 "apart from blanking and exposure. libcamera sets the flips first.")
{
	struct sensor *sensor = needs_controlled_sensor(dev);
	struct control_list snapshot;

	NEEDS(sensor_modes(sensor)->items[0].format.code, "the sensor cannot be configured");
	nudge_all(sensor, is_independent);
	snapshot = sensor_snapshot(sensor, is_independent);
	FOR_EACH_MODE(mode, sensor) {
		check_values_kept(snapshot, "after SUBDEV_S_FMT");
		snapshot = sensor_snapshot(sensor, is_independent);
	}
}

static bool has_moving_range(const struct control *control)
{
	return is_of_the_mode(control) || is_frame_timing(control);
}

static void check_in_range(const struct sensor *sensor, const char *when)
{
	struct control_list list = sensor_snapshot(sensor, has_moving_range);

	for (const struct control *each = list.items; each < list.items + list.count; each++) {
		CHECK_THAT(unless_valid(each, each->origin), "the value of %s%s",
			   control_name(each), when);
		CHECK_THAT(unless_valid(each, each->info.default_value), "the default of %s%s",
			   control_name(each), when);
	}
}

CONTRACT(sensor_mode, values_stay_in_their_ranges, REQUIRED, "control",
	 "When a mode or a shorter frame narrows the range of blanking, exposure, pixel rate or "
	 "link frequency, the value and the default move into it.")
{
	struct sensor *sensor = needs_controlled_sensor(dev);

	NEEDS(sensor_snapshot(sensor, has_moving_range).count, "no control depends on the mode");
	/* On going manual, the exposure took whatever the chip's own automatic had left. */
	sensor_set_to_end(sensor, V4L2_CID_EXPOSURE, true);
	FOR_EACH_MODE(mode, sensor) {
		check_in_range(sensor, "");
		sensor_set_to_end(sensor, V4L2_CID_VBLANK, true);
		sensor_set_to_end(sensor, V4L2_CID_EXPOSURE, true);
		if (sensor_set_to_end(sensor, V4L2_CID_VBLANK, false))
			check_in_range(sensor, " after VBLANK was lowered");
		/* The next mode finds them as high as they go. */
		sensor_set_to_end(sensor, V4L2_CID_VBLANK, true);
		sensor_set_to_end(sensor, V4L2_CID_EXPOSURE, true);
	}
}

/* A frequency that the user chooses is part of the mode, and one on the way may rule it out. */
static bool link_has_moved(struct control_list first)
{
	const struct control *link = control_in(first, V4L2_CID_LINK_FREQ);

	return link && !HAS_FLAG(link, READ_ONLY) && get_control(link) != link->origin;
}

static void check_same_limits(const struct sensor *sensor, struct control_list first,
			      const char *how, const char *how_now)
{
	struct control now;

	if (link_has_moved(first))
		return;
	for (const struct control *old = first.items; old < first.items + first.count; old++) {
		if (!sensor_control(sensor, old->info.id, &now))
			continue;
		if (CHECK(same_range(old, &now),
			  "the range of %s is %s %s, but %s %s; set it whenever the size changes, "
			  "and see whether __v4l2_ctrl_modify_range() fails",
			  control_name(old), range_name(old), how, range_name(&now), how_now) &&
		    HAS_FLAG(old, READ_ONLY))
			CHECK(old->origin == get_control(&now), "%s is %lld %s, but %lld %s",
			      control_name(old), (long long)old->origin, how,
			      (long long)get_control(&now), how_now);
	}
}

static const char *coming_from(struct v4l2_mbus_framefmt format)
{
	return copy_string(tmpf("coming from %s", pad_format_name(format)));
}

/* A crop that resizes the image makes a new mode, with no SUBDEV_S_FMT. */
static void check_crop_alone(const struct sensor *sensor, const struct sensor_mode *first)
{
	struct v4l2_mbus_framefmt before = sensor_enter(sensor, first), after;
	struct sensor_mode cropped = { .crop = rect_part(first->crop, 4, 4, 8, 8) };
	struct control_list limits;

	after = sensor_enter(sensor, &cropped);
	if (!pad_format_difference(before, after))
		return;
	limits = sensor_snapshot(sensor, is_of_the_mode);
	if (!pad_format_difference(after, pad_apply_format(sensor->array, ACTIVE, after)))
		check_same_limits(sensor, limits, "when the crop gives this size",
				  "once the same format is set");
}

CONTRACT(sensor_mode, limits_depend_on_the_mode_alone, RECOMMENDED,
	 "camera-sensor#raw-camera-sensors",
	 "In one mode, a raw sensor has the same blanking ranges, pixel rate and link frequency "
	 "however it got there: from any other mode, by the format or by the crop.")
{
	struct sensor *sensor = needs_controlled_sensor(dev);
	const struct sensor_modes *modes;

	needs_raw(sensor);
	modes = needs_sensor_modes(sensor);
	for (size_t i = 0; i < modes->count; i++) {
		const struct sensor_mode *mode = &modes->items[i];
		struct v4l2_mbus_framefmt from, format, detour;
		struct control_list limits;

		from = sensor_enter(sensor, &modes->items[(i + 1) % modes->count]);
		format = sensor_enter(sensor, mode);
		limits = sensor_snapshot(sensor, is_of_the_mode);
		/* With two modes, the only other way in is from the mode itself. */
		detour = sensor_enter(sensor, &modes->items[(i + 2) % modes->count]);
		if (!pad_format_difference(format, sensor_enter(sensor, mode)))
			check_same_limits(sensor, limits, coming_from(from), coming_from(detour));
	}
	if (modes->items[0].crop.width)
		check_crop_alone(sensor, &modes->items[0]);
}
