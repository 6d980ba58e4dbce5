// SPDX-License-Identifier: GPL-2.0-only
/* struct v4l2_meta_format. */
#include "fixtures/data_format.h"

SUITE(meta, .nodes = NODE_VIDEO, .types = META_TYPES, .each = EACH_TYPE | EACH_PORT);

static const struct layout {
	__u32 code;
	/* Of the smallest record that the format's page describes. */
	unsigned int least_size;
	/* Of a data unit, in a line-based format. */
	unsigned int bits;
} layouts[] = {
	{ V4L2_META_FMT_UVC, 12, 0 },
	{ V4L2_META_FMT_D4XX, 12, 0 },
	{ V4L2_META_FMT_VIVID, 8, 0 },
	{ V4L2_META_FMT_VSP1_HGO, 264, 0 },
	{ V4L2_META_FMT_VSP1_HGT, 776, 0 },
	/* The header of 6.12 keeps the names of the generic formats from applications. */
	{ v4l2_fourcc('M', 'E', 'T', '8'), 1, 8 },
	{ v4l2_fourcc('M', 'C', '1', 'A'), 1, 10 },
	{ v4l2_fourcc('M', 'C', '1', 'C'), 1, 12 },
	{ v4l2_fourcc('M', 'C', '1', 'E'), 1, 14 },
	{ v4l2_fourcc('M', 'C', '1', 'G'), 1, 16 },
	{ v4l2_fourcc('M', 'C', '1', 'K'), 1, 20 },
	{ v4l2_fourcc('M', 'C', '1', 'O'), 1, 24 },
};

static struct layout layout_of(__u32 code)
{
	FOR_EACH(layout, layouts)
		if (layout->code == code)
			return *layout;
	return (struct layout){ code, 1, 0 };
}

/* Whether ENUM_FMT flags the format with this @code or, for 0, any format. */
static bool is_line_based(struct node *dev, __u32 code)
{
	struct v4l2_fmtdesc listed = { .type = dev->type };

	ENUMERATE(dev, VIDIOC_ENUM_FMT, &listed)
		if ((!code || listed.pixelformat == code) &&
		    listed.flags & V4L2_FMT_FLAG_META_LINE_BASED)
			return true;
	return false;
}

static void check_size(struct node *dev UNUSED, const struct v4l2_format *format)
{
	CHECK_AT_LEAST(layout_of(data_code(format)).least_size, data_size(format),
		       "buffersize of %s", FOURCC(data_code(format)));
}

CONTRACT(meta, buffer_holds_a_record, REQUIRED, "dev-meta",
	 "The driver sets buffersize, to no less than one record of the format takes.")
{
	for_each_data_format(dev, check_size);
}

static void check_no_lines(struct node *dev, const struct v4l2_format *format)
{
	const struct v4l2_meta_format *meta = &format->fmt.meta;

	if (is_line_based(dev, meta->dataformat))
		return;
	CHECK(!meta->width && !meta->height && !meta->bytesperline,
	      "%s is not flagged META_LINE_BASED, but has width %u, height %u and bytesperline %u",
	      FOURCC(meta->dataformat), meta->width, meta->height, meta->bytesperline);
}

CONTRACT(meta, only_line_based_formats_have_lines, REQUIRED, "dev-meta",
	 "width, height and bytesperline are 0 unless ENUM_FMT flags the format as line-based.")
{
	for_each_data_format(dev, check_no_lines);
}

CONTRACT(meta, stale_lines_are_cleared, RECOMMENDED, "dev-meta",
	 "A format that is not line-based comes back without lines, even if the request had some.")
{
	struct v4l2_fmtdesc listed = { .type = dev->type };

	get_data_format(dev);
	ENUMERATE(dev, VIDIOC_ENUM_FMT, &listed) {
		struct v4l2_format format = data_request(dev, listed.pixelformat);

		format.fmt.meta.width = format.fmt.meta.bytesperline = 640;
		format.fmt.meta.height = 2;
		if (!propose_data(dev, &format))
			check_no_lines(dev, &format);
	}
}

static void check_lines(struct node *dev, const struct v4l2_format *format)
{
	const struct v4l2_meta_format *meta = &format->fmt.meta;
	unsigned int bits = layout_of(meta->dataformat).bits;

	if (!is_line_based(dev, meta->dataformat))
		return;
	CHECK(meta->width && meta->height, "the size is %ux%u", meta->width, meta->height);
	CHECK_AT_LEAST(((__u64)meta->width * (bits ? bits : 8) + 7) / 8, meta->bytesperline,
		       "bytesperline, for %u data units of %s", meta->width,
		       FOURCC(meta->dataformat));
	CHECK(meta->buffersize >= (__u64)meta->bytesperline * meta->height,
	      "buffersize %u is too small for %u lines of %u bytes", meta->buffersize, meta->height,
	      meta->bytesperline);
}

CONTRACT(meta, lines_fit_the_buffer, REQUIRED, "metafmt-generic",
	 "A line-based format has a size. bytesperline holds a line of its data units, and "
	 "buffersize all the lines.")
{
	NEEDS(is_line_based(dev, 0), "no line-based format");
	for_each_data_format(dev, check_lines);
}
