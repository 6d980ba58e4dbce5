// SPDX-License-Identifier: GPL-2.0-only
/* Querying and initializing a stateless decoder, in each of its coded formats. No data is sent. */
#include "fixtures/common_rules.h"
#include "fixtures/control.h"
#include "fixtures/request_rig.h"

SUITE(stateless_setup, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

#define CID(name) V4L2_CID_STATELESS_##name

typedef void format_check(struct mem2mem *pair, __u32 fourcc);

static struct image set_coded(struct mem2mem *pair, __u32 fourcc, __u32 width, __u32 height)
{
	return mem2mem_set_mode(pair->output, (struct mode){ fourcc, width, height });
}

static struct v4l2_fmtdesc *list_formats(struct stream *stream, size_t *count)
{
	return list_entries(stream->node, VIDIOC_ENUM_FMT,
			    &(struct v4l2_fmtdesc){ .type = stream->node->type }, count);
}

/* Each is set on OUTPUT, in its smallest size. */
static void for_each_coded_format(struct node *dev, format_check *check)
{
	struct mem2mem pair = mem2mem_new(needs_stateless(dev));
	size_t count;
	struct v4l2_fmtdesc *formats = list_formats(pair.output, &count);

	for (size_t i = 0; i < count; i++) {
		__u32 fourcc = formats[i].pixelformat;

		if (pixel_format(fourcc)->coding != CODING_PARSED)
			continue;
		context("%s", FOURCC(fourcc));
		set_coded(&pair, fourcc, STATELESS_SMALLEST, STATELESS_SMALLEST);
		check(&pair, fourcc);
	}
}

static void check_request_support(struct mem2mem *pair, __u32 fourcc UNUSED)
{
	struct node *output = pair->output->node;
	struct v4l2_create_buffers none = { .memory = V4L2_MEMORY_MMAP,
					    .format = get_format(output) };

	CHECK(queue_capabilities(output) & V4L2_BUF_CAP_SUPPORTS_REQUESTS,
	      "VIDIOC_REQBUFS does not report SUPPORTS_REQUESTS");
	if (!call(output, VIDIOC_CREATE_BUFS, &none))
		CHECK(none.capabilities & V4L2_BUF_CAP_SUPPORTS_REQUESTS,
		      "VIDIOC_CREATE_BUFS does not report SUPPORTS_REQUESTS");
}

CONTRACT(stateless_setup, output_supports_requests, REQUIRED, "dev-stateless-decoder",
	 "REQBUFS and CREATE_BUFS report SUPPORTS_REQUESTS on the OUTPUT queue.")
{
	for_each_coded_format(dev, check_request_support);
}

static bool takes_single_slices(struct node *dev, __u32 fourcc)
{
	struct control mode;

	if (fourcc == V4L2_PIX_FMT_H264_SLICE)
		return !query_control(dev, CID(H264_DECODE_MODE), &mode) &&
		       menu_has(&mode, V4L2_STATELESS_H264_DECODE_MODE_SLICE_BASED);
	return fourcc == V4L2_PIX_FMT_HEVC_SLICE &&
	       !query_control(dev, CID(HEVC_DECODE_MODE), &mode) &&
	       menu_has(&mode, V4L2_STATELESS_HEVC_DECODE_MODE_SLICE_BASED);
}

static void check_hold_support(struct mem2mem *pair, __u32 fourcc)
{
	struct node *output = pair->output->node;

	if (takes_single_slices(output, fourcc))
		CHECK(queue_capabilities(output) & V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF,
		      "slice-based decoding is offered without SUPPORTS_M2M_HOLD_CAPTURE_BUF");
}

CONTRACT(stateless_setup, slice_decoder_can_hold_a_buffer, REQUIRED, "dev-stateless-decoder",
	 "Where a frame can take several requests, OUTPUT reports SUPPORTS_M2M_HOLD_CAPTURE_BUF.")
{
	for_each_coded_format(dev, check_hold_support);
}

/* Without those that only some profiles, or only slice-based decoding, have a use for. */
static const struct {
	__u32 fourcc;
	__u32 ids[5];
} needed_controls[] = {
	{ V4L2_PIX_FMT_FWHT_STATELESS, { CID(FWHT_PARAMS) } },
	{ V4L2_PIX_FMT_MPEG2_SLICE, { CID(MPEG2_SEQUENCE), CID(MPEG2_PICTURE) } },
	{ V4L2_PIX_FMT_H264_SLICE,
	  { CID(H264_DECODE_MODE), CID(H264_START_CODE), CID(H264_SPS), CID(H264_PPS),
	    CID(H264_DECODE_PARAMS) } },
	{ V4L2_PIX_FMT_HEVC_SLICE,
	  { CID(HEVC_DECODE_MODE), CID(HEVC_START_CODE), CID(HEVC_SPS), CID(HEVC_PPS) } },
	{ V4L2_PIX_FMT_VP8_FRAME, { CID(VP8_FRAME) } },
	{ V4L2_PIX_FMT_VP9_FRAME, { CID(VP9_FRAME) } },
	{ V4L2_PIX_FMT_AV1_FRAME,
	  { CID(AV1_SEQUENCE), CID(AV1_FRAME), CID(AV1_TILE_GROUP_ENTRY) } },
};

static void check_has_control(struct node *dev, __u32 id)
{
	struct control control;

	CHECK_ERRNO(0, query_control(dev, id, &control), "querying %s", SYMBOL(control, id));
}

static void check_controls(struct mem2mem *pair, __u32 fourcc)
{
	struct node *dev = pair->output->node;

	FOR_EACH(row, needed_controls)
		FOR_EACH(id, row->ids)
			if (row->fourcc == fourcc && *id)
				check_has_control(dev, *id);
	if (takes_single_slices(dev, fourcc))
		check_has_control(dev, fourcc == V4L2_PIX_FMT_H264_SLICE ? CID(H264_SLICE_PARAMS) :
									   CID(HEVC_SLICE_PARAMS));
}

CONTRACT(stateless_setup, each_format_has_its_controls, REQUIRED, "pixfmt-compressed",
	 "The decoder has the controls through which each of its coded formats is described.")
{
	for_each_coded_format(dev, check_controls);
}

static void check_sizes(struct mem2mem *pair, __u32 fourcc)
{
	struct v4l2_frmsizeenum size = { .pixel_format = fourcc };

	CHECK_ERRNO(0, call(pair->output->node, VIDIOC_ENUM_FRAMESIZES, &size),
		    "VIDIOC_ENUM_FRAMESIZES");
}

CONTRACT(stateless_setup, each_format_lists_its_sizes, RECOMMENDED, "dev-stateless-decoder",
	 "ENUM_FRAMESIZES gives the resolutions of each coded format.")
{
	for_each_coded_format(dev, check_sizes);
}

static void check_coded_list(struct mem2mem *pair, __u32 fourcc UNUSED)
{
	struct mode raw = get_image(pair->capture->node).mode;
	size_t count, raw_count, now_count;
	struct v4l2_fmtdesc *before = list_formats(pair->output, &count);
	struct v4l2_fmtdesc *raws = list_formats(pair->capture, &raw_count);

	for (size_t i = 0; i < raw_count; i++) {
		struct v4l2_fmtdesc *now;

		raw.pixelformat = raws[i].pixelformat;
		mem2mem_set_mode(pair->capture, raw);
		now = list_formats(pair->output, &now_count);
		if (!CHECK_EQ(count, now_count, "coded formats with %s on CAPTURE",
			      FOURCC(raw.pixelformat)))
			return;
		for (size_t j = 0; j < count; j++)
			CHECK_SYMBOL(fourcc, before[j].pixelformat, now[j].pixelformat,
				     "coded format %zu with %s on CAPTURE", j,
				     FOURCC(raw.pixelformat));
	}
}

CONTRACT(stateless_setup, coded_formats_do_not_depend_on_capture, REQUIRED, "dev-stateless-decoder",
	 "OUTPUT lists the same coded formats whatever format is set on CAPTURE.")
{
	for_each_coded_format(dev, check_coded_list);
}

static void check_raw_list(struct mem2mem *pair, __u32 fourcc UNUSED)
{
	struct mode chosen = get_image(pair->capture->node).mode, raw = chosen;
	size_t count;
	struct v4l2_fmtdesc *raws = list_formats(pair->capture, &count);
	bool listed = false;

	for (size_t i = 0; i < count; i++) {
		raw.pixelformat = raws[i].pixelformat;
		listed |= raw.pixelformat == chosen.pixelformat;
		CHECK_SYMBOL(fourcc, raw.pixelformat,
			     mem2mem_set_mode(pair->capture, raw).mode.pixelformat,
			     "setting a listed CAPTURE format");
	}
	CHECK(listed, "the driver chose %s for CAPTURE, which it does not list",
	      FOURCC(chosen.pixelformat));
}

CONTRACT(stateless_setup, raw_formats_fit_the_coded_format, REQUIRED, "dev-stateless-decoder",
	 "CAPTURE lists only formats that can be set with the current coded format, and the "
	 "driver's own choice is among them.")
{
	for_each_coded_format(dev, check_raw_list);
}

/* Padding may add less than this to a side, so sizes that differ by it are told apart. */
#define CLEARLY_LARGER 256

static void check_size_follows(struct mem2mem *pair, __u32 fourcc)
{
	struct mode small = get_image(pair->output->node).mode;
	struct mode first = get_image(pair->capture->node).mode;
	struct mode large = { fourcc, small.width + CLEARLY_LARGER, small.height + CLEARLY_LARGER };
	struct mode granted = set_coded(pair, fourcc, large.width, large.height).mode;
	struct mode second = get_image(pair->capture->node).mode;

	if (granted.width < large.width || granted.height < large.height)
		return;
	CHECK(second.width >= large.width && second.height >= large.height &&
		      first.width < second.width && first.height < second.height,
	      "CAPTURE is %ux%u for coded pictures of %ux%u, and %ux%u for %ux%u: S_FMT on OUTPUT has to give it the new size",
	      first.width, first.height, small.width, small.height, second.width, second.height,
	      large.width, large.height);
}

CONTRACT(stateless_setup, capture_size_follows_output, REQUIRED, "dev-stateless-decoder",
	 "Setting the coded size on OUTPUT gives CAPTURE a size that follows it and holds the "
	 "picture.")
{
	for_each_coded_format(dev, check_size_follows);
}

static void check_color_arrived(const __u32 *asked, const struct image *coded,
				const struct image *raw)
{
	bool kept[COLOR_FIELDS];

	for (int i = 0; i < COLOR_FIELDS; i++)
		kept[i] = coded->color[i] == asked[i];
	if (kept[COLOR_SPACE])
		CHECK_SYMBOL(colorspace, asked[COLOR_SPACE], raw->color[COLOR_SPACE],
			     "colorspace of CAPTURE after it was set on OUTPUT");
	if (kept[COLOR_XFER_FUNC])
		CHECK_SYMBOL(xfer_func, asked[COLOR_XFER_FUNC], raw->color[COLOR_XFER_FUNC],
			     "xfer_func of CAPTURE after it was set on OUTPUT");
	/* A conversion to RGB changes the other two. */
	if (pixel_format(raw->mode.pixelformat)->model != MODEL_YUV)
		return;
	if (kept[COLOR_ENCODING])
		CHECK_SYMBOL(encoding, asked[COLOR_ENCODING], raw->color[COLOR_ENCODING],
			     "ycbcr_enc of CAPTURE after it was set on OUTPUT");
	if (kept[COLOR_QUANTIZATION])
		CHECK_SYMBOL(quantization, asked[COLOR_QUANTIZATION],
			     raw->color[COLOR_QUANTIZATION],
			     "quantization of CAPTURE after it was set on OUTPUT");
}

static void check_color_follows(struct mem2mem *pair, __u32 fourcc UNUSED)
{
	/* No value is the default of its colorspace, which a driver could report as DEFAULT. */
	static const __u32 colors[][COLOR_FIELDS] = {
		{ V4L2_COLORSPACE_SMPTE170M, V4L2_XFER_FUNC_SRGB, V4L2_YCBCR_ENC_709,
		  V4L2_QUANTIZATION_FULL_RANGE },
		{ V4L2_COLORSPACE_BT2020, V4L2_XFER_FUNC_SMPTE2084, V4L2_YCBCR_ENC_BT2020_CONST_LUM,
		  V4L2_QUANTIZATION_FULL_RANGE },
	};
	struct image coded = get_image(pair->output->node), raw;

	for (size_t i = 0; i < ARRAY_SIZE(colors); i++) {
		memcpy(coded.color, colors[i], sizeof(coded.color));
		if (negotiate_image(pair->output->node, VIDIOC_S_FMT, &coded, &coded))
			continue;
		raw = get_image(pair->capture->node);
		check_color_arrived(colors[i], &coded, &raw);
	}
}

CONTRACT(stateless_setup, capture_colorspace_follows_output, REQUIRED, "dev-stateless-decoder",
	 "The colorspace and transfer function that are set on OUTPUT become those of CAPTURE, and "
	 "for a Y'CbCr format so do the encoding and quantization.")
{
	for_each_coded_format(dev, check_color_follows);
}
