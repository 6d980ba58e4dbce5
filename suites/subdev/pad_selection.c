// SPDX-License-Identifier: GPL-2.0-only
/* A pad's selection targets and flags, and their order. pad_crop.c has the crop by itself. */
#include "fixtures/pad_rules.h"

SUITE(pad_selection, .nodes = NODE_SUBDEV, .each = EACH_PAD);

#define PAGE "vidioc-subdev-g-selection"
#define CROP V4L2_SEL_TGT_CROP
#define COMPOSE V4L2_SEL_TGT_COMPOSE
#define BOUNDS_OF(target) \
	((target) == CROP ? V4L2_SEL_TGT_CROP_BOUNDS : V4L2_SEL_TGT_COMPOSE_BOUNDS)

static const __u32 actual_targets[] = { CROP, COMPOSE };
static const __u32 all_targets[] = {
	CROP,
	V4L2_SEL_TGT_CROP_DEFAULT,
	V4L2_SEL_TGT_CROP_BOUNDS,
	V4L2_SEL_TGT_NATIVE_SIZE,
	COMPOSE,
	V4L2_SEL_TGT_COMPOSE_DEFAULT,
	V4L2_SEL_TGT_COMPOSE_BOUNDS,
	V4L2_SEL_TGT_COMPOSE_PADDED,
};

static bool has(struct node *dev, __u32 target, struct v4l2_rect *rect)
{
	return !pad_get_selection(dev, ACTIVE, target, rect);
}

static void needs_selection(struct node *dev)
{
	struct v4l2_rect rect;

	SUITE_NEEDS(pad_get_selection(dev, ACTIVE, CROP, &rect) != ENOTTY, "no selection ioctls");
	subdev_try_active_routes(dev);
}

static struct v4l2_rect get(struct node *dev, __u32 which, __u32 target)
{
	struct v4l2_subdev_selection arg = { .which = which, .pad = dev->pad, .target = target };

	must(dev, VIDIOC_SUBDEV_G_SELECTION, &arg);
	return arg.r;
}

static struct v4l2_rect set(struct node *dev, __u32 which, __u32 target, __u32 flags,
			    struct v4l2_rect rect)
{
	struct v4l2_subdev_selection arg = {
		.which = which, .pad = dev->pad, .target = target, .flags = flags, .r = rect
	};

	context("setting %s to %s%s", SYMBOL(sel_target, target), RECT(rect),
		flags ? tmpf(" with %s", SYMBOL(sel_flags, flags)) : "");
	must(dev, VIDIOC_SUBDEV_S_SELECTION, &arg);
	return arg.r;
}

/* Whether the active @target can be set. It is asked through TRY, which changes nothing. */
static bool can_set(struct node *dev, __u32 target, struct v4l2_rect *now)
{
	struct v4l2_rect rect;
	int err;

	if (!has(dev, target, now) || subdev_is_read_only(dev))
		return false;
	rect = *now;
	err = pad_set_selection(dev, TRY, target, &rect);
	return err != ENOTTY && err != EINVAL;
}

CONTRACT(pad_selection, unsupported_target_is_refused, REQUIRED, PAGE,
	 "A target that the pad does not have gives EINVAL, from the get and from the set.")
{
	static const __u32 unknown[] = { 0x00ff, 0x0200, 0x10000, 0xffffffff };
	const struct v4l2_rect some = { 0, 0, 64, 64 };
	struct v4l2_rect rect;
	int err;

	needs_selection(dev);
	FOR_EACH(target, unknown) {
		CHECK_ERRNO(EINVAL, pad_get_selection(dev, ACTIVE, *target, &rect),
			    "getting target %#x", *target);
		rect = some;
		err = pad_set_selection(dev, TRY, *target, &rect);
		if (err != ENOTTY)
			CHECK_ERRNO(EINVAL, err, "setting target %#x", *target);
	}
	FOR_EACH(target, all_targets) {
		err = pad_get_selection(dev, ACTIVE, *target, &rect);
		if (!err)
			continue;
		CHECK_ERRNO(EINVAL, err, "getting %s", SYMBOL(sel_target, *target));
		rect = some;
		err = pad_set_selection(dev, TRY, *target, &rect);
		if (err != ENOTTY)
			CHECK_ERRNO(EINVAL, err, "setting %s, which cannot be read",
				    SYMBOL(sel_target, *target));
	}
}

CONTRACT(pad_selection, targets_fit_together, REQUIRED, "v4l2-selection-targets",
	 "Each target is filled in. NATIVE_SIZE starts at (0,0), and CROP_DEFAULT and COMPOSE lie "
	 "inside their bounds.")
{
	struct v4l2_rect rect, bounds;
	bool any = false;

	needs_selection(dev);
	FOR_EACH(target, all_targets) {
		if (!has(dev, *target, &rect))
			continue;
		any = true;
		context("%s is %s", SYMBOL(sel_target, *target), RECT(rect));
		CHECK(rect.width != POISON32 && rect.height != POISON32 &&
			      (__u32)rect.left != POISON32 && (__u32)rect.top != POISON32,
		      "it is not wholly filled in");
		if (*target == V4L2_SEL_TGT_NATIVE_SIZE)
			CHECK(!rect.left && !rect.top, "expected it to start at (0,0)");
		if ((*target == V4L2_SEL_TGT_CROP_DEFAULT && has(dev, BOUNDS_OF(CROP), &bounds)) ||
		    (*target == COMPOSE && has(dev, BOUNDS_OF(COMPOSE), &bounds)))
			CHECK(rect_contains(bounds, rect), "it reaches outside its bounds %s",
			      RECT(bounds));
	}
	NEEDS(any, "the pad has no selection targets");
}

CONTRACT(
	pad_selection, actual_targets_have_bounds, RECOMMENDED, "dev-subdev",
	"A pad with a crop has CROP_BOUNDS, and one that can place its compose has COMPOSE_BOUNDS. "
	"One that only scales keeps the compose at (0,0).")
{
	struct v4l2_rect rect, bounds;

	needs_selection(dev);
	NEEDS(has(dev, CROP, &rect) || has(dev, COMPOSE, &rect), "the pad has no crop or compose");
	if (has(dev, CROP, &rect))
		CHECK(has(dev, BOUNDS_OF(CROP), &bounds), "the pad has CROP, but no CROP_BOUNDS");
	if (can_set(dev, COMPOSE, &rect)) {
		rect = set(dev, TRY, COMPOSE, 0, rect_part(rect, 4, 4, 8, 8));
		CHECK((!rect.left && !rect.top) || has(dev, BOUNDS_OF(COMPOSE), &bounds),
		      "the result %s is not at (0,0), but the pad has no COMPOSE_BOUNDS",
		      RECT(rect));
	}
}

static void needs_compose(struct node *dev, struct rect_probe probes[RECT_PROBES])
{
	struct v4l2_rect now;

	needs_selection(dev);
	NEEDS(can_set(dev, COMPOSE, &now), "the pad has no compose that can be set");
	rect_probes(probes, now);
}

/* Unlike the page on the crop, this one only says that the closest rectangle "should" be used. */
CONTRACT(pad_selection, compose_is_adjusted, RECOMMENDED, "dev-subdev",
	 "Any compose is adjusted, not refused, and asking for the result changes nothing.")
{
	struct rect_probe probes[RECT_PROBES];

	needs_compose(dev, probes);
	FOR_EACH(probe, probes) {
		struct v4l2_rect result = set(dev, ACTIVE, COMPOSE, 0, probe->rect);
		struct v4l2_rect again = set(dev, ACTIVE, COMPOSE, 0, result);

		CHECK_SAME(v4l2_rect, &result, &again, "asking again for a result");
	}
}

static int ask_compose(struct node *dev, __u32 which, struct v4l2_rect *rect)
{
	context("setting COMPOSE to %s", RECT(*rect));
	return pad_set_selection(dev, which, COMPOSE, rect);
}

CONTRACT(pad_selection, compose_reads_back, REQUIRED, "dev-subdev",
	 "Setting the compose returns a rectangle inside its bounds, which a get then returns.")
{
	struct rect_probe probes[RECT_PROBES];

	needs_compose(dev, probes);
	FOR_EACH(probe, probes) {
		struct v4l2_rect result = probe->rect, bounds, got;

		if (ask_compose(dev, ACTIVE, &result))
			continue;
		got = get(dev, ACTIVE, COMPOSE);
		CHECK(result.width && result.height, "the result %s is empty", RECT(result));
		CHECK_SAME(v4l2_rect, &result, &got, "a get afterwards");
		if (has(dev, BOUNDS_OF(COMPOSE), &bounds))
			CHECK(rect_contains(bounds, result),
			      "the result %s is outside its bounds %s", RECT(result), RECT(bounds));
	}
}

CONTRACT(pad_selection, try_compose_is_a_rehearsal, REQUIRED, "dev-subdev",
	 "A TRY compose is adjusted as an active one and reads back, but changes nothing active.")
{
	struct rect_probe probes[RECT_PROBES];

	needs_compose(dev, probes);
	subdev_try_from_active(dev);
	FOR_EACH(probe, probes) {
		const struct pad_state *before = subdev_state(dev);
		struct v4l2_rect tried = probe->rect, active = probe->rect;
		int err = ask_compose(dev, TRY, &tried);
		struct v4l2_rect got = get(dev, TRY, COMPOSE);

		CHECK_THAT(subdev_state_difference(dev, before), "the active state after a TRY");
		if (!CHECK_ERRNO(ask_compose(dev, ACTIVE, &active), err, "TRY, against ACTIVE") ||
		    err)
			continue;
		CHECK_SAME(v4l2_rect, &tried, &got, "a TRY get afterwards");
		CHECK_SAME(v4l2_rect, &active, &tried, "the TRY result, against the active one");
	}
}

static bool is_no_smaller(struct v4l2_rect a, struct v4l2_rect b)
{
	return a.width >= b.width && a.height >= b.height;
}

CONTRACT(pad_selection, flags_steer_the_rounding, RECOMMENDED, "v4l2-selection-flags",
	 "With GE the result is no smaller than the request, and with LE no larger, wherever the "
	 "hardware has such a size.")
{
	struct v4l2_rect whole;
	bool any = false;

	needs_selection(dev);
	FOR_EACH(target, actual_targets) {
		if (!can_set(dev, *target, &whole))
			continue;
		any = true;

		/* The sizes in between are ones that it has no excuse to round the wrong way. */
		struct v4l2_rect small = set(dev, ACTIVE, *target, 0, rect_part(whole, 0, 0, 8, 8));
		struct v4l2_rect large = set(dev, ACTIVE, *target, 0, whole);
		struct v4l2_rect above = small, below = large, got;

		above.width++, above.height++, below.width--, below.height--;
		got = set(dev, ACTIVE, *target, V4L2_SEL_FLAG_GE, above);
		CHECK(is_no_smaller(got, above) || !is_no_smaller(large, above),
		      "got the smaller %s, though the driver accepts %s", RECT(got), RECT(large));
		got = set(dev, ACTIVE, *target, V4L2_SEL_FLAG_LE, below);
		CHECK(is_no_smaller(below, got) || !is_no_smaller(below, small),
		      "got the larger %s, though the driver accepts %s", RECT(got), RECT(small));
	}
	NEEDS(any, "the pad has no rectangle that can be set");
}

CONTRACT(pad_selection, keep_config_stops_propagation, REQUIRED, "v4l2-selection-flags",
	 "With KEEP_CONFIG, setting a rectangle changes no other rectangle and no format, but for "
	 "the size of a source pad, which its own rectangles define.")
{
	struct v4l2_rect now;
	bool any = false;

	needs_selection(dev);
	FOR_EACH(target, actual_targets) {
		if (!can_set(dev, *target, &now))
			continue;
		any = true;

		struct pad_state *expected = subdev_state(dev), *own = &expected[dev->pad];

		set(dev, ACTIVE, *target, V4L2_SEL_FLAG_KEEP_CONFIG, rect_part(now, 0, 0, 8, 8));
		*(*target == CROP ? &own->crop : &own->compose) = get(dev, ACTIVE, *target);
		if (!pad_is_sink(dev, dev->pad)) {
			struct v4l2_mbus_framefmt format = subdev_state(dev)[dev->pad].format;

			own->format.width = format.width;
			own->format.height = format.height;
		}
		CHECK_THAT(subdev_state_difference(dev, expected), "the rest of the sub-device");
	}
	NEEDS(any, "the pad has no rectangle that can be set");
}

CONTRACT(pad_selection, earlier_steps_stay, RECOMMENDED, "dev-subdev",
	 "Changes travel towards the source: a rectangle changes neither the sink format nor a "
	 "rectangle that comes before it.")
{
	struct v4l2_rect now;
	bool any = false;
	__u32 sink = dev->pad;

	needs_selection(dev);
	NEEDS(pad_is_sink(dev, sink) || subdev_only_sink(dev, &sink),
	      "no one sink pad comes before");
	FOR_EACH(target, actual_targets) {
		if (!can_set(dev, *target, &now))
			continue;
		any = true;

		struct pad_state before = subdev_state(dev)[sink], after;

		set(dev, ACTIVE, *target, 0, rect_part(now, 0, 0, 8, 8));
		after = subdev_state(dev)[sink];
		CHECK_THAT(pad_format_difference(before.format, after.format), "the sink format");
		if (sink != dev->pad || *target == COMPOSE)
			CHECK_SAME(v4l2_rect, &before.crop, &after.crop, "the sink crop");
		if (sink != dev->pad)
			CHECK_SAME(v4l2_rect, &before.compose, &after.compose, "the sink compose");
	}
	NEEDS(any, "the pad has no rectangle that can be set");
}

/* The picture that the pad's crop is taken from, as large as the documentation lets it be. */
static struct v4l2_rect crop_input(struct node *dev, struct node *sink)
{
	struct v4l2_mbus_framefmt format = pad_format(sink, ACTIVE);
	struct v4l2_rect rect;

	if (dev->pad != sink->pad && has(sink, COMPOSE, &rect)) {
		struct v4l2_rect canvas;

		return has(sink, BOUNDS_OF(COMPOSE), &canvas) ? canvas : rect;
	}
	if (dev->pad != sink->pad && has(sink, CROP, &rect))
		return (struct v4l2_rect){ 0, 0, rect.width, rect.height };
	/* The format then counts the lines of a field, and the crop may count those of a frame. */
	if (format.field == V4L2_FIELD_ALTERNATE)
		format.height *= 2;
	return (struct v4l2_rect){ 0, 0, format.width, format.height };
}

static void check_crop_in_input(struct node *dev, struct node *sink)
{
	struct v4l2_rect crop = get(dev, ACTIVE, CROP), input = crop_input(dev, sink);

	CHECK(rect_contains(input, crop),
	      "the crop %s reaches outside the picture %s that it is cut from", RECT(crop),
	      RECT(input));
}

CONTRACT(pad_selection, crop_lies_in_its_input, REQUIRED, "dev-subdev",
	 "A crop lies inside the picture that the step before it delivers, also after the sink "
	 "format has shrunk.")
{
	struct v4l2_rect now;
	__u32 pad = dev->pad;

	needs_selection(dev);
	NEEDS(has(dev, CROP, &now), "the pad has no crop");
	NEEDS(pad_is_sink(dev, pad) || subdev_only_sink(dev, &pad), "no one sink pad comes before");

	struct node sink = on_pad(dev, pad);

	NEEDS(pad_has_format(&sink) && !bus_code_is_fixed(pad_format(&sink, ACTIVE).code),
	      "the sink pad has no format with a size");
	check_crop_in_input(dev, &sink);
	if (can_set(dev, CROP, &now)) {
		set(dev, ACTIVE, CROP, 0, rect_part(now, 8, 8, 16, 16));
		check_crop_in_input(dev, &sink);
	}

	struct v4l2_mbus_framefmt smaller = pad_format_scaled(pad_format(&sink, ACTIVE), 6);

	if (!pad_set_format(&sink, ACTIVE, &smaller)) {
		context("after the sink format became %s", pad_format_name(smaller));
		check_crop_in_input(dev, &sink);
	}
}

CONTRACT(pad_selection, last_rectangle_sizes_the_source, RECOMMENDED, "dev-subdev",
	 "A source format has the size of the source crop or, without one, of the sink's compose.")
{
	struct v4l2_rect now;
	__u32 pad;

	needs_selection(dev);
	NEEDS(subdev_only_sink(dev, &pad) && pad != dev->pad, "not a source pad with one sink");
	NEEDS(pad_has_format(dev) && !bus_code_is_metadata(pad_format(dev, ACTIVE).code),
	      "the pad carries no picture");

	struct node sink = on_pad(dev, pad), *owner = has(dev, CROP, &now) ? dev : &sink;
	__u32 target = owner == dev ? CROP : COMPOSE;

	NEEDS(can_set(owner, target, &now), "no source crop or compose can be set");
	now = set(owner, ACTIVE, target, 0, rect_part(now, 0, 0, 8, 8));

	struct v4l2_mbus_framefmt format = pad_format(dev, ACTIVE);

	CHECK(format.width == now.width && format.height == now.height,
	      "the rectangle became %s, but the source format is %s", RECT(now),
	      pad_format_name(format));
}
