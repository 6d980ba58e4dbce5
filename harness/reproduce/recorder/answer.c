// SPDX-License-Identifier: GPL-2.0-only
#include "harness/reproduce/recorder/answer.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define NS_PER_MS 1000000
#define FEW_QUESTIONS 12

struct playhead playhead;

static bool noting_stores;
static int null_fd;
static __s64 clock_ns;

/* Descriptors get their recorded numbers, among which a served test has that of its exchange. */
void playhead_start(bool notes_stores)
{
	int fd = open("/dev/null", O_RDWR);

	null_fd = fcntl(fd, F_DUPFD, HIGH_FD);
	close(fd);
	dup2(null_fd, SERVE_MEMORY_FD);
	/* A changed length may make the test spoil its heap, which libc then complains of. */
	dup2(null_fd, STDERR_FILENO);
	playhead = (struct playhead){ .faithful = true };
	noting_stores = notes_stores;
}

static int next_call(int from, bool with_clock)
{
	while (from < tape->event_count && (tape->events[from].op >= OP_MEMORY ||
					    (tape->events[from].op == OP_CLOCK && !with_clock)))
		from++;
	return from;
}

bool tape_is_played_out(void)
{
	return next_call(playhead.next, false) == tape->event_count;
}

static bool found_no_event(const struct event *event)
{
	return is_ioctl(event, VIDIOC_DQEVENT) && event->recorded.err == ENOENT;
}

void playhead_branch(const struct delivery *delivery)
{
	playhead.faithful = false;
	playhead.invented_event = found_no_event(delivery->call->event) && !delivery->call->err;
	set_model(delivery);
}

bool only_waits_remain(void)
{
	for (int i = playhead.next; (i = next_call(i, false)) < tape->event_count; i++) {
		const struct event *event = &tape->events[i];

		if (event->op != OP_POLL && event->op != OP_SLEEP && event->op != OP_FCNTL &&
		    !found_no_event(event))
			return false;
	}
	return true;
}

bool only_questions_remain(void)
{
	unsigned int count = 0;

	for (int i = playhead.next; (i = next_call(i, false)) < tape->event_count; i++) {
		const struct uapi_ioctl *info = event_ioctl(&tape->events[i]);

		if (!info || info->changes || ++count > FEW_QUESTIONS)
			return false;
	}
	return true;
}

static bool is_same_call(const struct event *event, const struct call *call)
{
	return event->op == call->op && event->fd == call->fd &&
	       event->threaded == call->threaded &&
	       (event->args[0] == call->args[0] ||
		(call->op != OP_IOCTL && call->op != OP_FCNTL && call->op != OP_AWAIT));
}

static __u8 **locate_blocks(const struct event *event, const struct call *call)
{
	static __u8 **blocks;
	static size_t room;

	if (event->block_count > room) {
		free(blocks);
		room = event->block_count;
		blocks = zalloc(room, sizeof(*blocks));
	}
	for (unsigned int i = 0; i < event->block_count; i++) {
		const struct block *block = event_block(event, i);

		blocks[i] = NULL;
		if (block->access >= ACCESS_READ && !i)
			blocks[i] = call->data;
		else if (block->access >= ACCESS_READ && blocks[block->parent])
			memcpy(&blocks[i], blocks[block->parent] + block->pointer, sizeof(*blocks));
	}
	return blocks;
}

/*
 * Addresses differ between the recording and a replay, but not from one replay to the next. So
 * the first one keeps what the test asked, in the room that a rehearsal will use later.
 */
static void keep_question(const struct event *event, __u8 **blocks)
{
	for (unsigned int i = 0; i < event->block_count; i++)
		if (blocks[i])
			memcpy(block_bytes(event_block(event, i), REHEARSED), blocks[i],
			       event_block(event, i)->size);
}

static bool block_is_as_asked(const struct event *event, unsigned int index, const __u8 *live)
{
	const struct block *block = event_block(event, index);
	const __u8 *asked = block_bytes(block, REHEARSED);
	struct leaves leaves;
	bool same = true;

	if (!live || !memcmp(asked, live, block->size))
		return true;
	leaves = leaves_of(event, index, BEFORE);
	FOR_EACH_LEAF(leaf, leaves)
		if (leaf->kind != LEAF_POINTER && leaf->kind != LEAF_USERPTR &&
		    leaf->kind != LEAF_GAP)
			same &= !memcmp(asked + leaf->offset, live + leaf->offset, leaf->size);
	free(leaves.items);
	return same;
}

static bool is_same_question(const struct event *event, const struct call *call)
{
	__u8 **blocks;

	if (!is_same_call(event, call) || event->args[0] != call->args[0])
		return false;
	if (call->op == OP_MMAP)
		return event->args[3] == call->args[3];
	if (call->op == OP_OPEN)
		return !strcmp(block_bytes(event_block(event, 0), BEFORE), call->data);
	if (call->op != OP_IOCTL)
		return true;
	blocks = locate_blocks(event, call);
	for (unsigned int i = 0; i < event->block_count; i++)
		if (!block_is_as_asked(event, i, blocks[i]))
			return false;
	return true;
}

/* The first word of most arguments says what they are about: a control, an index or a type. */
static bool is_same_subject(const struct event *event, const struct call *call)
{
	unsigned int index =
		event->block_count > 1 && event_block(event, 1)->shape == SHAPE_CONTROLS;
	__u8 **blocks = locate_blocks(event, call);

	if (call->op != OP_IOCTL || !blocks[index] || event_block(event, index)->size <= WORD)
		return true;
	return !memcmp(block_bytes(event_block(event, index), REHEARSED), blocks[index], WORD);
}

/* After a changed answer, the test may leave calls out, repeat them or ask for other values. */
static struct event *find_event(const struct call *call)
{
	const struct uapi_ioctl *info = call->op == OP_IOCTL ? uapi_ioctl(call->args[0]) : NULL;
	int due = next_call(playhead.next, false);
	struct event *event = &tape->events[due];
	bool is_due = due < tape->event_count && is_same_call(event, call);

	if (is_due && (playhead.faithful || is_same_question(event, call)))
		return event;
	if (playhead.faithful ||
	    (only_waits_remain() && call->op != OP_POLL && call->op != OP_SLEEP) ||
	    due == tape->event_count)
		return NULL;
	playhead.strayed = true;
	if (is_due && is_same_subject(event, call))
		return event;
	for (int i = due; i < tape->event_count; i++)
		if (is_same_question(&tape->events[i], call))
			return &tape->events[i];
	for (int i = due; info && !info->changes && i--;)
		if (is_same_question(&tape->events[i], call))
			return &tape->events[i];
	return is_due ? event : NULL;
}

/*
 * A test that was given an event in the place of ENOENT asks again, and switches O_NONBLOCK around
 * that. Those calls are not on the tape, but their answers are no guess.
 */
static bool answer_extra_call(struct call *call)
{
	const struct event *latest = &tape->events[playhead.latest];
	int due = next_call(playhead.next, false);

	if (!playhead.invented_event ||
	    (due < tape->event_count && is_same_call(&tape->events[due], call)))
		return false;
	if (call->op == OP_FCNTL) {
		call->result = call->args[0] == F_GETFL ? O_RDWR : 0;
		return true;
	}
	while (latest > tape->events && latest->op == OP_FCNTL)
		latest--;
	if (!found_no_event(latest) || !is_same_call(latest, call))
		return false;
	call->err = ENOENT;
	return true;
}

static void answer_clock(struct call *call)
{
	int due = next_call(playhead.next, true);

	clock_ns += NS_PER_MS;
	if (due < tape->event_count && tape->events[due].op == OP_CLOCK) {
		clock_ns = tape->events[due].recorded.result;
		playhead.next = due + 1;
	}
	call->result = clock_ns;
}

/* Only the words that the driver changed, so that the test's own pointers stay. */
static void deliver_block(const struct block *block, __u8 *live)
{
	const __u8 *before = block_bytes(block, BEFORE), *after = block_bytes(block, RECORDED);

	for (size_t at = 0; at < block->size; at += WORD)
		if (memcmp(before + at, after + at, MIN(WORD, block->size - at)) != 0)
			memcpy(live + at, after + at, MIN(WORD, block->size - at));
}

static void translate_userptrs(const struct event *event, unsigned int index, __u8 *live)
{
	const __u8 *after = block_bytes(event_block(event, index), RECORDED);
	struct leaves leaves = leaves_of(event, index, RECORDED);

	FOR_EACH_LEAF(leaf, leaves) {
		__u64 address = leaf->kind == LEAF_USERPTR ?
					load_number(after + leaf->offset, leaf->size) :
					0;
		const struct event *made = address ? region_of(event, address) : NULL;
		const struct region *region = made ? region_made_by(event_number(made)) : NULL;

		if (region)
			store_number(live + leaf->offset, leaf->size,
				     (uintptr_t)region->bytes + address - made->recorded.result);
	}
	free(leaves.items);
}

static void note_store(const struct region *region, size_t offset, size_t size)
{
	__u32 place = tape_reserve(size);

	if (tape->store_count == MAX_STORES)
		tape_give_up("the test writes to its buffers more than %d times", MAX_STORES);
	if (!place || tape->store_count == MAX_STORES)
		return;
	memcpy(tape_at(place), region->bytes + offset, size);
	tape->stores[tape->store_count++] =
		(struct store){ playhead.latest, region->event, offset, size, place };
}

static void deliver_memory(const struct event *event)
{
	while (++event < tape->events + tape->event_count && event->op == OP_MEMORY) {
		struct region *region = region_made_by(event->region);
		size_t size = event->args[0], offset = event->args[2];

		if (!region || !region->shadow || offset + size > region->size)
			continue;
		memcpy(region->bytes + offset, tape_at(event->args[1]), size);
		if (noting_stores)
			memcpy(region->shadow + offset, tape_at(event->args[1]), size);
	}
}

/* Memory is private, so that a probe cannot spoil it for the replay that it was forked from. */
static void follow_memory(struct call *call)
{
	const struct event *event = call->event;
	struct region *region;

	regions_watch_userptrs(event);
	if (noting_stores && (hands_memory_over(event) || event[1].op == OP_MEMORY ||
			      is_ioctl(event, VIDIOC_QBUF) || event->op == OP_MUNMAP))
		regions_compare(note_store);
	if (call->op == OP_MMAP && !call->err) {
		call->result =
			(__s64)(uintptr_t)mmap(NULL, MAX(call->args[0], 1), PROT_READ | PROT_WRITE,
					       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		region_add(call);
	}
	if ((call->op == OP_MUNMAP || call->op == OP_MPROTECT) && (region = region_at(call->data)))
		region_forget(region, call->op == OP_MUNMAP);
	deliver_memory(event);
}

static void follow_descriptors(const struct event *event)
{
	if (event->recorded.new_fd > STDERR_FILENO && event->recorded.new_fd < HIGH_FD) {
		dup2(null_fd, event->recorded.new_fd);
		set_tracked(event->recorded.new_fd, true);
	}
	if (event->op == OP_CLOSE) {
		close(event->fd);
		set_tracked(event->fd, false);
	}
}

bool answer_call(struct delivery *delivery)
{
	struct call *call = delivery->call;
	struct event *event;

	if (call->op == OP_CLOCK) {
		answer_clock(call);
		return true;
	}
	if (answer_extra_call(call))
		return true;
	call->event = event = find_event(call);
	if (!event)
		return false;
	playhead.latest = event_number(event);
	playhead.next = MAX(playhead.next, playhead.latest + 1);
	thread_made_call(call);
	call->result = event->recorded.result;
	call->err = event->recorded.err;
	delivery->blocks = locate_blocks(event, call);
	if (noting_stores)
		keep_question(event, delivery->blocks);
	for (unsigned int i = 0; i < event->block_count; i++) {
		if (!delivery->blocks[i])
			continue;
		deliver_block(event_block(event, i), delivery->blocks[i]);
		if (!i && event->op == OP_IOCTL)
			follow_model(event, delivery->blocks[0]);
		if (event_field(event, "memory", RECORDED) == V4L2_MEMORY_USERPTR)
			translate_userptrs(event, i, delivery->blocks[i]);
	}
	follow_descriptors(event);
	follow_memory(call);
	return event->recorded.returned || event->threaded;
}
