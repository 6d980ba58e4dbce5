// SPDX-License-Identifier: GPL-2.0-only
/* Choosing the calls that a program makes. */
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "harness/contract/observer.h"
#include "harness/reproduce/script.h"

#define ASLEEP_MS 100
#define RETURN_MS 2000

static const struct event *tape_end(void)
{
	return tape->events + tape->event_count;
}

static bool is_used(const struct fact *fact)
{
	FOR_EACH_FACT(later)
		if (later->role != ROLE_NONE && later->holds >= HOLDS_IF_EQUAL &&
		    &tape->facts[later->other] == fact)
			return true;
	return fact->role != ROLE_NONE;
}

bool event_has_fact(const struct event *event)
{
	if (is_timed_frame(event))
		return true;
	FOR_EACH_FACT(fact)
		if (fact->spot.event == event_number(event) && is_used(fact))
			return true;
	return false;
}

bool must_succeed(const struct event *event)
{
	FOR_EACH_FACT(fact)
		if (fact->spot.event == event_number(event) && fact->spot.block == SPOT_ERRNO &&
		    fact->role != ROLE_NONE)
			return false;
	/* An event that a test only takes out of the way may just as well not be there. */
	if ((is_ioctl(event, VIDIOC_DQEVENT) || event->optional) && !event_has_fact(event))
		return false;
	return event->recorded.returned && !event->recorded.err && !event->threaded;
}

bool is_needed_later(const struct event *event)
{
	return event->recorded.new_fd >= 0 || (event->op == OP_MMAP && !event->recorded.err);
}

bool store_is_kept(const struct store *store)
{
	const struct event *region = &tape->events[store->region];

	return region->kept && (region->args[1] & PROT_WRITE);
}

bool is_output_call(const struct event *event)
{
	return V4L2_TYPE_IS_OUTPUT(event_field(event, "type", BEFORE));
}

const char *opened_path(const struct event *open)
{
	return block_bytes(event_block(open, 0), BEFORE);
}

const struct event *last_write_to(const char *attribute)
{
	for (const struct event *each = tape_end(); each-- > tape->events;) {
		const struct event *open = each->op == OP_WRITE ? origin_of(each, each->fd) : NULL;

		if (each->kept && open && open->op == OP_OPEN &&
		    !strncmp(opened_path(open), "/sys/", 5) &&
		    !strcmp(strrchr(opened_path(open), '/') + 1, attribute))
			return each;
	}
	return NULL;
}

int await_ms(const struct event *event)
{
	int ms = event->args[1] == UNTIL_ASLEEP ? ASLEEP_MS : (int)event->args[1];

	return event->recorded.result ? MAX(ms, RETURN_MS) : ms;
}

const struct block *block_behind(const struct event *event, unsigned int index, __u32 offset)
{
	for (unsigned int i = 1; i < event->block_count; i++)
		if (event_block(event, i)->parent == index &&
		    event_block(event, i)->pointer == offset)
			return event_block(event, i);
	return NULL;
}

static bool is_named(const struct event *event, const char *part)
{
	return event_ioctl(event) && strstr(event_ioctl(event)->name, part);
}

/* Some that change no device still change the handle. */
static bool is_question(const struct event *event)
{
	if (event->op == OP_FCNTL || event->op == OP_SEEK || event->op == OP_FILESYSTEM)
		return true;
	return event_ioctl(event) && !event_ioctl(event)->changes && !is_named(event, "EVENT") &&
	       !is_named(event, "_S_") && !is_named(event, "REQUEST") &&
	       !is_named(event, "EXPBUF") && !is_named(event, "LOG_STATUS");
}

static bool is_setting(const struct event *event)
{
	return is_named(event, "_S_");
}

static bool is_first_transfer(const struct event *event)
{
	if (event->op != OP_READ && event->op != OP_WRITE)
		return false;
	for (const struct event *each = origin_of(event, event->fd); each && each < event; each++)
		if (each->op == event->op && each->fd == event->fd)
			return false;
	return true;
}

/* A refusal may be the whole point of a test, so the calls just before its end all stay. */
static bool changes_nothing(const struct event *event, const struct event *last_round)
{
	/* The first read() or write() takes the queue, even if it has to come back later. */
	if (event->recorded.err == EAGAIN)
		return !is_first_transfer(event);
	if (is_named(event, "_TRY_"))
		return true;
	return event->recorded.err &&
	       (event < last_round || is_named(event, "DQEVENT") || event->op == OP_OPEN);
}

/* A program lets DQBUF itself wait. */
static bool only_awaits_buffer(const struct event *event)
{
	const struct event *next = event;

	if (event->op != OP_POLL || !event->args[1] || !event->recorded.result)
		return false;
	while (next < tape_end() && (next->op != OP_IOCTL || next->recorded.err))
		next++;
	return next < tape_end() && is_ioctl(next, VIDIOC_DQBUF) && next->fd == event->fd &&
	       must_succeed(next);
}

static bool is_never_a_step(const struct event *event)
{
	return event->op >= OP_MEMORY || event->op == OP_CLOCK ||
	       (event->op == OP_FCNTL && !event_has_fact(event)) || event->op == OP_FILESYSTEM;
}

/* Until something turns out to need it. */
static bool is_on_demand(const struct event *event, enum cut cut)
{
	/* Such a test maps its buffers only to read them. */
	if (event->op == OP_MMAP && cut == CUT_MOST && has_citations() && !tape->store_count)
		return true;
	if (event->op == OP_MMAP || event->op == OP_MUNMAP || event->op == OP_MPROTECT)
		return tape->events[event->op == OP_MMAP ? event_number(event) : event->region].fd <
		       0;
	return cut == CUT_MOST && is_ioctl(event, DMA_BUF_IOCTL_SYNC) && !tape->store_count;
}

static const struct event *round_end(const struct event *start)
{
	do
		start++;
	while (start < tape_end() && start->op != OP_ROUND);
	return start;
}

static bool round_has(const struct event *start, const struct event *like)
{
	const struct event *end = round_end(start);

	for (const struct event *each = start; each < end; each++)
		if (each->op == like->op &&
		    (each->op != OP_IOCTL || each->args[0] == like->args[0]))
			return true;
	return false;
}

static bool is_overruled_in(const struct event *event, const struct event *end, unsigned int times)
{
	for (const struct event *each = event + 1; each < end && times; each++) {
		if (same_subject(each, event) && !each->recorded.err)
			times--;
		else if (times > 1 && each->kept && !is_setting(each))
			return false;
	}
	return !times;
}

static bool round_has_setting(const struct event *start)
{
	const struct event *end = round_end(start);

	for (const struct event *each = start; each < end; each++)
		if (is_setting(each))
			return true;
	return false;
}

/*
 * A turn can go if the next one does the same kinds of thing. What it leaves set for good stays, and
 * so does the taking of an event that it did not cause.
 */
static void cut_round(struct event *start, const struct event *last_round)
{
	const struct event *end = round_end(start);

	for (const struct event *each = start; each < end; each++)
		if (event_has_fact(each) || each->threaded ||
		    (is_ioctl(each, VIDIOC_DQEVENT) && !each->recorded.err &&
		     !round_has_setting(start)) ||
		    (each->kept && !is_setting(each) && !round_has(end, each)))
			return;
	for (struct event *each = start; each < end; each++)
		if (!is_setting(each) || event_control(each) ||
		    is_overruled_in(each, round_end(last_round), 1))
			each->kept = false;
}

static bool is_in_use(const struct event *made)
{
	for (const struct event *each = made + 1; each < tape_end(); each++)
		if (each->kept && each->fd == made->recorded.new_fd && each->op != OP_CLOSE)
			return origin_of(each, each->fd) == made;
	return false;
}

static void cut_most(void)
{
	const struct event *last_round = tape->events;

	FOR_EACH_EVENT(event)
		if (event->op == OP_ROUND)
			last_round = event;
	FOR_EACH_EVENT(event)
		if (!event_has_fact(event) && !event->threaded &&
		    changes_nothing(event, last_round))
			event->kept = false;
	FOR_EACH_EVENT(event)
		if (event->op == OP_ROUND && event < last_round)
			cut_round(event, last_round);
	/* The one before the last stays, as a setting may have to be a change. */
	FOR_EACH_EVENT(event)
		if (event->kept && is_setting(event) && !event_has_fact(event) &&
		    is_overruled_in(event, tape_end(), 2))
			event->kept = false;
	/* Tests look at every node of a card, but a second handle on their own is there on purpose. */
	FOR_EACH_EVENT(event)
		if (event->op == OP_OPEN && !event_has_fact(event) && !is_in_use(event) &&
		    strcmp(opened_path(event), tape->request.device.path) != 0)
			event->kept = false;
}

static void keep(struct event *event)
{
	if (event)
		event->kept = true;
}

static void keep_what_blocks_name(const struct event *event)
{
	for (unsigned int i = 0; event->op == OP_IOCTL && i < event->block_count; i++) {
		const __u8 *bytes = block_bytes(event_block(event, i), BEFORE);
		struct leaves leaves = leaves_of(event, i, BEFORE);

		FOR_EACH_LEAF(leaf, leaves) {
			if (leaf->kind == LEAF_DESCRIPTOR)
				keep(origin_of(event,
					       (int)load_number(bytes + leaf->offset, leaf->size)));
			if (leaf->kind == LEAF_USERPTR)
				keep(region_of(event,
					       load_number(bytes + leaf->offset, leaf->size)));
		}
		free(leaves.items);
	}
}

static void keep_origins(void)
{
	FOR_EACH_FACT(fact)
		if (fact->spot.block == SPOT_MEMORY && is_used(fact))
			keep(&tape->events[fact->spot.region]);
	for (int i = tape->event_count; i--;) {
		const struct event *event = &tape->events[i];

		if (!event->kept || event->op == OP_CLOSE)
			continue;
		keep(origin_of(event, event->fd));
		keep_what_blocks_name(event);
		if (event->op == OP_EPOLL_CTL)
			keep(origin_of(event, (int)event->args[1]));
		if (event->offset_from.size)
			keep(&tape->events[event->offset_from.event]);
	}
	FOR_EACH_EVENT(event) {
		if (event->op == OP_CLOSE)
			event->kept =
				origin_of(event, event->fd) && origin_of(event, event->fd)->kept;
		if (event->op == OP_MUNMAP || event->op == OP_MPROTECT)
			event->kept = event->region != NO_EVENT && tape->events[event->region].kept;
	}
}

void script_cut(enum cut cut)
{
	FOR_EACH_EVENT(event) {
		event->kept = !is_never_a_step(event) && !is_on_demand(event, cut);
		if (cut != CUT_NOTHING && !event->threaded &&
		    (is_question(event) || only_awaits_buffer(event) ||
		     (is_ioctl(event, VIDIOC_DQBUF) && event->recorded.err == EAGAIN)))
			event->kept = false;
		event->kept &= cut == CUT_NOTHING || !event->aside;
		event->kept |= event_has_fact(event);
		event->rehearsed = (struct answer){ .new_fd = -1 };
	}
	if (cut == CUT_MOST)
		cut_most();
	FOR_EACH_EVENT(event)
		event->kept |= event->op < OP_MEMORY && !event->recorded.returned;
	keep_origins();
	script_link();
	tape->rehearsed_to = 0;
}

unsigned int script_length(void)
{
	unsigned int length = 0;

	FOR_EACH_EVENT(event)
		length += event->kept;
	return length;
}

const struct event *stuck_call(void)
{
	FOR_EACH_EVENT(event)
		if (event->op < OP_MEMORY && !event->threaded && !event->recorded.returned)
			return event;
	return NULL;
}

bool script_depends_on_time(void)
{
	FOR_EACH_EVENT(event)
		if (event->kept &&
		    (event->threaded || is_ioctl(event, VIDIOC_DQBUF) || event->op == OP_READ))
			return true;
	return false;
}
