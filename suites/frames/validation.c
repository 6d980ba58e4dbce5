// SPDX-License-Identifier: GPL-2.0-only
/* STREAMON on a pipeline whose formats do not match. media_busy.c has the missing link. */
#include <stdio.h>

#include "fixtures/image.h"
#include "fixtures/links.h"
#include "fixtures/pad.h"
#include "fixtures/pipeline.h"

SUITE(validation, .nodes = NODE_VIDEO, .caps = V4L2_CAP_STREAMING, .types = VIDEO_CAPTURE_TYPES,
      .each = EACH_TYPE);

enum aspect {
	WIDTH,
	HEIGHT,
	BUS_CODE,
	ASPECTS
};

static struct pipeline *needs_pipeline(struct node *dev)
{
	struct pipeline *pipeline = pipeline_prepare_small(dev);

	SUITE_NEEDS(pipeline, "the application configures no pipeline for this node");
	return pipeline;
}

static const char *frames_name(const struct v4l2_mbus_framefmt *format)
{
	return tmpf("%s %ux%u", SYMBOL(bus_code, format->code), format->width, format->height);
}

static bool differ_in(enum aspect aspect, const struct v4l2_mbus_framefmt *a,
		      const struct v4l2_mbus_framefmt *b)
{
	return aspect == WIDTH	? a->width != b->width :
	       aspect == HEIGHT ? a->height != b->height :
				  a->code != b->code;
}

/* The nearest in value, which is of the same family and so seldom takes more memory. */
static __u32 other_code(struct node *pad, __u32 code)
{
	struct v4l2_subdev_mbus_code_enum entry = { .pad = pad->pad, .which = ACTIVE };
	__u32 below = 0, above = UINT32_MAX;

	ENUMERATE(pad, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &entry) {
		if (entry.code < code)
			below = MAX(below, entry.code);
		if (entry.code > code)
			above = MIN(above, entry.code);
	}
	if (below && code - below <= above - code)
		return below;
	return above == UINT32_MAX ? code : above;
}

/* Frames only get smaller, so that a driver which does start cannot overrun its buffers. */
static bool spoil(struct node *pad, enum aspect aspect, struct v4l2_mbus_framefmt *format)
{
	struct v4l2_mbus_framefmt before = *format;

	if (aspect == WIDTH)
		format->width = format->width * 3 / 4;
	else if (aspect == HEIGHT)
		format->height = format->height * 3 / 4;
	else
		format->code = other_code(pad, format->code);
	return !pad_set_format(pad, ACTIVE, format) && format->width <= before.width &&
	       format->height <= before.height && differ_in(aspect, &before, format);
}

static int try_start(struct pipeline *pipeline)
{
	NEEDS(!stream_try_allocate(pipeline->stream, STREAM_BUFFERS), "%s",
	      pipeline->stream->problem);
	return stream_try_start(pipeline->stream);
}

/* True if the driver refuses with EPIPE, or else takes the formats as compatible and streams. */
static bool refuses_or_streams(struct pipeline *pipeline, const char *mismatch)
{
	int err = try_start(pipeline);
	bool streams = !err && stream_wait(pipeline->stream, 1);

	if (streams)
		note("the driver streams with %s", mismatch);
	return streams || err == EPIPE;
}

/* A change at the source leaves every later link valid, so it is this one that must be refused. */
static void check_link(struct pipeline *pipeline, const struct link *link, enum aspect aspect)
{
	struct node source = pipeline_pad(pipeline, link->source);
	struct node sink = pipeline_pad(pipeline, link->sink);
	char mismatch[256], problem[sizeof(pipeline->stream->problem)];
	struct v4l2_mbus_framefmt valid, sent, taken;
	bool holds = true;

	if (!source.device || !sink.device || pad_get_format(&source, ACTIVE, &valid))
		return;
	sent = valid;
	if (spoil(&source, aspect, &sent) && !pad_get_format(&sink, ACTIVE, &taken) &&
	    differ_in(aspect, &sent, &taken)) {
		snprintf(mismatch, sizeof(mismatch), "%s going into %s on %s", frames_name(&sent),
			 frames_name(&taken), link_name(link));
		holds = refuses_or_streams(pipeline, mismatch) && check_held();
		memcpy(problem, pipeline->stream->problem, sizeof(problem));
		pipeline_stop(pipeline);
	}
	pad_set_format(&source, ACTIVE, &valid);
	if (holds)
		return;
	/* The mismatch is to blame only if frames come without it. */
	pipeline_restart(pipeline);
	FAIL("with %s: %s; return EPIPE from link_validate() for formats that cannot work",
	     mismatch, problem);
}

CONTRACT(
	validation, pad_mismatch_gives_epipe, REQUIRED, "dev-subdev",
	"If the width, height or bus code differs between two linked pads of sub-devices, STREAMON "
	"gives EPIPE, unless the formats are compatible and frames come.")
{
	struct pipeline *pipeline = needs_pipeline(dev);

	for (size_t i = 0; i < pipeline->route.length; i++)
		for (enum aspect aspect = 0; aspect < ASPECTS; aspect++)
			check_link(pipeline, pipeline->route.links[i], aspect);
}

/* Buffers only get larger, for the same reason. False if the node does not take the size. */
static bool enlarge(struct node *dev, const struct image *valid, enum aspect aspect,
		    struct image *got)
{
	*got = *valid;
	memset(got->planes, 0, sizeof(got->planes));
	*(aspect == WIDTH ? &got->mode.width : &got->mode.height) *= 2;
	return !negotiate_image(dev, VIDIOC_S_FMT, got, got) &&
	       got->mode.width >= valid->mode.width && got->mode.height >= valid->mode.height &&
	       (got->mode.width > valid->mode.width || got->mode.height > valid->mode.height);
}

static void needs_plain_node(struct node *dev, struct pipeline *pipeline)
{
	const struct link *last = pipeline->route.links[pipeline->route.length - 1];
	struct v4l2_selection compose = { .type = dev->type, .target = V4L2_SEL_TGT_COMPOSE };

	NEEDS(pipeline_pad(pipeline, last->source).device, "no pad format feeds the node");
	NEEDS(call(dev, VIDIOC_G_SELECTION, &compose), "the node can compose into a larger buffer");
}

/* The page speaks of pads, and a DMA engine that scales may have no other way to show it. */
CONTRACT(validation, node_mismatch_gives_epipe, RECOMMENDED, "vidioc-streamon",
	 "STREAMON gives EPIPE if the node's width or height is not that of the pad that feeds it.")
{
	struct pipeline *pipeline = needs_pipeline(dev);
	struct image valid = get_image(dev), larger;

	needs_plain_node(dev, pipeline);
	for (enum aspect aspect = WIDTH; aspect <= HEIGHT; aspect++) {
		if (!enlarge(dev, &valid, aspect, &larger))
			continue;
		CHECK_ERRNO(EPIPE, try_start(pipeline), "STREAMON in %s, on a pipeline for %ux%u",
			    mode_name(larger.mode), valid.mode.width, valid.mode.height);
		pipeline_stop(pipeline);
	}
}

CONTRACT(validation, refused_pipeline_can_be_mended, REQUIRED, "vidioc-streamon",
	 "A refused STREAMON leaves nothing locked: the format can be corrected, and then streams.")
{
	struct pipeline *pipeline = needs_pipeline(dev);
	struct image valid = get_image(dev), got;
	int err;

	pipeline_restart(pipeline);
	pipeline_stop(pipeline);
	NEEDS(enlarge(dev, &valid, WIDTH, &got), "the node takes no other size");
	err = try_start(pipeline);
	NEEDS(err, "the driver starts with sizes that differ");
	pipeline_stop(pipeline);

	context("after STREAMON gave %s", errno_name(err));
	if (CHECK_ERRNO(0, negotiate_image(dev, VIDIOC_S_FMT, &valid, &got), "S_FMT") &&
	    CHECK_ERRNO(0, try_start(pipeline), "STREAMON on the pipeline that streamed before"))
		CHECK(stream_wait(pipeline->stream, 1), "%s; undo all of a start that fails",
		      pipeline->stream->problem);
}
