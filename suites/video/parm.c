// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_G_PARM and VIDIOC_S_PARM, apart from the frame period, which period.c has. */
#include "fixtures/parm.h"

SUITE(parm, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

static const char *buffers_name(const struct node *dev)
{
	return is_output(dev) ? "writebuffers" : "readbuffers";
}

static __u32 set_buffers(struct node *dev, __u32 count)
{
	struct v4l2_captureparm parm = get_parm(dev);

	parm.readbuffers = count;
	return set_parm(dev, parm).readbuffers;
}

/* Returns the count that was granted for @first. */
static __u32 check_zero_keeps(struct node *dev, __u32 first)
{
	__u32 current = set_buffers(dev, first);

	CHECK_EQ(current, set_buffers(dev, 0), "%s returned for a request of 0", buffers_name(dev));
	CHECK_EQ(current, get_parm(dev).readbuffers, "%s afterwards", buffers_name(dev));
	return current;
}

CONTRACT(parm, zero_readbuffers_keeps_current, REQUIRED, "vidioc-g-parm",
	 "Asking for zero read or write buffers reports the current count and changes nothing. "
	 "(The documentation says \"should\"; this suite requires it.)")
{
	struct v4l2_fract period = needs_s_parm(dev).timeperframe, after;

	NEEDS(device_can(dev, V4L2_CAP_READWRITE), "no read() or write() I/O");

	/* No one count that a driver may fall back to is both its largest and its smallest. */
	__u32 most = check_zero_keeps(dev, VIDEO_MAX_FRAME), least = check_zero_keeps(dev, 1);

	after = get_parm(dev).timeperframe;
	CHECK(fract_is_close(period, after), "the period went from %s to %s", FRACT(period),
	      FRACT(after));
	if (least == most)
		note("%s is fixed at %u", buffers_name(dev), most);
}

CONTRACT(parm, buffer_count_reads_back, REQUIRED, "vidioc-g-parm",
	 "S_PARM returns the number of read or write buffers that the driver will really use.")
{
	static const __u32 requests[] = { 1, 3, VIDEO_MAX_FRAME, 1000 };

	needs_s_parm(dev);
	NEEDS(device_can(dev, V4L2_CAP_READWRITE), "no read() or write() I/O");

	FOR_EACH(request, requests) {
		__u32 returned = set_buffers(dev, *request);

		CHECK_EQ(returned, get_parm(dev).readbuffers,
			 "%s from G_PARM, after S_PARM answered a request for %u",
			 buffers_name(dev), *request);
	}
}

CONTRACT(parm, only_defined_bits_are_set, REQUIRED, "vidioc-g-parm",
	 "The capability and mode fields hold only bits that the API defines.")
{
	struct v4l2_captureparm parm = needs_g_parm(dev);

	CHECK_KNOWN(parm_caps, parm.capability, "capability from G_PARM");
	CHECK_KNOWN(parm_mode, parm.capturemode, "mode from G_PARM");

	parm.capturemode = ~V4L2_MODE_HIGHQUALITY;
	if (try_set_parm(dev, &parm))
		return;
	CHECK_KNOWN(parm_caps, parm.capability, "capability from S_PARM");
	CHECK_KNOWN(parm_mode, parm.capturemode, "mode from S_PARM, asked for undefined bits");
}

CONTRACT(parm, capability_is_the_same_from_both, RECOMMENDED, "vidioc-g-parm",
	 "S_PARM fills in the capability field as G_PARM does.")
{
	struct v4l2_captureparm parm = needs_s_parm(dev);

	CHECK_SYMBOL(parm_caps, parm.capability, set_parm(dev, parm).capability,
		     "capability from S_PARM");
}

CONTRACT(parm, unused_fields_are_zero, REQUIRED, "vidioc-g-parm",
	 "The reserved array, and extendedmode when it is not used, come back as zero.")
{
	struct v4l2_captureparm parm = needs_g_parm(dev);

	CHECK_RESERVED(parm.reserved, "reserved from G_PARM");

	/* An earlier application may have used extendedmode, until this one says that it does not. */
	SPOIL(parm.reserved);
	parm.extendedmode = 0;
	if (!try_set_parm(dev, &parm)) {
		CHECK_RESERVED(parm.reserved, "reserved from S_PARM");
		CHECK_EQ(0, parm.extendedmode, "extendedmode from S_PARM");
	}
	CHECK_EQ(0, get_parm(dev).extendedmode, "extendedmode from G_PARM");
}

static void check_refused(struct node *dev, unsigned int cmd, __u32 type)
{
	struct v4l2_streamparm parm = { .type = type, .parm.capture = get_parm(dev) };
	int err = call(dev, cmd, &parm);

	if (err != ENOTTY)
		CHECK_ERRNO(EINVAL, err, "%s with type %s", ioctl_name(cmd),
			    SYMBOL(buf_type, type));
}

CONTRACT(parm, wrong_buffer_type_is_refused, REQUIRED, "vidioc-g-parm",
	 "A buffer type that the node does not have gives EINVAL.")
{
	/* The parameters are the same for one plane and for many, so either type may get them. */
	__u32 valid = dev->device->types | video_directions(dev);

	needs_g_parm(dev);
	for (__u32 type = 0; type < 32; type++) {
		if (valid & BIT(type))
			continue;
		check_refused(dev, VIDIOC_G_PARM, type);
		check_refused(dev, VIDIOC_S_PARM, type);
	}
}
