// SPDX-License-Identifier: GPL-2.0-only
/* A stateful decoder at work: byte streams, seeking, and changes of resolution. */
#include "fixtures/codec.h"
#include "fixtures/event.h"
#include "fixtures/selection.h"

SUITE(dec_stream, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

CONTRACT(
	dec_stream, frames_fill_the_format, REQUIRED, "dev-decoder",
	"Frames come out right, in display order, and with a payload that covers the visible picture.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		const struct pixel_layout *layout;

		codec_start(codec);
		codec_process(codec, CODEC_FEW);
		check_codec_frames(codec, "in a plain stream");
		layout = pixel_layout(codec->image.mode.pixelformat);
		for (size_t i = 0; layout && i < codec->result_count; i++)
			CHECK_AT_LEAST(layout_least_size(layout, 0, codec->visible.width,
							 codec->visible.height,
							 codec->image.planes[0].stride),
				       codec->results[i].size, "the payload of frame %zu, in %s", i,
				       mode_name(codec->image.mode));
	}
}

static const struct coded_frame *next_frame(struct codec *codec)
{
	return &codec->clip->stream.frames[codec->position++ % codec->clip->stream.count];
}

/* Logs one more frame that began in the OUTPUT buffer with the timestamp @us. */
static void expect_frame(struct codec *codec, int64_t us, const struct coded_frame *frame)
{
	*APPEND(codec->inputs, codec->input_count) = (struct codec_input){
		us, clip_luma(codec->clip, frame - codec->clip->stream.frames), frame->shown
	};
}

static int64_t feed_bytes(struct codec *codec, const void *data, size_t size)
{
	int64_t us = codec_feed_data(codec, data, size)->us;

	codec->input_count--;
	return us;
}

/* One frame in two buffers, then one and a half in a buffer, and the rest with a whole one. */
static void feed_without_regard_to_frames(struct codec *codec)
{
	const struct coded_frame *frames[4];
	size_t ends[ARRAY_SIZE(frames)], size = 0;
	int64_t us[4];
	__u8 *data;

	for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
		frames[i] = next_frame(codec);
		ends[i] = size += frames[i]->size;
	}
	data = zalloc(size, 1);
	for (size_t i = 0; i < ARRAY_SIZE(frames); i++)
		memcpy(data + ends[i] - frames[i]->size, frames[i]->data, frames[i]->size);

	const size_t cuts[] = { 0, ends[0] / 2, ends[0], (ends[1] + ends[2]) / 2, size };

	for (size_t i = 0; i < ARRAY_SIZE(us); i++)
		us[i] = feed_bytes(codec, data + cuts[i], cuts[i + 1] - cuts[i]);
	expect_frame(codec, us[0], frames[0]);
	expect_frame(codec, us[2], frames[1]);
	expect_frame(codec, us[2], frames[2]);
	expect_frame(codec, us[3], frames[3]);
}

static bool decode_bytestream(struct codec *codec)
{
	if (!(codec->clip->format_flags & V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM))
		return false;
	codec_start(codec);
	feed_without_regard_to_frames(codec);
	codec_process(codec, 0);
	return true;
}

CONTRACT(dec_stream, bytestream_is_parsed, REQUIRED, "vidioc-enum-fmt",
	 "With V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM, a buffer may hold part of a frame, or several.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER)
		if (decode_bytestream(codec))
			check_codec_frames(codec, "from buffers that are cut anywhere");
}

CONTRACT(
	dec_stream, frame_has_its_first_timestamp, REQUIRED, "dev-decoder",
	"A frame that spans several OUTPUT buffers has the timestamp of the first. Frames that begin in "
	"one buffer share its timestamp.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		/* Only here is it known which result is which frame. */
		if (!codec->clip->own || !decode_bytestream(codec) ||
		    codec->result_count != codec->input_count)
			continue;
		for (size_t i = 0; i < codec->result_count; i++)
			CHECK_EQ(
				codec->inputs[i].us, codec->results[i].us,
				"the timestamp of frame %zu in microseconds, by the buffer in which it began",
				i);
	}
}

static void seek(struct codec *codec)
{
	codec_start(codec);
	codec_feed(codec, CODEC_FEW);
	codec_restart(codec, codec->output);
	codec_forget(codec);
}

static void check_frames_after_seek(struct codec *codec, const char *when)
{
	codec_process(codec, CODEC_FEW);
	codec_forget_stale(codec);
	check_codec_frames(codec, when);
}

CONTRACT(
	dec_stream, seek_goes_on_at_a_keyframe, REQUIRED, "dev-decoder",
	"After STREAMOFF and STREAMON on OUTPUT, decoding goes on at the next keyframe while CAPTURE "
	"streams. Frames from before may still come, but only before the new ones.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		seek(codec);
		check_frames_after_seek(codec, "after the seek");
	}
}

CONTRACT(dec_stream, seek_may_miss_the_keyframe, REQUIRED, "dev-decoder",
	 "Frames between a seek and the next keyframe are returned, and cause no fatal error.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		seek(codec);
		codec->position = 1;
		codec_feed(codec, 2);
		codec_forget(codec);
		codec->position = 0;
		check_frames_after_seek(codec, "from the keyframe after the seek");
	}
}

CONTRACT(dec_stream, restarting_both_queues_seeks_at_once, REQUIRED, "dev-decoder",
	 "If CAPTURE is restarted with a seek, no frame from before it comes.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		seek(codec);
		codec_restart(codec, codec->capture);
		codec_process(codec, 2);
		check_codec_frames(codec, "after both queues were restarted");
	}
}

static bool is_larger(struct v4l2_rect a, struct v4l2_rect b)
{
	return a.width * a.height > b.width * b.height;
}

static struct v4l2_rect visible_size(struct codec *codec, const struct clip *clip)
{
	struct v4l2_rect visible = { .width = clip->stream.width, .height = clip->stream.height };
	struct codec *probe;

	if (clip->own)
		return visible;
	probe = codec_twin(codec);
	probe->clip = clip;
	codec_start(probe);
	visible = probe->visible;
	codec_close(probe);
	return visible;
}

static bool has_ended(const struct codec *codec)
{
	return codec->ended;
}

/* Decodes a clip and goes on with its sibling, up to the LAST buffer. False if it cannot be done. */
static bool change_resolution(struct codec *codec, bool grow)
{
	const struct clip *from = codec->clip, *to = from->sibling;
	struct v4l2_rect old_size, new_size, got;
	size_t old_frames;

	if (!to || !(from->format_flags & V4L2_FMT_FLAG_DYN_RESOLUTION))
		return false;
	old_size = visible_size(codec, from);
	new_size = visible_size(codec, to);
	if (old_size.width == new_size.width && old_size.height == new_size.height)
		return false;
	if (is_larger(new_size, old_size) != grow) {
		to = from;
		from = from->sibling;
		new_size = old_size;
	}

	codec->clip = from;
	codec_start(codec);
	codec_feed(codec, CODEC_FEW);
	old_frames = codec->input_count;
	codec->manual = true;
	codec->clip = to;
	codec->position = 0;
	REQUIRE(codec_feed_until(codec, has_ended, EVENT_PATIENCE_MS),
		"after the stream changed to %ux%u, %s", new_size.width, new_size.height,
		codec->changes > 1 ? "no buffer had V4L2_BUF_FLAG_LAST" :
				     "no V4L2_EVENT_SOURCE_CHANGE came");

	got = get_rect(codec->capture->node, V4L2_SEL_TGT_COMPOSE);
	CHECK(got.width == new_size.width && got.height == new_size.height,
	      "after the event COMPOSE is %s, and the stream has %ux%u", RECT(got), new_size.width,
	      new_size.height);
	check_first_frames(codec, old_frames, "before the change of resolution");
	return true;
}

static void check_frames_after_change(struct codec *codec)
{
	codec->manual = false;
	codec_process(codec, 1);
	check_codec_frames(codec, "after the change of resolution");
}

static void needs_a_change(bool done)
{
	NEEDS(done,
	      "it takes V4L2_FMT_FLAG_DYN_RESOLUTION, and two --bitstream files of one format and different sizes");
}

CONTRACT(
	dec_stream, resolution_can_change, REQUIRED, "dev-decoder",
	"With V4L2_FMT_FLAG_DYN_RESOLUTION a new size brings the event, then all older frames, a LAST "
	"buffer and EPIPE. Queries give the new size, and with new CAPTURE buffers no frame is lost.")
{
	bool done = false;

	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		if (!change_resolution(codec, true))
			continue;
		CHECK_ERRNO(EPIPE, stream_dequeue(codec->capture),
			    "VIDIOC_DQBUF after the LAST buffer");
		codec_replace_buffers(codec);
		check_frames_after_change(codec);
		done = true;
	}
	needs_a_change(done);
}

static bool buffers_suffice(struct codec *codec)
{
	struct v4l2_control least = { .id = V4L2_CID_MIN_BUFFERS_FOR_CAPTURE };
	const struct stream_buffer *buffer = codec->capture->buffers;

	for (unsigned int i = 0; i < buffer->plane_count; i++)
		if (codec->image.planes[i].size > buffer->memory[i].length)
			return false;
	return codec->image.plane_count == buffer->plane_count &&
	       (call(codec->node, VIDIOC_G_CTRL, &least) ||
		least.value <= (int)codec->capture->count);
}

CONTRACT(dec_stream, start_resumes_after_a_change, REQUIRED, "dev-decoder",
	 "If the CAPTURE buffers suffice for the new size, V4L2_DEC_CMD_START resumes with them.")
{
	bool changed = false, resumed = false;

	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		if (!change_resolution(codec, false))
			continue;
		changed = true;
		codec_read_format(codec);
		if (!buffers_suffice(codec))
			continue;
		codec_resume(codec);
		check_frames_after_change(codec);
		resumed = true;
	}
	needs_a_change(changed);
	NEEDS(resumed, "the smaller stream needs larger or more CAPTURE buffers");
}
