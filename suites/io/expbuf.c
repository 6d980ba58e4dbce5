// SPDX-License-Identifier: GPL-2.0-only
/* Exporting the driver's buffers as DMA buffers. */
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fixtures/common_rules.h"
#include "fixtures/dmabuf.h"
#include "fixtures/mapping.h"

SUITE(expbuf, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

static struct v4l2_exportbuffer request_for(const struct node *dev, __u32 index, __u32 plane)
{
	return (struct v4l2_exportbuffer){
		.type = dev->type, .index = index, .plane = plane, .flags = O_RDWR
	};
}

static struct stream *exporting_stream(struct node *dev)
{
	struct stream *stream = mappable_stream(dev);
	struct v4l2_exportbuffer request = { .type = dev->type };
	int err = call(dev, VIDIOC_EXPBUF, &request);

	SUITE_NEEDS(err != ENOTTY && err != EINVAL, "no VIDIOC_EXPBUF: it gives %s",
		    errno_name(err));
	if (err)
		FAIL("VIDIOC_EXPBUF: expected success, got %s", errno_name(err));
	close(request.fd);
	return stream;
}

static int export(struct node *dev, struct v4l2_exportbuffer request)
{
	must(dev, VIDIOC_EXPBUF, &request);
	REQUIRE(dmabuf_size(request.fd), "VIDIOC_EXPBUF gave fd %d, which is no open DMA buffer",
		request.fd);
	return request.fd;
}

/* An exporter need not let its DMA buffers be mapped. */
static void check_contents(int fd, size_t length, __u8 mark, const char *what)
{
	void *address = mmap(NULL, length, PROT_READ, MAP_SHARED, fd, 0);

	if (address == MAP_FAILED) {
		note("the DMA buffers cannot be mapped: %s", errno_name(errno));
		return;
	}
	/* No DMA_BUF_IOCTL_SYNC: the CPU wrote the marks, and it could drop them from the cache. */
	check_marked(address, length, mark, what);
	munmap(address, length);
}

static void check_export(struct stream *stream, unsigned int index, unsigned int plane)
{
	__u32 length = stream->buffers[index].memory[plane].length;
	int fd = export(stream->node, request_for(stream->node, index, plane));

	context("buffer %u, plane %u", index, plane);
	if (CHECK_AT_LEAST(length, dmabuf_size(fd), "the size of the DMA buffer"))
		check_contents(fd, length, plane_mark(1, index, plane), "the DMA buffer");
	context_end();
	close(fd);
}

CONTRACT(expbuf, exports_the_plane_itself, REQUIRED, "vidioc-expbuf",
	 "Each plane of each buffer, queued or not, is exported as a DMA buffer that is the same "
	 "memory as its mapping. reserved comes back zero.")
{
	struct stream *stream = exporting_stream(dev);
	struct v4l2_exportbuffer request = request_for(dev, 0, 0);
	int early = export(dev, request);

	mark_planes(stream, 1);
	check_contents(early, stream->buffers[0].memory[0].length, plane_mark(1, 0, 0),
		       "a DMA buffer that was exported before the mapping was written to");
	for (unsigned int i = 0; i < stream->count; i++)
		for (unsigned int plane = 0; plane < stream->buffers[i].plane_count; plane++)
			check_export(stream, i, plane);
	CHECK_ZEROES(dev, VIDIOC_EXPBUF, &request, reserved);
	if (!stream_queue(stream, 0))
		CHECK_ERRNO(0, call(dev, VIDIOC_EXPBUF, &request),
			    "VIDIOC_EXPBUF for a queued buffer");
}

CONTRACT(expbuf, flags_are_applied, REQUIRED, "vidioc-expbuf",
	 "The descriptor has the access mode that was asked for, and O_CLOEXEC just if that was.")
{
	static const char *const modes[] = {
		[O_RDONLY] = "O_RDONLY", [O_WRONLY] = "O_WRONLY", [O_RDWR] = "O_RDWR", "neither"
	};
	static const __u32 cases[] = { O_RDONLY, O_WRONLY, O_RDWR, O_RDONLY | O_CLOEXEC,
				       O_RDWR | O_CLOEXEC };

	exporting_stream(dev);
	FOR_EACH(flags, cases) {
		int fd = export(dev, (struct v4l2_exportbuffer){ dev->type, .flags = *flags });
		__u32 mode = fcntl(fd, F_GETFL) & O_ACCMODE;
		bool closes = fcntl(fd, F_GETFD) & FD_CLOEXEC;

		CHECK(mode == (*flags & O_ACCMODE), "%s was asked for, but the descriptor is %s",
		      modes[*flags & O_ACCMODE], modes[mode]);
		CHECK(closes == !!(*flags & O_CLOEXEC), "O_CLOEXEC is %s",
		      closes ? "set, but was not asked for" : "not set, but was asked for");
	}
}

static void check_other_memory_refused(struct node *dev, enum v4l2_memory memory)
{
	struct v4l2_requestbuffers buffers = { .count = 1, .type = dev->type, .memory = memory };
	struct v4l2_exportbuffer request = request_for(dev, 0, 0);

	if (!call(dev, VIDIOC_REQBUFS, &buffers))
		CHECK_ERRNO(EINVAL, call(dev, VIDIOC_EXPBUF, &request),
			    "VIDIOC_EXPBUF on a %s queue", SYMBOL(memory, memory));
}

CONTRACT(expbuf, bad_arguments_are_refused, REQUIRED, "vidioc-expbuf",
	 "EXPBUF gives EINVAL for a wrong type, index, plane or flag, and on a queue that is not "
	 "in MMAP mode.")
{
	struct stream *stream = exporting_stream(dev);
	struct v4l2_exportbuffer request = request_for(dev, 0, 0);
	int err;

	check_refused_from(dev, VIDIOC_EXPBUF, &request, "index", stream->count);
	check_refused_from(dev, VIDIOC_EXPBUF, &request, "plane", stream->buffers[0].plane_count);
	request.flags |= O_APPEND;
	CHECK_ERRNO(EINVAL, call(dev, VIDIOC_EXPBUF, &request), "VIDIOC_EXPBUF with O_APPEND");
	request = request_for(dev, 0, 0);
	request.type = is_output(dev) ? V4L2_BUF_TYPE_VIDEO_OUTPUT_OVERLAY : 0;
	CHECK_ERRNO(EINVAL, call(dev, VIDIOC_EXPBUF, &request), "VIDIOC_EXPBUF for type %u",
		    request.type);

	stream_release(stream);
	request = request_for(dev, 0, 0);
	err = call(dev, VIDIOC_EXPBUF, &request);
	/* Without buffers the handle is not the owner, which uvcvideo looks at first. */
	if (err != EBUSY)
		CHECK_ERRNO(EINVAL, err, "VIDIOC_EXPBUF without buffers");
	check_other_memory_refused(dev, V4L2_MEMORY_USERPTR);
	check_other_memory_refused(dev, V4L2_MEMORY_DMABUF);
}

CONTRACT(expbuf, export_outlives_the_queue, REQUIRED, "vidioc-reqbufs",
	 "With ORPHANED_BUFS, REQBUFS frees buffers that are exported, and without it gives EBUSY. "
	 "A DMA buffer keeps its memory to itself after that, and after the handle is closed.")
{
	struct stream *stream = exporting_stream(dev);
	__u32 length = stream->buffers[0].memory[0].length;
	int fd = export(dev, request_for(dev, 0, 0));

	mark_planes(stream, 1);
	for (unsigned int i = 0; i < stream->count; i++)
		unmap_buffer(stream, i);
	if (check_orphaned_or_busy(stream, "exported"))
		check_contents(fd, length, plane_mark(1, 0, 0), "the orphaned DMA buffer");
	node_close(dev);
	check_contents(fd, length, plane_mark(1, 0, 0), "the DMA buffer of a closed handle");
	close(fd);
	context("after the handle and the DMA buffer were closed");
	check_new_handle_allocates(dev);
}
