// SPDX-License-Identifier: GPL-2.0-only
/* What stands for a range of sizes or intervals. RANGE_SAMPLE says the same in words. */
#include "harness/runner/certify/survey.h"

/* A rate of the profile becomes a fraction with this numerator. */
#define RATE_PARTS 1000
/* Some ranges end only where a fraction does, and a mode is measured for ten frames at least. */
#define SLOWEST_FPS 0.1

/* The @index-th filter that asks for modes, or NULL. */
static const struct mode_filter *wish(const struct profile *profile, size_t index)
{
	if (index < profile->required.count)
		return &profile->required.items[index];
	index -= profile->required.count;
	if (index < profile->scope.count)
		return &profile->scope.items[index];
	return index == profile->scope.count ? &profile->soak_mode : NULL;
}

struct size_sample {
	const struct v4l2_frmsize_stepwise *range;
	struct v4l2_area *sizes;
	size_t count;
};

static bool is_on_step(__u32 value, __u32 least, __u32 most, __u32 step)
{
	return value >= least && value <= most && (value - least) % MAX(step, 1) == 0;
}

static void add_size(struct size_sample *sample, struct v4l2_area size)
{
	for (size_t i = 0; i < sample->count; i++)
		if (sample->sizes[i].width == size.width && sample->sizes[i].height == size.height)
			return;
	if (sample->count < MAX_SAMPLES)
		sample->sizes[sample->count++] = size;
}

static void offer_size(struct size_sample *sample, struct v4l2_area size)
{
	const struct v4l2_frmsize_stepwise *range = sample->range;

	if (is_on_step(size.width, range->min_width, range->max_width, range->step_width) &&
	    is_on_step(size.height, range->min_height, range->max_height, range->step_height))
		add_size(sample, size);
}

static __u32 middle(__u32 least, __u32 most, __u32 step)
{
	return least + (most - least) / MAX(step, 1) / 2 * MAX(step, 1);
}

size_t sample_sizes(const struct v4l2_frmsize_stepwise *range, const struct profile *profile,
		    struct v4l2_area sizes[MAX_SAMPLES])
{
	static const struct v4l2_area common[] = {
		{ 320, 240 }, { 640, 480 }, { 1280, 720 }, { 1920, 1080 }, { 3840, 2160 }
	};
	struct size_sample sample = { .range = range, .sizes = sizes };
	const struct mode_filter *filter;

	add_size(&sample, (struct v4l2_area){ range->min_width, range->min_height });
	add_size(&sample, (struct v4l2_area){ range->max_width, range->max_height });
	offer_size(&sample,
		   (struct v4l2_area){
			   middle(range->min_width, range->max_width, range->step_width),
			   middle(range->min_height, range->max_height, range->step_height) });
	FOR_EACH(size, common)
		offer_size(&sample, *size);
	for (size_t i = 0; (filter = wish(profile, i)); i++) {
		for (unsigned int j = 0; j < filter->size_count; j++) {
			offer_size(&sample, filter->sizes[j].least);
			offer_size(&sample, filter->sizes[j].most);
		}
	}
	return sample.count;
}

struct interval_sample {
	const struct v4l2_frmival_stepwise *range;
	bool continuous;
	struct v4l2_fract *intervals;
	size_t count;
};

static double seconds(struct v4l2_fract interval)
{
	return interval.denominator ? (double)interval.numerator / interval.denominator : 0;
}

/* 0/0 if it does not fit. */
static struct v4l2_fract reduced(__u64 numerator, __u64 denominator)
{
	__u64 divisor = numerator;

	for (__u64 other = denominator, rest; other; divisor = other, other = rest)
		rest = divisor % other;
	if (!divisor || numerator / divisor > UINT32_MAX || denominator / divisor > UINT32_MAX)
		return (struct v4l2_fract){ 0 };
	return (struct v4l2_fract){ numerator / divisor, denominator / divisor };
}

static struct v4l2_fract nearest_step(const struct v4l2_frmival_stepwise *range, double time)
{
	struct v4l2_fract min = range->min, step = range->step;
	__u64 steps = (__u64)MIN((time - seconds(min)) / seconds(step) + 0.5, UINT32_MAX), sum;

	if (__builtin_mul_overflow(steps * step.numerator, min.denominator, &sum) ||
	    __builtin_add_overflow(sum, (__u64)min.numerator * step.denominator, &sum))
		return (struct v4l2_fract){ 0 };
	return reduced(sum, (__u64)min.denominator * step.denominator);
}

static void add_interval(struct interval_sample *sample, struct v4l2_fract interval)
{
	for (size_t i = 0; i < sample->count; i++)
		if (seconds(sample->intervals[i]) == seconds(interval))
			return;
	if (sample->count < MAX_SAMPLES)
		sample->intervals[sample->count++] = interval;
}

static bool is_in_range(const struct v4l2_frmival_stepwise *range, struct v4l2_fract interval)
{
	return seconds(interval) > 0 && seconds(interval) >= seconds(range->min) &&
	       seconds(interval) <= seconds(range->max);
}

static void offer_rate(struct interval_sample *sample, double fps)
{
	struct v4l2_fract interval = reduced(RATE_PARTS, (__u64)(fps * RATE_PARTS + 0.5));

	if (is_in_range(sample->range, interval) && !sample->continuous &&
	    seconds(sample->range->step) > 0)
		interval = nearest_step(sample->range, seconds(interval));
	if (is_in_range(sample->range, interval))
		add_interval(sample, interval);
}

size_t sample_intervals(const struct v4l2_frmival_stepwise *range, bool continuous,
			const struct profile *profile, struct v4l2_fract intervals[MAX_SAMPLES])
{
	static const double common[] = { 60, 30, 15 };
	struct interval_sample sample = { range, continuous, intervals, 0 };
	const struct mode_filter *filter;

	add_interval(&sample, range->min);
	if (seconds(range->max) > 1 / SLOWEST_FPS)
		offer_rate(&sample, SLOWEST_FPS);
	else
		add_interval(&sample, range->max);
	FOR_EACH(fps, common)
		offer_rate(&sample, *fps);
	for (size_t i = 0; (filter = wish(profile, i)); i++) {
		for (unsigned int j = 0; j < filter->rate_count; j++) {
			offer_rate(&sample, filter->rates[j].least);
			offer_rate(&sample, filter->rates[j].most);
		}
	}
	return sample.count;
}
