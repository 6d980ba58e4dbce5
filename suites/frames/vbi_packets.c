// SPDX-License-Identifier: GPL-2.0-only
/* struct v4l2_sliced_vbi_data, through streaming and through read() and write(). */
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "fixtures/data_format.h"
#include "fixtures/recording.h"

SUITE(vbi_packets, .nodes = NODE_VBI | NODE_VIDEO, .types = SLICED_VBI_TYPES, .each = EACH_TYPE);

#define PACKET sizeof(struct v4l2_sliced_vbi_data)
#define LINES 24
#define PATIENCE_MS 8000

static bool packet_holds(const struct v4l2_sliced_vbi_data *packet,
			 const struct v4l2_sliced_vbi_data *before, size_t index)
{
	return CHECK(!(packet->id & (packet->id - 1)), "packet %zu has several services in id: %s",
		     index, SYMBOL(services, packet->id)) &&
	       CHECK_KNOWN(services, packet->id, "id of packet %zu", index) &&
	       CHECK_AT_MOST(1, packet->field, "field of packet %zu", index) &&
	       CHECK(packet->line < LINES,
		     "packet %zu is of line %u; give the line within its field, not the frame",
		     index, packet->line) &&
	       CHECK_RESERVED(packet->reserved, "reserved of packet %zu", index) &&
	       CHECK(!before || packet->field > before->field ||
			     (packet->field == before->field &&
			      (packet->line > before->line || !packet->line)),
		     "packet %zu, of field %u line %u, follows one of field %u line %u", index,
		     packet->field, packet->line, before->field, before->line);
}

static void check_packets(const struct v4l2_sliced_vbi_data *packets, size_t bytes)
{
	const struct v4l2_sliced_vbi_data *before = NULL;

	CHECK(bytes && bytes % PACKET == 0, "%zu bytes are not one or more packets of %zu", bytes,
	      PACKET);
	for (size_t i = 0; i < bytes / PACKET; i++) {
		if (!packets[i].id)
			continue;
		if (!packet_holds(&packets[i], before, i))
			return;
		before = &packets[i];
	}
}

static void check_streamed(struct node *dev)
{
	struct recording *recording = record_frames(dev, FEW_BUFFERS, 1);
	const struct v4l2_buffer *frame = recorded(recording, 0);

	context("a dequeued buffer");
	check_packets(
		stream_map(recording->stream, frame->index, 0),
		MIN(frame->bytesused, recording->stream->buffers[frame->index].memory[0].length));
	stream_release(recording->stream);
}

static void check_read(struct node *dev)
{
	struct pollfd wanted = { .fd = dev->fd, .events = POLLIN };
	size_t size = get_format(dev).fmt.sliced.io_size;
	void *packets = zalloc(1, size + PACKET);
	ssize_t got;

	NEEDS(poll(&wanted, 1, PATIENCE_MS) > 0 && wanted.revents & POLLIN, "nothing can be read");
	got = read(dev->fd, packets, size);
	trace(dev, "read(%zu bytes) = %s", size, got < 0 ? errno_name(errno) : tmpf("%zd", got));
	NEEDS(got >= 0, "read() gave %s", errno_name(errno));
	context("read()");
	check_packets(packets, got);
	free(packets);
}

CONTRACT(vbi_packets, captured_packets_are_in_order, REQUIRED, "dev-sliced-vbi",
	 "A captured frame is one or more whole packets. Those in use have one service, a valid "
	 "field and line, and ascending lines without repeats.")
{
	NEEDS(!is_output(dev), "not a capture queue");
	queue_prepare(dev);
	if (device_can(dev, V4L2_CAP_STREAMING))
		check_streamed(dev);
	if (device_can(dev, V4L2_CAP_READWRITE))
		check_read(dev);
}

/* The first two packets that the format allows, in order. Returns how many there are. */
static size_t negotiated_packets(const struct v4l2_sliced_vbi_format *format,
				 struct v4l2_sliced_vbi_data packets[2])
{
	size_t count = 0;

	for (__u32 at = 0; at < 2 * LINES && count < 2; at++) {
		__u32 services = format->service_lines[at / LINES][at % LINES];

		if (services)
			packets[count++] = (struct v4l2_sliced_vbi_data){
				.id = services & -services, .field = at / LINES, .line = at % LINES
			};
	}
	return count;
}

/* With QBUF, which sends nothing while the queue is stopped, or else write(). Gives the errno. */
static int submit(struct node *dev, struct stream *stream,
		  const struct v4l2_sliced_vbi_data *packets, size_t count)
{
	struct buffer buffer;
	int err;

	if (!stream) {
		needs_leave_to_stream(dev);
		err = write(dev->fd, packets, count * PACKET) < 0 ? errno : 0;
		trace(dev, "write(%zu packets) = %s", count, errno_name(err));
		return err;
	}
	NEEDS(stream->buffers[0].memory[0].length >= count * PACKET, "the buffers are too small");
	memset(stream_map(stream, 0, 0), 0, stream->buffers[0].memory[0].length);
	memcpy(stream_map(stream, 0, 0), packets, count * PACKET);
	stream_describe(stream, 0, &buffer);
	err = stream_submit(stream, &buffer);
	stream_stop(stream);
	return err;
}

CONTRACT(
	vbi_packets, output_refuses_bad_packets, REQUIRED, "dev-sliced-vbi",
	"An output gives EINVAL for packets that are out of order, repeat a line, or have a field, "
	"line or service that was not negotiated.")
{
	struct v4l2_sliced_vbi_data good[2] = { 0 }, bad[2];
	struct stream *stream = NULL;
	struct v4l2_format format;
	size_t count;

	NEEDS(is_output(dev), "not an output queue");
	queue_prepare(dev);
	format = get_format(dev);
	count = negotiated_packets(&format.fmt.sliced, good);
	NEEDS(count, "no service can be negotiated");
	if (device_can(dev, V4L2_CAP_STREAMING))
		stream = stream_allocate(dev, 1);
	if (!CHECK_ERRNO(0, submit(dev, stream, good, count), "the negotiated packets"))
		return;

	bad[0] = good[0];
	bad[0].field = 2;
	CHECK_ERRNO(EINVAL, submit(dev, stream, bad, 1), "a packet for field 2");
	bad[0] = good[0];
	bad[0].line = 100;
	CHECK_ERRNO(EINVAL, submit(dev, stream, bad, 1), "a packet for line 100");
	bad[0] = good[0];
	bad[0].id =
		bad[0].id == V4L2_SLICED_CAPTION_525 ? V4L2_SLICED_VPS : V4L2_SLICED_CAPTION_525;
	CHECK_ERRNO(EINVAL, submit(dev, stream, bad, 1), "a packet of the other line system, %s",
		    SYMBOL(services, bad[0].id));
	if (count < 2)
		return;
	bad[0] = bad[1] = good[1];
	CHECK_ERRNO(EINVAL, submit(dev, stream, bad, 2), "two packets for one line");
	bad[1] = good[0];
	CHECK_ERRNO(EINVAL, submit(dev, stream, bad, 2), "two packets in descending order");
}
