/* SPDX-License-Identifier: GPL-2.0-only */
/* Taking in results in any order: counting them, keeping them safe, and passing them on. */
#ifndef HARNESS_RUNNER_LEDGER_H
#define HARNESS_RUNNER_LEDGER_H

#include "harness/runner/history.h"
#include "harness/runner/incidents.h"
#include "harness/runner/output.h"

struct slot;

/* It starts with the first seven members set, and no journal. */
struct ledger {
	const struct options *options;
	const struct plan *plan;
	struct expectations *expectations;
	struct incidents *incidents;
	struct outputs *outputs;
	struct summary *summary;
	struct text *problem;

	/* For each test of the plan. */
	struct slot *slots;
	/* The first test that the ordered outputs lack, and the results that wait for it. */
	size_t next_in_order;
	FILE *spool;

	/* -1 without --results. */
	int journal;
	bool journal_needs_sync;
	struct journal_header header;
	/* Entries that ledger_commit() has yet to write. */
	struct text entries;
	uint64_t started_ns;
	/* Something could not be written, and @problem says what. */
	bool failed;
};

/* Starts the outputs, and gives them the results that @history has. */
void ledger_begin(struct ledger *ledger, const struct device_list *devices,
		  const struct history *history);

bool ledger_has(const struct ledger *ledger, size_t test);

/* For any kind but a beginning or a result. */
void ledger_note(struct ledger *ledger, enum entry_kind kind, size_t test);
/* Frees @result. One that is unfinished must come after all that are not. */
void ledger_add(struct ledger *ledger, struct result *result);
/* Makes all that was noted and added survive a crash, then shows it. */
void ledger_commit(struct ledger *ledger);

/* Passes on what still waits, and marks the journal as that of a run which stopped in good order. */
void ledger_end(struct ledger *ledger);
/* After that. The journal does not keep such a result: a resumed run finds it again. */
void ledger_add_unplanned(struct ledger *ledger, struct result *result);

#endif
