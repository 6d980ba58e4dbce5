// SPDX-License-Identifier: GPL-2.0-only
/* Mapping the driver's buffers. */
#include <sys/mman.h>
#include <unistd.h>

#include "fixtures/guarded.h"
#include "fixtures/mapping.h"

SUITE(mmap, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

#define READ_WRITE (PROT_READ | PROT_WRITE)
/* Past the last buffer, and short of the offsets of a memory-to-memory node's other queue. */
#define FAR_BEYOND (16 << 20)

CONTRACT(mmap, planes_have_memory_of_their_own, REQUIRED, "func-mmap",
	 "Each plane can be mapped shared, for reading and writing, with the offset and length "
	 "from QUERYBUF. It keeps its contents, and overlaps no other.")
{
	struct stream *stream = mappable_stream(dev);

	mark_planes(stream, 1);
	for (unsigned int i = 0; i < stream->count; i++)
		unmap_buffer(stream, i);
	context("after all planes were written to, unmapped and mapped again");
	check_planes_marked(stream, 1);
}

/* Returns 0 or the errno, and leaves nothing mapped. */
static int try_mapping(struct node *dev, size_t length, int protection, int flags, off_t offset)
{
	void *address = mmap(NULL, length, protection, flags, dev->fd, offset);
	int err = address == MAP_FAILED ? errno : 0;

	trace(dev, "mmap(%zu bytes, %s%s, %s, offset %#llx) = %s", length,
	      protection & PROT_READ ? "r" : "-", protection & PROT_WRITE ? "w" : "-",
	      flags == MAP_SHARED ? "MAP_SHARED" : "MAP_PRIVATE", (long long)offset,
	      errno_name(err));
	if (!err)
		munmap(address, length);
	return err;
}

static void check_optional(int err, const char *what)
{
	CHECK(!err || err == EINVAL, "mmap() with %s: expected success or EINVAL, got %s", what,
	      errno_name(err));
}

static off_t highest_offset(const struct stream *stream)
{
	__u32 highest = 0;

	for (unsigned int i = 0; i < stream->count; i++)
		for (unsigned int plane = 0; plane < stream->buffers[i].plane_count; plane++)
			highest = MAX(highest, stream->buffers[i].memory[plane].offset);
	return highest;
}

CONTRACT(mmap, bad_arguments_are_refused, REQUIRED, "func-mmap",
	 "mmap() gives EINVAL for too great a length, for an offset that has no buffer, for a "
	 "protection or flag that it does not support, and once the buffers are freed.")
{
	struct stream *stream = mappable_stream(dev);
	struct plane_memory first = stream->buffers[0].memory[0];
	size_t page = sysconf(_SC_PAGESIZE);
	size_t pages = roundup(first.length, page);
	off_t beyond = highest_offset(stream) + pages + FAR_BEYOND;

	CHECK_ERRNO(EINVAL, try_mapping(dev, pages + page, READ_WRITE, MAP_SHARED, first.offset),
		    "mmap() of a page more than the plane's %u bytes", first.length);
	CHECK_ERRNO(EINVAL, try_mapping(dev, first.length, READ_WRITE, MAP_SHARED, beyond),
		    "mmap() at an offset past the last buffer");
	check_optional(try_mapping(dev, first.length, READ_WRITE, MAP_PRIVATE, first.offset),
		       "MAP_PRIVATE");
	check_optional(try_mapping(dev, first.length, PROT_READ, MAP_SHARED, first.offset),
		       "PROT_READ alone");
	check_optional(try_mapping(dev, first.length, PROT_WRITE, MAP_SHARED, first.offset),
		       "PROT_WRITE alone");
	stream_release(stream);
	CHECK_ERRNO(EINVAL, try_mapping(dev, first.length, READ_WRITE, MAP_SHARED, first.offset),
		    "mmap() without buffers");
}

static void check_flag(const struct v4l2_buffer *answer, bool mapped, const char *ioctl)
{
	CHECK(!!(answer->flags & V4L2_BUF_FLAG_MAPPED) == mapped,
	      "%s %s MAPPED for buffer %u, which is %s", ioctl, mapped ? "clears" : "sets",
	      answer->index, mapped ? "mapped" : "not mapped");
}

static void check_queried_flag(struct stream *stream, unsigned int index, bool mapped)
{
	struct buffer buffer;

	buffer_init(&buffer, stream->node, V4L2_MEMORY_MMAP, index);
	must(stream->node, VIDIOC_QUERYBUF, &buffer.info);
	check_flag(&buffer.info, mapped, "VIDIOC_QUERYBUF");
}

CONTRACT(mmap, flag_follows_the_mapping, REQUIRED, "buffer",
	 "A buffer has the MAPPED flag from mmap() until its last mapping is gone, and no other "
	 "buffer gets it.")
{
	struct stream *stream = mappable_stream(dev);
	const struct plane_memory *first = &stream->buffers[0].memory[0];
	struct buffer buffer;

	check_queried_flag(stream, 0, false);
	for (unsigned int i = 0; i < stream->buffers[0].plane_count; i++)
		stream_map(stream, 0, i);
	check_queried_flag(stream, 0, true);
	if (stream->count > 1)
		check_queried_flag(stream, 1, false);

	stream_describe(stream, 0, &buffer);
	if (!stream_submit(stream, &buffer)) {
		check_flag(&buffer.info, true, "VIDIOC_QBUF");
		stream_stop(stream);
	}
	try_mapping(dev, first->length, READ_WRITE, MAP_SHARED, first->offset);
	context("after a second mapping came and went");
	check_queried_flag(stream, 0, true);
	unmap_buffer(stream, 0);
	context("after munmap()");
	check_queried_flag(stream, 0, false);
}

CONTRACT(mmap, frames_arrive_in_the_mapping, REQUIRED, "mmap",
	 "A frame arrives in the mapping of the buffer that is dequeued, which has the MAPPED "
	 "flag. The driver writes nothing to it afterwards.")
{
	struct stream *stream;

	NEEDS(!is_output(dev), "it is about capture");
	stream = guarded_stream_for_frames(dev, V4L2_MEMORY_MMAP);
	check_frames_stay_inside(stream);
	check_flag(&stream->last->info, true, "VIDIOC_DQBUF");
}

CONTRACT(mmap, mapped_buffers_are_orphaned_or_busy, REQUIRED, "vidioc-reqbufs",
	 "With ORPHANED_BUFS, REQBUFS frees buffers that are mapped, and each mapping keeps its "
	 "memory to itself. Without it, REQBUFS gives EBUSY until they are unmapped.")
{
	struct stream *stream = mappable_stream(dev);
	const struct plane_memory *first = &stream->buffers[0].memory[0];

	mark_planes(stream, 1);
	if (check_orphaned_or_busy(stream, "mapped")) {
		check_marked(first->address, first->length, plane_mark(1, 0, 0),
			     "the orphaned mapping");
		return;
	}
	for (unsigned int i = 0; i < stream->count; i++)
		unmap_buffer(stream, i);
	CHECK_ERRNO(0, free_buffers(dev), "VIDIOC_REQBUFS for 0 buffers, after munmap()");
}

/* POSIX has a mapping hold its file open, and applications unmap and close in either order. */
CONTRACT(mmap, mapping_outlives_the_handle, RECOMMENDED, "func-munmap",
	 "A mapping keeps its contents when the handle is closed. Once it is unmapped too, the "
	 "buffers are freed and another handle can allocate.")
{
	struct stream *stream = mappable_stream(dev);

	mark_planes(stream, 1);
	node_close(dev);
	context("after close()");
	check_planes_marked(stream, 1);
	for (unsigned int i = 0; i < stream->count; i++)
		unmap_buffer(stream, i);
	context("after close() and munmap()");
	check_new_handle_allocates(dev);
}
