// SPDX-License-Identifier: GPL-2.0-only
/* Blanking and pixel rate as the driver declares them. No frame is timed here. */
#include "fixtures/sensor.h"

SUITE(sensor_timing, .nodes = NODE_SUBDEV);

#define FORMULA "camera-sensor#raw-camera-sensors"

/* No sensor takes this long to read its pixels, and with a rate in kHz every sensor seems to. */
#define SLOWEST_READOUT_S 2
/* Drivers give the nominal rate of a mode, such as 30 for 29.6. */
#define INTERVAL_TOLERANCE 0.03
/* A smaller counter could be hit by chance. */
#define SMALLEST_COUNTER 0xfff
#define COUNTER_SLACK 0xf

static const __u32 blankings[] = { V4L2_CID_HBLANK, V4L2_CID_VBLANK };

CONTRACT(sensor_timing, pixel_rate_is_in_pixels_a_second, REQUIRED,
	 "ext-ctrls-image-process#v4l2-cid-pixel-rate",
	 "In each mode, PIXEL_RATE is a rate in pixels a second at which a sensor could be read.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control rate = needs_sensor_control(sensor, V4L2_CID_PIXEL_RATE);

	FOR_EACH_MODE(mode, sensor) {
		struct v4l2_area image = sensor_frame_sizes(sensor).image;
		__s64 value = get_control(&rate), pixels = (__s64)image.width * image.height;

		CHECK(value > pixels / SLOWEST_READOUT_S,
		      "the pixel rate is %lld, at which one frame would take over %d s; give it in "
		      "pixels a second, not in thousands",
		      (long long)value, SLOWEST_READOUT_S);
	}
}

static void needs_blanking(const struct sensor *sensor)
{
	struct control blanking;

	NEEDS(sensor_control(sensor, V4L2_CID_HBLANK, &blanking) ||
		      sensor_control(sensor, V4L2_CID_VBLANK, &blanking),
	      "no blanking controls");
}

/* Worked out in unsigned numbers, a negative blanking has a huge range, and shows in the value. */
static void check_positive(const struct control *blanking)
{
	__s64 value = get_control(blanking);

	CHECK(blanking->info.minimum >= 0 && value >= 0,
	      "%s is %lld, in a range of %s; check the units of the length that the image is taken "
	      "from",
	      control_name(blanking), (long long)value, range_name(blanking));
}

CONTRACT(sensor_timing, blanking_is_never_negative, RECOMMENDED, "ext-ctrls-image-source",
	 "Blanking is idle time, so in no mode is HBLANK or VBLANK, or its minimum, below 0.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control blanking;

	needs_blanking(sensor);
	FOR_EACH_MODE(mode, sensor)
		FOR_EACH(id, blankings)
			if (sensor_control(sensor, *id, &blanking))
				check_positive(&blanking);
}

static bool check_reachable(struct control *blanking, __s64 limit, const char *which)
{
	__s64 value = limit;
	int err = set_control(blanking, &value);

	return CHECK(!err, "%s refuses its own %s of %lld with %s%s", control_name(blanking), which,
		     (long long)limit, errno_name(err), blanking_hint(err)) &&
	       check_control_reads(
		       blanking, limit,
		       copy_string(tmpf("of %s at its %s", control_name(blanking), which)));
}

CONTRACT(sensor_timing, blanking_reaches_its_limits, RECOMMENDED, FORMULA,
	 "In each mode of a raw sensor, HBLANK and VBLANK can be set to both ends of their ranges. "
	 "libcamera offers the frame rates that these give, and starts with the least HBLANK.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control blanking;
	bool judged = false;

	needs_raw(sensor);
	sensor_go_manual(sensor);
	FOR_EACH_MODE(mode, sensor) {
		/* A driver may keep the frame as long as the exposure. */
		sensor_set_to_end(sensor, V4L2_CID_EXPOSURE, false);
		FOR_EACH(id, blankings) {
			if (!sensor_control(sensor, *id, &blanking) ||
			    !is_number_setting(&blanking) ||
			    blanking.info.minimum == blanking.info.maximum)
				continue;
			judged = true;
			if (!check_reachable(&blanking, blanking.info.maximum, "maximum") ||
			    !check_reachable(&blanking, blanking.info.minimum, "minimum"))
				return;
		}
	}
	NEEDS(judged, "no blanking that can be set");
}

/* The largest number in the counter that @length nearly fills, as 0xfff0 does 0xffff. Or 0. */
static __s64 counter_of(__s64 length)
{
	__s64 full = length | COUNTER_SLACK;

	return full >= SMALLEST_COUNTER && !(full & (full + 1)) ? full : 0;
}

struct extent {
	__s64 image;
	__s64 crop;
	__s64 most_blanking;
};

/*
 * A register may hold the blanking itself, and then one range suits every mode. But where image
 * and blanking add up to 0xffff or the like, it holds their sum.
 */
static bool check_counter(const struct control *blanking, struct extent known, struct extent other)
{
	__s64 counter = counter_of(known.image + known.most_blanking);

	if (!counter || counter_of(known.most_blanking))
		return true;
	/* With the same crop, the two differ by binning alone, and may count the same lines. */
	return CHECK(
		other.most_blanking != known.most_blanking || other.crop == known.crop ||
			other.image + other.most_blanking <= counter,
		"the maximum of %s is %lld, which fills a counter of %#llx with an image of "
		"%lld. It is the same for one of %lld, and overflows; update the range when the "
		"size changes",
		control_name(blanking), (long long)known.most_blanking, (unsigned long long)counter,
		(long long)known.image, (long long)other.image);
}

static void check_longest(const struct sensor *sensor, struct control *blanking)
{
	bool across = blanking->info.id == V4L2_CID_HBLANK;
	struct extent extents[SENSOR_MAX_MODES];
	size_t count = 0;

	FOR_EACH_MODE(mode, sensor) {
		struct frame_sizes size = sensor_frame_sizes(sensor);

		refresh_control(blanking);
		extents[count++] = (struct extent){ across ? size.image.width : size.image.height,
						    across ? size.crop.width : size.crop.height,
						    blanking->info.maximum };
	}
	context_end();
	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < count; j++)
			if (!check_counter(blanking, extents[i], extents[j]))
				return;
}

CONTRACT(sensor_timing, longest_blanking_follows_the_size, RECOMMENDED, FORMULA,
	 "Where the image and the most blanking fill a line or frame counter, a larger image "
	 "leaves less room for blanking.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control blanking;

	needs_blanking(sensor);
	needs_sensor_modes(sensor);
	FOR_EACH(id, blankings)
		if (sensor_control(sensor, *id, &blanking))
			check_longest(sensor, &blanking);
}

/* The sub-device that has the interval is the last. */
static int interval_call(const struct sensor *sensor, unsigned int cmd, struct v4l2_fract *interval)
{
	struct node *output = sensor->parts[sensor->part_count - 1];
	struct v4l2_subdev_frame_interval arg = { .pad = output->pad,
						  .interval = *interval,
						  .which = ACTIVE };
	int err = call(output, cmd, &arg);

	*interval = arg.interval;
	return err;
}

static bool agrees(struct v4l2_fract interval, double seconds)
{
	double declared = (double)interval.denominator / interval.numerator, rate = 1 / seconds;
	double slack = rate * INTERVAL_TOLERANCE;

	/* It may be rounded to whole frames a second. */
	if (interval.denominator % interval.numerator == 0)
		slack = MAX(slack, 1);
	return declared >= rate - slack && declared <= rate + slack;
}

/* Returns the interval. */
static struct v4l2_fract check_interval(const struct sensor *sensor, const char *when)
{
	struct frame_sizes size = sensor_frame_sizes(sensor);
	double by_image = sensor_frame_time(sensor, size.image);
	double by_crop = sensor_frame_time(sensor, size.crop);
	struct v4l2_fract interval = { 0 };

	if (!interval_call(sensor, VIDIOC_SUBDEV_G_FRAME_INTERVAL, &interval) &&
	    fract_is_valid(interval) && by_image > 0 && by_crop > 0)
		CHECK(agrees(interval, by_image) || agrees(interval, by_crop),
		      "%sthe interval is %s, but blanking and pixel rate give %.2f frames a "
		      "second%s; work one out from the other",
		      when, FRACT(interval), 1 / by_image,
		      by_crop == by_image ? "" : tmpf(" (%.2f by the crop)", 1 / by_crop));
	return interval;
}

static void slow_down_by_blanking(const struct sensor *sensor)
{
	struct control vblank = needs_sensor_control(sensor, V4L2_CID_VBLANK);
	__s64 lines = get_control(&vblank) + sensor_frame_sizes(sensor).image.height;

	lines = MIN(lines, vblank.info.maximum);
	if (is_number_setting(&vblank) && !set_control(&vblank, &lines))
		check_interval(sensor, "after VBLANK was raised, ");
	put_back(&vblank);
}

static void slow_down_by_interval(const struct sensor *sensor, struct v4l2_fract interval)
{
	interval.numerator *= 2;
	if (!interval_call(sensor, VIDIOC_SUBDEV_S_FRAME_INTERVAL, &interval))
		check_interval(sensor, "after SUBDEV_S_FRAME_INTERVAL, ");
}

CONTRACT(sensor_timing, interval_agrees_with_blanking, RECOMMENDED, FORMULA,
	 "If a raw sensor also has a frame interval, it is (width + HBLANK) * (height + VBLANK) / "
	 "PIXEL_RATE, in each mode and whichever of the two was set.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct v4l2_fract interval = { 0 };

	NEEDS(!interval_call(sensor, VIDIOC_SUBDEV_G_FRAME_INTERVAL, &interval),
	      "no frame interval");
	NEEDS(fract_is_valid(interval), "the frame interval is %s", FRACT(interval));
	needs_raw(sensor);
	NEEDS(sensor_frame_time(sensor, sensor_frame_sizes(sensor).image) > 0,
	      "no blanking and pixel rate");
	FOR_EACH_MODE(mode, sensor)
		interval = check_interval(sensor, "");
	slow_down_by_blanking(sensor);
	slow_down_by_interval(sensor, interval);
}
