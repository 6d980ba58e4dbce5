/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The study finds what a failure rests on by asking the contract itself: it changes one part of
 * an answer, lets the test go on from the tape, and sees what becomes of the finding.
 */
#ifndef HARNESS_REPRODUCE_RECORDER_STUDY_H
#define HARNESS_REPRODUCE_RECORDER_STUDY_H

#include "harness/reproduce/recorder/replay.h"
#include "harness/reproduce/script.h"

/* suspects.c: a probe costs a process, so of a long test only some calls are looked at. */

enum suspicion {
	SUSPECT_ANSWER = BIT(0),
	/* One of the very last calls, in which even the fields that it only echoes may matter. */
	SUSPECT_LAST = BIT(1),
	SUSPECT_MEMORY = BIT(2),
};

/* The enum suspicion bits of each event. */
__u8 *find_suspects(void);

/* probes.c and probe_bytes.c: each tries other values in @live, which holds @spot as recorded. */

void probe_errno(struct call *call, bool is_last);
void probe_number(struct spot spot, const struct leaf *leaf, void *live, bool is_last);
void probe_bytes(struct spot spot, bool is_text, __u8 *live);

/* The bytes that the call before had at @spot, if that took the same struct; or else its own request. */
const void *peer_bytes(const struct spot *spot);

struct fact *add_fact(struct spot spot, unsigned int effects);

#endif
