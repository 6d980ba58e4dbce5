/* SPDX-License-Identifier: GPL-2.0-only */
/* Answering a test's calls from the tape. */
#ifndef HARNESS_REPRODUCE_RECORDER_ANSWER_H
#define HARNESS_REPRODUCE_RECORDER_ANSWER_H

#include "harness/reproduce/recorder/replay.h"

/* Answers are delivered and compared in pieces of this size. */
#define WORD sizeof(__u32)

struct playhead {
	/* The event that is due, and the one that was last answered from. */
	int next;
	int latest;
	/* No answer has been changed, so the calls come in the recorded order. */
	bool faithful;
	/* A call was answered as if it had been the recorded one, which it was not. */
	bool strayed;
	/* A DQEVENT that found nothing was made to succeed. */
	bool invented_event;
};

extern struct playhead playhead;

void playhead_start(bool notes_stores);
/* In a probe, which goes on from @delivery as that now is. */
void playhead_branch(const struct delivery *delivery);
bool tape_is_played_out(void);
/* The same, but for the waiting that a test does before it gives up. */
bool only_waits_remain(void);
/* The same, but for the few questions that a test may ask in order to word its finding. */
bool only_questions_remain(void);

/* Fills in the call and the blocks of @delivery. False if the tape has no answer. */
bool answer_call(struct delivery *delivery);

/* series.c: the change in @delivery is also made to each like answer that is followed. */
void set_model(const struct delivery *delivery);
void follow_model(const struct event *event, __u8 *live);

#endif
