// SPDX-License-Identifier: GPL-2.0-only
/* Decoding whole frames on a stateless decoder. */
#include "fixtures/stateless.h"

SUITE(stateless_decode, .nodes = NODE_VIDEO, .caps = MEM2MEM_CAPS);

static const struct picture key = { 10, PICTURE_KEY, NULL };
/* As a B-frame would be, it is shown after the picture that follows it. */
static const struct picture aside = { 12, PICTURE_ASIDE, &key };
static const struct picture copy = { 11, PICTURE_COPY, &key };
static const struct picture second_copy = { 13, PICTURE_COPY, &copy };
static const struct picture earlier_key = { 2, PICTURE_KEY, NULL };

static bool is_damaged(const struct stream_buffer *frame)
{
	return frame->info.flags & V4L2_BUF_FLAG_ERROR;
}

static bool check_picture(struct stateless *decoder, const struct stream_buffer *frame,
			  const struct picture *picture)
{
	int luma = stateless_luma(decoder, frame);

	if (!CHECK(!is_damaged(frame), "valid picture %u is flagged ERROR", picture->number))
		return false;
	NEEDS(luma != LUMA_UNREADABLE, "the suite cannot read this CAPTURE format");
	return CHECK(luma == picture_luma(picture),
		     "picture %u of %s: expected a luma of %u everywhere, got %s", picture->number,
		     FOURCC(decoder->codec->fourcc), picture_luma(picture),
		     luma == LUMA_UNEVEN ? "an uneven picture" : tmpf("%d", luma));
}

CONTRACT(stateless_decode, key_picture_is_decoded, REQUIRED, "dev-stateless-decoder",
	 "A request with a valid key picture and its controls yields a CAPTURE buffer that holds "
	 "that picture, and gives the OUTPUT buffer back.")
{
	struct stateless *decoder = stateless_running(dev, 1);
	const struct stream_buffer *frame;

	stateless_submit(decoder, &key);
	frame = stateless_receive(decoder, &key);
	CHECK(stream_next(decoder->queues.output), "the OUTPUT buffer did not come back: %s",
	      decoder->queues.output->problem);
	CHECK_AT_LEAST((int64_t)decoder->coding.width * decoder->coding.height,
		       mem2mem_payload(frame), "bytes used in the CAPTURE buffer");
	check_picture(decoder, frame, &key);
}

CONTRACT(stateless_decode, frames_come_in_decode_order, REQUIRED, "dev-stateless-decoder",
	 "CAPTURE buffers come in the order of their requests, not of their timestamps, and each "
	 "has the timestamp of its OUTPUT buffer.")
{
	static const struct picture *const pictures[] = { &key, &aside, &copy };
	struct stateless *decoder = stateless_allocated(dev, ARRAY_SIZE(pictures));

	FOR_EACH(picture, pictures)
		stateless_submit(decoder, *picture);
	stateless_start(decoder);
	FOR_EACH(picture, pictures)
		stateless_receive(decoder, *picture);
}

CONTRACT(stateless_decode, reference_is_found_by_its_timestamp, REQUIRED, "dev-stateless-decoder",
	 "A picture is predicted from the frame whose timestamp its controls name, whether that "
	 "has been dequeued or only submitted. A dequeued frame is left as it is.")
{
	static const struct picture *const later[] = { &aside, &copy, &second_copy };
	struct stateless *decoder = stateless_running(dev, 1 + ARRAY_SIZE(later));
	const struct stream_buffer *first;

	stateless_submit(decoder, &key);
	first = stateless_receive(decoder, &key);
	NEEDS(stateless_luma(decoder, first) == picture_luma(&key),
	      "the key picture cannot be found in its buffer");
	FOR_EACH(picture, later)
		stateless_submit(decoder, *picture);
	FOR_EACH(picture, later)
		check_picture(decoder, stateless_receive(decoder, *picture), *picture);
	context("after it served as a reference");
	check_picture(decoder, first, &key);
}

CONTRACT(stateless_decode, last_controls_count, REQUIRED, "dev-stateless-decoder",
	 "Controls may be set before or after the buffer is added, in several calls, and more than "
	 "once. The request has the value of each that was set last.")
{
	struct stateless *decoder = stateless_running(dev, 1);
	struct node *request = request_new(decoder->media);
	struct v4l2_ext_control set, got;
	struct codec_controls all;

	stateless_add_buffer(decoder, request, &key, PART_WHOLE, 0);
	stateless_set_controls(decoder, request, &copy, PART_WHOLE);
	all = stateless_set_controls(decoder, request, &key, PART_WHOLE);
	set = all.items[0];
	/* A call that leaves the first control out must not take it from the request. */
	if (all.count > 1)
		CHECK_ERRNO(0,
			    request_controls(dev, VIDIOC_S_EXT_CTRLS, request->fd, &all.items[1],
					     all.count - 1),
			    "setting some of the controls again");
	must(request, MEDIA_REQUEST_IOC_QUEUE, NULL);
	stateless_await(decoder, request);
	CHECK(!is_damaged(stateless_receive(decoder, &key)), "the picture is flagged ERROR");

	got = set;
	got.ptr = zalloc(1, set.size);
	if (CHECK_ERRNO(0, request_controls(dev, VIDIOC_G_EXT_CTRLS, request->fd, &got, 1),
			"reading %s from the completed request", SYMBOL(control, set.id)))
		CHECK(!memcmp(set.ptr, got.ptr, set.size),
		      "%s in the completed request is not what was set last",
		      SYMBOL(control, set.id));
}

/* In these two, a request that should have been refused never reaches the hardware. */

CONTRACT(stateless_decode, request_without_controls_is_refused, RECOMMENDED,
	 "dev-stateless-decoder",
	 "A request that lacks the controls of its picture gives ENOENT, and can be queued once "
	 "they are added.")
{
	struct stateless *decoder = stateless_allocated(dev, 1);
	struct node *request = request_new(decoder->media);

	stateless_add_buffer(decoder, request, &key, PART_WHOLE, 0);
	if (!CHECK_ERRNO(ENOENT, request_queue(request),
			 "queueing a buffer without controls, which req_validate has to look for"))
		return;
	stateless_set_controls(decoder, request, &key, PART_WHOLE);
	CHECK_ERRNO(0, request_queue(request), "queueing it with the controls");
}

CONTRACT(stateless_decode, request_with_two_buffers_is_refused, REQUIRED, "dev-stateless-decoder",
	 "A request with two OUTPUT buffers gives EINVAL, and yields no CAPTURE buffer.")
{
	struct stateless *decoder = stateless_allocated(dev, 3);
	struct node *request = request_new(decoder->media);

	stateless_set_controls(decoder, request, &earlier_key, PART_WHOLE);
	for (int i = 0; i < 2; i++)
		stateless_add_buffer(decoder, request, &earlier_key, PART_WHOLE, 0);
	if (!CHECK_ERRNO(EINVAL, request_queue(request),
			 "queueing a request with two buffers, which req_validate has to count"))
		return;
	stateless_start(decoder);
	stateless_submit(decoder, &key);
	stateless_receive(decoder, &key);
}

CONTRACT(stateless_decode, error_spreads_from_a_reference, REQUIRED, "dev-stateless-decoder",
	 "A frame whose reference is flagged ERROR is flagged too, whether or not that reference "
	 "has been dequeued.")
{
	static const struct picture third_copy = { 14, PICTURE_COPY, &second_copy };
	struct stateless *decoder = stateless_running(dev, 3);

	NEEDS(decoder->codec->software,
	      "the suite gives hardware no picture that it cannot decode");
	/* The key picture is never sent. */
	stateless_submit(decoder, &copy);
	stateless_await(decoder, stateless_submit(decoder, &second_copy));
	NEEDS(is_damaged(stateless_receive(decoder, &copy)),
	      "the decoder conceals a missing reference");
	REQUIRE(is_damaged(stateless_receive(decoder, &second_copy)),
		"picture %u is not flagged ERROR, although its reference is", second_copy.number);
	stateless_submit(decoder, &third_copy);
	CHECK(is_damaged(stateless_receive(decoder, &third_copy)),
	      "picture %u is not flagged ERROR, although its dequeued reference was",
	      third_copy.number);
}

CONTRACT(stateless_decode, pause_and_seek_need_no_command, REQUIRED, "dev-stateless-decoder",
	 "A decoder that has run dry goes on with the next request, which may be a key picture "
	 "from an earlier time.")
{
	struct stateless *decoder = stateless_running(dev, 2);
	struct stream *capture = decoder->queues.capture;
	const struct stream_buffer *before, *after;

	stateless_await(decoder, stateless_submit(decoder, &key));
	before = stateless_receive(decoder, &key);
	CHECK_ERRNO(EAGAIN, stream_dequeue(capture), "VIDIOC_DQBUF with nothing left to decode");
	stateless_submit(decoder, &earlier_key);
	after = stateless_receive(decoder, &earlier_key);
	CHECK(is_damaged(before) || !is_damaged(after),
	      "the picture after a seek is flagged ERROR");
}

CONTRACT(stateless_decode, completed_request_has_its_frame, RECOMMENDED, "dev-stateless-decoder",
	 "Once a request is complete its frame can be dequeued, so waiting for the requests drains "
	 "the decoder.")
{
	static const struct picture *const pictures[] = { &key, &copy };
	struct stateless *decoder = stateless_running(dev, ARRAY_SIZE(pictures));

	FOR_EACH(picture, pictures) {
		stateless_await(decoder, stateless_submit(decoder, *picture));
		if (!CHECK_ERRNO(0, stream_dequeue(decoder->queues.capture),
				 "VIDIOC_DQBUF on CAPTURE after the request completed"))
			return;
	}
}

CONTRACT(stateless_decode, resolution_changes_with_output_buffers_kept, REQUIRED,
	 "dev-stateless-decoder",
	 "After STREAMOFF on both queues and freeing the CAPTURE buffers, a new coded size can be "
	 "set and decoded while the OUTPUT buffers stay.")
{
	struct stateless *decoder = stateless_new(dev);
	struct mem2mem *queues = &decoder->queues;
	struct coding small;
	int err;

	/* From large to small, so that the OUTPUT buffers are large enough for both. */
	NEEDS(!stateless_configure(decoder, STATELESS_SMALLEST, STATELESS_SMALLEST),
	      "the coded format cannot be set");
	small = decoder->coding;
	NEEDS(!stateless_configure(decoder, small.width + STATELESS_SMALLEST,
				   small.height + STATELESS_SMALLEST),
	      "no larger size can be set");
	mem2mem_allocate(queues->output, 0);
	mem2mem_allocate(queues->capture, 0);
	stateless_start(decoder);
	stateless_await(decoder, stateless_submit(decoder, &earlier_key));
	NEEDS(!is_damaged(stateless_receive(decoder, &earlier_key)),
	      "the first size is not decoded");

	stream_next(queues->output);
	stream_stop(queues->output);
	stream_release(queues->capture);
	err = stateless_configure(decoder, small.width, small.height);
	if (!CHECK_ERRNO(0, err, "VIDIOC_S_FMT of %ux%u on the stopped OUTPUT queue", small.width,
			 small.height))
		return;
	mem2mem_allocate(queues->capture, 0);
	stateless_start(decoder);
	stateless_submit(decoder, &key);
	CHECK(!is_damaged(stateless_receive(decoder, &key)),
	      "the first picture in the new size is flagged ERROR");
}
