// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/tests/unit.h"
#include "harness/runner/leaks.h"
#include "harness/runner/tests/leak_samples.h"

#define IN_DRIVER "cam_s_parm+0x1/0x2 [cam]"

static struct leaks leaks = { .watching = true };
static struct test tests[2];

START_TEST(the_objects_of_one_place_are_one_leak_of_the_first_test)
{
	leaks_note(&leaks, 97, &tests[0]);
	leaks_note(&leaks, 98, &tests[1]);
	leaks_parse(&leaks,
		    LEAK("10", "97", IN_DRIVER) LEAK("20", "98", "other+0x1/0x2")
			    LEAK("30", "98", IN_DRIVER),
		    "");
	ck_assert_uint_eq(leaks.count, 2);
	ck_assert(leaks.items[0].objects == 2 && leaks.items[0].bytes == 128);
	ck_assert(leaks.items[0].test == &tests[0] && leaks.items[1].test == &tests[1]);
	ck_assert_str_eq(text_get(&leaks.items[0].stack),
			 "__kmalloc_cache_noprof+0x1/0x2\n" IN_DRIVER "\n");
}

START_TEST(another_process_counts_only_in_the_driver_or_the_core)
{
	leaks_parse(&leaks,
		    LEAK("10", "5", "wifi_scan+0x1/0x2 [wifi]") LEAK("20", "5", IN_DRIVER)
			    LEAK_IN_6_1,
		    "[][cam]");
	ck_assert_uint_eq(leaks.count, 2);
	ck_assert_str_eq(text_get(&leaks.items[1].stack), "v4l2_ctrl_new+0x1/0x2 [videodev]\n");
	ck_assert_str_eq(
		leak_headline(&leaks.items[1]),
		"kmemleak: 8 bytes in 1 object can no longer be freed; allocated by the process init");
}

START_TEST(what_was_listed_before_the_run_is_no_news)
{
	text_add(&leaks.old, LEAK("10", "5", IN_DRIVER));
	leaks_parse(&leaks, LEAK("10", "5", IN_DRIVER) LEAK("20", "5", IN_DRIVER), "[cam]");
	ck_assert(leaks.count == 1 && leaks.items[0].objects == 1);
}

START_TEST(no_number_of_known_leaks_hides_another)
{
	for (int i = 0; i < 100; i++)
		leaks_parse(&leaks, tmpf(LEAK("10", "5", "f%d+0x1/0x2 [cam]"), i), "[cam]");
	ck_assert_uint_eq(leaks.count, 100);
	ck_assert_str_eq(leaks.items[99].culprit.function, "f99");
}

START_TEST(one_function_is_one_leak_whatever_the_offset)
{
	leaks_parse(&leaks,
		    LEAK("10", "5", IN_DRIVER) LEAK("20", "5", "cam_s_parm.cold+0x7/0x9 [cam]"),
		    "[cam]");
	ck_assert(leaks.count == 1 && leaks.items[0].objects == 2);
}

UNIT_MAIN("leaks", the_objects_of_one_place_are_one_leak_of_the_first_test,
	  another_process_counts_only_in_the_driver_or_the_core,
	  what_was_listed_before_the_run_is_no_news, no_number_of_known_leaks_hides_another,
	  one_function_is_one_leak_whatever_the_offset)
