/* SPDX-License-Identifier: GPL-2.0-only */
/* What a suite includes. docs/writing-tests.md shows how it fits together. */
#ifndef HARNESS_CONTRACT_CONTRACT_H
#define HARNESS_CONTRACT_CONTRACT_H

#include <errno.h>
#include <string.h>

#include "harness/base/catalogue.h"
#include "harness/contract/call.h"
#include "harness/contract/check.h"

struct contract {
	const struct suite_info *suite;
	const struct contract_info *info;
	void (*run)(struct node *dev);
};

#define IN_SECTION(name) __attribute__((used, section(name)))

/* Once in each suite, with designated initializers of struct suite_info. */
#define SUITE(suite, ...)                                                    \
	static const struct suite_info suite##_suite IN_SECTION(             \
		SUITE_SECTION "." #suite) = { .name = #suite, __VA_ARGS__ }; \
	_Static_assert(sizeof(#suite) <= sizeof(suite##_suite.name), "the name is too long")

/*
 * Starts a test. Its body runs in a process of its own, with the node open as @dev and the
 * variant's input or output selected. It needs no clean-up.
 */
#define CONTRACT(suite, test, level, page, text)                                              \
	_Static_assert(sizeof(suite##_suite) &&                                               \
			       sizeof(#test) <= sizeof(((struct contract_info *)0)->name) &&  \
			       sizeof(text) <= sizeof(((struct contract_info *)0)->sentence), \
		       "the name or the sentence is too long");                               \
	static void suite##_##test(struct node *dev);                                         \
	static const struct contract_info test##_info IN_SECTION(                             \
		CONTRACT_SECTION "." #suite) = { #test, page, text, level, __COUNTER__ };     \
	static const struct contract test##_contract = { &suite##_suite, &test##_info,        \
							 suite##_##test };                    \
	static const struct contract *test##_entry IN_SECTION("conform_entries") =            \
		&test##_contract;                                                             \
	static void suite##_##test(struct node *dev)

#endif
