// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/interrupt.h"

START_TEST(the_watchdog_ends_each_call_that_sleeps)
{
	int silent[2];
	char byte;

	ck_assert_int_eq(pipe(silent), 0);
	watchdog_start(10);
	for (int i = 0; i < 2; i++)
		ck_assert(read(silent[0], &byte, 1) < 0 && errno == EINTR);
	watchdog_stop();
}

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

UNIT_MAIN("interrupt", the_watchdog_ends_each_call_that_sleeps,
	  a_deferred_signal_ends_only_the_waits_that_allow_it)
