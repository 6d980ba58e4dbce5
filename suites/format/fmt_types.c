// SPDX-License-Identifier: GPL-2.0-only
/* The format ioctls with a buffer type that the node does not have, on every kind of node. */
#include "fixtures/format.h"

SUITE(fmt_types, .nodes = NODE_V4L2);

static const unsigned int format_ioctls[] = { VIDIOC_G_FMT, VIDIOC_TRY_FMT, VIDIOC_S_FMT };

static int call_with_type(struct node *dev, unsigned int cmd, __u32 type)
{
	struct v4l2_fmtdesc entry = { .type = type };
	struct v4l2_format format;

	memset(&format, 0, sizeof(format));
	format.type = type;
	return cmd == VIDIOC_ENUM_FMT ? call(dev, cmd, &entry) : call(dev, cmd, &format);
}

/* ENOTTY is right only from a node that lacks the ioctl, and so gives it for any type. */
static bool has_ioctl(struct node *dev, unsigned int cmd)
{
	__u32 type = 0;

	/* For a 32-bit program, a 64-bit kernel refuses type 0 before it looks for the ioctl. */
	if (sizeof(long) == 4)
		type = dev->device->types & TYPE(SDR_OUTPUT) ? V4L2_BUF_TYPE_META_OUTPUT :
							       V4L2_BUF_TYPE_SDR_OUTPUT;
	return call_with_type(dev, cmd, type) != ENOTTY;
}

static void check_invalid_types(struct node *dev, unsigned int cmd)
{
	/* The third is video capture in a u8 or a u16. */
	const __u32 types[] = { 0, V4L2_BUF_TYPE_PRIVATE, 0x10001, 0xffffffff };

	if (!has_ioctl(dev, cmd))
		return;
	FOR_EACH(type, types)
		CHECK_ERRNO(EINVAL, call_with_type(dev, cmd, *type), "%s with type %#x",
			    ioctl_name(cmd), *type);
}

static void check_types(struct node *dev, unsigned int cmd, __u32 types)
{
	if (!has_ioctl(dev, cmd))
		return;
	for (__u32 type = V4L2_BUF_TYPE_VIDEO_CAPTURE; type <= V4L2_BUF_TYPE_META_OUTPUT; type++)
		if (types & BIT(type))
			CHECK_ERRNO(EINVAL, call_with_type(dev, cmd, type), "%s with type %s",
				    ioctl_name(cmd), SYMBOL(buf_type, type));
}

CONTRACT(fmt_types, wrong_type_is_refused, REQUIRED, "vidioc-g-fmt",
	 "G_FMT, TRY_FMT and S_FMT give EINVAL for a value that is no buffer type, and for a kind "
	 "of data that the node does not announce.")
{
	FOR_EACH(cmd, format_ioctls) {
		check_invalid_types(dev, *cmd);
		check_types(dev, *cmd, ~(dev->device->types | video_directions(dev)));
	}
}

CONTRACT(fmt_types, other_planar_api_is_refused, REQUIRED, "vidioc-g-fmt",
	 "A node that announces only one of the single- and multi-planar APIs gives EINVAL for the "
	 "buffer type of the other.")
{
	FOR_EACH(cmd, format_ioctls)
		check_types(dev, *cmd, video_directions(dev) & ~dev->device->types);
}

CONTRACT(fmt_types, wrong_type_lists_nothing, REQUIRED, "vidioc-enum-fmt",
	 "ENUM_FMT gives EINVAL for an invalid buffer type, for one that the node does not "
	 "announce, and for VBI and output overlay, which have no list.")
{
	const __u32 without_list = TYPE(VBI_CAPTURE) | TYPE(VBI_OUTPUT) | TYPE(SLICED_VBI_CAPTURE) |
				   TYPE(SLICED_VBI_OUTPUT) | TYPE(VIDEO_OUTPUT_OVERLAY);

	check_invalid_types(dev, VIDIOC_ENUM_FMT);
	check_types(dev, VIDIOC_ENUM_FMT, ~dev->device->types | without_list);
}
