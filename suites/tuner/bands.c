// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_ENUM_FREQ_BANDS, for tuners and modulators. */
#include <sys/param.h>

#include "fixtures/tuner.h"

#define CMD VIDIOC_ENUM_FREQ_BANDS

SUITE(bands, .nodes = NODE_V4L2, .caps = TUNING_CAPS);

static struct v4l2_frequency_band needs_bands(const struct tuner *tuner)
{
	NEEDS(tuner->capability & V4L2_TUNER_CAP_FREQ_BANDS, "no V4L2_TUNER_CAP_FREQ_BANDS");
	return bands_request(tuner);
}

CONTRACT(bands, list_ends_and_is_repeatable, REQUIRED, "vidioc-enum-freq-bands",
	 "With V4L2_TUNER_CAP_FREQ_BANDS there is at least one band. They count from index 0 until "
	 "EINVAL, and an index gives the same entry each time.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency_band request = needs_bands(tuner), first = request;

		must(dev, CMD, &first);
		check_list_ends(dev, CMD, &request);
		check_list_repeatable(dev, CMD, &request, NULL);
	}
}

CONTRACT(bands, none_is_listed_twice, RECOMMENDED, "vidioc-enum-freq-bands",
	 "No two bands have the same range and modulation.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency_band request = needs_bands(tuner);

		check_list_unique(dev, CMD, &request, "rangelow rangehigh modulation");
	}
}

CONTRACT(bands, entries_are_well_formed, REQUIRED, "vidioc-enum-freq-bands",
	 "A band has a range, defined flags with the tuner's unit, and one modulation, which an "
	 "SDR may leave out. The tuner and type are kept, and the reserved array stays zero.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency_band band = needs_bands(tuner);

		ENUMERATE(dev, CMD, &band) {
			context("%s %u, band %u", tuner->noun, tuner->index, band.index);
			CHECK_EQ(tuner->index, band.tuner, "tuner");
			CHECK_SYMBOL(tuner_type, tuner->type, band.type, "type");
			CHECK_RESERVED(band.reserved, "reserved");
			CHECK_AT_LEAST(MAX(band.rangelow, 1), band.rangehigh, "rangehigh");
			CHECK_KNOWN(tuner_caps, band.capability, "capability");
			CHECK_SYMBOL(tuner_caps, tuner->capability & UNIT_FLAGS,
				     band.capability & UNIT_FLAGS, "unit");
			CHECK_KNOWN(modulation, band.modulation, "modulation");
			CHECK_RANGE(dev->device->kind != NODE_SDR, 1,
				    __builtin_popcount(band.modulation), "number of modulations");
		}
	}
}

/* The application has to zero the array too, so a driver may well rely on that. */
CONTRACT(
	bands, reserved_is_zeroed, RECOMMENDED, "vidioc-enum-freq-bands",
	"Each band has the index that was asked for, and a zeroed reserved array whatever it held.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency_band request = needs_bands(tuner);

		check_list_echoes(dev, CMD, &request, NULL);
	}
}

CONTRACT(bands, missing_tuner_is_refused, REQUIRED, "vidioc-enum-freq-bands",
	 "ENUM_FREQ_BANDS gives EINVAL for a tuner or modulator that does not exist.")
{
	const struct tuner *list = tuners_of(dev);
	struct v4l2_frequency_band request = needs_bands(list);

	check_refused_from(dev, CMD, &request, "tuner", count_tuners(list));
}

CONTRACT(bands, wrong_type_is_refused, REQUIRED, "vidioc-enum-freq-bands",
	 "ENUM_FREQ_BANDS gives EINVAL for another type than the tuner's.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency_band request = needs_bands(tuner);

		check_other_types_refused(dev, CMD, &request, &request.type);
	}
}

/* One band that stands for them all. */
static struct v4l2_frequency_band all_bands(struct node *dev, const struct tuner *tuner)
{
	struct v4l2_frequency_band band = needs_bands(tuner), all = { .rangelow = UINT32_MAX };

	ENUMERATE(dev, CMD, &band) {
		all.capability |= band.capability;
		all.rangelow = MIN(all.rangelow, band.rangelow);
		all.rangehigh = MAX(all.rangehigh, band.rangehigh);
	}
	NEEDS(band.index, "no band is listed");
	return all;
}

CONTRACT(bands, tuner_range_spans_the_bands, REQUIRED, "vidioc-g-tuner",
	 "The range of a tuner or modulator runs from the lowest to the highest of its bands.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency_band all = all_bands(dev, tuner);

		CHECK_EQ(all.rangelow, tuner->range.low, "rangelow, as the lowest of the bands");
		CHECK_EQ(all.rangehigh, tuner->range.high,
			 "rangehigh, as the highest of the bands");
	}
}

CONTRACT(bands, tuner_capability_is_their_union, REQUIRED, "vidioc-g-tuner",
	 "The capability of a tuner with several bands is the union of theirs.")
{
	bool several = false;

	NEEDS(device_can(dev, V4L2_CAP_TUNER), "the page says this of tuners only");
	FOR_EACH_TUNER(tuner, dev) {
		/* The V4L2 core adds this flag to the tuner's, and not to a driver's own bands. */
		__u32 bands = all_bands(dev, tuner).capability | V4L2_TUNER_CAP_FREQ_BANDS;

		if (!list_bands(dev, tuner)[1].high)
			continue;
		several = true;
		CHECK(!(tuner->capability & ~bands), "the tuner has %s, which no band has",
		      SYMBOL(tuner_caps, tuner->capability & ~bands));
		CHECK(!(bands & ~tuner->capability), "a band has %s, which the tuner lacks",
		      SYMBOL(tuner_caps, bands & ~tuner->capability));
	}
	NEEDS(several, "no tuner has several bands");
}
