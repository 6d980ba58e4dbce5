// SPDX-License-Identifier: GPL-2.0-only
/* What a stateful encoder produces. */
#include "fixtures/codec.h"
#include "fixtures/selection.h"

SUITE(enc_stream, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

#define FRAME_TYPES (V4L2_BUF_FLAG_KEYFRAME | V4L2_BUF_FLAG_PFRAME | V4L2_BUF_FLAG_BFRAME)

/* The headers may come in a buffer of their own, so the results are read as one stream. */
static const __u8 *whole_stream(const struct codec *codec, size_t *size)
{
	__u8 *stream;

	*size = 0;
	for (size_t i = 0; i < codec->result_count; i++)
		*size += codec->results[i].data_size;
	stream = zalloc(*size + 1, 1);
	for (size_t i = 0, at = 0; i < codec->result_count; at += codec->results[i++].data_size)
		memcpy(stream + at, codec->results[i].data, codec->results[i].data_size);
	return stream;
}

static void check_stands_alone(struct codec *codec, const char *when)
{
	const __u8 *stream;
	size_t size;

	codec_process(codec, 2);
	stream = whole_stream(codec, &size);
	CHECK(bitstream_can_start(codec->fourcc, stream, size),
	      "the %zu bytes %s do not begin with a keyframe and the headers that it needs", size,
	      when);
	codec_forget(codec);
}

CONTRACT(enc_stream, begins_with_a_keyframe, REQUIRED, "dev-encoder",
	 "The stream needs no further processing: it begins with its headers and a keyframe.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		if (!bitstream_knows(codec->fourcc))
			continue;
		codec_start(codec);
		check_stands_alone(codec, "from the start");
	}
}

CONTRACT(
	enc_stream, reset_begins_a_new_stream, REQUIRED, "dev-encoder",
	"After STREAMOFF and STREAMON on CAPTURE, the stream can be decoded without what came before: "
	"it has its headers again, and a keyframe.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		if (!bitstream_knows(codec->fourcc))
			continue;
		codec_start(codec);
		codec_process(codec, 1);
		codec_forget(codec);
		codec_restart(codec, codec->capture);
		check_stands_alone(codec, "after the reset");
	}
}

/* The formats in which a frame says by itself, in its header, whether it is a keyframe. */
static bool frames_tell_their_type(__u32 fourcc)
{
	return fourcc == V4L2_PIX_FMT_FWHT || fourcc == V4L2_PIX_FMT_VP8 ||
	       fourcc == V4L2_PIX_FMT_VP9;
}

static void check_frame_type(const struct codec *codec, size_t index)
{
	const struct codec_result *result = &codec->results[index];
	__u32 type = result->flags & FRAME_TYPES;
	bool key;

	CHECK(!(type & (type - 1)), "CAPTURE buffer %zu is flagged as %s at once", index,
	      SYMBOL(buf_flags, type));
	if (!frames_tell_their_type(codec->fourcc))
		return;
	key = bitstream_can_start(codec->fourcc, result->data, result->data_size);
	CHECK(key == !!(type & V4L2_BUF_FLAG_KEYFRAME),
	      "CAPTURE buffer %zu %s a keyframe, and %s V4L2_BUF_FLAG_KEYFRAME", index,
	      key ? "holds" : "does not hold", key ? "lacks" : "has");
}

CONTRACT(
	enc_stream, frame_types_are_flagged, REQUIRED, "dev-encoder",
	"The flags of a CAPTURE buffer tell keyframes from other frames, and the first frame is one.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		__u32 first = 0;

		codec_start(codec);
		codec_process(codec, CODEC_FEW);
		for (size_t i = 0; i < codec->result_count; i++) {
			check_frame_type(codec, i);
			/* One buffer with only the headers may come first. */
			if (i < 2)
				first |= codec->results[i].flags;
		}
		if (!frames_tell_their_type(codec->fourcc))
			CHECK(first & V4L2_BUF_FLAG_KEYFRAME,
			      "the first frame lacks V4L2_BUF_FLAG_KEYFRAME");
	}
}

CONTRACT(enc_stream, crop_is_the_visible_size, REQUIRED, "dev-encoder",
	 "The crop on OUTPUT is what gets encoded: the stream's header has its size.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		struct text problem = { 0 };
		struct bitstream parsed;
		struct v4l2_rect crop;
		const __u8 *stream;
		size_t size;

		/* The only format whose size the suite reads from the stream. */
		if (codec->fourcc != V4L2_PIX_FMT_FWHT)
			continue;
		codec_configure(codec);
		NEEDS(!try_get_rect(codec->output->node, V4L2_SEL_TGT_CROP, &crop),
		      "the encoder does not crop");
		crop.height -= 8;
		NEEDS(!try_set_rect(codec->output->node, V4L2_SEL_TGT_CROP, 0, &crop),
		      "the crop cannot be set");
		codec_start_output(codec);
		codec_start_capture(codec);
		codec_process(codec, 1);
		stream = whole_stream(codec, &size);
		REQUIRE(bitstream_parse(&parsed, stream, size, &problem),
			"the stream cannot be read: %s", text_get(&problem));
		CHECK(parsed.width == crop.width && parsed.height == crop.height,
		      "the crop is %s, and the stream has %ux%u", RECT(crop), parsed.width,
		      parsed.height);
	}
}

/* A value that the control has not got, near to the one that it has. */
static bool other_value(struct node *dev, struct v4l2_control *control)
{
	struct v4l2_queryctrl query = { .id = control->id };

	if (call(dev, VIDIOC_QUERYCTRL, &query) || query.maximum <= query.minimum ||
	    (query.flags & (V4L2_CTRL_FLAG_DISABLED | V4L2_CTRL_FLAG_READ_ONLY)))
		return false;
	must(dev, VIDIOC_G_CTRL, control);
	control->value += control->value < query.maximum ? query.step : -query.step;
	return true;
}

static void change_parameter(struct codec *codec, struct v4l2_control control)
{
	int err = call(codec->node, VIDIOC_S_CTRL,
		       &(struct v4l2_control){ control.id, control.value });

	if (err != EBUSY) {
		CHECK_ERRNO(0, err, "changing %s while encoding", SYMBOL(control, control.id));
		return;
	}
	note("%s can be changed only while CAPTURE is stopped", SYMBOL(control, control.id));
	codec_process(codec, 0);
	stream_stop(codec->capture);
	CHECK_ERRNO(0, call(codec->node, VIDIOC_S_CTRL, &control),
		    "changing %s while CAPTURE is stopped", SYMBOL(control, control.id));
	codec_start_capture(codec);
}

CONTRACT(
	enc_stream, parameters_can_be_changed, REQUIRED, "dev-encoder",
	"A parameter is changed while encoding, or gives EBUSY until CAPTURE is stopped. Either way "
	"no frame is lost.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		struct v4l2_control control = { .id = V4L2_CID_MPEG_VIDEO_GOP_SIZE };

		codec_start(codec);
		NEEDS(other_value(codec->node, &control), "the size of a GOP cannot be set");
		codec_feed(codec, 1);
		change_parameter(codec, control);
		codec_process(codec, 1);
		check_codec_frames(codec, "across the change");
	}
}
