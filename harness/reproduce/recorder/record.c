// SPDX-License-Identifier: GPL-2.0-only
/* Running a test on the device, and putting each call on the tape, up to the first finding. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/reproduce/recorder/recorder.h"

#define MAX_TRANSFER (64 << 20)

static int tape_fd;
static bool recording, begun, is_aside;
static bool nonblocking_fds[HIGH_FD];

static void stop(void)
{
	recording = false;
	intercept(NULL);
}

/* The kernel does the copying, since a test may pass a bad pointer on purpose. */
static void capture(struct block *block, void *address)
{
	ssize_t size = block->size;

	block->place = tape_reserve(block_room(size));
	if (!address || !block->place)
		block->access = ACCESS_NULL;
	else if (pwrite(tape_fd, address, size, block->place) != size)
		block->access = ACCESS_NONE;
	else if (pread(tape_fd, address, size, block->place) != size)
		block->access = ACCESS_READ;
	else
		block->access = ACCESS_FULL;
	if (block->access >= ACCESS_READ)
		memcpy(block_bytes(block, RECORDED), block_bytes(block, BEFORE), size);
}

static void *address_of(const struct call *call, const struct block *blocks, unsigned int index)
{
	const struct block *block = &blocks[index];
	const struct uapi_struct *holder = block_type(call->event, &blocks[block->parent]);
	bool is_wide = holder == &uapi_media_v2_topology || holder == &uapi_v4l2_subdev_routing;

	if (!index)
		return call->data;
	return as_pointer(
		load_number((char *)block_bytes(&blocks[block->parent], BEFORE) + block->pointer,
			    is_wide ? sizeof(__u64) : sizeof(void *)));
}

static void capture_blocks(const struct call *call)
{
	struct event *event = call->event;
	struct blocks blocks = { 0 };
	struct block *first = APPEND(blocks.items, blocks.count);

	first->shape = call->op == OP_IOCTL ? SHAPE_ARGUMENT : SHAPE_DATA;
	if (call->op == OP_OPEN)
		first->size = strlen(call->data) + 1;
	else
		first->size = call->op == OP_IOCTL ? _IOC_SIZE(call->args[0]) :
						     MIN(call->args[0], MAX_TRANSFER);
	for (unsigned int i = 0; i < blocks.count; i++) {
		capture(&blocks.items[i], address_of(call, blocks.items, i));
		if (blocks.items[i].access >= ACCESS_READ)
			add_blocks_behind(event, &blocks, i);
	}
	event->blocks = tape_reserve(blocks.count * sizeof(*blocks.items));
	if (event->blocks) {
		memcpy(tape_at(event->blocks), blocks.items, blocks.count * sizeof(*blocks.items));
		event->block_count = blocks.count;
	}
	free(blocks.items);
}

static void add_memory(const struct region *region, size_t offset, size_t size)
{
	__u32 place = tape_reserve(size);
	struct event *event = place ? tape_append(OP_MEMORY) : NULL;

	if (!event)
		return;
	memcpy(tape_at(place), region->shadow + offset, size);
	event->region = region->event;
	event->args[0] = (__s64)size;
	event->args[1] = place;
	event->args[2] = (__s64)offset;
}

static void record_question(struct call *call)
{
	struct event *event = call->event;
	struct region *region;

	event->fd = call->fd;
	memcpy(event->args, call->args, sizeof(event->args));
	event->threaded = call->threaded;
	event->prelude = !begun;
	event->aside = is_aside;
	event->nonblocking = call->fd >= 0 && call->fd < HIGH_FD && nonblocking_fds[call->fd];
	thread_made_call(call);
	if (call->op == OP_OPEN || call->op == OP_IOCTL || call->op == OP_READ ||
	    call->op == OP_WRITE)
		capture_blocks(call);
	if (call->op == OP_OPEN && strstr(call->data, "udmabuf"))
		tape_give_up(
			"its DMA buffers come from udmabuf, and a program can use only a heap");
	if ((call->op == OP_MUNMAP || call->op == OP_MPROTECT) &&
	    (region = region_at(call->data))) {
		event->region = region->event;
		event->args[2] = (__u8 *)call->data - region->bytes;
		region_forget(region, call->op == OP_MUNMAP);
	}
	/* Or a frame that is just like the one before would seem never to have been written. */
	if (is_ioctl(event, VIDIOC_QBUF) && !call->threaded) {
		regions_watch_userptrs(event);
		regions_compare(add_memory);
	}
}

static void follow_descriptors(const struct call *call, int new_fd)
{
	if (new_fd >= 0 && new_fd < HIGH_FD)
		nonblocking_fds[new_fd] = call->op == OP_OPEN && (call->args[0] & O_NONBLOCK);
	if (call->op == OP_FCNTL && call->args[0] == F_SETFL && !call->err)
		nonblocking_fds[call->fd] = call->args[1] & O_NONBLOCK;
	set_tracked(new_fd, true);
	if (call->op == OP_CLOSE)
		set_tracked(call->fd, false);
}

static void record_answer(const struct call *call)
{
	struct event *event = call->event;

	for (unsigned int i = 0; i < event->block_count; i++) {
		const struct block *block = event_block(event, i);

		if (block->access == ACCESS_FULL)
			memcpy(block_bytes(block, RECORDED),
			       address_of(call, event_block(event, 0), i), block->size);
	}
	event->recorded = (struct answer){ call->result, call->err, new_descriptor(call), true };
	follow_descriptors(call, event->recorded.new_fd);
	if (call->op == OP_MMAP && !call->err)
		region_add(call);
	if (hands_memory_over(event))
		regions_compare(add_memory);
}

static void record_call(struct call *call)
{
	call->event = tape->obstacle[0] ? NULL : tape_append(call->op);
	if (call->event)
		record_question(call);
	else
		stop();
	perform(call);
	if (call->event && recording)
		record_answer(call);
}

/* Tests take the capabilities from the runner, so the call that gave them is made up for here. */
static void begin(struct node *dev)
{
	struct v4l2_capability capability = { .version = 0 };

	begun = true;
	if (dev->device->kind & NODE_V4L2)
		ioctl(dev->fd, VIDIOC_QUERYCAP, &capability);
}

static void next_round(void)
{
	if (recording)
		tape_append(OP_ROUND);
}

static void finding(const char *site, const char *text)
{
	if (!recording)
		return;
	stop();
	drop_stale_citations();
	clean_copy(tape->site, sizeof(tape->site), site, strlen(site));
	clean_copy(tape->finding, sizeof(tape->finding), text, strlen(text));
}

static void end(enum ending ending)
{
	stop();
	tape->taken = ending == ENDED_VIOLATED;
}

static bool await(thread_waiter *wait, void *arg, int ms)
{
	bool was = pause_interception(true);
	struct call call = { .op = OP_AWAIT, .fd = -1, .result = wait(arg, ms) };

	pause_interception(was);
	call.args[0] = thread_event(arg);
	call.args[1] = ms;
	if (is_intercepted() && call.args[0] == NO_EVENT)
		tape_give_up("a thread of the test made no call that could be recorded");
	else if (is_intercepted())
		divert(&call);
	return call.result;
}

static void set_aside(bool aside)
{
	is_aside = aside;
}

void record(const struct contract *contract, int fd)
{
	static const struct observer recorder = { .begin = begin,
						  .context = next_round,
						  .finding = finding,
						  .end = end,
						  .await = await,
						  .cite_bytes = record_bytes,
						  .cite_period = record_period,
						  .set_aside = set_aside };

	tape_fd = fd;
	tape_rewind();
	tape->taken = true;
	tape->request = current_test.exchange->request;
	tape->suite = *contract->suite;
	tape->contract = *contract->info;
	observer = &recorder;
	recording = true;
	intercept(record_call);
	real_test_run(contract);
}
