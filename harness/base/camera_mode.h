/* SPDX-License-Identifier: GPL-2.0-only */
/* One way in which a camera can stream, and the filters by which a profile speaks of several. */
#ifndef HARNESS_BASE_CAMERA_MODE_H
#define HARNESS_BASE_CAMERA_MODE_H

#include "harness/base/text.h"
#include "harness/uapi/headers.h"

/* How many formats, sizes, rates or inputs one filter can name. */
#define FILTER_CHOICES 16

struct camera_mode {
	__u32 input;
	/* 0 at the end of a pipeline, which streams as it is configured. */
	__u32 fourcc;
	__u32 width;
	__u32 height;
	/* The driver lists no sizes. This is the one that it had, and the signal may change it. */
	bool unlisted_size;
	/* 0/0 if the driver lists none. */
	struct v4l2_fract interval;
};

struct size_span {
	struct v4l2_area least, most;
};

/* In frames a second. */
struct rate_span {
	double least, most;
};

/* A mode must match one choice of each kind that has any. It holds no pointers. */
struct mode_filter {
	__u32 inputs[FILTER_CHOICES];
	__u32 fourccs[FILTER_CHOICES];
	struct size_span sizes[FILTER_CHOICES];
	struct rate_span rates[FILTER_CHOICES];
	unsigned int input_count, fourcc_count, size_count, rate_count;
};

/* 0 if @interval is not valid. */
double interval_fps(struct v4l2_fract interval);

/* A rate matches within 0.2%, so that 30 stands for 29.97 too. */
bool filter_matches(const struct mode_filter *filter, const struct camera_mode *mode);

/* These return tmpf() strings. */

/* As a profile writes it: "MJPEG YUYV 1280x720 15..30 fps", or "all". */
const char *filter_name(const struct mode_filter *filter);
/* "MJPEG 1280x720 30 fps" */
const char *camera_mode_name(const struct camera_mode *mode);
/* "MJPG", "Y16" or "Y16-BE" */
const char *fourcc_code(__u32 fourcc);
/* "30", "29.97" or "0.125" */
const char *fps_name(double fps);

#endif
