// SPDX-License-Identifier: GPL-2.0-only
/* poll(), select() and epoll on a queue that streams. rw.c has them for read() and write(). */
#include <poll.h>
#include <sys/epoll.h>
#include <sys/select.h>

#include "fixtures/blocked.h"
#include "fixtures/readiness.h"
#include "fixtures/stream.h"

SUITE(poll, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

static struct stream *idle_stream(struct node *dev)
{
	SUITE_NEEDS(!is_mem2mem(dev), "a memory-to-memory node polls two queues at once");
	stream_prepare(dev);
	return stream_allocate(dev, STREAM_BUFFERS);
}

static void needs_success(struct stream *stream, int err)
{
	NEEDS(!err, "the node does not stream: %s", stream->problem);
}

static void check_error(struct node *dev, const char *when)
{
	int revents = poll_data(dev, 0);

	CHECK(revents & POLLERR, "poll() %s: expected POLLERR, got %s", when, poll_names(revents));
}

CONTRACT(poll, error_without_a_stream, REQUIRED, "func-poll",
	 "With buffers, poll() reports POLLERR before STREAMON and after STREAMOFF. On a capture "
	 "queue it does so too between STREAMON and the first QBUF.")
{
	struct stream *stream = idle_stream(dev);

	check_error(dev, "before VIDIOC_QBUF and VIDIOC_STREAMON");
	needs_success(stream, stream_queue(stream, 0));
	check_error(dev, "with a buffer queued, before VIDIOC_STREAMON");
	stream_stop(stream);
	if (stream_on(stream))
		return;
	if (!is_output(dev))
		check_error(dev, "after VIDIOC_STREAMON, before the first VIDIOC_QBUF");
	else if (!(poll_data(dev, 0) & POLLOUT))
		note("no POLLOUT between VIDIOC_STREAMON and the first VIDIOC_QBUF, as in videobuf2");
	stream_stop(stream);
	check_error(dev, "after VIDIOC_STREAMOFF");
}

static void needs_ready_buffer(struct stream *stream)
{
	if (!stream_await(stream))
		return;
	/* The second look is for a frame that came just as the time ran out. */
	if (!(poll_data(stream->node, 0) & data_event(stream->node)) && !stream_dequeue(stream))
		FAIL("VIDIOC_DQBUF has a buffer, but poll() did not report it: %s",
		     stream->problem);
	SKIP_TEST("no frame came, and there may be no signal: %s", stream->problem);
}

/* An output also counts as ready while it has a buffer to fill, so there none is kept. */
static void check_dequeued_while_ready(struct stream *stream)
{
	struct node *dev = stream->node;

	for (unsigned int i = 0; i <= stream->count && (poll_data(dev, 0) & data_event(dev)); i++) {
		int err = stream_dequeue(stream);

		REQUIRE(err != EAGAIN, "poll() reports %s, but VIDIOC_DQBUF gives EAGAIN",
			poll_names(data_event(dev)));
		if (err || (is_output(dev) && stream_queue_all(stream)))
			return;
	}
}

CONTRACT(poll, readiness_is_true, REQUIRED, "func-poll",
	 "poll() reports POLLIN and POLLRDNORM, or on an output POLLOUT and POLLWRNORM, just as "
	 "long as DQBUF has a buffer. select() agrees.")
{
	struct stream *stream = idle_stream(dev);

	needs_success(stream, stream_try_start(stream));
	needs_ready_buffer(stream);
	context("with a buffer ready");
	check_ready(dev);
	context_end();
	check_dequeued_while_ready(stream);
}

/*
 * A poll() that sleeps on a running stream. A single buffer is queued and, if it is finished,
 * taken away, so that on most drivers nothing can end the wait before the test does.
 */
static struct blocked *sleeping_poll(struct stream *stream)
{
	struct node *dev = stream->node;

	if (stream_queue(stream, 0) || stream_on(stream))
		needs_success(stream, stream_try_start(stream));
	for (unsigned int i = 0; i < 2 * stream->count; i++) {
		if (!poll_data(dev, 0)) {
			struct blocked *waiter = blocked_poll(dev, data_event(dev));

			/* It may only be waiting for the driver's lock, which this call needs too. */
			poll_data(dev, 0);
			if (blocked_waits(waiter))
				return waiter;
		}
		if (stream_dequeue(stream))
			needs_success(stream, stream_queue_all(stream));
	}
	SKIP_TEST("poll() never has to wait");
}

static long select_for_ever(void *dev)
{
	return select_data(dev, NULL);
}

/* Without a timeout, at whose end the kernel would look again and so hide a lost wake-up. */
CONTRACT(poll, frame_wakes_every_waiter, REQUIRED, "func-select",
	 "A finished buffer wakes all who wait for one in poll() or select().")
{
	struct stream *stream = idle_stream(dev);
	struct blocked *waiters[2] = { sleeping_poll(stream) };

	waiters[1] = blocked_start(dev, "select()", select_for_ever, dev);
	needs_success(stream, stream_queue_all(stream));
	if (!blocked_returns_within(waiters[0], stream->patience_ms))
		NEEDS(poll_data(dev, 0) & data_event(dev),
		      "no frame came, and there may be no signal");
	FOR_EACH(waiter, waiters)
		REQUIRE(blocked_returns(*waiter),
			"a buffer is ready, but %s still sleeps; call poll_wait(), and wake its "
			"queue for each buffer",
			(*waiter)->what);
}

/* The page has POLLERR for a queue that is off, and is silent on those who already wait. */
CONTRACT(poll, streamoff_wakes_the_waiter, RECOMMENDED, "func-poll",
	 "STREAMOFF ends a poll() that waits for a buffer.")
{
	struct stream *stream = idle_stream(dev);
	struct blocked *waiter = sleeping_poll(stream);

	/* A frame that was still on its way would end the wait in the place of STREAMOFF. */
	if (!blocked_waits(waiter) && !stream_dequeue(stream))
		waiter = blocked_poll(dev, data_event(dev));
	stream_stop(stream);
	CHECK(blocked_returns(waiter), "poll() still sleeps after VIDIOC_STREAMOFF");
}

struct watch {
	const char *name;
	/* What it is added with, and what is added to the queue's event before the stream starts. */
	bool starts_without_data;
	__u32 trigger;
	int fd;
};

static void start_watching(struct node *dev, struct watch *watch)
{
	struct epoll_event first = { .events = EPOLLPRI };
	struct epoll_event wanted = { .events = data_event(dev) | watch->trigger };
	bool late = watch->starts_without_data;

	watch->fd = epoll_create1(EPOLL_CLOEXEC);
	if (epoll_ctl(watch->fd, EPOLL_CTL_ADD, dev->fd, late ? &first : &wanted) ||
	    (late && epoll_ctl(watch->fd, EPOLL_CTL_MOD, dev->fd, &wanted)))
		BROKEN("epoll could not be set up: %s", errno_name(errno));
}

static __u32 watched_events(const struct watch *watch, unsigned int ms)
{
	struct epoll_event event;

	return epoll_wait(watch->fd, &event, 1, (int)ms) == 1 ? event.events : 0;
}

/* epoll asks a driver for its wait queues only once, when the handle is added. */
CONTRACT(poll, epoll_misses_no_frame, RECOMMENDED, "func-poll",
	 "epoll reports finished buffers, level- or edge-triggered, although the handle was added "
	 "before STREAMON, or at first only for events.")
{
	struct watch watches[] = {
		{ .name = "level-triggered epoll" },
		{ .name = "edge-triggered epoll", .trigger = EPOLLET },
		{ .name = "epoll that began with EPOLLPRI alone",
		  .trigger = EPOLLET,
		  .starts_without_data = true },
	};
	struct stream *stream = idle_stream(dev);

	FOR_EACH(watch, watches)
		start_watching(dev, watch);
	if (stream_on(stream))
		needs_success(stream, stream_try_start(stream));
	for (unsigned int round = 1; round <= 2; round++) {
		/* Whatever is ready after these two steps was finished after the last report. */
		FOR_EACH(watch, watches)
			watched_events(watch, 0);
		for (unsigned int i = 0; i < stream->count && !stream_dequeue(stream); i++)
			;
		needs_success(stream, stream_queue_all(stream));
		needs_ready_buffer(stream);
		FOR_EACH(watch, watches)
			REQUIRE(watched_events(watch, BLOCKED_PATIENCE_MS) & data_event(dev),
				"a buffer is ready, but %s was not told in round %u; call "
				"poll_wait() first, whatever the state and the requested events",
				watch->name, round);
	}
}
