// SPDX-License-Identifier: GPL-2.0-only
/* What a buffer says about itself. The other suites follow its flags through its life. */
#include "fixtures/buffer_calls.h"
#include "fixtures/common_rules.h"
#include "fixtures/image.h"

SUITE(querybuf, EACH_QUEUE);

static void check_holds_image(const struct v4l2_buffer *info, const struct image *image)
{
	if (!CHECK_EQ(image->plane_count, buffer_plane_count(info), "planes, against num_planes"))
		return;
	for (unsigned int i = 0; i < image->plane_count; i++)
		CHECK_AT_LEAST(image->planes[i].size, buffer_plane(info, i).length,
			       "length of plane %u, against sizeimage", i);
}

static void check_new(struct stream *stream, __u32 index)
{
	struct node *dev = stream->node;
	struct buffer buffer;

	/* The memory field is the driver's to fill in. */
	buffer_init(&buffer, dev, 0, index);
	context("buffer %u", index);
	must(dev, VIDIOC_QUERYBUF, &buffer.info);
	CHECK_EQ(index, buffer.info.index, "index");
	REQUIRE(buffer.info.type == dev->type, "the type became %s",
		SYMBOL(buf_type, buffer.info.type));
	CHECK_SYMBOL(memory, V4L2_MEMORY_MMAP, buffer.info.memory, "memory");
	CHECK_THAT(unless_buffer_state(BUFFER_DEQUEUED, false, buffer.info.flags), "flags");
	check_same_memory(&stream->buffers[index], &buffer.info, "when asked again");
	if (BIT(dev->type) & VIDEO_TYPES) {
		struct image image = get_image(dev);

		check_holds_image(&buffer.info, &image);
	}
	CHECK_ZEROES(dev, VIDIOC_QUERYBUF, &buffer.info, reserved2);
}

CONTRACT(querybuf, describes_new_buffers, REQUIRED, "vidioc-querybuf",
	 "A new buffer is dequeued, has the queue's kind of memory, and has planes that hold an "
	 "image of the current format. reserved2 comes back zero.")
{
	struct stream *stream = idle_queue(dev, 2);

	for (__u32 i = 0; i < stream->count; i++)
		check_new(stream, i);
}

CONTRACT(querybuf, bad_arguments_are_refused, REQUIRED, "vidioc-querybuf",
	 "QUERYBUF gives EINVAL for a wrong buffer type, and for an index that has no buffer.")
{
	queue_select(dev);
	check_needs_buffers(dev, VIDIOC_QUERYBUF);
	check_bad_buffers_refused(stream_allocate(dev, 1), VIDIOC_QUERYBUF);
}
