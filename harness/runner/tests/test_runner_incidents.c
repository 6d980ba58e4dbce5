// SPDX-License-Identifier: GPL-2.0-only
/* The stock kernel has no kmemleak, so this takes leaks from its listing to the outputs. */
#include <stdlib.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/ledger.h"
#include "harness/runner/tests/leak_samples.h"

#define KNOWN "cam_open+0x1/0x2 [cam]"
#define NEW "cam_s_parm+0x1/0x2 [cam]"

static struct summary summary = { .audited = true };
static struct expectations expectations;

static void expect(const char *entry)
{
	char *copy = copy_string(entry);
	struct text why = { 0 };

	ck_assert(expect_add(&expectations, false, copy, "file:1", &why));
	free(copy);
}

/* What @format writes of a run without tests that ends with the leaks in @listing. */
static const char *written(const struct format *format, const char *listing)
{
	static char text[1 << 14];
	struct options options = { .all = true };
	FILE *file = fmemopen(text, sizeof(text), "w");
	struct outputs outputs = { .items = { { format, file, .options = &options } }, .count = 1 };
	struct incidents incidents = { 0 };
	struct ledger ledger = { .options = &options,
				 .expectations = &expectations,
				 .outputs = &outputs,
				 .summary = &summary };
	struct device_list devices = { 0 };
	struct text problem = { 0 };

	ck_assert(outputs_begin(&outputs, &devices, &summary, 0, &problem));
	leaks_parse(&summary.leaks, listing, "[cam]");
	incidents_publish(&incidents, &ledger);
	ck_assert(outputs_close(&outputs, &problem));
	incidents_free(&incidents);
	fclose(file);
	return text;
}

static void assert_has(const char *text, const char *words)
{
	ck_assert_msg(strstr(text, words), "no '%s' in %s", words, text);
}

static const char *one_known_and_one_new(const struct format *format)
{
	expect("kernel.leak.cam_open it is known");
	expect("* a pattern for tests does not reach a leak");
	return written(format, LEAK("10", "5", KNOWN) LEAK("20", "5", NEW));
}

START_TEST(each_leak_is_a_result_and_only_a_new_one_has_a_leak_line)
{
	const char *text = one_known_and_one_new(&jsonl_format);

	assert_has(text, "\"name\":\"kernel.leak.cam_open.cam\",\"device\":\"kernel\"");
	assert_has(text, "\"verdict\":\"fail\",\"expected\":\"it is known\"");
	assert_has(text, "\"verdict\":\"fail\",\"expected\":null");
	assert_has(text, "{\"type\":\"leak\",\"name\":\"kernel.leak.cam_s_parm.cam\"");
	ck_assert_ptr_null(strstr(text, "{\"type\":\"leak\",\"name\":\"kernel.leak.cam_open"));
	ck_assert_int_eq(summary_status(&summary), STATUS_FAILED);
}

START_TEST(junit_has_a_case_for_each)
{
	const char *text = one_known_and_one_new(&junit_format);

	assert_has(text, "tests=\"2\" failures=\"1\" errors=\"0\" skipped=\"1\"");
	assert_has(text,
		   "classname=\"kernel.leak\" name=\"cam_s_parm.cam\" time=\"0.000\"><failure");
	assert_has(text, "stack  " NEW);
}

START_TEST(tap_has_one_test_for_all)
{
	const char *text = one_known_and_one_new(&tap_format);

	assert_has(text, "\n1..1\n");
	assert_has(text, "# kernel.leak.cam_s_parm.cam: fail");
	assert_has(text, "\nnot ok 1 kernel.run.nothing_else_reported\n");
}

START_TEST(known_leaks_alone_do_not_fail_the_run)
{
	summary.planned = summary.done = summary.counts[STANDING_PASSED] = 1;
	expect("kernel.leak.*.cam it is known");
	assert_has(written(&tap_format, LEAK("10", "5", KNOWN) LEAK("20", "5", NEW)),
		   "\nok 2 kernel.run.nothing_else_reported # SKIP");
	ck_assert_int_eq(summary_status(&summary), STATUS_OK);
}

UNIT_MAIN("incidents", each_leak_is_a_result_and_only_a_new_one_has_a_leak_line,
	  junit_has_a_case_for_each, tap_has_one_test_for_all,
	  known_leaks_alone_do_not_fail_the_run)
