// SPDX-License-Identifier: GPL-2.0-only
/* Planes, strides and sizes against the layout of each pixel format. Drivers may always pad. */
#include "fixtures/image_probe.h"

SUITE(fmt_layout, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

/* NULL if there is none to go by. A wrong number of planes is one contract's finding. */
static const struct pixel_layout *layout_of(const struct image *image)
{
	const struct pixel_layout *layout = pixel_layout(image->mode.pixelformat);

	return layout && layout->buffers == image->plane_count ? layout : NULL;
}

static const char *field_of(const struct node *dev, const struct image *image, unsigned int plane,
			    const char *name)
{
	if (V4L2_TYPE_IS_MULTIPLANAR(dev->type))
		name = tmpf("plane_fmt[%u].%s", plane, name);
	return tmpf("%s of %s", name, mode_name(image->mode));
}

static void check_planes(struct node *dev, const struct image *got)
{
	const struct pixel_layout *layout = pixel_layout(got->mode.pixelformat);
	__u32 code = got->mode.pixelformat;

	if (!layout)
		CHECK_RANGE(1, VIDEO_MAX_PLANES, got->plane_count, "num_planes of %s",
			    FOURCC(code));
	else if (V4L2_TYPE_IS_MULTIPLANAR(dev->type))
		CHECK_EQ(layout->buffers, got->plane_count, "num_planes of %s", FOURCC(code));
	else
		CHECK(layout->buffers == 1,
		      "%s takes %u buffers, which only the multi-planar API can pass", FOURCC(code),
		      layout->buffers);
}

CONTRACT(fmt_layout, planes_fit_the_format, REQUIRED, "planar-apis",
	 "num_planes is the number of buffers that the pixel format takes, whatever was asked, and "
	 "the single-planar API has no format that takes several.")
{
	const __u32 counts[] = { 0, VIDEO_MAX_PLANES, 255 };
	struct image asked = get_image(dev), got;

	for_each_image_answer(dev, check_planes);
	FOR_EACH(count, counts) {
		context("asked for %u planes", *count);
		asked.plane_count = *count;
		if (!propose_image(dev, &asked, &got))
			check_planes(dev, &got);
	}
}

static void check_strides(struct node *dev, const struct image *got)
{
	const struct pixel_layout *layout = layout_of(got);

	for (unsigned int i = 0; layout && i < layout->buffers; i++)
		CHECK_AT_LEAST(layout_least_stride(layout, i, got->mode.width),
			       got->planes[i].stride, "%s", field_of(dev, got, i, "bytesperline"));
}

CONTRACT(fmt_layout, stride_holds_a_line, REQUIRED, "pixfmt-v4l2",
	 "In each plane of an uncompressed format, bytesperline is at least what a line of pixels "
	 "takes.")
{
	for_each_image_answer(dev, check_strides);
}

static void check_sizes(struct node *dev, const struct image *got)
{
	const struct pixel_layout *layout = layout_of(got);

	for (unsigned int i = 0; layout && i < layout->buffers; i++) {
		__u32 stride = got->planes[i].stride;
		__u64 least =
			layout_least_size(layout, i, got->mode.width, got->mode.height, stride);

		CHECK(got->planes[i].size >= least,
		      "%s is %u, but with bytesperline %u the image takes %llu",
		      field_of(dev, got, i, "sizeimage"), got->planes[i].size, stride,
		      (unsigned long long)least);
	}
}

CONTRACT(fmt_layout, size_holds_the_image, REQUIRED, "pixfmt-v4l2",
	 "sizeimage of an uncompressed format covers every line at the returned stride, and the "
	 "chroma planes that share the buffer.")
{
	for_each_image_answer(dev, check_sizes);
}

static void check_multiple(const struct image *got, const char *name, __u32 value, __u32 step,
			   const char *reason)
{
	if (step)
		CHECK(value % step == 0, "%s of %s is %u; %s needs a multiple of %u", name,
		      FOURCC(got->mode.pixelformat), value, reason, step);
}

static void check_dimensions(struct node *dev UNUSED, const struct image *got)
{
	const struct pixel_layout *layout = layout_of(got);

	if (!layout || layout->planes == 1)
		return;
	check_multiple(got, "width", got->mode.width, layout->h_factor, "its subsampling");
	check_multiple(got, "height", got->mode.height, layout->v_factor, "its subsampling");
	check_multiple(got, "height", got->mode.height, layout->tile_height, "its tiling");
}

CONTRACT(fmt_layout, planar_size_divides_evenly, REQUIRED, "pixfmt-v4l2",
	 "The width and height of a planar format are multiples of its chroma subsampling, and the "
	 "height of a tiled one is a multiple of its tiles.")
{
	for_each_image_answer(dev, check_dimensions);
}

static void check_stride_step(struct node *dev UNUSED, const struct image *got)
{
	const struct pixel_layout *layout = layout_of(got);
	__u32 stride = got->planes[0].stride;

	if (!layout || layout->planes == 1)
		return;
	check_multiple(got, "bytesperline", stride, layout_stride_divisor(layout),
		       "deriving the chroma stride");
	check_multiple(got, "bytesperline", stride, layout->tile_stride, "its tiling");
}

CONTRACT(
	fmt_layout, planar_stride_divides_evenly, REQUIRED, "pixfmt-v4l2",
	"Where the chroma stride is a fraction of bytesperline, that fraction is whole. The stride "
	"of a tiled format is a multiple of its tiles.")
{
	for_each_image_answer(dev, check_stride_step);
}

CONTRACT(fmt_layout, driver_sets_uncompressed_size, RECOMMENDED, "pixfmt-v4l2",
	 "For an uncompressed format, the sizeimage in the request has no effect.")
{
	struct listed_formats list = list_formats(dev);

	for (size_t i = 0; i < list.count; i++) {
		struct image asked = image_request(list.items[i].mode), plain, got;

		if (!list.items[i].first_of_its_kind || !pixel_layout(asked.mode.pixelformat) ||
		    list.items[i].flags & V4L2_FMT_FLAG_COMPRESSED ||
		    propose_image(dev, &asked, &plain))
			continue;
		for (unsigned int n = 0; n < VIDEO_MAX_PLANES; n++)
			asked.planes[n].size = plain.planes[n].size * 2;
		if (!propose_image(dev, &asked, &got))
			CHECK_SAME_IMAGE(dev, &plain, &got, "%s with sizeimage %u instead of 0",
					 mode_name(asked.mode), asked.planes[0].size);
	}
}

static void check_coded(struct node *dev, const struct image *got)
{
	if (!pixel_format_is_coded(got->mode.pixelformat))
		return;
	CHECK_EQ(0, got->planes[0].stride, "%s", field_of(dev, got, 0, "bytesperline"));
	CHECK_AT_LEAST(1, got->planes[0].size, "%s", field_of(dev, got, 0, "sizeimage"));
}

CONTRACT(fmt_layout, compressed_has_a_size_and_no_stride, REQUIRED, "pixfmt-v4l2",
	 "For compressed data of variable length, bytesperline is 0 and sizeimage is not.")
{
	struct v4l2_fmtdesc entry = { .type = dev->type };
	bool any = false;

	ENUMERATE(dev, VIDIOC_ENUM_FMT, &entry)
		any |= pixel_format_is_coded(entry.pixelformat);
	NEEDS(any, "no compressed format");
	for_each_image_answer(dev, check_coded);
}
