// SPDX-License-Identifier: GPL-2.0-only
/* What the flags of a control say about reading and writing it. */
#include "fixtures/control_value.h"
#include "fixtures/payload.h"

SUITE(ctrl_access, .nodes = NODE_WITH_CONTROLS);

/* An extended ioctl on a control of any type. A write repeats the value, if it has one. */
static int touch(const struct control *control, unsigned int cmd)
{
	struct payload payload;
	__s64 value = control->info.default_value;
	int err;

	if (!HAS_FLAG(control, HAS_PAYLOAD)) {
		if (cmd != VIDIOC_G_EXT_CTRLS)
			access_control(control, VIDIOC_G_EXT_CTRLS, &value);
		return access_control(control, cmd, &value);
	}
	payload = payload_new(control);
	if (cmd != VIDIOC_G_EXT_CTRLS)
		payload_call(&payload, VIDIOC_G_EXT_CTRLS);
	err = payload_call(&payload, cmd);
	payload_free(&payload);
	return err;
}

/* In the same way, with S_CTRL. */
static int touch_plain(const struct control *control)
{
	struct v4l2_control plain = { control->info.id, (__s32)control->info.default_value };

	call_verbatim(control->node, VIDIOC_G_CTRL, &plain);
	return call(control->node, VIDIOC_S_CTRL, &plain);
}

static bool is_read_only(const struct control *control)
{
	return is_control(control) && HAS_FLAG(control, READ_ONLY) && !HAS_TYPE(control, BUTTON) &&
	       !HAS_FLAG(control, WRITE_ONLY) && !HAS_FLAG(control, EXECUTE_ON_WRITE);
}

static void check_denied(int err, unsigned int cmd)
{
	/* vidioc-queryctrl names the one errno, and the pages of these ioctls the other. */
	if (err != EINVAL)
		CHECK_ERRNO(EACCES, err, "%s, though it is read-only", ioctl_name(cmd));
	else
		check_held();
}

CONTRACT(ctrl_access, read_only_cannot_be_set, REQUIRED, "vidioc-g-ext-ctrls",
	 "Setting or trying a read-only control gives EACCES (or EINVAL, as another page has it).")
{
	/* The value stays the same, so this needs no allowance even if the write goes through. */
	FOR_EACH_CONTROL(control, dev, is_read_only) {
		if (is_plain(control))
			check_denied(touch_plain(control), VIDIOC_S_CTRL);
		check_denied(touch(control, VIDIOC_S_EXT_CTRLS), VIDIOC_S_EXT_CTRLS);
		check_denied(touch(control, VIDIOC_TRY_EXT_CTRLS), VIDIOC_TRY_EXT_CTRLS);
	}
}

CONTRACT(ctrl_access, write_only_cannot_be_read, REQUIRED, "vidioc-queryctrl",
	 "Reading a write-only control or a button gives EACCES.")
{
	FOR_EACH_CONTROL(control, dev, is_write_only) {
		struct v4l2_control plain = { .id = control->info.id };

		if (is_plain(control) || (HAS_TYPE(control, BUTTON) &&
					  V4L2_CTRL_ID2WHICH(plain.id) == V4L2_CTRL_CLASS_USER))
			CHECK_ERRNO(EACCES, call(dev, VIDIOC_G_CTRL, &plain), "G_CTRL");
		CHECK_ERRNO(EACCES, touch(control, VIDIOC_G_EXT_CTRLS), "G_EXT_CTRLS");
	}
}

static bool is_disabled(const struct control *control)
{
	return HAS_FLAG(control, DISABLED) && !HAS_FLAG(control, READ_ONLY) && may_write(control);
}

CONTRACT(ctrl_access, disabled_cannot_be_set, REQUIRED, "vidioc-queryctrl",
	 "Setting a disabled control gives EINVAL.")
{
	FOR_EACH_CONTROL(control, dev, is_disabled) {
		CHECK_ERRNO(EINVAL, touch(control, VIDIOC_S_EXT_CTRLS),
			    "S_EXT_CTRLS, though it is disabled");
		CHECK_ERRNO(
			EINVAL, touch_plain(control),
			"S_CTRL, though it is disabled (the control framework leaves this to try_ctrl)");
	}
}

static bool is_button(const struct control *control)
{
	return HAS_TYPE(control, BUTTON) && is_writable(control) && !HAS_FLAG(control, INACTIVE) &&
	       may_write(control);
}

CONTRACT(ctrl_access, button_ignores_its_value, REQUIRED, "vidioc-queryctrl",
	 "A standard button that can be pressed with the value 0 can be pressed with any other.")
{
	FOR_EACH_CONTROL(control, dev, is_button) {
		__s64 zero = 0, other = -12345;
		int err = access_control(control, VIDIOC_S_EXT_CTRLS, &zero);

		if (err)
			continue;
		err = access_control(control, VIDIOC_S_EXT_CTRLS, &other);
		/* The first press may still be at work. */
		if (err != EBUSY)
			CHECK_ERRNO(0, err, "pressing it with the value -12345");
	}
}
