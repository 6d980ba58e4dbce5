// SPDX-License-Identifier: GPL-2.0-only
/* How a stateful decoder reports the stream that it has parsed, and the set-up of CAPTURE. */
#include "fixtures/codec.h"
#include "fixtures/common_rules.h"
#include "fixtures/event.h"
#include "fixtures/selection.h"

SUITE(dec_init, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

/* Each takes a stream of its own. */
#define MAX_RAW_FORMATS 6

static bool try_parse(struct codec *codec)
{
	codec_start_output(codec);
	if (!codec_parse(codec, EVENT_PATIENCE_MS))
		return false;
	codec_read_format(codec);
	return true;
}

static bool can_announce(struct codec *codec)
{
	return !event_subscribe(codec->node, V4L2_EVENT_SOURCE_CHANGE, 0, 0);
}

static void needs_parsed_stream(struct codec *codec)
{
	codec_configure(codec);
	NEEDS(can_announce(codec) && try_parse(codec),
	      "the decoder does not say when it has parsed the stream");
}

static void check_announced(struct codec *codec, __u32 width, __u32 height)
{
	struct image coded;

	REQUIRE(can_announce(codec), "V4L2_EVENT_SOURCE_CHANGE cannot be subscribed to");
	codec_configure(codec);
	coded = get_image(codec->output->node);
	coded.mode.width = width;
	coded.mode.height = height;
	negotiate_image(codec->output->node, VIDIOC_S_FMT, &coded, &coded);
	REQUIRE(try_parse(codec),
		"with %ux%u set on OUTPUT, %zu frames brought no V4L2_EVENT_SOURCE_CHANGE with "
		"V4L2_EVENT_SRC_CH_RESOLUTION",
		width, height, codec->input_count);
}

CONTRACT(
	dec_init, stream_is_announced, REQUIRED, "dev-decoder",
	"Once the decoder has parsed the stream's size it sends V4L2_EVENT_SOURCE_CHANGE, while only "
	"OUTPUT streams, and even if the application had set the right size.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		struct mode found;

		check_announced(codec, 0, 0);
		found = codec->image.mode;
		codec_afresh(codec);
		check_announced(codec, found.width, found.height);
	}
}

static struct v4l2_fmtdesc *raw_formats(struct codec *codec, size_t *count)
{
	struct node *capture = codec->capture->node;

	return list_entries(capture, VIDIOC_ENUM_FMT,
			    &(struct v4l2_fmtdesc){ .type = capture->type }, count);
}

static bool is_among(__u32 fourcc, const struct v4l2_fmtdesc *formats, size_t count)
{
	while (count--)
		if (formats[count].pixelformat == fourcc)
			return true;
	return false;
}

CONTRACT(
	dec_init, capture_format_fits_the_stream, REQUIRED, "dev-decoder",
	"After the event, CAPTURE has a listed format that holds the stream's pictures, and COMPOSE "
	"is their visible part.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		const struct bitstream *stream = &codec->clip->stream;
		struct v4l2_fmtdesc *formats;
		struct v4l2_rect visible;
		struct mode mode;
		size_t count;

		needs_parsed_stream(codec);
		mode = codec->image.mode;
		formats = raw_formats(codec, &count);
		CHECK(is_among(mode.pixelformat, formats, count),
		      "CAPTURE has %s, which it does not list", FOURCC(mode.pixelformat));
		visible = get_rect(codec->capture->node, V4L2_SEL_TGT_COMPOSE);
		CHECK(visible.width && visible.height &&
			      rect_contains((struct v4l2_rect){ 0, 0, mode.width, mode.height },
					    visible),
		      "COMPOSE is %s, which is no part of the frame buffer of %s", RECT(visible),
		      mode_name(mode));
		/* What the header of an IVF file says need not be true. */
		if (stream->fourcc == V4L2_PIX_FMT_FWHT)
			CHECK(visible.width == stream->width && visible.height == stream->height,
			      "COMPOSE is %s for a stream of %ux%u", RECT(visible), stream->width,
			      stream->height);
	}
}

CONTRACT(dec_init, parsing_adds_no_format, REQUIRED, "dev-decoder",
	 "What CAPTURE lists for the parsed stream, it has listed for the coded format before.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		struct v4l2_fmtdesc *before, *after;
		size_t before_count, after_count;

		codec_configure(codec);
		before = raw_formats(codec, &before_count);
		needs_parsed_stream(codec);
		after = raw_formats(codec, &after_count);
		for (size_t i = 0; i < after_count; i++)
			CHECK(is_among(after[i].pixelformat, before, before_count),
			      "%s is listed only once the stream is parsed, so an application that "
			      "queries the decoder's capabilities misses it",
			      FOURCC(after[i].pixelformat));
	}
}

static void check_equal_targets(struct node *capture, __u32 target, __u32 model, bool size_only)
{
	struct v4l2_rect got = get_rect(capture, target), expected = get_rect(capture, model);

	CHECK(size_only ? got.width == expected.width && got.height == expected.height :
			  rect_equal(got, expected),
	      "%s is %s, and %s is %s", TARGET(target), RECT(got), TARGET(model), RECT(expected));
}

CONTRACT(dec_init, rectangles_describe_the_stream, REQUIRED, "dev-decoder",
	 "After the event, CAPTURE has all crop and compose targets. CROP and COMPOSE are at their "
	 "defaults, which have the visible size, and lie within their bounds and the padding.")
{
	static const __u32 targets[] = {
		V4L2_SEL_TGT_CROP_BOUNDS,    V4L2_SEL_TGT_CROP_DEFAULT,	   V4L2_SEL_TGT_CROP,
		V4L2_SEL_TGT_COMPOSE_BOUNDS, V4L2_SEL_TGT_COMPOSE_DEFAULT, V4L2_SEL_TGT_COMPOSE,
		V4L2_SEL_TGT_COMPOSE_PADDED
	};

	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		struct node *capture = codec->capture->node;
		struct text missing = { 0 };

		needs_parsed_stream(codec);
		FOR_EACH(target, targets)
			if (!has_rect(capture, *target))
				text_add(&missing, " %s", TARGET(*target));
		if (!CHECK(!missing.length, "VIDIOC_G_SELECTION refuses%s", text_get(&missing)))
			continue;
		check_equal_targets(capture, V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_CROP_DEFAULT, false);
		check_equal_targets(capture, V4L2_SEL_TGT_COMPOSE, V4L2_SEL_TGT_COMPOSE_DEFAULT,
				    false);
		check_equal_targets(capture, V4L2_SEL_TGT_COMPOSE_DEFAULT, V4L2_SEL_TGT_CROP, true);
		check_target_inside(capture, V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_CROP_BOUNDS);
		check_target_inside(capture, V4L2_SEL_TGT_COMPOSE, V4L2_SEL_TGT_COMPOSE_BOUNDS);
		check_target_inside(capture, V4L2_SEL_TGT_COMPOSE, V4L2_SEL_TGT_COMPOSE_PADDED);
	}
}

CONTRACT(dec_init, capture_format_resets_compose, REQUIRED, "dev-decoder",
	 "COMPOSE is read-only, or is what S_SELECTION returned, until S_FMT on CAPTURE resets it.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		struct node *capture = codec->capture->node;
		struct v4l2_rect before, set, got;
		struct image image;

		needs_parsed_stream(codec);
		NEEDS(!try_get_rect(capture, V4L2_SEL_TGT_COMPOSE, &before),
		      "no COMPOSE rectangle");
		set = rect_part(before, 0, 0, 8, 8);
		if (try_set_rect(capture, V4L2_SEL_TGT_COMPOSE, 0, &set))
			set = before;
		got = get_rect(capture, V4L2_SEL_TGT_COMPOSE);
		CHECK(rect_equal(set, got), "COMPOSE after VIDIOC_S_SELECTION: expected %s, got %s",
		      RECT(set), RECT(got));

		image = get_image(capture);
		NEEDS(!negotiate_image(capture, VIDIOC_S_FMT, &image, &image),
		      "the format cannot be set");
		got = get_rect(capture, V4L2_SEL_TGT_COMPOSE);
		if (!rect_equal(before, got))
			check_equal_targets(capture, V4L2_SEL_TGT_COMPOSE,
					    V4L2_SEL_TGT_COMPOSE_DEFAULT, false);
	}
}

static bool decodes_to(struct codec *codec, __u32 fourcc)
{
	struct mode mode;

	codec_afresh(codec);
	needs_parsed_stream(codec);
	mode = (struct mode){ fourcc, codec->image.mode.width, codec->image.mode.height };
	if (!CHECK_SYMBOL(fourcc, fourcc, mem2mem_set_mode(codec->capture, mode).mode.pixelformat,
			  "the format from VIDIOC_S_FMT for one that is listed for the stream"))
		return false;
	codec_start_capture(codec);
	/* The one buffer that was parsed may hold only a field. */
	codec_process(codec, 1);
	check_codec_frames(codec, tmpf("decoding to %s", FOURCC(fourcc)));
	return codec->result_count &&
	       CHECK(codec->results[0].mode.pixelformat == fourcc,
		     "%s is listed for the stream, but once it was set the decoder changed to %s",
		     FOURCC(fourcc), FOURCC(codec->results[0].mode.pixelformat));
}

CONTRACT(dec_init, listed_formats_suit_the_stream, REQUIRED, "dev-decoder",
	 "After the event, CAPTURE lists only formats that the stream can be decoded to.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		struct v4l2_fmtdesc *formats;
		size_t count;

		needs_parsed_stream(codec);
		formats = raw_formats(codec, &count);
		for (size_t i = 0; i < MIN(count, MAX_RAW_FORMATS); i++)
			if (!decodes_to(codec, formats[i].pixelformat))
				break;
	}
}

CONTRACT(
	dec_init, event_need_not_be_awaited, RECOMMENDED, "dev-decoder",
	"An application that knows the size may set CAPTURE up at once. If the decoder needs other "
	"buffers it changes the resolution, and no frame is lost.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		if (!codec->clip->stream.width)
			continue;
		codec_configure(codec);
		codec_start_output(codec);
		NEEDS(!stream_try_allocate(codec->capture, 1),
		      "CAPTURE gets no buffers before the stream is parsed: %s",
		      codec->capture->problem);
		stream_release(codec->capture);
		codec_start_capture(codec);
		codec_process(codec, CODEC_FEW);
		check_codec_frames(codec, "with CAPTURE set up before the first frame");
	}
}

CONTRACT(
	dec_init, handle_takes_another_stream, REQUIRED, "dev-decoder",
	"Once both queues are stopped and their buffers freed, the handle can be initialized again.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_DECODER) {
		codec_start(codec);
		codec_feed(codec, 2);
		stream_release(codec->output);
		stream_release(codec->capture);
		codec_collect(codec);
		codec_read_format(codec);
		codec_forget(codec);

		codec->clip = codec->clip->sibling ?: codec->clip;
		codec->position = 0;
		codec_start(codec);
		codec_process(codec, 2);
		check_codec_frames(codec, "in the second stream");
	}
}
