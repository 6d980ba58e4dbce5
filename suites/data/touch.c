// SPDX-License-Identifier: GPL-2.0-only
/* The formats of a touch device. The suite fmt_set has the rules for negotiating them. */
#include "fixtures/image.h"

SUITE(touch, .nodes = NODE_TOUCH, .types = VIDEO_CAPTURE_TYPES, .each = EACH_TYPE | EACH_PORT);

/* 0 for what is no touch format. */
static unsigned int bytes_per_node(__u32 code)
{
	if (code == V4L2_TCH_FMT_DELTA_TD16 || code == V4L2_TCH_FMT_TU16)
		return 2;
	return code == V4L2_TCH_FMT_DELTA_TD08 || code == V4L2_TCH_FMT_TU08;
}

/* The page only points to the touch formats, and an optical sensor (sur40) offers GREY too. */
CONTRACT(touch, formats_are_touch_formats, RECOMMENDED, "dev-touch",
	 "A touch device lists touch formats, and no image formats.")
{
	struct v4l2_fmtdesc listed = { .type = dev->type };

	ENUMERATE(dev, VIDIOC_ENUM_FMT, &listed)
		CHECK(bytes_per_node(listed.pixelformat) || (kernel_is_newer_than_spec() &&
							     !IS_KNOWN(fourcc, listed.pixelformat)),
		      "ENUM_FMT index %u is %s, which is no V4L2_TCH_FMT_*", listed.index,
		      FOURCC(listed.pixelformat));
}

static void check_layout(const struct image *image)
{
	context("%s", mode_name(image->mode));
	CHECK_EQ(1, image->plane_count, "number of planes");
	CHECK_AT_LEAST((__u64)image->mode.width * bytes_per_node(image->mode.pixelformat),
		       image->planes[0].stride, "bytesperline");
	CHECK_AT_LEAST((__u64)image->planes[0].stride * image->mode.height, image->planes[0].size,
		       "sizeimage");
}

CONTRACT(touch, size_holds_the_matrix, REQUIRED, "tch-formats",
	 "bytesperline holds a row of 8- or 16-bit values, and sizeimage all the rows.")
{
	struct image current = get_image(dev);
	struct v4l2_fmtdesc listed = { .type = dev->type };

	check_layout(&current);
	ENUMERATE(dev, VIDIOC_ENUM_FMT, &listed) {
		struct image image = image_request((struct mode){ listed.pixelformat, 4096, 4096 });

		if (!propose_image(dev, &image, &image))
			check_layout(&image);
	}
}
