// SPDX-License-Identifier: GPL-2.0-only
/* Starting and stopping. start_failure.c has a start that the pipeline rules out. */
#include "fixtures/buffer_calls.h"

SUITE(streamon, EACH_QUEUE);

CONTRACT(
	streamon, bad_arguments_are_refused, REQUIRED, "vidioc-streamon",
	"STREAMON gives EINVAL without buffers, and both ioctls do for a wrong type. Queued buffers "
	"stay queued.")
{
	struct stream *stream = ready_queue(dev, 1);

	stream_queue_all(stream);
	check_queue_types_refused(dev, VIDIOC_STREAMON);
	check_queue_types_refused(dev, VIDIOC_STREAMOFF);
	check_buffer_states(stream, "after those calls");
	stream_release(stream);
	check_needs_buffers(dev, VIDIOC_STREAMON);
}

static void check_all_returned(struct stream *stream, const char *when)
{
	int err;

	stream_stop(stream);
	check_buffer_states(stream, when);
	err = stream_dequeue(stream);
	if (err != EAGAIN)
		CHECK_ERRNO(EINVAL, err, "VIDIOC_DQBUF %s", when);
}

CONTRACT(streamon, repeated_calls_succeed, REQUIRED, "vidioc-streamon",
	 "STREAMON during a stream succeeds and does nothing. STREAMOFF without one succeeds, and "
	 "still takes every buffer out of the queue.")
{
	struct stream *stream = ready_queue(dev, 2);

	stream_stop(stream);
	must_queue_all(stream);
	check_all_returned(stream, "after VIDIOC_STREAMOFF without a stream");

	needs_start(stream);
	CHECK_ERRNO(0, buffers_switch(dev, VIDIOC_STREAMON), "a second VIDIOC_STREAMON");
	check_buffer_states(stream, "after a second VIDIOC_STREAMON");
	check_all_returned(stream, "after two VIDIOC_STREAMON and one VIDIOC_STREAMOFF");
	CHECK_ERRNO(0, buffers_switch(dev, VIDIOC_STREAMOFF), "a second VIDIOC_STREAMOFF");
}

CONTRACT(streamon, stop_empties_both_queues, REQUIRED, "vidioc-streamon",
	 "STREAMOFF drops the finished buffers along with the queued ones. All are dequeued "
	 "afterwards, and the stream can be started again with them.")
{
	struct stream *stream;

	needs_plain_frames(dev);
	stream = ready_queue(dev, STREAM_BUFFERS);
	needs_start(stream);
	needs_done_buffer(stream);
	check_all_returned(stream, "after VIDIOC_STREAMOFF with a finished buffer waiting");

	must_queue_all(stream);
	check_buffer_states(stream, "when it is queued again, before VIDIOC_STREAMON");
	CHECK(!stream_on(stream) && stream_next(stream),
	      "the stream ran once, but not again after VIDIOC_STREAMOFF: %s", stream->problem);
}
