// SPDX-License-Identifier: GPL-2.0-only
/* Getting, setting and trying the format of one pad. */
#include <stdlib.h>

#include "fixtures/pad_rules.h"

SUITE(pad_format, .nodes = NODE_SUBDEV, .each = EACH_PAD);

#define PAGE "vidioc-subdev-g-fmt"

/* The first few differ from the active format in their size alone. */
#define SIZE_PROBES 7

static struct probe {
	const char *name;
	struct v4l2_mbus_framefmt format;
} probes[SIZE_PROBES + 5];

/* The last alone has a field order and colorimetry that are not in their enums. */
#define UNKNOWN_VALUES (&probes[ARRAY_SIZE(probes) - 1])

static struct v4l2_mbus_framefmt *add_probe(struct probe **next, const char *name,
					    struct v4l2_mbus_framefmt format, __u32 width,
					    __u32 height)
{
	format.width = width;
	format.height = height;
	**next = (struct probe){ name, format };
	return &(*next)++->format;
}

/* What the driver left unset is one finding. It must not spoil requests or comparisons. */
static struct v4l2_mbus_framefmt without_unset(struct v4l2_mbus_framefmt format)
{
	__u16 *const members[] = { &format.ycbcr_enc, &format.quantization, &format.xfer_func };

	if (format.field == POISON32)
		format.field = V4L2_FIELD_NONE;
	if (format.colorspace == POISON32)
		format.colorspace = V4L2_COLORSPACE_DEFAULT;
	FOR_EACH(member, members)
		if (**member == (__u16)POISON32)
			**member = 0;
	return format;
}

/* A driver that could not be put back after it is left to pad_codes, which only tries it. */
static __u32 last_code(struct node *dev, __u32 which, __u32 otherwise)
{
	size_t count;
	struct v4l2_subdev_mbus_code_enum *codes = pad_codes(dev, ACTIVE, &count);
	__u32 code = count ? codes[count - 1].code : otherwise;
	struct node *scratch;

	if (which == TRY || code == otherwise)
		return code;
	scratch = node_open_again(dev);
	subdev_try_from_active(scratch);
	if (pad_trace_of_code(scratch, code))
		code = otherwise;
	node_close(scratch);
	return code;
}

static void needs_probes(struct node *dev, __u32 which)
{
	needs_settable_format(dev, which);

	struct v4l2_mbus_framefmt now = without_unset(pad_format(dev, ACTIVE)), *colour;
	__u32 width = now.width, height = now.height;
	struct probe *next = probes;

	add_probe(&next, "half the size", now, width / 2, height / 2);
	add_probe(&next, "twice the size", now, width * 2, height * 2);
	add_probe(&next, "an odd size", now, (width - width / 8) | 1, (height - height / 8) | 1);
	add_probe(&next, "one pixel", now, 1, 1);
	add_probe(&next, "empty", now, 0, 0);
	add_probe(&next, "too large", now, 30000, 30000);
	add_probe(&next, "the size at the start", now, width, height);
	add_probe(&next, "the largest numbers", now, UINT32_MAX, UINT32_MAX);
	add_probe(&next, "the last listed code", now, width, height)->code =
		last_code(dev, which, now.code);
	add_probe(&next, "an unknown code", now, width, height)->code = NO_BUS_CODE;
	add_probe(&next, "all zeros", (struct v4l2_mbus_framefmt){ 0 }, 0, 0);
	colour = add_probe(&next, "an unknown field order and colorimetry", now, width, height);
	colour->field = colour->colorspace = 0xfe;
	colour->ycbcr_enc = colour->quantization = colour->xfer_func = 0xfe;
}

static struct v4l2_mbus_framefmt apply(struct node *dev, __u32 which, const struct probe *probe)
{
	context("SUBDEV_S_FMT (%s) of %s (%s)", SYMBOL(which, which),
		pad_format_name(probe->format), probe->name);

	struct v4l2_mbus_framefmt result = probe->format;
	int err = pad_set_format(dev, which, &result);

	if (err)
		FAIL("expected the format to be adjusted, got %s", errno_name(err));
	return result;
}

static void check_reads(struct node *dev, __u32 which, struct v4l2_mbus_framefmt expected,
			const char *when)
{
	CHECK_THAT(pad_format_difference(without_unset(expected),
					 without_unset(pad_format(dev, which))),
		   "SUBDEV_G_FMT (%s) %s", SYMBOL(which, which), when);
}

static void check_valid(struct v4l2_mbus_framefmt format)
{
	CHECK_KNOWN(bus_code, format.code, "code");
	CHECK(bus_code_is_fixed(format.code) || (format.width && format.height),
	      "the size %ux%u is empty", format.width, format.height);
	CHECK(format.width != POISON32 && format.height != POISON32, "the size is not filled in");
	CHECK_KNOWN(field, format.field, "field");
	CHECK_KNOWN(colorspace, format.colorspace, "colorspace");
	CHECK_KNOWN(encoding, format.ycbcr_enc, "ycbcr_enc");
	CHECK_KNOWN(quantization, format.quantization, "quantization");
	CHECK_KNOWN(xfer_func, format.xfer_func, "xfer_func");
	CHECK_KNOWN(bus_flags, format.flags, "flags");
	if (bus_code_is_fixed(format.code))
		return;
	if (bus_code_is_metadata(format.code))
		CHECK(!(format.field | format.colorspace | format.ycbcr_enc | format.quantization |
			format.xfer_func),
		      "metadata has a field order or colorimetry: %s",
		      SHOW(v4l2_mbus_framefmt, &format));
	else
		CHECK(format.field != V4L2_FIELD_ANY, "field is ANY, which is for requests only");
}

CONTRACT(pad_format, active_format_is_valid, REQUIRED, "subdev-formats",
	 "The driver fills in the whole format: a size, and a code, field order and colorimetry "
	 "that exist. The last two are zero for metadata.")
{
	needs_pad_format(dev);
	check_valid(pad_format(dev, ACTIVE));
}

CONTRACT(pad_format, adjusted_format_is_valid, REQUIRED, "subdev-formats",
	 "Whatever size and code are asked for, the answer has a size, a code that exists, and a "
	 "field order other than ANY.")
{
	needs_probes(dev, TRY);
	subdev_try_from_active(dev);
	FOR_EACH(probe, probes)
		if (probe != UNKNOWN_VALUES)
			check_valid(apply(dev, TRY, probe));
}

/* Only implied: a bridge that does not look at the picture can carry any, and stores them. */
CONTRACT(pad_format, unknown_values_are_replaced, RECOMMENDED, "subdev-formats",
	 "A field order or colorimetry that does not exist is replaced with one that does.")
{
	needs_probes(dev, TRY);
	subdev_try_from_active(dev);
	check_valid(apply(dev, TRY, UNKNOWN_VALUES));
}

CONTRACT(pad_format, any_request_is_adjusted, REQUIRED, PAGE,
	 "A format that the hardware cannot do is adjusted, never refused. The set returns what a "
	 "get then returns, and asking for that result changes nothing.")
{
	needs_probes(dev, ACTIVE);
	FOR_EACH(probe, probes) {
		struct v4l2_mbus_framefmt result = apply(dev, ACTIVE, probe);

		check_reads(dev, ACTIVE, result, "afterwards");
		CHECK_THAT(pad_format_difference(result, pad_apply_format(dev, ACTIVE, result)),
			   "asking again for the result");
	}
}

static bool is_nearer(struct v4l2_mbus_framefmt wanted, struct v4l2_mbus_framefmt a,
		      struct v4l2_mbus_framefmt b)
{
	return a.code == b.code &&
	       llabs((int64_t)a.width - wanted.width) < llabs((int64_t)b.width - wanted.width) &&
	       llabs((int64_t)a.height - wanted.height) < llabs((int64_t)b.height - wanted.height);
}

CONTRACT(pad_format, adjustment_is_close, RECOMMENDED, PAGE,
	 "An adjusted size is as close to the request as possible: no size that the driver accepts "
	 "is nearer in both width and height.")
{
	struct v4l2_mbus_framefmt results[SIZE_PROBES];

	needs_probes(dev, TRY);
	subdev_try_from_active(dev);
	for (size_t i = 0; i < SIZE_PROBES; i++)
		results[i] = apply(dev, TRY, &probes[i]);
	context_end();
	for (size_t i = 0; i < SIZE_PROBES; i++)
		FOR_EACH(accepted, results)
			if (!CHECK(!is_nearer(probes[i].format, *accepted, results[i]),
				   "%s became %s, though the driver accepts the nearer %s",
				   pad_format_name(probes[i].format), pad_format_name(results[i]),
				   pad_format_name(*accepted)))
				break;
}

CONTRACT(pad_format, active_belongs_to_the_device, REQUIRED, PAGE,
	 "The active format is the same on every handle, and outlasts the one that set it.")
{
	needs_probes(dev, ACTIVE);

	struct node *other = node_open_again(dev);
	struct v4l2_mbus_framefmt result = apply(dev, ACTIVE, &probes[0]);

	check_reads(other, ACTIVE, result, "on another handle");
	node_close(other);
	node_reopen(dev);
	check_reads(dev, ACTIVE, result, "after closing and opening the node");
}

CONTRACT(pad_format, try_is_adjusted_as_active, REQUIRED, PAGE,
	 "A TRY format is adjusted exactly as an active one would be, and reads back.")
{
	needs_probes(dev, ACTIVE);
	subdev_try_from_active(dev);
	FOR_EACH(probe, probes) {
		struct v4l2_mbus_framefmt tried = apply(dev, TRY, probe);

		check_reads(dev, TRY, tried, "afterwards");
		CHECK_THAT(
			pad_format_difference(pad_apply_format(dev, ACTIVE, probe->format), tried),
			"the TRY result, against the active one");
	}
}

CONTRACT(pad_format, try_stays_in_its_handle, REQUIRED, PAGE,
	 "Setting a TRY format changes no active format or rectangle on any pad, and no TRY format "
	 "of another handle.")
{
	needs_probes(dev, TRY);

	struct node *other = node_open_again(dev);

	subdev_try_active_routes(other);

	struct v4l2_mbus_framefmt theirs = pad_format(other, TRY);
	const struct pad_state *before = subdev_state(dev);

	FOR_EACH(probe, probes) {
		apply(dev, TRY, probe);
		check_reads(other, TRY, theirs, "on another handle");
		if (!CHECK_THAT(subdev_state_difference(dev, before), "the active state"))
			break;
	}
}

CONTRACT(pad_format, try_ignores_active, REQUIRED, PAGE,
	 "A TRY format stays as it was set when the active format changes.")
{
	needs_probes(dev, ACTIVE);

	struct v4l2_mbus_framefmt tried = apply(dev, TRY, &probes[0]);

	apply(dev, ACTIVE, &probes[1]);
	check_reads(dev, TRY, tried, "afterwards");
}

CONTRACT(pad_format, try_starts_from_a_default, RECOMMENDED, PAGE,
	 "A new handle starts with a valid TRY format, which does not depend on the active one.")
{
	needs_pad_format(dev);

	struct v4l2_mbus_framefmt first = pad_format(dev, TRY);

	check_valid(first);
	if (subdev_is_read_only(dev))
		return;
	needs_probes(dev, ACTIVE);
	apply(dev, ACTIVE, &probes[0]);
	node_reopen(dev);
	subdev_try_active_routes(dev);
	check_reads(dev, TRY, first, "on a new handle");
}

static void check_request_handling(struct node *dev, unsigned int cmd,
				   struct v4l2_subdev_format request)
{
	struct v4l2_subdev_format answer = request;

	if (call(dev, cmd, &answer) == ENOTTY)
		return;
	CHECK_EQ(request.pad, answer.pad, "pad from %s", ioctl_name(cmd));
	CHECK_SYMBOL(which, request.which, answer.which, "which from %s", ioctl_name(cmd));
	CHECK_ZEROES(dev, cmd, &request, reserved);
	CHECK_ZEROES(dev, cmd, &request, format.reserved);
	check_pad_and_which_refused(dev, cmd, &request);
}

CONTRACT(pad_format, requests_are_checked, REQUIRED, PAGE,
	 "A missing pad or an unknown \"which\" gives EINVAL. Otherwise both come back unchanged, "
	 "with the reserved arrays zeroed.")
{
	needs_pad_format(dev);

	struct v4l2_subdev_format request = { .which = ACTIVE,
					      .pad = dev->pad,
					      .format = pad_format(dev, ACTIVE) };

	check_request_handling(dev, VIDIOC_SUBDEV_G_FMT, request);
	/* A read-only node gives EPERM for anything but TRY. */
	if (!subdev_is_read_only(dev))
		check_request_handling(dev, VIDIOC_SUBDEV_S_FMT, request);
}
