// SPDX-License-Identifier: GPL-2.0-only
/* What only sub-devices add to standards and timings: pads, and read-only nodes. */
#include "fixtures/common_rules.h"
#include "fixtures/pad.h"
#include "fixtures/timings.h"

SUITE(subdev_signal, .nodes = NODE_SUBDEV);

/* Asks for what is set already, in case the driver accepts. */
static void check_read_only(struct node *dev, unsigned int get, unsigned int set, void *answer)
{
	NEEDS(subdev_is_read_only(dev), "the node is not read-only");

	bool has_get = call(dev, get, answer) != ENOTTY;
	int err = call(dev, set, answer);

	if (has_get || err != ENOTTY)
		CHECK_ERRNO(EPERM, err, "%s", ioctl_name(set));
}

CONTRACT(subdev_signal, read_only_refuses_standard, REQUIRED, "vidioc-g-std",
	 "SUBDEV_S_STD on a read-only node gives EPERM.")
{
	check_read_only(dev, VIDIOC_SUBDEV_G_STD, VIDIOC_SUBDEV_S_STD,
			&(v4l2_std_id){ V4L2_STD_PAL });
}

CONTRACT(subdev_signal, read_only_refuses_timings, REQUIRED, "vidioc-g-dv-timings",
	 "SUBDEV_S_DV_TIMINGS on a read-only node gives EPERM.")
{
	check_read_only(dev, VIDIOC_SUBDEV_G_DV_TIMINGS, VIDIOC_SUBDEV_S_DV_TIMINGS,
			&(struct v4l2_dv_timings){ 0 });
}

static void check_pads(struct node *dev, unsigned int cmd, void *request, __u32 *pad)
{
	/* Pad 0 stands for a sub-device that has no pads. */
	__u32 pads = MAX(dev->device->pads, 1);

	NEEDS(call(dev, cmd, request) != ENOTTY, "no %s", ioctl_name(cmd));
	for (__u32 index = 0; index < pads; index++) {
		int err;

		*pad = index;
		err = call(dev, cmd, request);
		CHECK(!err || err == EINVAL || err == ENODATA,
		      "%s on pad %u: expected success or EINVAL, got %s", ioctl_name(cmd), index,
		      errno_name(err));
	}
	NEEDS(dev->device->media[0], "without a media graph, the number of pads is a guess");
	check_refused_from(dev, cmd, request, "pad", pads);
}

CONTRACT(subdev_signal, list_refuses_other_pads, REQUIRED, "vidioc-enum-dv-timings",
	 "SUBDEV_ENUM_DV_TIMINGS gives EINVAL for a pad that has no timings or does not exist.")
{
	struct v4l2_enum_dv_timings entry = { 0 };

	check_pads(dev, VIDIOC_SUBDEV_ENUM_DV_TIMINGS, &entry, &entry.pad);
}

CONTRACT(subdev_signal, cap_refuses_other_pads, REQUIRED, "vidioc-dv-timings-cap",
	 "SUBDEV_DV_TIMINGS_CAP gives EINVAL for a pad that has no timings or does not exist.")
{
	struct v4l2_dv_timings_cap cap = { 0 };

	check_pads(dev, VIDIOC_SUBDEV_DV_TIMINGS_CAP, &cap, &cap.pad);
}
