// SPDX-License-Identifier: GPL-2.0-only
/* Pinning the fields and calls that a finding names, where the study has found no symptom in them. */
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/script.h"

static bool is_candidate(const struct event *event)
{
	return event->op == OP_IOCTL && event->block_count && known_after(event) && !event->aside &&
	       event_block(event, 0)->access == ACCESS_FULL && !strstr(event_name(event), "BUF") &&
	       !is_ioctl(event, VIDIOC_DQEVENT);
}

static bool was_written(const struct spot *spot)
{
	return memcmp(tape_at(spot->places[BEFORE]), tape_at(spot->places[RECORDED]), spot->size) !=
	       0;
}

/* A plain word, such as "size" or "value", may mean any of several fields. */
static bool is_named_field(const struct leaf *leaf)
{
	return strchr(leaf_name(leaf), '_') && finding_has(leaf_name(leaf));
}

/* With @whole, also what tells one entry from another, or else all that a refused call wrote. */
static void pin_fields(const struct event *event, bool whole)
{
	struct leaves leaves = leaves_of(event, 0, RECORDED);

	FOR_EACH_LEAF(leaf, leaves) {
		struct spot spot = spot_in(event, 0, leaf->offset, leaf->size);
		bool is_flags = leaf->symbols && leaf->symbols->style == SYMBOLS_FLAGS;

		if (leaf->kind >= LEAF_GAP)
			continue;
		if (event->recorded.err ? whole && was_written(&spot) :
					  is_named_field(leaf) ||
						  (whole && (is_flags || leaf->kind == LEAF_TEXT)))
			pin_answer(spot);
	}
	free(leaves.items);
}

static bool is_explained(unsigned int cmd)
{
	FOR_EACH_FACT(fact) {
		const struct event *event = &tape->events[fact->spot.event];

		if (fact->role != ROLE_CULPRIT || !is_ioctl(event, cmd))
			continue;
		if (fact->spot.block >= 0 ?
			    !event->recorded.err :
			    finding_has(tmpf("got %s", errno_name(event->recorded.err))))
			return true;
	}
	return false;
}

/* Of a list, the entry whose format the finding names. Otherwise the latest answer. */
static const struct event *answer_meant(const struct event *latest)
{
	for (const struct event *each = latest; each >= tape->events; each--) {
		__u32 format;

		if (!is_ioctl(each, latest->args[0]) || !is_candidate(each) || each->recorded.err)
			continue;
		format = event_field(each, "pixelformat", RECORDED);
		if (format && finding_has(uapi_symbol(&uapi_symbols_fourcc, format)))
			return each;
	}
	return latest;
}

static bool is_last_of_its_kind(const struct event *event)
{
	FOR_EACH_EVENT(later)
		if (later > event && is_ioctl(later, event->args[0]) && !later->aside)
			return false;
	return true;
}

void pin_named_answers(void)
{
	bool is_last = true;

	for (const struct event *each = tape->events + tape->event_count; each-- > tape->events;) {
		if (!is_candidate(each))
			continue;
		if (is_last)
			pin_fields(each, false);
		is_last = false;
		if (finding_has(event_name(each)) && !is_explained(each->args[0]) &&
		    is_last_of_its_kind(each))
			pin_fields(answer_meant(each), true);
	}
}
