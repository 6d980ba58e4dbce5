// SPDX-License-Identifier: GPL-2.0-only
/* From the values that a finding rests on to conditions that a program can check. */
#include <string.h>

#include "harness/reproduce/script.h"

/* With so many symptoms, an answer is being compared as a whole. */
#define WHOLE_ANSWER 6
/* Of a longer test the study sees only a part, which need not be the one that a fix changes. */
#define FEW_CALLS 40

bool is_symptom(const struct fact *fact)
{
	return fact->role == ROLE_CULPRIT || fact->role == ROLE_QUOTED;
}

const char *fact_name(const struct fact *fact)
{
	const char *call = event_name(&tape->events[fact->spot.event]);
	struct leaf leaf = leaf_of(&fact->spot);

	if (fact->cited_as[0])
		return fact->cited_as;
	if (fact->spot.block == SPOT_MEMORY)
		return tmpf("the content of a buffer after %s", call);
	if (!leaf.path[0])
		return tmpf("the answer to %s", call);
	return tmpf("%s from %s", leaf_name(&leaf), call);
}

static unsigned int count_role(unsigned int role)
{
	unsigned int count = 0;

	FOR_EACH_FACT(fact)
		count += fact->role == role;
	return count;
}

static bool is_number(const struct fact *fact)
{
	struct leaf leaf = leaf_of(&fact->spot);

	return fact->spot.block >= 0 && leaf_is_number(&leaf) && fact->holds == HOLDS_AS_RECORDED;
}

/* A flag without which the test does not apply. */
static bool is_gate(const struct fact *fact)
{
	return fact->role == ROLE_QUOTED && fact->holds == HOLDS_IN_MASK;
}

bool counts_time(const struct fact *fact)
{
	struct leaf leaf = leaf_of(&fact->spot);

	return !strncmp(leaf_name(&leaf), "tv_", 3) || !strcmp(leaf_name(&leaf), "sequence") ||
	       !strcmp(leaf_name(&leaf), "frame_sequence");
}

static bool are_one_field(const struct fact *a, const struct fact *b)
{
	struct leaf left = leaf_of(&a->spot), right = leaf_of(&b->spot);

	return is_number(a) && is_number(b) && a->spot.size == b->spot.size &&
	       a->spot.event != b->spot.event && !strcmp(left.path, right.path);
}

static bool is_cited(const struct fact *fact)
{
	__u64 value = spot_value(&fact->spot, RECORDED);

	return (value || fact->spot.block != SPOT_ERRNO) && finding_has_value(&fact->spot, value);
}

/* A probe can be misled. The finding cannot. */
static bool finding_agrees(const struct fact *fact)
{
	for (unsigned int i = 0; i < fact->accepted_count; i++)
		if (finding_has_value(&fact->spot, fact->accepted[i]))
			return true;
	return false;
}

static void relate(struct fact *earlier, struct fact *later, int holds)
{
	later->holds = holds;
	later->other = earlier - tape->facts;
	later->role = MAX(earlier->role, later->role);
	earlier->role = ROLE_NONE;
}

/* A timestamp is never the same twice, but that two of them are equal can be. */
static void relate_times(void)
{
	for (struct fact *later = tape->facts + tape->fact_count; later-- > tape->facts;)
		for (struct fact *earlier = later;
		     earlier-- > tape->facts && later->role != ROLE_NONE;)
			if (earlier->role != ROLE_NONE && counts_time(later) &&
			    are_one_field(earlier, later) &&
			    spot_value(&earlier->spot, RECORDED) ==
				    spot_value(&later->spot, RECORDED))
				relate(earlier, later, HOLDS_IF_EQUAL);
}

static bool accepts_only(const struct fact *fact, const struct fact *other)
{
	return fact->exact && fact->accepted[0] == spot_value(&other->spot, RECORDED);
}

/*
 * The recorded value is always a safe condition: a driver that passes cannot give all of them
 * again. A wider one is safe only while nothing else that it may depend on is free to change. It
 * never is for an errno, since a fixed driver may have another reason to refuse the call.
 */
static void widen(unsigned int symptoms)
{
	struct fact *last = NULL, *before = NULL;
	FOR_EACH_FACT(fact) {
		if (fact->role != ROLE_CULPRIT)
			continue;
		before = last;
		last = fact;
	}
	if (symptoms == 2 && before && is_number(before) && is_number(last) &&
	    before->spot.size == last->spot.size && accepts_only(last, before) &&
	    accepts_only(before, last))
		relate(before, last, HOLDS_IF_DIFFERENT);
	else if (last && last->exact && finding_agrees(last) && last->holds == HOLDS_AS_RECORDED &&
		 symptoms == 1 && last->spot.block != SPOT_ERRNO)
		last->holds = HOLDS_UNLESS_ACCEPTED;
}

/* A name that the finding only cites, and a time that only steers the test, prove nothing. */
static void drop_incidental(void)
{
	bool has_culprit = count_role(ROLE_CULPRIT);

	FOR_EACH_FACT(fact) {
		if (fact->role == ROLE_QUOTED && has_culprit &&
		    leaf_of(&fact->spot).kind == LEAF_TEXT)
			fact->role = ROLE_NONE;
		if (fact->role == ROLE_PREMISE && counts_time(fact))
			fact->role = ROLE_NONE;
		if (fact->role == ROLE_CULPRIT && has_citations() && !fact->cited_as[0])
			fact->role = ROLE_QUOTED;
	}
}

static unsigned int count_symptoms_of(int event)
{
	unsigned int count = 0;

	FOR_EACH_FACT(fact)
		count += is_symptom(fact) && fact->spot.event == event;
	return count;
}

/* A test that is refused may ask again, to see that nothing has changed. The refusal is the fault. */
static void thin_out_second_looks(void)
{
	int crowded = NO_EVENT;
	bool refused = false;

	FOR_EACH_FACT(fact)
		refused |= fact->role == ROLE_CULPRIT && fact->spot.block == SPOT_ERRNO &&
			   is_cited(fact);
	FOR_EACH_FACT(fact) {
		if (refused && count_symptoms_of(fact->spot.event) >= WHOLE_ANSWER)
			crowded = fact->spot.event;
		if (fact->spot.event == crowded && !is_cited(fact))
			fact->role = ROLE_NONE;
	}
}

static bool blames_an_event(void)
{
	FOR_EACH_FACT(fact)
		if (fact->role == ROLE_CULPRIT && fact->spot.block >= 0 &&
		    is_ioctl(&tape->events[fact->spot.event], VIDIOC_DQEVENT))
			return true;
	return false;
}

/* A call that has to succeed needs no premise to say so, and one that failed has no fields. */
static void drop_idle_premises(void)
{
	FOR_EACH_FACT(fact) {
		bool failed = tape->events[fact->spot.event].recorded.err;

		if (fact->role == ROLE_PREMISE &&
		    (fact->spot.block == SPOT_ERRNO ? !failed : failed))
			fact->role = ROLE_NONE;
		/* How many events have come by then is chance. */
		if (fact->role != ROLE_CULPRIT && failed && blames_an_event() &&
		    is_ioctl(&tape->events[fact->spot.event], VIDIOC_DQEVENT))
			fact->role = ROLE_NONE;
	}
}

/* That an event or a control is missing cannot be probed: the tape does not have what would follow. */
static bool is_absence(const struct fact *fact)
{
	const struct event *event = &tape->events[fact->spot.event];
	__u32 control = event_control(event);

	if (fact->spot.block != SPOT_ERRNO || !event->recorded.err)
		return false;
	return is_ioctl(event, VIDIOC_DQEVENT) ||
	       (control &&
		finding_has(tmpf("V4L2_CID_%s", uapi_symbol(&uapi_symbols_control, control))));
}

static void promote_premises(void)
{
	/* With no single value to blame, the failure is the course that the answers gave the test. */
	bool all = !count_role(ROLE_CULPRIT) && !period_is_cited();

	FOR_EACH_FACT(fact)
		if (fact->role == ROLE_PREMISE && (all || is_cited(fact) || is_absence(fact)))
			fact->role = ROLE_QUOTED;
	/* A call that is refused shows none of its symptoms. */
	FOR_EACH_FACT(fact)
		if (fact->role == ROLE_PREMISE && fact->spot.block == SPOT_ERRNO &&
		    count_symptoms_of(fact->spot.event))
			fact->role = ROLE_QUOTED;
}

static unsigned int count_ioctls(void)
{
	unsigned int count = 0;

	FOR_EACH_EVENT(event)
		count += event->op == OP_IOCTL;
	return count;
}

/* Then the finding is about that answer, even if several of its fields would have to change. */
static bool last_answer_is_quoted(void)
{
	int last = NO_EVENT;

	FOR_EACH_EVENT(event)
		if (event->op == OP_IOCTL)
			last = event_number(event);
	FOR_EACH_FACT(fact)
		if (fact->role == ROLE_QUOTED && fact->spot.event == last && fact->spot.block >= 0)
			return true;
	return false;
}

void facts_settle(void)
{
	unsigned int symptoms = period_is_cited();
	bool explained = count_role(ROLE_CULPRIT) || last_answer_is_quoted() || period_is_cited();

	drop_incidental();
	promote_premises();
	drop_idle_premises();
	thin_out_second_looks();
	explained |= pin_codec_results();
	pin_earlier_answers();
	pin_busy_settings();
	pin_named_answers();
	pin_named_flags();
	pin_events();
	pin_unexplained_numbers();
	FOR_EACH_FACT(fact)
		symptoms += is_symptom(fact) && !is_gate(fact);
	if (!explained && count_ioctls() > FEW_CALLS)
		tape_give_up(
			"no change to a single answer makes the finding go away, so a program could not tell a fixed driver from this one");
	if (!symptoms)
		tape_give_up("no answer of the driver could be found that the finding rests on");
	relate_times();
	widen(symptoms);
}

const struct fact *first_fact_missed(void)
{
	const struct fact *premise = NULL;

	FOR_EACH_FACT(fact) {
		if (fact->role == ROLE_NONE || (tape->events[fact->spot.event].rehearsed.returned &&
						fact_holds(fact, REHEARSED)))
			continue;
		if (is_symptom(fact))
			return fact;
		premise = premise ?: fact;
	}
	return premise;
}

void facts_drop_varying(void)
{
	FOR_EACH_FACT(fact)
		if (fact->role == ROLE_PREMISE && !fact_holds(fact, REHEARSED))
			fact->role = ROLE_NONE;
}
