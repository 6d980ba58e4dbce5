// SPDX-License-Identifier: GPL-2.0-only
/* What G_FMT, TRY_FMT and S_FMT promise for VBI, SDR and metadata alike. */
#include "fixtures/common_rules.h"
#include "fixtures/data_format.h"

SUITE(data_set, .nodes = NODE_VIDEO | NODE_VBI | NODE_SDR, .types = DATA_TYPES,
      .each = EACH_TYPE | EACH_PORT);

static struct v4l2_format settable_format(struct node *dev)
{
	struct v4l2_format current = get_data_format(dev);

	needs_settable_data(dev);
	return current;
}

static void needs_try(struct node *dev)
{
	struct v4l2_format format = settable_format(dev);
	int err = call(dev, VIDIOC_TRY_FMT, &format);

	/* The V4L2 core gives EINVAL where only another type of the node has it. */
	NEEDS(err != ENOTTY && err != EINVAL, "no TRY_FMT");
}

CONTRACT(data_set, current_format_can_be_set, REQUIRED, "vidioc-g-fmt",
	 "G_FMT reports a format before any is set. S_FMT exists, and grants that format.")
{
	struct v4l2_format current = settable_format(dev), granted = current;

	if (type_is(dev, RAW_VBI_TYPES))
		granted.fmt.vbi.flags = 0;
	must(dev, VIDIOC_S_FMT, &granted);
	/* A service_set makes the driver choose the lines afresh. */
	if (type_is(dev, SLICED_VBI_TYPES))
		CHECK_SYMBOL(buf_type, current.type, granted.type, "type from S_FMT");
	else
		CHECK_SAME(v4l2_format, &current, &granted, "S_FMT with the current format");
}

/* The page for raw VBI lets a driver refuse what is ambiguous. */
static bool is_ambiguous(const struct node *dev, const struct v4l2_format *request)
{
	const struct v4l2_vbi_format *vbi = &request->fmt.vbi;

	return type_is(dev, RAW_VBI_TYPES) &&
	       (!vbi->count[0] || vbi->start[0] + vbi->count[0] > V4L2_VBI_ITU_625_F2_START);
}

static void check_adjusted(struct node *dev, const struct v4l2_format *request)
{
	struct v4l2_format format = *request;
	int err = call(dev, VIDIOC_S_FMT, &format);

	/* VBI lines may be taken, for example by a video crop that overlaps them. */
	if (err == EBUSY && type_is(dev, RAW_VBI_TYPES | SLICED_VBI_TYPES))
		return;
	if (err != EINVAL || !is_ambiguous(dev, request))
		CHECK_ERRNO(0, err, "S_FMT");
}

CONTRACT(data_set, requests_are_adjusted, RECOMMENDED, "vidioc-g-fmt",
	 "What the device cannot do is adjusted, not refused.")
{
	settable_format(dev);
	for_each_data_request(dev, check_adjusted);
}

static void check_in_force(struct node *dev, const struct v4l2_format *request)
{
	struct v4l2_format granted = *request, current;

	if (call(dev, VIDIOC_S_FMT, &granted))
		return;
	current = get_format(dev);
	CHECK_SAME(v4l2_format, &granted, &current, "G_FMT after S_FMT");
}

CONTRACT(data_set, set_returns_what_get_returns, REQUIRED, "vidioc-g-fmt",
	 "S_FMT returns the format that is then in force, exactly as G_FMT reports it.")
{
	settable_format(dev);
	for_each_data_request(dev, check_in_force);
}

static void check_try_agrees(struct node *dev, const struct v4l2_format *request)
{
	struct v4l2_format tried = *request, granted = *request;
	int tried_err = call(dev, VIDIOC_TRY_FMT, &tried);
	int err = call(dev, VIDIOC_S_FMT, &granted);

	if (err != EBUSY && CHECK_ERRNO(err, tried_err, "TRY_FMT, against S_FMT") && !err)
		CHECK_SAME(v4l2_format, &granted, &tried, "TRY_FMT, against S_FMT");
}

CONTRACT(data_set, try_answers_as_set_does, REQUIRED, "vidioc-g-fmt",
	 "TRY_FMT and S_FMT give identical answers to the same request.")
{
	needs_try(dev);
	for_each_data_request(dev, check_try_agrees);
}

static void check_try_is_idle(struct node *dev, const struct v4l2_format *request)
{
	struct v4l2_format before = get_format(dev), tried = *request, after;

	call(dev, VIDIOC_TRY_FMT, &tried);
	after = get_format(dev);
	CHECK_SAME(v4l2_format, &before, &after, "G_FMT after TRY_FMT");
}

CONTRACT(data_set, try_changes_nothing, REQUIRED, "vidioc-g-fmt",
	 "After TRY_FMT, G_FMT reports what it did before.")
{
	needs_try(dev);
	for_each_data_request(dev, check_try_is_idle);
}

static void check_survives(struct node *dev, const struct v4l2_format *request)
{
	struct v4l2_format chosen = *request, later;

	if (call(dev, VIDIOC_S_FMT, &chosen))
		return;
	chosen = get_format(dev);
	node_reopen(dev);
	later = get_format(dev);
	CHECK_SAME(v4l2_format, &chosen, &later, "G_FMT after reopening");
}

CONTRACT(data_set, choice_survives_reopening, REQUIRED, "format",
	 "The format belongs to the device, and is still there after the node is closed.")
{
	settable_format(dev);
	NEEDS(!is_mem2mem(dev), "each handle of a memory-to-memory node has its own format");
	for_each_data_request(dev, check_survives);
}

/* Where the reserved part of the format begins, and where it ends. */
static size_t unused_from(const struct node *dev)
{
	if (type_is(dev, RAW_VBI_TYPES))
		return offsetof(struct v4l2_vbi_format, reserved);
	if (type_is(dev, SLICED_VBI_TYPES))
		return offsetof(struct v4l2_sliced_vbi_format, reserved);
	if (type_is(dev, SDR_TYPES))
		return offsetof(struct v4l2_sdr_format, reserved);
	return sizeof(struct v4l2_meta_format);
}

static size_t unused_until(const struct node *dev)
{
	if (type_is(dev, RAW_VBI_TYPES))
		return sizeof(struct v4l2_vbi_format);
	if (type_is(dev, SLICED_VBI_TYPES))
		return sizeof(struct v4l2_sliced_vbi_format);
	if (type_is(dev, SDR_TYPES))
		return sizeof(struct v4l2_sdr_format);
	return sizeof(((struct v4l2_format *)0)->fmt.raw_data);
}

CONTRACT(data_set, reserved_is_zeroed, REQUIRED, "vidioc-g-fmt",
	 "The reserved array of the format comes back as zero. For metadata, so does the rest of "
	 "the union.")
{
	const unsigned int commands[] = { VIDIOC_G_FMT, VIDIOC_TRY_FMT, VIDIOC_S_FMT };
	struct v4l2_format current = settable_format(dev);

	NEEDS(sizeof(long) > 4 || type_is(dev, RAW_VBI_TYPES | SLICED_VBI_TYPES | SDR_TYPES),
	      "a 64-bit kernel does not copy the rest of the union back to a 32-bit program");
	FOR_EACH(cmd, commands)
		check_zeroes(dev, *cmd, &current,
			     offsetof(struct v4l2_format, fmt) + unused_from(dev),
			     unused_until(dev) - unused_from(dev), "the reserved part");
}
