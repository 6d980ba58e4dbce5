// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/runner/certify/certificate.h"
#include "harness/runner/files.h"

struct slot {
	bool done;
	/* Where its result is in the spool. The size is 0 unless it waits there. */
	uint32_t size;
	off_t offset;
};

static void fail(struct ledger *ledger, const char *what)
{
	if (!ledger->failed)
		refuse(ledger->problem, "cannot write %s: %s. Make room, or write somewhere else.",
		       what, strerror(errno));
	ledger->failed = true;
}

static const char *journal_path(const struct ledger *ledger)
{
	return tmpf("%s/journal", ledger->options->results);
}

bool ledger_has(const struct ledger *ledger, size_t test)
{
	return ledger->slots[test].done;
}

static void rebuild(const struct ledger *ledger, const struct entry *entry, struct result *result)
{
	static struct outcome outcome;

	result_init(result, &ledger->plan->tests[entry->test], ledger->options);
	journal_get_result(entry, result, &outcome);
}

/* The spool has a line of the journal, then where the reason of --expect is in memory. */
static bool spool(struct ledger *ledger, size_t test, const struct result *result)
{
	struct slot *slot = &ledger->slots[test];
	struct text line = { 0 };
	bool ok;

	if (!ledger->spool && !(ledger->spool = scratch_file()))
		return false;
	journal_add_result(&line, &(struct entry){ .kind = ENTRY_RESULT, .test = test }, result);
	slot->offset = ftello(ledger->spool);
	ok = fwrite(line.data, line.length, 1, ledger->spool) &&
	     fwrite(&result->expected, sizeof(result->expected), 1, ledger->spool) &&
	     !fflush(ledger->spool);
	slot->size = ok ? line.length : 0;
	text_free(&line);
	return ok;
}

static void unspool(struct ledger *ledger, const struct slot *slot)
{
	struct result result;
	size_t size = slot->size + sizeof(result.expected);
	char *bytes = zalloc(size, 1);
	struct journal_reader reader = { .bytes = bytes, .size = slot->size };
	struct entry entry;

	if (pread(fileno(ledger->spool), bytes, size, slot->offset) == (ssize_t)size &&
	    journal_read_entry(&reader, &entry) == JOURNAL_READ) {
		rebuild(ledger, &entry, &result);
		memcpy(&result.expected, bytes + slot->size, sizeof(result.expected));
		outputs_result(ledger->outputs, &result, PACE_ORDERED);
		result_free(&result);
	} else {
		fail(ledger, "a temporary file in /tmp");
	}
	free(bytes);
}

static void pass_on_waiting(struct ledger *ledger, bool over_gaps)
{
	for (; ledger->next_in_order < ledger->plan->count; ledger->next_in_order++) {
		const struct slot *slot = &ledger->slots[ledger->next_in_order];

		if (!slot->done && !over_gaps)
			return;
		if (slot->size)
			unspool(ledger, slot);
	}
}

static void count(struct ledger *ledger, struct result *result)
{
	expect_apply(ledger->expectations, result);
	ledger->summary->counts[result_standing(result)]++;
	if (ledger->summary->certificate)
		certificate_add(ledger->summary->certificate, result);
	outputs_result(ledger->outputs, result, PACE_LIVE);
}

static void enter(struct ledger *ledger, size_t test, struct result *result)
{
	incidents_see_result(ledger->incidents, result);
	ledger->slots[test].done = true;
	ledger->summary->done++;
	count(ledger, result);
	if (!outputs_have(ledger->outputs, PACE_ORDERED))
		return;
	/* Without room to wait in, a result is better out of order than lost. */
	if (test == ledger->next_in_order || !spool(ledger, test, result))
		outputs_result(ledger->outputs, result, PACE_ORDERED);
	pass_on_waiting(ledger, false);
}

static struct entry entry_now(const struct ledger *ledger, enum entry_kind kind, size_t test)
{
	return (struct entry){ .kind = kind,
			       .test = test,
			       .results_size = outputs_record_size(ledger->outputs),
			       .elapsed_ns = now_ns() - ledger->started_ns };
}

void ledger_add(struct ledger *ledger, struct result *result)
{
	size_t test = result->test - ledger->plan->tests;

	result_decode_trace(result);
	leaks_note(&ledger->summary->leaks, result->outcome->pid, result->test);
	enter(ledger, test, result);
	outputs_result(ledger->outputs, result, PACE_RECORD);
	if (ledger->journal >= 0 && !result->unfinished) {
		struct entry entry = entry_now(ledger, ENTRY_RESULT, test);

		journal_add_result(&ledger->entries, &entry, result);
	}
	result_free(result);
}

void ledger_note(struct ledger *ledger, enum entry_kind kind, size_t test)
{
	struct name name = { .text = "" };

	if (ledger->journal < 0)
		return;
	if (kind == ENTRY_START)
		test_name(&ledger->plan->tests[test], &name);
	journal_add_entry(&ledger->entries, &(struct entry){ .kind = kind, .test = test },
			  name.text);
}

static bool write_all(int fd, const char *bytes, size_t size)
{
	for (ssize_t part; size; bytes += part, size -= part) {
		part = write(fd, bytes, size);
		if (part < 0)
			return false;
	}
	return true;
}

void ledger_commit(struct ledger *ledger)
{
	struct text *entries = &ledger->entries;

	/* In this order, so that the journal never has a result that results.jsonl lacks. */
	ledger->failed |= !outputs_save(ledger->outputs, ledger->problem);
	if (entries->length && !ledger->failed &&
	    (!write_all(ledger->journal, entries->data, entries->length) ||
	     (ledger->journal_needs_sync && !durable_sync(ledger->journal))))
		fail(ledger, printable(journal_path(ledger)));
	text_free(entries);
	ledger->failed |= !outputs_show(ledger->outputs, ledger->problem);
}

/* In place, which needs no room on a disk that is full. */
static bool write_header(const struct ledger *ledger)
{
	struct text line = { 0 };
	bool ok;

	journal_add_header(&line, &ledger->header);
	ok = pwrite(ledger->journal, line.data, line.length, 0) == (ssize_t)line.length;
	text_free(&line);
	return ok;
}

static void open_journal(struct ledger *ledger, const struct history *history)
{
	int fd = open(journal_path(ledger), O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0666);

	ledger->journal = fd;
	ledger->header = history->header;
	ledger->journal_needs_sync = fd >= 0 && durable_prepare(fd);
	if (fd < 0 || ftruncate(fd, (off_t)history->journal_size) || !write_header(ledger) ||
	    lseek(fd, 0, SEEK_END) < 0)
		fail(ledger, printable(journal_path(ledger)));
	else if (ledger->journal_needs_sync)
		durable_sync_folder(ledger->options->results);
}

static void replay(struct ledger *ledger, const struct history *history)
{
	struct journal_reader reader = { .bytes = history->journal, .size = history->journal_size };
	struct journal_header header;
	struct result result;
	struct entry entry;

	journal_read_header(&reader, &header);
	while (journal_read_entry(&reader, &entry) == JOURNAL_READ) {
		if (entry.kind != ENTRY_RESULT)
			continue;
		rebuild(ledger, &entry, &result);
		enter(ledger, entry.test, &result);
		result_free(&result);
	}
}

static void note_resume(struct ledger *ledger, const struct history *history)
{
	struct text names = { 0 };
	struct name name;

	for (size_t i = 0; i < history->in_flight_count; i++) {
		test_name(&ledger->plan->tests[history->in_flight[i]], &name);
		text_add(&names, "%s\n", name.text);
	}
	outputs_resumed(ledger->outputs, text_get(&names), history->went_down);
	text_free(&names);
}

void ledger_begin(struct ledger *ledger, const struct device_list *devices,
		  const struct history *history)
{
	struct entry entry;

	ledger->slots = zalloc(ledger->plan->count, sizeof(*ledger->slots));
	ledger->summary->planned = ledger->plan->count;
	ledger->started_ns = now_ns() - history->elapsed_ns;
	if (ledger->options->results)
		open_journal(ledger, history);
	/* Earlier results are not thrown away for a run that cannot keep its own. */
	if (ledger->failed)
		return;
	ledger->failed = !outputs_begin(ledger->outputs, devices, ledger->summary,
					(off_t)history->results_size, ledger->problem);
	replay(ledger, history);
	if (history->results_size && ledger->summary->done < ledger->plan->count)
		note_resume(ledger, history);
	entry = entry_now(ledger, ENTRY_BEGIN, 0);
	if (ledger->journal >= 0)
		journal_add_entry(&ledger->entries, &entry, "");
}

void ledger_end(struct ledger *ledger)
{
	pass_on_waiting(ledger, true);
	ledger_commit(ledger);
	ledger->summary->duration_ns = now_ns() - ledger->started_ns;
	if (ledger->journal >= 0) {
		ledger->header.boot_id[0] = '\0';
		if (write_header(ledger) && ledger->journal_needs_sync)
			durable_sync(ledger->journal);
		close(ledger->journal);
	}
	if (ledger->spool)
		fclose(ledger->spool);
	free(ledger->slots);
}

void ledger_add_unplanned(struct ledger *ledger, struct result *result)
{
	count(ledger, result);
	ledger->summary->unplanned++;
	ledger->summary->unplanned_failures += !result->expected;
	outputs_result(ledger->outputs, result, PACE_ORDERED);
	outputs_result(ledger->outputs, result, PACE_RECORD);
}
