// SPDX-License-Identifier: GPL-2.0-only
/* Holding a CAPTURE buffer over several requests, and flushing it. */
#include "fixtures/stateless.h"

SUITE(stateless_hold, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

#define HOLD V4L2_BUF_FLAG_M2M_HOLD_CAPTURE_BUF

static const struct picture first = { 1, PICTURE_KEY, NULL };
static const struct picture second = { 2, PICTURE_KEY, NULL };

/* Not yet streaming. */
static struct stateless *needs_hold(struct node *dev)
{
	struct stateless *decoder = stateless_allocated(dev, 3);

	SUITE_NEEDS(decoder->queues.output->capabilities &
			    V4L2_BUF_CAP_SUPPORTS_M2M_HOLD_CAPTURE_BUF,
		    "the decoder holds no CAPTURE buffers");
	return decoder;
}

/* A client that cannot tell whether more slices follow sets the flag on a whole picture too. */
static void decode_and_hold(struct stateless *decoder, const struct picture *picture,
			    enum picture_part part)
{
	stateless_await(decoder, stateless_submit_part(decoder, picture, part, HOLD));
}

static bool check_nothing_ready(struct stateless *decoder, const char *when)
{
	return CHECK_ERRNO(EAGAIN, stream_dequeue(decoder->queues.capture),
			   "VIDIOC_DQBUF on CAPTURE %s", when);
}

static void flush(struct node *dev)
{
	must(dev, VIDIOC_DECODER_CMD, &(struct v4l2_decoder_cmd){ .cmd = V4L2_DEC_CMD_FLUSH });
}

static void queue_one_capture_buffer(struct stateless *decoder)
{
	struct stream *capture = decoder->queues.capture;

	if (stream_queue(capture, mem2mem_free_buffer(capture)))
		FAIL("a CAPTURE buffer was refused: %s", capture->problem);
}

/* Once every request is complete the drain is over, so there is nothing to wait for. */
static void require_drained(struct stateless *decoder, const struct picture *picture)
{
	int err = stream_dequeue(decoder->queues.capture);

	REQUIRE(!err, "VIDIOC_DQBUF on CAPTURE after FLUSH: expected picture %u, got %s",
		picture->number, errno_name(err));
	stateless_require_picture(decoder, picture);
}

CONTRACT(stateless_hold, slices_share_one_buffer, REQUIRED, "dev-stateless-decoder",
	 "After a slice with HOLD_CAPTURE_BUF the CAPTURE buffer stays with the driver. The last "
	 "slice, with the same timestamp and no flag, releases it: one buffer for the picture.")
{
	struct stateless *decoder = needs_hold(dev);

	NEEDS(decoder->coding.sliced, "the decoder takes only whole frames");
	stateless_start(decoder);
	decode_and_hold(decoder, &first, PART_FIRST_HALF);
	if (!check_nothing_ready(decoder, "after the first of two slices"))
		return;
	stateless_submit_part(decoder, &first, PART_SECOND_HALF, 0);
	CHECK(!(stateless_receive(decoder, &first)->info.flags & V4L2_BUF_FLAG_ERROR),
	      "a valid picture of two slices is flagged ERROR");
	stateless_submit(decoder, &second);
	stateless_receive(decoder, &second);
}

CONTRACT(stateless_hold, new_timestamp_releases_the_buffer, REQUIRED, "dev-stateless-decoder",
	 "A request with another timestamp releases the held CAPTURE buffer, and is decoded into "
	 "a new one.")
{
	struct stateless *decoder = needs_hold(dev);

	stateless_start(decoder);
	decode_and_hold(decoder, &first, PART_WHOLE);
	if (!check_nothing_ready(decoder, "after a request with HOLD_CAPTURE_BUF"))
		return;
	decode_and_hold(decoder, &second, PART_WHOLE);
	stateless_receive(decoder, &first);
	check_nothing_ready(decoder, "while the second picture is held");
}

CONTRACT(stateless_hold, flush_releases_the_buffer, REQUIRED, "vidioc-decoder-cmd",
	 "DEC_CMD_FLUSH makes the held CAPTURE buffer available, and decoding can go on.")
{
	struct stateless *decoder = needs_hold(dev);
	struct stream *capture = decoder->queues.capture;
	int err;

	queue_one_capture_buffer(decoder);
	stateless_on(decoder);
	decode_and_hold(decoder, &first, PART_WHOLE);
	flush(dev);
	context("after FLUSH");
	stateless_receive(decoder, &first);
	context_end();

	queue_one_capture_buffer(decoder);
	queue_one_capture_buffer(decoder);
	decode_and_hold(decoder, &second, PART_WHOLE);
	flush(dev);
	err = stream_dequeue(capture);
	if (err == EAGAIN)
		note("FLUSH releases nothing while a second CAPTURE buffer is queued, as in the V4L2 core");
	else if (CHECK_ERRNO(0, err, "VIDIOC_DQBUF on CAPTURE after a second FLUSH"))
		stateless_require_picture(decoder, &second);
}

CONTRACT(stateless_hold, flush_reaches_a_waiting_request, RECOMMENDED, "dev-stateless-decoder",
	 "A FLUSH that comes before the last request is decoded still keeps its frame from being "
	 "held, as the drain sequence needs.")
{
	struct stateless *decoder = needs_hold(dev);
	struct node *request;

	/* Without a CAPTURE buffer the request has to wait. */
	stateless_on(decoder);
	request = stateless_submit_part(decoder, &first, PART_WHOLE, HOLD);
	flush(dev);
	queue_one_capture_buffer(decoder);
	stateless_await(decoder, request);
	require_drained(decoder, &first);
}

CONTRACT(stateless_hold, flush_without_a_held_buffer_does_nothing, REQUIRED, "vidioc-decoder-cmd",
	 "With no buffer held, FLUSH and its TRY succeed, give no buffer back, and do not stop the "
	 "decoder.")
{
	struct stateless *decoder = needs_hold(dev);
	struct v4l2_decoder_cmd command = { .cmd = V4L2_DEC_CMD_FLUSH };

	stateless_start(decoder);
	CHECK_ERRNO(0, call(dev, VIDIOC_TRY_DECODER_CMD, &command), "trying FLUSH");
	flush(dev);
	if (!check_nothing_ready(decoder, "after a FLUSH with nothing decoded"))
		return;
	stateless_submit(decoder, &first);
	stateless_receive(decoder, &first);
}
