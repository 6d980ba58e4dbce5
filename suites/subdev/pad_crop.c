// SPDX-License-Identifier: GPL-2.0-only
/* A pad's crop, through both VIDIOC_SUBDEV_S_CROP and VIDIOC_SUBDEV_S_SELECTION. */
#include "fixtures/common_rules.h"
#include "fixtures/subdev_state.h"

SUITE(pad_crop, .nodes = NODE_SUBDEV, .each = EACH_PAD);

#define PAGE "vidioc-subdev-g-crop"

static struct rect_probe probes[RECT_PROBES];

static bool has_crop(struct node *dev)
{
	struct v4l2_rect rect;
	int err = crop_apis->get(dev, ACTIVE, &rect);

	SUITE_NEEDS(err != ENOTTY, "no selection ioctls");
	return !err;
}

static void needs_crop(struct node *dev)
{
	NEEDS(has_crop(dev) && pad_can_crop(dev), "the pad has no crop that can be set");
	rect_probes(probes, pad_crop_bounds(dev));
}

static void needs_active_crop(struct node *dev)
{
	needs_crop(dev);
	NEEDS(!subdev_is_read_only(dev), "the node is read-only");
}

/* A new handle starts with the default routes, which may use other pads than the active ones. */
static bool try_has_other_routes(struct node *dev)
{
	struct v4l2_subdev_capability cap;
	struct v4l2_mbus_framefmt format;

	return !call(dev, VIDIOC_SUBDEV_QUERYCAP, &cap) &&
	       (cap.capabilities & V4L2_SUBDEV_CAP_STREAMS) &&
	       pad_has_format(dev) != !pad_get_format(dev, TRY, &format);
}

static void needs_try_crop(struct node *dev)
{
	needs_crop(dev);
	NEEDS(!try_has_other_routes(dev), "the default routes do not use the pad");
}

static void now_trying(const struct crop_api *api, const struct rect_probe *probe)
{
	context("%s %s (%s)", api->setter, RECT(probe->rect), probe->name);
}

static struct v4l2_rect set_crop(struct node *dev, const struct crop_api *api, __u32 which,
				 struct v4l2_rect rect)
{
	int err = api->set(dev, which, &rect);

	if (err)
		FAIL("expected the rectangle to be adjusted, got %s", errno_name(err));
	return rect;
}

static void check_reads(struct node *dev, const struct crop_api *api, __u32 which,
			struct v4l2_rect expected, const char *when)
{
	struct v4l2_rect got;

	if (CHECK_ERRNO(0, api->get(dev, which, &got), "%s", api->getter))
		CHECK_SAME(v4l2_rect, &expected, &got, "%s crop from %s %s", SYMBOL(which, which),
			   api->getter, when);
}

CONTRACT(
	pad_crop, any_request_is_adjusted, REQUIRED, PAGE,
	"A crop that the hardware cannot do is adjusted, never refused. The set returns what a get "
	"then returns, and asking for that result changes nothing.")
{
	needs_active_crop(dev);
	FOR_EACH(api, crop_apis) {
		FOR_EACH(probe, probes) {
			struct v4l2_rect result = probe->rect, again;

			now_trying(api, probe);
			if (!CHECK_ERRNO(0, api->set(dev, ACTIVE, &result), "adjusting it"))
				continue;
			CHECK(result.width && result.height, "the result %s is empty",
			      RECT(result));
			check_reads(dev, api, ACTIVE, result, "afterwards");
			again = set_crop(dev, api, ACTIVE, result);
			CHECK_SAME(v4l2_rect, &result, &again, "asking again for the result");
		}
	}
}

CONTRACT(pad_crop, adjustment_is_close, RECOMMENDED, PAGE,
	 "An adjusted crop is as close to the request as possible: no rectangle that the driver "
	 "accepts is nearer on every edge.")
{
	struct v4l2_rect results[RECT_PROBES];

	needs_active_crop(dev);
	FOR_EACH(api, crop_apis) {
		FOR_EACH(probe, probes) {
			now_trying(api, probe);
			results[probe - probes] = set_crop(dev, api, ACTIVE, probe->rect);
		}
		FOR_EACH(probe, probes) {
			struct v4l2_rect result = results[probe - probes];

			now_trying(api, probe);
			FOR_EACH(accepted, results)
				if (!CHECK(!rect_is_nearer(probe->rect, *accepted, result),
					   "it became %s, though the driver accepts the nearer %s",
					   RECT(result), RECT(*accepted)))
					break;
		}
	}
}

static void check_inside_bounds(struct node *dev)
{
	struct v4l2_rect crop = pad_crop(dev, ACTIVE), bounds = pad_crop_bounds(dev);

	CHECK(rect_contains(bounds, crop), "the crop %s reaches outside its bounds %s", RECT(crop),
	      RECT(bounds));
}

CONTRACT(pad_crop, lies_inside_its_bounds, REQUIRED, "vidioc-subdev-g-selection",
	 "The crop lies inside CROP_BOUNDS, from the start and whatever is asked for.")
{
	struct v4l2_rect bounds;

	NEEDS(has_crop(dev) && !pad_get_selection(dev, ACTIVE, V4L2_SEL_TGT_CROP_BOUNDS, &bounds),
	      "the pad has no crop with bounds");
	check_inside_bounds(dev);

	rect_probes(probes, bounds);
	FOR_EACH(probe, probes) {
		now_trying(crop_apis, probe);
		if (!crop_apis->set(dev, ACTIVE, &probe->rect))
			check_inside_bounds(dev);
	}
}

CONTRACT(
	pad_crop, both_apis_reach_one_rectangle, REQUIRED, "vidioc-subdev-g-selection",
	"The crop ioctls and the CROP target of the selection ioctls read and write the same rectangle.")
{
	NEEDS(has_crop(dev), "the pad has no crop");
	check_reads(dev, &crop_apis[1], ACTIVE, pad_crop(dev, ACTIVE), "at the start");

	rect_probes(probes, pad_crop_bounds(dev));
	FOR_EACH(probe, probes) {
		size_t turn = (probe - probes) % 2;

		now_trying(&crop_apis[turn], probe);
		if (!crop_apis[turn].set(dev, ACTIVE, &probe->rect))
			check_reads(dev, &crop_apis[!turn], ACTIVE, probe->rect, "afterwards");
	}
}

CONTRACT(pad_crop, try_is_adjusted_as_active, REQUIRED, PAGE,
	 "A TRY crop is adjusted exactly as an active one would be, and reads back.")
{
	needs_try_crop(dev);
	NEEDS(!subdev_is_read_only(dev), "the node is read-only");
	subdev_try_from_active(dev);
	FOR_EACH(api, crop_apis) {
		FOR_EACH(probe, probes) {
			now_trying(api, probe);

			struct v4l2_rect tried = set_crop(dev, api, TRY, probe->rect);

			check_reads(dev, api, TRY, tried, "afterwards");

			struct v4l2_rect active = set_crop(dev, api, ACTIVE, probe->rect);

			CHECK_SAME(v4l2_rect, &active, &tried,
				   "the TRY result, against the active one");
		}
	}
}

CONTRACT(pad_crop, try_leaves_device_alone, REQUIRED, PAGE,
	 "Setting a TRY crop changes no active rectangle or format, on this pad or another.")
{
	needs_try_crop(dev);

	const struct pad_state *active = subdev_state(dev);

	FOR_EACH(api, crop_apis) {
		FOR_EACH(probe, probes) {
			now_trying(api, probe);
			set_crop(dev, api, TRY, probe->rect);
			if (!CHECK_THAT(subdev_state_difference(dev, active),
					"as a TRY, it changed the active state"))
				return;
		}
	}
}

CONTRACT(pad_crop, try_belongs_to_one_handle, REQUIRED, PAGE,
	 "A TRY crop is kept in its file handle, where no other handle sees or changes it.")
{
	needs_try_crop(dev);

	struct node *other = node_open_again(dev);
	struct v4l2_rect theirs = set_crop(other, crop_apis, TRY, probes[0].rect);

	FOR_EACH(api, crop_apis) {
		FOR_EACH(probe, probes) {
			now_trying(api, probe);
			set_crop(dev, api, TRY, probe->rect);
			check_reads(other, api, TRY, theirs, "on the other handle");
		}
	}
}

/*
 * All four ioctls give EINVAL. One that the sub-device lacks on every pad gives ENOTTY instead,
 * and a read-only node may look at "which" first.
 */
static void check_invalid(struct node *dev, struct node *asked, __u32 which, const char *what)
{
	bool read_only = subdev_is_read_only(dev);

	FOR_EACH(api, crop_apis) {
		struct v4l2_rect rect;
		int err = api->get(asked, which, &rect);

		CHECK_ERRNO(EINVAL, err, "%s %s", api->getter, what);

		rect = (struct v4l2_rect){ 0, 0, 64, 64 };
		err = api->set(asked, which, &rect);
		if (!(err == ENOTTY && !pad_can_crop(dev)) &&
		    !(err == EPERM && read_only && which != TRY))
			CHECK_ERRNO(EINVAL, err, "%s %s", api->setter, what);
	}
}

CONTRACT(pad_crop, missing_pad_is_refused, REQUIRED, PAGE,
	 "A pad that does not exist gives EINVAL.")
{
	const __u32 pads[] = { dev->device->pads, 0x10000, 0xffffffff };
	struct node missing = *dev;

	NEEDS(has_crop(dev), "the pad has no crop");
	NEEDS(dev->device->entity_id, "no media graph says how many pads there are");
	FOR_EACH(pad, pads) {
		missing.pad = *pad;
		check_invalid(dev, &missing, ACTIVE, tmpf("on pad %u", *pad));
		check_invalid(dev, &missing, TRY, tmpf("(TRY) on pad %u", *pad));
	}
}

CONTRACT(pad_crop, unknown_which_is_refused, REQUIRED, PAGE,
	 "A \"which\" other than TRY or ACTIVE gives EINVAL.")
{
	NEEDS(has_crop(dev), "the pad has no crop");
	check_invalid(dev, dev, 0x100, "with which=0x100");
	check_invalid(dev, dev, 0xffffffff, "with which=0xffffffff");
}

CONTRACT(pad_crop, pad_without_crop_is_refused, REQUIRED, PAGE,
	 "On a pad that cannot crop, the crop ioctls give EINVAL.")
{
	NEEDS(!has_crop(dev), "the pad has a crop");
	check_invalid(dev, dev, ACTIVE, "on a pad without a crop");
	if (!try_has_other_routes(dev))
		check_invalid(dev, dev, TRY, "(TRY) on a pad without a crop");
}

CONTRACT(
	pad_crop, read_only_node_refuses_active, REQUIRED, PAGE,
	"On a read-only node, setting the active crop gives EPERM and changes nothing, and TRY works.")
{
	NEEDS(has_crop(dev), "the pad has no crop");
	NEEDS(subdev_is_read_only(dev), "the node is not read-only");

	struct v4l2_rect before = pad_crop(dev, ACTIVE);

	FOR_EACH(api, crop_apis) {
		struct v4l2_rect rect = rect_part(before, 4, 4, 8, 8);

		CHECK_ERRNO(EPERM, api->set(dev, ACTIVE, &rect), "%s (ACTIVE)", api->setter);
		check_reads(dev, api, ACTIVE, before, "afterwards");
		CHECK(api->set(dev, TRY, &rect) != EPERM,
		      "%s (TRY) gave EPERM, which is for ACTIVE only", api->setter);
	}
}

CONTRACT(pad_crop, reserved_is_zeroed, REQUIRED, PAGE,
	 "The crop and selection ioctls zero their reserved array.")
{
	NEEDS(has_crop(dev), "the pad has no crop");

	struct v4l2_subdev_crop crop = { .which = ACTIVE,
					 .pad = dev->pad,
					 .rect = pad_crop(dev, ACTIVE) };
	struct v4l2_subdev_selection selection = { .which = ACTIVE,
						   .pad = dev->pad,
						   .r = crop.rect };

	CHECK_ZEROES(dev, VIDIOC_SUBDEV_G_CROP, &crop, reserved);
	CHECK_ZEROES(dev, VIDIOC_SUBDEV_S_CROP, &crop, reserved);
	CHECK_ZEROES(dev, VIDIOC_SUBDEV_G_SELECTION, &selection, reserved);
	CHECK_ZEROES(dev, VIDIOC_SUBDEV_S_SELECTION, &selection, reserved);
}
