// SPDX-License-Identifier: GPL-2.0-only
/* Who may touch the buffers. The owner suite has allocating them, starting and stopping. */
#include "fixtures/buffer_calls.h"
#include "fixtures/first_io.h"

SUITE(buf_owner, EACH_QUEUE);

static void needs_shared_queue(struct node *dev)
{
	SUITE_NEEDS(!is_mem2mem(dev), "each handle of a memory-to-memory node has its own queues");
}

/* For the two ioctls that are optional. */
static void check_busy_or_absent(int err, const char *what)
{
	if (err != ENOTTY)
		CHECK_ERRNO(EBUSY, err, "%s", what);
}

/* The page gives the right to the data to the owner, but names no errno for these calls. */
CONTRACT(buf_owner, others_cannot_touch_buffers, RECOMMENDED, "open",
	 "Another handle gets EBUSY when it prepares, queues, dequeues or removes the owner's "
	 "buffers. Neither that nor closing it changes them.")
{
	struct stream *stream, intruder;

	needs_shared_queue(dev);
	stream = idle_queue(dev, 2);
	if (stream->count > 1)
		must_queue(stream, 1);
	intruder = *stream;
	intruder.node = node_open_again(dev);

	context("a second handle");
	check_busy_or_absent(buffers_prepare(&intruder, 0, NULL), "its VIDIOC_PREPARE_BUF");
	CHECK_ERRNO(EBUSY, stream_queue(&intruder, 0), "its VIDIOC_QBUF");
	CHECK_ERRNO(EBUSY, stream_dequeue(&intruder), "its VIDIOC_DQBUF");
	check_busy_or_absent(buffers_remove(intruder.node, 0, 1), "its VIDIOC_REMOVE_BUFS");
	context_end();
	node_close(intruder.node);
	check_buffer_states(stream, "after a second handle came and went");
}

CONTRACT(
	buf_owner, closing_ends_the_stream, REQUIRED, "func-close",
	"Closing the owner in mid-stream stops the stream and frees its buffers, even while the node "
	"stays open. Another handle can then stream.")
{
	struct stream *stream;
	struct node *heir;

	needs_shared_queue(dev);
	stream = ready_queue(dev, STREAM_BUFFERS);
	heir = node_open_again(dev);
	needs_start(stream);
	node_close(dev);

	check_buffer_count(heir, 0, "after its owner was closed");
	stream = stream_allocate(heir, STREAM_BUFFERS);
	must_queue_all(stream);
	check_buffer_states(stream, "of a second handle, before its VIDIOC_STREAMON");
	CHECK_ERRNO(0, stream_on(stream), "VIDIOC_STREAMON on a second handle");
}

CONTRACT(buf_owner, file_io_locks_the_buffers, REQUIRED, "vidioc-prepare-buf",
	 "While read() or write() is in progress, PREPARE_BUF and REMOVE_BUFS give EBUSY, and "
	 "CREATE_BUFS for no buffers does not.")
{
	struct v4l2_create_buffers create;
	struct buffer buffer;
	int err;

	NEEDS(device_can(dev, V4L2_CAP_READWRITE), "no read/write I/O");
	stream_prepare(dev);
	needs_leave_to_stream(dev);
	/* This is how a VBI node learns which of its types the data is to have. */
	buffers_request(dev, V4L2_MEMORY_MMAP, 0, NULL);
	err = try_read_write(dev);
	NEEDS(!err || err == EAGAIN, "no exchange could be started: %s", errno_name(err));

	context("after %s", only_outputs(dev) ? "write()" : "read()");
	buffer_init(&buffer, dev, V4L2_MEMORY_MMAP, 0);
	check_busy_or_absent(call(dev, VIDIOC_PREPARE_BUF, &buffer.info), "VIDIOC_PREPARE_BUF");
	check_busy_or_absent(buffers_remove(dev, 0, 1), "VIDIOC_REMOVE_BUFS");
	create = buffers_creation(dev, 0);
	err = call(dev, VIDIOC_CREATE_BUFS, &create);
	if (err != ENOTTY)
		CHECK_ERRNO(0, err, "VIDIOC_CREATE_BUFS for 0 buffers");
}
