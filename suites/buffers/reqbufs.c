// SPDX-License-Identifier: GPL-2.0-only
/* Allocating and freeing buffers, and what the capability flags promise. */
#include "fixtures/buffer_calls.h"

SUITE(reqbufs, EACH_QUEUE);

static void check_request(struct node *dev, __u32 count)
{
	struct v4l2_requestbuffers answer;
	int err = buffers_request(dev, V4L2_MEMORY_MMAP, count, &answer);

	NEEDS(err != ENOMEM || !count, "no memory for %u buffers", count);
	context("VIDIOC_REQBUFS for %u buffers", count);
	if (!CHECK_ERRNO(0, err, "result"))
		return;
	CHECK_SYMBOL(buf_type, dev->type, answer.type, "type");
	CHECK_SYMBOL(memory, V4L2_MEMORY_MMAP, answer.memory, "memory");
	if (count || CHECK_EQ(0, answer.count, "count"))
		check_buffer_count(dev, answer.count, "afterwards");
}

CONTRACT(
	reqbufs, count_is_what_exists, REQUIRED, "vidioc-reqbufs",
	"Each request replaces the buffers by as many as the returned count says, numbered from 0. "
	"A count of zero frees them all.")
{
	struct stream *stream = idle_queue(dev, 1);

	check_buffer_count(dev, stream->count, "after VIDIOC_REQBUFS");
	check_request(dev, stream->count + 1);
	check_request(dev, 1);
	check_request(dev, 0);
	check_request(dev, 0);
}

CONTRACT(reqbufs, stream_is_kept_or_ended, REQUIRED, "vidioc-reqbufs",
	 "During a stream, a count of zero either gives EBUSY and changes nothing, or stops the "
	 "stream and frees the buffers. After STREAMOFF it frees them, queued or not.")
{
	struct stream *stream = ready_queue(dev, 2);
	int err;

	needs_start(stream);
	err = buffers_request(dev, V4L2_MEMORY_MMAP, 0, NULL);
	note(err ? "refused during a stream" : "it stops a stream");
	if (err) {
		CHECK_ERRNO(EBUSY, err, "VIDIOC_REQBUFS for 0 buffers during a stream");
		check_buffer_states(stream, "after VIDIOC_REQBUFS was refused");
		stream_stop(stream);
		must_queue(stream, 0);
		check_request(dev, 0);
	}
	check_buffer_count(dev, 0, "after VIDIOC_REQBUFS for 0 buffers");
	CHECK(buffers_switch(dev, VIDIOC_STREAMON),
	      "VIDIOC_STREAMON succeeds without buffers, as if the stream had never stopped");
}

static void check_memory_flag(struct node *dev, __u32 caps, __u32 memory, __u32 flag)
{
	struct v4l2_requestbuffers answer;
	int err = buffers_request(dev, memory, 1, &answer);

	NEEDS(err != ENOMEM, "no memory for a buffer");
	CHECK_ERRNO(caps & flag ? 0 : EINVAL, err,
		    "VIDIOC_REQBUFS for %s memory, with SUPPORTS_%s %s", SYMBOL(memory, memory),
		    SYMBOL(buf_caps, flag), caps & flag ? "set" : "clear");
	if (!err)
		CHECK_SYMBOL(buf_caps, caps & ~V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS,
			     answer.capabilities & ~V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS,
			     "capabilities, when asked again with %s memory",
			     SYMBOL(memory, memory));
}

CONTRACT(reqbufs, capabilities_are_true, REQUIRED, "vidioc-reqbufs",
	 "The capabilities are known flags and always the same. Just the kinds of memory that they "
	 "name are granted, and only a stateless decoder can hold capture buffers.")
{
	__u32 caps = idle_queue(dev, 1)->capabilities;

	NEEDS(caps, "the driver reports no capabilities");
	if (!CHECK_KNOWN(buf_caps, caps, "capabilities"))
		return;
	check_memory_flag(dev, caps, V4L2_MEMORY_USERPTR, V4L2_BUF_CAP_SUPPORTS_USERPTR);
	check_memory_flag(dev, caps, V4L2_MEMORY_DMABUF, V4L2_BUF_CAP_SUPPORTS_DMABUF);
	CHECK(caps & V4L2_BUF_CAP_SUPPORTS_MMAP,
	      "MMAP buffers are granted, but SUPPORTS_MMAP is clear");
	if (caps & V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF)
		CHECK(is_mem2mem(dev) && (caps & V4L2_BUF_CAP_SUPPORTS_REQUESTS),
		      "SUPPORTS_M2M_HOLD_CAPTURE_BUF is set, but this is not the queue of a stateless "
		      "decoder that takes requests");
}

CONTRACT(reqbufs, bad_arguments_are_refused, REQUIRED, "vidioc-reqbufs",
	 "A buffer type or a kind of memory that the queue does not have gives EINVAL, and frees "
	 "no buffers.")
{
	static const __u32 memories[] = { 0, V4L2_MEMORY_OVERLAY, 0x100 + V4L2_MEMORY_MMAP,
					  UINT32_MAX };
	struct stream *stream = idle_queue(dev, 1);

	check_queue_types_refused(dev, VIDIOC_REQBUFS);
	FOR_EACH(memory, memories)
		CHECK_ERRNO(EINVAL, buffers_request(dev, *memory, 1, NULL),
			    "VIDIOC_REQBUFS with memory %s", SYMBOL(memory, *memory));
	check_buffer_count(dev, stream->count, "after those requests");
}
