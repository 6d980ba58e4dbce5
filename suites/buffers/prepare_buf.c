// SPDX-License-Identifier: GPL-2.0-only
/* Handing a buffer over ahead of queuing it. dqbuf.c shows that it is not used until then. */
#include "fixtures/buffer_calls.h"

SUITE(prepare_buf, EACH_QUEUE);

static void must_prepare(struct stream *stream, __u32 index)
{
	struct buffer buffer;
	int err = buffers_prepare(stream, index, &buffer);

	SUITE_NEEDS(err != ENOTTY, "no VIDIOC_PREPARE_BUF");
	REQUIRE(!err, "VIDIOC_PREPARE_BUF of a dequeued buffer: expected success, got %s",
		errno_name(err));
	CHECK_THAT(unless_buffer_state(BUFFER_PREPARED, false, buffer.info.flags),
		   "flags from VIDIOC_PREPARE_BUF");
}

CONTRACT(
	prepare_buf, prepared_until_queued, REQUIRED, "vidioc-prepare-buf",
	"PREPARE_BUF sets the PREPARED flag of that buffer, and does not queue it. QBUF then takes "
	"it and clears the flag, as STREAMOFF does.")
{
	struct stream *stream = idle_queue(dev, 2);

	must_prepare(stream, 0);
	check_buffer_state(stream, 0, BUFFER_PREPARED, "after VIDIOC_PREPARE_BUF");
	if (stream->count > 1)
		check_buffer_state(stream, 1, BUFFER_DEQUEUED, "after buffer 0 was prepared");
	stream_stop(stream);
	check_buffer_states(stream, "after VIDIOC_PREPARE_BUF and VIDIOC_STREAMOFF");
	must_prepare(stream, 0);
	must_queue(stream, 0);
	check_buffer_states(stream, "after VIDIOC_PREPARE_BUF and VIDIOC_QBUF");
}

CONTRACT(prepare_buf, bad_arguments_are_refused, REQUIRED, "vidioc-prepare-buf",
	 "PREPARE_BUF gives EINVAL without buffers, for a wrong type and for an index that has no "
	 "buffer. No buffer changes.")
{
	struct stream *stream = idle_queue(dev, 1);

	must_prepare(stream, 0);
	stream_stop(stream);
	check_bad_buffers_refused(stream, VIDIOC_PREPARE_BUF);
	check_buffer_states(stream, "after those calls");
	stream_release(stream);
	check_needs_buffers(dev, VIDIOC_PREPARE_BUF);
}
