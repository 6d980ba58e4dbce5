// SPDX-License-Identifier: GPL-2.0-only
/* A suite that passes by itself. survival.rules makes its VIDIOC_LOG_STATUS go wrong. */
#include "harness/runner/tests/trial.h"

#define PAGE "vidioc-log-status"

SUITE(trial, .nodes = NODE_VIDEO, .types = TYPE(VIDEO_CAPTURE));

CONTRACT(trial, before, REQUIRED, PAGE, "It ends before the trouble.")
{
	CHECK_ERRNO(0, call(dev, VIDIOC_QUERYCAP, &(struct v4l2_capability){ 0 }), "QUERYCAP");
}

CONTRACT(trial, provokes, REQUIRED, PAGE, "It changes the card, and makes the fateful call.")
{
	disarrange(dev);
	if (call(dev, VIDIOC_LOG_STATUS, NULL) == ENOMEM)
		FAIL("no memory");
}

CONTRACT(trial, after, REQUIRED, PAGE, "It tells the width that it finds.")
{
	struct v4l2_format format = { .type = dev->type };

	CHECK_ERRNO(0, call(dev, VIDIOC_G_FMT, &format), "G_FMT");
	note("width %u", format.fmt.pix.width);
}
