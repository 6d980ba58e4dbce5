// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_G_FREQUENCY and VIDIOC_S_FREQUENCY, for tuners and modulators. */
#include "fixtures/tuner.h"

SUITE(frequency, .nodes = NODE_V4L2, .caps = TUNING_CAPS);

static void check_tunes_to(struct node *dev, const struct tuner *tuner, __u32 asked, __u32 expected)
{
	struct range near = widened(tuner, (struct range){ expected, expected });
	__u32 got = tune(dev, tuner, asked);

	CHECK(got >= near.low && got <= near.high, "a request for %s gave %s, not about %s",
	      frequency_name(tuner, asked), frequency_name(tuner, got),
	      frequency_name(tuner, expected));
}

CONTRACT(frequency, get_describes_the_tuner, REQUIRED, "vidioc-g-frequency",
	 "G_FREQUENCY works for each tuner or modulator. It keeps the index, fills in the type and "
	 "the frequency, and zeroes the reserved array.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency current = { .tuner = tuner->index };

		SPOIL(current.reserved);
		must(dev, VIDIOC_G_FREQUENCY, &current);
		CHECK_EQ(tuner->index, current.tuner, "tuner");
		CHECK_SYMBOL(tuner_type, tuner->type, current.type, "type");
		CHECK(current.frequency != POISON32, "frequency was not set");
		CHECK_RESERVED(current.reserved, "reserved");
	}
}

CONTRACT(frequency, current_is_within_the_range, RECOMMENDED, "vidioc-g-frequency",
	 "The frequency lies within the tunable range even before one is set.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct range range = widened(tuner, tuner->range);

		CHECK_RANGE(range.low, range.high, get_frequency(dev, tuner), "frequency");
	}
}

CONTRACT(frequency, bad_index_is_refused, REQUIRED, "vidioc-g-frequency",
	 "G_FREQUENCY and S_FREQUENCY give EINVAL for a tuner or modulator that does not exist.")
{
	const struct tuner *first = tuners_of(dev);
	struct v4l2_frequency request = { .type = first->type, .frequency = first->range.low };

	NEEDS(first->noun, "no tuner or modulator is listed");
	check_refused_from(dev, VIDIOC_G_FREQUENCY, &request, "tuner", count_tuners(first));
	take_tuner(dev, first);
	check_refused_from(dev, VIDIOC_S_FREQUENCY, &request, "tuner", count_tuners(first));
}

CONTRACT(frequency, wrong_type_is_refused, REQUIRED, "vidioc-g-frequency",
	 "S_FREQUENCY gives EINVAL for another type than the tuner's, and changes nothing.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency request = { .tuner = tuner->index,
						  .type = tuner->type,
						  .frequency = tuner->range.high };
		__u32 before;

		take_tuner(dev, tuner);
		before = tune(dev, tuner, tuner->range.low);
		check_other_types_refused(dev, VIDIOC_S_FREQUENCY, &request, &request.type);
		CHECK_EQ(before, get_frequency(dev, tuner), "frequency after the refusals");
	}
}

CONTRACT(frequency, each_band_can_be_tuned, REQUIRED, "vidioc-g-frequency",
	 "A frequency at either end of a band, or within it, reads back as closely as a tuning "
	 "step allows. The driver switches bands by itself.")
{
	const unsigned int places[] = { 0, 8, 3 };

	FOR_EACH_TUNER(tuner, dev) {
		take_tuner(dev, tuner);
		FOR_EACH_BAND(band, dev, tuner)
			FOR_EACH(place, places)
				check_tunes_to(dev, tuner, part_way(*band, *place),
					       part_way(*band, *place));
	}
}

CONTRACT(frequency, beyond_the_range_is_clamped, REQUIRED, "vidioc-g-frequency",
	 "A frequency outside the range is not refused, and gives the nearer end of the range.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct range range = tuner->range;

		take_tuner(dev, tuner);
		/* Each starts from the other end, or a request that was ignored would pass. */
		tune(dev, tuner, range.high);
		if (range.low > 1)
			check_tunes_to(dev, tuner, 1, range.low);
		check_tunes_to(dev, tuner, UINT32_MAX, range.high);
		check_tunes_to(dev, tuner, range.low - range.low / 4, range.low);
		check_tunes_to(dev, tuner, part_way((struct range){ range.high, UINT32_MAX }, 1),
			       range.high);
	}
}

/* From the top of @band to the next one. Its high is 0 if there is none, or if they touch. */
static struct range gap_above(struct node *dev, const struct tuner *tuner, struct range band)
{
	struct range gap = { band.high, 0 };

	FOR_EACH_BAND(other, dev, tuner) {
		if (other->high <= band.high)
			continue;
		if (other->low <= band.high)
			return (struct range){ 0 };
		if (!gap.high || other->low < gap.high)
			gap.high = other->low;
	}
	return gap;
}

CONTRACT(frequency, between_bands_goes_to_the_nearer, REQUIRED, "vidioc-g-frequency",
	 "A frequency between two bands gives the end of the nearer one.")
{
	bool found = false;

	FOR_EACH_TUNER(tuner, dev) {
		FOR_EACH_BAND(band, dev, tuner) {
			struct range gap = gap_above(dev, tuner, *band);

			if (!gap.high)
				continue;
			found = true;
			take_tuner(dev, tuner);
			check_tunes_to(dev, tuner, part_way(gap, 7), gap.high);
			check_tunes_to(dev, tuner, part_way(gap, 1), gap.low);
		}
	}
	NEEDS(found, "there is no gap between bands");
}

CONTRACT(frequency, choice_survives_reopening, REQUIRED, "open",
	 "The frequency belongs to the device: it stays when the node is closed and opened, and "
	 "another handle sees it.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct node *other;
		__u32 chosen;

		take_tuner(dev, tuner);
		/* A tuner in standby reports the request, so ask for what needs no rounding. */
		chosen = tune(dev, tuner, tune(dev, tuner, part_way(tuner->range, 7)));
		node_reopen(dev);
		CHECK_EQ(chosen, get_frequency(dev, tuner), "frequency after reopening");
		other = node_open_again(dev);
		chosen = tune(dev, tuner, tuner->range.high);
		CHECK_EQ(chosen, get_frequency(other, tuner), "frequency on another handle");
		node_close(other);
	}
}
