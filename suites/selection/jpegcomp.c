// SPDX-License-Identifier: GPL-2.0-only
/*
 * VIDIOC_G_JPEGCOMP and VIDIOC_S_JPEGCOMP. Their page is unfinished, and most drivers use the
 * quality alone, so any field may be ignored.
 */
#include "fixtures/device.h"

SUITE(jpegcomp, .nodes = NODE_VIDEO);

#define PAGE "vidioc-g-jpegcomp"
#define LAST_APP_SEGMENT 15

static struct v4l2_jpegcompression get_jpeg(struct node *dev)
{
	struct v4l2_jpegcompression jpeg;

	must(dev, VIDIOC_G_JPEGCOMP, &jpeg);
	return jpeg;
}

static struct v4l2_jpegcompression needs_jpeg(struct node *dev)
{
	struct v4l2_jpegcompression jpeg;
	int err = call(dev, VIDIOC_G_JPEGCOMP, &jpeg);

	SUITE_NEEDS(err != ENOTTY && err != EINVAL, "no VIDIOC_G_JPEGCOMP");
	return get_jpeg(dev);
}

static struct v4l2_jpegcompression needs_settable_jpeg(struct node *dev)
{
	struct v4l2_jpegcompression jpeg = needs_jpeg(dev);

	NEEDS(call(dev, VIDIOC_S_JPEGCOMP, &jpeg) != ENOTTY, "no VIDIOC_S_JPEGCOMP");
	return jpeg;
}

static void check_in_range(struct v4l2_jpegcompression jpeg)
{
	CHECK_RANGE(0, LAST_APP_SEGMENT, jpeg.APPn, "APPn");
	CHECK_RANGE(0, sizeof(jpeg.APP_data), jpeg.APP_len, "APP_len");
	CHECK_RANGE(0, sizeof(jpeg.COM_data), jpeg.COM_len, "COM_len");
	CHECK_KNOWN(jpeg_markers, jpeg.jpeg_markers, "jpeg_markers");
}

CONTRACT(jpegcomp, fields_are_in_range, RECOMMENDED, PAGE,
	 "The lengths fit their arrays, APPn names a segment, and the markers are defined ones.")
{
	check_in_range(needs_jpeg(dev));
}

CONTRACT(jpegcomp, bad_values_never_stick, RECOMMENDED, PAGE,
	 "A length, segment or marker that is out of range is refused, adjusted or ignored.")
{
	struct v4l2_jpegcompression jpeg = needs_settable_jpeg(dev);
	struct v4l2_jpegcompression requests[] = { jpeg, jpeg, jpeg, jpeg };

	requests[0].APPn = LAST_APP_SEGMENT + 1;
	requests[1].APP_len = sizeof(jpeg.APP_data) + 1;
	requests[2].COM_len = sizeof(jpeg.COM_data) + 1;
	requests[3].jpeg_markers |= BIT(31);
	context("after S_JPEGCOMP");
	FOR_EACH(request, requests) {
		call(dev, VIDIOC_S_JPEGCOMP, request);
		check_in_range(get_jpeg(dev));
	}
}

CONTRACT(jpegcomp, quality_follows_the_request, RECOMMENDED, PAGE,
	 "Asking for a higher quality never gives a lower one, and the quality in force can be "
	 "set again without changing.")
{
	static const int qualities[] = { 10, 40, 60, 90, 100 };
	struct v4l2_jpegcompression jpeg = needs_settable_jpeg(dev), got;
	int previous = INT32_MIN;

	must(dev, VIDIOC_S_JPEGCOMP, &jpeg);
	FOR_EACH(quality, qualities) {
		jpeg.quality = *quality;
		if (call(dev, VIDIOC_S_JPEGCOMP, &jpeg))
			continue;
		context("asking for %d", *quality);
		got = get_jpeg(dev);
		CHECK_AT_LEAST(previous, got.quality, "quality, against that of a lower request");
		previous = got.quality;
		must(dev, VIDIOC_S_JPEGCOMP, &got);
		CHECK_EQ(previous, get_jpeg(dev).quality, "quality after setting what was read");
	}
}

static void check_segment(const char *name, const char *asked, const char *got, int length,
			  int size)
{
	if (CHECK_RANGE(0, size, length, "%s_len", name))
		CHECK(!memcmp(asked, got, length), "%s_data: expected \"%.*s\", got \"%s\"", name,
		      length, asked, tmp_clean(got, length));
}

CONTRACT(jpegcomp, segments_read_back, RECOMMENDED, PAGE,
	 "A driver that keeps the APP and COM segments returns the bytes that it was given.")
{
	static const char app[] = "application", comment[] = "A comment.";
	struct v4l2_jpegcompression jpeg = needs_settable_jpeg(dev), before = jpeg, got;

	jpeg.APP_len = sizeof(app) - 1;
	jpeg.COM_len = sizeof(comment) - 1;
	memcpy(jpeg.APP_data, app, sizeof(app));
	memcpy(jpeg.COM_data, comment, sizeof(comment));
	NEEDS(!call(dev, VIDIOC_S_JPEGCOMP, &jpeg), "the segments were refused");

	got = get_jpeg(dev);
	NEEDS(got.APP_len != before.APP_len || got.COM_len != before.COM_len,
	      "the driver keeps no segments");
	if (got.APP_len != before.APP_len)
		check_segment("APP", app, got.APP_data, got.APP_len, jpeg.APP_len);
	if (got.COM_len != before.COM_len)
		check_segment("COM", comment, got.COM_data, got.COM_len, jpeg.COM_len);
}

CONTRACT(jpegcomp, parameters_survive_reopen, RECOMMENDED, "open",
	 "The JPEG parameters are the same after closing and reopening.")
{
	struct v4l2_jpegcompression jpeg = needs_settable_jpeg(dev), after;

	NEEDS(!is_mem2mem(dev), "each handle of a memory-to-memory node has its own");
	jpeg.quality = jpeg.quality == 60 ? 70 : 60;
	call(dev, VIDIOC_S_JPEGCOMP, &jpeg);
	jpeg = get_jpeg(dev);
	node_reopen(dev);
	after = get_jpeg(dev);
	CHECK_SAME(v4l2_jpegcompression, &jpeg, &after, "G_JPEGCOMP after reopening");
}
