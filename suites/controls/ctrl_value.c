// SPDX-License-Identifier: GPL-2.0-only
/* Setting, trying and getting one control whose value is a number. */
#include "fixtures/control_value.h"

SUITE(ctrl_value, .nodes = NODE_WITH_CONTROLS);

struct samples {
	__s64 items[4];
	size_t count;
};

static __s64 last_step(const struct control *control)
{
	const struct v4l2_query_ext_ctrl *info = &control->info;
	__u64 rest = ((__u64)info->maximum - (__u64)info->minimum) % MAX(info->step, 1);

	if (HAS_TYPE(control, BITMASK))
		return (__u32)info->maximum;
	return (__s64)((__u64)info->maximum - rest);
}

/* The ends of the range and a value between them, as far as they are valid. */
static struct samples samples_of(const struct control *control)
{
	const __s64 last = last_step(control);
	const __s64 candidates[] = { control->info.minimum, last, other_value(control, last) };
	struct samples samples = { .count = 0 };

	FOR_EACH(value, candidates)
		if (!unless_valid(control, *value) &&
		    (!samples.count || *value != samples.items[0]))
			samples.items[samples.count++] = *value;
	return samples;
}

/* Unlike a setting, it may be a motor. */
static bool takes_values(const struct control *control)
{
	return is_number(control) && is_readable(control) && !is_automated(control) &&
	       is_writable(control) && may_write(control);
}

/* A least QP above the greatest, say, is a conflict, for which EINVAL is documented. */
static bool may_conflict(const struct control *control)
{
	return V4L2_CTRL_ID2WHICH(control->info.id) == V4L2_CTRL_CLASS_CODEC ||
	       control_is_private(control->info.id);
}

CONTRACT(ctrl_value, advertised_values_are_accepted, RECOMMENDED, "vidioc-queryctrl",
	 "A control can be set to the ends of its range and to a value between them.")
{
	FOR_EACH_CONTROL(control, dev, takes_values) {
		struct samples samples = samples_of(control);

		for (size_t i = 0; i < samples.count; i++) {
			__s64 value = samples.items[i];
			int err = set_control(control, &value);

			if (err == EINVAL && may_conflict(control))
				note("%s refuses %lld, perhaps for the sake of another control",
				     control_name(control), (long long)samples.items[i]);
			else if (err != EBUSY && (!err || is_as_described(control)))
				CHECK_ERRNO(0, err, "setting %lld", (long long)samples.items[i]);
		}
	}
}

CONTRACT(ctrl_value, set_value_reads_back, REQUIRED, "vidioc-g-ext-ctrls",
	 "The value that S_EXT_CTRLS returns is valid and is read back, and writing what was read "
	 "does not move it again.")
{
	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		struct samples samples = samples_of(control);

		for (size_t i = 0; i < samples.count; i++) {
			__s64 value = samples.items[i], read, again;

			if (set_control(control, &value) || !is_as_described(control))
				continue;
			CHECK_THAT(unless_valid(control, value), "value returned for %lld",
				   (long long)samples.items[i]);
			if (!check_control_reads(control, value, "after S_EXT_CTRLS returned it"))
				break;
			again = read = get_control(control);
			if (read != value && !set_control(control, &again))
				CHECK_EQ(read, get_control(control),
					 "value after writing back what was read");
		}
	}
}

static bool is_plain_setting(const struct control *control)
{
	return is_plain(control) && is_setting(control);
}

CONTRACT(ctrl_value, plain_and_extended_ioctls_agree, REQUIRED, "vidioc-g-ctrl",
	 "G_CTRL and S_CTRL serve every 32-bit user control, and reach the same value as the "
	 "extended ioctls.")
{
	FOR_EACH_CONTROL(control, dev, is_plain_setting) {
		struct v4l2_control plain = { .id = control->info.id };
		__s64 before = get_control(control), value;

		/* What the extended ioctl makes of the request is what S_CTRL must make of it. */
		if (!move_control(control, &value))
			continue;
		value = get_control(control);
		if (CHECK_ERRNO(0, call(dev, VIDIOC_G_CTRL, &plain), "G_CTRL"))
			CHECK_EQ((__s32)value, plain.value, "value from G_CTRL");
		CHECK_SYMBOL(control, control->info.id, plain.id, "id from G_CTRL");

		put_back(control);
		remember_control(control);
		plain = (struct v4l2_control){ control->info.id, other_value(control, before) };
		if (CHECK_ERRNO(0, call(dev, VIDIOC_S_CTRL, &plain), "S_CTRL"))
			CHECK_EQ(value, get_control(control), "value after S_CTRL");
	}
}

static bool is_too_wide(const struct control *control)
{
	return is_readable(control) &&
	       (HAS_TYPE(control, INTEGER64) || HAS_FLAG(control, HAS_PAYLOAD));
}

CONTRACT(ctrl_value, plain_get_does_not_truncate, RECOMMENDED, "vidioc-g-ctrl",
	 "G_CTRL gives EINVAL for a 64-bit control or one with a payload, as its value cannot hold "
	 "them.")
{
	FOR_EACH_CONTROL(control, dev, is_too_wide)
		CHECK_ERRNO(EINVAL,
			    call(dev, VIDIOC_G_CTRL, &(struct v4l2_control){ control->info.id, 0 }),
			    "G_CTRL on type %s", SYMBOL(ctrl_type, control->info.type));
}

static void check_beyond(struct control *control, __s64 bound, __s64 request)
{
	const char *asked = tmpf("after a request for %lld", (long long)request);
	__s64 start = other_value(control, bound), value = request;
	int err;

	/* The closest valid value is what the driver makes of the bound. Then leave it again. */
	if (set_control(control, &bound) || set_control(control, &start) ||
	    !is_as_described(control))
		return;
	err = set_control(control, &value);
	if (err == ERANGE) {
		check_control_reads(control, start, tmpf("%s gave ERANGE", asked));
	} else if (CHECK(!err, "setting %lld: expected success or ERANGE, got %s",
			 (long long)request, errno_name(err))) {
		CHECK_EQ(bound, value, "value returned for %lld, out of range", (long long)request);
		check_control_reads(control, bound, asked);
	}
}

CONTRACT(ctrl_value, out_of_range_is_clamped_or_refused, REQUIRED, "vidioc-g-ext-ctrls",
	 "An integer or boolean that is out of range either gives ERANGE and changes nothing, or "
	 "becomes the closest valid value, which is returned.")
{
	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		__s64 most = HAS_TYPE(control, INTEGER64) ? INT64_MAX : INT32_MAX;
		__s64 minimum = control->info.minimum, maximum = control->info.maximum;

		if (!has_integer_type(control) && !HAS_TYPE(control, BOOLEAN))
			continue;
		/* With a maximum between two steps, either it or the last step may be meant. */
		if (maximum < most && maximum == last_step(control) &&
		    (maximum || !HAS_TYPE(control, BOOLEAN))) {
			check_beyond(control, maximum, maximum + 1);
			check_beyond(control, maximum, most);
		}
		/* A negative boolean is as likely to be taken for true. */
		if (minimum > -most - 1 && !HAS_TYPE(control, BOOLEAN)) {
			check_beyond(control, minimum, minimum - 1);
			check_beyond(control, minimum, -most - 1);
		}
	}
}

CONTRACT(ctrl_value, value_between_steps_is_rounded, RECOMMENDED, "vidioc-queryctrl",
	 "An integer between two steps is refused, or becomes one of the two.")
{
	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		__s64 high = last_step(control), step = control->info.step, low, request, value;
		int err;

		if (!has_integer_type(control) || step < 2 || high == control->info.minimum)
			continue;
		low = high - step;
		value = request = high - 1;
		/* Another control may hold it back, so see what the driver makes of the steps. */
		if (set_control(control, &high) || set_control(control, &low))
			continue;
		err = set_control(control, &value);
		if (CHECK(!err || err == ERANGE || err == EINVAL,
			  "setting %lld: expected success, ERANGE or EINVAL, got %s",
			  (long long)request, errno_name(err)) &&
		    !err)
			CHECK(value == high || value == low,
			      "a request for %lld, with step %lld: expected %lld or %lld, got %lld",
			      (long long)request, (long long)step, (long long)low, (long long)high,
			      (long long)value);
	}
}

/* With @may_adjust, the driver can also choose a valid value or give ERANGE. */
static void check_unsuitable(struct control *control, __s64 request, bool may_adjust)
{
	static const unsigned int cmds[] = { VIDIOC_TRY_EXT_CTRLS, VIDIOC_S_EXT_CTRLS };

	remember_control(control);
	FOR_EACH(cmd, cmds) {
		__s64 before = get_control(control), value = request;
		int err = access_control(control, *cmd, &value);
		const char *what = tmpf("%s with %lld", ioctl_name(*cmd), (long long)request);

		if (!err && (may_adjust || *cmd == VIDIOC_TRY_EXT_CTRLS)) {
			CHECK_THAT(unless_valid(control, value), "value returned by %s", what);
			CHECK_THAT(unless_valid(control, get_control(control)), "value after %s",
				   what);
		} else if (err == EBUSY || (may_adjust && err == ERANGE) ||
			   CHECK_ERRNO(EINVAL, err, "%s", what)) {
			CHECK_EQ(before, get_control(control), "value after %s failed", what);
		}
	}
}

CONTRACT(ctrl_value, missing_items_and_bits_are_not_set, REQUIRED, "vidioc-g-ext-ctrls",
	 "A menu index that QUERYMENU refuses gives EINVAL. One that is out of range, or a bit "
	 "that the maximum of a bitmask lacks, is refused or adjusted.")
{
	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		if (HAS_TYPE(control, BITMASK) && (__u32)~control->info.maximum)
			check_unsuitable(control, (__u32)~control->info.maximum, true);
		if (!is_menu(control))
			continue;
		if (menu_hole(control) >= 0)
			check_unsuitable(control, menu_hole(control), false);
		check_unsuitable(control, control->info.minimum - 1, true);
		check_unsuitable(control, control->info.maximum + 1, true);
	}
}

CONTRACT(ctrl_value, try_foretells_and_changes_nothing, REQUIRED, "vidioc-g-ext-ctrls",
	 "TRY_EXT_CTRLS accepts a value that S_EXT_CTRLS accepts as it stands, and leaves the "
	 "control alone.")
{
	FOR_EACH_CONTROL(control, dev, is_number_setting) {
		__s64 before = get_control(control), request = other_value(control, before);
		__s64 tried = request, set = request;
		int err;

		remember_control(control);
		err = access_control(control, VIDIOC_TRY_EXT_CTRLS, &tried);
		CHECK_EQ(before, get_control(control), "value after trying %lld",
			 (long long)request);
		if (!set_control(control, &set) && set == request &&
		    CHECK_ERRNO(0, err, "trying %lld, which can be set", (long long)request))
			CHECK_EQ(request, tried, "value from TRY_EXT_CTRLS");
	}
}

static bool has_default_number(const struct control *control)
{
	return is_number(control) && !HAS_FLAG(control, WRITE_ONLY);
}

CONTRACT(ctrl_value, default_can_be_read_but_not_set, REQUIRED, "vidioc-g-ext-ctrls",
	 "With V4L2_CTRL_WHICH_DEF_VAL, G_EXT_CTRLS returns the default whatever the current value "
	 "is, and setting or trying gives EINVAL.")
{
	const __u32 which = V4L2_CTRL_WHICH_DEF_VAL;

	needs_current_values(dev);
	FOR_EACH_CONTROL(control, dev, has_default_number) {
		struct v4l2_ext_control item = pack_number(control, control->info.default_value);
		__s64 standard = unpack_number(control, &item);
		__s64 value = other_value(control, standard);
		bool moved = is_setting(control) && !set_control(control, &value) &&
			     is_as_described(control);

		SPOIL(item.value64);
		if (CHECK_ERRNO(0, ext_controls(dev, VIDIOC_G_EXT_CTRLS, which, &item, 1, NULL),
				"G_EXT_CTRLS with WHICH_DEF_VAL"))
			CHECK_EQ(standard, unpack_number(control, &item),
				 "default from G_EXT_CTRLS");
		if (!moved)
			continue;
		item = pack_number(control, standard);
		CHECK_ERRNO(EINVAL, ext_controls(dev, VIDIOC_TRY_EXT_CTRLS, which, &item, 1, NULL),
			    "TRY_EXT_CTRLS with WHICH_DEF_VAL");
		CHECK_ERRNO(EINVAL, ext_controls(dev, VIDIOC_S_EXT_CTRLS, which, &item, 1, NULL),
			    "S_EXT_CTRLS with WHICH_DEF_VAL");
		check_control_reads(control, value, "after those calls");
	}
}
