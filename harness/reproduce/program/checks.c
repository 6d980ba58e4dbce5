// SPDX-License-Identifier: GPL-2.0-only
/* The facts as conditions, each with the words that say what the driver did. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/reproduce/program/writer.h"

/* Longer stretches of bytes are compared by a checksum. */
#define SHORT_STRETCH 64

struct check {
	struct text condition;
	/* Its message is "SUBJECT: expected EXPECTED, got GOT". */
	struct text expected;
	const char *format;
	struct text got;
};

static const char *saved_value(const struct fact *fact)
{
	struct leaf leaf = leaf_of(&fact->spot);

	return variable(tmpf("__%c%u", leaf.kind == LEAF_SIGNED ? 's' : 'u', 8 * leaf.size),
			tmpf("earlier_%s%d", leaf.path[0] ? leaf_name(&leaf) : "value",
			     (int)(fact - tape->facts)),
			0);
}

static const char *expression_for(const struct spot *spot, const struct leaf *leaf)
{
	const struct event *event = &tape->events[spot->event];

	if (spot->block == SPOT_MEMORY)
		return tmpf("%s + %u", made_by(&tape->events[spot->region]), spot->offset);
	if (spot->block < 0 && event->threaded)
		return tmpf("%s.%s", made_by(event), spot->block == SPOT_ERRNO ? "err" : "result");
	if (spot->block == SPOT_ERRNO)
		return "err";
	if (spot->block == SPOT_RESULT)
		return event->op == OP_AWAIT ? "returned" : "result";
	if (leaf_is_number(leaf))
		return field_of(block_variable(event, spot->block), leaf);
	return address_in(block_variable(event, spot->block), event_block(event, spot->block), leaf,
			  spot->offset);
}

static const char *value_for(const struct spot *spot, const struct leaf *leaf, __u64 value)
{
	const char *text = number(leaf, value);

	if (spot->block == SPOT_ERRNO && value && errno_name((int)value)[0] == 'E')
		return errno_name((int)value);
	return strchr(text, '|') ? tmpf("(%s)", text) : text;
}

static const char *words_for(const struct spot *spot, const struct leaf *leaf, __u64 value)
{
	if (spot->block == SPOT_ERRNO)
		return errno_name((int)value);
	if (leaf->symbols)
		return tmpf("%s (%#llx)", uapi_symbol(leaf->symbols, value),
			    (unsigned long long)value);
	return tmpf("%lld",
		    leaf->kind == LEAF_SIGNED && leaf->size == 4 ? (__s32)value : (long long)value);
}

/* Of several values that would have to agree, the last one is what the test holds against the rest. */
static bool is_last_culprit(const struct fact *fact)
{
	FOR_EACH_FACT(later)
		if (later > fact && later->role == ROLE_CULPRIT)
			return false;
	return fact->role == ROLE_CULPRIT;
}

/* The study tries EDOM, which no contract asks for. */
static bool is_any_errno(const struct fact *fact)
{
	for (unsigned int i = 0; fact->spot.block == SPOT_ERRNO && i < fact->accepted_count; i++)
		if (fact->accepted[i] == EDOM)
			return true;
	return false;
}

static void describe_mask(struct check *check, const struct fact *fact, const struct leaf *leaf,
			  const char *got)
{
	__u64 value = spot_value(&fact->spot, RECORDED), set = value & fact->mask,
	      clear = ~value & fact->mask;

	if (set && !(set & (set - 1)))
		text_add(&check->condition, "(%s & %s)%s", got, value_for(&fact->spot, leaf, set),
			 clear ? "" : " != 0");
	else if (set)
		text_add(&check->condition, "!(~%s & %s)", got, value_for(&fact->spot, leaf, set));
	if (clear)
		text_add(&check->condition, "%s!(%s & %s)", set ? " && " : "", got,
			 value_for(&fact->spot, leaf, clear));
	if (fact->accepted_count && leaf->symbols && is_last_culprit(fact))
		text_add(&check->expected, "%s to be %s",
			 uapi_symbol(leaf->symbols, fact->accepted[0] ^ value),
			 fact->accepted[0] & ~value ? "set" : "clear");
}

static void describe_number(struct check *check, const struct fact *fact, const struct leaf *leaf,
			    const char *got)
{
	const struct spot *spot = &fact->spot;

	if (fact->holds == HOLDS_IN_MASK)
		describe_mask(check, fact, leaf, got);
	else if (fact->holds >= HOLDS_IF_EQUAL)
		text_add(&check->condition, "%s %s %s", got,
			 fact->holds == HOLDS_IF_EQUAL ? "==" : "!=",
			 saved_value(&tape->facts[fact->other]));
	else if (fact->holds == HOLDS_AS_RECORDED)
		text_add(&check->condition, "%s == %s", got,
			 value_for(spot, leaf, spot_value(spot, RECORDED)));
	for (unsigned int i = 0; i < fact->accepted_count; i++) {
		if (fact->holds == HOLDS_UNLESS_ACCEPTED)
			text_add(&check->condition, "%s%s != %s", i ? " && " : "", got,
				 value_for(spot, leaf, fact->accepted[i]));
		if (is_any_errno(fact) && !i && is_last_culprit(fact))
			text_add(&check->expected, "a refusal");
		else if ((fact->exact || spot->block == SPOT_ERRNO) &&
			 finding_has_value(spot, fact->accepted[i]) && !is_any_errno(fact) &&
			 fact->holds < HOLDS_IF_EQUAL && is_last_culprit(fact))
			text_add(&check->expected, "%s%s", check->expected.length ? " or " : "",
				 words_for(spot, leaf, fact->accepted[i]));
	}
	if (fact->holds >= HOLDS_IF_EQUAL)
		text_add(&check->expected, "%s before",
			 fact->holds == HOLDS_IF_EQUAL ? "another than" : "the same as");
	check->format = spot->block == SPOT_ERRNO ? "%s" : leaf->symbols ? "%#llx" : "%lld";
	text_add(&check->got, spot->block == SPOT_ERRNO ? "outcome(%s)" : "(long long)%s", got);
}

static __u32 checksum(const __u8 *bytes, size_t size)
{
	__u32 sum = 0;

	while (size--)
		sum = sum * 31 + *bytes++;
	return sum;
}

static void describe_bytes(struct check *check, const struct fact *fact, const struct leaf *leaf,
			   const char *got)
{
	const __u8 *bytes = tape_at(fact->spot.places[RECORDED]);
	__u32 size = fact->spot.size;

	if (fact->holds == HOLDS_UNLESS_FILLED) {
		text_add(&check->condition, "!all_are(%s, %u, %s)", got, size,
			 fact->accepted[0] ? "POISON" : "0");
		text_add(&check->expected, "%s",
			 fact->accepted[0] ? "them untouched (a5)" : "zeros");
	} else if (all_bytes_are(bytes, size, bytes[0])) {
		text_add(&check->condition, "all_are(%s, %u, %s)", got, size,
			 bytes[0] == POISON ? "POISON" : tmpf("%#x", bytes[0]));
	} else if (size <= SHORT_STRETCH) {
		if (leaf->kind == LEAF_TEXT)
			size = MIN(strnlen((const char *)bytes, size) + 1, size);
		text_add(
			&check->condition, "!memcmp(%s, %s, %u)", got,
			string_literal(bytes, size - (leaf->kind == LEAF_TEXT && !bytes[size - 1])),
			size);
	} else {
		text_add(&check->condition, "checksum(%s, %u) == %#x", got, size,
			 checksum(bytes, size));
	}
	check->format = leaf->kind == LEAF_TEXT ? "'%.*s'" : "%s";
	if (leaf->kind == LEAF_TEXT)
		text_add(&check->got, "%u, (const char *)%s", fact->spot.size, got);
	else
		text_add(&check->got, "hex(%s, %u)", got, size);
}

static const char *subject_of(const struct fact *fact, const struct leaf *leaf)
{
	const char *call = event_name(&tape->events[fact->spot.event]);

	if (fact->cited_as[0])
		return fact->cited_as;
	if (fact->spot.block == SPOT_MEMORY)
		return tmpf("after %s, %u bytes at %u of a buffer", call, fact->spot.size,
			    fact->spot.offset);
	if (fact->spot.block < 0 || !leaf->path[0])
		return call;
	if (!fact->spot.block)
		return tmpf("%s: %s", call, leaf->path + 1);
	return tmpf(
		"%s: %s%s", call,
		shape_name(event_block(&tape->events[fact->spot.event], fact->spot.block)->shape),
		leaf->path);
}

static void write_await(struct text *text, const struct fact *fact, const char *function)
{
	const struct event *event = &tape->events[fact->spot.event];

	text_add(
		text,
		"%s(%sreturned, \"%s %%s\", returned ? \"has returned\" : \"is still waiting\");\n",
		function, event->recorded.result ? "" : "!", event_name(event));
}

static void write_check(struct text *text, const struct fact *fact)
{
	const char *function = is_symptom(fact) ? "symptom" : "premise";
	struct leaf leaf = leaf_of(&fact->spot);
	struct check check = { .format = "" };
	char *got;

	if (fact->spot.block == SPOT_RESULT && tape->events[fact->spot.event].op == OP_AWAIT) {
		write_await(text, fact, function);
		return;
	}
	got = copy_string(expression_for(&fact->spot, &leaf));
	if (leaf_is_number(&leaf))
		describe_number(&check, fact, &leaf, got);
	else
		describe_bytes(&check, fact, &leaf, got);
	if (!is_symptom(fact) && leaf_is_number(&leaf) && fact->holds == HOLDS_AS_RECORDED) {
		text_free(&check.expected);
		text_add(&check.expected, "%s",
			 words_for(&fact->spot, &leaf, spot_value(&fact->spot, RECORDED)));
	}
	text_add(text, "%s(%s,\n\t\"%s: %sgot %s\", %s);\n", function, text_get(&check.condition),
		 subject_of(fact, &leaf),
		 check.expected.length ? tmpf("expected %s, ", check.expected.data) : "",
		 check.format, text_get(&check.got));
	text_free(&check.condition);
	text_free(&check.expected);
	text_free(&check.got);
	free(got);
}

static void write_saving(struct text *text, const struct fact *fact)
{
	struct leaf leaf = leaf_of(&fact->spot);

	FOR_EACH_FACT(later) {
		if (later->role == ROLE_NONE || later->holds < HOLDS_IF_EQUAL ||
		    &tape->facts[later->other] != fact)
			continue;
		text_add(text, "%s = %s;\n", saved_value(fact), expression_for(&fact->spot, &leaf));
		return;
	}
}

static void write_timing(struct text *text, const struct event *frame)
{
	struct period_range wrong = wrong_periods();
	const char *period = variable("long long", "period", 0);

	text_add(text, "time_frame(&%s);\n", block_variable(frame, 0));
	if (frame == last_timed_frame())
		text_add(text,
			 "%s = frame_period(%d);\nsymptom(%s > %lld && %s < %lld,\n"
			 "\t\"the frame period: expected %lld us, got %%lld us\", %s);\n",
			 period, PERIOD_WINDOW, period, wrong.above, period, wrong.below,
			 (long long)tape->period.declared / 1000, period);
}

void write_checks(struct text *text, const struct event *event)
{
	if (is_timed_frame(event))
		write_timing(text, event);
	FOR_EACH_FACT(fact)
		if (fact->spot.block == SPOT_ERRNO && fact->role != ROLE_NONE &&
		    known_after(&tape->events[fact->spot.event]) == event)
			write_check(text, fact);
	FOR_EACH_FACT(fact) {
		const struct event *source = &tape->events[fact->spot.event];

		if (fact->spot.block >= 0 && fact->role != ROLE_NONE &&
		    known_after(source) == event && !source->recorded.err &&
		    !must_succeed(source) && !source->threaded && !strstr(text->data, "if (err)"))
			text_add(text, "if (err)\n\tgive_up(\"%s\");\n", event_name(source));
		if (known_after(source) != event)
			continue;
		if (fact->role != ROLE_NONE && fact->spot.block != SPOT_ERRNO)
			write_check(text, fact);
		write_saving(text, fact);
	}
}
