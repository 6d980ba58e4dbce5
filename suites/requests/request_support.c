// SPDX-License-Identifier: GPL-2.0-only
/* What every queue says about requests, and how one without them refuses. */
#include "fixtures/request_rig.h"

SUITE(request_support, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

CONTRACT(request_support, capabilities_fit_the_queue, REQUIRED, "vidioc-reqbufs",
	 "A queue that announces requests has a media device that allocates them, and is not the "
	 "CAPTURE queue of a memory-to-memory node. Only the OUTPUT queue of a stateless decoder "
	 "announces M2M_HOLD_CAPTURE_BUF.")
{
	__u32 caps;

	queue_select(dev);
	caps = queue_capabilities(dev);
	if (caps & V4L2_BUF_CAP_SUPPORTS_REQUESTS) {
		CHECK(request_for(dev),
		      "SUPPORTS_REQUESTS is set, but no media device has requests: those take req_validate and req_queue in media_device_ops");
		CHECK(!is_mem2mem(dev) || is_output(dev),
		      "SUPPORTS_REQUESTS is set on the CAPTURE queue");
	}
	CHECK(!(caps & V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF) ||
		      (is_mem2mem(dev) && is_output(dev) && mem2mem_kind(dev) == MEM2MEM_STATELESS),
	      "SUPPORTS_M2M_HOLD_CAPTURE_BUF is set, but this is no stateless decoder's OUTPUT queue");
}

CONTRACT(request_support, request_without_support_gives_ebadr, REQUIRED, "vidioc-qbuf",
	 "On a queue that does not announce requests, QBUF with V4L2_BUF_FLAG_REQUEST_FD gives "
	 "EBADR. Without the flag, request_fd is ignored.")
{
	struct node *request;
	struct stream *stream;
	struct buffer buffer;
	int err;

	queue_select(dev);
	NEEDS(!(queue_capabilities(dev) & V4L2_BUF_CAP_SUPPORTS_REQUESTS),
	      "the queue has requests");
	request = request_for(dev);
	stream_prepare(dev);
	stream = stream_allocate(dev, 1);
	stream_describe(stream, 0, &buffer);
	buffer_join(&buffer, request ? request->fd : dev->fd);
	err = stream_submit(stream, &buffer);
	if (err == EPERM && is_mem2mem(dev) && !is_output(dev))
		note("EPERM in place of EBADR, as the V4L2 core gives for a CAPTURE buffer");
	else if (!CHECK_ERRNO(EBADR, err, "VIDIOC_QBUF to a request"))
		return;

	stream_describe(stream, 0, &buffer);
	buffer.info.request_fd = dev->fd;
	CHECK_ERRNO(0, stream_submit(stream, &buffer), "VIDIOC_QBUF with request_fd and no flag");
}
