// SPDX-License-Identifier: GPL-2.0-only
/* VIDIOC_G_TUNER and VIDIOC_S_TUNER. */
#include "fixtures/tuner.h"

#define TV_FLAGS (V4L2_TUNER_CAP_NORM | V4L2_TUNER_CAP_LANG1 | V4L2_TUNER_CAP_LANG2)

SUITE(tuners, .nodes = NODE_V4L2, .caps = V4L2_CAP_TUNER);

static const struct v4l2_tuner first;

static int set_audio_mode(struct node *dev, const struct tuner *tuner, __u32 mode)
{
	struct v4l2_tuner request = { .index = tuner->index, .audmode = mode };

	return call(dev, VIDIOC_S_TUNER, &request);
}

static void take_audio_tuner(struct node *dev, const struct tuner *tuner)
{
	NEEDS(dev->device->kind != NODE_SDR, "an SDR has no audio");
	take_tuner(dev, tuner);
}

CONTRACT(tuners, list_ends_and_is_repeatable, REQUIRED, "vidioc-g-tuner",
	 "Tuners count from index 0 until EINVAL. Only the reception status changes from one call "
	 "to the next.")
{
	check_list_ends(dev, VIDIOC_G_TUNER, &first);
	check_list_repeatable(dev, VIDIOC_G_TUNER, &first, "rxsubchans signal afc");
}

CONTRACT(tuners, entries_are_well_formed, REQUIRED, "vidioc-g-tuner",
	 "A tuner has an ASCII name, the type of its node, defined flags with one unit, and a "
	 "range. The index comes back as it went in, and the reserved array as zero.")
{
	check_list_echoes(dev, VIDIOC_G_TUNER, &first, NULL);
	FOR_EACH_TUNER(tuner, dev)
		check_tuner_description(dev, tuner);
}

CONTRACT(tuners, capabilities_fit_the_type, REQUIRED, "vidioc-g-tuner",
	 "Only a TV tuner has NORM, LANG1 or LANG2, and only a radio tuner has RDS.")
{
	FOR_EACH_TUNER(tuner, dev) {
		__u32 foreign = (tuner->type == V4L2_TUNER_ANALOG_TV ? 0 : TV_FLAGS) |
				(tuner->type == V4L2_TUNER_RADIO ? 0 : V4L2_TUNER_CAP_RDS);

		CHECK(!(tuner->capability & foreign), "a tuner of type %s cannot have %s",
		      SYMBOL(tuner_type, tuner->type),
		      SYMBOL(tuner_caps, tuner->capability & foreign));
	}
}

/* NTSC-M has a second programme where the other systems have a second language. */
static const v4l2_std_id audio_systems[] = { V4L2_STD_NTSC_M, V4L2_STD_625_50 };

static bool enter_system(struct node *dev, v4l2_std_id system)
{
	v4l2_std_id id = dev->device->inputs ? first_std_in(dev, system) & system : 0;

	return id && !set_std(dev, id);
}

CONTRACT(tuners, capabilities_ignore_the_standard, REQUIRED, "vidioc-g-tuner",
	 "The capability flags of a tuner do not change with the video standard.")
{
	NEEDS(dev->device->inputs, "a radio has no video standard");
	FOR_EACH_TUNER(tuner, dev) {
		__u32 before;

		take_tuner(dev, tuner);
		before = get_tuner(dev, tuner).capability;
		FOR_EACH(system, audio_systems)
			if (enter_system(dev, *system))
				CHECK_SYMBOL(tuner_caps, before, get_tuner(dev, tuner).capability,
					     "capability under %s", STD(get_std(dev)));
	}
}

static void check_reception(struct node *dev, const struct tuner *tuner, bool ntsc_m)
{
	static const struct {
		__u32 subchannel, capability;
	} needs[] = {
		{ V4L2_TUNER_SUB_STEREO, V4L2_TUNER_CAP_STEREO },
		{ V4L2_TUNER_SUB_LANG1, V4L2_TUNER_CAP_LANG1 },
		{ V4L2_TUNER_SUB_LANG2, V4L2_TUNER_CAP_LANG2 },
	};
	struct v4l2_tuner state = get_tuner(dev, tuner);

	CHECK_AT_MOST(65535, state.signal, "signal");
	CHECK_KNOWN(subchannels, state.rxsubchans, "rxsubchans");
	FOR_EACH(need, needs)
		CHECK(!(state.rxsubchans & need->subchannel) || state.capability & need->capability,
		      "rxsubchans has %s, which capability lacks",
		      SYMBOL(subchannels, need->subchannel));
	CHECK(!ntsc_m || !(state.rxsubchans & V4L2_TUNER_SUB_LANG1),
	      "rxsubchans has LANG1 under NTSC-M, which has no bilingual audio");
}

CONTRACT(tuners, reception_fits_the_capabilities, REQUIRED, "vidioc-g-tuner",
	 "The signal is at most 65535. rxsubchans has only audio that the tuner decodes, and never "
	 "LANG1 under NTSC-M.")
{
	FOR_EACH_TUNER(tuner, dev) {
		take_tuner(dev, tuner);
		check_reception(dev, tuner, false);
		FOR_EACH(system, audio_systems)
			if (enter_system(dev, *system))
				check_reception(dev, tuner, get_std(dev) == V4L2_STD_NTSC_M);
	}
}

static void check_audio_mode(struct node *dev, const struct tuner *tuner, const char *when)
{
	__u32 mode = get_tuner(dev, tuner).audmode;

	if (CHECK_KNOWN(tuner_mode, mode, "audmode %s", when))
		CHECK(tuner->type == V4L2_TUNER_ANALOG_TV || mode <= V4L2_TUNER_MODE_STEREO,
		      "audmode %s is %s, which only a TV tuner has", when,
		      SYMBOL(tuner_mode, mode));
}

CONTRACT(tuners, audio_mode_falls_back, REQUIRED, "vidioc-g-tuner",
	 "S_TUNER accepts each audio mode of the tuner's type, or falls back to another. Whatever "
	 "is asked for, the mode in force is one of that type.")
{
	FOR_EACH_TUNER(tuner, dev) {
		__u32 last = tuner->type == V4L2_TUNER_ANALOG_TV ? V4L2_TUNER_MODE_LANG1_LANG2 :
			     tuner->type == V4L2_TUNER_RADIO	 ? V4L2_TUNER_MODE_STEREO :
								   0;

		take_tuner(dev, tuner);
		check_audio_mode(dev, tuner, "at first");
		/* For an SDR, the application has to pass 0. */
		for (__u32 mode = 0; mode <= (last ? V4L2_TUNER_MODE_LANG1_LANG2 + 1 : 0); mode++) {
			int err = set_audio_mode(dev, tuner, mode);

			if (mode <= last || err != EINVAL)
				CHECK_ERRNO(0, err, "S_TUNER with audmode %s",
					    SYMBOL(tuner_mode, mode));
			check_audio_mode(dev, tuner,
					 tmpf("after a request for %s", SYMBOL(tuner_mode, mode)));
		}
	}
}

CONTRACT(tuners, stereo_and_mono_can_be_chosen, RECOMMENDED, "vidioc-g-tuner",
	 "On a stereo tuner, the audio mode reads back as MONO or STEREO once that is set.")
{
	const __u32 modes[] = { V4L2_TUNER_MODE_MONO, V4L2_TUNER_MODE_STEREO };

	FOR_EACH_TUNER(tuner, dev) {
		take_audio_tuner(dev, tuner);
		NEEDS(tuner->capability & V4L2_TUNER_CAP_STEREO, "no V4L2_TUNER_CAP_STEREO");
		/* The top of the range is FM, where there is AM too. */
		tune(dev, tuner, tuner->range.high);
		FOR_EACH(mode, modes)
			if (!set_audio_mode(dev, tuner, *mode))
				CHECK_SYMBOL(tuner_mode, *mode, get_tuner(dev, tuner).audmode,
					     "audmode");
	}
}

CONTRACT(tuners, audio_mode_stays, REQUIRED, "vidioc-g-tuner",
	 "The audio mode does not change by itself: not with the frequency, nor on reopening.")
{
	FOR_EACH_TUNER(tuner, dev) {
		const struct range *band = list_bands(dev, tuner);
		__u32 mode;

		take_audio_tuner(dev, tuner);
		tune(dev, tuner, part_way(*band, 2));
		/* Every band can do mono, and few drivers start with it. */
		set_audio_mode(dev, tuner, V4L2_TUNER_MODE_MONO);
		mode = get_tuner(dev, tuner).audmode;
		tune(dev, tuner, part_way(*band, 6));
		CHECK_SYMBOL(tuner_mode, mode, get_tuner(dev, tuner).audmode,
			     "audmode after S_FREQUENCY");
		node_reopen(dev);
		CHECK_SYMBOL(tuner_mode, mode, get_tuner(dev, tuner).audmode,
			     "audmode after reopening");
	}
}

CONTRACT(tuners, set_refuses_a_bad_index, REQUIRED, "vidioc-g-tuner",
	 "S_TUNER gives EINVAL for a tuner that does not exist.")
{
	check_refused_from(dev, VIDIOC_S_TUNER, &first, "index", count_tuners(tuners_of(dev)));
}

CONTRACT(tuners, set_changes_only_the_audio_mode, REQUIRED, "vidioc-g-tuner",
	 "S_TUNER ignores all fields but index and audmode, and leaves the frequency alone.")
{
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_tuner before, after, request;
		__u32 frequency;

		take_tuner(dev, tuner);
		frequency = tune(dev, tuner, part_way(*list_bands(dev, tuner), 3));
		before = get_tuner(dev, tuner);
		SPOIL(request);
		request.index = tuner->index;
		request.type = tuner->type;
		request.audmode = before.audmode;
		memset(request.reserved, 0, sizeof(request.reserved));
		must(dev, VIDIOC_S_TUNER, &request);

		after = get_tuner(dev, tuner);
		after.rxsubchans = before.rxsubchans;
		after.signal = before.signal;
		after.afc = before.afc;
		CHECK_SAME(v4l2_tuner, &before, &after, "G_TUNER after S_TUNER");
		CHECK_EQ(frequency, get_frequency(dev, tuner), "frequency after S_TUNER");
	}
}

CONTRACT(tuners, setting_does_not_switch_input, REQUIRED, "tuner",
	 "Neither S_TUNER nor S_FREQUENCY switches to the tuner that it names.")
{
	NEEDS(dev->device->inputs > 1, "no other input");
	FOR_EACH_TUNER(tuner, dev) {
		struct v4l2_frequency request = { .tuner = tuner->index,
						  .type = tuner->type,
						  .frequency = part_way(tuner->range, 3) };
		struct v4l2_input input = { 0 };

		ENUMERATE(dev, VIDIOC_ENUMINPUT, &input) {
			if ((input.type == V4L2_INPUT_TYPE_TUNER && input.tuner == tuner->index) ||
			    call(dev, VIDIOC_S_INPUT, &input.index))
				continue;
			/* Whether a tuner that is not in use can be set is up to the driver. */
			set_audio_mode(dev, tuner, V4L2_TUNER_MODE_MONO);
			CHECK_EQ(input.index, selected_index(dev, &input_api),
				 "input after S_TUNER");
			call(dev, VIDIOC_S_FREQUENCY, &request);
			CHECK_EQ(input.index, selected_index(dev, &input_api),
				 "input after S_FREQUENCY");
			break;
		}
	}
}
