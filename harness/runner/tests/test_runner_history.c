// SPDX-License-Identifier: GPL-2.0-only
/* The journal, and what --resume makes of one that a crash or a mishap has left. */
#include <stdlib.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/history.h"

#define TESTS 3
#define PLAN 42
#define WHOLE_RUN                                                             \
	"begin\t0\t100\t0\t\nstart\t0\t0\t0\ta\nresult\t0\t200\t5\tpass\t1\n" \
	"start\t1\t0\t0\tb\nstart\t2\t0\t0\tc\nresult\t1\t300\t9\tfail\t1\tfbad\n"

static struct history history;
static struct text problem;

static bool parse(const char *boot_id, const char *entries, size_t size, uint64_t available)
{
	struct journal_header header = { .fingerprint = PLAN };
	struct text text = { 0 };

	strcpy(header.boot_id, boot_id);
	journal_add_header(&text, &header);
	history_free(&history);
	text_free(&problem);
	history.header = (struct journal_header){ PLAN, "this-boot" };
	/* Without a terminator, so that a read past the end is caught. */
	history.journal_size = text.length + size;
	history.journal = zalloc(history.journal_size, 1);
	memcpy(mempcpy(history.journal, text.data, text.length), entries, size);
	text_free(&text);
	return history_parse(&history, TESTS, available, &problem);
}

#define PARSE(boot_id, entries, available) parse(boot_id, entries, sizeof(entries) - 1, available)

START_TEST(only_another_boot_means_that_the_machine_went_down)
{
	ck_assert(PARSE("other-boot", WHOLE_RUN, 300) && history.went_down);
	ck_assert(history.in_flight_count == 1 && history.in_flight[0] == 2);
	ck_assert(history.results_size == 300 && history.elapsed_ns == 9);
	ck_assert(PARSE("this-boot", WHOLE_RUN, 300) && !history.went_down);
	ck_assert(PARSE("", WHOLE_RUN, 300) && !history.went_down);
}

START_TEST(a_pause_or_a_new_beginning_ends_a_flight)
{
	ck_assert(PARSE("x", WHOLE_RUN "pause\t2\t0\t0\t\n", 300) && !history.in_flight_count);
	ck_assert(PARSE("x", WHOLE_RUN "begin\t0\t300\t9\t\n", 300) && !history.in_flight_count);
	ck_assert(PARSE("x", WHOLE_RUN "restoring\t0\t0\t0\t\n", 300) && history.restoring);
}

START_TEST(a_journal_can_be_cut_anywhere)
{
	uint64_t last = 0;

	for (size_t size = 0; size < sizeof(WHOLE_RUN); size++) {
		ck_assert(parse("x", WHOLE_RUN, size, 300));
		ck_assert(history.results_size >= last);
		ck_assert(!history.journal_size ||
			  history.journal[history.journal_size - 1] == '\n');
		last = history.results_size;
	}
	ck_assert_uint_eq(last, 300);
	ck_assert(PARSE("x", WHOLE_RUN "res\0\0\0\0t\t2\n", 300) && history.results_size == 300);
}

START_TEST(a_result_that_the_other_file_lost_runs_again_and_is_not_blamed)
{
	ck_assert(PARSE("x", WHOLE_RUN, 299) && history.results_size == 200);
	ck_assert(history.in_flight_count == 1 && history.in_flight[0] == 2);
	ck_assert(PARSE("x", WHOLE_RUN, 0) && !history.journal_size);
}

START_TEST(damage_is_refused_with_its_line)
{
	static const char *const lines[] = {
		"start\t3\t0\t0\t\n",		"result\t1\t400\t0\tpass\t1\n",
		"result\t2\t400\t0\tfine\t1\n", "start\t18446744073709551616\t0\t0\t\n",
		"restored\t0\t0\t0\t\n",	"\n",
	};

	FOR_EACH(line, lines) {
		const char *entries = tmpf(WHOLE_RUN "%s", *line);

		ck_assert(!parse("x", entries, strlen(entries), 400));
		ck_assert_str_eq(text_get(&problem), "line 8 of its journal is damaged");
	}
}

START_TEST(a_result_reads_back)
{
	static struct outcome outcome = { .finding_count = 2,
					  .findings = { "one", "a\ttab" },
					  .note_count = 1,
					  .notes = { "noted" } },
			      copy;
	struct result result = { .outcome = &outcome, .verdict = VERDICT_CRASH, .duration_ns = 7 };
	struct text first = { 0 }, second = { 0 };
	struct journal_reader reader;
	struct entry entry;

	text_add(&result.reason, "why");
	text_add(&result.trace, "open()\nclose()\n");
	text_add(&result.stack, "frame\n");
	text_add(&result.kernel_log, " BUG\n");
	text_add(&result.unrestored, "gain");
	journal_add_result(&first, &(struct entry){ .kind = ENTRY_RESULT, .test = 2 }, &result);
	ck_assert_str_eq(first.data, "result\t2\t0\t0\tcrash\t7\trwhy\tfone\tfa\\x09tab\tnnoted"
				     "\ttopen()\ttclose()\tsframe\tk BUG\tugain\n");
	result_free(&result);

	result = (struct result){ 0 };
	reader = (struct journal_reader){ .bytes = first.data, .size = first.length };
	ck_assert_int_eq(journal_read_entry(&reader, &entry), JOURNAL_READ);
	journal_get_result(&entry, &result, &copy);
	journal_add_result(&second, &entry, &result);
	ck_assert_str_eq(tmp_take(&second), tmp_take(&first));
	result_free(&result);
}

UNIT_MAIN("history", only_another_boot_means_that_the_machine_went_down,
	  a_pause_or_a_new_beginning_ends_a_flight, a_journal_can_be_cut_anywhere,
	  a_result_that_the_other_file_lost_runs_again_and_is_not_blamed,
	  damage_is_refused_with_its_line, a_result_reads_back)
