// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/plan.h"

#include <stdlib.h>
#include <string.h>

#include "harness/base/sysfs.h"
#include "harness/runner/status.h"

void test_name(const struct test *test, struct name *name)
{
	name_join(name, test->device->name, test->suite->info.name, test->contract->name,
		  test->variant.name);
}

static void add_tests(struct plan *plan, const struct suite *suite, const struct device *device)
{
	size_t count = 0;
	struct variant *variants = suite_variants(&suite->info, device, &count);

	for (size_t v = 0; v < count; v++)
		for (size_t c = 0; c < suite->contract_count; c++)
			*APPEND(plan->tests, plan->count) =
				(struct test){ suite, &suite->contracts[c], device, variants[v],
					       NULL };
	free(variants);
}

/* Unbinding a driver takes all of its nodes, so the first stands for the rest. */
static bool is_first_of_its_hardware(const struct plan *plan, const struct suite *suite,
				     const struct device *device)
{
	char *hardware = copy_string(sysfs_hardware(device->number));
	bool first = true;

	for (size_t i = 0; i < plan->count && first && *hardware; i++)
		first = plan->tests[i].suite != suite ||
			strcmp(hardware, sysfs_hardware(plan->tests[i].device->number)) != 0;
	free(hardware);
	return first;
}

void plan_make(struct plan *plan, const struct suite_list *suites,
	       const struct device_list *devices)
{
	*plan = (struct plan){ 0 };
	for (size_t s = 0; s < suites->count; s++)
		for (size_t d = 0; d < devices->count; d++)
			if (!suites->items[s].info.disruptive ||
			    is_first_of_its_hardware(plan, &suites->items[s], &devices->items[d]))
				add_tests(plan, &suites->items[s], &devices->items[d]);
}

static bool any_test_matches(const struct plan *plan, const struct pattern *pattern)
{
	struct name name;

	for (size_t i = 0; i < plan->count; i++) {
		test_name(&plan->tests[i], &name);
		if (pattern_matches(pattern, &name))
			return true;
	}
	return false;
}

static bool check_patterns(const struct plan *plan, const struct pattern_list *list, bool excludes,
			   const struct suite_list *suites, struct text *problem)
{
	for (size_t i = 0; i < list->count; i++) {
		const char *glob = list->items[i].glob;

		if (any_test_matches(plan, &list->items[i]))
			continue;
		if (!glob_could_match(glob, suites)) {
			refuse(problem, "%s '%s' matches no test. See 'v4l2-conform list'.",
			       excludes ? "-x" : "-t", printable(glob));
			suggest_names(problem, glob, suites);
			return false;
		}
		if (!excludes && strstr(glob, CERTIFY_SUITE))
			return refuse(
				problem,
				"-t '%s' matches no test. Only 'v4l2-conform certify' has such tests, and only for the modes in its profile's scope.",
				printable(glob));
		/* One list of exclusions may serve many devices. */
		if (!excludes)
			return refuse(
				problem,
				"-t '%s' matches no test that applies to these devices. See 'v4l2-conform list' and 'v4l2-conform devices'.",
				printable(glob));
	}
	return true;
}

bool plan_narrow(struct plan *plan, const struct selection *selection,
		 const struct suite_list *suites, struct text *problem)
{
	struct name name;
	size_t kept = 0;

	if (!check_patterns(plan, &selection->tests, false, suites, problem) ||
	    !check_patterns(plan, &selection->excludes, true, suites, problem))
		return false;
	for (size_t i = 0; i < plan->count; i++) {
		test_name(&plan->tests[i], &name);
		if (selection_has(selection, &name))
			plan->tests[kept++] = plan->tests[i];
	}
	plan->count = kept;
	return true;
}

void plan_free(struct plan *plan)
{
	free(plan->tests);
	*plan = (struct plan){ 0 };
}
