// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/history.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "harness/base/seed.h"
#include "harness/runner/certify/certification.h"
#include "harness/runner/files.h"

#define PANIC_LOG_MAX_SIZE (8 << 20)
#define START_AGAIN "Leave out --resume to start again, or name another folder."

/* FNV-1a, with the terminator, so that the strings stay apart. */
static void mix(uint64_t *hash, const char *string)
{
	do
		*hash = (*hash ^ (unsigned char)*string) * 0x100000001b3ULL;
	while (*string++);
}

/* Of all that a result's verdict and meaning depend on. The time limit and --jobs may change. */
static uint64_t fingerprint(const struct options *options, const struct plan *plan,
			    const struct expectations *expectations)
{
	uint64_t hash = 0xcbf29ce484222325ULL;
	struct utsname system = { 0 };
	struct name name;

	uname(&system);
	mix(&hash, tmpf(CONFORM_VERSION " %s %d %u %u %d", system.release, options->strict,
			options->allowed, options->seed, options->setup != NULL));
	for (size_t i = 0; i < plan->count; i++) {
		test_name(&plan->tests[i], &name);
		mix(&hash, name.text);
	}
	for (size_t i = 0; i < options->bitstream_count; i++)
		mix(&hash, options->bitstreams[i]);
	for (size_t i = 0; i < expectations->count; i++) {
		mix(&hash, expectations->items[i].flaky ? "flaky" : "fail");
		mix(&hash, expectations->items[i].pattern.glob);
	}
	if (options->certification)
		mix(&hash, text_get(&options->certification->rules));
	return hash;
}

static void read_boot_id(char id[BOOT_ID_SIZE])
{
	FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");

	if (!file || !fgets(id, BOOT_ID_SIZE, file))
		snprintf(id, BOOT_ID_SIZE, "unknown");
	if (file)
		fclose(file);
}

enum mark {
	MARK_NONE,
	MARK_IN_FLIGHT,
	MARK_DONE,
};

struct scan {
	/* For each test. */
	unsigned char *marks;
	size_t test_count;
	size_t restoring;
};

static bool follow(struct scan *scan, const struct entry *entry)
{
	switch (entry->kind) {
	case ENTRY_BEGIN:
		for (size_t i = 0; i < scan->test_count; i++)
			if (scan->marks[i] == MARK_IN_FLIGHT)
				scan->marks[i] = MARK_NONE;
		scan->restoring = 0;
		return true;
	case ENTRY_RESTORING:
		scan->restoring++;
		return true;
	case ENTRY_RESTORED:
		return scan->restoring--;
	default:
		if (entry->test >= scan->test_count || scan->marks[entry->test] == MARK_DONE)
			return false;
		scan->marks[entry->test] = entry->kind == ENTRY_RESULT ? MARK_DONE :
					   entry->kind == ENTRY_START  ? MARK_IN_FLIGHT :
									 MARK_NONE;
		return true;
	}
}

/* A result that results.jsonl has lost is left out, and so are those after it: they run again. */
static enum journal_step scan_entries(struct history *history, struct journal_reader *reader,
				      struct scan *scan, uint64_t available)
{
	enum journal_step step;
	bool borne_out = true;
	struct entry entry;

	while ((step = journal_read_entry(reader, &entry)) == JOURNAL_READ) {
		if (!follow(scan, &entry)) {
			reader->line--;
			return JOURNAL_DAMAGED;
		}
		if (entry.kind != ENTRY_BEGIN && entry.kind != ENTRY_RESULT)
			continue;
		borne_out &= entry.results_size <= available;
		if (!borne_out)
			continue;
		history->journal_size = reader->offset;
		history->results_size = entry.results_size;
		history->elapsed_ns = entry.elapsed_ns;
	}
	return step;
}

bool history_parse(struct history *history, size_t test_count, uint64_t available,
		   struct text *problem)
{
	struct journal_reader reader = { .bytes = history->journal, .size = history->journal_size };
	struct journal_header earlier;
	enum journal_step step = journal_read_header(&reader, &earlier);
	struct scan scan = { .test_count = test_count };

	history->journal_size = 0;
	if (step == JOURNAL_READ && earlier.fingerprint != history->header.fingerprint)
		return refuse(
			problem,
			"it is of another run: the devices, the tests, the options, the profile, the kernel or the version of v4l2-conform differ");
	scan.marks = zalloc(test_count, 1);
	if (step == JOURNAL_READ)
		step = scan_entries(history, &reader, &scan, available);
	for (size_t i = 0; i < test_count; i++)
		if (scan.marks[i] == MARK_IN_FLIGHT)
			*APPEND(history->in_flight, history->in_flight_count) = i;
	free(scan.marks);
	history->restoring = scan.restoring;
	history->went_down =
		*earlier.boot_id && strcmp(earlier.boot_id, history->header.boot_id) != 0;
	return step != JOURNAL_DAMAGED ||
	       refuse(problem, "line %zu of its journal is damaged", reader.line + 1);
}

static bool read_folder(struct history *history, const char *folder, size_t test_count,
			struct text *cause)
{
	struct stat results = { 0 };

	stat(tmpf("%s/results.jsonl", folder), &results);
	history->journal =
		read_whole(tmpf("%s/journal", folder), JOURNAL_MAX_SIZE, &history->journal_size);
	if (!history->journal && errno == EFBIG)
		return refuse(cause, "its journal is over %d MiB", JOURNAL_MAX_SIZE >> 20);
	if (!history->journal && errno != ENOENT)
		return refuse(cause, "its journal cannot be read: %s", strerror(errno));
	if (!history->journal_size && results.st_size)
		return refuse(cause, "it has results but no journal");
	return history_parse(history, test_count, results.st_size, cause);
}

bool history_load(struct history *history, const struct options *options, const struct plan *plan,
		  const struct expectations *expectations, struct text *problem)
{
	struct text cause = { 0 };

	if (!options->results)
		return true;
	history->header.fingerprint = fingerprint(options, plan, expectations);
	read_boot_id(history->header.boot_id);
	return !options->resume || read_folder(history, options->results, plan->count, &cause) ||
	       refuse(problem, "cannot resume %s: %s. " START_AGAIN, printable(options->results),
		      tmp_take(&cause));
}

void history_take_panic(const char *folder, struct kernel_report *report)
{
	unsigned int number = 1;
	size_t size;
	char *text = read_whole(tmpf("%s/panic.log", folder), PANIC_LOG_MAX_SIZE, &size);

	if (!text)
		return;
	for (size_t i = 0; i < size; i++)
		if (!text[i] || text[i] == '\r')
			text[i] = '\n';
	kernel_log_last_words(text, report);
	free(text);
	while (!access(tmpf("%s/panic-%u.log", folder, number), F_OK))
		number++;
	rename(tmpf("%s/panic.log", folder), tmpf("%s/panic-%u.log", folder, number));
}

void history_free(struct history *history)
{
	free(history->journal);
	free(history->in_flight);
	*history = (struct history){ 0 };
}
