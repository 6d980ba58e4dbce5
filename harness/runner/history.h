/* SPDX-License-Identifier: GPL-2.0-only */
/* --resume: what a results folder says of the run that wrote it. */
#ifndef HARNESS_RUNNER_HISTORY_H
#define HARNESS_RUNNER_HISTORY_H

#include "harness/runner/expect.h"
#include "harness/runner/journal.h"
#include "harness/runner/kernel_log.h"

/* It starts as { 0 }, which is also the history of a run that starts afresh. */
struct history {
	/* The header for this run to write. */
	struct journal_header header;
	/* The earlier journal, as far as results.jsonl bears it out. */
	char *journal;
	size_t journal_size;
	/* The rest holds at that point. */
	uint64_t results_size;
	uint64_t elapsed_ns;
	/* The tests that were in flight, by index in the plan. */
	size_t *in_flight;
	size_t in_flight_count;
	/* A card was being restored, too. */
	bool restoring;
	/* The run did not stop in good order, and the system has been booted since. */
	bool went_down;
};

/*
 * Reads the folder of --results if --resume is given. It changes nothing. False if the folder is
 * of another plan, or is damaged in a way that no crash explains.
 */
bool history_load(struct history *history, const struct options *options, const struct plan *plan,
		  const struct expectations *expectations, struct text *problem);
/* The same for a @history that has its header and journal, and a results.jsonl of @available bytes. */
bool history_parse(struct history *history, size_t test_count, uint64_t available,
		   struct text *problem);

/* Quotes DIR/panic.log, if there is one, and renames it so that it is quoted only once. */
void history_take_panic(const char *folder, struct kernel_report *report);

void history_free(struct history *history);

#endif
