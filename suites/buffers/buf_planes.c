// SPDX-License-Identifier: GPL-2.0-only
/* The array of planes that a multi-planar buffer points to. */
#include "fixtures/buffer_calls.h"
#include "fixtures/first_io.h"
#include "fixtures/image.h"

SUITE(buf_planes, EACH_QUEUE_OF(TYPE(VIDEO_CAPTURE_MPLANE) | TYPE(VIDEO_OUTPUT_MPLANE)));

static struct stream *planar_queue(struct node *dev)
{
	stream_prepare(dev);
	needs_leave_to_stream(dev);
	prefer_several_planes(dev);
	make_nonblocking(dev);
	return stream_allocate(dev, STREAM_BUFFERS);
}

/* Calls @check for each ioctl in turn, with buffer 0 in a state in which that can succeed. */
static void for_each_call(struct node *dev, void (*check)(struct stream *, unsigned int cmd))
{
	struct stream *stream = planar_queue(dev);

	context("VIDIOC_QUERYBUF");
	check(stream, VIDIOC_QUERYBUF);
	if (buffers_prepare(stream, 0, NULL) != ENOTTY) {
		stream_stop(stream);
		context("VIDIOC_PREPARE_BUF");
		check(stream, VIDIOC_PREPARE_BUF);
	}
	stream_stop(stream);
	if (stream_queue(stream, 0))
		return;
	stream_stop(stream);
	context("VIDIOC_QBUF");
	check(stream, VIDIOC_QBUF);
	stream_stop(stream);
	context("VIDIOC_DQBUF");
	if (!is_mem2mem(dev) && !stream_try_start(stream) && !stream_await(stream))
		check(stream, VIDIOC_DQBUF);
}

static void check_length_filled(struct stream *stream, unsigned int cmd)
{
	bool fills_planes = cmd == VIDIOC_QUERYBUF || cmd == VIDIOC_DQBUF;
	struct buffer buffer;

	stream_describe(stream, 0, &buffer);
	buffer.info.length = VIDEO_MAX_PLANES;
	must(stream->node, cmd, &buffer.info);
	REQUIRE(buffer.info.m.planes == buffer.planes, "m.planes no longer points to the array");
	if (CHECK_EQ(get_image(stream->node).plane_count, buffer.info.length,
		     "length, for an array of %u", VIDEO_MAX_PLANES) &&
	    fills_planes && buffer.info.index < stream->count)
		check_same_memory(&stream->buffers[buffer.info.index], &buffer.info,
				  "in the array");
}

CONTRACT(buf_planes, length_becomes_the_count, REQUIRED, "buffer",
	 "Each buffer ioctl takes an array with room to spare, and sets length to the number of "
	 "planes. QUERYBUF and DQBUF fill in each of them.")
{
	for_each_call(dev, check_length_filled);
}

static void check_short_refused(struct stream *stream, unsigned int cmd)
{
	unsigned int planes = stream->buffers[0].plane_count;
	struct buffer buffer;

	stream_describe(stream, 0, &buffer);
	buffer.info.length = planes - 1;
	SPOIL(buffer.planes[planes - 1]);
	REQUIRE(call(stream->node, cmd, &buffer.info),
		"an array of %u was taken for a buffer of %u planes", planes - 1, planes);
	CHECK(all_bytes_are(&buffer.planes[planes - 1], sizeof(buffer.planes[0]), POISON),
	      "the element after the end of the array was written to");

	stream_describe(stream, 0, &buffer);
	buffer.info.m.planes = NULL;
	REQUIRE(call_verbatim(stream->node, cmd, &buffer.info),
		"m.planes is NULL, yet it succeeded");
	check_buffer_states(stream, "after it failed");
}

/* The pages ask the application for the array, and do not say what happens without it. */
CONTRACT(buf_planes, short_array_is_refused, RECOMMENDED, "buffer",
	 "Each buffer ioctl fails if the array is missing or has too few elements, and neither "
	 "writes past it nor loses the buffer.")
{
	for_each_call(dev, check_short_refused);
}

static void check_reserved(struct stream *stream, unsigned int cmd)
{
	struct buffer buffer;

	stream_describe(stream, 0, &buffer);
	FOR_EACH(plane, buffer.planes)
		SPOIL(plane->reserved);
	if (!call(stream->node, cmd, &buffer.info))
		for (unsigned int i = 0; i < buffer_plane_count(&buffer.info); i++)
			CHECK_RESERVED(buffer.planes[i].reserved, "reserved of plane %u", i);
}

CONTRACT(buf_planes, reserved_is_zeroed, RECOMMENDED, "buffer",
	 "Each buffer ioctl zeroes the reserved array of every plane.")
{
	for_each_call(dev, check_reserved);
}
