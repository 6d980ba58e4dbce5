// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>

#include "harness/base/tests/unit.h"
#include "harness/uapi/trace.h"

static struct trace calls;

static const char *last_line(void)
{
	return trace_line(trace_at(&calls, trace_length(&calls) - 1));
}

START_TEST(values_are_shown_by_name)
{
	ck_assert_str_eq(SYMBOL(field, V4L2_FIELD_NONE), "NONE");
	ck_assert_str_eq(SYMBOL(field, 77), "77");
	ck_assert_str_eq(SYMBOL(std, V4L2_STD_PAL), "PAL");
	ck_assert_str_eq(SYMBOL(sel_flags, V4L2_SEL_FLAG_GE | V4L2_SEL_FLAG_LE | 0x80),
			 "GE|LE|0x80");
	ck_assert_str_eq(SYMBOL(fourcc, V4L2_PIX_FMT_NV12M), "NV12M");
	ck_assert_str_eq(SYMBOL(fourcc, v4l2_fourcc('a', '\n', 'c', 'd')), "'a\\x0acd'");
	ck_assert(IS_KNOWN(parm_caps, V4L2_CAP_TIMEPERFRAME));
	ck_assert(!IS_KNOWN(parm_caps, V4L2_CAP_TIMEPERFRAME | 1));
}
END_TEST

START_TEST(a_set_shows_the_zero_that_was_replaced)
{
	struct v4l2_streamparm parm = { .type = V4L2_BUF_TYPE_VIDEO_OUTPUT };

	trace_begin(&calls, "", VIDIOC_S_PARM, &parm, true);
	parm.parm.output.writebuffers = 2;
	trace_end(&calls, 0, &parm);
	ck_assert_str_eq(last_line(), "VIDIOC_S_PARM {type=VIDEO_OUTPUT writebuffers=0} = 0 "
				      "{type=VIDEO_OUTPUT writebuffers=2}");
}
END_TEST

START_TEST(a_stuck_or_failed_call_says_so)
{
	int input = 3;

	trace_begin(&calls, "handle 2", VIDIOC_S_INPUT, &input, true);
	ck_assert_str_eq(last_line(), "[handle 2] VIDIOC_S_INPUT {3} did not return");
	trace_end(&calls, EBUSY, &input);
	ck_assert_str_eq(last_line(), "[handle 2] VIDIOC_S_INPUT {3} = EBUSY");
}
END_TEST

START_TEST(controls_behind_the_pointer_are_shown)
{
	struct v4l2_ext_control control = { .id = V4L2_CID_HUE, .value = -5 };
	struct v4l2_ext_controls controls = { .count = 1, .controls = &control };

	trace_begin(&calls, "", VIDIOC_S_EXT_CTRLS, &controls, true);
	ck_assert_ptr_nonnull(strstr(last_line(), "controls[0]={id=HUE value=-5}"));
}
END_TEST

START_TEST(only_the_last_calls_are_kept)
{
	for (int i = 0; i < 100; i++)
		trace_text(&calls, "", tmpf("call %d", i));
	ck_assert_uint_eq(trace_length(&calls), TRACE_DEPTH);
	ck_assert_str_eq(trace_line(trace_at(&calls, 0)), tmpf("call %d", 100 - TRACE_DEPTH));
	ck_assert_str_eq(last_line(), "call 99");
}
END_TEST

START_TEST(a_difference_names_its_fields)
{
	struct v4l2_format a = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE }, b = a;

	b.fmt.raw_data[199] = 1;
	ck_assert_ptr_null(DIFFERENCE(v4l2_format, &a, &b));
	b.fmt.pix_mp.field = V4L2_FIELD_TOP;
	b.fmt.pix_mp.plane_fmt[1].sizeimage = POISON32;
	ck_assert_str_eq(
		DIFFERENCE(v4l2_format, &a, &b),
		"field expected ANY, got TOP; plane_fmt[1].sizeimage expected 0, got <unset>");
}
END_TEST

START_TEST(any_bytes_decode_to_one_clean_line)
{
	unsigned int seed = 1;

	for (int round = 0; round < 20; round++) {
		FOR_EACH(info, uapi_ioctls) {
			__u64 arg[512];
			const char *line;

			/* Small numbers too, so that each member of each union gets its turn. */
			for (size_t i = 0; i < sizeof(arg); i++)
				((__u8 *)arg)[i] = round % 2 && i % 4 ?
							   0 :
							   rand_r(&seed) % (round % 2 ? 15 : 256);
			trace_begin(&calls, "", info->cmd, arg, false);
			trace_end(&calls, 0, arg);
			line = last_line();
			ck_assert_ptr_eq(strstr(line, info->name), line);
			ck_assert_str_eq(tmp_clean(line, strlen(line)), line);
		}
	}
}
END_TEST

UNIT_MAIN("decode", values_are_shown_by_name, a_set_shows_the_zero_that_was_replaced,
	  a_stuck_or_failed_call_says_so, controls_behind_the_pointer_are_shown,
	  only_the_last_calls_are_kept, a_difference_names_its_fields,
	  any_bytes_decode_to_one_clean_line)
