// SPDX-License-Identifier: GPL-2.0-only
/* What converters and stateful codecs have in common: two queues, and a context for each handle. */
#include <poll.h>

#include "fixtures/codec.h"

SUITE(mem2mem, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

#define ALL (MEM2MEM_CONVERTER | CODECS)

/* Enough for the scattered timestamps to go both up and down. */
#define SCATTERED_FRAMES 4
/* Of a converted picture. The rest may have padding that the hardware leaves alone. */
#define COMPARED_BYTES 16

static __u32 timestamp_type(const struct stream *stream)
{
	return stream->last->info.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK;
}

/* For a codec, its page promises the copy. For a converter, the flag does. */
static void needs_copied_timestamps(const struct codec *codec)
{
	NEEDS(codec->result_count, "no frame came out");
	NEEDS((codec->kind & CODECS) ||
		      timestamp_type(codec->capture) == V4L2_BUF_FLAG_TIMESTAMP_COPY,
	      "the converter does not claim to copy timestamps");
}

/* An encoder may send its headers ahead, in a buffer that comes from no frame. */
static bool is_header(const struct codec *codec, size_t index)
{
	return codec->kind == MEM2MEM_ENCODER && !index && codec->result_count > codec->input_count;
}

static bool is_one_to_one(const struct codec *codec)
{
	if (codec->kind == MEM2MEM_CONVERTER)
		return get_image(codec->output->node).field == codec->image.field;
	return codec->clip && codec->clip->own && codec->result_count == codec->input_count;
}

static bool has_result(const struct codec *codec, int64_t us)
{
	for (size_t i = 0; i < codec->result_count; i++)
		if (codec->results[i].us == us)
			return true;
	return false;
}

static void check_timestamps(const struct codec *codec)
{
	bool exact = is_one_to_one(codec), all_shown = true, right = true;

	for (size_t i = 0; i < codec->result_count && right; i++) {
		const struct codec_result *result = &codec->results[i];

		if (exact && i < codec->input_count)
			right = CHECK_EQ(codec->inputs[i].us, result->us,
					 "the timestamp of frame %zu in microseconds", i);
		else if (!is_header(codec, i))
			right = CHECK(
				codec_origin(codec, result),
				"CAPTURE buffer %zu has a timestamp of %lld us, which no OUTPUT buffer had",
				i, (long long)result->us);
	}
	for (size_t i = 0; i < codec->input_count; i++)
		all_shown &= codec->inputs[i].shown;
	if (!right || !all_shown || !(codec->kind & CODECS) ||
	    codec->result_count < codec->input_count)
		return;
	for (size_t i = 0; i < codec->input_count; i++)
		CHECK(has_result(codec, codec->inputs[i].us),
		      "no CAPTURE buffer has the timestamp of OUTPUT buffer %zu, %lld us", i,
		      (long long)codec->inputs[i].us);
}

CONTRACT(mem2mem, timestamps_are_copied, REQUIRED, "buffer",
	 "Each CAPTURE buffer has the timestamp of the OUTPUT buffer that it comes from, to the "
	 "microsecond, even where that is lower than the one before.")
{
	FOR_EACH_CODEC(codec, dev, ALL) {
		codec->scatter = true;
		codec_start(codec);
		codec_process(codec, SCATTERED_FRAMES);
		needs_copied_timestamps(codec);
		check_timestamps(codec);
	}
}

CONTRACT(mem2mem, timestamp_type_is_copy, RECOMMENDED, "buffer",
	 "The buffers of both queues have V4L2_BUF_FLAG_TIMESTAMP_COPY.")
{
	FOR_EACH_CODEC(codec, dev, ALL) {
		struct stream *queues[] = { codec->output, codec->capture };

		codec_start(codec);
		FOR_EACH(queue, queues)
			CHECK_SYMBOL(buf_flags, V4L2_BUF_FLAG_TIMESTAMP_COPY,
				     (*queue)->buffers[0].info.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK,
				     "the timestamp type of %s",
				     SYMBOL(buf_type, (*queue)->node->type));
	}
}

static void process_with_flag(struct codec *codec, __u32 flag)
{
	codec->flags = flag;
	codec_start(codec);
	codec_process(codec, 2);
	needs_copied_timestamps(codec);
	/* The pages of the codecs promise the timestamp alone. */
	NEEDS(timestamp_type(codec->capture) == V4L2_BUF_FLAG_TIMESTAMP_COPY,
	      "the codec does not claim V4L2_BUF_FLAG_TIMESTAMP_COPY");
}

CONTRACT(mem2mem, timestamp_source_is_copied, REQUIRED, "buffer",
	 "The flags that give a timestamp's source are copied along with it.")
{
	FOR_EACH_CODEC(codec, dev, ALL) {
		process_with_flag(codec, V4L2_BUF_FLAG_TSTAMP_SRC_SOE);
		for (size_t i = 0; i < codec->result_count; i++)
			if (!is_header(codec, i))
				CHECK((codec->results[i].flags & V4L2_BUF_FLAG_TSTAMP_SRC_MASK) ==
					      codec->flags,
				      "CAPTURE buffer %zu lacks the V4L2_BUF_FLAG_TSTAMP_SRC_SOE of its source",
				      i);
	}
}

CONTRACT(mem2mem, timecode_is_copied, RECOMMENDED, "buffer",
	 "A converter hands an OUTPUT buffer's timecode on with the frame.")
{
	NEEDS(needs_codec(dev, ALL) == MEM2MEM_CONVERTER,
	      "a codec's stream may have timecodes of its own");
	FOR_EACH_CODEC(codec, dev, ALL) {
		process_with_flag(codec, V4L2_BUF_FLAG_TIMECODE);
		for (size_t i = 0; i < codec->result_count; i++) {
			const struct codec_result *result = &codec->results[i];
			struct v4l2_timecode expected = codec_timecode(result->us);

			if (CHECK(result->flags & V4L2_BUF_FLAG_TIMECODE,
				  "CAPTURE buffer %zu lacks V4L2_BUF_FLAG_TIMECODE", i) &&
			    codec_origin(codec, result))
				CHECK_SAME(v4l2_timecode, &expected, &result->timecode,
					   "the timecode of CAPTURE buffer %zu", i);
		}
	}
}

CONTRACT(
	mem2mem, poll_tells_the_queues_apart, REQUIRED, "func-poll",
	"POLLIN means that a CAPTURE buffer can be dequeued, and POLLOUT that an OUTPUT buffer can.")
{
	FOR_EACH_CODEC(codec, dev, ALL) {
		codec_start(codec);
		codec_process(codec, CODEC_FEW);
		CHECK(!(codec->false_promises & POLLIN),
		      "poll() gave POLLIN, and VIDIOC_DQBUF on CAPTURE then EAGAIN");
		CHECK(!(codec->false_promises & POLLOUT),
		      "poll() gave POLLOUT, and VIDIOC_DQBUF on OUTPUT then EAGAIN");
	}
}

CONTRACT(mem2mem, queues_start_in_either_order, REQUIRED, "dev-mem2mem",
	 "A converter or encoder works once both queues stream, whichever was started first.")
{
	NEEDS(needs_codec(dev, ALL) != MEM2MEM_DECODER, "a decoder begins with OUTPUT");
	FOR_EACH_CODEC(codec, dev, ALL) {
		codec_configure(codec);
		codec_start_capture(codec);
		codec_start_output(codec);
		codec_process(codec, 1);
		check_codec_frames(codec, "with CAPTURE started first");

		codec_afresh(codec);
		codec_configure(codec);
		codec_start_output(codec);
		codec_feed(codec, 1);
		codec_start_capture(codec);
		codec_process(codec, 0);
		check_codec_frames(codec, "with a frame queued before CAPTURE was started");
	}
}

static struct codec *start_second(const struct codec *codec)
{
	struct codec *second = codec_twin(codec);

	second->second = true;
	if (codec->clip && codec->clip->sibling)
		second->clip = codec->clip->sibling;
	codec_start(second);
	return second;
}

static void check_own_results(struct codec *codec, const struct codec *other, const char *which)
{
	struct image now = get_image(codec->capture->node);

	check_codec_frames(codec, which);
	CHECK_SAME_IMAGE(codec->capture->node, &codec->image, &now, "%s, the CAPTURE format",
			 which);
	for (size_t i = 0; i < codec->result_count; i++)
		CHECK(!codec_origin(other, &codec->results[i]),
		      "%s, CAPTURE buffer %zu has a timestamp of the other handle's", which, i);
}

static void check_same_conversion(const struct codec *alone, const struct codec *shared)
{
	for (size_t i = 0; i < MIN(2, MIN(alone->result_count, shared->result_count)); i++) {
		const struct codec_result *expected = &alone->results[i],
					  *got = &shared->results[i];

		if (CHECK_EQ(expected->size, got->size,
			     "the payload of frame %zu, beside another handle", i))
			CHECK(!memcmp(expected->data, got->data,
				      MIN(COMPARED_BYTES,
					  MIN(expected->data_size, got->data_size))),
			      "frame %zu begins with %#x when the handle is alone, and with %#x beside another",
			      i, expected->data[0], got->data[0]);
	}
}

CONTRACT(mem2mem, contexts_stream_at_once, REQUIRED, "dev-mem2mem",
	 "Two handles that stream at once, with different sizes and pictures, each get their own "
	 "frames, as they would alone.")
{
	FOR_EACH_CODEC(codec, dev, ALL) {
		struct codec alone = { 0 }, *second;

		if (codec->kind == MEM2MEM_CONVERTER) {
			codec_start(codec);
			codec_process(codec, 2);
			alone = *codec;
			codec_afresh(codec);
		}
		codec_start(codec);
		second = start_second(codec);
		for (int i = 0; i < 2; i++) {
			codec_feed(codec, 1);
			codec_feed(second, 1);
		}
		codec_process(codec, 0);
		codec_process(second, 0);
		check_own_results(codec, second, "on the first handle");
		check_own_results(second, codec, "on the second handle");
		check_same_conversion(&alone, codec);
		codec_close(second);
	}
}

CONTRACT(mem2mem, context_outlives_another, REQUIRED, "dev-mem2mem",
	 "A handle's stream goes on when another is closed with work still queued.")
{
	FOR_EACH_CODEC(codec, dev, ALL) {
		struct codec *second;

		codec_start(codec);
		second = start_second(codec);
		codec_feed(second, 2);
		codec_feed(codec, 1);
		codec_close(second);
		codec_process(codec, 1);
		check_codec_frames(codec, "after another handle was closed");
	}
}
