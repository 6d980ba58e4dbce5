// SPDX-License-Identifier: GPL-2.0-only
/* Buffers in requests. Nothing streams here, so a queued request stays incomplete. */
#include <poll.h>

#include "fixtures/request_rig.h"

SUITE(request_buffer, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

CONTRACT(request_buffer, buffer_waits_in_its_request, REQUIRED, "buffer",
	 "A buffer that is added to a request is flagged IN_REQUEST and not QUEUED, and the other "
	 "way round once the request is queued.")
{
	struct rig *rig = rig_idle(dev);

	rig_fill(rig, 0);
	check_buffer_place(rig, 0, V4L2_BUF_FLAG_IN_REQUEST, "in a request that is not queued");
	check_buffer_place(rig, 1, 0, "that is in no request");
	rig_queue(rig, 0);
	check_buffer_place(rig, 0, V4L2_BUF_FLAG_QUEUED, "once its request is queued");
}

CONTRACT(request_buffer, false_request_is_refused, REQUIRED, "vidioc-qbuf",
	 "QBUF to a descriptor that is no request gives EINVAL, and leaves the buffer free for a "
	 "real one.")
{
	struct rig *rig = rig_idle(dev);
	struct false_request list[FALSE_REQUESTS];

	list_false_requests(dev, list);
	FOR_EACH(each, list)
		if (!CHECK_ERRNO(EINVAL, rig_try_join(rig, 0, each->fd), "VIDIOC_QBUF with %s",
				 each->what))
			return;
	check_buffer_place(rig, 0, 0, "afterwards");
	rig_fill(rig, 0);
}

CONTRACT(request_buffer, buffer_is_in_one_request_only, RECOMMENDED, "request-api",
	 "A buffer that is in a request cannot be added to another, or to the same one again.")
{
	struct rig *rig = rig_idle(dev);

	rig_fill(rig, 0);
	CHECK(rig_try_join(rig, 0, rig_request(rig, 1)->fd),
	      "buffer 0 was added to a second request");
	CHECK(rig_try_join(rig, 0, rig_request(rig, 0)->fd),
	      "buffer 0 was added to its request twice");
	rig_queue(rig, 0);
}

CONTRACT(request_buffer, queued_request_is_busy, REQUIRED, "media-request-ioc-queue",
	 "Between queueing and completion, QUEUE and REINIT give EBUSY, no buffer can be added, "
	 "and poll() reports nothing.")
{
	struct rig *rig = rig_idle(dev);
	struct node *request = rig_request(rig, 0);

	rig_submit(rig, 0);
	CHECK_ERRNO(EBUSY, request_queue(request), "queueing a queued request");
	CHECK_ERRNO(EBUSY, request_reinit(request), "REINIT of a queued request");
	CHECK(rig_try_join(rig, 1, request->fd), "a buffer was added to a queued request");
	check_request_polls(request, 0, "that waits for STREAMON");
	check_buffer_place(rig, 0, V4L2_BUF_FLAG_QUEUED, "afterwards");
}

CONTRACT(request_buffer, reinit_releases_the_buffer, REQUIRED, "media-request-ioc-reinit",
	 "REINIT takes the buffer out of a request. The request is then empty, and both can be "
	 "used again.")
{
	struct rig *rig = rig_idle(dev);
	struct node *request = rig_request(rig, 0);

	rig_fill(rig, 0);
	check_request_polls(request, POLLERR, "that has a buffer and is not queued");
	must(request, MEDIA_REQUEST_IOC_REINIT, NULL);
	if (check_buffer_place(rig, 0, 0, "after REINIT") &&
	    CHECK_ERRNO(ENOENT, request_queue(request), "queueing the request after REINIT"))
		rig_submit(rig, 0);
}

/* False if the queue takes buffers only in requests. */
static bool queue_directly(struct rig *rig, unsigned int index, const char *when)
{
	struct buffer buffer;
	int err;

	rig_describe(rig, index, &buffer);
	/* Without its flag, this field means nothing. */
	buffer.info.request_fd = rig_request(rig, index)->fd;
	err = stream_submit(rig->stream, &buffer);
	if (err == EBADR) {
		note("the queue takes buffers only in requests");
		return false;
	}
	return CHECK_ERRNO(0, err, "VIDIOC_QBUF without a request %s", when) &&
	       check_buffer_place(rig, index, V4L2_BUF_FLAG_QUEUED, "without the REQUEST_FD flag");
}

CONTRACT(request_buffer, no_request_after_a_direct_buffer, REQUIRED, "vidioc-qbuf",
	 "Once a buffer has been queued directly, a request gives EBUSY, until STREAMOFF.")
{
	struct rig *rig = rig_idle(dev);
	struct node *request = rig_request(rig, 1);

	NEEDS(queue_directly(rig, 0, "on a new queue"), "no buffer can be queued directly");
	/* The pages let either of the two calls refuse. */
	CHECK_ERRNO(EBUSY, rig_try_join(rig, 1, request->fd) ?: request_queue(request),
		    "a request after a direct buffer");
	stream_stop(rig->stream);
	context("after STREAMOFF");
	rig_submit(rig, 0);
}

CONTRACT(request_buffer, no_direct_buffer_after_a_request, REQUIRED, "vidioc-qbuf",
	 "Once a request has been queued, a direct QBUF gives EBUSY until REQBUFS, or always "
	 "EBADR if the queue needs requests.")
{
	struct rig *rig = rig_idle(dev);
	struct buffer buffer;
	int err;

	rig_submit(rig, 0);
	rig_describe(rig, 1, &buffer);
	err = stream_submit(rig->stream, &buffer);
	if (err != EBADR)
		CHECK_ERRNO(EBUSY, err, "a direct buffer after a request");

	NEEDS(!stream_try_allocate(rig->stream, rig->stream->count), "%s", rig->stream->problem);
	CHECK(!queue_directly(rig, 1, "after REQBUFS") || err != EBADR,
	      "a direct buffer after a request: expected EBUSY, as the queue takes direct buffers, got EBADR");
}

CONTRACT(request_buffer, only_qbuf_adds_to_a_request, REQUIRED, "buffer",
	 "QUERYBUF and PREPARE_BUF put no buffer into the request that they are given, and a "
	 "prepared buffer can be added to one.")
{
	struct rig *rig = rig_idle(dev);
	struct node *request = rig_request(rig, 0);
	struct buffer buffer;
	int err;

	rig_describe(rig, 0, &buffer);
	buffer_join(&buffer, request->fd);
	CHECK_ERRNO(0, call(dev, VIDIOC_QUERYBUF, &buffer.info), "VIDIOC_QUERYBUF with a request");

	rig_describe(rig, 0, &buffer);
	buffer_join(&buffer, request->fd);
	err = call(dev, VIDIOC_PREPARE_BUF, &buffer.info);
	if (err == EINVAL) {
		note("VIDIOC_PREPARE_BUF refuses the REQUEST_FD flag, as videobuf2 does");
		rig_describe(rig, 0, &buffer);
		err = call(dev, VIDIOC_PREPARE_BUF, &buffer.info);
	}
	if (err != ENOTTY)
		CHECK_ERRNO(0, err, "VIDIOC_PREPARE_BUF");
	if (check_buffer_place(rig, 0, 0, "after VIDIOC_PREPARE_BUF"))
		rig_submit(rig, 0);
}

CONTRACT(request_buffer, streamoff_frees_a_buffer_from_its_request, RECOMMENDED, "vidioc-streamon",
	 "STREAMOFF gives back a buffer that waits in a request, even in one that has been closed.")
{
	struct rig *rig = rig_idle(dev);

	rig_fill(rig, 0);
	rig_fill(rig, 1);
	node_close(rig_request(rig, 1));
	stream_stop(rig->stream);
	check_buffer_place(rig, 0, 0, "after STREAMOFF");
	check_buffer_place(rig, 1, 0, "after STREAMOFF");
	CHECK_ERRNO(ENOENT, request_queue(rig_request(rig, 0)), "queueing the emptied request");
}
