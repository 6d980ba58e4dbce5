// SPDX-License-Identifier: GPL-2.0-only
/* What an application says about the data in an output buffer. */
#include "fixtures/buffer_calls.h"

SUITE(buf_output, EACH_QUEUE_OF(VIDEO_OUTPUT_TYPES | TYPE(VBI_OUTPUT) | TYPE(SLICED_VBI_OUTPUT) |
				TYPE(SDR_OUTPUT) | TYPE(META_OUTPUT)));

/* Nothing streams, so a driver that takes the buffer reads nothing from it. */
static void check_refused(struct stream *stream, unsigned int plane, __u32 bytesused,
			  __u32 data_offset)
{
	struct v4l2_plane claim = { .bytesused = bytesused, .data_offset = data_offset };
	struct buffer buffer;

	stream_describe(stream, 0, &buffer);
	/* The length of an MMAP buffer is the driver's to know, whatever this says. */
	claim.length = bytesused;
	buffer_set_plane(&buffer.info, plane, claim);
	CHECK(stream_submit(stream, &buffer),
	      "VIDIOC_QBUF took bytesused %u and data_offset %u for plane %u, which has %u bytes",
	      bytesused, data_offset, plane, stream->buffers[0].memory[plane].length);
	stream_stop(stream);
}

/* No errno is named for it, but the hardware would read what lies behind the buffer. */
CONTRACT(buf_output, payload_lies_inside_the_buffer, RECOMMENDED, "buffer",
	 "QBUF refuses an output buffer whose bytesused is beyond its length, or whose data_offset "
	 "is beyond bytesused.")
{
	struct stream *stream = idle_queue(dev, 1);

	must_queue(stream, 0);
	stream_stop(stream);
	for (unsigned int i = 0; i < stream->buffers[0].plane_count; i++) {
		__u32 length = stream->buffers[0].memory[i].length;

		check_refused(stream, i, length + 1, 0);
		check_refused(stream, i, UINT32_MAX, 0);
		if (V4L2_TYPE_IS_MULTIPLANAR(dev->type))
			check_refused(stream, i, length, length + 1);
	}
}
