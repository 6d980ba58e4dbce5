/* SPDX-License-Identifier: GPL-2.0-only */
/* Running a contract with the tape in the place of the driver, and with answers changed. */
#ifndef HARNESS_REPRODUCE_RECORDER_REPLAY_H
#define HARNESS_REPRODUCE_RECORDER_REPLAY_H

#include "harness/reproduce/recorder/recorder.h"

/* What becomes of the finding. These are bits, so that several tries can be summed up. */
enum effect {
	EFFECT_SAME = BIT(0),
	/* The same check fails, in other words. */
	EFFECT_QUOTED = BIT(1),
	/* The test gets past it, with no finding. */
	EFFECT_CLEARED = BIT(2),
	EFFECT_SKIPPED = BIT(3),
	/* It makes calls that the tape has no answer for, or can only guess one for. */
	EFFECT_LOST = BIT(4),
	/* It finds something else wrong, or crashes. */
	EFFECT_OTHER = BIT(5),
};

/* An answer that the test is about to get. */
struct delivery {
	struct call *call;
	/* Where each block of it is in the test's memory, or NULL. */
	__u8 **blocks;
};

/*
 * Replays the test as it was recorded, in a child, and notes what it writes to its buffers. True
 * if it comes to the recorded finding.
 */
bool replay_faithfully(const struct contract *contract);

/* Replays it again, with a stop at each answer. False if it did not come to the finding. */
bool replay_with_stops(const struct contract *contract, void (*stop)(struct delivery *delivery));

/* At such a stop: lets a copy of the test go on with the answer as it now is. */
enum effect probe(void);
/* Whether a finding that comes again only after answers were guessed counts as lost. */
void probe_strictly(bool strict);

#endif
