// SPDX-License-Identifier: GPL-2.0-only
/* The rectangles of the pixel array, from mode to mode. The pad suites set the crop itself. */
#include "fixtures/sensor.h"

SUITE(sensor_crop, .nodes = NODE_SUBDEV);

#define TARGETS "v4l2-selection-targets"
#define CROP V4L2_SEL_TGT_CROP
#define DEFAULT V4L2_SEL_TGT_CROP_DEFAULT
#define BOUNDS V4L2_SEL_TGT_CROP_BOUNDS
#define NATIVE V4L2_SEL_TGT_NATIVE_SIZE

static bool has(struct node *dev, __u32 target, struct v4l2_rect *rect)
{
	return !pad_get_selection(dev, ACTIVE, target, rect);
}

static struct v4l2_rect needs_target(struct node *dev, __u32 target)
{
	struct v4l2_rect rect;

	NEEDS(has(dev, target, &rect), "no %s", SYMBOL(sel_target, target));
	return rect;
}

CONTRACT(sensor_crop, array_is_described, RECOMMENDED, TARGETS,
	 "A raw sensor reports its readable pixels as CROP_BOUNDS, its active ones as CROP_DEFAULT "
	 "and those that it reads out as CROP. libcamera asks for all three.")
{
	static const struct {
		__u32 target;
		const char *meaning;
	} wanted[] = {
		{ BOUNDS, "all pixels that can be read" },
		{ DEFAULT, "the active pixels" },
		{ CROP, "the pixels that the mode reads" },
	};
	struct v4l2_rect rect;

	needs_raw(needs_sensor(dev));
	FOR_EACH(each, wanted) {
		int err = pad_get_selection(dev, ACTIVE, each->target, &rect);

		context("%s, which is %s", SYMBOL(sel_target, each->target), each->meaning);
		if (CHECK(!err, "SUBDEV_G_SELECTION gives %s; answer for it in get_selection",
			  errno_name(err)))
			CHECK(rect.width && rect.height, "it is empty: %s", RECT(rect));
	}
}

CONTRACT(sensor_crop, targets_lie_in_the_native_size, RECOMMENDED, TARGETS,
	 "NATIVE_SIZE is the whole pixel array, so CROP_BOUNDS and CROP_DEFAULT lie inside it.")
{
	static const __u32 inner[] = { BOUNDS, DEFAULT };
	struct v4l2_rect native, rect;

	needs_sensor(dev);
	native = needs_target(dev, NATIVE);
	FOR_EACH(target, inner)
		if (has(dev, *target, &rect))
			CHECK(rect_contains(native, rect), "%s %s reaches outside NATIVE_SIZE %s",
			      SYMBOL(sel_target, *target), RECT(rect), RECT(native));
}

CONTRACT(sensor_crop, array_is_the_same_in_every_mode, RECOMMENDED, TARGETS,
	 "NATIVE_SIZE, CROP_BOUNDS and CROP_DEFAULT describe the pixel array, and no mode changes "
	 "them. libcamera reads them once.")
{
	static const __u32 fixed[] = { NATIVE, BOUNDS, DEFAULT };
	struct sensor *sensor = needs_sensor(dev);
	struct v4l2_rect first[ARRAY_SIZE(fixed)], now;
	bool present[ARRAY_SIZE(fixed)], any = false;

	for (size_t i = 0; i < ARRAY_SIZE(fixed); i++) {
		present[i] = has(dev, fixed[i], &first[i]);
		any |= present[i];
	}
	NEEDS(any, "no target describes the pixel array");
	needs_sensor_modes(sensor);
	FOR_EACH_MODE(mode, sensor)
		for (size_t i = 0; i < ARRAY_SIZE(fixed); i++)
			if (present[i])
				CHECK(has(dev, fixed[i], &now) && rect_equal(first[i], now),
				      "%s went from %s to %s; only CROP follows the mode",
				      SYMBOL(sel_target, fixed[i]), RECT(first[i]), RECT(now));
}

CONTRACT(sensor_crop, every_mode_crops_inside_the_bounds, REQUIRED, TARGETS,
	 "The crop that each mode selects lies inside CROP_BOUNDS.")
{
	struct sensor *sensor = needs_sensor(dev);

	needs_target(dev, CROP);
	FOR_EACH_MODE(mode, sensor) {
		struct v4l2_rect crop = pad_crop(dev, ACTIVE), bounds = needs_target(dev, BOUNDS);

		CHECK(rect_contains(bounds, crop),
		      "the crop %s reaches outside CROP_BOUNDS %s; both count from the corner of "
		      "the whole array",
		      RECT(crop), RECT(bounds));
	}
}

CONTRACT(sensor_crop, crop_covers_the_image, RECOMMENDED, "camera-sensor#frame-size",
	 "A raw image is made from the crop by binning, skipping, scaling down or cropping again, "
	 "so in no mode is it larger than the crop.")
{
	struct sensor *sensor = needs_sensor(dev);

	needs_raw(sensor);
	needs_target(dev, CROP);
	FOR_EACH_MODE(mode, sensor) {
		struct frame_sizes size = sensor_frame_sizes(sensor);

		CHECK(size.image.width <= size.crop.width && size.image.height <= size.crop.height,
		      "the crop is only %ux%u; update the crop with the format, or the format with "
		      "the crop",
		      size.crop.width, size.crop.height);
	}
}

CONTRACT(sensor_crop, try_format_selects_its_crop, RECOMMENDED, "dev-subdev#format-negotiation",
	 "Where the format selects the crop, a TRY format selects the TRY crop that the same "
	 "format gets when it is active.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct v4l2_rect tried, active;

	needs_target(dev, CROP);
	NEEDS(!needs_sensor_modes(sensor)->items[0].crop.width, "the crop is set by itself");
	FOR_EACH_MODE(mode, sensor) {
		pad_apply_format(dev, TRY, mode->format);
		NEEDS(!pad_get_selection(dev, TRY, CROP, &tried), "no TRY crop");
		active = pad_crop(dev, ACTIVE);
		CHECK(rect_equal(tried, active),
		      "the TRY crop is %s, but the active one %s; store the mode's crop in the "
		      "state that set_fmt is given",
		      RECT(tried), RECT(active));
	}
}
