/* SPDX-License-Identifier: GPL-2.0-only */
/* The interface under test. */
#ifndef HARNESS_UAPI_HEADERS_H
#define HARNESS_UAPI_HEADERS_H

#include <time.h>

#include <linux/videodev2.h>
#include <linux/v4l2-subdev.h>
#include <linux/media.h>

#endif
