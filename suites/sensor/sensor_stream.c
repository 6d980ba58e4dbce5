// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sensor's controls around a stream. An idle sensor is powered down, so only a stream makes its
 * driver write a control to the chip.
 */
#include <stdlib.h>

#include "fixtures/pipeline.h"
#include "fixtures/sensor.h"

SUITE(sensor_stream, .nodes = NODE_SUBDEV);

static bool is_tunable(const struct control *control)
{
	return is_standard_control(control) && is_number_setting(control) &&
	       !is_automatic(control) && !HAS_FLAG(control, MODIFY_LAYOUT) &&
	       control->info.id != V4L2_CID_LINK_FREQ;
}

static bool is_per_frame(const struct control *control)
{
	__u32 id = control->info.id;

	return (id == V4L2_CID_EXPOSURE || id == V4L2_CID_ANALOGUE_GAIN || id == V4L2_CID_VBLANK) &&
	       is_number_setting(control) && control->info.minimum < control->info.maximum;
}

static bool is_flip(const struct control *control)
{
	return (control->info.id == V4L2_CID_HFLIP || control->info.id == V4L2_CID_VFLIP) &&
	       is_number_setting(control);
}

/* Starts a stream, and leaves in @list the controls that @filter accepted before it. */
static struct pipeline *stream_with(const struct sensor *sensor, control_filter *filter,
				    struct control_list *list)
{
	struct pipeline *pipeline;

	sensor_go_manual(sensor);
	*list = sensor_snapshot(sensor, filter);
	NEEDS(list->count, "the sensor has no such control that can be set");
	pipeline = pipeline_start_small(sensor->array);
	for (size_t i = 0; i < list->count; i++)
		refresh_control(&list->items[i]);
	return pipeline;
}

CONTRACT(sensor_stream, idle_settings_outlast_a_stream, REQUIRED, "control",
	 "Exposure, gain, blanking and the other controls keep the values that they were given "
	 "while the sensor was idle, when a stream starts and when it stops.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control_list list;
	struct pipeline *pipeline = stream_with(sensor, is_tunable, &list);
	struct v4l2_mbus_framefmt format = pad_format(dev, ACTIVE);

	pipeline_stop(pipeline);
	for (struct control *each = list.items; each < list.items + list.count; each++) {
		refresh_control(each);
		/* A flip may change the format without saying so, and then nothing would stream. */
		if (nudge_control(each) && pad_format_difference(format, pad_format(dev, ACTIVE)))
			put_back(each);
	}
	list = sensor_snapshot(sensor, is_tunable);
	pipeline_restart(pipeline);
	check_values_kept(list, "once the stream has started");
	list = sensor_snapshot(sensor, is_tunable);
	pipeline_stop(pipeline);
	check_values_kept(list, "once the stream has stopped");
}

/* Returns the errno, or -1 if the control has no other value. */
static int change(struct control *control, __s64 *value)
{
	__s64 before;

	refresh_control(control);
	context("%s", control_name(control));
	before = get_control(control);
	*value = nearby_value(control, before);
	return *value == before ? -1 : set_control(control, value);
}

/* Only under power do some drivers hand back what went wrong with the exposure's new range. */
static void check_shortest_frame(struct control *vblank)
{
	__s64 value = vblank->info.minimum;
	int err = set_control(vblank, &value);

	CHECK(!err, "its minimum of %lld is refused during the stream with %s%s",
	      (long long)vblank->info.minimum, errno_name(err), blanking_hint(err));
	put_back(vblank);
}

CONTRACT(sensor_stream, exposure_can_change_in_mid_stream, RECOMMENDED,
	 "camera-sensor#raw-camera-sensors",
	 "A raw sensor takes a new EXPOSURE, ANALOGUE_GAIN and VBLANK while it streams, down to "
	 "its shortest frame, and frames keep coming. libcamera sets them from frame to frame.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control_list list;
	struct pipeline *pipeline;
	__s64 value;

	needs_raw(sensor);
	pipeline = stream_with(sensor, is_per_frame, &list);
	for (struct control *each = list.items; each < list.items + list.count; each++) {
		int err = change(each, &value);

		if (err < 0 || !CHECK_ERRNO(0, err, "setting it during the stream"))
			continue;
		CHECK_EQ(value, get_control(each), "value afterwards");
		if (each->info.id == V4L2_CID_VBLANK)
			check_shortest_frame(each);
	}
	context_end();
	CHECK(stream_flows(pipeline->stream), "no frame comes afterwards: %s",
	      pipeline->stream->problem);
}

static bool is_standard_setting(const struct control *control)
{
	return is_standard_control(control) && is_number_setting(control) && !is_automatic(control);
}

CONTRACT(sensor_stream, controls_work_or_are_busy, RECOMMENDED, "vidioc-g-ext-ctrls",
	 "A value that an idle sensor takes is taken during a stream too, or refused with EBUSY.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control_list list;
	struct pipeline *pipeline = stream_with(sensor, is_standard_setting, &list);
	int *errors = zalloc(list.count, sizeof(*errors));
	__s64 value;

	for (size_t i = 0; i < list.count; i++) {
		errors[i] = change(&list.items[i], &value);
		put_back(&list.items[i]);
	}
	pipeline_stop(pipeline);
	for (size_t i = 0; i < list.count; i++) {
		if (errors[i] <= 0 || errors[i] == EBUSY)
			check_held();
		else if (!change(&list.items[i], &value))
			check_failed(
				"it takes %lld while idle, but gives %s during a stream; handle "
				"it in s_ctrl, or make it read-only",
				(long long)value, errno_name(errors[i]));
		put_back(&list.items[i]);
	}
	free(errors);
}

CONTRACT(sensor_stream, bayer_order_is_fixed_in_mid_stream, RECOMMENDED,
	 "vidioc-queryctrl#control-flags",
	 "A flip that changes the Bayer order is refused during a stream, whose buffers have the "
	 "old order.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct v4l2_mbus_framefmt format, tried;
	struct control_list flips;
	struct v4l2_rect crop;
	__s64 value;

	stream_with(sensor, is_flip, &flips);
	format = pad_format(dev, ACTIVE);
	/* A TRY format is fitted to the TRY crop. */
	if (!pad_get_selection(dev, ACTIVE, V4L2_SEL_TGT_CROP, &crop))
		pad_set_selection(dev, TRY, V4L2_SEL_TGT_CROP, &crop);
	for (struct control *flip = flips.items; flip < flips.items + flips.count; flip++) {
		__u32 code = format.code;

		if (!change(flip, &value)) {
			/* The active format may lag behind the flip, and cannot be set now. */
			tried = pad_format(dev, ACTIVE);
			code = tried.code;
			if (code == format.code && !pad_set_format(dev, TRY, &tried))
				code = tried.code;
		}
		CHECK(code == format.code,
		      "it is taken during a stream, and turns %s into %s; grab it with "
		      "__v4l2_ctrl_grab() while the sensor streams",
		      SYMBOL(bus_code, format.code), SYMBOL(bus_code, code));
		put_back(flip);
	}
}

static bool is_given_by_the_mode(const struct control *control)
{
	__u32 id = control->info.id;

	return id == V4L2_CID_HBLANK || id == V4L2_CID_VBLANK || id == V4L2_CID_PIXEL_RATE;
}

CONTRACT(sensor_stream, next_mode_brings_its_values, REQUIRED, "control",
	 "A mode that is set straight after a stream, when the sensor may still have power, moves "
	 "blanking and pixel rate into their new ranges.")
{
	struct sensor *sensor = needs_sensor(dev);

	NEEDS(sensor_snapshot(sensor, is_given_by_the_mode).count, "no blanking or pixel rate");
	needs_sensor_modes(sensor);
	pipeline_stop(pipeline_start_small(dev));
	FOR_EACH_MODE(mode, sensor) {
		struct control_list list = sensor_snapshot(sensor, is_given_by_the_mode);

		for (struct control *each = list.items; each < list.items + list.count; each++)
			REQUIRE(!unless_valid(each, each->origin),
				"%s is %lld, in a range of %s; __v4l2_ctrl_modify_range() calls "
				"s_ctrl, which must not refuse a read-only control",
				control_name(each), (long long)each->origin, range_name(each));
	}
}

CONTRACT(sensor_stream, link_frequency_is_fixed_in_mid_stream, RECOMMENDED,
	 "ext-ctrls-image-process#v4l2-cid-link-freq",
	 "LINK_FREQ cannot be changed during a stream, as the receiver reads it only at the start "
	 "(driver-api/media/tx-rx).")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control link = needs_sensor_control(sensor, V4L2_CID_LINK_FREQ);
	__s64 before, value;

	if (HAS_FLAG(&link, READ_ONLY) || link.info.minimum == link.info.maximum) {
		check_held();
		return;
	}
	pipeline_start_small(dev);
	before = get_control(&link);
	change(&link, &value);
	CHECK(get_control(&link) == before,
	      "it went from item %lld to %lld during a stream; make it read-only, or grab it",
	      (long long)before, (long long)value);
}
