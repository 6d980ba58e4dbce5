// SPDX-License-Identifier: GPL-2.0-only
/* The colorimetry of a pad, and asking a source pad to convert it. */
#include "fixtures/pad_rules.h"

SUITE(pad_colour, .nodes = NODE_SUBDEV, .each = EACH_PAD);

#define PAGE "subdev-formats"

static void needs_picture(struct node *dev)
{
	needs_settable_format(dev, TRY);

	__u32 code = pad_format(dev, ACTIVE).code;

	SUITE_NEEDS(!bus_code_is_metadata(code) && !bus_code_is_fixed(code),
		    "the pad carries no picture");
	subdev_try_from_active(dev);
}

static struct v4l2_mbus_framefmt without_colour(struct v4l2_mbus_framefmt format)
{
	format.colorspace = format.ycbcr_enc = format.quantization = format.xfer_func = 0;
	return format;
}

/* The V4L2_SUBDEV_MBUS_CODE_CSC_* flags of the code in force. */
static __u32 needs_conversion(struct node *dev)
{
	struct v4l2_subdev_mbus_code_enum entry = { .which = TRY, .pad = dev->pad };

	NEEDS(pad_is_source(dev, dev->pad), "not a source pad");
	needs_picture(dev);

	__u32 code = pad_format(dev, TRY).code;

	ENUMERATE(dev, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &entry)
		if (entry.code == code && entry.flags)
			return entry.flags;
	SKIP_TEST("the pad announces no conversion");
}

CONTRACT(pad_colour, default_colorspace_is_resolved, RECOMMENDED, PAGE,
	 "The driver sets the colorspace: a request that leaves it at DEFAULT gets a real one.")
{
	needs_picture(dev);

	struct v4l2_mbus_framefmt request = without_colour(pad_format(dev, TRY));

	CHECK(pad_apply_format(dev, TRY, request).colorspace != V4L2_COLORSPACE_DEFAULT,
	      "colorspace is still DEFAULT after SUBDEV_S_FMT, and so says nothing of the picture");
}

CONTRACT(pad_colour, sink_ignores_set_csc, REQUIRED, PAGE,
	 "V4L2_MBUS_FRAMEFMT_SET_CSC makes no difference on a sink pad.")
{
	NEEDS(pad_is_sink(dev, dev->pad), "not a sink pad");
	needs_picture(dev);

	struct v4l2_mbus_framefmt request = pad_format(dev, TRY), plain;

	request.colorspace = V4L2_COLORSPACE_REC709;
	request.quantization = V4L2_QUANTIZATION_FULL_RANGE;
	request.flags = 0;
	plain = pad_apply_format(dev, TRY, request);
	request.flags = V4L2_MBUS_FRAMEFMT_SET_CSC;
	CHECK_THAT(pad_format_difference(plain, pad_apply_format(dev, TRY, request)),
		   "the result with SET_CSC, against the one without");
}

#define CONVERSION(flag, member, last)                          \
	{                                                       \
		V4L2_SUBDEV_MBUS_CODE_CSC_##flag, #member, last \
	}

static const struct conversion {
	__u32 flag;
	const char *member;
	__u32 last;
} conversions[] = {
	CONVERSION(COLORSPACE, colorspace, V4L2_COLORSPACE_DCI_P3),
	CONVERSION(XFER_FUNC, xfer_func, V4L2_XFER_FUNC_SMPTE2084),
	CONVERSION(YCBCR_ENC, ycbcr_enc, V4L2_HSV_ENC_256),
	CONVERSION(QUANTIZATION, quantization, V4L2_QUANTIZATION_LIM_RANGE),
};

/* Asks for @value in one member alone, and returns what that member became. */
static __u32 convert(struct node *dev, const struct conversion *conversion, __u32 value)
{
	struct v4l2_mbus_framefmt format = without_colour(pad_format(dev, TRY));

	format.flags = V4L2_MBUS_FRAMEFMT_SET_CSC;
	if (conversion->flag == V4L2_SUBDEV_MBUS_CODE_CSC_COLORSPACE)
		format.colorspace = value;
	else if (conversion->flag == V4L2_SUBDEV_MBUS_CODE_CSC_XFER_FUNC)
		format.xfer_func = value;
	else if (conversion->flag == V4L2_SUBDEV_MBUS_CODE_CSC_YCBCR_ENC)
		format.ycbcr_enc = value;
	else
		format.quantization = value;
	format = pad_apply_format(dev, TRY, format);
	return uapi_read(uapi_field(&uapi_v4l2_mbus_framefmt, conversion->member), &format, 0);
}

CONTRACT(
	pad_colour, announced_conversion_works, RECOMMENDED, "vidioc-subdev-enum-mbus-code",
	"Where a code has a CSC flag, a request with SET_CSC can change that part of the colorimetry.")
{
	__u32 flags = needs_conversion(dev);

	FOR_EACH(conversion, conversions) {
		if (!(flags & conversion->flag))
			continue;

		__u32 usual = convert(dev, conversion, 0), value = 1;

		while (value <= conversion->last && convert(dev, conversion, value) == usual)
			value++;
		CHECK(value <= conversion->last,
		      "%s is announced, but %s stays %u whatever is asked for",
		      SYMBOL(bus_code_flags, conversion->flag), conversion->member, usual);
	}
}

CONTRACT(pad_colour, default_asks_for_no_conversion, REQUIRED, PAGE,
	 "With SET_CSC, colorimetry that is left at DEFAULT stays as it is without the flag.")
{
	needs_conversion(dev);

	struct v4l2_mbus_framefmt request = without_colour(pad_format(dev, TRY)), plain;

	request.flags = 0;
	plain = pad_apply_format(dev, TRY, request);
	request.flags = V4L2_MBUS_FRAMEFMT_SET_CSC;
	CHECK_THAT(pad_format_difference(plain, pad_apply_format(dev, TRY, request)),
		   "the result with SET_CSC, against the one without");
}
