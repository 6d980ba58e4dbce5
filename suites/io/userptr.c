// SPDX-License-Identifier: GPL-2.0-only
/* Streaming through the application's own memory. */
#include <sys/mman.h>
#include <unistd.h>

#include "fixtures/guarded.h"

SUITE(userptr, .nodes = QUEUE_NODES, .caps = V4L2_CAP_STREAMING, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

CONTRACT(userptr, frames_stay_inside_the_memory, REQUIRED, "userp",
	 "A frame arrives at the address that was queued. The driver writes nothing before it, "
	 "past its length, or after it was dequeued.")
{
	check_frames_stay_inside(guarded_stream_for_frames(dev, V4L2_MEMORY_USERPTR));
}

CONTRACT(userptr, each_qbuf_names_its_memory, REQUIRED, "userp",
	 "QBUF sets QUEUED and clears MAPPED and DONE. It may bring another address each time, "
	 "which the frame then uses and DQBUF returns.")
{
	check_memory_can_change(guarded_stream_for_frames(dev, V4L2_MEMORY_USERPTR));
}

/* Shared, since the kernel may give a writer its own copy of private pages. */
static char *map_pages(size_t size, int protection)
{
	char *pages = mmap(NULL, size, protection, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (pages == MAP_FAILED)
		BROKEN("no memory for the test: %s", errno_name(errno));
	return pages;
}

/* The page names EINVAL, and the generic errors EFAULT. */
static void check_address_refused(struct stream *stream, const void *address, const char *what)
{
	struct v4l2_plane plane = last_plane(stream);
	int err;

	plane.m.userptr = (unsigned long)address;
	err = offer_plane(stream, plane);
	if (err == ENOMEM)
		note("a bad address gives ENOMEM, as in videobuf2-dma-sg");
	else
		CHECK(err == EINVAL || err == EFAULT,
		      "VIDIOC_QBUF with %s: expected EINVAL or EFAULT, got %s", what,
		      errno_name(err));
}

CONTRACT(userptr, bad_memory_is_refused, REQUIRED, "vidioc-qbuf",
	 "QBUF refuses a null pointer, memory that ends too soon, read-only memory to capture "
	 "into, and a length that is too short. The buffer stays usable.")
{
	size_t page = sysconf(_SC_PAGESIZE), size;
	struct stream *stream;
	char *cut;

	stream = guarded_stream(dev, V4L2_MEMORY_USERPTR);
	size = roundup(last_plane(stream).length, page);

	check_address_refused(stream, NULL, "a null pointer");
	cut = map_pages(size, PROT_READ | PROT_WRITE);
	mprotect(cut + size - page, page, PROT_NONE);
	check_address_refused(stream, cut, "memory whose last page is inaccessible");
	if (!is_output(dev))
		check_address_refused(stream, map_pages(size, PROT_READ), "read-only memory");
	check_short_length_refused(stream);
	check_still_usable(stream);
}
