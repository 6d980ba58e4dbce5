// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/certify/scope.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): @each is a declarator */
#define FOR_EACH_MODE(each, survey)                            \
	for (const struct listed_mode *each = (survey)->modes; \
	     each < (survey)->modes + (survey)->count; each++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* A mode is switched to from one that is listed this near, so that planning stays linear. */
#define ORIGIN_REACH 256

bool mode_may_match(const struct mode_filter *filter, const struct camera_mode *mode)
{
	return !mode->fourcc || filter_matches(filter, mode);
}

static double area_of(const struct camera_mode *mode)
{
	return (double)mode->width * mode->height;
}

double mode_load(const struct camera_mode *mode)
{
	return area_of(mode) * (mode->interval.numerator ? interval_fps(mode->interval) : 1);
}

static bool any_matches(const struct filter_list *list, const struct camera_mode *mode)
{
	for (size_t i = 0; i < list->count; i++)
		if (filter_matches(&list->items[i], mode))
			return true;
	return false;
}

static bool in_scope(const struct scope *scope, const struct listed_mode *listed)
{
	return scope->has[listed - scope->survey->modes];
}

const struct listed_mode *scope_heaviest(const struct scope *scope,
					 const struct mode_filter *filter,
					 const struct listed_mode *like)
{
	const struct listed_mode *best = NULL;

	FOR_EACH_MODE(each, scope->survey)
		if (in_scope(scope, each) && (!like || each->device == like->device) &&
		    mode_may_match(filter, &each->mode) &&
		    (!best || mode_load(&each->mode) > mode_load(&best->mode)))
			best = each;
	return best;
}

/* How many times the one is the other. */
static double ratio(double a, double b)
{
	return (MAX(a, b) + 1) / (MIN(a, b) + 1);
}

/* 0 for a match. */
static double distance(const struct mode_filter *filter, const struct camera_mode *mode)
{
	struct mode_filter kind = *filter;
	double product = 1;

	if (mode_may_match(filter, mode))
		return 0;
	if (filter->size_count)
		product *= ratio(area_of(mode), (double)filter->sizes[0].least.width *
							filter->sizes[0].least.height);
	product *= product;
	if (filter->rate_count)
		product *= ratio(interval_fps(mode->interval), filter->rates[0].least);
	kind.size_count = kind.rate_count = 0;
	return filter_matches(&kind, mode) ? product : product * 4;
}

const struct listed_mode *nearest_mode(const struct survey *survey,
				       const struct mode_filter *filter)
{
	const struct listed_mode *best = survey->modes;

	FOR_EACH_MODE(each, survey)
		if (distance(filter, &each->mode) < distance(filter, &best->mode))
			best = each;
	return best;
}

static void admit(struct scope *scope, const struct mode_filter *filter)
{
	const struct listed_mode *nearest = nearest_mode(scope->survey, filter);

	if (scope_heaviest(scope, filter, NULL) || !mode_may_match(filter, &nearest->mode))
		return;
	scope->has[nearest - scope->survey->modes] = true;
	scope->count++;
}

void scope_make(struct scope *scope, const struct survey *survey, const struct profile *profile)
{
	*scope = (struct scope){ .survey = survey, .has = zalloc(survey->count + 1, sizeof(bool)) };
	for (size_t i = 0; i < survey->count; i++) {
		const struct camera_mode *mode = &survey->modes[i].mode;

		scope->has[i] = !mode->fourcc ||
				((!profile->scope.count || any_matches(&profile->scope, mode)) &&
				 !any_matches(&profile->excluded, mode));
		scope->count += scope->has[i];
	}
	for (size_t i = 0; survey->count && i < profile->required.count; i++)
		admit(scope, &profile->required.items[i]);
	if (scope->count && profile->terms.soak_ms)
		admit(scope, &profile->soak_mode);
}

static void add_filters(struct text *text, const char *before, const struct filter_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		text_add(text, "%s'%s'", i ? " or " : before, filter_name(&list->items[i]));
}

/* Or a reader would take it that what the rule names was measured. */
static void add_idle_rule(struct text *text, const struct survey *survey,
			  const struct mode_filter *filter)
{
	if (!mode_may_match(filter, &nearest_mode(survey, filter)->mode))
		text_add(text, " No advertised mode matches '%s'.", filter_name(filter));
}

void scope_describe(const struct scope *scope, const struct profile *profile, struct text *text)
{
	const struct survey *survey = scope->survey;
	bool configured = false, listed = false;

	FOR_EACH_MODE(each, survey)
		*(each->mode.fourcc ? &listed : &configured) = true;
	if (listed && scope->count == survey->count) {
		text_add(text, "Every advertised mode is in scope, %zu in all.", survey->count);
	} else if (listed) {
		text_add(text, "%zu of the %zu advertised modes %s in scope: ", scope->count,
			 survey->count, scope->count == 1 ? "is" : "are");
		text_add(text, "%s", profile->scope.count ? "" : "all");
		add_filters(text, "those that match ", &profile->scope);
		add_filters(text, ", except ", &profile->excluded);
		text_add(text, "%s.", profile->required.count ? ", and the required ones" : "");
	}
	for (size_t i = 0; listed && i < profile->scope.count; i++)
		add_idle_rule(text, survey, &profile->scope.items[i]);
	if (configured)
		text_add(
			text,
			"%sA node at the end of a pipeline is measured in one mode, as it is configured.",
			listed ? " " : "");
	if (survey->sampled)
		text_add(text, " " RANGE_SAMPLE);
}

const struct listed_mode *scope_origin(const struct scope *scope, const struct listed_mode *to)
{
	const struct listed_mode *modes = scope->survey->modes, *best = to;
	size_t at = to - modes, end = MIN(at + ORIGIN_REACH, scope->survey->count);

	for (const struct listed_mode *each = to - MIN(at, ORIGIN_REACH); each < modes + end;
	     each++) {
		const struct camera_mode *mode = &each->mode;

		if (!in_scope(scope, each) || each->device != to->device ||
		    mode->input != to->mode.input ||
		    (mode->fourcc == to->mode.fourcc && area_of(mode) == area_of(&to->mode)))
			continue;
		if (best == to || area_of(mode) < area_of(&best->mode) ||
		    (area_of(mode) == area_of(&best->mode) &&
		     mode_load(mode) > mode_load(&best->mode)))
			best = each;
	}
	return best;
}
