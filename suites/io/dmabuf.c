// SPDX-License-Identifier: GPL-2.0-only
/* Streaming through imported DMA buffers. expbuf.c has the other role. */
#include "fixtures/dmabuf.h"

#include <limits.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fixtures/guarded.h"

SUITE(dmabuf, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

CONTRACT(dmabuf, frames_stay_inside_the_memory, REQUIRED, "dmabuf",
	 "A frame arrives in the DMA buffer that was queued. The driver writes nothing past the "
	 "length, or after it was dequeued.")
{
	check_frames_stay_inside(guarded_stream_for_frames(dev, V4L2_MEMORY_DMABUF));
}

CONTRACT(dmabuf, each_qbuf_names_its_memory, REQUIRED, "dmabuf",
	 "QBUF sets QUEUED and clears MAPPED and DONE. It may bring another descriptor each time, "
	 "which the frame then uses and whose number DQBUF returns.")
{
	check_memory_can_change(guarded_stream_for_frames(dev, V4L2_MEMORY_DMABUF));
}

static void check_descriptor_refused(struct stream *stream, int fd, const char *what)
{
	struct v4l2_plane plane = last_plane(stream);

	plane.m.fd = fd;
	CHECK_ERRNO(EINVAL, offer_plane(stream, plane), "VIDIOC_QBUF with %s", what);
}

/* The page names EINVAL, and videobuf2 gives EFAULT. */
static void check_long_length_refused(struct stream *stream)
{
	struct v4l2_plane plane = last_plane(stream);
	size_t size = dmabuf_size(plane.m.fd);
	int err;

	plane.length = size + sysconf(_SC_PAGESIZE);
	err = offer_plane(stream, plane);
	CHECK(err == EINVAL || err == EFAULT,
	      "VIDIOC_QBUF with a length of %u for a DMA buffer of %zu bytes: expected EINVAL or "
	      "EFAULT, got %s",
	      plane.length, size, errno_name(err));
}

CONTRACT(dmabuf, bad_memory_is_refused, REQUIRED, "vidioc-qbuf",
	 "QBUF refuses a descriptor that is not open or is no DMA buffer, and a length that is too "
	 "short for the format or too long for the DMA buffer. The buffer stays usable.")
{
	int file = memfd_create("frame", MFD_CLOEXEC);
	struct stream *stream;

	stream = guarded_stream(dev, V4L2_MEMORY_DMABUF);
	if (ftruncate(file, last_plane(stream).length))
		BROKEN("no file for the test: %s", errno_name(errno));

	check_descriptor_refused(stream, -1, "a descriptor of -1");
	check_descriptor_refused(stream, INT_MAX, "a descriptor that is not open");
	check_descriptor_refused(stream, file, "the descriptor of a plain file");
	check_short_length_refused(stream);
	check_long_length_refused(stream);
	check_still_usable(stream);
}

/* Only the page's examples say so. They are of capture: an output's bytesused needs a length. */
CONTRACT(dmabuf, length_may_be_left_out, RECOMMENDED, "dmabuf",
	 "A capture buffer can be queued with a length of zero, which stands for the whole DMA "
	 "buffer.")
{
	struct v4l2_plane plane;
	struct stream *stream;

	NEEDS(!is_output(dev), "it is about capture");
	stream = guarded_stream(dev, V4L2_MEMORY_DMABUF);
	plane = last_plane(stream);
	/* The memory may be contiguous only as far as a frame reaches. */
	plane.length = dmabuf_size(plane.m.fd);
	NEEDS(!offer_plane(stream, plane), "the hardware cannot use the whole DMA buffer: %s",
	      stream->problem);
	plane.length = 0;
	CHECK_ERRNO(0, offer_plane(stream, plane), "VIDIOC_QBUF with a length of 0");
}
