// SPDX-License-Identifier: GPL-2.0-only
/* Any journal is refused or can be replayed, and any panic.log gives clean text. */
#include "harness/base/tests/fuzz.h"
#include "harness/runner/history.h"

#define TESTS 4
#define HEADER \
	"v4l2-conform journal 1\t00000000000000000000\t4f0c1d3e-0000-4000-8000-000000000000\n"

void fuzz_samples(void (*add)(const void *data, size_t size))
{
	add(LITERAL(HEADER
		    "begin\t0\t9\t0\t\nstart\t0\t0\t0\ta.b.c\npause\t0\t0\t0\t\n"
		    "result\t1\t20\t5\tfail\t7\trwhy\tfone\tnnote\ttopen()\tsframe\tkBUG\tugain\n"
		    "restoring\t0\t0\t0\t\nrestored\t0\t0\t0\t\nresult\t2\t99\t6\tpass\t1\nsta"));
	add(LITERAL(
		"<1>[ 9.0] BUG: x\n[ 9.0] CPU: 0 PID: 97 Comm: parm\n[ 9.1] Kernel panic - y\n"));
}

static bool is_clean(const struct text *text)
{
	FOR_EACH_TEXT_LINE(line, text_get(text))
		if (strcmp(printable(line), line) != 0)
			return false;
	return true;
}

static void replay(const struct history *history)
{
	struct journal_reader reader = { .bytes = history->journal, .size = history->journal_size };
	static struct outcome outcome;
	struct journal_header header;
	bool done[TESTS] = { 0 };
	struct entry entry;

	journal_read_header(&reader, &header);
	while (journal_read_entry(&reader, &entry) == JOURNAL_READ) {
		struct result result = { 0 };

		if (entry.kind != ENTRY_RESULT)
			continue;
		PROPERTY(entry.test < TESTS && !done[entry.test]);
		done[entry.test] = true;
		journal_get_result(&entry, &result, &outcome);
		PROPERTY(result.verdict <= VERDICT_ERROR && is_clean(&result.reason) &&
			 is_clean(&result.trace));
		result_free(&result);
	}
	PROPERTY(reader.offset == history->journal_size);
	for (size_t i = 0; i < history->in_flight_count; i++)
		PROPERTY(history->in_flight[i] < TESTS && !done[history->in_flight[i]]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct history history = { .journal = memcpy(zalloc(size, 1), data, size),
				   .journal_size = size };
	struct kernel_report report = { 0 };
	char *text = fuzz_string(data, size);
	struct text problem = { 0 };

	if (history_parse(&history, TESTS, 50, &problem))
		replay(&history);
	kernel_log_last_words(text, &report);
	PROPERTY(is_clean(&report.headline) && is_clean(&report.lines));

	kernel_report_free(&report);
	history_free(&history);
	text_free(&problem);
	free(text);
	return 0;
}
