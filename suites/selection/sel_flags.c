// SPDX-License-Identifier: GPL-2.0-only
/*
 * The constraint flags of VIDIOC_S_SELECTION. One page makes them binding and another a hint, so
 * what both agree on is required and the rest is recommended.
 */
#include "fixtures/selection.h"

SUITE(sel_flags, .nodes = NODE_VIDEO, .types = VIDEO_TYPES, .each = EACH_TYPE | EACH_PORT);

#define PAGE "vidioc-g-selection"
#define GE V4L2_SEL_FLAG_GE
#define LE V4L2_SEL_FLAG_LE
#define FLAGS(flags) SYMBOL(sel_flags, flags)

static const __u32 constraints[] = { GE, LE, GE | LE };

/* A request whose constraint the rectangle in force, @witness, is known to satisfy. */
struct trial {
	__u32 flags;
	struct v4l2_rect witness;
	struct v4l2_rect request;
	struct v4l2_rect result;
	int err;
};

static void run_trial(struct node *dev, const struct area *area, struct trial *trial, __u32 slack)
{
	trial->request = trial->witness;
	if (trial->flags == GE) {
		trial->request.width -= MIN(slack, trial->request.width / 2);
		trial->request.height -= MIN(slack, trial->request.height / 2);
	} else if (trial->flags == LE) {
		trial->request.width += slack;
		trial->request.height += slack;
	}
	context("asking for %s %s with %s", TARGET(area->active), RECT(trial->request),
		FLAGS(trial->flags));
	trial->result = trial->request;
	trial->err = try_set_rect(dev, area->active, trial->flags, &trial->result);
}

/* Stops on each area at the first trial that @judge finds fault with. */
static void for_each_trial(struct node *dev, bool (*judge)(const struct trial *trial))
{
	/* With steps of 2 to 16, one of these is nearer to the wrong neighbour. */
	static const __u32 slacks[] = { 1, 3, 7, 15 };

	needs_settable_area(dev);
	FOR_EACH(area, areas) {
		if (!area_is_settable(dev, area))
			continue;

		struct v4l2_rect middle = rect_part(area_reach(dev, area), 4, 4, 8, 8);

		FOR_EACH(flags, constraints) {
			FOR_EACH(slack, slacks) {
				struct trial trial = { .flags = *flags };

				context_end();
				trial.witness = set_rect(dev, area->active, middle);
				run_trial(dev, area, &trial, *slack);
				if (encoder_refused(dev, area, trial.request, trial.err))
					continue;
				if (!judge(&trial) || *flags == (GE | LE))
					break;
			}
		}
	}
}

static bool judge_size(const struct trial *trial)
{
	struct v4l2_rect asked = trial->request, got = trial->result;
	bool shrunk = got.width < asked.width || got.height < asked.height;
	bool grown = got.width > asked.width || got.height > asked.height;

	return trial->err ||
	       CHECK(!((trial->flags & GE) && shrunk) && !((trial->flags & LE) && grown),
		     "it became %s, though the driver accepts %s, which has a size that is allowed",
		     RECT(got), RECT(trial->witness));
}

CONTRACT(sel_flags, flags_steer_the_rounding, REQUIRED, "v4l2-selection-flags",
	 "With GE a size is not rounded down, and with LE not up, when the hardware can do a size "
	 "on the side that was asked for.")
{
	for_each_trial(dev, judge_size);
}

static bool judge_errno(const struct trial *trial)
{
	return CHECK_ERRNO(0, trial->err,
			   "the driver accepts %s, which satisfies that, so the call",
			   RECT(trial->witness));
}

CONTRACT(sel_flags, satisfiable_request_is_granted, REQUIRED, PAGE,
	 "ERANGE means that no rectangle satisfies the flags. A request that one does satisfy "
	 "succeeds.")
{
	for_each_trial(dev, judge_errno);
}

static void check_constrained(struct node *dev, const struct area *area, struct v4l2_rect request)
{
	/* An empty rectangle covers nothing, so it cannot be said to lie anywhere. */
	if (!request.width)
		return;
	FOR_EACH(flags, constraints) {
		struct v4l2_rect got = request;
		int err = try_set_rect(dev, area->active, *flags, &got);
		bool held;

		if (encoder_refused(dev, area, request, err))
			return;
		if (err)
			held = CHECK_ERRNO(ERANGE, err, "a refusal under %s", FLAGS(*flags));
		else if (*flags == GE)
			held = CHECK(
				rect_contains(got, request),
				"with GE it became %s; expected a rectangle around it, or ERANGE",
				RECT(got));
		else if (*flags == LE)
			held = CHECK(
				rect_contains(request, got),
				"with LE it became %s; expected a rectangle inside it, or ERANGE",
				RECT(got));
		else
			held = CHECK(got.width == request.width && got.height == request.height,
				     "with GE|LE it became %s; expected the same size, or ERANGE",
				     RECT(got));
		if (!held)
			return;
	}
}

CONTRACT(sel_flags, constraint_is_met_or_refused, RECOMMENDED, PAGE,
	 "With GE the result contains the request, with LE it lies inside it, and with both it has "
	 "the same size. If that cannot be, the call gives ERANGE.")
{
	needs_settable_area(dev);
	for_each_rect_probe(dev, check_constrained);
}

static void check_harmless(struct node *dev, const struct area *area, struct v4l2_rect request)
{
	struct framing before = get_framing(dev);

	if (try_set_rect(dev, area->active, GE | LE, &request))
		check_framing(dev, &before, "after a refusal under GE|LE");
}

CONTRACT(sel_flags, refusal_changes_nothing, RECOMMENDED, PAGE,
	 "A request that is refused for its flags leaves the rectangles and the format alone.")
{
	needs_settable_area(dev);
	for_each_rect_probe(dev, check_harmless);
}

CONTRACT(sel_flags, unknown_flag_is_refused, RECOMMENDED, PAGE,
	 "A flag that the API does not define gives EINVAL.")
{
	const __u32 unknown = BIT(31);

	needs_settable_area(dev);
	FOR_EACH(area, areas) {
		if (!area_is_settable(dev, area))
			continue;

		struct v4l2_rect rect = get_rect(dev, area->active);

		CHECK_ERRNO(EINVAL, try_set_rect(dev, area->active, unknown, &rect),
			    "setting %s with flags %#x", TARGET(area->active), unknown);
	}
}
