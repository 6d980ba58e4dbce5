// SPDX-License-Identifier: GPL-2.0-only
/* Hints about caches, and the spare bytes beside them. */
#include "fixtures/buffer_calls.h"
#include "fixtures/common_rules.h"

SUITE(buf_hints, EACH_QUEUE_OF(VIDEO_TYPES));

#define CACHE_FLAGS (V4L2_BUF_FLAG_NO_CACHE_INVALIDATE | V4L2_BUF_FLAG_NO_CACHE_CLEAN)

static struct v4l2_requestbuffers hinted_request(struct node *dev, __u32 memory)
{
	return (struct v4l2_requestbuffers){ .count = 1,
					     .type = dev->type,
					     .memory = memory,
					     .flags = V4L2_MEMORY_FLAG_NON_COHERENT };
}

CONTRACT(buf_hints, hints_are_never_refused, REQUIRED, "vidioc-reqbufs",
	 "The NON_COHERENT flag and the two cache flags of a buffer are used or ignored. They make "
	 "no call fail, whether or not the queue supports hints.")
{
	struct stream *stream = idle_queue(dev, 1);
	struct v4l2_requestbuffers request = hinted_request(dev, V4L2_MEMORY_MMAP);
	struct v4l2_create_buffers create = buffers_creation(dev, 1);
	struct buffer buffer;
	int err;

	note("cache hints are %s",
	     stream->capabilities & V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS ? "used" : "ignored");
	err = call(dev, VIDIOC_REQBUFS, &request);
	NEEDS(err != ENOMEM && (err || request.count), "no non-coherent memory is free");
	if (!CHECK_ERRNO(0, err, "VIDIOC_REQBUFS with NON_COHERENT"))
		return;
	create.flags = V4L2_MEMORY_FLAG_NON_COHERENT;
	err = call(dev, VIDIOC_CREATE_BUFS, &create);
	if (err != ENOTTY && err != ENOMEM && err != ENOBUFS)
		CHECK_ERRNO(0, err, "VIDIOC_CREATE_BUFS with NON_COHERENT, like the other buffers");

	must_queue(stream, 0);
	stream_stop(stream);
	stream_describe(stream, 0, &buffer);
	buffer.info.flags = CACHE_FLAGS;
	CHECK_ERRNO(0, stream_submit(stream, &buffer), "VIDIOC_QBUF with both cache flags");
}

static void check_echo(struct node *dev, __u32 memory, bool effective)
{
	struct v4l2_requestbuffers request = hinted_request(dev, memory);

	if (!call(dev, VIDIOC_REQBUFS, &request))
		CHECK_EQ(
			effective ? V4L2_MEMORY_FLAG_NON_COHERENT : 0, request.flags,
			"flags from VIDIOC_REQBUFS for %s memory, where NON_COHERENT has %s effect",
			SYMBOL(memory, memory), effective ? "an" : "no");
}

/* The page says when the flag has an effect, but not what is returned. */
CONTRACT(buf_hints, answer_shows_the_effect, RECOMMENDED, "vidioc-reqbufs",
	 "REQBUFS returns NON_COHERENT just for MMAP buffers on a queue that supports cache hints, "
	 "and zeroes reserved.")
{
	__u32 caps = idle_queue(dev, 1)->capabilities;
	struct v4l2_requestbuffers none = { .type = dev->type, .memory = V4L2_MEMORY_MMAP };

	NEEDS(kernel_at_least(5, 16), "the kernel has no NON_COHERENT flag");
	check_echo(dev, V4L2_MEMORY_MMAP, caps & V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS);
	check_echo(dev, V4L2_MEMORY_DMABUF, false);
	CHECK_ZEROES(dev, VIDIOC_REQBUFS, &none, reserved);
}
