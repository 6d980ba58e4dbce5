// SPDX-License-Identifier: GPL-2.0-only
/* Adding buffers to a queue. buf_layout.c has those that are too small. */
#include "fixtures/buffer_calls.h"
#include "fixtures/common_rules.h"
#include "fixtures/format.h"

SUITE(create_bufs, EACH_QUEUE);

/* To fill a queue that takes more would cost the kernel too much memory. */
#define MOST_BUFFERS 1024

/* With REQBUFS first, which shows that there are MMAP buffers to be had. */
static struct stream *needs_create(struct node *dev)
{
	struct stream *stream = idle_queue(dev, 1);
	struct v4l2_create_buffers create = buffers_creation(dev, 0);

	SUITE_NEEDS(call(dev, VIDIOC_CREATE_BUFS, &create) != ENOTTY, "no VIDIOC_CREATE_BUFS");
	return stream;
}

/* Returns the number of buffers afterwards. */
static __u32 check_added(struct node *dev, __u32 had, __u32 count)
{
	struct v4l2_create_buffers asked = buffers_creation(dev, count), create = asked;
	int err = call(dev, VIDIOC_CREATE_BUFS, &create);

	NEEDS(err != ENOMEM && err != ENOBUFS && (err || create.count), "no room for more buffers");
	context("VIDIOC_CREATE_BUFS for %u on top of %u", count, had);
	REQUIRE(!err, "expected success with the current format, got %s", errno_name(err));
	CHECK_SAME(v4l2_format, &asked.format, &create.format, "format");
	CHECK_SYMBOL(memory, asked.memory, create.memory, "memory");
	if (CHECK_EQ(had, create.index, "index"))
		check_buffer_count(dev, had + create.count, "afterwards");
	context_end();
	return had + create.count;
}

CONTRACT(create_bufs, buffers_are_appended, REQUIRED, "vidioc-create-bufs",
	 "New buffers follow those that exist, with or without REQBUFS before. index and count say "
	 "which they are, the format is preserved, and older buffers stay as they were.")
{
	struct stream *stream = needs_create(dev);
	struct buffer first;

	/* A queue that requires requests takes none, and has its other states checked. */
	stream_queue(stream, 0);
	check_added(dev, stream->count, 2);
	check_buffer_states(stream, "after VIDIOC_CREATE_BUFS");
	check_buffer_state(stream, stream->count, BUFFER_DEQUEUED, "which is new");
	if (!buffers_query(dev, 0, &first))
		check_same_memory(&stream->buffers[0], &first.info, "after VIDIOC_CREATE_BUFS");

	stream_release(stream);
	check_added(dev, check_added(dev, 0, 1), 1);
}

static void check_asks(struct node *dev, const struct stream *stream, const char *who)
{
	/* Only the type of the format counts. */
	struct v4l2_create_buffers create = { .memory = V4L2_MEMORY_MMAP,
					      .format.type = dev->type };

	context("VIDIOC_CREATE_BUFS for 0 buffers %s", who);
	if (CHECK_ERRNO(0, call(dev, VIDIOC_CREATE_BUFS, &create), "result")) {
		CHECK_EQ(stream->count, create.index, "index, which is the number of buffers");
		CHECK_EQ(0, create.count, "count");
		CHECK_SYMBOL(buf_caps,
			     stream->capabilities & ~V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS,
			     create.capabilities & ~V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS,
			     "capabilities, against those of VIDIOC_REQBUFS");
		CHECK_ZEROES(dev, VIDIOC_CREATE_BUFS, &create, reserved);
	}
	context_end();
}

CONTRACT(create_bufs, zero_count_only_asks, REQUIRED, "vidioc-create-bufs",
	 "A count of zero returns the number of buffers and the capabilities, and zeroes reserved. "
	 "It changes nothing, takes no ownership, and never gives EBUSY.")
{
	struct stream *stream = needs_create(dev);
	struct node *other;

	check_asks(dev, stream, "on the owner's handle");
	check_buffer_count(dev, stream->count, "after VIDIOC_CREATE_BUFS for 0 buffers");
	if (is_mem2mem(dev))
		return;
	other = node_open_again(dev);
	check_asks(other, stream, "on a second handle");
	stream_release(stream);
	check_asks(other, stream, "on a queue without an owner");
	CHECK_ERRNO(0, buffers_request(dev, V4L2_MEMORY_MMAP, 0, NULL),
		    "VIDIOC_REQBUFS after another handle called VIDIOC_CREATE_BUFS for 0 buffers, "
		    "which must not make that one the owner");
}

CONTRACT(create_bufs, larger_size_is_used, REQUIRED, "vidioc-create-bufs",
	 "A size beyond what the format needs is refused, or each new buffer is at least that "
	 "large. The format in force stays.")
{
	struct v4l2_create_buffers create;
	struct v4l2_format before, asked, after;
	struct buffer buffer;
	int err;

	needs_create(dev);
	create = buffers_creation(dev, 1);
	before = create.format;
	format_scale_size(&create.format, 3, 2);
	asked = create.format;
	err = call(dev, VIDIOC_CREATE_BUFS, &create);
	NEEDS(err != EINVAL && err != ENOMEM && err != ENOBUFS && (err || create.count),
	      "the driver makes no larger buffers");
	REQUIRE(!err, "VIDIOC_CREATE_BUFS: expected success or EINVAL, got %s", errno_name(err));
	REQUIRE(!buffers_query(dev, create.index, &buffer), "the new buffer cannot be queried");
	for (unsigned int i = 0; i < buffer_plane_count(&buffer.info); i++)
		CHECK_AT_LEAST(format_plane_size(&asked, i), buffer_plane(&buffer.info, i).length,
			       "length of plane %u of the new buffer", i);
	after = get_format(dev);
	CHECK_SAME(v4l2_format, &before, &after, "VIDIOC_G_FMT afterwards");
}

/* Buffers of these kinds bring no memory with them, so any number is cheap. */
static __u32 needs_weightless_memory(__u32 caps)
{
	NEEDS(caps & (V4L2_BUF_CAP_SUPPORTS_DMABUF | V4L2_BUF_CAP_SUPPORTS_USERPTR),
	      "filling the queue with MMAP buffers could exhaust the memory");
	return caps & V4L2_BUF_CAP_SUPPORTS_DMABUF ? V4L2_MEMORY_DMABUF : V4L2_MEMORY_USERPTR;
}

CONTRACT(create_bufs, limit_is_kept, REQUIRED, "vidioc-create-bufs",
	 "A request for more buffers than max_num_buffers, or VIDEO_MAX_FRAME without it, is cut "
	 "down, and neither REQBUFS nor CREATE_BUFS goes beyond that.")
{
	struct stream *stream = needs_create(dev);
	struct v4l2_create_buffers create = buffers_creation(dev, 0);
	struct v4l2_requestbuffers granted;
	__u32 limit = VIDEO_MAX_FRAME;
	int err;

	must(dev, VIDIOC_CREATE_BUFS, &create);
	if (create.capabilities & V4L2_BUF_CAP_SUPPORTS_MAX_NUM_BUFFERS)
		limit = create.max_num_buffers;
	CHECK_AT_LEAST(stream->count, limit, "the limit, with %u buffers granted", stream->count);
	NEEDS(limit <= MOST_BUFFERS, "the queue takes %u buffers, too many to try", limit);
	create.memory = needs_weightless_memory(create.capabilities);

	err = buffers_request(dev, create.memory, limit + 1, &granted);
	NEEDS(err != ENOMEM, "no memory for %u buffers", limit);
	REQUIRE(!err, "VIDIOC_REQBUFS for %u buffers: expected a smaller count, got %s", limit + 1,
		errno_name(err));
	CHECK_AT_MOST(limit, granted.count, "count from VIDIOC_REQBUFS");
	create.count = limit;
	if (!call(dev, VIDIOC_CREATE_BUFS, &create))
		CHECK_AT_MOST(limit, (int64_t)granted.count + create.count,
			      "the number of buffers after VIDIOC_CREATE_BUFS");
}

CONTRACT(create_bufs, bad_arguments_are_refused, REQUIRED, "vidioc-create-bufs",
	 "A wrong buffer type or kind of memory gives EINVAL, even with a count of zero, and no "
	 "buffer is added.")
{
	struct stream *stream = needs_create(dev);
	struct v4l2_create_buffers create;

	check_queue_types_refused(dev, VIDIOC_CREATE_BUFS);
	for (__u32 count = 0; count <= 1; count++) {
		create = buffers_creation(dev, count);
		create.memory = count ? UINT32_MAX : 0;
		CHECK_ERRNO(EINVAL, call(dev, VIDIOC_CREATE_BUFS, &create),
			    "VIDIOC_CREATE_BUFS for %u buffers of no valid kind of memory", count);
	}
	check_buffer_count(dev, stream->count, "after those requests");
}

/* The page says only that a size which is too small is "usually" refused. */
CONTRACT(create_bufs, empty_size_is_refused, RECOMMENDED, "vidioc-create-bufs",
	 "A format with a size of zero gives EINVAL, and no buffer is added.")
{
	struct stream *stream = needs_create(dev);
	struct v4l2_create_buffers create = buffers_creation(dev, 1);

	format_scale_size(&create.format, 0, 1);
	if (CHECK_ERRNO(EINVAL, call(dev, VIDIOC_CREATE_BUFS, &create),
			"VIDIOC_CREATE_BUFS for a buffer of 0 bytes"))
		check_buffer_count(dev, stream->count, "after that request");
}
