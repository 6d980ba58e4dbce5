// SPDX-License-Identifier: GPL-2.0-only
/* The descriptor of a request, before anything is put into it. */
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "fixtures/request.h"

SUITE(request_fd, .nodes = NODE_MEDIA);

CONTRACT(request_fd, each_allocation_is_a_new_descriptor, REQUIRED, "media-ioc-request-alloc",
	 "REQUEST_ALLOC returns a new open descriptor each time, or ENOTTY each time.")
{
	struct node *first = request_try_new(dev);
	struct node *second = request_try_new(dev);

	REQUIRE(!first == !second, "only one of two allocations gave ENOTTY");
	if (!first) {
		note("the media device has no requests");
		return;
	}
	CHECK(first->fd != second->fd, "two requests have the same descriptor, %d", first->fd);
	CHECK(fcntl(first->fd, F_GETFD) >= 0 && first->fd != dev->fd,
	      "%d is no new open descriptor", first->fd);
}

CONTRACT(request_fd, unqueued_request_polls_as_an_error, REQUIRED, "request-func-poll",
	 "poll() of a request that has not been queued reports POLLERR, and not POLLPRI.")
{
	check_request_polls(request_new(dev), POLLERR, "that is new");
}

CONTRACT(request_fd, empty_request_is_refused, REQUIRED, "media-request-ioc-queue",
	 "Queueing a request without a buffer gives ENOENT, and leaves it unqueued.")
{
	struct node *request = request_new(dev);

	CHECK_ERRNO(ENOENT, request_queue(request), "queueing an empty request");
	CHECK_ERRNO(ENOENT, request_queue(request), "queueing it again");
	check_request_polls(request, POLLERR, "that was refused");
}

CONTRACT(request_fd, unqueued_request_can_be_reinitialized, REQUIRED, "media-request-ioc-reinit",
	 "REINIT succeeds on a request that is new, or was refused, any number of times.")
{
	struct node *request = request_new(dev);

	CHECK_ERRNO(0, request_reinit(request), "REINIT of a new request");
	CHECK_ERRNO(0, request_reinit(request), "a second REINIT");
	if (request_queue(request))
		CHECK_ERRNO(0, request_reinit(request), "REINIT of a refused request");
}

CONTRACT(request_fd, other_ioctls_are_unknown, REQUIRED, "request-func-ioctl",
	 "Any other ioctl on a request gives ENOTTY, and leaves its argument as it was.")
{
	struct node *request = request_new(dev);
	struct media_device_info info;

	SPOIL(info);
	CHECK_ERRNO(ENOTTY, call_address(request, MEDIA_IOC_DEVICE_INFO, (unsigned long)&info),
		    "MEDIA_IOC_DEVICE_INFO on a request");
	CHECK(all_bytes_are(&info, sizeof(info), POISON), "the call wrote to its argument");
	CHECK_ERRNO(ENOTTY, call_address(request, _IO('|', 0xff), 0),
		    "an ioctl that does not exist");
}

CONTRACT(request_fd, request_lasts_until_its_last_close, REQUIRED, "request-func-close",
	 "A request stays usable while any descriptor of it is open, even once the media handle "
	 "that allocated it is closed.")
{
	struct node *request = request_new(dev);
	int copy = dup(request->fd);

	if (copy < 0)
		BROKEN("dup() failed with %s", errno_name(errno));
	trace(request, "dup() = %d", copy);
	node_close(request);
	node_close(dev);
	request->fd = copy;
	CHECK_ERRNO(0, request_reinit(request), "REINIT through the copy");
	CHECK_ERRNO(ENOENT, request_queue(request), "queueing the empty request through the copy");
}
