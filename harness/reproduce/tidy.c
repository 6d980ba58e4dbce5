// SPDX-License-Identifier: GPL-2.0-only
/* Replacing what was true of one run by what a programmer would have written. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/script.h"

#define MS_PER_S 1000

/* The test selects its port only if it has to, but a program cannot know where it will start. */
static void select_port_anyway(void)
{
	const struct variant *variant = &tape->request.variant;
	const struct device *device = &tape->request.device;
	struct event *last = NULL;

	FOR_EACH_EVENT(event)
		if (event->prelude && event->op == OP_IOCTL)
			last = event;
	if (!last || last->recorded.err || !last->recorded.returned ||
	    (!is_ioctl(last, VIDIOC_G_INPUT) && !is_ioctl(last, VIDIOC_G_OUTPUT)) ||
	    (variant->port_is_output ? device->outputs : device->inputs) < 2)
		return;
	last->args[0] = variant->port_is_output ? VIDIOC_S_OUTPUT : VIDIOC_S_INPUT;
	memcpy(block_bytes(event_block(last, 0), BEFORE), &variant->port, sizeof(variant->port));
}

/* A call that fails should leave all of it in place. */
static bool shows_poison(const struct event *event)
{
	FOR_EACH_FACT(fact)
		if (fact->spot.event == event_number(event) && fact->spot.block >= 0 &&
		    (event->recorded.err ||
		     memchr(tape_at(fact->spot.places[RECORDED]), POISON, fact->spot.size)))
			return true;
	return false;
}

static void remove_poison(const struct event *event)
{
	const struct block *block = event_block(event, 0);
	__u8 *bytes = block_bytes(block, BEFORE);

	if (!event_ioctl(event) || !event->block_count || block->access < ACCESS_READ ||
	    shows_poison(event))
		return;
	for (const struct uapi_span *span = event_ioctl(event)->outputs; span->size; span++)
		if (all_bytes_are(bytes + span->offset, span->size, POISON))
			memset(bytes + span->offset, 0, span->size);
}

static bool find_offset_in(struct event *map, const struct event *query, unsigned int index)
{
	struct leaves leaves = leaves_of(query, index, RECORDED);

	FOR_EACH_LEAF(leaf, leaves) {
		struct spot spot = spot_in(query, (int)index, leaf->offset, leaf->size);

		/* The planes that a buffer does not have are all at 0. */
		if (index && leaf->offset / sizeof(struct v4l2_plane) >=
				     event_field(query, "length", RECORDED))
			break;
		if ((strstr(leaf->path, "m.offset") || strstr(leaf->path, "m.mem_offset")) &&
		    !map->offset_from.size && spot_value(&spot, RECORDED) == (__u64)map->args[3])
			map->offset_from = spot;
	}
	free(leaves.items);
	return map->offset_from.size;
}

static void find_offset(struct event *map)
{
	for (const struct event *each = map;
	     each-- > tape->events && !is_ioctl(each, VIDIOC_REQBUFS);)
		if (is_ioctl(each, VIDIOC_QUERYBUF) && each->fd == map->fd && !each->recorded.err &&
		    find_offset_in(map, each, each->block_count - 1))
			return;
}

/* If two buffers have one offset, it is not known whose was mapped, and that they do is a symptom. */
static void pin_shared_offset(const struct event *map)
{
	const struct spot *from = &map->offset_from;
	const struct event *query = &tape->events[from->event];

	for (const struct event *each = query;
	     each-- > tape->events && !is_ioctl(each, VIDIOC_REQBUFS);) {
		struct spot other;

		if (!is_ioctl(each, VIDIOC_QUERYBUF) || each->fd != query->fd ||
		    each->recorded.err || each->block_count != query->block_count ||
		    same_subject(each, query))
			continue;
		other = spot_in(each, from->block, from->offset, from->size);
		if (spot_value(&other, RECORDED) == spot_value(from, RECORDED))
			pin_answer(*from);
	}
}

/* In a buffer of another size the cited bytes are elsewhere, and it cannot be mapped as it was. */
static void pin_cited_length(const struct event *map)
{
	const struct spot *from = &map->offset_from;
	const struct event *query = &tape->events[from->event];
	__u32 at = from->block ? from->offset - offsetof(struct v4l2_plane, m) +
					 offsetof(struct v4l2_plane, length) :
				 offsetof(struct v4l2_buffer, length);

	FOR_EACH_FACT(fact)
		if (fact->cited_as[0] && fact->spot.region == event_number(map))
			pin_answer(spot_in(query, from->block, at, sizeof(__u32)));
}

void script_tidy_tape(void)
{
	select_port_anyway();
	FOR_EACH_EVENT(event) {
		remove_poison(event);
		if (event->op == OP_MMAP && event->fd >= 0)
			find_offset(event);
		if (event->offset_from.size && tape->finding[0]) {
			pin_shared_offset(event);
			pin_cited_length(event);
		}
		/* What was left of a deadline. */
		if (event->op >= OP_POLL && event->op <= OP_EPOLL_WAIT && event->args[1] > MS_PER_S)
			event->args[1] = roundup(event->args[1] - 1, MS_PER_S);
	}
}

static bool can_wait(const struct event *event)
{
	return event->op == OP_READ || event->op == OP_WRITE || is_ioctl(event, VIDIOC_DQBUF) ||
	       is_ioctl(event, VIDIOC_DQEVENT) || is_ioctl(event, VIDIOC_S_HW_FREQ_SEEK);
}

/* A test switches O_NONBLOCK around each such call. A program does so only where it must. */
static void link_blocking(struct event *event, bool *nonblocking)
{
	const struct event *origin = origin_of(event, event->fd);
	bool wanted = event->nonblocking;

	if (event->op == OP_OPEN)
		nonblocking[event_number(event)] = event->args[0] & O_NONBLOCK;
	if (!origin || !can_wait(event))
		return;
	if (is_ioctl(event, VIDIOC_DQBUF) && must_succeed(event))
		wanted = false;
	if (nonblocking[event_number(origin)] != wanted)
		event->set_nonblocking = wanted ? 1 : -1;
	nonblocking[event_number(origin)] = wanted;
}

static bool follows_store(const struct event *event)
{
	FOR_EACH_STORE(store)
		if (store->event == event_number(event))
			return true;
	return false;
}

/* Only for buffers that a QBUF describes by their index alone. */
static void link_requeue(struct event *event, const struct event **dequeues)
{
	const struct event **latest = &dequeues[is_output_call(event)];

	if (is_ioctl(event, VIDIOC_DQBUF) && !event->recorded.err)
		*latest = event->threaded ? NULL : event;
	if (!is_ioctl(event, VIDIOC_QBUF) || !*latest)
		return;
	event->requeues =
		(*latest)->fd == event->fd && !follows_store(event) &&
		event_field(event, "memory", BEFORE) == V4L2_MEMORY_MMAP &&
		event_field(event, "index", BEFORE) == event_field(*latest, "index", RECORDED);
	*latest = NULL;
}

void script_link(void)
{
	bool *nonblocking = zalloc(tape->event_count + 1, sizeof(*nonblocking));
	const struct event *dequeues[2] = { NULL };

	FOR_EACH_EVENT(event) {
		event->set_nonblocking = 0;
		event->requeues = false;
		if (!event->kept)
			continue;
		link_blocking(event, nonblocking);
		link_requeue(event, dequeues);
	}
	free(nonblocking);
}
