// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/tests/unit.h"
#include "harness/runner/names.h"

#define RESULT "cam-0.parm.zero_keeps.capture-input1"

static struct contract_info contracts[] = { { .name = "zero_keeps" }, { .name = "reads_back" } };
static struct suite parm = { .info.name = "parm", .contracts = contracts, .contract_count = 2 };
static const struct suite_list suites = { &parm, 1 };

static bool matches(const char *glob)
{
	struct pattern pattern;
	struct name name;
	bool matched;

	name_split(&name, RESULT, true);
	pattern_init(&pattern, glob);
	matched = pattern_matches(&pattern, &name);
	pattern_free(&pattern);
	return matched;
}

START_TEST(a_name_without_a_variant_has_no_last_dot)
{
	struct name name;

	name_join(&name, "cam-0", "parm", "zero_keeps", "");
	ck_assert_str_eq(name.text, "cam-0.parm.zero_keeps");
	ck_assert_str_eq(name.text + name.suite_start, "parm.zero_keeps");
}

START_TEST(a_name_that_is_too_long_is_cut)
{
	struct name name;

	name_split(&name, tmpf("%0200d.%0200d.%0200d.x", 1, 2, 3), true);
	ck_assert_uint_eq(name.length, NAME_SIZE - 1);
	ck_assert_uint_le(name.test_end, name.length);
}

START_TEST(a_pattern_matches_whole_parts)
{
	static const char *const yes[] = { "parm",
					   "parm.zero_keeps",
					   "parm.zero_keeps.capture-input1",
					   RESULT,
					   "cam-0.parm.zero_keeps",
					   "*",
					   "p?rm",
					   "cam-*",
					   "*input[01]",
					   "*.zero_*",
					   "[op]arm",
					   "par\\m" };
	static const char *const no[] = { "",
					  "par",
					  "zero_keeps",
					  "parm.zero",
					  "cam-0",
					  "parm.",
					  "parm.zero_keeps.capture",
					  "*input[!1]",
					  "cam-1.*",
					  "[" };

	FOR_EACH(glob, yes)
		ck_assert_msg(matches(*glob), "%s", *glob);
	FOR_EACH(glob, no)
		ck_assert_msg(!matches(*glob), "%s", *glob);
}

START_TEST(an_exclusion_wins)
{
	struct selection selection = { 0 };
	struct name name;

	name_split(&name, RESULT, true);
	ck_assert(selection_has(&selection, &name));
	pattern_list_add(&selection.tests, "other");
	ck_assert(!selection_has(&selection, &name));
	pattern_list_add(&selection.tests, "parm");
	ck_assert(selection_has(&selection, &name));
	pattern_list_add(&selection.excludes, "*-input1");
	ck_assert(!selection_has(&selection, &name));
	selection_free(&selection);
}

START_TEST(a_pattern_for_another_device_could_match)
{
	static const char *const yes[] = {
		"parm",	 "parm.reads_back.pad0", "x-1.parm.reads_back", "x-*.parm.*.output", "uvc*",
		"*.pad3"
	};
	static const char *const no[] = { "prm", "parm.gone", "*.parm.gone", "x-1.parm.gone.pad0",
					  "gone.reads_back" };

	FOR_EACH(glob, yes)
		ck_assert_msg(glob_could_match(*glob, &suites), "%s", *glob);
	FOR_EACH(glob, no)
		ck_assert_msg(!glob_could_match(*glob, &suites), "%s", *glob);
}

START_TEST(only_near_names_are_suggested)
{
	struct text text = { 0 };

	suggest_names(&text, "tuner.frequency", &suites);
	ck_assert_str_eq(text_get(&text), "");
	suggest_names(&text, "read_back", &suites);
	ck_assert_str_eq(tmp_take(&text), " Did you mean parm.reads_back?");
}

UNIT_MAIN("names", a_name_without_a_variant_has_no_last_dot, a_name_that_is_too_long_is_cut,
	  a_pattern_matches_whole_parts, an_exclusion_wins,
	  a_pattern_for_another_device_could_match, only_near_names_are_suggested)
