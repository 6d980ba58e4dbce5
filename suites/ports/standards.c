// SPDX-License-Identifier: GPL-2.0-only
/* Analogue video standards. The sub-device ioctls have the same numbers as those named here. */
#include "fixtures/common_rules.h"
#include "fixtures/geometry.h"
#include "fixtures/port.h"

SUITE(standards, .nodes = NODE_VIDEO | NODE_VBI | NODE_SUBDEV, .each = EACH_PORT);

#define CUSTOM_STDS 0xffffffff00000000ULL

static const struct v4l2_standard request;

static const struct line_system {
	v4l2_std_id stds;
	__u32 lines;
	struct v4l2_fract period;
} line_systems[] = {
	{ V4L2_STD_525_60, 525, { 1001, 30000 } },
	{ V4L2_STD_625_50, 625, { 1, 25 } },
};

/* Whether the ioctls are there when they should be is for port_flags.c. */
static struct node *with_standards(struct node *dev)
{
	v4l2_std_id id;

	SUITE_NEEDS(!call(dev, VIDIOC_G_STD, &id), "no video standards");
	return dev;
}

/* Returns the supported standards. */
static v4l2_std_id needs_s_std(struct node *dev)
{
	v4l2_std_id supported = supported_stds(with_standards(dev));

	needs_settable_signal(dev);
	NEEDS(set_std(dev, get_std(dev)) != ENOTTY, "no VIDIOC_S_STD");
	return supported;
}

CONTRACT(standards, list_ends_and_repeats, REQUIRED, "vidioc-enumstd",
	 "The standards count from 0 until EINVAL, each with an id of its own, and are the same "
	 "when asked for again.")
{
	check_list_ends(with_standards(dev), VIDIOC_ENUMSTD, &request);
	check_list_repeatable(dev, VIDIOC_ENUMSTD, &request, NULL);
	check_list_unique(dev, VIDIOC_ENUMSTD, &request, "id");
}

static void check_line_system(const struct v4l2_standard *standard)
{
	const struct v4l2_fract *period = &standard->frameperiod;

	CHECK_AT_LEAST(1, standard->framelines, "framelines");
	if (!CHECK(fract_is_valid(*period), "frameperiod is %s", FRACT(*period)))
		return;
	FOR_EACH(system, line_systems) {
		if (!standard->id || (standard->id & ~system->stds))
			continue;
		CHECK_EQ(system->lines, standard->framelines, "framelines");
		CHECK((__u64)period->numerator * system->period.denominator ==
			      (__u64)period->denominator * system->period.numerator,
		      "frameperiod: expected %s, got %s", FRACT(system->period), FRACT(*period));
	}
}

CONTRACT(
	standards, entries_are_well_formed, REQUIRED, "vidioc-enumstd",
	"A standard has its index, an id, an ASCII name, the lines and frame period of its system, "
	"and reserved zeroed.")
{
	struct v4l2_standard standard = request;

	check_list_echoes(with_standards(dev), VIDIOC_ENUMSTD, &request, NULL);
	ENUMERATE(dev, VIDIOC_ENUMSTD, &standard) {
		context("index %u (%s)", standard.index, CLEAN(standard.name));
		CHECK(standard.id, "id is 0");
		CHECK_KNOWN(std, standard.id & ~CUSTOM_STDS, "id");
		CHECK_ASCII(standard.name, "name");
		check_line_system(&standard);
	}
}

CONTRACT(standards, list_covers_the_port, REQUIRED, "standard",
	 "ENUMSTD lists every analogue standard in the std field of the current input or output.")
{
	struct port port = current_port(with_standards(dev));
	/* The core makes the list, and has no entries for ATSC or a driver's own standards. */
	v4l2_std_id missing = port.std & V4L2_STD_ALL & ~listed_stds(dev);

	NEEDS(port.std, "no input or output with standards");
	CHECK(!missing, "%s %u has %s in std, but VIDIOC_ENUMSTD does not list it", port.api->noun,
	      port.index, STD(missing));
}

CONTRACT(standards, current_is_supported, REQUIRED, "vidioc-g-std",
	 "G_STD gives a standard that the current input or output supports.")
{
	v4l2_std_id supported = supported_stds(with_standards(dev)), current = get_std(dev);

	NEEDS(supported, "no list of standards");
	CHECK(current & supported, "VIDIOC_G_STD gave %s, but the supported standards are %s",
	      STD(current), STD(supported));
}

/* The answer may be wider than the request, where the hardware does not tell variants apart. */
static void check_selects(struct node *dev, v4l2_std_id id, v4l2_std_id wanted)
{
	v4l2_std_id current;

	if (!CHECK_ERRNO(0, set_std(dev, id), "VIDIOC_S_STD with %s", STD(id)))
		return;
	current = get_std(dev);
	CHECK(current & wanted, "VIDIOC_G_STD gave %s after VIDIOC_S_STD took %s", STD(current),
	      STD(id));
}

CONTRACT(standards, listed_can_be_set, REQUIRED, "vidioc-g-std",
	 "S_STD takes each listed standard that the input or output supports, and G_STD then gives "
	 "it.")
{
	v4l2_std_id supported = needs_s_std(dev);
	struct v4l2_standard standard = request;

	ENUMERATE(dev, VIDIOC_ENUMSTD, &standard)
		if (standard.id & supported)
			check_selects(dev, standard.id, standard.id);
}

CONTRACT(standards, request_is_a_set_of_bits, REQUIRED, "standard",
	 "S_STD takes one bit of a listed set, and a supported standard among unsupported bits.")
{
	v4l2_std_id supported = needs_s_std(dev);

	FOR_EACH(system, line_systems) {
		v4l2_std_id id = first_std_in(dev, system->stds), bit = id & -id;

		if (!id)
			continue;
		check_selects(dev, bit, id);
		check_selects(dev, id | ((system->stds | V4L2_STD_ATSC) & ~supported), id);
	}
}

CONTRACT(standards, unsupported_is_refused, REQUIRED, "vidioc-g-std",
	 "S_STD with no bits, or only unsupported ones, gives EINVAL and changes nothing.")
{
	v4l2_std_id supported = needs_s_std(dev), before = get_std(dev);
	/* A sub-device need not say what it supports. */
	v4l2_std_id others = supported ? ~supported : 0;
	const v4l2_std_id requests[] = { 0, others & ~CUSTOM_STDS, others & CUSTOM_STDS };

	FOR_EACH(id, requests) {
		CHECK_ERRNO(EINVAL, set_std(dev, *id), "VIDIOC_S_STD with 0x%llx", *id);
		if (!CHECK_SYMBOL(std, before, get_std(dev), "the standard afterwards"))
			return;
	}
}

static bool within_one_entry(struct node *dev, v4l2_std_id id)
{
	struct v4l2_standard standard = request;

	ENUMERATE(dev, VIDIOC_ENUMSTD, &standard)
		if (id && !(id & ~standard.id))
			return true;
	return false;
}

CONTRACT(standards, ambiguous_request_is_resolved, RECOMMENDED, "vidioc-g-std",
	 "Asked for standards of both line systems at once, a driver gives EINVAL or picks one, so "
	 "that G_STD names a single listed standard.")
{
	needs_s_std(dev);

	v4l2_std_id ntsc = first_std_in(dev, V4L2_STD_525_60);
	v4l2_std_id pal = first_std_in(dev, V4L2_STD_625_50);

	NEEDS(ntsc && pal && ntsc != pal, "only one line system");

	int err = set_std(dev, ntsc | pal);
	v4l2_std_id current = get_std(dev);

	if (!CHECK(!err || err == EINVAL, "VIDIOC_S_STD: expected success or EINVAL, got %s",
		   errno_name(err)) ||
	    err)
		return;
	CHECK((current & (ntsc | pal)) && within_one_entry(dev, current),
	      "after a request for %s, VIDIOC_G_STD gave %s: expected one of the two",
	      STD(ntsc | pal), STD(current));
}

CONTRACT(standards, choice_persists, REQUIRED, "func-close",
	 "The standard belongs to the device: it survives a close, and all handles see it.")
{
	needs_s_std(dev);

	/* A mere variant may read back as the default does, and would prove nothing. */
	v4l2_std_id before = get_std(dev);
	v4l2_std_id system = before & V4L2_STD_525_60 ? V4L2_STD_625_50 : V4L2_STD_525_60;
	v4l2_std_id other = first_std_in(dev, system) ?: first_std_in(dev, ~before);

	NEEDS(other && !set_std(dev, other) && get_std(dev) != before,
	      "no other standard can be set");
	other = get_std(dev);
	node_reopen(dev);
	CHECK_SYMBOL(std, other, get_std(dev), "the standard after close and reopen");
	CHECK_SYMBOL(std, other, get_std(node_open_again(dev)), "the standard on a second handle");
}

static v4l2_std_id query_std(struct node *dev)
{
	v4l2_std_id sensed;
	int err = call(with_standards(dev), VIDIOC_QUERYSTD, &sensed);

	NEEDS(err != ENOTTY, "no VIDIOC_QUERYSTD");
	NEEDS(err != EBUSY, "the receiver is busy");
	REQUIRE(!err, "VIDIOC_QUERYSTD: expected success (with 0 if there is no signal), got %s",
		errno_name(err));
	return sensed;
}

CONTRACT(standards, query_gives_candidates, REQUIRED, "vidioc-querystd",
	 "QUERYSTD gives supported standards. With no signal it gives 0, or all of them if it "
	 "cannot tell.")
{
	__u32 status = current_port(dev).status;
	v4l2_std_id sensed = query_std(dev), supported = supported_stds(dev);

	if (sensed && supported)
		CHECK(sensed & supported, "VIDIOC_QUERYSTD gave %s, but only %s are supported",
		      STD(sensed), STD(supported));
	/* The signal may come or go meanwhile. */
	if (status & current_port(dev).status & V4L2_IN_ST_NO_SIGNAL)
		CHECK(!sensed || !(supported & ~sensed),
		      "VIDIOC_QUERYSTD gave %s, but the input's status has NO_SIGNAL", STD(sensed));
}

CONTRACT(standards, query_does_not_switch, REQUIRED, "vidioc-querystd",
	 "QUERYSTD leaves the selected standard as it is, whatever it senses.")
{
	needs_s_std(dev);
	/* At least one of the two is not what is received. */
	FOR_EACH(system, line_systems) {
		v4l2_std_id id = first_std_in(dev, system->stds), sensed;

		if (id)
			set_std(dev, id);
		id = get_std(dev);
		sensed = query_std(dev);
		CHECK_SYMBOL(std, id, get_std(dev), "the standard after VIDIOC_QUERYSTD sensed %s",
			     STD(sensed));
	}
}
