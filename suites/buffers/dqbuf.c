// SPDX-License-Identifier: GPL-2.0-only
/* Which buffers come back from a stream, and in what state. */
#include <stdlib.h>

#include "fixtures/buffer_calls.h"
#include "fixtures/first_io.h"

SUITE(dqbuf, EACH_QUEUE);

/* Ends the test unless it is a buffer that the driver had. */
static __u32 take_queued(struct stream *stream)
{
	struct buffer buffer;
	__u32 index;
	int err;

	needs_done_buffer(stream);
	buffer_init(&buffer, stream->node, V4L2_MEMORY_MMAP, 0);
	err = call(stream->node, VIDIOC_DQBUF, &buffer.info);
	NEEDS(err != EIO, "VIDIOC_DQBUF reports an error of the device");
	REQUIRE(!err, "VIDIOC_DQBUF after poll() reported a buffer: expected success, got %s",
		errno_name(err));
	index = buffer.info.index;
	REQUIRE(index < stream->count, "VIDIOC_DQBUF returned buffer %u of %u", index,
		stream->count);
	REQUIRE(stream->buffers[index].queued,
		"VIDIOC_DQBUF returned buffer %u, which the application holds and has not queued",
		index);
	stream_receive(stream, &buffer);
	return index;
}

static bool is_done(struct stream *stream, __u32 index)
{
	struct buffer buffer;

	return !buffers_query(stream->node, index, &buffer) &&
	       CHECK_THAT(unless_buffer_state(BUFFER_QUEUED, true, buffer.info.flags),
			  "flags of buffer %u during the stream", index) &&
	       (buffer.info.flags & V4L2_BUF_FLAG_DONE);
}

CONTRACT(dqbuf, done_until_dequeued, REQUIRED, "buffer",
	 "A finished buffer shows DONE in place of QUEUED, until DQBUF with the right type returns "
	 "it. That fills in its memory and clears both flags.")
{
	const struct stream_buffer *got;
	struct stream *stream;
	bool *done;

	needs_plain_frames(dev);
	stream = ready_queue(dev, STREAM_BUFFERS);
	done = zalloc(stream->count, sizeof(*done));
	make_nonblocking(dev);
	needs_start(stream);
	needs_done_buffer(stream);
	check_queue_types_refused(dev, VIDIOC_DQBUF);
	for (__u32 i = 0; i < stream->count; i++)
		done[i] = is_done(stream, i);

	got = &stream->buffers[take_queued(stream)];
	CHECK(done[got->info.index],
	      "buffer %u was ready to be dequeued, but VIDIOC_QUERYBUF did not show DONE",
	      got->info.index);
	free(done);
	CHECK_THAT(unless_buffer_state(BUFFER_DEQUEUED, true, got->info.flags),
		   "flags from VIDIOC_DQBUF");
	CHECK_SYMBOL(memory, V4L2_MEMORY_MMAP, got->info.memory, "memory from VIDIOC_DQBUF");
	CHECK_RESERVED(got->info.reserved2, "reserved2 from VIDIOC_DQBUF");
	if (CHECK_SYMBOL(buf_type, dev->type, got->info.type, "type from VIDIOC_DQBUF"))
		check_same_memory(got, &got->info, "from VIDIOC_DQBUF");
	check_buffer_states(stream, "after VIDIOC_DQBUF");
}

/*
 * A driver that goes round a ring comes to the buffers that the application holds within one
 * turn. They are the first to come back, and the last one, which is never queued.
 */
CONTRACT(dqbuf, only_queued_buffers_come_back, REQUIRED, "vidioc-qbuf",
	 "DQBUF never returns a buffer that the application holds: one that it has dequeued and "
	 "kept, or has prepared and not queued.")
{
	struct stream *stream;
	unsigned int least;

	needs_plain_frames(dev);
	stream = ready_queue(dev, 1);
	/* Many devices keep the last buffer that they have, so two must go round. */
	least = MAX(stream->count, 2);
	NEEDS(!stream_try_allocate(stream, least + 2) && stream->count >= least + 2,
	      "the driver grants no buffers to spare");
	make_nonblocking(dev);
	buffers_prepare(stream, stream->count - 1, NULL);
	for (__u32 i = 0; i < stream->count - 1; i++)
		must_queue(stream, i);
	NEEDS(!stream_on(stream), "the node does not stream: %s", stream->problem);

	take_queued(stream);
	for (unsigned int i = 0; i < stream->count - 1; i++)
		must_queue(stream, take_queued(stream));
}

/* The page allows only an output to refuse a start without queued buffers. */
CONTRACT(
	dqbuf, buffers_may_follow_the_start, RECOMMENDED, "vidioc-streamon",
	"Capture can be started before any buffer is queued, and buffers that are queued afterwards "
	"are filled.")
{
	struct stream *stream;
	char *problem;

	NEEDS(!is_output(dev) && !is_mem2mem(dev), "not a capture device");
	stream = ready_queue(dev, STREAM_BUFFERS);
	if (!stream_on(stream) && !stream_queue_all(stream) && !stream_await(stream)) {
		take_queued(stream);
		return;
	}
	problem = copy_string(stream->problem);

	/* The usual order shows whether the device is to blame. */
	stream_stop(stream);
	needs_start(stream);
	needs_done_buffer(stream);
	FAIL("the stream runs if buffers are queued before VIDIOC_STREAMON, but not after it: %s",
	     problem);
}
