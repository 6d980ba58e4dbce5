// SPDX-License-Identifier: GPL-2.0-only
/* How the rectangles and the format act on each other. */
#include "fixtures/image.h"
#include "fixtures/selection.h"

SUITE(scaling, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

#define CONFIGURATION "selection-api-configuration"

/* Image sizes, in sixteenths of the picture. The smallest is beyond what most scalers can do. */
static const struct v4l2_area sizes[] = { { 8, 8 }, { 1, 1 }, { 32, 32 }, { 4, 16 }, { 16, 16 } };

static struct v4l2_rect picture(struct node *dev)
{
	struct v4l2_rect whole;

	if (try_get_rect(dev, signal_area(dev)->bounds, &whole))
		image_rect(dev, &whole);
	return whole;
}

static struct v4l2_format scaled(struct node *dev, struct v4l2_rect whole, struct v4l2_area size)
{
	return size_request(dev, rect_part(whole, 0, 0, (int)size.width, (int)size.height));
}

/* Into the far corner, where a smaller image or picture leaves them outside. */
static void move_rectangles(struct node *dev)
{
	FOR_EACH(area, areas)
		if (area_is_settable(dev, area))
			set_rect(dev, area->active, rect_part(area_reach(dev, area), 8, 8, 8, 8));
}

static void check_inside_image(struct node *dev)
{
	__u32 target = buffer_area(dev)->active;
	struct v4l2_rect image, rect;

	if (!try_get_rect(dev, target, &rect) && image_rect(dev, &image))
		CHECK(rect_contains(image, rect), "%s %s reaches outside the image of %ux%u",
		      TARGET(target), RECT(rect), image.width, image.height);
}

static void check_all_inside(struct node *dev)
{
	FOR_EACH(area, areas) {
		check_target_inside(dev, area->active, area->bounds);
		check_target_inside(dev, area->preset, area->bounds);
	}
	check_inside_image(dev);
}

CONTRACT(scaling, rectangles_follow_the_format, REQUIRED, CONFIGURATION,
	 "After S_FMT, the rectangles lie inside their bounds and inside the new image.")
{
	needs_selection(dev);

	struct v4l2_rect whole = picture(dev);

	FOR_EACH(size, sizes) {
		struct v4l2_format format = scaled(dev, whole, *size);

		context_end();
		move_rectangles(dev);
		if (call(dev, VIDIOC_S_FMT, &format))
			continue;
		context("after S_FMT gave %s", mode_name(mode_of(&format)));
		check_all_inside(dev);
	}
}

static void check_under_standard(struct node *dev, __u32 framelines UNUSED)
{
	check_all_inside(dev);
	move_rectangles(dev);
}

CONTRACT(scaling, rectangles_follow_the_standard, REQUIRED, CONFIGURATION,
	 "After a change of video standard, the rectangles lie inside the new bounds.")
{
	needs_selection(dev);
	move_rectangles(dev);
	for_each_line_count(dev, check_under_standard);
}

CONTRACT(scaling, try_never_moves_rectangles, REQUIRED, "crop",
	 "TRY_FMT changes no rectangle, not even for a size that would need it.")
{
	needs_selection(dev);
	move_rectangles(dev);

	struct v4l2_rect whole = picture(dev);
	struct framing before = get_framing(dev);

	FOR_EACH(size, sizes) {
		struct v4l2_format format = scaled(dev, whole, *size);

		context("after trying %s", mode_name(mode_of(&format)));
		NEEDS(call(dev, VIDIOC_TRY_FMT, &format) != ENOTTY, "no VIDIOC_TRY_FMT");
		if (!check_framing(dev, &before, "in force"))
			return;
	}
}

static void needs_settable_signal_area(struct node *dev)
{
	needs_selection(dev);
	NEEDS(area_is_settable(dev, signal_area(dev)), "%s cannot be set",
	      TARGET(signal_area(dev)->active));
}

CONTRACT(scaling, last_request_wins, RECOMMENDED, "crop",
	 "Where the image size and the area of the picture do not go together, the one that was "
	 "asked for last is granted, and the other gives way.")
{
	needs_settable_signal_area(dev);
	NEEDS(!is_mem2mem(dev), "the picture is the other queue's image");

	/* A pair that the hardware is seen to do. Each half is then asked for against the odds. */
	__u32 target = signal_area(dev)->active;
	struct v4l2_rect whole = picture(dev), large = set_rect(dev, target, whole), got;
	struct v4l2_format full = get_format(dev), format = scaled(dev, whole, sizes[1]);
	struct mode wanted = mode_of(&full);

	must(dev, VIDIOC_S_FMT, &format);
	NEEDS(rect_contains(picture(dev), large), "the bounds follow the format");
	got = set_rect(dev, target, large);
	CHECK_SAME(v4l2_rect, &large, &got, "%s, asked for again after S_FMT gave %s",
		   TARGET(target), mode_name(mode_of(&format)));

	got = set_rect(dev, target, rect_part(whole, 0, 0, 1, 1));
	must(dev, VIDIOC_S_FMT, &full);
	CHECK(mode_of(&full).width == wanted.width && mode_of(&full).height == wanted.height,
	      "the image, asked for again after %s %s: expected %s, got %s", TARGET(target),
	      RECT(got), mode_name(wanted), mode_name(mode_of(&full)));
}

/* Makes the image small and the picture large, and then the reverse. */
static void strain_scaler(struct node *dev, void (*check)(struct node *dev))
{
	__u32 target = signal_area(dev)->active;
	struct v4l2_rect whole = picture(dev);
	const struct {
		struct v4l2_area image;
		struct v4l2_rect rect;
	} strains[] = {
		{ { 2, 2 }, whole },
		{ { 16, 16 }, rect_part(whole, 0, 0, 1, 1) },
		{ { 16, 16 }, whole },
	};

	FOR_EACH(strain, strains) {
		struct v4l2_format format = scaled(dev, whole, strain->image);
		struct v4l2_rect rect = strain->rect, corner;

		if (call(dev, VIDIOC_S_FMT, &format))
			continue;
		if (image_rect(dev, &corner)) {
			corner = rect_part(corner, 14, 14, 2, 2);
			try_set_rect(dev, buffer_area(dev)->active, 0, &corner);
		}
		if (try_set_rect(dev, target, 0, &rect))
			continue;
		context("after S_FMT gave %s, and then %s became %s", mode_name(mode_of(&format)),
			TARGET(target), RECT(rect));
		check(dev);
	}
}

CONTRACT(scaling, other_rectangle_stays_inside, REQUIRED, CONFIGURATION,
	 "When the rectangle in the buffer gives way to the one in the picture, it stays inside "
	 "the image.")
{
	needs_settable_signal_area(dev);
	NEEDS(has_rect(dev, buffer_area(dev)->active), "no %s", TARGET(buffer_area(dev)->active));
	strain_scaler(dev, check_inside_image);
}

/* The driver itself says, through TRY_FMT, how much memory such an image needs. */
static void check_layout(struct node *dev)
{
	struct image current = get_image(dev), tried;
	struct v4l2_rect image;

	NEEDS(image_rect(dev, &image), "the format is compressed");
	NEEDS(!negotiate_image(dev, VIDIOC_TRY_FMT, &current, &tried), "no VIDIOC_TRY_FMT");
	if (tried.mode.width != image.width || tried.mode.height != image.height)
		return;
	CHECK_AT_LEAST(tried.planes[0].stride, current.planes[0].stride,
		       "bytesperline from G_FMT for %s", mode_name(current.mode));
	CHECK_AT_LEAST(tried.planes[0].size, current.planes[0].size, "sizeimage from G_FMT for %s",
		       mode_name(current.mode));
}

CONTRACT(scaling, resized_image_has_room, REQUIRED, "vidioc-g-crop",
	 "When a new rectangle changes the size of the image, bytesperline and sizeimage follow.")
{
	needs_settable_signal_area(dev);
	strain_scaler(dev, check_layout);
}
