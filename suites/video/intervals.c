// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUM_FRAMEINTERVALS, for every format and size. */
#include <stdlib.h>

#include "fixtures/format.h"

SUITE(intervals, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

static int entry_at(struct node *dev, struct mode mode, __u32 index, struct v4l2_frmivalenum *entry)
{
	*entry = intervals_of(mode);
	entry->index = index;
	return call(dev, VIDIOC_ENUM_FRAMEINTERVALS, entry);
}

static struct modes needs_intervals(struct node *dev)
{
	struct v4l2_format format = get_format(dev);
	struct v4l2_frmivalenum entry;

	SUITE_NEEDS(entry_at(dev, mode_of(&format), 0, &entry) != ENOTTY,
		    "no VIDIOC_ENUM_FRAMEINTERVALS");
	return list_modes(dev);
}

/* Calls @check for each mode that lists intervals, with the first of them. */
static void for_each_mode(struct node *dev, void (*check)(struct node *, struct mode,
							  const struct v4l2_frmivalenum *))
{
	struct modes modes = needs_intervals(dev);
	struct v4l2_frmivalenum first;
	bool any = false;

	for (size_t i = 0; i < modes.count; i++) {
		int err = entry_at(dev, modes.items[i], 0, &first);

		context("%s", mode_name(modes.items[i]));
		if (!err)
			check(dev, modes.items[i], &first);
		else if (err != EINVAL && err != ENOTTY)
			FAIL("index 0: expected an entry or EINVAL, got %s", errno_name(err));
		any |= !err;
	}
	NEEDS(any, "no format lists intervals");
}

static void check_refused_from(struct node *dev, struct mode mode, __u32 end, const char *why)
{
	const __u32 indices[] = { end, end + 1, 0x7fffffff, 0xffffffff };
	struct v4l2_frmivalenum entry;

	FOR_EACH(index, indices)
		if (!CHECK_ERRNO(EINVAL, entry_at(dev, mode, *index, &entry), "index %u %s", *index,
				 why))
			return;
}

static void check_discrete(struct node *dev, struct mode mode)
{
	struct v4l2_frmivalenum entry = intervals_of(mode);

	ENUMERATE(dev, VIDIOC_ENUM_FRAMEINTERVALS, &entry)
		CHECK_SYMBOL(interval_type, V4L2_FRMIVAL_TYPE_DISCRETE, entry.type,
			     "type at index %u", entry.index);
	check_refused_from(dev, mode, entry.index, "past the end of the list");
}

static void check_range(struct node *dev, struct mode mode, const struct v4l2_frmivalenum *first)
{
	const struct v4l2_frmival_stepwise *range = &first->stepwise;

	CHECK(fract_compare(range->min, range->max) <= 0,
	      "min %s is above max %s (they are intervals, not rates)", FRACT(range->min),
	      FRACT(range->max));
	if (first->type == V4L2_FRMIVAL_TYPE_CONTINUOUS)
		CHECK(range->step.numerator && range->step.numerator == range->step.denominator,
		      "step of a continuous range: expected 1/1, got %s", FRACT(range->step));
	check_refused_from(dev, mode, 1, "of a range, which has only index 0");
}

static void check_type(struct node *dev, struct mode mode, const struct v4l2_frmivalenum *first)
{
	if (first->type == V4L2_FRMIVAL_TYPE_DISCRETE)
		check_discrete(dev, mode);
	else if (first->type == V4L2_FRMIVAL_TYPE_STEPWISE ||
		 first->type == V4L2_FRMIVAL_TYPE_CONTINUOUS)
		check_range(dev, mode, first);
	else
		CHECK_KNOWN(interval_type, first->type, "type");
}

CONTRACT(intervals, enumeration_follows_its_type, REQUIRED, "vidioc-enum-frameintervals",
	 "Discrete intervals count from index 0 until EINVAL and stay discrete. A stepwise or "
	 "continuous range answers index 0 only, with min at most max, and a continuous one has a "
	 "step of 1. There is no other type.")
{
	for_each_mode(dev, check_type);
}

static void check_fraction(struct v4l2_fract value, const char *name, __u32 index)
{
	CHECK(fract_is_valid(value), "%s at index %u is %s; expected two numbers above zero", name,
	      index, FRACT(value));
}

static void check_values(struct node *dev, struct mode mode, const struct v4l2_frmivalenum *first)
{
	struct v4l2_frmivalenum entry = intervals_of(mode);

	if (first->type != V4L2_FRMIVAL_TYPE_DISCRETE) {
		check_fraction(first->stepwise.min, "min", 0);
		check_fraction(first->stepwise.max, "max", 0);
		check_fraction(first->stepwise.step, "step", 0);
		return;
	}
	ENUMERATE(dev, VIDIOC_ENUM_FRAMEINTERVALS, &entry)
		check_fraction(entry.discrete, "the interval", entry.index);
}

CONTRACT(intervals, are_lengths_of_time, REQUIRED, "vidioc-enum-frameintervals",
	 "No listed interval or step has a zero numerator or denominator.")
{
	for_each_mode(dev, check_values);
}

static size_t walk(struct node *dev, struct mode mode, struct v4l2_frmivalenum **entries)
{
	struct v4l2_frmivalenum entry = intervals_of(mode);
	size_t count = 0;

	*entries = NULL;
	ENUMERATE(dev, VIDIOC_ENUM_FRAMEINTERVALS, &entry)
		*APPEND(*entries, count) = entry;
	return count;
}

static void check_repeatable(struct node *dev, struct mode mode,
			     const struct v4l2_frmivalenum *first UNUSED)
{
	struct v4l2_frmivalenum *once, *again;
	size_t count = walk(dev, mode, &once);

	if (CHECK_EQ(count, walk(dev, mode, &again), "entries in a second walk"))
		for (size_t i = 0; i < count; i++)
			CHECK_SAME(v4l2_frmivalenum, &once[i], &again[i],
				   "index %zu in a second walk", i);
	free(once);
	free(again);
}

CONTRACT(intervals, same_walk_gives_same_answer, REQUIRED, "vidioc-enum-frameintervals",
	 "With no other call in between, walking the list twice gives the same entries.")
{
	for_each_mode(dev, check_repeatable);
}

static void check_unique(struct node *dev, struct mode mode, const struct v4l2_frmivalenum *first)
{
	struct v4l2_frmivalenum *list = NULL;
	size_t count = first->type == V4L2_FRMIVAL_TYPE_DISCRETE ? walk(dev, mode, &list) : 0;

	for (size_t i = 0; i < count; i++) {
		size_t same = 0;

		while (fract_compare(list[same].discrete, list[i].discrete))
			same++;
		CHECK(same == i, "index %zu repeats %s from index %zu", i, FRACT(list[i].discrete),
		      same);
	}
	free(list);
}

CONTRACT(intervals, none_is_listed_twice, RECOMMENDED, "vidioc-enum-frameintervals",
	 "A list of discrete intervals has each value once.")
{
	for_each_mode(dev, check_unique);
}

static void check_untouched(struct node *dev, struct mode mode,
			    const struct v4l2_frmivalenum *first UNUSED)
{
	struct v4l2_frmivalenum entry = intervals_of(mode);
	__u32 index = 0;

	ENUMERATE(dev, VIDIOC_ENUM_FRAMEINTERVALS, &entry) {
		CHECK_EQ(index++, entry.index, "index");
		CHECK_SYMBOL(fourcc, mode.pixelformat, entry.pixel_format, "pixel_format");
		CHECK_EQ(mode.width, entry.width, "width");
		CHECK_EQ(mode.height, entry.height, "height");
	}
}

CONTRACT(intervals, request_is_left_alone, REQUIRED, "vidioc-enum-frameintervals",
	 "The index, format and size are the application's, and come back as they went in.")
{
	for_each_mode(dev, check_untouched);
}

static void check_reserved(struct node *dev, struct mode mode,
			   const struct v4l2_frmivalenum *first UNUSED)
{
	struct v4l2_frmivalenum entry = intervals_of(mode);

	SPOIL(entry.reserved);
	ENUMERATE(dev, VIDIOC_ENUM_FRAMEINTERVALS, &entry)
		CHECK_RESERVED(entry.reserved, "reserved");
}

CONTRACT(intervals, reserved_is_zeroed, REQUIRED, "vidioc-enum-frameintervals",
	 "The driver zeroes the reserved array.")
{
	for_each_mode(dev, check_reserved);
}

CONTRACT(intervals, unsupported_mode_is_refused, RECOMMENDED, "vidioc-enum-frameintervals",
	 "A pixel format or a size that the device does not have lists no intervals.")
{
	struct modes modes = needs_intervals(dev);
	struct v4l2_frmivalenum entry;

	NEEDS(modes.count && !entry_at(dev, modes.items[0], 0, &entry),
	      "no format lists intervals");

	const struct mode real = modes.items[0];
	const struct mode unsupported[] = {
		{ v4l2_fourcc('n', 'o', 'n', 'e'), real.width, real.height },
		{ real.pixelformat, 0, 0 },
		{ real.pixelformat, 1 << 24, 1 << 24 },
	};

	FOR_EACH(mode, unsupported)
		CHECK_ERRNO(EINVAL, entry_at(dev, *mode, 0, &entry), "%s", mode_name(*mode));
}
