// SPDX-License-Identifier: GPL-2.0-only
/* Negotiating an image format with VIDIOC_G_FMT, VIDIOC_TRY_FMT and VIDIOC_S_FMT. */
#include <fcntl.h>

#include "fixtures/image_probe.h"

#define NO_FORMAT v4l2_fourcc('n', 'o', 'n', 'e')

SUITE(fmt_set, .nodes = NODE_VIDEO | NODE_TOUCH, .types = VIDEO_TYPES,
      .each = EACH_TYPE | EACH_PORT);

/* A codec takes the size of its coded side, and of what it decodes, from the stream. */
static void check_has_size(struct node *dev, struct mode mode, const char *source)
{
	if (is_mem2mem(dev) && (!is_output(dev) || !pixel_layout(mode.pixelformat)))
		return;
	CHECK(mode.width && mode.height && mode.width <= INT32_MAX && mode.height <= INT32_MAX,
	      "%s gave %s; expected a size that the device can use", source, mode_name(mode));
}

CONTRACT(fmt_set, there_is_a_listed_default, REQUIRED, "format",
	 "G_FMT reports a format before any is set. It has a size, and ENUM_FMT lists it.")
{
	struct listed_formats list = list_formats(dev);
	struct mode current = get_image(dev).mode;

	REQUIRE(list.count, "VIDIOC_ENUM_FMT lists nothing, but every video device must have it");
	check_has_size(dev, current, "VIDIOC_G_FMT");
	CHECK(format_is_listed(&list, current.pixelformat),
	      "the current format is %s, which VIDIOC_ENUM_FMT does not list",
	      FOURCC(current.pixelformat));
}

CONTRACT(fmt_set, current_format_can_be_set, REQUIRED, "vidioc-g-fmt",
	 "S_FMT exists, and grants what G_FMT reported, with the type unchanged.")
{
	struct image current = get_image(dev), got;
	struct v4l2_format format = get_format(dev);

	REQUIRE(format.type == dev->type, "VIDIOC_G_FMT changed type to %u", format.type);
	must(dev, VIDIOC_S_FMT, &format);
	REQUIRE(format.type == dev->type, "VIDIOC_S_FMT changed type to %u", format.type);
	got = image_of(&format);
	CHECK_SAME_IMAGE(dev, &current, &got, "VIDIOC_S_FMT with the current format");
}

CONTRACT(fmt_set, listed_formats_can_be_set, REQUIRED, "format",
	 "S_FMT grants each pixel format that ENUM_FMT lists.")
{
	struct listed_formats list = list_formats(dev);

	for (size_t i = 0; i < list.count; i++) {
		struct image asked = image_request(list.items[i].mode), got;

		context("index %zu", i);
		if (CHECK_ERRNO(0, negotiate_image(dev, VIDIOC_S_FMT, &asked, &got),
				"VIDIOC_S_FMT for %s", mode_name(asked.mode)))
			CHECK_SYMBOL(fourcc, asked.mode.pixelformat, got.mode.pixelformat,
				     "pixelformat from VIDIOC_S_FMT");
	}
}

static void check_lands_in_list(struct node *dev, const struct listed_formats *list,
				struct mode mode)
{
	struct image asked = image_request(mode), got;

	if (!format_is_listed(list, mode.pixelformat) && !propose_image(dev, &asked, &got))
		CHECK(format_is_listed(list, got.mode.pixelformat),
		      "asked for %s and got %s, which VIDIOC_ENUM_FMT does not list",
		      FOURCC(mode.pixelformat), FOURCC(got.mode.pixelformat));
}

CONTRACT(fmt_set, only_listed_formats_are_granted, REQUIRED, "vidioc-enum-fmt",
	 "Whatever pixel format is asked for, the one that comes back is listed.")
{
	struct listed_formats list = list_formats(dev);
	struct mode mode = get_image(dev).mode;

	for (size_t i = 0; i <= pixel_format_count; i++) {
		mode.pixelformat = i < pixel_format_count ? pixel_formats[i].fourcc : NO_FORMAT;
		check_lands_in_list(dev, &list, mode);
	}
}

CONTRACT(fmt_set, unknown_pixel_format_is_replaced, RECOMMENDED, "vidioc-g-fmt",
	 "A pixel format that the device lacks is replaced, not refused.")
{
	const __u32 codes[] = { 0, NO_FORMAT };
	struct mode mode = get_image(dev).mode;

	FOR_EACH(code, codes) {
		struct image asked = image_request((struct mode){ *code, mode.width, mode.height });
		struct image got;
		int err = negotiate_image(dev, VIDIOC_TRY_FMT, &asked, &got);

		context("pixelformat %#x", *code);
		if (err != ENOTTY)
			CHECK_ERRNO(0, err, "VIDIOC_TRY_FMT");
		CHECK_ERRNO(0, negotiate_image(dev, VIDIOC_S_FMT, &asked, &got), "VIDIOC_S_FMT");
	}
}

static void check_adjusted(struct node *dev, const struct image *asked)
{
	struct image got;

	if (CHECK_ERRNO(0, propose_image(dev, asked, &got), "the request should be adjusted"))
		check_has_size(dev, got.mode, "the driver");
}

CONTRACT(fmt_set, size_and_stride_are_adjusted, REQUIRED, "pixfmt-v4l2",
	 "A size or stride that the device cannot do is adjusted to one that it can, not refused.")
{
	for_each_image_request(dev, check_adjusted);
}

/* Such an image has no one size to agree on. fmt_layout reports it. */
static bool is_ambiguous(const struct image *image)
{
	const struct pixel_layout *layout = pixel_layout(image->mode.pixelformat);

	return layout &&
	       (image->mode.width % layout->h_factor || image->mode.height % layout->v_factor ||
		image->planes[0].stride % layout_stride_divisor(layout));
}

static void check_get_agrees(struct node *dev, const struct image *asked)
{
	struct image set, got;

	if (negotiate_image(dev, VIDIOC_S_FMT, asked, &set) || is_ambiguous(&set))
		return;
	got = get_image(dev);
	CHECK_SAME_IMAGE(dev, &set, &got, "VIDIOC_G_FMT against the answer of VIDIOC_S_FMT");
}

static void check_size_kept(struct node *dev, const struct image *asked)
{
	if (!asked->planes[0].stride)
		check_get_agrees(dev, asked);
}

CONTRACT(fmt_set, set_returns_what_get_returns, REQUIRED, "vidioc-g-fmt",
	 "S_FMT returns the format that is then in force, exactly as G_FMT reports it.")
{
	for_each_image_request(dev, check_size_kept);
}

static void check_stride_kept(struct node *dev, const struct image *asked)
{
	if (asked->planes[0].stride)
		check_get_agrees(dev, asked);
}

CONTRACT(
	fmt_set, granted_stride_is_kept, REQUIRED, "vidioc-g-fmt",
	"After a request for a stride, G_FMT reports the bytesperline and sizeimage that S_FMT granted.")
{
	for_each_image_request(dev, check_stride_kept);
}

static void check_try_agrees(struct node *dev, const struct image *asked)
{
	struct image tried, set;
	int try_err = negotiate_image(dev, VIDIOC_TRY_FMT, asked, &tried);
	int set_err = negotiate_image(dev, VIDIOC_S_FMT, asked, &set);

	if (set_err != EBUSY &&
	    CHECK_ERRNO(set_err, try_err, "VIDIOC_TRY_FMT against VIDIOC_S_FMT") && !set_err)
		CHECK_SAME_IMAGE(dev, &set, &tried, "VIDIOC_TRY_FMT against VIDIOC_S_FMT");
}

CONTRACT(fmt_set, try_answers_as_set_does, REQUIRED, "vidioc-g-fmt",
	 "TRY_FMT and S_FMT give identical answers to the same request.")
{
	needs_try_format(dev);
	for_each_image_request(dev, check_try_agrees);
}

static void check_try_is_harmless(struct node *dev, const struct image *asked)
{
	struct image before = get_image(dev), after;

	negotiate_image(dev, VIDIOC_TRY_FMT, asked, &after);
	after = get_image(dev);
	CHECK_SAME_IMAGE(dev, &before, &after, "VIDIOC_G_FMT after VIDIOC_TRY_FMT");
}

CONTRACT(fmt_set, try_changes_nothing, REQUIRED, "vidioc-g-fmt",
	 "After TRY_FMT, G_FMT reports what it did before.")
{
	needs_try_format(dev);
	for_each_image_request(dev, check_try_is_harmless);
}

static void check_stable(struct node *dev, const struct image *got)
{
	struct image again;

	if (CHECK_ERRNO(0, propose_image(dev, got, &again), "asking for the answer"))
		CHECK_SAME_IMAGE(dev, got, &again, "asking for the answer");
}

CONTRACT(fmt_set, answer_is_granted_as_it_stands, RECOMMENDED, "vidioc-g-fmt",
	 "A format that the driver has returned is not adjusted further when it is asked for.")
{
	for_each_image_answer(dev, check_stable);
}

CONTRACT(fmt_set, choice_survives_reopening, REQUIRED, "format",
	 "The format belongs to the device: another handle sees it, and it is still there after "
	 "the last one is closed.")
{
	struct image chosen, got;
	struct node *second;
	int err;

	NEEDS(!is_mem2mem(dev), "each handle of a memory-to-memory node has its own formats");
	chosen = needs_other_image(dev);
	NEEDS(!negotiate_image(dev, VIDIOC_S_FMT, &chosen, &chosen), "the format cannot be set");
	chosen = get_image(dev);

	second = node_try_open(dev, O_RDWR, &err);
	if (second) {
		got = get_image(second);
		CHECK_SAME_IMAGE(dev, &chosen, &got, "VIDIOC_G_FMT on a second handle");
		node_close(second);
	}
	node_reopen(dev);
	got = get_image(dev);
	CHECK_SAME_IMAGE(dev, &chosen, &got, "VIDIOC_G_FMT after close() and open()");
}
