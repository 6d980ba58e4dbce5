/* SPDX-License-Identifier: GPL-2.0-only */
/* The main() of a libcheck program: UNIT_MAIN("text", test_one, test_two) */
#ifndef HARNESS_BASE_TESTS_UNIT_H
#define HARNESS_BASE_TESTS_UNIT_H

#include <check.h>

#include "harness/base/util.h"

static inline int unit_run(const char *name, const TTest *const *tests, size_t count)
{
	Suite *suite = suite_create(name);
	TCase *cases = tcase_create(name);
	SRunner *runner;
	int failed;

	/* Only there to end a hang: a loaded machine must not reach it. */
	tcase_set_timeout(cases, 120);
	for (size_t i = 0; i < count; i++)
		tcase_add_test(cases, tests[i]);
	suite_add_tcase(suite, cases);
	runner = srunner_create(suite);
	srunner_run_all(runner, CK_ENV);
	failed = srunner_ntests_failed(runner);
	srunner_free(runner);
	return failed != 0;
}

#define UNIT_MAIN(name, ...)                                     \
	int main(void)                                           \
	{                                                        \
		const TTest *const tests[] = { __VA_ARGS__ };    \
		return unit_run(name, tests, ARRAY_SIZE(tests)); \
	}

#endif
