// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUM_FRAMESIZES, and its agreement with the sizes that the driver grants. */
#include <stdlib.h>

#include "fixtures/common_rules.h"
#include "fixtures/image_probe.h"

#define CMD VIDIOC_ENUM_FRAMESIZES

SUITE(fmt_sizes, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

/* A format that lists sizes: the request for them, and the answer for index 0. */
struct list {
	struct v4l2_frmsizeenum request;
	struct v4l2_frmsizeenum first;
};

enum scope {
	EVERY_FORMAT,
	/* One of each kind. */
	SAMPLE,
	/* The same, of those whose size the application chooses. */
	NEGOTIABLE,
};

static struct listed_formats needs_sizes(struct node *dev)
{
	struct v4l2_frmsizeenum entry = { .pixel_format = get_image(dev).mode.pixelformat };

	SUITE_NEEDS(call(dev, CMD, &entry) != ENOTTY, "no VIDIOC_ENUM_FRAMESIZES");
	return list_formats(dev);
}

static bool in_scope(const struct node *dev, const struct listed_format *format, enum scope scope)
{
	/* On a memory-to-memory node, the stream or the output side decides the other sizes. */
	if (scope == NEGOTIABLE && is_mem2mem(dev) &&
	    (!is_output(dev) || format->flags & V4L2_FMT_FLAG_COMPRESSED))
		return false;
	return scope == EVERY_FORMAT || format->first_of_its_kind;
}

static void for_each_list(struct node *dev, enum scope scope,
			  void (*check)(struct node *, const struct list *))
{
	struct listed_formats formats = needs_sizes(dev);

	for (size_t i = 0; i < formats.count; i++) {
		struct list list = { .request.pixel_format = formats.items[i].mode.pixelformat };
		int err;

		if (!in_scope(dev, &formats.items[i], scope))
			continue;
		list.first = list.request;
		err = call(dev, CMD, &list.first);
		context("%s", FOURCC(list.request.pixel_format));
		if (!err)
			check(dev, &list);
		else if (err != EINVAL && err != ENOTTY)
			FAIL("index 0: expected an entry or EINVAL, got %s", errno_name(err));
	}
}

static bool is_discrete(const struct list *list)
{
	return list->first.type == V4L2_FRMSIZE_TYPE_DISCRETE;
}

static bool is_range(const struct list *list)
{
	return list->first.type == V4L2_FRMSIZE_TYPE_STEPWISE ||
	       list->first.type == V4L2_FRMSIZE_TYPE_CONTINUOUS;
}

static void check_discrete(struct node *dev, const struct list *list)
{
	struct v4l2_frmsizeenum entry = list->request;

	ENUMERATE(dev, CMD, &entry)
		if (CHECK_SYMBOL(size_type, V4L2_FRMSIZE_TYPE_DISCRETE, entry.type,
				 "type at index %u", entry.index))
			CHECK(entry.discrete.width && entry.discrete.height,
			      "index %u has the empty size %ux%u", entry.index,
			      entry.discrete.width, entry.discrete.height);
}

static void check_axis(const struct list *list, const char *axis, __u32 min, __u32 max, __u32 step)
{
	CHECK(max && min <= max, "min_%s is %u and max_%s is %u", axis, min, axis, max);
	if (list->first.type == V4L2_FRMSIZE_TYPE_CONTINUOUS)
		CHECK_EQ(1, step, "step_%s of a continuous range", axis);
	else if (min != max)
		CHECK_AT_LEAST(1, step, "step_%s", axis);
}

static void check_type(struct node *dev, const struct list *list)
{
	const struct v4l2_frmsize_stepwise *range = &list->first.stepwise;
	struct v4l2_frmsizeenum second = { .index = 1, .pixel_format = list->request.pixel_format };

	if (is_discrete(list)) {
		check_discrete(dev, list);
	} else if (is_range(list)) {
		check_axis(list, "width", range->min_width, range->max_width, range->step_width);
		check_axis(list, "height", range->min_height, range->max_height,
			   range->step_height);
		CHECK_ERRNO(EINVAL, call(dev, CMD, &second), "index 1 of a range");
	} else {
		CHECK_KNOWN(size_type, list->first.type, "type");
	}
}

CONTRACT(fmt_sizes, enumeration_follows_its_type, REQUIRED, "vidioc-enum-framesizes",
	 "Discrete sizes count from index 0 until EINVAL, stay discrete and are not empty. A "
	 "stepwise or continuous range answers index 0 only, with min at most max and a step, "
	 "which is 1 if it is continuous. There is no other type.")
{
	for_each_list(dev, EVERY_FORMAT, check_type);
}

static void check_walk(struct node *dev, const struct list *list)
{
	check_list_ends(dev, CMD, &list->request);
	check_list_repeatable(dev, CMD, &list->request, NULL);
	check_list_echoes(dev, CMD, &list->request, "pixel_format");
}

CONTRACT(
	fmt_sizes, list_is_consistent, REQUIRED, "vidioc-enum-framesizes",
	"An index gives the same entry each time, and any past the end gives EINVAL. The index and "
	"format come back as they went in, and the reserved array as zero.")
{
	for_each_list(dev, SAMPLE, check_walk);
}

static void check_unique(struct node *dev, const struct list *list)
{
	if (is_discrete(list))
		check_list_unique(dev, CMD, &list->request, "discrete");
}

CONTRACT(fmt_sizes, none_is_listed_twice, RECOMMENDED, "vidioc-enum-framesizes",
	 "A list of discrete sizes has each size once.")
{
	for_each_list(dev, SAMPLE, check_unique);
}

CONTRACT(fmt_sizes, unsupported_format_is_refused, RECOMMENDED, "vidioc-enum-framesizes",
	 "A pixel format that the device does not have lists no sizes.")
{
	const __u32 codes[] = { 0, v4l2_fourcc('n', 'o', 'n', 'e') };

	needs_sizes(dev);
	FOR_EACH(code, codes) {
		struct v4l2_frmsizeenum entry = { .pixel_format = *code };

		CHECK_ERRNO(EINVAL, call(dev, CMD, &entry), "pixel_format %#x", *code);
	}
}

/* False if the answer says nothing about this list, which has the frame sizes of one format. */
static bool size_granted(struct node *dev, struct mode asked, struct mode *granted)
{
	struct image image = image_request(asked);

	if (propose_image(dev, &image, &image) || image.mode.pixelformat != asked.pixelformat)
		return false;
	*granted = image.mode;
	return !V4L2_FIELD_HAS_T_OR_B(image.field);
}

static bool same_size(struct mode a, struct mode b)
{
	return a.width == b.width && a.height == b.height;
}

static void check_granted(struct node *dev, const struct list *list, __u32 width, __u32 height)
{
	struct mode asked = { list->request.pixel_format, width, height }, got;

	if (size_granted(dev, asked, &got))
		CHECK(same_size(asked, got), "%ux%u is listed, but asking for it gives %ux%u",
		      width, height, got.width, got.height);
}

static void check_discrete_granted(struct node *dev, const struct list *list)
{
	struct v4l2_frmsizeenum entry = list->request;

	if (is_discrete(list))
		ENUMERATE(dev, CMD, &entry)
			check_granted(dev, list, entry.discrete.width, entry.discrete.height);
}

CONTRACT(fmt_sizes, discrete_sizes_are_granted, REQUIRED, "vidioc-enum-framesizes",
	 "Each discrete size that is listed for a format is granted for it.")
{
	for_each_list(dev, NEGOTIABLE, check_discrete_granted);
}

/* The value @index steps into a range, or its last. */
static __u32 step_at(__u32 min, __u32 max, __u32 step, __u32 index)
{
	return step && min <= max ? min + MIN(index, (max - min) / step) * step : min;
}

static void check_range_granted(struct node *dev, const struct list *list)
{
	const struct pixel_layout *layout = pixel_layout(list->request.pixel_format);
	const struct v4l2_frmsize_stepwise *range = &list->first.stepwise;
	const __u32 indices[] = { 0, 1, UINT32_MAX };

	if (!is_range(list))
		return;
	FOR_EACH(n, indices) {
		__u32 width = step_at(range->min_width, range->max_width, range->step_width, *n);
		__u32 height =
			step_at(range->min_height, range->max_height, range->step_height, *n);

		/* The driver has to round these, whatever it lists. */
		if (layout && (width % layout->h_factor || height % layout->v_factor))
			continue;
		check_granted(dev, list, width, height);
	}
}

CONTRACT(fmt_sizes, sizes_in_a_range_are_granted, RECOMMENDED, "vidioc-enum-framesizes",
	 "The first, second and last size of a listed range are granted.")
{
	for_each_list(dev, NEGOTIABLE, check_range_granted);
}

static bool on_axis(__u32 value, __u32 min, __u32 max, __u32 step)
{
	return value >= min && value <= max && (!step || (value - min) % step == 0);
}

static bool is_listed(struct node *dev, const struct list *list, struct mode mode)
{
	const struct v4l2_frmsize_stepwise *range = &list->first.stepwise;
	struct v4l2_frmsizeenum entry = list->request;

	if (is_range(list))
		return on_axis(mode.width, range->min_width, range->max_width, range->step_width) &&
		       on_axis(mode.height, range->min_height, range->max_height,
			       range->step_height);
	ENUMERATE(dev, CMD, &entry)
		if (entry.discrete.width == mode.width && entry.discrete.height == mode.height)
			return true;
	return false;
}

static void check_granted_listed(struct node *dev, const struct list *list)
{
	__u32 code = list->request.pixel_format;
	const struct mode requests[] = { { code, 1, 1 },
					 { code, 333, 251 },
					 { code, 65535, 65535 } };
	struct mode got;

	if (!is_discrete(list) && !is_range(list))
		return;
	FOR_EACH(asked, requests)
		if (size_granted(dev, *asked, &got))
			CHECK(is_listed(dev, list, got), "%ux%u is granted, but is not in %s",
			      got.width, got.height,
			      is_range(list) ? SHOW(v4l2_frmsize_stepwise, &list->first.stepwise) :
					       "the list");
}

CONTRACT(fmt_sizes, granted_sizes_are_listed, RECOMMENDED, "vidioc-enum-framesizes",
	 "Where a format lists sizes, the driver grants no others for it.")
{
	for_each_list(dev, NEGOTIABLE, check_granted_listed);
}

static bool is_nearer(__u32 wanted, __u32 a, __u32 b)
{
	return llabs((long long)a - wanted) < llabs((long long)b - wanted);
}

/* Asks for a little less and a little more than a size that the driver grants. */
static void check_around(struct node *dev, const struct list *list, __u32 width, __u32 height)
{
	struct mode known = { list->request.pixel_format, width, height }, got;

	if (!size_granted(dev, known, &known))
		return;
	for (int miss = -2; miss <= 2; miss += 4) {
		struct mode asked = { known.pixelformat, MAX((int64_t)known.width + miss, 1),
				      MAX((int64_t)known.height + miss, 1) };

		if (size_granted(dev, asked, &got))
			CHECK(!is_nearer(asked.width, known.width, got.width) ||
				      !is_nearer(asked.height, known.height, got.height),
			      "asked for %ux%u and got %ux%u, although %ux%u is granted too",
			      asked.width, asked.height, got.width, got.height, known.width,
			      known.height);
	}
}

static void check_closest(struct node *dev, const struct list *list)
{
	struct v4l2_frmsizeenum entry = list->request;

	if (is_discrete(list))
		ENUMERATE(dev, CMD, &entry)
			check_around(dev, list, entry.discrete.width, entry.discrete.height);
}

CONTRACT(fmt_sizes, closest_size_is_chosen, RECOMMENDED, "pixfmt-v4l2",
	 "A request that narrowly misses a discrete size gets no size that is further from it in "
	 "both width and height.")
{
	for_each_list(dev, NEGOTIABLE, check_closest);
}
