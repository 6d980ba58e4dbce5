// SPDX-License-Identifier: GPL-2.0-only
/* DQBUF while it waits. With no buffer queued, it is certain to. */
#include "fixtures/blocked.h"
#include "fixtures/mem2mem.h"

SUITE(blocking, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

/* How often the other queue of a memory-to-memory node is seen to. */
#define FEED_MS 5

/* The argument of the call that waits. */
static struct buffer awaited;

static struct stream *starved_stream(struct node *dev)
{
	struct stream *stream;

	stream_prepare(dev);
	stream = stream_allocate(dev, 2);
	SUITE_NEEDS(!stream_on(stream), "the stream does not start without queued buffers: %s",
		    stream->problem);
	return stream;
}

static struct blocked *start_dequeuing(struct node *dev)
{
	buffer_init(&awaited, dev, V4L2_MEMORY_MMAP, 0);
	return blocked_ioctl(dev, VIDIOC_DQBUF, &awaited.info);
}

static struct blocked *needs_waiting_dqbuf(struct node *dev)
{
	struct blocked *dqbuf = start_dequeuing(dev);

	NEEDS(!dqbuf->returned, "VIDIOC_DQBUF does not wait: it gives %s", errno_name(dqbuf->err));
	return dqbuf;
}

static bool has_finished_buffer(struct stream *stream)
{
	struct buffer buffer;

	for (unsigned int i = 0; i < stream->count; i++) {
		buffer_init(&buffer, stream->node, stream->memory, i);
		if (!call(stream->node, VIDIOC_QUERYBUF, &buffer.info) &&
		    (buffer.info.flags & V4L2_BUF_FLAG_DONE))
			return true;
	}
	return false;
}

static bool returns_with_frames(struct blocked *dqbuf, struct stream *stream)
{
	uint64_t deadline = now_ns() + stream->patience_ms * 1000000ULL;

	if (!is_mem2mem(stream->node))
		return blocked_returns_within(dqbuf, stream->patience_ms);
	while (!dqbuf->returned && now_ns() < deadline) {
		NEEDS(mem2mem_feed(stream), "the other queue cannot be fed");
		blocked_returns_within(dqbuf, FEED_MS);
	}
	return dqbuf->returned;
}

/* EIO may stand for a lost signal. */
CONTRACT(blocking, dqbuf_waits_for_a_buffer, REQUIRED, "vidioc-qbuf",
	 "Without O_NONBLOCK, DQBUF waits while no buffer is ready, and returns the next that is.")
{
	struct stream *stream = starved_stream(dev);
	struct blocked *dqbuf = start_dequeuing(dev);

	NEEDS(dqbuf->err != EIO || !dqbuf->returned, "VIDIOC_DQBUF gives EIO");
	if (dqbuf->returned)
		FAIL("VIDIOC_DQBUF with nothing queued did not wait, and gave %s",
		     errno_name(dqbuf->err));
	NEEDS(!stream_queue_all(stream), "the buffers cannot be queued: %s", stream->problem);
	if (!returns_with_frames(dqbuf, stream)) {
		NEEDS(has_finished_buffer(stream), "no frame came, and there may be no signal");
		REQUIRE(blocked_returns(dqbuf), "a buffer is DONE, but VIDIOC_DQBUF still sleeps");
	}
	NEEDS(dqbuf->err != EIO, "VIDIOC_DQBUF gives EIO");
	if (CHECK_ERRNO(0, dqbuf->err, "the VIDIOC_DQBUF that waited"))
		CHECK_AT_MOST(stream->count - 1, awaited.info.index, "the index that it returned");
}

/* In a thread of its own, as it would hang for good on a lock that the waiting call holds. */
static void check_gets_through(struct node *dev, unsigned int cmd, void *arg)
{
	struct blocked *other = blocked_ioctl(dev, cmd, arg);

	REQUIRE(blocked_returns(other),
		"%s hangs while VIDIOC_DQBUF waits; drop the lock for the wait, as "
		"vb2_ops_wait_prepare() does",
		other->what);
	if (!CHECK_ERRNO(0, other->err, "%s while VIDIOC_DQBUF waits", other->what))
		test_end();
}

/* No page says so, but it is the only way to stop a thread that captures. */
CONTRACT(blocking, streamoff_ends_the_wait, RECOMMENDED, "vidioc-streamon",
	 "A DQBUF that waits locks no other ioctl out. STREAMOFF wakes it, and it fails.")
{
	struct v4l2_format format = { .type = dev->type };
	struct blocked *dqbuf;

	starved_stream(dev);
	dqbuf = needs_waiting_dqbuf(dev);
	check_gets_through(dev, VIDIOC_G_FMT, &format);
	check_gets_through(dev, VIDIOC_STREAMOFF, &dev->type);
	REQUIRE(blocked_returns(dqbuf), "VIDIOC_DQBUF still sleeps after VIDIOC_STREAMOFF");
	CHECK(dqbuf->err, "VIDIOC_DQBUF returned buffer %u, although none was queued",
	      awaited.info.index);
}

/* Only the pages of read(), write() and poll() name EINTR. */
CONTRACT(blocking, signal_ends_only_the_wait, RECOMMENDED, "vidioc-qbuf",
	 "A signal makes a DQBUF that waits fail with EINTR. The stream goes on as it was.")
{
	struct stream *stream = starved_stream(dev);
	struct blocked *dqbuf = needs_waiting_dqbuf(dev);

	blocked_interrupt(dqbuf, false);
	REQUIRE(blocked_returns(dqbuf), "VIDIOC_DQBUF sleeps through a signal; wait interruptibly");
	CHECK_ERRNO(EINTR, dqbuf->err, "the interrupted VIDIOC_DQBUF");
	CHECK_ERRNO(
		EAGAIN, stream_dequeue(stream),
		"a non-blocking VIDIOC_DQBUF afterwards, with the stream on and nothing queued");
}
