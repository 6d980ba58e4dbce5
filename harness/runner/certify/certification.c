// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/certify/certification.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/allow.h"
#include "harness/runner/certify/words.h"
#include "harness/runner/peer.h"

/* Until some have run, and tell better. */
#define CONTRACT_GUESS_MS 50
#define GUESS_WEIGHT 20

static bool take_soak(struct certification *certification, const char *value, struct text *problem)
{
	struct terms *terms = &certification->profile.terms;
	unsigned int asked_ms = terms->soak_ms;
	char *copy = copy_string(printable(value)), *rest = copy;
	struct text why = { 0 };

	if (take_time(&rest, &terms->soak_ms, &why) && *rest)
		refuse(&why, "'%s' is more than one time. Write it as in '90 min'.", copy);
	if (terms->soak_ms < asked_ms)
		text_add(&certification->certificate.omissions,
			 "The profile asks for a soak of %s, and --soak cut that to %s.\n",
			 time_name(asked_ms), time_name(terms->soak_ms));
	free(copy);
	return !why.length || refuse(problem, "--soak: %s", tmp_take(&why));
}

/* A known defect that does not show is no reason to deny a certificate, so each is flaky. */
static bool join_waivers(struct expectations *list, const struct expectations *waivers,
			 struct text *problem)
{
	struct text why = { 0 };

	for (size_t i = 0; i < list->count; i++) {
		list->items[i].flaky = true;
		if (!waiver_is_lawful(&list->items[i], &why))
			return refuse(problem, "%s: %s", list->items[i].place, tmp_take(&why));
	}
	for (size_t i = 0; i < waivers->count; i++) {
		const struct expectation *waiver = &waivers->items[i];
		struct expectation *entry = APPEND(list->items, list->count);

		pattern_init(&entry->pattern, waiver->pattern.glob);
		entry->flaky = true;
		/* A wrong errno of the driver must not excuse firmware that hangs in the same test. */
		entry->only_findings = true;
		entry->reason = copy_string(waiver->reason);
		entry->place = copy_string(waiver->place);
	}
	return true;
}

static bool allows_all(unsigned int allowed)
{
	for (const struct allowance *each = allowances; each->bit; each++)
		if (!(allowed & each->bit))
			return false;
	return true;
}

bool certification_load(struct certification *certification, struct options *options,
			struct expectations *expectations, struct text *problem)
{
	struct profile *profile = &certification->profile;
	char folder[PATH_MAX + sizeof(PROFILE_DIR) + 1];

	if (!find_prefix(folder, problem))
		return false;
	memcpy(folder + strlen(folder), "/" PROFILE_DIR, sizeof("/" PROFILE_DIR));
	if (!profile_load(profile, options->profile, folder, problem) ||
	    (options->soak && !take_soak(certification, options->soak, problem)))
		return false;
	options->strict = profile->strict |= options->strict;
	setenv(SAVE_FRAMES_VARIABLE, options->save_frames ? options->results : "", 1);
	certification->certificate.allows_all = allows_all(options->allowed);
	profile_add_rules(profile, &certification->rules);
	return join_waivers(expectations, &profile->waivers, problem);
}

static const struct device *named_device(const struct device_list *devices, const char *path)
{
	for (size_t i = 0; i < devices->count; i++)
		if (!strcmp(devices->items[i].path, path))
			return &devices->items[i];
	for (size_t i = 0; i < devices->count; i++)
		if (is_camera_node(&devices->items[i]))
			return &devices->items[i];
	return devices->items;
}

bool certification_plan(struct certification *certification, const struct options *options,
			const struct suite_list *suites, const struct device_list *devices,
			struct plan *plan, struct text *problem)
{
	const struct suite *suite = NULL;
	struct survey *survey;
	bool ok;

	for (size_t i = 0; i < suites->count; i++)
		if (!strcmp(suites->items[i].info.name, CERTIFY_SUITE))
			suite = &suites->items[i];
	if (!suite)
		return refuse(problem, "the suite '" CERTIFY_SUITE
				       "' is not installed. Install v4l2-conform again.");
	certification->device = named_device(devices, options->paths[0]);
	survey = survey_take(devices, &certification->profile, options, problem);
	ok = survey &&
	     certification_add_tests(certification, survey, suite, devices, plan, problem);
	survey_free(survey);
	for (size_t i = 0; i < plan->count; i++)
		certification->whole_plan += options->peer || !is_peer(plan->tests[i].suite);
	return ok;
}

void certification_review(struct certification *certification, const struct plan *plan)
{
	if (plan->count < certification->whole_plan)
		text_add(
			&certification->certificate.omissions,
			"The run was narrowed to %zu of its %zu tests; a pass takes them all, without -t, -x or --shard.\n",
			plan->count, certification->whole_plan);
	for (size_t i = 0; i < plan->count; i++) {
		if (plan->tests[i].errand) {
			certification->expected_ms += plan->tests[i].errand->expected_ms;
			certification->errands_planned++;
		}
	}
}

const char *certification_time_left(const struct certification *certification,
				    const struct summary *summary)
{
	const struct certificate *so_far = &certification->certificate;
	size_t errands = certification->errands_planned - so_far->errands;
	size_t contracts_done = summary->done - so_far->errands;
	double contract_ms = (so_far->contracts_ms + CONTRACT_GUESS_MS * GUESS_WEIGHT) /
			     (double)(contracts_done + GUESS_WEIGHT);
	/* What this camera takes to start, over what was expected. A failure may end at once. */
	double overrun_ms = MAX(so_far->errands_ms - (double)so_far->errands_expected_ms, 0) /
			    (double)(so_far->errands + 1);
	double seconds = ((double)(certification->expected_ms - so_far->errands_expected_ms) +
			  overrun_ms * (double)errands +
			  contract_ms * (double)(summary->planned - summary->done - errands)) /
			 1000;

	if (seconds < 100)
		return tmpf("about %.0f s", seconds);
	return seconds < 6000 ? tmpf("about %.0f min", seconds / 60) :
				tmpf("about %.1f h", seconds / 3600);
}

void certification_free(struct certification *certification)
{
	for (size_t i = 0; i < certification->errand_count; i++)
		free(certification->errands[i]);
	free(certification->errands);
	text_free(&certification->rules);
	text_free(&certification->scope);
	certificate_free(&certification->certificate);
	profile_free(&certification->profile);
}
