// SPDX-License-Identifier: GPL-2.0-only
/* What a stateful encoder offers, and how its two formats depend on each other. */
#include "fixtures/codec_rules.h"
#include "fixtures/parm.h"
#include "fixtures/selection.h"

SUITE(enc_setup, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

CONTRACT(enc_setup, coded_formats_stay_listed, REQUIRED, "dev-encoder",
	 "CAPTURE lists all coded formats, whatever the format on OUTPUT is.")
{
	check_coded_list_is_fixed(dev, MEM2MEM_ENCODER);
}

CONTRACT(enc_setup, raw_formats_fit_the_coded_one, REQUIRED, "dev-encoder",
	 "OUTPUT lists the raw formats that go with the coded one. Each can be set, any other is "
	 "adjusted to one of them, and the coded format stays.")
{
	check_raw_list_fits(dev, MEM2MEM_ENCODER);
}

CONTRACT(enc_setup, buffers_lock_the_coded_format, REQUIRED, "dev-encoder",
	 "While either queue has buffers, changing the format on CAPTURE gives EBUSY.")
{
	check_coded_format_is_locked(dev, MEM2MEM_ENCODER);
}

/* The most that a codec rounds a side up by: a superblock of AV1. */
#define LARGEST_BLOCK 128

static struct mode set_source(struct codec *codec, __u32 width, __u32 height)
{
	struct mode mode = { get_image(codec->output->node).mode.pixelformat, width, height };

	return mem2mem_set_mode(codec->output, mode).mode;
}

static bool is_near(__u32 a, __u32 b)
{
	return MAX(a, b) - MIN(a, b) < LARGEST_BLOCK;
}

CONTRACT(enc_setup, coded_size_is_read_only, REQUIRED, "dev-encoder",
	 "The width and height on CAPTURE follow the source. Those in a request are ignored.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		struct mode source, coded, answers[2];

		for (__u32 i = 0; i < ARRAY_SIZE(answers); i++)
			answers[i] = mem2mem_set_mode(
					     codec->capture,
					     (struct mode){ codec->fourcc, 320 << 2 * i, 240 << i })
					     .mode;
		CHECK(answers[0].width == answers[1].width &&
			      answers[0].height == answers[1].height,
		      "with one source, VIDIOC_S_FMT on CAPTURE gives %s for 320x240 and %s for 1280x480",
		      mode_name(answers[0]), mode_name(answers[1]));

		source = set_source(codec, 960, 544);
		coded = get_image(codec->capture->node).mode;
		/* pixfmt-v4l2 asks for zeros here. */
		if (coded.width || coded.height)
			CHECK(is_near(source.width, coded.width) &&
				      is_near(source.height, coded.height),
			      "the source was set to %s, and CAPTURE has %s", mode_name(source),
			      mode_name(coded));
	}
}

CONTRACT(
	enc_setup, source_format_resets_the_crop, REQUIRED, "dev-encoder",
	"Setting the OUTPUT format makes the crop, its default and its bounds the whole source frame.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		struct node *output = codec->output->node;
		struct v4l2_rect part, bounds, preset, crop;
		struct mode source;

		codec_configure(codec);
		NEEDS(!try_get_rect(output, V4L2_SEL_TGT_CROP, &crop), "the encoder does not crop");
		/* Multiples of every block size, so that the frame has no padding. */
		set_source(codec, 1024, 512);
		part = rect_part(get_rect(output, V4L2_SEL_TGT_CROP), 0, 0, 12, 12);
		try_set_rect(output, V4L2_SEL_TGT_CROP, 0, &part);
		source = set_source(codec, 896, 640);

		bounds = get_rect(output, V4L2_SEL_TGT_CROP_BOUNDS);
		preset = get_rect(output, V4L2_SEL_TGT_CROP_DEFAULT);
		crop = get_rect(output, V4L2_SEL_TGT_CROP);
		CHECK(rect_equal(bounds, (struct v4l2_rect){ 0, 0, source.width, source.height }),
		      "CROP_BOUNDS is %s for a source of %s", RECT(bounds), mode_name(source));
		CHECK(rect_equal(preset, bounds), "CROP_DEFAULT is %s, and CROP_BOUNDS %s",
		      RECT(preset), RECT(bounds));
		CHECK(rect_equal(crop, preset),
		      "CROP is %s after VIDIOC_S_FMT, and CROP_DEFAULT %s", RECT(crop),
		      RECT(preset));
	}
}

static int try_set_interval(struct stream *stream, __u32 rate, struct v4l2_fract *got)
{
	struct v4l2_captureparm parm = { .timeperframe = { 1, rate } };
	int err = try_set_parm(stream->node, &parm);

	*got = parm.timeperframe;
	return err;
}

static void check_interval(struct stream *stream, struct v4l2_fract expected, const char *when)
{
	struct v4l2_fract got = get_parm(stream->node).timeperframe;

	CHECK(fract_is_close(expected, got), "the interval on %s %s: expected %s, got %s",
	      is_output(stream->node) ? "OUTPUT" : "CAPTURE", when, FRACT(expected), FRACT(got));
}

CONTRACT(enc_setup, frame_interval_can_be_set, RECOMMENDED, "dev-encoder",
	 "S_PARM works on OUTPUT, as it is a step of the initialization that is not optional.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		struct v4l2_fract interval;

		codec_configure(codec);
		CHECK_ERRNO(0, try_set_interval(codec->output, 24, &interval),
			    "VIDIOC_S_PARM on OUTPUT");
	}
}

CONTRACT(enc_setup, coded_interval_follows_the_raw_one, REQUIRED, "dev-encoder",
	 "Setting the interval on OUTPUT gives CAPTURE the same.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		struct v4l2_captureparm coded;
		struct v4l2_fract interval;

		codec_configure(codec);
		for (__u32 rate = 12; rate <= 24; rate += 12)
			if (!try_set_interval(codec->output, rate, &interval) &&
			    !try_get_parm(codec->capture->node, &coded))
				check_interval(codec->capture, interval,
					       "after that on OUTPUT was set");
	}
}

static __u32 format_flags(struct codec *codec)
{
	struct v4l2_fmtdesc entry = { .type = codec->capture->node->type };

	ENUMERATE(codec->capture->node, VIDIOC_ENUM_FMT, &entry)
		if (entry.pixelformat == codec->fourcc)
			return entry.flags;
	return 0;
}

CONTRACT(enc_setup, coded_interval_can_differ, REQUIRED, "vidioc-enum-fmt",
	 "With V4L2_FMT_FLAG_ENC_CAP_FRAME_INTERVAL, the interval on CAPTURE can be set to another "
	 "value, and that on OUTPUT stays.")
{
	FOR_EACH_CODEC(codec, dev, MEM2MEM_ENCODER) {
		struct v4l2_fract raw, coded;

		if (!(format_flags(codec) & V4L2_FMT_FLAG_ENC_CAP_FRAME_INTERVAL))
			continue;
		codec_configure(codec);
		if (!CHECK_ERRNO(0, try_set_interval(codec->output, 30, &raw),
				 "VIDIOC_S_PARM on OUTPUT") ||
		    !CHECK_ERRNO(0, try_set_interval(codec->capture, 15, &coded),
				 "VIDIOC_S_PARM on CAPTURE"))
			continue;
		CHECK(!fract_is_close(raw, coded),
		      "CAPTURE was asked for 1/15, and keeps OUTPUT's %s", FRACT(coded));
		check_interval(codec->capture, coded, "after it was set");
		check_interval(codec->output, raw, "after that on CAPTURE was set");
	}
}
