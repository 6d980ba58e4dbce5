// SPDX-License-Identifier: GPL-2.0-only
/* The older cropping API: VIDIOC_CROPCAP, VIDIOC_G_CROP and VIDIOC_S_CROP. */
#include "fixtures/image.h"
#include "fixtures/selection.h"

SUITE(crop, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

#define PAGE "vidioc-g-crop"
/* The most lines that a field of analogue video has in its picture. */
#define FIELD_LINES 288

static int try_get_crop(struct node *dev, struct v4l2_rect *rect)
{
	struct v4l2_crop crop = { .type = dev->type };
	int err = call(dev, VIDIOC_G_CROP, &crop);

	*rect = crop.c;
	return err;
}

static struct v4l2_rect get_crop(struct node *dev)
{
	struct v4l2_crop crop = { .type = dev->type };

	must(dev, VIDIOC_G_CROP, &crop);
	return crop.c;
}

static int try_set_crop(struct node *dev, struct v4l2_rect rect)
{
	struct v4l2_crop crop = { .type = dev->type, .c = rect };

	return call(dev, VIDIOC_S_CROP, &crop);
}

static struct v4l2_cropcap get_cropcap(struct node *dev)
{
	struct v4l2_cropcap cropcap = { .type = dev->type };

	must(dev, VIDIOC_CROPCAP, &cropcap);
	return cropcap;
}

static struct v4l2_cropcap needs_cropcap(struct node *dev)
{
	struct v4l2_cropcap cropcap = { .type = dev->type };

	SUITE_NEEDS(!call(dev, VIDIOC_CROPCAP, &cropcap), "no VIDIOC_CROPCAP");
	SUITE_NEEDS(!is_decoder(dev), "a decoder's rectangles come from its stream");
	return cropcap;
}

static struct v4l2_cropcap needs_settable_crop(struct node *dev)
{
	struct v4l2_cropcap cropcap = needs_cropcap(dev);
	struct v4l2_rect rect;

	NEEDS(!try_get_crop(dev, &rect) && !means_no_rect(try_set_crop(dev, rect)),
	      "no crop that can be set");
	return cropcap;
}

/* The core keeps the opposite meaning for some older memory-to-memory drivers. */
static const struct area *crop_area(struct node *dev)
{
	struct v4l2_rect crop, rect;

	if (is_mem2mem(dev) && !try_get_crop(dev, &crop) &&
	    (try_get_rect(dev, signal_area(dev)->active, &rect) || !rect_equal(crop, rect)))
		return buffer_area(dev);
	return signal_area(dev);
}

static void check_unsupported(int err, const char *name)
{
	CHECK(means_no_rect(err), "%s without a crop: expected ENOTTY, EINVAL or ENODATA, got %s",
	      name, errno_name(err));
}

CONTRACT(crop, ioctls_come_together, REQUIRED, "crop",
	 "A port with a crop answers CROPCAP and G_CROP. One without refuses G_CROP and S_CROP "
	 "with a documented errno.")
{
	struct v4l2_cropcap cropcap = { .type = dev->type };
	struct v4l2_rect rect;
	int err = try_get_crop(dev, &rect);

	SUITE_NEEDS(!is_decoder(dev), "a decoder's rectangles come from its stream");
	if (!err) {
		CHECK_ERRNO(0, call(dev, VIDIOC_CROPCAP, &cropcap),
			    "VIDIOC_G_CROP works, so VIDIOC_CROPCAP");
	} else if (!is_mem2mem(dev) && has_rect(dev, signal_area(dev)->active)) {
		CHECK_ERRNO(0, err, "%s can be read, so VIDIOC_G_CROP",
			    TARGET(signal_area(dev)->active));
	} else {
		SUITE_NEEDS(err != ENOTTY || call(dev, VIDIOC_CROPCAP, &cropcap) != ENOTTY,
			    "no cropping ioctls");
		check_unsupported(err, "VIDIOC_G_CROP");
		check_unsupported(try_set_crop(dev, (struct v4l2_rect){ 0, 0, 64, 64 }),
				  "VIDIOC_S_CROP");
	}
}

CONTRACT(crop, cropcap_is_coherent, REQUIRED, "vidioc-cropcap",
	 "The default and the current crop lie inside the bounds, and the pixel aspect is a "
	 "proper fraction.")
{
	struct v4l2_cropcap cropcap = needs_cropcap(dev);
	struct v4l2_rect crop;

	CHECK_SYMBOL(buf_type, dev->type, cropcap.type, "type");
	CHECK(rect_contains(cropcap.bounds, cropcap.defrect),
	      "defrect %s reaches outside bounds %s", RECT(cropcap.defrect), RECT(cropcap.bounds));
	CHECK(fract_is_valid(cropcap.pixelaspect),
	      "pixelaspect is %s; expected two numbers above zero, 1/1 for square pixels",
	      FRACT(cropcap.pixelaspect));
	if (!try_get_crop(dev, &crop))
		CHECK(rect_contains(cropcap.bounds, crop), "the crop %s reaches outside bounds %s",
		      RECT(crop), RECT(cropcap.bounds));
}

static void check_aspect(struct node *dev, __u32 framelines)
{
	struct v4l2_cropcap cropcap = get_cropcap(dev);
	struct v4l2_rect picture = cropcap.defrect;
	struct v4l2_fract aspect = cropcap.pixelaspect;
	bool pal = framelines == 625;

	/* Other sizes mean other sampling rates, or coordinates in single fields. */
	if (picture.width < 702 || picture.width > 720 || picture.height < 480)
		return;
	CHECK(pal ? aspect.numerator < aspect.denominator : aspect.numerator > aspect.denominator,
	      "pixelaspect (y/x) for a picture of %ux%u: expected about %s, got %s", picture.width,
	      picture.height, pal ? "54/59" : "11/10", FRACT(aspect));
}

CONTRACT(crop, pixel_aspect_fits_the_standard, RECOMMENDED, "vidioc-cropcap",
	 "Pixels sampled as in BT.601 are reported as wider than tall under 625 lines, and taller "
	 "than wide under 525.")
{
	needs_cropcap(dev);
	for_each_line_count(dev, check_aspect);
}

CONTRACT(crop, cropcap_is_constant, REQUIRED, "vidioc-cropcap",
	 "Setting a crop changes nothing that CROPCAP reports.")
{
	struct v4l2_cropcap before = needs_settable_crop(dev), after;

	NEEDS(!is_mem2mem(dev), "the limits follow the formats");
	NEEDS(!try_set_crop(dev, rect_part(before.bounds, 4, 4, 8, 8)), "the crop was refused");
	after = get_cropcap(dev);
	CHECK_SAME(v4l2_cropcap, &before, &after, "CROPCAP after S_CROP");
}

static void check_target(struct node *dev, __u32 target, struct v4l2_rect got, const char *name)
{
	struct v4l2_rect expected = get_rect(dev, target);

	CHECK_SAME(v4l2_rect, &expected, &got, "%s, against %s", name, TARGET(target));
}

CONTRACT(crop, agrees_with_selection, REQUIRED, "selection-api-vs-crop-api",
	 "The cropping ioctls reach the crop targets of a capture node and the compose targets of "
	 "an output. S_CROP adjusts a request as S_SELECTION does.")
{
	struct v4l2_cropcap cropcap = needs_cropcap(dev);
	struct rect_probe probes[RECT_PROBES];
	struct v4l2_rect crop;

	if (!is_mem2mem(dev)) {
		check_target(dev, signal_area(dev)->bounds, cropcap.bounds, "bounds");
		check_target(dev, signal_area(dev)->preset, cropcap.defrect, "defrect");
	}
	if (try_get_crop(dev, &crop))
		return;

	rect_probes(probes, cropcap.bounds);
	FOR_EACH(probe, probes) {
		int err = try_set_crop(dev, probe->rect);
		__u32 target = crop_area(dev)->active;

		context("after S_CROP %s (%s)", RECT(probe->rect), probe->name);
		check_target(dev, target, get_crop(dev), "G_CROP");
		if (is_mem2mem(dev))
			continue;

		crop = get_crop(dev);
		if (CHECK_ERRNO(try_set_rect(dev, target, 0, &probe->rect), err,
				"S_CROP, against S_SELECTION") &&
		    !err)
			CHECK_SAME(v4l2_rect, &probe->rect, &crop,
				   "the result, against that of S_SELECTION");
	}
}

CONTRACT(crop, field_order_is_kept, REQUIRED, PAGE,
	 "With interlaced video, the top of the crop moves in steps of two lines, so that the "
	 "fields cannot swap.")
{
	struct v4l2_cropcap cropcap = needs_settable_crop(dev);
	__u32 field = get_image(dev).field;
	struct v4l2_rect request = rect_part(cropcap.bounds, 4, 4, 8, 8), first, got;

	NEEDS(V4L2_FIELD_HAS_BOTH(field), "the image does not hold two fields");
	NEEDS(cropcap.defrect.height > FIELD_LINES, "the crop may be counted in lines of a field");
	NEEDS(!try_set_crop(dev, request), "the crop was refused");
	first = get_crop(dev);
	for (int step = 0; step < 3; step++) {
		request.top++;
		try_set_crop(dev, request);
		got = get_crop(dev);
		if (!CHECK(!((got.top ^ first.top) & 1),
			   "the top can be %d and %d, which lie in different fields", first.top,
			   got.top))
			return;
	}
}

CONTRACT(crop, wrong_buffer_type_is_refused, REQUIRED, "vidioc-cropcap",
	 "A buffer type that the node does not have gives EINVAL.")
{
	struct v4l2_cropcap cropcap = needs_cropcap(dev);
	struct v4l2_crop crop = { .c = cropcap.defrect };

	check_rect_types_refused(dev, VIDIOC_CROPCAP, &cropcap);
	check_rect_types_refused(dev, VIDIOC_G_CROP, &crop);
	check_rect_types_refused(dev, VIDIOC_S_CROP, &crop);
}

CONTRACT(crop, either_planar_type_works, REQUIRED, PAGE,
	 "On a multi-planar node, the cropping ioctls take the type with and without _MPLANE.")
{
	struct v4l2_cropcap multi = needs_cropcap(dev);
	struct node *single = as_single_planar(dev);
	struct v4l2_cropcap cropcap = get_cropcap(single);
	struct v4l2_rect expected, got;

	cropcap.type = multi.type;
	CHECK_SAME(v4l2_cropcap, &multi, &cropcap, "CROPCAP without _MPLANE");
	if (try_get_crop(dev, &expected))
		return;
	got = get_crop(single);
	CHECK_SAME(v4l2_rect, &expected, &got, "G_CROP without _MPLANE");
	CHECK_ERRNO(try_set_crop(dev, expected), try_set_crop(single, expected),
		    "S_CROP without _MPLANE");
}
