/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Hints for "reproduce", which do nothing in an ordinary run.
 *
 * It finds what a failure rests on by changing one answer at a time. That fails where a contract
 * measures something over many bytes or frames, so such a contract says what it measured. A
 * citation counts for the next check, and is forgotten if that holds.
 */
#ifndef HARNESS_CONTRACT_EVIDENCE_H
#define HARNESS_CONTRACT_EVIDENCE_H

#include "harness/contract/observer.h"

/* Bytes of a dequeued buffer that are the same in every run, and that a fix would change. */
static inline void cite_bytes(const void *bytes, size_t size, const char *what)
{
	if (observer && observer->cite_bytes)
		observer->cite_bytes(bytes, size, what);
}

/* The frame period of the latest stream. */
static inline void cite_period(struct period_claim claim)
{
	if (observer && observer->cite_period)
		observer->cite_period(claim);
}

/* The calls between these two leave nothing behind that a later finding depends on. */
static inline void aside_begin(void)
{
	if (observer && observer->set_aside)
		observer->set_aside(true);
}

static inline void aside_end(void)
{
	if (observer && observer->set_aside)
		observer->set_aside(false);
}

static inline bool is_being_reproduced(void)
{
	return observer;
}

#endif
