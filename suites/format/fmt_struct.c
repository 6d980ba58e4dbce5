// SPDX-License-Identifier: GPL-2.0-only
/* The fields that keep the two format structs extensible: priv, flags and reserved. */
#include "fixtures/image.h"

SUITE(fmt_struct, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE);

static const unsigned int commands[] = { VIDIOC_G_FMT, VIDIOC_TRY_FMT, VIDIOC_S_FMT };

static struct v4l2_format plain_request(struct node *dev)
{
	struct image asked = image_request(get_image(dev).mode);

	return image_format(dev, &asked);
}

static void needs_extended_fields(const struct node *dev)
{
	NEEDS(!V4L2_TYPE_IS_MULTIPLANAR(dev->type), "the multi-planar format has no priv field");
	NEEDS(device_can(dev, V4L2_CAP_EXT_PIX_FORMAT), "no V4L2_CAP_EXT_PIX_FORMAT");
}

CONTRACT(fmt_struct, priv_returns_as_magic, REQUIRED, "pixfmt-v4l2",
	 "G_FMT, TRY_FMT and S_FMT set priv to V4L2_PIX_FMT_PRIV_MAGIC, whatever it held.")
{
	const __u32 values[] = { 0, POISON32, V4L2_PIX_FMT_PRIV_MAGIC };

	needs_extended_fields(dev);
	FOR_EACH(cmd, commands) {
		FOR_EACH(value, values) {
			struct v4l2_format format = plain_request(dev);

			format.fmt.pix.priv = *value;
			if (!call(dev, *cmd, &format))
				CHECK_SYMBOL(pix_magic, V4L2_PIX_FMT_PRIV_MAGIC,
					     format.fmt.pix.priv, "priv from %s", ioctl_name(*cmd));
		}
	}
}

CONTRACT(fmt_struct, extended_fields_need_the_magic, REQUIRED, "pixfmt-v4l2",
	 "Without the magic value in priv, the fields after it count as zero.")
{
	const unsigned int negotiations[] = { VIDIOC_TRY_FMT, VIDIOC_S_FMT };

	needs_extended_fields(dev);
	FOR_EACH(cmd, negotiations) {
		struct v4l2_format zeroed = plain_request(dev), stale;

		zeroed.fmt.pix.colorspace = V4L2_COLORSPACE_REC709;
		stale = zeroed;
		stale.fmt.pix.priv = 0;
		stale.fmt.pix.flags = V4L2_PIX_FMT_FLAG_PREMUL_ALPHA | V4L2_PIX_FMT_FLAG_SET_CSC;
		stale.fmt.pix.ycbcr_enc = V4L2_YCBCR_ENC_SMPTE240M;
		stale.fmt.pix.quantization = V4L2_QUANTIZATION_FULL_RANGE;
		stale.fmt.pix.xfer_func = V4L2_XFER_FUNC_SMPTE240M;
		if (call(dev, *cmd, &zeroed))
			continue;
		must(dev, *cmd, &stale);
		stale.fmt.pix.priv = zeroed.fmt.pix.priv;
		CHECK_SAME(v4l2_format, &zeroed, &stale, "%s with values after a priv of 0",
			   ioctl_name(*cmd));
	}
}

CONTRACT(fmt_struct, flags_are_defined, REQUIRED, "pixfmt-v4l2",
	 "The driver sets no format flag that is undefined, nor SET_CSC, which is the "
	 "application's.")
{
	FOR_EACH(cmd, commands) {
		struct v4l2_format format = plain_request(dev);
		__u32 flags;

		if (call(dev, *cmd, &format))
			continue;
		flags = image_of(&format).flags;
		CHECK_KNOWN(pix_flags, flags, "flags from %s", ioctl_name(*cmd));
		/* G_FMT may report what an earlier application asked for. */
		CHECK(*cmd == VIDIOC_G_FMT || !(flags & V4L2_PIX_FMT_FLAG_SET_CSC),
		      "%s returned SET_CSC, which the request did not have", ioctl_name(*cmd));
	}
}

CONTRACT(fmt_struct, reserved_is_zeroed, RECOMMENDED, "pixfmt-v4l2-mplane",
	 "The reserved arrays of a multi-planar format, and of its planes, come back as zero.")
{
	NEEDS(V4L2_TYPE_IS_MULTIPLANAR(dev->type), "the single-planar format has none");
	FOR_EACH(cmd, commands) {
		struct v4l2_format format = plain_request(dev);
		struct v4l2_pix_format_mplane *multi = &format.fmt.pix_mp;

		SPOIL(multi->reserved);
		for (unsigned int i = 0; i < multi->num_planes; i++)
			SPOIL(multi->plane_fmt[i].reserved);
		if (call(dev, *cmd, &format))
			continue;
		CHECK_RESERVED(multi->reserved, "reserved from %s", ioctl_name(*cmd));
		for (unsigned int i = 0; i < MIN(multi->num_planes, VIDEO_MAX_PLANES); i++)
			CHECK_RESERVED(multi->plane_fmt[i].reserved,
				       "plane_fmt[%u].reserved from %s", i, ioctl_name(*cmd));
	}
}
