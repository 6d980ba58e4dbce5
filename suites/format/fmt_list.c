// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUM_FMT, for every buffer type that has it. */
#include "fixtures/common_rules.h"
#include "fixtures/format.h"
#include "fixtures/pixel_format.h"

#define CMD VIDIOC_ENUM_FMT

#define META_TYPES (TYPE(META_CAPTURE) | TYPE(META_OUTPUT))
#define CODEC_FLAGS                                                           \
	(V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM | V4L2_FMT_FLAG_DYN_RESOLUTION | \
	 V4L2_FMT_FLAG_ENC_CAP_FRAME_INTERVAL)
#define CSC_FLAGS                                                     \
	(V4L2_FMT_FLAG_CSC_COLORSPACE | V4L2_FMT_FLAG_CSC_XFER_FUNC | \
	 V4L2_FMT_FLAG_CSC_YCBCR_ENC | V4L2_FMT_FLAG_CSC_QUANTIZATION)

SUITE(fmt_list, .nodes = NODE_VIDEO | NODE_SDR | NODE_TOUCH,
      .types = VIDEO_TYPES | META_TYPES | TYPE(VIDEO_OVERLAY) | TYPE(SDR_CAPTURE) |
	       TYPE(SDR_OUTPUT),
      .each = EACH_TYPE | EACH_PORT);

/* That a video device has a list at all is part of fmt_set.there_is_a_listed_default. */
static struct v4l2_fmtdesc needs_list(struct node *dev)
{
	struct v4l2_fmtdesc request = { .type = dev->type }, first = request;
	int err = call(dev, CMD, &first);

	SUITE_NEEDS(err != EINVAL && err != ENOTTY, "no formats are listed");
	return request;
}

static void for_each_entry(struct node *dev,
			   void (*check)(struct node *, const struct v4l2_fmtdesc *))
{
	struct v4l2_fmtdesc entry = needs_list(dev);

	ENUMERATE(dev, CMD, &entry) {
		context("index %u (%s)", entry.index, FOURCC(entry.pixelformat));
		check(dev, &entry);
	}
}

CONTRACT(fmt_list, ends_and_is_repeatable, REQUIRED, "vidioc-enum-fmt",
	 "Formats count from index 0 until EINVAL, every later index gives EINVAL too, and an "
	 "index gives the same entry each time.")
{
	struct v4l2_fmtdesc request = needs_list(dev);

	check_list_ends(dev, CMD, &request);
	check_list_repeatable(dev, CMD, &request, NULL);
}

CONTRACT(fmt_list, none_is_listed_twice, RECOMMENDED, "vidioc-enum-fmt",
	 "The list has each format once.")
{
	struct v4l2_fmtdesc request = needs_list(dev);

	check_list_unique(dev, CMD, &request, "pixelformat");
}

static void check_text(struct node *dev UNUSED, const struct v4l2_fmtdesc *entry)
{
	const __u8 *letter = entry->description;

	CHECK(entry->pixelformat && entry->pixelformat != POISON32, "pixelformat was not set");
	if (!CHECK_STRING(entry->description, "description"))
		return;
	while (*letter && *letter < 0x80)
		letter++;
	CHECK(!*letter, "description \"%s\" is not ASCII", CLEAN(entry->description));
}

CONTRACT(fmt_list, entries_are_well_formed, REQUIRED, "vidioc-enum-fmt",
	 "Each entry has a format code and a terminated ASCII description. The index and type come "
	 "back as they went in, and the reserved array as zero.")
{
	struct v4l2_fmtdesc request = needs_list(dev);

	check_list_echoes(dev, CMD, &request, "type mbus_code");
	for_each_entry(dev, check_text);
}

static void check_absent(const struct v4l2_fmtdesc *entry, __u32 flags, const char *why)
{
	CHECK(!(entry->flags & flags), "flags has %s, %s", SYMBOL(fmt_flags, entry->flags & flags),
	      why);
}

static void check_flags(struct node *dev, const struct v4l2_fmtdesc *entry)
{
	enum pixel_coding coding = pixel_format(entry->pixelformat)->coding;

	if (!CHECK_KNOWN(fmt_flags, entry->flags, "flags"))
		return;
	if (pixel_format_is_coded(entry->pixelformat))
		CHECK(entry->flags & V4L2_FMT_FLAG_COMPRESSED, "flags lacks COMPRESSED");
	else if (coding == CODING_PLAIN)
		check_absent(entry, V4L2_FMT_FLAG_COMPRESSED, "but the format is uncompressed");

	if (!(entry->flags & V4L2_FMT_FLAG_COMPRESSED))
		check_absent(entry, CODEC_FLAGS, "which is valid only with COMPRESSED");
	else if (!is_mem2mem(dev) || coding == CODING_PARSED)
		check_absent(entry, CODEC_FLAGS, "which is for stateful codecs only");
	else if (is_output(dev))
		check_absent(entry, V4L2_FMT_FLAG_ENC_CAP_FRAME_INTERVAL, "but this is a decoder");
	else
		check_absent(entry, V4L2_FMT_FLAG_CONTINUOUS_BYTESTREAM, "but this is an encoder");

	if (!(BIT(dev->type) & META_TYPES))
		check_absent(entry, V4L2_FMT_FLAG_META_LINE_BASED, "which is for metadata only");
}

CONTRACT(
	fmt_list, flags_fit_the_format, REQUIRED, "vidioc-enum-fmt",
	"Only defined flags are set. COMPRESSED marks the compressed formats, the codec flags come "
	"with it and only on the stateful codec that they are for, and only metadata is "
	"line-based.")
{
	for_each_entry(dev, check_flags);
}

static void check_relevant(struct node *dev, const struct v4l2_fmtdesc *entry)
{
	check_absent(entry, V4L2_FMT_FLAG_EMULATED, "but drivers list only what the hardware does");
	if (is_output(dev))
		check_absent(entry, CSC_FLAGS, "but only capture converts colours on request");
}

CONTRACT(fmt_list, flags_are_relevant, RECOMMENDED, "vidioc-enum-fmt",
	 "A driver lists no emulated format, and offers colour conversion for capture only.")
{
	for_each_entry(dev, check_relevant);
}

CONTRACT(fmt_list, bus_code_is_ignored_without_io_mc, REQUIRED, "vidioc-enum-fmt",
	 "Without V4L2_CAP_IO_MC, mbus_code has no effect on the list.")
{
	struct v4l2_fmtdesc entry = needs_list(dev);

	NEEDS(!device_can(dev, V4L2_CAP_IO_MC), "the node has V4L2_CAP_IO_MC");
	ENUMERATE(dev, CMD, &entry) {
		struct v4l2_fmtdesc with_code = { .index = entry.index,
						  .type = dev->type,
						  .mbus_code = MEDIA_BUS_FMT_SBGGR8_1X8 };

		context("index %u with an mbus_code", entry.index);
		if (CHECK_ERRNO(0, call(dev, CMD, &with_code), "VIDIOC_ENUM_FMT"))
			CHECK_SYMBOL(fourcc, entry.pixelformat, with_code.pixelformat,
				     "pixelformat");
	}
}
