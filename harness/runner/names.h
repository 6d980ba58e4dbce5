/* SPDX-License-Identifier: GPL-2.0-only */
/* The names of results, and the patterns that pick them. */
#ifndef HARNESS_RUNNER_NAMES_H
#define HARNESS_RUNNER_NAMES_H

#include "harness/runner/suites.h"

#define NAME_SIZE 272

/* device.suite.test[.variant], with the offsets of its parts. */
struct name {
	char text[NAME_SIZE];
	size_t suite_start;
	size_t suite_end;
	size_t test_end;
	size_t length;
};

struct pattern {
	char *glob;
	/* A stretch without wildcards. Looking for it first spares most calls of fnmatch(). */
	char *literal;
};

struct pattern_list {
	struct pattern *items;
	size_t count;
};

/* -t and -x */
struct selection {
	struct pattern_list tests;
	struct pattern_list excludes;
};

/* Any part but @suite may be "". */
void name_join(struct name *name, const char *device, const char *suite, const char *test,
	       const char *variant);
/* Takes @text apart at its dots. */
void name_split(struct name *name, const char *text, bool has_device);

bool glob_matches(const char *glob, const char *string);
bool has_wildcard(const char *glob);

void pattern_init(struct pattern *pattern, const char *glob);
void pattern_free(struct pattern *pattern);

/* Tries suite, suite.test, suite.test.variant, device.suite.test and the whole name. */
bool pattern_matches(const struct pattern *pattern, const struct name *name);

/* Whether @glob might match a result of one of the contracts, given the right device. */
bool glob_could_match(const char *glob, const struct suite_list *suites);

/* Adds " Did you mean ...?" to @problem, if there are suites or contracts named much like @word. */
void suggest_names(struct text *problem, const char *word, const struct suite_list *suites);

void pattern_list_add(struct pattern_list *list, const char *glob);
bool selection_has(const struct selection *selection, const struct name *name);
void selection_free(struct selection *selection);

#endif
