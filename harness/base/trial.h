/* SPDX-License-Identifier: GPL-2.0-only */
/* What "certify" asks of a test of its suite, and what that measures. None of it holds pointers. */
#ifndef HARNESS_BASE_TRIAL_H
#define HARNESS_BASE_TRIAL_H

#include "harness/base/camera_mode.h"

#define CERTIFY_SUITE "certify"
/* The results folder, if pictures are to be saved, and their folder within it. */
#define SAVE_FRAMES_VARIABLE "V4L2_CONFORM_SAVE_FRAMES"
#define FRAMES_FOLDER "frames"

/* A note of a measurement, which the certificate counts. */
#define NO_DECLARED_RATE "the driver declares no rate to hold this one against"

#define MAX_SETTINGS 16
/* However short the time to measure, it lasts for this many frames. */
#define LEAST_FRAMES 10
#define GAP_POINTS 300

enum limit_kind {
	LIMIT_RATE,
	LIMIT_JITTER,
	LIMIT_GAP,
	LIMIT_DROPPED,
	LIMIT_ERRORED,
	LIMIT_BROKEN,
	LIMIT_FROZEN,
	LIMIT_LAG,
	LIMIT_FIRST_FRAME,
	LIMIT_RECONFIGURE,
	LIMIT_KINDS,
};

struct limit {
	enum unit {
		/* There is no limit. */
		UNIT_NONE,
		UNIT_PERCENT,
		UNIT_FPS,
		UNIT_FRAMES,
		UNIT_MS,
	} unit;
	double value;
};

/* The part of a profile by which a stream is measured and judged. */
struct terms {
	struct limit limits[LIMIT_KINDS];
	unsigned int settle_ms;
	unsigned int measure_ms;
	unsigned int restarts;
	unsigned int soak_ms;
	/* No two frames of this scene can be the same. */
	bool live_scene;
	/* Controls that are set before each stream. */
	struct v4l2_control settings[MAX_SETTINGS];
	unsigned int setting_count;
};

struct trial {
	struct terms terms;
	struct camera_mode mode;
	/* Of a mode: the one from which the camera is switched to it. */
	struct camera_mode from;
	/* Of a required mode: what is asked, and whether @mode is that or only the nearest. */
	struct mode_filter wanted;
	bool found;
	/* Of a required control. */
	__u32 control;
};

/* A figure that could not be measured is NaN. */
struct measurement {
	enum measurement_kind {
		MEASURED_MODE,
		MEASURED_RESTART,
		MEASURED_SOAK,
	} kind;
	/* As the driver granted it. */
	struct camera_mode mode;
	double declared_fps, fps, jitter_percent, worst_gap_percent;
	double frames, dropped, dropped_unseen, errored, broken, repeated, frozen;
	double lag_ms, first_frame_ms, reconfigure_ms;
	double starts, seconds;
	bool exposure_limited;
	/* The longest of each @gaps_per_point gaps between frames. */
	float gaps_ms[GAP_POINTS];
	unsigned int gap_count;
	unsigned int gaps_per_point;
	/* A saved picture, relative to the results folder, or "". */
	char frame[192];
};

/* As tmpf() strings: "1500 ms", "2 s" or "10 min", and also "5%", "1 fps", "3 frames" or "none". */
const char *time_name(unsigned int time_ms);
const char *limit_name(struct limit limit);

#endif
