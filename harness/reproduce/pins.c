// SPDX-License-Identifier: GPL-2.0-only
/* Symptoms that are taken without a probe. One more can never make a program accuse a driver. */
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/script.h"

#define FEW_RESULTS 24
#define MOST_EARLIER 6

bool has_citations(void)
{
	return period_is_cited() || (tape->fact_count && tape->facts[0].cited_as[0]);
}

void pin_answer(struct spot spot)
{
	FOR_EACH_FACT(fact)
		if (is_symptom(fact) && fact->spot.places[RECORDED] == spot.places[RECORDED])
			return;
	if (tape->fact_count < MAX_FACTS)
		tape->facts[tape->fact_count++] =
			(struct fact){ .spot = spot, .role = ROLE_QUOTED };
}

void pin_events(void)
{
	FOR_EACH_FACT(fact) {
		const struct event *event = &tape->events[fact->spot.event];

		if (is_symptom(fact) && fact->spot.block >= 0 && is_ioctl(event, VIDIOC_DQEVENT) &&
		    !event->threaded)
			pin_answer(spot_in(event, SPOT_ERRNO, 0, 0));
	}
}

/* False if @event is no answer to the same question, or is a setting with another outcome. */
static bool pin_like(const struct event *event, const struct spot *spot)
{
	const struct event *model = &tape->events[spot->event];
	struct spot other;

	if (!same_subject(event, model) || event->aside || event->threaded || event->recorded.err ||
	    event->block_count != model->block_count ||
	    event_block(event, spot->block)->size != event_block(model, spot->block)->size)
		return false;
	other = spot_in(event, spot->block, spot->offset, spot->size);
	if (strstr(event_name(event), "_S_") &&
	    memcmp(tape_at(other.places[RECORDED]), tape_at(spot->places[RECORDED]), spot->size) !=
		    0)
		return false;
	pin_answer(other);
	return true;
}

static const struct event *start_of_round(const struct event *event)
{
	while (event > tape->events && event->op != OP_ROUND)
		event--;
	return event;
}

/* The one before it, and the first few of its turn of a loop. */
static void pin_earlier(const struct spot *spot)
{
	const struct event *last = &tape->events[spot->event];
	unsigned int count = 0;

	for (const struct event *each = last; each-- > tape->events && !pin_like(each, spot);)
		continue;
	for (const struct event *each = start_of_round(last); each < last && count < MOST_EARLIER;
	     each++)
		count += pin_like(each, spot);
}

void pin_busy_settings(void)
{
	const struct event *end = tape->events + tape->event_count;
	const struct event *start = start_of_round(end - 1);
	bool has_buffers = false;

	FOR_EACH_EVENT(event) {
		if (event->recorded.err || !known_after(event) || event->aside)
			continue;
		if (is_ioctl(event, VIDIOC_REQBUFS))
			has_buffers = event_field(event, "count", RECORDED);
		if (has_buffers && event >= start && is_ioctl(event, VIDIOC_S_FMT))
			pin_answer(spot_in(event, SPOT_ERRNO, 0, 0));
	}
}

void pin_earlier_answers(void)
{
	FOR_EACH_FACT(fact) {
		const struct event *event = &tape->events[fact->spot.event];

		if (fact->role == ROLE_CULPRIT && fact->spot.block >= 0 && event->op == OP_IOCTL &&
		    !counts_time(fact) && !strstr(event_name(event), "BUF") &&
		    !is_ioctl(event, VIDIOC_DQEVENT))
			pin_earlier(&fact->spot);
	}
}

/* Of the answers to one question, a finding is about the latest. */
static bool is_latest_answer(const struct event *event)
{
	unsigned int later = 0;

	for (const struct event *each = event + 1; each < tape->events + tape->event_count;
	     each++) {
		if (same_subject(each, event) && !each->recorded.err)
			return false;
		later += each->op == OP_IOCTL && each->args[0] == event->args[0];
	}
	return later < MOST_EARLIER && !event->aside && known_after(event) &&
	       !is_ioctl(event, VIDIOC_DQBUF) && !is_ioctl(event, VIDIOC_DQEVENT) &&
	       !is_ioctl(event, VIDIOC_QBUF);
}

static bool has_culprit_among(const struct uapi_symbols *symbols)
{
	FOR_EACH_FACT(fact)
		if (fact->role == ROLE_CULPRIT && leaf_of(&fact->spot).symbols == symbols)
			return true;
	return false;
}

static void pin_flags(struct spot spot, __u64 mask)
{
	struct fact *fact = fact_at(&spot);

	if (!fact && tape->fact_count < MAX_FACTS) {
		fact = &tape->facts[tape->fact_count++];
		*fact = (struct fact){ .spot = spot, .role = ROLE_NONE };
	}
	if (!fact)
		return;
	if (fact->role == ROLE_NONE)
		*fact = (struct fact){ .spot = spot, .holds = HOLDS_IN_MASK };
	fact->mask |= mask;
	if (!is_symptom(fact))
		fact->role = ROLE_QUOTED;
}

/* Flags that go together, or form a number, are not put right by changing one. */
void pin_named_flags(void)
{
	FOR_EACH_EVENT(event) {
		struct leaves leaves;

		if (event->op != OP_IOCTL || event->recorded.err || !event->block_count ||
		    is_timed_frame(event))
			continue;
		leaves = leaves_of(event, 0, RECORDED);
		FOR_EACH_LEAF(leaf, leaves) {
			struct spot spot = spot_in(event, 0, leaf->offset, leaf->size);
			__u64 named = finding_flags(leaf->symbols);

			if (named &&
			    (fact_at(&spot) ||
			     (is_latest_answer(event) && !has_culprit_among(leaf->symbols)) ||
			     (event_has_fact(event) && spot_value(&spot, RECORDED) & named)))
				pin_flags(spot, named);
		}
		free(leaves.items);
	}
}

static bool is_result(const struct event *event)
{
	return is_ioctl(event, VIDIOC_DQBUF) && !event->recorded.err && known_after(event) &&
	       !is_output_call(event);
}

/* A codec's results are judged together at the end, and are the same in every run. */
bool pin_codec_results(void)
{
	unsigned int count = 0;

	FOR_EACH_EVENT(event)
		count += is_result(event);
	if (!(tape->request.device.caps & (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)) ||
	    count < 2 || count > FEW_RESULTS)
		return false;
	FOR_EACH_EVENT(event) {
		if (!is_result(event))
			continue;
		if (event->block_count > 1)
			pin_answer(spot_in(event, 1, offsetof(struct v4l2_plane, bytesused),
					   sizeof(__u32)));
		else
			pin_answer(spot_in(event, 0, offsetof(struct v4l2_buffer, bytesused),
					   sizeof(__u32)));
		if (finding_has("timestamp"))
			pin_answer(spot_in(event, 0,
					   offsetof(struct v4l2_buffer, timestamp.tv_usec),
					   sizeof(((struct v4l2_buffer *)0)->timestamp.tv_usec)));
	}
	return true;
}
