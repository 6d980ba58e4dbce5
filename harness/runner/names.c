// SPDX-License-Identifier: GPL-2.0-only
#include "harness/runner/names.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SUGGESTIONS 3

/* Returns the offset at which @part starts. */
static size_t add_part(struct name *name, const char *part)
{
	size_t start, length;

	if (*part && name->length && name->length < NAME_SIZE - 1)
		name->text[name->length++] = '.';
	start = name->length;
	length = strnlen(part, NAME_SIZE - 1 - start);
	memcpy(name->text + start, part, length);
	name->length += length;
	name->text[name->length] = '\0';
	return start;
}

void name_join(struct name *name, const char *device, const char *suite, const char *test,
	       const char *variant)
{
	name->length = 0;
	add_part(name, device);
	name->suite_start = add_part(name, suite);
	name->suite_end = name->length;
	add_part(name, test);
	name->test_end = name->length;
	add_part(name, variant);
}

static const char *next_part(char **rest)
{
	return *rest ? strsep(rest, ".") : "";
}

void name_split(struct name *name, const char *text, bool has_device)
{
	char *copy = copy_string(text), *rest = copy;
	const char *device = has_device ? next_part(&rest) : "";
	const char *suite = next_part(&rest);
	const char *test = next_part(&rest);

	name_join(name, device, suite, test, rest ? rest : "");
	free(copy);
}

bool glob_matches(const char *glob, const char *string)
{
	return !fnmatch(glob, string, 0);
}

bool has_wildcard(const char *glob)
{
	return strpbrk(glob, "*?[");
}

void pattern_init(struct pattern *pattern, const char *glob)
{
	const char *longest = glob, *at = glob;
	size_t most = 0;

	/* What follows a bracket or a backslash is for fnmatch() to make sense of. */
	do {
		size_t length = strcspn(at, "*?[\\");

		if (length > most) {
			longest = at;
			most = length;
		}
		at += length;
	} while ((*at == '*' || *at == '?') && *++at);

	pattern->glob = copy_string(glob);
	pattern->literal = copy_string(longest);
	pattern->literal[most] = '\0';
}

void pattern_free(struct pattern *pattern)
{
	free(pattern->glob);
	free(pattern->literal);
}

static bool part_matches(const char *glob, const struct name *name, size_t start, size_t end)
{
	char part[NAME_SIZE];

	memcpy(part, name->text + start, end - start);
	part[end - start] = '\0';
	return glob_matches(glob, part);
}

bool pattern_matches(const struct pattern *pattern, const struct name *name)
{
	const char *glob = pattern->glob;

	return strstr(name->text, pattern->literal) &&
	       (glob_matches(glob, name->text) ||
		glob_matches(glob, name->text + name->suite_start) ||
		part_matches(glob, name, name->suite_start, name->suite_end) ||
		part_matches(glob, name, name->suite_start, name->test_end) ||
		part_matches(glob, name, 0, name->test_end));
}

/* @glob has no device part, but may have a variant. */
static bool matches_a_contract(const char *glob, const struct suite_list *suites)
{
	char *without_variant = copy_string(glob), *dot = strrchr(without_variant, '.');
	bool found = false;
	struct name name;

	if (dot)
		*dot = '\0';
	FOR_EACH_CONTRACT(suite, contract, suites) {
		name_join(&name, "", suite->info.name, contract->name, "");
		found = found || glob_matches(glob, suite->info.name) ||
			glob_matches(glob, name.text) || glob_matches(without_variant, name.text);
	}
	free(without_variant);
	return found;
}

bool glob_could_match(const char *glob, const struct suite_list *suites)
{
	const char *dot = strchr(glob, '.');

	/* Without a dot, a star may stand for everything but a device or a variant. */
	return matches_a_contract(glob, suites) ||
	       (dot ? matches_a_contract(dot + 1, suites) : strchr(glob, '*') != NULL);
}

/* The fewest edits that turn @word into some stretch of @name. */
static size_t distance(const char *word, const struct name *name)
{
	size_t row[NAME_SIZE] = { 0 }, least = SIZE_MAX;

	for (; *word; word++) {
		size_t diagonal = row[0]++;

		for (size_t i = 1; i <= name->length; i++) {
			size_t replace = diagonal + (*word != name->text[i - 1]);

			diagonal = row[i];
			row[i] = MIN(replace, MIN(row[i], row[i - 1]) + 1);
		}
	}
	for (size_t i = 0; i <= name->length; i++)
		least = MIN(least, row[i]);
	return least;
}

void suggest_names(struct text *problem, const char *word, const struct suite_list *suites)
{
	size_t least = strlen(word) / 3, count = 0;
	struct name nearest[MAX_SUGGESTIONS], name;

	FOR_EACH_CONTRACT(suite, contract, suites) {
		size_t edits;

		name_join(&name, "", suite->info.name, contract->name, "");
		edits = distance(word, &name);
		if (edits < least) {
			least = edits;
			count = 0;
		}
		if (edits == least && count < MAX_SUGGESTIONS)
			nearest[count++] = name;
	}
	for (size_t i = 0; i < count; i++)
		text_add(problem, "%s%s%s", i ? " or " : " Did you mean ", nearest[i].text,
			 i + 1 == count ? "?" : "");
}

void pattern_list_add(struct pattern_list *list, const char *glob)
{
	pattern_init(APPEND(list->items, list->count), glob);
}

static bool any_matches(const struct pattern_list *list, const struct name *name)
{
	for (size_t i = 0; i < list->count; i++)
		if (pattern_matches(&list->items[i], name))
			return true;
	return false;
}

bool selection_has(const struct selection *selection, const struct name *name)
{
	return (!selection->tests.count || any_matches(&selection->tests, name)) &&
	       !any_matches(&selection->excludes, name);
}

static void pattern_list_free(struct pattern_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		pattern_free(&list->items[i]);
	free(list->items);
	*list = (struct pattern_list){ 0 };
}

void selection_free(struct selection *selection)
{
	pattern_list_free(&selection->tests);
	pattern_list_free(&selection->excludes);
}
