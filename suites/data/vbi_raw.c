// SPDX-License-Identifier: GPL-2.0-only
/* struct v4l2_vbi_format, under each scanning system. */
#include "fixtures/data_format.h"

SUITE(vbi_raw, .nodes = NODE_VBI | NODE_VIDEO, .types = RAW_VBI_TYPES,
      .each = EACH_TYPE | EACH_PORT);

static void check_sampling(struct node *dev UNUSED, const struct v4l2_format *format)
{
	const struct v4l2_vbi_format *vbi = &format->fmt.vbi;

	CHECK_AT_LEAST(1, vbi->sampling_rate, "sampling_rate");
	CHECK_AT_LEAST(1, vbi->samples_per_line, "samples_per_line");
	CHECK_KNOWN(pixel_fourcc, vbi->sample_format, "sample_format");
	/* No line lasts longer than 64 us. */
	CHECK(vbi->offset * 15625ULL <= vbi->sampling_rate,
	      "an offset of %u samples at %u Hz is beyond the end of the line", vbi->offset,
	      vbi->sampling_rate);
}

CONTRACT(vbi_raw, sampling_is_described, REQUIRED, "dev-raw-vbi",
	 "The format has a sampling rate, samples, a defined sample format, and an offset that "
	 "lies within a line.")
{
	for_each_data_format(dev, check_sampling);
}

static void check_flags(struct node *dev UNUSED, const struct v4l2_format *format)
{
	const struct v4l2_vbi_format *vbi = &format->fmt.vbi;

	CHECK_KNOWN(vbi_flags, vbi->flags, "flags");
	CHECK(!(vbi->flags & V4L2_VBI_INTERLACED) ||
		      (vbi->count[0] && vbi->count[0] == vbi->count[1]),
	      "flags has INTERLACED, but the fields have %u and %u lines", vbi->count[0],
	      vbi->count[1]);
}

CONTRACT(vbi_raw, flags_fit_the_fields, REQUIRED, "dev-raw-vbi",
	 "Only defined flags are set, and INTERLACED only if both fields have the same lines.")
{
	for_each_data_format(dev, check_flags);
}

static void check_lines(struct node *dev, const struct v4l2_format *format)
{
	const struct v4l2_vbi_format *vbi = &format->fmt.vbi;
	unsigned int lines = frame_lines(dev);
	/* The middle line is half in each field. */
	const int64_t first[] = { 1, lines / 2 + 1 }, last[] = { lines / 2 + 1, lines };

	CHECK(vbi->count[0] || vbi->count[1], "both counts are 0");
	for (int field = 0; lines && field < 2; field++) {
		int64_t start = vbi->start[field], count = vbi->count[field];

		if (!count)
			continue;
		/* An input that cannot tell which lines it has reports 0. */
		if (!start && !is_output(dev))
			start = first[field];
		CHECK(start >= first[field] && start + count - 1 <= last[field],
		      "start[%d] %d and count[%d] %u leave that field, which has lines %d to %d",
		      field, vbi->start[field], field, vbi->count[field], (int)first[field],
		      (int)last[field]);
	}
}

static void check_all_lines(struct node *dev)
{
	for_each_data_format(dev, check_lines);
}

CONTRACT(vbi_raw, lines_fit_the_standard, REQUIRED, "dev-raw-vbi",
	 "Under each standard, at least one field has lines, and they lie within that field.")
{
	for_each_line_system(dev, check_all_lines);
}
