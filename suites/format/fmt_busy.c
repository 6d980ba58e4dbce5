// SPDX-License-Identifier: GPL-2.0-only
/* The format ioctls while buffers exist, and while they stream. */
#include <fcntl.h>

#include "fixtures/image_probe.h"
#include "fixtures/pipeline.h"

SUITE(fmt_busy, .nodes = NODE_VIDEO, .caps = V4L2_CAP_STREAMING, .types = VIDEO_TYPES,
      .each = EACH_TYPE);

/* Two formats, by the size of their first buffer. Both are small, which saves time and memory. */
struct pair {
	struct image small;
	struct image large;
};

static struct image set_image(struct node *dev, struct image image)
{
	int err = negotiate_image(dev, VIDIOC_S_FMT, &image, &image);

	NEEDS(!err, "VIDIOC_S_FMT gave %s on the idle device", errno_name(err));
	return get_image(dev);
}

static struct image set_small_image(struct node *dev)
{
	struct mode mode = { get_image(dev).mode.pixelformat, 160, 120 };

	return set_image(dev, image_request(mode));
}

static struct pair needs_pair(struct node *dev)
{
	struct image one = set_small_image(dev);
	struct image other = needs_other_image(dev);

	return one.planes[0].size <= other.planes[0].size ? (struct pair){ one, other } :
							    (struct pair){ other, one };
}

static bool same_mode(const struct image *a, const struct image *b)
{
	return !memcmp(&a->mode, &b->mode, sizeof(a->mode));
}

/* Returns whether S_FMT succeeded. Either way, @now is what is in force afterwards. */
static bool check_busy_or_applied(struct node *dev, const struct image *asked, struct image *now)
{
	struct image before = get_image(dev), set;
	int err = negotiate_image(dev, VIDIOC_S_FMT, asked, &set);

	*now = get_image(dev);
	if (!err) {
		CHECK_SAME_IMAGE(dev, &set, now, "VIDIOC_G_FMT after VIDIOC_S_FMT succeeded");
		return true;
	}
	CHECK_ERRNO(EBUSY, err, "VIDIOC_S_FMT for %s", mode_name(asked->mode));
	CHECK_SAME_IMAGE(dev, &before, now, "VIDIOC_G_FMT after VIDIOC_S_FMT failed");
	return false;
}

/* Nothing streams, so a driver that takes the buffer does not overrun it. */
static void check_short_buffer_refused(const struct stream *stream, const struct image *now)
{
	struct stream_buffer buffer = stream->buffers[0];

	if (buffer.memory[0].length >= now->planes[0].size)
		return;
	if (V4L2_TYPE_IS_MULTIPLANAR(buffer.info.type))
		buffer.info.m.planes = buffer.planes;
	buffer.info.field = now->field;
	CHECK(call(stream->node, VIDIOC_QBUF, &buffer.info),
	      "VIDIOC_S_FMT raised sizeimage to %u, and VIDIOC_QBUF then took a buffer of %u bytes; "
	      "expected EBUSY from the first or an error from the second",
	      now->planes[0].size, buffer.memory[0].length);
}

CONTRACT(
	fmt_busy, change_with_buffers_is_refused_or_safe, REQUIRED, "vidioc-g-fmt",
	"While buffers exist, S_FMT either gives EBUSY and changes nothing, or applies, and then a "
	"buffer that has become too small cannot be queued.")
{
	struct pair pair = needs_pair(dev);
	struct stream *stream;
	struct image now;

	set_image(dev, pair.small);
	stream = stream_allocate(dev, 1);
	if (!check_busy_or_applied(dev, &pair.large, &now)) {
		note("VIDIOC_S_FMT gives EBUSY while buffers exist");
		return;
	}
	note("VIDIOC_S_FMT succeeds while buffers exist");
	/* Compressed data need not fill the worst case. */
	if (pixel_layout(now.mode.pixelformat))
		check_short_buffer_refused(stream, &now);
}

/* Returns a request for less than what streams, so that a driver which accepts overruns nothing. */
static struct image needs_stream(struct node *dev)
{
	struct stream *stream;
	struct pair pair;

	if (device_can(dev, V4L2_CAP_IO_MC) && !is_output(dev)) {
		struct mode mode;

		pipeline_start(dev);
		mode = get_image(dev).mode;
		return image_request(
			(struct mode){ mode.pixelformat, mode.width / 2, mode.height / 2 });
	}
	pair = needs_pair(dev);
	set_image(dev, pair.large);
	stream = stream_allocate(dev, STREAM_BUFFERS);
	NEEDS(!stream_try_start(stream), "%s", stream->problem);
	return pair.small;
}

CONTRACT(fmt_busy, layout_is_fixed_while_streaming, REQUIRED, "vidioc-g-fmt",
	 "While the queue streams, S_FMT for another pixel format or size gives EBUSY, or is "
	 "adjusted to the format in force.")
{
	struct image smaller, before, now;

	NEEDS(!is_mem2mem(dev), "codecs have their own rules for a change in mid-stream");
	smaller = needs_stream(dev);
	before = get_image(dev);
	if (check_busy_or_applied(dev, &smaller, &now))
		CHECK(same_mode(&before, &now),
		      "VIDIOC_S_FMT changed %s to %s in mid-stream; expected EBUSY",
		      mode_name(before.mode), mode_name(now.mode));
}

static void check_try(struct node *dev, const struct image *asked, const char *when)
{
	struct image got;

	CHECK_ERRNO(0, negotiate_image(dev, VIDIOC_TRY_FMT, asked, &got), "VIDIOC_TRY_FMT %s",
		    when);
}

CONTRACT(fmt_busy, try_is_never_busy, REQUIRED, "vidioc-g-fmt",
	 "TRY_FMT works while buffers exist and while they stream, from any handle.")
{
	struct stream *stream;
	struct node *second;
	struct image large;
	int err;

	needs_try_format(dev);
	large = image_request((struct mode){ set_small_image(dev).mode.pixelformat, 640, 480 });
	NEEDS(!negotiate_image(dev, VIDIOC_TRY_FMT, &large, &large), "even an idle try fails");
	stream = stream_allocate(dev, STREAM_BUFFERS);
	check_try(dev, &large, "while buffers exist");
	second = node_try_open(dev, O_RDWR, &err);
	if (second)
		check_try(second, &large, "while another handle has buffers");
	/* On an output, starting could transmit. */
	if (!is_output(dev) && !stream_try_start(stream))
		check_try(dev, &large, "while streaming");
}

CONTRACT(fmt_busy, freeing_buffers_ends_ebusy, REQUIRED, "vidioc-g-fmt",
	 "Once the buffers are freed, the format can be changed again.")
{
	struct pair pair = needs_pair(dev);
	struct image got;

	set_image(dev, pair.small);
	stream_release(stream_allocate(dev, 1));
	if (CHECK_ERRNO(0, negotiate_image(dev, VIDIOC_S_FMT, &pair.large, &got),
			"VIDIOC_S_FMT after VIDIOC_REQBUFS freed the buffers"))
		CHECK(same_mode(&pair.large, &got), "asked for %s, which was on offer, and got %s",
		      mode_name(pair.large.mode), mode_name(got.mode));
}
