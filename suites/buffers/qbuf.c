// SPDX-License-Identifier: GPL-2.0-only
/* Queuing and dequeuing on a queue that does not stream. dqbuf.c has one that does. */
#include "fixtures/buffer_calls.h"
#include "fixtures/first_io.h"

SUITE(qbuf, EACH_QUEUE);

/* What QUERYBUF returned, with what an output has to add. */
static void describe_by_query(struct stream *stream, __u32 index, struct buffer *buffer)
{
	buffer_copy(buffer, &stream->buffers[index].whole);
	if (!is_output(stream->node))
		return;
	buffer->info.field = stream->field;
	for (unsigned int i = 0; i < buffer_plane_count(&buffer->info); i++) {
		struct v4l2_plane plane = buffer_plane(&buffer->info, i);

		plane.bytesused = plane.length;
		buffer_set_plane(&buffer->info, i, plane);
	}
}

CONTRACT(
	qbuf, queues_just_that_buffer, REQUIRED, "vidioc-qbuf",
	"QBUF takes an index alone, or the answer of QUERYBUF. It sets QUEUED and clears DONE, and "
	"the buffer stays so until the stream starts. No other buffer changes.")
{
	struct stream *stream = idle_queue(dev, 2);
	struct buffer buffer;

	must_queue(stream, stream->count - 1);
	check_buffer_states(stream, "after the last one was queued");
	stream_stop(stream);

	describe_by_query(stream, 0, &buffer);
	if (!CHECK_ERRNO(0, stream_submit(stream, &buffer),
			 "VIDIOC_QBUF with the answer of VIDIOC_QUERYBUF"))
		return;
	CHECK_EQ(0, buffer.info.index, "index from VIDIOC_QBUF");
	CHECK_THAT(unless_buffer_state(BUFFER_QUEUED, false, buffer.info.flags),
		   "flags from VIDIOC_QBUF");
	CHECK_RESERVED(buffer.info.reserved2, "reserved2 from VIDIOC_QBUF");
	check_buffer_states(stream, "after buffer 0 was queued");
}

CONTRACT(qbuf, bad_arguments_are_refused, REQUIRED, "vidioc-qbuf",
	 "QBUF gives EINVAL without buffers, and for a wrong type, index or kind of memory. No "
	 "buffer changes.")
{
	static const __u32 memories[] = { 0, V4L2_MEMORY_USERPTR, V4L2_MEMORY_DMABUF };
	struct stream *stream;
	struct buffer buffer;

	queue_select(dev);
	check_needs_buffers(dev, VIDIOC_QBUF);
	stream = stream_allocate(dev, 2);
	must_queue(stream, 0);
	stream_stop(stream);

	check_bad_buffers_refused(stream, VIDIOC_QBUF);
	FOR_EACH(memory, memories) {
		stream_describe(stream, 0, &buffer);
		buffer.info.memory = *memory;
		if (!CHECK_ERRNO(EINVAL, call(dev, VIDIOC_QBUF, &buffer.info),
				 "VIDIOC_QBUF with memory %s on a queue of MMAP buffers",
				 SYMBOL(memory, *memory)))
			return;
	}
	check_buffer_states(stream, "after those calls");
}

/* No page says so, but an application that has lost track of a buffer relies on it. */
CONTRACT(qbuf, queued_buffer_is_refused, RECOMMENDED, "vidioc-qbuf",
	 "QBUF and PREPARE_BUF fail on a buffer that is queued already, and it stays queued.")
{
	struct stream *stream = idle_queue(dev, 1);

	must_queue(stream, 0);
	CHECK(stream_queue(stream, 0), "VIDIOC_QBUF took the same buffer twice");
	CHECK(buffers_prepare(stream, 0, NULL), "VIDIOC_PREPARE_BUF took a queued buffer");
	check_buffer_states(stream, "after those calls");
}

CONTRACT(
	qbuf, nothing_to_dequeue_before_the_start, REQUIRED, "vidioc-qbuf",
	"DQBUF gives EINVAL without buffers and for a wrong type. Before STREAMON it gives EINVAL or "
	"EAGAIN, and queued buffers stay queued.")
{
	struct stream *stream;
	int err;

	queue_select(dev);
	make_nonblocking(dev);
	check_needs_buffers(dev, VIDIOC_DQBUF);
	stream = stream_allocate(dev, 1);
	must_queue_all(stream);
	check_queue_types_refused(dev, VIDIOC_DQBUF);
	err = stream_dequeue(stream);
	if (err == EAGAIN || CHECK_ERRNO(EINVAL, err, "VIDIOC_DQBUF before VIDIOC_STREAMON"))
		check_buffer_states(stream, "after VIDIOC_DQBUF failed");
}
