// SPDX-License-Identifier: GPL-2.0-only
#include "harness/base/footprint.h"
#include "harness/base/tests/unit.h"

static const struct device video = { .number = 1, .kind = NODE_VIDEO };
static const struct device other = { .number = 2, .kind = NODE_VIDEO };

static unsigned int kinds_after(enum node_kind kind, unsigned int cmd)
{
	struct device device = { .number = 1, .kind = kind };
	struct footprint footprint = { 0 };

	footprint_add_ioctl(&footprint, &device, cmd, NULL);
	ck_assert_uint_eq(footprint_on(&footprint, &other), 0);
	return footprint_on(&footprint, &device);
}

START_TEST(a_call_reaches_its_own_node_and_kinds)
{
	ck_assert_uint_eq(kinds_after(NODE_VIDEO, VIDIOC_REQBUFS), 0);
	ck_assert_uint_eq(kinds_after(NODE_VBI, VIDIOC_REQBUFS), BIT(STATE_GENERAL));
	ck_assert_uint_eq(kinds_after(NODE_VIDEO, VIDIOC_S_FMT), BIT(STATE_GENERAL));
	ck_assert_uint_eq(kinds_after(NODE_VIDEO, VIDIOC_S_CTRL),
			  BIT(STATE_GENERAL) | BIT(STATE_CONTROLS));
	ck_assert_uint_eq(kinds_after(NODE_SUBDEV, VIDIOC_SUBDEV_S_FMT), ALL_STATE);
	ck_assert_uint_eq(kinds_after(NODE_VIDEO, _IO('V', 250)), ALL_STATE);
}
END_TEST

START_TEST(ports_are_noted_by_index)
{
	struct footprint footprint = { 0 };

	footprint_add_ioctl(&footprint, &video, VIDIOC_S_INPUT, &(__u32){ 2 });
	footprint_add_ioctl(&footprint, &video, VIDIOC_S_INPUT, &(__u32){ 64 });
	footprint_add_ioctl(&footprint, &video, VIDIOC_S_OUTPUT, NULL);
	ck_assert(footprint.inputs == BIT(2) && footprint.outputs == ~0ULL);
}
END_TEST

START_TEST(no_nodes_or_too_many_mean_everything)
{
	struct footprint footprint = { 0 };

	ck_assert_uint_eq(footprint_on(&footprint, &other), ALL_STATE);
	for (int i = 0; i < 2 * MAX_TOUCHED; i++) {
		footprint_add(&footprint, &(struct device){ .number = 100 + i }, 0);
		ck_assert_uint_eq(footprint_on(&footprint, &other),
				  i < MAX_TOUCHED ? 0 : ALL_STATE);
	}
}
END_TEST

UNIT_MAIN("footprint", a_call_reaches_its_own_node_and_kinds, ports_are_noted_by_index,
	  no_nodes_or_too_many_mean_everything)
