// SPDX-License-Identifier: GPL-2.0-only
/* Choosing the calls whose answers are worth probing. */
#include <fcntl.h>
#include <stdlib.h>

#include "harness/reproduce/recorder/study.h"

/* Counted from the end of the tape. */
#define VERY_LAST 2
#define RECENT 8
#define OF_EACH_KIND 3
#define RELATED 16
#define MEMORY_LOOKS 2

/* How a test waits differs from run to run, and matters only where it then fails. */
static bool is_waiting(const struct event *event)
{
	if (event->op == OP_POLL || event->op == OP_EPOLL_WAIT)
		return event->args[1] && event->recorded.result && event[1].op != OP_ROUND;
	if (event->op == OP_FCNTL)
		return event->args[0] == F_SETFL || is_ioctl(event + 1, VIDIOC_DQEVENT);
	return (event->recorded.err == EAGAIN &&
		(event->op == OP_IOCTL || !finding_has("EAGAIN"))) ||
	       event->op == OP_FILESYSTEM;
}

static bool has_answer(const struct event *event)
{
	const struct uapi_ioctl *info = event_ioctl(event);

	if (event->prelude || event->aside || !known_after(event) ||
	    (info && !strncmp(info->name, "DMA_", 4)))
		return false;
	/* Of its frames, such a contract has said what matters. */
	if (is_ioctl(event, VIDIOC_DQBUF) && has_citations())
		return false;
	/* Whether a thread had to wait is chance, if the test just goes on to wait for it. */
	if (event->op == OP_AWAIT && !event->recorded.result &&
	    event + 1 < tape->events + tape->event_count && event[1].op == OP_AWAIT &&
	    event[1].args[0] == event->args[0])
		return false;
	if (event->op == OP_MMAP)
		return event->fd >= 0;
	if (event->op == OP_FCNTL)
		return event->args[0] != F_SETFL &&
		       !(event[1].op == OP_FCNTL && event[1].args[0] == F_SETFL);
	if (event->op == OP_OPEN)
		return !strstr(opened_path(event), "dma_heap");
	return (event->op >= OP_IOCTL && event->op <= OP_EPOLL_WAIT) || event->op == OP_SEEK ||
	       event->op == OP_AWAIT;
}

static bool is_same_kind(const struct event *a, const struct event *b)
{
	return a->op == b->op && a->fd == b->fd && (a->op != OP_IOCTL || a->args[0] == b->args[0]);
}

static bool block_is_quoted(const struct event *event, unsigned int index)
{
	struct leaves leaves = leaves_of(event, index, RECORDED);
	bool quoted = false;

	FOR_EACH_LEAF(leaf, leaves) {
		const char *at =
			(char *)block_bytes(event_block(event, index), RECORDED) + leaf->offset;
		__u64 value = leaf_is_number(leaf) ? load_number(at, leaf->size) : 0;

		if (leaf->kind == LEAF_TEXT)
			quoted |= finding_has(tmp_clean(at, leaf->size));
		else if (!strcmp(leaf->path, ".index"))
			quoted |= finding_has(tmpf("index %u", (unsigned int)value));
		else if (value >= LEAST_TELLING && leaf->symbols)
			quoted |= finding_has(uapi_symbol(leaf->symbols, value));
		else if (value >= LEAST_TELLING)
			quoted |= finding_has_number(value);
	}
	free(leaves.items);
	return quoted;
}

/* Whether the finding seems to speak of this answer. */
static bool is_quoted(const struct event *event)
{
	for (unsigned int i = 0;
	     event->op == OP_IOCTL && !event->recorded.err && i < event->block_count; i++)
		if (block_is_quoted(event, i))
			return true;
	return false;
}

struct search {
	__u8 *suspects;
	const struct event **chosen;
	size_t count;
	unsigned int related;
	unsigned int quoted;
};

static bool is_suspect(struct search *search, const struct event *event)
{
	unsigned int alike = 0, same_subjects = 0;
	__u32 control = event_control(event);
	bool shares_control = false;

	/* Of a long wait in short polls, the last stands for all. */
	if (event->op == OP_POLL && search->count &&
	    search->chosen[search->count - 1]->op == OP_POLL &&
	    search->chosen[search->count - 1]->recorded.result == event->recorded.result)
		return false;
	if (search->count < RECENT)
		return true;
	for (size_t i = 0; i < search->count; i++) {
		alike += is_same_kind(search->chosen[i], event);
		same_subjects += same_subject(search->chosen[i], event);
		shares_control |=
			control && i < RECENT / 2 && event_control(search->chosen[i]) == control;
	}
	if (alike < OF_EACH_KIND && same_subjects < OF_EACH_KIND - 1 && !(control && alike))
		return true;
	if (shares_control && search->related < RELATED)
		return ++search->related;
	return search->quoted < RECENT / 2 && is_quoted(event) && ++search->quoted;
}

/* A test often compares with what it read at its start. */
static void add_first_of_each_kind(const struct search *search)
{
	for (size_t i = 0; i < search->count; i++) {
		const struct event *first = tape->events;

		while (!has_answer(first) || !same_subject(first, search->chosen[i]))
			first++;
		if (!is_waiting(first) && first->op != OP_POLL)
			search->suspects[event_number(first)] |= SUSPECT_ANSWER;
	}
}

/* A test that judges its frames or events afterwards stops at the first bad one. */
static void add_first_dequeued(const struct search *search, unsigned int cmd, unsigned int count)
{
	unsigned int seen = 0, quoted = 0;

	FOR_EACH_EVENT(event)
		if (is_ioctl(event, cmd) && has_answer(event) && !event->recorded.err &&
		    (cmd != VIDIOC_DQBUF || !is_output_call(event)) &&
		    (seen++ < count || (quoted < VERY_LAST && is_quoted(event) && ++quoted)))
			search->suspects[event_number(event)] |= SUSPECT_ANSWER;
}

static bool is_named_entry(const struct event *event)
{
	if (is_ioctl(event, VIDIOC_QUERY_EXT_CTRL) || is_ioctl(event, VIDIOC_QUERYCTRL))
		return finding_has(
			uapi_symbol(&uapi_symbols_control, event_field(event, "id", RECORDED)));
	return strstr(event_name(event), "ENUM") && finding_has(event_name(event)) &&
	       finding_has(tmpf("index %u", event_field(event, "index", BEFORE)));
}

/* A test may read a long list before it judges any of it. */
static void add_named_entries(const struct search *search)
{
	unsigned int count = 0;

	for (const struct event *event = tape->events + tape->event_count;
	     event-- > tape->events && count < RECENT / 2;)
		if (has_answer(event) && !event->recorded.err && is_named_entry(event)) {
			search->suspects[event_number(event)] |= SUSPECT_ANSWER;
			count++;
		}
}

__u8 *find_suspects(void)
{
	struct search search = { .suspects = zalloc(tape->event_count, 1) };
	unsigned int seen = 0, looks = has_citations() ? MEMORY_LOOKS : 0;

	for (int i = tape->event_count; i--;) {
		const struct event *event = &tape->events[i];
		bool is_last = seen < VERY_LAST;

		if (hands_memory_over(event) && !event->aside && looks++ < MEMORY_LOOKS)
			search.suspects[i] |= SUSPECT_MEMORY;
		if (!has_answer(event) || (seen++ && is_waiting(event)) ||
		    (event->op == OP_POLL && event->recorded.result && seen > RECENT / 2) ||
		    !is_suspect(&search, event))
			continue;
		search.suspects[i] |= SUSPECT_ANSWER | (is_last ? SUSPECT_LAST : 0);
		*APPEND(search.chosen, search.count) = event;
	}
	add_first_of_each_kind(&search);
	add_named_entries(&search);
	add_first_dequeued(&search, VIDIOC_DQBUF, 1);
	add_first_dequeued(&search, VIDIOC_DQEVENT, 2);
	free(search.chosen);
	return search.suspects;
}
