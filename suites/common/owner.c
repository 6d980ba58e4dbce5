// SPDX-License-Identifier: GPL-2.0-only
/* The handle that has the buffers owns the stream. panel.c has what others may still do. */
#include "fixtures/first_io.h"

SUITE(owner, .nodes = NODE_V4L2, .caps = V4L2_CAP_STREAMING | V4L2_CAP_READWRITE);

static void needs_one_queue(struct node *dev)
{
	SUITE_NEEDS(!is_mem2mem(dev), "each handle of a memory-to-memory node has its own queues");
	SUITE_NEEDS(dev->type, "the node exchanges no buffers");
}

/* Returns the memory type. A VBI node may have buffers only on some of its inputs. */
static __u32 become_owner(struct node *dev)
{
	struct port_round round = { .dev = dev };
	__u32 memory;
	int err;

	needs_one_queue(dev);
	NEEDS(device_can(dev, V4L2_CAP_STREAMING), "no streaming I/O");
	do
		err = try_request_buffers(dev, 1, &memory);
	while (err == EINVAL && port_round_next(&round));
	NEEDS(!err, "no buffers to own: VIDIOC_REQBUFS gave %s", errno_name(err));
	return memory;
}

static int create_buffer(struct node *dev, __u32 memory)
{
	struct v4l2_create_buffers create = { .count = 1,
					      .memory = memory,
					      .format.type = dev->type };

	return call(dev, VIDIOC_G_FMT, &create.format) ? ENOTTY :
							 call(dev, VIDIOC_CREATE_BUFS, &create);
}

static int switch_stream(struct node *dev, unsigned int cmd)
{
	__u32 type = dev->type;

	return call(dev, cmd, &type);
}

/* A driver may validate its pipeline first, and then refuses the owner in the same way. */
static void check_start_refused(struct node *owner, struct node *other)
{
	int err = switch_stream(other, VIDIOC_STREAMON);

	if (err == EBUSY || !err || err != switch_stream(owner, VIDIOC_STREAMON))
		CHECK_ERRNO(EBUSY, err, "its VIDIOC_STREAMON");
}

static void check_locked_out(struct node *owner, struct node *other, __u32 memory)
{
	int err = create_buffer(other, memory);

	if (err != ENOTTY)
		CHECK_ERRNO(EBUSY, err, "its VIDIOC_CREATE_BUFS");
	if (!device_can(other, V4L2_CAP_MODULATOR) || is_allowed(ALLOW_TRANSMIT))
		check_start_refused(owner, other);
	CHECK_ERRNO(EBUSY, switch_stream(other, VIDIOC_STREAMOFF), "its VIDIOC_STREAMOFF");
	CHECK_ERRNO(EBUSY, try_request_buffers(other, 1, NULL), "its VIDIOC_REQBUFS");
	CHECK_ERRNO(EBUSY, try_request_buffers(other, 0, NULL), "its VIDIOC_REQBUFS for 0 buffers");
}

CONTRACT(owner, others_get_ebusy, REQUIRED, "open",
	 "Once a handle has buffers from REQBUFS or CREATE_BUFS, any other gets EBUSY when it "
	 "allocates or frees buffers, or starts or stops the stream.")
{
	__u32 memory = become_owner(dev);
	struct node *other = node_open_again(dev);

	context("a second handle, after VIDIOC_REQBUFS on the first");
	check_locked_out(dev, other, memory);
	if (try_request_buffers(dev, 0, NULL) || create_buffer(dev, memory))
		return;
	context("a second handle, after VIDIOC_CREATE_BUFS on the first");
	check_locked_out(dev, other, memory);
}

CONTRACT(owner, closing_another_handle_frees_nothing, REQUIRED, "open",
	 "The owner stays the owner when another handle is opened and closed.")
{
	struct node *other;

	become_owner(dev);
	other = node_open_again(dev);
	node_reopen(other);
	CHECK_ERRNO(EBUSY, try_request_buffers(other, 1, NULL),
		    "VIDIOC_REQBUFS on a third handle, after one without buffers was closed");
}

/* Returns a second handle. */
static struct node *start_exchange(struct node *dev)
{
	struct node *other;
	int err;

	needs_one_queue(dev);
	NEEDS(device_can(dev, V4L2_CAP_READWRITE), "no read/write I/O");
	other = node_open_again(dev);
	err = try_read_write(dev);
	NEEDS(!err || err == EAGAIN, "no exchange could be started: %s", errno_name(err));
	return other;
}

CONTRACT(owner, read_and_write_take_ownership, REQUIRED, "open",
	 "Once a handle has called read() or write(), any other gets EBUSY from REQBUFS.")
{
	NEEDS(device_can(dev, V4L2_CAP_STREAMING), "no streaming I/O");
	CHECK_ERRNO(EBUSY, try_request_buffers(start_exchange(dev), 1, NULL),
		    "VIDIOC_REQBUFS on a second handle");
}

/* The page says "should not", and that of read() reckons with drivers that do share. */
CONTRACT(owner, data_stream_is_not_shared, RECOMMENDED, "open",
	 "While one handle reads, writes or has buffers, read() or write() on another gives EBUSY.")
{
	struct node *other = start_exchange(dev);

	if (!CHECK_ERRNO(EBUSY, try_read_write(other), "the same call on a second handle"))
		return;
	node_reopen(dev);
	if (!try_request_buffers(dev, 1, NULL))
		CHECK_ERRNO(EBUSY, try_read_write(other), "%s while another handle has buffers",
			    only_outputs(dev) ? "write()" : "read()");
}

CONTRACT(owner, freeing_or_closing_ends_ownership, REQUIRED, "func-close",
	 "Another handle can allocate buffers once the owner has freed its own, or was closed.")
{
	struct node *other;

	become_owner(dev);
	other = node_open_again(dev);
	if (!CHECK_ERRNO(0, try_request_buffers(dev, 0, NULL), "freeing the buffers") ||
	    !CHECK_ERRNO(0, try_request_buffers(other, 1, NULL),
			 "VIDIOC_REQBUFS on a second handle, after the first freed its buffers"))
		return;
	/* No buffer is queued, so this is only for the close to have a stream to end. */
	if (!only_outputs(dev))
		switch_stream(other, VIDIOC_STREAMON);
	node_close(other);
	CHECK_ERRNO(0, try_request_buffers(dev, 1, NULL),
		    "VIDIOC_REQBUFS after the owner was closed");
}

CONTRACT(owner, nonblocking_handle_gets_eagain, REQUIRED, "func-open",
	 "With O_NONBLOCK, DQBUF gives EAGAIN while no buffer is ready.")
{
	struct v4l2_plane planes[VIDEO_MAX_PLANES] = { 0 };
	struct v4l2_buffer buffer = { .type = dev->type };
	int err;

	buffer.memory = become_owner(dev);
	if (device_can(dev, V4L2_CAP_MODULATOR))
		needs_allowance(ALLOW_TRANSMIT);
	err = switch_stream(dev, VIDIOC_STREAMON);
	NEEDS(!err, "the stream does not start without queued buffers: %s", errno_name(err));
	if (V4L2_TYPE_IS_MULTIPLANAR(dev->type)) {
		buffer.m.planes = planes;
		buffer.length = VIDEO_MAX_PLANES;
	}
	make_nonblocking(dev);
	CHECK_ERRNO(EAGAIN, call(dev, VIDIOC_DQBUF, &buffer), "VIDIOC_DQBUF with nothing queued");
}
