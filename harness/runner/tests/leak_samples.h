/* SPDX-License-Identifier: GPL-2.0-only */
/* Entries of /sys/kernel/debug/kmemleak. */
#ifndef HARNESS_RUNNER_TESTS_LEAK_SAMPLES_H
#define HARNESS_RUNNER_TESTS_LEAK_SAMPLES_H

#define LEAK(address, pid, frame)                                             \
	"unreferenced object 0xffff8880" address " (size 64):\n"              \
	"  comm \"parm\", pid " pid ", jiffies 4294893000\n"                  \
	"  hex dump (first 32 bytes):\n"                                      \
	"    00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00  backtrace...\n" \
	"  backtrace (crc 0):\n"                                              \
	"    __kmalloc_cache_noprof+0x1/0x2\n"                                \
	"    " frame "\n"

#define LEAK_IN_6_1                                               \
	"unreferenced object 0xffff888001 (size 8):\n"            \
	"  comm \"init\", pid 1, jiffies 4294893000 (age 9.1s)\n" \
	"  backtrace:\n"                                          \
	"    [<00000000aaaa>] v4l2_ctrl_new+0x1/0x2 [videodev]\n"

#endif
