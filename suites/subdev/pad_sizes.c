// SPDX-License-Identifier: GPL-2.0-only
/* The frame sizes that a pad lists for each code. */
#include "fixtures/pad_rules.h"

SUITE(pad_sizes, .nodes = NODE_SUBDEV, .each = EACH_PAD);

#define PAGE "vidioc-subdev-enum-frame-size"
#define ENUM VIDIOC_SUBDEV_ENUM_FRAME_SIZE

/* The request for the sizes of the code in force. */
static struct v4l2_subdev_frame_size_enum needs_sizes(struct node *dev)
{
	needs_pad_format(dev);

	struct v4l2_subdev_frame_size_enum request = { .which = ACTIVE,
						       .pad = dev->pad,
						       .code = pad_format(dev, ACTIVE).code };
	struct v4l2_subdev_frame_size_enum first = request;
	int err = call(dev, ENUM, &first);

	SUITE_NEEDS(err != ENOTTY && err != EINVAL, "the pad lists no sizes");
	return request;
}

static const char *range_name(const struct v4l2_subdev_frame_size_enum *size)
{
	return tmpf("%s index %u (%ux%u to %ux%u)", SYMBOL(bus_code, size->code), size->index,
		    size->min_width, size->min_height, size->max_width, size->max_height);
}

CONTRACT(pad_sizes, list_is_well_formed, REQUIRED, PAGE,
	 "The list of sizes ends with EINVAL, is the same each time, returns the request's own "
	 "fields and zeroes reserved. A missing pad or an unknown \"which\" gives EINVAL.")
{
	struct v4l2_subdev_frame_size_enum request = needs_sizes(dev);

	check_pad_list(dev, ENUM, &request, "pad which code");
	check_pad_and_which_refused(dev, ENUM, &request);
	request.which = TRY;
	check_list_echoes(dev, ENUM, &request, "pad which code");
}

CONTRACT(pad_sizes, invalid_code_is_refused, REQUIRED, PAGE,
	 "Asking for the sizes of a code that the pad cannot have gives EINVAL.")
{
	static const __u32 codes[] = { 0, NO_BUS_CODE };
	struct v4l2_subdev_frame_size_enum request = needs_sizes(dev);

	FOR_EACH(code, codes) {
		request.code = *code;
		CHECK_ERRNO(EINVAL, call(dev, ENUM, &request), "the sizes of code %#x", *code);
	}
}

CONTRACT(
	pad_sizes, ranges_are_valid, REQUIRED, PAGE,
	"For every code, each entry has all four limits filled in, and no minimum above its maximum.")
{
	struct v4l2_subdev_mbus_code_enum code = { .which = ACTIVE, .pad = dev->pad };

	needs_sizes(dev);
	ENUMERATE(dev, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &code) {
		struct v4l2_subdev_frame_size_enum size = { .which = ACTIVE,
							    .pad = dev->pad,
							    .code = code.code };

		ENUMERATE(dev, ENUM, &size) {
			context("%s", range_name(&size));
			REQUIRE(size.max_width != POISON32 && size.max_height != POISON32,
				"the maximum is not filled in");
			REQUIRE(size.min_width <= size.max_width &&
					size.min_height <= size.max_height,
				"the minimum is above the maximum, or is not filled in");
			REQUIRE(bus_code_is_fixed(size.code) || (size.max_width && size.max_height),
				"the maximum is empty");
		}
	}
}

CONTRACT(pad_sizes, sizes_are_distinct, RECOMMENDED, PAGE, "No size is listed twice for one code.")
{
	struct v4l2_subdev_frame_size_enum request = needs_sizes(dev);

	check_list_unique(dev, ENUM, &request, "min_width max_width min_height max_height");
}

CONTRACT(
	pad_sizes, list_agrees_with_formats, RECOMMENDED, PAGE,
	"A size that is listed as discrete can be set, and the size in force lies in a listed range.")
{
	struct v4l2_subdev_frame_size_enum size = needs_sizes(dev);
	struct v4l2_mbus_framefmt format = pad_format(dev, ACTIVE);
	bool listed = false;

	ENUMERATE(dev, ENUM, &size)
		listed |= format.width >= size.min_width && format.width <= size.max_width &&
			  format.height >= size.min_height && format.height <= size.max_height;
	/* A sensor that crops freely lists the sizes of its whole picture. */
	CHECK(listed || pad_can_crop(dev), "the active format is %s, which no entry covers",
	      pad_format_name(format));

	needs_settable_format(dev, TRY);
	format = pad_format(dev, TRY);
	size = (struct v4l2_subdev_frame_size_enum){ .which = TRY,
						     .pad = dev->pad,
						     .code = format.code };
	ENUMERATE(dev, ENUM, &size) {
		if (size.min_width != size.max_width || size.min_height != size.max_height)
			continue;
		format.width = size.max_width;
		format.height = size.max_height;

		struct v4l2_mbus_framefmt got = pad_apply_format(dev, TRY, format);

		CHECK(got.width == format.width && got.height == format.height,
		      "%s is listed, but SUBDEV_S_FMT makes it %s", range_name(&size),
		      pad_format_name(got));
	}
}
