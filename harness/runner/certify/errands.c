// SPDX-License-Identifier: GPL-2.0-only
/* The tests that follow from a profile and the modes of a camera. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/runner/certify/certification.h"
#include "harness/runner/certify/scope.h"

/* What a start is expected to take, and may take beyond its limit before it is given up. */
#define START_GUESS_MS 200
#define START_PATIENCE_MS 10000
#define PATIENCE_PERIODS 50
/* The first measurement, its repeat on a busy machine, and three in search of the cause. */
#define MOST_MEASUREMENTS 5
#define UNLISTED_PERIOD_MS 40
/* Names can only collide among neighbours, or among the rules of a profile. */
#define NAMESAKE_REACH PROFILE_MAX_RULES

struct planner {
	struct certification *certification;
	const struct profile *profile;
	const struct suite *suite;
	const struct device_list *devices;
	struct plan *plan;
	struct scope scope;
};

static double period_ms(const struct camera_mode *mode)
{
	return mode->interval.numerator ? 1000 / interval_fps(mode->interval) : UNLISTED_PERIOD_MS;
}

static bool name_is_taken(const struct plan *plan, const struct test *test)
{
	for (size_t i = plan->count - MIN(plan->count, NAMESAKE_REACH); i < plan->count; i++)
		if (plan->tests[i].contract == test->contract &&
		    plan->tests[i].device == test->device &&
		    !strcmp(plan->tests[i].variant.name, test->variant.name))
			return true;
	return false;
}

static void name_variant(const struct plan *plan, struct test *test, const char *words)
{
	char *name = test->variant.name, stem[sizeof(test->variant.name) - sizeof("-1000") + 1];

	slug_copy(name, sizeof(test->variant.name), words);
	slug_copy(stem, sizeof(stem), words);
	for (unsigned int number = 2; name_is_taken(plan, test); number++)
		slug_copy(name, sizeof(test->variant.name), tmpf("%s %u", stem, number));
}

/* With a rate and its unit as one word: "input0 YUYV 640x480 30fps". */
static const char *joined_fps(const char *words)
{
	struct text text = { 0 };

	for (; *words; words++)
		if (strncmp(words, " fps", strlen(" fps")) != 0)
			text_add(&text, "%c", *words);
	return tmp_take(&text);
}

static const char *mode_words(const struct planner *planner, const struct listed_mode *listed)
{
	const char *name = joined_fps(camera_mode_name(&listed->mode));

	if (planner->devices->items[listed->device].inputs > 1 && listed->mode.fourcc)
		return tmpf("input%u %s", listed->mode.input, name);
	return name;
}

static struct errand *add_errand(struct planner *planner, const char *contract,
				 const struct listed_mode *listed, const char *words)
{
	struct certification *certification = planner->certification;
	const struct device *device = &planner->devices->items[listed->device];
	struct errand *errand = zalloc(1, sizeof(*errand));
	bool selects = device->inputs > 1 && listed->mode.fourcc;
	struct test test = {
		.suite = planner->suite,
		.contract = planner->suite->contracts,
		.device = device,
		.variant.type = __builtin_ctz(device->types & VIDEO_CAPTURE_TYPES),
		.variant.port = selects ? (int)listed->mode.input : -1,
		.errand = errand,
	};

	for (size_t i = 0; i < planner->suite->contract_count; i++)
		if (!strcmp(planner->suite->contracts[i].name, contract))
			test.contract = &planner->suite->contracts[i];
	name_variant(planner->plan, &test, words);
	*APPEND(planner->plan->tests, planner->plan->count) = test;
	*APPEND(certification->errands, certification->errand_count) = errand;
	errand->trial.terms = planner->profile->terms;
	errand->trial.mode = listed->mode;
	errand->expected_ms = START_GUESS_MS;
	return errand;
}

/* The test gives up on a silent camera by itself. Its time limit is only for a call that hangs. */
static void allow_time(struct errand *errand, unsigned int starts, double streaming_ms)
{
	const struct terms *terms = &errand->trial.terms;
	double period = period_ms(&errand->trial.mode);
	double start_ms = terms->limits[LIMIT_FIRST_FRAME].value + START_PATIENCE_MS +
			  PATIENCE_PERIODS * period;
	double retries_ms = (double)MOST_MEASUREMENTS * (terms->settle_ms + terms->measure_ms);
	double most_ms = starts * start_ms;

	if (streaming_ms > 0) {
		most_ms += streaming_ms + retries_ms + MOST_MEASUREMENTS * start_ms;
		streaming_ms = terms->settle_ms + MAX(streaming_ms, LEAST_FRAMES * period);
	}
	errand->expected_ms = (uint64_t)(starts * (START_GUESS_MS + period) + streaming_ms);
	errand->extra_ms = (unsigned int)MIN(most_ms, INT32_MAX);
}

static void add_requirements(struct planner *planner, const struct listed_mode *first)
{
	const struct profile *profile = planner->profile;

	for (size_t i = 0; i < profile->required.count; i++) {
		const struct mode_filter *filter = &profile->required.items[i];
		const struct listed_mode *match = scope_heaviest(&planner->scope, filter, NULL);
		const struct listed_mode *listed =
			match ?: nearest_mode(planner->scope.survey, filter);
		struct errand *errand = add_errand(planner, "required_mode", listed,
						   joined_fps(filter_name(filter)));

		errand->trial.wanted = *filter;
		errand->trial.found = match;
	}
	for (size_t i = 0; i < profile->control_count; i++)
		add_errand(planner, "required_control", first,
			   SYMBOL(control, profile->controls[i]))
			->trial.control = profile->controls[i];
}

static void add_restart(struct planner *planner, const struct listed_mode *like)
{
	const struct mode_filter same = { .inputs = { like->mode.input },
					  .input_count = 1,
					  .fourccs = { like->mode.fourcc },
					  .fourcc_count = 1 };
	const struct listed_mode *listed = scope_heaviest(&planner->scope, &same, like);

	allow_time(add_errand(planner, "restart", listed, mode_words(planner, listed)),
		   planner->profile->terms.restarts, 0);
}

static bool share_format(const struct listed_mode *a, const struct listed_mode *b)
{
	return a && a->device == b->device && a->mode.input == b->mode.input &&
	       a->mode.fourcc == b->mode.fourcc;
}

/* Each stage goes through the modes in scope, so that the quick tests come first. */
enum stage {
	STAGE_CONTROLS,
	STAGE_MODES,
	STAGE_RESTARTS,
	STAGE_SOAKS,
	STAGES,
};

static void add_stage(struct planner *planner, enum stage stage, const struct listed_mode *listed,
		      const struct listed_mode *before)
{
	const struct terms *terms = &planner->profile->terms;
	bool new_device = !before || before->device != listed->device;
	struct errand *errand;

	if (stage == STAGE_CONTROLS && !before)
		add_requirements(planner, listed);
	if (stage == STAGE_CONTROLS && new_device) {
		add_errand(planner, "controls_answer", listed, "");
	} else if (stage == STAGE_MODES) {
		errand = add_errand(planner, "mode", listed, mode_words(planner, listed));
		errand->trial.from = scope_origin(&planner->scope, listed)->mode;
		allow_time(errand, 2, terms->measure_ms);
	} else if (stage == STAGE_RESTARTS && terms->restarts && !share_format(before, listed)) {
		add_restart(planner, listed);
	} else if (stage == STAGE_SOAKS && terms->soak_ms && new_device) {
		listed = scope_heaviest(&planner->scope, &planner->profile->soak_mode, listed);
		if (listed)
			allow_time(add_errand(planner, "soak", listed, mode_words(planner, listed)),
				   1, terms->soak_ms);
	}
}

static bool scope_is_usable(const struct planner *planner, struct text *problem)
{
	const struct survey *survey = planner->scope.survey;
	const struct profile *profile = planner->profile;
	const struct mode_filter any = { 0 };

	if (!survey->count)
		return refuse(
			problem,
			"the camera advertises no format. See what 'v4l2-conform run' finds.");
	if (!planner->scope.count)
		return refuse(
			problem,
			"none of the camera's %zu modes, such as %s, is in the scope of the profile '%s'. Change its 'scope' and 'exclude' rules.",
			survey->count,
			camera_mode_name(&nearest_mode(survey, profile->scope.items ?: &any)->mode),
			profile->name);
	return !profile->terms.soak_ms ||
	       scope_heaviest(&planner->scope, &profile->soak_mode, NULL) ||
	       refuse(problem,
		      "the profile '%s' asks for a soak in %s, and the camera has no such mode. The nearest is %s.",
		      profile->name, filter_name(&profile->soak_mode),
		      camera_mode_name(&nearest_mode(survey, &profile->soak_mode)->mode));
}

bool certification_add_tests(struct certification *certification, const struct survey *survey,
			     const struct suite *suite, const struct device_list *devices,
			     struct plan *plan, struct text *problem)
{
	struct planner planner = { .certification = certification,
				   .profile = &certification->profile,
				   .suite = suite,
				   .devices = devices,
				   .plan = plan };
	bool ok;

	scope_make(&planner.scope, survey, planner.profile);
	scope_describe(&planner.scope, planner.profile, &certification->scope);
	certification->modes_advertised = survey->count;
	certification->modes_in_scope = planner.scope.count;
	ok = scope_is_usable(&planner, problem);
	for (int stage = 0; ok && stage < STAGES; stage++) {
		const struct listed_mode *before = NULL;

		for (size_t i = 0; i < survey->count; i++) {
			if (!planner.scope.has[i])
				continue;
			add_stage(&planner, stage, &survey->modes[i], before);
			before = &survey->modes[i];
		}
	}
	free(planner.scope.has);
	return ok;
}
