// SPDX-License-Identifier: GPL-2.0-only
#include <sys/socket.h>
#include <unistd.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/kernel_log.h"

static int ends[2];

/* Like /dev/kmsg, a packet socket gives one record for each read(). */
static void log_message(const char *message)
{
	const char *record = tmpf("4,1,2,-;%s\n DEVICE=c81:0\n", message);

	if (!ends[1])
		ck_assert(!socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends));
	ck_assert_int_gt(write(ends[1], record, strlen(record)), 0);
}

static const char *blame(const char *program)
{
	struct text report = { 0 };

	return kernel_log_blames(ends[0], program, &report) ? tmp_take(&report) : NULL;
}

START_TEST(a_dump_of_the_test_is_quoted_once)
{
	log_message("WARNING: CPU: 1 PID: 5 at gpu.c:1");
	log_message("CPU: 1 PID: 5 Comm: Xorg Not tainted 6.1.0");
	log_message("UBSAN: division-overflow in gspca.c:9");
	log_message("CPU: 0 UID: 0 PID: 97 Comm: period Tainted: G");
	log_message("WARNING: CPU: 0 PID: 97 at later.c:2");
	ck_assert_pstr_eq(blame("period"), "UBSAN: division-overflow in gspca.c:9");
	ck_assert_ptr_null(blame("period"));
}
END_TEST

START_TEST(other_processes_and_plain_messages_blame_nobody)
{
	log_message("vivid: WARNING: no signal");
	log_message("CPU: 0 PID: 5 Comm: periodic Not tainted");
	ck_assert_ptr_null(blame("period"));
}
END_TEST

START_TEST(a_long_name_is_cut_as_the_kernel_cuts_it)
{
	log_message("CPU: 0 PID: 5 Comm: a_rather_long_s Not tainted");
	ck_assert_pstr_eq(blame("a_rather_long_suite"),
			  "CPU: 0 PID: 5 Comm: a_rather_long_s Not tainted");
}
END_TEST

UNIT_MAIN("kernel_log", a_dump_of_the_test_is_quoted_once,
	  other_processes_and_plain_messages_blame_nobody, a_long_name_is_cut_as_the_kernel_cuts_it)
