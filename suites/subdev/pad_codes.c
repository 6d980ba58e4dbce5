// SPDX-License-Identifier: GPL-2.0-only
/* The media bus codes that a pad lists. */
#include "fixtures/pad_rules.h"

SUITE(pad_codes, .nodes = NODE_SUBDEV, .each = EACH_PAD);

#define PAGE "vidioc-subdev-enum-mbus-code"
#define ENUM VIDIOC_SUBDEV_ENUM_MBUS_CODE

static struct v4l2_subdev_mbus_code_enum needs_codes(struct node *dev, __u32 which)
{
	struct v4l2_subdev_mbus_code_enum first = { .which = ACTIVE, .pad = dev->pad };
	int err = call(dev, ENUM, &first);

	SUITE_NEEDS(err != ENOTTY && err != EINVAL, "the pad lists no codes");
	return (struct v4l2_subdev_mbus_code_enum){ .which = which, .pad = dev->pad };
}

CONTRACT(pad_codes, list_is_well_formed, REQUIRED, PAGE,
	 "The list of codes ends with EINVAL, is the same each time, returns the request's own "
	 "fields and zeroes reserved. A missing pad or an unknown \"which\" gives EINVAL.")
{
	struct v4l2_subdev_mbus_code_enum request = needs_codes(dev, ACTIVE);

	check_pad_list(dev, ENUM, &request, "pad which");
	check_pad_and_which_refused(dev, ENUM, &request);
	request.which = TRY;
	check_list_echoes(dev, ENUM, &request, "pad which");
}

CONTRACT(pad_codes, codes_are_known_and_distinct, REQUIRED, PAGE,
	 "Each entry has a media bus code and flags that exist, and no code is listed twice.")
{
	struct v4l2_subdev_mbus_code_enum entry = needs_codes(dev, ACTIVE);

	check_list_unique(dev, ENUM, &entry, "code");
	ENUMERATE(dev, ENUM, &entry) {
		CHECK_KNOWN(bus_code, entry.code, "code at index %u", entry.index);
		CHECK_KNOWN(bus_code_flags, entry.flags, "flags at index %u", entry.index);
	}
}

CONTRACT(pad_codes, code_in_force_is_listed, RECOMMENDED, PAGE,
	 "The code of a pad's active format is one that the pad lists.")
{
	struct v4l2_subdev_mbus_code_enum entry = needs_codes(dev, ACTIVE);
	bool listed = false;

	NEEDS(pad_has_format(dev), "the pad has no format");

	__u32 code = pad_format(dev, ACTIVE).code;

	ENUMERATE(dev, ENUM, &entry)
		listed |= entry.code == code;
	CHECK(listed, "SUBDEV_G_FMT reports %s, which is not among the %u listed codes",
	      SYMBOL(bus_code, code), entry.index);
}

/* At a size that is listed for the code, as a sensor may have it in one mode only. */
static bool takes_code(struct node *dev, __u32 code)
{
	struct v4l2_subdev_frame_size_enum size = { .which = TRY, .pad = dev->pad, .code = code };
	struct v4l2_mbus_framefmt format = pad_format(dev, TRY);

	format.code = code;
	if (!call(dev, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &size)) {
		format.width = size.max_width;
		format.height = size.max_height;
	}
	return pad_apply_format(dev, TRY, format).code == code;
}

/* Whether some code on some sink pad lets a source pad have @code. */
static bool takes_code_from_a_sink(struct node *dev, __u32 code)
{
	for (__u32 pad = 0; pad_is_source(dev, dev->pad) && pad < dev->device->pads; pad++) {
		struct v4l2_subdev_mbus_code_enum entry = { .which = TRY, .pad = pad };
		struct node sink = on_pad(dev, pad);

		if (!pad_is_sink(dev, pad) || !pad_has_format(&sink))
			continue;
		if (takes_code(&sink, code) && takes_code(dev, code))
			return true;
		ENUMERATE(dev, ENUM, &entry)
			if (takes_code(&sink, entry.code) && takes_code(dev, code))
				return true;
	}
	return false;
}

CONTRACT(pad_codes, listed_codes_can_be_set, RECOMMENDED, PAGE,
	 "A pad takes each code that it lists, if need be after a change on a sink pad.")
{
	size_t count;

	needs_codes(dev, TRY);
	NEEDS(pad_has_format(dev), "the pad has no format");
	NEEDS(dev->device->entity_id || dev->device->pads == 1,
	      "no graph says which pads are sinks");
	needs_settable_format(dev, TRY);

	struct v4l2_subdev_mbus_code_enum *codes = pad_codes(dev, TRY, &count);

	/* The search is long, so the first code that is out of reach ends it. */
	for (size_t i = 0; i < count; i++)
		REQUIRE(takes_code(dev, codes[i].code) ||
				takes_code_from_a_sink(dev, codes[i].code),
			"%s is listed at index %zu, but SUBDEV_S_FMT replaces it with %s",
			SYMBOL(bus_code, codes[i].code), i,
			SYMBOL(bus_code, pad_format(dev, TRY).code));
}

CONTRACT(pad_codes, another_code_leaves_no_trace, RECOMMENDED, "vidioc-subdev-g-fmt",
	 "A format that a pad has taken is taken again after another code, with its own size and "
	 "colorimetry.")
{
	size_t count;

	needs_codes(dev, ACTIVE);

	struct v4l2_subdev_mbus_code_enum *codes = pad_codes(dev, ACTIVE, &count);

	NEEDS(count > 1, "the pad lists only one code");
	needs_settable_format(dev, TRY);
	subdev_try_from_active(dev);
	for (size_t i = 0; i < count; i++)
		if (!CHECK_THAT(pad_trace_of_code(dev, codes[i].code),
				"going back to the first format after %s",
				SYMBOL(bus_code, codes[i].code)))
			break;
}
