// SPDX-License-Identifier: GPL-2.0-only
/* Trying other contents for a text, an array or a buffer, and narrowing down those that matter. */
#include <stdlib.h>

#include "harness/reproduce/recorder/study.h"

/* A stretch of bytes is halved down to this. */
#define SHORT_STRETCH 32

static const __u8 fills[] = { 0, POISON, 'Z' };

/* @cure is the fill with which the finding went away, or -1. */
static unsigned int try_fills(__u8 *live, size_t size, int *cure)
{
	__u8 *was = memcpy(zalloc(1, size), live, size);
	unsigned int effects = 0;

	*cure = -1;
	FOR_EACH(fill, fills) {
		if (all_bytes_are(was, size, *fill) || *cure >= 0)
			continue;
		memset(live, *fill, size);
		effects |= probe();
		if (effects & EFFECT_CLEARED)
			*cure = *fill;
	}
	memcpy(live, was, size);
	free(was);
	return effects;
}

static unsigned int try_text(__u8 *live, size_t size)
{
	const __u8 first = live[0], second = live[1], last = live[size - 1];
	unsigned int effects;

	live[0] = first == 'Z' ? 'Y' : 'Z';
	live[1] = first ? second : 0;
	live[size - 1] = 0;
	effects = probe();
	live[0] = first;
	live[1] = second;
	live[size - 1] = last;
	return effects;
}

/* Moves @spot to a half of itself that has the same effect. False if neither has. */
static bool narrow(struct spot *spot, __u8 **live, unsigned int wanted, int *cure)
{
	const __u32 half = spot->size / 2;

	for (__u32 skip = 0; skip <= half; skip += half) {
		__u32 size = skip ? spot->size - half : half;
		int its_cure, unused;

		if (!(try_fills(*live + skip, size, &its_cure) & wanted))
			continue;
		/* In a list of records, one that the test stops at may hide the one that is wrong. */
		if (spot->block != SPOT_MEMORY &&
		    try_fills(*live + (skip ? 0 : half), spot->size - size, &unused) & ~EFFECT_SAME)
			return false;
		*cure = its_cure;
		*live += skip;
		spot->offset += skip;
		spot->size = size;
		for (int moment = BEFORE; moment <= REHEARSED; moment++)
			spot->places[moment] += skip;
		return true;
	}
	return false;
}

static bool is_reserved(const struct spot *spot)
{
	struct leaf leaf = leaf_of(spot);

	return strstr(leaf.path, "reserved");
}

void probe_bytes(struct spot spot, bool is_text, __u8 *live)
{
	int cure = -1;
	unsigned int effects =
		is_text ? try_text(live, spot.size) : try_fills(live, spot.size, &cure);
	unsigned int wanted = effects & EFFECT_CLEARED ?: effects & EFFECT_QUOTED;
	struct fact *fact;

	if (!wanted)
		return;
	while (!is_text && spot.size > SHORT_STRETCH &&
	       narrow(&spot, &live, wanted | EFFECT_CLEARED, &cure))
		;
	if (spot.block == SPOT_MEMORY && !keep_memory(&spot, live))
		return;
	fact = add_fact(spot, wanted);
	/* Zeros are what a reserved field must hold, and poison what a guard must keep. */
	if (cure >= 0 && !all_bytes_are(live, spot.size, POISON) &&
	    (spot.block == SPOT_MEMORY ? cure == POISON : !cure && is_reserved(&spot))) {
		fact->holds = HOLDS_UNLESS_FILLED;
		fact->accepted[0] = cure;
	}
}
