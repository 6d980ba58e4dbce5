// SPDX-License-Identifier: GPL-2.0-only
/*
 * A device that goes away under its users. Each test takes all nodes of the hardware at once.
 * Much of the verdict is the runner's: a warning or an oops in the kernel log fails the test.
 */
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fixtures/binding.h"
#include "fixtures/blocked.h"
#include "fixtures/event.h"
#include "fixtures/first_io.h"
#include "fixtures/pipeline.h"

SUITE(unbind, .nodes = NODE_V4L2 | NODE_SUBDEV, .disruptive = true);

/* Sleepers are woken before the unbinding returns. This is for them to get out of the driver. */
#define GRACE_MS 200
#define COMEBACK_MS 8000
#define RETRY_MS 50

static int harmless_ioctl(struct node *node)
{
	struct v4l2_subdev_capability subdev = { 0 };
	struct media_device_info media = { 0 };
	struct v4l2_capability cap;

	if (node->device->kind == NODE_MEDIA)
		return call(node, MEDIA_IOC_DEVICE_INFO, &media);
	if (node->device->kind == NODE_SUBDEV)
		return call(node, VIDIOC_SUBDEV_QUERYCAP, &subdev);
	return call(node, VIDIOC_QUERYCAP, &cap);
}

static void check_ioctl_refused(struct node *node)
{
	int err = harmless_ioctl(node);

	if (node->device->kind == NODE_MEDIA && err == EIO)
		note("the media core answers EIO, not ENODEV, once a device is removed");
	else
		CHECK_ERRNO(ENODEV, err, "an ioctl on %s", node->device->name);
}

static void check_io_refused(struct node *node)
{
	struct pollfd wanted = { .fd = node->fd, .events = POLLIN | POLLOUT | POLLPRI };
	const char *name = node->device->name;

	poll(&wanted, 1, 0);
	CHECK(wanted.revents & (POLLERR | POLLHUP),
	      "poll() on %s: expected POLLERR or POLLHUP, got %s", name,
	      poll_names(wanted.revents));
	if (device_can(node, V4L2_CAP_READWRITE) && !device_can(node, V4L2_CAP_MODULATOR))
		CHECK_ERRNO(ENODEV, try_read_write(node), "read() or write() on %s", name);
	if (device_can(node, V4L2_CAP_STREAMING))
		CHECK_ERRNO(
			ENODEV,
			mmap(NULL, 1, PROT_READ, MAP_SHARED, node->fd, 0) == MAP_FAILED ? errno : 0,
			"mmap() on %s", name);
}

CONTRACT(unbind, open_handles_get_enodev, REQUIRED, "gen-errors",
	 "Once the device is removed, calls on its open handles give ENODEV, poll() reports an "
	 "error, and its nodes cannot be opened.")
{
	struct binding *binding = needs_binding(dev);

	unbind_driver(binding);
	FOR_EACH_NODE(node, binding) {
		int err;

		check_ioctl_refused(node);
		check_io_refused(node);
		CHECK(!node_try_open(node, O_RDWR, &err), "%s can still be opened",
		      node->device->path);
	}
}

struct sleepers {
	struct blocked **calls;
	size_t count;
};

static void add_sleeper(struct sleepers *sleepers, struct blocked *call)
{
	if (!call->returned)
		*APPEND(sleepers->calls, sleepers->count) = call;
}

static bool may_stream(const struct node *node)
{
	return node->type && device_can(node, V4L2_CAP_STREAMING) &&
	       (!is_output(node) || is_mem2mem(node) || is_allowed(ALLOW_TRANSMIT));
}

/* With nothing queued, no frame can end the wait. */
static void sleep_in_dqbuf(struct sleepers *sleepers, struct node *node)
{
	struct v4l2_buffer *buffer = zalloc(1, sizeof(*buffer));
	__u32 type = node->type;

	if (!may_stream(node) || try_request_buffers(node, 1, &buffer->memory) ||
	    call(node, VIDIOC_STREAMON, &type))
		return;
	buffer->type = type;
	if (V4L2_TYPE_IS_MULTIPLANAR(type)) {
		buffer->m.planes = zalloc(VIDEO_MAX_PLANES, sizeof(struct v4l2_plane));
		buffer->length = VIDEO_MAX_PLANES;
	}
	add_sleeper(sleepers, blocked_ioctl(node, VIDIOC_DQBUF, buffer));
}

static bool still_sleeps(struct blocked *call, uint64_t deadline)
{
	uint64_t now = now_ns();

	return !blocked_returns_within(call, now < deadline ? (deadline - now) / 1000000 : 0) &&
	       blocked_waits(call);
}

static void check_woken(struct blocked *call, uint64_t deadline)
{
	const char *name = call->node->device->name;

	if (CHECK(!still_sleeps(call, deadline),
		  "%s on %s sleeps on; wake it, as vb2_video_unregister_device() does", call->what,
		  name))
		CHECK(call->err || call->revents & (POLLERR | POLLHUP),
		      "%s on %s woke, but reports no error", call->what, name);
}

static uint64_t unbind_and_wait(struct binding *binding, const struct sleepers *sleepers)
{
	uint64_t deadline;

	unbind_driver(binding);
	deadline = now_ns() + GRACE_MS * 1000000ULL;
	for (size_t i = 0; i < sleepers->count; i++)
		check_woken(sleepers->calls[i], deadline);
	return deadline;
}

CONTRACT(unbind, sleeping_dqbuf_and_poll_wake, RECOMMENDED, "gen-errors",
	 "A DQBUF or poll() that sleeps when the device is removed returns with an error.")
{
	struct binding *binding = needs_binding(dev);
	struct sleepers sleepers = { 0 };
	static struct v4l2_event event;
	struct blocked *dqevent = NULL;
	uint64_t deadline;

	FOR_EACH_NODE(node, binding) {
		sleep_in_dqbuf(&sleepers, node);
		/* Only a node with events has a wait queue for them. */
		if (node->device->kind == NODE_MEDIA || event_unsubscribe(node, V4L2_EVENT_ALL, 0))
			continue;
		add_sleeper(&sleepers, blocked_poll(node, POLLPRI));
		dqevent = dqevent ?: blocked_ioctl(node, VIDIOC_DQEVENT, &event);
	}
	NEEDS(sleepers.count, "no call could be made to sleep");
	deadline = unbind_and_wait(binding, &sleepers);
	if (dqevent && still_sleeps(dqevent, deadline))
		note("the V4L2 core leaves a blocking VIDIOC_DQEVENT asleep");
}

/* Data may come at any time, so the reader goes on until it gets none. */
static long read_to_the_end(void *arg)
{
	static char data[1 << 20];
	const struct node *node = arg;
	ssize_t got;

	do
		got = read(node->fd, data, sizeof(data));
	while (got > 0);
	return got;
}

static bool is_readable_queue(const struct node *node)
{
	return device_can(node, V4L2_CAP_READWRITE) && device_can(node, V4L2_CAP_STREAMING) &&
	       node->type && !is_output(node) && !is_mem2mem(node);
}

CONTRACT(unbind, sleeping_read_wakes, RECOMMENDED, "gen-errors",
	 "A read() that waits for data when the device is removed returns with an error.")
{
	struct binding *binding = needs_binding(dev);
	struct sleepers sleepers = { 0 };

	FOR_EACH_NODE(node, binding)
		if (is_readable_queue(node) && !sleepers.count)
			add_sleeper(&sleepers,
				    blocked_start(node, "read()", read_to_the_end, node));
	NEEDS(sleepers.count, "no read() could be made to sleep");
	unbind_and_wait(binding, &sleepers);
}

struct streams {
	struct stream **items;
	size_t count;
};

/* A queue that will not run as it is set up still has its buffers mapped. */
static void add_stream(struct streams *streams, struct node *node, bool starts)
{
	struct stream *stream;

	if (!may_stream(node))
		return;
	stream = stream_new(node);
	if (stream_try_allocate(stream, 2))
		return;
	stream_map(stream, 0, 0);
	if (starts)
		stream_try_start(stream);
	*APPEND(streams->items, streams->count) = stream;
}

/* Of a pipeline, one capture node runs. What a second does to it is for the suite "together". */
static struct streams start_streams(struct binding *binding)
{
	struct streams streams = { 0 };
	bool routed = false;

	FOR_EACH_NODE(node, binding) {
		bool captures = BIT(node->type) & VIDEO_CAPTURE_TYPES && !is_mem2mem(node);
		bool starts = !captures || !routed;

		if (captures && !routed)
			routed = pipeline_prepare(node);
		add_stream(&streams, node, starts);
		if (is_mem2mem(node)) {
			struct node *output = zalloc(1, sizeof(*output));

			*output = *node;
			output->type = __builtin_ctz(node->device->types & VIDEO_OUTPUT_TYPES);
			add_stream(&streams, output, true);
		}
	}
	return streams;
}

/* Through the kernel, so that a mapping which was revoked gives an errno and not a signal. */
static void touch_and_unmap(const struct stream *stream)
{
	void *address = stream->buffers->memory[0].address;
	int pipes[2];

	if (pipe(pipes))
		BROKEN("no pipe: %s", errno_name(errno));
	if (write(pipes[1], address, 1) < 0)
		note("mappings are revoked when the device is removed");
	close(pipes[0]);
	close(pipes[1]);
	CHECK_ERRNO(0, munmap(address, stream->buffers->memory[0].length) ? errno : 0,
		    "munmap() of a buffer of %s", stream->node->device->name);
}

CONTRACT(unbind, streams_end_safely, REQUIRED, "gen-errors",
	 "When the device is removed while it streams, DQBUF gives ENODEV, and buffers can be "
	 "unmapped before or after their handle is closed, without harm to the kernel.")
{
	struct binding *binding = needs_binding(dev);
	struct streams streams = start_streams(binding);

	NEEDS(streams.count, "no node has MMAP buffers");
	unbind_driver(binding);
	for (size_t i = 0; i < streams.count; i++)
		CHECK_ERRNO(ENODEV, stream_dequeue(streams.items[i]), "VIDIOC_DQBUF on %s",
			    streams.items[i]->node->device->name);
	for (size_t i = 1; i < streams.count; i += 2)
		touch_and_unmap(streams.items[i]);
	FOR_EACH_NODE(node, binding)
		node_close(node);
	for (size_t i = 0; i < streams.count; i += 2)
		touch_and_unmap(streams.items[i]);
}

/* Nodes may come from a probe that runs later. */
static struct device_list await_nodes(const struct binding *binding)
{
	uint64_t deadline = now_ns() + COMEBACK_MS * 1000000ULL;
	struct device_list now = bound_nodes(binding);

	while (now.count < binding->count && now_ns() < deadline) {
		poll(NULL, 0, RETRY_MS);
		device_list_free(&now);
		now = bound_nodes(binding);
	}
	return now;
}

/* A driver may hold on to a part of the hardware until then, as uvcvideo does to its interfaces. */
static struct device_list bind_after_last_close(struct binding *binding, bool bound)
{
	int err;

	note("the nodes do not all come back while old handles are open");
	if (bound)
		unbind_driver(binding);
	err = bind_driver(binding);
	REQUIRE(!err, "the driver could not be bound again: %s", errno_name(err));
	return await_nodes(binding);
}

CONTRACT(unbind, device_comes_back, RECOMMENDED, "open",
	 "Bound again, at the latest once the old handles are closed, the driver brings back every "
	 "node as it was. Old handles stay dead, and closing them does not harm the new nodes.")
{
	struct binding *binding = needs_binding(dev);
	struct device_list now = { 0 };
	int err;

	unbind_driver(binding);
	err = bind_driver(binding);
	if (!err)
		now = await_nodes(binding);
	FOR_EACH_NODE(old, binding) {
		check_ioctl_refused(old);
		node_close(old);
	}
	if (now.count < binding->count)
		now = bind_after_last_close(binding, !err);
	FOR_EACH_NODE(old, binding) {
		const struct device *new = device_list_find(&now, old->device->name);
		struct node *node;

		if (!CHECK(new, "%s did not come back", old->device->name))
			continue;
		CHECK_SYMBOL(caps, old->device->caps, new->caps, "device_caps of %s", new->name);
		node = node_open(new);
		CHECK_ERRNO(0, harmless_ioctl(node), "an ioctl on the new %s", new->name);
		node_close(node);
	}
	/* The old handles kept the old node numbers in use. The runner's binding gets them back. */
	unbind_driver(binding);
}
