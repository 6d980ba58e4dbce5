// SPDX-License-Identifier: GPL-2.0-only
/* What a test body leads to. The "driver" is this file's own ioctl(), on /dev/null. */
#include <setjmp.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/utsname.h>

#include "harness/base/tests/unit.h"
#include "harness/contract/current.h"

static struct exchange exchange = { .request = { .device.path = "/dev/null", .variant.port = -1 } };
static const struct outcome *const outcome = &exchange.outcome;
static jmp_buf ended;

static const char *release = "6.12.0";
static int (*driver)(struct v4l2_fmtdesc *entry);
static unsigned int ioctls;

int uname(struct utsname *name)
{
	snprintf(name->release, sizeof(name->release), "%s", release);
	return 0;
}

int ioctl(int fd UNUSED, unsigned long request UNUSED, ...)
{
	va_list args;

	va_start(args, request);
	errno = driver(va_arg(args, struct v4l2_fmtdesc *));
	va_end(args);
	ioctls++;
	return errno ? -1 : 0;
}

static void leave(bool whole_suite_skipped UNUSED)
{
	longjmp(ended, 1);
}

static enum ending run(void (*body)(struct node *dev))
{
	current_test = (struct current_test){ &exchange, leave };
	outcome_reset(&exchange.outcome);
	if (!setjmp(ended))
		test_run(&(struct contract){ .run = body });
	return outcome->ending;
}

static void nothing(struct node *dev UNUSED)
{
}

static void fail_twice_then_skip(struct node *dev)
{
	trace(dev, "before");
	context("YUYV");
	CHECK_EQ(4, 2, "count");
	trace(dev, "after");
	context_end();
	CHECK_ERRNO(EINVAL, 0, "index\n9");
	SKIP_TEST("no more");
}

START_TEST(checking_nothing_is_a_skip)
{
	ck_assert_int_eq(run(nothing), ENDED_SKIPPED);
}
END_TEST

START_TEST(a_skip_does_not_hide_findings)
{
	ck_assert_int_eq(run(fail_twice_then_skip), ENDED_VIOLATED);
	ck_assert_str_eq(outcome->findings[0], "YUYV: count: expected 4, got 2");
	ck_assert_str_eq(outcome->findings[1], "index\\x0a9: expected EINVAL, got success");
	ck_assert_uint_eq(trace_length(&outcome->trace), 1);
}
END_TEST

static int repeats_then_ends(struct v4l2_fmtdesc *entry)
{
	return entry->index < 3 ? 0 : EINVAL;
}

static int ignores_index(struct v4l2_fmtdesc *entry UNUSED)
{
	return 0;
}

static int wraps_round(struct v4l2_fmtdesc *entry)
{
	entry->pixelformat = entry->index % 3;
	return 0;
}

static int ends_with_eio(struct v4l2_fmtdesc *entry)
{
	return entry->index ? EIO : 0;
}

static void count_three(struct node *dev)
{
	struct v4l2_fmtdesc entry = { 0 };

	ENUMERATE(dev, VIDIOC_ENUM_FMT, &entry)
		continue;
	CHECK_EQ(3, entry.index, "entries");
	CHECK_EQ(0, entry.pixelformat, "the request afterwards");
}

START_TEST(every_enumeration_ends)
{
	driver = ignores_index;
	ck_assert_int_eq(run(count_three), ENDED_VIOLATED);
	ck_assert_ptr_nonnull(strstr(outcome->findings[0], "VIDIOC_ENUM_FMT never ends"));
	ck_assert_uint_eq(ioctls, 3);

	driver = wraps_round;
	ck_assert_int_eq(run(count_three), ENDED_VIOLATED);
	ck_assert_ptr_nonnull(strstr(outcome->findings[0], "never ends"));

	driver = ends_with_eio;
	ck_assert_int_eq(run(count_three), ENDED_VIOLATED);
	ck_assert_ptr_nonnull(strstr(outcome->findings[0], "got EIO"));

	driver = repeats_then_ends;
	ck_assert_int_eq(run(count_three), ENDED_HELD);
	ck_assert(!outcome->changed);
}
END_TEST

static void check_outputs(struct node *dev)
{
	struct v4l2_fmtdesc entry = { 0 };

	must(dev, VIDIOC_ENUM_FMT, &entry);
	CHECK_RESERVED(entry.reserved, "reserved");
	CHECK_STRING(entry.description, "description");
	CHECK_KNOWN(fmt_flags, entry.flags, "flags");
}

START_TEST(outputs_left_alone_stand_out)
{
	driver = ignores_index;
	ck_assert_int_eq(run(check_outputs), ENDED_VIOLATED);
	ck_assert_uint_eq(outcome->finding_count, 2);
	ck_assert_ptr_nonnull(
		strstr(outcome->findings[0], "description: expected text, got nothing"));
	ck_assert_ptr_nonnull(strstr(outcome->findings[1], "left it unset"));
}
END_TEST

static int uses_new_bits(struct v4l2_fmtdesc *entry)
{
	*entry = (struct v4l2_fmtdesc){ .flags = BIT(30), .description = "new", .reserved[1] = 1 };
	return 0;
}

START_TEST(new_bits_fail_on_the_documented_kernel)
{
	driver = uses_new_bits;
	ck_assert_int_eq(run(check_outputs), ENDED_VIOLATED);
	ck_assert_uint_eq(outcome->finding_count, 2);
}
END_TEST

START_TEST(new_bits_pass_on_a_newer_kernel_but_poison_does_not)
{
	release = "7.0.1-rc1";
	driver = uses_new_bits;
	ck_assert_int_eq(run(check_outputs), ENDED_HELD);
	ck_assert_uint_eq(outcome->note_count, 2);
	driver = ignores_index;
	ck_assert_int_eq(run(check_outputs), ENDED_VIOLATED);
	ck_assert_uint_eq(outcome->finding_count, 2);
}
END_TEST

static void write_edid(struct node *dev UNUSED)
{
	needs_allowance(ALLOW_EDID);
	CHECK_EQ(true, is_allowed(ALLOW_EDID), "allowed");
}

START_TEST(a_risky_action_needs_its_allowance)
{
	ck_assert_int_eq(run(write_edid), ENDED_SKIPPED);
	ck_assert_ptr_nonnull(strstr(outcome->reason, "--allow edid"));
	exchange.request.allowed = ALLOW_EDID;
	ck_assert_int_eq(run(write_edid), ENDED_HELD);
}
END_TEST

UNIT_MAIN("verdicts", checking_nothing_is_a_skip, a_skip_does_not_hide_findings,
	  every_enumeration_ends, outputs_left_alone_stand_out,
	  new_bits_fail_on_the_documented_kernel,
	  new_bits_pass_on_a_newer_kernel_but_poison_does_not, a_risky_action_needs_its_allowance)
