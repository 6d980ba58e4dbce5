// SPDX-License-Identifier: GPL-2.0-only
/* read() on a capture queue, and write() on an output. */
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "fixtures/blocked.h"
#include "fixtures/data_format.h"
#include "fixtures/first_io.h"
#include "fixtures/frame_io.h"
#include "fixtures/image.h"
#include "fixtures/readiness.h"
#include "fixtures/stream.h"

SUITE(rw, .nodes = QUEUE_NODES, .caps = V4L2_CAP_READWRITE, .types = QUEUE_TYPES,
      .each = EACH_TYPE);

/* More transfers than any driver has buffers, so that one of them has to wait. */
#define MOST_TRANSFERS 512
#define SIGNAL_MS 2
/* A contended lock makes a call sleep now and then, but not this often in a row. */
#define MOST_SLEEPS 16
/* A stream may begin with a few damaged frames, and read() cannot say so. */
#define MOST_SHORT_FRAMES 8

static void poison_for_reading(const struct frame_io *io, size_t size)
{
	if (!is_output(io->dev))
		memset(io->data, POISON, size + FRAME_IO_GUARD);
}

static void check_guard(const struct frame_io *io, size_t size)
{
	CHECK(is_output(io->dev) || all_bytes_are(io->data + size, FRAME_IO_GUARD, POISON),
	      "read() of %zu bytes wrote past them", size);
}

static void check_part_of_a_frame(const struct frame_io *io)
{
	size_t size = io->frame / 3 | 1;
	ssize_t count;

	poison_for_reading(io, size);
	count = frame_io_await(io, io->data, size);
	if (count == -EINVAL)
		note("%s refuses a part of a frame", io->name);
	else
		check_passed(io, count, size);
	check_guard(io, size);
}

CONTRACT(rw, count_and_frame_are_the_limits, REQUIRED, "func-read",
	 "read() and write() wait, and then pass some bytes and no more than the count. read() "
	 "delivers data, at most one frame of it, and writes nothing past the count.")
{
	struct frame_io io = frame_io_prepare(dev);
	size_t size = type_is(dev, SLICED_VBI_TYPES) && is_output(dev) ? io.frame : 2 * io.frame;
	size_t count;

	poison_for_reading(&io, size);
	count = check_passed(&io, frame_io_await(&io, io.data, size), size);
	if (!is_output(dev)) {
		CHECK(!all_bytes_are(io.data, count, POISON),
		      "read() returned %zu, but left the buffer as it was", count);
		if (io.has_frames)
			CHECK_AT_MOST(io.frame, count,
				      "the count from one read(), against a frame");
	}
	check_guard(&io, size);
	check_part_of_a_frame(&io);
}

/* Up to the end of the last line of the first plane: sizeimage may include padding. */
static size_t least_frame(const struct frame_io *io)
{
	struct image image;

	if (type_is(io->dev, RAW_VBI_TYPES))
		return io->frame;
	NEEDS(type_is(io->dev, VIDEO_TYPES) && io->has_frames, "frames have no fixed size");
	image = get_image(io->dev);
	return MIN((size_t)image.planes[0].stride * image.mode.height, io->frame);
}

/* A short count is "not an error", but the page's own example of dd relies on a whole frame. */
CONTRACT(rw, large_read_gives_a_whole_frame, RECOMMENDED, "rw",
	 "A read() with room for an uncompressed frame or for raw VBI returns all of it.")
{
	struct frame_io io;
	size_t least, most = 0;

	NEEDS(!is_output(dev), "it is about capture");
	io = frame_io_prepare(dev);
	least = least_frame(&io);
	for (unsigned int i = 0; i < MOST_SHORT_FRAMES && most < least; i++) {
		size_t count = pass_frame(&io);

		most = MAX(most, count);
	}
	CHECK(most >= least, "a frame has %zu bytes, but none of %u calls gave more than %zu",
	      least, MOST_SHORT_FRAMES, most);
}

CONTRACT(rw, zero_count_passes_nothing, REQUIRED, "func-read",
	 "read() and write() return 0 for a count of 0, and leave the buffer alone.")
{
	struct frame_io io = frame_io_prepare(dev);
	ssize_t count;

	make_nonblocking(dev);
	poison_for_reading(&io, 0);
	count = frame_io_transfer(&io, io.data, 0);
	needs_exchange(&io, (int)-count);
	if (count == -EAGAIN)
		note("a count of 0 starts the stream and waits for a frame, as in videobuf2");
	else
		CHECK(!count, "%s of 0 bytes: expected 0, got %s", io.name,
		      count < 0 ? errno_name(-count) : tmpf("%zd", count));
	check_guard(&io, 0);
}

CONTRACT(rw, bad_buffer_gives_efault, REQUIRED, "func-read",
	 "read() and write() give EFAULT for memory that is inaccessible, and work afterwards.")
{
	struct frame_io io = frame_io_prepare(dev);
	ssize_t count = frame_io_await(&io, anonymous_memory(io.frame, PROT_NONE), io.frame);

	/* Empty frames touch no memory. */
	NEEDS(count, "%s passed no data", io.name);
	CHECK_ERRNO(EFAULT, count < 0 ? (int)-count : 0, "%s with inaccessible memory", io.name);
	context("after that");
	pass_frame(&io);
}

static long sleeps_so_far(void)
{
	struct rusage usage;

	getrusage(RUSAGE_THREAD, &usage);
	return usage.ru_nvcsw;
}

CONTRACT(rw, nonblocking_gives_eagain, REQUIRED, "func-read",
	 "With O_NONBLOCK, read() gives EAGAIN when it has no data, and write() when it has no "
	 "room.")
{
	struct frame_io io = frame_io_prepare(dev);
	unsigned int sleeps = 0, empty = 0;

	make_nonblocking(dev);
	for (unsigned int i = 0; i < MOST_TRANSFERS; i++) {
		long before = sleeps_so_far();
		ssize_t count = frame_io_transfer(&io, io.data, io.frame);

		needs_frame_taken(&io, count);
		if (count < 0 || (!count && ++empty == MOST_EMPTY_TRANSFERS)) {
			CHECK(count == -EAGAIN, "%s: expected data or EAGAIN, got %s", io.name,
			      count ? errno_name(-count) : "a count of 0");
			return;
		}
		sleeps = sleeps_so_far() > before ? sleeps + 1 : 0;
		if (sleeps == MOST_SLEEPS)
			FAIL("%s slept in %u calls in a row, and never gave EAGAIN", io.name,
			     sleeps);
	}
	SKIP_TEST("%s never has to wait", io.name);
}

CONTRACT(rw, poll_starts_the_exchange, REQUIRED, "func-poll",
	 "On a new handle, poll() starts the exchange and waits. Whenever it reports the handle "
	 "ready, a non-blocking read() or write() passes data.")
{
	struct frame_io io = frame_io_prepare(dev);
	int revents = poll_data(dev, BLOCKED_PATIENCE_MS);
	unsigned int empty = 0;

	make_nonblocking(dev);
	if (!(revents & data_event(dev))) {
		ssize_t count = frame_io_transfer(&io, io.data, io.frame);

		NEEDS(count >= 0 || count == -EAGAIN, "the exchange does not start: %s gives %s",
		      io.name, errno_name(-count));
		NEEDS(revents || (poll_data(dev, BLOCKED_PATIENCE_MS) & data_event(dev)),
		      "no frame came, and there may be no signal");
		FAIL("poll() gave %s, although %s can start the exchange", poll_names(revents),
		     io.name);
	}
	check_ready(dev);
	context("after poll() reported %s", poll_names(data_event(dev)));
	for (unsigned int i = 0; i < VIDEO_MAX_FRAME && (poll_data(dev, 0) & data_event(dev));
	     i++) {
		ssize_t count = frame_io_transfer(&io, io.data, io.frame);

		needs_frame_taken(&io, count);
		if (count || ++empty == MOST_EMPTY_TRANSFERS)
			check_passed(&io, count, io.frame);
	}
}

struct busy_loop {
	const struct frame_io *io;
	atomic_uint calls;
};

/* Works off whatever a stalled machine has piled up, so that it comes to wait at any load. */
static long transfer_until_failure(void *arg)
{
	struct busy_loop *loop = arg;
	unsigned int empty = 0;
	ssize_t count;

	do
		count = read_or_write(loop->io->dev, loop->io->data, loop->io->frame);
	while ((count > 0 || (!count && ++empty < MOST_EMPTY_TRANSFERS)) &&
	       ++loop->calls < MOST_TRANSFERS);
	return count;
}

/* A signal that comes with a frame, or between two calls, ends no wait. So there are several. */
static struct blocked *interrupt_transfers(const struct frame_io *io)
{
	static struct busy_loop loop;
	uint64_t deadline = now_ns() + BLOCKED_PATIENCE_MS * 1000000ULL;
	struct blocked *call;

	loop.io = io;
	call = blocked_start(io->dev, io->name, transfer_until_failure, &loop);
	do
		blocked_interrupt(call, false);
	while (!blocked_returns_within(call, SIGNAL_MS) && now_ns() < deadline);
	if (!call->returned && !loop.calls)
		FAIL("%s sleeps through signals; wait interruptibly", io->name);
	NEEDS(call->returned && call->result <= 0, "%s was never seen to wait", io->name);
	return call;
}

CONTRACT(rw, signal_gives_eintr, REQUIRED, "func-read",
	 "A read() or write() that waits gives EINTR at a signal. The next one waits again, and "
	 "passes data.")
{
	struct frame_io io = frame_io_prepare(dev);
	struct blocked *call;

	/* A driver may give any error if it is interrupted while it starts the hardware. */
	pass_frame(&io);
	call = interrupt_transfers(&io);
	CHECK(call->err == EINTR, "the interrupted %s: expected EINTR, got %s", io.name,
	      call->err ? errno_name(call->err) : "a count of 0");
	context("after a call that was interrupted");
	pass_frame(&io);
}

/* The page says "generally", and lets a driver demand a new handle for a new method. */
CONTRACT(rw, one_method_at_a_time, RECOMMENDED, "io",
	 "A handle that has buffers cannot read() or write(), and keeps them. One that reads or "
	 "writes cannot dequeue. Reopening frees the choice.")
{
	struct frame_io io = frame_io_prepare(dev);
	struct stream *stream = stream_allocate(dev, 1);
	struct buffer buffer;
	ssize_t count;
	int err;

	make_nonblocking(dev);
	count = frame_io_transfer(&io, io.data, io.frame);
	CHECK(count < 0 && count != -EAGAIN,
	      "%s on a handle with buffers: expected a refusal such as EBUSY, got %s", io.name,
	      errno_name(count < 0 ? (int)-count : 0));
	CHECK_ERRNO(0, stream_queue(stream, 0), "VIDIOC_QBUF afterwards");

	node_reopen(dev);
	err = try_read_write(dev);
	CHECK(err != EBUSY, "%s on a new handle gives EBUSY", io.name);
	buffer_init(&buffer, dev, V4L2_MEMORY_MMAP, 0);
	err = call(dev, VIDIOC_DQBUF, &buffer.info);
	CHECK(err && err != EAGAIN,
	      "VIDIOC_DQBUF after %s: expected a refusal such as EBUSY, got %s", io.name,
	      errno_name(err));

	node_reopen(dev);
	CHECK_ERRNO(0, try_request_buffers(dev, 1, NULL), "VIDIOC_REQBUFS on a new handle");
}
