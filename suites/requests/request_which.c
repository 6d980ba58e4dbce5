// SPDX-License-Identifier: GPL-2.0-only
/* V4L2_CTRL_WHICH_REQUEST_VAL without a request, on every node that has controls. */
#include "fixtures/request_rig.h"

SUITE(request_which, .nodes = NODE_WITH_CONTROLS);

static void check_refusal(int err, bool supported, const char *what)
{
	/* The page names both EACCES and EINVAL for a lack of support. */
	if (!supported && err == EBADR)
		note("EBADR in place of EACCES, as the V4L2 core gives if the media device has no requests");
	CHECK_ERRNO(supported ? EINVAL : (err == EINVAL || err == EBADR ? err : EACCES), err, "%s",
		    what);
}

CONTRACT(request_which, controls_need_a_real_request, REQUIRED, "vidioc-g-ext-ctrls",
	 "With WHICH_REQUEST_VAL and a descriptor that is no request, the control ioctls give "
	 "EINVAL, or EACCES on a device without requests, and set nothing.")
{
	static const unsigned int cmds[] = { VIDIOC_G_EXT_CTRLS, VIDIOC_TRY_EXT_CTRLS,
					     VIDIOC_S_EXT_CTRLS };
	struct false_request list[FALSE_REQUESTS];
	struct knob knob;
	bool supported;

	NEEDS(find_knob(dev, 0, &knob), "no control that a test may change");
	supported = request_for(dev);
	list_false_requests(dev, list);
	FOR_EACH(cmd, cmds) {
		FOR_EACH(each, list) {
			__s64 value = knob.other;
			int err = knob_access(&knob, *cmd, each->fd, &value);

			NEEDS(err != ENOTTY, "no %s", ioctl_name(*cmd));
			check_refusal(err, supported,
				      tmpf("%s with %s", ioctl_name(*cmd), each->what));
		}
	}
	CHECK_EQ(knob.usual, get_control(&knob.control), "%s afterwards",
		 control_name(&knob.control));
}
