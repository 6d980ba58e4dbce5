// SPDX-License-Identifier: GPL-2.0-only
/* What a VBI node needs besides its format. */
#include "fixtures/data_format.h"
#include "fixtures/port.h"

SUITE(vbi_node, .nodes = NODE_VBI);

CONTRACT(vbi_node, has_a_video_standard, REQUIRED, "dev-raw-vbi",
	 "A VBI node has an input or output with a video standard, and reports that standard.")
{
	FOR_EACH_PORT(port, dev, NULL) {
		if (!port->std)
			continue;
		NEEDS(enter_port(dev, port), "the analogue port cannot be selected");
		CHECK(get_std(dev), "G_STD reports no standard, so the lines have no meaning");
		CHECK(listed_stds(dev), "ENUMSTD lists no standard");
		return;
	}
	FAIL("no input or output has a video standard");
}

CONTRACT(vbi_node, sliced_cap_refuses_other_types, REQUIRED, "vidioc-g-sliced-vbi-cap",
	 "G_SLICED_VBI_CAP gives EINVAL for any type but the sliced one that the node has.")
{
	/* On another port, the driver might refuse even the right type. */
	FOR_EACH_PORT(port, dev, NULL)
		if (port->std && enter_port(dev, port))
			break;
	for (__u32 type = 0; type <= V4L2_BUF_TYPE_META_OUTPUT + 1; type++) {
		struct v4l2_sliced_vbi_cap cap = { .type = type };
		int err;

		if (BIT(type) & dev->device->types & SLICED_VBI_TYPES)
			continue;
		err = call(dev, VIDIOC_G_SLICED_VBI_CAP, &cap);
		NEEDS(err != ENOTTY || dev->device->types & SLICED_VBI_TYPES, "no sliced VBI");
		CHECK_ERRNO(EINVAL, err, "G_SLICED_VBI_CAP with type %s", SYMBOL(buf_type, type));
	}
}
