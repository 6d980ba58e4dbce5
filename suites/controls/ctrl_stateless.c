// SPDX-License-Identifier: GPL-2.0-only
/* The structs of stateless codecs. */
#include "fixtures/control_value.h"
#include "fixtures/payload.h"

SUITE(ctrl_stateless, .nodes = NODE_VIDEO);

#define GAP(type, name, field)                                                   \
	V4L2_CTRL_TYPE_##type, #field, offsetof(struct v4l2_ctrl_##name, field), \
		sizeof(((struct v4l2_ctrl_##name *)0)->field)

static const struct gap {
	__u32 type;
	const char *name;
	size_t offset;
	size_t size;
} gaps[] = {
	{ GAP(H264_SLICE_PARAMS, h264_slice_params, reserved) },
	{ GAP(H264_DECODE_PARAMS, h264_decode_params, reserved) },
	{ GAP(H264_DECODE_PARAMS, h264_decode_params, dpb[0].reserved) },
	{ GAP(VP8_FRAME, vp8_frame, segment.padding) },
	{ GAP(VP8_FRAME, vp8_frame, lf.padding) },
	{ GAP(VP8_FRAME, vp8_frame, quant.padding) },
	{ GAP(VP8_FRAME, vp8_frame, entropy.padding) },
	{ GAP(VP8_FRAME, vp8_frame, coder_state.padding) },
	{ GAP(MPEG2_PICTURE, mpeg2_picture, reserved) },
	{ GAP(VP9_FRAME, vp9_frame, reserved) },
	{ GAP(VP9_FRAME, vp9_frame, lf.reserved) },
	{ GAP(VP9_FRAME, vp9_frame, quant.reserved) },
	{ GAP(VP9_FRAME, vp9_frame, seg.reserved) },
	{ GAP(HEVC_PPS, hevc_pps, reserved) },
	{ GAP(HEVC_SLICE_PARAMS, hevc_slice_params, reserved0) },
	{ GAP(HEVC_SLICE_PARAMS, hevc_slice_params, reserved1) },
	{ GAP(HEVC_DECODE_PARAMS, hevc_decode_params, dpb[0].reserved) },
	{ GAP(AV1_SEQUENCE, av1_sequence, reserved) },
	{ GAP(AV1_FRAME, av1_frame, reserved) },
	{ GAP(AV1_FRAME, av1_frame, tile_info.reserved) },
	{ GAP(AV1_FRAME, av1_frame, loop_restoration.reserved) },
	{ GAP(AV1_FRAME, av1_frame, global_motion.reserved) },
	{ GAP(AV1_FILM_GRAIN, av1_film_grain, reserved) },
};

static bool is_codec_struct(const struct control *control)
{
	return V4L2_CTRL_ID2WHICH(control->info.id) == V4L2_CTRL_CLASS_CODEC_STATELESS &&
	       HAS_FLAG(control, HAS_PAYLOAD) && is_readable(control);
}

CONTRACT(ctrl_stateless, padding_is_zero, REQUIRED, "ext-ctrls-codec-stateless",
	 "The reserved and padding fields in the structs of a stateless codec read as zero.")
{
	NEEDS(choose_controls(dev, is_codec_struct).count, "no stateless codec controls");
	FOR_EACH_CONTROL(control, dev, is_codec_struct) {
		struct payload value = payload_get(control);

		FOR_EACH(gap, gaps)
			if (gap->type == control->info.type &&
			    gap->offset + gap->size <= value.size)
				CHECK_THAT(unless_zero(value.bytes + gap->offset, gap->size), "%s",
					   gap->name);
		payload_free(&value);
	}
}
