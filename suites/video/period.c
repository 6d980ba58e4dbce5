// SPDX-License-Identifier: GPL-2.0-only
/* The frame period: the timeperframe field of VIDIOC_G_PARM and VIDIOC_S_PARM. */
#include "fixtures/image.h"
#include "fixtures/parm.h"
#include "fixtures/port.h"

SUITE(period, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

/* Usual ones, one that no device lists, and two beyond any range. */
static const struct v4l2_fract requests[] = {
	{ 1, 60 }, { 1, 5 }, { 1001, 30000 }, { 7, 93 }, { 1, 100000 }, { 1000, 1 },
};

static const struct v4l2_fract fastest = { 1, 1000 };

static struct v4l2_fract get_period(struct node *dev)
{
	return get_parm(dev).timeperframe;
}

/* Returns the period in force afterwards. A refusal is the finding of one contract, not of all. */
static struct v4l2_fract ask_for(struct node *dev, struct v4l2_fract period)
{
	try_set_parm(dev, &(struct v4l2_captureparm){ .timeperframe = period });
	return get_period(dev);
}

/* By more than 1%, as many drivers round a standard's 1001/30000 to 1/30. */
static bool is_clearly_shorter(struct v4l2_fract a, struct v4l2_fract b)
{
	__u64 left = (__u64)a.numerator * b.denominator, right = (__u64)b.numerator * a.denominator;

	return left < right - right / 100;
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
		struct v4l2_fract after = ask_for(dev, *request);

		CHECK((before.capability & V4L2_CAP_TIMEPERFRAME) ||
			      fract_is_close(before.timeperframe, after),
		      "the period went from %s to %s, but capability lacks V4L2_CAP_TIMEPERFRAME",
		      FRACT(before.timeperframe), FRACT(after));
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
	struct v4l2_fract nominal = set_period(dev, zero), standard = standard_period(dev);

	check_valid(nominal, "returned for 0/0");
	if (fract_is_valid(standard))
		CHECK(!is_clearly_shorter(nominal, standard) &&
			      !is_clearly_shorter(standard, nominal),
		      "0/0 gave %s, but the standard's period is %s", FRACT(nominal),
		      FRACT(standard));

	FOR_EACH(request, requests) {
		struct v4l2_fract before = ask_for(dev, *request);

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

/* Checks nothing if the current format and size list no intervals. */
static void check_listed(struct node *dev, struct v4l2_fract period)
{
	struct mode mode = get_image(dev).mode;
	struct v4l2_frmivalenum entry = intervals_of(mode);
	bool listed = false;

	ENUMERATE(dev, VIDIOC_ENUM_FRAMEINTERVALS, &entry)
		listed |= covers(&entry, period);
	if (entry.index)
		CHECK(listed, "the period is %s, which is not listed for %s", FRACT(period),
		      mode_name(mode));
}

CONTRACT(period, period_in_force_is_listed, RECOMMENDED, "vidioc-enum-frameintervals",
	 "Whatever period S_PARM settles on is among those listed for the current format and size.")
{
	needs_settable_period(dev);
	FOR_EACH(request, requests) {
		context("after asking for %s", FRACT(*request));
		check_listed(dev, ask_for(dev, *request));
	}
}

/* The narrowest and the widest size of the current pixel format. */
struct extremes {
	struct mode smallest;
	struct mode largest;
};

static struct extremes extreme_modes(struct node *dev)
{
	struct mode current = get_image(dev).mode;
	struct extremes ends = { current, current };
	struct modes modes = list_modes(dev);

	for (const struct mode *mode = modes.items; mode < modes.items + modes.count; mode++) {
		if (mode->pixelformat != current.pixelformat)
			continue;
		if (mode->width < ends.smallest.width)
			ends.smallest = *mode;
		if (mode->width > ends.largest.width)
			ends.largest = *mode;
	}
	return ends;
}

CONTRACT(period, listed_after_change_of_size, RECOMMENDED, "vidioc-enum-frameintervals",
	 "When S_FMT selects a size that rules out the period in force, the period becomes one "
	 "that is listed for that size.")
{
	needs_settable_period(dev);
	NEEDS(!is_mem2mem(dev), "a codec's period is no limit on its hardware");

	struct extremes ends = extreme_modes(dev);

	NEEDS(ends.smallest.width != ends.largest.width && set_mode(dev, ends.smallest),
	      "the size cannot be changed");

	struct v4l2_fract before = ask_for(dev, fastest);

	NEEDS(set_mode(dev, ends.largest), "%s cannot be set", mode_name(ends.largest));
	context("after S_FMT, coming from %s at %s", mode_name(ends.smallest), FRACT(before));
	check_listed(dev, get_period(dev));
}

CONTRACT(period, set_never_changes_format, REQUIRED, "vidioc-g-parm",
	 "Changing the period never changes the format, not even to reach a rate that it rules "
	 "out.")
{
	needs_settable_period(dev);

	/* The largest size is the one that a driver would be tempted to give up. */
	set_mode(dev, extreme_modes(dev).largest);

	struct image before = get_image(dev), after;

	FOR_EACH(request, requests) {
		ask_for(dev, *request);
		after = get_image(dev);
		/* The worst case for one compressed frame can depend on how long it lasts. */
		if (!pixel_layout(after.mode.pixelformat))
			after.planes[0].size = before.planes[0].size;
		if (!CHECK_SAME_IMAGE(dev, &before, &after, "format after asking for %s",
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
	const struct port_api *api = is_output(dev) ? &output_api : &input_api;

	needs_g_parm(dev);
	NEEDS(ports > 1, "only one %s", api->noun);
	FOR_EACH_PORT(port, dev, api)
		if (enter_port(dev, port))
			check_still_valid(dev, "after selecting it");
}

CONTRACT(period, valid_after_change_of_standard, REQUIRED, "vidioc-g-parm",
	 "The period stays valid when another video standard is selected.")
{
	struct v4l2_standard standard = { 0 };

	needs_g_parm(dev);
	ENUMERATE(dev, VIDIOC_ENUMSTD, &standard)
		if (!set_std(dev, standard.id))
			check_still_valid(dev, tmpf("under %s", CLEAN(standard.name)));
	NEEDS(standard.index, "no video standards");
}

static void check_not_below(struct node *dev, struct v4l2_fract period, const char *when)
{
	struct v4l2_fract nominal = standard_period(dev);

	CHECK(!is_clearly_shorter(period, nominal), "the period is %s %s, but the standard's is %s",
	      FRACT(period), when, FRACT(nominal));
}

CONTRACT(period, never_below_the_standard, RECOMMENDED, "streaming-par",
	 "Under a video standard, frames can be skipped or repeated, but never come faster than it "
	 "says, not even after a change from a faster standard.")
{
	needs_settable_period(dev);
	NEEDS(fract_is_valid(standard_period(dev)), "no video standard");
	check_not_below(dev, ask_for(dev, fastest), "after asking for less");

	v4l2_std_id fast = first_std_in(dev, V4L2_STD_525_60);
	v4l2_std_id slow = first_std_in(dev, V4L2_STD_625_50);

	if (!fast || !slow || set_std(dev, fast))
		return;
	ask_for(dev, fastest);
	if (!set_std(dev, slow))
		check_not_below(dev, get_period(dev), "after a change from 60 to 50 Hz");
}
