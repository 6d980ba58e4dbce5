// SPDX-License-Identifier: GPL-2.0-only
/* From a profile and a list of modes to the tests, and the sample of a range. */
#include "harness/runner/certify/certification.h"
#include "harness/runner/certify/tests/profile_text.h"

static struct contract_info contracts[] = {
	{ .name = "mode" },	     { .name = "restart" },	     { .name = "soak" },
	{ .name = "required_mode" }, { .name = "required_control" }, { .name = "controls_answer" },
};
static const struct suite suite = { .contracts = contracts,
				    .contract_count = ARRAY_SIZE(contracts) };
static struct device camera = { .types = TYPE(VIDEO_CAPTURE), .inputs = 1 };
static struct certification certification;
static struct survey survey;
static struct plan plan;

static void load(const char *rules)
{
	struct text problem = { 0 };

	certification_free(&certification);
	certification = (struct certification){ 0 };
	ck_assert(profile_from(&certification.profile, rules, strlen(rules), &problem));
}

static void advertise(__u32 fourcc, __u32 width, __u32 height, __u32 numerator, __u32 denominator)
{
	survey.modes[survey.count++].mode =
		(struct camera_mode){ 0, fourcc, width, height, false, { numerator, denominator } };
}

/* The names of the tests, or the problem. */
static const char *make_plan(const char *rules)
{
	struct text text = { 0 };

	survey.count = 0;
	advertise(V4L2_PIX_FMT_YUYV, 640, 480, 1001, 30000);
	advertise(V4L2_PIX_FMT_YUYV, 640, 480, 100, 2997);
	advertise(V4L2_PIX_FMT_YUYV, 1280, 720, 2, 15);
	advertise(V4L2_PIX_FMT_MJPEG, 1280, 720, 1, 30);
	load(rules);
	plan_free(&plan);
	certification_add_tests(&certification, &survey, &suite,
				&(struct device_list){ &camera, 1 }, &plan, &text);
	for (size_t i = 0; i < plan.count; i++)
		text_add(&text, "%s.%s ", plan.tests[i].contract->name, plan.tests[i].variant.name);
	return tmp_take(&text);
}

START_TEST(every_mode_gets_a_name_of_its_own)
{
	ck_assert_str_eq(
		make_plan("restarts 3\nsoak 1 h"),
		"controls_answer. mode.yuyv-640x480-29-97fps mode.yuyv-640x480-29-97fps-2 "
		"mode.yuyv-1280x720-7-5fps mode.mjpeg-1280x720-30fps restart.yuyv-640x480-29-97fps "
		"restart.mjpeg-1280x720-30fps soak.mjpeg-1280x720-30fps ");
	ck_assert_uint_eq(plan.tests[1].errand->trial.from.fourcc, V4L2_PIX_FMT_MJPEG);
	ck_assert_uint_eq(plan.tests[4].errand->trial.from.width, 640);
	ck_assert_uint_gt(plan.tests[7].errand->extra_ms, 3600000);
}
END_TEST

START_TEST(a_required_mode_is_measured_even_out_of_scope)
{
	ck_assert_str_eq(make_plan("scope YUYV\nexclude 30 fps\nrequire mode MJPG"),
			 "required_mode.mjpeg controls_answer. mode.yuyv-1280x720-7-5fps "
			 "mode.mjpeg-1280x720-30fps ");
	ck_assert_str_eq(text_get(&certification.scope),
			 "2 of the 4 advertised modes are in scope: those that match 'YUYV', "
			 "except '30 fps', and the required ones.");
	make_plan("require mode YUYV 1280x720 30 fps");
	ck_assert(!plan.tests[0].errand->trial.found);
	ck_assert_uint_eq(plan.tests[0].errand->trial.mode.width, 1280);
}
END_TEST

START_TEST(the_scope_owns_up_to_a_rule_that_matches_nothing)
{
	make_plan("scope MJPG 1920x1080\nscope YUYV 640x480");
	ASSERT_HAS(text_get(&certification.scope),
		   "'. No advertised mode matches 'MJPEG 1920x1080'.");
}
END_TEST

START_TEST(a_profile_that_measures_nothing_is_refused)
{
	ASSERT_HAS(make_plan("scope NV12"), "none of the camera's 4 modes");
	ASSERT_HAS(make_plan("soak 1 s NV12"), "the camera has no such mode");
}
END_TEST

START_TEST(a_range_of_sizes_is_sampled_on_its_steps)
{
	const struct v4l2_frmsize_stepwise range = { 64, 1920, 16, 48, 1088, 16 };
	struct v4l2_area sizes[MAX_SAMPLES];
	struct text text = { 0 };
	size_t count;

	load("require mode 800x608\nscope 801x608");
	count = sample_sizes(&range, &certification.profile, sizes);
	for (size_t i = 0; i < count; i++)
		text_add(&text, "%ux%u ", sizes[i].width, sizes[i].height);
	ck_assert_str_eq(tmp_take(&text),
			 "64x48 1920x1088 992x560 320x240 640x480 1280x720 800x608 ");
}
END_TEST

static const char *intervals_in(struct v4l2_frmival_stepwise range, bool continuous)
{
	struct v4l2_fract intervals[MAX_SAMPLES];
	size_t count = sample_intervals(&range, continuous, &certification.profile, intervals);
	struct text text = { 0 };

	for (size_t i = 0; i < count; i++)
		text_add(&text, "%u/%u ", intervals[i].numerator, intervals[i].denominator);
	return tmp_take(&text);
}

START_TEST(a_range_of_intervals_is_sampled_on_its_steps)
{
	struct v4l2_frmival_stepwise range = { { 1, 50 }, { 1, 1 }, { 1, 100 } };

	load("require mode 12.5 fps");
	ck_assert_str_eq(intervals_in(range, true), "1/50 1/1 1/30 1/15 2/25 ");
	ck_assert_str_eq(intervals_in(range, false), "1/50 1/1 3/100 7/100 2/25 ");
	ck_assert_str_eq(intervals_in((struct v4l2_frmival_stepwise){ 0 }, false), "0/0 ");
	range.max.numerator = UINT32_MAX;
	ck_assert_str_eq(intervals_in(range, true), "1/50 10/1 1/30 1/15 2/25 ");
}
END_TEST

UNIT_MAIN("errands", every_mode_gets_a_name_of_its_own,
	  a_required_mode_is_measured_even_out_of_scope, a_profile_that_measures_nothing_is_refused,
	  the_scope_owns_up_to_a_rule_that_matches_nothing,
	  a_range_of_sizes_is_sampled_on_its_steps, a_range_of_intervals_is_sampled_on_its_steps)
