// SPDX-License-Identifier: GPL-2.0-only
/* Changing the port, the standard or the timings, and so the frame size, while buffers exist. */
#include "fixtures/format.h"
#include "fixtures/stream.h"
#include "fixtures/timings.h"

SUITE(signal_busy, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_PORT);

union value {
	__u32 index;
	v4l2_std_id std;
	struct v4l2_dv_timings timings;
};

struct change {
	unsigned int get, set;
	union value from, to;
};

static int apply(struct node *dev, const struct change *change, union value value)
{
	if (change->set == VIDIOC_S_DV_TIMINGS)
		return set_timings(dev, value.timings);
	return call(dev, change->set, &value);
}

static bool is_at(struct node *dev, const struct change *change, union value value)
{
	union value now = { 0 };

	if (change->get == VIDIOC_G_DV_TIMINGS)
		return same_signal(get_timings(dev), value.timings);
	if (change->get == VIDIOC_G_STD)
		return get_std(dev) & value.std;
	must(dev, change->get, &now);
	return now.index == value.index;
}

/* "plane 0 needs ..." if the buffers are too small for the format in force, or NULL. */
static const char *shortfall(const struct stream *stream)
{
	struct v4l2_format format = get_format(stream->node);
	const struct stream_buffer *buffer = &stream->buffers[0];
	bool multi = V4L2_TYPE_IS_MULTIPLANAR(format.type);

	for (unsigned int plane = 0; plane < buffer->plane_count; plane++) {
		__u32 needed = multi ? format.fmt.pix_mp.plane_fmt[plane].sizeimage :
				       format.fmt.pix.sizeimage;

		if (needed > buffer->memory[plane].length)
			return tmpf("plane %u now needs %u bytes and has %u", plane, needed,
				    buffer->memory[plane].length);
	}
	return NULL;
}

static int queue_first(const struct stream *stream)
{
	struct stream_buffer buffer = stream->buffers[0];

	buffer.info.flags = 0;
	if (V4L2_TYPE_IS_MULTIPLANAR(buffer.info.type))
		buffer.info.m.planes = buffer.planes;
	return call(stream->node, VIDIOC_QBUF, &buffer.info);
}

static struct stream *set_stage(struct node *dev, const struct change *change)
{
	NEEDS(!apply(dev, change, change->from), "%s fails even without buffers",
	      ioctl_name(change->set));
	return stream_allocate(dev, 1);
}

/* Returns whether the driver accepted. Either way, the device is as its answer says. */
static bool attempt(struct node *dev, const struct change *change)
{
	struct v4l2_format before = get_format(dev), after;
	const char *name = ioctl_name(change->set);
	int err = apply(dev, change, change->to);

	REQUIRE(!err || err == EBUSY || err == ENOSPC, "%s: expected EBUSY or success, got %s",
		name, errno_name(err));
	CHECK(is_at(dev, change, err ? change->from : change->to), "%s gave %s, but %s %s", name,
	      errno_name(err), ioctl_name(change->get),
	      err ? "shows a change" : "does not show the change");
	after = get_format(dev);
	if (err)
		CHECK_SAME(v4l2_format, &before, &after, "the format after the refusal");
	return !err;
}

static void check_change(struct node *dev, const struct change *change)
{
	NEEDS(!apply(dev, change, change->to), "%s fails even without buffers",
	      ioctl_name(change->set));

	struct stream *stream = set_stage(dev, change);

	context("with buffers allocated");
	if (!attempt(dev, change)) {
		note("refused while buffers exist");
		stream_release(stream);
		context("with the buffers freed");
		CHECK_ERRNO(0, apply(dev, change, change->to), "%s", ioctl_name(change->set));
		return;
	}
	note("accepted while buffers exist");
	if (!shortfall(stream))
		return;
	CHECK_ERRNO(EINVAL, queue_first(stream), "%s was accepted and %s, so VIDIOC_QBUF",
		    ioctl_name(change->set), shortfall(stream));

	stream_release(stream);
	stream = set_stage(dev, change);
	context("with a buffer queued");
	if (!queue_first(stream) && attempt(dev, change))
		CHECK(!shortfall(stream), "%s: expected EBUSY or ENOSPC, as %s, got success",
		      ioctl_name(change->set), shortfall(stream));
}

static struct port needs_port(struct node *dev)
{
	struct port port = current_port(dev);

	SUITE_NEEDS(port.api && !is_mem2mem(dev), "no inputs or outputs");
	SUITE_NEEDS(device_can(dev, V4L2_CAP_STREAMING), "no streaming I/O");
	needs_settable_signal(dev);
	return port;
}

CONTRACT(signal_busy, change_of_port_is_safe, REQUIRED, "buffer",
	 "While buffers exist, selecting another input or output gives EBUSY and changes nothing, "
	 "or applies without leaving a queued buffer too small.")
{
	struct port port = needs_port(dev);
	const struct port *next = list_ports(dev, port.api);

	for (const struct port *other = next; other->api; other++)
		if (other->index == port.index + 1)
			next = other;
	NEEDS(next->api && next->index != port.index, "there is only one %s", port.api->noun);
	if (port_is_off_limits(next))
		needs_allowance(ALLOW_TRANSMIT);
	check_change(dev, &(struct change){ .get = port.api->get,
					    .set = port.api->set,
					    .from.index = port.index,
					    .to.index = next->index });
}

CONTRACT(signal_busy, change_of_standard_is_safe, REQUIRED, "buffer",
	 "While buffers exist, a standard with more lines gives EBUSY and changes nothing, or "
	 "applies without leaving a queued buffer too small.")
{
	struct change change = { .get = VIDIOC_G_STD, .set = VIDIOC_S_STD };

	NEEDS(needs_port(dev).std, "no video standards");
	change.from.std = first_std_in(dev, V4L2_STD_525_60);
	change.to.std = first_std_in(dev, V4L2_STD_625_50);
	NEEDS(change.from.std && change.to.std, "only one line system");
	check_change(dev, &change);
}

CONTRACT(signal_busy, change_of_timings_is_safe, REQUIRED, "buffer",
	 "While buffers exist, larger timings give EBUSY and change nothing, or apply without "
	 "leaving a queued buffer too small.")
{
	struct change change = { .get = VIDIOC_G_DV_TIMINGS, .set = VIDIOC_S_DV_TIMINGS };

	NEEDS(needs_port(dev).capabilities & V4L2_IN_CAP_DV_TIMINGS, "no DV timings");
	timings_extremes(dev, &change.from.timings, &change.to.timings);
	check_change(dev, &change);
}
