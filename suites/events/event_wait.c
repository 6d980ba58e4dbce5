// SPDX-License-Identifier: GPL-2.0-only
/* Waiting for an event: DQEVENT itself, poll(), select() and epoll. */
#include <poll.h>
#include <sys/epoll.h>
#include <sys/select.h>

#include "fixtures/blocked.h"
#include "fixtures/event_source.h"
#include "fixtures/first_io.h"
#include "fixtures/stream.h"

SUITE(event_wait, .nodes = NODE_WITH_CONTROLS);

static int poll_now(struct node *dev, short events)
{
	struct pollfd wanted = { .fd = dev->fd, .events = events };

	poll(&wanted, 1, 0);
	trace(dev, "poll(%s) = %s", poll_names(events), poll_names(wanted.revents));
	return wanted.revents;
}

/* First, as it is the only one here that needs no control. */
CONTRACT(event_wait, polling_for_events_starts_no_stream, REQUIRED, "func-poll",
	 "poll() for POLLPRI alone does not start read() or write() I/O.")
{
	NEEDS(device_can(dev, V4L2_CAP_READWRITE) && device_can(dev, V4L2_CAP_STREAMING) &&
		      dev->type,
	      "not both read/write and streaming I/O");
	queue_prepare(dev);
	NEEDS(!try_request_buffers(dev, 0, NULL), "the queue is not free");
	poll_now(dev, POLLPRI);
	CHECK_ERRNO(0, try_request_buffers(dev, 0, NULL), "VIDIOC_REQBUFS after poll(POLLPRI)");
}

CONTRACT(event_wait, nonblocking_dequeue_returns, RECOMMENDED, "vidioc-dqevent",
	 "With O_NONBLOCK and no event pending, DQEVENT gives ENOENT or EAGAIN.")
{
	struct v4l2_event event;
	int err;

	make_nonblocking(dev);
	err = call(dev, VIDIOC_DQEVENT, &event);
	SUITE_NEEDS(err != ENOTTY, "no events");
	CHECK(err == ENOENT || err == EAGAIN,
	      "VIDIOC_DQEVENT without a subscription: expected ENOENT, got %s", errno_name(err));
}

static bool has_exception(struct node *dev)
{
	fd_set set;

	FD_ZERO(&set);
	FD_SET(dev->fd, &set);
	return select(dev->fd + 1, NULL, NULL, &set, &(struct timeval){ 0 }) > 0;
}

static void check_readiness(struct node *dev, bool pending, const char *when)
{
	const char *verb = pending ? "lacks" : "reports";

	context("%s", when);
	CHECK(!!(poll_now(dev, POLLPRI) & POLLPRI) == pending, "poll() %s POLLPRI", verb);
	CHECK(has_exception(dev) == pending, "select() %s an exception", verb);
	/* With read() or write(), this would start a stream. */
	if (!device_can(dev, V4L2_CAP_READWRITE))
		CHECK(!!(poll_now(dev, POLLIN | POLLOUT | POLLPRI) & POLLPRI) == pending,
		      "poll() for buffers and events together %s POLLPRI", verb);
}

CONTRACT(event_wait, pollpri_means_an_event, REQUIRED, "func-poll",
	 "poll() reports POLLPRI, and select() an exception, just as long as an event is pending.")
{
	struct control_list quiet = needs_quiet_controls(dev, 1, 2);
	struct v4l2_event event;

	check_readiness(dev, false, "without a subscription");
	for (size_t i = 0; i < quiet.count; i++)
		watch_control(dev, quiet.items[i].info.id, SEND_INITIAL);
	for (size_t left = quiet.count; left; left--) {
		check_readiness(dev, true, left > 1 ? "with two events" : "with one event");
		event_dequeue(dev, &event);
	}
	check_readiness(dev, false, "after the last event was dequeued");
}

/* Unlike a sleeping poll(), epoll shows at once whether the driver's wait queue was woken. */
CONTRACT(event_wait, event_wakes_pollers, REQUIRED, "func-select",
	 "An event wakes those who wait for one in poll(), select() or epoll_wait().")
{
	__u32 id = needs_quiet_controls(dev, 1, 1).items->info.id;
	struct epoll_event ready = { .events = EPOLLPRI };
	int epoll = epoll_create1(EPOLL_CLOEXEC);
	struct blocked *poller;

	if (epoll < 0 || epoll_ctl(epoll, EPOLL_CTL_ADD, dev->fd, &ready))
		BROKEN("epoll could not be set up: %s", errno_name(errno));
	poller = blocked_poll(dev, POLLPRI);
	NEEDS(!poller->returned, "poll(POLLPRI) does not wait: it reports %s",
	      poll_names(poller->revents));
	watch_control(dev, id, SEND_INITIAL);
	REQUIRE(epoll_wait(epoll, &ready, 1, 0) == 1,
		"an event is pending, but epoll was not woken; call poll_wait() for the handle's "
		"events every time");
	REQUIRE(blocked_returns(poller), "an event is pending, but poll(POLLPRI) still sleeps");
	CHECK(poller->revents & POLLPRI, "poll() woke with %s, not POLLPRI",
	      poll_names(poller->revents));
}

CONTRACT(event_wait, blocking_dequeue_waits, RECOMMENDED, "vidioc-dqevent",
	 "Without O_NONBLOCK, DQEVENT sleeps until an event comes or a signal does, and other "
	 "ioctls work meanwhile.")
{
	__u32 id = needs_quiet_controls(dev, 1, 1).items->info.id;
	static struct v4l2_event event;
	struct blocked *waiter = blocked_ioctl(dev, VIDIOC_DQEVENT, &event);

	REQUIRE(!waiter->returned, "VIDIOC_DQEVENT did not wait: it gave %s",
		errno_name(waiter->err));
	blocked_interrupt(waiter, false);
	REQUIRE(blocked_returns(waiter), "a signal does not end VIDIOC_DQEVENT");
	CHECK_ERRNO(EINTR, waiter->err, "VIDIOC_DQEVENT after a signal");

	waiter = blocked_ioctl(dev, VIDIOC_DQEVENT, &event);
	watch_control(dev, id, SEND_INITIAL);
	REQUIRE(blocked_returns(waiter), "an event was raised, but VIDIOC_DQEVENT still sleeps");
	if (CHECK_ERRNO(0, waiter->err, "VIDIOC_DQEVENT that an event woke"))
		CHECK_EQ(id, event.id, "id of its event");
}
