/* SPDX-License-Identifier: GPL-2.0-only */
/* The installed suites and their contracts, read from the ELF sections of their files. */
#ifndef HARNESS_RUNNER_SUITES_H
#define HARNESS_RUNNER_SUITES_H

#include <limits.h>

#include "harness/base/catalogue.h"

struct suite {
	char *path;
	struct suite_info info;
	/* In the order of the source file. */
	struct contract_info *contracts;
	size_t contract_count;
};

/* Sorted by name. */
struct suite_list {
	struct suite *items;
	size_t count;
};

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarators */
#define FOR_EACH_CONTRACT(suite, contract, list)                                               \
	for (const struct suite *suite = (list)->items; suite < (list)->items + (list)->count; \
	     suite++)                                                                          \
		for (const struct contract_info *contract = suite->contracts;                  \
		     contract < suite->contracts + suite->contract_count; contract++)
/* NOLINTEND(bugprone-macro-parentheses) */

bool suite_read(struct suite *suite, const char *path, struct text *problem);
void suite_free(struct suite *suite);

/* This program is PREFIX/bin/v4l2-conform, wherever PREFIX has been moved. */
bool find_prefix(char prefix[PATH_MAX], struct text *problem);

/* Reads the suites that were installed with this program. */
bool suites_load(struct suite_list *list, struct text *problem);
void suites_free(struct suite_list *list);

#endif
