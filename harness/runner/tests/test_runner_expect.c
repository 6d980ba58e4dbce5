// SPDX-License-Identifier: GPL-2.0-only
/* Expectations, against a run of parm.one and parm.two on the device cam-0. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/expect.h"

static struct contract_info contracts[] = { { .name = "one" }, { .name = "two" } };
static struct suite parm = { .info = { .name = "parm", .nodes = NODE_VIDEO },
			     .contracts = contracts,
			     .contract_count = 2 };
static const struct suite_list suites = { &parm, 1 };
static struct device camera = { .name = "cam-0", .kind = NODE_VIDEO };
static const struct device_list devices = { &camera, 1 };

static struct expectations list;
static struct options options;
static struct summary summary;

static void load(const char *text)
{
	int fd = memfd_create("expect", 0);
	struct text problem = { 0 };

	ck_assert_int_eq(write(fd, text, strlen(text)), strlen(text));
	expect_free(&list);
	ck_assert_msg(expect_load(&list, tmpf("/proc/self/fd/%d", fd), &problem), "%s",
		      text_get(&problem));
	close(fd);
}

/* The exit status if parm.one ends with @verdict, and parm.two passes. */
static enum status run(const char *text, enum verdict verdict)
{
	struct text problem = { 0 };
	struct plan plan;

	load(text);
	plan_make(&plan, &suites, &devices);
	expect_survey(&list, &plan);
	ck_assert(plan_narrow(&plan, &options.selection, &suites, &problem));
	memset(summary.counts, 0, sizeof(summary.counts));
	while (summary.stale_count)
		free(summary.stale[--summary.stale_count]);
	for (summary.done = 0; summary.done < plan.count; summary.done++) {
		const struct test *test = &plan.tests[summary.done];
		struct result result = { .verdict = test->contract == contracts ? verdict :
										  VERDICT_PASS };

		test_name(test, &result.name);
		expect_apply(&list, &result);
		summary.counts[result_standing(&result)]++;
	}
	expect_find_stale(&list, &options, &suites, &devices, &summary);
	plan_free(&plan);
	return summary_status(&summary);
}

static bool is_stale(const char *glob, enum verdict verdict)
{
	run(tmpf("fail %s why", glob), verdict);
	return summary.stale_count;
}

START_TEST(an_entry_is_read_however_it_is_typed)
{
	load("\xef\xbb\xbf# comment\r\n\r\n  FAIL\tparm.one \t a  defect \r\nFlaky *  # at times");
	ck_assert_uint_eq(list.count, 2);
	ck_assert(!list.items[0].flaky && list.items[1].flaky);
	ck_assert_str_eq(list.items[0].pattern.glob, "parm.one");
	ck_assert_str_eq(list.items[0].reason, "a defect");
	ck_assert_str_eq(list.items[1].reason, "at times");
	ck_assert_str_eq(strrchr(list.items[1].place, ':'), ":4");
}

START_TEST(fail_covers_what_the_driver_is_blamed_for)
{
	static const enum verdict covered[] = { VERDICT_FAIL, VERDICT_WARN, VERDICT_TIMEOUT,
						VERDICT_CRASH };

	FOR_EACH(verdict, covered) {
		ck_assert_int_eq(run("fail parm.one why", *verdict), STATUS_OK);
		ck_assert_uint_eq(summary.counts[STANDING_EXPECTED_FAILURE], 1);
	}
	ck_assert_int_eq(run("fail parm.one why", VERDICT_ERROR), STATUS_TROUBLE);
	ck_assert_int_eq(run("", VERDICT_FAIL), STATUS_FAILED);
}

START_TEST(a_waiver_covers_no_hang)
{
	struct result result = { .verdict = VERDICT_TIMEOUT };
	struct plan plan;

	load("flaky parm.one a wrong errno");
	list.items[0].only_findings = true;
	plan_make(&plan, &suites, &devices);
	expect_survey(&list, &plan);
	test_name(plan.tests, &result.name);
	text_add(&result.reason, "the test did not end");
	expect_apply(&list, &result);
	ck_assert_int_eq(result_standing(&result), STANDING_FAILED);
	text_free(&result.reason);
	result.verdict = VERDICT_FAIL;
	expect_apply(&list, &result);
	ck_assert_int_eq(result_standing(&result), STANDING_EXPECTED_FAILURE);
	plan_free(&plan);
}

START_TEST(only_a_flaky_test_may_pass)
{
	ck_assert_int_eq(run("fail parm.one why", VERDICT_PASS), STATUS_FAILED);
	ck_assert_int_eq(run("flaky parm.one why", VERDICT_PASS), STATUS_OK);
	ck_assert_int_eq(run("flaky parm.one why", VERDICT_FAIL), STATUS_OK);
	ck_assert_int_eq(run("fail parm why", VERDICT_FAIL), STATUS_FAILED);
	ck_assert_int_eq(run("fail parm why\nflaky parm.two why", VERDICT_FAIL), STATUS_OK);
}

START_TEST(an_entry_for_a_test_that_is_gone_is_stale)
{
	ck_assert(is_stale("parm.gone", VERDICT_PASS));
	ck_assert(is_stale("gone.one", VERDICT_PASS));
	ck_assert(is_stale("cam-*.parm.gone", VERDICT_PASS));
	ck_assert(is_stale("cam-0.parm.one.pad3", VERDICT_PASS));
	ck_assert(is_stale("cam-0.parm.one", VERDICT_SKIP));
	ck_assert_int_eq(summary_status(&summary), STATUS_FAILED);
}

START_TEST(an_entry_that_may_be_for_another_device_is_not_stale)
{
	ck_assert(!is_stale("cam-1.parm.one", VERDICT_PASS));
	ck_assert(!is_stale("cam-1.parm.gone", VERDICT_PASS));
	ck_assert(!is_stale("parm.one.pad3", VERDICT_PASS));
	ck_assert(!is_stale("cam-*.parm.one.pad3", VERDICT_PASS));
	ck_assert(!is_stale("cam-*.parm.one", VERDICT_SKIP));

	options.all = true;
	ck_assert(is_stale("cam-*.parm.one.pad3", VERDICT_PASS));
	ck_assert(is_stale("cam-*.parm.one", VERDICT_SKIP));
	ck_assert(!is_stale("*.parm.one", VERDICT_SKIP));
	options.all = false;
}

START_TEST(an_entry_outside_the_selection_is_not_stale)
{
	pattern_list_add(&options.selection.tests, "parm.t*");
	ck_assert(!is_stale("cam-0.parm.one", VERDICT_SKIP));
	ck_assert(!is_stale("cam-0.parm.gone", VERDICT_PASS));
	ck_assert(is_stale("cam-0.parm.three", VERDICT_PASS));
	selection_free(&options.selection);
}

UNIT_MAIN("expect", an_entry_is_read_however_it_is_typed, fail_covers_what_the_driver_is_blamed_for,
	  a_waiver_covers_no_hang, only_a_flaky_test_may_pass,
	  an_entry_for_a_test_that_is_gone_is_stale,
	  an_entry_that_may_be_for_another_device_is_not_stale,
	  an_entry_outside_the_selection_is_not_stale)
