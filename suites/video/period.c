// SPDX-License-Identifier: GPL-2.0-only
/* The frame period: the timeperframe field of VIDIOC_G_PARM and VIDIOC_S_PARM. */
#include "fixtures/parm.h"

SUITE(period, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

/* Usual ones, one that no device lists, and two beyond any range. */
static const struct v4l2_fract requests[] = {
	{ 1, 60 }, { 1, 5 }, { 1001, 30000 }, { 7, 93 }, { 1, 100000 }, { 1000, 1 },
};

static struct v4l2_fract get_period(struct node *dev)
{
	return get_parm(dev).timeperframe;
}

static const char *unless_period(struct v4l2_fract expected, struct v4l2_fract got)
{
	if (fract_is_close(expected, got))
		return NULL;
	return tmpf("expected %s, got %s", FRACT(expected), FRACT(got));
}

static void check_valid(struct v4l2_fract period, const char *when)
{
	CHECK(fract_is_valid(period), "the period %s is %s; expected two numbers above zero", when,
	      FRACT(period));
}

/* The period of the standard in force, or 0/0 if the port has none. */
static struct v4l2_fract standard_period(struct node *dev)
{
	struct v4l2_fract longest = { 0 }, shortest = { 0 };
	struct v4l2_standard standard = { 0 };
	v4l2_std_id current;

	if (call(dev, VIDIOC_G_STD, &current))
		return shortest;
	ENUMERATE(dev, VIDIOC_ENUMSTD, &standard) {
		if (!(standard.id & current))
			continue;
		if (!longest.denominator || fract_compare(standard.frameperiod, longest) > 0)
			longest = standard.frameperiod;
		if (!shortest.denominator || fract_compare(standard.frameperiod, shortest) < 0)
			shortest = standard.frameperiod;
	}
	/* A driver that detects the standard by itself may have 50 and 60 Hz ones in force. */
	return fract_is_close(shortest, longest) ? shortest : (struct v4l2_fract){ 0 };
}

CONTRACT(period, changes_only_with_capability, REQUIRED, "vidioc-g-parm",
	 "S_PARM changes the period only on a driver that announces V4L2_CAP_TIMEPERFRAME.")
{
	struct v4l2_captureparm before = needs_s_parm(dev);

	FOR_EACH(request, requests) {
		struct v4l2_captureparm parm = { .timeperframe = *request };

		try_set_parm(dev, &parm);
		parm = get_parm(dev);
		CHECK((before.capability & V4L2_CAP_TIMEPERFRAME) ||
			      fract_is_close(before.timeperframe, parm.timeperframe),
		      "the period went from %s to %s, but capability lacks V4L2_CAP_TIMEPERFRAME",
		      FRACT(before.timeperframe), FRACT(parm.timeperframe));
	}
}

CONTRACT(period, capability_means_settable, REQUIRED, "vidioc-g-parm",
	 "A driver that announces V4L2_CAP_TIMEPERFRAME has a period, and takes it through S_PARM.")
{
	struct v4l2_captureparm parm = needs_g_parm(dev);

	NEEDS(parm.capability & V4L2_CAP_TIMEPERFRAME, "no V4L2_CAP_TIMEPERFRAME");
	check_valid(parm.timeperframe, "from G_PARM");
	CHECK_ERRNO(0, try_set_parm(dev, &parm),
		    "G_PARM announces V4L2_CAP_TIMEPERFRAME, so S_PARM with the current period");
}

CONTRACT(period, set_returns_period_in_force, REQUIRED, "vidioc-g-parm",
	 "S_PARM adjusts any period to one that the device can do, returns it, and G_PARM agrees.")
{
	needs_settable_period(dev);
	FOR_EACH(request, requests) {
		context("asking for %s", FRACT(*request));

		struct v4l2_fract returned = set_period(dev, *request);

		check_valid(returned, "from S_PARM");
		CHECK_THAT(unless_period(returned, get_period(dev)), "G_PARM after S_PARM");
	}
}

CONTRACT(period, zero_resets_to_nominal, REQUIRED, "vidioc-g-parm",
	 "A period of 0/0 resets to the nominal one, whatever was set before.")
{
	const struct v4l2_fract zero = { 0, 0 };

	needs_settable_period(dev);

	/* A camera chooses its nominal period, so all that can be asked is that it has only one. */
	struct v4l2_fract nominal = standard_period(dev);

	if (!fract_is_valid(nominal))
		nominal = set_period(dev, zero);
	check_valid(nominal, "returned for 0/0");

	FOR_EACH(request, requests) {
		struct v4l2_fract before = set_period(dev, *request);

		context("after %s", FRACT(before));
		CHECK_THAT(unless_period(nominal, set_period(dev, zero)),
			   "period returned for 0/0");
		CHECK_THAT(unless_period(nominal, get_period(dev)), "period in force");
	}
}

CONTRACT(period, half_zero_never_sticks, REQUIRED, "vidioc-g-parm",
	 "A period with only its numerator or its denominator zero leaves a valid one in force.")
{
	static const struct v4l2_fract halves[] = { { 0, 30 }, { 1, 0 } };

	needs_settable_period(dev);
	FOR_EACH(half, halves) {
		struct v4l2_captureparm parm = { .timeperframe = *half };

		context("asking for %s", FRACT(*half));
		if (!try_set_parm(dev, &parm))
			check_valid(parm.timeperframe, "from S_PARM");
		check_valid(get_period(dev), "from G_PARM");
	}
}

/* The listed periods of @mode. A range stands for its minimum and, if continuous, its maximum. */
static size_t list_periods(struct node *dev, struct mode mode, struct v4l2_fract **periods)
{
	struct v4l2_frmivalenum entry = intervals_of(mode);
	size_t count = 0;

	*periods = NULL;
	ENUMERATE(dev, VIDIOC_ENUM_FRAMEINTERVALS, &entry) {
		/* "discrete" and "stepwise.min" are the same bytes. */
		*APPEND(*periods, count) = entry.discrete;
		if (entry.type == V4L2_FRMIVAL_TYPE_CONTINUOUS)
			*APPEND(*periods, count) = entry.stepwise.max;
		if (entry.type != V4L2_FRMIVAL_TYPE_DISCRETE)
			break;
	}
	return count;
}

struct offer {
	struct mode mode;
	struct v4l2_fract *periods;
	size_t count;
};

/* On a real camera each set takes milliseconds, and most formats repeat one another's lists. */
static bool repeats_earlier(const struct offer *offers, size_t index)
{
	const struct offer *last = &offers[index];

	for (const struct offer *offer = offers; offer < last; offer++)
		if (offer->mode.width == last->mode.width &&
		    offer->mode.height == last->mode.height && offer->count == last->count &&
		    !memcmp(offer->periods, last->periods, last->count * sizeof(*last->periods)))
			return true;
	return false;
}

CONTRACT(period, listed_intervals_can_be_set, REQUIRED, "vidioc-enum-frameintervals",
	 "Each interval that is listed for a format and size can be set, once those are.")
{
	needs_settable_period(dev);

	struct modes modes = list_modes(dev);
	struct offer *offers = zalloc(modes.count, sizeof(*offers));

	for (size_t i = 0; i < modes.count; i++) {
		struct offer *offer = &offers[i];

		offer->mode = modes.items[i];
		offer->count = list_periods(dev, offer->mode, &offer->periods);
		if (!offer->count || repeats_earlier(offers, i) || !set_mode(dev, offer->mode))
			continue;
		context("%s", mode_name(offer->mode));
		for (size_t j = 0; j < offer->count; j++)
			CHECK_THAT(unless_period(offer->periods[j],
						 set_period(dev, offer->periods[j])),
				   "S_PARM with a listed interval");
	}
}

static bool covers(const struct v4l2_frmivalenum *entry, struct v4l2_fract period)
{
	struct v4l2_fract min = entry->stepwise.min, max = entry->stepwise.max;

	if (entry->type == V4L2_FRMIVAL_TYPE_DISCRETE)
		return fract_is_close(entry->discrete, period);
	return fract_is_close(min, period) || fract_is_close(max, period) ||
	       (fract_compare(min, period) < 0 && fract_compare(period, max) < 0);
}

CONTRACT(period, period_in_force_is_listed, RECOMMENDED, "vidioc-enum-frameintervals",
	 "Whatever period S_PARM settles on is among those listed for the current format and size.")
{
	needs_settable_period(dev);

	struct v4l2_format format = get_format(dev);

	FOR_EACH(request, requests) {
		struct v4l2_frmivalenum entry = intervals_of(mode_of(&format));
		struct v4l2_fract period = set_period(dev, *request);
		bool listed = false;

		ENUMERATE(dev, VIDIOC_ENUM_FRAMEINTERVALS, &entry)
			listed |= covers(&entry, period);
		NEEDS(entry.index, "no intervals are listed for the current format");
		CHECK(listed, "asking for %s gave %s, which is not listed for %s", FRACT(*request),
		      FRACT(period), mode_name(mode_of(&format)));
	}
}

CONTRACT(
	period, set_never_changes_format, REQUIRED, "vidioc-g-parm",
	"Changing the period never changes the format, not even to reach a rate that it rules out.")
{
	needs_settable_period(dev);

	/* The largest size is the one that a driver would be tempted to give up. */
	struct modes modes = list_modes(dev);
	struct v4l2_format before = get_format(dev), after;
	struct mode largest = mode_of(&before);

	for (const struct mode *mode = modes.items; mode < modes.items + modes.count; mode++)
		if (mode->pixelformat == largest.pixelformat && mode->width > largest.width)
			largest = *mode;
	set_mode(dev, largest);
	before = get_format(dev);

	FOR_EACH(request, requests) {
		set_period(dev, *request);
		after = get_format(dev);
		if (!CHECK_SAME(v4l2_format, &before, &after, "format after asking for %s",
				FRACT(*request)))
			return;
	}
}

static void check_still_valid(struct node *dev, const char *when)
{
	struct v4l2_captureparm parm;

	if (!try_get_parm(dev, &parm) && (parm.capability & V4L2_CAP_TIMEPERFRAME))
		check_valid(parm.timeperframe, when);
}

CONTRACT(period, valid_after_change_of_port, REQUIRED, "vidioc-g-parm",
	 "The period stays valid when another input or output is selected.")
{
	unsigned int ports = is_output(dev) ? dev->device->outputs : dev->device->inputs;
	unsigned int cmd = is_output(dev) ? VIDIOC_S_OUTPUT : VIDIOC_S_INPUT;

	needs_g_parm(dev);
	NEEDS(ports > 1, "only one %s", is_output(dev) ? "output" : "input");
	for (int port = 0; port < (int)ports; port++) {
		int index = port;

		if (!call(dev, cmd, &index))
			check_still_valid(dev, tmpf("after %s %d", ioctl_name(cmd), port));
	}
}

CONTRACT(period, valid_after_change_of_standard, REQUIRED, "vidioc-g-parm",
	 "The period stays valid when another video standard is selected.")
{
	struct v4l2_standard standard = { 0 };

	needs_g_parm(dev);
	ENUMERATE(dev, VIDIOC_ENUMSTD, &standard)
		if (!call(dev, VIDIOC_S_STD, &standard.id))
			check_still_valid(dev, tmpf("under %s", CLEAN(standard.name)));
	NEEDS(standard.index, "no video standards");
}

CONTRACT(
	period, never_below_the_standard, RECOMMENDED, "streaming-par",
	"Under a video standard, frames can be skipped or repeated, but never come faster than it says.")
{
	needs_settable_period(dev);

	struct v4l2_fract nominal = standard_period(dev);

	NEEDS(fract_is_valid(nominal), "no video standard");

	struct v4l2_fract period = set_period(dev, (struct v4l2_fract){ 1, 1000 });

	/* Many drivers round 1001/30000 to 1/30. */
	CHECK(100ULL * period.numerator * nominal.denominator >=
		      99ULL * nominal.numerator * period.denominator,
	      "asking for 1/1000 gave %s, but the standard's period is %s", FRACT(period),
	      FRACT(nominal));
}
