/* SPDX-License-Identifier: GPL-2.0-only */
/* What both the tests and the restore have to know about a control. */
#ifndef HARNESS_BASE_CONTROL_KINDS_H
#define HARNESS_BASE_CONTROL_KINDS_H

#include "harness/base/allow.h"
#include "harness/uapi/headers.h"

/* While the automatic control is not at @off, a driver may refuse or ignore the manual one. */
struct automatism {
	__u32 manual;
	__u32 automatic;
	__s32 off;
	/* A bit for each value of the automatic control at which it surely takes over. */
	__u32 on;
};

/* Ends with a zeroed entry. */
extern const struct automatism automatisms[];

/* Whether the driver, and not the API, defines what the control does. */
bool control_is_private(__u32 id);

/* The enum allow bits for what writing a control is known to do. */
unsigned int control_needs(__u32 id);

/* For a driver that has QUERYCTRL alone: what QUERY_EXT_CTRL would say. */
struct v4l2_query_ext_ctrl control_widen(const struct v4l2_queryctrl *plain);

#endif
