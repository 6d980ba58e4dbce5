// SPDX-License-Identifier: GPL-2.0-only
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "harness/base/tests/unit.h"
#include "harness/runner/kernel_log.h"

static struct kernel_log watch;
static struct kernel_report report;
static int writer;

/* Like /dev/kmsg, a packet socket gives one record for each read(). */
static void log_lines(const char *lines)
{
	int ends[2];

	if (!writer) {
		ck_assert(!socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends));
		watch = (struct kernel_log){ .records = ends[0],
					     .taint = memfd_create("taint", 0) };
		writer = ends[1];
	}
	FOR_EACH_TEXT_LINE(line, lines) {
		const char *record = tmpf("4,1,2,-;%s\n DEVICE=c81:0\n", line);

		ck_assert_int_gt(write(writer, record, strlen(record)), 0);
	}
}

static void taint(const char *value)
{
	ck_assert_int_gt(pwrite(watch.taint, value, strlen(value), 0), 0);
}

static const char *next_headline(void)
{
	kernel_report_free(&report);
	return kernel_log_next(&watch, &report) ? text_get(&report.headline) : NULL;
}

START_TEST(each_report_is_given_once_with_its_process)
{
	log_lines("------------[ cut here ]------------\n"
		  "bad stride\n"
		  "WARNING: CPU: 1 PID: 5 at gpu.c:1\n"
		  "Modules linked in: vivid\n"
		  "CPU: 1 PID: 5 Comm: Xorg Not tainted 6.1.0\n"
		  " ? __warn+0x7d/0xc0\n"
		  " gpu_ioctl+0x1/0x9 [gpu]\n"
		  "UBSAN: division-overflow in gspca.c:9\n"
		  "CPU: 0 UID: 0 PID: 97 Comm: period Tainted: G\n"
		  "---[ end trace ]---\n"
		  "usb 1-1: new device\n");
	ck_assert_pstr_eq(next_headline(), "WARNING: CPU: 1 PID: 5 at gpu.c:1");
	ck_assert_str_eq(text_get(&report.lines),
			 "bad stride\nWARNING: CPU: 1 PID: 5 at gpu.c:1\n"
			 "CPU: 1 PID: 5 Comm: Xorg Not tainted 6.1.0\n gpu_ioctl+0x1/0x9 [gpu]\n");
	ck_assert_pstr_eq(next_headline(), "UBSAN: division-overflow in gspca.c:9");
	ck_assert(report.pid == 97 && !strcmp(report.command, "period") && !report.anonymous);
	ck_assert_ptr_null(next_headline());
}

START_TEST(a_drivers_own_words_and_a_threads_plain_dump_are_no_reports)
{
	log_lines("vivid: WARNING: no signal\n"
		  "CPU: 0 PID: 5 Comm: kswapd0 Not tainted\n"
		  " kthread+0xcf/0x100\n"
		  "WARNING: no signal\n");
	ck_assert_ptr_null(next_headline());
}

START_TEST(a_thread_or_an_interrupt_names_nobody)
{
	log_lines("WARNING: possible circular locking dependency detected\n"
		  "CPU: 0 PID: 5 Comm: vivid-000-vid-c Not tainted\n"
		  " kthread+0xcf/0x100\n"
		  "BUG: KASAN: use-after-free in cam_irq\n"
		  "CPU: 0 PID: 97 Comm: parm Not tainted\n"
		  " <IRQ>\n"
		  " </IRQ>\n"
		  "Freed by task 97:\n"
		  "==========\n");
	ck_assert(next_headline() && report.anonymous);
	ck_assert(next_headline() && report.anonymous);
	ck_assert_ptr_nonnull(strstr(text_get(&report.lines), "Freed by task 97"));
}

START_TEST(lockdeps_line_breaks_are_restored_and_common_frames_dropped)
{
	log_lines("WARNING: possible circular locking dependency detected\n"
		  "\\x0awhich lock already depends on the new lock.\\x0a\n"
		  "       cam_s_parm+0x21e/0x3c5 [cam]\n"
		  "       do_syscall_64+0x6d/0xc9\n"
		  "one\\x0a two\n"
		  "CPU: 0 PID: 45 Comm: parm\n");
	ck_assert_ptr_nonnull(next_headline());
	ck_assert_str_eq(
		text_get(&report.lines),
		"WARNING: possible circular locking dependency detected\n"
		"which lock already depends on the new lock.\n"
		"       cam_s_parm+0x21e/0x3c5 [cam]\none\n two\nCPU: 0 PID: 45 Comm: parm\n");
}

START_TEST(a_taint_is_news_unless_a_report_explains_it)
{
	log_lines("WARNING: at cam.c:1\nCPU: 0 PID: 97 Comm: parm Not tainted\n");
	taint("512\n");
	ck_assert_pstr_eq(next_headline(), "WARNING: at cam.c:1");
	ck_assert_ptr_null(next_headline());
	taint("528\n");
	ck_assert_ptr_nonnull(strstr(next_headline(), "new taint M,"));
	ck_assert_ptr_null(next_headline());
}

START_TEST(the_last_words_are_the_panic_and_the_oops_before_it)
{
	kernel_log_last_words("[ 1.0] WARNING: long ago\n"
			      "[ 1.0] CPU: 0 PID: 1 Comm: init Not tainted\n"
			      "<1>[ 9.0][ T97] BUG: kernel NULL pointer dereference\n"
			      "[ 9.0] Oops: 0002 [#1]\n"
			      "[ 9.0] CPU: 0 PID: 97 Comm: parm Not tainted\n"
			      "[ 9.1] Kernel panic - not syncing: Fatal exception\n",
			      &report);
	ck_assert_str_eq(text_get(&report.headline), "Kernel panic - not syncing: Fatal exception");
	ck_assert_str_eq(text_get(&report.lines),
			 "BUG: kernel NULL pointer dereference\nOops: 0002 [#1]\n"
			 "CPU: 0 PID: 97 Comm: parm Not tainted\n"
			 "Kernel panic - not syncing: Fatal exception\n");
}

UNIT_MAIN("kernel_log", each_report_is_given_once_with_its_process,
	  a_drivers_own_words_and_a_threads_plain_dump_are_no_reports,
	  a_thread_or_an_interrupt_names_nobody, a_taint_is_news_unless_a_report_explains_it,
	  lockdeps_line_breaks_are_restored_and_common_frames_dropped,
	  the_last_words_are_the_panic_and_the_oops_before_it)
