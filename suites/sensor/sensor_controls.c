// SPDX-License-Identifier: GPL-2.0-only
/* The controls that a camera stack looks for, and those that describe the module. */
#include "fixtures/firmware.h"
#include "fixtures/sensor.h"

SUITE(sensor_controls, .nodes = NODE_SUBDEV);

#define MOUNTING "camera-sensor#rotation-orientation-and-flipping"

/* Pixels are about 500 nm in a phone, and 200 um in an X-ray panel. */
#define SMALLEST_CELL_NM 250
#define LARGEST_CELL_NM 500000

static bool has(const struct sensor *sensor, __u32 id)
{
	struct control control;

	return sensor_control(sensor, id, &control);
}

CONTRACT(sensor_controls, frame_timing_is_exposed, RECOMMENDED, "camera-sensor#raw-camera-sensors",
	 "A raw sensor has HBLANK, VBLANK and PIXEL_RATE, from which its frame interval follows. "
	 "libcamera refuses a sensor without them.")
{
	static const __u32 wanted[] = { V4L2_CID_HBLANK, V4L2_CID_VBLANK, V4L2_CID_PIXEL_RATE };
	struct sensor *sensor = needs_sensor(dev);

	needs_raw(sensor);
	FOR_EACH(id, wanted)
		CHECK(has(sensor, *id), "there is no V4L2_CID_%s; add it, read-only if it is fixed",
		      SYMBOL(control, *id));
}

static void check_adjustable(const struct sensor *sensor, __u32 id, const char *advice)
{
	struct control control;

	if (CHECK(sensor_control(sensor, id, &control), "there is no V4L2_CID_%s%s",
		  SYMBOL(control, id), advice))
		CHECK(!HAS_FLAG(&control, READ_ONLY), "%s is read-only", control_name(&control));
}

CONTRACT(sensor_controls, exposure_and_gain_can_be_set, RECOMMENDED, "ext-ctrls-image-source",
	 "A raw sensor has EXPOSURE and ANALOGUE_GAIN, and neither is read-only. libcamera refuses "
	 "a sensor without them.")
{
	struct sensor *sensor = needs_sensor(dev);

	needs_raw(sensor);
	check_adjustable(sensor, V4L2_CID_EXPOSURE, "");
	check_adjustable(
		sensor, V4L2_CID_ANALOGUE_GAIN,
		has(sensor, V4L2_CID_GAIN) ?
			", only V4L2_CID_GAIN, which does not say what kind of gain it is" :
			"");
}

static void check_reported(const struct sensor *sensor, __u32 id, const char *property, __u32 twin)
{
	const char *name = SYMBOL(control, id);

	if (has(sensor, id))
		check_held();
	else if (firmware_has(sensor->hardware, property))
		check_failed("the device tree has \"%s\", but there is no V4L2_CID_%s; call "
			     "v4l2_ctrl_new_fwnode_properties()",
			     property, name);
	else if (firmware_lacks(sensor->hardware, property))
		note("the device tree gives the sensor no \"%s\" to report", property);
	/* One call makes both controls, each only if its property is there. */
	else if (has(sensor, twin))
		note("there is no V4L2_CID_%s, so the firmware seems to have no \"%s\"", name,
		     property);
	else
		check_failed("there is no V4L2_CID_%s: either the driver does not call "
			     "v4l2_ctrl_new_fwnode_properties(), or the firmware has no \"%s\"",
			     name, property);
}

/* The page says "shall", but a driver can only pass on what the firmware tells it. */
CONTRACT(sensor_controls, mounting_is_reported, RECOMMENDED, MOUNTING,
	 "A sensor that the firmware describes reports how it is mounted, with CAMERA_ORIENTATION "
	 "and CAMERA_SENSOR_ROTATION.")
{
	struct sensor *sensor = needs_sensor(dev);

	NEEDS(firmware_describes(sensor->hardware), "no firmware node describes the sensor");
	check_reported(sensor, V4L2_CID_CAMERA_ORIENTATION, "orientation",
		       V4L2_CID_CAMERA_SENSOR_ROTATION);
	check_reported(sensor, V4L2_CID_CAMERA_SENSOR_ROTATION, "rotation",
		       V4L2_CID_CAMERA_ORIENTATION);
}

static void check_constant(const struct sensor *sensor, const struct control *control)
{
	static const __u32 flips[] = { V4L2_CID_HFLIP, V4L2_CID_VFLIP };
	__s64 first = get_control(control), value;
	struct control flip;

	FOR_EACH_MODE(mode, sensor)
		CHECK_EQ(first, get_control(control), "%s", control_name(control));
	context_end();
	FOR_EACH(id, flips)
		if (sensor_control(sensor, *id, &flip) && is_number_setting(&flip) &&
		    move_control(&flip, &value))
			CHECK_EQ(first, get_control(control), "%s after setting %s",
				 control_name(control), control_name(&flip));
}

CONTRACT(sensor_controls, orientation_is_constant, REQUIRED, "ext-ctrls-camera",
	 "CAMERA_ORIENTATION is the same in every mode, flipped or not.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control orientation = needs_sensor_control(sensor, V4L2_CID_CAMERA_ORIENTATION);

	check_constant(sensor, &orientation);
}

CONTRACT(sensor_controls, rotation_is_a_fixed_angle, RECOMMENDED,
	 "ext-ctrls-camera#v4l2-camera-sensor-rotation",
	 "CAMERA_SENSOR_ROTATION is an angle from 0 to 359 degrees. It describes the mounting, so "
	 "no mode or flip changes it.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control rotation = needs_sensor_control(sensor, V4L2_CID_CAMERA_SENSOR_ROTATION);

	CHECK_RANGE(0, 359, get_control(&rotation), "the rotation in degrees");
	check_constant(sensor, &rotation);
}

CONTRACT(sensor_controls, mounting_is_its_own_default, RECOMMENDED, MOUNTING,
	 "The orientation and the rotation equal their defaults, which is where libcamera reads "
	 "them.")
{
	static const __u32 ids[] = { V4L2_CID_CAMERA_ORIENTATION, V4L2_CID_CAMERA_SENSOR_ROTATION };
	struct sensor *sensor = needs_sensor(dev);
	struct control control;

	NEEDS(has(sensor, ids[0]) || has(sensor, ids[1]), "the mounting is not reported");
	FOR_EACH(id, ids)
		if (sensor_control(sensor, *id, &control))
			CHECK_EQ(get_control(&control), control.info.default_value,
				 "the default of %s, by its value", control_name(&control));
}

static struct v4l2_area cell_size(const struct control *control)
{
	struct v4l2_area area = { 0 };
	struct v4l2_ext_control item = { .id = control->info.id,
					 .size = sizeof(area),
					 .ptr = &area };
	int err = ext_controls(control->node, VIDIOC_G_EXT_CTRLS, V4L2_CTRL_WHICH_CUR_VAL, &item, 1,
			       NULL);

	REQUIRE(!err, "reading %s: expected success, got %s", control_name(control),
		errno_name(err));
	return area;
}

CONTRACT(sensor_controls, cell_size_is_that_of_one_pixel, REQUIRED, "ext-ctrls-image-source",
	 "UNIT_CELL_SIZE is in nanometres, and the same in every mode, as it leaves binning out.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control control = needs_sensor_control(sensor, V4L2_CID_UNIT_CELL_SIZE);
	struct v4l2_area first = cell_size(&control), now;

	CHECK_RANGE(SMALLEST_CELL_NM, LARGEST_CELL_NM, first.width, "a cell's width in nm");
	CHECK_RANGE(SMALLEST_CELL_NM, LARGEST_CELL_NM, first.height, "a cell's height in nm");
	FOR_EACH_MODE(mode, sensor) {
		now = cell_size(&control);
		CHECK_SAME(v4l2_area, &first, &now, "the cell size");
	}
}
