// SPDX-License-Identifier: GPL-2.0-only
/* Each rule of a profile: reading it, and writing it in its plain form. */
#include <stdlib.h>
#include <string.h>

#include "harness/runner/certify/profile.h"
#include "harness/runner/certify/words.h"
#include "harness/runner/textfile.h"

#define MAX_RESTARTS 10000
#define SHARE BIT(UNIT_PERCENT)
#define COUNT (SHARE | BIT(UNIT_FRAMES))

static const struct {
	const char *name;
	unsigned int units;
} limits[LIMIT_KINDS] = {
	[LIMIT_RATE] = { "rate", SHARE | BIT(UNIT_FPS) },
	[LIMIT_JITTER] = { "jitter", SHARE },
	[LIMIT_GAP] = { "gap", SHARE },
	[LIMIT_DROPPED] = { "dropped", COUNT },
	[LIMIT_ERRORED] = { "errored", COUNT },
	[LIMIT_BROKEN] = { "broken", COUNT },
	[LIMIT_FROZEN] = { "frozen", COUNT },
	[LIMIT_LAG] = { "lag", BIT(UNIT_MS) },
	[LIMIT_FIRST_FRAME] = { "first-frame", BIT(UNIT_MS) },
	[LIMIT_RECONFIGURE] = { "reconfigure", BIT(UNIT_MS) },
};

/* Sets *@choice to whether the next word is the second. */
static bool take_either(char **rest, const char *first, const char *second, bool *choice,
			struct text *why)
{
	const char *word = take_word(rest);

	*choice = word_is(word, second);
	return *choice || word_is(word, first) ||
	       refuse(why, "'%s' is neither '%s' nor '%s'.", excerpt(word), first, second);
}

static bool add_filter(struct filter_list *list, char **rest, struct text *why)
{
	struct mode_filter filter;

	if (!take_filter(rest, &filter, why))
		return false;
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(filter_name(&list->items[i]), filter_name(&filter)))
			return true;
	*APPEND(list->items, list->count) = filter;
	return true;
}

static bool take_scope(struct profile *profile, char **rest, struct text *why)
{
	return add_filter(&profile->scope, rest, why);
}

static bool take_exclude(struct profile *profile, char **rest, struct text *why)
{
	return add_filter(&profile->excluded, rest, why);
}

static bool take_require(struct profile *profile, char **rest, struct text *why)
{
	bool is_control;
	__u32 id;

	if (!take_either(rest, "mode", "control", &is_control, why))
		return false;
	if (!is_control)
		return add_filter(&profile->required, rest, why);
	if (!take_control(rest, &id, why))
		return false;
	for (size_t i = 0; i < profile->control_count; i++)
		if (profile->controls[i] == id)
			return true;
	*APPEND(profile->controls, profile->control_count) = id;
	return true;
}

static bool take_limit(struct profile *profile, char **rest, struct text *why)
{
	const char *word = take_word(rest);

	for (size_t i = 0; i < LIMIT_KINDS; i++)
		if (word_is(word, limits[i].name))
			return take_quantity(rest, limits[i].units | BIT(UNIT_NONE),
					     &profile->terms.limits[i], why);
	refuse(why, "there is no limit '%s'. Choose from", excerpt(word));
	for (size_t i = 0; i < LIMIT_KINDS; i++)
		text_add(why, " %s%s", limits[i].name, i + 1 < LIMIT_KINDS ? "," : ".");
	return false;
}

static bool take_set(struct profile *profile, char **rest, struct text *why)
{
	struct terms *terms = &profile->terms;
	unsigned int at = 0;
	long long value;
	__u32 id;

	if (!take_control(rest, &id, why) || !take_integer(rest, INT32_MIN, INT32_MAX, &value, why))
		return false;
	while (at < terms->setting_count && terms->settings[at].id != id)
		at++;
	if (at == MAX_SETTINGS)
		return refuse(why, "a profile can set %d controls. Use --setup for more.",
			      MAX_SETTINGS);
	terms->settings[at] = (struct v4l2_control){ id, (__s32)value };
	terms->setting_count = MAX(terms->setting_count, at + 1);
	return true;
}

static bool take_settle(struct profile *profile, char **rest, struct text *why)
{
	return take_time(rest, &profile->terms.settle_ms, why);
}

static bool take_measure(struct profile *profile, char **rest, struct text *why)
{
	return take_time(rest, &profile->terms.measure_ms, why) &&
	       (profile->terms.measure_ms || refuse(why, "the time to measure must be above 0."));
}

static bool take_soak(struct profile *profile, char **rest, struct text *why)
{
	profile->soak_mode = (struct mode_filter){ 0 };
	return take_time(rest, &profile->terms.soak_ms, why) &&
	       (!**rest || take_filter(rest, &profile->soak_mode, why));
}

static bool take_restarts(struct profile *profile, char **rest, struct text *why)
{
	long long count;

	if (!take_integer(rest, 0, MAX_RESTARTS, &count, why))
		return false;
	profile->terms.restarts = (unsigned int)count;
	return true;
}

static bool take_scene(struct profile *profile, char **rest, struct text *why)
{
	return take_either(rest, "any", "live", &profile->terms.live_scene, why);
}

static bool take_contracts(struct profile *profile, char **rest, struct text *why)
{
	return take_either(rest, "required", "strict", &profile->strict, why);
}

static const struct {
	const char *keyword;
	bool (*take)(struct profile *profile, char **rest, struct text *why);
} rules[] = {
	{ "scope", take_scope },
	{ "exclude", take_exclude },
	{ "require", take_require },
	{ "limit", take_limit },
	{ "set", take_set },
	{ "settle", take_settle },
	{ "measure", take_measure },
	{ "soak", take_soak },
	{ "restarts", take_restarts },
	{ "scene", take_scene },
	{ "contracts", take_contracts },
};

bool profile_take_rule(struct profile *profile, const char *keyword, char *rest, const char *place,
		       struct text *why)
{
	if (word_is(keyword, "waive"))
		return expect_add(&profile->waivers, true, rest, place, why) &&
		       waiver_is_lawful(&profile->waivers.items[profile->waivers.count - 1], why);
	rest = without_comment(rest);
	FOR_EACH(rule, rules)
		if (word_is(keyword, rule->keyword))
			return rule->take(profile, &rest, why) &&
			       (!*tidy_spaces(rest, false) ||
				refuse(why, "'%s' is one word too many. Start a comment with #.",
				       excerpt(take_word(&rest))));
	refuse(why, "'%s' is not a keyword. Choose from", excerpt(keyword));
	FOR_EACH(rule, rules)
		text_add(why, " %s,", rule->keyword);
	return refuse(why, " waive, title and include.");
}

static void add_filters(struct text *text, const char *keyword, const struct filter_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		text_add(text, "%s %s\n", keyword, filter_name(&list->items[i]));
}

static const char *control_word(__u32 id)
{
	return IS_KNOWN(control, id) ? SYMBOL(control, id) : tmpf("0x%08x", id);
}

void profile_add_rules(const struct profile *profile, struct text *text)
{
	const struct terms *terms = &profile->terms;

	text_add(text, "contracts %s\n%s", profile->strict ? "strict" : "required",
		 profile->scope.count ? "" : "scope all\n");
	add_filters(text, "scope", &profile->scope);
	add_filters(text, "exclude", &profile->excluded);
	add_filters(text, "require mode", &profile->required);
	for (size_t i = 0; i < profile->control_count; i++)
		text_add(text, "require control %s\n", control_word(profile->controls[i]));
	for (unsigned int i = 0; i < terms->setting_count; i++)
		text_add(text, "set %s %d\n", control_word(terms->settings[i].id),
			 terms->settings[i].value);
	text_add(text, "scene %s\nsettle %s\nmeasure %s\nrestarts %u\n",
		 terms->live_scene ? "live" : "any", time_name(terms->settle_ms),
		 time_name(terms->measure_ms), terms->restarts);
	text_add(text, "soak %s", time_name(terms->soak_ms));
	if (strcmp(filter_name(&profile->soak_mode), "all") != 0)
		text_add(text, " %s", filter_name(&profile->soak_mode));
	text_add(text, "\n");
	for (size_t i = 0; i < LIMIT_KINDS; i++)
		text_add(text, "limit %s %s\n", limits[i].name, limit_name(terms->limits[i]));
	for (size_t i = 0; i < profile->waivers.count; i++)
		text_add(text, "waive %s %s\n", profile->waivers.items[i].pattern.glob,
			 profile->waivers.items[i].reason);
}
