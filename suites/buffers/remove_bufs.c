// SPDX-License-Identifier: GPL-2.0-only
/* Taking buffers out of a queue. */
#include "fixtures/buffer_calls.h"
#include "fixtures/common_rules.h"

SUITE(remove_bufs, EACH_QUEUE);

static struct stream *needs_remove(struct node *dev)
{
	struct stream *stream = idle_queue(dev, 4);

	SUITE_NEEDS(stream->capabilities & V4L2_BUF_CAP_SUPPORTS_REMOVE_BUFS,
		    "no VIDIOC_REMOVE_BUFS");
	NEEDS(stream->count >= 4, "only %u buffers were granted", stream->count);
	return stream;
}

CONTRACT(
	remove_bufs, flag_is_true, REQUIRED, "vidioc-remove-bufs",
	"REMOVE_BUFS is there just if SUPPORTS_REMOVE_BUFS is set, and CREATE_BUFS with it. A count "
	"of zero does nothing, whatever the index, and zeroes reserved.")
{
	struct stream *stream = idle_queue(dev, 1);
	struct v4l2_remove_buffers nothing = { .type = dev->type };
	struct v4l2_create_buffers create = buffers_creation(dev, 0);

	if (!(stream->capabilities & V4L2_BUF_CAP_SUPPORTS_REMOVE_BUFS)) {
		CHECK_ERRNO(ENOTTY, buffers_remove(dev, 0, 0),
			    "VIDIOC_REMOVE_BUFS without SUPPORTS_REMOVE_BUFS");
		return;
	}
	CHECK_ERRNO(0, buffers_remove(dev, 0, 0), "VIDIOC_REMOVE_BUFS for 0 buffers");
	CHECK_ZEROES(dev, VIDIOC_REMOVE_BUFS, &nothing, reserved);
	CHECK_ERRNO(0, buffers_remove(dev, UINT32_MAX, 0),
		    "VIDIOC_REMOVE_BUFS for 0 buffers, at an index that does not exist");
	check_buffer_count(dev, stream->count, "after VIDIOC_REMOVE_BUFS for 0 buffers");
	CHECK(call(dev, VIDIOC_CREATE_BUFS, &create) != ENOTTY,
	      "SUPPORTS_REMOVE_BUFS is set, but there is no VIDIOC_CREATE_BUFS");
}

static void check_survivor(struct stream *stream, __u32 index, const char *when)
{
	struct buffer buffer;

	if (CHECK_ERRNO(0, buffers_query(stream->node, index, &buffer),
			"VIDIOC_QUERYBUF of buffer %u %s", index, when))
		check_same_memory(&stream->buffers[index], &buffer.info, when);
}

CONTRACT(remove_bufs, just_the_range_goes, REQUIRED, "vidioc-remove-bufs",
	 "The buffers of the range cease to exist. The others keep their index and their memory, "
	 "and CREATE_BUFS puts no new buffer in the place of one of them.")
{
	struct stream *stream = needs_remove(dev);
	struct v4l2_create_buffers create = buffers_creation(dev, 0);
	const char *when = "after buffers 1 and 2 were removed";

	REQUIRE(!buffers_remove(dev, 1, 2), "VIDIOC_REMOVE_BUFS of two dequeued buffers failed");
	for (__u32 i = 0; i < stream->count; i++) {
		if (i != 1 && i != 2)
			check_survivor(stream, i, when);
		else if (CHECK_ERRNO(EINVAL, buffers_query(dev, i, NULL),
				     "VIDIOC_QUERYBUF of buffer %u %s", i, when))
			CHECK_ERRNO(EINVAL, stream_queue(stream, i), "VIDIOC_QBUF of buffer %u %s",
				    i, when);
	}
	must(dev, VIDIOC_CREATE_BUFS, &create);
	CHECK_EQ(stream->count - 2, create.index,
		 "the number of buffers from VIDIOC_CREATE_BUFS %s", when);

	/* One more than the gap holds. */
	create.count = 3;
	if (!call(dev, VIDIOC_CREATE_BUFS, &create) && create.count)
		CHECK(create.index >= stream->count ||
			      (create.index && (__u64)create.index + create.count <= 3),
		      "VIDIOC_CREATE_BUFS returned index %u and count %u, but below %u only 1 and 2 "
		      "are free",
		      create.index, create.count, stream->count);
}

static void check_refused(struct stream *stream, int err, __u32 index, __u32 count)
{
	context("VIDIOC_REMOVE_BUFS with index %u and count %u, of %u buffers%s", index, count,
		stream->count, err == EBUSY ? " of which buffer 1 is queued" : "");
	if (!CHECK_ERRNO(err, buffers_remove(stream->node, index, count), "result") ||
	    !check_buffer_states(stream, "afterwards"))
		test_end();
}

CONTRACT(
	remove_bufs, bad_range_frees_nothing, REQUIRED, "vidioc-remove-bufs",
	"A wrong type or a range with a missing buffer gives EINVAL, and a range with a queued one "
	"EBUSY. No buffer is freed then.")
{
	struct stream *stream = needs_remove(dev);

	check_queue_types_refused(dev, VIDIOC_REMOVE_BUFS);
	check_refused(stream, EINVAL, stream->count, 1);
	check_refused(stream, EINVAL, stream->count - 1, 2);
	check_refused(stream, EINVAL, 0, stream->count + 1);
	/* The ends of these two wrap round. */
	check_refused(stream, EINVAL, 1, UINT32_MAX);
	check_refused(stream, EINVAL, UINT32_MAX, 2);
	if (!stream_queue(stream, 1))
		check_refused(stream, EBUSY, 0, 3);
}
