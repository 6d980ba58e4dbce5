// SPDX-License-Identifier: GPL-2.0-only
/* Controls that the driver takes over: inactive and volatile ones, and automatic modes. */
#include "fixtures/control_value.h"

SUITE(ctrl_auto, .nodes = NODE_WITH_CONTROLS);

static bool is_in_topic(const struct control *control)
{
	return is_writable(control) && (HAS_FLAG(control, INACTIVE) ||
					HAS_FLAG(control, VOLATILE) || is_automatic(control));
}

static void needs_automatisms(struct node *dev)
{
	SUITE_NEEDS(choose_controls(dev, is_in_topic).count,
		    "no automatic mode, and no inactive or volatile control that takes writes");
}

static bool is_inactive(const struct control *control)
{
	return is_number(control) && is_writable(control) && HAS_FLAG(control, INACTIVE) &&
	       !HAS_FLAG(control, WRITE_ONLY) && may_write(control);
}

static bool is_steady_once_active(const struct control *control)
{
	struct control active = *control;

	active.info.flags &= ~V4L2_CTRL_FLAG_INACTIVE;
	return is_steady(&active);
}

CONTRACT(ctrl_auto, inactive_is_cached_or_denied, REQUIRED, "vidioc-g-ctrl",
	 "Setting an inactive control keeps the value for later, or gives EACCES. Only under an "
	 "automatic mode may the value be ignored.")
{
	needs_automatisms(dev);
	FOR_EACH_CONTROL(control, dev, is_inactive) {
		__s64 value = control->info.default_value;
		int err;

		/* The present value cannot be in conflict with another control. */
		remember_control(control);
		if (control->moved && !unless_valid(control, control->origin))
			value = control->origin;
		err = set_control(control, &value);
		CHECK(!err || err == EACCES || err == EBUSY,
		      "setting it while it is inactive: expected success or EACCES, got %s",
		      errno_name(err));
		if (!err && control->moved && is_steady_once_active(control) &&
		    move_control(control, &value))
			check_control_reads(control, value, "after it was set while inactive");
	}
}

static bool is_volatile(const struct control *control)
{
	return is_number(control) && is_writable(control) && HAS_FLAG(control, VOLATILE) &&
	       !HAS_FLAG(control, WRITE_ONLY) && !HAS_FLAG(control, EXECUTE_ON_WRITE) &&
	       control->info.minimum != control->info.maximum && may_write(control);
}

/* Whether a write of something else than the present value shows in the next read. */
static bool follows_a_write(const struct control *control)
{
	__s64 before = 0, request, value;

	if (access_control(control, VIDIOC_G_EXT_CTRLS, &before))
		return false;
	value = request = other_value(control, before);
	return request != before && !access_control(control, VIDIOC_S_EXT_CTRLS, &value) &&
	       !access_control(control, VIDIOC_G_EXT_CTRLS, &value) && value == request;
}

CONTRACT(ctrl_auto, volatile_ignores_writes, REQUIRED, "vidioc-queryctrl",
	 "A new value for a volatile control is ignored, unless it has EXECUTE_ON_WRITE.")
{
	/* Hardware may arrive at the value by chance, but not time after time. */
	const int rounds = 6;

	FOR_EACH_CONTROL(control, dev, is_volatile) {
		int followed = 0;

		remember_control(control);
		while (followed < rounds && follows_a_write(control))
			followed++;
		CHECK(followed < rounds,
		      "it is volatile, without EXECUTE_ON_WRITE, yet %d writes in a row took hold",
		      rounds);
	}
}

/* Sets the automatic control of @pair to a mode that takes over. False if that cannot be done. */
static bool automate(struct control *automatic, const struct automatism *pair)
{
	for (__u32 modes = pair->on; modes; modes &= modes - 1) {
		__s64 mode = __builtin_ctz(modes), value = mode;

		if (!unless_valid(automatic, mode) && !set_control(automatic, &value) &&
		    value == mode)
			return true;
	}
	return false;
}

/* Runs @check on each pair of controls that the node has, with the automatic mode on. */
static void check_pairs(struct node *dev,
			void (*check)(struct control *manual, struct control *automatic, __s64 off))
{
	struct control_list all = needs_controls(dev);

	for (const struct automatism *pair = automatisms; pair->manual; pair++) {
		struct control *manual = control_in(all, pair->manual);
		struct control *automatic = control_in(all, pair->automatic);

		if (!manual || !automatic || !is_number(manual) || !is_writable(manual) ||
		    !is_number(automatic) || !is_writable(automatic) || !may_write(automatic) ||
		    !may_write(manual) || !automate(automatic, pair))
			continue;
		context("%s under %s", control_name(manual), control_name(automatic));
		refresh_control(manual);
		check(manual, automatic, pair->off);
		put_back(manual);
		put_back(automatic);
	}
}

static void check_flagged(struct control *manual, struct control *automatic, __s64 off)
{
	CHECK(HAS_FLAG(manual, INACTIVE), "in automatic mode it needs INACTIVE; its flags are %s",
	      SYMBOL(ctrl_flags, manual->info.flags));
	if (set_control(automatic, &off))
		return;
	refresh_control(manual);
	if (!is_automated(manual))
		CHECK(!HAS_FLAG(manual, INACTIVE), "it is still INACTIVE in manual mode");
}

CONTRACT(ctrl_auto, automatic_mode_makes_manual_inactive, RECOMMENDED, "control",
	 "A gain, exposure, focus or the like is flagged inactive while its automatic mode is on, "
	 "and no longer once that is off.")
{
	check_pairs(dev, check_flagged);
}

static void check_takes_over(struct control *manual, struct control *automatic, __s64 off)
{
	struct v4l2_ext_control items[2];
	__s64 on = get_control(automatic), value = off;

	/* Learn a value that the manual control takes, and leave it at another. */
	if (set_control(automatic, &value))
		return;
	refresh_control(manual);
	if (!is_setting(manual) || !move_control(manual, &value))
		return;
	check_control_reads(manual, value, "after it was set in manual mode");
	items[0] = pack_number(manual, value);
	items[1] = pack_number(automatic, off);
	put_back(manual);
	remember_control(manual);
	if (!set_control(automatic, &on) &&
	    CHECK_ERRNO(0,
			ext_controls(manual->node, VIDIOC_S_EXT_CTRLS, V4L2_CTRL_WHICH_CUR_VAL,
				     items, 2, NULL),
			"setting it and manual mode in one call"))
		check_control_reads(manual, value, "after one call set it and manual mode");
}

CONTRACT(ctrl_auto, manual_mode_takes_a_value, RECOMMENDED, "vidioc-g-ext-ctrls",
	 "In manual mode a gain, exposure or the like keeps the value that is set, also when one "
	 "call sets both the value and the mode.")
{
	needs_current_values(dev);
	check_pairs(dev, check_takes_over);
}
