// SPDX-License-Identifier: GPL-2.0-only
/* Flips. Reading backwards changes the Bayer order, unless the sensor also shifts its window. */
#include "fixtures/raw_code.h"
#include "fixtures/sensor.h"

SUITE(sensor_flip, .nodes = NODE_SUBDEV);

#define FLAGS "vidioc-queryctrl#control-flags"

static const __u32 flip_ids[] = { V4L2_CID_HFLIP, V4L2_CID_VFLIP };

/* A Bayer format under one combination of flips. */
struct flipped {
	struct v4l2_mbus_framefmt plain;
	/* What a get gave once the flips were set, and what setting that again made of it. */
	struct v4l2_mbus_framefmt read;
	struct v4l2_mbus_framefmt granted;
	/* The order, if each flip does what its flag says. */
	__u32 announced;
};

typedef void flip_check(struct node *dev, const struct flipped *seen);

static bool can_flip(const struct sensor *sensor, __u32 id, struct control *flip)
{
	return sensor_control(sensor, id, flip) && is_number_setting(flip) &&
	       flip->info.minimum < flip->info.maximum;
}

/* Bit 0 is HFLIP and bit 1 VFLIP. False if one that is wanted cannot be had. */
static bool set_flips(const struct sensor *sensor, unsigned int bits, unsigned int *flagged)
{
	struct control flip;

	*flagged = 0;
	for (unsigned int i = 0; i < ARRAY_SIZE(flip_ids); i++) {
		__s64 wanted = !!(bits & BIT(i)), value = wanted;

		if (!can_flip(sensor, flip_ids[i], &flip) || set_control(&flip, &value) ||
		    value != wanted) {
			if (wanted)
				return false;
		} else if (wanted && HAS_FLAG(&flip, MODIFY_LAYOUT)) {
			*flagged |= BIT(i);
		}
	}
	return true;
}

/* A read-only node still takes a TRY format. */
static struct v4l2_mbus_framefmt grant(struct node *dev, struct v4l2_mbus_framefmt format)
{
	struct v4l2_mbus_framefmt answer = format;

	if (!pad_set_format(dev, subdev_is_read_only(dev) ? TRY : ACTIVE, &answer))
		return answer;
	return pad_format(dev, ACTIVE);
}

static void flip_format(const struct sensor *sensor, __u32 code, flip_check *check)
{
	static const char *const names[] = { "", "HFLIP", "VFLIP", "both flips" };
	struct node *dev = sensor->array;
	struct flipped seen = { .plain = pad_format(dev, ACTIVE) };
	unsigned int flagged;

	seen.plain.code = code;
	for (unsigned int bits = 1; bits < ARRAY_SIZE(names); bits++) {
		set_flips(sensor, 0, &flagged);
		grant(dev, seen.plain);
		/* On a read-only node, the TRY state may fit the same format to another crop. */
		seen.plain = grant(dev, pad_format(dev, ACTIVE));
		if (!code_is_bayer(seen.plain.code) || !set_flips(sensor, bits, &flagged))
			continue;
		seen.read = pad_format(dev, ACTIVE);
		seen.granted = grant(dev, seen.read);
		seen.announced = bayer_flipped(seen.plain.code, flagged & BIT(0), flagged & BIT(1));
		context("%s with %s", pad_format_name(seen.plain), names[bits]);
		check(dev, &seen);
	}
}

/* Under each combination of flips, for one Bayer code of each depth. */
static void for_each_flip(struct node *dev, flip_check *check)
{
	struct sensor *sensor = needs_sensor(dev);
	const struct v4l2_subdev_mbus_code_enum *codes;
	struct control flip;
	unsigned int flagged;
	__u64 depths = 0;
	size_t count;

	NEEDS(can_flip(sensor, V4L2_CID_HFLIP, &flip) || can_flip(sensor, V4L2_CID_VFLIP, &flip),
	      "no flip that can be set");
	set_flips(sensor, 0, &flagged);
	codes = pad_codes(dev, ACTIVE, &count);
	for (size_t i = 0; i < count; i++) {
		__u64 depth = 1ULL << raw_code_bits(codes[i].code) % 64;

		if (code_is_bayer(codes[i].code) && !(depths & depth)) {
			depths |= depth;
			flip_format(sensor, codes[i].code, check);
		}
	}
	NEEDS(depths, "no Bayer format");
}

CONTRACT(sensor_flip, defaults_are_off, REQUIRED, "camera-sensor#rotation-orientation-and-flipping",
	 "The default of HFLIP and of VFLIP is 0, however the sensor is mounted.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control flip;

	NEEDS(sensor_control(sensor, V4L2_CID_HFLIP, &flip) ||
		      sensor_control(sensor, V4L2_CID_VFLIP, &flip),
	      "no flips");
	FOR_EACH(id, flip_ids)
		if (sensor_control(sensor, *id, &flip))
			CHECK(!flip.info.default_value,
			      "the default of %s is %lld; make it 0, and if the register lists "
			      "flip the picture, set the value after creating the control",
			      control_name(&flip), (long long)flip.info.default_value);
}

static void check_order(struct node *dev UNUSED, const struct flipped *seen)
{
	const char *got = SYMBOL(bus_code, seen->granted.code);

	if (seen->announced == seen->plain.code)
		CHECK(seen->granted.code == seen->announced,
		      "the code becomes %s, but the control lacks V4L2_CTRL_FLAG_MODIFY_LAYOUT",
		      got);
	else
		CHECK(seen->granted.code == seen->announced,
		      "MODIFY_LAYOUT is set, so expected the mirrored order %s, got %s%s",
		      SYMBOL(bus_code, seen->announced), got,
		      seen->granted.code == seen->plain.code ?
			      "; drop the flag if the sensor keeps its order" :
			      "");
	CHECK(seen->granted.width == seen->plain.width &&
		      seen->granted.height == seen->plain.height,
	      "the size becomes %ux%u", seen->granted.width, seen->granted.height);
}

CONTRACT(sensor_flip, order_changes_as_flagged, RECOMMENDED, FLAGS,
	 "A flip with MODIFY_LAYOUT mirrors the Bayer order, and one without leaves it. Size and "
	 "depth stay. libcamera works the order out from that flag.")
{
	for_each_flip(dev, check_order);
}

static void check_read(struct node *dev UNUSED, const struct flipped *seen)
{
	CHECK(seen->read.code == seen->granted.code,
	      "SUBDEV_G_FMT gives %s, but the sensor now sends %s, as setting that format shows; "
	      "update the active format when the control changes",
	      SYMBOL(bus_code, seen->read.code), SYMBOL(bus_code, seen->granted.code));
}

CONTRACT(sensor_flip, format_shows_the_order_at_once, RECOMMENDED, FLAGS,
	 "After a flip, SUBDEV_G_FMT gives the Bayer order that the sensor now sends, without the "
	 "format being set again.")
{
	for_each_flip(dev, check_read);
}

static void check_listed(struct node *dev, const struct flipped *seen)
{
	const char *name = SYMBOL(bus_code, seen->granted.code);
	size_t count, sizes;
	const struct v4l2_subdev_mbus_code_enum *codes = pad_codes(dev, ACTIVE, &count);
	bool listed = false;

	for (size_t i = 0; i < count; i++)
		listed |= codes[i].code == seen->granted.code;
	CHECK(listed, "the code is %s, which SUBDEV_ENUM_MBUS_CODE does not list", name);

	pad_sizes(dev, ACTIVE, seen->granted.code, &sizes);
	if (!sizes) {
		/* A driver without any list of sizes has none for the unflipped code either. */
		pad_sizes(dev, ACTIVE, seen->plain.code, &sizes);
		CHECK(!sizes, "SUBDEV_ENUM_FRAME_SIZE has no size for %s, only for the old order",
		      name);
	}
}

CONTRACT(sensor_flip, lists_follow_the_order, RECOMMENDED, "vidioc-subdev-enum-mbus-code",
	 "The Bayer order that a flip leads to is a listed code, and has the listed sizes.")
{
	for_each_flip(dev, check_listed);
}

CONTRACT(sensor_flip, both_are_flagged_alike, RECOMMENDED, FLAGS,
	 "On a Bayer sensor, HFLIP and VFLIP both have MODIFY_LAYOUT, or neither has. Otherwise "
	 "libcamera uses neither.")
{
	struct sensor *sensor = needs_sensor(dev);
	struct control across, down;

	NEEDS(can_flip(sensor, V4L2_CID_HFLIP, &across) && can_flip(sensor, V4L2_CID_VFLIP, &down),
	      "fewer than two flips can be set");
	needs_raw(sensor);
	NEEDS(code_is_bayer(pad_format(dev, ACTIVE).code), "no Bayer format");
	CHECK(HAS_FLAG(&across, MODIFY_LAYOUT) == HAS_FLAG(&down, MODIFY_LAYOUT),
	      "only %s has MODIFY_LAYOUT; if the other keeps the order, shift the window by a "
	      "pixel so that both do",
	      control_name(HAS_FLAG(&across, MODIFY_LAYOUT) ? &across : &down));
}
