// SPDX-License-Identifier: GPL-2.0-only
#include <signal.h>
#include <unistd.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/interrupt.h"

START_TEST(a_deferred_signal_ends_only_the_waits_that_allow_it)
{
	int ends[2];

	ck_assert_int_eq(pipe(ends), 0);
	interrupt_defer();
	ck_assert_int_eq(interrupt_signal(), 0);
	ck_assert_int_eq(raise(SIGTERM), 0);
	ck_assert_int_eq(wait_readable(ends[0], 60000, true), WAITED_INTERRUPTED);
	ck_assert_int_eq(wait_readable(ends[0], 1, false), WAITED_TOO_LONG);
	ck_assert_int_eq(write(ends[1], "", 1), 1);
	ck_assert_int_eq(wait_readable(ends[0], 1, false), WAITED_READY);
	ck_assert_int_eq(interrupt_signal(), SIGTERM);
}

UNIT_MAIN("interrupt", a_deferred_signal_ends_only_the_waits_that_allow_it)
