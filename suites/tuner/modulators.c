// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_G_MODULATOR and VIDIOC_S_MODULATOR. */
#include "fixtures/tuner.h"

#define MONO V4L2_TUNER_SUB_MONO
#define STEREO V4L2_TUNER_SUB_STEREO
#define LANG1 V4L2_TUNER_SUB_LANG1
#define SAP V4L2_TUNER_SUB_SAP
#define RDS V4L2_TUNER_SUB_RDS

SUITE(modulators, .nodes = NODE_V4L2, .caps = V4L2_CAP_MODULATOR);

static const struct v4l2_modulator first;

static __u32 get_subchannels(struct node *dev, const struct tuner *modulator)
{
	struct v4l2_modulator state = { .index = modulator->index };

	must(dev, VIDIOC_G_MODULATOR, &state);
	return state.txsubchans;
}

static int set_subchannels(struct node *dev, const struct tuner *modulator, __u32 subchannels)
{
	struct v4l2_modulator request = { .index = modulator->index, .txsubchans = subchannels };

	return call(dev, VIDIOC_S_MODULATOR, &request);
}

static void take_modulator(struct node *dev, const struct tuner *modulator)
{
	NEEDS(dev->device->kind != NODE_SDR, "an SDR has no audio");
	take_tuner(dev, modulator);
}

CONTRACT(modulators, list_ends_and_is_repeatable, REQUIRED, "vidioc-g-modulator",
	 "Modulators count from index 0 until EINVAL, and an index gives the same entry each time.")
{
	check_list_ends(dev, VIDIOC_G_MODULATOR, &first);
	check_list_repeatable(dev, VIDIOC_G_MODULATOR, &first, NULL);
}

CONTRACT(modulators, entries_are_well_formed, REQUIRED, "vidioc-g-modulator",
	 "A modulator has an ASCII name, the type of its node, defined flags with one unit, and a "
	 "range. The index comes back as it went in, and the reserved array as zero.")
{
	check_list_echoes(dev, VIDIOC_G_MODULATOR, &first, NULL);
	FOR_EACH_TUNER(modulator, dev)
		check_tuner_description(dev, modulator);
}

static void check_combination(struct node *dev, const struct tuner *modulator, const char *when)
{
	__u32 now = get_subchannels(dev, modulator), flags = modulator->capability;
	__u32 possible = MONO | (flags & V4L2_TUNER_CAP_STEREO ? STEREO : 0) |
			 (flags & V4L2_TUNER_CAP_LANG1 ? LANG1 : 0) |
			 (flags & V4L2_TUNER_CAP_SAP ? SAP : 0) |
			 (flags & V4L2_TUNER_CAP_RDS ? RDS : 0);

	if (!CHECK_KNOWN(subchannels, now, "txsubchans %s", when))
		return;
	CHECK(!(now & (STEREO | LANG1 | SAP | RDS) & ~possible),
	      "txsubchans %s has %s, which capability lacks", when,
	      SYMBOL(subchannels, now & ~possible));
	CHECK(__builtin_popcount(now & (MONO | STEREO | LANG1)) <= 1,
	      "txsubchans %s is %s, but MONO, STEREO and LANG1 exclude each other", when,
	      SYMBOL(subchannels, now));
	CHECK(!(now & SAP) || now & (MONO | STEREO), "txsubchans %s has SAP without MONO or STEREO",
	      when);
}

CONTRACT(modulators, subchannels_fit_the_capabilities, REQUIRED, "vidioc-g-modulator",
	 "txsubchans is a valid combination of what the modulator can encode.")
{
	FOR_EACH_TUNER(modulator, dev)
		check_combination(dev, modulator, "at first");
}

CONTRACT(modulators, invalid_combination_is_not_kept, REQUIRED, "vidioc-g-modulator",
	 "Subchannels that do not combine are refused with EINVAL, or replaced by some that do.")
{
	const __u32 requests[] = { MONO | STEREO, MONO | LANG1, LANG1 | SAP, SAP, MONO | BIT(30) };

	FOR_EACH_TUNER(modulator, dev) {
		take_modulator(dev, modulator);
		FOR_EACH(request, requests) {
			int err;

			set_subchannels(dev, modulator, MONO);
			err = set_subchannels(dev, modulator, *request);
			if (err)
				CHECK_ERRNO(EINVAL, err, "S_MODULATOR with %s",
					    SYMBOL(subchannels, *request));
			check_combination(
				dev, modulator,
				tmpf("after a request for %s", SYMBOL(subchannels, *request)));
		}
	}
}

CONTRACT(modulators, supported_subchannels_are_kept, REQUIRED, "vidioc-g-modulator",
	 "Mono, stereo and RDS can be set as the capabilities say, and survive reopening. Without "
	 "the capability, stereo falls back to mono.")
{
	const __u32 requests[] = { STEREO | RDS, STEREO, MONO | RDS, MONO };

	FOR_EACH_TUNER(modulator, dev) {
		bool stereo = modulator->capability & V4L2_TUNER_CAP_STEREO;

		take_modulator(dev, modulator);
		/* The top of the range is FM, where there is AM too. */
		tune(dev, modulator, modulator->range.high);
		FOR_EACH(request, requests) {
			__u32 expected = stereo ? *request : MONO | (*request & RDS);

			if ((*request & RDS && !(modulator->capability & V4L2_TUNER_CAP_RDS)) ||
			    !CHECK_ERRNO(0, set_subchannels(dev, modulator, *request),
					 "S_MODULATOR with %s", SYMBOL(subchannels, *request)) ||
			    !CHECK_SYMBOL(subchannels, expected, get_subchannels(dev, modulator),
					  "txsubchans"))
				continue;
			node_reopen(dev);
			CHECK_SYMBOL(subchannels, expected, get_subchannels(dev, modulator),
				     "txsubchans after reopening");
		}
	}
}

/* The page says both that a driver may choose otherwise, and that it shall refuse these two. */
CONTRACT(modulators, unsupported_language_is_refused, RECOMMENDED, "vidioc-g-modulator",
	 "S_MODULATOR gives EINVAL for bilingual audio or SAP that the modulator cannot encode.")
{
	FOR_EACH_TUNER(modulator, dev) {
		take_modulator(dev, modulator);
		if (!(modulator->capability & V4L2_TUNER_CAP_LANG1))
			CHECK_ERRNO(EINVAL, set_subchannels(dev, modulator, LANG1),
				    "S_MODULATOR with LANG1");
		if (!(modulator->capability & V4L2_TUNER_CAP_SAP))
			CHECK_ERRNO(EINVAL, set_subchannels(dev, modulator, MONO | SAP),
				    "S_MODULATOR with MONO and SAP");
	}
}

CONTRACT(modulators, set_refuses_a_bad_index, REQUIRED, "vidioc-g-modulator",
	 "S_MODULATOR gives EINVAL for a modulator that does not exist.")
{
	struct v4l2_modulator request = { .txsubchans = dev->device->kind == NODE_SDR ? 0 : MONO };

	needs_allowance(ALLOW_TRANSMIT);
	check_refused_from(dev, VIDIOC_S_MODULATOR, &request, "index",
			   count_tuners(tuners_of(dev)));
}
