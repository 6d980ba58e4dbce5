// SPDX-License-Identifier: GPL-2.0-only
/* A raw sensor's exposure. The kernel gives it no unit; libcamera counts it in lines. */
#include "fixtures/sensor.h"

SUITE(sensor_exposure, .nodes = NODE_SUBDEV);

#define PAGE "camera-sensor#raw-camera-sensors"

/* Enough to show through any step, and too little to reach the end of an exposure register. */
#define MORE_LINES 512

struct shutter {
	struct sensor *sensor;
	struct control exposure;
	struct control vblank;
};

static struct shutter needs_shutter(struct node *dev)
{
	struct shutter shutter = { .sensor = needs_sensor(dev) };

	SUITE_NEEDS(sensor_is_raw(shutter.sensor),
		    "not a raw sensor: it can send a processed picture");
	sensor_go_manual(shutter.sensor);
	shutter.exposure = needs_sensor_control(shutter.sensor, V4L2_CID_EXPOSURE);
	shutter.vblank = needs_sensor_control(shutter.sensor, V4L2_CID_VBLANK);
	return shutter;
}

/* As near as its range allows. Returns the value in force. */
static __s64 set_vblank(struct shutter *shutter, __s64 lines)
{
	struct control *vblank = &shutter->vblank;

	refresh_control(vblank);
	lines = MAX(MIN(lines, vblank->info.maximum), vblank->info.minimum);
	if (is_number_setting(vblank))
		set_control(vblank, &lines);
	return get_control(vblank);
}

/*
 * Makes the driver work the limit out for the VBLANK in force. The control framework calls it only
 * for a value that differs, so VBLANK goes away and back. False if it cannot.
 */
static bool renew_limit(struct shutter *shutter)
{
	__s64 lines = get_control(&shutter->vblank);

	return (set_vblank(shutter, lines + MORE_LINES) != lines ||
		set_vblank(shutter, lines - MORE_LINES) != lines) &&
	       set_vblank(shutter, lines) == lines;
}

/* A driver may keep one range, and cut the value down instead. */
static __s64 longest_exposure(struct shutter *shutter)
{
	struct control *exposure = &shutter->exposure;
	__s64 value;

	refresh_control(exposure);
	value = exposure->info.maximum;
	if (is_number_setting(exposure) && !set_control(exposure, &value))
		return get_control(exposure);
	return exposure->info.maximum;
}

static __s64 tallest(const struct sensor *sensor)
{
	struct frame_sizes size = sensor_frame_sizes(sensor);

	return MAX(size.image.height, size.crop.height);
}

/* A driver that does update the range may trip over the control's default. */
static const char *default_hint(const struct shutter *shutter, __s64 vblank)
{
	__s64 preset = shutter->exposure.info.default_value;

	if (preset <= sensor_frame_sizes(shutter->sensor).image.height + vblank)
		return "";
	return tmpf(". Lower its default of %lld too: __v4l2_ctrl_modify_range() refuses a range "
		    "without the default in it",
		    (long long)preset);
}

static bool check_fits(struct shutter *shutter)
{
	/* The blanking is read last, as a driver may lengthen the frame to make room. */
	__s64 exposure = longest_exposure(shutter), vblank = get_control(&shutter->vblank);
	__s64 height = tallest(shutter->sensor);

	return CHECK(exposure <= height + vblank,
		     "EXPOSURE goes up to %lld, but a frame has %lld + %lld lines; count it in "
		     "lines, and limit it by height and VBLANK%s",
		     (long long)exposure, (long long)height, (long long)vblank,
		     default_hint(shutter, vblank));
}

CONTRACT(sensor_exposure, longest_fits_in_the_frame, RECOMMENDED, PAGE,
	 "In each mode, and with the least VBLANK, the longest EXPOSURE is no more than the lines "
	 "of a frame. libcamera takes it as a number of lines.")
{
	struct shutter shutter = needs_shutter(dev);

	FOR_EACH_MODE(mode, shutter.sensor) {
		/* One that is left over from another mode is for limit_follows_the_mode. */
		renew_limit(&shutter);
		if (!check_fits(&shutter))
			return;
		set_vblank(&shutter, INT32_MIN);
		if (!check_fits(&shutter))
			return;
	}
}

static bool fills_a_register(__s64 value)
{
	return value >= UINT8_MAX && !(value & (value + 1));
}

CONTRACT(sensor_exposure, longer_frame_allows_more, RECOMMENDED, PAGE,
	 "Where the frame limits EXPOSURE, more VBLANK raises that limit. It is how libcamera gets "
	 "a long exposure.")
{
	struct shutter shutter = needs_shutter(dev);
	bool judged = false;

	FOR_EACH_MODE(mode, shutter.sensor) {
		__s64 least, more, before, after;

		renew_limit(&shutter);
		least = set_vblank(&shutter, INT32_MIN);
		before = longest_exposure(&shutter);
		more = set_vblank(&shutter, least + MORE_LINES);
		after = longest_exposure(&shutter);
		if (more - least < MORE_LINES / 2 || before > tallest(shutter.sensor) + more ||
		    fills_a_register(after))
			continue;
		judged = true;
		/* Some sensors keep a share of the frame free, not a number of lines. */
		REQUIRE(after - before >= (more - least) / 2,
			"VBLANK went from %lld to %lld, but the longest EXPOSURE from %lld to "
			"%lld; "
			"update its range when VBLANK is set%s",
			(long long)least, (long long)more, (long long)before, (long long)after,
			default_hint(&shutter, least));
	}
	NEEDS(judged, "VBLANK is fixed, or the frame does not limit EXPOSURE");
}

static void check_fresh(struct shutter *shutter, struct v4l2_mbus_framefmt from)
{
	__s64 found;

	refresh_control(&shutter->exposure);
	found = shutter->exposure.info.maximum;
	if (!renew_limit(shutter))
		return;
	refresh_control(&shutter->exposure);
	CHECK(found == shutter->exposure.info.maximum,
	      "coming from %s, the maximum of EXPOSURE is %lld, but %lld once VBLANK has been "
	      "moved and put back to %lld; work it out in set_fmt, from the new height and the "
	      "VBLANK in force",
	      pad_format_name(from), (long long)found, (long long)shutter->exposure.info.maximum,
	      (long long)get_control(&shutter->vblank));
}

CONTRACT(sensor_exposure, limit_follows_the_mode, RECOMMENDED, PAGE,
	 "A new mode brings its own limit for EXPOSURE at once, also when VBLANK keeps its value. "
	 "libcamera reads the range straight after it has set the format.")
{
	struct shutter shutter = needs_shutter(dev);
	const struct sensor_modes *modes = needs_sensor_modes(shutter.sensor);

	/* A CCS sensor works its limits out once the binner has been set up too. */
	NEEDS(shutter.sensor->part_count == 1, "another sub-device completes the mode");
	for (size_t i = 0; i < modes->count; i++) {
		struct v4l2_mbus_framefmt from;
		__s64 lines;

		/* Come with the very blanking that the mode is going to choose. */
		sensor_enter(shutter.sensor, &modes->items[i]);
		lines = get_control(&shutter.vblank);
		from = sensor_enter(shutter.sensor, &modes->items[i ? i - 1 : modes->count - 1]);
		set_vblank(&shutter, lines + 1);
		set_vblank(&shutter, lines);
		sensor_enter(shutter.sensor, &modes->items[i]);
		check_fresh(&shutter, from);
	}
}
