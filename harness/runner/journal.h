/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * DIR/journal: what --resume needs to know of a run, in lines that are simple to read back.
 * docs/survival.md describes them. Nothing here touches a file.
 */
#ifndef HARNESS_RUNNER_JOURNAL_H
#define HARNESS_RUNNER_JOURNAL_H

#include "harness/runner/result.h"

#define JOURNAL_MAX_SIZE (64 << 20)
#define BOOT_ID_SIZE 37

struct journal_header {
	/* Tells one plan from another. */
	uint64_t fingerprint;
	/* Of the system that the run is going on in, or "" once it has stopped in good order. */
	char boot_id[BOOT_ID_SIZE];
};

enum entry_kind {
	/* A run or a resumed run begins: nothing is in flight. */
	ENTRY_BEGIN,
	/* A test is in flight, and is so no longer although it has no result yet. */
	ENTRY_START,
	ENTRY_PAUSE,
	/* The same for the last restore of a card. */
	ENTRY_RESTORING,
	ENTRY_RESTORED,
	ENTRY_RESULT,
};

struct entry {
	enum entry_kind kind;
	/* Index in the plan. */
	uint64_t test;
	/* Of a beginning or a result: the size of results.jsonl by then, and the run's age. */
	uint64_t results_size;
	uint64_t elapsed_ns;
	/* Of an entry that was read: the rest of its line, which is not terminated. */
	const char *details;
	size_t details_size;
};

/* The header has the same length whatever it says, so it can be written over. */
void journal_add_header(struct text *text, const struct journal_header *header);
/* @remark is for people, and may be "". */
void journal_add_entry(struct text *text, const struct entry *entry, const char *remark);
void journal_add_result(struct text *text, const struct entry *entry, const struct result *result);

/* Any bytes may be passed. It starts with only @bytes and @size set. */
struct journal_reader {
	const char *bytes;
	size_t size;
	/* Where the next line starts, and the number of lines before it. */
	size_t offset;
	size_t line;
};

enum journal_step {
	JOURNAL_READ,
	/* There is no more, or only what a crash left half written. */
	JOURNAL_END,
	JOURNAL_DAMAGED,
};

enum journal_step journal_read_header(struct journal_reader *reader, struct journal_header *header);
enum journal_step journal_read_entry(struct journal_reader *reader, struct entry *entry);

/* Completes a @result from result_init() with what @entry has. It will point to @outcome. */
void journal_get_result(const struct entry *entry, struct result *result, struct outcome *outcome);

#endif
