// SPDX-License-Identifier: GPL-2.0-only
/* Trying other values for an errno, a number or flags, and making a fact of what comes of them. */
#include <ctype.h>
#include <stdlib.h>

#include "harness/reproduce/recorder/study.h"

#define MAX_TRIES 24
/* An enum of up to so many values is tried in full. */
#define SMALL_ENUM 12
#define LAST_ERRNO 133
/* Where more flags than this matter, the test just passes the field on or compares it. */
#define MANY_FLAGS 4

struct series {
	void *live;
	size_t size;
	__u64 tried[MAX_TRIES];
	unsigned int count;
	unsigned int effects;
	/* Flags that are worth a probe of their own even if others spoil it for their group. */
	__u64 telling;
	struct fact found;
};

struct fact *add_fact(struct spot spot, unsigned int effects)
{
	struct fact *fact = &tape->facts[MIN(tape->fact_count, MAX_FACTS - 1)];

	if (tape->fact_count == MAX_FACTS)
		tape_give_up("the finding depends on more than %d values", MAX_FACTS);
	else
		tape->fact_count++;
	*fact = (struct fact){ .spot = spot, .role = ROLE_PREMISE };
	if (effects & EFFECT_QUOTED)
		fact->role = ROLE_QUOTED;
	if (effects & EFFECT_CLEARED)
		fact->role = ROLE_CULPRIT;
	return fact;
}

static enum effect try_value(struct series *series, __u64 value)
{
	__u64 was = load_number(series->live, series->size);
	enum effect effect = 0;

	store_number(series->live, series->size, value);
	value = load_number(series->live, series->size);
	for (unsigned int i = 0; i < series->count; i++)
		if (series->tried[i] == value)
			value = was;
	if (value != was && series->count < MAX_TRIES) {
		series->tried[series->count++] = value;
		series->effects |= effect = probe();
	}
	store_number(series->live, series->size, was);
	if (effect == EFFECT_CLEARED && series->found.accepted_count < MAX_ACCEPTED)
		series->found.accepted[series->found.accepted_count++] = value;
	return effect;
}

static struct fact *conclude(const struct series *series, struct spot spot)
{
	struct fact *fact = add_fact(spot, series->effects);

	memcpy(fact->accepted, series->found.accepted, sizeof(fact->accepted));
	fact->accepted_count = series->found.accepted_count;
	return fact;
}

/* True if one of them takes the test another way that is no failure. */
static bool try_errnos_of_finding(struct series *series)
{
	unsigned int effects = 0;

	for (int err = 1; err <= LAST_ERRNO; err++)
		if (finding_has(errno_name(err)))
			effects |= try_value(series, err);
	return effects & (EFFECT_CLEARED | EFFECT_LOST);
}

static bool is_last_setting(const struct event *event)
{
	FOR_EACH_EVENT(each)
		if (each >= event && (each == event) != !!strstr(event_name(each), "_S_"))
			return false;
	return true;
}

/* A call that has to work for the test to get anywhere is no fact: a program just needs it to. */
void probe_errno(struct call *call, bool is_last)
{
	static const int usual[] = { 0, EINVAL, EBUSY, ENOTTY, ENODATA, EACCES, ERANGE, EAGAIN };
	struct series series = { .live = &call->err, .size = sizeof(call->err) };
	const struct uapi_ioctl *info = event_ioctl(call->event);
	bool changes = info && info->changes, strange_fails;

	/* What would have followed a change that was refused is not on the tape. */
	if (call->err)
		call->result = call->op == OP_READ || call->op == OP_WRITE;
	probe_strictly(call->err && changes);
	if (try_value(&series, call->err ? 0 : EINVAL) == EFFECT_LOST && call->err && changes)
		series.effects |= EFFECT_QUOTED;
	probe_strictly(false);
	call->event->optional =
		is_ioctl(call->event, VIDIOC_SUBSCRIBE_EVENT) && series.effects == EFFECT_SAME;
	if (call->err)
		try_value(&series, call->err == EINVAL ? ENOTTY : EINVAL);
	else if (changes)
		try_value(&series, EBUSY);
	/* A fix may be to refuse it, where the test would accept that. */
	if (!call->err && series.effects & (EFFECT_SAME | EFFECT_LOST) &&
	    is_last_setting(call->event))
		series.effects |= EFFECT_QUOTED;
	if (!call->err && changes && try_errnos_of_finding(&series))
		series.effects |= EFFECT_QUOTED;
	/* Any list may end sooner. */
	if (!call->err && strstr(event_name(call->event), "ENUM") &&
	    event_field(call->event, "index", BEFORE))
		series.effects |= EFFECT_LOST;
	if (series.effects == EFFECT_SAME && !is_last)
		return;
	if (!call->err && !is_last &&
	    !(series.effects & (EFFECT_CLEARED | EFFECT_QUOTED | EFFECT_LOST)))
		return;
	try_errnos_of_finding(&series);
	if (!call->err && !(series.effects & (EFFECT_CLEARED | EFFECT_QUOTED))) {
		if (series.effects & EFFECT_LOST)
			conclude(&series, spot_in(call->event, SPOT_ERRNO, 0, 0));
		return;
	}
	strange_fails = try_value(&series, EDOM) & (EFFECT_SAME | EFFECT_QUOTED);
	for (size_t i = 0; strange_fails && i < ARRAY_SIZE(usual); i++)
		try_value(&series, usual[i]);
	if (series.effects != EFFECT_SAME)
		conclude(&series, spot_in(call->event, SPOT_ERRNO, 0, 0))->exact =
			strange_fails && series.found.accepted_count < MAX_ACCEPTED &&
			!(series.effects & (EFFECT_LOST | EFFECT_OTHER | EFFECT_SKIPPED));
}

/* Tries the bits of @mask together, and then each half of them. */
static void probe_bits(struct series *series, __u64 mask, __u64 *masks)
{
	__u64 was = load_number(series->live, series->size), half = mask;
	enum effect effect;

	if (!mask)
		return;
	series->count = 0;
	effect = try_value(series, was ^ mask);
	for (int i = (__builtin_popcountll(mask) + 1) / 2; i--;)
		half &= half - 1;
	if (!half)
		masks[__builtin_ctz(effect)] |= mask;
	if (half && effect != EFFECT_SAME && (effect != EFFECT_OTHER || mask & series->telling)) {
		probe_bits(series, half, masks);
		probe_bits(series, mask & ~half, masks);
	}
}

/* A flag without which the test does not apply is as much to blame as one that it checks. */
static void probe_flags(struct series *series, struct spot spot, const struct uapi_symbols *symbols)
{
	__u64 was = load_number(series->live, series->size), known = 0, masks[8] = { 0 };
	__u64 cures, steers;
	struct fact *fact;

	for (size_t i = 0; i < symbols->count; i++) {
		known |= symbols->items[i].value;
		if (finding_has(symbols->items[i].name))
			series->telling |= symbols->items[i].value;
	}
	/* Set and clear bits apart, or one that is lost could be made up for by one that is gained. */
	probe_bits(series, was & known, masks);
	probe_bits(series, ~was & known, masks);
	if (was & ~known && try_value(series, was & known) == EFFECT_CLEARED)
		masks[__builtin_ctz(EFFECT_CLEARED)] |= was & ~known;
	/* One of the flags that the finding names may have to take another's place. */
	if (!masks[__builtin_ctz(EFFECT_CLEARED)] &&
	    try_value(series, was ^ finding_flags(symbols)) == EFFECT_CLEARED)
		masks[__builtin_ctz(EFFECT_CLEARED)] |= finding_flags(symbols);
	cures = masks[__builtin_ctz(EFFECT_CLEARED)] | masks[__builtin_ctz(EFFECT_SKIPPED)];
	steers = masks[__builtin_ctz(EFFECT_LOST)];
	if (__builtin_popcountll(steers) > MANY_FLAGS)
		steers &= was | finding_flags(symbols);
	if (!cures && !steers && !(series->effects & (EFFECT_QUOTED | EFFECT_CLEARED)))
		return;
	fact = add_fact(spot, series->effects | (cures ? EFFECT_QUOTED : 0));
	if (masks[__builtin_ctz(EFFECT_CLEARED)] ||
	    !(series->effects & (EFFECT_QUOTED | EFFECT_CLEARED))) {
		fact->holds = __builtin_popcountll(cures) > 2 * MANY_FLAGS ? HOLDS_AS_RECORDED :
									     HOLDS_IN_MASK;
		fact->mask = cures | steers;
	}
	if (__builtin_popcountll(masks[__builtin_ctz(EFFECT_CLEARED)]) == 1)
		fact->accepted[fact->accepted_count++] = was ^ masks[__builtin_ctz(EFFECT_CLEARED)];
}

static void try_values_of_finding(struct series *series, const struct uapi_symbols *symbols)
{
	for (size_t i = 0; symbols && i < symbols->count; i++)
		if (symbols->count <= SMALL_ENUM || finding_has(symbols->items[i].name))
			try_value(series, symbols->items[i].value);
	for (char *at = tape->finding; !symbols && *at;)
		if (isdigit((unsigned char)at[*at == '-']))
			try_value(series, strtoll(at, &at, at[1] == 'x' ? 16 : 10));
		else
			at++;
}

const void *peer_bytes(const struct spot *spot)
{
	const struct event *event = &tape->events[spot->event];
	const struct block *block = event_block(event, spot->block);

	for (const struct event *each = event; each-- > tape->events && event - each < 64;) {
		const struct block *other = event_block(each, spot->block);

		if (each->op == event->op && (int)each->block_count > spot->block &&
		    !each->recorded.err && other->size == block->size &&
		    other->access >= ACCESS_READ &&
		    block_type(each, other) == block_type(event, block))
			return (char *)block_bytes(other, RECORDED) + spot->offset;
	}
	return tape_at(spot->places[BEFORE]);
}

/* Whether @value is the one value that will do. */
static bool is_exact(struct series *series)
{
	if (series->found.accepted_count != 1)
		return false;
	try_value(series, series->found.accepted[0] + 1);
	try_value(series, series->found.accepted[0] - 1);
	return series->found.accepted_count == 1 &&
	       !(series->effects & (EFFECT_LOST | EFFECT_SKIPPED));
}

void probe_number(struct spot spot, const struct leaf *leaf, void *live, bool is_last)
{
	struct series series = { .live = live, .size = spot.size };
	__u64 was = load_number(live, spot.size);
	bool exact;

	if (leaf->symbols && leaf->symbols->style == SYMBOLS_FLAGS) {
		series.telling = is_last ? UINT64_MAX : was;
		probe_flags(&series, spot, leaf->symbols);
		return;
	}
	/* A number in the finding may have got there through a call that the test made with it. */
	probe_strictly(was >= LEAST_TELLING && finding_has_number(was));
	try_value(&series, 0);
	try_value(&series, was + 1);
	if (spot.block >= 0)
		try_value(&series, load_number(peer_bytes(&spot), spot.size));
	probe_strictly(false);
	if (!is_last && !(series.effects & (EFFECT_QUOTED | EFFECT_CLEARED))) {
		if (series.effects & EFFECT_LOST && !(series.effects & EFFECT_SAME))
			conclude(&series, spot);
		return;
	}
	if (series.effects == EFFECT_SAME && !leaf->symbols && was)
		return;
	if (spot.block >= 0)
		try_value(&series,
			  spot_value(&spot, BEFORE) == POISON32 ? was : spot_value(&spot, BEFORE));
	try_values_of_finding(&series, leaf->symbols);
	try_value(&series, was ? was - 1 : 1);
	/* It may be too small or too large, by more than the finding says. */
	if (!leaf->symbols && !(series.effects & EFFECT_CLEARED)) {
		try_value(&series, was * 2);
		try_value(&series, was / 2);
	}
	exact = is_exact(&series);
	if (series.effects & (EFFECT_QUOTED | EFFECT_CLEARED) ||
	    (series.effects & EFFECT_LOST && !(series.effects & EFFECT_SAME)))
		conclude(&series, spot)->exact = exact;
}
