// SPDX-License-Identifier: GPL-2.0-only
/* Holding results against the expectations, and the expectations against the run. */
#include "harness/runner/expect.h"

#include <string.h>

void expect_survey(struct expectations *list, const struct plan *plan)
{
	struct name name;

	for (size_t t = 0; list->count && t < plan->count; t++) {
		test_name(&plan->tests[t], &name);
		for (size_t i = 0; i < list->count; i++)
			list->items[i].candidates +=
				pattern_matches(&list->items[i].pattern, &name);
	}
}

bool waiver_is_lawful(const struct expectation *entry, struct text *why)
{
	const char *glob = entry->pattern.glob;

	return !strstr(tmpf(".%s.", glob), "." CERTIFY_SUITE ".") ||
	       refuse(why,
		      "'%s' names a measurement, and only contracts can be waived. Change the profile's limit or scope, which the certificate states.",
		      glob);
}

/* Whether an incident comes depends on the kernel and on the tests, so none is ever stale. */
static bool is_of_incidents(const struct expectation *entry)
{
	return !strncmp(entry->pattern.glob, INCIDENT_DEVICE ".", strlen(INCIDENT_DEVICE "."));
}

void expect_apply(struct expectations *list, struct result *result)
{
	bool skipped =
		result->verdict == VERDICT_SKIP && !strstr(text_get(&result->reason), "--allow ");
	const struct expectation *chosen = NULL;

	if ((result->test && result->test->errand) || result_is_disconnect(result))
		return;
	for (size_t i = 0; i < list->count; i++) {
		struct expectation *entry = &list->items[i];

		if (!(result->unplanned ? is_of_incidents(entry) : entry->candidates) ||
		    !pattern_matches(&entry->pattern, &result->name))
			continue;
		entry->skipped += skipped;
		if (entry->only_findings && result->reason.length && !result->unplanned)
			continue;
		/* So that a flaky entry can make an exception to a broad one that fails. */
		if (!chosen || (entry->flaky && !chosen->flaky))
			chosen = entry;
	}
	if (chosen && (verdict_blames_driver(result->verdict) ||
		       (result->verdict == VERDICT_PASS && !chosen->flaky)))
		result->expected = chosen->reason;
}

/* How many of the devices that an entry is about are in the run. */
enum reach {
	REACH_NONE,
	REACH_UNKNOWN,
	REACH_ALL,
};

static bool matches_a_device(const char *glob, const struct device_list *devices)
{
	for (size_t i = 0; i < devices->count; i++)
		if (glob_matches(glob, devices->items[i].name))
			return true;
	return false;
}

/* @first is the start of the pattern, up to a dot: a device or a suite. */
static enum reach reach_of(const char *first, const struct device_list *devices, bool all)
{
	/* No suite has a dash in its name. */
	if (!matches_a_device(first, devices))
		return strchr(first, '-') ? REACH_NONE : REACH_UNKNOWN;
	/* "vivid-*" says which driver it is about, and "*" does not. */
	if (!has_wildcard(first) || (all && strchr(first, '-') && !strchr("*?[", first[0])))
		return REACH_ALL;
	return REACH_UNKNOWN;
}

/* Whether -t and -x would let through a test that is named just as @glob reads. */
static bool is_selected(const char *glob, bool has_device, const struct selection *selection)
{
	struct name name;

	name_split(&name, glob, has_device);
	return selection_has(selection, &name);
}

/* NULL unless the run shows that @entry is out of date. */
static const char *why_stale(const struct expectation *entry, const struct options *options,
			     const struct suite_list *suites, const struct device_list *devices)
{
	const char *glob = entry->pattern.glob;
	const char *first = tmpf("%.*s", (int)strcspn(glob, "."), glob);
	enum reach reach = reach_of(first, devices, options->all);

	if (entry->candidates) {
		if (reach == REACH_ALL && !entry->flaky && entry->skipped == entry->candidates)
			return "matches only tests that were skipped";
		return NULL;
	}
	if (reach == REACH_NONE || is_of_incidents(entry) ||
	    !is_selected(glob, matches_a_device(first, devices), &options->selection))
		return NULL;
	if (!glob_could_match(glob, suites))
		return "names no test that exists";
	return reach == REACH_ALL ? "matches no test of that device" : NULL;
}

void expect_find_stale(const struct expectations *list, const struct options *options,
		       const struct suite_list *suites, const struct device_list *devices,
		       struct summary *summary)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct expectation *entry = &list->items[i];
		const char *why = why_stale(entry, options, suites, devices);

		if (why)
			*APPEND(summary->stale, summary->stale_count) =
				copy_string(tmpf("%s: '%s' %s. Correct or remove the entry.",
						 entry->place, entry->pattern.glob, why));
	}
}
