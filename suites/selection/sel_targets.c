// SPDX-License-Identifier: GPL-2.0-only
/* What each selection target means, and how VIDIOC_G_SELECTION and _S_SELECTION address one. */
#include "fixtures/common_rules.h"
#include "fixtures/selection.h"

SUITE(sel_targets, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

#define PAGE "vidioc-g-selection"
#define CONFIGURATION "selection-api-configuration"

static const __u32 read_only_targets[] = {
	V4L2_SEL_TGT_CROP_DEFAULT,   V4L2_SEL_TGT_CROP_BOUNDS,	  V4L2_SEL_TGT_COMPOSE_DEFAULT,
	V4L2_SEL_TGT_COMPOSE_BOUNDS, V4L2_SEL_TGT_COMPOSE_PADDED,
};

CONTRACT(sel_targets, rectangles_are_filled_in, REQUIRED, PAGE,
	 "A target gives a whole rectangle, or an errno that says it is not supported. NATIVE_SIZE "
	 "begins at (0,0).")
{
	const struct uapi_symbols *targets = &uapi_symbols_sel_target;

	needs_selection(dev);
	for (size_t i = 0; i < targets->count; i++) {
		__u32 target = targets->items[i].value;
		struct v4l2_rect rect;
		int err = try_get_rect(dev, target, &rect);

		if (means_no_rect(err) || !CHECK_ERRNO(0, err, "reading %s", TARGET(target)))
			continue;
		CHECK((__u32)rect.left != POISON32 && (__u32)rect.top != POISON32 &&
			      rect.width != POISON32 && rect.height != POISON32,
		      "%s %s keeps some of what the caller passed in", TARGET(target), RECT(rect));
		CHECK(rect.width && rect.height, "%s %s is empty", TARGET(target), RECT(rect));
		if (target == V4L2_SEL_TGT_NATIVE_SIZE)
			CHECK(!rect.left && !rect.top, "NATIVE_SIZE %s does not begin at (0,0)",
			      RECT(rect));
	}
}

CONTRACT(sel_targets, rectangles_lie_inside_bounds, REQUIRED, CONFIGURATION,
	 "The default and the current rectangle lie inside their bounds.")
{
	needs_selection(dev);
	FOR_EACH(area, areas) {
		check_target_inside(dev, area->preset, area->bounds);
		check_target_inside(dev, area->active, area->bounds);
	}
}

CONTRACT(sel_targets, rectangle_has_default_and_bounds, RECOMMENDED, CONFIGURATION,
	 "A crop or compose rectangle comes with its default and its bounds.")
{
	needs_selection(dev);
	FOR_EACH(area, areas) {
		struct v4l2_rect rect;

		if (!has_rect(dev, area->active))
			continue;
		CHECK_ERRNO(0, try_get_rect(dev, area->preset, &rect), "%s can be read, so %s",
			    TARGET(area->active), TARGET(area->preset));
		CHECK_ERRNO(0, try_get_rect(dev, area->bounds, &rect), "%s can be read, so %s",
			    TARGET(area->active), TARGET(area->bounds));
	}
}

CONTRACT(sel_targets, fixed_rectangle_is_its_bounds, RECOMMENDED, PAGE,
	 "A rectangle either can be set, or is equal to its bounds.")
{
	needs_selection(dev);
	NEEDS(!is_mem2mem(dev), "a codec reports the visible part of its frames this way");
	FOR_EACH(area, areas) {
		struct v4l2_rect active, bounds;

		if (try_get_rect(dev, area->active, &active) ||
		    try_get_rect(dev, area->bounds, &bounds))
			continue;
		CHECK(rect_equal(active, bounds) || area_is_settable(dev, area),
		      "%s cannot be set, yet is %s where %s is %s", TARGET(area->active),
		      RECT(active), TARGET(area->bounds), RECT(bounds));
	}
}

static bool check_bounds_are_image(struct node *dev, struct v4l2_rect image)
{
	__u32 target = buffer_area(dev)->bounds;
	struct v4l2_rect bounds = get_rect(dev, target);

	/* A codec pads its buffers to whole blocks, beyond what can be selected. */
	return CHECK(is_mem2mem(dev) ? rect_contains(image, bounds) : rect_equal(image, bounds),
		     "%s: expected %s (the image in the buffer), got %s", TARGET(target),
		     RECT(image), RECT(bounds));
}

CONTRACT(sel_targets, buffer_bounds_are_the_image, REQUIRED, CONFIGURATION,
	 "COMPOSE_BOUNDS on capture, and CROP_BOUNDS on output, begin at (0,0) and have the size "
	 "that S_FMT set.")
{
	struct v4l2_rect image;

	needs_selection(dev);
	NEEDS(has_rect(dev, buffer_area(dev)->bounds), "no %s", TARGET(buffer_area(dev)->bounds));
	NEEDS(image_rect(dev, &image), "the format is compressed");
	if (!check_bounds_are_image(dev, image))
		return;

	struct v4l2_format half = size_request(dev, rect_part(image, 0, 0, 8, 8));

	context("after S_FMT");
	if (!call(dev, VIDIOC_S_FMT, &half) && image_rect(dev, &image))
		check_bounds_are_image(dev, image);
}

static void check_padding_after(struct node *dev, const struct area *area, struct v4l2_rect request)
{
	try_set_rect(dev, area->active, 0, &request);
	check_target_inside(dev, V4L2_SEL_TGT_COMPOSE, V4L2_SEL_TGT_COMPOSE_PADDED);
}

CONTRACT(sel_targets, padded_contains_compose, REQUIRED, CONFIGURATION,
	 "COMPOSE_PADDED contains the compose rectangle, wherever that is put.")
{
	needs_selection(dev);
	NEEDS(has_rect(dev, V4L2_SEL_TGT_COMPOSE_PADDED), "no COMPOSE_PADDED");
	check_target_inside(dev, V4L2_SEL_TGT_COMPOSE, V4L2_SEL_TGT_COMPOSE_PADDED);
	for_each_rect_probe(dev, check_padding_after);
}

CONTRACT(sel_targets, only_active_targets_are_set, RECOMMENDED, PAGE,
	 "S_SELECTION on a default, on bounds or on COMPOSE_PADDED changes nothing.")
{
	needs_selection(dev);

	struct framing before = get_framing(dev);

	FOR_EACH(target, read_only_targets) {
		struct v4l2_rect was, rect;

		if (try_get_rect(dev, *target, &was))
			continue;
		context("after setting %s", TARGET(*target));
		rect = rect_part(was, 4, 4, 8, 8);
		try_set_rect(dev, *target, 0, &rect);
		rect = get_rect(dev, *target);
		if (!CHECK_SAME(v4l2_rect, &was, &rect, "that target") ||
		    !check_framing(dev, &before, "in force"))
			return;
	}
}

CONTRACT(sel_targets, unknown_target_is_refused, REQUIRED, PAGE,
	 "A target that does not exist gives EINVAL.")
{
	/* Far from the defined ones, which may grow. Some become CROP or COMPOSE when cut short. */
	static const __u32 targets[] = { 0x80, 0x180, 0x8000, 0x10000, 0x10100, 0xffffffff };
	struct v4l2_rect valid = get_rect(dev, needs_readable_target(dev));

	FOR_EACH(target, targets) {
		struct v4l2_rect rect = valid;
		int err = try_set_rect(dev, *target, 0, &rect);

		if (err != ENOTTY && err != ENODATA)
			CHECK_ERRNO(EINVAL, err, "VIDIOC_S_SELECTION with target %#x", *target);
		CHECK_ERRNO(EINVAL, try_get_rect(dev, *target, &rect),
			    "VIDIOC_G_SELECTION with target %#x", *target);
	}
}

static struct v4l2_selection current_selection(struct node *dev)
{
	__u32 target = needs_readable_target(dev);

	return (struct v4l2_selection){ .type = dev->type,
					.target = target,
					.r = get_rect(dev, target) };
}

CONTRACT(sel_targets, wrong_buffer_type_is_refused, REQUIRED, PAGE,
	 "A buffer type that the node does not have gives EINVAL.")
{
	struct v4l2_selection request = current_selection(dev);

	check_rect_types_refused(dev, VIDIOC_G_SELECTION, &request);
	check_rect_types_refused(dev, VIDIOC_S_SELECTION, &request);
}

CONTRACT(sel_targets, either_planar_type_works, REQUIRED, PAGE,
	 "On a multi-planar node, the type with and without _MPLANE reach the same rectangles.")
{
	struct v4l2_selection current = current_selection(dev);
	struct node *single = as_single_planar(dev);
	struct v4l2_rect got = get_rect(single, current.target);

	CHECK_SAME(v4l2_rect, &current.r, &got, "%s, read without _MPLANE", TARGET(current.target));
	FOR_EACH(area, areas) {
		if (!area_is_settable(dev, area))
			continue;

		struct v4l2_rect middle = rect_part(area_reach(dev, area), 4, 4, 8, 8);
		struct v4l2_rect set = set_rect(single, area->active, middle);

		got = get_rect(dev, area->active);
		CHECK_SAME(v4l2_rect, &set, &got, "%s, set without _MPLANE", TARGET(area->active));
	}
}

CONTRACT(sel_targets, request_is_kept_and_reserved_zeroed, REQUIRED, PAGE,
	 "The type and the target come back as they went in, and the reserved array as zero.")
{
	static const unsigned int cmds[] = { VIDIOC_G_SELECTION, VIDIOC_S_SELECTION };
	const struct v4l2_selection request = current_selection(dev);

	FOR_EACH(cmd, cmds) {
		struct v4l2_selection answer = request;

		if (CHECK_ZEROES(dev, *cmd, &request, reserved))
			continue;
		must(dev, *cmd, &answer);
		CHECK_SYMBOL(buf_type, request.type, answer.type, "type from %s", ioctl_name(*cmd));
		CHECK_SYMBOL(sel_target, request.target, answer.target, "target from %s",
			     ioctl_name(*cmd));
	}
}
