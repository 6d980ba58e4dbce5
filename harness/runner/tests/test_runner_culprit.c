// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/tests/unit.h"
#include "harness/runner/culprit.h"

static const char *spelt(struct culprit culprit)
{
	return tmpf("%s %s", culprit.function, culprit.module);
}

START_TEST(a_report_blames_the_innermost_function_in_a_module)
{
	static const char *const cases[][2] = {
		{ "WARNING: CPU: 0 PID: 9 at core.c:21 __vb2_queue_cancel+0x1/0x2 [videobuf2_common]\n"
		  " cam_release+0x1/0x2 [cam]\n",
		  "__vb2_queue_cancel videobuf2-common" },
		{ "BUG: KASAN: slab-out-of-bounds in strlen+0x1/0x2\n"
		  " kasan_report+0x1/0x2\n"
		  " Cam_Probe.constprop.0+0x1/0x2 [cam_i2c 0123abcd]\n",
		  "cam_probe cam-i2c" },
		{ "BUG: sleeping function called from invalid context at mutex.c:5\n"
		  " #0: ffff (&dev->lock){+.+.}-{3:3}, at: __video_do_ioctl+0x1/0x2 [videodev]\n"
		  "hardirqs last disabled at (8): [<ffff>] cam_lock+0x1/0x2 [cam]\n"
		  " __might_resched+0x1/0x2\n"
		  " cam_irq+0x1/0x2 [cam]\n",
		  "cam_irq cam" },
		{ "WARNING: possible circular locking dependency detected\n"
		  "ffff (one){+.+.}-{3:3}, at: cam_s_parm+0x1/0x2 [cam]\n",
		  "cam_s_parm cam" },
		{ "ffff (two){+.+.}-{3:3}, at: v4l2_ctrl_lock.isra.0+0x1/0x2 [videodev]\n"
		  "but task is already holding lock:\n"
		  "ffff (one){+.+.}-{3:3}, at: cam_reqbufs+0x1/0x2 [cam]\n",
		  "cam_reqbufs cam" },
	};

	FOR_EACH(each, cases)
		ck_assert_str_eq(spelt(culprit_of_report((*each)[0])), (*each)[1]);
}

START_TEST(without_a_module_the_checkers_and_allocators_are_passed_over)
{
	ck_assert_str_eq(spelt(culprit_of_report("UBSAN: shift-out-of-bounds in cam.c:1:2\n"
						 " ubsan_epilogue+0x1/0x2\n"
						 " __ubsan_handle_shift_out_of_bounds+0x1/0x2\n"
						 " stream_on+0x1/0x2\n"
						 " v4l_streamon+0x1/0x2\n")),
			 "stream_on ");
	ck_assert_str_eq(spelt(culprit_of_leak("__kmalloc_node_track_caller_noprof+0x1/0x2\n"
					       "kstrdup+0x1/0x2\ncam_open+0x1/0x2\n")),
			 "cam_open ");
	ck_assert_str_eq(spelt(culprit_of_report("Oops\n +0x1\n")), "unknown ");
}

START_TEST(a_leak_blames_the_driver_before_the_core)
{
#define IN_CORE "__kvmalloc_node+0x1/0x2\nv4l2_ctrl_new+0x1/0x2 [videodev]\n"
	ck_assert_str_eq(spelt(culprit_of_leak(IN_CORE "cam_probe+0x1/0x2 [cam]\n")),
			 "cam_probe cam");
	ck_assert_str_eq(spelt(culprit_of_leak(IN_CORE "chrdev_open+0x1/0x2\n")),
			 "v4l2_ctrl_new videodev");
}

UNIT_MAIN("culprit", a_report_blames_the_innermost_function_in_a_module,
	  without_a_module_the_checkers_and_allocators_are_passed_over,
	  a_leak_blames_the_driver_before_the_core)
