// SPDX-License-Identifier: GPL-2.0-only
/* Ranges and menus, which a driver may change with the input or output. */
#include "fixtures/control_value.h"

SUITE(ctrl_range, .nodes = NODE_WITH_CONTROLS, .each = EACH_PORT);

static const struct limits {
	__u32 type;
	__s64 least;
	__s64 most;
	/* 0 for any. */
	__u64 step;
} type_limits[] = {
	{ V4L2_CTRL_TYPE_INTEGER, INT32_MIN, INT32_MAX, 0 },
	{ V4L2_CTRL_TYPE_INTEGER64, INT64_MIN, INT64_MAX, 0 },
	{ V4L2_CTRL_TYPE_U8, 0, UINT8_MAX, 0 },
	{ V4L2_CTRL_TYPE_U16, 0, UINT16_MAX, 0 },
	{ V4L2_CTRL_TYPE_U32, 0, UINT32_MAX, 0 },
	{ V4L2_CTRL_TYPE_STRING, 0, INT32_MAX, 0 },
	{ V4L2_CTRL_TYPE_BOOLEAN, 0, 1, 1 },
	{ V4L2_CTRL_TYPE_MENU, 0, INT32_MAX, 1 },
	{ V4L2_CTRL_TYPE_INTEGER_MENU, 0, INT32_MAX, 1 },
};

static void check_limits(const struct v4l2_query_ext_ctrl *info, const struct limits *limits)
{
	const char *type = SYMBOL(ctrl_type, info->type);

	CHECK_RANGE(limits->least, limits->most, info->minimum, "minimum of type %s", type);
	CHECK_RANGE(limits->least, limits->most, info->maximum, "maximum of type %s", type);
	CHECK(info->minimum <= info->maximum, "the minimum, %lld, is above the maximum, %lld",
	      (long long)info->minimum, (long long)info->maximum);
	if (limits->step)
		CHECK_EQ(limits->step, info->step, "step of type %s", type);
	else
		CHECK_RANGE(1, limits->most, info->step, "step of type %s", type);
}

CONTRACT(ctrl_range, range_fits_the_type, REQUIRED, "vidioc-queryctrl",
	 "The minimum, maximum and step are those that the type calls for, and in order.")
{
	FOR_EACH_CONTROL(control, dev, is_control) {
		const struct v4l2_query_ext_ctrl *info = &control->info;

		FOR_EACH(limits, type_limits)
			if (limits->type == info->type)
				check_limits(info, limits);
		if (HAS_TYPE(control, BITMASK)) {
			CHECK_EQ(0, info->minimum, "minimum of a bitmask");
			CHECK_RANGE(INT32_MIN, UINT32_MAX, info->maximum, "maximum of a bitmask");
		}
		if (HAS_TYPE(control, BUTTON))
			CHECK(!info->minimum && !info->maximum && !info->step,
			      "a button has minimum %lld, maximum %lld and step %llu: expected 0s",
			      (long long)info->minimum, (long long)info->maximum,
			      (unsigned long long)info->step);
	}
}

CONTRACT(ctrl_range, default_and_value_are_valid, REQUIRED, "control",
	 "A control can be read. Its value and its default lie within its range, are items that "
	 "its menu has, or use only the bits of its maximum.")
{
	FOR_EACH_CONTROL(control, dev, is_control) {
		__s64 value = POISON32;

		if (has_default(control))
			CHECK_THAT(unless_valid(control, control->info.default_value), "default");
		if (is_number(control) && is_readable(control) &&
		    CHECK_ERRNO(0, access_control(control, VIDIOC_G_EXT_CTRLS, &value), "reading"))
			CHECK_THAT(unless_valid(control, value), "current value");
	}
}

/* Returns whether the menu has it. */
static bool check_item(const struct control *menu, __u32 index)
{
	struct v4l2_querymenu item = { .id = menu->info.id, .index = index, .reserved = POISON32 };
	int err = call(menu->node, VIDIOC_QUERYMENU, &item);

	if (err == EINVAL || !CHECK_ERRNO(0, err, "QUERYMENU index %u", index))
		return false;
	CHECK_SYMBOL(control, menu->info.id, item.id, "id from QUERYMENU");
	CHECK_EQ(index, item.index, "index from QUERYMENU");
	CHECK_THAT(unless_zero((char *)&item + offsetof(struct v4l2_querymenu, reserved),
			       sizeof(item.reserved)),
		   "reserved from QUERYMENU");
	if (HAS_TYPE(menu, MENU))
		CHECK_THAT(unless_control_name(item.name), "name of item %u", index);
	else
		CHECK(!all_bytes_are(&item.name[4], 4, POISON),
		      "QUERYMENU does not fill in all 64 bits of the value of item %u", index);
	return true;
}

static void check_no_item(const struct control *control, __u32 index)
{
	struct v4l2_querymenu item = { .id = control->info.id, .index = index };
	int err = call(control->node, VIDIOC_QUERYMENU, &item);

	if (err != ENOTTY)
		CHECK_ERRNO(EINVAL, err, "QUERYMENU index %u, on type %s with range %lld..%lld",
			    index, SYMBOL(ctrl_type, control->info.type),
			    (long long)control->info.minimum, (long long)control->info.maximum);
}

CONTRACT(ctrl_range, menu_items_match_the_range, REQUIRED, "vidioc-queryctrl",
	 "A menu has items from its minimum to its maximum, perhaps with gaps, each with an ASCII "
	 "name or a 64-bit value. Any other index, and a control that is no menu, gives EINVAL.")
{
	FOR_EACH_CONTROL(control, dev, is_control) {
		__s64 first = MAX(control->info.minimum, 0);
		bool has_items = false;

		if (!is_menu(control)) {
			check_no_item(control, first);
			continue;
		}
		for (__s64 index = first; index <= menu_end(control); index++)
			has_items |= check_item(control, index);
		CHECK(has_items, "the menu has no item at all");
		if (first)
			check_no_item(control, first - 1);
		check_no_item(control, control->info.maximum + 1);
		/* This one is negative in an int, and the first item in a u8 or a u16. */
		check_no_item(control, 0x80000000 + first);
	}
}
