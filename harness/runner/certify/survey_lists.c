// SPDX-License-Identifier: GPL-2.0-only
/* The formats, sizes and intervals of one input. A list that is malformed is the contracts' affair. */
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "harness/base/pulse.h"
#include "harness/runner/certify/survey.h"

/* Only a list that never ends is as long. */
#define MAX_ENTRIES 1024

struct lister {
	struct survey *survey;
	const struct profile *profile;
	int fd;
	struct listed_mode next;
	/* Where the modes of this format begin. */
	size_t first;
};

static bool ask(const struct lister *lister, unsigned int cmd, void *arg)
{
	pulse_beat();
	return !lister->survey->problem[0] && !ioctl(lister->fd, cmd, arg);
}

static bool is_same_time(struct v4l2_fract a, struct v4l2_fract b)
{
	return !a.numerator == !b.numerator &&
	       (__u64)a.numerator * b.denominator == (__u64)b.numerator * a.denominator;
}

static void add_mode(struct lister *lister, struct v4l2_fract interval)
{
	struct survey *survey = lister->survey;
	struct camera_mode *mode = &lister->next.mode;

	mode->interval =
		interval.numerator && interval.denominator ? interval : (struct v4l2_fract){ 0 };
	for (size_t i = lister->first; i < survey->count; i++) {
		const struct camera_mode *other = &survey->modes[i].mode;

		if (other->width == mode->width && other->height == mode->height &&
		    is_same_time(other->interval, mode->interval))
			return;
	}
	if (survey->count < MAX_MODES)
		survey->modes[survey->count++] = lister->next;
	else
		snprintf(
			survey->problem, sizeof(survey->problem),
			"the camera advertises more than %d modes. See what 'v4l2-conform run' finds in its lists.",
			MAX_MODES);
}

static void add_size(struct lister *lister, struct v4l2_area size)
{
	struct v4l2_frmivalenum entry = { .pixel_format = lister->next.mode.fourcc,
					  .width = size.width,
					  .height = size.height };
	struct v4l2_fract sample[MAX_SAMPLES];
	__u32 index;

	lister->next.mode.width = size.width;
	lister->next.mode.height = size.height;
	for (index = 0; index < MAX_ENTRIES; index++) {
		size_t count;

		entry.index = index;
		if (!ask(lister, VIDIOC_ENUM_FRAMEINTERVALS, &entry))
			break;
		if (entry.type == V4L2_FRMIVAL_TYPE_DISCRETE) {
			add_mode(lister, entry.discrete);
			continue;
		}
		count = sample_intervals(&entry.stepwise, entry.type != V4L2_FRMIVAL_TYPE_STEPWISE,
					 lister->profile, sample);
		for (size_t i = 0; i < count; i++)
			add_mode(lister, sample[i]);
		lister->survey->sampled = true;
		return;
	}
	if (!index)
		add_mode(lister, (struct v4l2_fract){ 0 });
}

static void add_format(struct lister *lister, __u32 fourcc, struct v4l2_area current)
{
	struct v4l2_frmsizeenum entry = { .pixel_format = fourcc };
	struct v4l2_area sample[MAX_SAMPLES];
	__u32 index;

	lister->next.mode.fourcc = fourcc;
	lister->next.mode.unlisted_size = false;
	lister->first = lister->survey->count;
	for (index = 0; index < MAX_ENTRIES; index++) {
		size_t count;

		entry.index = index;
		if (!ask(lister, VIDIOC_ENUM_FRAMESIZES, &entry))
			break;
		if (entry.type == V4L2_FRMSIZE_TYPE_DISCRETE) {
			add_size(lister,
				 (struct v4l2_area){ entry.discrete.width, entry.discrete.height });
			continue;
		}
		count = sample_sizes(&entry.stepwise, lister->profile, sample);
		for (size_t i = 0; i < count; i++)
			add_size(lister, sample[i]);
		lister->survey->sampled = true;
		return;
	}
	lister->next.mode.unlisted_size = !index;
	if (!index)
		add_size(lister, current);
}

void survey_input(struct survey *survey, int fd, __u32 type, struct listed_mode first,
		  const struct profile *profile)
{
	struct lister lister = { .survey = survey, .profile = profile, .fd = fd, .next = first };
	struct v4l2_format format = { .type = type };
	size_t start = survey->count;

	ask(&lister, VIDIOC_G_FMT, &format);
	for (__u32 index = 0; index < MAX_ENTRIES; index++) {
		struct v4l2_fmtdesc entry = { .index = index, .type = type };
		bool repeated = false;

		if (!ask(&lister, VIDIOC_ENUM_FMT, &entry))
			break;
		for (size_t i = start; i < survey->count; i++)
			repeated |= survey->modes[i].mode.fourcc == entry.pixelformat;
		/* The multi-planar format starts with the same two fields. */
		if (!repeated && entry.pixelformat)
			add_format(
				&lister, entry.pixelformat,
				(struct v4l2_area){ format.fmt.pix.width, format.fmt.pix.height });
	}
}
