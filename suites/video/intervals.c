// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUM_FRAMEINTERVALS, for every format and size. */
#include "fixtures/common_rules.h"
#include "fixtures/image.h"

#define CMD VIDIOC_ENUM_FRAMEINTERVALS

SUITE(intervals, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

static int first_entry(struct node *dev, struct mode mode, struct v4l2_frmivalenum *entry)
{
	*entry = intervals_of(mode);
	return call(dev, CMD, entry);
}

static struct modes needs_intervals(struct node *dev)
{
	struct v4l2_frmivalenum entry;

	SUITE_NEEDS(first_entry(dev, get_image(dev).mode, &entry) != ENOTTY,
		    "no VIDIOC_ENUM_FRAMEINTERVALS");
	return list_modes(dev);
}

/* A mode that lists intervals: the request for them, and the answer for index 0. */
struct list {
	struct v4l2_frmivalenum request;
	struct v4l2_frmivalenum first;
};

static void for_each_list(struct node *dev, void (*check)(struct node *, const struct list *))
{
	struct modes modes = needs_intervals(dev);
	bool any = false;

	for (size_t i = 0; i < modes.count; i++) {
		struct list list = { .request = intervals_of(modes.items[i]) };
		int err = first_entry(dev, modes.items[i], &list.first);

		context("%s", mode_name(modes.items[i]));
		if (!err)
			check(dev, &list);
		else if (err != EINVAL && err != ENOTTY)
			FAIL("index 0: expected an entry or EINVAL, got %s", errno_name(err));
		any |= !err;
	}
	NEEDS(any, "no format lists intervals");
}

static void check_discrete(struct node *dev, const struct list *list)
{
	struct v4l2_frmivalenum entry = list->request;

	ENUMERATE(dev, CMD, &entry)
		CHECK_SYMBOL(interval_type, V4L2_FRMIVAL_TYPE_DISCRETE, entry.type,
			     "type at index %u", entry.index);
	check_refused_from(dev, CMD, &list->request, "index", entry.index);
}

static void check_range(struct node *dev, const struct list *list)
{
	const struct v4l2_frmival_stepwise *range = &list->first.stepwise;

	CHECK(fract_compare(range->min, range->max) <= 0,
	      "min %s is above max %s (they are intervals, not rates)", FRACT(range->min),
	      FRACT(range->max));
	if (list->first.type == V4L2_FRMIVAL_TYPE_CONTINUOUS)
		CHECK(range->step.numerator && range->step.numerator == range->step.denominator,
		      "step of a continuous range: expected 1/1, got %s", FRACT(range->step));
	check_refused_from(dev, CMD, &list->request, "index", 1);
}

static bool is_range(const struct list *list)
{
	return list->first.type == V4L2_FRMIVAL_TYPE_STEPWISE ||
	       list->first.type == V4L2_FRMIVAL_TYPE_CONTINUOUS;
}

static void check_type(struct node *dev, const struct list *list)
{
	__u32 type = list->first.type;

	if (type == V4L2_FRMIVAL_TYPE_DISCRETE)
		check_discrete(dev, list);
	else if (is_range(list))
		check_range(dev, list);
	else
		CHECK_KNOWN(interval_type, type, "type");
}

CONTRACT(intervals, enumeration_follows_its_type, REQUIRED, "vidioc-enum-frameintervals",
	 "Discrete intervals count from index 0 until EINVAL and stay discrete. A stepwise or "
	 "continuous range answers index 0 only, with min at most max, and a continuous one has a "
	 "step of 1. There is no other type.")
{
	for_each_list(dev, check_type);
}

static void check_fraction(struct v4l2_fract value, const char *name, __u32 index)
{
	CHECK(fract_is_valid(value), "%s at index %u is %s; expected two numbers above zero", name,
	      index, FRACT(value));
}

static void check_values(struct node *dev, const struct list *list)
{
	const struct v4l2_frmival_stepwise *range = &list->first.stepwise;
	struct v4l2_frmivalenum entry = list->request;

	if (is_range(list)) {
		check_fraction(range->min, "min", 0);
		check_fraction(range->max, "max", 0);
		if (fract_compare(range->min, range->max))
			check_fraction(range->step, "step", 0);
	} else if (list->first.type == V4L2_FRMIVAL_TYPE_DISCRETE) {
		ENUMERATE(dev, CMD, &entry)
			check_fraction(entry.discrete, "the interval", entry.index);
	}
}

CONTRACT(intervals, are_lengths_of_time, REQUIRED, "vidioc-enum-frameintervals",
	 "No listed interval, nor the step between two, has a zero numerator or denominator.")
{
	for_each_list(dev, check_values);
}

static void check_repeatable(struct node *dev, const struct list *list)
{
	check_list_repeatable(dev, CMD, &list->request, NULL);
}

CONTRACT(intervals, same_walk_gives_same_answer, REQUIRED, "vidioc-enum-frameintervals",
	 "With no other call in between, an index gives the same entry each time.")
{
	for_each_list(dev, check_repeatable);
}

static void check_unique(struct node *dev, const struct list *list)
{
	check_list_unique(dev, CMD, &list->request, "discrete");
}

CONTRACT(intervals, none_is_listed_twice, RECOMMENDED, "vidioc-enum-frameintervals",
	 "A list of discrete intervals has each value once.")
{
	for_each_list(dev, check_unique);
}

static void check_echo(struct node *dev, const struct list *list)
{
	check_list_echoes(dev, CMD, &list->request, "pixel_format width height");
}

CONTRACT(intervals, request_is_kept_and_reserved_zeroed, REQUIRED, "vidioc-enum-frameintervals",
	 "The index, format and size come back as they went in, and the reserved array as zero.")
{
	for_each_list(dev, check_echo);
}

CONTRACT(intervals, unsupported_mode_is_refused, RECOMMENDED, "vidioc-enum-frameintervals",
	 "A pixel format or a size that the device does not have lists no intervals.")
{
	struct modes modes = needs_intervals(dev);
	struct v4l2_frmivalenum entry;

	NEEDS(modes.count && !first_entry(dev, modes.items[0], &entry),
	      "no format lists intervals");

	const struct mode real = modes.items[0];
	const struct mode unsupported[] = {
		{ v4l2_fourcc('n', 'o', 'n', 'e'), real.width, real.height },
		{ real.pixelformat, 0, 0 },
		{ real.pixelformat, 1 << 24, 1 << 24 },
	};

	FOR_EACH(mode, unsupported)
		CHECK_ERRNO(EINVAL, first_entry(dev, *mode, &entry), "%s", mode_name(*mode));
}
