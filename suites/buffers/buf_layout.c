// SPDX-License-Identifier: GPL-2.0-only
/* No queued buffer is ever too small for the format, the rectangles and the controls. */
#include "fixtures/buffer_calls.h"
#include "fixtures/control_value.h"
#include "fixtures/first_io.h"
#include "fixtures/image.h"
#include "fixtures/selection.h"

SUITE(buf_layout, EACH_QUEUE_OF(VIDEO_TYPES));

/* NULL, or how the image has outgrown the buffer. Compressed data need not fill the worst case. */
static const char *shortfall(struct node *dev, const struct stream_buffer *buffer)
{
	struct image image = get_image(dev);

	if (!pixel_layout(image.mode.pixelformat))
		return NULL;
	for (unsigned int i = 0; i < MIN(image.plane_count, VIDEO_MAX_PLANES); i++)
		if (image.planes[i].size > buffer->memory[i].length)
			return tmpf("plane %u of %s needs %u bytes, and the buffer has %u", i,
				    mode_name(image.mode), image.planes[i].size,
				    buffer->memory[i].length);
	return NULL;
}

CONTRACT(buf_layout, short_buffer_is_never_queued, REQUIRED, "buffer",
	 "A buffer that is too small for the format is refused by CREATE_BUFS, or else QBUF gives "
	 "EINVAL for it.")
{
	struct stream *stream = idle_queue(dev, 1);
	struct v4l2_create_buffers create = buffers_creation(dev, 1);
	const char *lack;
	int err;

	format_scale_size(&create.format, 1, 2);
	err = call(dev, VIDIOC_CREATE_BUFS, &create);
	NEEDS(err != ENOTTY, "no VIDIOC_CREATE_BUFS");
	NEEDS(err != ENOMEM && err != ENOBUFS, "no room for another buffer");
	if (err) {
		CHECK_ERRNO(EINVAL, err, "VIDIOC_CREATE_BUFS with half of sizeimage");
		return;
	}
	NEEDS(!stream_adopt(stream, stream->count + create.count), "%s", stream->problem);
	lack = shortfall(dev, &stream->buffers[stream->count - 1]);
	NEEDS(lack, "the buffer that was granted is not too small");
	context("%s", lack);
	CHECK_ERRNO(EINVAL, stream_queue(stream, stream->count - 1), "VIDIOC_QBUF");
}

/* Nothing streams, so a driver that accepts overruns nothing. */
static void check_growth(struct stream *stream, int err, const char *change)
{
	const char *lack = shortfall(stream->node, &stream->buffers[0]);

	CHECK(!lack, "%s gave %s with a buffer queued, and now %s; expected EBUSY or ENOSPC",
	      change, errno_name(err), lack);
	if (err && err != ENOSPC)
		CHECK_ERRNO(EBUSY, err, "%s with a buffer queued", change);
}

static struct stream *one_queued(struct node *dev)
{
	struct stream *stream = stream_allocate(dev, 1);

	must_queue(stream, 0);
	NEEDS(!shortfall(dev, &stream->buffers[0]), "the buffers are too small from the start");
	return stream;
}

CONTRACT(buf_layout, format_never_outgrows_the_queue, REQUIRED, "buffer",
	 "While a buffer is queued, S_FMT for a format that it cannot hold gives EBUSY or ENOSPC.")
{
	struct mode mode = { get_image(dev).mode.pixelformat, 160, 120 };
	struct image small = image_request(mode), large;
	struct stream *stream;

	NEEDS(!negotiate_image(dev, VIDIOC_S_FMT, &small, &small), "the format cannot be set");
	large = image_request((struct mode){ small.mode.pixelformat, 2 * small.mode.width,
					     2 * small.mode.height });
	stream = one_queued(dev);
	check_growth(stream, negotiate_image(dev, VIDIOC_S_FMT, &large, &large), "VIDIOC_S_FMT");
}

CONTRACT(
	buf_layout, rectangle_never_outgrows_the_queue, REQUIRED, "buffer",
	"While a buffer is queued, a rectangle that would enlarge the format beyond it gives EBUSY "
	"or ENOSPC.")
{
	struct port_round round = { .dev = dev };

	NEEDS(!is_decoder(dev), "a decoder's rectangles follow its bitstream");
	while (!area_is_settable(dev, &areas[0]) && !area_is_settable(dev, &areas[1]))
		NEEDS(port_round_next(&round), "no rectangle can be set");
	FOR_EACH(area, areas) {
		struct v4l2_rect whole, half;
		struct stream *stream;

		if (!area_is_settable(dev, area))
			continue;
		whole = half = get_rect(dev, area->active);
		half.width /= 2;
		half.height /= 2;
		if (try_set_rect(dev, area->active, 0, &half))
			continue;
		stream = one_queued(dev);
		check_growth(stream, try_set_rect(dev, area->active, 0, &whole),
			     tmpf("VIDIOC_S_SELECTION for %s", TARGET(area->active)));
		stream_release(stream);
	}
}

static bool modifies_layout(const struct control *control)
{
	return HAS_FLAG(control, MODIFY_LAYOUT) && is_number_setting(control);
}

static struct control_list needs_layout_controls(struct node *dev)
{
	struct control_list list = choose_controls(dev, modifies_layout);

	SUITE_NEEDS(list.count, "no control that modifies the layout");
	return list;
}

/* The next value up, as a quarter turn changes a size where a half turn does not. */
static __s64 next_value(const struct control *control)
{
	__s64 value = get_control(control), next = value + (__s64)control->info.step;

	return unless_valid(control, next) ? other_value(control, value) : next;
}

CONTRACT(
	buf_layout, control_never_outgrows_the_queue, REQUIRED, "buffer",
	"While a buffer is queued, a control that would enlarge the format beyond it gives EBUSY or "
	"ENOSPC.")
{
	struct control_list list = needs_layout_controls(dev);

	for (struct control *each = list.items; each < list.items + list.count; each++) {
		struct stream *stream = one_queued(dev);
		__s64 value = next_value(each);
		int err = set_control(each, &value);

		/* The hardware may not have that value at all. */
		check_growth(stream, err == EINVAL || err == ERANGE ? 0 : err,
			     tmpf("setting %s", control_name(each)));
		stream_release(stream);
		put_back(each);
	}
}

static void check_live_change(struct node *dev, struct control *control)
{
	struct image before = get_image(dev), after;
	__s64 value = next_value(control);
	int err;

	context("%s", control_name(control));
	refresh_control(control);
	err = set_control(control, &value);
	after = get_image(dev);
	CHECK_SAME_IMAGE(dev, &before, &after,
			 "the format after setting it in mid-stream gave %s in place of EBUSY",
			 errno_name(err));
	put_back(control);
}

/* The flag says "may", so a change that leaves the format alone is let through. */
CONTRACT(buf_layout, controls_keep_the_layout_of_a_stream, REQUIRED, "buffer",
	 "During a stream, no control that may modify the layout changes the format.")
{
	struct control_list list = needs_layout_controls(dev);

	NEEDS(!is_mem2mem(dev), "a change may apply to the next job of a memory-to-memory node");
	needs_start(ready_queue(dev, STREAM_BUFFERS));
	for (struct control *each = list.items; each < list.items + list.count; each++)
		check_live_change(dev, each);
}

/* The ctrl_busy suite shows that the flag goes with the stream. */
CONTRACT(buf_layout, refusing_control_is_grabbed, REQUIRED, "buffer",
	 "A layout control that gives EBUSY during a stream has the GRABBED flag.")
{
	struct control_list list = needs_layout_controls(dev);

	needs_start(ready_queue(dev, STREAM_BUFFERS));
	for (struct control *each = list.items; each < list.items + list.count; each++) {
		__s64 value = next_value(each);

		if (set_control(each, &value) != EBUSY)
			continue;
		refresh_control(each);
		CHECK(HAS_FLAG(each, GRABBED), "%s gives EBUSY during a stream, but is not GRABBED",
		      control_name(each));
	}
}
