/* SPDX-License-Identifier: GPL-2.0-only */
/* Which nodes make up a camera, and the modes that they advertise. */
#ifndef HARNESS_RUNNER_CERTIFY_SURVEY_H
#define HARNESS_RUNNER_CERTIFY_SURVEY_H

#include "harness/runner/certify/profile.h"

#define MAX_MODES 100000
#define RANGE_SAMPLE                                                                        \
	"A range of sizes stands for its ends, its middle and 320x240, 640x480, 1280x720, " \
	"1920x1080 and 3840x2160, and a range of rates for its ends, down to 0.1 fps, "     \
	"and 15, 30 and 60 fps, each with those that the profile names."

struct listed_mode {
	/* Its index in the run's devices. */
	unsigned int device;
	struct camera_mode mode;
};

/* In the order of the devices, and then the driver's own. */
struct survey {
	size_t count;
	/* Some of them are samples of a range. */
	bool sampled;
	char problem[LINE_MAX_SIZE];
	struct listed_mode modes[MAX_MODES];
};

/* It captures video from a source of its own. */
bool is_camera_node(const struct device *device);

/*
 * Adds the node at @path with the media, sub-device and metadata nodes that serve it, or a whole
 * graph. It opens them, so it is for the scout.
 */
bool survey_add_nodes(struct device_list *devices, const char *path, struct text *problem);

/* Has a helper list the modes. NULL on failure. */
struct survey *survey_take(const struct device_list *devices, const struct profile *profile,
			   const struct options *options, struct text *problem);
void survey_free(struct survey *survey);

/* For that helper: adds the modes of the open node @fd on the input that @first has. */
void survey_input(struct survey *survey, int fd, __u32 type, struct listed_mode first,
		  const struct profile *profile);

/* The sample of a range, without repeats. Each returns their number. */
#define MAX_SAMPLES 64
size_t sample_sizes(const struct v4l2_frmsize_stepwise *range, const struct profile *profile,
		    struct v4l2_area sizes[MAX_SAMPLES]);
size_t sample_intervals(const struct v4l2_frmival_stepwise *range, bool continuous,
			const struct profile *profile, struct v4l2_fract intervals[MAX_SAMPLES]);

#endif
