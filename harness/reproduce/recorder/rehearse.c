// SPDX-License-Identifier: GPL-2.0-only
/* Making the calls of the script on the device, as the program will, without a compiler. */
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/reproduce/recorder/recorder.h"
#include "harness/reproduce/script.h"

struct job {
	struct call call;
	pthread_t thread;
	atomic_bool started;
	atomic_bool done;
};

/* By event. */
static struct job **jobs;
/* By whether the queue is one of output. */
static __u32 dequeued[2];

static int live_fd(const struct event *event, int fd)
{
	const struct event *origin = origin_of(event, fd);

	return origin ? origin->rehearsed.new_fd : stand_in_for(fd);
}

static __u8 *live_address(int region, size_t offset)
{
	return (__u8 *)as_pointer(tape->events[region].rehearsed.result) + offset;
}

static void *page_with(const void *bytes, size_t size, int protection)
{
	void *pages =
		mmap(NULL, size + 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (pages == MAP_FAILED)
		BROKEN("no memory: %s", errno_name(errno));
	if (bytes)
		memcpy(pages, bytes, size);
	mprotect(pages, size + 1, protection);
	return pages;
}

static void *live_block(const struct block *block)
{
	if (block->access == ACCESS_FULL)
		return block_bytes(block, REHEARSED);
	if (block->access == ACCESS_READ)
		return page_with(block_bytes(block, REHEARSED), block->size, PROT_READ);
	return block->access == ACCESS_NONE ? page_with(NULL, 0, PROT_NONE) : NULL;
}

static __u64 live_value(const struct event *event, unsigned int index, const struct leaf *leaf,
			__u64 value)
{
	const struct event *region;
	const struct block *behind;

	switch (leaf->kind) {
	case LEAF_DESCRIPTOR:
		return live_fd(event, (int)value);
	case LEAF_USERPTR:
		region = region_of(event, value);
		return region ? region->rehearsed.result + value - region->recorded.result : value;
	default:
		behind = block_behind(event, index, leaf->offset);
		return behind ? (uintptr_t)live_block(behind) : 0;
	}
}

/* From the last block to the first, since a block that is made read-only has to be complete. */
static void *prepare_blocks(const struct event *event)
{
	for (unsigned int i = event->block_count; i--;) {
		const struct block *block = event_block(event, i);
		__u8 *bytes = memcpy(block_bytes(block, REHEARSED), block_bytes(block, BEFORE),
				     block->size);
		struct leaves leaves = leaves_of(event, i, BEFORE);

		FOR_EACH_LEAF(leaf, leaves)
			if (leaf->kind >= LEAF_POINTER &&
			    !all_bytes_are(bytes + leaf->offset, leaf->size, POISON))
				store_number(
					bytes + leaf->offset, leaf->size,
					live_value(event, i, leaf,
						   load_number(bytes + leaf->offset, leaf->size)));
		if (event->requeues && !i)
			((struct v4l2_buffer *)bytes)->index = dequeued[is_output_call(event)];
		free(leaves.items);
	}
	return event->block_count ? live_block(event_block(event, 0)) : NULL;
}

static struct call prepare(struct event *event)
{
	struct call call = { .op = event->op, .fd = live_fd(event, event->fd), .event = event };

	memcpy(call.args, event->args, sizeof(call.args));
	call.data = prepare_blocks(event);
	if (event->op == OP_EPOLL_CTL)
		call.args[1] = live_fd(event, (int)event->args[1]);
	if (event->op == OP_MUNMAP || event->op == OP_MPROTECT)
		call.data = live_address(event->region, event->args[2]);
	if (event->offset_from.size)
		call.args[3] = (__s64)spot_value(&event->offset_from, REHEARSED);
	return call;
}

static void *make_call(void *arg)
{
	struct job *job = arg;
	struct call *call = &job->call;

	job->started = true;
	perform(call);
	call->event->rehearsed =
		(struct answer){ call->result, call->err, new_descriptor(call), true };
	call->event->rehearsed_at = (__s64)now_ns();
	if (is_ioctl(call->event, VIDIOC_DQBUF) && !call->err)
		dequeued[is_output_call(call->event)] =
			event_field(call->event, "index", REHEARSED);
	job->done = true;
	return NULL;
}

static void do_nothing(int number UNUSED)
{
}

static void catch_signal(int number, bool restart)
{
	sigaction(number,
		  &(struct sigaction){ .sa_handler = do_nothing,
				       .sa_flags = restart ? SA_RESTART : 0 },
		  NULL);
}

static bool job_ends(const struct job *job, int ms)
{
	uint64_t end;

	while (!job->started)
		poll(NULL, 0, 1);
	for (end = now_ns() + ms * 1000000ULL; !job->done && now_ns() < end;)
		poll(NULL, 0, 1);
	return job->done;
}

static void take_step(struct event *event)
{
	struct job *job = jobs[event_number(event)] = zalloc(1, sizeof(*job));

	job->call = prepare(event);
	if (event->set_nonblocking)
		fcntl(job->call.fd, F_SETFL, event->set_nonblocking > 0 ? O_NONBLOCK : 0);
	if (event->op == OP_AWAIT)
		job->call.result = job_ends(jobs[event->args[0]], await_ms(event));
	if (event->op == OP_SIGNAL) {
		catch_signal(SIGUSR2, event->args[1]);
		pthread_kill(jobs[event->args[0]]->thread, SIGUSR2);
	}
	/* A call that waits for ever, as too much was left out, ends with EINTR. */
	alarm(event->recorded.returned ? PATIENCE_S : 0);
	if (!event->threaded)
		make_call(job);
	else if (pthread_create(&job->thread, NULL, make_call, job))
		BROKEN("no thread could be started");
}

static void look_at_memory(const struct event *event)
{
	FOR_EACH_FACT(fact)
		if (fact->spot.block == SPOT_MEMORY && fact->spot.event == event_number(event) &&
		    fact->role != ROLE_NONE)
			memcpy(tape_at(fact->spot.places[REHEARSED]),
			       live_address(fact->spot.region, fact->spot.offset), fact->spot.size);
}

static bool perform_script(void)
{
	const struct store *store = tape->stores;

	FOR_EACH_EVENT(event) {
		tape->rehearsed_to = event_number(event);
		for (; store < tape->stores + tape->store_count &&
		       store->event <= event_number(event);
		     store++)
			if (store_is_kept(store))
				memcpy(live_address(store->region, store->offset),
				       tape_at(store->place), store->size);
		if (!event->kept)
			continue;
		take_step(event);
		if (event->rehearsed.err && (must_succeed(event) || is_needed_later(event)))
			return false;
		look_at_memory(event);
	}
	return true;
}

/* Open handles keep the old node numbers in use. The runner binds the driver once they are closed. */
static void undo_binding(void)
{
	const struct event *unbinding = last_write_to("unbind"), *binding = last_write_to("bind");
	struct call call = { .op = OP_WRITE };

	if (!unbinding || !binding || binding < unbinding || !binding->rehearsed.returned)
		return;
	call.fd = live_fd(unbinding, unbinding->fd);
	call.args[0] = unbinding->args[0];
	call.data = block_bytes(event_block(unbinding, 0), BEFORE);
	perform(&call);
}

void rehearse(void)
{
	jobs = zalloc(tape->event_count, sizeof(void *));
	mark_all_changed();
	catch_signal(SIGALRM, false);
	if (perform_script())
		tape->rehearsed_to = tape->event_count;
	undo_binding();
	check_held();
	test_end();
}
