// SPDX-License-Identifier: GPL-2.0-only
/* The formats that go by a code from ENUM_FMT: SDR and metadata. */
#include "fixtures/data_format.h"

SUITE(data_list, .nodes = NODE_VIDEO | NODE_SDR, .types = SDR_TYPES | META_TYPES,
      .each = EACH_TYPE | EACH_PORT);

static void check_listed(struct node *dev, const struct v4l2_format *format)
{
	struct v4l2_fmtdesc listed = { .type = dev->type };
	bool found = false;

	ENUMERATE(dev, VIDIOC_ENUM_FMT, &listed)
		found |= listed.pixelformat == data_code(format);
	CHECK(found, "the driver gave %s, which is not among the %u that ENUM_FMT lists",
	      FOURCC(data_code(format)), listed.index);
}

CONTRACT(data_list, only_listed_formats_are_granted, REQUIRED, "vidioc-enum-fmt",
	 "ENUM_FMT lists the current format, and the one that comes back whatever is asked for.")
{
	for_each_data_format(dev, check_listed);
}

CONTRACT(data_list, listed_formats_can_be_set, REQUIRED, "vidioc-enum-fmt",
	 "S_FMT grants each SDR or metadata format that ENUM_FMT lists.")
{
	struct v4l2_fmtdesc listed = { .type = dev->type };

	get_data_format(dev);
	needs_settable_data(dev);
	ENUMERATE(dev, VIDIOC_ENUM_FMT, &listed) {
		struct v4l2_format format = data_request(dev, listed.pixelformat);

		must(dev, VIDIOC_S_FMT, &format);
		CHECK_SYMBOL(fourcc, listed.pixelformat, data_code(&format), "format from S_FMT");
	}
}
