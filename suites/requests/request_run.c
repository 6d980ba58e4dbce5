// SPDX-License-Identifier: GPL-2.0-only
/* Requests on a queue that streams. */
#include <poll.h>

#include "fixtures/blocked.h"
#include "fixtures/request_rig.h"

SUITE(request_run, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

/* Controls are a second thing in a request that the driver has to complete. */
static void add_controls(struct rig *rig)
{
	struct knob knob;

	if (rig_find_knob(rig, &knob))
		for (unsigned int i = 0; i < rig->stream->count; i++)
			knob_store(&knob, rig_request(rig, i), knob.usual);
}

static void require_dequeued(struct rig *rig, unsigned int index, const char *why)
{
	int err = 0;

	while (rig->stream->buffers[index].queued && !err)
		err = stream_dequeue(rig->stream);
	REQUIRE(!err, "buffer %u cannot be dequeued, although %s: %s", index, why,
		rig->stream->problem);
}

CONTRACT(request_run, request_completes_with_its_buffer, REQUIRED, "request-func-poll",
	 "A request completes when its buffer is done: a waiting poll() wakes with POLLPRI, the "
	 "buffer can be dequeued at once, and the request stays complete.")
{
	struct rig *rig = rig_new(dev);
	struct node *request = rig_request(rig, 0);
	struct blocked *waiter;

	add_controls(rig);
	rig_submit_rest(rig);
	waiter = blocked_poll(request, POLLPRI);
	rig_on(rig);
	rig_await(rig, 0);
	require_dequeued(rig, 0, "its request is complete");
	REQUIRE(blocked_returns(waiter), "the completion did not wake a poll() that was waiting");
	CHECK(waiter->revents == POLLPRI, "the waiting poll(): expected POLLPRI, got %s",
	      poll_names(waiter->revents));
	check_request_polls(request, POLLPRI, "whose buffer has been dequeued");
	CHECK_ERRNO(EBUSY, request_queue(request), "queueing a completed request");
}

CONTRACT(request_run, request_starts_an_idle_stream, REQUIRED, "media-request-ioc-queue",
	 "Requests that are queued after STREAMON are carried out with no further call.")
{
	struct rig *rig = rig_new(dev);

	rig_on(rig);
	rig_submit_rest(rig);
	rig_await(rig, 0);
	require_dequeued(rig, 0, "its request is complete");
}

CONTRACT(request_run, buffer_waits_for_its_request, REQUIRED, "vidioc-qbuf",
	 "The driver does not get a buffer before its request is queued: later ones overtake it.")
{
	struct rig *rig = rig_new(dev);

	rig_fill(rig, 0);
	rig_run(rig);
	rig_await(rig, 1);
	check_buffer_place(rig, 0, V4L2_BUF_FLAG_IN_REQUEST, "once a later request is complete");
	check_request_polls(rig_request(rig, 0), POLLERR, "that was overtaken");
}

CONTRACT(request_run, completed_request_can_be_used_again, REQUIRED, "media-request-ioc-reinit",
	 "After REINIT a completed request is as new: empty, unqueued, and able to complete again.")
{
	struct rig *rig = rig_new(dev);
	struct node *request = rig_request(rig, 0);

	rig_run(rig);
	rig_await(rig, 0);
	require_dequeued(rig, 0, "its request is complete");
	must(request, MEDIA_REQUEST_IOC_REINIT, NULL);
	if (!check_request_polls(request, POLLERR, "after REINIT") ||
	    !CHECK_ERRNO(ENOENT, request_queue(request), "queueing the request after REINIT"))
		return;

	/* A restart is quicker than waiting for all the buffers. A decoder's job is not aborted. */
	if (rig->decoder)
		rig_await(rig, 1);
	stream_stop(rig->stream);
	if (rig->capture)
		stream_stop(rig->capture);
	for (unsigned int i = 1; i < rig->stream->count; i++)
		rig->requests[i] = NULL;
	context("in its second use");
	rig_run(rig);
	rig_await(rig, 0);
	require_dequeued(rig, 0, "its request is complete");
}

CONTRACT(request_run, closed_request_is_carried_out, REQUIRED, "request-func-close",
	 "A request that is closed after it was queued is still carried out, and its buffer comes "
	 "back.")
{
	struct rig *rig = rig_new(dev);
	struct stream *stream = rig->stream;

	rig_submit_rest(rig);
	node_close(rig_request(rig, 0));
	check_buffer_place(rig, 0, V4L2_BUF_FLAG_QUEUED, "after its request was closed");
	rig_on(rig);
	rig_await(rig, 1);
	while (stream->buffers[0].queued)
		REQUIRE(stream_next(stream), "the next request completed, but buffer 0 is lost: %s",
			stream->problem);
}

/* A decoder of two stages gives the buffer back first, and finishes the request by itself. */
static void check_all_complete(struct rig *rig, const char *when, const char *operation)
{
	unsigned int patience = rig->stream->patience_ms;

	for (unsigned int i = 0; i < rig->stream->count; i++) {
		struct node *request = rig->requests[i];

		REQUIRE(request_poll(request, patience),
			"the request of buffer %u is still queued %u ms %s: does %s() call v4l2_ctrl_request_complete()?",
			i, patience, when, operation);
		if (!check_request_polls(request, POLLPRI, when) ||
		    !CHECK_ERRNO(0, request_reinit(request), "REINIT of a request %s", when))
			return;
	}
}

CONTRACT(request_run, streamoff_completes_every_request, RECOMMENDED, "request-api",
	 "STREAMOFF completes the queued requests, whether or not the stream had started, so that "
	 "nothing waits for ever and they can be used again.")
{
	struct rig *rig = rig_new(dev);

	/* The driver has the buffers only after STREAMON, so it completes them in two places. */
	add_controls(rig);
	rig_submit_rest(rig);
	stream_stop(rig->stream);
	check_all_complete(rig, "after STREAMOFF without STREAMON", "buf_request_complete");

	add_controls(rig);
	rig_run(rig);
	stream_stop(rig->stream);
	check_all_complete(rig, "after STREAMOFF", "stop_streaming");
}

CONTRACT(request_run, closing_the_node_completes_every_request, RECOMMENDED, "request-api",
	 "Closing the handle that streams completes its queued requests, which outlive it.")
{
	struct rig *rig = rig_new(dev);

	add_controls(rig);
	rig_run(rig);
	/* A mapping would keep the handle open. */
	stream_unmap(rig->stream);
	node_close(dev);
	check_all_complete(rig, "after the node was closed", "stop_streaming");
}
